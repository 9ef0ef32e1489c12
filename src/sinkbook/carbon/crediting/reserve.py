"""The project's balance in the reserve, and what became of each reversal.

The same formulas serve a calculation and the ledger's own statement. No credit depends on them.
"""

from collections.abc import Sequence

from sinkbook.book import Book, Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import Running, Term, maximum, minimum, total
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.credit_kinds import (
    ABOVE_FIGURES,
    BEYOND_RESERVE,
    CANCELLED,
    MADE_GOOD,
    MET_BY_WRITTEN_OFF,
    NOT_MADE_GOOD,
    REGROWN,
    RESERVE_BALANCE,
    RESERVE_BEFORE,
    WRITTEN_OFF,
)
from sinkbook.carbon.crediting.sealed_periods import LEDGER, cite_entry
from sinkbook.carbon.crediting.totals import add_sums_over_periods
from sinkbook.carbon.sealed_record import SealedAdjustment
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import Step, Steps
from sinkbook.core.language import _

_RECORDED = (WRITTEN_OFF, CANCELLED, MADE_GOOD, REGROWN)


def add_reserve_balance(book: Book, adjustments: Sequence[SealedAdjustment], source: str) -> None:
    """The book's `periods` must have `reserve`, `reversal` and `owed`."""
    periods = book["periods"]

    def add(step: Step, expr: Term) -> None:
        periods[step.name] = step_formula(step, expr, source, whole=True)

    recorded = _recorded(book, adjustments)
    if ABOVE_FIGURES in periods:
        # What the registry did not issue for a verified period is written off too.
        now, before = (
            maximum(0, -one) for one in (periods[ABOVE_FIGURES], periods.previous.above_figures.otherwise(0))
        )
        recorded[WRITTEN_OFF] = now - before + recorded[WRITTEN_OFF]
    for step, credits in recorded.items():
        periods[step.name] = step_formula(step, credits, LEDGER, whole=True)
    written_off = Running("sum", periods.written_off)
    # Written-off credits are the first to meet a reversal, and the last that regrowth restores.
    label = _("Reversals that written-off credits stand for")
    periods.owed_written_off = Formula(
        minimum(periods.owed, written_off), label, TCO2E, source, whole=True, symbol="RV_WO"
    )
    add(MET_BY_WRITTEN_OFF, periods.owed_written_off - periods.previous.owed_written_off.otherwise(0))
    paid_in = Running("sum", periods.reserve) + Running("sum", periods.made_good)
    add(RESERVE_BALANCE, paid_in - periods.owed + periods.owed_written_off)
    add(RESERVE_BEFORE, periods.previous.reserve_balance.otherwise(0))
    beyond = periods.reversal - periods.met_by_written_off - maximum(0, periods.reserve_before)
    add(BEYOND_RESERVE, maximum(0, minimum(periods.reversal, beyond)))
    add(NOT_MADE_GOOD, maximum(0, periods.reversal_beyond_reserve - periods.made_good - periods.regrown))
    add_sums_over_periods(
        periods, book["totals"], Steps([*_RECORDED, MET_BY_WRITTEN_OFF, BEYOND_RESERVE, NOT_MADE_GOOD])
    )


def _recorded(book: Book, adjustments: Sequence[SealedAdjustment]) -> dict[Step, Term]:
    """Return formulas for each period's sums of the ledger's entries."""
    periods = book["periods"]
    if not (listed := [one for one in adjustments if one.period <= periods.size]):
        return dict.fromkeys(_RECORDED, 0)
    table = book.table(
        "adjustments",
        _("Adjustments of credits"),
        len(listed),
        lambda row: cite_entry(listed[row].entry),
        index="a",
    )
    table.entry = Names([one.entry for one in listed], _("Entry"))
    table.period = LinkTo(periods, [one.period - 1 for one in listed], _("Period"))
    for step in _RECORDED:
        table[step.name] = Input(
            [one.credits * (one.step == step.name) for one in listed], step.label, TCO2E, symbol=step.symbol
        )
    return {step: total(table[step.name], table.period) for step in _RECORDED}


def report_reversals(account: Account, periods: Table) -> None:
    for row, inventory in enumerate(account.project.inventories):
        reversal, beyond, left = (
            int(periods[name].values[row]) for name in ("reversal", BEYOND_RESERVE.name, NOT_MADE_GOOD.name)
        )
        day = inventory.monitoring.date
        if reversal:
            message = _(
                "The period to {day} reverses {reversal:,.0f} t, of which {beyond:,.0f} t exceed what the project has "
                "in the reserve. Report it to the registry.",
                day=day,
                reversal=reversal,
                beyond=beyond,
            )
            account.findings.warning("reversal", message, key=inventory.key)
            account.findings.cite_interpretation("reserve-first")
        if left:
            message = _(
                "The reversal in period {number}, to {day}, is {beyond:,} t more than the project has in the reserve, "
                "and {left:,} t of that are not made good. Make them good as the registry requires, and record the "
                "amount in the ledger. A written reason does not close this query.",
                number=row + 1,
                day=day,
                beyond=beyond,
                left=left,
            )
            account.findings.query(
                "reversal-beyond-reserve",
                message,
                kind="record",
                subject=str(day),
                values={"beyond the reserve": beyond} | ({"not made good": left} if left < beyond else {}),
                compared_with=_("What the project has put in the reserve"),
                cautious=None,
                closed_by=_(
                    "Record it with sinkbook record DIR made-good --period {number}, once the periods before it are "
                    "sealed.",
                    number=row + 1,
                ),
                key=inventory.key,
            )
