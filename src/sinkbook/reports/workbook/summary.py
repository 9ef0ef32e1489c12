"""The first sheet. Each of its figures is a reference to a cell of the book."""

from typing import Any

from sinkbook.book import Cell, Column, Table
from sinkbook.book.text import unit_text
from sinkbook.calculation.headlines import projections_of, results_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.credit_kinds import RESERVE_TITLE
from sinkbook.carbon.steps import Steps, over_all_periods
from sinkbook.core.language import Text, _, show
from sinkbook.reports.workbook import long_tables
from sinkbook.reports.workbook.layout import Places
from sinkbook.reports.workbook.pages import BLUE, GREEN, GREY, ORANGE, Page

_TONNES = "#,##0"
_PRECISION = {"half_width": _TONNES, "uncertainty": "0.0%", "full_half_width": _TONNES, "full_uncertainty": "0.0%"}
_CHART_ROWS = 19
_MOST_QUERIES = 3
#: With more periods than this, the chart would be off the screen beside them.
_MOST_PERIODS_LEFT_OF_CHART = 5


def write(calculation: Calculation, page: Page, places: Places) -> None:
    general, book = calculation.project.settings.project, calculation.book
    periods = book["periods"] if "periods" in book and book["periods"] in places.blocks else None
    across = max(2, periods.size if periods else 0)
    span = _("{years} years from {start}", years=calculation.account.years, start=general.start)
    page.start(
        general.name or page.name, _("{items}", items=[calculation.methodology.title, span]), [56, *[14] * across]
    )
    page.about = _("The main figures.")
    page.sheet.fit_to_pages(1, 1 if across <= _MOST_PERIODS_LEFT_OF_CHART else 0)
    row = _headlines(calculation, page, places, periods)
    row = _queries(calculation, page, row)
    counts = calculation.tally
    tally = _(
        "Requirements failed: {failed}. Open: {open}. Warnings: {warnings}. See the sheet Findings.",
        **counts,
    )
    page.paragraph(row + 1, tally, "notice bold" if counts["failed"] else "note")
    row += 2
    for notice in long_tables.notices(places):
        page.paragraph(row, notice, "notice")
        row += 1
    if periods:
        row = _periods(calculation, page, places, row + 1)
    if chart := _chart(calculation, page, places):
        options = {"description": _("Cumulative figures by year").render(page.lang), "x_offset": 16}
        if across <= _MOST_PERIODS_LEFT_OF_CHART:
            page.sheet.insert_chart(3, across + 1, chart, options)
        else:
            page.sheet.insert_chart(row + 1, 0, chart, options)
            row += 1 + _CHART_ROWS
    if periods and "vintages" in book and book["vintages"] in places.blocks:
        _vintages(page, places, book["vintages"], periods, row + 1)


def _queries(calculation: Calculation, page: Page, row: int) -> int:
    largest = calculation.open_queries[:_MOST_QUERIES]
    tally = _("{tally} See the sheet “For the verifier”.", tally=calculation.query_tally)
    page.paragraph(row + 1, tally, "notice bold" if largest else "note")
    for at, finding in enumerate(largest, row + 2):
        page.paragraph(at, finding.words, "notice")
    return row + 1 + len(largest)


def _headlines(calculation: Calculation, page: Page, places: Places, periods: Table | None) -> int:
    account = calculation.account
    withheld = (over_all_periods(account.book, step) for step in account.steps.of("withheld"))
    cells = [*results_of(calculation), *filter(None, withheld), *projections_of(calculation)]
    if "area_ha" in account.totals:
        cells.append(Cell(account.totals.area_ha))
    cells = [cell for cell in cells if cell.column.table in places.blocks]
    for row, cell in enumerate(cells, 3):
        column, styles = cell.column, "band bold large" if row == 3 else "cell"
        label = column.label
        if column.table is periods:
            label = _("{what} at {day}", what=label, day=column.table.row_name(cell.row))
        page.texts(row, [label], f"{styles} wrap")
        places.show(page, row, 1, cell, styles, _TONNES if column.unit == "t CO2e" else "#,##0.0")
        page.texts(row, [unit_text(column.unit, page.lang)], f"{styles} indent", 2)
    page.sheet.set_row(3, 24)
    return 3 + len(cells)


def _period_header(page: Page, row: int, title: Text, figures: list[dict[str, Any]]) -> None:
    page.texts(row, [title], "label")
    page.texts(row, [f"{period['start']}\n{period['end']}" for period in figures], "label right", 1)


