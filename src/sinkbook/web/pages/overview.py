"""The first page, a new project, and each step that is a list of sections."""

from fastapi import APIRouter, HTTPException
from starlette.responses import JSONResponse, Response

from sinkbook.book import Cell
from sinkbook.calculation.headlines import results_of
from sinkbook.core.findings import PROJECT_FILE, InputError
from sinkbook.core.language import _
from sinkbook.jobs import start
from sinkbook.methodologies.base import crediting_years
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.toml_editing import Document, version_of
from sinkbook.web import methodology_choice, steps
from sinkbook.web.cards import card_of
from sinkbook.web.forms.field import Field
from sinkbook.web.forms.nodes import top_nodes
from sinkbook.web.forms.posting import Form
from sinkbook.web.forms.sections import Forms
from sinkbook.web.forms.values import first
from sinkbook.web.held_back import ranked
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.start import welcome
from sinkbook.web.work import work_left

router = APIRouter()
_FIRST_ITEMS = 12
_FIRST = next(iter(METHODOLOGIES))


def _blank(page: Page) -> Document:
    return Document("format = 1\n", {"format": 1}, version_of(page.folder))


def _welcome(page: Page, form: Form) -> Response:
    return page.render("new_project.html", form.status, form=form, offers=methodology_choice.offers())


def _first_fields(page: Page) -> list[Field]:
    fields = Forms(page.folder, _blank(page), page.lang).of(top_nodes()["project"])
    return [field for field in fields if field.key in ("name", "methodology", "start", "crediting_years")]


@router.get("/new")
def empty_forms(page: This) -> Response:
    if page.folder.has(PROJECT_FILE):
        return page.redirect("/")
    return _welcome(page, Form(_first_fields(page), {"crediting_years": ["30"]}, ""))


@router.get("/")
def home(page: This, every: bool = False) -> Response:
    if not page.folder.has(PROJECT_FILE):
        return welcome(page)
    waiting = (step for state in ("faulty", "todo") for step in steps.STEPS if page.states[step.name] == state)
    following = next(waiting, None)
    found = page.calculating.value
    headlines, work = [], work_left(page.findings, found)
    if found:
        work = ranked(work, found)
        totals = found.account.totals
        headlines = results_of(found)[:1]
        headlines += [Cell(totals[name]) for name in ("projection_net", "area_ha") if name in totals]
    most = len(work) if every else _FIRST_ITEMS
    return page.render("overview.html", following=following, headlines=headlines, work=work, most=most)


@router.post("/")
def begin(page: This, posted: Posted) -> Response:
    with page.workspace.saving:
        if page.folder.has(PROJECT_FILE):
            return page.redirect("/")
        form = Form.posted(_first_fields(page), posted, page.folder)
        rules = METHODOLOGIES.get(first(form.typed, "methodology"))
        counts_years = rules is None or rules.years is crediting_years
        form.fields[-1].needed = counts_years
        values = form.read(None, page.lang) | {"lang": page.lang}
        if form.mistakes:
            return _welcome(page, form)
        if not counts_years:
            values.pop("crediting_years", None)
        try:
            document = _blank(page).with_value(("project",), values)
            document.save(page.folder)
        except InputError as error:
            form.refusals += error.findings
            return _welcome(page, form)
    lacking = Forms(page.folder, document, page.lang).lacking()
    return page.redirect(top_nodes()[lacking[0].partition(".")[0]].url() if lacking else "/", "saved")


@router.post("/example")
def example(page: This) -> Response:
    with page.workspace.saving:
        # The example's folders must not be links that lead out of the project.
        for path in page.folder.root.glob("*"):
            page.folder.locate(path.name)
        start.demo(page.folder.root, _FIRST, page.lang)
    return page.redirect("/")


@router.get("/findings")
def findings(page: This) -> Response:
    if not page.calculating.wait():
        return page.render("working.html", title=_("Findings"))
    return page.render("findings.html")


@router.get("/progress")
def progress(page: This) -> Response:
    task = page.workspace.busy()
    step = task and task.step()
    share = step.done / step.total if step and step.total else None
    return JSONResponse({"busy": task is not None, "title": step and step.title.render(page.lang), "share": share})


@router.get("/{name}")
def step_page(page: This, name: str) -> Response:
    if (step := steps.BY_NAME.get(name)) is None:
        raise HTTPException(404)
    return page.render("step.html", cards=[card_of(node, page.forms) for node in steps.nodes_of(step, page.forms)])
