"""A column for each stem of a tree, such as CAP1, CAP2 and CAP3. Each filled cell becomes a row."""

import string
from dataclasses import replace
from typing import NamedTuple

import polars as pl

from sinkbook.core.language import Text, _, some
from sinkbook.sheets.columns.cells import tidy, tokens
from sinkbook.sheets.columns.units import Scale
from sinkbook.sheets.formats.grid import text_of
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader, filled, number_in
from sinkbook.sheets.layouts.numbered_headers import Numbered, numbered_columns
from sinkbook.sheets.layouts.stacking import data_rows, stack
from sinkbook.sheets.layouts.stem_evidence import can_only_be_stems, is_equivalent
from sinkbook.sheets.origins import row_number

_DIAMETERS = ("dbh_cm", "root_collar_cm")
_JUDGED_ROWS = 5000


def stems_from_columns(blocks: list[Block], reader: Reader) -> list[Block]:
    """Unfold the blocks of one file. They are judged together, since one plot's sheet may show too little."""
    if not reader.reads_trees:
        return blocks
    found = [_stems_in(block, reader) for block in blocks]
    blocks = [block.loaded(reader.findings) if own else block for block, own in zip(blocks, found, strict=True)]
    rows = [row for block, own in zip(blocks, found, strict=True) if own for row in _sizes(block, own.positions)]
    are_stems = bool(reader.source.stem_columns) or can_only_be_stems(rows)
    return [_read(block, own, are_stems, reader) if own else block for block, own in zip(blocks, found, strict=True)]


class _Stems(NamedTuple):
    """Columns that may hold stems. `beside` has the other columns of that size, which bear no number."""

    size: str
    positions: list[int]
    numbered: list[Numbered]
    beside: list[int]


def _stems_in(block: Block, reader: Reader) -> _Stems | None:
    names = ["" if at in block.passed_over else name for at, name in enumerate(block.header.names)]
    numbered = [one for one in numbered_columns(names, reader) if len(one.digits) < 4]
    columns = block.columns(reader)
    if reader.source.stem_columns:
        size, stems = _as_asked(block, numbered, reader)
        return _Stems(size, stems, numbered, [])
    for size in _DIAMETERS:
        stems = _series(size, block, numbered, reader)
        beside = [at for at in columns.get(size, ()) if at not in stems]
        # A header named under `columns` is read alone, unless it says that it is the first of several stems.
        is_first_stem = any(one.says_stem and one.at in stems[:1] for one in numbered) and not beside
        is_free = size not in reader.source.columns or is_first_stem
        if len(stems) > 1 and is_free and all(names[at] != size for at in beside):
            return _Stems(size, stems, numbered, beside)
    return None


def _read(block: Block, found: _Stems, are_stems: bool, reader: Reader) -> Block:
    size, stems, numbered, beside = found
    dates = [name for name in block.header.names if words.DATE & {word.rstrip(string.digits) for word in tokens(name)}]
    said = bool(reader.source.stem_columns) or any(one.says_stem for one in numbered if one.at in stems)
    if (said or (are_stems and len(dates) < 2)) and all(is_equivalent(_sizes(block, [at, *stems])) for at in beside):
        why = _("Not read: it is the one diameter that the stems together are equivalent to.")
        block = replace(block, passed_over=block.passed_over | dict.fromkeys(beside, why))
        return _unfold(data_rows(block, reader), size, stems, numbered, reader)
    plain = beside or [at for at in stems if at not in {one.at for one in numbered}]
    if plain and (block.columns(reader)[size] == plain or block.header.names[plain[0]] == size):
        # One column plainly names the size. It is read, and the others are queried as unused.
        return block
    every = [*beside, *stems]
    message = _doubt(block, size, every, len(dates) < 2 and (are_stems or can_only_be_stems(_sizes(block, every))))
    raise block.refusal("ambiguous-column", message, stems[0])


def _sizes(block: Block, positions: list[int]) -> list[list[float | None]]:
    cells = block.cells.head(_JUDGED_ROWS).select(map(text_of, positions)).rows()
    return [sizes for row in cells if any(sizes := [number_in(tidy(cell or "") or "") for cell in row])]


def _doubt(block: Block, size: str, stems: list[int], look_like_stems: bool) -> Text:
    headers = [
        block.header.cells[at] if block.header.find(block.header.cells[at]) == [at] else block.header.names[at]
        for at in stems
    ]
    quoted = ", ".join(f'"{header}"' for header in headers)
    if look_like_stems:
        return _(
            "The columns {headers} look like the stems of one tree. If each stem has a column, put stem_columns = "
            "[{quoted}] in this table's settings. List under ignore only a column that holds no stem of this "
            "monitoring.",
            headers=some(headers),
            quoted=quoted,
        )
    return _(
        "The columns {headers} may be the stems of one tree, or one stem measured more than once. If each stem has a "
        "column, put stem_columns = [{quoted}] in this table's settings. If each census has a column, name this "
        'monitoring\'s, as in columns = {{ {name} = "{last}" }}. If they are crossed readings, add a column {name} '
        "with their mean.",
        last=headers[-1],
        headers=some(headers),
        quoted=quoted,
        name=size,
    )


