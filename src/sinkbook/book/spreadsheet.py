"""Turns a column's formula into live spreadsheet formulas."""

from collections.abc import Iterator
from typing import Protocol

import numpy as np

from sinkbook.book import infix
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
from sinkbook.book.values import Array, evaluate

#: A placeholder in the references that a layout returns. It is replaced by each cell's row number.
ROW = "\0"
_TEMPLATES = {
    "given": "ISNUMBER({})",
    "floor": "INT({})",
    "round_up": "ROUNDUP({},0)",
    "student_t": "TINV(1-({}),{})",
    "normal_z": "NORMSINV((1+{})/2)",
}


class Layout(Protocol):
    """Where a workbook put things, as seen from the sheet of the formula being written."""

    def cell(self, column: Column) -> str:
        """The column's cell in this row, such as "C" + ROW; an absolute reference for a single table."""

    def span(self, column: Column) -> str:
        """All the column's cells."""

    def span_to_row(self, column: Column) -> str:
        """The column's cells from the first to this row's."""

    def row_number(self, table: Table) -> str:
        """The cell with this row's number, from 1, which links hold."""

    def parameter(self, parameter: Parameter) -> str: ...


def cell_formulas(column: Column, layout: Layout) -> list[str]:
    """The formula of each of a column's cells, with `ROW` for the number of its own row."""
    assert column.expr is not None
    table = column.table
    # Rows that pick the same equations share one formula.
    kinds = np.zeros(table.size, dtype=np.intp)
    for node in column.expr.walk():
        if isinstance(node, Choice):
            kinds = np.unique(kinds * len(node.options) + node.picks, return_inverse=True)[1]
    writers = (_Writer(table, layout, np.flatnonzero(kinds == kind)) for kind in range(kinds.max() + 1))
    written = [writer.or_blank(column.expr, writer.rows) for writer in writers]
    return [written[kind] for kind in kinds.tolist()]


