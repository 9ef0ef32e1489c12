"""The steps that rest on cash flows: investment, sensitivity, and what income from credits changes."""

from sinkbook.book import Cell
from sinkbook.carbon.analysis import trials
from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.analysis.indicators import NPV
from sinkbook.core.language import Text, _, some
from sinkbook.project.settings.additionality import Alternative, Barrier
from sinkbook.review.additionality import chosen_indicator
from sinkbook.review.additionality.break_even import add_break_even
from sinkbook.review.additionality.case import Case
from sinkbook.review.outcome import Outcome, Status, failed, incomplete, lacking, met, not_needed, sentences


def figure(appraisal: Appraisal, use: Alternative, column: str) -> float:
    return float(appraisal.uses[column].values[appraisal.flows.names.index(use.name)])


def total(appraisal: Appraisal, column: str) -> float | None:
    return Cell(appraisal.totals[column]).value if column in appraisal.totals else None


def amount(appraisal: Appraisal, value: float | None, spec: str = ",.0f") -> Text:
    return Text("{value:" + spec + "} {currency}", value=value or 0.0, currency=appraisal.money)


def rate_of_return(rates: list[float]) -> Text:
    if len(rates) == 1:
        return Text("{rate:.1%}", rate=rates[0])
    shown = [Text("{rate:.1%}", rate=rate) for rate in rates]
    return _("several ({rates})", rates=shown) if rates else _("none")


def cut_short(case: Case, appraisal: Appraisal, uses: list[Alternative]) -> Outcome | None:
    """Test whether the cash flows stop too early. They could then leave out the harvest, and most of the revenue."""
    flows = appraisal.flows
    years = max(case.facts.settings.project.crediting_years or 0, appraisal.span - 1)
    for use in uses:
        if use.name not in flows.names:
            return incomplete(_("Add the cash flows of {name}.", name=use.name))
        if (last := int(flows.year[flows.alternative == flows.names.index(use.name)].max())) < years:
            reason = _(
                "The cash flows of {name} end in year {last}. Carry them to year {years}, "
                "with the value of any timber then standing.",
                name=use.name,
                last=last,
                years=years,
            )
            return incomplete(reason)
    return None


def investment(case: Case, alone_if_simple: bool = True) -> Status:
    """Is the project unattractive without credits? `alone_if_simple` keeps simple cost for when nothing earns."""
    appraisal = case.appraisal
    if appraisal is None:
        return case.record("investment", not_needed(_("No investment analysis is given.")))
    result = _investment(case, appraisal, alone_if_simple)
    return record_investment(case, appraisal, result)


def record_investment(case: Case, appraisal: Appraisal, result: Outcome) -> Status:
    evidence = case.evidence(appraisal.investment.evidence, "investment.evidence")
    if result.status == "met" and (fault := lacking(evidence)):
        result = incomplete(sentences([result.reason, fault]))
    result = chosen_indicator.with_basis(appraisal, result)
    case.facts.project.findings.cite_interpretation("npv-decides" if appraisal.indicator is NPV else "indicator-chosen")
    return case.record("investment", result, evidence)


def _investment(case: Case, appraisal: Appraisal, alone_if_simple: bool) -> Outcome:
    if case.project is None:
        return incomplete(_("The list of land uses is not complete."))
    analysis, listed = appraisal.investment.analysis, appraisal.flows.names
    priced = [use for use in case.rivals if use.name in listed]
    rivals = priced if analysis == "comparison" else []
    if analysis == "comparison" and not rivals:
        return incomplete(_("A comparison needs the cash flows of another viable use. Add them."))
    if fault := cut_short(case, appraisal, [case.project, *rivals]):
        return fault
    appraisal.compare(listed.index(case.project.name), [listed.index(use.name) for use in rivals])
    if fault := chosen_indicator.unranked(appraisal, appraisal.compared_rows):
        return fault
    add_break_even(case, appraisal)
    if analysis == "simple_cost":
        return _simple_cost(appraisal, case.project, priced if alone_if_simple else [])
    chosen_indicator.query_other_verdicts(case, appraisal)
    chosen_indicator.query_high_rate(case, appraisal)
    if appraisal.indicator is not NPV:
        return chosen_indicator.verdict(appraisal)
    own = _(
        "Without credits the project's net present value at {rate:.1%} is {npv}; its rate of return is {irr}.",
        rate=appraisal.rate.value,
        npv=amount(appraisal, total(appraisal, "npv")),
        irr=rate_of_return(appraisal.returns[appraisal.project]),
    )
    behind = appraisal.totals.margin.values[0] < 0
    if appraisal.rival is None:
        other = _("It falls short of the benchmark.") if behind else _("It meets the benchmark.")
    else:
        best = {"name": listed[appraisal.rival], "npv": amount(appraisal, total(appraisal, "hurdle"))}
        other = (
            _("{name} is worth more: {npv}.", **best)
            if behind
            else _("No other use is worth more; {name} has {npv}.", **best)
        )
        if behind and appraisal.uses.irr.values[appraisal.project] > appraisal.uses.irr.values[appraisal.rival]:
            other = sentences([other, _("The project has the higher rate of return, which a validator may ask about.")])
    return (met if behind else failed)(sentences([own, other]))


