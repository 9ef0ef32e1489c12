"""The reporting periods of rice, sampled soil and the other measures, which the ledger seals."""

import math
from collections.abc import Iterator

import numpy as np

from sinkbook.book import Formula, Table, marked
from sinkbook.book.expression import add_up
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.crediting.reporting_periods import add_reporting_periods, close_reporting_periods
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import Step, Steps, has_any
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, Contribution, symbol_of
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS
from sinkbook.methodologies.iki_afolu.settings import own_settings

_REPORTING = IKI("§5.3")
_STEPS = {
    (route, kind): Step(
        f"{route}_{kind}",
        _("{what}, {stage}", what=KINDS[kind], stage=ROUTES[route]),
        1,
        "pool",
        symbol=marked(symbol_of(kind, "net", route), "MEAS"),
    )
    for kind in KINDS
    for route in ROUTES
}
#: All four are sealed, even at 0, so that a measure which is added later cannot claim a sealed period unseen.
AMOUNTS = Steps(_STEPS.values())


def years_reported_whole(account: Account) -> int:
    """The number of project years for which some entry lists a reported amount."""
    own = own_settings(account.settings)
    lists = [*(one.reported_area_ha for one in own.rice), *(one.reported_activity for one in own.measure)]
    return max(map(len, lists), default=0)


def reported_to_yr(account: Account) -> float:
    """The time up to which anything is reported. A season or a soil survey reports its project year."""
    own = own_settings(account.settings)
    repeated = [
        one for one in own.soil_survey if any(o.name == one.name and o.date < one.date for o in own.soil_survey)
    ]
    days = [*(one.date for one in own.rice_season), *(one.date for one in repeated)]
    ends = [account.time(one.date) for one in account.settings.monitoring]
    latest = max([years_reported_whole(account), *ends, *(math.floor(account.time(day)) + 1 for day in days)])
    return min(account.years, latest)


def close_periods(account: Account, contributions: list[Contribution]) -> Iterator[Contribution]:
    """Sum what is reported by period. Yield what the ledger adds to it, which goes in each period's last year."""
    if (periods := add_reporting_periods(account)) is None:
        return
    _check_dates(account, periods)
    for (route, kind), step in _STEPS.items():
        own = [one for one in contributions if (one.stage, one.route, one.kind) == ("reported", route, kind)]
        periods[step.name] = step_formula(step, add_up(*(one.by_time("net", periods) for one in own)), _REPORTING)
    close_reporting_periods(account, periods, AMOUNTS, _REPORTING)
    last_year = np.ceil(periods.end_yr.values).astype(np.intp) - 1
    for (route, kind), step in _STEPS.items():
        if has_any(periods, gap := f"{step.name}_gap"):
            label = _("{what}: {part}", what=_("Deduction"), part=step.label)
            periods[f"{step.name}_deduction"] = Formula(
                -periods[gap], label, TCO2E, periods[gap].source, symbol=marked(step.symbol, "DED")
            )
            terms = {"deduction": periods[f"{step.name}_deduction"], "net": periods[gap]}
            yield Contribution("reported", route, kind, terms, last_year)


def _check_dates(account: Account, periods: Table) -> None:
    end = account.day(account.years)
    for row, (day, end_yr) in enumerate(zip(periods.names["end"].values, periods.end_yr.values.tolist(), strict=True)):
        if day > end and account.project.strata is None:
            message = _("{day} is after the accounting period, which ends on {end}. Mend one.", day=day, end=end)
            account.findings.error("date-order", message, key=f"monitoring.{row}.date")
        elif end_yr < (year := math.ceil(end_yr)) <= years_reported_whole(account):
            message = _(
                "Project year {year} is reported as a whole, and is not over on {day}, so it counts in a later "
                "period. To close this period with it, give the date {anniversary}.",
                year=year,
                day=day,
                anniversary=account.day(year),
            )
            account.findings.warning("reporting-year-open", message, key=f"monitoring.{row}.date")
