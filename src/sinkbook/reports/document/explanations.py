"""Explanations in symbols, for the web app and for the report, which carries each figure once with those below it."""

import heapq
import json
import re
from collections import Counter

from markupsafe import escape

from sinkbook.book import Book, Cell, Column, Parameter, Table
from sinkbook.book.expression import Choice
from sinkbook.book.math_layout import Atom, Node
from sinkbook.book.notation import Notation, symbol, with_symbols
from sinkbook.book.worked_lines import with_values
from sinkbook.core.language import Text
from sinkbook.core.printable import printable
from sinkbook.reports.document.mathml import displayed, mathml
from sinkbook.reports.explain import Explainer, Step, address

#: Every figure on the page opens. This many more open below them; past that, the reader is given a command.
MOST_BELOW = 800
_LISTED_ROWS = 4
_LETTERS_ACROSS = 66
_NUMBER = re.compile(r"(?<=<mn>)[^<]*")


class InSymbols(Explainer):
    """A step's `name`, `equation` and `values` are HTML with MathML in it. The equation ends with its symbols."""

    def __init__(self, lang: str, most_rows: int) -> None:
        super().__init__(lang, most_rows)
        self.names: dict[Column | Parameter, str] = {}
        self.choices: dict[Column, list[Choice]] = {}
        self.equations: dict[object, str] = {}
        self.closed: dict[Cell | Parameter, Step] = {}

    def step(self, figure: Cell | Parameter, depth: int) -> Step:
        """Many figures rest on the same few, so each that is not opened is made once."""
        if depth > 0:
            return super().step(figure, depth)
        if figure not in self.closed:
            self.closed[figure] = super().step(figure, depth)
        return self.closed[figure]

    def name(self, named: Column | Parameter) -> str:
        if named not in self.names:
            self.names[named] = mathml(symbol(named, self.lang, "")) if named.symbol else ""
        return self.names[named]

    def rows_name(self, rows: Column | Table) -> Text:
        return Text("“{name}”", name=rows.title if isinstance(rows, Table) else rows.label)

    def working(self, cell: Cell, is_opened: bool) -> tuple[str, str]:
        assert cell.column.expr is not None
        if cell.column not in self.choices:
            self.choices[cell.column] = [one for one in cell.column.expr.walk() if isinstance(one, Choice)]
        kind = (cell.column, *(one.picks[cell.row] for one in self.choices[cell.column]))
        if kind not in self.equations:
            self.equations[kind] = self._equation(with_symbols(cell.column, self.lang, cell.row))
        if not is_opened:
            return self.equations[kind], ""
        worked = with_values(cell, self.lang, self.known)
        return self.equations[kind], displayed(worked, _LETTERS_ACROSS, self.lang, has_cases=False)

    def _equation(self, notation: Notation) -> str:
        meanings: list[tuple[Node, Text]] = [(term.symbol, term.meaning) for term in notation.terms[1:]]
        meanings += [(Atom("name", index), meaning) for index, meaning in notation.indexes]
        legend = "; ".join(f"{mathml(node)}: {escape(meaning.render(self.lang))}" for node, meaning in meanings)
        return f'{displayed(notation.formula, _LETTERS_ACROSS, self.lang)}<p class="quiet">{legend}</p>'


class Explanations:
    def __init__(self, book: Book, lang: str) -> None:
        self.book, self.explainer = book, InSymbols(lang, _LISTED_ROWS)
        self.shown: dict[str, None] = {}

    def link(self, figure: Cell | Parameter) -> str:
        self.shown[name := address(figure)] = None
        return f"#{name}"

    def steps(self) -> dict[str, Step]:
        """The columns take turns, so that some rows of a long table are followed all the way to their file."""
        found: dict[str, Step] = {}
        turns: Counter[object] = Counter()
        waiting = [(0, at, name) for at, name in enumerate(self.shown)]
        queued = set(self.shown)
        for _opened in range(len(self.shown) + MOST_BELOW):
            if not waiting:
                break
            *_turn, name = heapq.heappop(waiting)
            self.explainer.opened_to.clear()
            found[name] = self.explainer.step(self._figure(name), 1)
            for child in found[name].children:
                found.setdefault(child.address, child)
                if child.more and child.address not in queued:
                    queued.add(child.address)
                    turns[column := tuple(child.address.split(".")[:2])] += 1
                    heapq.heappush(waiting, (turns[column], len(queued), child.address))
        return found

    def as_json(self) -> str:
        """Safe inside a script element. A step is positions in `words`, and the steps below it or else null."""
        words: dict[str, int] = {}
        steps = {}
        for name, step in self.steps().items():
            head = (step.name, step.label, step.row_name, step.value_text, step.unit)
            # Worked lines differ only in their numbers, so these stand apart.
            worked = _NUMBER.sub("", step.values), " ".join(_NUMBER.findall(step.values))
            own = (*head, step.equation, *worked, step.citation, step.origin, step.left_out)
            below = None if step.more else [child.address for child in step.children]
            steps[name] = [[words.setdefault(text, len(words)) for text in own], below]
        graph = {"words": [printable(text) for text in words], "steps": steps}
        return (
            json.dumps(graph, ensure_ascii=False, separators=(",", ":")).replace("</", "<\\/").replace("<!", "\\u003c!")
        )

    def _figure(self, name: str) -> Cell | Parameter:
        table, _dot, rest = name.partition(".")
        if table == "parameters":
            return self.book.parameters[rest]
        column, _dot, row = rest.partition(".")
        return Cell(self.book[table][column], int(row or 0))
