"""Finds the cells that fastexcel wrongly shows as empty: errors, formulas with no stored result, and merged cells."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO
from xml.etree import ElementTree
from zipfile import ZipFile

from sinkbook.sheets import limits
from sinkbook.sheets.columns.cells import NO_VALUE
from sinkbook.sheets.formats.grid import Merge, column_at


@dataclass
class ErrorsAndMerges:
    """A sheet's error cells, by row (from 1) and column (from 0), and its merged cells."""

    errors: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)


_MERGE = re.compile(rb'mergeCell ref="([A-Z]+)(\d+):[A-Z]+(\d+)"')
_PAST_Z = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')
_FILLED = re.compile(rb' r="[A-Z]+(\d+)"[^>/]*>')
_CELL = re.compile(rb'<(?:\w+:)?c\b(?=[^>]*? r="([A-Z]+)(\d+)")([^>/]*)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_VALUE = re.compile(rb"<(?:\w+:)?v(?: [^>/]*)?>([^<]+)")


def _runs_of_rows(stream: IO[bytes]) -> Iterator[bytes]:
    rest = b""
    while more := stream.read(2**22):
        whole, end, rest = (rest + more).rpartition(b"row>")
        if len(rest) > 2**25:
            raise ValueError("a row without an end")
        yield whole + end
    yield rest


def in_xlsx(path: Path, sheet: str) -> ErrorsAndMerges:
    """Find the errors and merges of an xlsx sheet. Refuse a sheet whose cells lie too far apart to load."""
    found, rows, columns = ErrorsAndMerges(), 0, 26
    with ZipFile(path) as archive:
        book = archive.read("xl/workbook.xml")
        entry = next(node for node in ElementTree.fromstring(book).iterfind(".//{*}sheet") if node.get("name") == sheet)
        link = next(value for key, value in entry.items() if key.endswith("}id"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        target = next(node.attrib["Target"] for node in links if node.get("Id") == link)
        # Programs that cannot calculate store 0 for each formula, and ask the next one to work it out.
        placeholders = b'fullCalcOnLoad="1"' in book
        with archive.open(target[1:] if target.startswith("/") else f"xl/{target}") as stream:
            for xml in _runs_of_rows(stream):
                columns = max([columns, *(column_at(letters.decode()) + 1 for letters in set(_PAST_Z.findall(xml)))])
                rows = max([rows, *map(int, _FILLED.findall(xml[-20_000:]) or _FILLED.findall(xml))])
                limits.check_extent(rows, columns)
                found.merges += [
                    Merge(column_at(at.decode()), int(top), int(end)) for at, top, end in _MERGE.findall(xml)
                ]
                if any(sign in xml for sign in (b't="e"', b"<f", b":f>", b":f ")):
                    found.errors |= _xlsx_errors(xml, placeholders)
    return found


def _xlsx_errors(xml: bytes, placeholders: bool) -> Iterator[tuple[tuple[int, int], str]]:
    for letters, row, attributes, content in _CELL.findall(xml):
        if b't="e"' in attributes:
            value = _VALUE.search(content)
            yield (int(row), column_at(letters.decode())), value[1].decode() if value else NO_VALUE
        elif _FORMULA.search(content):
            value = _VALUE.search(content)
            if (placeholders and value[1] == b"0") if value else b't="str"' not in attributes:
                yield (int(row), column_at(letters.decode())), NO_VALUE


_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"


def in_ods(path: Path) -> dict[str, ErrorsAndMerges]:
    """Find the errors and merges of every sheet of an ods workbook, since opening it loads them all."""
    sheets: dict[str, ErrorsAndMerges] = {}
    found, row, columns = ErrorsAndMerges(), 1, 0
    with ZipFile(path) as archive, archive.open("content.xml") as stream:
        for _event, node in ElementTree.iterparse(stream):
            if node.tag == f"{_TABLE}table":
                sheets[node.get(f"{_TABLE}name", "")] = found
                found, row, columns = ErrorsAndMerges(), 1, 0
            elif node.tag == f"{_TABLE}table-row":
                repeats = int(node.get(f"{_TABLE}number-rows-repeated", 1))
                if filled := _ods_row(node, row, found):
                    columns = max(columns, filled)
                    limits.check_extent(row + repeats - 1, columns)
                row += repeats
                node.clear()
    return sheets


def _ods_row(node: ElementTree.Element, row: int, found: ErrorsAndMerges) -> int:
    """Add a row's errors and merges to `found`. Return the row's width, up to its last filled cell."""
    column = filled = 0
    for cell in node:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        typed = f"{_OFFICE}value-type" in cell.attrib
        if typed or len(cell):
            filled = column + repeats
            limits.check_columns(filled)
        if cell.get(f"{_CALC}value-type") == "error":
            found.errors |= {(row, at): "".join(cell.itertext()).strip() for at in range(column, filled)}
        elif f"{_TABLE}formula" in cell.attrib and not typed and not len(cell):
            found.errors[row, column] = NO_VALUE
        if (span := int(cell.get(f"{_TABLE}number-rows-spanned", 1))) > 1:
            found.merges.append(Merge(column, row, row + span - 1))
        column += repeats
    return filled


def in_xls(path: Path, sheet: str) -> ErrorsAndMerges:
    import xlrd

    with xlrd.open_workbook(path, formatting_info=True, on_demand=True, logfile=io.StringIO()) as book:
        cells = book.sheet_by_name(sheet)
        errors = {
            (row + 1, column): xlrd.error_text_from_code.get(cells.cell_value(row, column), NO_VALUE)
            for row in range(cells.nrows)
            for column, kind in enumerate(cells.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        }
        return ErrorsAndMerges(errors, [Merge(left, top + 1, end) for top, end, left, _right in cells.merged_cells])
