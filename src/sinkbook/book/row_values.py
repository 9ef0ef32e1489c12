"""The value of a part of a formula in one row, for the readers that explain a figure."""

import numpy as np

from sinkbook.book.expression import Expr, Op, Table
from sinkbook.book.tables import Cell
from sinkbook.book.values import Array, evaluate

#: Up to this size, all the rows of a table cost little more than one.
_MOST_ROWS = 30_000


class RowValues:
    """It keeps what it has worked out, so it must not outlive a change of the book."""

    def __init__(self) -> None:
        self._known: dict[tuple[Expr, Table], Array] = {}

    def at(self, expr: Expr, cell: Cell) -> float:
        table = cell.column.table
        if table.size > _MOST_ROWS:
            return float(evaluate(expr, table, np.array([cell.row]))[0])
        if (values := self._known.get((expr, table))) is None:
            values = self._known[expr, table] = evaluate(expr, table)
        return float(values[cell.row])

    def branch_taken(self, choice: Op, cell: Cell) -> Expr:
        """`choice` is an "if"."""
        return choice.args[1] if self.at(choice.args[0], cell) else choice.args[2]
