"""Amounts that a methodology reports for each period beside the removals of trees, and that the ledger seals too.

A methodology names them in `Methodology.reported`. It opens the table with `add_reporting_periods`, writes a column
for each amount, and ends with `close_reporting_periods`. The project needs no trees: a [[monitoring]] with only a
date closes a period.
"""

import numpy as np

from sinkbook.book import Book, Formula, Input, Names, Table, marked
from sinkbook.book.expression import add_up, total
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.crediting.sealed_periods import LEDGER, hold_and_settle, mark_sealed
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import HELD, SETTLED, Step, Steps, terms_of
from sinkbook.core.language import _

TABLE = "reporting_periods"
REPORTED = Step("reported", _("Mitigation of the measures"), 1, "creditable", symbol="M")
REPORTED_HELD = Step("reported_held", HELD.label, 1, "correction", symbol="M_HELD")
REPORTED_SETTLED = Step("reported_settled", SETTLED.label, 1, "correction", symbol="M_CORR")
REPORTED_COUNTED = Step("reported_counted", _("Mitigation reported"), 1, "result", symbol="M_COUNT")


def statement_steps(amounts: Steps) -> Steps:
    """The amounts, and then the lines from their sum to what is reported."""
    return amounts.plus(REPORTED, REPORTED_HELD, REPORTED_SETTLED, REPORTED_COUNTED)


def add_reporting_periods(account: Account) -> Table | None:
    """A row for each [[monitoring]], with `end_yr`."""
    if not (ends := [monitoring.date for monitoring in account.settings.monitoring]):
        return None
    table = account.book.table(
        TABLE, _("Reporting periods"), len(ends), lambda row: f"project.toml, monitoring.{row}", index="t"
    )
    table.start = Names([account.settings.project.start, *ends[:-1]], _("Start of the period"))
    table.end = Names(ends, _("End of the period"))
    table.end_yr = account.times(ends, _("End of the period"), symbol="t_END")
    return table


def close_reporting_periods(account: Account, table: Table, amounts: Steps, source: str) -> None:
    """Add up the amounts, and apply the ledger to each by itself. `NAME_gap` is then what the ledger adds to NAME."""
    table[REPORTED.name] = step_formula(REPORTED, amounts.signed_sum(table), source)
    if account.sealed:
        # A period that was sealed before its methodology reported such amounts holds none, and follows today's inputs.
        mark_sealed(table, [REPORTED.name in period.figures for period in account.sealed.periods])
    for amount in amounts:
        name, label = amount.name, _("{what}: {part}", what=_("Gap to the ledger"), part=amount.label)
        if account.sealed is None:
            table[f"{name}_gap"] = Input(
                np.zeros(table.size), label, TCO2E, _("Nothing is sealed"), symbol=marked(amount.symbol, "GAP")
            )
            continue
        corrected = np.zeros(table.size)
        for row, period in enumerate(account.sealed.periods):
            if (sealed := period.figures.get(name)) is not None:
                corrected[row] = (period.recorded.get(name) or 0) - sealed
        recorded = _("{what}: {part}", what=_("Recorded corrections"), part=amount.label)
        table[f"{name}_corrected"] = Input(corrected, recorded, TCO2E, LEDGER, symbol=marked(amount.symbol, "ENTRY"))
        hold_and_settle(account, table, amount, total(table[f"{name}_corrected"]), f"{name}_")
        table[f"{name}_gap"] = Formula(
            table[f"{name}_held"] + table[f"{name}_settled"], label, TCO2E, LEDGER, symbol=marked(amount.symbol, "GAP")
        )
    for step, own in ((REPORTED_HELD, HELD), (REPORTED_SETTLED, SETTLED)) if account.sealed else ():
        parts = (table[f"{name}_{own.name}"] for name in amounts.names)
        table[step.name] = step_formula(step, add_up(*parts), LEDGER)
    counted = add_up(table[REPORTED.name], *(table[f"{name}_gap"] for name in amounts.names))
    table[REPORTED_COUNTED.name] = step_formula(REPORTED_COUNTED, counted, source)


def columns_to_seal(book: Book) -> list[str]:
    """The columns of the reporting periods that the ledger keeps. There are none in a book without that table."""
    if TABLE not in book:
        return []
    names = [*terms_of(book[TABLE][REPORTED.name]), REPORTED.name]
    return [*names, *(settled for name in names if (settled := f"{name}_{SETTLED.name}") in book[TABLE])]


def unrecorded_tco2e(book: Book) -> float:
    """The change in the sealed periods' amounts, all together, that no correction accounts for."""
    unrecorded = (book["totals"].columns.get(f"{name}_unrecorded") for name in columns_to_seal(book))
    return sum((float(column.values[0]) for column in unrecorded if column is not None), 0.0)
