"""Works out the values of formulas, a whole column at a time.

A blank is NaN and spreads through every operation, as does an infinity, so that a missing or impossible
number reaches the check on each formula and never turns into 0.
"""

import os
from collections.abc import Callable, Mapping
from concurrent.futures import ThreadPoolExecutor
from functools import cached_property, reduce
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import quantiles
from sinkbook.book.expression import (
    Aggregate,
    Choice,
    Column,
    CountLarger,
    Expr,
    Lookup,
    Match,
    Number,
    Op,
    Parameter,
    Running,
    Table,
    Variable,
)

Array = NDArray[Any]
BLOCK_ROWS, _SUMMED_ROWS = 65_536, 16_384
#: A table with more rows than this is long.
LONG_ROWS = 2 * BLOCK_ROWS
_ACROSS_ROWS = (Aggregate, Running, CountLarger)


def _finite(function: Callable[..., Any]) -> Callable[..., Any]:
    def checked(*args: Any) -> Any:
        result = function(*args)
        endless = np.isinf(result)
        return np.where(endless, np.nan, result) if endless.any() else result

    return checked


def _keep_blanks(result: Any, *args: Any) -> Any:
    for arg in args:
        if (blank := np.isnan(arg)).any():
            result = np.where(blank, np.nan, result)
    return result


def _test(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *args: _keep_blanks(np.asarray(function(*args), dtype=np.float64), *args)


def _power(base: Any, exponent: Any) -> Any:
    if np.ndim(exponent) == 0 and exponent == 2:
        return np.square(base)
    if np.ndim(exponent) == 0 and 0 < exponent % 1 < 1:
        # Only the Monte Carlo simulation works in single precision, where exp and log are several times quicker than
        # power.
        single = getattr(base, "dtype", None) == np.float32
        return np.exp(exponent * np.log(base)) if single else np.power(base, exponent)
    # NumPy gives 1 for a blank to the power 0, and for 1 to a blank power. Both must stay blank.
    return _keep_blanks(np.power(base, exponent), base, exponent)


_OPERATIONS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": _finite(np.divide),
    "^": _finite(_power),
    "neg": np.negative,
    "<": _test(np.less),
    "<=": _test(np.less_equal),
    ">": _test(np.greater),
    ">=": _test(np.greater_equal),
    "=": _test(np.equal),
    "and": _test(np.logical_and),
    "or": _test(np.logical_or),
    "not": _test(np.logical_not),
    "given": lambda a: np.asarray(~np.isnan(a), dtype=np.float64),
    "if": lambda test, then, otherwise: _keep_blanks(np.where(test != 0, then, otherwise), test),
    "min": lambda *args: reduce(np.minimum, args),
    "max": lambda *args: reduce(np.maximum, args),
    "abs": np.abs,
    "exp": _finite(np.exp),
    "ln": _finite(np.log),
    "log10": _finite(np.log10),
    "sqrt": np.sqrt,
    "cos": np.cos,
    "pi": lambda: np.pi,
    "floor": np.floor,
    "round_up": lambda a: np.sign(a) * np.ceil(np.abs(a)),
    "round": lambda a, digits: np.round(a, int(digits)),
    "mod": np.mod,
    "student_t": np.vectorize(quantiles.student_t, otypes=[float]),
    "normal_z": np.vectorize(quantiles.normal_z, otypes=[float]),
}
_RUNNING = {"sum": np.add, "max": np.maximum, "min": np.minimum}


def evaluate(expr: Expr, table: Table, rows: Array | None = None) -> Array:
    """Return a formula's values in all of a table's rows, or only in `rows`."""
    if rows is None and table.size > LONG_ROWS and not any(isinstance(node, _ACROSS_ROWS) for node in expr.walk()):
        return _in_blocks(expr, table)
    with np.errstate(all="ignore"):
        values = np.asarray(_Reader(table, slice(None) if rows is None else rows, {}).read(expr), dtype=np.float64)
    return np.broadcast_to(values, table.size if rows is None else len(rows))


def _in_blocks(expr: Expr, table: Table) -> Array:
    """Evaluate a long table in blocks of rows, on several cores.

    A block's intermediate values fit the processor's cache.
    """
    values: Array = np.empty(table.size)
    padded: dict[Column, Array] = {}

    def fill(start: int) -> None:
        rows = slice(start, start + BLOCK_ROWS)
        with np.errstate(all="ignore"):
            values[rows] = _Reader(table, rows, padded).read(expr)

    with ThreadPoolExecutor(min(4, os.cpu_count() or 1)) as pool:
        list(pool.map(fill, range(0, table.size, BLOCK_ROWS)))
    return values


