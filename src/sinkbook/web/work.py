"""The work that is left in a project, ranked by the credits that hang on it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting.reporting_periods import REPORTED
from sinkbook.core.findings import Finding
from sinkbook.core.language import Text, _
from sinkbook.ledger.drift import sealed_columns
from sinkbook.review.requirements import Requirement
from sinkbook.web.finding_links import REQUIREMENTS_LEFT, Placed

#: These rank among the values of `Query.order`. An unknown amount may be large, so it comes before one of nothing.
_EVERYTHING, _FAILED, _UNKNOWN, _NOTHING = ((place, 0, 0.0) for place in (-2, -1, 1, 2))


@dataclass(frozen=True)
class Subject:
    """The open requirements of one subject."""

    title: Text
    requirements: list[Requirement]


@dataclass(frozen=True)
class Item:
    """A finding, or else requirements by subject.

    `hangs` is the tonnes that hang on it, or words for them. `figure` says what those tonnes are.
    """

    order: tuple[int, int, float]
    hangs: float | Text
    figure: Text | None = None
    placed: Placed | None = None
    subjects: Sequence[Subject] = ()


def work_left(findings: Sequence[Placed], calculation: Calculation | None) -> list[Item]:
    """Every error, failure, query and open requirement, with the most credits first. Of equals, a failure leads."""
    unsealed_tco2e = _unsealed_tco2e(calculation) if calculation else None
    items = list(_of_requirements(calculation.review.requirements, unsealed_tco2e or 0)) if calculation else []
    items += [
        replace(_of_finding(one.finding, unsealed_tco2e), placed=one)
        for one in findings
        if one.finding.severity != "warning" and one.finding.code not in REQUIREMENTS_LEFT
    ]
    return sorted(items, key=lambda item: (item.order, not (item.placed and item.placed.finding.severity == "failed")))


def _of_finding(finding: Finding, unsealed_tco2e: float | None) -> Item:
    """`unsealed_tco2e` is None while errors prevent any figure."""
    query = finding.query
    if finding.severity == "error":
        return Item(_EVERYTHING, _("Every figure"))
    if finding.severity == "failed" and not unsealed_tco2e:
        return Item(_FAILED, _("Every credit not yet sealed"))
    if query and (stake := query.stake):
        return Item(query.order, stake.tco2e, _("Credits and reversals") if stake.has_reversal else stake.figure)
    if query or unsealed_tco2e is None:
        return Item(_UNKNOWN, _("An unknown amount"))
    return _stopping_the_seal(unsealed_tco2e)


def _of_requirements(requirements: Sequence[Requirement], unsealed_tco2e: float) -> Iterator[Item]:
    """Up to three items. The seal goes ahead without the data behind a yes, and without a confirmation."""
    unanswered = [one for one in requirements if one.status == "open" and not one.only_claimed]
    claimed = [one for one in requirements if one.only_claimed]
    unconfirmed = [one for one in requirements if one.status != "open" and one.to_confirm]
    free = Item(_NOTHING, 0)
    for item, listed in (_stopping_the_seal(unsealed_tco2e), unanswered), (free, claimed), (free, unconfirmed):
        if subjects := [Subject(title, list(own)) for title, own in groupby(listed, lambda one: one.subject)]:
            yield replace(item, subjects=subjects)


def _stopping_the_seal(unsealed_tco2e: float) -> Item:
    return Item((0, 0, -unsealed_tco2e), unsealed_tco2e, _("Not yet sealed")) if unsealed_tco2e else Item(_NOTHING, 0)


def _unsealed_tco2e(calculation: Calculation) -> float:
    """What the periods that are not sealed yet have earned. A tCER covers the whole stock, so only the last counts."""
    sealed, columns = len(calculation.ledger.periods) if calculation.ledger else 0, sealed_columns(calculation.book)
    earned = 0.0
    for step in calculation.account.credits.result, REPORTED:
        if step and step.name in columns:
            values = columns[step.name].values[sealed:]
            earned += float((values[-1:] if step.over_periods == "last" else values).sum())
    return max(earned, 0)
