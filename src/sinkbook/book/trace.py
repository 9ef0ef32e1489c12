"""What one figure was worked out from: the cells and parameters one step below it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sinkbook.book.expression import Aggregate, Choice, Column, CountLarger, Expr, Lookup, Match, Op, Parameter, Running
from sinkbook.book.row_values import RowValues
from sinkbook.book.tables import Cell


class Rows(NamedTuple):
    """The rows of a column that a sum or count runs over."""

    column: Column
    rows: NDArray[np.intp]
    summed: bool = False


def sources(cell: Cell, known: RowValues | None = None) -> list[Cell | Parameter | Rows]:
    """Return what a cell's formula reads, each once and in the formula's order.

    A branch that the row does not take is left out.
    """
    if cell.column.expr is None:
        return []
    found: dict[object, Cell | Parameter | Rows] = {}
    for source in _sources(cell.column.expr, cell, known or RowValues()):
        found.setdefault((source.column, source.rows.tobytes()) if isinstance(source, Rows) else source, source)
    return list(found.values())


def has_sources(cell: Cell, known: RowValues) -> bool:
    return cell.column.expr is not None and next(_sources(cell.column.expr, cell, known), None) is not None


def _sources(expr: Expr, cell: Cell, known: RowValues) -> Iterator[Cell | Parameter | Rows]:
    row = cell.row
    match expr:
        case Parameter():
            yield expr
        case Column():
            yield Cell(expr, 0 if expr.table.single else row)
        case Op("if"):
            yield from _sources(expr.args[0], cell, known)
            yield from _sources(known.branch_taken(expr, cell), cell, known)
        case Op():
            for arg in expr.args:
                yield from _sources(arg, cell, known)
        case Choice():
            yield from _sources(expr.options[expr.picks[row]], cell, known)
        case Lookup():
            if number := int(known.at(expr.link, cell)):
                yield Cell(expr.column, number - 1)
            elif expr.fallback is not None:
                yield from _sources(expr.fallback, cell, known)
        case Aggregate():
            size = expr.column.table.size
            rows = np.arange(size) if expr.by is None else np.flatnonzero(expr.by.values == row + 1)
            yield Rows(expr.column, rows, expr.kind == "sum")
        case Running():
            yield Rows(expr.column, np.arange(row + 1), expr.kind == "sum")
        case CountLarger():
            yield Rows(expr.column, np.flatnonzero(expr.among.values == expr.among.values[row]))
        case Match():
            yield from _sources(expr.value, cell, known)


def read_by(columns: Iterable[Column]) -> set[Column | Parameter]:
    """Every column and parameter that these are made from, however far down."""
    found: set[Column | Parameter] = set()
    waiting = list(columns)
    while waiting:
        new = waiting.pop().reads - found
        found |= new
        waiting += [term for term in new if isinstance(term, Column)]
    return found


def never_picked(columns: list[Column]) -> set[Parameter]:
    """The parameters that these formulas hold only in cases that no row falls under, such as another climate's."""
    formulas = [column.expr for column in columns if column.expr is not None]
    held = {node for expr in formulas for node in expr.walk() if isinstance(node, Parameter)}
    return held.difference(*map(_picked, formulas))


def _picked(expr: Expr) -> Iterator[Parameter]:
    if isinstance(expr, Parameter):
        yield expr
    for part in [expr.options[at] for at in np.unique(expr.picks)] if isinstance(expr, Choice) else expr.parts():
        yield from _picked(part)
