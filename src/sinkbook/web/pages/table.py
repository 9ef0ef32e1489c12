"""How a table's columns and units were understood, with the means to correct them."""

import re
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.core.declaration import RARE
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding
from sinkbook.core.language import Text, _
from sinkbook.project.toml_editing import version_of
from sinkbook.sheets import preview, rows_around
from sinkbook.sheets.columns.units import units_for
from sinkbook.sheets.formats.grid import Record
from sinkbook.sheets.layouts.block import Context
from sinkbook.sheets.origins import row_number
from sinkbook.sheets.previews import Preview
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec, Reading, TableSpec
from sinkbook.web import steps, uploaded_files
from sinkbook.web.forms.field import Field, Typed, Words
from sinkbook.web.forms.nodes import Node
from sinkbook.web.forms.posting import Form
from sinkbook.web.forms.values import first, to_typed
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.editing import At, node_at, save_form
from sinkbook.web.rewording import LAYOUT, has_a_control
from sinkbook.web.tables import SPECS, named_tables, source_of, spec_of

router = APIRouter()
_WITH_ROWS = 5
#: The settings of a layout, each with the one table that it serves, if it does not serve all.
_OF_LAYOUT: dict[str, str | None] = {
    **dict.fromkeys(("sheets", "more_files", "sheet_is", "range", "plots_within", "header_rows")),
    **dict.fromkeys(("stem_columns", "stems_joined_by", "count_column", "census"), "trees"),
    "pool": "strata",
}


@dataclass
class Header:
    """One column of the file. `column` is "" when it is not read, and `unit` when the header decides."""

    name: str
    samples: list[str]
    how: Text | None
    column: str
    unit: str


@dataclass
class Table:
    node: Node
    source: TableSource
    spec: TableSpec
    stored: dict[str, Any]
    seen: Preview

    @property
    def places(self) -> list[tuple[str, str | None]]:
        """Each file and sheet that it is read from."""
        return self.seen.table.sheets_used if self.seen.table else [(self.source.file, self.seen.sheet)]

    @property
    def headers(self) -> list[Header]:
        readings = {reading.header: reading for reading in reversed(self.seen.readings)}
        offered = {column.name for column in self.spec.columns}
        return [
            Header(
                name,
                [cell for record in self.seen.rows for cell in record.cells[at : at + 1] if cell][:3],
                _remark(reading, self.spec) if (reading := readings.get(name)) else None,
                column := (reading.column or "") if reading and reading.column in offered else "",
                self.source.units.get(column, ""),
            )
            for at, name in enumerate(self.seen.headers)
            if name
        ]


@dataclass
class Excerpt:
    """A row of a file, as corrected. `records` are the header, and then the row among its neighbours."""

    file: str
    sheet: str | None
    row: int
    records: list[Record]
    version: str

    @classmethod
    def of(cls, page: Page, table: Table, file: str, sheet: str | None, row: int, as_saved: bool = False) -> "Excerpt":
        own: dict[str, Any] = {"file": file, "sheet": sheet} | ({"corrections": []} if as_saved else {})
        records = rows_around(page.folder, table.source.model_copy(update=own), row, table.spec, 2)
        return cls(file, sheet, row, records, version_of(page.folder, file) if records else "")

    @property
    def cells(self) -> list[str]:
        return next((record.cells for record in self.records[1:] if record.row == self.row), [])

    @property
    def joins(self) -> dict[int, str]:
        """In a row with more cells than the header: each number that a comma may have split, by its first cell.

        Three digits after the comma could as well be thousands, so the user types such a number.
        """
        is_long = self.cells and any(self.cells[len(self.records[0].cells) :])
        pairs = enumerate(f"{one.strip()}.{other}" for one, other in pairwise(self.cells if is_long else ()))
        return {at: number for at, number in pairs if re.fullmatch(r"-?\d+\.(?!\d{3}$)\d+", number)}


@dataclass
class Fault:
    """A finding with its row, and with the settings on this page that it names."""

    finding: Finding
    message: Text
    shown: Excerpt | None
    controls: list[Field]


def _remark(reading: Reading, spec: TableSpec) -> Text | None:
    """A note on how a column was read, or None when it would only repeat the choice shown beside it."""
    labels = {column.name: column.label for column in spec.columns}
    obvious = f"{labels[reading.column]}." if reading.column in labels else str(_("Not read."))
    return None if str(reading.how) == obvious else reading.how


def _units(column: ColumnSpec) -> dict[str, Words]:
    units: dict[str, Words] = {unit.symbol: unit.symbol for unit in units_for(column)}
    if column.unit == "cm":
        units |= {f"girth {unit}": _("Girth, in {unit}", unit=unit) for unit in ("cm", "mm", "m", "in")}
    if column.unit == "m²":
        units["radius m"] = _("Radius, in {unit}", unit="m")
    return units if len(units) > 1 else {}


