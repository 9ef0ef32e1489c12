"""The requirements, answered on one page by subject. One file can be the evidence for many."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from sinkbook.core.findings import InputError
from sinkbook.core.language import Text, _
from sinkbook.ledger import LEDGER_FILE
from sinkbook.project.toml_editing import Document
from sinkbook.review.assessment import standing
from sinkbook.review.catalogue import SUBJECTS, catalogue
from sinkbook.review.outcome import UNANSWERED
from sinkbook.review.requirements import Requirement
from sinkbook.web import steps
from sinkbook.web.forms.field import Field, Typed
from sinkbook.web.forms.nodes import Node, descend, top_nodes
from sinkbook.web.forms.posting import Form, typed_in
from sinkbook.web.forms.values import to_typed
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.rewording import beside_controls

router = APIRouter()
_STEP = steps.BY_NAME["requirements"]
_TABS = {
    "failed": _("Not met"),
    "open": _("Still open"),
    "shown": _("Shown by the data"),
    "stated": _("Stated by the holder with evidence"),
    "not_applicable": _("Does not apply"),
}
#: A row that is not judged has no tab. It is seen only while the project has errors.
_BADGES = _TABS | {"open": _("open"), "shown": _("shown"), "stated": _("stated"), "unjudged": _("not checked")}
#: Where the data that settles each subject's requirements is given.
_SUBJECT_PAGES = {
    "applicability": "/strata",
    "baseline": "/additionality",
    "leakage": "/events",
    "permanence": "/additionality",
    "monitoring": "/monitorings",
    "quality": "/monitorings",
}
#: The hidden fields that list each subject's answers, and the field for the evidence that they share.
_ASKED, _SHARED = "asked:", "shared:"


@dataclass(frozen=True)
class Row:
    """`answer` has the controls of one that the user answers. `remedy` is where the data of any other is given."""

    requirement: Requirement
    standing: str
    subject: str
    answer: Field | None
    remedy: str


def _answer_fields(page: Page, keys: list[str]) -> list[Field]:
    """A group of controls for each answer, named by its place in project.toml."""
    parts = page.forms.of(top_nodes()["answers"].entry(""))
    return [Field(key, "group", "", parts=[replace(one, name=f"{key}.{one.name}") for one in parts]) for key in keys]


def _shared_field(page: Page, subject: str) -> Field:
    help = _("It is attached to each yes above that you give now, and to any earlier yes that has no evidence.")
    label = _("Evidence for this subject")
    return Field(_SHARED + subject, "files", label, help, options=page.forms.files, subfolder="evidence")


def _unjudged(page: Page) -> Iterator[Requirement]:
    """The requirements of a project with errors. Its data settles none of them, but each can be answered."""
    sealed = page.folder.has(LEDGER_FILE)
    for entry in catalogue(page.forms.rules.id).entries:
        # After a seal, only the calculation knows which period such an answer is for.
        waits = entry.throughout and sealed
        why = _("Your data may settle this once the errors are mended.") if entry.rule or waits else Text("")
        head = (entry.id, SUBJECTS[entry.subject], entry.section, entry.text)
        yield Requirement(
            *head, "open", "data" if waits else "answer", why, "", (), entry.conditional, ("answers", entry.id)
        )


def _rows(page: Page) -> list[Row]:
    found = page.calculating.value
    listed = found.review.requirements if found else list(_unjudged(page))
    entries = {entry.id: entry for entry in catalogue(page.forms.rules.id).entries}
    urls = {one.finding.code: one.url for one in page.findings if one.url and one.finding.severity != "warning"}
    fields = _answer_fields(page, [".".join(map(str, one.answer_at)) for one in listed])
    rows = []
    for one, field in zip(listed, fields, strict=True):
        entry = entries[one.id]
        remedies = (urls[code] for code in (entry.id, *entry.findings) if code in urls)
        remedy = next(remedies, _SUBJECT_PAGES.get(entry.subject, "/findings"))
        answer = field if one.settled_by == "answer" else None
        worded = replace(one, reason=beside_controls(one.reason))
        rows.append(Row(worded, standing(one) if found else "unjudged", entry.subject, answer, remedy))
    return rows


def _offered(page: Page, requirement: Requirement) -> Any:
    """A condition that is asked again starts with its last note and evidence. Only the user's click confirms it."""
    if requirement.to_confirm:
        return requirement.to_confirm.last.model_dump() | {"answer": ""}
    return page.document.at(*requirement.answer_at)


