"""Reads CSV and other delimited text in blocks. Polars splits the regular blocks, and the `csv` module the others."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

import polars as pl

from sinkbook.core import progress
from sinkbook.core.encodings import WINDOWS
from sinkbook.core.findings import Findings, refusal
from sinkbook.core.language import _, some
from sinkbook.sheets import limits
from sinkbook.sheets.columns.cell_findings import LISTED
from sinkbook.sheets.formats.decoding import count, garbled_word, table_as_utf8, with_line_feeds
from sinkbook.sheets.formats.grid import ROW_TYPE, Grid, Record, text_of
from sinkbook.sheets.formats.regular_csv import Split, split_regular
from sinkbook.sheets.source import TableSource

BLOCK_BYTES = 64_000_000
#: An irregular block is tried again in this many pieces, so that one odd line does not slow all the rest.
_PIECES = 32
_SEPARATORS = {
    ",": _("commas"),
    ";": _("semicolons"),
    "\t": _("tabs"),
    "|": _("vertical bars"),
    ":": _("colons"),
    " ": _("spaces"),
}
_DECLARATION = re.compile(rb'"?sep=([,;\t|: ])"?[,;\t ]*\r?\n', re.IGNORECASE)
_TO_CLOSING_QUOTE = re.compile(rb'[^"]*+"(?:[^"\n]++|"[^"]*+")*+(?=\n|\Z)')


class Delimited(Grid):
    """A delimited text file. `fit` scores the first records by how much they look like the table that is wanted.

    `split` is the result of background reading, and `data` is then its text. Its cells are used only if its separator,
    header and width prove to be right.
    """

    separator: str

    def __init__(
        self, data: bytes, source: TableSource, fit: Callable[[list[Record]], int], split: Split | None = None
    ) -> None:
        self.split = split
        #: Makes the user's corrections in a record, before its cells are counted.
        self.mended: Callable[[Record], Record] = lambda record: record
        data, self.encoding = (data, split.encoding) if split else table_as_utf8(data, source.encoding)
        data = with_line_feeds(data)
        limits.check_lines(data)
        if len(data) > limits.ROWS:
            limits.check_rows(count(data, "\n") - 1)
        if data.lstrip()[:14].lower().startswith((b"<?xml", b"<html", b"<!doctype", b"<table", b"%pdf")):
            message = _("This file is not a table. Save it as CSV, xlsx, xls, ods or Parquet.")
            raise refusal("file-unreadable", message)
        self.data = data.removesuffix(b"\x1a")
        declared = _DECLARATION.match(data)
        self.first_row = 2 if declared else 1
        self.separator = source.separator or (declared[1].decode() if declared else self._likeliest_separator(fit))
        self.guessed_code_page = self.encoding == WINDOWS and not source.encoding
        self.notes = [
            _("Text in {encoding}, separated by {marks}.", encoding=self.encoding, marks=_SEPARATORS[self.separator])
        ]

    def _likeliest_separator(self, fit: Callable[[list[Record]], int]) -> str:
        def score(separator: str) -> tuple[int, int]:
            try:
                first = list(islice(_records(self.data[:100_000], separator, 1), 60))
            except csv.Error:
                return -1, 0
            widths = Counter(len(record.cells) for record in first if len(record.cells) > 1)
            return fit(first), max(widths.values(), default=0)

        return max((mark for mark in ",;\t|" if mark.encode() in self.data[:100_000]), key=score, default=",")

    def records(self, first_row: int = 1) -> Iterator[Record]:
        wanted = max(first_row, self.first_row)
        return (record for record in self._split(self.data, 1) if record.row >= wanted)

    def _split(self, data: bytes, row: int) -> Iterator[Record]:
        """Yield the records as `_records` does. Refuse a cell that is never closed, or too many columns."""
        try:
            for record in _records(data, self.separator, row):
                row = record.row + 1
                limits.check_columns(len(record.cells))
                yield record
        except csv.Error:
            message = _("A cell here is over 131,072 characters long. Look for a quotation mark that is never closed.")
            raise refusal("open-quote", message, row=row) from None

    def body(self, after_row: int, width: int, columns: Sequence[int], findings: Findings) -> pl.DataFrame:
        if self.guessed_code_page and (word := garbled_word(self.data[:20_000].decode(errors="ignore"))):
            message = _(
                "“{word}” looks garbled when read as Windows-1252. Save the file as CSV UTF-8, "
                'or give its encoding in this table\'s settings, such as encoding = "cp850".',
                word=word,
            )
            findings.warning("encoding", message)
        first = next(self.records(after_row + 1), None)
        row = first.row if first else after_row + 1
        start = 0 if first else len(self.data)
        for _line in range(row - 1 if first else 0):
            start = self.data.index(b"\n", start) + 1
        names = {text_of(column): column for column in columns}
        parts = [pl.DataFrame(schema={"row": ROW_TYPE} | dict.fromkeys(names, pl.String))]
        ragged = _UnevenRecords(width, self.separator)
        blocks = _split_blocks(self.data, start, self.separator, width, BLOCK_BYTES)
        if (split := self.split) and split.data is self.data and split.layout == (start, self.separator, width):
            blocks = iter([(b"", split.cells.height, split.cells)])
        with progress.step(_("Reading the rows"), len(self.data) - start) as step:
            for block, lines, frame in blocks:
                if frame is not None:
                    ragged.regular += lines
                    parts.append(frame.select(pl.int_range(row, row + lines, dtype=ROW_TYPE).alias("row"), *names))
                else:
                    records = self._split(_keep_stray_quotes(block, self.separator), row)
                    kept = [record for record in map(self.mended, records) if ragged.admit(record)]
                    cells = {name: [record.cells[column] or None for record in kept] for name, column in names.items()}
                    parts.append(pl.DataFrame({"row": [record.row for record in kept]} | cells, parts[0].schema))
                row += lines
                step.advance(len(block))
        self.data, self.split = b"", None
        ragged.report(findings)
        return pl.concat(parts)


def _records(data: bytes, separator: str, first_row: int) -> Iterator[Record]:
    stream = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", errors="replace", newline="")
    reader = csv.reader(stream, delimiter=separator, skipinitialspace=True)
    row = first_row
    for cells in reader:
        yield Record(row, cells)
        row = first_row + reader.line_num


def _keep_stray_quotes(block: bytes, separator: str) -> bytes:
    """A cell that goes on after its closing quote is kept as it was typed. `csv` would make 125 of "12"5."""
    ends = re.escape(separator).encode() + rb"\r\n"
    if not re.search(rb'"(?<=[^%s]")[^"%s]' % (ends, ends), block):
        return block

    def as_typed(cell: re.Match[bytes]) -> bytes:
        goes_on = cell[2].decode(errors="replace").strip()
        return b'"%s"' % (cell[1] + cell[2]).replace(b'"', b'""') if goes_on else cell[0]

    return re.sub(rb'(?<![^%s]) *+("(?:[^"]++|"")*+")([^%s]*+)' % (ends, ends), as_typed, block)


def _split_blocks(
    data: bytes, start: int, separator: str, width: int, size: int
) -> Iterator[tuple[bytes, int, pl.DataFrame | None]]:
    """Yield each block with its number of lines and, if it is regular, its cells."""
    for block in _blocks(data, start, size):
        lines = count(block, "\n") + 1
        frame = split_regular(block, separator, width, lines)
        if frame is None and size == BLOCK_BYTES and len(block) > size // _PIECES and block[-1:] not in b"\r\n":
            yield from _split_blocks(block, 0, separator, width, size // _PIECES)
        else:
            yield block, lines, frame


def _blocks(data: bytes, start: int, size: int) -> Iterator[bytes]:
    """Runs of whole records, each without its last line feed."""
    stop = len(data)
    while stop > start and data[stop - 1] in b"\r\n":
        stop -= 1
    while start < stop:
        end = _line_end(data, start + size, stop)
        if data.find(b'"', start, end) >= 0 and count(data[start:end], '"') % 2:
            # The block would end inside a quoted cell. Look for the cell's end; a stray quotation mark has none.
            closing = _TO_CLOSING_QUOTE.match(data, end, end + csv.field_size_limit())
            end = min(stop, closing.end()) if closing else end
        yield data[start:end]
        start = end + 1


def _line_end(data: bytes, start: int, stop: int) -> int:
    found = data.find(b"\n", start, stop)
    return stop if found < 0 else found


class _UnevenRecords:
    """Decides what to do with records that have more or fewer cells than the header."""

    def __init__(self, width: int, separator: str) -> None:
        self.width, self.separator = width, separator
        self.regular = 0
        self.short: list[int] = []
        self.long: list[int] = []
        self.blank_tails: list[int] = []
        self.swallowing: list[int] = []
        self.unsplit: list[int] = []
        self._number_cell = re.compile(rf"{re.escape(separator)}\d|\d{re.escape(separator)}\S")

    def admit(self, record: Record) -> bool:
        """Whether the record can be used. It is padded to the header's width."""
        row, cells = record
        joined = "".join(cells)
        if not joined.strip() or (cells[0].startswith("# ") and len(cells) < self.width and not any(cells[1:])):
            return False
        if "\n" in joined and any(map(self._holds_rows, cells)):
            self.swallowing.append(row)
            return False
        if len(cells) == 1 < self.width and any(self._is_row(joined, mark) for mark in ",;\t|"):
            self.unsplit.append(row)
            return False
        if len(cells) < self.width:
            self.short.append(row)
            cells += [""] * (self.width - len(cells))
        elif len(cells) == self.width:
            self.regular += 1
        elif "".join(cells[self.width :]).strip():
            self.long.append(row)
            return False
        elif self.separator == "," and not re.search(r"\d\.\d", joined):
            # A decimal comma in a row whose last cell is blank looks just like a spare separator at the end of the row.
            self.blank_tails.append(row)
        return True

    def _is_row(self, cell: str, mark: str) -> bool:
        return cell.count(mark) >= self.width - 1 and bool(re.search(rf"[{mark}]\d", cell))

    def _holds_rows(self, cell: str) -> bool:
        return "\n" in cell and cell.count(self.separator) >= self.width - 2 and bool(self._number_cell.search(cell))

    def report(self, findings: Findings) -> None:
        for row in self.swallowing[:LISTED]:
            message = _("A quotation mark here takes in the rows below it. Close it, or remove it.")
            findings.error("open-quote", message, row=row)
        if self.unsplit:
            message = _(
                "These rows are not separated as the header is: {rows}. Use one separator in the whole file.",
                rows=some(self.unsplit),
            )
            findings.error("mixed-separators", message, row=self.unsplit[0])
        if long := sorted(self.long + (self.blank_tails if self.regular else [])):
            message = _(
                "There are more cells than the header's {width} in these rows: {rows}. Put quotes round any cell "
                "that holds the separator, as a decimal comma does, or give the extra column a header.",
                width=self.width,
                rows=some(long, LISTED),
            )
            findings.error("row-too-long", message, row=long[0])
        if self.short:
            message = _(
                "There are fewer cells than the header's {width} in these rows: {rows}. "
                "Their last columns were read as blank. Check that no cell is missing or out of place.",
                width=self.width,
                rows=some(self.short),
            )
            findings.warning("row-too-short", message, row=self.short[0])
