"""A block: raw cells under one header, with the origins of its rows. Each layout is a step from blocks to blocks."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import islice
from typing import Any

import polars as pl

from sinkbook.core.findings import Finding, Findings, InputError, refusal
from sinkbook.core.language import Text
from sinkbook.sheets.columns.cells import BLANK
from sinkbook.sheets.columns.headers import Header, Matcher, Rank
from sinkbook.sheets.formats.grid import Grid, Merge, Record, stored_in, text_of
from sinkbook.sheets.origins import Moved, Origin, place_of
from sinkbook.sheets.source import Correction, TableSource
from sinkbook.sheets.spec import ColumnSpec, Sheet

SAMPLED_ROWS = 200
SIZES = {"dbh_cm", "root_collar_cm", "height_m", "diameter_cm"}


@dataclass(frozen=True)
class Context:
    """What the project knows beside the file: the monitoring's date or last day, and its plot table."""

    day: date | None = None
    plots: Sheet | None = None


@dataclass
class Reader:
    """What every step needs."""

    matcher: Matcher
    context: Context
    findings: Findings
    #: The corrections that were made to the cells of the files.
    corrections: list[Correction] = field(default_factory=list)

    @property
    def source(self) -> TableSource:
        return self.matcher.source

    @property
    def reads_trees(self) -> bool:
        return self.matcher.spec.name == "trees"

    def column_of(self, name: str) -> str | None:
        """Return the column of ours that a header surely names, by project.toml or by its wording."""
        header = Header(0, 0, [name], [name])
        if any(map(header.find, self.source.ignore)):
            return None
        if mapped := next((ours for ours, theirs in self.source.columns.items() if header.find(theirs)), None):
            return mapped
        sure = [match for match in self.matcher.candidates(name) if match.rank < Rank.DOUBTFUL]
        return min(sure, key=lambda match: match.rank).column.name if sure else None

    def columns_of(self, names: Sequence[str]) -> dict[str, list[int]]:
        """Return the positions of the headers that name each of our columns."""
        found: dict[str, list[int]] = {}
        for at, name in enumerate(names):
            if name and (column := self.column_of(name)):
                found.setdefault(column, []).append(at)
        return found


class Loaded(Grid):
    """Rows of data in memory, as `Grid.body` gives them, with every column. Their `row` holds row ids."""

    def __init__(self, cells: pl.DataFrame, width: int, like: Grid, merges: Sequence[Merge] = ()) -> None:
        self.cells, self.width, self.merges = cells, width, merges
        self.sheet, self.separator, self.notes = like.sheet, like.separator, like.notes

    def records(self, first_row: int = 1) -> Iterator[Record]:
        for row, *cells in self.cells.select("row", *map(text_of, range(self.width))).iter_rows():
            if row >= first_row:
                yield Record(row, [cell or "" for cell in cells])

    def body(self, after_row: int, width: int, columns: Sequence[int], findings: Findings) -> pl.DataFrame:
        names = [name for at in columns for name in (text_of(at), stored_in(at)) if name in self.cells.columns]
        return self.cells.select("row", *names)


