"""The user's own Word file, such as a registry's form: opening it, finding its placeholders, and writing in it."""

import re
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import BadZipFile, ZipFile

import docx
from docx.document import Document
from docx.opc.constants import CONTENT_TYPE
from docx.oxml import parse_xml
from docx.oxml.ns import qn

from sinkbook.core.findings import refusal
from sinkbook.core.language import _
from sinkbook.reports.document.word.body import Body
from sinkbook.reports.document.word.styles import NAMESPACE, TEXT_TWIPS, style_definitions

MOST_BYTES, MOST_PARTS = 100 * 10**6, 2000
_DOTX = CONTENT_TYPE.WML_DOCUMENT_MAIN.replace(".document.main", ".template.main")
_MARGINS_OF_PAGE = (CONTENT_TYPE.WML_HEADER, CONTENT_TYPE.WML_FOOTER)
_NOTES = (CONTENT_TYPE.WML_FOOTNOTES, CONTENT_TYPE.WML_ENDNOTES)
_CELL_MARGINS, _NARROWEST = 240, 2000
_P, _T, _VAL = qn("w:p"), qn("w:t"), qn("w:val")


def open_template(path: Path) -> Document:
    """A .docx or a .dotx. Nothing that it links to is opened."""
    try:
        as_document = BytesIO()
        with ZipFile(path) as source, ZipFile(as_document, "w") as copy:
            if len(parts := source.infolist()) > MOST_PARTS or sum(one.file_size for one in parts) > MOST_BYTES:
                message = _(
                    "A template may unpack to at most {most:,.0f} MB. Make its pictures smaller.", most=MOST_BYTES / 1e6
                )
                raise refusal("file-too-large", message, file=str(path))
            for name in dict.fromkeys(source.namelist()):
                content = source.read(name)
                if name == "[Content_Types].xml":
                    content = content.replace(_DOTX.encode(), CONTENT_TYPE.WML_DOCUMENT_MAIN.encode())
                copy.writestr(name, content)
        document = docx.Document(as_document)
        document.element.body.get_or_add_sectPr()
        return document
    except OSError as error:
        message = _("The file cannot be opened: {reason}. Check its permissions.", reason=error.strerror)
        if isinstance(error, FileNotFoundError):
            message = _("There is no such file. {hint}", hint=_("Check the path."))
        raise refusal("template-unreadable", message, file=str(path)) from error
    except (BadZipFile, KeyError, ValueError, SyntaxError, AttributeError, RuntimeError, EOFError, zlib.error) as error:
        message = _(
            "This is not a Word document that can be read. Open it, and save it as .docx, with no macros or password."
        )
        raise refusal("template-unreadable", message, file=str(path)) from error


@dataclass(frozen=True)
class TemplateParagraph:
    """Word cuts a paragraph's text into pieces wherever it was edited, often in the middle of a placeholder."""

    element: Any
    in_body: bool

    @property
    def pieces(self) -> list[Any]:
        """Its own text, without that of any text box that it holds."""
        return [one for one in self.element.iter(_T) if next(one.iterancestors(_P)) is self.element]

    @property
    def text(self) -> str:
        return "".join(one.text or "" for one in self.pieces)

    def replace(self, found: re.Match[str], text: str) -> None:
        """The new text takes the look of the placeholder's first letter."""
        start = 0
        for piece in self.pieces:
            old = piece.text or ""
            first, last = found.start() - start, found.end() - start
            if first < len(old) and last > 0:
                piece.text = old[: max(first, 0)] + (text if first >= 0 else "") + old[last:]
                piece.set(qn("xml:space"), "preserve")
            start += len(old)

    @property
    def room(self) -> int:
        """The width of the table cell that it stands in, or else that of the text on its page."""
        if (cell := next(self.element.iterancestors(qn("w:tc")), None)) is not None and (twips := _twips_of(cell)):
            return max(_NARROWEST, twips - _CELL_MARGINS)
        page = self.element.xpath("(.//w:sectPr | following::w:sectPr)[1]")[0]
        sizes = page.page_width, page.left_margin, page.right_margin
        return TEXT_TWIPS if None in sizes else int(max(_NARROWEST, sizes[0].twips - sizes[1].twips - sizes[2].twips))

    def let_grow(self) -> None:
        """A form's row of a fixed height, or one that may not run over a page, would cut off what is put in it."""
        for height in self.element.xpath("ancestor::w:tr/w:trPr/w:trHeight[@w:hRule='exact']"):
            height.set(qn("w:hRule"), "atLeast")
        for whole in self.element.xpath("ancestor::w:tr/w:trPr/w:cantSplit"):
            whole.getparent().remove(whole)

    def remove(self) -> None:
        """One that ends a section, closes a table, or holds a picture or a page break only loses its text."""
        for piece in self.pieces:
            piece.text = ""
        has_neighbour = self.element.xpath("(preceding-sibling::*[1] | following-sibling::*[1])[self::w:p]")
        if has_neighbour and not self.element.xpath(".//w:sectPr | .//w:drawing | .//w:pict | .//w:br"):
            self.element.getparent().remove(self.element)