def _show(page: Page, only: str | None, posted: Form | None = None) -> Response:
    if not page.calculating.wait() and posted is None:
        return page.render("working.html", title=_STEP.title)
    rows = _rows(page)
    typed: Typed = {}
    subjects: dict[str, list[Row]] = {}
    for row in rows:
        if only in (None, row.requirement.status, row.standing) or (only == "open" and row.requirement.to_confirm):
            subjects.setdefault(row.subject, []).append(row)
            typed |= to_typed(row.answer.parts, _offered(page, row.requirement), page.lang) if row.answer else {}
    form = replace(posted, typed=typed | posted.typed) if posted else Form([], typed, page.document.version)
    return page.render(
        "requirements.html",
        form.status,
        rows=rows,
        subjects=subjects,
        shared={subject: _shared_field(page, subject) for subject in subjects},
        form=form,
        only=only,
        labels=_TABS,
        badges=_BADGES,
        unanswered=UNANSWERED,
    )


@router.get("/requirements")
def requirements(page: This, only: str | None = None) -> Response:
    return _show(page, only)


@router.post("/requirements")
def answer(page: This, posted: Posted, only: str | None = None) -> Response:
    asked = {
        node: name.removeprefix(_ASKED)
        for name, keys in typed_in(posted).items()
        for key in (keys if name.startswith(_ASKED) else ())
        if (node := _answer_node(page, key))
    }
    with page.workspace.saving:
        groups = _answer_fields(page, [node.key for node in asked])
        shared = [_shared_field(page, subject) for subject in dict.fromkeys(asked.values())]
        form = Form.posted([*groups, *shared], posted, page.folder)
        values = form.read({node.path[-1]: page.document.at(*node.path) for node in asked}, page.lang)
        answers = {
            node: _with_evidence(page, node, values.get(str(node.path[-1])) or {}, values.get(_SHARED + subject, []))
            for node, subject in asked.items()
        }
        for subject in set(asked.values()):
            used = (one.get("evidence", ()) for node, one in answers.items() if one and asked[node] == subject)
            if (files := set(values.get(_SHARED + subject, ()))) and not any(files <= set(own) for own in used):
                form.mistakes[_SHARED + subject] = _("Answer yes to each requirement that this evidence shows.")
        form.check_version(page.document.version)
        if form.status == 200:
            try:
                _with_answers(page.document, answers).save(page.folder)
                return page.redirect("/requirements" + (f"?only={only}" if only in _TABS else ""), "saved")
            except InputError as error:
                form.refusals += error.findings
    return _show(page, only, form)


def _answer_node(page: Page, key: str) -> Node | None:
    node, rest = descend(key.split("."))
    return node if node and node.is_answer and not rest and page.document.at(*node.path[:-2]) else None


def _with_evidence(page: Page, node: Node, given: dict[str, Any], shared: list[str]) -> dict[str, Any] | None:
    """An answer as it is to be saved, or None if there is none."""
    stored = page.document.at(*node.path)
    if not given.get("answer") and node.path[0] == "monitoring":
        # The note and evidence that were offered from the last period confirm nothing by themselves.
        return stored if isinstance(stored, dict) and not stored.get("answer") else None
    own = given.get("evidence") or []
    own = own if isinstance(own, list) else [own]
    is_new = given.get("answer") != page.document.at(*node.path, "answer")
    if shared and given.get("answer") == "yes" and (is_new or not any(map(page.folder.has, own))):
        return given | {"evidence": list(dict.fromkeys([*own, *shared]))}
    return given or None


def _with_answers(document: Document, answers: dict[Node, dict[str, Any] | None]) -> Document:
    for node, value in answers.items():
        if value != (document.at(*node.path) or None):
            document = document.with_value(node.path, value)
    return document
