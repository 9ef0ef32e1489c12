"""The brief: two pages that a landowner can read."""

from dataclasses import replace
from importlib.resources import files

from sinkbook.calculation.outlook.cases import Outlook
from sinkbook.calculation.outlook.notes import notes
from sinkbook.core.language import _
from sinkbook.reports.document.chapters import report_of
from sinkbook.reports.document.html import report_html
from sinkbook.reports.document.model import Block, Chapter, Paragraph, Report
from sinkbook.reports.filings.plain_words import PlainWords
from sinkbook.reports.outlook import answer, tables
from sinkbook.reports.outlook.charts import charts
from sinkbook.version import __version__


def compose(outlook: Outlook) -> Report:
    calculation, drawn = outlook.calculation, charts(outlook)
    first: list[Block] = [*answer.paragraphs(outlook), answer.headlines(outlook), *drawn[:2]]
    if len(outlook.cases) > 1 or outlook.money:
        first.append(tables.by_case(outlook))
    assumed: list[Block] = [*drawn[2:], *(Paragraph(words) for _code, words in notes(outlook))]
    chapters = [
        Chapter("answer", _("The answer"), first),
        Chapter("verifications", _("Step by step"), [tables.by_verification(outlook), *tables.by_year(outlook)]),
        Chapter("assumed", answer.ASSUMED, assumed),
    ]
    chapters = list(map(PlainWords.of(calculation).chapter, chapters))
    made_by = _(
        "An estimate, not a promise: only a verification gives credits. Worked out with Sinkbook {version}.",
        version=__version__,
    )
    return replace(report_of(calculation, _("Outlook"), chapters), made_by=made_by)


def brief_html(outlook: Outlook) -> bytes:
    style = files("sinkbook.reports.document").joinpath("templates", "brief.css").read_text(encoding="utf-8")
    return report_html(outlook.calculation, compose(outlook), style)
