"""IKI's figures as its report form asks for them: baseline, project and leakage (IKI AFOLU guidance, §5.3)."""

from itertools import product

import numpy as np

from sinkbook.book import Formula, LinkTo, Names, Table, marked
from sinkbook.book.expression import Running, Term
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.citations import IKI
from sinkbook.core.language import Text, _
from sinkbook.methodologies.iki_afolu.contributions import (
    ROUTES,
    STAGES,
    STOCK_TERMS,
    TERMS,
    Contribution,
    sum_by_year,
    symbol_of,
)
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS

_FORM = IKI("§5.3")


def add_form(account: Account, contributions: list[Contribution]) -> None:
    """A table such as `planned_direct_reduction` for each part of the table `mitigation`."""
    years = account.book["mitigation"]
    for route, kind, stage in product(ROUTES, KINDS, STAGES):
        if (name := f"{stage}_{route}_{kind}") not in years:
            continue
        table = account.book.table(name, years[name].label, years.size, index="y")
        table.year = Names(years.names["year"].values, _("Project year"))
        table.year = LinkTo(years, np.arange(years.size), _("Project year"))
        own = [one for one in contributions if one.part == name]
        labels = TERMS if kind == "reduction" else STOCK_TERMS
        symbols = {term: marked(symbol_of(kind, term, stage, route), "FORM") for term in STOCK_TERMS}
        for term in "baseline", "project":
            _add_with_sum(table, term, sum_by_year(own, term, table), labels[term], symbols[term])
        leakage = sum_by_year(own, "leakage", table)
        # The form has no place for a deduction or a buffer, and the guidance's own example books one as leakage.
        for term in "deduction", "buffer":
            if any(term in one.terms for one in own):
                table[term] = Formula(
                    sum_by_year(own, term, table), STOCK_TERMS[term], TCO2E, _FORM, symbol=symbols[term]
                )
                leakage = table[term] + leakage
        _add_with_sum(table, "leakage", leakage, _("Leakage emissions"), symbols["leakage"])
        _add_with_sum(table, "net", getattr(table.year, name), KINDS[kind], symbols["net"])


def _add_with_sum(table: Table, name: str, amount: Term, label: Text, symbol: str) -> None:
    table[name] = Formula(amount, label, TCO2E, _FORM, symbol=symbol)
    table[f"{name}_so_far"] = Formula(Running("sum", table[name]), _("{what}, cumulative", what=label), TCO2E, _FORM)
