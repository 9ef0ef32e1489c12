"""The strata as measured: their means, intervals and plots."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.periods import of_whole_stratum
from sinkbook.core.language import _, some
from sinkbook.project.split_strata import by_name
from sinkbook.reports.document.chapters.common import (
    book_grid,
    figure,
    joined,
    name_of,
    period_dates,
    period_name,
    with_unit,
)
from sinkbook.reports.document.charts import Estimate, Estimates
from sinkbook.reports.document.model import (
    AS_GIVEN,
    PERCENT,
    TENTHS,
    WHOLE,
    Block,
    Chart,
    Grid,
    Heading,
    Paragraph,
    Words,
)

MOST_STRATA, MOST_DRAWN, MOST_PLOTS = 40, 12, 100
#: Only the latest periods list their plots, and draw their strata.
PERIODS_IN_FULL = 4
_STRATA = {
    "area_ha": (_("Area"), TENTHS),
    "plots": (_("Plots"), WHOLE),
    "mean_tco2e_ha": (_("Mean stock"), TENTHS),
    "half_width_tco2e_ha": (_("Interval, ±"), TENTHS),
    "sd_tco2e_ha": (_("Standard deviation"), TENTHS),
    "tree_stock": (_("Tree stock"), WHOLE),
}
_INTERVALS = {
    "half_width": WHOLE,
    "uncertainty": PERCENT,
    "full_half_width": WHOLE,
    "full_uncertainty": PERCENT,
}
_PLOTS = {"plot_area_m2": AS_GIVEN, "agb_t_ha": TENTHS, "tco2e_ha": TENTHS}


def strata(calculation: Calculation) -> Iterator[Block]:
    if not (periods := calculation.book.tables.get("periods")):
        return
    yield Paragraph(
        _(
            "A stratum's stock is its area times the mean of its plots, and a plot with no trees counts as 0. "
            "Intervals are Student's, two-sided, at {level:.0%} confidence.",
            level=calculation.book.parameters["confidence"].value,
        )
    )
    yield from _intervals(calculation)
    for row in range(periods.size):
        yield Heading(joined([period_name(row), period_dates(calculation, row)], ": "))
        yield from strata_of_period(calculation, row, row >= periods.size - PERIODS_IN_FULL)


def strata_of_period(calculation: Calculation, row: int, in_full: bool) -> Iterator[Block]:
    periods, inventory = calculation.book["periods"], calculation.project.inventories[row]
    stock = _(
        "The tree stock at the end is {stock} t CO2e. Its change in the period is known to ± {half_width} t CO2e.",
        stock=figure(periods.tree_stock, row),
        half_width=figure(periods.half_width, row),
    )
    said = [stock]
    if inventory.monitoring.published:
        said.append(_("These are the figures that were published for this monitoring. Its plots are not here."))
    elif row:
        paired = _("The change comes from the same plots, measured twice.")
        apart = _("The change is the difference between two independent estimates.")
        ways = {part.remeasured for part in inventory.parts if part.measured}
        if len(ways) > 1:
            names = some(part.name for part in inventory.parts if part.measured and part.remeasured)
            said.append(_("The same plots were measured twice in {names}, and new ones elsewhere.", names=names))
        else:
            said.append(paired if True in ways else apart)
        for plot, why in inventory.monitoring.lost_plots.items():
            said.append(_("Plot {name} could not be reached, and is left out ({why}).", name=plot, why=why))
    yield Paragraph(joined(said, " "))
    yield from _strata(calculation, row, in_full)
    yield from _leavers(calculation, row)
    yield from _plots(calculation, row, in_full)


def _intervals(calculation: Calculation) -> Iterator[Block]:
    grid = book_grid(
        _("The methodology's interval and the full one"), calculation.book["periods"], _INTERVALS, calculation.lang
    )
    note = _(
        "The methodology's half-width counts the sampling of plots alone, and sets the deduction. The full one adds "
        "the error of modelled heights, and allows for strata with few plots. It changes no credit. Neither counts "
        "the error of the biomass equations."
    )
    yield replace(grid, note=[grid.note, note])


def _strata(calculation: Calculation, period: int, in_full: bool) -> Iterator[Block]:
    parts, plots = calculation.book["stratum_periods"], calculation.book["plots"]
    rows, day = calculation.figures["periods"][period]["strata"].rows, calculation.figures["periods"][period]["end"]
    if not len(rows):
        return

    def largest(most: int) -> tuple[list[int], Words]:
        chosen = np.sort(
            rows[np.argsort(-of_whole_stratum(parts, "tree_stock").values[rows], kind="stable")[:most]]
        ).tolist()
        note = _("Of {count:,} strata, the {shown} with the largest stock are shown.", count=len(rows), shown=most)
        return chosen, note if len(rows) > most else ""

    drawn, note = largest(MOST_DRAWN)
    estimates = [
        Estimate(
            parts.names["stratum"].values[row],
            float(parts.mean_tco2e_ha.values[row]),
            float(parts.half_width_tco2e_ha.values[row]),
            plots.tco2e_ha.values[plots.part.values == parts.sample.values[row]].tolist(),
        )
        for row in drawn
    ]
    if in_full:
        yield Chart(_("Tree stock per hectare on {day}", day=day), Estimates("t CO2e/ha", estimates), note)
    shown, note = largest(MOST_STRATA if in_full else MOST_DRAWN)
    headers = [with_unit(label, parts[name].unit, calculation.lang) for name, (label, _spec) in _STRATA.items()]
    body: list[list[Words]] = [
        [
            name_of(parts, "stratum", row),
            *(figure(of_whole_stratum(parts, name), row, spec) for name, (_label, spec) in _STRATA.items()),
        ]
        for row in shown
    ]
    carried = [name_of(parts, "stratum", row) for row in shown if not parts.plots_now.values[row]]
    last = _("Not measured this time, and carried forward unchanged: {names}.", names=joined(carried))
    notes = [words for words in (note, last if carried else "") if words]
    own, first_names = calculation.project.inventories[period].parts, calculation.account.strata.names
    for name, members in by_name(own).items():
        if len(members) > 1 and not own[members[0]].left:
            land = some(
                _("{area:,.1f} ha of {name}", area=own[at].area_ha, name=first_names[own[at].stratum]) for at in members
            )
            notes.append(_("{name} is merged, and its plots stand for {land}.", name=name, land=land))
    yield Grid(_("Strata on {day}", day=day), [_("Stratum"), *headers], body, notes)


def _leavers(calculation: Calculation, period: int) -> Iterator[Block]:
    parts = calculation.book["stratum_periods"]
    if "left" in parts and len(
        rows := np.flatnonzero((parts.interval.values == period + 1) & (parts.left.values == 1))
    ):
        columns = {"area_ha": TENTHS, "own_plots": WHOLE, "tree_change": WHOLE}
        grid = book_grid(_("Land that left the project"), parts, columns, calculation.lang, rows.tolist())
        yield replace(grid, note=grid.note or _("This land gives back its gains in every pool, and keeps its debits."))


def _plots(calculation: Calculation, period: int, in_full: bool) -> Iterator[Block]:
    plots, figures = calculation.book["plots"], calculation.figures["periods"][period]
    rows, names = figures["plots"].rows.tolist(), figures["plots"].fields
    if len(rows) > (MOST_PLOTS if in_full else 0):
        yield Paragraph(_("The {count:,} plots are listed in the workbook and in results.json.", count=len(rows)))
    elif rows:
        headers = [with_unit(plots[name].label, plots[name].unit, calculation.lang) for name in _PLOTS]
        body: list[list[Words]] = [
            [names["plot"][row], names["stratum"][row], *(figure(plots[n], row, spec) for n, spec in _PLOTS.items())]
            for row in rows
        ]
        yield Grid(_("Plots on {day}", day=figures["end"]), [_("Plot"), _("Stratum"), *headers], body, folded=True)
