"""What changed in the files of the sealed design. A table is compared cell by cell, as Sinkbook reads it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import partial
from operator import eq
from typing import Any

from sinkbook.audit.stored_inputs import folder_of, scratch, unpack
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Findings, InputError
from sinkbook.core.language import Text, _
from sinkbook.ledger import drift
from sinkbook.ledger.entries import Snapshot, StoredFile
from sinkbook.ledger.store import reading
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.model import Styled, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import in_words
from sinkbook.sheets.spec import ColumnSpec, Leftovers, TableSpec
from sinkbook.sheets.table import read_table

_MOST_CHANGES, _MOST_CANDIDATES = 15, 50
_AS_SEALED, _NOT_GIVEN, _ABSENT = _("as sealed"), _("not given"), _("no such row")
#: A row's cells, in the order of its table's declared columns.
_Row = tuple[Any, ...]


def file_changes(filing: Filing, design: Snapshot, seal: Snapshot | None) -> Iterator[list[Words]]:
    """Each change as what, before and after. The design is compared with `seal`, or else with the folder."""
    folder = folder_of(filing.calculation.project.folder)
    hashes = {one.name: one.sha256 for one in seal.files} if seal else {}

    def is_unchanged(file: StoredFile) -> bool:
        return hashes.get(file.name) == file.sha256 if seal else drift.is_unchanged(folder, file)

    changed = [one.name for one in design.files if one.name != PROJECT_FILE and not is_unchanged(one)]
    present = [name for name in changed if (name in hashes if seal else folder.has(name))]
    in_tables = _in_tables(filing, folder, design, seal, present)
    for name in changed:
        now = _("changed") if name in present else _("removed")
        yield from in_tables.get(name) or [[_the_file(name), _AS_SEALED, now]]


def _the_file(name: str) -> Text:
    return _("The file {name}", name=name)


def _in_tables(
    filing: Filing, folder: Folder, design: Snapshot, seal: Snapshot | None, names: list[str]
) -> dict[str, list[list[Words]]]:
    """A file is left out if it is no table, or if either version cannot be read as the project reads it today."""
    sheets = filing.calculation.project.sheets
    tables = [(one.file, one.leftovers) for one in sheets if one.file in names and one.leftovers]
    if not tables:
        return {}
    found: dict[str, list[list[Words]]] = defaultdict(list)
    with reading(folder.root) as ledger, scratch() as path:
        try:
            before = unpack(ledger, design, folder, path / "design")
            after = unpack(ledger, seal, folder, path / "seal") if seal else folder
        except InputError:
            return {}
        for name, table in tables:
            old, new = _rows(before, table), _rows(after, table)
            if old is not None and new is not None:
                found[name] += _differences(name, table.spec, old, new)
    return {name: _bounded(name, changes) for name, changes in found.items()}


def _rows(folder: Folder, table: Leftovers) -> Counter[_Row] | None:
    findings = Findings()
    if (sheet := read_table(folder, table.source, table.spec, findings)) is None or findings.errors:
        return None
    return Counter(tuple(row.get(one.name) for one in table.spec.columns) for row in sheet.frame.iter_rows(named=True))


def _differences(file: str, spec: TableSpec, old: Counter[_Row], new: Counter[_Row]) -> Iterator[list[Words]]:
    """Equal rows are set aside first, so that sorting a table is no change. The rest are paired by their names."""
    naming = [at for at, one in enumerate(spec.columns) if one.kind == "id"]

    def name(row: _Row) -> tuple[str, ...]:
        return tuple(row[at] for at in naming if row[at] is not None)

    namesakes, added = Counter(map(name, old.elements())), defaultdict(list)
    for row in (new - old).elements():
        added[name(row)].append(row)
    for row in (old - new).elements():
        if not (others := added[name(row)]):
            yield [joined([file, *name(row)], " › "), _whole(spec, row), _ABSENT]
            continue
        others.remove(twin := max(others[:_MOST_CANDIDATES], key=partial(_cells_shared, row)))
        cells = list(zip(spec.columns, row, twin, strict=True))
        # Rows of one name, such as the years of a cash flow, are told apart by what did not change.
        kept = tuple(was if was == now and column.kind != "id" else None for column, was, now in cells)
        which = [Styled("quiet", cell) for cell in _whole(spec, kept)[:2]] if namesakes[name(row)] > 1 else []
        for column, was, now in cells:
            if was != now:
                what = joined([file, *name(row), column.label], " › ")
                yield [[what, *which], _cell(column, was), _cell(column, now)]
    for row in (row for rows in added.values() for row in rows):
        yield [joined([file, *name(row)], " › "), _ABSENT, _whole(spec, row)]


def _cells_shared(row: _Row, other: _Row) -> int:
    return sum(map(eq, row, other))


def _cell(column: ColumnSpec, value: Any) -> Words:
    return _NOT_GIVEN if value is None else in_words(column, value)


def _whole(spec: TableSpec, row: _Row) -> list[Words]:
    cells = zip(spec.columns, row, strict=True)
    return [joined([one.label, _cell(one, value)], ": ") for one, value in cells if value is not None]


def _bounded(file: str, changes: list[list[Words]]) -> list[list[Words]]:
    if not changes:
        return [[_the_file(file), _AS_SEALED, _("changed, but in no value that Sinkbook reads")]]
    if (more := len(changes) - _MOST_CHANGES) <= 0:
        return changes
    return [*changes[:_MOST_CHANGES], [_the_file(file), "…", _("Further changes: {count:,}", count=more)]]
