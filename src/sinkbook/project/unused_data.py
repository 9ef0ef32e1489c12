"""Accounts for the sheets and columns of a project's files that no table reads."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import polars as pl

from sinkbook.core.findings import InputError
from sinkbook.core.language import Text, _
from sinkbook.defaults import published
from sinkbook.project import botany
from sinkbook.project.load import Inventory, Project
from sinkbook.project.species import DEFAULT
from sinkbook.project.stems import equation_reads
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.columns.headers import Matcher
from sinkbook.sheets.formats.grid import Grid
from sinkbook.sheets.opening import open_file
from sinkbook.sheets.spec import Sheet
from sinkbook.sheets.unused.evidence import Doubt, Table, Unread
from sinkbook.sheets.unused.examination import examine
from sinkbook.sheets.unused.other_sheets import more_rows

_FIRST_ROWS = 200
VERDICTS = {
    "queried": _("It could change the result: see its query."),
    "empty": _("It is empty."),
    "harmless": _("Nothing in it looks like data that the calculation uses."),
    "ignored": _("project.toml lists it under `ignore`."),
    "ruled_out": _("It was ruled out when the table was read."),
}


@dataclass(frozen=True)
class UnusedData:
    """An unread column of `table`, or with no `column`, an unread sheet of its file."""

    table: Sheet
    file: str
    sheet: str | None
    column: str | None
    verdict: str
    doubt: Doubt | None = None

    def as_json(self) -> dict[str, Any]:
        return {"file": self.file, "sheet": self.sheet, "column": self.column, "verdict": self.verdict}

    @property
    def words(self) -> Text:
        return VERDICTS[self.verdict]


def account_for_unused(project: Project) -> list[UnusedData]:
    """Return each unread sheet and column once. If two tables leave it unread, a doubt of either counts."""
    found: dict[tuple[str, str | None, str | None], list[UnusedData]] = {}
    for sheet in project.sheets:
        for one in (*_columns(project, sheet), *_sheets(project, sheet)):
            found.setdefault((one.file, one.sheet, one.column), []).append(one)
    return [next((one for one in same if one.doubt), same[0]) for same in found.values()]


def inventory_of(project: Project, sheet: Sheet) -> Inventory | None:
    """Return the monitoring whose stock a table is part of. A second crew's table is part of none."""
    for one in project.inventories:
        if any(rows and rows.sheet is sheet for rows in (one.plots, one.trees, one.dead_wood, one.litter)):
            return one
    return None


def _columns(project: Project, sheet: Sheet) -> Iterator[UnusedData]:
    if sheet.leftovers is None:
        return
    source, unread = sheet.leftovers.source, [Unread(cells) for cells in sheet.leftovers.columns]
    elsewhere = {
        reading.header: reading.column
        for other in project.sheets
        if other is not sheet and (other.file, other.sheet) == (sheet.file, sheet.sheet)
        for reading in other.readings
        if reading.column
    }
    read = {reading.header for reading in sheet.readings if reading.column}
    table = _table(project, sheet, unread) if unread else None
    for column in unread:
        doubt = examine(table, column) if table else None
        # Another monitoring's diameter is accounted for. Its status is not, unless this table has a status of its own.
        if (role := elsewhere.get(column.header)) and not (
            doubt and doubt.weights is not None and not _has(sheet, role)
        ):
            continue
        if doubt or (column.header not in read if column.header else column.filled):
            verdict = "queried" if doubt else "harmless" if column.filled else "empty"
            yield UnusedData(sheet, sheet.file, sheet.sheet, column.header, verdict, doubt)
    accounted = {*elsewhere, *source.where, *(column.header for column in unread)}
    for reading in sheet.readings:
        if reading.column is None and reading.header not in accounted and key(reading.header) not in sheet.plots_within:
            is_ignored = any(key(name) == key(reading.header) for name in source.ignore)
            yield UnusedData(sheet, sheet.file, sheet.sheet, reading.header, "ignored" if is_ignored else "ruled_out")


def _has(sheet: Sheet, column: str) -> bool:
    return any(reading.column == column and reading.header for reading in sheet.readings)


def _table(project: Project, sheet: Sheet, unread: list[Unread]) -> Table | None:
    assert sheet.leftovers is not None
    kind, species, inventory = sheet.leftovers.spec.name, project.species, inventory_of(project, sheet)
    if inventory is None and not sheet.key and kind not in ("strata", "parts"):
        return None
    known = [*species.names, *published.tables()["wood_density"].values]
    table = Table(
        kind,
        sheet,
        unread,
        heights_matter=bool(equation_reads(species, "h").any()),
        species_matter=project.densities is not None or any(name != DEFAULT for name in species.names),
        entry_of=species.own_or_nearest,
        genera={botany.genus(name) for name in known if " " in name}
        | set(project.densities.genera if project.densities else ()),
    )
    if kind == "strata" and project.strata is not None:
        settled = {
            name: _by_id(sheet, project.strata.frame, "stratum", name) for name in ("area_ha", "planted", "species")
        }
        return replace(table, settled=settled)
    if inventory is None or project.strata is None:
        return table
    entries = {name and species.own_or_nearest(name) for name in project.strata.values("species")}
    table = replace(table, day=inventory.monitoring.date, entries_of_strata=entries)
    plots = inventory.plots.measured
    shared = [
        name for name in ("plot_area_m2", "slope_deg") if name in plots.columns and name not in sheet.frame.columns
    ]
    return replace(table, settled={name: _by_id(sheet, plots, "plot", name) for name in shared})


def _by_id(sheet: Sheet, other: pl.DataFrame, id_column: str, column: str) -> pl.Series:
    """Return a column of another table, with a value for each of this one's rows."""
    ids = sheet.frame[id_column].cast(pl.String)
    return ids.replace_strict(other[id_column].cast(pl.String), other[column], default=None)


def _sheets(project: Project, table: Sheet) -> Iterator[UnusedData]:
    if table.leftovers is None or table.sheet is None:
        return
    used = {place for other in project.sheets for place in other.sheets_used}
    for file, own in dict(reversed(table.sheets_used)).items():
        source = table.leftovers.source.model_copy(update={"file": file})
        matcher = Matcher(table.leftovers.spec, source)
        if own is None or isinstance(book := open_file(project.folder, source, matcher), Grid):
            continue
        if not (names := [name for name in book.names if (file, name) not in used]):
            continue
        counts = table.key or inventory_of(project, table) is not None or table.leftovers.spec.name == "strata"
        read = list(islice(book.sheet(own).records(), _FIRST_ROWS))
        for name in names:
            try:
                records = list(islice(book.sheet(name).records(), _FIRST_ROWS))
            except InputError:
                records = []  # A chart has a sheet of its own, with no cells.
            is_ignored = name in source.ignore
            doubt = more_rows(name, records, read, table, matcher) if counts and not is_ignored else None
            filled = any(any(record.cells) for record in records)
            verdict = "ignored" if is_ignored else "queried" if doubt else "harmless" if filled else "empty"
            yield UnusedData(table, file, name, None, verdict, doubt)
