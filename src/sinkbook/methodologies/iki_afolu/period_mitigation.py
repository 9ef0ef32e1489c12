"""The last reporting period's mitigation beside its plan, and IKI's share of it (IKI AFOLU guidance, §5.3)."""

from itertools import product

from sinkbook.book import Book, Formula, LinkTo, Table
from sinkbook.book.expression import Term, add_up, total
from sinkbook.carbon.account import TCO2E
from sinkbook.carbon.analysis.against_plan import add_share_in_period
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, STAGES, label_of
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS

_FORM = IKI("§5.3")


def parts_in(book: Book) -> list[tuple[str, str]]:
    """Each route and kind that the project plans or reports."""
    years = book["mitigation"]
    return [part for part in product(ROUTES, KINDS) if any("_".join((stage, *part)) in years for stage in STAGES)]


def period_mitigation(book: Book) -> Table:
    """Return `this_period` with columns such as `reported_direct_reduction`. They are added on the first call."""
    period, years, measures = book["this_period"], book["mitigation"], book[reporting_periods.TABLE]
    if "reported_attributed" in period:
        return period
    add_share_in_period(years, period)
    period.measures = LinkTo(measures, [measures.size - 1], measures.title)
    attributed = []
    for route, kind in parts_in(book):
        part, planned = f"{route}_{kind}", list[Term]()
        labels = {stage: label_of(stage, route, kind) for stage in STAGES}
        if (name := f"planned_{part}") in years:
            years[f"{name}_in_period"] = Formula(years[name] * years.in_period, labels["planned"], TCO2E, _FORM)
            planned.append(total(years[f"{name}_in_period"]))
        period[name] = Formula(add_up(*planned), labels["planned"], TCO2E, _FORM)
        amounts = [getattr(period.measures, part), getattr(period.measures, f"{part}_gap")]
        if kind == "enhancement" and "periods" in book and f"{route}_net" in book["periods"]:
            amounts.append(getattr(period.period, f"{route}_net"))
        period[f"reported_{part}"] = Formula(add_up(*amounts), labels["reported"], TCO2E, _FORM)
        reported = period[f"reported_{part}"]
        period[f"gap_{part}"] = Formula(reported - period[name], _("Difference"), TCO2E, _FORM)
        own = reported * book.parameters["funding_share"] if route == "direct" else reported
        period[f"attributed_{part}"] = Formula(own, _("{what}, attributed to IKI", what=reported.label), TCO2E, _FORM)
        attributed.append(period[f"attributed_{part}"])
    period.reported_attributed = Formula(add_up(*attributed), book["totals"].reported_attributed.label, TCO2E, _FORM)
    return period
