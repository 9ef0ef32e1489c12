"""Lets the columns of long tables share their values, so that the same million numbers are held and worked out once.

No column's values are ever changed in place, so sharing them is safe.
"""

from collections.abc import Iterable

import numpy as np

from sinkbook.book.expression import Aggregate, Choice, Column, Expr, Number, Op, Parameter, Running
from sinkbook.book.values import BLOCK_ROWS, Array


def held_once(values: Array, others: Iterable[Column]) -> Array:
    """Return the same values in an array that takes no more memory, if there is one.

    That is the array of an equal column among `others`, or a single number repeated for every row.
    """
    one_number = np.broadcast_to(values[0], len(values))
    return next((one for one in (*(other.values for other in others), one_number) if _equal(one, values)), values)


def gives_the_same(one: Expr, other: Expr) -> bool:
    """Whether two formulas, of two books, do the same to the same numbers."""
    if type(one) is not type(other) or len(one.parts()) != len(other.parts()):
        return False
    match one, other:
        case Column() as ours, Column() as theirs:
            return repr(ours) == repr(theirs) and _equal(ours.values, theirs.values)
        case Number(value=ours) | Parameter(value=ours), Number(value=theirs) | Parameter(value=theirs):
            return _equal(np.array([ours]), np.array([theirs]))
        case Op(name=ours), Op(name=theirs) if ours != theirs:
            return False
        case Aggregate(kind=ours) | Running(kind=ours), Aggregate(kind=theirs) | Running(kind=theirs) if ours != theirs:
            return False
        case Choice(picks=ours), Choice(picks=theirs) if not _equal(ours, theirs):
            return False
    return all(map(gives_the_same, one.parts(), other.parts()))


def _equal(one: Array, other: Array) -> bool:
    """Compare the bits, so that a blank equals a blank. It stops at the first block of rows that differs."""
    if one is other:
        return True
    if (one.shape, one.dtype) != (other.shape, other.dtype):
        return False
    one, other = one.view(f"u{one.itemsize}"), other.view(f"u{one.itemsize}")
    blocks = (slice(start, start + BLOCK_ROWS) for start in range(0, len(one), BLOCK_ROWS))
    return all((one[rows] == other[rows]).all() for rows in blocks)
