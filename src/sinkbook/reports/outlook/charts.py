"""The outlook's charts, over calendar years."""

from collections.abc import Iterable
from itertools import pairwise

from sinkbook.book import Column
from sinkbook.calculation.outlook.cases import LEVELS, OWN, Case, Outlook
from sinkbook.core.language import _
from sinkbook.reports.document.chapters.measured import stock_note, with_interval
from sinkbook.reports.document.charts import Series, Timeline
from sinkbook.reports.document.drawing import GREEN, MUTED, Point
from sinkbook.reports.document.model import Chart
from sinkbook.reports.outlook.answer import unit_of

_COLOURS = {"low": "#c2552f", "median": GREEN, "high": "#5f8db8", OWN: GREEN}
_MEASURED = "#a85a00"


def charts(outlook: Outlook) -> list[Chart]:
    """Those that this project has, of credits, cash and measured stock."""
    return [
        credits_chart(outlook),
        *([cash_chart(outlook)] if outlook.money else []),
        *([stock_chart(outlook)] if outlook.measured else []),
    ]


def _points(outlook: Outlook, times: Column, amounts: Column) -> list[Point]:
    start = outlook.calculation.project.settings.project.start
    first = start.year + (start.timetuple().tm_yday - 1) / 365
    return [(first, 0), *zip((first + times.values).tolist(), amounts.values.tolist(), strict=True)]


def _line(case: Case, points: Iterable[Point]) -> Series:
    return Series(LEVELS[case.level], "line", _COLOURS[case.level], list(points))


def credits_chart(outlook: Outlook) -> Chart:
    """Credits come on the day of each verification, so their lines are stairs."""
    table, series = outlook.main.plan.verifications, []
    for case in reversed(outlook.by_level):
        points = _points(
            outlook, table.end_yr, case.column(table["for_sale_so_far" if outlook.unit else "creditable_so_far"])
        )
        stairs = (corner for (_x, low), (x, high) in pairwise(points) for corner in ((x, low), (x, high)))
        series.append(_line(case, [points[0], *stairs] if outlook.unit else points))
    caption = _("Credits for sale so far") if outlook.unit else _("Net removals so far")
    return Chart(caption, Timeline(unit_of(outlook), _("Year"), series))


def cash_chart(outlook: Outlook) -> Chart:
    years = outlook.main.plan.years
    assert years is not None and outlook.money is not None

    currency, in_millions = outlook.money.prices.currency, abs(years.cumulative_without.values).max() >= 1e7

    def points(column: Column) -> list[Point]:
        amounts = column.values / (1e6 if in_millions else 1)
        return list(zip(years.names["calendar_year"].values, amounts.tolist(), strict=True))

    priced = reversed(outlook.by_level) if "cumulative" in years else []
    series = [_line(case, points(case.column(years.cumulative))) for case in priced]
    if len(series) == 1:
        series = [Series(_("With credits"), "line", GREEN, series[0].points)]
    series.append(Series(_("Without credits"), "level" if series else "line", MUTED, points(years.cumulative_without)))
    unit = _("millions of {currency}", currency=currency) if in_millions else currency
    return Chart(_("Money in hand or out of pocket so far"), Timeline(unit, _("Year"), series))


def stock_chart(outlook: Outlook) -> Chart:
    book = outlook.calculation.book
    years, stocks = book["years"], book["outlook_stocks"]
    # The curves are drawn a little past the last monitoring, so that the plots can be seen beside them.
    shown = int(1.5 * stocks.end_yr.values[-1]) + 4
    series = [
        _line(case, _points(outlook, years.end_yr, case.column(years.tree_stock))[:shown])
        for case in reversed(outlook.by_level)
    ]
    series += with_interval(book, _("Measured stock"), _MEASURED, _points(outlook, stocks.end_yr, stocks.measured)[1:])
    return Chart(_("Measured stock and curves"), Timeline("t CO2e", _("Year"), series), stock_note(book))
