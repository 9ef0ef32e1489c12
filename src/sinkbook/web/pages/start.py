"""The two ways into an empty folder. Each shows what the files say, and asks only for the rest."""

from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from shutil import rmtree
from tempfile import TemporaryDirectory

from fastapi import APIRouter
from starlette.responses import Response

from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, InputError
from sinkbook.core.language import Text, _
from sinkbook.defaults import growth_curves
from sinkbook.jobs.bundle import restore
from sinkbook.jobs.intake import Trial, start_from, try_start
from sinkbook.jobs.intake.copying import as_given
from sinkbook.jobs.intake.covers import is_about_a_map
from sinkbook.jobs.intake.drafting import Given
from sinkbook.jobs.intake.questions import Question
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.species import DEFAULT
from sinkbook.project.species_offers import listed_species
from sinkbook.web import methodology_choice, uploaded_files
from sinkbook.web.finding_links import by_file_name
from sinkbook.web.forms.field import Field, Kind, Words
from sinkbook.web.forms.posting import UPLOAD, Form, only_upload, typed_in, uploads
from sinkbook.web.forms.values import first
from sinkbook.web.page import Page, Posted, This

router = APIRouter()
#: Where the files wait until there is a project.
_SHELF = f"{uploaded_files.OWN}/start"
#: The controls that are no question of the intake. A colon keeps them apart from the questions' ids.
_WAY, _NAME, _METHODOLOGY, _GO, _DROP = ":way", ":name", ":methodology", ":go", ":drop"
_GROWTH = f"species.{DEFAULT}"
_TITLES = {"plant": _("I am thinking of planting"), "measure": _("I have measured my trees")}
_KINDS: dict[str, Kind] = {"number": "number", "size": "number", "day": "date", "choice": "choice"}


@dataclass
class Attempt:
    """`pending` are the ids of the questions that kept the project from being made."""

    trial: Trial
    pending: list[str]
    is_made: bool = False


def welcome(page: Page) -> Response:
    return page.render("welcome.html", waiting=_waiting(page.folder))


def _waiting(folder: Folder) -> list[str]:
    return [PurePosixPath(name).name for name in uploaded_files.names_in(folder, _SHELF)]


@router.post("/bundle")
def open_bundle(page: This, posted: Posted) -> Response:
    """Make the empty folder the project that an auditor's bundle holds."""
    given = [only_upload(posted)]
    with page.workspace.saving, TemporaryDirectory() as scratch:
        (name,) = uploaded_files.add(shelf := Folder(Path(scratch)), "given", given)
        try:
            restore(shelf.locate(name), page.folder.root, lang=page.lang)
        except InputError as error:
            raise InputError(by_file_name(error.findings)) from None
    return page.redirect("/ledger")


@router.post("/start")
def answer(page: This, posted: Posted) -> Response:
    if page.folder.has(PROJECT_FILE):
        return page.redirect("/")
    typed, given = typed_in(posted), uploads(posted, UPLOAD)
    answers = {name: first(typed, name) for name in typed}
    with page.workspace.saving:
        if given:
            uploaded_files.add(page.folder, _SHELF, given)
            # What the new files say is shown before anything is made of them.
            answers.pop(_GO, None)
        if (dropped := answers.pop(_DROP, "")) in _waiting(page.folder):
            page.folder.locate(f"{_SHELF}/{dropped}").unlink()
        earlier = {name: text for name, text in page.workspace.starting.items() if name != _GO}
        answers, lang = earlier | answers, page.lang
        page.workspace.starting = answers
        page.workspace.start("start", lambda folder: _attempt(folder, answers, lang), can_stop=True)
    return page.redirect("/start")


