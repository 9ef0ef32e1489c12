"""The value of a part of a formula in one row, for the readers that explain a figure."""

import numpy as np

from sinkbook.book.expression import Expr, Op, Table
from sinkbook.book.tables import Cell
from sinkbook.book.values import Array, evaluate

#: Up to this size, all the rows of a table cost little more than one.
_MOST_ROWS = 30_000


class RowValues:
    """Works out parts of formulas and remembers their values. After any change to the book, make a new one."""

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
        """Return the branch of an "if" that the cell's row takes."""
        return choice.args[1] if self.at(choice.args[0], cell) else choice.args[2]
