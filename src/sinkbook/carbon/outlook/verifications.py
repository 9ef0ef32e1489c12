"""The credits of each verification, by the same formulas as those of a monitoring period."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from sinkbook.book import Column, Formula, LinkTo, Names, Table, marked
from sinkbook.book.expression import Expr, Running, maximum, minimum, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.credit_kinds import ISSUABLE, LCER, TCER, TEMPORARY
from sinkbook.carbon.crediting import credits, deductions
from sinkbook.carbon.crediting.sealed_periods import credited_removals
from sinkbook.carbon.outlook.terms import Rates
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import CREDITABLE, DEAD_WOOD, LITTER, NET, QUALITY_DEDUCTION, TREES
from sinkbook.core.language import N_, Citation, Text, _

SOURCE = Citation(N_("Outlook"))
#: The columns of the projection that a verification adds up: the net removals, and the base of the quality deduction.
SUMMED = (NET.name, TREES.name, DEAD_WOOD.name, LITTER.name)


@dataclass(frozen=True)
class Course:
    """The removals that are expected. `yearly` holds columns of the projection's table, by the names in `SUMMED`.

    `name` begins the names of its tables. With `periods`, those come first as measured, and `yearly` is what follows.
    """

    name: str
    title: Text
    yearly: Mapping[str, Column]
    cap: Column | None
    periods: Table | None = None

    def table(self, account: Account, part: str, title: Text, size: int | None, index: str = "") -> Table:
        return account.book.table(f"{self.name}_{part}", Text("{a}: {b}", a=self.title, b=title), size, index=index)


def planned_course(account: Account) -> Course:
    yearly = {name: account.book["years"][name] for name in SUMMED}
    return Course("outlook", _("Outlook"), yearly, account.totals.columns.get("long_term_average"))


def unit_for_sale(account: Account) -> str | None:
    """The name of the column that counts what is sold, or None under a methodology without credits."""
    if account.credits is not TEMPORARY:
        return ISSUABLE.name if account.credits.units else None
    barred = account.terms.long_term_barred and account.totals[account.terms.long_term_barred].values[0] > 0
    chosen = account.settings.outlook.temporary_credits
    if barred and chosen == LCER.name:
        message = _('This project may claim no lCERs, as its baseline has forestry. Write "tcer".')
        account.findings.error("value-invalid", message, key="outlook.temporary_credits")
    return TCER.name if barred else chosen or LCER.name


def add_verifications(account: Account, course: Course, rates: Rates) -> tuple[Table, Table]:
    """Add a row for each verification, and a table of their totals."""
    periods, years = course.periods, account.book["years"]
    past: list[date] = list(periods.names["end"].values) if periods else []
    coming = _years_of_verifications(account, account.time(past[-1]) if past else 0)
    days = past + [account.day(year) for year in coming]
    table = course.table(account, "verifications", _("Verifications"), len(days), index="v")
    table.date = Names(days, _("Date"))
    table.previous = LinkTo(table, np.arange(table.size) - 1, _("Period before"), symbol="v−1")
    table.end_yr = account.times(days, _("End of the period"), symbol="t_END")
    following = np.searchsorted(coming, years.end_yr.values)
    link = f"{course.name}_verification"
    years[link] = LinkTo(table, np.where(following < len(coming), len(past) + following, -1), table.title)
    if periods:
        rows = np.arange(table.size)
        table.period = LinkTo(periods, np.where(rows < len(past), rows, -1), _("Monitoring period"))

    def add_unless_measured(name: str, formula: Formula, measured: str | None = None) -> None:
        expr = formula.expr
        if periods:
            expr = where(table.period > 0, getattr(table.period, measured or name), expr)
        table[name] = replace(formula, expr=expr)

    for name in SUMMED if rates.quality_rate is not None else (NET.name,):
        summed = total(course.yearly[name], getattr(years, link))
        add_unless_measured(name, Formula(summed, years[name].label, TCO2E, SOURCE, symbol=years[name].symbol))
    creditable: Expr = table.net
    if rates.quality_rate is not None:
        deduction = deductions.quality_at_rate(table, _quality_rate(account, table, rates.quality_rate), 0, SOURCE)
        add_unless_measured(
            QUALITY_DEDUCTION.name,
            step_formula(QUALITY_DEDUCTION, deduction, SOURCE),
        )
        creditable = creditable - table.quality_deduction
    counted = credited_removals(periods).name if periods else None
    add_unless_measured(CREDITABLE.name, step_formula(CREDITABLE, creditable, SOURCE), counted)
    table.creditable_so_far = Formula(Running("sum", table.creditable), _("Creditable removals so far"), TCO2E, SOURCE)
    if unit := unit_for_sale(account):
        earned = _earned(account, course, table)
        if "never_issued" in account.totals:
            earned = earned - account.totals.never_issued
        credits.add_whole_credits(table, earned, SOURCE, add_unless_measured)
        if rates.reserve_percent is not None:
            credits.add_reserve(table, rates.reserve_percent, SOURCE, add_unless_measured)
        else:
            rate = account.terms.long_term_barred
            credits.add_temporary(table, account.totals[rate] > 0 if rate else None, SOURCE, add_unless_measured)
        add_unless_measured(
            "for_sale", Formula(table[unit], _("Credits for sale"), TCO2E, SOURCE, whole=True, symbol="CR_SALE"), unit
        )
        table.issued = Formula(
            maximum(0, table.for_sale), _("Credits issued"), TCO2E, SOURCE, whole=True, symbol="CR_OUT"
        )
        so_far = Running("sum", table.for_sale)
        table.for_sale_so_far = Formula(
            so_far, _("Credits for sale so far"), TCO2E, SOURCE, whole=True, symbol="CR_SALE,CUM"
        )
    return table, _add_totals(account, course, table, rates)


def _earned(account: Account, course: Course, table: Table) -> Expr:
    if (cap := course.cap) is None:
        return table["creditable_so_far"]
    if not course.periods or account.capped:
        return minimum(table.creditable_so_far, cap)
    # Where the programme has no cap, credits that already pass the average stand until the carbon is lost.
    table.last_measured = LinkTo(
        course.periods, np.full(table.size, course.periods.size - 1), _("Last monitoring"), symbol="L"
    )
    standing = "figures_in_force" if "verified" in course.periods else "in_force"
    return minimum(table.creditable_so_far, maximum(cap, getattr(table.last_measured, standing)))


def _years_of_verifications(account: Account, after: float) -> list[int]:
    """The project years at whose end a verification falls. The end of the crediting period is always one."""
    stated = account.settings.outlook
    first = round(after) + stated.verify_every_years
    if not after and stated.first_verification_year:
        first = stated.first_verification_year
    return [*range(first, account.years, stated.verify_every_years), account.years] if after < account.years else []


def _quality_rate(account: Account, table: Table, highest: Expr) -> Expr:
    """Where species differ, their rates are weighted by the projected stock at each verification."""
    if "quality_rate" not in account.book["species"]:
        return highest
    years, rows, label = account.book["years"], account.book["stratum_years"], _("Stock times its quality discount")
    if "discounted_stock" not in years:
        rows.discounted_stock = Formula(rows.tree_stock * rows.species.quality_rate, label, TCO2E, SOURCE, symbol="C_Q")
        years.discounted_stock = Formula(total(rows.discounted_stock, rows.interval), label, TCO2E, SOURCE)
    table.last_year = LinkTo(years, np.ceil(table.end_yr.values) - 1, _("Year of the projection"))
    stock = table.last_year.tree_stock
    return where(stock > 0, table.last_year.discounted_stock / stock, highest)


def _add_totals(account: Account, course: Course, table: Table, rates: Rates) -> Table:
    totals = course.table(account, "totals", _("Totals"), None)
    if rates.reserve_percent is not None:
        totals.reserve_percent = Formula(
            rates.reserve_percent, _("Share of credits kept in reserve"), "%", SOURCE, symbol="p_ALL"
        )
    totals.removals = Formula(total(table.net), NET.label, TCO2E, SOURCE, symbol=marked(table.net.symbol, "ALL"))
    if course.cap is not None:
        totals.long_term_average = Formula(course.cap, course.cap.label, TCO2E, SOURCE, symbol="CAP")
    if "for_sale" in table:
        totals.credits = Formula(total(table.for_sale), _("Credits for sale"), TCO2E, SOURCE, whole=True)
        if course.periods:
            label = _("Credits still to come")
            table.to_come = Formula(
                where(table.period > 0, 0, table.for_sale), label, TCO2E, SOURCE, whole=True, symbol="CR_AHEAD"
            )
            totals.credits_to_come = Formula(total(table.to_come), label, TCO2E, SOURCE, whole=True)
    return totals
