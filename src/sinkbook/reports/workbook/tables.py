"""A table of the book on a sheet: inputs as values, and everything else as formulas."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from sinkbook.book import Column, Link, Table
from sinkbook.book.expression import Running
from sinkbook.book.spreadsheet import cell_formulas
from sinkbook.book.tables import Words
from sinkbook.book.text import unit_text
from sinkbook.core.language import _, show
from sinkbook.reports.workbook import long_tables, rows
from sinkbook.reports.workbook.bodies import Body, Cells
from sinkbook.reports.workbook.layout import VALUE_COLUMN, Places, View, heading, number_format
from sinkbook.reports.workbook.pages import LINE_HEIGHT, Page, lines

#: Label, unit, citation and name.
HEADER_ROWS = 4
_PAGE_WIDTH, _PAGE_ROWS = 230, 40


@dataclass(frozen=True)
class _Header:
    name: str
    label: Words
    unit: Words = ""
    citation: Words = ""
    longest: int = 0

    def width(self, lang: str) -> float:
        label = show(self.label, lang)
        word = max(map(len, label.split()), default=0)
        wanted = (len(self.name), word + 1, len(label) / 2.6, len(show(self.citation, lang)) / 3.6, self.longest)
        return min(46, max(9, *wanted) + 1.5)


def first_row(table: Table) -> int:
    return 4 if table.single else 2 + HEADER_ROWS


def write_sheet(table: Table, places: Places) -> None:
    page = places.blocks[table].page
    if table.single:
        _write_figures(table, page, places)
        return
    widths = write_block(table, places)
    page.start(table.title, _("Table {name}. Rows: {count:,}.", name=table.name, count=table.size), widths)
    top, keys = first_row(table), 1 + len(table.names)
    while keys > 1 and sum(widths[:keys]) > 60:
        keys -= 1
    page.sheet.freeze_panes(top, keys)
    page.sheet.fit_to_pages(ceil(sum(widths) / _PAGE_WIDTH), 0)
    if table.size > _PAGE_ROWS:  # Only where needed: each print title makes LibreOffice slower to open the file.
        page.sheet.repeat_rows(top - HEADER_ROWS, top - 1)
    if table.name == "diameter_classes":  # Bars in the cells make a histogram that follows the formulas.
        ends = (*places.position(table.stems_per_ha, 0), *places.position(table.stems_per_ha, table.size - 1))
        page.sheet.conditional_format(*ends, {"type": "data_bar", "bar_color": "#8FC3A2"})
    if table.size > _PAGE_ROWS and _may_be_sorted(table):
        page.sheet.autofilter(top - 1, 0, top + table.size - 1, len(widths) - 1)


def _may_be_sorted(table: Table) -> bool:
    """A filter invites sorting, which would break any formula that finds a row by its position."""
    columns = [column for other in table.book.tables.values() for column in other.columns.values()]
    if any(isinstance(column, Link) and column.target is table for column in columns):
        return False
    own = (column.expr for column in table.columns.values() if column.expr is not None)
    return not any(isinstance(node, Running) for expr in own for node in expr.walk())


def write_block(table: Table, places: Places, widths: Sequence[float] = ()) -> Sequence[float]:
    """The headers and rows, at the table's place. Gives the columns' widths."""
    block = places.blocks[table]
    page, lang = block.page, block.page.lang
    headers = [_Header(rows.ROW_NUMBER, _("Row"))]
    columns = [Cells(page.format("cell key centre", "0"), np.arange(1, table.size + 1))]
    for name, names in table.names.items():
        columns.append(Cells(page.format("cell centre", "0"), rows.names(table, name, lang)))
        headers.append(_Header(rows.name_heading(table, name), names.label, longest=_longest(columns[-1])))
    for column in table.columns.values():
        columns.append(_cells(column, places))
        headers.append(_column_header(column, columns[-1].style.num_format, places, lang))
    for name, values in rows.sources(table, lang).items():
        columns.append(Cells(page.format("cell note indent", "0"), values))
        headers.append(_Header(name, rows.SOURCES[name], longest=_longest(columns[-1]) + 2))
    page.body(Body(block.top, columns))
    widths = widths or [header.width(lang) for header in headers]
    _write_headers(page, block.top - HEADER_ROWS, headers, widths)
    return widths


def _column_header(column: Column, number: str, places: Places, lang: str) -> _Header:
    unit, citation = unit_text(column.unit, lang), _citation(column, places)
    if isinstance(column, Link):
        unit, citation = "", _("Row in: {title}", title=column.target.title).render(lang)
    largest = np.nanmax(np.abs(column.values), initial=0)
    longest = len(f"{largest:,.0f}") + len(number.partition(".")[2]) + 3
    return _Header(heading(column), column.label, unit, citation, max(longest, len(unit)))


def _citation(column: Column, places: Places) -> Words:
    if column.expr is not None and places.is_fixed(column):
        read = {node.table: None for node in column.expr.walk() if isinstance(node, Column)}
        return _(
            "Fixed value, from {files}", files=[long_tables.file_name(one) for one in read if one in places.left_out]
        )
    return column.source or (_("See the sheet Sources") if any(rows.own_origins(column, "en")) else "")


def _write_headers(page: Page, top: int, headers: list[_Header], widths: Sequence[float]) -> None:
    lang = page.lang
    page.texts(top, [header.label for header in headers], "label centre")
    page.texts(top + 1, [header.unit for header in headers], "band centre")
    page.texts(top + 2, [header.citation for header in headers], "band small wrap centre")
    page.texts(top + 3, [header.name for header in headers], "band name centre")
    sized = list(zip(headers, widths, strict=False))
    page.sheet.set_row(top, 4 + LINE_HEIGHT * max(lines(show(one.label, lang), width) for one, width in sized))
    page.sheet.set_row(top + 2, 2 + 10.5 * max(lines(show(one.citation, lang), width * 1.4) for one, width in sized))


def _longest(names: Cells) -> int:
    return max(len(str(value)) for value in set(names.values))


def _cells(column: Column, places: Places) -> Cells:
    page, number = places.blocks[column.table].page, number_format(column)
    align = "centre" if isinstance(column, Link) else "inset"
    if column.expr is None or places.is_fixed(column):
        kind = "fixed" if column.expr is not None else "key" if isinstance(column, Link) else "input"
        return Cells(page.format(f"cell {kind} {align}", number), column.values)
    return Cells(page.format(f"cell {align}", number), column.values, cell_formulas(column, View(places, column.table)))


def _write_figures(table: Table, page: Page, places: Places) -> None:
    page.start(table.title, _("Single figures, in the table {name}.", name=table.name), (62, 16, 14, 40, 60))
    top = first_row(table)
    page.texts(top - 1, [_("Figure"), _("Value"), _("Unit"), _("Name"), _("Source")], "label indent")
    page.text(top - 1, VALUE_COLUMN, _("Value"), "label right")
    page.sheet.freeze_panes(top, 0)
    for row, column in enumerate(table.columns.values(), top):
        page.texts(row, [column.label], "cell wrap indent")
        cells = _cells(column, places)
        if cells.formulas:
            page.formula(row, VALUE_COLUMN, f"={cells.formulas[0]}", float(cells.values[0]) + 0, cells.style)
        else:
            page.number(row, VALUE_COLUMN, float(cells.values[0]), cells.style)
        notes = [unit_text(column.unit, page.lang), heading(column), _citation(column, places)]
        page.texts(row, notes, "cell wrap note indent", VALUE_COLUMN + 1)
