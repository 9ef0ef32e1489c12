"""Corrections of single cells. They are made while a file is read, so the crew's file stays as it was handed in."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from sinkbook.core.findings import Findings
from sinkbook.core.language import Text, _
from sinkbook.sheets.formats.delimited import Delimited
from sinkbook.sheets.formats.grid import Grid, Record, column_at, stored_in, text_of
from sinkbook.sheets.opening import load_sheet
from sinkbook.sheets.source import Correction, TableSource

if TYPE_CHECKING:
    from sinkbook.sheets.formats.workbook import Workbook

LAPSED, NOT_NEEDED = "correction-lapsed", "correction-not-needed"


class _Place(NamedTuple):
    row: int
    column: int


class _Corrected(Grid):
    """A grid with other text in some cells. That text is read as if it had been typed there."""

    def __init__(self, grid: Grid, cells: Mapping[_Place, str]) -> None:
        self.grid, self.sheet, self.separator = grid, grid.sheet, grid.separator
        self.merges, self.notes, self.visible = grid.merges, grid.notes, getattr(grid, "visible", True)
        self.cells, self.rows = cells, {place.row for place in cells}

    def _mended(self, record: Record, width: int | None = None) -> Record:
        """Past the header's `width`, a last cell that was corrected to nothing is no longer there."""
        if (row := record.row) not in self.rows:
            return record
        cells = [self.cells.get(_Place(row, at), cell) for at, cell in enumerate(record.cells)]
        while width and len(cells) > width and self.cells.get(_Place(row, len(cells) - 1)) == "":
            cells.pop()
        return Record(row, cells)

    def records(self, first_row: int = 1) -> Iterator[Record]:
        return map(self._mended, self.grid.records(first_row))

    def body(self, after_row: int, width: int, columns: Sequence[int], findings: Findings) -> pl.DataFrame:
        if isinstance(self.grid, Delimited):
            self.grid.mended = lambda record: self._mended(record, width)
        body, row = self.grid.body(after_row, width, columns, findings), pl.col("row")
        for at in {place.column for place in self.cells} & set(columns):
            own = {place.row: text or None for place, text in self.cells.items() if place.column == at}
            hit, new = row.is_in(list(own)), row.replace_strict(own, default=None, return_dtype=pl.String)
            body = body.with_columns(pl.when(hit).then(new).otherwise(text_of(at)).alias(text_of(at)))
            if stored_in(at) in body.columns:
                body = body.with_columns(pl.when(~hit).then(stored_in(at)).alias(stored_in(at)))
        return body


def same_text(one: str, other: str) -> bool:
    return one.split() == other.split()


def corrected(
    opened: "Grid | Workbook", source: TableSource, findings: Findings
) -> "tuple[Grid | Workbook, list[Correction]]":
    """The open `source.file` with its corrections made, and those that were made. The others are reported."""
    by_sheet: dict[str | None, list[Correction]] = defaultdict(list)
    names: Sequence[str | None] = [None] if isinstance(opened, Grid) else opened.names
    for one in source.corrections:
        if one.file == source.file:
            by_sheet[one.sheet or (names[0] if len(names) == 1 else source.sheet)].append(one)
    made: list[Correction] = []
    for sheet, own in by_sheet.items():
        grid = opened if isinstance(opened, Grid) else load_sheet(opened, sheet) if sheet and sheet in names else None
        holding = _holding(grid if sheet in names else None, own, sheet, findings)
        if grid is None or not holding:
            continue
        made += [one.model_copy(update={"sheet": sheet}) for one in holding]
        mended = _Corrected(grid, {_place(one): one.now for one in holding})
        if isinstance(opened, Grid):
            opened = mended
        else:
            opened.stand_in(mended)
    return opened, made


def _place(correction: Correction) -> _Place:
    return _Place(correction.row, column_at(correction.letters))


def _holding(grid: Grid | None, own: list[Correction], sheet: str | None, findings: Findings) -> list[Correction]:
    """Those whose cell still holds the old value."""
    rows = {one.row for one in own}
    found: dict[_Place, str] = {}
    last = max(rows)
    for row, cells in grid.records(min(rows)) if grid else ():
        if row > last:
            break
        if row in rows:
            found |= {_Place(row, at): cell for at, cell in enumerate(cells)}
    holding = []
    for one in own:
        held = found.get(_place(one))
        place: dict[str, Any] = {"file": one.file, "sheet": sheet, "row": one.row}
        if held is not None and same_text(held, one.was):
            holding.append(one)
        elif held is not None and same_text(held, one.now):
            message = _(
                "Cell {cell} now holds “{now}” itself, so its correction is no longer needed. Remove the correction.",
                cell=one.cell,
                now=one.now,
            )
            findings.warning(NOT_NEEDED, message, **place)
        else:
            # It stops a seal, since the bad value may only have moved to another row, where it would now count.
            findings.open(LAPSED, _lapsed(one, held), **place)
    return holding


def _lapsed(one: Correction, held: str | None) -> Text:
    gone = _("the file has no such cell, or its sheet is not named")
    return _(
        "The correction of cell {cell} from “{was}” to “{now}” has lapsed, because {why}. It was not made. "
        "See whether the rows have moved, and then remove the correction or make it again.",
        cell=one.cell,
        was=one.was,
        now=one.now,
        why=gone if held is None else _("the cell now holds “{value}”", value=held[:80]),
    )