def _as_asked(block: Block, numbered: list[Numbered], reader: Reader) -> tuple[str, list[int]]:
    stems = []
    for name in reader.source.stem_columns:
        if len(found := block.header.find(name)) != 1:
            message = _("stem_columns names “{name}”, which must head exactly one column of this table.", name=name)
            raise block.refusal("column-missing", message)
        stems += found
    stems = list(dict.fromkeys(stems))
    is_collar = any(one.at == stems[0] and one.column == "root_collar_cm" for one in numbered)
    return "root_collar_cm" if is_collar else "dbh_cm", stems


def _series(column: str, block: Block, numbered: list[Numbered], reader: Reader) -> list[int]:
    """Return the columns of one measure that are numbered 1, 2, 3 and so on. The first may have no number."""
    own = [one for one in numbered if one.column == column or (one.column is None and column == "dbh_cm")]
    own.sort(key=lambda one: one.number)
    plain = [at for at in block.columns(reader).get(column, ()) if at not in {one.at for one in own}]
    numbers = [one.number for one in own]
    if numbers == list(range(2, len(own) + 2)) and len(plain) == 1:
        return [*plain, *(one.at for one in own)]
    return [one.at for one in own] if numbers == list(range(1, len(own) + 1)) else []


def _unfold(block: Block, size: str, stems: list[int], numbered: list[Numbered], reader: Reader) -> Block:
    """Stack one block for each stem. A height or status that has no column for each stem is the whole tree's."""
    series = {size: stems}
    for column in ("height_m", "status", *_DIAMETERS):
        if column != size and column not in reader.source.columns:
            found = _series(column, block, [one for one in numbered if one.column], reader)
            series |= {column: found} if len(found) > 1 and found != stems else {}
    shared = [at for at in range(block.width) if not any(at in own for own in series.values())]
    bare = {one.at: one.name for one in numbered}
    spec, pieces = reader.matcher.spec, []
    names = {column: bare.get(own[0], block.header.names[own[0]]) for column, own in series.items()}
    if size in reader.source.columns:
        names[size] = block.header.names[stems[0]]
    if reader.column_of(names[size]) != size:
        names[size] = f"{size.removesuffix('_cm')} {names[size]}".strip()
        _check_measure_is_known(block, size, stems[0], reader)
    _check_one_scale(block, series, reader)
    for stem, at in enumerate(stems):
        own = {column: found[stem] for column, found in series.items() if stem < len(found)}
        piece = block
        if stem:
            # Forms are often printed with a 0 for each stem that the tree does not have.
            piece = block.with_cells(
                block.cells.filter(filled(at) & ~pl.col(text_of(at)).str.contains(r"^\s*0+[.,]?0*\s*$"))
            )
        piece = piece.renamed({position: names[column] for column, position in own.items()})
        piece = replace(piece, claimed=piece.claimed | {spec[column]: position for column, position in own.items()})
        piece = piece.only(sorted([*shared, *own.values()]))
        pieces.append(replace(piece, origins=[origin.of_stem(stem) for origin in piece.origins]))
    whole = stack(pieces, reader)
    whole = whole.with_cells(whole.cells.sort(row_number(pl.col("row")), "row"))
    headers = some(block.true_header(at) for at in stems)
    return whole.understood(_("Each stem has a column of its own: {headers}.", headers=headers))


def _check_measure_is_known(block: Block, size: str, first: int, reader: Reader) -> None:
    """Refuse "Stem 1" and "Stem 2" alone. Girths taken for diameters would give over ten times the stock."""
    if (
        size not in reader.source.units
        and not Scale.named_in(block.header.names[first], reader.matcher.spec[size]).measure
    ):
        message = _(
            "Each stem has a column, but the headers do not say whether they hold diameters or girths. "
            'Put units = {{ {name} = "diameter cm" }} or "girth cm" in this table\'s settings.',
            name=size,
        )
        raise block.refusal("ambiguous-unit", message, first)


def _check_one_scale(block: Block, series: dict[str, list[int]], reader: Reader) -> None:
    for column, (first, *others) in series.items():
        spec = reader.matcher.spec[column]
        scale = Scale.named_in(block.header.names[first], spec)
        for at in others:
            name = block.header.names[at]
            own = Scale.named_in(name, spec)
            if (own.stated and own.stated != scale.unit) or (reader.column_of(name) and own.measure != scale.measure):
                message = _(
                    "This column is in another unit or measure than {first}. Give all the stems in the same one.",
                    first=block.true_header(first),
                )
                raise block.refusal("ambiguous-unit", message, at)
