"""Sheets and their look. Text is only ever written as text, so that nothing a user typed becomes a formula."""

import re
from collections.abc import Sequence
from io import BytesIO
from math import ceil
from pathlib import Path
from textwrap import shorten
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.utility import quote_sheetname

from sinkbook.book.tables import Words
from sinkbook.core.language import show
from sinkbook.core.printable import printable
from sinkbook.reports.workbook.bodies import MOST_CHARACTERS, Body, save_with_rows

GREEN, PALE, GREY, BLUE, ORANGE = "#1F5140", "#E6EFEA", "#5F6B66", "#0B3FB3", "#D98200"
_RULE = {"bottom": 1, "bottom_color": "#DDE3E0"}
_STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": GREEN},
    "heading": {"bold": True, "font_size": 12, "font_color": GREEN},
    "note": {"font_color": GREY},
    "notice": {"bg_color": "#FDE3C8"},
    "label": {"bold": True, "font_color": "#FFFFFF", "bg_color": GREEN, "text_wrap": True},
    "band": {"bg_color": PALE},
    "small": {"font_size": 8, "font_color": GREY},
    "name": {"font_size": 9, "bold": True, "font_color": GREEN, "bottom": 1, "bottom_color": GREEN},
    "cell": _RULE,
    "input": {"font_color": BLUE, "bg_color": "#FFF9DB"},
    "key": {"font_color": GREY, "bg_color": "#F2F3F2"},
    "fixed": {"bg_color": "#FDE3C8"},
    "bold": {"bold": True},
    "large": {"font_size": 13},
    "link": {"font_color": BLUE, "underline": 1},
    "wrap": {"text_wrap": True},
    "centre": {"align": "center"},
    "left": {"align": "left"},
    "right": {"align": "right"},
    "inset": {"align": "right", "indent": 1},
    "indent": {"align": "left", "indent": 1},
}
_TABS = {"front": GREEN, "input": "#E8C547", "table": "#9DB8AC"}
_A4 = 9
#: Excel's limits for a row's height and a sheet's name.
_TALLEST, _LONGEST_NAME = 409, 31
LINE_HEIGHT = 13.5


def lines(text: str, width: float) -> int:
    """About how many lines a text takes in a column of this width."""
    count = 0
    for paragraph in text.split("\n"):
        used = width
        for word in paragraph.split() or [""]:
            if used + 1 + len(word) > width:
                count, used = count + max(1, ceil(len(word) / width)), len(word) % width
            else:
                used += 1 + len(word)
    return count


class Pages:
    def __init__(self, lang: str) -> None:
        self._content, self.lang = BytesIO(), lang
        self.workbook = Workbook(self._content, {"in_memory": True})
        self.all: list[Page] = []
        self._formats: dict[tuple[str, str], Format] = {}

    def add(self, title: Words, kind: str) -> "Page":
        stem = re.sub(r"[][:*?/\\']", " ", printable(show(title, self.lang))).strip()
        taken = {page.name.casefold() for page in self.all}
        name, copy = shorten(stem, _LONGEST_NAME, placeholder="…"), 1
        while name.casefold() in taken:
            copy += 1
            name = f"{shorten(stem, _LONGEST_NAME - 3, placeholder='…')} {copy}"
        self.all.append(Page(self, name, _TABS[kind]))
        return self.all[-1]

    def save(self, path: Path) -> None:
        self.workbook.close()
        save_with_rows(self._content, [page.bodies for page in self.all], path)

    def format(self, styles: str, number: str = "General") -> Format:
        """`styles` are names from _STYLES, with spaces between."""
        if (styles, number) not in self._formats:
            properties = {"font_size": 10, "valign": "vcenter", "num_format": number}
            for style in styles.split():
                properties |= _STYLES[style]
            self._formats[styles, number] = self.workbook.add_format(properties)
        return self._formats[styles, number]


class Page:
    """`about` is the sheet's line in the guide."""

    def __init__(self, pages: Pages, name: str, tab_colour: str) -> None:
        self.pages, self.name, self.lang, self.format = pages, name, pages.lang, pages.format
        self.prefix = f"{quote_sheetname(name)}!"
        self.about: Words = ""
        self.widths: Sequence[float] = ()
        self.bodies: list[Body] = []
        self._lines: dict[int, int] = {}
        self.sheet = sheet = pages.workbook.add_worksheet(name)
        sheet.set_tab_color(tab_colour)
        sheet.hide_gridlines(2)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&8&A&R&8&P / &N")

    def start(self, title: Words, about: Words, widths: Sequence[float]) -> None:
        self.about, self.widths = about, widths
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width)
        self.sheet.set_row(0, 26)
        self.text(0, 0, title, "title")
        self.text(1, 0, about, "note")

    def text(self, row: int, column: int, words: Words, styles: str = "cell") -> None:
        text, style = printable(show(words, self.lang))[:MOST_CHARACTERS], self.format(styles)
        if not text:
            self.sheet.write_blank(row, column, None, style)
        elif text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter may take such a string for ready-made XML.
            self.sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            self.sheet.write_string(row, column, text, style)

    def texts(self, row: int, listed: Sequence[Words], styles: str = "cell wrap", first: int = 0) -> None:
        for column, words in enumerate(listed, first):
            self.across(row, column, column, words, styles)

    def across(self, row: int, first: int, last: int, words: Words, styles: str = "wrap") -> None:
        """Text in one cell or in merged ones, in a row that is high enough: viewers do not always see to that."""
        if last > first:
            self.sheet.merge_range(row, first, row, last, "", self.format(styles))
        self.text(row, first, words, styles)
        if (width := sum(self.widths[first : last + 1])) and ("wrap" in styles or "label" in styles):
            self._lines[row] = max(self._lines.get(row, 1), lines(show(words, self.lang), (width - 1.5) * 1.2))
            self.sheet.set_row(row, min(_TALLEST, LINE_HEIGHT * self._lines[row] + 2))

    def paragraph(self, row: int, words: Words, styles: str = "") -> None:
        self.across(row, 0, len(self.widths) - 1, words, f"wrap {styles}")

    def body(self, body: Body) -> None:
        body.mark(self.sheet)
        self.bodies.append(body)

    def number(self, row: int, column: int, value: float | None, style: Format) -> None:
        if value is None or value != value:
            self.sheet.write_blank(row, column, None, style)
        else:
            self.sheet.write_number(row, column, value, style)

    def formula(self, row: int, column: int, formula: str, value: float | None, style: Format) -> None:
        """With its value, for viewers that never calculate."""
        self.sheet.write_formula(row, column, formula, style, "" if value is None or value != value else value)

    def link(self, row: int, column: int, target: str, words: Words, styles: str = "cell wrap link") -> None:
        self.sheet.write_url(row, column, f"internal:{target}", self.format(styles))
        self.text(row, column, words, styles)