def table_at(page: Page, at: list[str]) -> Table:
    node = node_at(page, at)
    stored = page.document.at(*node.path)
    if (spec := spec_of(node)) is None or (source := source_of(stored)) is None:
        raise HTTPException(404)
    monitoring = page.document.at(*node.path[:2]) if node.path[0] == "monitoring" else {}
    day = monitoring.get("date") or monitoring.get("last_day")
    day = day if isinstance(day, date) else None
    plots = source_of(monitoring.get("plots")) if spec.name != "plots" else None

    def look_at(folder: Folder) -> Preview:
        context = Context(day, preview(folder, plots, SPECS["plots"]).table if plots else None)
        return preview(folder, source, spec, context=context)

    if page.request.method == "POST":
        seen = look_at(page.folder)
    else:
        task = page.workspace.task("table", look_at, (source, spec, day, plots))
        seen = page.finished(task, node.title)
    return Table(node, source, spec, stored if isinstance(stored, dict) else {"file": stored}, seen)


def _fields(page: Page, table: Table) -> list[Field]:
    """The table's other settings. Its columns and units have their own controls."""
    fields = [one for one in page.forms.of(table.node) if one.key not in ("file", "columns", "ignore", "units")]
    columns: dict[str, Words] = {column.name: column.label for column in table.spec.columns}
    for field in fields:
        field.fold = LAYOUT if field.key in _OF_LAYOUT else RARE.title
        if field.key == "sheet" and len(table.seen.sheets) > 1:
            field.kind, field.options, field.fold = "choice", {name: name for name in table.seen.sheets}, None
        elif field.key in ("words", "constants", "fill_down"):
            field.parts[0].kind, field.parts[0].options = "choice", columns
            if field.key == "words":
                field.parts[2].options = {one: own.words[one] for own in table.spec.columns for one in own.choices}
        elif field.key == "sheets" and table.seen.sheets:
            field.parts[0].options = {name: name for name in table.seen.sheets}
        elif field.key in ("where", "stem_columns", "plots_within"):
            field.parts[0].options = {name: name for name in table.seen.headers}
    fields = [one for one in fields if _OF_LAYOUT.get(one.key) in (None, table.spec.name) or one.key in table.stored]
    return [field for field in fields if field.key != "sheet" or table.seen.sheets[1:] or table.source.sheet]


def _faults(page: Page, table: Table, fields: list[Field], asked: Excerpt | None) -> list[Fault]:
    """This table's findings. Those about the row that was asked for come first."""
    whole = (one.finding for one in page.findings if (one.finding.file, one.finding.sheet) in table.places)
    first_place = asked and (asked.sheet, asked.row)
    found = dict.fromkeys([*table.seen.findings, *whole])
    ordered = sorted(found, key=lambda one: ((one.sheet, one.row) != first_place, one.severity != "error"))
    places = dict.fromkeys(
        (one.file, one.sheet, one.row)
        for one in ordered
        if one.file and one.file in table.source.files and one.row and one.row != table.seen.header_row
    )
    rows = {place: Excerpt.of(page, table, *place) for place in list(places)[:_WITH_ROWS]}
    return [
        Fault(
            one,
            page.places.beside_its_file(one),
            rows.pop((one.file or "", one.sheet, one.row or 0), None),
            [field for field in fields if re.search(rf"\b{field.key}[.\w]* = |under {field.key}\b", str(one.message))],
        )
        for one in ordered
    ]


def show_table(
    page: Page, table: Table, form: Form | None = None, asked: Excerpt | None = None, mending: Form | None = None
) -> Response:
    """`asked` is a row to show, and `mending` a correction of it that could not be saved."""
    node, name = table.node, table.source.file
    if form is None:
        fields = _fields(page, table)
        form = Form(fields, to_typed(fields, table.stored, page.lang), page.document.version)
    siblings = [one for one, _source in named_tables(page.document, node.parent)]
    outside = any(finding.code == "file-outside" for finding in table.seen.findings)
    faults = _faults(page, table, form.fields, asked)
    errors = [one.finding for one in faults if one.finding.severity == "error"]
    return page.render(
        "table.html",
        (mending or form).status,
        steps.step_of(node.path[0]),
        table=table,
        form=form,
        faults=faults,
        asked=asked,
        mending=mending,
        ignorable={*table.source.ignore, *(error.column for error in errors if has_a_control(error.message))},
        needs_new_file=any(
            not has_a_control(error.message) and error.row in (None, table.seen.header_row) for error in errors
        ),
        units={column.name: _units(column) for column in table.spec.columns},
        siblings=siblings,
        following=next(iter(siblings[siblings.index(node) + 1 :]), None),
        file_version=None if outside or not uploaded_files.is_data(name) else version_of(page.folder, name),
    )


