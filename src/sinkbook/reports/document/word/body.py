"""Writes headings, paragraphs, tables, pictures and equations into a Word document, before a given element."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from io import BytesIO
from itertools import count
from typing import Any

from docx.document import Document
from docx.oxml import parse_xml
from docx.oxml.ns import qn
from docx.shared import Mm, Twips

from sinkbook.book.math_layout import Node
from sinkbook.book.math_lines import lines
from sinkbook.core.language import Text, _
from sinkbook.reports.document.model import (
    Block,
    Bullets,
    Chapter,
    Chart,
    Equation,
    Facts,
    Grid,
    Heading,
    Headlines,
    Paragraph,
    Picture,
    Styled,
    Words,
    plain,
)
from sinkbook.reports.document.painting import as_png
from sinkbook.reports.document.word.column_widths import GAP, Fit, fitted, widest
from sinkbook.reports.document.word.equations import word_equation
from sinkbook.reports.document.word.markup import KEEP_WITH_NEXT, TAB, field, paragraph, say
from sinkbook.reports.document.word.styles import NAMESPACE, TEXT_TWIPS, WASH

_CHART_PX = 680
_TALLEST_MM = 150
_TWIPS_PER_MATH_LETTER, _EQUATION_INDENT = 130, 1020
#: The least shares of the width for an equation's symbols and for their units, so that most such tables line up.
_SYMBOL_SHARE, _UNIT_SHARE = 0.2, 0.16
#: A table of fewer rows of figures, or of prose, stays on one page.
_SHORT_ROWS, _SHORT_PROSE_ROWS = 20, 6
#: Far above the ids of a template's own bookmarks.
_FIRST_BOOKMARK = 100_000
_STYLE_USES = tuple(map(qn, ("w:pStyle", "w:rStyle", "w:tblStyle")))


class Body:
    """It writes before the element `place`, across `room` twips. `style_ids` gives a template's ids for our styles."""

    def __init__(self, document: Document, lang: str, style_ids: Mapping[str, str] | None = None) -> None:
        self.document, self.lang, self.style_ids = document, lang, style_ids or {}
        self.place: Any = document.element.body.sectPr
        self.room = TEXT_TWIPS
        self.bookmarks, self.subheading = count(_FIRST_BOOKMARK), "Heading2"
        self.counts: Counter[str] = Counter()

    def add(self, xml: str) -> None:
        written = parse_xml(f"<w:body {NAMESPACE}>{xml}</w:body>")
        for use in written.iter(*_STYLE_USES) if self.style_ids else ():
            use.set(qn("w:val"), self.style_ids.get(use.get(qn("w:val")), use.get(qn("w:val"))))
        for element in list(written):
            self.place.addprevious(element)

    def say(self, words: Words) -> str:
        return say(words, self.lang)

    def contents(self, headings: Iterable[tuple[str, Words, str]]) -> None:
        """Each heading is a number, a title and a bookmark. Word and LibreOffice fill in the pages on opening.

        LibreOffice would not do so inside Word's own table of contents, so this is a plain list of links.
        """
        entries = [
            f'<w:hyperlink w:anchor="{bookmark}">{self.say(number) + TAB if number else ""}{self.say(title)}'
            f"{TAB}</w:hyperlink>{field(f'PAGEREF {bookmark}', '–')}"
            for number, title, bookmark in headings
        ]
        pages = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{self.room}"/></w:tabs>'
        self.add(paragraph(self.say(_("Contents")), "TOCHeading"))
        self.add("".join(paragraph(entry, "TOC1", pages) for entry in entries))

    def bookmark(self, name: str) -> tuple[str, str]:
        mark = f'w:id="{next(self.bookmarks)}"'
        return f'<w:bookmarkStart {mark} w:name="{name}"/>', f"<w:bookmarkEnd {mark}/>"

    def chapter(self, chapter: Chapter, new_page: bool) -> None:
        start, end = self.bookmark(bookmark_of(chapter))
        style = "Annex" if chapter.annex else "Heading1"
        self.add(paragraph(start + self.say(chapter.title) + end, style, "<w:pageBreakBefore/>" if new_page else ""))
        self.subheading = "AnnexHeading" if chapter.annex else "Heading2"
        self.blocks(chapter.blocks)

    def blocks(self, blocks: Sequence[Block]) -> None:
        for block, following in zip(blocks, [*blocks[1:], None], strict=False):
            self.block(block, following)

    def block(self, block: Block, following: Block | None) -> None:
        match block:
            case Paragraph(words, tone):
                # A short line that only leads into the next block must not be left at the foot of a page.
                leads_in = following and len(plain(words, self.lang)) < 200 and not tone
                style = f"Notice{tone.title()}" if tone else "BodyText"
                self.add(paragraph(self.say(words), style, KEEP_WITH_NEXT if leads_in else ""))
            case Heading(words, minor):
                self.add(paragraph(self.say(words), "Heading3" if minor else self.subheading))
            case Bullets(items):
                self.add("".join(paragraph(self.say("•") + TAB + self.say(item), "ListItem") for item in items))
            case Equation():
                self.equation(block)
                if not (block.worked or isinstance(following, Equation | Heading | None)):
                    self.add(paragraph("", "Note"))
            case Headlines(items):
                cells = [
                    [paragraph(self.say(Styled("strong", item.label)), "TableText") for item in items],
                    [paragraph(self.say(item.figure), "Headline") for item in items],
                    [paragraph(self.say(Styled("quiet", item.detail)), "TableText") for item in items],
                ]
                self.table(cells, [1] * len(items), "Headlines")
                self.add(paragraph("", "Note"))
            case Facts(pairs):
                self.plain_table(pairs, (2, 3), "Figures")
                self.add(paragraph("", "Note"))
            case Grid():
                self.grid(block)
            case Chart(caption, draw, note):
                self.picture(caption, as_png(draw(_CHART_PX, self.lang)), note)
            case Picture(caption, png, note):
                self.picture(caption, png(self.lang), note)

    def caption(self, label: Text, words: Words) -> None:
        """Its number is a field, so that Word renumbers it inside another document."""
        kind = plain(label, self.lang).split()[0]
        self.counts[kind] += 1
        number = field(f"SEQ {kind} \\* ARABIC", str(self.counts[kind]))
        self.add(paragraph(self.say(f"{kind} ") + number + self.say(". ") + self.say(words), "Caption", KEEP_WITH_NEXT))

    def equation(self, block: Equation) -> None:
        title = Text("{label} {source}", label=block.label, source=Styled("quiet", block.citation))
        self.caption(_("Equation {number}.", number=0), title)
        self.formula(block.formula, leads_on=True)
        # A symbol and a unit never break, so the meaning takes the room that they leave.
        symbol, unit = (widest((row[at] for row in block.symbols), self.lang) for at in (0, 2))
        symbol, unit = max(symbol, self.room * _SYMBOL_SHARE), max(unit + GAP, self.room * _UNIT_SHARE)
        shares = symbol, max(self.room - symbol - unit, symbol), unit
        self.plain_table(block.symbols, shares, "Symbols", leads_on=bool(block.worked))
        if block.worked:
            self.add(paragraph(self.say(block.worked[0]), "Note", KEEP_WITH_NEXT))
            self.formula(block.worked[1])

    def formula(self, node: Node, leads_on: bool = False) -> None:
        broken = lines(node, (self.room - _EQUATION_INDENT) / _TWIPS_PER_MATH_LETTER, self.lang)
        for at, line in enumerate(broken):
            settings = KEEP_WITH_NEXT if leads_on or line is not broken[-1] else ""
            self.add(paragraph(word_equation(line), "EquationContinued" if at else "Equation", settings))

    def plain_table(
        self, rows: Sequence[Sequence[Words]], shares: Sequence[float], style: str, leads_on: bool = False
    ) -> None:
        """One with no header. A short one stays on one page, and with what follows if it `leads_on` to that."""
        kept = len(rows) - (not leads_on) if len(rows) < _SHORT_ROWS else 1
        cells = [
            [paragraph(self.say(words), "TableText", KEEP_WITH_NEXT if at < kept else "") for words in row]
            for at, row in enumerate(rows)
        ]
        self.table(cells, shares, style)

    def grid(self, grid: Grid) -> None:
        self.caption(_("Table {number}.", number=0), grid.caption)
        *earlier, last = fitted(grid, self.lang, self.room)
        for fit in earlier:
            self.columns(grid, fit, "")
        self.columns(grid, last, grid.note)

    def columns(self, grid: Grid, fit: Fit, note: Words) -> None:
        numeric = [flag for at, flag in enumerate(grid.numeric) if at in fit.columns]
        sides = [
            '<w:jc w:val="right"/>' if own else f'<w:ind w:left="{GAP}"/>' if before else ""
            for before, own in zip([False, *numeric], numeric, strict=False)
        ]
        whole, has_note = (
            len(grid.rows) < (_SHORT_PROSE_ROWS if grid.widths else _SHORT_ROWS),
            bool(plain(note, self.lang)),
        )
        cells = []
        for at, row in enumerate([grid.headers, *grid.rows]):
            style = ("TableStrong" if (at == 0 and fit.bold_head) or at - 1 in grid.strong else "TableText") + (
                "Small" if fit.small else ""
            )
            # A long table leaves no row alone at the foot or the head of a page.
            is_held = has_note if at == len(grid.rows) > 0 else whole or at in (0, 1, len(grid.rows) - 1)
            keep = KEEP_WITH_NEXT if is_held else ""
            shown = zip(fit.columns, sides, strict=True)
            cells.append([paragraph(self.say(row[column]), style, keep + side) for column, side in shown])
        self.table(cells, fit.widths, "Figures", True, [at + 1 for at in grid.strong])
        self.add(paragraph(self.say(note), "Note"))

    def table(
        self,
        cells: list[list[str]],
        shares: Sequence[float],
        style: str,
        head: bool = False,
        shaded: Sequence[int] = (),
    ) -> None:
        widths = [round(self.room * share / sum(shares)) for share in shares]
        rows = []
        for at, row in enumerate(cells):
            is_head = head and at == 0
            look = f'<w:shd w:val="clear" w:color="auto" w:fill="{WASH}"/>' if at in shaded else ""
            if is_head:
                look += '<w:vAlign w:val="bottom"/>'
            own = "".join(
                f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{look}</w:tcPr>{cell}</w:tc>'
                for width, cell in zip(widths, row, strict=True)
            )
            rows.append(f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' if is_head else ''}</w:trPr>{own}</w:tr>")
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        self.add(
            f'<w:tbl><w:tblPr><w:tblStyle w:val="{style}"/><w:tblW w:w="{sum(widths)}" w:type="dxa"/>'
            f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="{"0620" if head else "0600"}"/></w:tblPr>'
            f"<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"
        )

    def picture(self, caption: Words, png: bytes, note: Words) -> None:
        self.caption(_("Figure {number}.", number=0), caption)
        shape = self.document.part.new_pic_inline(BytesIO(png), width=Twips(self.room))
        if (height := shape.extent.cy) > Mm(_TALLEST_MM):
            narrower = Twips(round(self.room * Mm(_TALLEST_MM) / height))
            shape = self.document.part.new_pic_inline(BytesIO(png), width=narrower)
        shape.docPr.set("descr", plain(caption, self.lang))
        self.add(paragraph("<w:r/>", "Picture", KEEP_WITH_NEXT if note else ""))
        self.place.getprevious().r_lst[0].add_drawing(shape)
        if note:
            self.add(paragraph(self.say(note), "Note"))


def bookmark_of(chapter: Chapter) -> str:
    return f"chapter_{chapter.name}"
