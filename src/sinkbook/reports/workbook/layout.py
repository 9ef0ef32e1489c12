"""Where each figure of the book is in the workbook."""

from dataclasses import dataclass

import numpy as np
from xlsxwriter.utility import xl_col_to_name

from sinkbook.book import Cell, Column, Link, Parameter, Table
from sinkbook.book.spreadsheet import ROW
from sinkbook.reports.workbook.pages import Page

#: In a table of single figures, which runs down the sheet.
VALUE_COLUMN = 1
_PERCENTAGES = ("uncertainty", "full_uncertainty", "dead_share", "survival", "given_survival", "planted_share")


@dataclass(frozen=True)
class Block:
    """A table on a sheet: its row numbers, its text columns, then its `columns`. `top` counts from 0."""

    page: Page
    top: int
    columns: dict[Column, int]


class Places:
    """`left_out` are the tables that are too long for a sheet."""

    def __init__(self, left_out: set[Table], most_rows: int) -> None:
        self.left_out, self.most_rows = left_out, most_rows
        self.blocks: dict[Table, Block] = {}
        self.parameters: dict[Parameter, str] = {}

    def put(self, table: Table, page: Page, top: int) -> None:
        first = 0 if table.single else 1 + len(table.names)
        self.blocks[table] = Block(page, top, {one: at for at, one in enumerate(table.columns.values(), first)})

    def lacks(self, table: Table) -> bool:
        return table not in self.blocks and table not in self.left_out

    def is_fixed(self, column: Column) -> bool:
        """Whether a formula reads a table that is left out, and so must be written as its value."""
        nodes = column.expr.walk() if column.expr is not None else ()
        return any(isinstance(node, Column) and node.table in self.left_out for node in nodes)

    def position(self, column: Column, row: int) -> tuple[int, int]:
        block = self.blocks[column.table]
        at = block.columns[column]
        return (block.top + at, VALUE_COLUMN) if column.table.single else (block.top + row, at)

    def address(self, column: Column, row: int) -> str:
        down, across = self.position(column, row)
        return f"{self.blocks[column.table].page.prefix}${xl_col_to_name(across)}${down + 1}"

    def span(self, column: Column, rows: int | None = None) -> str:
        down, across = self.position(column, (rows or column.table.size) - 1)
        return f"{self.address(column, 0)}:${xl_col_to_name(across)}${down + 1}"

    def show(self, page: Page, row: int, at: int, cell: Cell, styles: str, number: str = "", sign: int = 1) -> None:
        """Repeat a figure on another sheet, as a live reference."""
        address, value = self.address(cell.column, cell.row), cell.value
        formula = f"-{address}" if sign < 0 else address
        if value is None:
            formula = f'IF(ISNUMBER({address}),{formula},"")'
        style = page.format(styles, number or number_format(cell.column))
        page.formula(row, at, f"={formula}", value and sign * value, style)


@dataclass(frozen=True)
class View:
    """The book's `Layout`, as seen from one table's sheet."""

    places: Places
    table: Table

    def _near(self, reference: str) -> str:
        return reference.removeprefix(self.places.blocks[self.table].page.prefix)

    def _letter(self, column: Column) -> str:
        return str(xl_col_to_name(self.places.position(column, 0)[1]))

    def cell(self, column: Column) -> str:
        return self._near(self.places.address(column, 0)) if column.table.single else self._letter(column) + ROW

    def span(self, column: Column) -> str:
        return self._near(self.places.span(column))

    def span_to_row(self, column: Column) -> str:
        return f"{self._letter(column)}${self.places.blocks[column.table].top + 1}:{self.cell(column)}"

    def row_number(self, table: Table) -> str:
        return "1" if table.single else f"$A{ROW}"

    def parameter(self, parameter: Parameter) -> str:
        return self.places.parameters.get(parameter) or f"({parameter.value!r})"


def heading(column: Column) -> str:
    """The name above a column. A link may share its own with a text column."""
    return f"{column.name.removesuffix('_row')}_row" if isinstance(column, Link) else column.name


def number_format(column: Column) -> str:
    """Inputs as they were typed, and results to about four digits. Only the display is rounded."""
    values = np.abs(column.values[np.isfinite(column.values)].astype(float))
    if isinstance(column, Link) or column.name.endswith("year"):
        return "0" if (values == values.round()).all() else "0.00"
    if column.name in _PERCENTAGES and not column.unit:
        return "0.00%"
    typical = float(np.median(values[values > 0])) if values.any() else 1
    decimals = int(np.clip(3 - np.floor(np.log10(typical)), 1, 8))
    if column.unit == "t CO2e" and typical >= 1:
        decimals = 0 if column.whole else 1
    else:
        most = max(6, decimals) if column.expr is None else decimals
        exact = (places for places in range(most + 1) if _are_same(values, values.round(places)))
        decimals = next(exact, decimals)
    return "#,##0." + "0" * decimals if decimals else "#,##0"


def _are_same(values: np.ndarray, rounded: np.ndarray) -> bool:
    return bool((np.abs(values - rounded) <= 1e-12 * rounded).all())
