"""How much a sum of one column moves with each row of another, by the chain rule through the book's own formulas."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from sinkbook.book.expression import TESTS, Aggregate, Column, Expr, Lookup, Op, Table, Variable
from sinkbook.book.values import Array, apply, evaluate

#: Operations whose result moves in steps, if at all, so that it has no slope.
_STEPPED = {*TESTS, "floor", "round_up"}


class _Reading(NamedTuple):
    """Rows `rows` of a formula read rows `read` of `column`, and rise by `slope` for each unit that those do."""

    column: Column
    rows: Array
    read: Array
    slope: Array


class Slopes:
    """The slopes of the column `result` with respect to the column `source`, which it is worked out from."""

    def __init__(self, result: Column, source: Column) -> None:
        self.result, self.source = result, source
        self._moves = cache(self._depends_on_source)
        self._readings = cache(self._readings_of)

    def of_sum(self, chosen: Array) -> Array:
        """Return, for each row of the source, the slope of the sum of the result's `chosen` rows."""
        slopes: dict[Column, Array] = {self.result: chosen.astype(np.float64)}
        # A formula reads only earlier columns, so each one's slopes are complete when the walk back reaches it.
        for column in reversed(self.result.table.book.order):
            if column in slopes and column is not self.source:
                own = slopes.pop(column)
                for one in self._readings(column):
                    passed = np.bincount(one.read, own[one.rows] * one.slope, one.column.table.size)
                    slopes[one.column] = slopes.get(one.column, 0) + passed
        return slopes.get(self.source, np.zeros(self.source.table.size))

    def _depends_on_source(self, expr: Expr) -> bool:
        if isinstance(expr, Column):
            return expr is self.source or (expr.expr is not None and self._moves(expr.expr))
        return any(map(self._moves, expr.parts()))

    def _readings_of(self, column: Column) -> list[_Reading]:
        return (
            list(self._walk(column.expr, column.table, np.ones(column.table.size))) if column.expr is not None else []
        )

    def _walk(self, expr: Expr, table: Table, slope: Array) -> Iterator[_Reading]:
        if not self._moves(expr) or not len(rows := np.flatnonzero(slope)):
            return
        match expr:
            case Column():
                yield _Reading(expr, rows, rows if expr.table is table else np.zeros_like(rows), slope[rows])
            case Lookup():
                numbers = evaluate(expr.link, table).astype(np.intp)
                linked = rows[numbers[rows] > 0]
                yield _Reading(expr.column, linked, numbers[linked] - 1, slope[linked])
                if expr.fallback is not None:
                    yield from self._walk(expr.fallback, table, np.where(numbers == 0, slope, 0))
            case Aggregate(kind="sum") if expr.by is not None:
                read = np.flatnonzero(expr.by.values)
                into = expr.by.values[read] - 1
                yield _Reading(expr.column, into, read, slope[into])
            case Op(name="if"):
                holds = evaluate(expr.args[0], table) != 0
                yield from self._walk(expr.args[1], table, np.where(holds, slope, 0))
                yield from self._walk(expr.args[2], table, np.where(holds, 0, slope))
            case Op():
                for place, arg in enumerate(expr.args):
                    if expr.name not in _STEPPED and self._moves(arg):
                        yield from self._walk(arg, table, slope * _partial(expr, place, table))
            case _:
                raise TypeError(f"{expr!r} has no slope that can be followed")


def _partial(expr: Op, place: int, table: Table) -> Array:
    """The slope of one operation in one of its arguments. It is 0 where the operation gives no number."""
    if expr.name in ("+", "-"):
        return np.array(-1.0 if expr.name == "-" and place else 1.0)
    args = {str(at): evaluate(arg, table) for at, arg in enumerate(expr.args)}
    alone, value = Op(expr.name, tuple(map(Variable, args))), args[str(place)]
    step = 1e-4 * np.where(value == 0, 1, np.abs(value))
    above, below = (apply(alone, args | {str(place): value + sign * step}) for sign in (1, -1))
    return np.nan_to_num((above - below) / (2 * step))
