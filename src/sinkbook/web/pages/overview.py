"""The first page, the findings, and each step that is a list of sections."""

from fastapi import APIRouter, HTTPException
from starlette.responses import JSONResponse, Response

from sinkbook.book import Cell
from sinkbook.calculation.headlines import results_of
from sinkbook.core.findings import PROJECT_FILE
from sinkbook.core.language import _
from sinkbook.web import steps
from sinkbook.web.cards import cards_of
from sinkbook.web.page import This
from sinkbook.web.pages.start import welcome
from sinkbook.web.work import work_left

router = APIRouter()
_FIRST_ITEMS = 12


@router.get("/")
def home(page: This, every: bool = False) -> Response:
    if not page.folder.has(PROJECT_FILE):
        return welcome(page)
    # A requirement whose yes lacks the data stays to do, but it does not keep the user from the seal.
    may_seal = not any(one.finding.severity in ("failed", "open") for one in page.findings)
    in_turn = sorted(steps.STEPS, key=lambda step: may_seal and step.name == "requirements")
    waiting = (step for state in ("faulty", "todo") for step in in_turn if page.states[step.name] == state)
    following = next(waiting, None)
    found = page.calculating.value
    headlines, work = [], work_left(page.findings, found)
    if found:
        totals = found.account.totals
        headlines = results_of(found)[:1]
        headlines += [Cell(totals[name]) for name in ("projection_net", "area_ha") if name in totals]
    most = len(work) if every else _FIRST_ITEMS
    return page.render("overview.html", following=following, headlines=headlines, work=work, most=most)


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
    return page.render("step.html", cards=cards_of(step, page.forms))