def _attempt(folder: Folder, answers: dict[str, str], lang: str) -> Attempt:
    """Try the answers, and make the project if the user asked for that and nothing more has to be asked."""
    paths = [folder.locate(name) for name in uploaded_files.names_in(folder, _SHELF)]
    given, go = Given(growth_curve=answers.get(_WAY) != "measure"), answers.get(_GO)
    methodology = answers.get(_METHODOLOGY) if go else None
    trial = try_start(paths, methodology, given, answers)

    def is_pending(question: Question) -> bool:
        if question.needed:
            return not answers.get(question.id)
        # The outlook can do with the growth of a common name's group. Other optional questions are shown once.
        return question.id not in answers and not question.id.startswith("species.")

    attempt = Attempt(trial, [one.id for one in trial.questions if go == "now" and is_pending(one)])
    if methodology and not (attempt.pending or trial.mistakes) and (given.growth_curve or trial.started.is_measured):

        def ask(question: Question, fault: Text | None) -> str:
            return "" if fault else answers.get(question.id, "")

        trial.started = start_from(folder.root, paths, methodology, lang, given, ask, answers.get(_NAME, ""))
        rmtree(folder.locate(_SHELF), ignore_errors=True)
        attempt.is_made = True
    return attempt


@router.get("/start")
def questions(page: This) -> Response:
    answers, task = page.workspace.starting, page.workspace.tasks.get("start")
    if task is None:
        return page.redirect("/")
    way = "measure" if answers.get(_WAY) == "measure" else "plant"
    if not task.wait():
        return page.render("working.html", title=_TITLES[way])
    attempt: Attempt | None = task.value
    if page.folder.has(PROJECT_FILE):
        return page.redirect("/stand?new=1" if way == "measure" else "/outlook?new=1")
    asked = attempt.trial.questions if attempt else []
    fields = list(map(_field, asked))
    if way == "plant" and (ids := [one.id for one in asked]).count("species") and _GROWTH not in ids:
        fields.insert(ids.index("species") + 1, _growth_field())
    form = Form(fields, {name: [text] for name, text in answers.items()}, "", refusals=task.faults)
    pending = attempt.pending if attempt else []
    if attempt:
        form.mistakes = {name: _("This is needed. Fill it in.") for name in pending if name in answers}
        form.mistakes |= attempt.trial.mistakes
    found = attempt.trial.started if attempt else None
    return page.render(
        "start.html",
        title=_TITLES[way],
        way=way,
        form=form,
        further=[one for one in form.fields if one.name in pending and one.name not in answers],
        of_maps=[one for one in fields if is_about_a_map(one.name)],
        understood={as_given(name): lines for name, lines in found.files.items()} if found else {},
        remarks=found.remarks if found else [],
        can_go=bool(found and (way == "plant" or found.is_measured)),
        waiting=_waiting(page.folder),
        offers=methodology_choice.offers(),
        chosen=answers.get(_METHODOLOGY) or next(iter(METHODOLOGIES)),
        name=answers.get(_NAME, page.folder.root.name),
    )


def _field(question: Question) -> Field:
    field = Field(question.id, _KINDS.get(question.kind, "text"), question.label, question.help, question.needed)
    field.options, field.unit, field.low = dict(question.choices), question.unit, 0
    if question.id == "species":
        field.options = _species_names()
        field.help = _("Start typing a common or a scientific name, and choose from the list.")
    elif question.id.startswith("grass."):
        field.help = _("Needed only with the legends of ESA WorldCover and Dynamic World.")
    return field


def _growth_field() -> Field:
    """The question that a species outside the list leads to. It is offered at once, to spare a screen."""
    options: dict[str, Words] = {name: curve.label for name, curve in growth_curves.curves().items()}
    return Field(_GROWTH, "choice", _("If it is not in the list, which growth is most like it?"), options=options)


def _species_names() -> dict[str, Words]:
    """A common name finds its species in the list, but only the scientific name is ever filled in."""
    return {one.species: ", ".join(one.common_names) for one in sorted(listed_species(), key=lambda one: one.species)}


def remarks_on_start(page: Page) -> list[Text]:
    """What the start took or assumed, for the page that it leads to."""
    task = page.workspace.tasks.get("start")
    attempt: Attempt | None = task.value if task and "new" in page.request.query_params else None
    if not (attempt and attempt.is_made):
        return []
    started = attempt.trial.started
    unused = {one.id.partition(".")[2] for one in started.lacking if is_about_a_map(one.id)}
    words = _(
        "These land cover maps were not used, so they have not tested which land is eligible: {names}. "
        "Add them under Land and map, each with its legend and date.",
        names=sorted(map(as_given, unused)),
    )
    return [*started.remarks, *([words] if unused else [])]
