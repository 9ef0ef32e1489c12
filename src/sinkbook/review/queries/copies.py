"""Field data that was copied or made up, and not measured. Each test allows for what rounded sizes repeat by chance."""

import math

import numpy as np
import polars as pl

from sinkbook.book.values import BLOCK_ROWS
from sinkbook.core.language import _, some
from sinkbook.core.queries import Cautious
from sinkbook.project.cautious_plots import Array, without_stems, without_stock
from sinkbook.review.queries.sample_size import at_lower_limit
from sinkbook.review.queries.samples import Sample, Visit, scaled_samples

#: A likeness is queried when chance would give it less often than this.
_CHANCE = 1e-4
#: Rows in a run that is compared with all other runs.
_RUN = 12
#: Even the plots of a clonal stand vary by more than this share of their mean.
_LEAST_CV = 0.04
#: Of a large inventory, this many plots of a stratum, and this many stems in all, are enough to find a formula.
_PLOTS_TRIED, _STEMS_TRIED = 12, 20_000


def check_copies(visits: list[Visit]) -> None:
    seen: dict[int, int] = {}
    for visit in visits:
        _repeated_stocks(visit)
        _too_alike(visit)
        _scaled(visit)
        if visit.has_stems:
            sizes = _Sizes(visit)
            copied = _copied_plots(visit, sizes, seen)
            _repeated_rows(visit, sizes, copied)


def at_earlier_stock(samples: list[Sample]) -> Cautious:
    factors = {one: (one.earlier.mean_t_ha if one.earlier else 0) / (one.mean_t_ha or 1) for one in samples}
    return scaled_samples(_("no growth since the last monitoring"), factors)


def _step(values: Array) -> float:
    """The step to which values were rounded, or else a thousandth."""
    return max(1, int(np.gcd.reduce(np.rint((values - values[0]) * 1000).astype(np.int64)))) / 1000


