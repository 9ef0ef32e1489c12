"""Plots that came back under other names, known by their positions or their tagged stems, and those that did not."""

import numpy as np
import polars as pl

from sinkbook.core.language import _, some
from sinkbook.project import frames
from sinkbook.project.cautious_plots import Array
from sinkbook.review.queries.samples import Sample, Visit, scaled_samples

#: About 20 m.
_SAME_PLACE_DEG = 2e-4
#: Over fewer stems, or with a weaker correlation, the diameters of two plots may agree by chance.
_LEAST_STEMS, _SAME_STEMS = 10, 0.8
#: Every plot is compared with every earlier one, so larger strata and further tags are passed over.
_MOST_PLOTS, _MOST_TAGS = 1000, 60


def _by_position(earlier: Visit, visit: Visit, before: Array, now: Array) -> Array:
    near = np.ones((len(before), len(now)), bool)
    for axis in "lat", "lon":
        old, new = (
            frames.numbers(one.inventory.plots.measured, axis)[rows - one.plots.start]
            for one, rows in ((earlier, before), (visit, now))
        )
        near &= np.abs(old[:, None] - new) < _SAME_PLACE_DEG
    return near


def _tagged(visit: Visit, plots: Array) -> pl.DataFrame | None:
    trees = visit.inventory.trees
    if trees is None or not visit.has_stems or "tree" not in trees.frame.columns:
        return None
    place = np.full(visit.plot_table.size, -1)
    place[plots] = np.arange(len(plots))
    stems = {"plot": place[visit.plot_of_stem], "tree": trees.frame["tree"], "cm": visit.of_stems("dbh_cm")}
    own = pl.DataFrame(stems).filter(pl.col("plot") >= 0, pl.col("cm").is_not_nan()).drop_nulls()
    own = own.cast({"tree": pl.String})
    return own.unique(["plot", "tree"], keep="first", maintain_order=True)


def _by_stems(earlier: Visit, visit: Visit, before: Array, now: Array) -> Array:
    """The thick stems of a plot stay its thick stems, and none of them gets thinner."""
    same = np.zeros((len(before), len(now)), bool)
    old, new = _tagged(earlier, before), _tagged(visit, now)
    if old is None or new is None:
        return same
    # Tags that start again in each plot give a row for every pair of plots.
    most_tags = min(_MOST_TAGS, max(_LEAST_STEMS, 2_000_000 // same.size))
    pairs = old.group_by("plot").head(most_tags).join(new, on="tree", suffix="_now")
    alike = pairs.group_by("plot", "plot_now").agg(
        pl.len(), r=pl.corr("cm", "cm_now").fill_nan(0), shrunk=(pl.col("cm_now") < 0.95 * pl.col("cm")).mean()
    )
    alike = alike.filter(pl.col("len") >= _LEAST_STEMS, pl.col("r") > _SAME_STEMS, pl.col("shrunk") < 0.1)
    same[alike["plot"].to_numpy(), alike["plot_now"].to_numpy()] = True
    return same


def _gone(earlier: Visit, visit: Visit, sample: Sample, before: Array) -> Array:
    """The earlier plots that no present plot matches, if most of the present ones are earlier plots."""
    for match in _by_position, _by_stems:
        same = match(earlier, visit, before, sample.plots)
        # A plot that matches many is not told apart: its position is the farm's, or its stems are listed by size.
        sure = same & (same.sum(axis=0) == 1) & (same.sum(axis=1, keepdims=True) == 1)
        if 2 * sure.sum() > len(sample):
            return np.asarray(before[~same.any(axis=1)])
    return before[:0]


def check_renamed_plots(visit: Visit) -> None:
    """Plots that kept their names, and land that was split or left, are for the check on dropped plots."""
    if visit.earlier is None:
        return
    agb_t_ha, lost = visit.plot_table.agb_t_ha.values, visit.inventory.monitoring.lost_plots
    missing: list[int] = []
    factors: dict[Sample, Array | float] = {}
    for sample in visit.samples:
        earlier = sample.earlier
        if earlier is None or earlier not in visit.earlier.samples or sample.permanent:
            continue
        before = np.array([row for name, row in earlier.row_of.items() if name not in lost], dtype=np.intp)
        if not len(sample) < len(before) <= _MOST_PLOTS or sample.part.area_ha < 0.99 * earlier.part.area_ha:
            continue
        if len(gone := _gone(visit.earlier, visit, sample, before)):
            missing += gone.tolist()
            factors[sample] = np.append(sample.agb_t_ha, agb_t_ha[gone]).mean() / (sample.mean_t_ha or 1)
    if missing:
        message = _(
            "Most plots of {day} are earlier plots under other names, by their positions or their tagged stems. "
            "These earlier plots are missing: {plots}. They held {gone:,.1f} t/ha. Measure them too, and keep each "
            "plot's name.",
            day=visit.day,
            plots=some(visit.names(missing)),
            gone=float(agb_t_ha[missing].mean()),
        )
        cautious = scaled_samples(_("the missing plots at their earlier stock"), factors)
        visit.query("plots-renamed", message, {"plots": visit.names(missing)}, _("The monitoring before"), cautious)
