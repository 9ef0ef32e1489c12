"""The steps that need no money: the possible uses, the law, barriers, common practice and the baseline."""

from collections.abc import Collection

from sinkbook.core.language import Text, _
from sinkbook.project.settings.additionality import Barrier
from sinkbook.review.additionality.case import WIDESPREAD, Case, names
from sinkbook.review.outcome import Evidence, Outcome, Status, failed, incomplete, lacking, met, not_needed, sentences


def _of_uses(case: Case) -> dict[str, tuple[Evidence, ...]]:
    uses = enumerate(case.stated.alternative)
    return {use.name: case.evidence(use.evidence, f"alternative.{at}.evidence") for at, use in uses}


def _first_lack(evidence: list[tuple[str, tuple[Evidence, ...]]]) -> Text | None:
    for name, files in evidence:
        if fault := lacking(files):
            return _("{name}: {fault}", name=name, fault=fault)
    return None


def alternatives(case: Case) -> Status:
    evidence = _of_uses(case)
    if absent := [kind for kind in case.procedure.kinds if case.of_kind(kind) is None]:
        result = incomplete(_("Add an [[additionality.alternative]] of each of these kinds: {kinds}.", kinds=absent))
    elif fault := _first_lack(list(evidence.items())):
        result = incomplete(fault)
    else:
        result = met(_("The credible uses are: {names}.", names=list(evidence)))
    return case.record("alternatives", result, (entry for files in evidence.values() for entry in files))


def legality(case: Case) -> Status:
    return case.record("legality", _legality(case))


def _legality(case: Case) -> Outcome:
    uses, plausible = case.stated.alternative, case.plausible
    if case.project and case.project.lawful is False:
        return failed(_("The project itself is unlawful."))
    if case.project is None or len(uses) < 2:
        return incomplete(_("The list of land uses is not complete."))
    struck = [use.name for use in uses if use not in plausible]
    tolerated = [use.name for use in plausible if use.lawful is False]
    notes = [
        _("Struck out as unlawful: {names}.", names=struck) if struck else None,
        _(
            "Unlawful, but kept because the law is broken on {share:.0%} or more of the district: {names}.",
            share=WIDESPREAD,
            names=tolerated,
        )
        if tolerated
        else None,
    ]
    if len(plausible) < 2:
        return failed(sentences([*notes, _("Fewer than two uses are left, so the project is the baseline.")]))
    if unstated := [use.name for use in uses if use.lawful is None]:
        return incomplete(
            _("Say with lawful = true or false whether these comply with the law: {names}.", names=unstated)
        )
    return met(sentences([*notes, _("These remain: {names}.", names=names(plausible))]))


def surplus(case: Case) -> Status:
    if case.stated.required_by_law is None:
        result = incomplete(_("Say with required_by_law = true or false whether the law demands the project."))
    elif case.stated.required_by_law:
        result = failed(_("The law requires the project's activities."))
    else:
        result = met(_("No law requires the project's activities."))
    return case.record("surplus", result)


def barrier_evidence(case: Case) -> tuple[list[Evidence], Text | None]:
    """All the barriers' files, and what is wrong with the first that lacks any."""
    listed = enumerate(case.stated.barrier)
    each = [(barrier.name, case.evidence(barrier.evidence, f"barrier.{at}.evidence")) for at, barrier in listed]
    return [entry for _name, files in each for entry in files], _first_lack(each)


def against_project(case: Case, kinds: Collection[str] | None = None) -> list[Barrier]:
    name = case.project and case.project.name
    return [each for each in case.stated.barrier if name in each.prevents and (kinds is None or each.kind in kinds)]


def barriers(case: Case, kinds: Collection[str] | None = None) -> Status:
    """Test that a barrier of one of `kinds` prevents the project, and that some other land use meets no barrier."""
    evidence, fault = barrier_evidence(case)
    if not case.stated.barrier:
        result = not_needed(_("No barrier is claimed."))
    elif case.project is None:
        result = incomplete(_("The list of land uses is not complete."))
    elif not against_project(case):
        result = failed(_("None of the barriers prevents the project."))
    elif not against_project(case, kinds):
        result = failed(_("Only barriers of these kinds count: {kinds}.", kinds=list(kinds or ())))
    elif not case.rivals:
        result = failed(_("The barriers prevent every other use as well."))
    elif fault:
        result = incomplete(fault)
    else:
        found = [barrier.name for barrier in against_project(case, kinds)]
        reason = _(
            "The project is prevented by: {barriers}. No barrier prevents: {names}.",
            barriers=found,
            names=names(case.rivals),
        )
        result = met(reason)
    return case.record("barriers", result, evidence)


def common_practice(case: Case) -> Status:
    survey = case.stated.common_practice
    if survey is None:
        reason = _("Add [additionality.common_practice], with the survey of similar plantings in the region.")
        return case.record("common_practice", incomplete(reason))
    evidence = case.evidence(survey.evidence, "common_practice.evidence")
    similar = [activity for activity in survey.similar if not activity.registered]
    if alike := [activity.name for activity in similar if not activity.distinction.strip()]:
        result = failed(_("Nothing sets the project apart from: {names}. Give any real distinction.", names=alike))
    elif fault := lacking(evidence):
        result = incomplete(fault)
    elif similar:
        result = met(
            _("Each similar planting differs in something essential: {names}.", names=[each.name for each in similar])
        )
    else:
        result = met(_("The region has no similar planting, other than registered carbon projects."))
    return case.record("common_practice", result, evidence)


def stated_baseline(case: Case, kinds: Collection[str] | None = None) -> Status:
    """The use that the user names, or else the only one left. It must be of one of `kinds`."""
    return case.record("baseline", _stated_baseline(case, kinds))


def _stated_baseline(case: Case, kinds: Collection[str] | None) -> Outcome:
    named = next((use for use in case.stated.alternative if use.name == case.stated.baseline), None)
    if case.project is None or len(case.stated.alternative) < 2:
        return incomplete(_("The list of land uses is not complete."))
    if named is case.project:
        return failed(_("The project itself is named as the baseline."))
    if named and named not in case.rivals:
        return failed(_("{name} is ruled out by the law or a barrier. Name another baseline.", name=named.name))
    if not case.rivals:
        return failed(_("No use is left that could be the baseline."))
    if named is None and len(case.rivals) > 1:
        return incomplete(_("Name the most likely of these as `baseline`: {names}.", names=names(case.rivals)))
    chosen = named or case.rivals[0]
    if kinds and chosen.kind not in kinds:
        return failed(
            _(
                "The baseline is {name}, and must be of one of these kinds: {kinds}.",
                name=chosen.name,
                kinds=list(kinds),
            )
        )
    case.baseline = chosen
    return met(_("The most likely use without the project is {name}.", name=chosen.name))
