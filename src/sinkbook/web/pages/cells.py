"""Mending a cell where it is shown. The correction is a setting of the table, and the file stays as it is."""

from typing import Any

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.core.findings import InputError, refusal
from sinkbook.core.language import _
from sinkbook.project.toml_editing import setting_faults, version_of
from sinkbook.sheets.corrections import same_text
from sinkbook.sheets.formats.grid import letters_of
from sinkbook.web.forms.field import Typed
from sinkbook.web.forms.posting import Form, refuse_stale
from sinkbook.web.forms.values import first
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.editing import At
from sinkbook.web.pages.table import show_table, table_at
from sinkbook.web.table_preview import Excerpt, Table, reads_row
from sinkbook.web.tables import named_tables

router = APIRouter()


@router.post("/cell")
def correct(page: This, at: At, posted: Posted, file: str, row: int, sheet: str | None = None) -> Response:
    with page.workspace.saving:
        table, form = table_at(page, at), Form.posted([], posted, page.folder)
        if file not in table.source.files:
            raise HTTPException(404)
        shown = Excerpt.of(page.folder, table, file, sheet, row)
        try:
            refuse_stale(posted, shown.version)
            _save(page, table, file, sheet, _corrections(page, table, shown, form))
            return page.redirect(table.node.url("/table"), "corrected")
        except InputError as error:
            form.refusals += error.findings
    return show_table(page, table, asked=shown, mending=form)


def _corrections(page: Page, table: Table, shown: Excerpt, form: Form) -> dict[str, dict[str, str] | None]:
    """The correction of each cell that was typed over. One that is back at the file's own value has None."""
    in_file = Excerpt.of(page.folder, table, shown.file, shown.sheet, shown.row, as_saved=True).cells
    why, found = first(form.typed, "why"), {}
    typed = form.typed | _joined(shown, first(form.typed, "join"))
    for at, (was, seen) in enumerate(zip(in_file, shown.cells, strict=True)):
        name = f"cell:{letters_of(at)}"
        # A browser drops the line breaks from what an input starts with.
        if name in typed and not same_text(now := first(typed, name), seen.replace("\n", "")):
            cell = f"{letters_of(at)}{shown.row}"
            found[cell] = None if same_text(now, was) else {"cell": cell, "was": was, "now": now, "why": why}
    if not found:
        raise refusal("value-missing", _("No cell was changed. Type the right value over the wrong one."))
    if any(found.values()) and not why:
        raise refusal("value-missing", _("Say why the cell is corrected."))
    return found


def _joined(shown: Excerpt, chosen: str) -> Typed:
    """The row with two cells as one number, and the cells after them moved back under their headers."""
    for at, number in shown.joins.items():
        if str(at) == chosen:
            cells = enumerate([number, *shown.cells[at + 2 :], ""], at)
            return {f"cell:{letters_of(place)}": [cell] for place, cell in cells}
    return {}


@router.post("/cell/undo")
def undo(page: This, at: At, posted: Posted, file: str, cell: str, sheet: str | None = None) -> Response:
    with page.workspace.saving:
        table = table_at(page, at)
        refuse_stale(posted, version_of(page.folder))
        _save(page, table, file, sheet, {cell: None})
    return page.redirect(table.node.url("/table"), "removed")


def _save(page: Page, table: Table, file: str, sheet: str | None, cells: dict[str, dict[str, str] | None]) -> None:
    """Where the plots and the trees are read from one sheet, both tables take the correction."""
    document = page.document
    for node, source in named_tables(page.document, table.node.parent):
        if node != table.node and not (
            node.parent == table.node.parent and reads_row(page.folder, node, source, file, sheet)
        ):
            continue
        stored: Any = document.at(*node.path)
        settings = dict(stored) if isinstance(stored, dict) else {"file": stored}
        written = settings.pop("corrections", [])
        if len(written) != len(source.corrections):
            raise InputError(setting_faults(document.data))
        kept = [
            entry
            for entry, one in zip(written, source.corrections, strict=True)
            if not (one.cell in cells and one.file == file and one.sheet in (None, sheet))
        ]
        place = {"sheet": sheet, "file": file if file != source.file else None}
        kept += [one | {key: it for key, it in place.items() if it} for one in cells.values() if one]
        settings |= {"corrections": kept} if kept else {}
        document = document.with_value(node.path, settings if len(settings) > 1 else source.file)
    known = setting_faults(page.document.data)
    if faults := [fault for fault in setting_faults(document.data) if fault not in known]:
        raise InputError(faults)
    document.save(page.folder)
