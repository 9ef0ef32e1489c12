"""The user's table of costs and revenue."""

import numpy as np
import polars as pl

from sinkbook.carbon.analysis.cash_flows import NO_FLOWS, CashFlows
from sinkbook.core.findings import suggest
from sinkbook.core.language import _, some
from sinkbook.project import frames
from sinkbook.project.load import Project
from sinkbook.project.settings.additionality import Investment
from sinkbook.sheets.columns.cells import tidy
from sinkbook.sheets.spec import ColumnSpec, TableSpec

MOST_ROWS, MOST_ITEMS = 20_000, 200
CASH_FLOWS = TableSpec(
    "cash_flows",
    (
        ColumnSpec("alternative", "id", _("Land use"), needed=True),
        ColumnSpec("year", "number", _("Project year, with 0 for the start"), "yr", needed=True, low=0, high=200),
        ColumnSpec("item", "text", _("Item")),
        ColumnSpec("cost", "number", _("Cost"), low=0, high=1e15),
        ColumnSpec("revenue", "number", _("Revenue"), low=0, high=1e15),
        ColumnSpec("output", "number", _("Output"), low=0, high=1e15),
    ),
)


def read_cash_flows(project: Project, investment: Investment) -> CashFlows | None:
    """Read the table of cash flows. After an error in it, the result is None."""
    if investment.cash_flows is None:
        return NO_FLOWS
    findings, errors = project.findings, project.findings.errors
    sheet = project.read(investment.cash_flows, CASH_FLOWS)
    if sheet is None:
        return None
    frame = sheet.frame.drop_nulls(["alternative", "year"])
    # A revenue column that went unseen would make any project look additional.
    for column in ("cost", "revenue"):
        if column not in frame.columns:
            message = _("The table has no {column} column. Add it, even if it is empty.", column=column)
            findings.error("column-missing", message, **sheet.at(None, column))
    items = [item or "" for item in frames.listed(frame, "item")]
    if not 0 < frame.height <= MOST_ROWS or len(set(items)) > MOST_ITEMS:
        message = _(
            "List from 1 to {rows:,} cash flows, under at most {items} items.", rows=MOST_ROWS, items=MOST_ITEMS
        )
        findings.error("cash-flows-count", message, **sheet.at())
        return None
    known = [use.name for use in project.settings.additionality.alternative]
    # A cell's spaces and accents have been tidied, and those of project.toml have not.
    as_stated = {tidy(name): name for name in known}
    given, years = [as_stated.get(name, name) for name in frame["alternative"]], frames.numbers(frame, "year")
    frames.row_errors(
        findings,
        "alternative-unknown",
        [given.index(name) for name in dict.fromkeys(given) if name not in known],
        lambda at: _("{name} is not among the land uses. {hint}", name=given[at], hint=suggest(given[at], known)),
        frames.places(sheet, frame, "alternative"),
    )
    frames.row_errors(
        findings,
        "value-invalid",
        np.flatnonzero(years % 1),
        lambda at: _("{value} is not a whole year. Put each cash flow in one.", value=float(years[at])),
        frames.places(sheet, frame, "year"),
    )
    if findings.errors > errors:
        return None
    names = [name for name in known if name in given]
    cost, revenue = (np.nan_to_num(frames.numbers(frame, column)) for column in ("cost", "revenue"))
    amounts = [pl.col(name).is_null() for name in ("cost", "revenue", "output") if name in frame.columns]
    if blank := frame.filter(*amounts)["row"].to_list():
        message = _("These rows have no cost and no revenue, and count as 0: {rows}. Fill them in.", rows=some(blank))
        findings.warning("cash-flow-blank", message, **sheet.at(blank[0], "cost"))
    positions = np.array([names.index(name) for name in given], dtype=np.intp)
    output = np.nan_to_num(frames.numbers(frame, "output")) if "output" in frame.columns else None
    rows = frame["row"]
    return CashFlows(
        names, positions, years.astype(np.intp), items, cost, revenue, lambda at: sheet.cite(rows[int(at)]), output
    )
