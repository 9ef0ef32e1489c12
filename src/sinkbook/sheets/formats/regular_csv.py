"""Splits a regular CSV file quickly with Polars. A file is regular when each line is one whole record."""

from typing import NamedTuple

import polars as pl

from sinkbook.sheets.formats.decoding import count, has_inner_quote, table_as_utf8
from sinkbook.sheets.formats.grid import text_of


class Split(NamedTuple):
    """A file's text as UTF-8, the encoding that it was found to be in, and its cells for one `layout`.

    That is where the body starts, the separator, and the width.
    """

    data: bytes
    encoding: str
    layout: tuple[int, str, int]
    cells: pl.DataFrame


def split_regular(block: bytes, separator: str, width: int, lines: int) -> pl.DataFrame | None:
    """The block's cells, if each of its lines is one record of `width` cells."""
    quoted = b'"' in block
    if separator == " " or (quoted and (b' "' in block or b'" ' in block or has_inner_quote(block, separator))):
        return None
    schema = dict.fromkeys(map(text_of, range(width)), pl.String)
    try:
        frame = pl.read_csv(block, has_header=False, separator=separator, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    # Polars pads a short row silently, so count the separators to detect one.
    spare = count(block, separator) - lines * (width - 1)
    if quoted and (spare or frame[:, -1].has_nulls()):
        spare -= sum(int(cells.str.count_matches(separator, literal=True).sum()) for cells in frame)
    return frame if frame.height == lines and not spare else None


def split_as_usual(data: bytes) -> Split | None:
    """Split a whole file, supposing that its first line is the header. Return None if it is not regular."""
    data, encoding = table_as_utf8(data, None)
    start = data.find(b"\n") + 1
    separator = max(",;\t", key=lambda mark: data[:start].count(mark.encode()))
    width = data[:start].count(separator.encode()) + 1
    body = data[start : len(data) - 100 + len(data[-100:].rstrip(b"\r\n"))]
    cells = split_regular(body, separator, width, count(body, "\n") + 1)
    return None if cells is None else Split(data, encoding, (start, separator, width), cells)
