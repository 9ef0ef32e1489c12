"""The extra lines and totals that make a statement add up for its reader. No credit depends on them."""

import numpy as np

from sinkbook.book import Formula, LinkTo, Names, Table
from sinkbook.book.expression import Running, total
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.credit_kinds import ABOVE_FIGURES, CARRIED_OVER, EARLIER_CREDITS, TO_REGISTRY
from sinkbook.carbon.crediting.sealed_periods import credited_removals
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import Steps
from sinkbook.core.language import _


def add_totals(account: Account) -> None:
    tables = account.book.tables
    if years := tables.get("years"):
        for name in account.steps.of("pool", "gross", "loss").names:
            label = _("{what}, cumulative", what=years[name].label)
            years[f"cumulative_{name}"] = Formula(Running("sum", years[name]), label, TCO2E, "")
    if periods := tables.get("periods"):
        add_steps_to_whole_credits(periods, account.steps)
        summed = Steps(
            step for step in account.steps if step.group != "memo" and step not in account.credits.own_totals
        )
        add_sums_over_periods(periods, account.totals, summed)
    if vintages := tables.get("vintages"):
        _add_calendar_years(account, vintages)


def add_steps_to_whole_credits(periods: Table, steps: Steps) -> None:
    """Add the lines that explain the gap between a period's creditable removals and its whole credits."""
    if CARRIED_OVER in steps:
        carried_over = credited_removals(periods) - periods.gross + periods.reversal
        if ABOVE_FIGURES in periods:
            change = periods[ABOVE_FIGURES] - periods.previous.above_figures.otherwise(0)
            periods[TO_REGISTRY.name] = step_formula(TO_REGISTRY, change, periods.gross.source, whole=True)
            carried_over = carried_over + periods[TO_REGISTRY.name]
        periods[CARRIED_OVER.name] = step_formula(CARRIED_OVER, carried_over, periods.gross.source)
    if EARLIER_CREDITS in steps:
        earlier = periods.previous.in_force.otherwise(0)
        periods[EARLIER_CREDITS.name] = step_formula(EARLIER_CREDITS, earlier, periods.gross.source, whole=True)


def add_sums_over_periods(periods: Table, totals: Table, steps: Steps) -> None:
    """Add `measured_NAME` to `totals` for each step that can be summed. A column with a blank has no sum."""
    for step in steps.present_in(periods):
        column = periods[step.name]
        if step.over_periods == "sum" and not np.isnan(column.values).any():
            label = _("{what}, all periods", what=column.label)
            totals[f"measured_{step.name}"] = Formula(total(column), label, TCO2E, "", whole=column.whole)


def _add_calendar_years(account: Account, vintages: Table) -> None:
    of_rows = vintages.names["year"].values
    listed = sorted(set(of_rows))
    years = account.book.table("vintage_years", _("Credits by calendar year"), len(listed), index="y")
    years.year = Names(listed, _("Calendar year"))
    vintages.calendar_year = LinkTo(years, [listed.index(year) for year in of_rows], _("Calendar year"))
    issuable = total(vintages.issuable, vintages.calendar_year)
    years.issuable = Formula(issuable, vintages.issuable.label, TCO2E, vintages.issuable.source, whole=True)
