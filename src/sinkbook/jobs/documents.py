"""Writes the documents that a project files."""

from collections import ChainMap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from sinkbook.calculation.pipeline import Calculation
from sinkbook.core import progress
from sinkbook.core.edited_files import unedited_name
from sinkbook.core.files import staged
from sinkbook.core.findings import Finding, InputError, refusal, suggest
from sinkbook.core.language import LANGUAGES, Text, _
from sinkbook.project import narratives
from sinkbook.reports.document.model import Report
from sinkbook.reports.document.word import report_docx
from sinkbook.reports.filings.composing import Composer
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.outline import KINDS, Kind, NarrativeSection, outline
from sinkbook.reports.filings.own_template import TITLE, FilledTemplate, placeholders
from sinkbook.reports.filings.reported_period import filing_for_period


@dataclass
class Written:
    """`unwritten` has the narrative sections that show a prompt, by the file that each is read from.

    `unwritten_in` has the same for each document that lacks any, by the name of the document's file.
    """

    names: list[str] = field(default_factory=list)
    unwritten: dict[str, NarrativeSection] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)
    unwritten_in: dict[str, dict[str, NarrativeSection]] = field(default_factory=dict)


def write_documents(
    calculation: Calculation, out: Path, period: int | None = None, templates: Sequence[Path] = ()
) -> Written:
    """Write every document or none. The monitoring report is that of `period`, from 1, or else of the latest.

    Each document takes one of the `templates` whose placeholders it knows, or else Sinkbook's own layout.
    """
    written, documents = Written(warnings=list(_unread_files(calculation))), _composed(calculation, period)
    filled = _templates_by_document(templates, documents, calculation.lang)
    for path in (path for path in templates if all(one.file != str(path) for one in filled.values())):
        message = _("This template was not used, since another one serves each document that it suits.")
        written.warnings.append(Finding("template-unused", "warning", message, str(path)))
    with staged(out) as scratch:
        for usual, (composer, report) in documents.items():
            with progress.step(composer.outline.title):
                content = filled[usual].content() if usual in filled else report_docx(report)
            (scratch / (name := unedited_name(out, usual))).write_bytes(content)
            written.names.append(name)
            written.unwritten |= composer.unwritten
            if composer.unwritten:
                written.unwritten_in[name] = composer.unwritten
            if usual in filled:
                written.warnings += filled[usual].left_out()
            elif templates:
                message = _("No template names only what this document has, so it has Sinkbook's own layout.")
                written.warnings.append(Finding("template-unused", "warning", message, name))
            if name != usual:
                message = _("You have edited this document, so it is left as it is. The new one is {name}.", name=name)
                written.warnings.append(Finding("document-edited", "warning", message, usual))
    return written


def list_placeholders(calculation: Calculation, period: int | None = None) -> dict[Text, dict[str, Text]]:
    """For each document's title, what a template may name in it, with what each stands for."""
    return {
        composer.outline.title: {TITLE: report.kind} | {name: one.means for name, one in placeholders(composer).items()}
        for composer, report in _composed(calculation, period).values()
    }


def narrative_faults(calculation: Calculation, period: int | None = None) -> list[Finding]:
    """What in the narratives keeps the documents from being written, such as a figure that the project lacks."""
    try:
        _composed(calculation, period)
    except InputError as error:
        return error.findings
    return []


def _composed(calculation: Calculation, period: int | None) -> dict[str, tuple[Composer, Report]]:
    """Each document by its file's name. The faults of all their narratives are raised together."""
    documents = {}
    faults: list[Finding] = []
    for kind, filing in _filings(calculation, period):
        try:
            composer = Composer(kind, filing)
            documents[f"{kind.replace('_', '-')}.docx"] = composer, composer.document()
        except InputError as error:
            faults += [one for one in error.findings if one not in faults]
    if faults:
        raise InputError(faults, calculation.lang)
    return documents


def _templates_by_document(
    templates: Sequence[Path], documents: dict[str, tuple[Composer, Report]], lang: str
) -> dict[str, FilledTemplate]:
    """A form made for one document comes before a cover that suits them all. Of equals, the first one serves.

    A template that suits no document is refused, with its faults in the document that it comes nearest to.
    """
    suited: list[dict[str, FilledTemplate]] = []
    for path in templates:
        refusals: list[list[Finding]] = []
        suited.append({})
        for name, (composer, report) in documents.items():
            try:
                suited[-1][name] = FilledTemplate(path, composer, report)
            except InputError as error:
                refusals.append(error.findings)
        if not suited[-1]:
            fewest = min(refusals, key=len)
            raise InputError(fewest, lang)
    return dict(ChainMap(*sorted(suited, key=len)))


def _filings(calculation: Calculation, period: int | None) -> Iterator[tuple[Kind, Filing]]:
    """The monitoring report adds its own tables to the book, so it is prepared once the others are composed."""
    count = len(calculation.project.settings.monitoring)
    if period is not None and not 1 <= period <= count:
        message = _(
            "There is no period {number}. This project has {count}, counted from 1.", number=period, count=count
        )
        raise InputError(refusal("period-unknown", message).findings, calculation.lang)
    yield from ((kind, Filing(calculation)) for kind in KINDS[:2])
    if count:
        yield "monitoring_report", filing_for_period(calculation, (period or count) - 1)


def _unread_files(calculation: Calculation) -> Iterator[Finding]:
    """A narrative under a name that no document reads would otherwise be left out in silence."""
    project, methodology = calculation.project, calculation.methodology.id
    sections = [one for kind in KINDS for one in outline(kind, methodology).placed_narratives]
    for monitoring in None, *(one.date for one in project.settings.monitoring):
        own = [one.name for one in sections if one.each_period == bool(monitoring)]
        read = {narratives.file_name(name, monitoring, lang) for name in own for lang in ("", *LANGUAGES)}
        for file in narratives.files_in(project.folder, monitoring):
            if file not in read:
                hint = suggest(file, [narratives.file_name(name, monitoring) for name in own])
                message = _("No document under this methodology reads this file. {hint}", hint=hint)
                yield Finding("narrative-unread", "warning", message, file)