class Deferred(Column):
    """A formula's column that is worked out only when it is read. A sum of it by a link does not keep it in memory."""

    def __init__(self, table: Table, name: str, *about: Any) -> None:
        super().__init__(table, name, np.zeros(0), *about)
        self.forget()

    def forget(self) -> None:
        """Have the values worked out afresh when they are next read."""
        vars(self).pop("values", None)

    @cached_property
    def values(self) -> Array:  # type: ignore[override]
        assert self.expr is not None
        return evaluate(self.expr, self.table)

    def sums(self, by: Column, size: int) -> Array:
        """Add in row order, which gives the same bits as a sum of the whole column."""
        assert self.expr is not None
        result = np.zeros(size)
        padded: dict[Column, Array] = {}
        for start in range(0, self.table.size, _SUMMED_ROWS):
            rows = slice(start, start + _SUMMED_ROWS)
            np.add.at(result, by.values[rows], _Reader(self.table, rows, padded).read(self.expr))
        return result


def sums_by(group: Array, values: Array | None, size: int) -> Array:
    """Return the sum of the values in each of `size` groups, or with no values the count of each group's rows.

    It adds in row order, so the same input gives the same bits on any number of cores. `np.bincount` does too, but
    first copies the book's columns.
    """
    sums = np.zeros(size, np.intp if values is None else np.float64)
    np.add.at(sums, group, 1 if values is None else values.astype(np.float64, copy=False))
    return sums


def apply(expr: Expr, variables: Mapping[str, Any]) -> Array:
    """A parsed equation's values for arrays of its variables, outside any book."""
    with np.errstate(all="ignore"):
        return np.asarray(_apply(expr, variables))


def _apply(expr: Expr, variables: Mapping[str, Any]) -> Any:
    if isinstance(expr, Op):
        return _OPERATIONS[expr.name](*(_apply(arg, variables) for arg in expr.args))
    if isinstance(expr, Variable):
        return variables[expr.name]
    if isinstance(expr, Number | Parameter):
        return expr.value
    raise TypeError(f"{expr!r} belongs to a book")


class _Reader:
    """Evaluates formulas in some rows of a table.

    `padded` caches each looked-up column, with a first item for "no row".
    """

    def __init__(self, table: Table, rows: Array | slice, padded: dict[Column, Array]) -> None:
        self.table, self.rows, self.padded = table, rows, padded

    def pick(self, values: Array) -> Array:
        return values[self.rows]

    def read(self, expr: Expr) -> Any:
        match expr:
            case Number() | Parameter():
                return expr.value
            case Column() if expr.table is self.table:
                return self.pick(expr.values)
            case Column() if expr.table.single:
                return expr.values[0]
            case Op("if", (Op("given", (tested,)), then, otherwise)) if tested is then:
                blank = np.isnan(given := self.read(then))
                return np.where(blank, self.read(otherwise), given) if blank.any() else given
            case Op():
                return _OPERATIONS[expr.name](*map(self.read, expr.args))
            case Lookup():
                return self.look_up(expr)
            case Aggregate():
                return self.aggregate(expr)
            case Running():
                return self.pick(_RUNNING[expr.kind].accumulate(expr.column.values))
            case CountLarger():
                values, group = expr.column.values, expr.among.values
                return self.pick(((group[:, None] == group) & (values[:, None] < values)).sum(axis=1))
            case Match():
                return np.searchsorted(expr.column.values, self.read(expr.value), side="right")
            case Choice():
                return self.choose(expr)
        raise TypeError(f"{expr!r} cannot be read from the table {self.table.name}")

    def look_up(self, expr: Lookup) -> Any:
        numbers = self.read(expr.link)
        if len(expr.column.values) == 1 and np.all(numbers):
            return expr.column.values[0]
        if expr.column not in self.padded:
            nowhere = np.nan if expr.column.values.dtype.kind == "f" else 0
            self.padded[expr.column] = np.concatenate(([nowhere], expr.column.values))
        found = self.padded[expr.column].take(numbers)
        return found if expr.fallback is None else np.where(numbers == 0, self.read(expr.fallback), found)

    def aggregate(self, expr: Aggregate) -> Any:
        if expr.by is None:
            values = expr.column.values
            return (values.sum() if expr.kind == "sum" else values.max()) if len(values) else 0.0
        if expr.by.target is not self.table or expr.by.table is not expr.column.table:
            raise TypeError(f"{expr.by!r} does not lead from {expr.column!r} to {self.table.name}")
        numbers, size = expr.by.values, self.table.size + 1
        if expr.kind == "sum" and isinstance(expr.column, Deferred) and "values" not in vars(expr.column):
            return self.pick(expr.column.sums(expr.by, size)[1:])
        values = expr.column.values
        if expr.kind == "max":
            result = np.full(size, -np.inf)
            np.maximum.at(result, numbers, values)
            result[np.isneginf(result)] = 0
        else:
            result = sums_by(numbers, values if expr.kind == "sum" else None, size)
        return self.pick(result[1:])

    def choose(self, expr: Choice) -> Any:
        if len(expr.options) == 1:
            return self.read(expr.options[0])
        picks = self.pick(expr.picks)
        result = np.full(len(picks), np.nan)
        for position, option in enumerate(expr.options):
            chosen = np.flatnonzero(picks == position)
            rows = chosen + (self.rows.start or 0) if isinstance(self.rows, slice) else self.rows[chosen]
            result[chosen] = _Reader(self.table, rows, self.padded).read(option)
        return result
