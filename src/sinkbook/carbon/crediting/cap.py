"""Each period's cap: the long-term average of the land that is planted and still in the project on its date."""

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Table
from sinkbook.book.expression import Choice, Expr, maximum, minimum, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.pools import growth
from sinkbook.carbon.row_names import copy_names
from sinkbook.core.language import _

_RULE = _("The long-term average of the land that is planted and still in the project")


def capped(account: Account, periods: Table, earned: Expr) -> Expr:
    """Return a formula for what each period has `earned` so far, held to its cap."""
    _add_curves_at_monitorings(account)
    if (average := _average_of_planted_land(account, periods)) is None:
        return minimum(earned, account.totals.long_term_average)
    periods.cap = Formula(average, _("Cap on the credits in force"), TCO2E, _RULE, symbol="CAP")
    cut = _has_average(account)
    if all(cut):
        return minimum(earned, periods.cap)
    periods.has_cap = Input(cut, _("Land with a rotation has joined"), "", _RULE, symbol="I_CAP")
    return where(periods.has_cap, minimum(earned, periods.cap), earned)


def warn_above_average(account: Account, periods: Table) -> None:
    """For a project that has no cap. Each period is held against what its cap would be."""
    averages = np.repeat(account.totals.long_term_average.values[0], periods.size)
    if (of_planted := _average_of_planted_land(account, periods)) is not None:
        periods.long_term_average = Formula(of_planted, _RULE, TCO2E, _RULE, symbol="LTA")
        averages = np.where(_has_average(account), periods.long_term_average.values, np.inf)
    above = periods.in_force.values - np.maximum(0, averages)
    if above[row := int(above.argmax())] > 0:
        message = _(
            "Credits reach {most:,.0f} t, above the long-term average of {average:,.0f} t, so harvests will "
            "reverse some. "
            "To stop at the average, set cap_at_long_term_average.",
            most=float(periods.in_force.values[row]),
            average=float(averages[row]),
        )
        account.findings.warning("above-long-term-average", message, key="crediting.cap_at_long_term_average")


def _has_average(account: Account) -> list[bool]:
    """For each period. Until land that will be cut has joined, there is no long-term average."""
    joined = (account.strata.joined_before(inventory.monitoring.date) for inventory in account.project.inventories)
    return [bool(growth.years_to_last_cut(account, np.flatnonzero(own))) for own in joined]


def _average_of_planted_land(account: Account, periods: Table) -> Expr | None:
    """Return a formula for each period's long-term average, or None if all of the land counts in every period."""
    counted = [
        (part.planted and not part.left) * (1 - account.project.land_history.bare_share(stage, at))
        for stage, inventory in enumerate(account.project.inventories, 1)
        for at, part in enumerate(inventory.parts)
    ]
    if min(counted) == 1:
        return None
    label = _("Share of the land that is planted and in the project")
    account.book["stratum_periods"].in_cap = Input(counted, label, "", _RULE, symbol="f_CAP")
    return _averages(account, periods)


def _averages(account: Account, periods: Table) -> Expr:
    """The mean of a running sum over N years is the sum of each year's amount times the share of the N that it lasts.

    N runs to the last cut of the land that counts, so land that is planted later moves no earlier cap.
    """
    book, label = account.book, _("Long-term average of the cumulative net removals")
    strata, years, yearly, rows = book["strata"], book["years"], book["stratum_years"], book["stratum_periods"]
    own_net = account.steps.of("pool", "loss").present_in(yearly).signed_sum(yearly)
    if (fires := book.tables.get("fire")) and "projected_tco2e" in fires:
        at_row = np.floor(fires.time_yr.values).astype(int) * strata.size + fires.stratum.values - 1
        fires.stratum_year = LinkTo(yearly, np.where(at_row < yearly.size, at_row, -1), yearly.title)
        own_net = own_net - total(fires.projected_tco2e, fires.stratum_year)
    yearly.own_net = Formula(own_net, _("Net removals of the stratum alone"), TCO2E, _RULE, symbol="ΔC_OWN")
    years.shared_net = Formula(
        years.net - total(yearly.own_net, yearly.interval),
        _("Net removals that belong to no stratum"),
        TCO2E,
        _RULE,
        symbol="ΔC_SHARED",
    )
    horizons = []
    for at in range(periods.size):
        own = (rows.interval.values == at + 1) & (rows.in_cap.values > 0)
        horizons.append(growth.years_to_last_cut(account, rows.stratum.values[own] - 1) or account.years)
    lengths, picks = np.unique(horizons, return_inverse=True)
    for length in lengths.tolist():
        over = _("{what}, averaged over {years} years", what=_("Net removals so far"), years=length)
        lasts = maximum(0, length - years.start_yr) / length
        years[f"lasts_{length}"] = Formula(
            lasts, _("Share of {years} years still to come", years=length), "", _RULE, symbol=f"f_{length}"
        )
        weighted = yearly.own_net * getattr(yearly.interval, f"lasts_{length}")
        yearly[f"average_{length}"] = Formula(weighted, over, TCO2E, _RULE, symbol=f"LTA_{length}")
        strata[f"average_{length}"] = Formula(total(yearly[f"average_{length}"], yearly.stratum), over, TCO2E, _RULE)
        years[f"shared_{length}"] = Formula(
            years.shared_net * years[f"lasts_{length}"], over, TCO2E, _RULE, symbol=f"LTA_SHARED,{length}"
        )
        account.totals[f"shared_{length}"] = Formula(total(years[f"shared_{length}"]), over, TCO2E, _RULE)
    names = tuple(_("{years} years", years=length) for length in lengths.tolist())
    of_strata = tuple(getattr(rows.stratum, f"average_{length}") for length in lengths)
    share = rows.in_cap * rows.area_ha / rows.stratum.area_ha
    rows.cap = Formula(
        share * Choice(picks[rows.interval.values - 1], of_strata, names), label, TCO2E, _RULE, symbol="CAP"
    )
    shared = Choice(picks, tuple(account.totals[f"shared_{length}"] for length in lengths), names)
    return total(rows.cap, rows.interval) + shared


def _add_curves_at_monitorings(account: Account) -> None:
    """The cap rests on the growth curves, so this table sets them beside the plots."""
    rows = account.book["stratum_periods"]
    if not len(measured := np.flatnonzero(rows.plots_now.values > 0)):
        return
    table = account.book.table("cap_curves", _("Growth curves on the monitoring dates"), len(measured), index="m")
    copy_names(rows, measured, table)
    table.interval = LinkTo(account.book["periods"], rows.interval.values[measured] - 1, _("Period"))
    table.stratum = LinkTo(account.book["strata"], rows.stratum.values[measured] - 1, _("Stratum"))
    table.part = LinkTo(rows, measured, _("Stratum and period"))
    growth.add_projected_stock(account, table, table.interval.end_yr)
