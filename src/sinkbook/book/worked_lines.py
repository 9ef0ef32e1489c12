"""One row's equation with its numbers put in, each with the fewest digits with which the line still checks by hand."""

from math import floor, isfinite, log10

from sinkbook.book.expression import (
    TESTS,
    Aggregate,
    Choice,
    Column,
    Expr,
    Number,
    Op,
    Parameter,
    Variable,
    add_up,
    bind,
)
from sinkbook.book.math_layout import Atom, Node, as_text, row
from sinkbook.book.math_operators import MOST_DIGITS, Setter
from sinkbook.book.notation import symbol
from sinkbook.book.row_values import RowValues
from sinkbook.book.tables import Cell
from sinkbook.book.values import apply
from sinkbook.core.language import _

_LEAST_DIGITS = 4
#: A sum of more terms is given as its result.
_MOST_TERMS = 5
_BINARY_NOISE = 1e-9
_OPPOSITES = {"<": ">=", "<=": ">", ">": "<=", ">=": "<"}


def with_values(cell: Cell, lang: str, known: RowValues | None = None) -> Node:
    """Return a cell's equation with its numbers put in, along the branches that its row takes.

    Where those end in a fixed number, the line gives the comparison that led to it.
    """
    assert cell.column.expr is not None
    setter, figures, equals = Setter(lang), _Figures(cell, known or RowValues()), Atom("sign", "=")
    result = _rounded(float(cell.column.values[cell.row]), _LEAST_DIGITS)
    line = [symbol(cell.column, lang), equals, setter.number(result)[0]]
    if isinstance(taken := figures.taken(cell.column.expr), Op):
        worked = setter.set(figures.that_give(taken, result))[0]
        line[2:2] = [] if taken.name == "neg" and as_text(worked) == as_text(line[-1]) else [worked, equals]
    elif (reason := figures.reason(cell.column.expr)) is not None:
        line += [setter.word(_("since"), ", ", " "), setter.set(figures.that_give(reason, 1))[0]]
    return row(*line)


def _rounded(value: float, digits: int) -> float:
    """To so many significant digits, but never to less than whole units."""
    if not isfinite(value):
        return value
    return 0.0 if abs(value) < _BINARY_NOISE else round(value, max(0, digits - 1 - floor(log10(abs(value)))))


class _Figures:
    """It turns a row's formula into arithmetic on variables, and keeps their `values`."""

    def __init__(self, cell: Cell, known: RowValues) -> None:
        self.cell, self.known = cell, known
        self.values: dict[str, float] = {}

    def that_give(self, expr: Expr, result: float) -> Expr:
        for digits in range(_LEAST_DIGITS, MOST_DIGITS + 1):
            shown = {name: _rounded(value, digits) for name, value in self.values.items()}
            if shown == self.values or _rounded(float(apply(expr, shown)), _LEAST_DIGITS) == result:
                break
        return bind(expr, shown)

    def variable(self, value: float) -> Variable:
        self.values[name := str(len(self.values))] = float(value)
        return Variable(name)

    def value(self, expr: Expr) -> float:
        return self.known.at(expr, self.cell)

    def taken(self, expr: Expr) -> Expr:
        match expr:
            case Number():
                return expr
            case Column():
                return self.variable(expr.values[0 if expr.table.single else self.cell.row])
            case Parameter():
                return self.variable(expr.value)
            case Choice():
                return self.taken(expr.options[expr.picks[self.cell.row]])
            case Op("if"):
                return self.taken(self.known.branch_taken(expr, self.cell))
            case Op(name, args) if name not in TESTS:
                return Op(name, tuple(map(self.taken, args)))
            case Aggregate("sum", column, by):
                terms = column.values if by is None else column.values[by.values == self.cell.row + 1]
                if len(terms := terms[terms != 0]) > _MOST_TERMS:
                    return self.variable(terms.sum())
                return add_up(*map(self.variable, terms))
        return self.variable(self.value(expr))

    def reason(self, expr: Expr) -> Expr | None:
        """The last comparison on the way to a fixed number, turned round if it does not hold."""
        test = expr
        while isinstance(expr, Op) and expr.name == "if":
            test, expr = expr.args[0], self.known.branch_taken(expr, self.cell)
        if not (isinstance(test, Op) and test.name in _OPPOSITES and (expr is test or isinstance(expr, Number))):
            return None
        if not isfinite(holds := self.value(test)):
            return None
        return Op(test.name if holds else _OPPOSITES[test.name], tuple(map(self.taken, test.args)))
