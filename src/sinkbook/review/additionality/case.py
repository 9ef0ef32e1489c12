"""The user's case for additionality, and the steps taken through it so far."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.outlook.plan import Money, Plan
from sinkbook.core.language import _
from sinkbook.project.settings.additionality import Additionality, Alternative
from sinkbook.review.additionality.verdict import Step
from sinkbook.review.catalogue import Procedure
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import Evidence, Outcome, Status

TITLES = {
    "alternatives": _("Possible uses of the land"),
    "legality": _("Their legality"),
    "surplus": _("Beyond what the law requires"),
    "positive_list": _("Positive list"),
    "investment": _("Investment analysis"),
    "sensitivity": _("Sensitivity analysis"),
    "barriers": _("Barriers"),
    "common_practice": _("Common practice"),
    "registration": _("Effect of registration"),
    "decisive": _("Income from credits is decisive"),
    "baseline": _("Baseline scenario"),
}
#: An unlawful use stays on the list where the law is broken on this share of the smallest administrative unit.
WIDESPREAD = 0.30


@dataclass
class Case:
    facts: Facts
    procedure: Procedure
    appraisal: Appraisal | None = None
    #: The project's part of the appraisal, and its credits as the outlook has them.
    money: Money | None = None
    plan: Plan | None = None
    #: Whether credits at the expected price make the project attractive, once that is worked out.
    credits_suffice: bool | None = None
    baseline: Alternative | None = None
    steps: dict[str, Step] = field(default_factory=dict)

    @property
    def stated(self) -> Additionality:
        return self.facts.settings.additionality

    def of_kind(self, kind: str) -> Alternative | None:
        return next((use for use in self.stated.alternative if use.kind == kind), None)

    @property
    def project(self) -> Alternative | None:
        return self.of_kind("project")

    @property
    def plausible(self) -> list[Alternative]:
        return _plausible_uses(self.stated)

    @property
    def viable(self) -> list[Alternative]:
        return viable_uses(self.stated)

    @property
    def rivals(self) -> list[Alternative]:
        return [use for use in self.viable if use.kind != "project"]

    def evidence(self, names: list[str], key: str) -> tuple[Evidence, ...]:
        return self.facts.evidence(names, f"additionality.{key}")

    def record(self, name: str, outcome: Outcome, evidence: Iterable[Evidence] = ()) -> Status:
        section = self.procedure.steps[name]
        self.steps[name] = Step(
            name, TITLES[name], section, outcome.status, outcome.reason, tuple(dict.fromkeys(evidence))
        )
        return outcome.status


def names(uses: Iterable[Alternative]) -> list[str]:
    return [use.name for use in uses]


def _plausible_uses(stated: Additionality) -> list[Alternative]:
    """The uses that the law has not ruled out."""
    return [
        use for use in stated.alternative if use.lawful is not False or (use.noncompliance_share or 0) >= WIDESPREAD
    ]


def viable_uses(stated: Additionality) -> list[Alternative]:
    """The plausible uses that no barrier prevents."""
    prevented = {name for barrier in stated.barrier for name in barrier.prevents}
    return [use for use in _plausible_uses(stated) if use.name not in prevented]
