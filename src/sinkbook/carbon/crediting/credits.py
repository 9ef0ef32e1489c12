"""Whole credits, period by period: reversals, the reserve, vintages, tCERs and lCERs."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from sinkbook.book import Formula, Input, LinkTo, Names, Parameter, Table
from sinkbook.book.expression import (
    BLANK,
    CountLarger,
    Expr,
    Running,
    Term,
    floor,
    maximum,
    minimum,
    round_up,
    rounded,
    total,
    where,
)
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.credit_kinds import GROSS, ISSUABLE, LCER, OWED, REPAID, RESERVE, REVERSAL, TCER
from sinkbook.carbon.crediting.cap import capped, warn_above_average
from sinkbook.carbon.crediting.reserve import add_reserve_balance, report_reversals
from sinkbook.carbon.crediting.sealed_periods import (
    add_column_with_sealed_values,
    add_vintage_credits_with_sealed_values,
    credited_removals,
)
from sinkbook.carbon.crediting.verified_periods import with_verified_credits, with_verified_reserve
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.core.dates import days_by_calendar_year
from sinkbook.core.language import Text, _

#: Adds a named column, in which the figures already on record stand in place of the formula's.
AddColumn = Callable[[str, Formula], None]


def _whole(expr: Term, label: Text, source: str, symbol: str = "") -> Formula:
    return Formula(expr, label, TCO2E, source, whole=True, symbol=symbol)


def add_whole_credits(periods: Table, earned: Expr, source: str, add_unless_fixed: AddColumn) -> None:
    """Add the whole credits for what is `earned` so far. This and the next two serve the outlook's table too."""
    # Cleaned of binary noise first, or a spreadsheet could find 6,000 whole tonnes where 5,999.999… gives 5,999.
    in_force = maximum(0, floor(rounded(earned, 7)))
    add_unless_fixed("in_force", _whole(in_force, _("Credits in force"), source, symbol="CR"))
    in_force_before = periods.previous.in_force.otherwise(0)
    periods.gross = step_formula(GROSS, maximum(0, periods.in_force - in_force_before), source, whole=True)
    periods.reversal = step_formula(REVERSAL, maximum(0, in_force_before - periods.in_force), source, whole=True)


def add_reserve(periods: Table, reserve_percent: Expr, source: str, add_unless_fixed: AddColumn) -> None:
    """Share the gross credits among what is repaid, what is kept in reserve and what is issued."""
    # Each reversal adds to what is owed and each gain repays it first, so it is the gap to the highest point.
    periods.owed = step_formula(OWED, Running("max", periods.in_force) - periods.in_force, source, whole=True)
    owed_before = periods.previous.owed.otherwise(0)
    periods.repaid = step_formula(REPAID, minimum(periods.gross, owed_before), source, whole=True)
    # The product is cleaned of binary noise before rounding up: 18% of 100 is 18.
    reserve = round_up(rounded((periods.gross - periods.repaid) * reserve_percent, 5) / 100)
    add_unless_fixed(RESERVE.name, step_formula(RESERVE, reserve, source, whole=True))
    periods.issuable = step_formula(ISSUABLE, periods.gross - periods.repaid - periods.reserve, source, whole=True)


def add_temporary(periods: Table, long_term_barred: Expr | None, source: str, add_unless_fixed: AddColumn) -> None:
    periods.tcer = step_formula(TCER, periods.in_force, source, whole=True)
    lcer = periods.gross - periods.reversal
    formula = step_formula(
        LCER,
        lcer if long_term_barred is None else where(long_term_barred, BLANK, lcer),
        source,
        optional=True,
        whole=True,
    )
    add_unless_fixed(LCER.name, formula)


def _on_record(account: Account, periods: Table, verified: Callable[[Account, Table, Term], Term]) -> AddColumn:
    """The registry's figure stands in a verified period, and the ledger's in a sealed one."""
    return lambda name, formula: add_column_with_sealed_values(
        account, periods, name, replace(formula, expr=verified(account, periods, formula.expr))
    )


