"""The strata: their list, and a form for each."""

from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query
from starlette.responses import Response

from sinkbook.core.findings import InputError
from sinkbook.core.language import _
from sinkbook.web import steps
from sinkbook.web.cards import card_of
from sinkbook.web.forms.nodes import descend, top_nodes
from sinkbook.web.forms.posting import Form, version_in
from sinkbook.web.forms.values import summary, to_typed
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.editing import notes_for
from sinkbook.web.strata_table import StrataTable

router = APIRouter()
STEP = steps.BY_NAME["strata"]
Position = Annotated[int | None, Query(ge=0)]
_LISTED = 100


@router.get("/strata")
def listing(page: This, start: Annotated[int, Query(ge=0)] = 0) -> Response:
    table = page.forms.strata_table
    rows = list(enumerate(table.rows if table else []))
    return page.render(
        "strata.html",
        table=table,
        rows=rows[start : start + _LISTED],
        earlier=max(start - _LISTED, 0) if start else None,
        later=start + _LISTED if rows[start + _LISTED :] else None,
        cards=[card_of(top_nodes()["site"], page.forms)],
        baseline=descend(["tables", "baseline_strata"])[0],
    )


def _row(table: StrataTable, at: int | None) -> dict[str, Any]:
    if at is not None and at >= len(table.rows):
        raise HTTPException(404)
    return {} if at is None else table.rows[at]


def _show(page: Page, table: StrataTable, at: int | None, row: dict[str, Any], form: Form) -> Response:
    copied = _("Saving leaves {file} as it is, and the project goes on with a plain copy of it.", file=table.file)
    return page.render(
        "edit.html",
        form.status,
        STEP,
        title=row.get("stratum") or _("New stratum"),
        context=STEP.title,
        help=copied if table.file and not table.is_ours else None,
        form=form,
        back=STEP.url,
        remove=None if at is None else f"/stratum/remove?at={at}",
        below=[],
        links={},
        notes=notes_for(page, f"/stratum?at={at}") if form.status == 200 else {},
    )


@router.get("/stratum")
def edit(page: This, at: Position = None) -> Response:
    table, fields = StrataTable.read(page.folder, page.document), page.forms.of_strata()
    row = _row(table, at)
    return _show(page, table, at, row, Form(fields, to_typed(fields, row, page.lang), table.version))


@router.post("/stratum")
def save(page: This, posted: Posted, at: Position = None) -> Response:
    with page.workspace.saving:
        table = StrataTable.read(page.folder, page.document)
        form = Form.posted(page.forms.of_strata(), posted, page.folder)
        # After a change elsewhere the row may be gone, and the form must still come back with what was typed.
        old = _row(table, at) if form.version == table.version else {}
        row, position = form.read(old, page.lang), len(table.rows) if at is None else at
        before, after = table.rows[:position], table.rows[position + 1 :]
        if any(other["stratum"] == row.get("stratum") for other in (*before, *after)):
            form.mistakes["stratum"] = _("There is already an entry for this. Edit that one, or choose another name.")
        if not form.mistakes:
            try:
                table.save(page.folder, page.document, [*before, row, *after], form.version)
                return page.redirect(STEP.url, "saved")
            except InputError as error:
                form.refusals += error.findings
    return _show(page, table, at, old, form)


@router.get("/stratum/remove")
def ask_to_remove(page: This, at: Annotated[int, Query(ge=0)]) -> Response:
    table = StrataTable.read(page.folder, page.document)
    row, back = _row(table, at), f"/stratum?at={at}"
    lines = summary(page.forms.of_strata()[1:], row, page.lang)
    return page.render("remove.html", step=STEP, name=row["stratum"], lines=lines, version=table.version, back=back)


@router.post("/stratum/remove")
def remove(page: This, posted: Posted, at: Annotated[int, Query(ge=0)]) -> Response:
    with page.workspace.saving:
        table = StrataTable.read(page.folder, page.document)
        gone, version = _row(table, at), version_in(posted)
        table.save(page.folder, page.document, [row for row in table.rows if row is not gone], version)
    return page.redirect(STEP.url, "removed")
