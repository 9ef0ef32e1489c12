"""Field forms: the plot's details stand above its trees, or the sheet's name is the plot's. Each becomes a column."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import polars as pl

from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import key, tidy, tokens
from sinkbook.sheets.columns.units import header_words, unit_named, units_for
from sinkbook.sheets.formats.grid import Record, text_of
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader, number_in
from sinkbook.sheets.layouts.stacking import data_rows
from sinkbook.sheets.origins import Moved
from sinkbook.sheets.spec import ColumnSpec

#: A form gives its plot's position once. In a column of a tree table, a position would be the tree's own.
POSITION = {
    "lat": ColumnSpec("lat", "number", _("Latitude"), "°", low=-90, high=90),
    "lon": ColumnSpec("lon", "number", _("Longitude"), "°", low=-180, high=180),
}
_LABELS = {"lat": {"lat", "latitude", "latitud", "lintang"}, "lon": {"lon", "long", "longitude", "longitud", "bujur"}}
_OF_A_PLOT = {"plot", "stratum", "plot_area_m2", "slope_deg", "species"}


class Detail(NamedTuple):
    label: str
    value: str
    row: int


def _meaning(label: str, reader: Reader) -> str | None:
    """Return what a label above the table stands for: one of our columns, or another thing that is known of a plot."""
    if not (said := header_words(label)):
        return None
    if (column := reader.column_of(label)) in _OF_A_PLOT:
        return column
    known = {"plot_area_m2": words.SIZE | {"radius", "radio", "raio", "rayon"}, "date": words.DATE} | _LABELS
    known |= {"length": words.LENGTH, "width": words.WIDTH}
    if key(label) in words.SITES:
        return "site"
    if set(said) & (words.ABOVE_PLOTS | words.SUBPLOT | {"total"}) or any(
        reader.column_of(word) == "stratum" for word in said
    ):
        return None
    return next((meaning for meaning, labels in known.items() if said[0] in labels), None)


def details_in(records: Sequence[Record], reader: Reader) -> dict[str, Detail]:
    """Return the details in some rows, by meaning. A value follows its label in one cell, beside it, or under it."""
    found: dict[str, Detail] = {}
    for record, below in zip(records, [*records[1:], None], strict=False):
        for label, value, row in _pairs(record, below, reader):
            if (meaning := _meaning(label, reader)) and tidy(value):
                found.setdefault(meaning, Detail(label, value.strip(), row))
    if "length" in found and "width" in found:
        length, width = found["length"], found["width"]
        sides = Detail(f"{length.label} × {width.label}", f"{length.value} x {width.value}", length.row)
        found.setdefault("plot_area_m2", sides)
    return {meaning: detail for meaning, detail in found.items() if meaning not in ("length", "width")}


def _pairs(record: Record, below: Record | None, reader: Reader) -> Iterator[Detail]:
    cells = [(at, cell.strip()) for at, cell in enumerate(record.cells) if cell.strip() not in ("", ":")]
    labels = [bool(cell.endswith(":") or (number_in(cell) is None and _meaning(cell, reader))) for _at, cell in cells]
    if sum(labels) > 1 and any(map(all, pairwise(labels))) and ":" not in "".join(record.cells):
        if below:
            yield from (Detail(cell, below.cells[at], below.row) for at, cell in cells if at < len(below.cells))
        return
    for position, (_at, cell) in enumerate(cells):
        label, colon, value = cell.partition(":")
        if colon and value.strip():
            yield Detail(label.strip(), value, record.row)
        elif (
            len(parts := cell.split()) == 2
            and len(parts[0]) > 3
            and key(parts[0]) in words.PLOT
            and re.search(r"\d", parts[1])
        ):
            yield Detail(parts[0], parts[1], record.row)
        elif labels[position] and position + 1 < len(cells) and not cells[position + 1][1].endswith(":"):
            yield Detail(label.strip(), cells[position + 1][1].removeprefix(":"), record.row)


def without_plot_word(name: str) -> str | None:
    """Return the number in a sheet's name such as P1, Parcela 3 or 12, and None for any other name, such as a year."""
    found = re.fullmatch(r"([^\W\d_]*)[\W_]*(?:n[o°º]?\W*)?([a-z]?\W?\d{1,3}[a-z]?|(?<=\W)[a-z])", name.strip(), re.I)
    return found[2] if found and key(found[1]) in {"", *words.PLOT} else None


def forms_in(block: Block, above: Sequence[Record], reader: Reader) -> list[Block]:
    """Return a block for each form on a sheet, with its plot's details as columns. Any other table is left as it is."""
    columns = block.columns(reader)
    if not reader.reads_trees or "plot" in reader.source.constants:
        return [block]
    if "plot" in columns and (not above or len(set(block.sample(columns["plot"][0])) - {""}) > 1):
        return [block]
    details = details_in(above, reader)
    if "plot" in columns:
        block = block.loaded(reader.findings)
        if not details or block.cells[text_of(columns["plot"][0])].drop_nulls().n_unique() > 1:
            return [block]
    elif not details:
        return [block]
    return [_with_details(form, own, reader) for form, own in _forms(block.loaded(reader.findings), details, reader)]


