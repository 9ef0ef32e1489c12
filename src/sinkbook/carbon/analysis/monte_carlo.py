"""Errors of measurement and of the models, carried by simulation to the plots and the project. It changes no credit."""

import os
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise
from statistics import NormalDist
from typing import Any

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.analysis.batch_recalculation import Array, Replay
from sinkbook.carbon.analysis.stem_errors import BLUNDER_CM, BLUNDER_SHARE, Block, stem_errors
from sinkbook.carbon.inventory.age_factors import changes_with_age
from sinkbook.core import progress
from sinkbook.core.findings import refusal
from sinkbook.core.language import _

SOURCES = {
    "sampling": _("Sampling"),
    "diameter": _("Diameters"),
    "height": _("Heights"),
    "density": _("Wood densities"),
    "model": _("Biomass equations"),
}
LEAST_DRAWS, MOST_DRAWS = 20, 100_000
#: Every plot's value in every draw is kept, for its quantiles.
MOST_PLOT_DRAWS = 50_000_000
CONFIDENCE = 0.95
# Each batch has a random stream of its own, so these two sizes, and not the number of cores, fix the result.
_BATCH_DRAWS, _BLOCK_STEMS = 25, 8192


def simulate(account: Account, draws: int, workers: int | None = None) -> dict[str, Any]:
    """The `monte_carlo` part of the results."""
    book = account.book
    if "trees" not in book or not book["trees"].size:
        raise refusal("monte-carlo", _("Monte Carlo needs measured trees. Add a monitoring, or leave the option out."))
    most = min(MOST_DRAWS, MOST_PLOT_DRAWS // book["plots"].size)
    if not LEAST_DRAWS <= draws <= most:
        message = _("Monte Carlo takes from {least} to {most:,} draws for this project.", least=LEAST_DRAWS, most=most)
        raise refusal("monte-carlo", message)
    simulation = _Simulation(account)
    # Once it has freed one large block, glibc keeps smaller ones for reuse, and stops asking the system for each anew.
    np.empty(30_000_000, np.uint8)
    agb_t_ha, tco2e_ha = np.empty((2, book["plots"].size, draws), dtype=np.float32)
    stock = np.empty((book["periods"].size, draws))

    outcomes: list[Array] = [agb_t_ha, tco2e_ha, stock]

    def run_batch(first: int) -> int:
        size = min(_BATCH_DRAWS, draws - first)
        for kept, values in zip(outcomes, simulation.batch(first, size), strict=True):
            kept[:, first : first + size] = values.T
        return size

    with progress.step(_("Monte Carlo"), draws) as step:
        pool = ThreadPoolExecutor(workers or min(8, os.cpu_count() or 1))
        try:
            for size in pool.map(run_batch, range(0, draws, _BATCH_DRAWS)):
                step.advance(size)
        finally:
            pool.shutdown(cancel_futures=True)
    plots = _plots(account, agb_t_ha, tco2e_ha)
    stocks, slopes = _summaries(book["periods"].tree_stock.values, stock), simulation.slopes()
    return {
        "draws": draws,
        "seed": account.settings.monte_carlo.seed,
        "confidence": CONFIDENCE,
        "periods": [
            {"end": end.isoformat(), "tree_stock": stocks[row]}
            | _shares(account, row, stocks[row]["sd"], slopes)
            | {"plots": plots[row]}
            for row, end in enumerate(book["periods"].names["end"].values)
        ],
    }


@cache
def _normal_quantiles() -> Array:
    quantile, size = NormalDist().inv_cdf, 2**16
    return np.array([quantile((step + 0.5) / size) for step in range(size)], dtype=np.float32)


def _normals(random: np.random.Generator, draws: int, stems: int) -> Array:
    """Sixteen random bits pick one of as many normal quantiles, at a quarter of the cost of a full draw."""
    bits = random.bit_generator.random_raw(-(-draws * stems // 4)).view(np.uint16)[: draws * stems]
    return _normal_quantiles().take(bits, mode="wrap").reshape(draws, stems)


class _Simulation:
    def __init__(self, account: Account) -> None:
        book, settings = account.book, account.settings.monte_carlo
        trees, plots, species = book["trees"], book["plots"], book["species"]
        self.size, self.seed, self.blunders = trees.size, settings.seed, settings.diameter_sd_cm is None
        self.errors = stem_errors(account)
        self.groups = {at: one.group.max() + 1 for at, one in enumerate(self.errors) if one.group is not None}
        # Carbon is in proportion to biomass, so a plot's stems of one carbon fraction and root ratio go on as one.
        apart = changes_with_age(account, "root_shoot") * np.arange(1, species.size + 1)
        factors = np.column_stack(
            [species.carbon_fraction.values, np.nan_to_num(species.root_shoot.values, nan=-1), apart]
        )
        kind = np.unique(factors, axis=0, return_inverse=True)[1].ravel()[trees.species.values - 1]
        _keys, firsts, lot = np.unique(
            trees.plot.values * np.int64(species.size) + kind, return_index=True, return_inverse=True
        )
        self.lots = len(firsts)
        equation = trees.equation_kg.expr.picks
        order = np.lexsort((lot, equation))
        self.blocks = []
        for start, end in pairwise([0, *np.flatnonzero(np.diff(equation[order])) + 1, trees.size]):
            for rows in np.array_split(order[start:end], -(-(end - start) // _BLOCK_STEMS)):
                self.blocks.append((Block(account, rows, self.errors), *np.unique(lot[rows], return_index=True)))
        self.lot_biomass = trees.agb_t_ha
        replay = Replay([trees.agb_t_ha], {trees: firsts})
        self.outcomes = [replay.column(one) for one in (plots.agb_t_ha, plots.tco2e_ha, book["periods"].tree_stock)]

    def batch(self, first: int, draws: int) -> list[Array]:
        random = np.random.Generator(np.random.SFC64(np.random.SeedSequence(self.seed, spawn_key=(first,))))
        shared = {at: random.standard_normal((draws, size), np.float32) for at, size in self.groups.items()}
        agb_t_ha = np.zeros((draws, self.lots))
        for block, lots, starts in self.blocks:
            shifts: dict[str, Array] = {}
            for at, error in block.errors.items():
                if error.group is None:
                    shift = _normals(random, draws, len(block.rows))
                    shift *= error.sd
                else:
                    shift = shared[at][:, error.group] * error.sd
                if error.source == "diameter" and self.blunders:
                    gross = random.integers(shift.size, size=random.poisson(-np.log1p(-BLUNDER_SHARE) * shift.size))
                    shift.reshape(-1)[gross] = BLUNDER_CM * random.standard_normal(len(gross), np.float32)
                if error.source in shifts:
                    shift += shifts[error.source]
                shifts[error.source] = shift
            agb_t_ha[:, lots] += np.add.reduceat(block.biomass_t_ha(shifts, draws), starts, axis=1)
        values = {self.lot_biomass: agb_t_ha}
        return [outcome(values) for outcome in self.outcomes]

    def slopes(self) -> list[tuple[str, Array, Array | None]]:
        """For each error: its source, what one deviation adds to each stem's t/ha, and the groups that share it."""
        slopes = np.zeros((len(self.errors), self.size))
        signs = np.array([[1], [-1]], dtype=np.float32)
        for block, _lots, _starts in self.blocks:

            def slope(source: str, sd: Array, block: Block = block) -> Array:
                high, low = block.biomass_t_ha({source: signs * sd}, 2)
                return (high - low) / 2

            for at, error in block.errors.items():
                found = slope(error.source, error.sd)
                if error.source == "diameter" and self.blunders:
                    gross = slope(error.source, np.full_like(error.sd, BLUNDER_CM))
                    found = np.sqrt((1 - BLUNDER_SHARE) * found**2 + BLUNDER_SHARE * gross**2)
                slopes[at, block.rows] = found
        return [(error.source, slope, error.group) for error, slope in zip(self.errors, slopes, strict=True)]


def _summaries(estimates: Array, draws: Array) -> list[dict[str, float]]:
    found = []
    for start in range(0, len(draws), 1000):
        values = draws[start : start + 1000].astype(np.float64)
        bounds = np.quantile(values, [(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], axis=1)
        found += np.column_stack(
            [estimates[start : start + 1000], values.mean(1), values.std(1, ddof=1), *bounds]
        ).tolist()
    return [dict(zip(("estimate", "mean", "sd", "low", "high"), row, strict=True)) for row in found]


def _plots(account: Account, agb_t_ha: Array, tco2e_ha: Array) -> list[list[dict[str, Any]]]:
    plots = account.book["plots"]
    period = account.book["stratum_periods"].interval.values[plots.part.values - 1] - 1
    biomass, carbon = _summaries(plots.agb_t_ha.values, agb_t_ha), _summaries(plots.tco2e_ha.values, tco2e_ha)
    listed: list[list[dict[str, Any]]] = [[] for _period in range(account.book["periods"].size)]
    for row, name in enumerate(plots.names["plot"].values):
        listed[period[row]].append({"plot": name, "agb_t_ha": biomass[row], "tco2e_ha": carbon[row]})
    return listed


def _shares(account: Account, period: int, sd: float, slopes: list[tuple[str, Array, Array | None]]) -> dict[str, Any]:
    """The simulated variance is divided among its sources by their first-order effects, and set beside sampling's."""
    parts, plots, trees = (account.book[name] for name in ("stratum_periods", "plots", "trees"))
    own = parts.interval.values == period + 1
    area_ha = np.bincount(parts.sample.values[own], parts.kept_ha.values[own], parts.size + 1)[1:]
    sampling = float((area_ha**2 * parts.mean_variance.values).sum())
    with np.errstate(all="ignore"):
        plot_ha = (area_ha / parts.plots_now.values)[plots.part.values - 1]
        weight = np.nan_to_num(plot_ha * plots.tco2e_ha.values / plots.agb_t_ha.values)[trees.plot.values - 1]
    effects = dict.fromkeys(SOURCES, 0.0)
    for source, slope, group in slopes:
        effects[source] += float(
            np.square(slope * weight if group is None else np.bincount(group, slope * weight)).sum()
        )
    scale = sd**2 / sum(effects.values()) if any(effects.values()) else 0.0
    variances = {source: effect * scale for source, effect in effects.items()} | {"sampling": sampling}
    whole = sum(variances.values())
    return {
        "total_sd": whole**0.5,
        "sources": [
            {"source": source, "sd": variance**0.5, "share": variance / whole if whole else 0.0}
            for source, variance in variances.items()
        ],
    }
