"""The steps that lead a user through a project, and whether each is done."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Literal

from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.findings import Severity
from sinkbook.core.language import Text, _
from sinkbook.project.settings import Settings
from sinkbook.review.catalogue import catalogue
from sinkbook.web.forms.nodes import Node, top_nodes
from sinkbook.web.forms.sections import Forms


@dataclass(frozen=True)
class Step:
    """`sections` are the parts of project.toml that its page shows. A methodology's own sections follow them."""

    name: str
    title: Text
    purpose: Text
    sections: tuple[str, ...] = ()
    optional: bool = False

    @property
    def url(self) -> str:
        return f"/{self.name}"


STEPS = (
    Step(
        "project",
        _("Project"),
        _("Its name, its dates, and the methodology that it follows."),
        ("project", "crediting"),
    ),
    Step(
        "species",
        _("Tree species"),
        _("How a tree's measurements become biomass."),
        ("species", "heights", "wood_density"),
    ),
    Step(
        "strata",
        _("Strata"),
        _("Areas that were planted alike, and what was there before."),
        ("site", "tables"),
    ),
    Step(
        "land",
        _("Land and map"),
        _("Parcels and land cover maps give the eligible hectares."),
        ("land", "shares"),
        True,
    ),
    Step("design", _("Plot design"), _("How many plots to measure, and where."), ("sampling",), True),
    Step(
        "monitorings",
        _("Monitorings"),
        _("The field sheets of each inventory. Each one closes a period."),
        ("monitoring", "establishment", "qa"),
    ),
    Step(
        "events",
        _("Events"),
        _("Fires, harvests, and farming that moved elsewhere."),
        ("fire", "harvest", "displacement", "other_leakage", "emission", "disturbance"),
        True,
    ),
    Step("results", _("Results"), _("Choose any figure to see how it came about."), ("outlook",)),
    Step(
        "additionality",
        _("Additionality and risks"),
        _("Why the project needs the income from credits, and what could undo its carbon."),
        ("baseline", "additionality", "risk"),
    ),
    Step(
        "requirements",
        _("Requirements"),
        _("What the methodology demands. Your data settles some, and you answer the rest with evidence."),
        ("answers",),
    ),
    Step("ledger", _("Seal and ledger"), _("Record a period with its data, so that it can be proved years later.")),
)
#: It also takes any section that no step names.
MORE = Step("settings", _("More settings"), _("Few projects need to change these."))
BY_NAME = {step.name: step for step in (*STEPS, MORE)}
State = Literal["done", "todo", "optional", "faulty", "unknown"]
STATES: dict[State, Text] = {
    "done": _("Done"),
    "todo": _("To do"),
    "optional": _("Optional"),
    "faulty": _("To mend"),
    "unknown": _("Checking…"),
}


def step_of(section: str | int) -> Step:
    if section not in Settings.model_fields and (own := top_nodes().get(str(section))):
        section = own.about.beside
    return next((step for step in STEPS if section in step.sections), MORE)


def nodes_of(step: Step, forms: Forms) -> list[Node]:
    """The sections on a step's page. One that the methodology does not read is shown only if the project has it."""
    nodes = top_nodes()
    names = dict.fromkeys([*step.sections, *(name for name in nodes if step_of(name) is step)])
    return [nodes[name] for name in names if name in nodes and (forms.is_read(name) or forms.document.at(name))]


def states(
    forms: Forms, calculation: Calculation | None, found: Collection[tuple[str, Severity]], pending: bool
) -> dict[str, State]:
    """How far each step has come. `found` has the step and the severity of each finding."""
    at = forms.document.at
    statement = calculation and calculation.ledger
    begun = {step.name: any(map(at, step.sections)) for step in STEPS} | {
        "project": not forms.lacking(),
        "species": at("species"),
        "strata": forms.strata or (at("tables", "strata") and forms.strata_table is None),
        "monitorings": at("monitoring"),
        "results": calculation and (at("monitoring") or {"projection", "reductions"} & calculation.figures.keys()),
        "requirements": calculation
        and not any(one.severity in ("failed", "open") and not one.query for one in calculation.findings)
        and not any(one.only_claimed for one in calculation.review.requirements),
        "ledger": statement and len(statement.periods) >= len(forms.document.at("monitoring") or ()),
    }

    spared = [] if forms.rules.needs_strata else ["species", "strata", "monitorings"]
    spared += [] if catalogue(forms.rules.id).additionality else ["additionality"]

    def state(step: Step) -> State:
        if pending and step.name in ("results", "requirements", "ledger"):
            return "unknown"
        if (step.name, "failed") in found:
            return "faulty"
        if (step.name, "error") in found:
            return "faulty" if begun[step.name] else "todo"
        if (step.name, "open") in found:
            return "todo"
        if begun[step.name]:
            return "done"
        return "optional" if step.optional or step.name in spared else "todo"

    return {step.name: state(step) for step in STEPS}
