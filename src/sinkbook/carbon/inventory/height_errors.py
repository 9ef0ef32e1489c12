"""The error of the fitted height models, carried to each period's change in the trees by the delta method.

The change moves with a model's coefficients, and they move with the heights that they were fitted to. Trees of one
plot are tall or short together, so the plot is the unit of error. A plot whose heights were measured at both ends of
a period pulls both models the same way, and counts once, with its net effect on the change.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Book, Column, Table
from sinkbook.book.expression import Choice, Expr, Op
from sinkbook.book.slopes import Slopes
from sinkbook.book.values import BLOCK_ROWS, evaluate
from sinkbook.carbon.inventory import heights
from sinkbook.carbon.inventory.height_groups import rows_by_group
from sinkbook.carbon.inventory.heights import Array

Positions = NDArray[np.intp]
#: The share by which heights are raised to find how biomass follows them.
_NUDGE = 1e-4


@dataclass(frozen=True)
class HeightError:
    """What the models of one group add to the variance of one period's change, in (t CO2e)².

    `by_plot` takes each plot's heights as one observation, and `by_stem` each height. `fits` are the models' rows.
    """

    period: int
    group: str
    fits: list[int]
    by_plot: float
    by_stem: float
    degrees: float


@dataclass(frozen=True)
class _Model:
    """One fitted model, reduced to sums by plot. Each matrix has a column for each coefficient.

    `stock_slopes` is how the stock of each plot from `first_plot` on moves with the coefficients. `pulls` is how far
    the heights of each of `height_plots` move the coefficients. `covariance` is theirs if stems were independent.
    """

    first_plot: int
    stock_slopes: Array
    height_plots: Positions
    pulls: Array
    covariance: Array
    scatter: float


def height_errors(book: Book, model: str, by: str) -> list[HeightError]:
    """`model` and `by` are the settings of [heights]. The models of different species share plots, and so one error."""
    if "height_fits" not in book:
        return []
    plots, rows, fits = book["plots"], book["stratum_periods"], book["height_fits"]
    models = _models(book["trees"], fits, model)
    numbers: dict[str, int] = {}
    plot_number = np.array([numbers.setdefault(name, len(numbers)) for name in plots.names["plot"].values])
    slopes, found = Slopes(rows.tree_change, plots.tco2e_ha), []
    for period in range(book["periods"].size):
        plot_ha = slopes.of_sum(rows.interval.values == period + 1)
        groups: dict[str, dict[int, Array]] = defaultdict(dict)
        for at, one in enumerate(models):
            own_ha = plot_ha[one.first_plot : one.first_plot + len(one.stock_slopes)]
            if own_ha.any() and (gradient := np.einsum("p,pk->k", own_ha, one.stock_slopes)).any():
                groups[fits.names["group"].values[at] if by == "stratum" else ""][at] = gradient
        for name, gradients in groups.items():
            variances = _variances([(models[at], gradient) for at, gradient in gradients.items()], plot_number)
            found.append(HeightError(period, name, list(gradients), *variances))
    return found


def _variances(models: list[tuple[_Model, Array]], plot_number: Positions) -> tuple[float, float, float]:
    """Return the variance by plot, that by stem, and the degrees of freedom. Each model comes with its gradient."""
    by_stem = np.array([np.einsum("j,jk,k", gradient, one.covariance, gradient) for one, gradient in models])
    effects = [np.einsum("pk,k->p", one.pulls, gradient) for one, gradient in models]
    numbers = np.concatenate([plot_number[one.height_plots] for one, _gradient in models])
    # One plot cannot show how plots differ. Its heights count as a single height, whose error is their scatter.
    lone = np.array([one.scatter * gradient[0] ** 2 * (len(one.height_plots) == 1) for one, gradient in models])
    by_plot = np.square(np.bincount(numbers, np.concatenate(effects))).sum() + lone.sum()
    # Models that rest on the same plots do not add their degrees of freedom, so these are averaged.
    weights = np.maximum(by_stem, lone + [np.square(effect).sum() for effect in effects]) + np.finfo(float).tiny ** 0.5
    degrees = np.array([max(1, len(one.height_plots) - 1) for one, _gradient in models])
    return float(by_plot), float(by_stem.sum()), float(weights.sum() / (weights / degrees).sum())


def _models(trees: Table, fits: Table, model: str) -> list[_Model]:
    fitted = []
    for at in range(fits.size):
        a, b, c, s = (float(fits[name].values[at]) if name in fits else np.nan for name in "abcs")
        fitted.append(heights.Fit(a, b, c, s, int(fits.pairs.values[at]), np.nan))

    def with_their_stems(chosen: NDArray[np.bool_]) -> Iterator[tuple[heights.Fit, Positions]]:
        # The first group is that of the stems that have no model.
        return zip(fitted, rows_by_group(trees.height_fit.values, chosen, fits.size + 1)[1:], strict=True)

    blank = np.isnan(trees.height_m.values)
    errors = [_coefficient_errors(trees, stems, model, fit) for fit, stems in with_their_stems(~blank)]
    taller_kg = evaluate(_with_taller(trees.equation_kg.expr, trees.height_used_m), trees)
    slopes = [_stock_slopes(trees, stems, taller_kg, model, fit) for fit, stems in with_their_stems(blank)]
    return [_Model(first, own, *rest) for (first, own), rest in zip(slopes, errors, strict=True)]


def _with_taller(expr: Expr, height: Column) -> Expr:
    match expr:
        case Choice():
            return Choice(expr.picks, tuple(_with_taller(option, height) for option in expr.options), expr.names)
        case Op():
            return Op(expr.name, tuple(_with_taller(arg, height) for arg in expr.args))
    return height * (1 + _NUDGE) if expr is height else expr


def _stock_slopes(
    trees: Table, stems: Positions, taller_kg: Array, model: str, fitted: heights.Fit
) -> tuple[int, Array]:
    """Return the first plot with a modelled height, and the slopes of the stock of the plots from it on."""
    plot = trees.plot.values[stems] - 1
    first = int(plot.min())
    slopes = np.zeros((int(plot.max()) - first + 1, heights.COEFFICIENTS[model]))
    for start in range(0, len(stems), BLOCK_ROWS):
        block, own_plot = stems[start : start + BLOCK_ROWS], plot[start : start + BLOCK_ROWS] - first
        with np.errstate(all="ignore"):
            rise = trees.tco2e_ha.values[block] * (taller_kg[block] / trees.agb_kg.values[block] - 1) / _NUDGE
            for at, slope in enumerate(heights.log_slopes(model, fitted, trees.dbh_cm.values[block])):
                # A stem with no biomass, or one measured only at the root collar, gives no number and moves nothing.
                slope *= rise
                slope[~np.isfinite(slope)] = 0
                slopes[:, at] += np.bincount(own_plot, slope, len(slopes))
    return first, slopes


def _coefficient_errors(
    trees: Table, stems: Positions, model: str, fitted: heights.Fit
) -> tuple[Positions, Array, Array, float]:
    """Return the plots with heights, their pulls, the covariance by stem, and the relative variance of a height."""
    stems = stems[(trees.dbh_cm.values[stems] > 0) & (trees.height_m.values[stems] > 0)]
    dbh_cm, height_m, plot = trees.dbh_cm.values[stems], trees.height_m.values[stems], trees.plot.values[stems] - 1
    slopes, expected_m = np.array(heights.log_slopes(model, fitted, dbh_cm)), heights.predict(model, fitted, dbh_cm)
    if model.startswith("log"):
        residuals, weighted = np.log(height_m / expected_m) + fitted.s**2 / 2, slopes
    else:
        # These models are fitted in metres, which weights each relative residual by the square of its height.
        residuals, weighted = height_m / expected_m - 1, slopes * expected_m**2
    size, count = slopes.shape
    inverse = np.linalg.pinv(np.einsum("ji,ki->jk", weighted, slopes), 1e-15, hermitian=True)
    scatter = float(np.square(residuals).sum() / (count - size))
    spread = np.einsum("ji,ki->jk", weighted, weighted)
    first = plot.min()
    present = np.flatnonzero(np.bincount(plot - first))
    scores = np.array([np.bincount(plot - first, one * residuals)[present] for one in weighted])
    # The usual correction for few clusters, since a fit lies closer to its own plots than the truth does.
    few = np.sqrt(len(present) / max(1, len(present) - 1) * (count - 1) / (count - size))
    pulls = few * np.einsum("jk,kp->pj", inverse, scores)
    return present + first, pulls, scatter * np.einsum("ij,jk,kl->il", inverse, spread, inverse), scatter
