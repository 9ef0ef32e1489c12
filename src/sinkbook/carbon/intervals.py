"""Half-open stretches of time: project years, monitoring periods. The same equations serve each."""

import math
from dataclasses import dataclass
from datetime import date

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import Expr, Term, maximum, minimum, total
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.steps import Step
from sinkbook.core.findings import refusal
from sinkbook.core.language import Text, _

MOST_ROWS = 3_000_000


@dataclass(frozen=True)
class Intervals:
    """`table` has `start_yr` and `end_yr`. `rows` has each stratum in each interval, with the links `interval`
    and `stratum`, its `area_ha`, and `left`: whether that land leaves the project in the interval."""

    table: Table
    rows: Table

    @property
    def kept_ha(self) -> Expr:
        return self.rows.kept_ha if "kept_ha" in self.rows else self.rows.stratum.area_ha

    @property
    def span(self) -> tuple[Expr, Expr]:
        """For `rows`: the start and end of the time that each accounts for.

        It is the interval's own, except for land that joins later, whose first period reaches back to the start.
        """
        rows = self.rows
        return (rows.from_yr, rows.to_yr) if "from_yr" in rows else (rows.interval.start_yr, rows.interval.end_yr)

    @property
    def charged_ha(self) -> Expr:
        """For `rows`: the area that bears the debits. Land bears those of the period in which it leaves."""
        return self.rows.area_ha if "left" in self.rows else self.kept_ha

    def holds(self, time: Term) -> Expr:
        """For `rows`: whether the interval holds a time."""
        start, end = self.span
        return (start <= time) & (time < end)

    def overlap(self, first: Term, last: Term) -> Expr:
        """For `rows`: the years that the interval shares with [first, last)."""
        return overlap(self.rows.interval.start_yr, self.rows.interval.end_yr, first, last)

    def add_up(self, name: str, expr: Term, label: Text, source: str, symbol: str = "") -> None:
        """An amount for each stratum, and its sum for each interval."""
        self.rows[name] = Formula(expr, label, TCO2E, source, symbol=symbol)
        self.table[name] = Formula(total(self.rows[name], self.rows.interval), label, TCO2E, source)

    def add_step(self, step: Step, expr: Term, source: str) -> None:
        """The same, for a step of the statement."""
        self.add_up(step.name, expr, step.label, source, step.symbol)

    def of_events(self, events: Table, column: str, from_yr: float = -math.inf) -> Expr:
        """For `table`: the sum of a column over the events, from `from_yr` on, whose `time_yr` each interval holds."""
        link = f"{self.table.name}_row"
        if link not in events:
            position = np.searchsorted(self.table.end_yr.values, events.time_yr.values, side="right")
            counts = (position < self.table.size) & (events.time_yr.values >= from_yr)
            events[link] = LinkTo(self.table, np.where(counts, position, -1), self.table.title)
        return total(events[column], events[link])  # type: ignore[arg-type]


def overlap(start: Term, end: Term, first: Term, last: Term) -> Expr:
    return maximum(0, minimum(end, last) - maximum(start, first))


def project_years(account: Account, name: str, title: Text, count: int) -> Table:
    years = account.book.table(name, title, count, index="y")
    years.year = Names(range(1, count + 1), _("Project year"))
    years.end_yr = Input(
        np.arange(1, count + 1), _("End of the year"), "yr", _("Years since the start"), symbol="t_END"
    )
    years.start_yr = Formula(years.end_yr - 1, _("Start of the year"), "yr", "", symbol="t_START")
    return years


def by_stratum(account: Account, table: Table, name: str, title: Text) -> Intervals:
    """Intervals over the strata as first drawn."""
    strata = account.book["strata"]
    if (size := table.size * strata.size) > MOST_ROWS:
        message = _(
            "Strata times years make {size:,} rows, over the limit of {most:,}. Merge like strata.",
            size=size,
            most=MOST_ROWS,
        )
        raise refusal("too-large", message, **account.strata.sheet.at())
    rows = account.book.table(name, title, size, index=f"{strata.index},{table.index}")
    interval, stratum = np.divmod(np.arange(size), strata.size)
    for column, names in table.names.items():
        rows[column] = Names(np.array(names.values, dtype=object)[interval], names.label)
    rows.stratum = Names(np.array(account.strata.names, dtype=object)[stratum], _("Stratum"))
    rows.interval = LinkTo(table, interval, table.title)
    rows.stratum = LinkTo(strata, stratum, _("Stratum"))
    return Intervals(table, rows)


def event_times(account: Account, events: Table, days: list[date], charged_on: list[date] | None = None) -> None:
    events.date = Names(days, _("Date"))
    events.time_yr = account.times(charged_on or days, _("Time"), symbol="t")


def add_consecutive_spans(account: Account, table: Table, ends: list[date]) -> None:
    """Give each row of `table` its end, and a start: the end of the row before, or the project's start."""
    table.end = Names(ends, _("End of the period"))
    table.previous = LinkTo(table, range(-1, len(ends) - 1), _("Period before"), symbol=f"{table.index}−1")
    table.end_yr = account.times(ends, _("End of the period"), symbol="t_END")
    table.start_yr = Formula(table.previous.end_yr.otherwise(0), _("Start of the period"), "yr", "", symbol="t_START")


def slice_by_year(account: Account, periods: Table) -> Table:
    """The monitoring periods cut at each anniversary. `share` is a slice's part of its period's time."""
    spans = zip(periods.start_yr.values.tolist(), periods.end_yr.values.tolist(), strict=True)
    cuts = [
        (at, year) for at, (start, end) in enumerate(spans) for year in range(math.floor(start) + 1, math.ceil(end) + 1)
    ]
    period, year = zip(*cuts, strict=True)
    slices = account.book.table("slices", _("Periods by project year"), len(cuts), index="z")
    slices.end = Names([periods.names["end"].values[at] for at in period], _("End of the period"))
    slices.period = LinkTo(periods, period, _("Period"))
    slices.year = Input(year, _("Project year"), "", _("The calendar"), symbol="Y")
    slices.start_yr = Formula(
        maximum(slices.period.start_yr, slices.year - 1), _("Start of the slice"), "yr", "", symbol="t_START"
    )
    slices.end_yr = Formula(minimum(slices.period.end_yr, slices.year), _("End of the slice"), "yr", "", symbol="t_END")
    share = (slices.end_yr - slices.start_yr) / (slices.period.end_yr - slices.period.start_yr)
    slices.share = Formula(share, _("Share of the period's time"), "", "", symbol="f_TIME")
    return slices
