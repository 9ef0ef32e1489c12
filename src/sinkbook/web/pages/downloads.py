"""Every output of the command line, as a file to download."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from shutil import rmtree

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.language import Text, _
from sinkbook.jobs import outlook
from sinkbook.jobs.bundle import bundle
from sinkbook.jobs.holder_statements import ZIP_FILE, write_statements_zip
from sinkbook.jobs.land import survey_folder, write_land
from sinkbook.jobs.plots import design_folder, write_plots
from sinkbook.jobs.public_summary import write_summaries
from sinkbook.jobs.qa import quality_report, write_quality_sheets
from sinkbook.jobs.run import write_outputs
from sinkbook.web import uploaded_files
from sinkbook.web.page import Page, This

router = APIRouter()
DESCRIPTIONS = {
    "report.html": _("The report. It opens in any browser, and prints to PDF."),
    "report.docx": _("The report, to edit in Word."),
    "workbook.xlsx": _("The auditor's workbook, with live formulas."),
    "results.json": _("Every figure, for other programs."),
    "bundle.zip": _("Inputs, ledger, workbook and report. The auditor checks it with sinkbook verify."),
    ZIP_FILE: _("One page for each holder, and one file with all the pages, to print."),
    outlook.BRIEF: _("Two pages for a landowner. They open in any browser, and print to PDF."),
    outlook.WORKBOOK: _("The outlook with live formulas."),
    outlook.RESULTS: _("Every figure, for other programs."),
    "project-document.docx": _("The project document, to edit in Word."),
    "monitoring-plan.docx": _("The monitoring plan, to edit in Word."),
    "monitoring-report.docx": _("The monitoring report, to edit in Word."),
    "restored.zip": _("Unpack it, and open its folder as a project."),
    "eligible.gpkg": _("Eligible and excluded land, for a GIS."),
    "eligible.kml": _("Eligible land, for Google Earth."),
    "land.png": _("The map, as a picture."),
    "land_parcels.csv": _("The hectares of each parcel."),
    "land_changes.csv": _("Changes of land cover between the maps."),
    "land.json": _("Every figure, for other programs."),
    "field_sheet.xlsx": _("The sheet for the crew to fill in."),
    "phone_form.xlsx": _("The form for phones. Upload it to KoboToolbox or ODK Central."),
    "plots.gpx": _("The plots' positions, for a GPS."),
    "plots.kml": _("The plots' positions, for Google Earth."),
    "plots.png": _("The map, as a picture."),
    "plots.json": _("Every figure, for other programs."),
    # These have the day of their monitoring before the ending.
    "summary.html": _("The public summary of the period that ends on this day."),
    "qa-plots.csv": _("The plots that a second crew is to measure."),
    "qa-records.csv": _("The records to type again from the field forms."),
    "survival.csv": _("Survival and growth by stratum."),
}
_DAY = re.compile(r"-\d{4}-\d\d-\d\d")
#: Each file's name in the folder, with what it is.
Made = dict[str, Text | None]


def make(folder: Folder, group: str, write: Callable[[Path], list[str]]) -> Made:
    """Write a group of downloads. They have a folder of their own, so that no page overwrites the project's `out`."""
    shelf = f"{uploaded_files.OWN}/downloads/{group}"
    # `folder` would take this task's own writing for a change, and start it again for ever.
    out = Folder(folder.root, confined=True).locate(shelf)
    rmtree(out, ignore_errors=True)
    order = [*DESCRIPTIONS, *(written := write(out))]
    made = {f"{shelf}/{name}": DESCRIPTIONS.get(_DAY.sub("", name)) for name in sorted(written, key=order.index)}
    for name in made:
        # Now they are watched, and made again if someone deletes them.
        folder.locate(name)
    return made


def _outputs(page: Page) -> Made:
    return page.derived(
        "outputs",
        _("Downloads"),
        lambda found, folder: make(folder, "run", lambda out: write_outputs(found, out, True, statements=False)),
    )


@router.get("/downloads")
def downloads(page: This) -> Response:
    return page.render("downloads.html", made=_outputs(page))


_GROUPS: dict[str, tuple[Text, Callable[[Folder, str, Path], list[str]]]] = {
    "land": (_("Eligible land"), lambda folder, lang, out: write_land(survey_folder(folder, lang=lang), out)),
    "plots": (_("Plot design"), lambda folder, lang, out: write_plots(design_folder(folder, lang=lang), out)),
    "outlook": (
        _("Outlook"),
        lambda folder, lang, out: outlook.write_outputs(outlook.work_out(folder, lang=lang), out),
    ),
    "summary": (
        _("Public summary"),
        lambda folder, lang, out: write_summaries(calculate(folder, lang=lang, stakes=False), out),
    ),
    "statements": (
        _("Holders' statements"),
        lambda folder, lang, out: write_statements_zip(calculate(folder, lang=lang, stakes=False), out),
    ),
    "bundle": (
        _("Bundle for the auditor"),
        lambda folder, lang, out: [bundle(folder, out / "bundle.zip", lang)[0].name],
    ),
    "qa": (_("Quality control"), lambda folder, lang, out: write_quality_sheets(quality_report(folder, lang), out)),
}


@router.get("/downloads/{group}")
def more(page: This, group: str) -> Response:
    if group not in _GROUPS:
        raise HTTPException(404)
    (title, write), lang = _GROUPS[group], page.lang
    task = page.task(group, lambda folder: make(folder, group, partial(write, folder, lang)))
    return page.render("made.html", title=title, made=page.finished(task, title))
