"""The CDM's combined tool, AR-TOOL02: barriers come first, and the steps themselves choose the baseline."""

from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.analysis.indicators import NPV
from sinkbook.core.language import Text, _
from sinkbook.project.settings.additionality import Alternative
from sinkbook.review.additionality import chosen_indicator, land_uses, money
from sinkbook.review.additionality.case import Case, names
from sinkbook.review.outcome import Outcome, Status, failed, incomplete, met, sentences


def combined_tool(case: Case) -> list[Status]:
    first = [land_uses.alternatives(case), land_uses.legality(case), _eliminate(case)]
    if case.project is None or "failed" in first:
        return first
    if case.project in case.viable:
        middle = _project_viable(case)
    elif len(case.viable) == 1:
        middle = [_choose(case, case.viable[0], _("It is the only use that no barrier prevents."))]
    elif case.appraisal is None:
        middle = [_most_removals(case)]
    else:
        middle = _among_others(case, case.appraisal)
    return [*first, *middle, land_uses.common_practice(case)]


def _eliminate(case: Case) -> Status:
    """Rule out the land uses that a barrier prevents (¶14 to ¶18)."""
    evidence, fault = land_uses.barrier_evidence(case)
    if case.project is None or len(case.stated.alternative) < 2:
        result = incomplete(_("The list of land uses is not complete."))
    elif not case.viable:
        result = failed(_("No use is left that could be the baseline."))
    elif not case.rivals:
        result = failed(_("The project is the only use that no barrier prevents, so it is the baseline."))
    else:
        result = incomplete(fault) if fault else met(_("No barrier prevents: {names}.", names=names(case.viable)))
    return case.record("barriers", result, evidence)


def _project_viable(case: Case) -> list[Status]:
    """Choose the baseline where no barrier prevents the project (¶22, ¶28, ¶29 and ¶31)."""
    appraisal = case.appraisal
    if appraisal is None:
        reason = _("No barrier prevents the project, so [additionality.investment] is needed.")
        return [case.record("investment", incomplete(reason))]
    statuses = [money.investment(case, alone_if_simple=False), money.sensitivity(case)]
    if "failed" in statuses:
        return statuses
    if fault := _unusable(case, appraisal):
        return [*statuses, case.record("baseline", fault)]
    best, why = _best(case, appraisal)
    return [*statuses, _choose(case, best, why) if best else _most_removals(case)]


def _among_others(case: Case, appraisal: Appraisal) -> list[Status]:
    """Choose the baseline where a barrier prevents the project, by ranking the other uses (the same paragraphs)."""
    if fault := _unusable(case, appraisal):
        return [case.record("investment", fault)]
    best, why = _best(case, appraisal)
    status = money.record_investment(case, appraisal, met(why))
    if best is None:
        return [status, _most_removals(case)]
    if _none_meets_benchmark(case, appraisal):
        return [status, _choose(case, best, why)]
    fields = {"name": best.name, "span": appraisal.range.value}
    if not _stays_best(case, appraisal, best):
        case.record(
            "sensitivity", failed(_("{name} can lose its lead when an assumption moves by {span:.0%}.", **fields))
        )
        return [status, _most_removals(case)]
    case.record("sensitivity", met(_("{name} keeps its lead when any one assumption moves by {span:.0%}.", **fields)))
    return [status, _choose(case, best, why)]


def _rows(case: Case, appraisal: Appraisal) -> list[int]:
    return [appraisal.flows.names.index(use.name) for use in case.viable]


def _unusable(case: Case, appraisal: Appraisal) -> Outcome | None:
    short = money.cut_short(case, appraisal, case.viable)
    return short or chosen_indicator.unranked(appraisal, _rows(case, appraisal))


def _best(case: Case, appraisal: Appraisal) -> tuple[Alternative | None, Text]:
    """The land use that is financially best, if one is, and the reason."""
    if appraisal.investment.analysis == "simple_cost":
        if not any(money.figure(appraisal, use, "present_revenue") for use in case.viable):
            return None, _("No viable use earns anything.")
        best = max(case.viable, key=lambda use: money.figure(appraisal, use, "net"))
        return best, _("{name} has the most revenue over its costs.", name=best.name)
    if _none_meets_benchmark(case, appraisal):
        present = next((use for use in case.viable if use.kind == "continuation"), None)
        return present, _("No use meets the benchmark, so the present one goes on if it can.")
    rows = _rows(case, appraisal)
    best, by_npv = (case.viable[appraisal.scores(one)[rows].argmax()] for one in (appraisal.indicator, NPV))
    if appraisal.indicator is NPV:
        return best, _("{name} has the highest net present value.", name=best.name)
    if best is not by_npv:
        chosen_indicator.query_other_baseline(case, appraisal, best.name, by_npv.name)
    return best, _("{name} is best by the chosen indicator: {what}.", name=best.name, what=appraisal.indicator.label)


def _none_meets_benchmark(case: Case, appraisal: Appraisal) -> bool:
    if appraisal.investment.analysis != "benchmark":
        return False
    return bool((appraisal.scores()[_rows(case, appraisal)] < appraisal.benchmark_score()).all())


def _stays_best(case: Case, appraisal: Appraisal, best: Alternative) -> bool:
    if appraisal.indicator is not NPV:
        first = appraisal.flows.names.index(best.name)
        return chosen_indicator.keeps_lead(appraisal, list(dict.fromkeys([first, *_rows(case, appraisal)])))
    columns = ("npv", "swing", "npv_low_rate", "npv_high_rate")
    others = [[money.figure(appraisal, use, column) for column in columns] for use in case.viable if use is not best]
    if appraisal.investment.analysis == "benchmark":
        others.append([0, 0, 0, 0])
    npv, swing, low, high = (money.figure(appraisal, best, column) for column in columns)
    return all(npv - max(swing, other[1]) > other[0] and low > other[2] and high > other[3] for other in others)


def _most_removals(case: Case) -> Status:
    if unranked := [use.name for use in case.viable if use.removals_tco2e is None]:
        reason = _("The baseline is the use with the most removals. Give removals_tco2e for: {names}.", names=unranked)
        return case.record("baseline", incomplete(reason))
    best = max(case.viable, key=lambda use: (use.removals_tco2e, use.kind == "project"))
    return _choose(case, best, _("It has the most removals of the viable uses."))


def _choose(case: Case, use: Alternative, why: Text) -> Status:
    reason = sentences([_("The baseline is {name}.", name=use.name), why])
    if use.kind == "project":
        return case.record("baseline", failed(reason))
    if case.stated.baseline not in (None, use.name):
        other = _("The project names {name} instead. Change it, and the strata to match.", name=case.stated.baseline)
        return case.record("baseline", failed(sentences([reason, other])))
    case.baseline = use
    return case.record("baseline", met(reason))
