"""The project's files: replacing one, recovering an earlier one, and project.toml as text."""

import tomllib

from fastapi import APIRouter, HTTPException
from starlette.responses import FileResponse, Response

from sinkbook.core.file_names import safe_name
from sinkbook.core.findings import PROJECT_FILE, Finding, InputError
from sinkbook.core.language import _
from sinkbook.project.reading import decode
from sinkbook.project.toml_editing import save_text, version_of
from sinkbook.web import uploaded_files
from sinkbook.web.forms.posting import VERSION, only_upload, refuse_stale, typed_in
from sinkbook.web.forms.values import first
from sinkbook.web.page import Posted, This
from sinkbook.web.pages.editing import node_at

router = APIRouter()


@router.get("/files")
def listing(page: This) -> Response:
    folders: dict[str, dict[str, int]] = {"": {}}
    for name in page.forms.files:
        folders.setdefault(name.rpartition("/")[0], {})[name] = page.folder.locate(name).stat().st_size
    return page.render("files.html", folders=folders, earlier=uploaded_files.earlier_versions(page.folder))


@router.get("/file")
def download(page: This, name: str) -> Response:
    if not page.folder.has(name):
        raise HTTPException(404)
    path = page.folder.locate(name)
    # The browser never displays a download, so nothing in it can run as part of the app.
    return FileResponse(path, media_type="application/octet-stream", filename=safe_name(path.name))


@router.get("/replace")
def ask_for_file(page: This, name: str) -> Response:
    return page.render("replace.html", name=name, file_version=version_of(page.folder, name))


@router.post("/replace")
def replace(page: This, name: str, posted: Posted) -> Response:
    at = page.request.query_params.getlist("at")
    back = node_at(page, at).url("/table") if at else "/files"
    _offered_name, stream = only_upload(posted)
    with page.workspace.saving:
        refuse_stale(posted, version_of(page.folder, name))
        uploaded_files.replace(page.folder, name, stream)
    return page.redirect(back, "replaced")


@router.post("/recover")
def recover(page: This, name: str, stamp: str) -> Response:
    with page.workspace.saving:
        found = [one for one in uploaded_files.earlier_versions(page.folder) if (one.name, one.stamp) == (name, stamp)]
        if not found:
            raise HTTPException(404)
        uploaded_files.recover(page.folder, found[0])
    return page.redirect("/files", "recovered")


@router.get("/text")
def show_text(page: This) -> Response:
    """Show project.toml as text to edit, for a file so faulty that no form can read it."""
    return page.render("text.html", version=version_of(page.folder), text=decode(page.folder), refusals=[])


@router.post("/text")
def save(page: This, posted: Posted) -> Response:
    typed = typed_in(posted)
    text, version = first(typed, "text") + "\n", first(typed, VERSION)
    try:
        tomllib.loads(text)
        with page.workspace.saving:
            save_text(page.folder, text, version)
        return page.redirect("/", "saved")
    except InputError as error:
        refusals = error.findings
    except (ValueError, RecursionError) as error:
        message = _("Nothing was saved, because this text cannot be read: {reason}.", reason=str(error)[:200])
        refusals = [Finding("toml-syntax", "error", message, PROJECT_FILE)]
    return page.render("text.html", 422, version=version, text=text, refusals=refusals)
