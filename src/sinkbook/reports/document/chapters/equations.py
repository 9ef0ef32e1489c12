"""The book's formulas as a methodology prints them, each with its citation and the meaning of its symbols."""

from collections.abc import Container, Iterator, Mapping

from sinkbook.book import Book, Cell, Column, Table
from sinkbook.book.math_layout import Atom
from sinkbook.book.notation import Notation, Term, with_symbols
from sinkbook.book.text import unit_text
from sinkbook.book.worked_lines import with_values
from sinkbook.core.language import Text, _
from sinkbook.reports.document.chapters.common import distinct_label, joined, name_of
from sinkbook.reports.document.model import Block, Equation, Heading, Math, Words

HOW_TO_READ = _(
    "The last letters of a subscript are indexes, such as i for the stratum. One symbol with different indexes is the "
    "same quantity at each level, such as a stratum and the whole project. Of several cases, the first that holds "
    "counts. What an equation does with a missing value or a division by zero is left out where this project has none."
)
_UNCITED = _("Sinkbook's own arithmetic")


def equation(column: Column, lang: str, worked_row: int | None = None) -> Equation:
    """With `worked_row`, a second line puts in that row's numbers."""
    notation, table = with_symbols(column, lang), column.table
    worked = None if worked_row is None else (_case(table, worked_row), with_values(Cell(column, worked_row), lang))
    source = column.source or _UNCITED
    return Equation(distinct_label(column), source, notation.formula, symbols_of(notation, lang), worked)


def symbols_of(notation: Notation, lang: str) -> list[tuple[Words, Words, Words]]:
    """Terms that would read alike, such as one stratum's leakage and the project's, also name their table."""
    meanings = [_meaning(term) for term in notation.terms]
    homes = [term.of.table.title if isinstance(term.of, Column) else _("The whole project") for term in notation.terms]
    rows: list[tuple[Words, Words, Words]] = []
    for term, meaning, home in zip(notation.terms, meanings, homes, strict=True):
        alike = (other for words, other in zip(meanings, homes, strict=True) if words.message == meaning.message)
        is_unclear = any(other != home for other in alike) and meanings.count(meaning) > 1
        words = Text("{what} ({where})", what=meaning, where=home) if is_unclear else meaning
        rows.append((Math(term.symbol), words, unit_text(term.unit, lang)))
    indexes = [joined([Math(Atom("name", index)), what], ": ") for index, what in notation.indexes]
    return [*rows, (_("Indexes"), joined(indexes, "; "), "")] if indexes else rows


def _meaning(term: Term) -> Text:
    return distinct_label(term.of) if isinstance(term.of, Column) and term.meaning == term.of.label else term.meaning


def _case(table: Table, row: int) -> Text:
    if table.single:
        return _("In this project:")
    named = [(one.label, name_of(table, name, row)) for name, one in table.names.items()]
    parts = [Text("{what}: {name}", what=label, name=name) for label, name in named if name]
    place = [table.place(row)] if table.place and not parts else []
    return _("Worked example. {case}.", case=joined(parts or place or [table.title], "; "))


def worked_equations(rows: Mapping[Column, int], lang: str, worked: bool = True) -> Iterator[Block]:
    return (equation(column, lang, row if worked else None) for column, row in rows.items())


def every_equation(book: Book, lang: str, but: Container[Column] = ()) -> Iterator[Block]:
    """Under a heading for each table of the book."""
    for table in sorted(book.tables.values(), key=lambda table: table.single):
        formulas = [one for one in table.columns.values() if one.expr is not None and one not in but]
        if formulas and table.size:
            yield Heading(table.title, minor=True, folded=True)
            yield from (equation(column, lang) for column in formulas)
