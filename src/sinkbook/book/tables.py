"""A book of named tables. It works out each column as it is added: an input, a link or a formula."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sinkbook.book.expression import Column, Expr, Link, Names, Origin, Parameter, Table, Term, Words, wrap
from sinkbook.book.sharing import gives_the_same, held_once
from sinkbook.book.symbols import carried_symbol
from sinkbook.book.values import LONG_ROWS, Deferred, evaluate
from sinkbook.core.language import Text


@dataclass(frozen=True)
class Input:
    """Numbers that the book is given; None or NaN is a blank.

    `source` says how the column was made; without one it was read from the table's own file.
    `origin` is more exact, for a column whose rows came from different places.
    """

    values: ArrayLike | list[Any]
    label: Text
    unit: str = ""
    source: Words = ""
    origin: Origin | None = None
    symbol: str = ""


@dataclass(frozen=True)
class Formula:
    """A column that is worked out from others.

    Only an `optional` one may be blank. A `whole` one is reported as an integer. A `deferred` one, for a long
    column that is only summed, is worked out when it is read, and only its sum is checked for blanks.
    """

    expr: Term
    label: Text
    unit: str
    source: Words
    optional: bool = False
    whole: bool = False
    deferred: bool = False
    symbol: str = ""


@dataclass(frozen=True)
class LinkTo:
    """A column that links to rows of `target`: each row's position there (-1 for none), or a formula for its number.

    The formula, such as a `Match`, counts rows from 1. A `symbol`, such as "t−1", is the index of each value that is
    looked up through the link. A link within one table needs it.
    """

    target: Table
    positions: ArrayLike | Expr
    label: Text
    symbol: str = ""


class NotFinite(ArithmeticError):
    """A formula gave no number in some rows, so the book cannot go on."""

    def __init__(self, column: Column, rows: NDArray[np.intp]) -> None:
        super().__init__(f"{column.table.name}.{column.name} has no finite value in {len(rows)} rows")
        self.column, self.rows = column, rows


class Cell(NamedTuple):
    """One figure of the book."""

    column: Column
    row: int = 0

    @property
    def value(self) -> float | int | None:
        value = float(self.column.values[self.row])
        if value != value:
            return None
        return int(value) if self.column.whole else value + 0.0


class Book:
    """Named tables and parameters. A formula that gives no finite value raises NotFinite.

    If a list of `faults` is given, the error is added to it instead, so that one pass finds every fault of the input.

    `like` is a book of the same project with a few other inputs. Where a long column comes out as it does there, its
    values are taken from there.
    """

    def __init__(self, faults: list[NotFinite] | None = None) -> None:
        self.faults = faults
        self.like: Book | None = None
        self.order: list[Column] = []
        self.tables: dict[str, Table] = {}
        self.parameters: dict[str, Parameter] = {}

    def table(self, name: str, title: Text, size: int | None, place: Origin | None = None, index: str = "") -> Table:
        """Add a table. With no `size` it holds single figures, such as totals."""
        if name in self.tables:
            raise ValueError(f"The table {name} is made twice")
        self.tables[name] = Table(name, title, size, place, self, index)
        return self.tables[name]

    def add_column(self, table: Table, name: str, content: Input | Formula | LinkTo | Names) -> None:
        """Work the column out at once. `table.name = content` calls this."""
        if isinstance(content, Names):
            table.names[name] = content
        elif name in table.columns or name in vars(table):
            raise ValueError(f"{table.name}.{name} is written twice")
        else:
            table.columns[name] = self._work_out(table, name, content)
            table.columns[name].symbol = content.symbol or carried_symbol(table.columns[name].expr)
            self.order.append(table.columns[name])

    def _work_out(self, table: Table, name: str, content: Input | Formula | LinkTo) -> Column:
        if isinstance(content, Input):
            values = np.broadcast_to(np.asarray(content.values, dtype=np.float64), table.size)
            values = self._shared(table, name, values)
            return Column(table, name, values, content.label, content.unit, content.source, origin=content.origin)
        if isinstance(content, LinkTo):
            positions, match = content.positions, None
            if isinstance(positions, Expr):
                match, numbers = positions, evaluate(positions, table).astype(np.int32)
            else:
                numbers = np.add(positions, 1, out=np.empty(table.size, np.int32), casting="unsafe")
            numbers = self._shared(table, name, numbers)
            return Link(table, name, numbers, content.label, expr=match, whole=True, target=content.target)
        expr = wrap(content.expr)
        if content.deferred:
            return Deferred(table, name, content.label, content.unit, content.source, expr)
        if (twin := self._twin(table, name)) is not None and twin.expr is not None and gives_the_same(expr, twin.expr):
            values = twin.values
        else:
            values = self._shared(table, name, evaluate(expr, table))
        column = Column(table, name, values, content.label, content.unit, content.source, expr, whole=content.whole)
        if not content.optional and not np.isfinite(values).all():
            fault = NotFinite(column, np.flatnonzero(~np.isfinite(values)))
            if self.faults is None:
                raise fault
            self.faults.append(fault)
        return column

    def _twin(self, table: Table, name: str) -> Column | None:
        """Return a long table's column of this name in the book that this one is `like`."""
        other = self.like.tables.get(table.name) if self.like and table.size > LONG_ROWS else None
        return other.columns.get(name) if other and other.size == table.size else None

    def _shared(self, table: Table, name: str, values: NDArray[Any]) -> NDArray[Any]:
        if table.size <= LONG_ROWS:
            return values
        others = (self._twin(table, name), *table.columns.values())
        return held_once(values, (one for one in others if one is not None and not isinstance(one, Deferred)))

    def parameter(self, parameter: Parameter) -> Parameter:
        """Add a parameter and return it. If the book has one of that name already, return that one."""
        return self.parameters.setdefault(parameter.name, parameter)

    def __getitem__(self, name: str) -> Table:
        return self.tables[name]

    def __contains__(self, name: str) -> bool:
        return name in self.tables

    def formulas(self) -> Iterator[Column]:
        return (
            column for table in self.tables.values() for column in table.columns.values() if column.expr is not None
        )
