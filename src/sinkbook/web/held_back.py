"""The credits that an open requirement holds back: all of those not yet sealed if it stops the seal, and else none."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting.reporting_periods import REPORTED
from sinkbook.ledger.drift import sealed_columns
from sinkbook.review.requirements import Requirement
from sinkbook.web.work import Item

#: Where a query with no credits at stake ranks.
_NOTHING = (2, 0, 0.0)


def ranked(work: Sequence[Item], calculation: Calculation) -> list[Item]:
    """The work that is left, with an amount on each requirement, and the most credits first."""
    unsealed = _unsealed_tco2e(calculation)
    return sorted((own for item in work for own in _with_amount(item, unsealed)), key=lambda item: item.order)


def _with_amount(item: Item, unsealed: float) -> Iterator[Item]:
    stopping = replace(item, order=(0, 0, -unsealed) if unsealed else _NOTHING, hangs=unsealed)
    if item.placed is None:
        # The seal goes ahead without the data behind a yes, and without a condition that only waits to be confirmed.
        free = replace(item, order=_NOTHING, hangs=0)
        for own, is_open, only_claimed in (stopping, True, False), (free, True, True), (free, False, False):
            subjects = [
                replace(subject, requirements=kept)
                for subject in item.subjects
                if (kept := [one for one in subject.requirements if _state(one) == (is_open, only_claimed)])
            ]
            yield from [replace(own, subjects=subjects)] if subjects else []
    elif item.placed.finding.query or (item.placed.finding.severity == "failed" and not unsealed):
        yield item
    else:
        yield stopping


def _state(requirement: Requirement) -> tuple[bool, bool]:
    return requirement.status == "open", requirement.only_claimed


def _unsealed_tco2e(calculation: Calculation) -> float:
    """What the periods that are not sealed yet have earned. A tCER covers the whole stock, so only the last counts."""
    sealed, columns = len(calculation.ledger.periods) if calculation.ledger else 0, sealed_columns(calculation.book)
    earned = 0.0
    for step in calculation.account.credits.result, REPORTED:
        if step and step.name in columns:
            values = columns[step.name].values[sealed:]
            earned += float((values[-1:] if step.over_periods == "last" else values).sum())
    return max(earned, 0)
