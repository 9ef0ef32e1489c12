"""The form of any section or entry of project.toml."""

from dataclasses import replace
from typing import Annotated, Any

from fastapi import APIRouter, HTTPException, Query
from starlette.responses import Response

from sinkbook.core.findings import InputError
from sinkbook.core.language import Text, _
from sinkbook.core.monitoring_dates import monitoring_date
from sinkbook.defaults.factors import parameters
from sinkbook.jobs.ledger import statement
from sinkbook.ledger import LEDGER_FILE
from sinkbook.project.toml_editing import Document, setting_faults
from sinkbook.web import steps
from sinkbook.web.cards import card_of, cards_below, name_of
from sinkbook.web.forms.field import Field, Words, flattened
from sinkbook.web.forms.nodes import Node, descend
from sinkbook.web.forms.posting import Form, refuse_stale, version_in
from sinkbook.web.forms.values import to_typed
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.tables import named_tables

router = APIRouter()
At = Annotated[list[str], Query()]
NAME = ":name"


def node_at(page: Page, at: list[str], stale: bool = False) -> Node:
    """The section or entry that an address names.

    A `stale` form may be about an entry that is gone, and must still show what was typed.
    """
    node, rest = descend(at)
    if node is None or rest:
        raise HTTPException(404)
    for size, part in enumerate(node.path, 1):
        if isinstance(part, int) and page.document.at(*node.path[:size]) is None and not stale:
            raise HTTPException(404)
    return node


def _target(page: Page, node: Node) -> Node:
    """The node that a form edits. For a list or table of entries, that is a new entry."""
    if node.kind == "list":
        return node.entry(len(node.entries(page.document.at(*node.path))))
    return node.entry("") if node.kind == "named" else node


def _fields(page: Page, node: Node) -> list[Field]:
    fields = page.forms.of(node)
    for field in fields:
        if f"{node.pattern}.{field.name}" == "monitoring.*.parts":
            field.help = _("Splits or merges strata from this monitoring on, or takes hectares out of the project.")
            if page.document.at(*node.path) is None:
                field.help = _("To split or merge strata, save this monitoring first, and then open it again.")
            else:
                field.own_form = node.url("/parts"), _("Split or merge strata in a form")
    if node.pattern == "parameters.*":
        options: dict[str, Words] = {
            name: Text("{label} ({value}{unit})", label=one.label, value=one.value, unit=f" {one.unit}".rstrip())
            for name, one in parameters().items()
        }
        return [Field(NAME, "choice", _("Default to replace"), needed=True, options=options), *fields]
    if node.kind == "entry" and isinstance(node.path[-1], str) and not node.is_answer:
        hint = _("As your tree sheets write it. Leave it blank for an entry that serves all other species.")
        return [Field(NAME, "text", _("Name"), hint if node.pattern == "species.*" else None), *fields]
    return fields


def _stored(page: Page, node: Node) -> Any:
    stored = page.document.at(*node.path)
    if node.kind == "file" and isinstance(stored, str):
        return {"file": stored}
    if node.kind == "entry" and isinstance(stored, dict) and node.key != "species.default":
        return {**stored, NAME: node.path[-1]}
    return stored


def _back(node: Node) -> str:
    if node.is_answer:
        return f"/requirements#answers.{node.path[-1]}"
    holder = node.parent.parent if node.kind == "entry" and node.parent else node.parent
    if holder and holder.kind == "entry":
        return holder.url()
    return steps.step_of(node.path[0]).url


def _show(page: Page, node: Node, form: Form) -> Response:
    exists = page.document.at(*node.path) is not None
    named = node.kind == "entry" and (exists or node.is_answer)
    return page.render(
        "edit.html",
        form.status,
        steps.step_of("answers" if node.is_answer else node.path[0]),
        title=name_of(node, page.forms) if named else node.title,
        context=node.title if named else None,
        help=None if named else node.about.help,
        form=form,
        back=_back(node),
        remove=node.url("/remove") if exists and node.is_removable else None,
        below=cards_below(node, page.forms) if exists and node.kind == "entry" else [],
        links=_file_links(page, node),
        notes=notes_for(page, node.url()) if form.status == 200 else {},
    )


def _file_links(page: Page, node: Node) -> dict[str | int, str]:
    files = {child.path[-1]: child.url() for child in node.children() if child.kind == "file"}
    files |= {table.path[-1]: table.url("/table") for table, _source in named_tables(page.document, node)}
    return {key: url for key, url in files.items() if page.document.at(*node.path, key)}


def notes_for(page: Page, url: str) -> dict[str, Any]:
    """The findings that link to a field of this form."""
    linked = (((one.url or "").partition("#field-"), one) for one in reversed(page.findings))
    return {name: one for (address, _mark, name), one in linked if address == url}


