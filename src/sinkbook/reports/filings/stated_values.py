"""Sets out what the user stated, and the inputs of the book, under their declared labels."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from sinkbook.book import Book, Cell, Column, Link, Parameter, Table
from sinkbook.book.trace import never_picked
from sinkbook.carbon.account import CLOCK, Account
from sinkbook.carbon.crediting.sealed_periods import LEDGER
from sinkbook.core.declaration import Declaration
from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import parameters
from sinkbook.project.declarations import declaration, declarations
from sinkbook.reports.document.chapters.common import (
    MOST_ROWS,
    cut_short,
    distinct_label,
    figure,
    joined,
    row_name,
    with_unit,
)
from sinkbook.reports.document.model import AS_GIVEN, Figure, Grid, Paragraph, Styled, Words
from sinkbook.reports.explain import origin
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.value_origins import BY_DEFAULT, ORIGIN, STATED, is_default

#: An input with more rows is given as its range.
_MOST_VALUES = 8
_MOST_SOURCES, _MOST_TRACED = 4, 2000


def still_lacking(words: Words) -> Paragraph:
    return Paragraph(words, "open")


def quoted(text: str) -> str:
    return f"“{text.strip()}”" if text.strip() else ""


def spare_account(filing: Filing) -> Account:
    """One with an empty book, to look up a parameter that the calculation has not needed yet."""
    return replace(filing.calculation.account, book=Book(faults=[]))


def filed_parameters(filing: Filing) -> list[Parameter]:
    """The book's parameters, without the ledger's and without the published defaults that no row uses."""
    unused = {one for one in never_picked(filing.book.order) if one.name in parameters() and one.default is None}
    return [one for one in filing.book.parameters.values() if one.source != LEDGER and one not in unused]


def in_words(about: Declaration, value: Any) -> Words:
    match value:
        case None:
            return "–"
        case bool():
            return _("Yes") if value else _("No")
        case int() | float():
            return Figure(value, AS_GIVEN)
        case date():
            return value.isoformat()
        case list():
            return joined((in_words(about, one) for one in value), "; ")
    return about.words.get(value, value)


def entries_grid(
    filing: Filing, caption: Words, section: str, entries: Sequence[Mapping[str, Any]], keys: Iterable[str]
) -> list[Grid]:
    """A row for each entry of a section or table, and a column for each of the `keys` that any of them gives."""
    shown = entries[:MOST_ROWS]
    abouts = {
        key: declaration(f"{section}.{key}") for key in keys if any(one[key] not in (None, "", []) for one in shown)
    }
    headers = [with_unit(about.label, about.unit, filing.lang) for about in abouts.values()]
    rows = [[in_words(about, one[key]) for key, about in abouts.items()] for one in shown]
    return [Grid(caption, headers, rows, cut_short(len(entries)))] if len(abouts) > 1 else []


def strata_grid(filing: Filing, caption: Words, *columns: str) -> list[Grid]:
    """What the land was like before the project is shown by baseline stratum, where the project has those."""
    project = filing.calculation.project
    of_baseline = project.baseline_strata is not None and not {"area_ha", "planted"} & set(columns)
    if (strata := project.baseline_strata if of_baseline else project.strata) is None:
        return []
    keys = ("stratum", *columns)
    return entries_grid(filing, caption, "strata", strata.frame.select(keys).to_dicts(), keys)


def inputs_grid(filing: Filing, name: str) -> list[Grid]:
    """Each input of one table of the book, with its unit, its values and their sources. Dates are left out."""
    if (table := filing.book.tables.get(name)) is None:
        return []
    rows: list[list[Words]] = [
        [
            with_unit(distinct_label(one), one.unit, filing.lang),
            values_of(filing, one, given),
            Styled("quiet", sources_of(filing, one, given)),
        ]
        for one, given in given_inputs(table)
    ]
    caption, headers = _("Inputs: {table}", table=table.title), [_("Parameter"), _("Value"), _("Source")]
    return [Grid(caption, headers, rows, widths=(36, 28, 36))] if rows else []


def given_inputs(table: Table) -> Iterator[tuple[Column, list[int]]]:
    """Each input but the dates, with the rows that have a value."""
    for one in table.columns.values():
        is_input = one.expr is None and not isinstance(one, Link) and one.source != CLOCK
        if is_input and (rows := np.flatnonzero(~np.isnan(one.values)).tolist()):
            yield one, rows


def species_name(filing: Filing, name: str) -> Text | str:
    species = filing.calculation.project.species
    return species.label(species.names.index(name)) if name in species.names else name


def values_of(filing: Filing, column: Column, rows: list[int]) -> Words:
    declared = declarations().get(f"{column.table.name}.{column.name}")
    # The book's own flags have the symbol of an indicator.
    is_flag = column.symbol.startswith("I_") or (declared is not None and getattr(declared.about, "kind", "") == "flag")

    def value(row: int) -> Words:
        return (_("Yes") if column.values[row] else _("No")) if is_flag else figure(column, row, AS_GIVEN)

    def name(row: int) -> Words:
        table = column.table
        return species_name(filing, table.row_name(row)) if table.name == "species" else row_name(table, row)

    if len(rows) == column.table.size and np.ptp(column.values) == 0:
        return joined([value(0)])
    if len(rows) <= _MOST_VALUES:
        return joined([joined([name(row), value(row)], ": ") for row in rows], "; ")
    lowest, highest = (value(int(pick(column.values))) for pick in (np.nanargmin, np.nanargmax))
    return _("From {lowest} to {highest}, in {count:,} rows", lowest=lowest, highest=highest, count=len(rows))


def sources_of(filing: Filing, column: Column, rows: list[int]) -> list[Text | str]:
    """Rows of one file count as one source, and so do keys of project.toml that cite none of their own."""
    sheets = [sheet.file for sheet in filing.calculation.project.sheets]

    def source(place: str) -> Text | str:
        if found := ORIGIN.fullmatch(place):
            # The place of an input of a list's entry is that of the whole entry.
            keys = found["key"] or "", f"{found['key']}.{column.name}"
            return BY_DEFAULT if any(is_default(filing.settings, key) for key in keys) else found["source"] or STATED
        return next(filter(place.startswith, sheets), column.source or place)

    # A column that comes from a published table may still hold the holder's own values in some rows.
    places = (origin(Cell(column, row), filing.lang) for row in rows[:_MOST_TRACED])
    return list(dict.fromkeys(map(source, places)))[:_MOST_SOURCES]
