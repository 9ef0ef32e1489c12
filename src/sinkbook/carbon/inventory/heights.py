"""Height from diameter: the four models, and fitting them to measured pairs."""

from dataclasses import dataclass, replace
from math import isfinite, nan, sqrt
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkbook.book.expression import Expr, Variable, exp, ln
from sinkbook.book.values import apply
from sinkbook.carbon.inventory.least_squares import least_squares
from sinkbook.core.language import Text, _

Array = NDArray[np.float64]

LEAST_PAIRS = 15
_a, _b, _c, _s, _dbh = map(Variable, ("a", "b", "c", "s", "dbh"))
#: Height in m from `dbh` in cm. The term in `s` undoes the bias of a fit on the log scale.
MODELS: dict[str, Expr] = {
    "log1": exp(_a + _b * ln(_dbh) + _s**2 / 2),
    "log2": exp(_a + _b * ln(_dbh) + _c * ln(_dbh) ** 2 + _s**2 / 2),
    "weibull": _a * (1 - exp(-((_dbh / _b) ** _c))),
    "michaelis": _a * _dbh / (_b + _dbh),
}
COEFFICIENTS = {"log1": 2, "log2": 3, "weibull": 3, "michaelis": 2}
#: A fit has not converged if its `b` is further than this factor from the measured diameters.
_RUNAWAY = 1e6
#: Nor has it if `a`, the height at which it levels off, is this many times the tallest stem. The search has then
#: stopped only because of rounding.
_NEVER_LEVEL = 1e4


class FitError(ValueError):
    def __init__(self, message: Text) -> None:
        super().__init__(message.render())
        self.message = message


@dataclass(frozen=True)
class Fit:
    """A fitted model. A coefficient that the model does not have is NaN.

    `s` is the residual standard deviation on the log scale, and `rse_m` that of the heights.
    """

    a: float
    b: float
    c: float
    s: float
    pairs: int
    rse_m: float


def predict(model: str, fitted: Fit, dbh_cm: Any) -> Array:
    return apply(MODELS[model], {"a": fitted.a, "b": fitted.b, "c": fitted.c, "s": fitted.s, "dbh": dbh_cm})


def log_slopes(model: str, fitted: Fit, dbh_cm: Array) -> list[Array]:
    """Return the slope of ln h in each coefficient, up to a constant factor. The first, for `a`, is always 1."""
    level = np.ones(len(dbh_cm))
    if model == "michaelis":
        return [level, fitted.b / (fitted.b + dbh_cm)]
    if model == "weibull":
        scaled = np.log(dbh_cm / fitted.b)
        power = np.exp(np.clip(fitted.c * scaled, -500, 6))
        rise = power / np.expm1(power)
        return [level, rise, rise * scaled]
    logs = np.log(dbh_cm)
    return [level, logs] if model == "log1" else [level, logs, logs * logs]


def fit(model: str, dbh_cm: Array, height_m: Array) -> Fit:
    """Least squares over the stems that have both values: on ln h for the log models, on h for the others."""
    both = (dbh_cm > 0) & (height_m > 0)
    if not both.all():
        dbh_cm, height_m = dbh_cm[both], height_m[both]
    if len(dbh_cm) < LEAST_PAIRS:
        raise FitError(
            _(
                "A height model needs {least} live stems with both a diameter and a height, and there are {pairs}. "
                "Measure more heights.",
                least=LEAST_PAIRS,
                pairs=len(dbh_cm),
            )
        )
    smallest, largest = dbh_cm.min(), dbh_cm.max()
    sizes = 1 + (largest > smallest) + bool(((dbh_cm > smallest) & (dbh_cm < largest)).any())
    if sizes < COEFFICIENTS[model]:
        raise _too_alike(model)
    fitted = _on_logs(model, dbh_cm, height_m) if model.startswith("log") else _levelling(model, dbh_cm, height_m)
    rse_m = _deviation(height_m - predict(model, fitted, dbh_cm), model)
    if not isfinite(rse_m):
        raise _too_alike(model)
    return replace(fitted, rse_m=rse_m)


