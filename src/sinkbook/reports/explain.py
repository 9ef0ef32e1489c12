"""How one figure came about, as a tree of equations down to files and rows."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np

from sinkbook.book import Book, Cell, Column, Link, Parameter, Table
from sinkbook.book.row_values import RowValues
from sinkbook.book.text import figure_text, row_equation, substituted, unit_text
from sinkbook.book.trace import Rows, has_sources, sources
from sinkbook.calculation.figures import Listing
from sinkbook.calculation.headlines import results_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.steps import NET
from sinkbook.core.findings import InputError, nearest, refusal
from sinkbook.core.language import Text, _, show, some

DEEPEST = 100
MOST_ROWS = 5


@dataclass
class Step:
    """One figure, in the reader's language. What does not apply is "".

    `address` can be given to `find`. A formula has an `equation` and its `values` put in; an input or a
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


def find(calculation: Calculation, name: str) -> Cell | Parameter:
    """The figure at a path in the results, such as `periods.0.net`, or at a step's address.

    Raises InputError, naming the nearest figure, when there is none.
    """
    parts = name.strip().replace("[", ".").replace("]", "").strip(".").split(".")
    walks = [_walk(tree, parts) for tree in (calculation.figures, _addresses(calculation.book))]
    node, mended, guesses = min(walks, key=lambda walk: (not isinstance(walk[0], Cell | Parameter), walk[2]))
    path = ".".join(mended)
    if isinstance(node, Cell | Parameter) and not guesses:
        return node
    figures = list(_some_paths(calculation.figures))
    if isinstance(node, Cell | Parameter):
        hint = _("Did you mean {name}?", name=path)
    elif inside := list(_some_paths(node, path)) if path else []:
        guess = _by_last_name(parts[-1], inside) if guesses else None
        hint = _("Did you mean {name}?", name=guess) if guess else _("Use one of: {names}.", names=some(inside, 24))
    elif guess := _by_last_name(parts[-1], figures):
        hint = _("Did you mean {name}?", name=guess)
    elif figures:
        hint = _("Use a path in the results, such as {names}.", names=_main(calculation, figures))
    else:
        hint = _("This project has no figures yet.")
    message = _("{name} is not a figure of this project. {hint}", name=name[:200], hint=hint)
    raise InputError(refusal("figure-unknown", message).findings, calculation.lang)


def _by_last_name(word: str, paths: list[str]) -> str | None:
    """The shortest of the paths whose last name is nearest to `word`."""
    ends = {path.rpartition(".")[2]: path for path in sorted(paths, key=lambda path: -path.count("."))}
    return ends.get(nearest(word, ends, 70) or "")


def _main(calculation: Calculation, paths: list[str]) -> list[str]:
    """Return a few of the paths to suggest: those of the net removals and of the project's leading result."""
    names = [NET.name, *(cell.column.name for cell in results_of(calculation)[:1])]
    return [path for path in paths if path.rpartition(".")[2] in names][:6] or paths[:6]


@dataclass(frozen=True)
class _Cells:
    """A column as a list of figures."""

    column: Column

    def __len__(self) -> int:
        return self.column.table.size

    def __getitem__(self, row: int) -> Cell:
        return Cell(self.column, row)


def _addresses(book: Book) -> dict[str, Any]:
    tables = {
        table.name: {name: Cell(one) if table.single else _Cells(one) for name, one in table.columns.items()}
        for table in book.tables.values()
    }
    return tables | {"parameters": book.parameters}


def _walk(node: Any, parts: list[str]) -> tuple[Any, list[str], int]:
    """Follow a path, mending what is wrong in it. Gives where it ends, the mended path, and the number of mends."""
    path: list[str] = []
    rest, guesses = list(parts), 0
    while isinstance(node, dict | list | Listing | _Cells) and len(node):
        key: Any
        if isinstance(node, dict):
            # A parameter's name may hold a dot.
            if ".".join(rest) in node:
                rest = [".".join(rest)]
            if not rest or (key := rest[0] if rest[0] in node else nearest(rest[0], node, 70)) is None:
                break
            guesses += key != rest.pop(0)
        elif rest and rest[0].isascii() and rest[0].isdigit():
            asked = int(rest.pop(0)[:12])
            key = min(asked, len(node) - 1)
            guesses += key != asked
        else:
            key, guesses = 0, guesses + 1
        if not isinstance(node[key], dict | list | Listing | _Cells | Cell | Parameter):
            break  # A date or a name, which nothing was worked out for.
        node = node[key]
        path.append(str(key))
    return node, path, guesses + len(rest)


def _some_paths(node: Any, path: str = "") -> Iterable[str]:
    """The figures below a node, with the first of each list standing for the others."""
    if isinstance(node, Cell | Parameter):
        yield path
    elif isinstance(node, dict):
        for key, item in node.items():
            yield from _some_paths(item, f"{path}.{key}" if path else key)
    elif isinstance(node, list | Listing | _Cells) and len(node):
        yield from _some_paths(node[0], f"{path}.0")