def _twips_of(cell: Any) -> int:
    """A cell's own width may be a percentage or automatic. The table's grid always has twips, if it has a width."""
    columns = cell.xpath("ancestor::w:tbl[1]/w:tblGrid/w:gridCol")
    first = sum(one.grid_span for one in cell.itersiblings(cell.tag, preceding=True))
    first += sum(map(int, cell.xpath("../w:trPr/w:gridBefore/@w:val")))
    spanned = sum(one.w.twips for one in columns[first : first + cell.grid_span] if one.w)
    return int(spanned or (cell.width.twips if cell.width else 0))


def notes_of(document: Document) -> Iterator[str]:
    """The text of each paragraph of the footnotes and endnotes, which cannot be filled."""
    for part in document.part.package.iter_parts():
        if part.content_type in _NOTES:
            yield from (TemplateParagraph(one, False).text for one in parse_xml(part.blob).iter(_P))


def paragraphs_of(document: Document) -> Iterator[TemplateParagraph]:
    """Those of the body, with its tables and text boxes, and then those of the headers and footers."""
    yield from (TemplateParagraph(one, True) for one in list(document.element.body.iter(_P)))
    for part in document.part.package.iter_parts():
        if part.content_type in _MARGINS_OF_PAGE:
            yield from (TemplateParagraph(one, False) for one in list(part.element.iter(_P)))


def body_of(document: Document, lang: str) -> Body:
    """A writer that uses the template's styles, and adds those of Sinkbook's that it has none of.

    Styles are matched by name, since a Spanish Word gives "heading 1" the id Ttulo1.
    """
    styles = document.styles.element
    theirs = {(one.name_val or "").lower(): one.styleId for one in styles.style_lst}
    ours = parse_xml(f"<w:styles {NAMESPACE}>{style_definitions(lang)}</w:styles>").style_lst
    ids = {one.styleId: theirs.get(one.name_val.lower(), f"Sinkbook{one.styleId}") for one in ours}
    for style in (one for one in ours if one.name_val.lower() not in theirs):
        # The template's own numbering and headings hold, so an added heading brings no look of its own.
        is_heading = style.styleId.startswith("Annex")
        for own in style.xpath("w:pPr | w:rPr" if is_heading else ".//w:numPr"):
            own.getparent().remove(own)
        for parent in style.xpath("w:basedOn"):
            parent.set(_VAL, ids[parent.get(_VAL)])
        style.styleId, style.default = ids[style.styleId], None
        styles.append(style)
    return Body(document, lang, ids)


def marked_headings(body: Body) -> list[tuple[str, str, str]]:
    """Give each main heading a bookmark, the template's own too, and return them as entries of the contents."""
    styles = body.style_ids["Heading1"], body.style_ids["Annex"]
    entries: list[tuple[str, str, str]] = []
    for one in paragraphs_of(body.document):
        if one.in_body and one.element.style in styles and one.text.strip():
            name = f"heading_{len(entries) + 1}"
            one.element.extend(parse_xml(f"<w:p {NAMESPACE}>{''.join(body.bookmark(name))}</w:p>"))
            entries.append(("", one.text, name))
    return entries
