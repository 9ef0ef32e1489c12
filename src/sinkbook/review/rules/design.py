"""The project's dates, its baseline and its additionality."""

from datetime import date

import numpy as np

from sinkbook.carbon.baseline_strata import before_project
from sinkbook.carbon.pools.vegetation import retained
from sinkbook.carbon.strata import name_strata
from sinkbook.core.dates import anniversary
from sinkbook.core.language import Text, _, some
from sinkbook.defaults.published import plain
from sinkbook.project.settings.baseline import APPROACHES
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import Outcome, failed, incomplete, lacking, met, unknown

__all__ = [
    "additionality",
    "baseline_approach",
    "baseline_scenario",
    "baseline_stated",
    "sources",
    "start_after_1999",
    "start_window",
]
_SOURCED_KEYS = (
    "agb_kg",
    "volume_m3",
    "wood_density",
    "bef",
    "root_shoot",
    "carbon_fraction",
    "bef_by_age",
    "root_shoot_by_age",
)
_NO_SOURCE = ("todo", "tbd", "xxx", "none", "n a", "unknown", "source", "fuente", "pendiente", "ninguna", "n d")


def start_window(facts: Facts) -> Outcome:
    start, validated = facts.settings.project.start, facts.settings.project.validated
    if validated is None:
        return unknown(_("Give the day on which validation began, as `validated` under [project]."))
    days = _("It started on {start}, and validation began on {validated}.", start=start, validated=validated)
    if anniversary(start, 5) < validated:
        return failed(days, key="project.start")
    return met(days) if start <= validated else unknown(days)


def start_after_1999(facts: Facts) -> Outcome:
    reason = _("It started on {start}.", start=facts.settings.project.start)
    return met(reason) if facts.settings.project.start > date(1999, 12, 31) else failed(reason, key="project.start")


def _undecided(facts: Facts) -> Outcome | None:
    """An analysis made elsewhere may be given as an answer, but never in place of one begun here."""
    stated = facts.settings.additionality
    if stated.alternative or stated.investment:
        return None
    return unknown(_("Fill in [additionality], or answer with an analysis made elsewhere."))


def baseline_approach(facts: Facts) -> Outcome:
    chosen, stated = facts.settings.baseline, facts.settings.additionality
    evidence = facts.evidence(chosen.evidence, "baseline.evidence")
    if chosen.approach is None:
        return unknown(_("Choose the approach under [baseline], or answer with a choice made elsewhere."))
    if not _names_something(chosen.justification):
        return incomplete(_("Say in the justification of [baseline] why this approach suits the project."))
    if fault := lacking(evidence):
        return incomplete(fault)
    use = next((one for one in stated.alternative if facts.analysis and one.name == facts.analysis.baseline), None)
    if chosen.approach == "historical" and use and use.kind != "continuation":
        reason = _("The approach rests on the land's history, but the baseline, {name}, is a new use.", name=use.name)
        return failed(reason, key="baseline.approach")
    if chosen.approach == "attractive_use" and stated.alternative and not (stated.investment or stated.barrier):
        return incomplete(_("This approach needs an investment analysis or barriers under [additionality]."))
    return met(Text("{approach}.", approach=APPROACHES[chosen.approach]))


def baseline_scenario(facts: Facts) -> Outcome:
    assert facts.analysis is not None
    steps = {step.id: step for step in facts.analysis.steps}
    own = [steps[name] for name in ("alternatives", "legality", "baseline")]
    if fault := next((step for step in own if step.status == "failed"), None):
        return failed(fault.reason, key="additionality")
    # Barriers strike out other uses, so one that lacks evidence leaves the baseline unproved.
    if gap := next((step for step in (*own, steps["barriers"]) if step.status == "open"), None):
        return _undecided(facts) or incomplete(gap.reason)
    return met(own[-1].reason) if facts.analysis.baseline else incomplete(facts.analysis.reason)


def additionality(facts: Facts) -> Outcome:
    analysis = facts.analysis
    assert analysis is not None
    if analysis.status == "open":
        return _undecided(facts) or incomplete(analysis.reason)
    return met(analysis.reason) if analysis.status == "met" else failed(analysis.reason, key="additionality")


def baseline_stated(facts: Facts) -> Outcome:
    """A growth or a climax alone says nothing of what stood there."""
    land = before_project(facts.account)
    strata = land.strata
    for kind in ("tree", "shrub"):
        columns = [f"{kind}_cover", f"{kind}_agb_t_ha"]
        silent = np.isnan(strata.numbers(columns[0])) & np.isnan(strata.numbers(columns[1]))
        if (silent := silent & ~retained(land) if kind == "tree" else silent).any():
            return unknown(_("Give one of {columns} for {names}.", columns=columns, names=name_strata(land, silent)))
    return met(_("Every stratum states both."))


def _names_something(source: object) -> bool:
    """False for a blank, or for a stand-in such as "?" or "TODO"."""
    words = plain(str(source or ""))
    return len(words) > 2 and words not in _NO_SOURCE


def sources(facts: Facts) -> Outcome:
    settings, picked = facts.settings, facts.project.file.sources
    unsourced = [f"parameters.{name}" for name, own in settings.parameters.items() if not _names_something(own.source)]
    for name, entry in settings.species.items():
        typed = [
            key for key in _SOURCED_KEYS if getattr(entry, key) is not None and f"species.{name}.{key}" not in picked
        ]
        if (typed or entry.source) and not _names_something(entry.source):
            unsourced.append(f"species.{name}")
    unsourced += [str(each.applies_to) for each in facts.account.overrides if not _names_something(each.source)]
    if unsourced:
        return unknown(
            _("These have values of your own, and name no real source: {names}.", names=some(dict.fromkeys(unsourced)))
        )
    return met(_("No source is missing."))
