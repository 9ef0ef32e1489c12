"""The expression tree that every equation is written in: numbers, the columns of tables, and operations on them."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, reduce
from typing import Any, Literal, Protocol, TypeAlias

from numpy.typing import NDArray

from sinkbook.core.language import Text

Words = Text | str
#: A function from a row's position to the place that its input came from, for `explain`.
Origin = Callable[[int], Words]
Term: TypeAlias = "Expr | float"
#: The operations that give 1 or 0.
TESTS = ("<", "<=", ">", ">=", "=", "and", "or", "not", "given")


def wrap(term: Term) -> Expr:
    return term if isinstance(term, Expr) else Number(float(term))


def op(name: str, *terms: Term) -> Op:
    return Op(name, tuple(wrap(term) for term in terms))


def _binary(name: str, flipped: bool = False) -> Any:
    return lambda a, b: op(name, b, a) if flipped else op(name, a, b)


class Expr:
    """A node of a formula. Arithmetic and comparisons on nodes build a larger formula.

    A comparison gives 1 or 0, and any number but 0 is true. `==` keeps its Python meaning: use `equal` in a formula.
    """

    __array_ufunc__ = None  # So that a NumPy number on the left builds a tree too.
    __add__, __radd__ = _binary("+"), _binary("+", True)
    __sub__, __rsub__ = _binary("-"), _binary("-", True)
    __mul__, __rmul__ = _binary("*"), _binary("*", True)
    __truediv__, __rtruediv__ = _binary("/"), _binary("/", True)
    __pow__, __rpow__ = _binary("^"), _binary("^", True)
    __lt__, __le__, __gt__, __ge__ = _binary("<"), _binary("<="), _binary(">"), _binary(">=")
    __and__, __or__ = _binary("and"), _binary("or")

    def __neg__(self) -> Expr:
        return op("neg", self)

    def __invert__(self) -> Expr:
        return op("not", self)

    def __bool__(self) -> bool:
        raise TypeError("A formula has no truth value: use where(), & or |.")

    def parts(self) -> tuple[Expr, ...]:
        return ()

    def walk(self) -> Iterator[Expr]:
        """Yield this node and all below it. It does not go on into the formulas of the columns that it meets."""
        yield self
        for part in self.parts():
            yield from part.walk()


@dataclass(frozen=True, eq=False)
class Number(Expr):
    """A constant. NaN stands for a blank."""

    value: float


@dataclass(frozen=True, eq=False)
class Variable(Expr):
    """A name in a user's equation, until `bind` says which column it is."""

    name: str


@dataclass(frozen=True, eq=False)
class Op(Expr):
    name: str
    args: tuple[Expr, ...]

    def parts(self) -> tuple[Expr, ...]:
        return self.args


@dataclass(eq=False)
class Parameter(Expr):
    """A named number, with its own cell in the workbook. If the user overrode it, `default` is the published value."""

    name: str
    value: float
    label: Text
    unit: str
    source: Words
    default: float | None = None
    #: As a methodology prints it. `symbols` explains.
    symbol: str = field(default="", kw_only=True)


@dataclass(eq=False, repr=False)
class Column(Expr):
    table: Table
    name: str
    values: NDArray[Any]
    label: Text
    unit: str = ""
    source: Words = ""
    expr: Expr | None = None
    origin: Origin | None = None
    whole: bool = False
    #: As a methodology prints it. `symbols` explains.
    symbol: str = field(default="", kw_only=True)

    def __repr__(self) -> str:
        return f"{self.table.name}.{self.name}"

    @cached_property
    def reads(self) -> frozenset[Column | Parameter]:
        """The columns and parameters that its own formula names."""
        nodes = () if self.expr is None else self.expr.walk()
        return frozenset(node for node in nodes if isinstance(node, Column | Parameter))


@dataclass(eq=False, repr=False, kw_only=True)
class Link(Column):
    """Row numbers in another table, from 1, with 0 for none. `plots.stratum.area_ha` looks a value up.

    The numbers have 32 bits, so widen them before multiplying two long tables' numbers.
    """

    target: Table

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return Lookup(self, self.target[name])


@dataclass(frozen=True)
class Names:
    """A text column. It names rows for people, and no formula reads it."""

    values: Any
    label: Text


class TableOwner(Protocol):
    """What a table needs of its `Book`, which works out the values of each new column."""

    tables: dict[str, Table]
    #: Every column, in the order in which it was added.
    order: list[Column]

    def add_column(self, table: Table, name: str, content: Any) -> None: ...


