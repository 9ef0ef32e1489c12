"""What each test of an unread column looks at, and what it gives back."""

import re
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

import polars as pl

from sinkbook.core.language import Text
from sinkbook.sheets.columns.cells import BLANK, fold, tokens
from sinkbook.sheets.spec import Sheet

#: Sizes are compared on about this many rows, however many there are.
SAMPLED_ROWS = 20_000
_NUMERIC_SHARE = 0.8


@dataclass(frozen=True)
class Doubt:
    """Why an unread column could change the result. `message` ends with the setting that would use it.

    The cautious value is the table read with these `settings`, or else each row's biomass times its `weights`.
    """

    message: Text
    values: Mapping[str, object]
    compared_with: Text
    code: str = "column-unread"
    row: int | None = None
    settings: dict[str, Any] = field(default_factory=dict)
    weights: pl.Series | None = None
    weighted_as: Text | None = None


class Unread:
    """An unread column. It has a cell for each row of its table's frame, and is named by its header."""

    def __init__(self, cells: pl.Series) -> None:
        self.header, self._raw = cells.name, cells
        self.words = tuple(part for word in tokens(self.header) for part in re.findall(r"\D+|\d+", word))
        # X7 is the name that R gives to a column with no header, and not a coordinate.
        if re.fullmatch(r"x\d+", "".join(self.words)):
            self.words = ()

    def says(self, pattern: str) -> bool:
        """Whether a word of the header, or all of them run together, is one of those in `hints`."""
        return any(re.fullmatch(pattern, word) for word in (*self.words, "".join(self.words)))

    def only(self, rows: pl.Series) -> "Unread":
        return Unread(self._raw.filter(rows))

    def read_as(self, name: str) -> dict[str, Any]:
        """Return the table's settings that read this column as one of ours."""
        return {"columns": {name: self.header}}

    @cached_property
    def _plain_numbers(self) -> pl.Series:
        return self._raw.cast(pl.Float64, strict=False).fill_nan(None)

    @cached_property
    def _holds_words(self) -> bool:
        return self._plain_numbers.null_count() > self._raw.null_count()

    @cached_property
    def cells(self) -> pl.Series:
        """The cells without stray spaces, and with null for any kind of blank."""
        if not self._holds_words:
            return self._raw
        distinct = self._raw.unique().drop_nulls()
        untidy = distinct.filter(distinct.str.contains(rf"^\s|\s$|^(?i:{BLANK})$"))
        tidied = untidy.str.strip_chars()
        tidied = tidied.set(tidied.str.contains(rf"^(?i:{BLANK})$"), None)
        return self._raw.replace(untidy, tidied) if len(untidy) else self._raw

    @cached_property
    def distinct(self) -> pl.Series:
        return self.cells.unique().drop_nulls().sort()

    @cached_property
    def texts(self) -> pl.Series:
        """The distinct cells that hold a letter or a cross."""
        return self.distinct.filter(self.distinct.str.contains(r"[\p{L}†+]")) if self._holds_words else self._raw[:0]

    @property
    def filled(self) -> int:
        return self.cells.count()

    @cached_property
    def numbers(self) -> pl.Series | None:
        """The column as numbers, if that is what nearly all of its filled cells are."""
        values = self._plain_numbers
        if self._holds_words:
            if not self.distinct.str.contains(r"^[-+]?[\d.,]+$").any():
                return None
            values = self.cells.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
        values = values.set(~values.is_finite().fill_null(True), None)
        return values if values.count() >= max(1, _NUMERIC_SHARE * self.filled) else None

    @cached_property
    def folded(self) -> pl.Series:
        """The cells as numbers, or in lower case and without accents. Use it only where few of them are distinct."""
        if not self._holds_words:
            return self._plain_numbers
        changes = {cell: fold(cell).removesuffix(".0") for cell in self.distinct}
        return self.cells.replace({old: new for old, new in changes.items() if old != new})


@dataclass
class Table:
    """A table that was read, with what the project says about it.

    `name` is that of its kind, such as trees. `entry_of` gives the [species] entry that a name is, or is near to.
    """

    name: str
    sheet: Sheet
    unread: list[Unread]
    day: date | None = None
    heights_matter: bool = True
    species_matter: bool = False
    entry_of: Callable[[str], str | None] = lambda _name: None
    genera: Collection[str] = ()
    #: The entries that rows with no species of their own take from their stratum.
    entries_of_strata: Collection[str | None] = (None,)
    #: Values that come from elsewhere in the project, by column: one for each row.
    settled: Mapping[str, pl.Series] = field(default_factory=dict)

    @property
    def frame(self) -> pl.DataFrame:
        return self.sheet.frame

    def column(self, name: str) -> pl.Series | None:
        """One of our columns, unless it is absent or blank."""
        values = self.settled.get(name, self.frame.get_column(name, default=None))
        return values if values is not None and values.count() else None

    def header(self, name: str) -> str | None:
        """The file's header for one of our columns, if the file has it."""
        return next((one.header for one in self.sheet.readings if one.column == name and one.header), None)

    @cached_property
    def counted(self) -> pl.Series:
        """Whether each row is a stem that adds to the stock."""
        sizes = [pl.col(name) > 0 for name in ("dbh_cm", "root_collar_cm", "height_m") if name in self.frame.columns]
        counts = pl.any_horizontal(sizes).fill_null(False) if sizes else pl.col("row").is_not_null()
        if "status" in self.frame.columns:
            counts &= pl.col("status").cast(pl.String).fill_null("alive") == "alive"
        return self.frame.select(counts).to_series()

    @cached_property
    def plots(self) -> pl.Series:
        """A number for each row's plot."""
        return self.frame["plot"].hash()

    def is_of_whole_plots(self, values: pl.Series) -> bool:
        """Whether no plot has two values."""
        pairs = pl.DataFrame({"plot": self.plots, "value": values}).drop_nulls()
        same = pl.col("value").eq(pl.col("value").first().over("plot")).all()
        return all(rows.select(same).item() for rows in (pairs.head(1000), pairs))

    @cached_property
    def first_plots(self) -> "Table":
        """The table with only the plots of its first rows, each with all its rows, wherever they stand."""
        kept = self.plots.is_in(self.plots.head(SAMPLED_ROWS).unique().implode())
        return replace(
            self,
            sheet=replace(self.sheet, frame=self.frame.filter(kept)),
            unread=[column.only(kept) for column in self.unread],
            settled={name: values.filter(kept) for name, values in self.settled.items()},
        )

    def first_row(self, marked: pl.Series) -> int:
        return int(self.frame["row"][marked.arg_true()[0]])


def year_in(header: str) -> int | None:
    """The year that a header names, as in DBH_2014 or DBH_14."""
    found = re.search(r"(?<!\d)((?:19|20)\d\d)(?!\d)", header) or re.search(r"(?<![\d.,])([012]\d)\)?$", header)
    return int(found[1]) % 100 + (1900 if found[1].startswith("19") and len(found[1]) == 4 else 2000) if found else None


def is_of_another_day(table: Table, column: Unread, used: str) -> bool:
    """Whether the headers show that the column in use is this monitoring's, and that the unread one is not."""
    theirs, ours = year_in(column.header), year_in(table.header(used) or "")
    if table.day is None or theirs is None or table.header(used) is None:
        return False
    if ours is None:
        # A number of two digits may be something else than a year.
        return theirs < table.day.year - 1 and str(theirs) in column.header
    return ours in (table.day.year, table.day.year - 1) and abs(theirs - table.day.year) > table.day.year - ours
