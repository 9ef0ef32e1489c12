"""From a file to a checked table."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import polars as pl

from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError
from sinkbook.core.language import Text, _
from sinkbook.core.reuse import reusable
from sinkbook.sheets import positions
from sinkbook.sheets.columns.cell_findings import CellFindings
from sinkbook.sheets.columns.dates import orders_fitting, read_dates
from sinkbook.sheets.columns.header_matching import Layout, lay_out
from sinkbook.sheets.columns.headers import Header, Match, Matcher, Rank
from sinkbook.sheets.columns.numbers import Notation, marks_shown, read_numbers
from sinkbook.sheets.columns.units import Scale, header_words, units_for
from sinkbook.sheets.columns.words import Words, read_choices, read_names, without_errors
from sinkbook.sheets.formats.grid import stored_in, text_of
from sinkbook.sheets.layouts.block import Block, Context, Loaded, Reader
from sinkbook.sheets.layouts.finishing import finish
from sinkbook.sheets.layouts.gathering import gather
from sinkbook.sheets.layouts.joined_stems import split_joined
from sinkbook.sheets.layouts.plot_numbers import name_plots_apart, place_columns
from sinkbook.sheets.layouts.plot_sizes import area_m2, sides_as_areas
from sinkbook.sheets.origins import Moved
from sinkbook.sheets.rows import Rows
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec, Reading, Sheet, TableSpec
from sinkbook.sheets.unused.keeping import carried, set_aside


@reusable
def read_table(
    folder: Folder, source: TableSource, spec: TableSpec, findings: Findings, context: Context | None = None
) -> Sheet | None:
    """Read a table, or return None if the file or its header is unusable.

    Each fault goes to `findings`, and a bad cell becomes null.
    """
    with progress.step(_("Reading {file}", file=source.file)), findings_at(findings, file=source.file) as found:
        reader = Reader(Matcher(positions.in_a_grid(spec) if source.crs else spec, source), context or Context(), found)
        sheet = read_blocks(gather(folder, reader), reader)
        return positions.to_degrees(sheet, source.crs, found) if source.crs else sheet
    return None


@contextmanager
def findings_at(findings: Findings, **place: str | None) -> Iterator[Findings]:
    """Collect the block's findings and any refusal, and add them to `findings`. Those with no file get `place`."""
    found = Findings()
    try:
        yield found
    except InputError as error:
        found.extend(error.findings)
    findings.extend(one if one.file else replace(one, **place) for one in found)  # type: ignore[arg-type]


def match_columns(block: Block, matcher: Matcher, findings: Findings) -> Layout:
    names = block.header.names
    claimed = {column.name: Match(column, at, names[at], Rank.USUAL) for column, at in block.claimed.items()}
    return lay_out(matcher, block.header, findings, Layout(claimed, passed_over=dict(block.passed_over)))


def read_blocks(blocks: list[Block], reader: Reader) -> Sheet:
    tables = [_rows_of(block, reader) for block in blocks]
    within = name_plots_apart(tables, reader)
    sheet = finish([replace(_typed(rows, reader), plots_within=within) for rows, _places in tables], reader)
    sheet.corrections = reader.corrections
    return set_aside(sheet, reader.matcher, reader.findings, reader.reads_trees and reader.context.plots is None)


def _rows_of(block: Block, reader: Reader) -> tuple[Rows, dict[str, int]]:
    with block.placing(reader.findings) as found:
        layout = match_columns(block, reader.matcher, found)
        if not layout.matches and not found.errors:
            message = _("No header names a column of this table. Name them under columns in this table's settings.")
            found.error("column-missing", message, row=block.header.row)
        found.stop_on_errors()
        places = place_columns(block, layout, reader)
        rows = Rows(block, layout, found, also=places.values())
        split_joined(rows, reader, found)
        sides_as_areas(rows)
    return rows, places


