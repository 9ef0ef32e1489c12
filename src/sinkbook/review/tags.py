"""Tree tags: those that repeat, and what became of each tagged stem from one monitoring to the next."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sinkbook.core.language import Text
from sinkbook.core.reuse import reusable
from sinkbook.project.land_history import WHOLE
from sinkbook.project.load import Inventory, Project
from sinkbook.sheets.origins import row_number
from sinkbook.sheets.spec import Sheet

SIZES = ("dbh_cm", "height_m", "root_collar_cm")


def column(frame: pl.DataFrame, name: str, kind: type[pl.DataType] = pl.String) -> pl.Expr:
    """A column that is blank when the table lacks it."""
    return (pl.col(name) if name in frame.columns else pl.lit(None)).cast(kind).alias(name)


def status(frame: pl.DataFrame) -> pl.Expr:
    return column(frame, "status").fill_null("alive")


def some_rows(rows: pl.Series, sheet: Sheet | None = None) -> Text:
    """The first few row numbers, for a message. The table may have a million rows, so no full list is made."""
    first = sheet.list_rows(rows[:8].to_list()) if sheet else row_number(rows[:8]).to_list()
    return Text("{rows}…" if len(rows) > 8 else "{rows}", rows=first)


def _repeated(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """Each key, once for every time that it comes again."""
    ordered = np.sort(keys)
    return ordered[1:][ordered[1:] == ordered[:-1]]


def repeated_tags(frame: pl.DataFrame) -> pl.Series:
    """The numbers of the rows that repeat a tag.

    Rows of one tag are a tree's stems, unless they share a stem number, or have none and differ in species.
    Unnumbered rows of the same sizes are queried too, except where trees of several stems are common enough
    for that to be chance.
    """
    if frame["tree"].null_count():
        frame = frame.drop_nulls("tree")
    tree = frame["tree"].to_physical().hash().to_numpy() + frame["plot_at"].to_numpy().view(np.uint32)
    if not (further_stems := len(_repeated(tree))):
        return frame["row"].clear()
    if "stem" in frame.columns and frame["stem"].count():
        keys = tree + frame["stem"].hash(1).to_numpy()
        again = _later(keys, _repeated(keys))
        if frame["stem"].null_count():
            again &= frame["stem"].is_not_null().to_numpy()
    else:
        keys = tree + frame.select(pl.selectors.by_name(SIZES, require_all=False)).hash_rows(2).to_numpy()
        alike = _repeated(keys)
        again = _later(keys, alike if 4 * len(alike) > further_stems else alike[:0])
        keys = tree + frame["species_at"].hash(3).to_numpy()
        if frame["species_at"].n_unique() > 1 and len(_repeated(keys)) < further_stems:
            again |= ~pl.Series(tree).is_first_distinct().to_numpy() & pl.Series(keys).is_first_distinct().to_numpy()
    return frame["row"].filter(again)


def _later(keys: NDArray[np.uint64], repeated: NDArray[np.uint64]) -> NDArray[np.bool_]:
    """Whether each row has one of the repeated keys, and is not the first to."""
    later = np.zeros(len(keys), dtype=bool)
    if len(repeated):
        rows = pl.Series(keys).is_in(pl.Series(repeated).implode()).arg_true().to_numpy()
        later[rows] = ~pl.Series(keys[rows]).is_first_distinct().to_numpy()
    return later


def replanted_plots(project: Project, earlier: Inventory, later: Inventory) -> list[str]:
    """The later plots whose stand was cut between the two monitorings, so that their stems are new ones.

    Where only some of a stratum was cut, they are its plots whose stems have become thinner, or are gone.
    """
    if not (project.settings.harvest and earlier.trees and later.trees):
        return []
    history, since, day = project.land_history, earlier.monitoring.date, later.monitoring.date
    stage = history.days.index(day) + 1
    cuts = [history.cuts(stage, at, day, since) for at in range(len(later.parts))]
    before, now = _mean_diameters(earlier), _mean_diameters(later)
    return [
        plot
        for plot, at in zip(later.plots.measured["plot"], later.plots.own_parts.tolist(), strict=True)
        if any(cut.is_described and cut.share >= WHOLE for cut in cuts[at])
        or (cuts[at] and now.get(plot, 0) < 0.9 * before.get(plot, 0))
    ]


def _mean_diameters(inventory: Inventory) -> dict[str, float]:
    assert inventory.trees is not None
    frame, names = inventory.trees.frame, inventory.plots.measured["plot"].to_list()
    means = frame.select("plot_at", column(frame, "dbh_cm", pl.Float64)).group_by("plot_at").mean().drop_nulls()
    return {names[at]: dbh_cm for at, dbh_cm in means.rows()}


def followed(project: Project, earlier: Inventory, later: Inventory) -> pl.DataFrame | None:
    """The later rows that have a tag of the earlier table, each with `status_before` and `dbh_cm_before`.

    A plot that was cut in between is left out, since its new stems may carry the old tags.
    """
    if not (earlier.trees and later.trees):
        return None
    before, after = earlier.trees.sheet.frame, later.trees.sheet.frame
    if "tree" not in before.columns or "tree" not in after.columns:
        return None
    return _joined_by_tag(before, after, replanted_plots(project, earlier, later))


@reusable
def _joined_by_tag(before: pl.DataFrame, after: pl.DataFrame, cut: list[str]) -> pl.DataFrame:
    key = ["plot", "tree", *(["stem"] if "stem" in before.columns and "stem" in after.columns else [])]

    def stems(frame: pl.DataFrame) -> pl.LazyFrame:
        # A hash joins several times quicker than three texts, and a collision could only add or lose a warning.
        tag = pl.struct(column(frame, name) for name in key).hash().alias("tag")
        rows = (
            frame.lazy()
            .drop_nulls("tree")
            .select(tag, "row", "plot", "tree", status(frame), column(frame, "dbh_cm", pl.Float64))
        )
        return rows.filter(pl.col("tag").is_unique())

    known = stems(before).select("tag", "status", "dbh_cm")
    if cut:
        after = after.filter(~pl.col("plot").cast(pl.String).is_in(cut))
    return stems(after).join(known, on="tag", suffix="_before", maintain_order="left").collect()