class Table:
    """Assigning an `Input`, `Formula`, `LinkTo` or `Names` to an attribute adds that column, worked out at once.

    `place` gives the file and row that a row was read from. A `single` table has one row, such as the totals, and a
    formula of any table may read it without a link. `index` is the letter that stands for any of its rows.
    """

    name: str
    title: Text
    size: int
    place: Origin | None
    single: bool
    index: str
    columns: dict[str, Column]
    names: dict[str, Names]
    book: TableOwner

    def __init__(
        self, name: str, title: Text, size: int | None, place: Origin | None, book: TableOwner, index: str = ""
    ) -> None:
        rows = 1 if size is None else size
        vars(self).update(name=name, title=title, size=rows, single=size is None, place=place, book=book)
        vars(self).update(columns={}, names={}, index=index)

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def __getattr__(self, name: str) -> Any:
        try:
            return vars(self)["columns"][name]
        except KeyError:
            raise AttributeError(f"The table {vars(self).get('name')} has no column {name}") from None

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __setitem__(self, name: str, content: Any) -> None:
        self.book.add_column(self, name, content)

    # Typed loosely, or a checker would take `table.x` for the Formula that was assigned and not its Column.
    def __setattr__(self, name: str, content: Any) -> None:
        self[name] = content

    def row_name(self, row: int) -> str:
        """Return the name by which people know a row, such as "2020-04-01, A"."""
        parts = (names.values[int(row)] for names in self.names.values())
        return ", ".join(str(part) for part in parts if part is not None and part != "")


@dataclass(frozen=True, eq=False)
class Lookup(Expr):
    """The value of `column` in the row that `link` points to, or `fallback` where the link points to no row."""

    link: Link | Lookup
    column: Column
    fallback: Expr | None = None

    def otherwise(self, fallback: Term) -> Lookup:
        return Lookup(self.link, self.column, wrap(fallback))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        target: Table = self.column.target  # type: ignore[attr-defined]
        return Lookup(self, target[name])

    def parts(self) -> tuple[Expr, ...]:
        return (self.link, self.column) + (() if self.fallback is None else (self.fallback,))


@dataclass(frozen=True, eq=False)
class Aggregate(Expr):
    """A sum, count or maximum of `column` over the rows that link to this row `by` a link, or else over all its rows.

    It is 0 where there are no such rows.
    """

    kind: Literal["sum", "count", "max"]
    column: Column
    by: Link | None

    def parts(self) -> tuple[Expr, ...]:
        return (self.column,) if self.by is None else (self.column, self.by)


@dataclass(frozen=True, eq=False)
class Running(Expr):
    """A running sum, maximum or minimum of `column`, over this row and those above it."""

    kind: Literal["sum", "max", "min"]
    column: Column

    def parts(self) -> tuple[Expr, ...]:
        return (self.column,)


@dataclass(frozen=True, eq=False)
class CountLarger(Expr):
    """How many rows with the same link have a larger whole number in `column`."""

    column: Column
    among: Link

    def parts(self) -> tuple[Expr, ...]:
        return (self.column, self.among)


@dataclass(frozen=True, eq=False)
class Match(Expr):
    """The number of the last row in which `column` is at most `value`. The column must be in rising order."""

    value: Expr
    column: Column

    def parts(self) -> tuple[Expr, ...]:
        return (self.value, self.column)


@dataclass(frozen=True, eq=False)
class Choice(Expr):
    """An equation that differs by row, as by species. `picks` holds each row's position among the `options`."""

    picks: Any
    options: tuple[Expr, ...]
    names: tuple[Any, ...]

    def parts(self) -> tuple[Expr, ...]:
        return self.options


def variables(expr: Expr) -> set[str]:
    return {node.name for node in expr.walk() if isinstance(node, Variable)}


def bind(expr: Expr, names: Mapping[str, Term]) -> Expr:
    """Return a parsed equation with columns in place of its variables."""
    if isinstance(expr, Variable):
        return wrap(names[expr.name])
    if isinstance(expr, Op):
        return Op(expr.name, tuple(bind(arg, names) for arg in expr.args))
    return expr


BLANK = Number(float("nan"))
PI = op("pi")


def where(condition: Expr, then: Term, otherwise: Term) -> Expr:
    return op("if", condition, then, otherwise)


def is_given(term: Expr) -> Expr:
    return op("given", term)


def first_given(*terms: Term) -> Expr:
    """Return a formula for the first of the terms that is not blank."""
    *earlier, last = map(wrap, terms)
    return reduce(lambda rest, term: where(is_given(term), term, rest), reversed(earlier), last)


def add_up(*terms: Term) -> Expr:
    return reduce(lambda a, b: a + b, map(wrap, terms)) if terms else Number(0.0)


def _function(name: str) -> Any:
    return lambda *terms: op(name, *terms)


equal, minimum, maximum, absolute = _function("="), _function("min"), _function("max"), _function("abs")
exp, ln, sqrt, cos = _function("exp"), _function("ln"), _function("sqrt"), _function("cos")
floor, round_up, rounded, modulo = _function("floor"), _function("round_up"), _function("round"), _function("mod")
#: student_t(confidence, degrees of freedom) and normal_z(confidence) are two-sided.
student_t, normal_z = _function("student_t"), _function("normal_z")


def total(column: Column, by: Link | None = None) -> Expr:
    return Aggregate("sum", column, by)


def largest(column: Column, by: Link | None = None) -> Expr:
    return Aggregate("max", column, by)


def count(by: Link) -> Expr:
    return Aggregate("count", by, by)
