"""Analyses that change nothing in the project, and the project as it was at an entry of its ledger."""

import shutil
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlencode

from fastapi import APIRouter, HTTPException
from markupsafe import Markup
from starlette.responses import Response

from sinkbook.audit import archive
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder, staged
from sinkbook.core.findings import Finding, InputError
from sinkbook.core.language import Text, _
from sinkbook.jobs import compare
from sinkbook.jobs.bundle import restore
from sinkbook.jobs.equation import try_equation
from sinkbook.jobs.heights import compare_heights
from sinkbook.jobs.ledger import statement
from sinkbook.jobs.run import add_monte_carlo
from sinkbook.ledger import LEDGER_FILE
from sinkbook.reports.document.chapters.simulation import monte_carlo
from sinkbook.reports.document.html import fragment_html
from sinkbook.reports.document.model import Block, Chapter
from sinkbook.web import analysis_blocks, tables, uploaded_files
from sinkbook.web.felled_columns import COLUMN, FelledReading, beside_the_lists
from sinkbook.web.finding_links import by_file_name
from sinkbook.web.forms import default_choices
from sinkbook.web.forms.numbers import Mistake, read_number, with_decimal_points
from sinkbook.web.forms.posting import UPLOAD, only_upload, typed_in, uploads
from sinkbook.web.forms.values import first
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.downloads import make
from sinkbook.web.what_if_values import values_to_try

router = APIRouter(prefix="/analyses")
#: Each page's title, and the question that it answers.
_PAGES = {
    "what-if": (_("What-if analysis"), _("Try another value, and see what it does to the credits.")),
    "sensitivity": (_("Sensitivity"), _("Which values matter most to the credits.")),
    "monte-carlo": (
        _("Monte Carlo"),
        _("How far errors of measurement and of the equations could move the tree stock."),
    ),
    "heights": (_("Height models"), _("Which of the four models fits your trees' heights best.")),
    "equation": (_("Equation trial"), _("Test a biomass equation against felled trees, and fit a local one.")),
    "restore": (_("Restore a sealed state"), _("Get the project as it was at an entry of the ledger.")),
}
_DRAWS = (200, 1000, 5000, 20_000)
_FELLED, _BUNDLE = "felled", f"{uploaded_files.OWN}/bundle"
Work = Callable[[Folder], Iterable[Block]]


def _show(page: Page, name: str, work: Work | None, errors: Iterable[Finding] = (), **more: Any) -> Response:
    """The page with its form, and under it the progress or the result of the work that was asked for."""
    (title, purpose), lang, task = _PAGES[name], page.lang, None

    def as_html(folder: Folder) -> Markup:
        assert work is not None
        return fragment_html([Chapter(name, _("Result"), list(work(folder)))], lang)

    if work:
        asked = [pair for pair in page.request.query_params.multi_items() if pair[0] not in ("lang", "token")]
        task = page.workspace.task(name, as_html, (page.calculating, asked))
        errors = [fault for fault in task.faults if fault.severity == "error"] if task.wait() else []
    frame: dict[str, Any] = {
        "name": name,
        "title": title,
        "purpose": purpose,
        "task": task,
        "asked": page.request.query_params,
    }
    return page.render("analysis.html", errors=page.placed(errors), **frame | more)


@router.get("")
def listing(page: This) -> Response:
    page.require_project()
    return page.render("analyses.html", title=_("Analyses"), pages=_PAGES)


@router.get("/what-if")
def what_if(page: This, key: str = "", value: str = "") -> Response:
    groups, lang = values_to_try(page.calculation(_PAGES["what-if"][0]), page.document.data), page.lang
    if (chosen := next((group[key] for group in groups.values() if key in group), None)) is None:
        return _show(page, "what-if", None, groups=groups)
    try:
        change = chosen.change(read_number(value, lang))
    except Mistake as mistake:
        return _show(page, "what-if", None, [Finding("value-invalid", "error", mistake.message)], groups=groups)
    return _show(
        page,
        "what-if",
        lambda folder: analysis_blocks.two_cases(compare.with_changes(folder, change, lang)),
        groups=groups,
    )


@router.get("/sensitivity")
def sensitivity(page: This) -> Response:
    lang = page.lang
    return _show(page, "sensitivity", lambda folder: analysis_blocks.ranking(compare.what_matters(folder, lang)[0]))


@router.get("/monte-carlo")
def simulation(page: This, draws: int | None = None) -> Response:
    lang = page.lang

    def work(folder: Folder) -> Iterable[Block]:
        # A calculation of its own, so that the simulation does not turn up in the project's downloads.
        add_monte_carlo(calculation := calculate(folder, lang=lang, stakes=False), draws or 0)
        return monte_carlo(calculation)

    return _show(page, "monte-carlo", None if draws is None else work, counts=_DRAWS, draws=draws or _DRAWS[1])


