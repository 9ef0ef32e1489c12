"""What a table should hold, and what reading one gives."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from sinkbook.core.declaration import RARE, Declaration, Place
from sinkbook.core.language import Text
from sinkbook.sheets.origins import STRIDE, Origin, cite_place, list_rows, place_of
from sinkbook.sheets.source import Correction

if TYPE_CHECKING:
    import polars as pl

    from sinkbook.sheets.source import TableSource

Kind = Literal["id", "text", "number", "date", "flag", "choice"]


@dataclass(frozen=True)
class ColumnSpec(Declaration):
    """A column of a table. A `needed` one must be there and have no blanks.

    A value must be at least `low`, more than `above`, and at most `high`. No figure rests on an `incidental`
    column, so nothing in it stops the run, or decides which rows are data.
    """

    name: str
    kind: Kind
    label: Text
    unit: str = ""
    needed: bool = False
    low: float | None = None
    above: float | None = None
    high: float | None = None
    choices: tuple[str, ...] = ()
    place: Place = field(default=RARE, kw_only=True)
    incidental: bool = field(default=False, kw_only=True)


@dataclass(frozen=True)
class TableSpec:
    name: str
    columns: tuple[ColumnSpec, ...]

    def __getitem__(self, name: str) -> ColumnSpec:
        return {column.name: column for column in self.columns}[name]

    def __deepcopy__(self, _memo: object) -> TableSpec:
        """It never changes, so the copies of a reused table can share it."""
        return self


@dataclass(frozen=True)
class Reading:
    """How one of the file's columns was understood.

    `column` is None when it was passed over, and `header` is empty for a constant of project.toml.
    """

    header: str
    column: str | None
    how: Text


@dataclass(frozen=True)
class Leftovers:
    """How a table was read, and the text of its unread `columns`. Each is named by its header."""

    spec: TableSpec
    source: TableSource
    columns: list[pl.Series]


@dataclass
class Sheet:
    """`frame` has the columns that were found, by our names and in our units, and `row`, which holds row ids.

    Ids, text and choices are String; numbers Float64; dates Date; flags Boolean. Once a monitoring is loaded, text that
    repeats in its tree table is Categorical. A cell that could not be read is null, and has an error among the
    findings. `notes` say how the file as a whole was read, and what became of each row that is not in `frame`.
    `layouts` say what was understood of a table that is not plain.

    A row id is the user's own row number only in a plain table (see `origins.py`), so show one through `at`, `cite`
    or `list_rows`. `file` and `sheet` are the first of those in `sheets_used`. `readings` has every header of those
    sheets, used or not.
    """

    file: str
    sheet: str | None
    frame: pl.DataFrame
    readings: list[Reading] = field(default_factory=list)
    notes: list[Text] = field(default_factory=list)
    origins: list[Origin] = field(default_factory=list)
    layouts: list[Text] = field(default_factory=list)
    #: A row for each form that has a plot's details and no trees.
    treeless: pl.DataFrame | None = None
    #: Where plot numbers start again: the headers whose values were put before each plot's number.
    plots_within: list[str] = field(default_factory=list)
    #: In a strata table that lists stands: each stand's stratum.
    stands: dict[str, str] = field(default_factory=dict)
    leftovers: Leftovers | None = None
    corrections: list[Correction] = field(default_factory=list)
    #: For a field sheet that figures rest on, and that is part of no monitoring: its key in project.toml.
    key: tuple[str | int, ...] = ()

    def __post_init__(self) -> None:
        self.origins = self.origins or [Origin(self.file, self.sheet)]

    @property
    def sheets_used(self) -> list[tuple[str, str | None]]:
        """Each file and sheet that gave a value."""
        joined = ((one.file, one.sheet) for origin in self.origins for one in origin.moved.values() if one.file)
        return list(dict.fromkeys([*((origin.file, origin.sheet) for origin in self.origins), *joined]))

    def header(self, column: str) -> str:
        """The file's own name for one of our columns."""
        return next((reading.header for reading in self.readings if reading.column == column), None) or column

    def at(self, row: int | None = None, column: str | None = None) -> dict[str, Any]:
        """Return the file, sheet, row and column for a finding, as keyword arguments."""
        return place_of(self.origins, row, column, column and self.header(column))

    def cite(self, row: int, column: str | None = None) -> Text:
        """Return a row's place in words. With `column`, a value that a layout has moved is cited with its header."""
        moved = column in self.origins[row // STRIDE].moved
        return cite_place(**self.at(row, column if moved else None))

    def list_rows(self, rows: Iterable[int], most: int = 8) -> Text:
        return list_rows(self.origins, rows, most)
