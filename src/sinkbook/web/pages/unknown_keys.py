"""Mending a key that was misspelt in project.toml, without opening the file."""

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.core.language import _
from sinkbook.web import steps
from sinkbook.web.forms.field import Field, Words
from sinkbook.web.forms.posting import Form, refuse_stale
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.editing import At
from sinkbook.web.unknown_keys import UnknownKey

router = APIRouter()
_REMOVE = ":remove"


def _key(page: Page, at: list[str]) -> UnknownKey:
    if (key := UnknownKey.at(page.forms, at)) is None:
        raise HTTPException(404)
    return key


def _fields(key: UnknownKey) -> list[Field]:
    options: dict[str, Words] = {_REMOVE: _("None of these: remove it, with its value"), **key.choices}
    return [Field("meant", "choice", _("Which setting is it?"), needed=True, options=options)]


def _show(page: Page, key: UnknownKey, form: Form) -> Response:
    value = page.document.at(*key.path)
    return page.render(
        "edit.html",
        form.status,
        steps.step_of(key.path[0]),
        title=_("A setting that is not known"),
        context=key.trail[-1] if key.trail else None,
        help=None,
        as_typed=[
            key.message,
            *([] if isinstance(value, dict | list) else [_("Its value: {value}", value=str(value)[:200])]),
        ],
        form=form,
        back="/",
        remove=None,
        below=[],
        links={},
        notes={},
    )


@router.get("/unknown")
def ask(page: This, at: At) -> Response:
    key = _key(page, at)
    return _show(page, key, Form(_fields(key), {"meant": [key.likeliest or ""]}, page.document.version))


@router.post("/unknown")
def mend(page: This, at: At, posted: Posted) -> Response:
    with page.workspace.saving:
        key = _key(page, at)
        form = Form.posted(_fields(key), posted, page.folder)
        meant = form.read(None, page.lang).get("meant", "")
        refuse_stale(posted, page.document.version)
        if form.mistakes:
            return _show(page, key, form)
        if meant == _REMOVE:
            changed = page.document.with_value(key.path, None)
        else:
            changed = page.document.with_value((*key.path[:-1], meant), page.document.at(*key.path), key.name)
        changed.save(page.folder)
    return page.redirect("/", "removed" if meant == _REMOVE else "saved")
