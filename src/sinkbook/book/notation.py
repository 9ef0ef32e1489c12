"""Sets a formula as a methodology prints it, and says what each of its symbols and indexes stands for.

A column prints its `symbol` with the `index` of its table. One that has no symbol is written as its label. A value
that is looked up takes the index of the table that it comes from, or the link's own symbol, such as "t−1".
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from sinkbook.book.expression import (
    TESTS,
    Aggregate,
    Choice,
    Column,
    CountLarger,
    Expr,
    Link,
    Lookup,
    Match,
    Number,
    Op,
    Parameter,
    Running,
    Table,
)
from sinkbook.book.infix import ATOM, LOOSE, PRODUCT
from sinkbook.book.math_layout import Atom, Cases, Fenced, Node, Scripted, Sum, between, row
from sinkbook.book.math_operators import QUANTILES, Piece, Setter, without_noise
from sinkbook.book.values import evaluate
from sinkbook.core.language import Text, _, show

_MOST_OPTIONS = 12
#: The index of a sum that runs over the rows of the result's own table.
_OTHER_ROW = "k"
_QUANTILES = {
    "student_t": _("Student's t, two-sided, for a confidence level and degrees of freedom"),
    "normal_z": _("Normal value, two-sided, for a confidence level"),
}


@dataclass(frozen=True)
class Term:
    """A symbol as it stands in an equation. That of a function is `of` no column."""

    symbol: Node
    meaning: Text
    unit: str = ""
    of: Column | Parameter | None = None


@dataclass
class Notation:
    """The first of the `terms` is the result. `indexes` says what each index stands for."""

    formula: Node
    terms: list[Term] = field(default_factory=list)
    indexes: list[tuple[str, Text]] = field(default_factory=list)


def symbol(term: Column | Parameter, lang: str, index: str | None = None) -> Node:
    """A term's symbol, with `index` or else that of its table after its own subscript."""
    if index is None:
        index = term.table.index if isinstance(term, Column) else ""
    if isinstance(term, Link):
        return Atom("name", term.symbol or term.target.index)
    base, _underscore, below = term.symbol.partition("_")
    name = Atom("name", base) if base else Fenced(Atom("word", show(term.label, lang)), "[", "]")
    return Scripted(name, Atom("name", marks)) if (marks := ",".join(filter(None, (below, index)))) else name


def with_symbols(column: Column, lang: str, only_row: int | None = None) -> Notation:
    """A formula's equation. Where rows have different equations, `only_row` picks that row's.

    It leaves out two cases if no row meets them: a value that is not given, and a division by zero.
    """
    assert column.expr is not None
    setter = _Symbolic(column.table, lang, only_row)
    formula = row(setter.term(column), Atom("sign", "="), setter.set(column.expr)[0])
    return Notation(formula, setter.terms, list(setter.indexes))


def of_parameters(result: Parameter, expr: Expr, lang: str) -> Notation:
    """An equation that stands outside the book, in arithmetic on parameters alone."""
    setter = _OfParameters(lang)
    return Notation(row(setter.set(result)[0], Atom("sign", "="), setter.set(expr)[0]), setter.terms)


def _row_meaning(table: Table) -> Text:
    """What an index counts. A table of years is titled by what it holds, such as the projection."""
    return table.names["year"].label if list(table.names) == ["year"] else table.title


def _letters(table: Table) -> list[str]:
    return table.index.split(",") if table.index else []


def _is_test(expr: Expr) -> bool:
    return isinstance(expr, Op) and expr.name in TESTS


def _guards_division(test: Expr, then: Expr) -> bool:
    """Is it a test that something is above a fixed number, where the formula then divides by that thing?"""
    if not (isinstance(test, Op) and test.name == ">" and isinstance(test.args[1], Number)):
        return False
    # Student's t has no value without degrees of freedom, just as a fraction has none without a divisor.
    divisors = [node.args[1] for node in then.walk() if isinstance(node, Op) and node.name in ("/", "student_t")]
    below = {node for divisor in divisors for node in divisor.walk()}
    tested = {node for node in test.args[0].walk() if isinstance(node, Column)}
    return bool(tested) and tested <= below


class _OfParameters(Setter):
    def __init__(self, lang: str) -> None:
        super().__init__(lang, ", " if lang == "en" else "; ")
        self.terms: list[Term] = []

    def explain(self, term: Term) -> Node:
        if term not in self.terms:
            self.terms.append(term)
        return term.symbol

    def set(self, expr: Expr) -> Piece:
        if isinstance(expr, Parameter):
            return self.explain(Term(symbol(expr, self.lang), expr.label, expr.unit, expr)), ATOM
        return super().set(expr)


