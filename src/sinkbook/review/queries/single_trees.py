"""Stems that should not count as they stand: old trees, repeated tags, and trees that leap, appear or revive."""

import numpy as np
import polars as pl

from sinkbook.core.dates import years_since
from sinkbook.core.language import _, some
from sinkbook.core.queries import Cautious
from sinkbook.project.cautious_plots import Array, times, without_stems
from sinkbook.review.queries.samples import Visit, scaled_samples
from sinkbook.review.tags import column, followed, repeated_tags

#: Faster than balsa or eucalypts keep up, in cm a year.
FASTEST_CM_YR = 7.5
#: A tape or dry bark explains a loss up to the larger of these.
_SHRINKAGE_CM, _SHRINKAGE_SHARE = 0.5, 0.05
#: A replacement for a dead seedling stays under this share of the mean diameter of its plot.
_REPLANTED = 0.7


def check_single_trees(visit: Visit) -> None:
    if not visit.has_stems:
        return
    assert visit.inventory.trees is not None
    if np.isnan(dbh_cm := visit.of_stems("dbh_cm")).any():
        dbh_cm = np.nan_to_num(dbh_cm)
    plot_mean_cm = visit.by_plot(dbh_cm) / np.maximum(1, visit.stem_counts)
    _too_large(visit, dbh_cm, plot_mean_cm)
    _old_trees(visit, dbh_cm, plot_mean_cm)
    _own_area_blank(visit, dbh_cm)
    if "tree" not in (frame := visit.inventory.trees.frame).columns:
        return
    stems = _stems_in(visit, repeated_tags(frame))
    what = _(
        "Rows repeat an earlier row's tag, and do not look like another stem of that tree. Each is counted. "
        "Remove a row typed twice, or number the stems in a stem column."
    )
    cautious = without_stems(stems + visit.stems.start)
    visit.query_stems("tag-repeated", stems, "tree", what, _("The other rows of the table"), cautious, "sample")
    if (
        visit.earlier
        and (pairs := followed(visit.account.project, visit.earlier.inventory, visit.inventory)) is not None
    ):
        _fates(visit, pairs, dbh_cm, plot_mean_cm)


def _stems_in(visit: Visit, rows: pl.Series) -> Array:
    """The positions, among the stems that count, of these rows of the tree table."""
    assert visit.inventory.trees is not None
    if rows.is_empty():
        return np.zeros(0, np.intp)
    return np.flatnonzero(visit.inventory.trees.frame["row"].is_in(rows.implode()))


def _own_area_blank(visit: Visit, dbh_cm: Array) -> None:
    """Thick stems are never counted on less ground than thin ones, so a blank must not give them the smaller area."""
    own = [name for name in ("expansion_per_ha", "subplot_area_m2") if name in visit.account.book["trees"]]
    if not own:
        return
    blank = np.all([np.isnan(visit.of_stems(name)) for name in own], axis=0)
    plot_per_ha = visit.plot_table.plots_per_ha.values[visit.plot_of_stem]
    wider = ~blank & (visit.of_stems("stems_per_ha") < 0.9 * plot_per_ha)
    stems = np.flatnonzero(blank & (dbh_cm > dbh_cm[wider].min(initial=np.inf)))
    what = _(
        "Stems with no {column} count on their plot's area, while thinner stems state a larger one and so count for "
        "less. Fill in the blanks.",
        column=own[0],
    )
    cautious = without_stems(stems + visit.stems.start)
    visit.query_stems("stem-area-blank", stems, own[0], what, _("The other rows of the table"), cautious, "silence")


def _too_large(visit: Visit, dbh_cm: Array, plot_mean_cm: Array) -> None:
    """A stem is too thick for any tree of that age, or both fast-grown and far thicker than its neighbours."""
    most_cm, retained = np.full(visit.plot_table.size, np.inf), np.zeros(visit.plot_table.size, bool)
    for sample in visit.samples:
        counts, age_yr = visit.stem_counts[sample.plots], sample.age_yr
        mean_cm = (plot_mean_cm[sample.plots] * counts).sum() / max(1, counts.sum())
        # Where old trees are known to stand, less is needed to take a stem for one of them.
        retained[sample.plots] = kept = bool(sample.stated("trees_retained"))
        apart_cm = max(2.5 * mean_cm, 5 + 2.5 * age_yr) if kept else max(3 * mean_cm, 10 + 3 * age_yr)
        most_cm[sample.plots] = min(5 + FASTEST_CM_YR * age_yr, apart_cm)
    large = np.flatnonzero(dbh_cm > most_cm.min())
    large = large[dbh_cm[large] > most_cm[visit.plot_of_stem[large]]]
    against = _("The stand's age, and its other stems")
    stems = large[~retained[visit.plot_of_stem[large]]]
    what = _(
        "Stems are too thick to have grown since their stratum was planted. "
        "Check the unit, and give trees that stood before the project the status “preproject”."
    )
    cautious = without_stems(stems + visit.stems.start)
    visit.query_stems("tree-too-large", stems, "dbh_cm", what, against, cautious, "plausibility")
    stems = large[retained[visit.plot_of_stem[large]]]
    what = _(
        "trees_retained says that the old trees are not inventoried, but stems too thick to have been planted "
        "are counted. Give the old trees the status “preproject”."
    )
    cautious = without_stems(stems + visit.stems.start)
    visit.query_stems("retained-trees-counted", stems, "dbh_cm", what, against, cautious, "record")


