"""A project started from empty forms, or from the example."""

from fastapi import APIRouter
from starlette.responses import Response

from sinkbook.core.findings import PROJECT_FILE, InputError
from sinkbook.jobs import start
from sinkbook.methodologies.base import crediting_years
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.settings import FORMAT
from sinkbook.project.toml_editing import Document, version_of
from sinkbook.web import methodology_choice
from sinkbook.web.forms.field import Field
from sinkbook.web.forms.nodes import top_nodes
from sinkbook.web.forms.posting import Form
from sinkbook.web.forms.sections import Forms
from sinkbook.web.forms.values import first
from sinkbook.web.page import Page, Posted, This

router = APIRouter()


def _blank(page: Page) -> Document:
    return Document(f"format = {FORMAT}\n", {"format": FORMAT}, version_of(page.folder))


def _show(page: Page, form: Form) -> Response:
    return page.render("new_project.html", form.status, form=form, offers=methodology_choice.offers())


def _first_fields(page: Page) -> list[Field]:
    fields = Forms(page.folder, _blank(page), page.lang).of(top_nodes()["project"])
    return [field for field in fields if field.key in ("name", "methodology", "start", "crediting_years")]


@router.get("/new")
def empty_forms(page: This) -> Response:
    if page.folder.has(PROJECT_FILE):
        return page.redirect("/")
    return _show(page, Form(_first_fields(page), {"crediting_years": ["30"]}, ""))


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
            return _show(page, form)
        if not counts_years:
            values.pop("crediting_years", None)
        try:
            document = _blank(page).with_value(("project",), values)
            document.save(page.folder)
        except InputError as error:
            form.refusals += error.findings
            return _show(page, form)
    lacking = Forms(page.folder, document, page.lang).lacking()
    return page.redirect(top_nodes()[lacking[0].partition(".")[0]].url() if lacking else "/", "saved")


@router.post("/example")
def example(page: This) -> Response:
    with page.workspace.saving:
        # The example's folders must not be links that lead out of the project.
        for path in page.folder.root.glob("*"):
            page.folder.locate(path.name)
        start.demo(page.folder.root, next(iter(METHODOLOGIES)), page.lang)
    return page.redirect("/")
