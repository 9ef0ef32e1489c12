"""The documents to file: their downloads, the user's templates, and each narrative section beside its prompt."""

from dataclasses import dataclass, field, replace
from datetime import date
from io import BytesIO
from pathlib import Path
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.calculation.pipeline import Calculation, calculate
from sinkbook.core.encodings import decode
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import LANGUAGES, _
from sinkbook.jobs.documents import list_placeholders, narrative_faults, write_documents
from sinkbook.project import narratives
from sinkbook.project.toml_editing import changed_elsewhere, version_of
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.narrative import read_narrative
from sinkbook.reports.filings.outline import KINDS, Kind, NarrativeSection, outline
from sinkbook.web import uploaded_files
from sinkbook.web.citations import Citations, beside_the_list
from sinkbook.web.finding_links import Placed, by_file_name
from sinkbook.web.forms.field import Words
from sinkbook.web.forms.posting import UPLOAD, VERSION, typed_in, uploads
from sinkbook.web.forms.values import first
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.downloads import Made, make

router = APIRouter()
_TITLE, _TEMPLATES, _TEMPLATE_ENDINGS = _("Documents to file"), "templates", (".docx", ".dotx")


@dataclass
class _Section:
    """A narrative section, with the file that a document in the page's language reads it from."""

    about: NarrativeSection
    file: str
    text: str
    faults: list[Finding] = field(default_factory=list)


def _days(calculation: Calculation) -> list[date]:
    return [one.date for one in calculation.project.settings.monitoring]


def _chosen(calculation: Calculation, period: int | None) -> int | None:
    """The period from 1: the latest unless one is asked for, and None in a project with no monitoring."""
    count = len(_days(calculation))
    if period is not None and not 1 <= period <= count:
        raise HTTPException(404)
    return period or count or None


def _sections(page: Page, calculation: Calculation, kind: Kind, period: int | None) -> list[_Section]:
    if kind == "monitoring_report" and period is None:
        raise HTTPException(404)
    # This filing is of no period, since the calculation that the pages share lacks a monitoring report's tables.
    filing, sections = Filing(calculation), []
    for about in outline(kind, calculation.methodology.id).placed_narratives:
        day = _days(calculation)[period - 1] if period and kind == "monitoring_report" and about.each_period else None
        translated, plain = (narratives.file_name(about.name, day, lang) for lang in (page.lang, ""))
        section = _Section(about, translated if page.folder.has(translated) else plain, "")
        if page.folder.has(section.file):
            try:
                read_narrative(filing, section.file, about.title)
            except InputError as error:
                # These are faults of the whole file. Cited figures are judged once the documents have added theirs.
                section.faults = [fault for fault in error.findings if not fault.row]
            if not section.faults:
                section.text = decode(page.folder.locate(section.file).read_bytes()).replace("\r\n", "\n").strip()
        sections.append(section)
    return sections


def _afresh(folder: Folder, lang: str) -> Calculation:
    """Documents add tables to the book, so they are not made from the calculation that the other pages share."""
    return calculate(folder, lang=lang)


def _templates(folder: Folder) -> list[str]:
    return [name for name in uploaded_files.names_in(folder, _TEMPLATES) if name.lower().endswith(_TEMPLATE_ENDINGS)]


@router.get("/documents")
def documents(page: This, period: int | None = None) -> Response:
    calculation = page.calculation(_TITLE)
    period = _chosen(calculation, period)
    kinds = KINDS if period else KINDS[:2]
    return page.render(
        "documents.html",
        title=_TITLE,
        days=_days(calculation),
        period=period,
        for_period=f"period={period}" if period else "",
        documents={
            kind: (outline(kind, calculation.methodology.id).title, _sections(page, calculation, kind, period))
            for kind in kinds
        },
        templates=_templates(page.folder),
    )


@router.get("/documents/made")
def made(page: This, period: int | None = None) -> Response:
    period, templates, lang = _chosen(page.calculation(_TITLE), period), _templates(page.folder), page.lang

    def work(folder: Folder) -> tuple[Made, list[Finding]]:
        warnings: list[Finding] = []

        def write(out: Path) -> list[str]:
            written = write_documents(_afresh(folder, lang), out, period, list(map(folder.locate, templates)))
            warnings.extend(written.warnings)
            return written.names

        return make(folder, "documents", write), warnings

    task = page.workspace.task("documents", work, (page.calculating, period, templates))
    if not task.wait():
        return page.render("working.html", title=_TITLE)
    files, findings = task.value or ({}, task.faults)
    if task.value is None:
        page.workspace.forget(task)
    return page.render(
        "documents_made.html", title=_TITLE, made=files, findings=[_placed(page, one) for one in findings]
    )


