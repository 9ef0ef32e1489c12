"""One request: the project as it stands, the reader's language, and the frame around every page."""

from collections.abc import AsyncIterator, Callable, Iterable
from functools import cache, cached_property, partial
from typing import Annotated, Any, TypeVar
from urllib.parse import urlencode, urlsplit

from fastapi import Depends, Request
from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.datastructures import FormData
from starlette.responses import HTMLResponse, RedirectResponse

from sinkbook.book.text import unit_text
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, SEVERITIES, Finding, InputError
from sinkbook.core.language import LANGUAGES, Citation, Text, _, format_number, show
from sinkbook.core.queries import KINDS
from sinkbook.project.toml_editing import Document
from sinkbook.reports.filings.plain_words import PlainWords
from sinkbook.sheets.formats.grid import letters_of
from sinkbook.version import __version__
from sinkbook.web import guard, steps
from sinkbook.web.finding_links import COMMANDS, Placed, Places, in_the_text
from sinkbook.web.forms import values
from sinkbook.web.forms.numbers import write_number
from sinkbook.web.forms.sections import Forms
from sinkbook.web.needs import Need, lacking
from sinkbook.web.workspace import Task, Workspace

T = TypeVar("T")
_DONE = {
    "saved": _("Saved."),
    "parcels-added": _("The new parcels were added to those that the project had."),
    "parcels-replaced": _("The new parcels replace the earlier ones, whose file is still under Files."),
    "removed": _("Removed."),
    "explained": _("The reason is saved. It is kept under Queries, and the verifier sees it."),
    "corrected": _("The correction is recorded. The file itself was not changed."),
    "replaced": _("The file was replaced. The earlier one can be recovered under Files."),
    "recovered": _("The earlier file is back, and the one that it replaced was kept too."),
}
_TOOLS = {
    "/queries": _("Queries"),
    "/verifier": _("For the verifier"),
    "/findings": _("Findings"),
    "/outlook": _("Outlook"),
    "/analyses": _("Analyses"),
    "/documents": _("Documents to file"),
    "/downloads": _("Downloads"),
    "/compare": _("Compare methodologies"),
    "/files": _("Files"),
    steps.MORE.url: steps.MORE.title,
}


class ShowOtherPage(Exception):
    """Raised to end a request and show another page in place of the one asked for."""

    def __init__(self, response: HTMLResponse | RedirectResponse) -> None:
        self.response = response


