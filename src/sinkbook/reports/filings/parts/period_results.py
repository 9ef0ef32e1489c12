"""The figures of a monitoring report's period, from the stand table to the credits, and beside the projection."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sinkbook.carbon.analysis.against_plan import compared_steps
from sinkbook.carbon.credit_kinds import RESERVE_TITLE, REVERSAL
from sinkbook.carbon.outlook.measured import STANDS
from sinkbook.carbon.steps import NET, ROUNDING, Steps, has_any
from sinkbook.core.language import Text, _
from sinkbook.reports.document.chapters import stand, strata
from sinkbook.reports.document.chapters.common import (
    TCO2E,
    book_grid,
    figure,
    in_tonnes,
    joined,
    listed,
    period_name,
    total_of,
)
from sinkbook.reports.document.chapters.measured import removals_note, with_interval
from sinkbook.reports.document.chapters.projection import from_start
from sinkbook.reports.document.charts import Bar, Series, Timeline, Waterfall
from sinkbook.reports.document.drawing import GREEN, INK
from sinkbook.reports.document.model import (
    PERCENT,
    TENTHS,
    WHOLE,
    Block,
    Chart,
    Facts,
    Figure,
    Grid,
    Headline,
    Headlines,
    Paragraph,
    Words,
)
from sinkbook.reports.filings.filing import Filing

_STOCKS = {"area_ha": TENTHS, "agb_t_ha": TENTHS, "bgb_t_ha": TENTHS, "above": WHOLE, "below": WHOLE, "stock": WHOLE}


def _row(filing: Filing) -> int | None:
    """The period's row in the book, or None in a project without trees."""
    return filing.period if "periods" in filing.book else None


def key_figures(filing: Filing) -> Iterator[Block]:
    calculation = filing.calculation
    pairs: list[tuple[Words, Words]] = [
        (_("Methodology"), calculation.methodology.title),
        (_("Monitoring period"), joined([period_name(filing.period or 0), filing.period_dates], ": ")),
    ]
    if (row := _row(filing)) is not None:
        periods, level = filing.book["periods"], filing.book.parameters["confidence"].value
        amounts = [periods[name] for name in (*calculation.account.credits.unit_names, NET.name)]
        sure = _("at {level:.0%} confidence", level=level)
        uncertainty = Headline(periods.uncertainty.label, figure(periods.uncertainty, row, PERCENT), sure)
        yield Headlines([*(Headline(one.label, figure(one, row), TCO2E) for one in amounts), uncertainty])
        totals = filing.book["stock_totals"]
        pairs.append((_("Area with a measured stock, ha"), figure(totals.area_ha, spec=TENTHS)))
        pairs.append((in_tonnes(_("Tree stock at the end")), figure(periods.tree_stock, row)))
    yield Facts(pairs)
    yield from (Paragraph(caveat, "note") for caveat in calculation.methodology.caveats)


def stand_table(filing: Filing) -> Iterator[Block]:
    if (row := _row(filing)) is None:
        return
    if len((period := filing.calculation.figures["periods"][row])["stand"]["strata"]):
        yield stand.DEFINITIONS
        yield from stand.stand_of_period(filing.calculation, period, True)
    else:
        yield Paragraph(_("No plots are entered for this period, so it has no stand table."))


def strata_measured(filing: Filing) -> Iterator[Block]:
    if (row := _row(filing)) is not None:
        yield from strata.strata_of_period(filing.calculation, row, True)


def stocks_by_stratum(filing: Filing) -> Iterator[Block]:
    if (table := filing.book.tables.get("stock_strata")) and table.size:
        caption = _("Tree stock above and below ground on {day}", day=filing.period_end)
        grid, totals = book_grid(caption, table, _STOCKS, filing.lang), filing.book["stock_totals"]
        whole = [figure(totals[name], spec=spec) if name in totals else "" for name, spec in _STOCKS.items()]
        yield replace(grid, rows=[*grid.rows, [_("Total"), *whole]], strong=[len(grid.rows)])


def stocks_by_species(filing: Filing) -> Iterator[Block]:
    if (table := filing.book.tables.get("stock_species")) and table.size:
        grid = book_grid(table.title, table, _STOCKS, filing.lang)
        how = _("Each stratum's stock is shared among its species, and between stems and roots, as its sample shows.")
        yield replace(grid, note=[grid.note, how])