@router.get("/table")
def look(page: This, at: At, row: int = 0, file: str = "", sheet: str | None = None, place: int = 0) -> Response:
    """`row` is a row to show. It is on `file` and `sheet`, or else at that `place` among the table's sheets."""
    table = table_at(page, at)
    if file not in table.source.files:
        file, sheet = table.places[place % len(table.places)]
    return show_table(page, table, asked=Excerpt.of(page, table, file, sheet, row) if row > 0 else None)


@router.post("/table")
def correct(page: This, at: At, posted: Posted) -> Response:
    with page.workspace.saving:
        table = table_at(page, at)
        form = Form.posted(_fields(page, table), posted, page.folder)
        values = form.read(table.stored, page.lang)
        if values.get("sheet") != table.stored.get("sheet") and values.get("sheet") != table.seen.sheet:
            # The columns that were shown are another sheet's.
            values = {key: value for key, value in values.items() if key not in ("columns", "ignore", "units")}
        else:
            values = _with_columns(table, form, values)
        if not save_form(page, form, table.node, values):
            return show_table(page, table, form)
    return page.redirect(table.node.url("/table"), "saved")


def _with_columns(table: Table, form: Form, values: dict[str, Any]) -> dict[str, Any]:
    """The table's settings with the columns and units chosen. Only choices that change the reading are written."""
    columns, ignore, units = dict(table.source.columns), list(table.source.ignore), dict(table.source.units)
    chosen = _chosen(table, form.typed)
    for header, column, _unit in chosen:
        if column != header.column:
            columns = {ours: theirs for ours, theirs in columns.items() if theirs != header.name}
            ignore = [name for name in ignore if name != header.name] + ([] if column else [header.name])
            units.pop(header.column, None)
    # Saving says that a column in doubt is left unread on purpose.
    doubted = _doubted(table)
    ignore += [one.name for one, column, _unit in chosen if one.name in doubted - {*ignore} and not column]
    # A column that stops the reading is waved through only by its own tick.
    ticked = form.typed.get("ignore:ticked", [])
    ignore = [name for name in ignore if name in ticked or name not in form.typed.get("ignore:offered", [])]
    ignore += [one.name for one, column, _unit in chosen if one.name in {*ticked} - {*ignore} and not column]
    taken: dict[str, str] = {}
    for header, column, unit in chosen:
        if column and taken.setdefault(column, header.name) != header.name:
            message = _(
                "“{one}” and “{other}” cannot both be read as {label}. Leave one unread.",
                one=taken[column],
                other=header.name,
                label=table.spec[column].label,
            )
            form.refusals.append(Finding("value-invalid", "error", message))
        if column and column != header.column:
            columns[column] = header.name
        if column and unit in _units(table.spec[column]):
            units[column] = unit
        elif unit != header.unit:
            units.pop(column, None)
    # A header that the file no longer has would keep the table unreadable, with no control to mend it.
    if table.seen.headers and any(finding.code == "column-missing" for finding in table.seen.findings):
        read = {reading.column for reading in table.seen.readings}
        columns = {ours: theirs for ours, theirs in columns.items() if ours in read or theirs in table.seen.headers}
    settings = values | {"columns": columns, "ignore": ignore, "units": units}
    return {key: value for key, value in settings.items() if value}


def _doubted(table: Table) -> set[str]:
    """The headers that a finding asks about, and the other headers that could be the same column."""
    names: set[str] = set()
    for finding in table.seen.findings:
        if finding.code == "column-unread":
            others = str(finding.message.fields.get("others", ""))
            names |= {name for name in table.seen.headers if name == finding.column or f", {name}," in f", {others},"}
    return names


def _chosen(table: Table, typed: Typed) -> list[tuple[Header, str, str]]:
    known = {"", *(column.name for column in table.spec.columns)}
    return [
        (header, column, first(typed, f"unit:{header.name}"))
        for header in table.headers
        if f"column:{header.name}" in typed and (column := first(typed, f"column:{header.name}")) in known
    ]


@router.get("/row")
def find_row(page: This, file: str, sheet: str | None = None, row: int | None = None) -> Response:
    """Lead to the table that a finding is about. One workbook may hold several of the project's tables."""
    tables = [(node, source) for node, source in named_tables(page.document) if file in source.files]
    if not tables:
        raise HTTPException(404)
    reading = (node for node, source in tables if not tables[1:] or reads_row(page, node, source, file, sheet, row))
    place = {name: value for name, value in {"file": file, "sheet": sheet, "row": row}.items() if value}
    return page.redirect(f"{next(reading, tables[0][0]).url('/table')}&{urlencode(place)}")


def reads_row(
    page: Page, node: Node, source: TableSource, file: str, sheet: str | None, row: int | None = None
) -> bool:
    """Whether a table is read from this sheet and, if it has a row filter, takes this row."""
    if file not in source.files or (spec := spec_of(node)) is None:
        return False
    seen = preview(page.folder, source, spec)
    if seen.table is None:
        return sheet == seen.sheet
    taken = not (row and source.where) or row in row_number(seen.table.frame["row"])
    return taken and (file, sheet) in seen.table.sheets_used
