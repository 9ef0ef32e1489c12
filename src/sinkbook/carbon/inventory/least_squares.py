"""Non-linear least squares for a curve with a few coefficients, by the method of Levenberg and Marquardt."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_MOST_TRIALS = 500
#: A longer step could leap over the best fit, to where the curve is flat and the search cannot find its way back.
_LONGEST_STEP = 1.0
_SHORTEST_STEP = 1e-12
#: Slopes by central differences are most exact with a change of about this size.
_NUDGE = 1e-5


class Solution(NamedTuple):
    """`slopes` has a row for each residual and a column for each coefficient."""

    coefficients: Array
    slopes: Array
    converged: bool


def least_squares(residuals_at: Callable[[Array], Array], start: Array) -> Solution:
    """Find the coefficients near `start` that give the least sum of squared residuals.

    The coefficients should be of the order of 1, as logarithms are. The long sums avoid BLAS, whose results vary with
    the number of cores.
    """
    best, residuals, damping = start, residuals_at(start), 1e-3
    slopes = _slopes(residuals_at, best)
    for _trial in range(_MOST_TRIALS):
        gradient, curvature = np.einsum("ij,i->j", slopes, residuals), np.einsum("ij,ik->jk", slopes, slopes)
        if not 0 < (scale := np.trace(curvature)) < np.inf:
            break
        step = -np.linalg.solve(curvature + damping * scale * np.eye(len(best)), gradient)
        if (length := np.abs(step).max()) < _SHORTEST_STEP:
            return Solution(best, slopes, True)
        step *= min(1, _LONGEST_STEP / length)
        tried = residuals_at(best + step)
        fall = ((residuals - tried) * (residuals + tried)).sum()
        expected_fall = -step @ (2 * gradient + curvature @ step)
        # More damping shortens the step and turns it downhill. Less is needed where the slopes foretell the fall well.
        damping = max(damping / 4, 1e-14) if fall > 0.75 * expected_fall else damping
        damping = damping if fall > 0.25 * expected_fall else damping * 4
        if fall > 0:
            best, residuals = best + step, tried
            slopes = _slopes(residuals_at, best)
    return Solution(best, slopes, False)


def _slopes(residuals_at: Callable[[Array], Array], at: Array) -> Array:
    rises = [residuals_at(at + nudge) - residuals_at(at - nudge) for nudge in _NUDGE * np.eye(len(at))]
    return np.column_stack(rises) / (2 * _NUDGE)
