"""What the figures rest on: parameters, equations, and readings of the published texts."""

from collections.abc import Iterator

import numpy as np

from sinkbook.book import Cell, Column, Link, Parameter, Table
from sinkbook.book.notation import symbol
from sinkbook.book.text import unit_text
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import _, show
from sinkbook.reports.document.chapters import main_equations
from sinkbook.reports.document.chapters.common import book_grid, figure, joined, listed, row_name
from sinkbook.reports.document.chapters.equations import HOW_TO_READ, every_equation, worked_equations
from sinkbook.reports.document.chapters.species_equations import (
    as_stated,
    is_equation,
    species_equations,
    values_by_key,
)
from sinkbook.reports.document.model import AS_GIVEN, Block, Figure, Grid, Heading, Math, Paragraph, Styled, Words
from sinkbook.reports.explain import origin

#: The values of a table with more rows are given as a range. Strata and species are listed for longer.
_MOST_ENTRIES, _MOST_MAIN_ENTRIES = 12, 40
_ENTRIES_ACROSS = 4
_SPECIES_LISTS = {
    "growth.biomass_t_ha": _("Biomass by age, with roots, t/ha"),
    "growth.agb_t_ha": _("Above-ground biomass by age, t/ha"),
    "growth.volume_m3_ha": _("Volume by age, m³/ha"),
    "bef_by_age": _("Biomass expansion factor by age"),
    "root_shoot_by_age": _("Root to shoot ratio by age"),
    "thinnings": _("Thinnings: age and share removed"),
    "dbh_range_cm": _("Diameters that the equation covers, cm"),
}


def _named(one: Column | Parameter, lang: str, unit: str = "") -> Words:
    """With the symbol that the equations know it by."""
    below: list[Words] = [Math(symbol(one, lang))] if one.symbol else []
    return [one.label, Styled("quiet", joined([*below, unit] if unit else below, " · "))]


def parameters(calculation: Calculation) -> Iterator[Block]:
    book, lang = calculation.book, calculation.lang
    yield Heading(_("Defaults that the project replaces"))
    overrides: list[list[Words]] = [
        [one.label, _("The whole project"), Figure(one, AS_GIVEN), Figure(one.default, AS_GIVEN), one.source]
        for one in book.parameters.values()
        if one.default is not None
    ]
    overrides += [
        [one.label, one.applies_to, Figure(one.value, AS_GIVEN), Figure(one.default, AS_GIVEN), one.source]
        for one in calculation.account.overrides
    ]
    headers = [_("Parameter"), _("Applies to"), _("Value"), _("Default value"), _("Source")]
    yield from listed(_("Replaced defaults"), headers, overrides, 27, 18, 10, 17, 28)
    if not overrides:
        yield Paragraph(_("The project replaces no default."))
    yield Heading(_("Parameters of the whole project"))
    rows: list[list[Words]] = [
        [_named(one, lang), joined([Figure(one, AS_GIVEN), unit_text(one.unit, lang)], " "), one.source]
        for one in book.parameters.values()
    ]
    yield Grid(_("Parameters"), [_("Parameter"), _("Value"), _("Source")], rows, widths=(50, 18, 32), folded=True)
    yield Heading(_("Values that the project states"))
    yield from _species(calculation)
    if factors := book.tables.get("stand_factors"):
        yield book_grid(factors.title, factors, {"age_yr": ",.1f", "bef": ",.3f", "root_shoot": ",.3f"}, lang)
    for table in book.tables.values():
        inputs = [one for one in table.columns.values() if _is_stated(one)]
        # The growth curves have just been shown as they were written.
        if inputs and (table.place or table.single) and table.name != "curves":
            yield from _inputs(table, inputs, lang)


def _is_stated(column: Column) -> bool:
    return column.expr is None and not isinstance(column, Link) and not np.isnan(column.values).all()


