"""The rows of the tables, written straight into the workbook's XML from one pattern for each column.

Cell by cell, XlsxWriter would take most of a large run. It still writes everything else, and a blank first and last
row of each table, which say where the rows belong and which number each style has.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any
from zipfile import ZipFile

import numpy as np
import polars as pl
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from sinkbook.book.spreadsheet import ROW
from sinkbook.core.printable import printable

#: Excel's limit for a cell's text.
MOST_CHARACTERS = 32_767
_BLANK = re.compile(r'<c r="([A-Z]+)\d+" s="(\d+)"/>')
#: Excel would read this as the code of a character.
_CODE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
#: The default level makes a somewhat smaller file, and takes much longer.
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


def save_with_rows(content: BytesIO, bodies: Sequence[Sequence[Body]], path: Path) -> None:
    """Save the workbook that XlsxWriter made, with its rows. `bodies` has those of each sheet in turn."""
    by_part = {f"xl/worksheets/sheet{number}.xml": own for number, own in enumerate(bodies, 1)}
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
    frame: dict[str, pl.Series] = {"row": pl.Series(np.array(numbers)).cast(pl.String)}
    parts = [pl.lit(f'<row r="{ROW}">')]
    for cells, (letter, style) in zip(body.columns, blanks, strict=False):
        parts += _column(cells, f'<c r="{letter}{ROW}" s="{style}"', frame)
    rows = pl.concat_str(*parts, pl.lit("</row>"), ignore_nulls=True).str.replace_all(ROW, pl.col("row"), literal=True)
    return "".join([sheet[:start], *pl.DataFrame(frame).select(rows).to_series().to_list(), sheet[end:]])


def _column(cells: Cells, opened: str, frame: dict[str, pl.Series]) -> list[pl.Expr]:
    """The parts of a column's cells. The values that they read are added to `frame`."""

    def kept(values: pl.Series) -> pl.Expr:
        frame[name := str(len(frame))] = values
        return pl.col(name)

    def each(values: Sequence[Any], written: Callable[[Any], str]) -> pl.Expr:
        distinct = {value: written(value) for value in set(values)}
        if len(distinct) == 1:
            return pl.lit(distinct[values[0]])
        return kept(pl.Series([distinct[value] for value in values]))

    if not isinstance(cells.values, np.ndarray):
        return [each(cells.values, lambda value: _named(value, opened))]
    if np.isinf(cells.values).any():
        raise ValueError("A sheet cannot hold an infinite number")
    # Adding 0 turns −0 into 0.
    numbers = kept(pl.Series(cells.values + 0, nan_to_null=True)).cast(pl.String).str.strip_suffix(".0")
    if cells.formulas is None:
        return [pl.lit(f"{opened}>"), pl.concat_str(pl.lit("<v>"), numbers, pl.lit("</v>")), pl.lit("</c>")]
    # A formula goes with its value, for viewers that never calculate.
    return [each(cells.formulas, lambda text: f"{opened}><f>{escape(text, False)}</f><v>"), numbers, pl.lit("</v></c>")]


def _named(value: Any, opened: str) -> str:
    if isinstance(value, int | np.integer):
        return f"{opened}><v>{int(value)}</v></c>"
    if not (text := "" if value is None else printable(str(value))[:MOST_CHARACTERS]):
        return f"{opened}/>"
    safe = _CODE.sub("_x005F_", escape(text, quote=False))
    return f'{opened} t="inlineStr"><is><t xml:space="preserve">{safe}</t></is></c>'
