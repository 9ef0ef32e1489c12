"""Columns and rows of the book as parts of tables."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sinkbook.book import Cell, Column, Table
from sinkbook.book.text import unit_text
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.emissions import fire
from sinkbook.carbon.steps import Step, over_all_periods
from sinkbook.core.language import Text, _
from sinkbook.project.declarations import declarations
from sinkbook.project.settings.events import EMISSION_KINDS
from sinkbook.reports.document.model import WHOLE, Figure, Grid, Styled, Words
from sinkbook.review.registers import LEAKAGE

#: No table is longer. The workbook and results.json have every row.
MOST_ROWS = 120
TCO2E = "t CO2e"
_KINDS: dict[Any, Text] = {**LEAKAGE, **fire.KINDS, **EMISSION_KINDS}
_SCENARIOS = {"baseline": _("in the baseline"), "project": _("in the project")}


def figure(column: Column, row: int = 0, spec: str = WHOLE, sign: int = 1) -> Figure:
    return Figure(Cell(column, int(row)), spec, sign)


def total_of(calculation: Calculation, step: Step) -> Figure | None:
    """Return a step's signed figure for all periods together, where the book has one."""
    cell = over_all_periods(calculation.book, step)
    return Figure(cell, sign=step.sign) if cell else None


def with_unit(label: Words, unit: str, lang: str) -> Words:
    return [label, Styled("quiet", unit_text(unit, lang))]


def in_tonnes(what: Words) -> Text:
    return Text("{what} (t\u00a0CO2e)", what=what)


def cut_short(count: int, shown: int = MOST_ROWS) -> Words:
    if count <= shown:
        return ""
    return _("Only the first {shown:,} of {count:,} rows are shown.", shown=shown, count=count)


def listed(
    caption: Words,
    headers: Sequence[Words],
    rows: Sequence[Sequence[Words]],
    *widths: float,
    note: Words = "",
    folded: bool = False,
) -> list[Grid]:
    """A table of bounded length, or none when it has no rows."""
    notes = [words for words in (cut_short(len(rows)), note) if words]
    return [Grid(caption, headers, rows[:MOST_ROWS], notes, widths=widths, folded=folded)] if rows else []


def distinct_label(column: Column) -> Text:
    """A factor of the baseline and the same factor of the project share their label."""
    scenario, _sign, rest = column.name.partition("_")
    twins = [column.table[name].label for one in _SCENARIOS if (name := f"{one}_{rest}") in column.table]
    if scenario in _SCENARIOS and twins.count(column.label) > 1:
        return Text("{label} ({scenario})", label=column.label, scenario=_SCENARIOS[scenario])
    return column.label


def name_of(table: Table, name: str, row: int) -> Words:
    value = table.names[name].values[row]
    if name == "kind" and value in _KINDS:
        return _KINDS[value]
    if isinstance(value, str) and (declared := declarations().get(f"{table.name}.*.{name}")):
        value = declared.about.words.get(value, value)
    return value if isinstance(value, Text) else "" if value is None else str(value)


def row_name(table: Table, row: int) -> Words:
    parts = [part for name in table.names if (part := name_of(table, name, row))]
    return joined(parts) if parts else str(row + 1)


def joined(parts: Iterable[Words], between: str = ", ") -> Words:
    fields = {f"part{at}": part for at, part in enumerate(parts)}
    return Text(between.join(f"{{{name}}}" for name in fields), **fields) if fields else ""


def book_grid(
    caption: Words, table: Table, specs: Mapping[str, str], lang: str, rows: Sequence[int] | None = None
) -> Grid:
    """Show a table of the book: its text columns, and then each column named in `specs` in the format given there."""
    rows = range(table.size) if rows is None else rows
    columns = [table[name] for name in specs if name in table]
    headers = [*(one.label for one in table.names.values()), *(with_unit(c.label, c.unit, lang) for c in columns)]
    body = [
        [*(name_of(table, name, row) for name in table.names), *(figure(c, row, specs[c.name]) for c in columns)]
        for row in rows[:MOST_ROWS]
    ]
    return Grid(caption, headers, body, cut_short(len(rows)))


def period_dates(calculation: Calculation, row: int) -> Text:
    period = calculation.figures["periods"][row]
    return _("{start} to {end}", start=period["start"], end=period["end"])


def period_name(row: int) -> Text:
    return _("Period {number}", number=row + 1)