class _Symbolic(_OfParameters):
    def __init__(self, table: Table, lang: str, only_row: int | None) -> None:
        super().__init__(lang)
        self.table, self.only_row = table, only_row
        self.indexes: dict[tuple[str, Text], None] = {}

    def term(self, term: Column | Parameter, index: str | None = None, meaning: Text | None = None) -> Node:
        if isinstance(term, Link):
            meaning = _("{what}: the number of its row", what=term.label)
        elif isinstance(term, Column):
            self.name_letters(term.table, index)
        return self.explain(Term(symbol(term, self.lang, index), meaning or term.label, term.unit, term))

    def name_letters(self, table: Table, index: str | None = None) -> None:
        """Each letter of an index such as "i,t" is that of a table which the rows link to."""
        for letter in _letters(table):
            linked = (one.target for one in table.columns.values() if isinstance(one, Link))
            if letter in (index or letter) and all(letter != known for known, _meaning in self.indexes):
                counted = next((one for one in (table, *linked) if one.index == letter), table)
                self.indexes[letter, _row_meaning(counted)] = None

    def set(self, expr: Expr) -> Piece:
        match expr := without_noise(expr):
            case Column():
                return self.term(expr), ATOM
            case Choice():
                return self.options(expr)
            case Op("if"):
                return self.condition(expr)
            case Op() if _is_test(expr):
                return self.condition(Op("if", (expr, Number(1), Number(0))))
            case Op(name) if name in QUANTILES:
                self.explain(Term(QUANTILES[name], _QUANTILES[name]))
            case Lookup():
                return self.looked_up(expr)
            case Aggregate() | Running() | CountLarger() | Match():
                return self.across_rows(expr)
        return super().set(expr)

    def options(self, expr: Choice) -> Piece:
        used = np.flatnonzero(np.bincount(expr.picks)) if self.only_row is None else [expr.picks[self.only_row]]
        if len(used) <= 1:
            return self.set(expr.options[next(iter(used), 0)])
        pieces = [self.set(expr.options[at]) for at in used[:_MOST_OPTIONS]]
        if (more := len(used[_MOST_OPTIONS:])) == 0 and all(piece == pieces[0] for piece in pieces):
            return pieces[0]
        rows: list[tuple[Node, Node]] = [
            (piece[0], Atom("word", f"({show(expr.names[at], self.lang)})"))
            for piece, at in zip(pieces, used, strict=False)
        ]
        rest = [(Atom("word", "…"), self.word(_("{count:,} more", count=more)))] if more else []
        return Cases([*rows, *rest]), LOOSE

    def condition(self, expr: Op) -> Piece:
        *cases, (last, _test) = self.branches(expr)
        if not cases:
            return self.set(last)
        rows = [(self.set(value)[0], row(self.word(_("if"), after=" "), self.test(test))) for value, test in cases]
        if len(rows) == 1 and rows[0][0] == self.set(last)[0]:
            return self.set(last)
        return Cases([*rows, (self.set(last)[0], self.word(_("otherwise")))]), LOOSE

    def branches(self, expr: Expr) -> Iterator[tuple[Expr, Expr]]:
        """Each value of a chain of conditions, with its test. The first that holds counts, or else the last."""
        while isinstance(expr, Op) and expr.name == "if":
            test, then, expr = expr.args
            is_given = isinstance(test, Op) and test.name == "given"
            holds = evaluate(test, self.table) == 1 if is_given or _guards_division(test, then) else None
            if holds is not None and holds.all():
                expr = then
            elif holds is None or holds.any() or not is_given:
                yield then, test
        yield expr, expr

    def test(self, expr: Expr, within: str = "") -> Node:
        match expr:
            case Op("and" | "or" as name, args):
                word = Atom("sign", self.word(_("and") if name == "and" else _("or")).text)
                joined = between([self.test(arg, name) for arg in args], word)
                return joined if within in ("", name) else Fenced(joined)
            case Op("not", (inside,)) if _is_test(inside):
                return row(self.word(_("not"), after=" "), Fenced(self.test(inside)))
            case Op("not", (inside,)):
                return self.test(Op("=", (inside, Number(0))))
            case Op("given", (inside,)):
                return row(self.set(inside)[0], self.word(_("is given"), " "))
            case Op(">", (Link() as link, Number(0))):
                return self.exists(link)
            case Op() if _is_test(expr):
                return super().set(expr)[0]
        is_flag = np.isin(evaluate(expr, self.table), (0, 1)).all()
        return row(self.set(expr)[0], Atom("sign", "=" if is_flag else "≠"), Atom("number", str(int(is_flag))))

    def exists(self, link: Link | Lookup) -> Node:
        self.name_letters(_last_link(link).target, index := self.index(link))
        return row(Atom("name", index), self.word(_("exists"), " "))

    def looked_up(self, expr: Lookup) -> Piece:
        column, index, fallback = expr.column, self.index(expr.link), expr.fallback
        if fallback is None or evaluate(expr.link, self.table).all():
            return self.term(column, index), ATOM
        if isinstance(fallback, Number):
            other = fallback.value if fallback.value == fallback.value else _("blank")
            meaning = _("{value}, or {other} where there is no such row", value=column.label, other=other)
            return self.term(column, index, meaning), ATOM
        found = self.term(column, index), row(self.word(_("if"), after=" "), self.exists(expr.link))
        return Cases([found, (self.set(fallback)[0], self.word(_("otherwise")))]), LOOSE

    def index(self, link: Link | Lookup) -> str:
        """The index of the row that a chain of links ends at. An earlier link with a symbol follows in brackets."""
        last = _last_link(link)
        if own := last.symbol or (_OTHER_ROW if last.target is last.table else ""):
            self.indexes[own, last.label] = None
        way = self.index(link.link) if isinstance(link, Lookup) else ""
        is_plain = not isinstance(link, Lookup) or way == last.table.index
        return (own or last.target.index) + ("" if is_plain else f"({way})")

    def across_rows(self, expr: Aggregate | Running | CountLarger | Match) -> Piece:
        column, other = expr.column, Atom("name", _OTHER_ROW)
        if isinstance(expr, Aggregate):
            rows, index = self.rows_of(column.table, expr.by)
        else:
            self.indexes[_OTHER_ROW, _row_meaning(column.table)] = None
            rows, index = row(other, Atom("sign", "≤"), Atom("name", _grouped(self.table.index))), _OTHER_ROW
        match expr:
            case Match(value):
                found = self.word(_("the last"), after=" "), other, self.word(_("for which"), " ", " ")
                return row(*found, self.term(column, index), Atom("sign", "≤"), self.set(value)[0]), LOOSE
            case CountLarger(among=among):
                larger = row(self.term(column, index), Atom("sign", ">"), self.term(column))
                among_rows = row(other, Atom("sign", "∈"), Atom("name", self.index(among)))
                return self.call(Scripted(self.word(_("count")), among_rows), larger)
            case Aggregate("count"):
                self.name_letters(column.table)
                return Sum(rows, Atom("number", "1")), PRODUCT
        if expr.kind == "sum":
            return Sum(rows, self.term(column, index)), PRODUCT
        return self.call(Scripted(Atom("word", expr.kind), rows), self.term(column, index))

    def rows_of(self, table: Table, by: Link | None) -> tuple[Node, str]:
        """What stands under a sum's sign, and the index of its terms."""
        own = _letters(self.table)
        shared = [letter for letter in _letters(table) if letter in own]
        running = ",".join(letter for letter in _letters(table) if letter not in own)
        if by is None and not shared:
            return Atom("name", running), table.index
        if by is None or not running:
            meaning = _row_meaning(table)
            if by is not None:
                meaning = _("{rows}, only those counted under “{link}”", rows=meaning, link=by.label)
            self.indexes[_OTHER_ROW, meaning] = None
            within = [Atom("sign", "→"), Atom("name", _grouped(self.table.index))] if by is not None else []
            return row(Atom("name", _OTHER_ROW), *within), _OTHER_ROW
        if by.symbol:
            self.indexes[by.symbol, by.label] = None
        if marks := ",".join(filter(None, [*(letter for letter in own if letter not in shared), by.symbol])):
            return row(Atom("name", running), Atom("sign", "∈"), Atom("name", _grouped(marks))), table.index
        return Atom("name", running), table.index


def _last_link(link: Link | Lookup) -> Link:
    last = link.column if isinstance(link, Lookup) else link
    assert isinstance(last, Link)
    return last


def _grouped(index: str) -> str:
    return f"({index})" if "," in index else index