def _simple_cost(appraisal: Appraisal, project: Alternative, others: list[Alternative]) -> Outcome:
    if figure(appraisal, project, "present_revenue") > 0:
        return failed(_("The project earns more than credits, so simple cost does not serve. Use another analysis."))
    if earning := [use.name for use in others if figure(appraisal, use, "present_revenue") > 0]:
        return incomplete(_("Other uses earn revenue: {names}. Use `comparison` or `benchmark`.", names=earning))
    if not (cost := figure(appraisal, project, "present_cost")):
        return incomplete(_("List the project's costs."))
    return met(
        _("The project costs {cost} at present value, and earns nothing but credits.", cost=amount(appraisal, cost))
    )


def sensitivity(case: Case) -> Status:
    """Does the project stay unattractive as each assumption moves?"""
    appraisal = case.appraisal
    if appraisal is None or not appraisal.compared or not appraisal.behind():
        return case.record("sensitivity", not_needed(_("There is no conclusion to test.")))
    if appraisal.investment.analysis == "simple_cost":
        return case.record("sensitivity", not_needed(_("A project with no revenue cannot become attractive.")))
    if appraisal.indicator is NPV:
        table = appraisal.sensitivity()
        turning = (table.margin_low.values >= 0) | (table.margin_high.values >= 0)
    else:
        turning = trials.add_sensitivity(appraisal)
    table, span = appraisal.book["sensitivity"], appraisal.range.value
    case.facts.project.findings.cite_interpretation("sensitivity-unattractive", "sensitivity-range")
    switches = [
        (abs(value), value, name)
        for value, name in zip(table.switching.values, appraisal.factors, strict=True)
        if value == value
    ]
    nearest = _("No single assumption can turn the result.")
    if switches:
        _size, change, name = min(switches, key=lambda switch: switch[0])
        nearest = _("The nearest switching value is {change:+.1%}, for “{name}”.", change=float(change), name=name)
    if turning.any():
        turned = some(name for name, turns in zip(appraisal.factors, turning, strict=True) if turns)
        reason = _("A change of {span:.0%} makes the project attractive: {names}.", span=span, names=turned)
        return case.record("sensitivity", failed(sentences([reason, nearest])))
    reason = _("The project stays unattractive when any one assumption moves by {span:.0%}.", span=span)
    return case.record("sensitivity", met(sentences([reason, nearest])))


def _with_credits(case: Case) -> Outcome:
    """Test whether credits sold at the expected price make the project attractive."""
    appraisal = case.appraisal
    if appraisal is None or not appraisal.compared or "break_even_price" not in appraisal.totals:
        return incomplete(_("A break-even price needs growth curves, and the programme's rates under [crediting]."))
    case.facts.project.findings.cite_interpretation("break-even-outlook" if case.plan else "break-even-credits")
    if (needed := total(appraisal, "break_even_price")) is None:
        none = _("The projection gives no credits to sell.")
        return failed(none if appraisal.indicator is NPV else _("No price of a credit makes the project attractive."))
    even = _("The project breaks even at {price} a credit.", price=amount(appraisal, needed, ",.2f"))
    if case.credits_suffice is None:
        return incomplete(sentences([even, _("Give the carbon_price that you expect.")]))
    price = amount(appraisal, appraisal.investment.carbon_price, ",.2f")
    if case.credits_suffice:
        return met(sentences([even, _("The expected {price} closes the gap.", price=price)]))
    return failed(sentences([even, _("The expected {price} does not close the gap.", price=price)]))


def _unexplained(barriers: list[Barrier]) -> Text | None:
    silent = [barrier.name for barrier in barriers if not barrier.lifted_by.strip()]
    return _("Say in lifted_by how credits overcome: {names}.", names=silent) if silent else None


def registration(case: Case, by_investment: bool, barriers: list[Barrier]) -> Status:
    """Registration must let the project go ahead: by its income, or in another way that the user shows."""
    stated = case.stated.registration
    evidence = case.evidence(stated.evidence, "registration.evidence") if stated else ()
    income = _with_credits(case) if by_investment else None
    priced = income.reason if income else None
    if barriers and _unexplained(barriers) is None:
        result = met(sentences([_("Each barrier to the project is lifted, as its entry explains."), priced]))
    elif income and income.status == "met" and not barriers:
        result = income
    elif stated and stated.effect.strip():
        fault = lacking(evidence)
        result = incomplete(fault) if fault else met(sentences([priced, Text("{effect}", effect=stated.effect)]))
    else:
        remedy = _("Or show in [additionality.registration] how else registration lets it go ahead.")
        make = failed if income and income.status == "failed" else incomplete
        result = make(sentences([priced, _unexplained(barriers), remedy]))
    return case.record("registration", result, evidence)


def decisive(case: Case, by_investment: bool, barriers: list[Barrier]) -> Status:
    """Income from credits must overcome every obstacle that the project claims."""
    income = _with_credits(case) if by_investment else None
    if income and income.status != "met":
        result = income
    elif fault := _unexplained(barriers):
        result = incomplete(fault)
    else:
        lifted = _("Each barrier to the project is lifted, as its entry explains.") if barriers else None
        result = met(sentences([income.reason if income else None, lifted]))
    return case.record("decisive", result)
