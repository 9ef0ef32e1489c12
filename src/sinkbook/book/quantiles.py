"""Two-sided quantiles of the normal and Student distributions.

SciPy is too large to install and to import for these two. The tests hold them to its values.
"""

import math
from functools import cache
from statistics import NormalDist

_SERIES_FROM = 1000


def normal_z(confidence: float) -> float:
    return NormalDist().inv_cdf((1 + confidence) / 2) if 0 < confidence < 1 else math.nan


@cache
def student_t(confidence: float, degrees: float) -> float:
    """Return Student's t for a two-sided confidence.

    Like a spreadsheet, it drops any fraction of a degree of freedom.
    """
    if not (0 < confidence < 1 and 1 <= degrees < math.inf):
        return math.nan
    whole = int(degrees)
    if whole >= _SERIES_FROM:
        return _series(normal_z(confidence), whole)
    # The coverage is concave in the angle, so Newton's method rises to the root from below without passing it.
    angle = math.atan(normal_z(confidence) / math.sqrt(whole))
    scale = 2 * math.exp(math.lgamma((whole + 1) / 2) - math.lgamma(whole / 2)) / math.sqrt(math.pi)
    while (step := (confidence - _coverage(angle, whole)) / (scale * math.cos(angle) ** (whole - 1))) > 1e-15:
        angle += step
    return math.sqrt(whole) * math.tan(angle)


def _coverage(angle: float, degrees: int) -> float:
    """P(|T| < √degrees × tan(angle)): Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    cosine, odd = math.cos(angle), degrees % 2
    term, terms = cosine if odd else 1.0, []
    for power in range(odd, degrees - 1, 2):
        terms.append(term)
        term *= cosine * cosine * (power + 1) / (power + 2)
    total = math.sin(angle) * math.fsum(terms)
    return 2 / math.pi * (angle + total) if odd else total


def _series(z: float, degrees: int) -> float:
    """Abramowitz and Stegun, 26.7.5."""
    terms = (
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
        (79 * z**9 + 776 * z**7 + 1482 * z**5 - 1920 * z**3 - 945 * z) / 92160,
    )
    return z + sum(term / degrees**power for power, term in enumerate(terms, 1))
