"""The manual inside the app: each page's guide, and the glossary and reference pages that the guides lead to."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path
from posixpath import normpath
from urllib.parse import unquote, urlsplit

from fastapi import APIRouter
from markdown_it import MarkdownIt
from markdown_it.token import Token
from markupsafe import Markup
from starlette.exceptions import HTTPException
from starlette.responses import FileResponse, Response

from sinkbook.core.language import LANGUAGES
from sinkbook.web.page import This

router = APIRouter()
#: Each guide, with the pages that lead to it. A page goes by its step, or else by the first part of its address.
GUIDES = {
    "README": {
        "",
        "new",
        "start",
        "example",
        "files",
        "file",
        "replace",
        "text",
        "edit",
        "remove",
        "settings",
        "unknown",
        "manual",
    },
    "should-i-plant": {"outlook", "compare"},
    "get-registered": {"project", "species", "land", "additionality", "requirements", "documents"},
    "measure": {"design", "monitorings", "table", "cell", "row", "stand"},
    "get-credits": {"results", "explain", "findings", "ledger", "seal", "sealed"},
    "add-a-farm": {"strata", "stratum"},
    "after-a-fire": {"events", "parts"},
    "face-the-verifier": {"queries", "verifier", "verify", "changes", "downloads", "analyses"},
}


@cache
def _files() -> dict[str, Path]:
    """The manual's files by name. The wheel holds them inside the package, and a checkout in its folder `docs`."""
    package = Path(__file__).resolve().parents[2]
    root = package / "manual" if (package / "manual").is_dir() else package.parents[1] / "docs"
    return {path.relative_to(root).as_posix(): path for path in root.rglob("*") if path.is_file()}


@router.get("/guide")
def guide(page: This, about: str = "") -> Response:
    name = next((name for name, pages in GUIDES.items() if about in pages), "README")
    return page.redirect(f"/manual/guides/{page.lang}/{name}.md")


@router.get("/manual/{name:path}")
def manual(page: This, name: str) -> Response:
    if (file := _files().get(name)) is None:
        raise HTTPException(404)
    if file.suffix != ".md":
        return FileResponse(file, filename=None if file.suffix == ".png" else file.name)
    is_guide = file.parent.name in LANGUAGES
    if is_guide and file.parent.name != page.lang:
        return page.redirect(f"/manual/guides/{page.lang}/{file.name}")
    title, html = _rendered(name)
    return page.render("guide.html", title=title, html=html, written_in=page.lang if is_guide else "en")


def _rendered(name: str) -> tuple[str, Markup]:
    """A page's title and its HTML. Any HTML in the page itself is shown as text, and its comments are left out."""
    markdown = MarkdownIt("commonmark", {"html": False}).enable("table")
    tokens = markdown.parse(re.sub(r"(?m)^<!--.*-->$", "", _files()[name].read_text(encoding="utf-8")))
    headings = []
    for token, following in pairwise(tokens):
        if token.type == "heading_open":
            headings.append("".join(part.content for part in following.children or []))
            # The same anchor that the heading has where the repository is shown.
            token.attrs["id"] = re.sub(r"[^\w -]", "", headings[-1].lower()).replace(" ", "-")
        # The app's pages allow no style attribute.
        if token.attrs.pop("style", None) == "text-align:right":
            token.attrs["class"] = "n"
        _unlink_what_is_not_shipped(token.children or [], name)
    html = markdown.renderer.render(tokens, markdown.options, {})
    # What scrolls sideways must be within reach of the keyboard.
    html = html.replace("<pre>", '<pre tabindex="0">').replace("<table>", '<div class="scroll" tabindex="0"><table>')
    return headings[0], Markup(html.replace("</table>", "</table></div>"))


def _unlink_what_is_not_shipped(tokens: list[Token], name: str) -> None:
    """Leave only the words of a link that leads out of the manual, such as one to the source code."""
    is_lacking = False
    for token in tokens:
        if token.type == "link_open":
            address = urlsplit(str(token.attrs["href"]))
            is_relative = bool(address.path) and not address.scheme
            is_lacking = is_relative and normpath(f"{name}/../{unquote(address.path)}") not in _files()
        if is_lacking and token.type in ("link_open", "link_close"):
            token.tag, token.attrs = "span", {}
