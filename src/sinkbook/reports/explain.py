"""How one figure came about, as a tree of equations down to files and rows."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from sinkbook.book import Cell, Column, Link, Parameter, Table
from sinkbook.book.row_values import RowValues
from sinkbook.book.text import figure_text, row_equation, substituted, unit_text
from sinkbook.book.trace import Rows, has_sources, sources
from sinkbook.core.language import Text, _, show

DEEPEST = 100
MOST_ROWS = 5


@dataclass
class Step:
    """One figure, in the reader's language. What does not apply is "".

    `address` can be given to `figure_paths.find`. A formula has an `equation` and its `values` put in; an input or a
    parameter has an `origin`. `more` says that there are steps below which are not among `children`,
    either for depth or because the figure is `repeated` from higher in the tree.
    """

    address: str
    name: str
    label: str
    row_name: str
    value: float | None
    value_text: str
    unit: str
    equation: str = ""
    values: str = ""
    citation: str = ""
    origin: str = ""
    children: list["Step"] = field(default_factory=list)
    left_out: str = ""
    more: bool = False
    repeated: bool = False

    def as_json(self) -> dict[str, Any]:
        return asdict(self)


def address(figure: Cell | Parameter) -> str:
    """Such as `plots.agb_t_ha.3`. Rows count from 0, as lists in the results do."""
    if isinstance(figure, Parameter):
        return f"parameters.{figure.name}"
    return repr(figure.column) if figure.column.table.single else f"{figure.column!r}.{figure.row}"


def explain(figure: Cell | Parameter, depth: int = 2, lang: str = "en", most_rows: int = MOST_ROWS) -> Step:
    """`depth` levels below the figure. Of a long list, the `most_rows` largest are shown."""
    return Explainer(lang, max(1, most_rows)).step(figure, min(depth, DEEPEST))


def origin(cell: Cell, lang: str) -> str:
    """Where an input came from: its file and row, or how it was made."""
    column = cell.column
    if column.origin:
        return show(column.origin(cell.row), lang)
    return show(column.table.place(cell.row), lang) if column.table.place and not column.source else ""


class Explainer:
    """It calls columns by their names in the book, as the terminal and the workbook do."""

    def __init__(self, lang: str, most_rows: int) -> None:
        self.lang, self.most_rows = lang, most_rows
        self.opened_to: dict[Cell, int] = {}
        self.known = RowValues()

    def name(self, named: Column | Parameter) -> str:
        return named.name

    def rows_name(self, rows: Column | Table) -> Text | str:
        return rows.name if isinstance(rows, Table) else repr(rows)

    def working(self, cell: Cell, is_opened: bool) -> tuple[str, str]:
        """A cell's equation, and that equation with its values put in."""
        return row_equation(cell, self.lang), substituted(cell, self.lang)

    def step(self, figure: Cell | Parameter, depth: int) -> Step:
        if isinstance(figure, Parameter):
            return self.parameter(figure)
        column, lang = figure.column, self.lang
        step = self.head(figure, column, column.table.row_name(figure.row))
        step.citation = show(column.source, lang)
        if isinstance(column, Link):
            number = int(column.values[figure.row])
            step.value_text = (column.target.row_name(number - 1) or str(number)) if number else _("none").render(lang)
        if column.expr is None:
            step.origin = origin(figure, lang)
            return step
        step.equation, step.values = self.working(figure, depth > 0)
        was_opened = self.opened_to.get(figure, 0) >= max(depth, 1)
        if depth <= 0 or was_opened:
            step.more = has_sources(figure, self.known)
            step.repeated = step.more and was_opened
            return step
        self.opened_to[figure] = depth
        notes = []
        for source in sources(figure, self.known):
            shown, note = self.shorten(source) if isinstance(source, Rows) else ([source], None)
            step.children += [self.step(one, depth - 1) for one in shown]
            notes += [note.render(lang)] if note else []
        step.left_out = " ".join(notes)
        return step

    def head(self, figure: Cell | Parameter, named: Column | Parameter, row_name: str = "") -> Step:
        lang, value = self.lang, figure.value
        label, unit = show(named.label, lang), unit_text(named.unit, lang)
        return Step(address(figure), self.name(named), label, row_name, value, figure_text(value, lang), unit)

    def parameter(self, parameter: Parameter) -> Step:
        step = self.head(parameter, parameter)
        step.origin = show(parameter.source, self.lang)
        if parameter.default is not None:
            note = _("{source}; replaces the default of {default}", source=step.origin, default=parameter.default)
            step.origin = note.render(self.lang)
        return step

    def shorten(self, listed: Rows) -> tuple[list[Cell | Parameter], Text | None]:
        """The largest rows in the table's order, and what the others hold."""
        column, rows = listed.column, listed.rows
        if len(rows) <= self.most_rows + 1:
            return [Cell(column, int(row)) for row in rows], None
        order = np.argsort(-np.abs(column.values[rows]), kind="stable")
        shown: list[Cell | Parameter] = [Cell(column, int(row)) for row in np.sort(rows[order[: self.most_rows]])]
        rest = column.values[rows[order[self.most_rows :]]]
        if isinstance(column, Link):
            return shown, _("And {count:,} more rows of {name}.", count=len(rest), name=self.rows_name(column.table))
        low, high, whole = (figure_text(float(value), self.lang) for value in (rest.min(), rest.max(), rest.sum()))
        fields = {"count": len(rest), "name": self.rows_name(column), "low": low, "high": high}
        if listed.summed:
            return shown, _(
                "And {count:,} more rows of {name}, from {low} to {high}, which add up to {sum}.", sum=whole, **fields
            )
        return shown, _("And {count:,} more rows of {name}, from {low} to {high}.", **fields)