def _typed(rows: Rows, reader: Reader) -> Sheet:
    block, layout, matcher = rows.block, rows.layout, reader.matcher
    with block.placing(reader.findings) as found:
        cells = _Columns(rows, matcher.source, block.grid.separator, found)
        specs = dict.fromkeys([*matcher.spec.columns, *block.claimed])
        frame = pl.DataFrame([*(one for spec in specs if (one := cells.read(spec)) is not None), rows.body["row"]])
    unread = {at: block.true_header(at) for at in rows.unread if at not in rows.numbering}
    frame = frame.with_columns(carried(unread, rows.body))
    counted = _("Header in row {row}. Rows of data: {count:,}.", row=block.header.row, count=frame.height)
    notes = [*block.grid.notes, counted, *block.notes, *rows.notes]
    numbering = dict.fromkeys(rows.numbering, _("Put before the plot's number."))
    readings = describe(
        block.header, replace(layout, passed_over=layout.passed_over | numbering), matcher, cells.remarks
    )
    readings = [
        replace(one, header=header)
        for one in readings
        for header in dict.fromkeys(origin.moved.get(one.header, Moved(one.header)).header for origin in block.origins)
    ]
    headers = {name: match.header for name, match in layout.matches.items()}
    origins = [
        replace(one, moved={name: one.moved.get(header, Moved(header)) for name, header in headers.items()})
        if block.layouts or isinstance(block.grid, Loaded) or one.moved
        else one
        for one in block.origins
    ]
    return Sheet(origins[0].file, origins[0].sheet, frame, readings, notes, origins, block.layouts)


def describe(header: Header, layout: Layout, matcher: Matcher, remarks: dict[str, list[Text]]) -> list[Reading]:
    """Return how each of the file's columns was read, in the file's order, and then the constants of project.toml."""
    readings = []
    for at, name in enumerate(header.names):
        matches = [match for match in layout.matches.values() if match.position == at]
        for match in matches:
            scale = layout.scales.get(match.column.name)
            parts = [match.column.label, scale and scale.describe(), *remarks.get(match.column.name, ())]
            readings.append(Reading(name, match.column.name, Text("{parts}.", parts=[part for part in parts if part])))
        if name and not matches:
            how = _("Used to choose the rows.") if at in layout.filters else _("Not read.")
            readings.append(Reading(name, None, layout.passed_over.get(at, how)))
    for column in matcher.spec.columns:
        if column.name in matcher.source.constants and column.name not in layout.matches:
            value = matcher.source.constants[column.name]
            how = _("{label}: {value} in every row, from project.toml.", label=column.label, value=value)
            readings.append(Reading("", column.name, how))
    return readings


