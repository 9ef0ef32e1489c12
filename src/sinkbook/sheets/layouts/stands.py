"""Strata that have several rows: in a sheet of trees or plots that repeats their areas, or in a list of stands."""

from dataclasses import replace
from itertools import filterfalse

import polars as pl

from sinkbook.core.findings import Findings, suggest
from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import key, tokens
from sinkbook.sheets.columns.headers import Matcher
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader
from sinkbook.sheets.layouts.stacking import data_rows
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec, Sheet, TableSpec
from sinkbook.sheets.unused.keeping import is_carried

STAND = ColumnSpec("stand", "id", _("Stand"))
_PLOT = ColumnSpec("plot", "id", _("Plot"))


def find_stands(block: Block, reader: Reader) -> Block:
    """In a strata table that names a stratum more than once, match the columns of plots and of stands."""
    if reader.matcher.spec.name != "strata" or not (found := block.columns(reader).get("stratum")):
        return block
    names = block.header.names
    stratum = min(found, key=lambda at: key(names[at]) in words.STAND and key(names[at]) not in reader.matcher.mapped)
    of_plots = replace(reader, matcher=Matcher(TableSpec("trees", (_PLOT,)), TableSource(file=reader.source.file)))
    plots = [at for at in of_plots.columns_of(names).get("plot", ()) if at != stratum]
    stands = [at for at, name in enumerate(names) if key(name) in words.STAND and at != stratum]
    listed = block.sample(stratum)
    if len(set(listed)) == len(listed):
        return block
    claimed = {column: own[0] for column, own in ((_PLOT, plots), (STAND, stands)) if own}
    block = data_rows(block, reader) if claimed else block
    species = block.columns(reader).get("species", ()) if plots and "species" not in reader.source.columns else ()
    passed_over = dict.fromkeys(species, _("Not read: it is the species of a tree or a plot."))
    return replace(block, claimed=block.claimed | claimed, passed_over=block.passed_over | passed_over)


def one_row_each(sheet: Sheet, source: TableSource, findings: Findings) -> Sheet:
    """Return a strata table with one row for each stratum."""
    has_plots, has_stands = (name in sheet.frame.columns for name in ("plot", "stand"))
    said = set(tokens(sheet.header("area_ha")))
    is_of_stands = has_stands and _area_is_of_stands(sheet, said, findings)
    if has_plots or (has_stands and not is_of_stands):
        is_named = (
            {"ha", "hectares", "hectareas"} & said
            or said - words.SIZE - {"m2"}
            or "area_ha" in {*source.columns, *source.units}
        )
        if "area_ha" in sheet.frame.columns and not is_named:
            message = _(
                "This sheet lists plots or trees, so this area may be the plot's. If it is the stratum's, in hectares, "
                'put columns = {{ area_ha = "{header}" }} in this table\'s settings.',
                header=sheet.header("area_ha"),
            )
            findings.error("ambiguous-column", message, **sheet.at(None, "area_ha"))
        frame = sheet.frame.drop("plot", *([] if is_of_stands else ["stand"]), strict=False)
        sheet = _merged(replace(sheet, frame=frame), ["stratum", "stand"] if is_of_stands else ["stratum"], findings)
        sheet.layouts.append(_("Each stratum's values are repeated in its rows, and were read once."))
    if source.pool and not is_of_stands:
        sheet = _pooled_as_asked(sheet, source, findings)
    elif not is_of_stands:
        return sheet
    frame = sheet.frame
    for row, stand in (
        frame.filter(~pl.struct("stratum", "stand").is_first_distinct()).select("row", "stand").rows()[:20]
    ):
        message = _("{name} is listed more than once. Keep one, or rename.", name=stand or "")
        findings.error("stratum-repeated", message, **sheet.at(row, "stand" if is_of_stands else "stratum"))
    stands = dict(frame.filter(pl.col("stand").is_unique()).select("stand", "stratum").drop_nulls().rows())
    pools = frame.drop_nulls("stand").group_by("stratum", maintain_order=True).agg("stand").rows()
    listed = some((f"{stratum} = {' + '.join(own)}" for stratum, own in pools if own != [stratum]), 20)
    sheet = _merged(replace(sheet, frame=frame.drop("stand"), stands=stands), ["stratum"], findings, add_areas=True)
    sheet.layouts.append(_("Stands were pooled into strata, and their areas added up: {pools}.", pools=listed))
    return sheet


def _area_is_of_stands(sheet: Sheet, said: set[str], findings: Findings) -> bool:
    """Whether the areas are to be added up. The header says so, or else areas that differ within a stratum."""
    if "area_ha" not in sheet.frame.columns or said & words.STAND:
        return True
    counts = sheet.frame.group_by("stratum").agg(pl.col("area_ha", "stand").drop_nulls().n_unique())
    if (counts["area_ha"] > 1).any():
        return True
    if (counts["stand"] > 1).any() and not said & words.STRATUM:
        message = _(
            "The stands of a stratum all have the same area here. Say whose area it is in the header, as in "
            "“Stand area (ha)” or “Stratum area (ha)”."
        )
        findings.error("ambiguous-column", message, **sheet.at(None, "area_ha"))
    return not (counts["stand"] > 1).any()


def _pooled_as_asked(sheet: Sheet, source: TableSource, findings: Findings) -> Sheet:
    names = sheet.frame["stratum"].drop_nulls().to_list()
    into: dict[str, str] = {}
    for stratum, stands in source.pool.items():
        for stand in stands:
            if stand != "*" and stand not in names:
                message = _(
                    "`pool` names “{name}”, which this table lacks. {hint}", name=stand, hint=suggest(stand, names)
                )
                findings.error("stratum-unknown", message, **sheet.at(None, "stratum"))
            elif into.setdefault(stand, stratum) != stratum:
                message = _("`pool` puts “{name}” in two strata. Keep one.", name=stand)
                findings.error("stratum-repeated", message, **sheet.at(None, "stratum"))
    into = {name: into.get(name, into.get("*", name)) for name in names}
    frame = sheet.frame.with_columns(pl.col("stratum").replace(into), stand=pl.col("stratum"))
    return replace(sheet, frame=frame)


def _merged(sheet: Sheet, ids: list[str], findings: Findings, add_areas: bool = False) -> Sheet:
    """Merge the rows that share `ids`. Values that differ are an error, since either one could be the wrong one."""
    frame = sheet.frame
    values = [name for name in frame.columns if name not in (*ids, "row") and not (add_areas and name == "area_ha")]
    for name in filterfalse(is_carried, values):
        # One stand's blank may mean another value than its neighbour's. A tree's blank only saves typing.
        given = frame if add_areas else frame.drop_nulls(name)
        distinct = given.unique([*ids, name], keep="first", maintain_order=True)
        for row, stratum in distinct.filter(~pl.struct(ids).is_first_distinct()).select("row", "stratum").rows()[:3]:
            message = _(
                "Stratum {name} has another value here than in an earlier row. Give all its rows the same value, or "
                "make two strata of it. If this column is not about the strata, list it under `ignore`.",
                name=stratum,
            )
            findings.error("stratum-conflict", message, **sheet.at(row, name))
    area = pl.col("area_ha")
    total = [pl.when(area.null_count() == 0).then(area.sum())] if add_areas and "area_ha" in frame.columns else []
    merged = frame.group_by(ids, maintain_order=True).agg(pl.col("row", *values).drop_nulls().first(), *total)
    return replace(sheet, frame=merged)