def _preproject(visit: Visit) -> pl.DataFrame | None:
    trees = visit.inventory.trees
    if trees is None or not any(rows.reason == "preproject" for rows in visit.inventory.unused):
        return None
    old = trees.sheet.frame.filter(pl.col("status") == "preproject")
    return old.select(column(old, "plot"), column(old, "tree"), column(old, "dbh_cm", pl.Float64))


def _old_trees(visit: Visit, dbh_cm: Array, plot_mean_cm: Array) -> None:
    """Trees that any earlier monitoring had as older than the project: by their tag, or else by their size."""
    assert visit.inventory.trees is not None
    frame, earlier = visit.inventory.trees.frame, visit.earlier
    counted, still_old = np.zeros(len(dbh_cm), bool), _preproject(visit)
    while earlier:
        if (old := _preproject(earlier)) is not None:
            now = frame.select(column(frame, "plot"), column(frame, "tree")).with_row_index("stem")
            now = now.with_columns(now_cm=dbh_cm, mean_cm=plot_mean_cm[visit.plot_of_stem])
            tagged = now.join(old, on=["plot", "tree"])
            if not (visit.inventory.monitoring.change == "remeasured" or any(one.permanent for one in visit.samples)):
                # New plots use the same tags for other trees, so the stem must be as thick as the old tree was.
                thick = pl.col("now_cm") >= (0.9 * pl.col("dbh_cm")).fill_null(1.5 * pl.col("mean_cm"))
                tagged = tagged.filter(thick)
            plots = old.group_by("plot").agg(pl.len(), pl.col("dbh_cm").min())
            if still_old is not None:
                plots = plots.join(still_old.group_by("plot").len("still"), on="plot", how="left")
                plots = plots.filter(pl.col("len") > pl.col("still").fill_null(0))
            sized = now.join(plots, on="plot").filter(
                pl.col("now_cm") >= 0.95 * pl.col("dbh_cm"), pl.col("now_cm") > 1.75 * pl.col("mean_cm")
            )
            counted[pl.concat([tagged["stem"], sized["stem"]]).to_numpy()] = True
        earlier = earlier.earlier
    stems = np.flatnonzero(counted)
    what = _(
        "Old trees, which an earlier monitoring marked as “preproject”, now count as the project's trees. "
        "Give them the status “preproject” again."
    )
    cautious = without_stems(stems + visit.stems.start)
    visit.query_stems("old-trees-counted", stems, "status", what, _("The earlier monitorings"), cautious, "record")


def _fates(visit: Visit, pairs: pl.DataFrame, dbh_cm: Array, plot_mean_cm: Array) -> None:
    assert visit.earlier is not None and visit.inventory.trees is not None
    rows = visit.inventory.trees.frame["row"].to_numpy()
    stem = pairs["row"].replace_strict(pl.Series(rows), pl.Series(np.arange(len(rows))), default=-1).to_numpy()
    counts = stem >= 0
    before_cm, was_dead, known = np.full(len(rows), np.nan), np.zeros(len(rows), bool), np.zeros(len(rows), bool)
    alive_cm = pairs.select(
        pl.when(pl.col("status_before") == "alive", pl.col("dbh_cm_before") > 0).then("dbh_cm_before")
    )
    before_cm[stem[counts]] = alive_cm.to_series().to_numpy()[counts]
    was_dead[stem[counts]] = (pairs["status_before"] == "dead").to_numpy()[counts]
    known[stem[counts]] = True
    measured = (before_cm > 0) & (dbh_cm > 0)
    if visit.inventory.monitoring.change != "remeasured" and not _same_trees(before_cm[measured], dbh_cm[measured]):
        return
    against, start = _("The monitoring before"), visit.stems.start

    shrank = measured & (before_cm - dbh_cm > np.maximum(_SHRINKAGE_CM, _SHRINKAGE_SHARE * before_cm) + 1e-9)
    if shrank.any():
        what = _("Stems are thinner than at the last monitoring. Check the tags, and the height of measurement.")
        message, place = visit.about_stems(np.flatnonzero(shrank), "dbh_cm", what)
        visit.account.findings.warning("tree-shrank", message, **place)

    most_cm = before_cm + FASTEST_CM_YR * max(years_since(visit.earlier.day, visit.day), 1)
    stems = np.flatnonzero(dbh_cm > most_cm)
    what = _("Stems grew by over {most} cm a year since the last monitoring. Check both diameters.", most=FASTEST_CM_YR)
    unchanged = times(stems + start, before_cm[stems] / dbh_cm[stems])
    cautious = Cautious(_("those stems at their earlier diameters"), columns={"trees.dbh_cm": unchanged})
    visit.query_stems("tree-growth", stems, "dbh_cm", what, against, cautious, "plausibility")

    mean_cm = plot_mean_cm[visit.plot_of_stem]
    stems = np.flatnonzero(was_dead & (dbh_cm >= _REPLANTED * mean_cm))
    what = _(
        "Stems count as alive that the last monitoring had as dead. "
        "Mend the status, or give a replanted tree a new tag."
    )
    visit.query_stems("tree-revived", stems, "status", what, against, without_stems(stems + start), "record")
    _appeared(visit, known, measured, dbh_cm)
    _reweighted(visit, measured)


