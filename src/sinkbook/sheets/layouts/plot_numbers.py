"""Plot numbers that start again in each stratum, site or block. Plot 1 of Ridge is then named Ridge-1."""

import polars as pl

from sinkbook.core.findings import refusal
from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.columns.header_matching import Layout
from sinkbook.sheets.formats.grid import text_of
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader
from sinkbook.sheets.rows import Rows

_STRATUM = "stratum"


def place_columns(block: Block, layout: Layout, reader: Reader) -> dict[str, int]:
    """Return the columns that plots may be numbered within: the stratum, and the others by the key of their header."""
    if "plot" not in layout.matches:
        return {}
    plots, header = reader.context.plots, block.header
    stratum = layout.matches[_STRATUM].position if _STRATUM in layout.matches else None
    asked = {at for name in reader.source.plots_within for at in header.find(name)}
    taken = {match.position for match in layout.matches.values()} | set(layout.passed_over)
    known = words.SITES | set(plots.plots_within if plots else ())
    found = {
        key(name): at for at, name in enumerate(header.names) if at in asked or (at not in taken and key(name) in known)
    }
    places = {name: at for name, at in found.items() if at != stratum}
    return places if stratum is None or stratum == layout.matches["plot"].position else {_STRATUM: stratum} | places


def name_plots_apart(tables: list[tuple[Rows, dict[str, int]]], reader: Reader) -> list[str]:
    """Put the place before each plot's number where numbers start again, and return the places that were used."""
    if not all("plot" in rows.layout.matches for rows, _places in tables):
        return []
    within = _within(tables, reader)
    for rows, places in tables if within else ():
        at = rows.layout.matches["plot"].position
        for name in within:
            header = rows.header.names[places[name]]
            for row in rows.body.filter(pl.col(text_of(places[name])).is_null())["row"].head(1):
                message = _(
                    "Plot numbers start again in each {header}, and this cell is blank. Fill it in.", header=header
                )
                reader.findings.error("blank", message, **rows.block.at(row, header))
        ids = (
            pl.col(text_of(one)).str.replace(r"^(\d+)[.,]0$", "$1") for one in [*map(places.__getitem__, within), at]
        )
        rows.replace(rows.body.with_columns(pl.concat_str(ids, separator="-").alias(text_of(at))))
        rows.numbering = [places[name] for name in within]
        headers = some(rows.header.names[at] for at in rows.numbering)
        rows.block.layouts.append(
            _("Plot numbers start again in each {header}, which is put before them.", header=headers)
        )
    return within


def _within(tables: list[tuple[Rows, dict[str, int]]], reader: Reader) -> list[str]:
    rows, places = tables[0]
    names = [name for name in places if all(name in own for _rows, own in tables)]
    plots = reader.context.plots
    if reader.source.plots_within:
        by_position = {at: name for name, at in places.items() if name in names}
        asked = [
            _STRATUM if one == _STRATUM else by_position.get(next(iter(rows.header.find(one)), -1), one)
            for one in reader.source.plots_within
        ]
    elif plots and plots.plots_within:
        sites = [name for name in names if name != _STRATUM]
        # The two tables may call the site by different names.
        asked = [sites[0] if one not in {*names, _STRATUM} and len(sites) == 1 else one for one in plots.plots_within]
    else:
        return _shown_by_numbers(tables, names, reader) if names else []
    if lacking := [name for name in asked if name not in names]:
        message = _(
            "Plot numbers start again in each {name}, and this table has no such column. Add it, or give its header "
            "under plots_within in this table's settings.",
            name=lacking[0],
        )
        raise refusal("column-missing", message, **rows.block.at(rows.header.row))
    return asked


def _shown_by_numbers(tables: list[tuple[Rows, dict[str, int]]], names: list[str], reader: Reader) -> list[str]:
    """Return the places in which the plot numbers start again, as the plot table or else the rows show."""
    if plots := reader.context.plots:
        return _places_in_plot_names(plots.frame["plot"], tables[0], names)
    frame = pl.concat(
        rows.body.select(
            **{name: text_of(places[name]) for name in names},
            **{
                name: text_of(match.position) for name, match in rows.layout.matches.items() if name in ("plot", "tree")
            },
        )
        for rows, places in tables
        if len(tables) == 1 or ("tree" in rows.layout.matches) == ("tree" in tables[0][0].layout.matches)
    )
    runs = frame.select(pl.struct("plot", *names).rle()).to_series().struct.unnest().unnest("value").drop_nulls("plot")
    if reader.matcher.spec.name == "plots":
        choices = [[], *([name] for name in names), names]
        return next((one for one in choices if runs.n_unique(["plot", *one]) == runs["len"].sum()), [])
    within: list[str] = []
    for name in names:
        if _start_again(frame, runs, [*within, "plot"], name):
            within.append(name)
    return within


def _places_in_plot_names(known: pl.Series, table: tuple[Rows, dict[str, int]], names: list[str]) -> list[str]:
    """Return the place that the plot table puts before each number, if it lists A-1 where the trees have A and 1."""
    rows, places = table
    first, listed = rows.body.head(1), set(known)
    for name in names if first.height else ():
        plot, place = first[text_of(rows.layout.matches["plot"].position)][0], first[text_of(places[name])][0]
        if plot not in listed and f"{place}-{plot}" in listed:
            return [name]
    return []


def _start_again(frame: pl.DataFrame, runs: pl.DataFrame, plot: list[str], place: str) -> bool:
    """Whether plots of one number in two places are two plots, and not a slip of the hand or the parts of one plot.

    `runs` has a row for each run of rows that share a plot and its places.
    """
    runs = runs.drop_nulls(place)
    groups = runs.group_by(*plot, place).agg(pl.col("len").sum())
    shared = groups.filter(pl.len().over(plot) > 1)
    if shared.is_empty():
        return False
    # Each place's plots stand together, and no plot runs on from the end of one place into the next.
    moves_on = runs.select(place=pl.struct(*plot[:-1], place).rle_id(), plot=pl.struct(plot).rle_id())
    by_place = moves_on["place"].n_unique() == runs.n_unique([*plot[:-1], place])
    if by_place and moves_on.n_unique() == moves_on["plot"].n_unique() and shared["len"].sum() > shared.height:
        return True
    if place in words.ABOVE_OR_IN_PLOTS or shared["len"].min() == 1:
        return False
    if "tree" in frame.columns:
        tags = frame.drop_nulls(["tree", place]).unique([*plot, place, "tree"]).filter(pl.len().over(*plot, "tree") > 1)
        if tags.n_unique(plot) == shared.n_unique(plot):
            return True
    return shared.height == groups.height and (shared.n_unique(plot) > 1 or shared.height > 2)