@router.get("/heights")
def heights(page: This) -> Response:
    lang = page.lang
    return _show(page, "heights", lambda folder: analysis_blocks.height_models(compare_heights(folder, lang)))


@router.get("/equation")
def equation(page: This, file: str = "", published: str = "", own: str = "", density: str = "") -> Response:
    page.require_project()
    files = {name: name for name in page.forms.files if name.lower().endswith(tables.ENDINGS)}
    choices = default_choices.for_key("species.*.agb_kg", page.lang)
    reading = FelledReading.of(page.folder, file, page.request.query_params) if file in files else None
    more: dict[str, Any] = {"files": files, "equations": choices.options if choices else {}, "reading": reading}
    try:
        density_t_m3 = str(read_number(density, page.lang, high=2)) if density.strip() else None
        if own.strip() and published:
            raise Mistake(_("There is both a published value and one of your own. Keep one."))
    except Mistake as mistake:
        return _show(page, "equation", None, [Finding("value-invalid", "error", mistake.message)], **more)

    def work(folder: Folder) -> Iterable[Block]:
        assert reading is not None
        tested, path = with_decimal_points(own.strip()) or published or None, folder.use(file)
        try:
            trial = try_equation(path, tested, density_t_m3, sheet_name=reading.sheet, columns=reading.chosen)
        except InputError as error:
            raise InputError(by_file_name(map(beside_the_lists, error.findings))) from None
        return map(page.places.plain.block, analysis_blocks.felled_trees(trial))

    return _show(page, "equation", work if reading else None, **more)


@router.post("/equation")
def take_felled_trees(page: This, posted: Posted) -> Response:
    page.require_project()
    typed = typed_in(posted)
    asked = {key: first(typed, key) for key in ("file", "published", "own", "density")}
    if given := uploads(posted, UPLOAD):
        with page.workspace.saving:
            asked["file"] = uploaded_files.add(page.folder, _FELLED, given[:1])[0]
    # Another file or sheet starts afresh: the columns of the last one would misread it.
    if asked["file"] == first(typed, "file:shown"):
        asked["sheet"] = first(typed, "sheet")
        if asked["sheet"] == first(typed, "sheet:shown"):
            asked |= {name: first(typed, name) for name in typed if name.startswith(COLUMN)}
    return page.redirect(f"/analyses/equation?{urlencode(asked)}")


@router.post("/restore")
def take_bundle(page: This, posted: Posted) -> Response:
    page.require_project()
    given = [only_upload(posted)]
    with page.workspace.saving:
        shutil.rmtree(page.folder.locate(_BUNDLE), ignore_errors=True)
        (name,) = uploaded_files.add(page.folder, _BUNDLE, given)
    return page.redirect(f"/analyses/restore?{urlencode({'bundle': name.rpartition('/')[2]})}")


def _entries(source: Folder | Path, lang: str) -> dict[int, Text]:
    """The entries of the project's ledger or of a bundle's, from the last. A bundle that was altered is refused."""
    try:
        with archive.opened(source) as folder:
            if isinstance(source, Path) and (faults := archive.manifest_faults(folder.root, source)):
                raise InputError(faults)
            listed = statement(folder, lang)[0].entries if folder.has(LEDGER_FILE) else []
    except InputError as error:
        raise InputError(by_file_name(error.findings)) from None
    return {one.record.number: one.title for one in reversed(listed)}


@router.get("/restore")
def restored(page: This, entry: int | None = None, bundle: str = "") -> Response:
    """`bundle` is the one that was last uploaded, to restore from in place of the project's own ledger."""
    page.require_project()
    title, lang = _PAGES["restore"][0], page.lang
    if bundle and f"{_BUNDLE}/{bundle}" not in uploaded_files.names_in(page.folder, _BUNDLE):
        raise HTTPException(404)

    def source(folder: Folder) -> Folder | Path:
        return folder.locate(f"{_BUNDLE}/{bundle}") if bundle else folder

    if entry is None:
        task = page.workspace.task("entries", lambda folder: _entries(source(folder), lang), (lang, bundle))
        return _show(page, "restore", None, entries=page.finished(task, title), bundle=bundle)

    def write(folder: Folder, out: Path) -> list[str]:
        with TemporaryDirectory() as scratch, staged(out) as new:
            restore(source(folder), Path(scratch, "restored"), entry, lang)
            return [Path(shutil.make_archive(str(new / "restored"), "zip", scratch)).name]

    made = page.workspace.task("restore", lambda at: make(at, "restored", partial(write, at)), (lang, entry, bundle))
    return page.render("made.html", title=title, made=page.finished(made, title))
