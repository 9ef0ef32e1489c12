"""The report as HTML: one file that works offline, or some of its chapters for a page of the web app."""

import base64
import hashlib
import re
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from itertools import count
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from sinkbook.book import Cell, Parameter
from sinkbook.book.math_layout import Node
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import _
from sinkbook.reports.document.chapters import compose
from sinkbook.reports.document.drawing import Drawing
from sinkbook.reports.document.explanations import Explanations
from sinkbook.reports.document.mathml import displayed, mathml
from sinkbook.reports.document.model import Chapter, Report, Run, Words, plain, runs
from sinkbook.reports.document.svg import svg_marks

#: The address at which a figure's explanation opens.
Link = Callable[[Cell | Parameter], str]
_WIDE, _NARROW = 760, 340
_LETTERS_ACROSS = 90
_DATE = re.compile(r"\b\d{4}-\d\d-\d\d\b")
_TAGS = {"code": "code", "strong": "strong"}


def report_html(calculation: Calculation, report: Report | None = None, more_style: str = "") -> bytes:
    """The whole file. It holds its own styles, pictures and explanations, and may load nothing."""
    report = report or compose(calculation)
    explanations, script = Explanations(calculation.book, report.lang), _asset("report.js")
    writer = _Writer(report.lang, explanations.link)
    body = writer.render("chapters.html", chapters=list(report.numbered()))
    page = writer.render(
        "report.html",
        report=report,
        body=body,
        has_figures=bool(explanations.shown),
        style=Markup(stylesheet() + _asset("page.css") + more_style),
        script=Markup(script),
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        explanations=Markup(explanations.as_json()),
    )
    return page.encode()


def chapters_html(calculation: Calculation, names: Iterable[str] | None = None, link: Link | None = None) -> Markup:
    """Those of the named chapters that this project has, unnumbered, in a `<div class="report">`.

    The fragment has no script and no inline style; `stylesheet` dresses it. Maps are `data:` images.
    """
    report = compose(calculation, names)
    return fragment_html(report.chapters, report.lang, link)


def fragment_html(chapters: Iterable[Chapter], lang: str, link: Link | None = None) -> Markup:
    """The same for chapters that are already written."""
    body = _Writer(lang, link).render("chapters.html", chapters=[("", one) for one in chapters])
    return Markup('<div class="report">{}</div>').format(body)


def stylesheet() -> str:
    """Every rule is scoped to the class `report`."""
    return _asset("report.css")


def _asset(name: str) -> str:
    return files(__package__).joinpath("templates", name).read_text(encoding="utf-8")


@cache
def templates() -> Environment:
    loader = PackageLoader("sinkbook.reports.document")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


class _Writer:
    def __init__(self, lang: str, link: Link | None) -> None:
        self.lang, self.link = lang, link
        self.tables, self.figures, self.drawings = count(1), count(1), count(1)

    def render(self, template: str, **values: Any) -> Markup:
        return Markup(templates().get_template(template).render(values, w=self, _=_))

    def kind(self, block: object) -> str:
        return type(block).__name__

    def plain(self, words: Words) -> str:
        return plain(words, self.lang)

    def say(self, words: Words) -> Markup:
        return Markup("".join(map(self._run, runs(words, self.lang))))

    def formula(self, node: Node) -> Markup:
        return Markup(displayed(node, _LETTERS_ACROSS, self.lang))

    def next_table(self) -> str:
        return self.plain(_("Table {number}.", number=next(self.tables)))

    def next_figure(self) -> str:
        return self.plain(_("Figure {number}.", number=next(self.figures)))

    def picture(self, png: Callable[[str], bytes]) -> str:
        return "data:image/png;base64," + base64.b64encode(png(self.lang)).decode()

    def chart(self, draw: Callable[[int, str], Drawing], caption: Words) -> Markup:
        """Twice, since text that shrinks with a wide chart cannot be read on a telephone."""
        return Markup("").join(
            Markup('<svg class="{}" viewBox="0 0 {} {:.0f}" role="group" aria-label="{}">{}</svg>').format(
                name, width, drawing.height, self.plain(caption), Markup(marks)
            )
            for name, width in (("wide", _WIDE), ("narrow", _NARROW))
            for drawing in [draw(width, self.lang)]
            for marks in [svg_marks(drawing.marks, f"drawing-{next(self.drawings)}", self._linked)]
        )

    def _linked(self, html: str, source: Cell | Parameter | None) -> str:
        if source is None or self.link is None:
            return html
        return f'<a class="figure" href="{escape(self.link(source))}">{html}</a>'

    def _run(self, run: Run) -> str:
        if run.math:
            return mathml(run.math)
        html = self._linked(_DATE.sub(r"<time>\g<0></time>", str(escape(run.text))), run.source)
        if run.style == "break":
            return "<br>"
        if tag := _TAGS.get(run.style):
            return f"<{tag}>{html}</{tag}>"
        if run.style:
            return f'<span class="{run.style if run.style == "quiet" else "status " + run.style}">{html}</span>'
        return html