class _Sizes:
    """Each stem's size, which is its diameter wherever it has one, and a hash of that."""

    def __init__(self, visit: Visit) -> None:
        self.values = visit.of_stems("dbh_cm")
        for other in "root_collar_cm", "height_m":
            if other in visit.account.book["trees"] and (blank := np.isnan(self.values)).any():
                self.values = np.where(blank, visit.of_stems(other), self.values)
        self.hashes = pl.Series(self.values).hash().to_numpy()
        self.ordered = np.sort(self.values[:: len(self.values) // _STEMS_TRIED + 1])

    def log_chance(self, values: Array) -> Array:
        """The logarithm of each size's share of all the stems."""
        count = np.searchsorted(self.ordered, values, "right") - np.searchsorted(self.ordered, values)
        return np.asarray(np.log(np.maximum(count, 1) / len(self.ordered)))


def _copied_plots(visit: Visit, sizes: _Sizes, seen: dict[int, int]) -> Array:
    """Plots with the same sizes, in any order, as a plot of this monitoring or an earlier one."""
    prints = np.zeros(visit.plot_table.size, np.uint64)
    np.add.at(prints, visit.plot_of_stem, sizes.hashes)
    names = visit.plot_table.names["plot"].values
    stocked = sorted(np.flatnonzero(visit.stem_counts >= 4).tolist(), key=names.__getitem__)
    twins = {row: first for row in stocked if (first := seen.setdefault(int(prints[row]), row)) != row}
    if twins:
        stems = np.flatnonzero(np.isin(visit.plot_of_stem, list(twins)))
        frame = pl.DataFrame({"plot": visit.plot_of_stem[stems], "size": sizes.values[stems]})
        tally = frame.group_by("plot", "size").len()
        plot, size, count = (tally[name].to_numpy() for name in ("plot", "size", "len"))
        log_factorial = np.append(0, np.log(np.arange(1, visit.stem_counts.max() + 1)).cumsum())
        # The multinomial chance of just these sizes, were the monitoring's stems dealt to the plots at random.
        log_chance = np.bincount(plot, count * sizes.log_chance(size) - log_factorial[count], len(prints))
        log_chance += log_factorial[visit.stem_counts]
        # Copies make their own sizes common, so a large share of the plots being twins is evidence by itself.
        kinds = np.bincount(plot, minlength=len(prints))
        many = 3 * len(twins) >= len(stocked) and len(np.unique(sizes.ordered)) >= 10
        limit = math.log(_CHANCE / len(seen))
        twins = {row: first for row, first in twins.items() if log_chance[row] < limit or (many and kinds[row] >= 5)}
    rows = np.array(list(twins), dtype=np.intp)
    if twins:
        ends = visit.plot_table.names["end"].values
        message = _(
            "These plots have exactly the same stem sizes as another, or as at an earlier monitoring: {plots}. "
            "Replace the copies with what the field forms say.",
            plots=some(
                (
                    _("{name} (a copy of {other} of {day})", name=names[row], other=names[first], day=ends[first])
                    for row, first in twins.items()
                ),
                5,
            ),
        )
        values, place = {"plots": visit.names(rows)}, visit.at_plot(rows[0])
        visit.query("plots-copied", message, values, _("All other plots"), without_stock(rows), **place)
    return rows


def _repeated_rows(visit: Visit, sizes: _Sizes, copied: Array) -> None:
    again = _pasted_runs(sizes)
    multiplied = _multiplied_plots(visit, sizes)
    if multiplied.any():
        again = np.where(visit.by_plot(multiplied)[visit.plot_of_stem] > 0, multiplied, again)
    stems = np.flatnonzero(again & ~np.isin(visit.plot_of_stem, copied) if len(copied) else again)
    what = _("Rows repeat the sizes of earlier rows too exactly for chance, and each is counted. Remove the copies.")
    cautious = without_stems(stems + visit.stems.start)
    visit.query_stems("rows-repeated", stems, "dbh_cm", what, _("The other rows of the table"), cautious, "sample")


def _pasted_runs(sizes: _Sizes) -> Array:
    """Flag the rows of each run of sizes that the table already had, in the same order."""
    again = np.zeros(len(sizes.values), bool)
    if (runs := len(again) - _RUN + 1) < 2:
        return again
    ordered = _keys_of_runs(sizes.hashes, runs)
    ordered.sort()
    if not (ordered[1:] == ordered[:-1]).any():
        return again
    starts = np.flatnonzero(~pl.Series(_keys_of_runs(sizes.hashes, runs)).is_first_distinct().to_numpy())

    def over_runs(of_rows: Array, length: int) -> Array:
        sums = np.append(0, of_rows.cumsum())
        return np.asarray(sums[starts + length] - sums[starts])

    steps = np.diff(sizes.values)
    # A table that is sorted by size repeats its runs honestly, so a run must go both up and down.
    unsorted = np.minimum(over_runs(steps > 0, _RUN - 1), over_runs(steps < 0, _RUN - 1)) >= 3
    # Stems of one plot are more alike than those of the whole table, for which the square of the chance allows.
    unlikely = over_runs(sizes.log_chance(sizes.values), _RUN) < math.log(_CHANCE**2 / runs**2)
    for offset in range(_RUN):
        again[starts[unsorted & unlikely] + offset] = True
    return again


def _keys_of_runs(hashes: Array, runs: int) -> Array:
    """Return a number for the run that starts at each row, which is the same only for the same sizes in turn."""
    keys = hashes[:runs].copy()
    for start in range(0, runs, BLOCK_ROWS):
        block = keys[start : start + BLOCK_ROWS]
        for offset in range(start + 1, start + _RUN):
            block *= np.uint64(1_000_003)
            block += hashes[offset : offset + len(block)]
    return keys


def _multiplied_plots(visit: Visit, sizes: _Sizes) -> Array:
    """Flag the further rows of plots in which every size comes twice, or three times, in whatever order."""
    assert visit.inventory.trees is not None
    again, frame = np.zeros(len(sizes.values), bool), visit.inventory.trees.frame
    if "stem" in frame.columns and frame["stem"].n_unique() > 1:
        return again
    # Hashes that come in pairs cancel, and those that come in threes add up to a multiple of 3. Few plots do either.
    sums, ones = np.zeros(visit.plot_table.size, np.int64), np.zeros(visit.plot_table.size, np.uint64)
    np.add.at(sums, visit.plot_of_stem, (sizes.hashes >> np.uint64(40)).view(np.int64))
    np.bitwise_xor.at(ones, visit.plot_of_stem, sizes.hashes)
    possible = (ones == 0) | (np.gcd(sums, visit.stem_counts) % 3 == 0)
    stems = np.flatnonzero(possible[visit.plot_of_stem])
    rows = pl.DataFrame({"stem": stems, "plot": visit.plot_of_stem[stems], "size": sizes.values[stems]})
    tally = rows.group_by("plot", "size").len()
    copies = np.zeros(len(sums), np.int64)
    np.gcd.at(copies, tally["plot"].to_numpy(), tally["len"].to_numpy().astype(np.int64))
    # By chance, each size of a plot comes an even number of times at most half of the time.
    kinds = np.bincount(tally["plot"].to_numpy(), minlength=len(sums)) * (copies > 1)
    plots = np.count_nonzero(visit.stem_counts)
    whole_table = 2 * np.count_nonzero(kinds > 1) > plots and kinds.sum() > plots - math.log2(_CHANCE)
    flagged = kinds > (1 if whole_table else math.log2(plots / _CHANCE))
    if flagged.any():
        nth = rows.select(pl.int_range(pl.len()).over("plot", "size")).to_series().to_numpy()
        plot = visit.plot_of_stem[stems]
        again[stems] = flagged[plot] & (nth % np.maximum(copies[plot], 1) > 0)
    return again


def _repeated_stocks(visit: Visit) -> None:
    """Volumes or biomass given for whole plots, which repeat more often than their rounding explains."""
    for column in "volume_m3_ha", "given_agb_t_ha":
        if column not in visit.plot_table:
            continue
        given = visit.plot_table[column].values
        rows = np.flatnonzero(given[visit.plots] > 0) + visit.plots.start
        distinct, first = np.unique(given[rows], return_index=True)
        if len(distinct) < 3 or not (repeats := len(rows) - len(distinct)):
            continue
        # Each stratum's stocks are taken as normal, and the other strata's as overlapping them fully.
        step, expected = _step(distinct), 0.0
        for sample in visit.samples:
            if len(own := (stocks := given[sample.plots])[stocks > 0]) > 1:
                expected += len(own) * len(rows) / 2 * min(1, step / (2 * math.sqrt(math.pi) * own.std() or step))
        # Chernoff's bound on the chance of so high a Poisson count, which overstates it about tenfold.
        log_chance = repeats * (1 + math.log(expected / repeats or _CHANCE)) - expected
        if repeats > max(2, expected) and log_chance < math.log(10 * _CHANCE):
            copied = np.delete(rows, first)
            message = _(
                "These plots have exactly the same {column} as another, more often than chance explains: {plots}. "
                "Replace the copies with what the field forms say.",
                column=column.removeprefix("given_"),
                plots=some(visit.names(copied)),
            )
            values = {"count": repeats, "sum": round(float(given[copied].sum()), 3)}
            visit.query("stocks-repeated", message, values, _("All other plots"), without_stock(copied))


def is_too_even(spread: float, plots: int, least: float = _LEAST_CV) -> bool:
    """Use Chernoff's bound on the chance of so small a variance, from the chi-squared distribution."""
    return (share := (spread / least) ** 2) < 1 and bool((share * math.exp(1 - share)) ** ((plots - 1) / 2) < 0.02)


def _too_alike(visit: Visit) -> None:
    alike = {}
    for sample in visit.samples:
        spread = float(sample.agb_t_ha.std(ddof=1)) / sample.mean_t_ha if sample.mean_t_ha else 1
        # Stocks that are given for whole plots may be rounded, or read from a yield table by class.
        least = _LEAST_CV if visit.stem_counts[sample.plots].any() else _LEAST_CV / 2
        if is_too_even(spread, len(sample), least):
            alike[sample] = spread
    if alike:
        message = _(
            "The plots are too alike to be real: {strata}. Their spread is seldom under 10% of the mean, and it "
            "sets the sampling deduction. Check for copied rows, and that no plot was picked or left out.",
            strata=some(_("{name} varies by {spread:.1%}", name=one.name, spread=cv) for one, cv in alike.items()),
        )
        values = {sample.name: round(spread, 5) for sample, spread in alike.items()}
        against = _("The spread of the most even plantations")
        visit.query("spread-too-small", message, values, against, at_lower_limit(list(alike)))


def _scaled(visit: Visit) -> None:
    scaled = [sample for sample in visit.samples if sample.earlier and _stocks_follow_formula(visit, sample)]
    if visit.has_stems and visit.earlier:
        scaled += [sample for sample in _diameters_follow_formula(visit) if sample not in scaled]
    if scaled:
        message = _(
            "The measurements of {names} on {day} are those of the monitoring before, all raised by the same factor "
            "or amount. Real trees grow unevenly. Replace them with what was measured in the field.",
            names=some(sample.name for sample in scaled),
            day=visit.day,
        )
        values = {sample.name: sample.mean_t_ha for sample in scaled}
        visit.query("monitoring-scaled", message, values, _("The monitoring before"), at_earlier_stock(scaled))


def _stocks_follow_formula(visit: Visit, sample: Sample) -> bool:
    assert sample.earlier is not None
    if visit.stem_counts[sample.plots].any():
        return False
    before, now = (visit.plot_table.agb_t_ha.values[side] for side in sample.pairs)
    if not len(now) and len(sample) == len(sample.earlier):
        before, now = np.sort(sample.earlier.agb_t_ha), np.sort(sample.agb_t_ha)
    before, now = before[before > 0], now[before > 0]
    if len(np.unique(before)) < 4:
        return False
    return any(gain.std() < 0.01 * gain.mean() for gain in (now - before, now / before - 1))


def _diameters_follow_formula(visit: Visit) -> list[Sample]:
    """Stems are paired in order of size, so that no tags are needed. A formula leaves only the error of rounding."""
    trees = visit.account.book["trees"]
    counts = np.bincount(trees.plot.values[: visit.stems.stop] - 1, minlength=visit.plot_table.size)
    tried = {}
    for sample in visit.samples:
        before, now = sample.pairs
        same = np.flatnonzero((counts[before] == counts[now]) & (counts[now] > 0))
        if 2 * len(same) >= len(sample):
            tried[sample] = before[same[:_PLOTS_TRIED]], now[same[:_PLOTS_TRIED]]
    if not tried:
        return []
    wanted = np.zeros(len(counts) + 1, bool)
    wanted[np.concatenate([side for sides in tried.values() for side in sides]) + 1] = True
    stems = np.flatnonzero(wanted[trees.plot.values])
    stems = stems[np.lexsort((trees.dbh_cm.values[stems], trees.plot.values[stems]))]
    dbh_cm, starts = trees.dbh_cm.values[stems], np.searchsorted(trees.plot.values[stems] - 1, np.arange(len(wanted)))
    found = []
    for sample, sides in tried.items():
        before, now = (np.concatenate([dbh_cm[starts[row] : starts[row + 1]] for row in side]) for side in sides)
        if len(now) < 50 or not before.std() > 0 or not now.mean() > before.mean():
            continue
        step, residuals = _step(now), now - np.polyval(np.polyfit(before, now, 1), before)
        # With coarse diameters, such as classes, rounding hides the unevenness of real growth too.
        if step <= 0.1 and np.mean(np.abs(residuals) <= 0.6 * step) >= 0.98:
            found.append(sample)
    return found
