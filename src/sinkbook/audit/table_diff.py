"""Lists the rows that differ between two versions of a table, whatever their order or file format."""

from dataclasses import dataclass
from typing import Any

import polars as pl

from sinkbook.sheets.origins import row_number
from sinkbook.sheets.spec import Sheet

MOST_LISTED = 1000


@dataclass(frozen=True)
class RowChange:
    """`column` is None for a whole row, and then `before` or `after` is too. `row` is the newer one, if any."""

    name: str
    row: int
    column: str | None
    before: Any
    after: Any


@dataclass(frozen=True)
class TableChanges:
    """The counts are of rows. Only the first `MOST_LISTED` changes are `listed`."""

    added: int
    removed: int
    changed: int
    listed: list[RowChange]

    def __bool__(self) -> bool:
        return bool(self.added or self.removed or self.changed)


def compare_rows(before: Sheet | None, after: Sheet | None, keys: tuple[str, ...]) -> TableChanges:
    """Equal rows pair off first. The rest pair by `keys`, in order, so that trees with no number can be followed."""
    frames = [sheet.frame if sheet else pl.DataFrame(schema={"row": pl.Int64}) for sheet in (before, after)]
    old, new = (_alike(frame, frames) for frame in frames)
    columns = [name for name in old.columns if name != "row"]
    old, new = (_numbered(frame, columns) for frame in (old, new))
    same = [*columns, "_nth"]
    old, new = (a.join(b, on=same, how="anti", nulls_equal=True).sort("row") for a, b in ((old, new), (new, old)))
    key = [name for name in keys if name in columns and all(name in frame.columns for frame in frames)]
    both = (
        _numbered(old, key)
        .join(_numbered(new, key), on=[*key, "_nth"], how="full", coalesce=True, nulls_equal=True, suffix="_new")
        .sort(pl.coalesce("row_new", "row"), "row", nulls_last=True)
    )
    added, removed = both["row"].null_count(), both["row_new"].null_count()
    others = [name for name in columns if name not in key]
    listed = [change for row in both.head(MOST_LISTED).iter_rows(named=True) for change in _changes(row, key, others)]
    return TableChanges(added, removed, both.height - added - removed, listed[:MOST_LISTED])


def _alike(frame: pl.DataFrame, frames: list[pl.DataFrame]) -> pl.DataFrame:
    """Return the frame with the columns of both versions, and with ids as plain text."""
    kinds = {name: kind for each in frames for name, kind in each.schema.items()}
    return frame.select(
        (pl.col(name) if name in frame.columns else pl.lit(None).alias(name)).cast(
            pl.String if isinstance(kind, pl.Categorical | pl.Enum) else kind
        )
        for name, kind in kinds.items()
    )


def _numbered(frame: pl.DataFrame, by: list[str]) -> pl.DataFrame:
    count = pl.int_range(pl.len())
    return frame.with_columns(_nth=count.over(by) if by else count)


def _changes(row: dict[str, Any], key: list[str], others: list[str]) -> list[RowChange]:
    name = ", ".join(str(row[part]) for part in key if row[part] is not None)

    def whole(suffix: str) -> dict[str, Any]:
        return {column: row[column + suffix] for column in others if row[column + suffix] is not None}

    row = row | {name: row[name] and row_number(row[name]) for name in ("row", "row_new")}
    if row["row"] is None:
        return [RowChange(name, row["row_new"], None, None, whole("_new"))]
    if row["row_new"] is None:
        return [RowChange(name, row["row"], None, whole(""), None)]
    return [
        RowChange(name, row["row_new"], column, row[column], row[f"{column}_new"])
        for column in others
        if row[column] != row[f"{column}_new"]
    ]