class _Columns:
    """Reads the columns one by one. The decimal mark and the order of dates are inferred from all of them together."""

    def __init__(self, rows: Rows, source: TableSource, separator: str | None, findings: Findings) -> None:
        self.rows, self.source, self.separator, self.findings = rows, source, separator, findings
        self.remarks: dict[str, list[Text]] = {}
        matches = rows.layout.matches
        self.marks = {name: marks_shown(self._typed(matches[name])[0]) for name in rows.layout.scales}
        dates = (rows.words[match.position].distinct for match in matches.values() if match.column.kind == "date")
        self.orders: set[str] = {source.date_order} if source.date_order else orders_fitting(dates)

    def _typed(self, match: Match) -> tuple[pl.Series, pl.Series | None]:
        """The cells that were typed as text, and those that the file holds as numbers."""
        cells = self.rows.body[text_of(match.position)]
        stored = self.rows.body.get_column(stored_in(match.position), default=None)
        if stored is None:
            return cells, None
        stored = stored.set(~stored.is_finite().fill_null(True), None)
        return cells.set(stored.is_not_null(), None), stored

    def read(self, column: ColumnSpec) -> pl.Series | None:
        match, constant = self.rows.layout.matches.get(column.name), self.source.constants.get(column.name)
        if match is None:
            if constant is None:
                return None
            return self._constant(column, constant).new_from_index(0, self.rows.body.height).alias(column.name)
        faults = CellFindings(self.findings, match.header, self.rows.body["row"])
        if column.kind == "number":
            values, blank, remarks = self._numbers(match, faults)
        else:
            words = self.rows.words[match.position]
            blank = words.cells.is_null()
            values, remarks = _words(words, column, self.source.words.get(column.name, {}), self.orders, faults)
        if constant is not None:
            values = self._constant(column, constant).new_from_index(0, len(values)).zip_with(blank, values)
            remarks.append(_("blanks are {value}, from project.toml", value=constant))
        elif column.needed:
            faults.each("blank", blank, lambda at: _blank_cell(column, at))
        self.remarks[column.name] = remarks
        return values.alias(column.name)

    def _numbers(self, match: Match, faults: CellFindings) -> tuple[pl.Series, pl.Series, list[Text]]:
        name = match.column.name
        marks = self.marks[name] or set().union(*self.marks.values())
        mark = self.source.decimal or (min(marks) if len(marks) == 1 else None)
        notation = Notation(mark, bool(self.source.decimal), self.separator == "," and "," not in marks)
        cells, stored = self._typed(match)
        if own := self.source.words.get(name):
            # A code for a blank, such as -999, is matched by its text.
            text = self.rows.body[text_of(match.position)].str.strip_chars()
            coded = text.is_in(list(own)).fill_null(False)
            cells, stored = (
                text.replace(own).zip_with(coded, cells),
                None if stored is None else stored.set(coded, None),
            )
        if name in positions.AXES and not self.source.crs:
            positions.refuse_grid_values(cells, stored, match.header)
        if name in positions.AXES:
            cells, stored = positions.read_angles(cells, stored, name, faults)
        values, blank, remarks = read_numbers(cells, stored, self.rows.layout.scales[name], notation, faults)
        is_vague = match.rank != Rank.MAPPED and name not in self.source.units
        if name == "plot_area_m2" and is_vague and header_words(match.header)[1:] == ("ha",):
            message = _(
                "This is large for a plot: it may be the stratum's area. If it is the plot's, name it plot_area_ha."
            )
            faults.once("ambiguous-column", values > 20_000, lambda _at: message)
        return values, blank, remarks

    def _constant(self, column: ColumnSpec, text: str) -> pl.Series:
        """Read a constant of project.toml, with the same checks as a cell."""
        is_sides = column.unit == "m²" and (area := area_m2(text))
        cells = pl.Series([f"{area:.6f}" if is_sides else text])
        words = Words(cells, cells).tidied()
        faults = CellFindings(self.findings, f"constants.{column.name}", pl.Series([None]))
        faults.each("blank", words.cells.is_null(), lambda _at: _("This is empty. Fill it in."))
        if column.kind == "number":
            scale = Scale(column, next(iter(units_for(column)), None), given=True)
            return read_numbers(cells, None, scale, Notation(None, comma_separated=True), faults)[0]
        return _words(words, column, {}, {self.source.date_order} if self.source.date_order else set(), faults)[0]


def _words(
    words: Words, column: ColumnSpec, own: dict[str, str], orders: set[str], faults: CellFindings
) -> tuple[pl.Series, list[Text]]:
    if not column.incidental:
        words = without_errors(words, faults)
    if column.kind == "date":
        return read_dates(words.cells, orders, faults)
    if column.kind in ("choice", "flag"):
        return read_choices(words, column, own, faults)
    return read_names(words, column, own, faults), []


def _blank_cell(column: ColumnSpec, index: int) -> Text:
    if column.kind == "id" and index:
        return _(
            "This cell is blank. Fill it in, or if a blank repeats the value above, "
            'put fill_down = ["{name}"] in this table\'s settings.',
            name=column.name,
        )
    return _("This cell is blank. Fill it in.")