def _reweighted(visit: Visit, measured: Array) -> None:
    """The survivors of a plot cannot stand for more stems than it had. A plot that shrank has its own query."""
    assert visit.earlier is not None
    had = visit.earlier.by_plot(visit.earlier.of_stems("stems_per_ha"))
    survive = visit.by_plot(visit.of_stems("stems_per_ha") * measured)
    per_ha, ratios = visit.plot_table.plots_per_ha.values, {}
    for sample in visit.samples:
        before, now = sample.pairs
        same_size = ~(per_ha[now] > 1.05 * per_ha[before])
        before, now = before[same_size], now[same_size]
        # A crew that really began to use subplots counts few stems on them, so some excess is chance.
        margin = max(0.15, 3 / np.sqrt(max(1, visit.by_plot(measured)[now].sum())))
        if had[before].sum() > 0 and (ratio := survive[now].sum() / had[before].sum()) > 1 + margin:
            ratios[sample] = float(ratio)
    if ratios:
        message = _(
            "The stems that were measured again now stand for up to {ratio:.1f} times all the stems per hectare that "
            "their plots had before, in {strata}. Check `subplots`, subplot_area_m2, expansion_per_ha and baf_m2_ha "
            "in both monitorings.",
            ratio=max(ratios.values()),
            strata=some(sample.name for sample in ratios),
        )
        factors = {sample: 1 / ratio for sample, ratio in ratios.items()}
        cautious = scaled_samples(_("no more stems per hectare than before"), factors)
        values = {sample.name: round(ratio, 2) for sample, ratio in ratios.items()}
        visit.query("stems-reweighted", message, values, _("The monitoring before"), cautious)


def _same_trees(before_cm: Array, now_cm: Array) -> bool:
    """Whether tags follow the same trees, whatever `change` says. New plots may have been numbered like the old."""
    if len(now_cm) < 20 or not (before_cm.std() and now_cm.std()):
        return False
    return bool(np.corrcoef(before_cm, now_cm)[0, 1] > 0.6 and np.mean(now_cm < 0.95 * before_cm) < 0.03)


def _appeared(visit: Visit, known: Array, measured: Array, dbh_cm: Array) -> None:
    """Ingrowth is thinner than the trees that were already measured. A new stem that is thicker came from elsewhere."""
    assert visit.earlier is not None and visit.inventory.trees is not None
    frame, survivors = visit.inventory.trees.frame, visit.by_plot(measured)
    mean_cm = np.where(survivors >= 5, visit.by_plot(dbh_cm * measured) / np.maximum(1, survivors), np.inf)
    if "baf_m2_ha" in visit.plot_table:
        # An angle count has no edge: a distant tree of any size joins it by growing.
        mean_cm[~np.isnan(visit.plot_table.baf_m2_ha.values)] = np.inf
    stems = np.flatnonzero(~known & (dbh_cm > mean_cm[visit.plot_of_stem]))
    if len(stems) > 0.05 * survivors.sum():
        # Tags that repeat, as those of a tree with unnumbered stems do, were not followed.
        tags = frame.select(pl.col("tree").is_not_null() & pl.struct("plot_at", "tree").is_unique()).to_series()
        stems = stems[tags.to_numpy()[stems]]
    if len(stems) > max(2, 0.05 * survivors.sum()):
        what = _(
            "Stems that the last monitoring did not have are already thicker than the mean of those that it had. "
            "Check their tags, and that the plots' edges have not moved."
        )
        cautious = without_stems(stems + visit.stems.start)
        visit.query_stems("trees-appeared", stems, "tree", what, _("The monitoring before"), cautious, "sample")
