"""Takes the methodology's steps of additionality, and gathers their verdict."""

from typing import Any

from sinkbook.book import Cell
from sinkbook.carbon.analysis.cash_flows import CashFlows
from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.analysis.indicators import NPV
from sinkbook.carbon.outlook.plan import Money, with_planned_works
from sinkbook.carbon.outlook.prices import read_prices
from sinkbook.core.language import Text, _
from sinkbook.project.settings.additionality import Investment
from sinkbook.review.additionality import money
from sinkbook.review.additionality.case import TITLES, Case
from sinkbook.review.additionality.procedures import PROCEDURES, worst
from sinkbook.review.additionality.verdict import Analysis, Factor, Returns, Step
from sinkbook.review.catalogue import Procedure
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import Status, sentences


def analyse(facts: Facts, procedure: Procedure, flows: CashFlows | None) -> Analysis:
    case = Case(facts, procedure)
    if (stated := case.stated.investment) and flows:
        _appraise(case, stated, flows)
    status = worst(*facts.catalogue.function(procedure.procedure, PROCEDURES)(case))
    unreached = _("The other steps do not lead here.")
    steps = tuple(
        case.steps.get(name) or Step(name, TITLES[name], section, "not_applicable", unreached)
        for name, section in procedure.steps.items()
    )
    baseline = case.baseline.name if case.baseline else None
    figures = _money(case.appraisal) if case.appraisal else {}
    return Analysis(status, _reason(status, steps), steps, baseline, money=case.money, plan=case.plan, **figures)


def _appraise(case: Case, stated: Investment, flows: CashFlows) -> None:
    account = case.facts.account
    prices = read_prices(account)
    assert prices is not None
    name = case.project.name if case.project else _("The project").render(account.settings.project.lang)
    flows = with_planned_works(account, prices, flows, name)
    if not flows.names:
        message = _("Name a table of cash flows here, or give the costs by the hectare under [outlook].")
        account.findings.error("key-missing", message, key="additionality.investment.cash_flows")
    account.findings.stop_on_errors()
    case.appraisal = Appraisal(account.book, flows, stated.model_copy(update={"carbon_price": prices.carbon_price}))
    if name in flows.names:
        case.money = Money(prices, case.appraisal, flows.names.index(name))


def _reason(status: Status, steps: tuple[Step, ...]) -> Text:
    deciding = [step for step in steps if step.status == status]
    if status == "met":
        return _("It passes these steps: {titles}.", titles=[step.title for step in deciding])
    deciding = deciding[:1] if status == "open" else deciding
    return sentences(_("{name}: {fault}", name=step.title, fault=step.reason) for step in deciding)


def _money(appraisal: Appraisal) -> dict[str, Any]:
    def cells(table: str, row: int, *columns: str) -> list[Any]:
        return [Cell(appraisal.book[table][column], row) for column in columns]

    indicators = [
        name for name in ("npv", "irr", "payback_year", "benefit_cost", "unit_cost") if name in appraisal.uses
    ]
    returns = (
        Returns(name, rates, money.rate_of_return(rates), *cells("land_uses", row, *indicators))
        for row, (name, rates) in enumerate(zip(appraisal.flows.names, appraisal.returns, strict=True))
    )
    factors = (
        Factor(name, *cells("sensitivity", row, "margin_low", "margin_high", "switching"))
        for row, name in enumerate(appraisal.factors)
    )
    totals = appraisal.totals.columns if appraisal.compared else {}
    found: dict[str, Any] = {name: Cell(totals[name]) for name in ("margin", "break_even_price") if name in totals}
    if appraisal.compared:
        found["lead"] = Cell(totals["margin" if appraisal.indicator is NPV else "lead"])
    found_too = {"currency": appraisal.money, "span": appraisal.range.value, "indicator": appraisal.indicator}
    found_too["benchmark_basis"] = appraisal.investment.benchmark_basis
    return found | found_too | {"returns": tuple(returns), "sensitivity": tuple(factors)}
