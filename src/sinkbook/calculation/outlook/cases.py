"""Adds the outlook to a calculation's book. Its formulas are written once, and each further case is a variant."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sinkbook.book import Cell, Column, Parameter
from sinkbook.book.variants import Variant
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.account import Account
from sinkbook.carbon.analysis.cash_flows import NO_FLOWS
from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.analysis.indicators import IRR, add_rate_of_return
from sinkbook.carbon.outlook import measured
from sinkbook.carbon.outlook.plan import Money, Plan, add_plan
from sinkbook.carbon.outlook.prices import read_prices
from sinkbook.carbon.outlook.terms import EXAMPLES, add_rates
from sinkbook.carbon.outlook.verifications import planned_course, unit_for_sale
from sinkbook.carbon.outlook.works import add_works
from sinkbook.carbon.pools.growth import species_of_strata
from sinkbook.core.findings import refusal
from sinkbook.core.language import Text, _
from sinkbook.defaults import growth_curves
from sinkbook.project.settings.additionality import Investment
from sinkbook.project.settings.outlook import CREDIT_KEYS, LAND_KEYS

OWN = "own"
LEVELS = {"low": _("Low growth"), "median": _("Median growth"), "high": _("High growth"), OWN: _("Growth as stated")}


@dataclass(frozen=True)
class Case:
    """One level of growth and, where a rate is not stated, one `example` of it in percent.

    `returns` are all the rates of return with credits, and `irr` is the cell that holds a single one.
    """

    level: str
    example: int | None
    plan: Plan
    variants: tuple[Variant, ...]
    returns: tuple[float, ...] = ()
    irr: Cell | None = None

    def column(self, column: Column) -> Column:
        for variant in self.variants:
            column = variant[column]
        return column

    def total(self, name: str) -> Cell | None:
        """A figure of the plan's totals in this case, or None if the project has no such figure."""
        return Cell(self.column(self.plan.totals[name])) if name in self.plan.totals else None

    @property
    def title(self) -> Text:
        if self.example is None:
            return LEVELS[self.level]
        return _("{level}, example of {percent}%", level=LEVELS[self.level], percent=self.example)


@dataclass(frozen=True)
class Outlook:
    """`planned` rests on the curves alone. `measured` starts from the plots, and is empty until there are some.

    `level` is the project's own, `unit` names what is sold, and `assumed` are the keys that the job filled in.
    """

    calculation: Calculation
    planned: list[Case]
    measured: list[Case]
    level: str
    unit: str | None
    money: Money | None
    assumed: tuple[str, ...] = ()

    @property
    def cases(self) -> list[Case]:
        """The cases that the brief shows."""
        return self.measured or self.planned

    @property
    def by_level(self) -> list[Case]:
        """One case for each level, with the example that earns less."""
        return [case for case in self.cases if case.example != EXAMPLES[1]]

    @property
    def main(self) -> Case:
        return next(case for case in self.by_level if case.level == self.level)


def published_curves(account: Account) -> Iterator[tuple[int, growth_curves.GrowthCurve]]:
    """The published curve of each planted species that has one, with the species' position."""
    for position in np.unique(species_of_strata(account)).tolist():
        if curve := account.project.species.entries[position].growth.published:
            yield position, curve


def add_outlook(calculation: Calculation, assumed: tuple[str, ...] = ()) -> Outlook:
    account, analysis = calculation.account, calculation.review.additionality
    if "years" not in account.book:
        message = _('An outlook needs a growth curve for each species. Give one, such as growth.agb_t_ha = "teak".')
        raise refusal("growth-missing", message, file="project.toml")
    money = analysis.money if analysis and "land_uses" in account.book else _add_money(account)
    plan = analysis and analysis.plan
    plan = plan or add_plan(account, planned_course(account), add_rates(account), money)
    plans = [plan]
    if "periods" in account.book:
        course = measured.course_from_last_monitoring(account, measured.add_stocks_beside_curves(account))
        plans.append(add_plan(account, course, plan.rates, money))
    levels = _levels(account)
    examples: dict[int | None, tuple[Variant, ...]] = {None: ()}
    if plan.rates.kinder:
        kinder = Variant(f"at_{EXAMPLES[1]}", _("example of {percent}%", percent=EXAMPLES[1]), plan.rates.kinder)
        examples = {EXAMPLES[0]: (), EXAMPLES[1]: (kinder,)}
    planned, *since = (
        [_with_returns(Case(at, ex, one, levels[at] + examples[ex])) for ex in examples for at in levels]
        for one in plans
    )
    own = next(level for level, variants in levels.items() if not variants)
    return Outlook(calculation, planned, since[0] if since else [], own, unit_for_sale(account), money, assumed)


def _add_money(account: Account) -> Money | None:
    """Appraise the project by itself, where no test of additionality has."""
    if not account.settings.outlook.given(LAND_KEYS + CREDIT_KEYS) or (prices := read_prices(account)) is None:
        return None
    name = _("The project").render(account.settings.project.lang)
    stated = Investment(analysis="benchmark", currency=prices.currency, discount_rate=prices.discount_rate)
    return Money(prices, Appraisal(account.book, NO_FLOWS.with_works(name, add_works(account, prices)), stated), 0)


def _levels(account: Account) -> dict[str, tuple[Variant, ...]]:
    """What turns the project's own projection into each level. The level that it already has needs nothing."""
    book, species, curves = account.book, account.project.species, list(published_curves(account))
    levels: dict[str, tuple[Variant, ...]] = {}
    for level in growth_curves.LEVELS if curves else ():
        replaced = {}
        for position, curve in curves:
            if (species.entries[position].growth.level or "median") != level:
                own = book.parameters[f"species_{position + 1}_growth_level"]
                label = _("{level} of {name}, over the median", level=LEVELS[level], name=species.names[position])
                other = Parameter(f"{own.name}_{level}", curve.factors[level], label, "", own.source, symbol=own.symbol)
                replaced[own] = book.parameter(other)
        levels[level] = (Variant(level, LEVELS[level], replaced),) if replaced else ()
    return levels if () in levels.values() else levels | {OWN: ()}


def _with_returns(case: Case) -> Case:
    years, totals = case.plan.years, case.plan.totals
    if years is None or "net" not in years:
        return case
    name = "_".join([IRR.column, *(variant.name for variant in case.variants)])
    label = Text("{what} ({case})", what=IRR.label, case=case.title)
    (returns,) = add_rate_of_return(totals, case.column(years.net), name, label)
    return replace(case, returns=tuple(returns), irr=Cell(totals[name]))