@dataclass
class Block:
    """The keys of each origin's `moved` are `header.names`.

    `claimed` has the columns that a step has matched itself, and `passed_over` those that it has ruled out, with the
    reason. `layouts` say in words what the steps understood, and `notes` which rows they left out.
    """

    grid: Grid
    header: Header
    origins: list[Origin]
    claimed: dict[ColumnSpec, int] = field(default_factory=dict)
    passed_over: dict[int, Text] = field(default_factory=dict)
    layouts: list[Text] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    #: True once `stacking.data_rows` has left out the rows that are not data.
    is_all_data: bool = False

    @property
    def width(self) -> int:
        return len(self.header.names)

    @property
    def cells(self) -> pl.DataFrame:
        """The rows of a block that is `loaded`."""
        assert isinstance(self.grid, Loaded)
        return self.grid.cells

    @property
    def label(self) -> str:
        return self.origins[0].sheet or self.origins[0].file

    def columns(self, reader: Reader) -> dict[str, list[int]]:
        """Return the positions of the headers that name each of our columns."""
        names = ["" if at in self.passed_over else name for at, name in enumerate(self.header.names)]
        return reader.columns_of(names) | {column.name: [at] for column, at in self.claimed.items()}

    def sample(self, at: int) -> list[str]:
        """Return the first cells of a column."""
        return [record.cells[at].strip() if at < len(record.cells) else "" for record in self.header.sample]

    def true_header(self, at: int) -> str:
        name = self.header.names[at]
        return self.origins[0].moved.get(name, Moved(name)).header

    def understood(self, layout: Text) -> "Block":
        return replace(self, layouts=[*self.layouts, layout])

    def loaded(self, findings: Findings) -> "Block":
        """Return the block with all its cells in memory. A plain table is never loaded so, to keep it quick."""
        if isinstance(self.grid, Loaded):
            return self
        with self.placing(findings) as found:
            cells = self.grid.body(self.header.last_row, self.width, range(self.width), found)
        merges = [merge for merge in self.grid.merges if merge.first_row > self.header.last_row]
        return self.with_cells(cells.with_columns(pl.col("row").cast(pl.Int64)), merges=merges)

    def with_cells(
        self, cells: pl.DataFrame, header: Header | None = None, merges: Sequence[Merge] | None = None
    ) -> "Block":
        header = header or self.header
        grid = Loaded(cells, len(header.names), self.grid, self.grid.merges if merges is None else merges)
        filled = (record for record in grid.records() if any(record.cells))
        return replace(self, grid=grid, header=replace(header, sample=list(islice(filled, SAMPLED_ROWS))))

    def renamed(self, names: Mapping[int, str]) -> "Block":
        """Return the block with other names for some headers. Findings still give the true ones."""
        old = self.header.names
        origins = [
            replace(one, moved={**one.moved, **{n: one.moved.get(old[at], Moved(old[at])) for at, n in names.items()}})
            for one in self.origins
        ]
        header = replace(self.header, names=[names.get(at, name) for at, name in enumerate(old)])
        return replace(self, header=header, origins=origins)

    def only(self, columns: Sequence[int]) -> "Block":
        """Return these columns of a loaded block, in this order."""
        new = {at: position for position, at in enumerate(columns)}
        kept = [
            pl.col(name(at)).alias(name(position))
            for at, position in new.items()
            for name in (text_of, stored_in)
            if name(at) in self.cells.columns
        ]
        old = self.header
        header = replace(old, cells=[old.cells[at] for at in columns], names=[old.names[at] for at in columns])
        merges = [merge._replace(column=new[merge.column]) for merge in self.grid.merges if merge.column in new]
        return replace(
            self.with_cells(self.cells.select("row", *kept), header, merges),
            claimed={column: new[at] for column, at in self.claimed.items() if at in new},
            passed_over={new[at]: why for at, why in self.passed_over.items() if at in new},
        )

    def with_column(self, name: str, value: str, moved: Moved, column: ColumnSpec | None = None) -> "Block":
        """Return a loaded block with one more column, whose one value stands outside the rows."""
        header = replace(self.header, cells=[*self.header.cells, name], names=[*self.header.names, name])
        cells = self.cells.with_columns(pl.lit(value, pl.String).alias(text_of(self.width)))
        return replace(
            self.with_cells(cells, header),
            origins=[replace(origin, moved={**origin.moved, name: moved}) for origin in self.origins],
            claimed=self.claimed | ({column: self.width} if column else {}),
        )

    def at(self, row: int | None = None, name: str | None = None) -> dict[str, Any]:
        return place_of(self.origins, row, name, name)

    def refusal(self, code: str, message: Text, at: int | None = None) -> InputError:
        """Return a refusal that points at the header."""
        return refusal(code, message, **self.at(self.header.row, None if at is None else self.header.names[at]))

    @contextmanager
    def placing(self, findings: Findings) -> Iterator[Findings]:
        """Collect findings that give a row id and a header of this block, and turn those into the true place."""

        def placed(finding: Finding) -> Finding:
            return finding if finding.file else replace(finding, **self.at(finding.row, finding.column))

        found = Findings()
        try:
            yield found
        except InputError as error:
            raise InputError(map(placed, error.findings)) from error
        finally:
            findings.extend(map(placed, found))


def filled(at: int) -> pl.Expr:
    """Whether each cell of a column holds anything but a blank, such as - or n/a."""
    return ~pl.col(text_of(at)).str.contains(rf"^\s*(?i:{BLANK})\s*$").fill_null(True)


def number_in(cell: str) -> float | None:
    """Return a cell's number, roughly. It serves to recognise a layout, and never gives a figure."""
    return float(cell.replace(",", ".")) if re.fullmatch(r"[0-9]{1,12}(?:[.,][0-9]*)?", cell.strip()) else None
