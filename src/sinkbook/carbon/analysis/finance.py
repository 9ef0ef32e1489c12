"""The investment analysis behind additionality and the outlook. No figure here changes a credit."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Book, Column, Formula, Input, LinkTo, Names, Parameter, Table, marked
from sinkbook.book.expression import BLANK, Expr, Term, absolute, is_given, maximum, rounded, total, where
from sinkbook.carbon.analysis.cash_flows import CashFlows
from sinkbook.carbon.analysis.indicators import (
    BENEFIT_COST,
    INDICATORS,
    IRR,
    MONEY,
    NPV,
    SOURCE,
    Indicator,
    add_indicators,
    add_rate_of_return,
    add_years,
    rates_of_return,
    scores,
)
from sinkbook.core.findings import PROJECT_FILE
from sinkbook.core.language import Text, _
from sinkbook.project.settings.additionality import Investment


@dataclass(frozen=True)
class Assumption:
    """One thing that the sensitivity analysis moves. `use` is the row of the land use that it belongs to, if any."""

    label: Text | str
    kind: Literal["item", "cost", "revenue", "rate", "benchmark"]
    use: int = -1


def price_that_closes(gap: Term, present_credits: Expr) -> Expr:
    """The price of a credit at which the credits, discounted, are worth `gap`. It is blank without credits."""
    return where(present_credits > 0, maximum(0, gap) / present_credits, BLANK)


class Appraisal:
    """Each land use's indicators. `compare` and `sensitivity` add the tables that rest on them."""

    def __init__(self, book: Book, flows: CashFlows, investment: Investment) -> None:
        self.book, self.flows, self.investment = book, flows, investment
        self.money, self.indicator = investment.currency, INDICATORS[investment.indicator or "npv"]
        self.rate = self._parameter("discount_rate", investment.discount_rate, _("Discount rate"), symbol="r")
        self.range = self._parameter(
            "sensitivity", investment.sensitivity, _("Range of the sensitivity analysis"), symbol="δ"
        )
        self.compared = False
        self.factors: list[Text | str] = []
        self.span = int(flows.year.max()) + 1
        self.rows = book.table("cash_flows", _("Cash flows"), len(flows.year), flows.place, index="c")
        self.years = book.table("cash_years", _("Cash flows by year"), len(flows.names) * self.span, index="u,y")
        self.uses = book.table("land_uses", _("Returns of each land use"), len(flows.names), index="u")
        self.uses.land_use = Names(flows.names, _("Land use"))
        self._by_year()
        self._indicators()

    def _parameter(self, name: str, value: float, label: Text, unit: str = "", *, symbol: str) -> Parameter:
        source = f"{PROJECT_FILE}, additionality.investment.{name}"
        return self.book.parameter(Parameter(name, value, label, unit, source, symbol=symbol))

    def amount(self, expr: Term, label: Text, symbol: str = "") -> Formula:
        return Formula(expr, label, self.money, SOURCE, symbol=symbol)

    @property
    def price(self) -> Parameter | None:
        if (expected := self.investment.carbon_price) is None:
            return None
        return self._parameter(
            "carbon_price", expected, _("Expected price of a credit"), f"{self.money}/t CO2e", symbol="P_CR"
        )

    @property
    def benchmark(self) -> Parameter:
        """What the chosen indicator must reach in a benchmark analysis."""
        if (stated := self.investment.benchmark) is None and self.indicator is IRR:
            return self.rate
        return self._parameter(
            "benchmark", stated or float(self.indicator is BENEFIT_COST), _("Benchmark"), symbol="BM"
        )

    def scores(self, indicator: Indicator | None = None) -> NDArray[np.float64]:
        return scores(indicator or self.indicator, self.uses, self.years)

    def benchmark_score(self, indicator: Indicator | None = None) -> float:
        """The benchmark as `scores` would give it. An indicator that was not chosen has only its usual one, if any."""
        if indicator in (None, self.indicator) and self.indicator is not NPV:
            return round(self.indicator.sign * self.benchmark.value, self.indicator.decimals)
        return {NPV: 0.0, IRR: self.rate.value, BENEFIT_COST: 1.0}.get(indicator or NPV, np.nan)

    def behind(self, indicator: Indicator | None = None) -> bool | None:
        """Whether the project falls short of its best rival or the benchmark, or None if the indicator cannot say."""
        if (indicator or self.indicator) is NPV:
            return bool(self.totals.margin.values[0] < 0)
        own, *rivals = self.scores(indicator)[self.compared_rows]
        hurdle = np.max(rivals) if rivals else self.benchmark_score(indicator)
        return None if np.isnan(own) or np.isnan(hurdle) else bool(own < hurdle)

    def _by_year(self) -> None:
        flows, rows, years = self.flows, self.rows, self.years
        years.land_use = Names([name for name in flows.names for _year in range(self.span)], _("Land use"))
        years.year_name = Names([*range(self.span)] * len(flows.names), _("Year"))
        add_years(years, self.uses)

        rows.land_use = Names([flows.names[position] for position in flows.alternative], _("Land use"))
        rows.item = Names(flows.item, _("Item"))
        rows.cash_year = LinkTo(years, flows.alternative * self.span + flows.year, _("Land use and year"))
        if flows.works:
            works, positions = flows.works
            works.cash_flow = LinkTo(rows, positions, rows.title)
        for name, label, values in ("cost", _("Cost"), flows.cost), ("revenue", _("Revenue"), flows.revenue):
            if flows.works:
                rows[f"typed_{name}"] = Input(
                    values, _("{what}, from the table", what=label), self.money, symbol=marked(MONEY[name], "IN")
                )
                rows[name] = self.amount(
                    rows[f"typed_{name}"] + total(works[name], works.cash_flow), label, symbol=MONEY[name]
                )
            else:
                rows[name] = Input(values, label, self.money, symbol=MONEY[name])
            years[name] = self.amount(total(rows[name], rows.cash_year), label, symbol=MONEY[name])
        if flows.output is not None:
            rows.output = Input(flows.output, _("Output"), symbol="Q")
            years.output = Formula(total(rows.output, rows.cash_year), _("Output"), "", SOURCE)

    def _indicators(self) -> None:
        uses, years = self.uses, self.years
        add_indicators(uses, years, self.rate, self.money)
        self.returns = add_rate_of_return(uses, years.net)
        self.net_by_year = years.net.values.reshape(uses.size, self.span)
        low, high = self.rate * (1 - self.range), self.rate * (1 + self.range)
        years.at_low_rate = self.amount(
            years.net / (1 + low) ** years.year, _("Present value at the low rate"), symbol="PV_LOW"
        )
        years.at_high_rate = self.amount(
            years.net / (1 + high) ** years.year, _("Present value at the high rate"), symbol="PV_HIGH"
        )
        uses.npv_low_rate = self.amount(
            total(years.at_low_rate, years.use), _("Net present value at the low rate"), symbol="NPV_LOW"
        )
        uses.npv_high_rate = self.amount(
            total(years.at_high_rate, years.use), _("Net present value at the high rate"), symbol="NPV_HIGH"
        )
        uses.swing = self.amount(
            self.range * maximum(uses.present_cost, uses.present_revenue),
            _("Most that costs or revenue move it"),
            symbol="ΔNPV",
        )

    def compare(self, project: int, rivals: Sequence[int]) -> None:
        """The project against the best of its rivals. With none, it stands against the benchmark.

        The totals are always those of net present value. `rival` is the best by the chosen indicator.
        """
        ranked = sorted(rivals, key=lambda row: -self.uses.npv.values[row])
        self.compared, self.project, self.compared_rows = True, project, [project, *ranked]
        self.rival = max(ranked, key=self.scores().__getitem__, default=None)
        self.totals = totals = self.book.table("investment", SOURCE, None)
        totals.project = LinkTo(self.uses, [project], _("The project without credits"), symbol="P")
        for number, row in enumerate(ranked, 1):
            totals[f"rival_{number}"] = LinkTo(
                self.uses, [row], _("Rival land use {number}", number=number), symbol=f"R{number}"
            )

        def best(column: str, first: int = 1) -> Any:
            values = [getattr(totals[f"rival_{number}"], column) for number in range(first, len(ranked) + 1)]
            return maximum(*values) if len(values) > 1 else next(iter(values), 0)

        totals.npv = self.amount(totals.project.npv, _("Net present value of the project without credits"))
        totals.hurdle = self.amount(best("npv"), _("Net present value to match"), symbol="NPV_REF")
        if len(ranked) > 1:
            totals.runner_up = self.amount(
                best("npv", 2), _("Net present value of the second-best rival"), symbol="NPV_SECOND"
            )
        totals.margin = self.amount(rounded(totals.npv - totals.hurdle, 2), _("Lead of the project"), symbol="M")
        totals.margin_low_rate = self.amount(
            totals.project.npv_low_rate - best("npv_low_rate"), _("Lead of the project at the low rate"), symbol="M_LOW"
        )
        totals.margin_high_rate = self.amount(
            totals.project.npv_high_rate - best("npv_high_rate"),
            _("Lead of the project at the high rate"),
            symbol="M_HIGH",
        )
        if (indicator := self.indicator) is not NPV:
            own = getattr(totals.project, indicator.column) if indicator.column in self.uses else BLANK
            other: Expr = BLANK if ranked else self.benchmark
            if self.rival is not None and indicator.column in self.uses:
                other = getattr(totals[f"rival_{ranked.index(self.rival) + 1}"], indicator.column)
            label = _("Lead of the project by its indicator: {name}", name=indicator.label)
            totals.lead = Formula(indicator.lead(own, other), label, "", SOURCE, optional=True, symbol="M_IND")

    def assumptions(self) -> list[Assumption]:
        """Each item of the project, and then all the revenue and all the costs of the project and of its best rival."""
        own = self.flows.alternative == self.project
        items = dict.fromkeys(item for item, mine in zip(self.flows.item, own, strict=True) if mine and item)
        whole = self.whole_flows([row for row in (self.project, self.rival) if row is not None])
        return [*(Assumption(item, "item", self.project) for item in items), *whole]

    def whole_flows(self, uses: Sequence[int]) -> list[Assumption]:
        listed = []
        for row in uses:
            if self.uses.present_revenue.values[row]:
                listed.append(Assumption(_("All revenue: {name}", name=self.flows.names[row]), "revenue", row))
            if self.uses.present_cost.values[row]:
                listed.append(Assumption(_("All costs: {name}", name=self.flows.names[row]), "cost", row))
        return listed

    def rows_of_items(self, listed: Sequence[Assumption]) -> NDArray[np.intp]:
        """For each cash flow, the position of the assumption that is its item, or -1."""
        position = {(one.use, one.label): at for at, one in enumerate(listed) if one.kind == "item"}
        flows = zip(self.flows.alternative.tolist(), self.flows.item, strict=True)
        return np.array([position.get(flow, -1) for flow in flows])

    def sensitivity(self) -> Table:
        """The project's lead in net present value as each assumption moves, and the change at which the lead is 0."""
        rows, totals = self.rows, self.totals
        listed = [*self.assumptions(), Assumption(_("Discount rate"), "rate", self.project)]
        self.factors, uses = [one.label for one in listed], [one.use for one in listed]
        table = self.book.table("sensitivity", _("Sensitivity analysis"), len(listed), index="a")
        made, kinds = _("1 for yes, 0 for no"), np.array([one.kind for one in listed])
        table.factor = Names(self.factors, _("Assumption"))
        table.use = LinkTo(self.uses, uses, _("Land use"))
        table.own = Input(np.equal(uses, self.project), _("It is the project's"), source=made, symbol="I_OWN")
        table.all_revenue = Input(kinds == "revenue", _("It is all revenue"), source=made, symbol="I_REV")
        table.all_costs = Input(kinds == "cost", _("It is all costs"), source=made, symbol="I_COST")
        table.is_rate = Input(kinds == "rate", _("It is the discount rate"), source=made, symbol="I_RATE")
        rows.factor = LinkTo(table, self.rows_of_items(listed), _("Assumption"))
        rows.present = self.amount(
            (rows.revenue - rows.cost) * rows.cash_year.discount, _("Present value"), symbol="PV"
        )
        table.present = self.amount(
            total(rows.present, rows.factor)
            + table.all_revenue * table.use.present_revenue
            - table.all_costs * table.use.present_cost,
            _("Present value"),
            symbol="PV",
        )

        def lead(change: Term, at_that_rate: Column, label: Text) -> Formula:
            rival = totals.hurdle + change * table.present
            rival = maximum(rival, totals.runner_up) if "runner_up" in totals else rival
            moved = where(table.own, totals.margin + change * table.present, totals.npv - rival)
            return self.amount(rounded(where(table.is_rate, at_that_rate, moved), 2), label, symbol=at_that_rate.symbol)

        table.margin_low = lead(-self.range, totals.margin_low_rate, _("Lead of the project, assumption lower"))
        table.margin_high = lead(self.range, totals.margin_high_rate, _("Lead of the project, assumption higher"))
        self._switching(table)
        return table

    def _switching(self, table: Table) -> None:
        totals = self.totals
        gap = self.net_by_year[self.project] - (0 if self.rival is None else self.net_by_year[self.rival])
        totals.switching_rate = Input(
            [min(rates_of_return(gap), key=lambda rate: abs(rate - self.rate.value), default=None)],
            _("Discount rate at which the lead is 0"),
            source=_("Solved from the project's yearly net cash flows, less those of its best rival."),
            symbol="r_SW",
        )
        change = where(absolute(table.present) > 0, (1 - 2 * table.own) * totals.margin / table.present, BLANK)
        if "runner_up" in totals:
            # Passing the best rival changes nothing while another is still ahead.
            change = where(table.own | (totals.runner_up <= totals.npv), change, BLANK)
        by_rate = where(is_given(totals.switching_rate), totals.switching_rate / self.rate - 1, BLANK)
        table.needed = Formula(
            where(table.is_rate, by_rate, change), _("Change needed"), "", SOURCE, optional=True, symbol="δ_NEED"
        )
        possible = where(is_given(table.needed), where(table.needed >= -1, table.needed, BLANK), BLANK)
        table.switching = Formula(possible, _("Switching value"), "", SOURCE, optional=True, symbol="δ_SW")