def _placed(page: Page, finding: Finding) -> Placed:
    """A fault of a narrative links to its section, and a template's placeholder to the list of them."""
    calculation = page.calculation(_TITLE)
    for period, day in enumerate([None, *_days(calculation)]):
        for kind in KINDS:
            for about in outline(kind, calculation.methodology.id).placed_narratives:
                files = [narratives.file_name(about.name, day, lang) for lang in ("", *LANGUAGES)]
                if about.each_period == bool(day) and finding.file in files:
                    url = f"{_editor_url(kind, period)}#text-{about.name}"
                    return Placed(finding, beside_the_list(finding).message, [about.title], url)
    (own,) = by_file_name([finding])
    is_placeholder = (own.column or "").startswith("{{")
    if is_placeholder and own.code == "figure-unknown":
        own = replace(
            own, message=_("This is not a figure of this document. Copy one from “What a template may name”.")
        )
    trail: list[Words] = [place] if (place := own.place(page.lang)) else []
    message = replace(page.places.plain, users_names=[str(own.message.fields.get("name"))]).words(own.message)
    return Placed(own, message, trail, "/documents/placeholders" if is_placeholder else None)


def _editor_url(kind: Kind, period: int | None) -> str:
    return f"/documents/text?{urlencode({'kind': kind} | ({'period': period} if period else {}))}"


@router.get("/documents/placeholders")
def placeholders(page: This) -> Response:
    title, lang = _("What a template may name"), page.lang
    listed = page.derived("placeholders", title, lambda _found, folder: list_placeholders(_afresh(folder, lang)))
    figures = Citations.of(page.calculation(title), own_period=True).groups
    return page.render("placeholders.html", title=title, listed=listed, figures=figures)


@router.post("/documents/templates")
def change_templates(page: This, posted: Posted) -> Response:
    given, removed = uploads(posted, UPLOAD), first(typed_in(posted), "remove")
    with page.workspace.saving:
        if removed in _templates(page.folder):
            uploaded_files.remove(page.folder, removed)
            return page.redirect("/documents", "removed")
        if not given or not all(name.lower().endswith(_TEMPLATE_ENDINGS) for name, _stream in given):
            raise refusal("file-unreadable", _("A template is a Word file. Save it as .docx, and choose it again."))
        uploaded_files.add(page.folder, _TEMPLATES, given)
    return page.redirect("/documents", "saved")


def _editor(page: Page, kind: Kind, sections: list[_Section], version: str, refusals: list[Finding]) -> Response:
    title = outline(kind, page.forms.rules.id).title
    status = 409 if refusals else 200
    citations = _citations(page, kind)
    return page.render(
        "narrative.html",
        status,
        title=title,
        sections=[replace(one, text=citations.shown(one.text, page.lang)) for one in sections],
        figures=citations.groups,
        names=citations.names(page.lang),
        version=version,
        refusals=refusals,
    )


def _citations(page: Page, kind: Kind) -> Citations:
    return Citations.of(page.calculation(_TITLE), own_period=kind == "monitoring_report")


@router.get("/documents/text")
def show_sections(page: This, kind: Kind, period: int | None = None) -> Response:
    calculation = page.calculation(_TITLE)
    period, lang = _chosen(calculation, period), page.lang
    sections = _sections(page, calculation, kind, period)
    if any("{{" in one.text for one in sections):
        faults = page.derived(
            f"narrative {period}", _TITLE, lambda _found, folder: narrative_faults(_afresh(folder, lang), period)
        )
        for one in sections:
            one.faults = [beside_the_list(fault) for fault in faults if fault.file == one.file]
    return _editor(page, kind, sections, version_of(page.folder, *(one.file for one in sections)), [])


@router.post("/documents/text")
def save_sections(page: This, kind: Kind, posted: Posted, period: int | None = None) -> Response:
    """Text is saved even with a faulty figure in it, which the editor then points out."""
    # A page of progress in place of this one would lose what was typed.
    page.calculating.join()
    calculation, typed = page.calculation(_TITLE), typed_in(posted)
    with page.workspace.saving:
        sections = _sections(page, calculation, kind, _chosen(calculation, period))
        citations = _citations(page, kind)
        texts = {name: citations.stored(first(typed, name)) for name in typed}
        changed = [one for one in sections if texts.get(one.about.name, one.text) != one.text]
        for one in changed:
            one.text = texts[one.about.name]
        if (version := first(typed, VERSION)) != version_of(page.folder, *(one.file for one in sections)):
            return _editor(page, kind, sections, version, [changed_elsewhere()])
        for one in changed:
            if one.text:
                uploaded_files.replace(page.folder, one.file, BytesIO(f"{one.text}\n".encode()))
            else:
                uploaded_files.remove(page.folder, one.file)
    # The calculation lists the narrative among its inputs, and does not see a new file.
    page.workspace.forget(page.calculating)
    return page.redirect(_editor_url(kind, period), "saved")
