"""Puts blocks one under another, as one long block."""

from dataclasses import replace

import polars as pl

from sinkbook.core.language import _
from sinkbook.sheets import limits
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.columns.units import Scale
from sinkbook.sheets.columns.vocabulary import TOTALS
from sinkbook.sheets.formats.grid import Merge, stored_in, text_of
from sinkbook.sheets.layouts.block import Block, Reader, filled
from sinkbook.sheets.origins import STRIDE, Moved, list_rows
from sinkbook.sheets.rows import SENTENCE, report_totals


def data_rows(block: Block, reader: Reader) -> Block:
    """Load a block, and leave out its empty rows, repeated headers, totals and closing notes.

    They must go before a step fills in a plot's details or stacks the block, after which they would look like trees.
    """
    if block.is_all_data:
        return block
    block = block.loaded(reader.findings)
    read = sorted(at for positions in block.columns(reader).values() for at in positions)
    if not read or block.cells.is_empty():
        return block
    every = range(block.width)
    first = pl.coalesce(pl.when(filled(at)).then(pl.col(text_of(at)).str.strip_chars()) for at in every)
    note = (pl.sum_horizontal(map(filled, every)) == 1) & first.str.contains(SENTENCE.pattern)
    heading = pl.all_horizontal(pl.col(text_of(at)).str.strip_chars() == block.header.cells[at] for at in read)
    empty = ~pl.any_horizontal(map(filled, read))
    kinds = block.cells.select(
        "row", empty=empty, total=first.str.contains(f"^(?i:{TOTALS}|m[eé]dia:?)$") & ~empty, other=note | heading
    ).fill_null(False)
    stratum = block.columns(reader).get("stratum", [])
    if stratum and stratum[0] == read[0]:
        # "Media" is also a common name for the stratum between Alta and Baja.
        named = block.cells[text_of(read[0])].str.contains(r"^\s*(?i:m[eé]dia)\s*$").fill_null(False)
        kinds = kinds.with_columns(pl.col("total") & ~named)
    notes = list(block.notes)
    if totals := kinds.filter("total")["row"].to_list():
        with block.placing(reader.findings) as found:
            report_totals(list_rows(block.origins, totals), totals[0], found)
    if left := kinds.filter(pl.col("total") | pl.col("other"))["row"].to_list():
        rows = list_rows(block.origins, left)
        notes.append(_("Rows of {name} that hold totals, notes or headers: {rows}.", name=block.label, rows=rows))
    data = block.cells.filter(~(kinds["empty"] | kinds["total"] | kinds["other"]))
    return replace(block.with_cells(data), notes=notes, is_all_data=True)


def _identities(block: Block, reader: Reader) -> list[tuple[str, str, int]]:
    """Return what lines up each column with those of other blocks: our name for it, or else its header."""
    ours = {found[0]: name for name, found in block.columns(reader).items() if len(found) == 1}
    seen: list[tuple[str, str, int]] = []
    for at, name in enumerate(block.header.names):
        kind = ("ours", ours[at]) if at in ours else ("theirs", key(name))
        seen.append((*kind, sum(one[:2] == kind for one in seen)))
    return seen


def _meanings(block: Block, reader: Reader) -> dict[str, object]:
    """Return what each header says about its cells: a unit and a measure, or what a yes in a status column means."""
    specs = {column.name: column for column in (*reader.matcher.spec.columns, *block.claimed)}
    headers = {name: block.header.names[found[0]] for name, found in block.columns(reader).items() if name in specs}
    return {
        name: Scale.named_in(header, specs[name]) if specs[name].kind == "number" else key(header)
        for name, header in headers.items()
        if specs[name].kind in ("number", "choice")
    }


def stack_alike(blocks: list[Block], reader: Reader) -> list[Block]:
    """Stack the blocks whose headers mean the same. A sheet of girths is read apart from a sheet of diameters."""
    groups: list[tuple[dict[str, object], list[Block]]] = []
    for block in blocks:
        own = _meanings(block, reader)
        for meanings, group in groups:
            if all(meanings.get(name, meaning) == meaning for name, meaning in own.items()):
                meanings.update(own)
                group.append(block)
                break
        else:
            groups.append((own, [block]))
    return [stack(group, reader) for _meaning, group in groups]


def stack(blocks: list[Block], reader: Reader) -> Block:
    """Stack loaded blocks. A column that one of them lacks is blank in its rows."""
    if len(blocks) == 1:
        return blocks[0]
    limits.check_rows(sum(block.cells.height for block in blocks))
    positions: dict[tuple[str, str, int], int] = {}
    whole = Block(blocks[0].grid, replace(blocks[0].header, cells=[], names=[]), [])
    frames, merges = [], []
    for block in blocks:
        _check_first_row(block, reader)
        new, offset = [], len(whole.origins) * STRIDE
        for at, identity in enumerate(_identities(block, reader)):
            if identity not in positions:
                positions[identity] = len(positions)
                whole.header.cells.append(block.header.cells[at])
                whole.header.names.append(block.header.names[at])
            new.append(positions[identity])
        names = {name(at): name(to) for at, to in enumerate(new) for name in (text_of, stored_in)}
        frames.append(block.cells.rename(names, strict=False).with_columns(pl.col("row") + offset))
        merges += [Merge(new[at], top + offset, end + offset) for at, top, end in block.grid.merges if at < block.width]
        differing = {at: whole.header.names[to] for at, to in enumerate(new)}
        for origin in block.origins:
            true = {name: block.header.names[at] for at, name in differing.items()}
            moved = {n: origin.moved.get(old, Moved(old)) for n, old in true.items() if n != old or old in origin.moved}
            whole.origins.append(replace(origin, moved=moved))
        whole.claimed |= {column: new[at] for column, at in block.claimed.items()}
        whole.passed_over |= {new[at]: why for at, why in block.passed_over.items()}
    whole.layouts = list(dict.fromkeys(layout for block in blocks for layout in block.layouts))
    whole.is_all_data = all(block.is_all_data for block in blocks)
    whole.notes = list(dict.fromkeys(note for block in blocks for note in block.notes))
    return whole.with_cells(pl.concat(frames, how="diagonal", rechunk=True), merges=merges)


def _check_first_row(block: Block, reader: Reader) -> None:
    """Refuse a blank that `fill_down` would fill from the end of another sheet."""
    if block.origins[0].stem not in ("", "1") or block.cells.is_empty():
        return
    for name in reader.source.fill_down:
        for at in block.columns(reader).get(name) or block.header.find(name):
            if not block.cells.head(1).select(filled(at)).item():
                place = block.at(block.cells["row"][0], block.header.names[at])
                reader.findings.error("blank", _("This cell is blank. Fill it in."), **place)
