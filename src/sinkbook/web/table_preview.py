"""A table of the project as its page shows it: how each column was read, and any row among its neighbours."""

import re
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from sinkbook.core.files import Folder
from sinkbook.core.language import Text, _
from sinkbook.project.toml_editing import version_of
from sinkbook.sheets import preview, rows_around
from sinkbook.sheets.formats.grid import Record
from sinkbook.sheets.origins import row_number
from sinkbook.sheets.previews import Preview
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import Reading, TableSpec
from sinkbook.web.forms.nodes import Node
from sinkbook.web.tables import spec_of


@dataclass
class Header:
    """One column of the file. `column` is "" when it is not read, and `unit` when the header decides."""

    name: str
    samples: list[str]
    how: Text | None
    column: str
    unit: str


@dataclass
class Table:
    node: Node
    source: TableSource
    spec: TableSpec
    stored: dict[str, Any]
    seen: Preview

    @property
    def places(self) -> list[tuple[str, str | None]]:
        """Each file and sheet that it is read from."""
        return self.seen.table.sheets_used if self.seen.table else [(self.source.file, self.seen.sheet)]

    @property
    def headers(self) -> list[Header]:
        readings = {reading.header: reading for reading in reversed(self.seen.readings)}
        offered = {column.name for column in self.spec.columns}
        return [
            Header(
                name,
                [cell for record in self.seen.rows for cell in record.cells[at : at + 1] if cell][:3],
                _remark(reading, self.spec) if (reading := readings.get(name)) else None,
                column := (reading.column or "") if reading and reading.column in offered else "",
                self.source.units.get(column, ""),
            )
            for at, name in enumerate(self.seen.headers)
            if name
        ]


@dataclass
class Excerpt:
    """A row of a file, as corrected. `records` are the header, and then the row among its neighbours."""

    file: str
    sheet: str | None
    row: int
    records: list[Record]
    version: str

    @classmethod
    def of(
        cls, folder: Folder, table: Table, file: str, sheet: str | None, row: int, as_saved: bool = False
    ) -> "Excerpt":
        own: dict[str, Any] = {"file": file, "sheet": sheet} | ({"corrections": []} if as_saved else {})
        records = rows_around(folder, table.source.model_copy(update=own), row, table.spec, 2)
        return cls(file, sheet, row, records, version_of(folder, file) if records else "")

    @property
    def cells(self) -> list[str]:
        return next((record.cells for record in self.records[1:] if record.row == self.row), [])

    @property
    def joins(self) -> dict[int, str]:
        """In a row with more cells than the header: each number that a comma may have split, by its first cell.

        Three digits after the comma could as well be thousands, so the user types such a number.
        """
        is_long = self.cells and any(self.cells[len(self.records[0].cells) :])
        pairs = enumerate(f"{one.strip()}.{other}" for one, other in pairwise(self.cells if is_long else ()))
        return {at: number for at, number in pairs if re.fullmatch(r"-?\d+\.(?!\d{3}$)\d+", number)}


def _remark(reading: Reading, spec: TableSpec) -> Text | None:
    """A note on how a column was read, or None when it would only repeat the choice shown beside it."""
    labels = {column.name: column.label for column in spec.columns}
    obvious = f"{labels[reading.column]}." if reading.column in labels else str(_("Not read."))
    return None if str(reading.how) == obvious else reading.how


def reads_row(
    folder: Folder, node: Node, source: TableSource, file: str, sheet: str | None, row: int | None = None
) -> bool:
    """Whether a table is read from this sheet and, if it has a row filter, takes this row."""
    if file not in source.files or (spec := spec_of(node)) is None:
        return False
    seen = preview(folder, source, spec)
    if seen.table is None:
        return sheet == seen.sheet
    taken = not (row and source.where) or row in row_number(seen.table.frame["row"])
    return taken and (file, sheet) in seen.table.sheets_used
