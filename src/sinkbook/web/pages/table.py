"""A table's page: how its columns were understood, its faults, and the form that corrects its reading."""

import re
from dataclasses import dataclass
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.core.declaration import RARE
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding
from sinkbook.core.language import Text
from sinkbook.core.monitoring_dates import as_day
from sinkbook.project.toml_editing import version_of
from sinkbook.sheets import preview
from sinkbook.sheets.layouts.block import Context
from sinkbook.sheets.previews import Preview
from sinkbook.web import steps, uploaded_files
from sinkbook.web.column_choices import unit_choices, with_columns
from sinkbook.web.forms.field import Field, Words
from sinkbook.web.forms.posting import Form
from sinkbook.web.forms.values import to_typed
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.editing import At, node_at, save_form
from sinkbook.web.rewording import LAYOUT, has_a_control
from sinkbook.web.table_preview import Excerpt, Table, reads_row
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
class Fault:
    """A finding with its row, and with the settings on this page that it names."""

    finding: Finding
    message: Text
    shown: Excerpt | None
    controls: list[Field]


def table_at(page: Page, at: list[str]) -> Table:
    node = node_at(page, at)
    stored = page.document.at(*node.path)
    if (spec := spec_of(node)) is None or (source := source_of(stored)) is None:
        raise HTTPException(404)
    monitoring = page.document.at(*node.path[:2]) if node.path[0] == "monitoring" else {}
    day = as_day(monitoring.get("last_day") or monitoring.get("date"))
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
    rows = {place: Excerpt.of(page.folder, table, *place) for place in list(places)[:_WITH_ROWS]}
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
        units={column.name: unit_choices(column) for column in table.spec.columns},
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
    return show_table(page, table, asked=Excerpt.of(page.folder, table, file, sheet, row) if row > 0 else None)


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
            values = with_columns(table, form, values)
        if not save_form(page, form, table.node, values):
            return show_table(page, table, form)
    return page.redirect(table.node.url("/table"), "saved")


@router.get("/row")
def find_row(page: This, file: str, sheet: str | None = None, row: int | None = None) -> Response:
    """Lead to the table that a finding is about. One workbook may hold several of the project's tables."""
    tables = [(node, source) for node, source in named_tables(page.document) if file in source.files]
    if not tables:
        raise HTTPException(404)
    reading = (
        node for node, source in tables if not tables[1:] or reads_row(page.folder, node, source, file, sheet, row)
    )
    place = {name: value for name, value in {"file": file, "sheet": sheet, "row": row}.items() if value}
    return page.redirect(f"{next(reading, tables[0][0]).url('/table')}&{urlencode(place)}")
