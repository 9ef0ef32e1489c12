"""What planting adds to IKI's indicator, with direct and indirect strata kept apart (IKI AFOLU guidance, §2, §5.3)."""

from collections.abc import Iterator

import numpy as np

from sinkbook.book import Column, Formula, Input, Table, marked
from sinkbook.book.expression import Expr, Lookup, add_up, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.balance import Timeline
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.crediting.sealed_periods import credited_removals
from sinkbook.carbon.emissions.fire import emissions_column
from sinkbook.carbon.intervals import Intervals, slice_by_year
from sinkbook.carbon.periods import Periods
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.contributions import (
    MARKS,
    ROUTES,
    STOCK_TERMS,
    Contribution,
    symbol_of,
    usual_route,
)
from sinkbook.methodologies.iki_afolu.settings import iki_of

_FORM = IKI("§5.3")


def routes_of_strata(account: Account) -> list[str]:
    return [own or usual_route(account) for own in account.strata.values("mitigation")]


def of_planting(account: Account, timeline: Timeline) -> Iterator[Contribution]:
    """The projection is the plan, and each period's creditable removals are reported evenly over its time."""
    if timeline.years:
        for route, terms in _by_route(account, timeline.years).items():
            yield Contribution("planned", route, "enhancement", terms, np.arange(timeline.years.table.size))
    if timeline.periods:
        slices = slice_by_year(account, timeline.periods.table)
        year = np.minimum(slices.year.values, account.years).astype(np.intp) - 1
        for route, terms in _by_route(account, timeline.periods).items():
            spread = {term: Lookup(slices.period, column) * slices.share for term, column in terms.items()}
            yield Contribution("reported", route, "enhancement", _add_terms(slices, route, spread), year)


def _add_terms(table: Table, route: str, terms: dict[str, Expr]) -> dict[str, Column]:
    for term, amount in terms.items():
        label = _("{what}, {stage}", what=STOCK_TERMS[term], stage=ROUTES[route])
        table[f"{route}_{term}"] = Formula(amount, label, TCO2E, _FORM, symbol=symbol_of("enhancement", term, route))
    return {term: table[f"{route}_{term}"] for term in terms}


def _by_route(account: Account, intervals: Intervals) -> dict[str, dict[str, Column]]:
    table, routes = intervals.table, set(routes_of_strata(account))
    whole: dict[str, Expr] = {
        "baseline": table.baseline,
        "project": table.removals - table.emissions,
        "leakage": table.leakage,
        "net": table.net,
    }
    if isinstance(intervals, Periods):
        # With a ledger, the credited removals are those that were sealed, with what the period settles.
        whole |= {"deduction": table.net - credited_removals(table), "net": credited_removals(table)}
        if iki_of(account.settings).buffer_percent:
            whole |= {"deduction": whole["deduction"] - table.buffer, "buffer": table.buffer}
    if len(routes) == 1:
        return {route: _add_terms(table, route, whole) for route in routes}
    account.findings.cite_interpretation("iki-routes")
    usual = usual_route(account)
    (other,) = routes - {usual}
    own = _add_terms(table, other, _of_strata(account, intervals, other, whole))
    rest = {term: amount - own[term] if term in own else amount for term, amount in whole.items()}
    return {usual: _add_terms(table, usual, rest), other: own}


def _of_strata(account: Account, intervals: Intervals, route: str, whole: dict[str, Expr]) -> dict[str, Expr]:
    """The terms of the strata of one route: their pools, baseline and fires, and their share of any deduction."""
    strata, table, rows = account.book["strata"], intervals.table, intervals.rows
    if route not in strata:
        chosen = [own == route for own in routes_of_strata(account)]
        strata[route] = Input(chosen, _("The mitigation is {route}", route=ROUTES[route]), symbol=f"I_{MARKS[route]}")

    def own_part(holder: Table, name: str, column: Column) -> str:
        label = _("{what}, {stage}", what=column.label, stage=ROUTES[route])
        holder[f"{route}_{name}"] = Formula(
            column * getattr(holder.stratum, route),
            label,
            column.unit,
            _FORM,
            symbol=marked(column.symbol, MARKS[route]),
        )
        return f"{route}_{name}"

    def own_sum(name: str) -> Expr:
        return total(rows[own_part(rows, name, rows[name])], rows.interval)

    project = add_up(*(own_sum(name) for name in account.steps.of("pool").present_in(rows).names))
    if "fire" in account.book:
        fires, burnt = account.book["fire"], emissions_column(intervals)
        project = project - intervals.of_events(fires, own_part(fires, burnt, fires[burnt]))
    terms = {"baseline": own_sum("baseline"), "project": project}
    net = project - terms["baseline"]
    if "deduction" in whole:
        by_area = own_sum("area_ha") / total(rows.area_ha, rows.interval)
        share = where(table.tree_stock > 0, own_sum("tree_stock") / table.tree_stock, by_area)
        for term in filter(whole.__contains__, ("deduction", "buffer")):
            terms[term] = whole[term] * share
            net = net - terms[term]
    return terms | {"net": net}
