"""Small helpers over the frames that sheets are read into."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sinkbook.core.findings import Findings
from sinkbook.core.language import Text, _
from sinkbook.core.reuse import reusable
from sinkbook.sheets.spec import Sheet

MOST_LISTED = 20


def numbers(frame: pl.DataFrame, name: str) -> NDArray[np.float64]:
    """A column with NaN for blanks, also when the file does not have it."""
    if name not in frame.columns:
        return np.broadcast_to(np.nan, frame.height)
    cells = frame[name].cast(pl.Float64)
    # `to_numpy` gives NaN for a blank too. Filling them first is quicker only where there are many.
    return (cells.fill_null(np.nan) if cells.null_count() > 10_000 else cells).to_numpy()


def listed(frame: pl.DataFrame, name: str) -> list[Any]:
    return frame[name].to_list() if name in frame.columns else [None] * frame.height


@reusable
def compact(frame: pl.DataFrame) -> pl.DataFrame:
    """Return the frame with categories in place of text that repeats, which then takes a quarter of the memory.

    Each column is put in one piece, so that NumPy can read it without a copy.
    """
    return pl.DataFrame([_as_categories(cells) if cells.dtype == pl.String else cells for cells in frame]).rechunk()


def _as_categories(cells: pl.Series) -> pl.Series:
    first = cells.head(10_000)
    if 2 * first.n_unique() > len(first):
        return cells
    if 2 * len(first.rle()) > len(first):
        return cells.cast(pl.Categorical)
    values, lengths = _runs(cells)
    run_of_row = pl.Series(np.repeat(np.arange(len(values), dtype=np.uint32), lengths))
    return values.cast(pl.Categorical).gather(run_of_row)


def _runs(cells: pl.Series) -> tuple[pl.Series, NDArray[Any]]:
    """Return the value and the length of each run of equal cells. A plot's rows stand together, so its runs are few."""
    runs = cells.rle().struct.unnest()
    return runs["value"].alias(cells.name), runs["len"].to_numpy()


def coded(frame: pl.DataFrame, name: str) -> tuple[NDArray[Any], list[Any]]:
    """A column as numbers: each row's position in a list of the distinct values, whose last item is None for blanks."""
    codes, lengths, distinct = _coded_runs(frame, name)
    return np.repeat(codes, lengths), distinct


def mapped(frame: pl.DataFrame, name: str, function: Callable[[Any], int]) -> NDArray[Any]:
    """`function` of each row's value, called once for each distinct one."""
    codes, lengths, distinct = _coded_runs(frame, name)
    return np.repeat(np.array([function(value) for value in distinct], dtype=np.int32)[codes], lengths)


def _coded_runs(frame: pl.DataFrame, name: str) -> tuple[NDArray[Any], NDArray[Any], list[Any]]:
    if name not in frame.columns:
        return np.zeros(1, np.int32), np.array([frame.height]), [None]
    values, lengths = _runs(frame[name])
    values = values.cast(pl.String)
    distinct = values.drop_nulls().unique(maintain_order=True)
    codes = values.cast(pl.Enum(distinct)).to_physical().cast(pl.Int32).fill_null(len(distinct))
    return codes.to_numpy(), lengths, [*distinct.to_list(), None]


def row_errors(
    findings: Findings,
    code: str,
    faulty: Sequence[int] | NDArray[np.intp],
    message: Callable[[int], Text],
    place: Callable[[int], dict[str, Any]],
) -> None:
    """An error for each of the first faulty positions, and one for all the rest."""
    for position in faulty[:MOST_LISTED]:
        findings.error(code, message(int(position)), **place(int(position)))
    if len(rest := faulty[MOST_LISTED:]):
        summary = _("{count:,} more rows have the same fault, from this one on. Mend them too.", count=len(rest))
        findings.error(code, summary, **place(int(rest[0])))


def places(sheet: Sheet, frame: pl.DataFrame, column: str | None) -> Callable[[int], dict[str, Any]]:
    return lambda position: sheet.at(frame["row"][position], column)


def without_repeats(sheet: Sheet, column: str, findings: Findings) -> pl.DataFrame:
    """The rows with an id, each id once. A repeat is an error."""
    frame = sheet.frame.drop_nulls(column)
    first = frame[column].is_first_distinct()

    def message(position: int) -> Text:
        name = frame[column][position]
        rows = frame.filter(pl.col(column) == name)["row"].to_list()
        return _(
            "{name} is listed more than once, in rows {rows}. Keep one, or rename.",
            name=name,
            rows=sheet.list_rows(rows),
        )

    row_errors(findings, f"{column}-repeated", (~first).arg_true().to_numpy(), message, places(sheet, frame, column))
    return frame.filter(first)