def _periods(calculation: Calculation, page: Page, places: Places, row: int) -> int:
    account = calculation.account
    row = _steps(calculation, page, places, row, _("Monitoring periods, t CO2e"), account.steps, _PRECISION)
    if lines := account.credits.reserve_lines:
        row = _steps(calculation, page, places, row + 1, RESERVE_TITLE, Steps(lines), {})
    return row


def _steps(
    calculation: Calculation, page: Page, places: Places, row: int, title: Text, steps: Steps, below: dict[str, str]
) -> int:
    """`below` gives the number format of each further column to show under the steps."""
    periods = calculation.book["periods"]
    _period_header(page, row, title, calculation.figures["periods"])
    # Lines at 0 stay, since a change of input could fill them.
    lines = [
        (step.label, periods[step.name], step.sign, step.is_subtotal, _TONNES) for step in steps.present_in(periods)
    ]
    for name, number in below.items():
        lines.append((periods[name].label, periods[name], 1, False, number))
    for line, (label, column, sign, is_subtotal, number) in enumerate(lines, row + 1):
        styles = "cell band bold" if is_subtotal else "cell"
        page.text(line, 0, label, styles if is_subtotal else "cell indent")
        for period in range(periods.size):
            places.show(page, line, 1 + period, Cell(column, period), styles, number, sign)
    return row + 1 + len(lines)


def _vintages(page: Page, places: Places, vintages: Table, periods: Table, row: int) -> None:
    page.texts(row, [_("Issuable credits by vintage, for the period to")], "label")
    page.texts(row, [periods.row_name(period) for period in range(periods.size)], "label right", 1)
    years = list(dict.fromkeys(vintages.names["year"].values))
    for line, year in enumerate(years, row + 1):
        page.texts(line, [""] * periods.size, "cell", 1)
        page.number(line, 0, year, page.format("cell indent", "0"))
    for at, (year, period) in enumerate(
        zip(vintages.names["year"].values, vintages.period.values.tolist(), strict=True)
    ):
        places.show(page, row + 1 + years.index(year), period, Cell(vintages.issuable, at), "cell", _TONNES)


def _curves(calculation: Calculation) -> list[tuple[Text, Column, int, bool]]:
    """Each line of the chart: its name, its values, how many of them, and whether it was measured."""
    book, years = calculation.book, calculation.account.years
    if own := calculation.methodology.module("workbook"):
        return list(own.curves(calculation))
    curves = []
    if "years" in book:
        curves.append((_("Projected net removals"), book["years"].cumulative_net, years, False))
    if "periods" in book:
        curves.append((_("Measured net removals"), book["periods"].cumulative_net, book["periods"].size, True))
    return curves


def _chart(calculation: Calculation, page: Page, places: Places) -> Any:
    curves = [curve for curve in _curves(calculation) if curve[1].table in places.blocks]
    if not curves:
        return None
    chart = page.pages.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    colours = {False: [GREEN, BLUE, "#7B4FA3", GREY], True: [ORANGE, "#B2182B", "#222222", GREY]}
    for label, column, rows, measured in curves:
        colour = colours[measured].pop(0)
        marker = {"type": "circle", "size": 8, "fill": {"color": colour}, "border": {"color": colour}}
        chart.add_series(
            {
                "name": show(label, page.lang),
                "categories": "=" + places.span(column.table.end_yr, rows),
                "values": "=" + places.span(column, rows),
                "line": {"none": True} if measured else {"color": colour, "width": 2},
                "marker": marker if measured else {"type": "none"},
            }
        )
    font = {"size": 9, "bold": False, "color": GREY}
    axis = {"name_font": font, "num_font": font, "num_format": _TONNES, "line": {"color": "#B8C2BD"}}
    title = _("Cumulative figures by year").render(page.lang)
    chart.set_title({"name": title, "name_font": {"size": 11, "color": GREEN}})
    chart.set_x_axis(axis | {"name": _("Years since the start").render(page.lang), "min": 0, "label_position": "low"})
    chart.set_y_axis(axis | {"name": "t CO2e", "major_gridlines": {"visible": True, "line": {"color": "#E6EAE8"}}})
    chart.set_legend({"position": "bottom", "font": font})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": 600, "height": 20 * _CHART_ROWS - 10})
    return chart