class _Writer:
    def __init__(self, table: Table, layout: Layout, rows: Array) -> None:
        self.table, self.layout, self.rows = table, layout, rows

    def chosen(self, expr: Expr) -> Expr:
        return self.chosen(expr.options[expr.picks[self.rows[0]]]) if isinstance(expr, Choice) else expr

    def blank(self, expr: Expr, rows: Array) -> Array:
        return np.isnan(evaluate(expr, self.table, rows))

    def or_blank(self, expr: Expr, rows: Array) -> str:
        """Return a cell formula that gives "" where the book has a blank.

        A spreadsheet would otherwise take a blank for 0.
        """
        expr = self.chosen(expr)
        if isinstance(expr, Number) or not self.blank(expr, rows).any():
            return self.value(expr)[0]
        if isinstance(expr, Op) and expr.name == "if":
            strict, then, otherwise = expr.args
            test = evaluate(strict, self.table, rows)
            branches = self.or_blank(then, rows[np.abs(test) > 0]), self.or_blank(otherwise, rows[test == 0])
            text = f"IF({self.write(strict)[0]},{','.join(branches)})"
        else:
            strict, text = expr, self.value(expr)[0]
        needs = list(dict.fromkeys(self.needs(strict, rows)))
        return f'IF({needs[0] if len(needs) == 1 else "AND(" + ",".join(needs) + ")"},{text},"")' if needs else text

    def needs(self, expr: Expr, rows: Array) -> Iterator[str]:
        """Yield the spreadsheet tests that must all be true for a value not to be blank."""
        expr = self.chosen(expr)
        if not (blank := self.blank(expr, rows)).any():
            return
        if isinstance(expr, Aggregate) and expr.by is not None:
            own = f"({self.layout.span(expr.by)}={self.layout.row_number(self.table)})"
            yield f"SUMPRODUCT({own}*(1-ISNUMBER({self.layout.span(expr.column)})))=0"
        elif isinstance(expr, Aggregate | Running):
            cells = (self.layout.span_to_row if isinstance(expr, Running) else self.layout.span)(expr.column)
            yield f"COUNT({cells})=ROWS({cells})"
        elif not isinstance(expr, Op):
            yield f"ISNUMBER({self.value(expr)[0]})"
        elif expr.name == "if":
            yield f"ISNUMBER({self.or_blank(expr, rows)})"
        else:
            for arg in expr.args:
                yield from self.needs(arg, rows)
                blank &= ~self.blank(arg, rows)
            if blank.any():  # The operation itself fails, as a division by 0 does.
                yield f"ISNUMBER({self.value(expr)[0]})"

    def value(self, expr: Expr) -> infix.Piece:
        """Write an expression as a number. A spreadsheet does not sum TRUE, so a comparison becomes 1 or 0."""
        expr = self.chosen(expr)
        piece = self.write(expr)
        return (f"IF({piece[0]},1,0)", infix.ATOM) if isinstance(expr, Op) and expr.name in TESTS else piece

    def write(self, expr: Expr) -> infix.Piece:
        match expr := self.chosen(expr):
            case Number(value):
                return infix.number('""' if value != value else repr(float(value)).removesuffix(".0").upper())
            case Op("given", (Op() | Choice() | Aggregate() | Running() as tested,)):
                return f"ISNUMBER({self.or_blank(tested, self.rows)})", infix.ATOM
            case Op():
                return infix.operator(expr, self.value, {}) or (self.function(expr), infix.ATOM)
        return self.reference(expr), infix.ATOM

    def function(self, expr: Op) -> str:
        tests = {"if": 1, "and": 2, "or": 2, "not": 1}.get(expr.name, 0)
        args = [(self.write if place < tests else self.value)(arg)[0] for place, arg in enumerate(expr.args)]
        if expr.name in _TEMPLATES:
            return _TEMPLATES[expr.name].format(*args)
        return f"{expr.name.upper()}({','.join(args)})"

    def reference(self, expr: Expr) -> str:
        layout = self.layout
        match expr:
            case Parameter():
                return layout.parameter(expr)
            case Column():
                return layout.cell(expr)
            case Lookup():
                return self.look_up(expr)
            case Aggregate():
                return self.aggregate(expr)
            case Running():
                return f"{expr.kind.upper()}({layout.span_to_row(expr.column)})"
            case CountLarger():
                same = f"({layout.span(expr.among)}={layout.cell(expr.among)})"
                return f"SUMPRODUCT({same}*({layout.span(expr.column)}>{layout.cell(expr.column)}))"
            case Match():
                return f"MATCH({self.value(expr.value)[0]},{layout.span(expr.column)},1)"
        raise TypeError(f"{expr!r} has no cell formula")

    def look_up(self, expr: Lookup) -> str:
        nowhere = "0" if isinstance(expr.column, Link) else '""'
        if expr.fallback is not None:
            nowhere = self.or_blank(expr.fallback, self.rows)
        if not expr.column.table.size:
            return f"({nowhere})"
        number = self.reference(expr.link)
        found = f"INDEX({self.layout.span(expr.column)},{number})"
        # INDEX(range, 0) is the whole range, not an error.
        return f"IF({number}=0,{nowhere},{found})" if _may_be_none(expr.link) else found

    def aggregate(self, expr: Aggregate) -> str:
        if not expr.column.table.size:
            return "0"
        values = self.layout.span(expr.column)
        if expr.by is None:
            return f"{expr.kind.upper()}({values})"
        # Rows match on their numbers: SUMIF would take * or >5 in a name for a pattern.
        rows = f"{self.layout.span(expr.by)},{self.layout.row_number(self.table)}"
        if expr.kind == "max":
            return f"_xlfn.MAXIFS({values},{rows})"
        return f"COUNTIF({rows})" if expr.kind == "count" else f"SUMIF({rows},{values})"


def _may_be_none(link: Column | Lookup) -> bool:
    if isinstance(link, Lookup):
        return _may_be_none(link.link) or _may_be_none(link.column)
    return not link.values.all()
