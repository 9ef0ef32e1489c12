"""Splitting and merging strata in a form, which writes a monitoring's table of parts."""

from dataclasses import replace
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.core.findings import InputError
from sinkbook.core.language import _
from sinkbook.project.tables import PARTS
from sinkbook.project.toml_editing import version_of
from sinkbook.sheets import preview, write_csv
from sinkbook.web import steps, uploaded_files
from sinkbook.web.cards import name_of
from sinkbook.web.forms.field import Field
from sinkbook.web.forms.nodes import Node
from sinkbook.web.forms.posting import Form
from sinkbook.web.forms.sections import of_column
from sinkbook.web.forms.values import from_typed, to_typed, typed_rows
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.editing import At, node_at
from sinkbook.web.tables import source_of

router = APIRouter()
_HEADINGS = {
    "parent": _("From the stratum"),
    "stratum": _("To the stratum"),
    "area_ha": _("Area"),
    "parcel": _("Or parcel"),
    "left": _("Leaves the project"),
}
Row = dict[str, Any]


def _monitoring(page: Page, at: list[str]) -> Node:
    if (node := node_at(page, at)).pattern != "monitoring.*":
        raise HTTPException(404)
    return node


def _rows(page: Page, position: int) -> list[Row]:
    """A table with a faulty cell is refused, since saving would turn that cell into a blank."""
    if (source := source_of(page.document.at("monitoring", position, "parts"))) is None:
        return []
    seen = preview(page.folder, source, PARTS)
    if (faults := [one for one in seen.findings if one.severity == "error"]) or seen.table is None:
        raise InputError(faults)
    return seen.table.frame.to_dicts()


def _version(page: Page, node: Node) -> str:
    source = source_of(page.document.at(*node.path, "parts"))
    return version_of(page.folder, *(source.files if source else ()))


def _field(page: Page, node: Node) -> Field:
    columns = {name: replace(of_column(PARTS[name]), label=label) for name, label in _HEADINGS.items()}
    position = int(node.path[-1])
    earlier = [row["stratum"] for at in range(position) for row in _rows(page, at)]
    parents = [*page.forms.strata, *earlier, *(row["parent"] for row in _rows(page, position))]
    columns["parent"].kind, columns["parent"].options = "choice", {name: name for name in parents}
    return Field("rows", "rows", _("Land that moves"), shape="pairs", parts=list(columns.values()))


def _show(page: Page, node: Node, form: Form) -> Response:
    step, context = steps.BY_NAME["monitorings"], name_of(node, page.forms)
    return page.render(
        "parts_form.html", form.status, step, title=_("Split or merge strata"), context=context, form=form
    )


@router.get("/parts")
def edit(page: This, at: At) -> Response:
    node = _monitoring(page, at)
    field = _field(page, node)
    rows = [to_typed(field.parts, row, page.lang) for row in _rows(page, int(node.path[-1]))]
    typed = {part.name: [row[part.name][0] for row in rows] for part in field.parts}
    return _show(page, node, Form([field], typed, _version(page, node)))


def _read(form: Form, lang: str) -> list[Row]:
    (field,), rows = form.fields, []
    for number, texts in enumerate(typed_rows(field, form.typed), 1):
        typed = {part.name: [text] for part, text in zip(field.parts, texts, strict=True)}
        row, mistakes = from_typed(field.parts, typed, None, lang) if any(texts) else ({}, {})
        for name, mistake in mistakes.items():
            message = _("Row {number}, “{label}”: {mistake}", number=number, label=_HEADINGS[name], mistake=mistake)
            form.mistakes.setdefault(field.name, message)
        rows += [row] if row else []
    return rows


def _stored(page: Page, rows: list[Row]) -> str:
    """The rows as a new file. An earlier one is never written over, since a seal may rest on it."""
    columns = {one.name: [row.get(one.name) for row in rows] for one in PARTS.columns}
    columns["area_ha"] = [area and float(area) for area in columns["area_ha"]]
    given = {name: cells for name, cells in columns.items() if any(cell is not None for cell in cells)}
    with TemporaryDirectory() as scratch:
        write_csv(path := Path(scratch, "parts.csv"), given)
        return uploaded_files.add(page.folder, "data", [(path.name, BytesIO(path.read_bytes()))])[0]


@router.post("/parts")
def save(page: This, at: At, posted: Posted) -> Response:
    with page.workspace.saving:
        node = _monitoring(page, at)
        form = Form.posted([_field(page, node)], posted, page.folder)
        rows = _read(form, page.lang)
        form.check_version(_version(page, node))
        if form.status != 200:
            return _show(page, node, form)
        page.document.with_value((*node.path, "parts"), _stored(page, rows) if rows else None).save(page.folder)
    return page.redirect(steps.BY_NAME["monitorings"].url, "saved")