def _species(calculation: Calculation) -> Iterator[Block]:
    rows: list[list[Words]] = []
    project = calculation.project
    for position, (name, entry) in enumerate(project.settings.species.items()):
        stated = values_by_key(entry)
        for key, label in _SPECIES_LISTS.items():
            if (value := stated[key]) and not is_equation(value):
                source = project.file.sources.get(f"species.{name}.{key}") or entry.source
                shown = _span(*value) if key == "dbh_range_cm" else as_stated(value)
                rows.append([project.species.label(position), label, shown, source or _("not given")])
    headers = [_("Species"), _("Parameter"), _("Value"), _("Source")]
    yield from listed(_("Growth and limits of the species"), headers, rows, 20, 32, 20, 28)
    yield from species_equations(project, calculation.lang)


def _span(lowest: float, highest: float) -> Words:
    return _("{start} to {end}", start=Figure(lowest, AS_GIVEN), end=Figure(highest, AS_GIVEN))


def _inputs(table: Table, inputs: list[Column], lang: str) -> Iterator[Block]:
    """A row for each input, and a column for each entry or else for the lowest and highest value."""
    caption, main = _("Inputs: {table}", table=table.title), table.name in ("strata", "species")

    def grid(title: Words, names: list[Words], cells: list[list[int]], note: Words = "") -> Grid:
        rows: list[list[Words]] = [
            [
                _named(column, lang, unit_text(column.unit, lang)),
                *(figure(column, row, AS_GIVEN) for row in own),
                _sources(column, own, lang),
            ]
            for column, own in zip(inputs, cells, strict=True)
        ]
        widths = [29, *[14] * len(names), 38]
        return Grid(title, [_("Quantity given"), *names, _("Source")], rows, note, widths=widths, folded=True)

    if table.size > (_MOST_MAIN_ENTRIES if main else _MOST_ENTRIES):
        extremes = [[int(np.nanargmin(one.values)), int(np.nanargmax(one.values))] for one in inputs]
        note = _("The range of {count:,} rows, with the source of each extreme.", count=table.size)
        yield grid(caption, [_("Lowest"), _("Highest")], extremes, note)
        return
    for first in range(0, table.size, _ENTRIES_ACROSS):
        shown = list(range(first, min(first + _ENTRIES_ACROSS, table.size)))
        names = [_("Value") if table.single else row_name(table, row) for row in shown]
        yield grid(_("{caption}, continued", caption=caption) if first else caption, names, [shown] * len(inputs))


def _sources(column: Column, rows: list[int], lang: str) -> Words:
    given = [origin(Cell(column, row), lang) for row in rows if not np.isnan(column.values[row])]
    return Styled("quiet", list(dict.fromkeys(filter(None, given))) or show(column.source, lang))


def equations(calculation: Calculation) -> Iterator[Block]:
    lang = calculation.lang
    yield Paragraph(_("These are the equations that the calculation used, and that the workbook holds as formulas."))
    yield Paragraph(HOW_TO_READ)
    monitored, projected = main_equations.of_monitoring(calculation), main_equations.of_projection(calculation)
    leading = main_equations.trunk(calculation) or projected
    if leading:
        yield Heading(_("The way to the result"))
        yield from worked_equations(leading, lang)
    for title, main in (
        (_("Further main equations of the monitoring"), monitored),
        (_("Further main equations of the projection"), projected),
    ):
        if rest := {column: row for column, row in main.items() if column not in leading}:
            yield Heading(title, folded=True)
            yield from worked_equations(rest, lang)
    yield Heading(_("The other equations, by table"))
    yield from every_equation(calculation.book, lang, but=leading | monitored | projected)


def interpretations(calculation: Calculation) -> Iterator[Block]:
    rows: list[list[Words]] = [[one.citation, one.reading, one.effect] for one in calculation.interpretations]
    if not rows:
        yield Paragraph(_("No interpretation of a published text touches this project."))
        return
    yield Paragraph(
        _(
            "Where a published text is silent, garbled or at odds with another, it has to be read one way. These "
            "readings touch this project. The effect is against the other way to read the text."
        )
    )
    yield Grid(_("Interpretations"), [_("Published text"), _("Interpretation"), _("Effect")], rows, widths=(24, 59, 17))