def steps_to_credits(filing: Filing) -> Iterator[Block]:
    if (row := _row(filing)) is None:
        return
    periods, account = filing.book["periods"], filing.calculation.account
    steps, credits = account.steps.worth_showing(periods, "loss", "memo"), account.credits
    statement = _statement(filing, _("Each step from the carbon pools to the result"), steps, row, row > 0)
    if has_any(filing.book["strata"], "old_trees_tco2e_ha"):
        cleared = _("The line for trees is the change in their stock, less the old trees that the planting replaced.")
        statement = replace(statement, note=[cleared, statement.note])
    yield statement
    drawn = [step for step in steps if step.group not in ("pool", "memo")]
    bars = [Bar(step.label, figure(periods[step.name], row, sign=step.sign), step.is_subtotal) for step in drawn]
    yield Chart(in_tonnes(_("From gross removals to the result")), Waterfall(bars))
    if credits.note:
        yield Paragraph(credits.note)
    if credits.reversal_note and has_any(periods, REVERSAL.name):
        yield Paragraph(credits.reversal_note)
    if credits.reserve_lines:
        yield _statement(filing, RESERVE_TITLE, Steps(credits.reserve_lines).worth_showing(periods), row, False)


def _statement(filing: Filing, caption: Text, steps: Steps, row: int, with_total: bool) -> Grid:
    periods = filing.book["periods"]
    rows: list[list[Words]] = [
        [
            *(step.label, figure(periods[step.name], row, sign=step.sign)),
            *([total_of(filing.calculation, step) or ""] if with_total else []),
        ]
        for step in steps
    ]
    headers = [_("Item"), _("This period"), *([_("Since the start")] if with_total else [])]
    return Grid(in_tonnes(caption), headers, rows, ROUNDING, [at for at, one in enumerate(steps) if one.is_subtotal])


def vintages(filing: Filing) -> Iterator[Block]:
    if (row := _row(filing)) is None or not (table := filing.book.tables.get("vintages")):
        return
    rows: list[list[Words]] = [
        [str(table.names["year"].values[at]), figure(table.days, at), figure(table.issuable, at)]
        for at in np.flatnonzero(table.period.values == row + 1).tolist()
    ]
    total: list[Words] = [_("Total"), "", figure(filing.book["periods"].issuable, row)]
    note = _("The issuable credits are shared among calendar years by the period's days in each.")
    headers = [_("Vintage"), _("Days"), table.issuable.label]
    yield Grid(in_tonnes(_("Vintages")), headers, [*rows, total], note, [len(rows)])


def against_projection(filing: Filing) -> Iterator[Block]:
    if (row := _row(filing)) is None:
        return
    if not (years := filing.book.tables.get("projected_years")):
        yield Paragraph(_("The project has no growth curves, so there is no projection to compare with."))
        return
    period, periods = filing.book["this_period"], filing.book["periods"]
    said = _(
        "Net removals were {measured} t CO2e, against {projected} t CO2e projected for the same days. "
        "The difference is {gap} t CO2e ({percent}%).",
        measured=figure(periods.net, row),
        projected=figure(period.projected_net),
        gap=figure(period.gap_net),
        percent=figure(period.gap_percent, spec=TENTHS),
    )
    yield Paragraph(joined([said, years.net.source], " "))
    rows: list[list[Words]] = [
        [
            step.label,
            figure(period[f"projected_{step.name}"], sign=step.sign),
            figure(periods[step.name], row, sign=step.sign),
            figure(period[f"gap_{step.name}"], sign=step.sign),
        ]
        for step in compared_steps(filing.calculation.account)
        if step == NET or has_any(periods, step.name) or has_any(years, step.name)
    ]
    note = [_("A project year that lies partly in the period counts by its days."), ROUNDING]
    headers = [_("Item"), _("Projected"), _("Measured"), _("Difference")]
    yield Grid(in_tonnes(_("The period against its projection")), headers, rows, note, [len(rows) - 1])
    projected = from_start(years.end_yr, years.cumulative_net)[: math.ceil(periods.end_yr.values[row]) + 1]
    measured = from_start(periods.end_yr, periods.cumulative_net)[1:]
    series = [
        Series(_("Projected net removals"), "line", INK, projected),
        *with_interval(filing.book, _("Measured net removals"), GREEN, measured),
    ]
    across = _("Years since {start}", start=filing.settings.project.start)
    yield Chart(_("Net removals since the start"), Timeline(TCO2E, across, series), removals_note(filing.book))


def against_curves(filing: Filing) -> Iterator[Block]:
    if (row := _row(filing)) is None or not (stands := filing.book.tables.get(STANDS)):
        return
    names = filing.calculation.account.strata.names
    rows: list[list[Words]] = [
        [name, Figure(None) if unmeasured else figure(stands.measured, at), figure(stands.projected, at)]
        for name, at in zip(names, np.flatnonzero(stands.interval.values == row + 1).tolist(), strict=True)
        for unmeasured in [not stands.known.values[at]]
    ]
    headers = [_("Stratum"), stands.measured.label, stands.projected.label]
    note = _("These are the strata as first drawn, and the growth curves as they are stated today.")
    yield from listed(in_tonnes(_("Tree stock against the growth curves")), headers, rows, note=note)