@router.get("/edit")
def edit(page: This, at: At) -> Response:
    node = _target(page, node_at(page, at))
    fields = _fields(page, node)
    return _show(page, node, Form(fields, to_typed(fields, _stored(page, node), page.lang), page.document.version))


@router.post("/edit")
def save(page: This, at: At, posted: Posted) -> Response:
    with page.workspace.saving:
        stale = version_in(posted) != page.document.version
        node = _target(page, node_at(page, at, stale))
        form = Form.posted(_fields(page, node), posted, page.folder)
        values = form.read(_stored(page, node), page.lang)
        saved = _named(page, node, form, values.pop(NAME, None))
        if node.pattern == "species.*" and not values and not form.mistakes:
            form.mistakes["agb_kg"] = _("This is needed. Fill it in.")
        formerly = str(node.path[-1]) if saved != node and page.document.at(*node.path) is not None else None
        if not (changed := save_form(page, form, saved, values, formerly)):
            return _show(page, node, form)
    before = {table.path[-1]: source.file for table, source in named_tables(page.document, saved)}
    if saved.pattern == "monitoring.*" and saved.parent:
        dates = [monitoring_date(one) for one in changed.at("monitoring")]
        saved = saved.parent.entry(len(dates) - 1 - dates[::-1].index(monitoring_date(values)))
    fresh = [table for table, source in named_tables(changed, saved) if before.get(table.path[-1]) != source.file]
    return page.redirect(fresh[0].url("/table") if fresh else _back(saved), "saved")


def _named(page: Page, node: Node, form: Form, name: Any) -> Node:
    """The entry under the name that was typed."""
    if node.parent is None or not any(field.name == NAME for field in form.fields):
        return node
    entry = node.parent.entry(" ".join(str(name or "default").split()))
    if entry != node and page.document.at(*entry.path) is not None:
        form.mistakes[NAME] = _("There is already an entry for this. Edit that one, or choose another name.")
    return entry


def save_form(page: Page, form: Form, node: Node, value: Any, formerly: str | None = None) -> Document | None:
    """Save the value and return the changed settings. If it cannot be saved, put why in the form and return None."""
    form.check_version(page.document.version)
    if form.mistakes or form.refusals:
        return None
    if node.kind == "file" and list(value) == ["file"]:
        value = value["file"]
    try:
        changed = page.document.with_value(node.path, value if value or node.is_removable else None, formerly)
        _report_faults(page, changed, node, form)
        if form.mistakes or form.refusals:
            return None
        if node.pattern == "monitoring.*":
            changed = _by_date(page, changed)
        changed.save(page.folder)
    except InputError as error:
        form.refusals += error.findings
        return None
    return changed


def _by_date(page: Page, document: Document) -> Document:
    """The monitorings in order of date. A sealed one keeps its place, since its number is its period's."""
    dates: list[Any] = [monitoring_date(one) for one in document.at("monitoring")]
    if None in dates or dates == sorted(dates):
        return document
    sealed = len(statement(page.folder, page.lang)[0].periods) if page.folder.has(LEDGER_FILE) else 0
    places = list(range(len(dates)))
    return document.with_order("monitoring", places[:sealed] + sorted(places[sealed:], key=dates.__getitem__))


def _report_faults(page: Page, changed: Document, node: Node, form: Form) -> None:
    """Put the faults of the changed settings in the form. One that the file already had elsewhere is passed over."""
    known = {(fault.code, fault.column) for fault in setting_faults(page.document.data)}
    names = sorted((field.name for field in flattened(form.fields)), key=len, reverse=True)
    for fault in setting_faults(changed.data):
        if name := next((name for name in names if f"{fault.column}.".startswith(f"{node.key}.{name}.")), None):
            form.mistakes[name] = fault.message
        elif (fault.code, fault.column) not in known:
            form.refusals.append(replace(fault, message=page.places.of(fault).message))


def _removable(page: Page, at: list[str]) -> Node:
    node = node_at(page, at)
    if not node.is_removable or page.document.at(*node.path) is None:
        raise HTTPException(404)
    return node


@router.get("/remove")
def ask_to_remove(page: This, at: At) -> Response:
    node = _removable(page, at)
    card = card_of(node, page.forms)
    step, version = steps.step_of(node.path[0]), page.document.version
    return page.render("remove.html", step=step, name=card.title, lines=card.lines, version=version, back=node.url())


@router.post("/remove")
def remove(page: This, at: At, posted: Posted) -> Response:
    with page.workspace.saving:
        node = _removable(page, at)
        refuse_stale(posted, page.document.version)
        page.document.with_value(node.path, None).save(page.folder)
    return page.redirect(_back(node), "removed")
