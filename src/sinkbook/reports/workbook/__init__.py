"""The auditor's workbook: the whole book as live formulas, with the values that the engine found."""

from collections.abc import Callable
from datetime import datetime, time
from pathlib import Path

from xlsxwriter import Workbook

from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.steps import CREDITABLE, NET
from sinkbook.core import progress
from sinkbook.core.language import Text, _
from sinkbook.core.printable import printable
from sinkbook.reports.workbook import lists, long_tables, summary, tables, verifier
from sinkbook.reports.workbook.layout import Places
from sinkbook.reports.workbook.pages import Page, Pages
from sinkbook.version import __version__

FILE_NAME = "workbook.xlsx"
#: A longer table would make the workbook too slow to recalculate, and goes to a file beside it.
MOST_ROWS = 30_000
_STAND = ("stand_strata", "stand_plots", "diameter_classes")
#: From the credits back to the measurements. Other tables follow in the book's order.
_FIRST = (
    "totals",
    "periods",
    "vintages",
    "holders",
    "holder_shares",
    "parcel_shares",
    "stratum_shares",
    "stratum_periods",
    *_STAND,
    "plots",
    "trees",
    "years",
    "stratum_years",
    "strata",
)


def write_workbook(
    calculation: Calculation,
    folder: Path,
    most_rows: int = MOST_ROWS,
    file_name: str = FILE_NAME,
    cover: tuple[Text, Callable[[Page, Places], None]] | None = None,
) -> None:
    """Write the workbook to a staged folder, and a CSV file for each table that is too long for it.

    `cover` is the title and the writer of a sheet that goes before the others.
    """
    book, pages = calculation.book, Pages(calculation.lang)
    land = list(calculation.land.book.tables.values()) if calculation.land else []
    places = Places({table for table in (*book.tables.values(), *land) if table.size > most_rows}, most_rows)
    covers = [(pages.add(cover[0], "front"), cover[1])] if cover else []
    front, guide = pages.add(_("Summary"), "front"), pages.add(_("Guide"), "front")
    own = calculation.methodology.module("workbook")
    forms = own.plan_sheets(calculation, pages, places) if own else []
    findings, parameters = pages.add(_("Findings"), "front"), pages.add(_("Parameters"), "input")
    review = pages.add(_("For the verifier"), "front")
    lists.write_parameters(calculation, parameters, places)
    ordered = [book[name] for name in dict.fromkeys((*_FIRST, *book.tables)) if name in book] + land
    own_sheets = [table for table in ordered if table.size and table.columns and places.lacks(table)]
    for table in own_sheets:
        places.put(table, pages.add(table.title, "table"), tables.first_row(table))

    with progress.step(_("Writing the workbook"), sum(table.size for table in ordered)) as step:
        for table in ordered:
            if table in places.left_out:
                long_tables.write(table, folder)
            elif table in own_sheets:
                tables.write_sheet(table, places)
            step.advance(table.size)
        for form in forms:
            form.write()
        for page, write in covers:
            write(page, places)
        summary.write(calculation, front, places)
        verifier.write(calculation, review)
        lists.write_findings(calculation, findings)
        lists.write_equations(ordered, pages.add(_("Equations"), "front"), places)
        lists.write_sources(calculation, ordered, pages.add(_("Sources"), "front"), places)
        lists.write_guide(guide, pages, places)
        _name_cells(calculation, pages.workbook, places)
        general = calculation.project.settings.project
        # The project's own date, not today's, so that the same input gives the same bytes.
        created = datetime.combine(general.start, time())
        pages.workbook.set_properties(
            {"title": printable(general.name), "author": f"Sinkbook {__version__}", "created": created}
        )
        pages.save(folder / file_name)


def _name_cells(calculation: Calculation, workbook: Workbook, places: Places) -> None:
    book = calculation.book
    if "projection_net" in book["totals"]:
        workbook.define_name("projection_net", "=" + places.address(book["totals"].projection_net, 0))
    if "periods" in book and (periods := book["periods"]) not in places.left_out:
        for row in range(periods.size):
            for name in (NET.name, CREDITABLE.name, *calculation.account.credits.unit_names):
                workbook.define_name(f"period_{row + 1}_{name}", "=" + places.address(periods[name], row))
