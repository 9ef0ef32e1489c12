"""Finds a column of small whole numbers that may count stems, and tells it from numberings and scores."""

import polars as pl

from sinkbook.core.language import _
from sinkbook.sheets.unused import hints
from sinkbook.sheets.unused.evidence import SAMPLED_ROWS, Doubt, Table, Unread

_LARGEST_COUNT = 200
#: Scores run up to about this. Beyond it, numbers that are all as frequent as each other are not counts.
_LARGEST_EVEN_COUNT = 5
_VALUE = pl.col("value")
_STEP = _VALUE.diff().over("plot")


def is_numbering(plots: pl.Series, values: pl.Series) -> bool:
    """Whether the values run up within each plot, as the numbers of its trees do. They may start again."""
    rows = pl.DataFrame({"plot": plots, "value": values}).head(SAMPLED_ROWS).drop_nulls()
    steps = rows.select(_STEP).to_series().drop_nulls()
    if len(steps) < 2:
        return False
    all_differ = len(steps) >= 6 * rows["plot"].n_unique() and not rows.is_duplicated().any()
    return all_differ or (steps == 1).sum() >= 0.7 * len(steps) or (steps > 0).sum() >= 0.9 * len(steps)


def _is_explained(column: Unread, rows: pl.DataFrame) -> bool:
    """Whether the contents show that the numbers are a stem's number, a subplot, a class or a code."""
    if "tree" in rows.columns and rows.select("plot", "tree").is_duplicated().any():
        place, stems = pl.int_range(1, pl.len() + 1).over("plot", "tree"), pl.len().over("plot", "tree")
        if rows.select((place == _VALUE).all() | (stems == _VALUE).all()).item():
            return True
    if column.says(hints.COUNT):
        return False
    # A stem's number is 1, or follows the one before. So that this is no accident, there must be enough of them.
    later = rows.select(_STEP.filter(_VALUE > 1)).to_series()
    if "tree" not in rows.columns and (later == 1).fill_null(False).all() and (rows["value"] > 2).any():
        return True
    in_runs = rows.select(_VALUE.rle_id().over("plot").alias("run"), "plot").n_unique()
    if in_runs == rows.n_unique(["plot", "value"]) and rows.select((_STEP >= 0).all()).item():
        return True
    for name in {"species", "dbh_cm"} & set(rows.columns):
        if 3 * rows[name].n_unique() <= rows.height and rows.n_unique([name, "value"]) == rows[name].n_unique():
            return True
    return "dbh_cm" in rows.columns and bool(rows.sort("dbh_cm", "value").select((_VALUE.diff() >= 0).all()).item())


def _is_spread_like_counts(rows: pl.DataFrame) -> bool:
    """Most rows stand for one stem, unless the sheet tallies each diameter class once."""
    values = rows["value"]
    if "dbh_cm" in rows.columns and 2 * rows["dbh_cm"].n_unique() <= rows.height:
        is_tally = not rows.drop("value", "tree", strict=False).is_duplicated().any()
        if is_tally and (rows["dbh_cm"] % 0.5 == 0).all():
            return True
    ones, commonest = int((values == 1).sum()), int(values.unique_counts().max())  # type: ignore[arg-type]
    if 5 * (values == 0).sum() > len(values):
        return False
    if (values > _LARGEST_EVEN_COUNT).any():
        return ones == commonest and ones >= 0.3 * len(values)
    return ones >= 0.5 * commonest


def stem_counts(table: Table, column: Unread) -> Doubt | None:
    values = column.numbers
    if values is None or not ((values % 1 == 0) & (values >= 0) & (values <= _LARGEST_COUNT)).all():
        return None
    is_named = column.says(hints.COUNT)
    if not (values.filter(table.counted) > 1).any() or is_numbering(table.plots, values):
        return None
    if table.is_of_whole_plots(values) and not (is_named and table.plots.n_unique() == len(values)):
        return None
    if not is_named and any(map(column.says, (hints.SCORE, hints.CREW, hints.SUBPLOT, hints.HEIGHT, hints.OTHER_SIZE))):
        return None
    known = [name for name in ("tree", "species", "dbh_cm") if table.column(name) is not None]
    rows = table.frame.select(*known, plot=table.plots, value=values).head(SAMPLED_ROWS).drop_nulls("value")
    if rows.is_empty() or _is_explained(column, rows) or not (is_named or _is_spread_like_counts(rows)):
        return None
    stems, counted = int(values.filter(table.counted).fill_null(1).sum()), int(table.counted.sum())
    message = _(
        "The column “{header}” was not read, and its small whole numbers may count stems. Each row is now one stem, "
        "which gives {rows:,}; by this column there are {stems:,}. If it counts stems, put "
        'count_column = "{header}" in this table\'s settings. If not, list it under ignore.',
        header=column.header,
        rows=counted,
        stems=stems,
    )
    return Doubt(
        message, {"stems": stems, "rows": counted}, _("one stem for each row"), settings={"count_column": column.header}
    )


def shrub_counts(table: Table, column: Unread) -> Doubt | None:
    """A weighed frame holds all of its shrubs, so only a table of measured shrubs can be short of any."""
    if table.column("wet_kg") is not None or (doubt := stem_counts(table, column)) is None:
        return None
    message = _(
        "The column “{header}” was not read, and its small whole numbers may count shrubs. Each row is now one shrub. "
        "If it counts shrubs, give each a row of its own. If not, list it under ignore.",
        header=column.header,
    )
    return Doubt(message, doubt.values, _("one shrub for each row"))
