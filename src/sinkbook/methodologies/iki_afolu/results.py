"""IKI's own parts of the results, and the figures that its summaries open with."""

from typing import Any

import numpy as np

from sinkbook.book import Book, Cell, Table
from sinkbook.book.listing import Listing, columns_of
from sinkbook.carbon.account import Account
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, STAGES, TERMS
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS
from sinkbook.methodologies.iki_afolu.reporting import AMOUNTS
from sinkbook.methodologies.iki_afolu.settings import iki_of

#: The keys that `figures` can give. Verifying a ledger recomputes them.
PARTS = ("reductions", "iki")
_ATTRIBUTED = ("attributed", "reported_attributed")
#: The lists of the results, each with its table of the book and its columns.
_ENTRIES = {
    "seasons": ("rice_season", ("area_ha", *(f"reported_{term}" for term in TERMS if term != "leakage"))),
    "soil_surveys": (
        "soil_survey",
        (
            "area_ha",
            "stock_tc_ha",
            "change_tc_ha",
            "half_width_tc_ha",
            "measured",
            "replaced",
            "baseline",
            "deduction",
            "net",
        ),
    ),
    "baseline_options": ("baseline_option", ("value", "chosen")),
    "omitted_sources": ("omitted_source", ("tco2e", "significant")),
}
_ESTIMATES = (
    "planned_buffer",
    "reported_buffer",
    "omitted",
    "significance_limit",
    "rebound",
    "rebound_share",
    "planned_less_rebound",
)


def figures(account: Account) -> dict[str, Any]:
    book, parts = account.book, {}
    if "reductions_net" in account.totals:
        parts["reductions"] = {
            "net": Cell(account.totals.reductions_net),
            "years": _reductions(book["mitigation"], "planned"),
            "reported_years": _reductions(book["mitigation"], "reported"),
        }
    return parts | {"iki": _indicator(book) | _periods(book) | _entries(book) | _estimates(account)}


def headlines(account: Account) -> list[Cell]:
    return [Cell(account.totals[name]) for name in _ATTRIBUTED]


def projections(account: Account) -> list[Cell]:
    names = "reductions_net", "enhancements_net", "planned_buffer", "rebound"
    return [Cell(account.totals[name]) for name in names if name in account.totals]


def _reductions(years: Table, stage: str) -> Listing:
    terms = {name: years[f"{stage}_{name}"] for name in TERMS}
    return Listing(np.arange(years.size), columns_of(years, "year") | terms)


def _periods(book: Book) -> dict[str, Any]:
    if (table := book.tables.get(reporting_periods.TABLE)) is None:
        return {}
    names = reporting_periods.statement_steps(AMOUNTS).present_in(table).names
    periods = [
        {key: table.names[key].values[row].isoformat() for key in ("start", "end")}
        | {name: Cell(table[name], row) for name in names}
        for row in range(table.size)
    ]
    return {"periods": periods}


def _entries(book: Book) -> dict[str, Any]:
    found = {}
    for key, (name, columns) in _ENTRIES.items():
        if table := book.tables.get(name):
            found[key] = [
                {own: str(names.values[row]) for own, names in table.names.items()}
                | {column.removeprefix("reported_"): Cell(table[column], row) for column in columns}
                for row in range(table.size)
            ]
    return found


def _estimates(account: Account) -> dict[str, Any]:
    found: dict[str, Any] = {name: Cell(account.totals[name]) for name in _ESTIMATES if name in account.totals}
    if approach := iki_of(account.settings).baseline_approach:
        found["baseline_approach"] = approach
    return found


def _indicator(book: Book) -> dict[str, Any]:
    years, totals = book["mitigation"], book["totals"]
    parts = [
        {
            "stage": stage,
            "mitigation": route,
            "kind": kind,
            "net": Cell(totals[name]),
            "attributed": Cell(totals[f"{name}_attributed"]),
            "years": Listing(
                np.arange(years.size),
                columns_of(years, "year") | {"net": years[name], "cumulative": years[f"{name}_so_far"]},
            ),
        }
        for stage in STAGES
        for route in ROUTES
        for kind in KINDS
        if (name := f"{stage}_{route}_{kind}") in years
    ]
    return {**{name: Cell(totals[name]) for name in _ATTRIBUTED}, "parts": parts}
