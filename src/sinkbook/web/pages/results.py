"""The report's chapters, each figure's explanation, and the comparison."""

from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException
from markupsafe import Markup
from starlette.responses import Response

from sinkbook.book import Cell, Parameter
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import Text, _
from sinkbook.jobs.compare import compare_methodologies
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.reports.document.chapters import chapters_of, compose, opening_chapters
from sinkbook.reports.document.explanations import InSymbols
from sinkbook.reports.document.html import chapters_html
from sinkbook.reports.explain import address
from sinkbook.reports.figure_paths import find
from sinkbook.web import steps
from sinkbook.web.cards import cards_of
from sinkbook.web.chapters import plain_html
from sinkbook.web.page import This

router = APIRouter()
#: The chapters that have a page of their own.
_ELSEWHERE = ("findings", "requirements", "verifier")
_ROWS_EXPLAINED = 12


def figure_link(figure: Cell | Parameter) -> str:
    return f"/explain?{urlencode({'figure': address(figure)})}"


def _html(calculation: Calculation, names: list[str]) -> Markup:
    # The list of input files must give project.toml by its own name.
    if names == ["inputs"]:
        return chapters_html(calculation, names, figure_link)
    return plain_html(calculation, compose(calculation, names).chapters, figure_link)


def _titles(calculation: Calculation) -> dict[str, Text]:
    """The chapters that have something to say. Each is written only as far as its first block."""
    chapters = chapters_of(calculation.methodology).items()
    return {
        name: title
        for name, (title, write) in chapters
        if name not in _ELSEWHERE and next(iter(write(calculation)), None) is not None
    }


@router.get("/results")
def results(page: This, chapter: str = "summary") -> Response:
    title = steps.BY_NAME["results"].title
    if chapter not in chapters_of(page.forms.rules):
        raise HTTPException(404)
    first_tab = [*opening_chapters(page.forms.rules), "balance"]
    titles = page.derived("chapters", title, lambda found, _folder: _titles(found))
    names = first_tab if chapter in first_tab else [chapter]
    html = page.derived(f"chapter {chapter}", title, lambda found, _folder: _html(found, names))
    tabs = {name: words for name, words in titles.items() if name not in first_tab[1:]}
    cards = cards_of(steps.BY_NAME["results"], page.forms)
    return page.render("results.html", tabs=tabs, chapter=chapter, html=html, cards=cards)


@router.get("/explain")
def explanation(page: This, figure: str) -> Response:
    calculation = page.calculation(steps.BY_NAME["results"].title)
    tree = InSymbols(page.lang, _ROWS_EXPLAINED).step(find(calculation, figure), 1)
    return page.render("explain.html", step=steps.BY_NAME["results"], tree=tree)


def _in_words(cause: Text) -> Text:
    """A cause without its equation, which is written in the book's own names."""
    if "equation" not in cause.fields:
        return cause
    return _(
        "“{what}” is worked out in another way ({source})", what=cause.fields["what"], source=cause.fields["source"]
    )


@router.get("/compare")
def compare(page: This) -> Response:
    title, lang = _("Compare methodologies"), page.lang
    comparison = page.derived("comparison", title, lambda _found, folder: compare_methodologies(folder, lang))
    return page.render(
        "compare.html",
        comparison=comparison,
        in_words=_in_words,
        refused={METHODOLOGIES[name].title: page.placed(errors[:3]) for name, errors in comparison.refused.items()},
    )