@cache
def _templates(lang: str) -> Environment:
    """The templates in one language. Messages are rendered before they are escaped, so users' text stays text."""
    environment = Environment(
        loader=PackageLoader("sinkbook.web"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: show(value, lang) if isinstance(value, Text | Citation | None) else value,
    )

    def number(value: float | None, spec: str = "z,.0f") -> str:
        return "–" if value is None else format_number(value, lang, spec).replace("-", "−")

    environment.filters |= {
        "number": number,
        "as_typed": partial(write_number, lang=lang),
        "plain": PlainWords(lang, commands=COMMANDS).words,
        "unit": partial(unit_text, lang=lang),
    }
    environment.globals |= {
        "_": _,
        "lang": lang,
        "values": values,
        "letters_of": letters_of,
        "SEVERITIES": SEVERITIES,
        "QUERY_KINDS": KINDS,
        "STATES": steps.STATES,
    }
    return environment


class Page:
    def __init__(self, request: Request) -> None:
        self.request = request
        self.workspace: Workspace = request.app.state.workspace
        self.folder: Folder = self.workspace.folder()

    def require_project(self) -> None:
        if not self.folder.has(PROJECT_FILE):
            raise ShowOtherPage(self.redirect("/"))

    @cached_property
    def document(self) -> Document:
        self.require_project()
        return Document.read(self.folder)

    @cached_property
    def is_readable(self) -> bool:
        try:
            return self.document is not None
        except (ShowOtherPage, InputError):
            return False

    @cached_property
    def lang(self) -> str:
        """The reader's language: the one that was chosen, else the project's, else the browser's."""
        if (asked := self.request.query_params.get("lang")) in LANGUAGES:
            self.workspace.lang = asked
        stated = self.document.at("project", "lang") if self.is_readable else None
        browser = [part.strip()[:2].lower() for part in self.request.headers.get("accept-language", "").split(",")]
        return next(lang for lang in (self.workspace.lang, stated, *browser, "en") if lang in LANGUAGES)

    @cached_property
    def forms(self) -> Forms:
        return Forms(self.folder, self.document, self.lang)

    @cached_property
    def calculating(self) -> Task[Calculation]:
        self.require_project()
        task = self.workspace.calculation(self.lang)
        task.glance()
        return task

    @cached_property
    def findings(self) -> list[Placed]:
        task = self.calculating
        return self.placed(task.value.findings if task.value else task.faults)

    @cached_property
    def places(self) -> Places:
        return Places(self.forms)

    @cached_property
    def lacking(self) -> list[Need]:
        return lacking(self.forms, self.calculating.value)

    def placed(self, findings: Iterable[Finding]) -> list[Placed]:
        if self.is_readable:
            return list(map(self.places.of, findings))
        return [in_the_text(one) if one.row else Placed(one, one.message, [one.place(self.lang)]) for one in findings]

    def finished(self, task: Task[T], title: Text) -> T:
        """A task's value. Until it has one, the page shows its progress or its faults instead."""
        if not task.wait():
            raise ShowOtherPage(self.render("working.html", title=title))
        if task.value is None:
            if any(fault.code in ("cannot-write", "internal") for fault in task.faults):
                self.workspace.forget(task)
            errors = self.placed(fault for fault in task.faults if fault.severity in ("error", "failed"))
            raise ShowOtherPage(self.render("blocked.html", title=title, errors=errors))
        return task.value

    def calculation(self, title: Text) -> Calculation:
        return self.finished(self.calculating, title)

    def derived(self, name: str, title: Text, work: Callable[[Calculation, Folder], T]) -> T:
        """Something made from the calculation, and kept as long as it is."""
        calculation = self.calculation(title)
        return self.finished(self.task(name, lambda folder: work(calculation, folder)), title)

    def task(self, name: str, work: Callable[[Folder], T]) -> Task[T]:
        """Work that is done again whenever the calculation is: in another language, or after any change."""
        return self.workspace.task(name, work, self.calculating)

    @cached_property
    def states(self) -> dict[str, steps.State]:
        task = self.calculating
        found = {(one.step.name, one.finding.severity) for one in self.findings if one.step}
        return steps.states(self.forms, task.value, found, not task.done)

    def render(self, template: str, status: int = 200, step: steps.Step | None = None, **more: Any) -> HTMLResponse:
        url, query = self.request.url, self.request.query_params
        # A correction that is refused is shown on its table's page, and a change of language must stay there.
        url = url.replace(path="/table") if url.path == "/cell" else url
        kept = [(key, value) for key, value in query.multi_items() if key not in ("lang", "token", "done")]
        frame = {
            "page": self,
            "steps": steps.STEPS,
            "tools": _TOOLS,
            "step": step or steps.BY_NAME.get(url.path[1:]),
            "here": f"{url.path}?{urlencode(kept)}".rstrip("?"),
            "languages": {lang: f"{url.path}?{urlencode([*kept, ('lang', lang)])}" for lang in LANGUAGES},
            "done": _DONE.get(query.get("done", "")),
            "limit": (guard.UPLOAD_BYTES, guard.too_large()),
            "release": __version__,
        }
        html = _templates(self.lang).get_template(template).render(frame | more)
        return HTMLResponse(html.encode(errors="replace"), status)

    def redirect(self, url: str, done: str | None = None) -> RedirectResponse:
        parts = urlsplit(url)
        query = "&".join(filter(None, (parts.query, done and f"done={done}")))
        return RedirectResponse(parts._replace(query=query).geturl(), 303)


async def _form(request: Request) -> AsyncIterator[FormData]:
    async with request.form(max_files=2000, max_fields=20_000, max_part_size=guard.FORM_BYTES) as form:
        yield form


This = Annotated[Page, Depends(Page)]
Posted = Annotated[FormData, Depends(_form)]
