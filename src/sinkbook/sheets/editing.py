"""Edits the rows of a plain CSV file. Every cell whose value did not change keeps its text."""

import csv
import io
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sinkbook.sheets.columns.headers import Matcher
from sinkbook.sheets.formats.csv_writing import FORMULA_START
from sinkbook.sheets.formats.delimited import Delimited
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import TableSpec

#: Values by their column's name. A row that was read from the file has its number under "row".
Rows = Sequence[Mapping[str, Any]]
_WITH_DECIMAL_COMMA = re.compile(r"-?[\d.]*\d,\d+ ?%?")


def edited_csv(path: Path, spec: TableSpec, before: Rows, after: Rows) -> Iterator[bytes]:
    """Yield the file, which was read as `before`, with the rows `after`: once for each decimal mark that it may use.

    Its first row must hold the columns' own names. New rows go after the last of the old ones.
    """
    source, content = TableSource(file=path.name), path.read_bytes()
    grid = Delimited(content, source, Matcher(spec, source).fit)
    records = dict(grid.records())
    has_commas = any(_WITH_DECIMAL_COMMA.fullmatch(cell) for cells in records.values() for cell in cells)
    for mark in ",." if has_commas else ".":
        lines = _edited(records, spec, {row["row"]: row for row in before}, after, mark)
        # A spreadsheet that splits at another mark would otherwise find a formula in `a;=1`.
        risky = any(re.search(r"[,;\t]\s*[-=+@]", cell) for cells in lines for cell in cells)
        text = io.StringIO()
        csv.writer(
            text,
            delimiter=grid.separator,
            lineterminator="\r\n" if b"\r\n" in content else "\n",
            quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL,
        ).writerows(lines)
        yield text.getvalue().encode("utf-8-sig")


def _edited(
    records: dict[int, list[str]], spec: TableSpec, before: Mapping[int, Mapping[str, Any]], after: Rows, mark: str
) -> list[list[str]]:
    header = [name.strip() for name in records[1]]
    changes: dict[int | None, list[dict[str, str]]] = {}
    for row in after:
        old = before.get(row.get("row", 0), {})
        names = [column.name for column in spec.columns if row.get(column.name) != old.get(column.name)]
        changes.setdefault(row.get("row"), []).append({name: _text(row.get(name), mark) for name in names})
        header += [name for name in names if name not in header]

    def line(cells: list[str], changed: Mapping[str, str]) -> list[str]:
        padded = cells + [""] * (len(header) - len(cells))
        return [changed.get(name, cell) for name, cell in zip(header, padded, strict=False)] + cells[len(header) :]

    lines, last = [], max(before, default=1)
    for number, cells in records.items():
        if number in before:
            lines += [line(cells, changed) for changed in changes.get(number, [])]
        else:
            lines.append(cells + header[len(cells) :] if number == 1 else cells and line(cells, {}))
        if number == last:
            lines += [line([], changed) for changed in changes.get(None, [])]
    return lines


def _text(value: Any, mark: str) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float():
            return np.format_float_positional(float(value), trim="-").replace(".", mark)
    return re.sub(FORMULA_START, r"'\1", str(value))
