"""The rows of the tables, written straight into the workbook's XML from one pattern for each column.

XlsxWriter takes about ten times as long for a cell. It still writes everything else, and a blank first and last row of
each table, which say where the rows belong and which number each style has.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sinkbook.book.spreadsheet import ROW
from sinkbook.core.printable import printable

#: Excel's limit for a cell's text.
MOST_CHARACTERS = 32_767
_BLANK = re.compile(r'<c r="([A-Z]+)\d+" s="(\d+)"/>')
#: Excel would read this as the code of a character.
_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
#: The default level takes three times as long, for a file that is a fifth smaller.
_QUICK_COMPRESSION = 2


@dataclass(frozen=True)
class Cells:
    """One column: an array of numbers, or a list of whole numbers, text and None. `formulas` hold `ROW`."""

    style: Format
    values: np.ndarray | Sequence[Any]
    formulas: Sequence[str] | None = None


@dataclass(frozen=True)
class Body:
    """Rows that hold these columns and nothing else. `top` counts from 0."""

    top: int
    columns: Sequence[Cells]

    @property
    def row_numbers(self) -> range:
        return range(self.top + 1, self.top + 1 + len(self.columns[0].values))

    def mark(self, sheet: Worksheet) -> None:
        for number in self.row_numbers[0], self.row_numbers[-1]:
            for at, cells in enumerate(self.columns):
                sheet.write_blank(number - 1, at, None, cells.style)


def save(content: BytesIO, bodies: Mapping[int, Sequence[Body]], path: Path) -> None:
    """Save the workbook that XlsxWriter made, with its rows. `bodies` are by the sheet's position, from 0."""
    by_part = {f"xl/worksheets/sheet{at + 1}.xml": own for at, own in bodies.items()}
    with ZipFile(content) as marked, ZipFile(path, "w") as whole:
        for part in marked.infolist():
            xml = marked.read(part).decode()
            for body in by_part.get(part.filename, ()):
                xml = _filled(xml, body)
            whole.writestr(part, xml, compresslevel=_QUICK_COMPRESSION)


def _filled(sheet: str, body: Body) -> str:
    numbers = body.row_numbers
    start = sheet.index(f'<row r="{numbers[0]}"')
    end = sheet.index("</row>", sheet.index(f'<row r="{numbers[-1]}"', start)) + len("</row>")
    blanks = _BLANK.findall(sheet, start, end)
    if not len(blanks) == sheet.count("<c ", start, end) == len(body.columns) * min(2, len(numbers)):
        raise AssertionError(f"Rows {numbers[0]} to {numbers[-1]} hold more than their table")
    opened = (f'<c r="{letter}{ROW}" s="{style}"' for letter, style in blanks)
    columns = [_column(cells, tag) for cells, tag in zip(body.columns, opened, strict=False)]
    rows = (
        f'<row r="{ROW}">{"".join(cells)}</row>'.replace(ROW, str(number))
        for number, cells in zip(numbers, zip(*columns, strict=True), strict=True)
    )
    return "".join([sheet[:start], *rows, sheet[end:]])


def _column(cells: Cells, opened: str) -> Iterator[str]:
    if not isinstance(cells.values, np.ndarray):
        written = {value: _named(value, opened) for value in set(cells.values)}
        return map(written.__getitem__, cells.values)
    if np.isinf(cells.values).any():
        raise ValueError("A sheet cannot hold an infinite number")
    # Adding 0 turns −0 into 0.
    numbers = ["" if text == "nan" else text.removesuffix(".0") for text in map(repr, (cells.values + 0).tolist())]
    if cells.formulas is None:
        return (f"{opened}><v>{number}</v></c>" if number else f"{opened}/>" for number in numbers)
    # A formula goes with its value, for viewers that never calculate.
    starts = {formula: f"{opened}><f>{escape(formula, quote=False)}</f><v>" for formula in set(cells.formulas)}
    return (f"{starts[formula]}{number}</v></c>" for formula, number in zip(cells.formulas, numbers, strict=True))


def _named(value: Any, opened: str) -> str:
    if isinstance(value, int | np.integer):
        return f"{opened}><v>{int(value)}</v></c>"
    if not (text := "" if value is None else printable(str(value))[:MOST_CHARACTERS]):
        return f"{opened}/>"
    safe = _CODE.sub("_x005F_", escape(text, quote=False))
    return f'{opened} t="inlineStr"><is><t xml:space="preserve">{safe}</t></is></c>'
