"""The land with its map, and the design of the plots."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.calculation.pipeline import Calculation
from sinkbook.calculation.plot_plan import BASES
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import Text, _
from sinkbook.jobs.land import survey_folder
from sinkbook.jobs.plots import design_folder
from sinkbook.land.eligibility.categories import OUTCOMES
from sinkbook.land.formats.exports import measured_plots
from sinkbook.land.survey import Survey
from sinkbook.reports.land_tables import map_tables
from sinkbook.web import backdrops, drawing, parcel_files, steps, uploaded_files
from sinkbook.web.cards import cards_of
from sinkbook.web.forms.posting import UPLOAD, typed_in, uploads
from sinkbook.web.forms.values import first
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.workspace import Task

router = APIRouter()


def _render(page: Page, name: str, task: Task[Any] | None, **more: Any) -> Response:
    """Render the step's page with its forms, even while its task is still running or after it has failed."""
    if task:
        task.wait()
    cards = cards_of(steps.BY_NAME[name], page.forms)
    errors = page.placed(fault for fault in task.faults if fault.severity == "error") if task else []
    return page.render(f"{name}.html", cards=cards, task=task, errors=errors, **more)


@dataclass
class _View:
    """The map as it was asked for, and what else could be asked for. `faults` say why it has no backdrop."""

    land: dict[str, Any] | None
    drawn: drawing.Map | None
    colour: str
    colourings: dict[str, Text]
    period: str
    periods: dict[str, Text]
    behind: str = ""
    offered: dict[str, Text | str] = field(default_factory=dict)
    backdrop: backdrops.Backdrop | None = None
    faults: list[Finding] = field(default_factory=list)


def _view(
    folder: Folder, survey: Survey | None, found: Calculation | None, colour: str, period: str, behind: str | None
) -> _View:
    shares = found.book.tables.get("parcel_shares") if found else None
    colourings = {
        key: words for key, words in drawing.COLOURINGS.items() if key != "credits" or (shares and shares.size)
    }
    colour = colour if colour in colourings else "stratum"
    periods = drawing.periods_of(shares) if shares and colour == "credits" else {}
    period = period if period in periods else next(reversed(periods), "")
    drawn = drawing.draw(survey, measured_plots(found.project) if found else [], colour, shares, period)
    view = _View(survey.as_json() if survey else None, drawn, colour, colourings, period, periods)
    if survey and drawn:
        view.offered = backdrops.offered(folder, survey)
        view.behind = backdrops.usual(folder, survey) if behind is None else behind if behind in view.offered else ""
        try:
            view.backdrop = backdrops.paint(folder, survey, drawn.frame, view.behind) if view.behind else None
        except InputError as error:
            view.faults = error.findings
    return view


def _land_page(
    page: Page,
    colour: str = "",
    period: str = "",
    behind: str | None = None,
    earlier: str = "",
    refusals: Sequence[Finding] = (),
) -> Response:
    lang, has_parcels, calculating = page.lang, page.document.at("land") is not None, page.calculating

    def look(folder: Folder) -> _View:
        # The land can be seen while the field sheets still have faults.
        found = calculating.value
        survey = found.land if found else survey_folder(folder, lang=lang) if has_parcels else None
        return _view(folder, survey, found, colour, period, behind)

    if not calculating.wait() and not refusals:
        return page.render("working.html", title=steps.BY_NAME["land"].title)
    task = page.workspace.task("map", look, (calculating, colour, period, behind, backdrops.images(page.folder)))
    return _render(
        page,
        "land",
        task,
        outcomes=OUTCOMES,
        map_tables=map_tables,
        waiting=parcel_files.waiting(page.folder),
        refusals=refusals,
        replacing=earlier == "replace",
        status=422 if refusals else 200,
    )


@router.get("/land")
def land(page: This, colour: str = "", period: str = "", behind: str | None = None, earlier: str = "") -> Response:
    return _land_page(page, colour, period, behind, earlier)


@router.get("/land/backdrop")
def backdrop(page: This) -> Response:
    task = page.workspace.tasks.get("map")
    if not (task and task.value and task.value.backdrop):
        raise HTTPException(404)
    return Response(task.value.backdrop.png, media_type="image/png")


@router.post("/land")
def change_files(page: This, posted: Posted) -> Response:
    """Take more parcels or an image for the backdrop, or discard what waits."""
    typed, folder = typed_in(posted), page.folder
    earlier = first(typed, "earlier")
    with page.workspace.saving:
        if images := uploads(posted, "image"):
            names = uploaded_files.add(folder, backdrops.IMAGES, images)
            if behind := next((name for name in names if name in backdrops.images(folder)), None):
                return page.redirect(f"/land?{urlencode({'behind': behind, 'colour': 'none'})}")
            message = _("This picture does not say where it lies. Export it from your GIS as a GeoTIFF.")
            refusals = [Finding("map-unreadable", "error", message, names[0])]
        elif "discard" in typed:
            parcel_files.discard(folder, parcel_files.waiting(folder))
            return page.redirect("/land")
        else:
            if given := uploads(posted, UPLOAD):
                uploaded_files.add(folder, parcel_files.SHELF, given)
            try:
                done = _take_parcels(page, earlier, "anyway" in typed)
                # While parts are awaited, the form keeps the choice that was made for them.
                return page.redirect("/land" if done else f"/land?{urlencode({'earlier': earlier})}", done)
            except InputError as error:
                refusals = error.findings
    return _land_page(page, earlier=earlier, refusals=refusals)


def _take_parcels(page: Page, earlier: str, anyway: bool) -> str | None:
    """Take the files that are whole, and return the name of the notice that says what became of the earlier ones."""
    folder, stated = page.folder, page.document.at("land")
    land = stated if isinstance(stated, dict) else {}
    ready = [one for one in parcel_files.waiting(folder) if (one.may_be_readable if anyway else not one.lacks)]
    if not ready:
        return None
    in_use = land["parcels"] if isinstance(land.get("parcels"), str) else None
    kept = None if earlier == "replace" else in_use
    if kept and "layer" in land:
        message = _(
            "Only the layer {name} is read, so more files would be left out. Clear that setting first.",
            name=land["layer"],
        )
        raise refusal("layer-chosen", message)
    if not anyway:
        parcel_files.check(folder, ready, land, adding=bool(kept))
    page.document.with_value(("land", "parcels"), parcel_files.take(folder, ready, kept)).save(folder)
    parcel_files.discard(folder, ready)
    return "parcels-added" if kept else "parcels-replaced" if in_use else "saved"


@router.get("/design")
def design(page: This) -> Response:
    lang = page.lang

    def look(folder: Folder) -> tuple[dict[str, Any], drawing.Map | None, list[Finding]]:
        results = (made := design_folder(folder, lang=lang)).results()
        return results, drawing.draw(made.survey, results["positions"]), made.findings

    wanted = page.document.at("sampling", "plot_area_m2") is not None
    return _render(page, "design", page.task("design", look) if wanted else None, bases=BASES)
