"""Monitoring periods, and each stratum as it stands in each."""

from dataclasses import dataclass
from itertools import accumulate

from sinkbook.book import Formula, Input, LinkTo, Names, Table, marked
from sinkbook.book.expression import Column, Expr, Link, total, where
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.intervals import Intervals, add_consecutive_spans
from sinkbook.core.language import _
from sinkbook.project.split_strata import Part, leads


@dataclass(frozen=True)
class Periods(Intervals):
    """`parts`, `period_of`, `measured_in`, `previous` and `leads` go with `rows`; `starts` is each period's first row.

    A merged stratum has a row for each of its members. Its plots belong to one of them, which `leads` gives for all.
    """

    parts: list[Part]
    period_of: list[int]
    measured_in: list[int]
    previous: list[int]
    starts: list[int]
    leads: list[int]

    @property
    def earlier_stratum(self) -> Link:
        """For `rows`: the stratum that this land was in a period before. If that was merged, it is its lead's row."""
        return self.rows.previous_lead if "lead" in self.rows else self.rows.previous

    def of_sample(self, column: Column) -> Expr:
        """For `rows`: a figure of this monitoring's plots, which all members of a merged stratum share."""
        return getattr(self.rows.lead, column.name) if "lead" in self.rows else column

    def add_merged_sum(self, column: Column) -> None:
        if "lead" in self.rows:
            label = _("{what}, of the whole merged stratum", what=column.label)
            self.rows[f"merged_{column.name}"] = Formula(
                total(column, self.rows.lead), label, column.unit, "", symbol=marked(column.symbol, "MERGED")
            )

    def change_of(self, per_ha: str) -> Expr:
        """For `rows`: the change in a stock. Land that leaves has none at the end, and so loses it all."""
        return self.rows.area_ha * (self.rows[per_ha] - getattr(self.rows.previous, per_ha).otherwise(0))


def of_whole_stratum(rows: Table, name: str) -> Column:
    """A column of `stratum_periods`. Areas and stocks of a merged stratum's members are summed in its lead's row."""
    return rows[f"merged_{name}"] if f"merged_{name}" in rows else rows[name]


def add_periods(account: Account) -> Periods:
    inventories = account.project.inventories
    ends = [inventory.monitoring.date for inventory in inventories]
    table = account.book.table(
        "periods", _("Monitoring periods"), len(ends), lambda row: f"project.toml, monitoring.{row}", index="t"
    )
    add_consecutive_spans(account, table, ends)
    remeasured = [any(part.remeasured for part in inventory.parts) for inventory in inventories]
    table.remeasured = Input(remeasured, _("The same plots were measured again"), symbol="I_SAME")
    for inventory in inventories:
        if inventory.monitoring.date > account.day(account.years):
            message = _(
                "{day} is after the crediting period, which ends on {end}. Mend the date or the period's length.",
                day=inventory.monitoring.date,
                end=account.day(account.years),
            )
            account.findings.error("date-order", message, key=f"{inventory.key}.date")

    starts = [0, *accumulate(len(inventory.parts) for inventory in inventories)]
    parts = [part for inventory in inventories for part in inventory.parts]
    period_of = [at for at, inventory in enumerate(inventories) for _part in inventory.parts]
    previous = [starts[at - 1] + part.previous if at else -1 for at, part in zip(period_of, parts, strict=True)]
    lead_rows = [start + at for start, one in zip(starts, inventories, strict=False) for at in leads(one.parts)]
    measured_in: list[int] = []
    for row, part in enumerate(parts):
        carried = part.carried and not part.left and previous[row] >= 0
        measured_in.append(lead_rows[row] if part.sampled else measured_in[previous[row]] if carried else -1)
    periods = Periods(
        table,
        account.book.table("stratum_periods", _("Strata by period"), len(parts), index="i,t"),
        parts,
        period_of,
        measured_in,
        previous,
        starts,
        lead_rows,
    )
    _add_rows(account, periods)
    return periods


def _add_rows(account: Account, periods: Periods) -> None:
    rows, parts, inventories = periods.rows, periods.parts, account.project.inventories
    rows.end = Names([inventories[at].monitoring.date for at in periods.period_of], _("End of the period"))
    rows.stratum = Names([part.name for part in parts], _("Stratum"))
    rows.interval = LinkTo(periods.table, periods.period_of, _("Period"))
    rows.stratum = LinkTo(account.book["strata"], [part.stratum for part in parts], _("Stratum"))
    rows.previous = LinkTo(rows, periods.previous, _("The same land in the period before"), symbol="i,t−1")
    rows.sample = LinkTo(rows, periods.measured_in, _("Row whose plots give the stock"), symbol="i,t′")
    area: Expr = rows.stratum.area_ha
    if any(part.split for part in parts):
        whole_ha = account.strata.numbers("area_ha")
        shares = [part.area_ha / whole_ha[part.stratum] for part in parts]
        rows.area_share = Input(
            shares, _("Share of the stratum as first drawn"), "", _("The table of split strata"), symbol="f_SPLIT"
        )
        area = area * rows.area_share
    rows.area_ha = Formula(area, _("Area"), "ha", TOOL14("eq. 13"), symbol="A")
    if any(part.follows is not None for part in parts):
        rows.lead = LinkTo(rows, periods.leads, _("Row that holds the merged stratum's plots"), symbol="i′,t")
        earlier = [periods.leads[row] if row >= 0 else -1 for row in periods.previous]
        rows.previous_lead = LinkTo(rows, earlier, _("The same row in the period before"), symbol="i′,t−1")
        periods.add_merged_sum(rows.area_ha)
    kept: Expr = rows.area_ha
    if any(part.left for part in parts):
        rows.left = Input(
            [part.left for part in parts],
            _("The land has left the project"),
            "",
            _("The table of split strata"),
            symbol="I_LEFT",
        )
        kept = kept * (1 - rows.left)
        account.findings.cite_interpretation("land-leaves")
    rows.kept_ha = Formula(kept, _("Area still in the project"), "ha", "", symbol="A_KEPT")
    if account.strata.has("included"):
        _add_spans(rows)
    if "left" in rows or "to_yr" in rows:
        there = where(rows.to_yr > 0, rows.kept_ha, 0) if "to_yr" in rows else rows.kept_ha
        rows.present_ha = Formula(there, _("Area in the project at the end of the period"), "ha", "", symbol="A_END")
        periods.table.present_ha = Formula(
            total(rows.present_ha, rows.interval), rows.present_ha.label, "ha", "", symbol="A_END"
        )


def _add_spans(rows: Table) -> None:
    """Land counts in no period before it joins, and its first period takes everything since the project's start."""
    joined, period = rows.stratum.included_yr, rows.interval
    rows.from_yr = Formula(
        where(joined < period.start_yr, period.start_yr, 0),
        _("Start of the time counted for this land"),
        "yr",
        "",
        symbol="t_FROM",
    )
    rows.to_yr = Formula(
        where(joined < period.end_yr, period.end_yr, 0),
        _("End of the time counted for this land"),
        "yr",
        "",
        symbol="t_TO",
    )
