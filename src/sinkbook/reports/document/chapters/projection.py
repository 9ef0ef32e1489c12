"""The removals that the growth curves promise, year by year."""

from collections.abc import Iterator
from itertools import cycle

from sinkbook.book import Column, Table
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.steps import NET, REMOVALS, ROUNDING, Steps
from sinkbook.core.language import _
from sinkbook.reports.document.chapters.common import TCO2E, figure, in_tonnes, joined
from sinkbook.reports.document.chapters.measured import removals_note, with_interval
from sinkbook.reports.document.charts import Bar, Series, Timeline, Waterfall
from sinkbook.reports.document.drawing import INK, MUTED, Point
from sinkbook.reports.document.model import Block, Chart, Grid, Paragraph, Words

#: For steps that declare no colour of their own.
_SPARE_COLOURS = ("#3b9c9c", "#d98cb3", "#6b6fcf", "#a3a03b")
_MEASURED = "#0b57a4"


def from_start(times: Column, amounts: Column, sign: int = 1) -> list[Point]:
    return [(0, 0), *zip(times.values.tolist(), (sign * amounts.values).tolist(), strict=True)]


def projection(calculation: Calculation) -> Iterator[Block]:
    if not (years := calculation.book.tables.get("years")):
        return
    totals, length = calculation.account.totals, calculation.account.years
    said: list[Words] = [
        _(
            "The species' growth curves give net removals of {net} t CO2e in {years} years, before any deduction.",
            net=figure(totals.projection_net),
            years=length,
        )
    ]
    if "long_term_average" in totals:
        said.append(
            _(
                "Harvests take carbon out again: over {years} years, which end with a final cut, the long-term "
                "average is {average} t CO2e.",
                years=years.size,
                average=figure(totals.long_term_average),
            )
        )
    yield Paragraph(joined(said, " "))
    to_net = calculation.account.steps.up_to(NET)
    steps = to_net.of("pool", "loss").worth_showing(years)
    if "periods" not in calculation.book:
        bars = [
            Bar(step.label, figure(_so_far(years, step.name), length - 1, sign=step.sign), step.is_subtotal)
            for step in to_net.starting_at(REMOVALS)
        ]
        yield Chart(in_tonnes(_("From gross to net removals, as projected")), Waterfall(bars))
    note: Words = ""
    if "periods" in calculation.book:
        note = joined([_("The shaded bands are the monitoring periods."), removals_note(calculation.book)], " ")
    yield Chart(_("Cumulative removals by pool"), _by_pool(calculation, years, steps), note)
    rows: list[list[Words]] = [
        [
            str(row + 1),
            *(figure(years[step.name], row, sign=step.sign) for step in (*steps, NET)),
            figure(years.cumulative_net, row),
        ]
        for row in range(length)
    ]
    sums = (figure(_so_far(years, step.name), length - 1, sign=step.sign) for step in steps)
    rows.append([_("Total"), *sums, figure(totals.projection_net), ""])
    headers = [_("Year"), *(step.label for step in steps), _("Net"), _("Cumulative")]
    yield Grid(in_tonnes(_("Projected removals by project year")), headers, rows, ROUNDING, [length], folded=True)


def _so_far(years: Table, name: str) -> Column:
    return years[f"cumulative_{name}"]


def _by_pool(calculation: Calculation, years: Table, steps: Steps) -> Timeline:
    totals, periods = calculation.account.totals, calculation.book.tables.get("periods")
    spare_colours, series = cycle(_SPARE_COLOURS), []
    for step in steps:
        points = from_start(years.end_yr, _so_far(years, step.name), step.sign)
        series.append(Series(step.label, "area", step.colour or next(spare_colours), points))
    series.append(Series(_("Projected net removals"), "line", INK, from_start(years.end_yr, years.cumulative_net)))
    if "long_term_average" in totals:
        level = float(totals.long_term_average.values[0])
        series.append(Series(_("Long-term average"), "level", MUTED, [(0, level), (years.size, level)]))
    spans = []
    if periods:
        measured = from_start(periods.end_yr, periods.cumulative_net)[1:]
        series += with_interval(calculation.book, _("Measured net removals"), _MEASURED, measured)
        ends = zip(periods.start_yr.values.tolist(), periods.end_yr.values.tolist(), strict=True)
        spans = [(start, end, str(number)) for number, (start, end) in enumerate(ends, 1)]
    across = _("Years since {start}", start=calculation.project.settings.project.start)
    length = calculation.account.years
    limit = (length, _("End of crediting")) if length < years.size else None
    return Timeline(TCO2E, across, series, spans, limit)
