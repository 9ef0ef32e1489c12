"""Sealed periods in the book: their credits are inputs, and what has changed since is settled in the next period."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sinkbook.book import Column, Formula, Input, Names, Parameter, Table, marked
from sinkbook.book.expression import Expr, add_up, first_given, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.credit_kinds import COUNTED, ISSUABLE
from sinkbook.carbon.sealed_record import SealedPeriod, SealedRecord
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import CREDITABLE, HELD, SETTLED, Step
from sinkbook.core.language import Text, _

LEDGER = _("The ledger")


def credited_removals(periods: Table) -> Column:
    """Return the removals that each period is credited with: the creditable ones, after the ledger's corrections."""
    return periods[COUNTED.name if COUNTED.name in periods else CREDITABLE.name]


def add_corrections(account: Account, periods: Table) -> None:
    """Hold sealed periods at their sealed removals, and settle any change to them in the first unsealed period.

    A period's change is measured from the stock before it, so an edit that lowers a sealed stock raises the next
    period by as much. That is why a fall is taken off even before anyone has recorded it.
    """
    if (record := account.sealed) is None:
        return
    mark_sealed(periods, [True] * len(record.periods))
    hold_and_settle(account, periods, CREDITABLE, _recorded_corrections(account, record))
    periods.counted = step_formula(
        COUNTED, where(periods.sealed, periods.sealed_creditable, periods.creditable) + periods.settled, LEDGER
    )


def mark_sealed(periods: Table, sealed: list[bool]) -> None:
    """`sealed` says, for each period that the ledger has, whether it holds this table's figures."""
    rows = np.arange(periods.size)
    periods.sealed = Input(
        np.isin(rows, np.flatnonzero(sealed)), _("The period is sealed"), "", LEDGER, symbol="I_SEAL"
    )
    periods.settles = Input(rows == len(sealed), _("It is the first that is not sealed"), "", LEDGER, symbol="I_NEXT")


def hold_and_settle(account: Account, periods: Table, amount: Step, corrected: Expr, prefix: str = "") -> None:
    """Add `held` and `settled` for one amount, of which corrections have recorded a change of `corrected`.

    Where a table has several amounts, the `prefix` tells their columns apart.
    """
    record, totals = account.sealed, account.totals
    assert record is not None

    def named(label: Text) -> Text:
        return _("{what}: {part}", what=label, part=amount.label) if prefix else label

    def add(table: Table, name: str, expr: Expr, label: Text, mark: str) -> Column:
        table[prefix + name] = Formula(expr, named(label), TCO2E, LEDGER, symbol=marked(amount.symbol, mark))
        return table[prefix + name]

    for name, label, symbol in (
        (amount.name, amount.label, amount.symbol),
        (prefix + SETTLED.name, named(SETTLED.label), marked(amount.symbol, "CORR")),
    ):
        periods[f"sealed_{name}"] = _sealed_input(record, periods, name, label, symbol)
    gap = periods[f"sealed_{amount.name}"] - periods[amount.name]
    held = add(periods, HELD.name, where(periods.sealed, gap, 0), HELD.label, "HELD")
    already = first_given(periods[f"sealed_{prefix}{SETTLED.name}"], 0)
    settled_before = add(periods, "settled_before", already, _("Already settled"), "DONE")
    recorded = add(totals, "corrected", corrected, _("Recorded corrections"), "REC")
    unrecorded = add(
        totals, "unrecorded", -total(held) - recorded, _("Change in sealed periods that is not recorded"), "UNREC"
    )
    tolerance = account.book.parameter(
        Parameter("ledger_tolerance", record.tolerance_tco2e, _("Least change that counts"), TCO2E, LEDGER, symbol="ε")
    )
    fall = where(unrecorded < -tolerance, unrecorded, 0)
    to_settle = add(
        totals, "to_settle", recorded - total(settled_before) + fall, _("To settle in the next period"), "DUE"
    )
    add(periods, SETTLED.name, where(periods.settles, to_settle, settled_before), SETTLED.label, "CORR")
    account.findings.cite_interpretation("sealed-stands")


def add_column_with_sealed_values(account: Account, periods: Table, name: str, formula: Formula) -> None:
    """Add a column that takes the ledger's value in each sealed period, and the formula's in the others.

    With a ledger, the column `NAME_today` shows what the formula gives for every period from today's inputs.
    """
    if account.sealed is None:
        periods[name] = formula
    else:
        _add_sealed_or_calculated(
            periods,
            name,
            formula,
            periods.sealed,
            _sealed_input(account.sealed, periods, name, formula.label, formula.symbol),
        )


def add_vintage_credits_with_sealed_values(account: Account, vintages: Table, formula: Formula) -> None:
    if account.sealed is None:
        vintages[ISSUABLE.name] = formula
        return
    sealed, period = account.sealed.periods, vintages.period.values - 1
    credits = [
        sealed[at].vintages.get(year, 0) if at < len(sealed) else None
        for at, year in zip(period, vintages.names["year"].values, strict=True)
    ]
    given = Input(
        credits,
        _as_sealed(formula.label),
        TCO2E,
        LEDGER,
        lambda row: _origin(sealed, period[row]),
        symbol=marked(formula.symbol, "SEAL"),
    )
    _add_sealed_or_calculated(vintages, ISSUABLE.name, formula, vintages.period.sealed, given)


def _add_sealed_or_calculated(table: Table, name: str, formula: Formula, is_sealed: Expr, sealed: Input) -> None:
    table[f"sealed_{name}"] = sealed
    today = _("{label}, by today's inputs", label=formula.label)
    table[f"{name}_today"] = replace(formula, label=today, symbol=marked(formula.symbol, "NOW"))
    chosen = where(is_sealed, table[f"sealed_{name}"], table[f"{name}_today"])
    table[name] = replace(formula, expr=chosen)


def _sealed_input(record: SealedRecord, periods: Table, name: str, label: Text, symbol: str) -> Input:
    sealed = record.periods
    values = [sealed[row].figures.get(name, 0) if row < len(sealed) else None for row in range(periods.size)]
    return Input(
        values, _as_sealed(label), TCO2E, LEDGER, lambda row: _origin(sealed, row), symbol=marked(symbol, "SEAL")
    )


def _as_sealed(label: Text) -> Text:
    return _("{label}, as sealed", label=label)


def _origin(sealed: Sequence[SealedPeriod], period: int) -> Text:
    return cite_entry(sealed[period].entry) if period < len(sealed) else _("not sealed")


def cite_entry(number: int) -> Text:
    return _("ledger.sqlite, entry {number}", number=number)


def _recorded_corrections(account: Account, record: SealedRecord) -> Expr:
    if not (entries := list(record.corrections)):
        return add_up()
    table = account.book.table(
        "corrections", _("Corrections"), len(entries), lambda row: cite_entry(entries[row]), index="c"
    )
    table.entry = Names(entries, _("Entry"))
    table.tco2e = Input(list(record.corrections.values()), _("Change in creditable removals"), TCO2E, symbol="ΔC_ENTRY")
    return total(table.tco2e)