def _forms(block: Block, details: dict[str, Detail], reader: Reader) -> Iterator[tuple[Block, dict[str, Detail]]]:
    """Cut a sheet where the details of another plot stand under the trees of the last."""
    records = list(block.grid.records())
    headed = {at for at, record in enumerate(records) if _is_header(record, block)}
    worded = (at for at, record in enumerate(records) if at not in headed and _may_name_a_plot(record, reader))
    starts = [at for at in worded if "plot" in details_in(records[at : at + 2], reader)]
    begin = 0
    for start, limit in zip(starts, [*starts[1:], len(records)], strict=False):
        top = start
        while top > begin and details_in(records[top - 1 : top], reader):
            top -= 1
        yield block.with_cells(block.cells[begin:top]), details
        header = next((at for at in range(start, limit) if at in headed), None)
        details = details_in(records[top : start + 1 if header is None else header], reader)
        begin = start + 1 if header is None else header + 1 + block.header.last_row - block.header.row
        row = records[start if header is None else header].row
        block = replace(
            block, header=replace(block.header, row=row, last_row=row + block.header.last_row - block.header.row)
        )
    yield block.with_cells(block.cells[begin:]), details


def _is_header(record: Record, block: Block) -> bool:
    pairs = [(cell, name) for cell, name in zip(record.cells, block.header.cells, strict=True) if name]
    return 2 * sum(" ".join(cell.split()) == name for cell, name in pairs) > len(pairs)


def _may_name_a_plot(record: Record, reader: Reader) -> bool:
    said = [cell for cell in record.cells if cell.strip()]
    # A tree's row starts with its number or its size, and may end in a remark that speaks of a plot.
    return (
        bool(said)
        and number_in(said[0]) is None
        and any(
            not words.PLOT.isdisjoint(tokens(cell)) or reader.column_of(cell.partition(":")[0]) == "plot"
            for cell in said
        )
    )


def _with_details(block: Block, details: dict[str, Detail], reader: Reader) -> Block:
    block = data_rows(block, reader)
    columns = block.columns(reader)
    has_a_plot = "plot" in details or reader.source.sheet_is == "plot" or without_plot_word(block.label)
    if block.cells.is_empty() and has_a_plot:
        block, columns = treeless(block, reader), {}
    specs = POSITION | {column.name: column for column in reader.matcher.spec.columns}
    wanted = {meaning: one for meaning, one in details.items() if meaning not in columns}
    for meaning, (label, value, row) in wanted.items():
        name, spec = label, specs.get(meaning)
        if meaning in POSITION and not _is_in_degrees(value, POSITION[meaning]):
            spec = None
        # A unit after the number says what a header would say.
        parts = re.fullmatch(r"(-?\d[\d.,]*) ?([^\d\s.,]\w*)", value)
        if spec and parts and unit_named(key(parts[2]), units_for(spec)):
            name, value = f"{label} ({parts[2]})", parts[1]
        if name not in block.header.names:
            block = block.with_column(name, value, Moved(label, row), spec)
    labels = some(detail.label for detail in wanted.values())
    return block.understood(_("These details stand above the table: {labels}.", labels=labels)) if wanted else block


def _is_in_degrees(value: str, column: ColumnSpec) -> bool:
    number = number_in(value.lstrip("-−").rstrip("°"))
    return number is not None and number <= (column.high or 0)


def treeless(block: Block, reader: Reader) -> Block:
    """Return an empty form with one blank row, so that its plot is counted, with no trees."""
    own = {at for name, found in block.columns(reader).items() if name in _OF_A_PLOT for at in found}
    block = block.only([at for at in range(block.width) if at not in own])
    cells = block.cells.clear(1).with_columns(row=pl.lit(block.header.row, pl.Int64))
    return replace(block.with_cells(cells), origins=[replace(origin, treeless=True) for origin in block.origins])


def named_by_sheet(block: Block, column: str, reader: Reader) -> Block:
    """Return the block with its sheet's name, or its file's, as the plot or the stratum of every row."""
    block, origin = data_rows(block, reader), block.origins[0]
    if block.cells.is_empty() and column == "plot":
        block = treeless(block, reader)
    name = origin.sheet or re.split(r"[/\\]", origin.file)[-1].rpartition(".")[0]
    block = block.with_column(column, name.strip(), Moved(column, 0), reader.matcher.spec[column])
    if column == "plot":
        return block.understood(_("Each sheet's name is its plot."))
    return block.understood(_("Each sheet's name is its stratum."))