def _too_alike(model: str) -> FitError:
    return FitError(
        _(
            "The stems with a height have too few different diameters to fit {model}. "
            "Measure the heights of small, middling and large trees.",
            model=model,
        )
    )


def _deviation(residuals: Array, model: str) -> float:
    return sqrt(np.square(residuals).sum() / (len(residuals) - COEFFICIENTS[model]))


def _on_logs(model: str, dbh_cm: Array, height_m: Array) -> Fit:
    """Fit a log model by orthogonal polynomials.

    This is stable, and avoids BLAS, whose sums vary with the number of cores.
    """
    x, residuals = np.log(dbh_cm), np.log(height_m)
    centre, level = x.mean(), residuals.mean()
    x -= centre
    residuals -= level
    square = x * x
    spread = square.mean()
    if spread < 1e-12:
        raise _too_alike(model)
    slope = (x * residuals).mean() / spread
    residuals -= slope * x
    if model == "log1":
        return Fit(float(level - slope * centre), float(slope), nan, _deviation(residuals, model), len(x), nan)
    skew = (square * x).mean() / spread
    bend = square - skew * x - spread
    if (bend_spread := np.square(bend).mean()) < 1e-12 * spread**2:
        raise _too_alike(model)
    c = (bend * residuals).mean() / bend_spread
    residuals -= c * bend
    slope -= c * skew
    a, b = level - c * spread - slope * centre + c * centre**2, slope - 2 * c * centre
    return Fit(float(a), float(b), float(c), _deviation(residuals, model), len(x), nan)


def _levelling(model: str, dbh_cm: Array, height_m: Array) -> Fit:
    """Fit a model that levels off, Weibull or Michaelis-Menten.

    `a` only scales the curve and is solved exactly, so the search is over ln b and ln c alone.
    """
    # Stems of one diameter act as their mean, weighted by their number. Sorting makes the rows' order irrelevant.
    order = np.lexsort((height_m, dbh_cm))
    sizes, starts, counts = np.unique(dbh_cm[order], return_index=True, return_counts=True)
    weights = np.sqrt(counts)
    target = np.add.reduceat(height_m[order], starts) / weights

    def curve(logs: Array) -> tuple[float, Array]:
        b, c = np.exp(logs[0]), np.exp(logs[-1])
        shape = weights * apply(MODELS[model], {"a": 1.0, "b": b, "c": c, "dbh": sizes})
        a = (shape * target).sum() / (shape * shape).sum()
        return float(a), np.nan_to_num(a * shape) - target

    typical = float(np.log(np.median(sizes)))
    shapes = [[-0.5], [0.0], [0.7]] if model == "weibull" else [[]]
    guesses = [np.array([typical + shift, *shape]) for shift in (-2, -1, 0, 1, 2) for shape in shapes]
    with np.errstate(all="ignore"):
        start = min(guesses, key=lambda logs: np.square(curve(logs)[1]).sum())
        found, slopes, converged = least_squares(lambda logs: curve(logs)[1], start)
        a = curve(found)[0]
    # If changing a coefficient hardly moves the curve, the heights do not determine it, and the fit is refused.
    settled = converged and np.linalg.svd(slopes, compute_uv=False).min() > 1e-6 * np.sqrt(np.square(target).sum())
    if not (settled and a < _NEVER_LEVEL * height_m.max() and abs(found[0] - typical) < np.log(_RUNAWAY)):
        raise FitError(
            _(
                "The {model} model does not converge on these heights. It needs heights that rise with diameter and "
                "then level off. Choose log1 or log2 as heights.model.",
                model=model,
            )
        )
    c = float(np.exp(found[1])) if model == "weibull" else nan
    return Fit(a, float(np.exp(found[0])), c, nan, len(dbh_cm), nan)
