"""Writes a formula as text, with the names of its columns or with one row's values."""

import re

from sinkbook.book import infix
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
    Variable,
)
from sinkbook.book.row_values import RowValues
from sinkbook.book.tables import Cell
from sinkbook.core.language import Text, _, format_number, show

_SIGNS = {"+": " + ", "-": " − ", "*": " × ", "/": " / ", "<": " < ", "<=": " ≤ ", ">": " > ", ">=": " ≥ ", "=": " = "}
_RUNNING = {
    "sum": _("sum so far"),
    "max": _("largest so far"),
    "min": _("smallest so far"),
}


def figure_text(value: float | None, lang: str) -> str:
    """Format a value to seven significant digits, which is enough to check a step by hand."""
    if value is None or value != value:
        return _("blank").render(lang)
    return format_number(float(value) + 0.0, lang, ",.0f" if 1e6 <= abs(value) < 1e15 else ",.7g")


def unit_text(unit: str, lang: str) -> str:
    """Return a unit in the reader's language. Only the symbol for the year needs translating."""
    return re.sub(r"\byr\b", "año", unit).replace("año", "años", unit == "yr") if lang == "es" else unit


def equation(expr: Expr, lang: str = "en") -> str:
    """Return a formula's right-hand side, with the names of its columns.

    Where rows have different equations, list each.
    """
    return _Writer(lang).write(expr)[0]


def row_equation(cell: Cell, lang: str = "en") -> str:
    """Return the right-hand side of the one equation that a cell's row uses, with the names of its columns."""
    assert cell.column.expr is not None
    return _Writer(lang, cell).write(cell.column.expr)[0]


def substituted(cell: Cell, lang: str = "en") -> str:
    """One row's equation with its values put in, and only the branches that it takes."""
    assert cell.column.expr is not None
    return _Writer(lang, cell, put_values=True).write(cell.column.expr)[0]


class _Writer:
    def __init__(self, lang: str, cell: Cell | None = None, put_values: bool = False) -> None:
        self.lang, self.cell = lang, cell
        self.values_of = cell if put_values else None
        self.known = RowValues()

    def say(self, text: Text, binding: int = infix.LOOSE) -> infix.Piece:
        return text.render(self.lang), binding

    def write(self, expr: Expr) -> infix.Piece:
        match expr:
            case Number(value):
                blank = value != value
                return infix.number(figure_text(None, self.lang) if blank else format_number(value, self.lang, ".12g"))
            case Choice() if self.cell or len(expr.options) == 1:
                return self.write(expr.options[expr.picks[self.cell.row] if self.cell else 0])
            case Choice():
                pairs = zip(expr.names, expr.options, strict=True)
                listed = " | ".join(f"{show(name, self.lang)}: {self.write(option)[0]}" for name, option in pairs)
                return f"[{listed}]", infix.ATOM
            case Op():
                return infix.operator(expr, self.write, _SIGNS) or self.function(expr)
        if cell := self.values_of:
            return infix.number(figure_text(self.known.at(expr, cell), self.lang))
        if isinstance(expr, Lookup) and expr.fallback is not None:
            found, other = self.reference(expr), infix.bracket(self.write(expr.fallback), 1)
            return self.say(_("{value}, or {other} where there is no such row", value=found, other=other))
        return self.reference(expr), infix.ATOM

    def function(self, expr: Op) -> infix.Piece:
        if expr.name == "if" and self.values_of:
            return self.write(self.known.branch_taken(expr, self.values_of))
        pieces = [self.write(arg) for arg in expr.args]
        a, b, *_rest = [infix.bracket(piece, 1) for piece in pieces] + ["", ""]
        match expr.name, expr.args:
            case "if", (Op("given", (tested,)), then, _otherwise) if tested is then:
                return self.say(_("{value}, if given, else {other}", value=b, other=pieces[2][0]))
            case "if", _args:
                return self.say(
                    _("if {test} then {value}, else {other}", test=pieces[0][0], value=b, other=pieces[2][0])
                )
            case "and", _args:
                return self.say(_("{a} and {b}", a=a, b=b))
            case "or", _args:
                return self.say(_("{a} or {b}", a=a, b=b))
            case "not", _args:
                return self.say(_("not {a}", a=a), 1)
            case "given", _args:
                return self.say(_("{a} is given", a=a), 1)
            case "pi", _args:
                return "π", infix.ATOM
        # A semicolon separates the arguments where the comma is the decimal mark.
        comma = ", " if self.lang == "en" else "; "
        return f"{expr.name}({comma.join(piece[0] for piece in pieces)})", infix.ATOM

    def reference(self, expr: Expr) -> str:
        match expr:
            case Parameter() | Column() | Variable():
                return expr.name
            case Lookup():
                return f"{self.reference(expr.link)}.{expr.column.name}"
            case Aggregate("count"):
                return f"n({expr.column.table.name})"
            case Aggregate():
                return f"{'Σ' if expr.kind == 'sum' else 'max'}({expr.column!r})"
            case Running():
                return f"{_RUNNING[expr.kind].render(self.lang)}({expr.column.name})"
            case CountLarger():
                return _("rows with a larger {name}", name=expr.column.name).render(self.lang)
            case Match():
                value = self.write(expr.value)[0]
                return _("last row with {name} ≤ {value}", name=repr(expr.column), value=value).render(self.lang)
        raise TypeError(f"{expr!r} has no text")
