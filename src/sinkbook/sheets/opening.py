"""Opens a table's file as a grid. The content decides the format, and a sheet is chosen by its name or its headers."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

from sinkbook.core.files import Folder
from sinkbook.core.findings import InputError, refusal, suggest
from sinkbook.core.language import _, some
from sinkbook.sheets import limits
from sinkbook.sheets.columns.cells import fold, key, tokens
from sinkbook.sheets.columns.headers import SEARCHED_ROWS, Matcher
from sinkbook.sheets.columns.vocabulary import SHEET_NAMES
from sinkbook.sheets.formats import background_reading
from sinkbook.sheets.formats.delimited import Delimited
from sinkbook.sheets.formats.grid import Grid
from sinkbook.sheets.source import TableSource

if TYPE_CHECKING:
    from sinkbook.sheets.formats.workbook import Workbook, Worksheet

_ZIP, _OLE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"


def is_workbook(path: Path) -> bool:
    """Whether a file has sheets, as a workbook or a zip of CSV files does."""
    with path.open("rb") as stream:
        return stream.read(4) in (_ZIP, _OLE)


def open_file(folder: Folder, source: TableSource, matcher: Matcher) -> Grid | Workbook:
    path = folder.use(source.file)
    try:
        limits.check_file(path.stat().st_size)
        with path.open("rb") as stream:
            signature = stream.read(4)
        if signature in (_ZIP, _OLE):
            from sinkbook.sheets.formats.csv_archive import CsvArchive, csv_members
            from sinkbook.sheets.formats.workbook import Workbook

            if signature == _ZIP and (members := csv_members(path)):
                return CsvArchive(path, members, source, matcher.fit)
            return Workbook(path, zipped=signature == _ZIP)
        if signature == _PARQUET:
            from sinkbook.sheets.formats.parquet import Parquet

            return Parquet(path)
        split = None if source.encoding else background_reading.take_result(path)
        return Delimited(split.data if split else path.read_bytes(), source, matcher.fit, split)
    except OSError as error:
        message = _("This file cannot be opened: {reason}. Close any program that has it open.", reason=error.strerror)
        raise refusal("file-unreadable", message) from error


def grid_of(opened: Grid | Workbook, matcher: Matcher) -> Grid:
    if isinstance(opened, Grid):
        return opened
    if (asked := matcher.source.sheet) is None:
        return _likeliest_sheet(opened, matcher)
    named = [name for name in opened.names if name == asked] or [n for n in opened.names if fold(n) == fold(asked)]
    if len(named) != 1:
        message = _("There is no sheet “{name}”. {hint}", name=asked, hint=suggest(asked, opened.names))
        raise refusal("sheet-missing", message)
    return load_sheet(opened, named[0])


def load_sheet(book: Workbook, name: str) -> Worksheet:
    try:
        return book.sheet(name)
    except InputError as error:
        raise InputError(replace(finding, sheet=name) for finding in error.findings) from error


def _likeliest_sheet(book: Workbook, matcher: Matcher) -> Worksheet:
    if len(book.names) == 1:
        return load_sheet(book, book.names[0])
    table = matcher.spec.name
    ours = SHEET_NAMES.get(table, {key(table)})
    theirs = set().union(*SHEET_NAMES.values()) - ours
    others = [name for name in book.names if key(name) not in theirs]
    named = [name for name in others if ours & {key(name), *tokens(name)}]
    for names in (named, [name for name in others if name not in named]):
        sheets = [sheet for name in names if (sheet := load_sheet(book, name)).visible]
        fitting = [sheet for sheet in sheets if matcher.suits(list(islice(sheet.records(), SEARCHED_ROWS)))]
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            break
        if names is named and len(sheets) == 1:
            return sheets[0]
    names = [sheet.sheet for sheet in fitting] or book.names
    message = _(
        "It is not clear which sheet holds this table: {names}. "
        'Name it in this table\'s settings, such as sheet = "{first}".',
        names=some(names),
        first=next(iter(names), ""),
    )
    raise refusal("ambiguous-sheet", message)