def add_credits_in_force(account: Account, periods: Table, source: str) -> None:
    """Add the whole credits in force after each period, and by how much they rose (gross) or fell (reversal)."""
    so_far = Running("sum", credited_removals(periods))
    periods.creditable_so_far = Formula(so_far, _("Creditable removals so far"), TCO2E, source, symbol="ΔC_CRED,CUM")
    earned: Expr = periods.creditable_so_far
    if account.capped and "long_term_average" in account.totals:
        earned = capped(account, periods, earned)
    elif account.capped:
        message = _("There is no long-term average to cap at. Give every species a growth curve, and one a rotation.")
        account.findings.error("value-invalid", message, key="crediting.cap_at_long_term_average")
    add_whole_credits(periods, earned, source, _on_record(account, periods, with_verified_credits))
    if "long_term_average" in account.totals and not account.capped:
        warn_above_average(account, periods)


def add_credits(account: Account, periods: Table, reserve_percent: Expr, source: str) -> None:
    """Add the credits of the kind `WITH_RESERVE`: the reserve, what reversals owe it, and the vintages."""
    add_credits_in_force(account, periods, source)
    account.reserve_rates = [node for node in reserve_percent.walk() if isinstance(node, Parameter)]
    add_reserve(periods, reserve_percent, source, _on_record(account, periods, with_verified_reserve))
    add_reserve_balance(account.book, account.sealed.adjustments if account.sealed else (), source)
    account.totals.issuable = _whole(total(periods.issuable), ISSUABLE.label, source)
    account.totals.reserve = _whole(total(periods.reserve), RESERVE.label, source)
    _add_vintages(account, periods, source)
    report_reversals(account, periods)


def _add_vintages(account: Account, periods: Table, source: str) -> None:
    ends = periods.names["end"].values
    spans = zip([account.settings.project.start, *ends], ends, strict=False)
    rows = [(at, year, days) for at, span in enumerate(spans) for year, days in days_by_calendar_year(*span).items()]
    period, year, days = zip(*rows, strict=True)
    table = account.book.table("vintages", _("Vintages"), len(rows), index="v")
    table.end = Names([ends[at] for at in period], _("End of the period"))
    table.year = Names(year, _("Calendar year"))
    table.period = LinkTo(periods, period, _("Period"))
    table.days = Input(days, _("Days of the period in this year"), "d", _("The calendar"), symbol="d")
    periods.days = Formula(total(table.days, table.period), _("Days"), "d", "", whole=True)
    weighted = table.period.issuable * table.days
    table.quota = _whole(floor(weighted / table.period.days), _("Whole credits by days"), source, symbol="CR_WHOLE")
    table.order = Input(range(len(rows)), _("Order of the years"), "", _("The calendar"), symbol="o")
    table.claim = Formula(
        (weighted - table.quota * table.period.days) * len(rows) - table.order,
        _("Claim to a credit left over: the remainder, and then the earlier year"),
        "",
        source,
        whole=True,
        symbol="q",
    )
    periods.left_over = _whole(
        periods.issuable - total(table.quota, table.period),
        _("Credits left over after whole shares"),
        source,
        symbol="CR_LEFT",
    )
    share = table.quota + (CountLarger(table.claim, table.period) < table.period.left_over)
    add_vintage_credits_with_sealed_values(account, table, step_formula(ISSUABLE, share, source, whole=True))
    account.findings.cite_interpretation("vintages")


def add_cers(account: Account, periods: Table, source: str, long_term_barred: Expr | None = None) -> None:
    """Add the credits of the kind `TEMPORARY`. A negative lCER is the number that the project must replace."""
    add_credits_in_force(account, periods, source)
    add_temporary(periods, long_term_barred, source, partial(add_column_with_sealed_values, account, periods))
