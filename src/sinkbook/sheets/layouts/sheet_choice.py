"""Decides which sheets of a workbook hold the trees: one, or several that are to be read together."""

import re
from fnmatch import fnmatchcase
from itertools import islice

import polars as pl

from sinkbook.core.findings import InputError, refusal, suggest
from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import fold, key, tokens
from sinkbook.sheets.columns.vocabulary import SHEET_NAMES
from sinkbook.sheets.formats.grid import Grid, text_of
from sinkbook.sheets.formats.workbook import Workbook
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader
from sinkbook.sheets.layouts.censuses import wanted_years
from sinkbook.sheets.layouts.header_rows import block_of, names_a_size
from sinkbook.sheets.layouts.plot_details import details_in, without_plot_word
from sinkbook.sheets.opening import grid_of, load_sheet

_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


def sheets_of(book: Workbook, reader: Reader) -> list[Grid]:
    if reader.source.sheets:
        return _as_asked(book, reader)
    if reader.source.sheet is not None or not reader.reads_trees or len(book.names) == 1:
        return [grid_of(book, reader.matcher)]
    ours = SHEET_NAMES["trees"]
    theirs = set().union(*SHEET_NAMES.values()) - ours
    names = [name for name in book.names if key(name) not in theirs and words.OTHER_TREES.isdisjoint(tokens(name))]
    named = _with_trees(book, [name for name in names if ours & {key(name), *tokens(name)}], reader)
    if len(named) == 1 and _plots_in(named[0], reader):
        more = [name for name in names if name != named[0].grid.sheet and words.MORE_TREES & set(tokens(name))]
        extra = [block for block in _with_trees(book, more, reader) if _plots_in(block, reader)]
        return [block.grid for block in [*named, *extra]]
    found = named if len(named) > 1 else _with_trees(book, names, reader)
    listing = [block for block in found if _plots_in(block, reader)]
    # One sheet that lists the trees of several plots is the table, and the forms beside it are what it was typed from.
    if len(listing) == 1 and _plots_in(listing[0], reader) > 1:
        return [listing[0].grid]
    found = _of_one_year([block for block in found if _has_a_plot(block, reader)], found, reader)
    return [block.grid for block in found] or [grid_of(book, reader.matcher)]


def _as_asked(book: Workbook, reader: Reader) -> list[Grid]:
    chosen: list[str] = []
    for asked in reader.source.sheets:
        pattern = fold(asked).replace("[", "[[]")
        if not (found := [name for name in book.names if fnmatchcase(fold(name), pattern)]):
            message = _("There is no sheet “{name}”. {hint}", name=asked, hint=suggest(asked, book.names))
            raise refusal("sheet-missing", message)
        chosen += found
    return [load_sheet(book, name) for name in book.names if name in chosen]


def _with_trees(book: Workbook, names: list[str], reader: Reader) -> list[Block]:
    sheets = [sheet for name in names if (sheet := load_sheet(book, name)).visible]
    blocks = [
        block_of(sheet, "", reader) for sheet in sheets if any(any(one.cells) for one in islice(sheet.records(), 200))
    ]
    return [block for block in blocks if names_a_size(block.header.names, reader)]


def _plots_in(block: Block, reader: Reader) -> int:
    """Return how many plots the first rows of a sheet's own plot column name."""
    return max((len(set(block.sample(at)) - {""}) for at in block.columns(reader).get("plot", ())), default=0)


def _has_a_plot(block: Block, reader: Reader) -> bool:
    above = list(islice(block.grid.records(), block.header.row - 1))
    named = reader.source.sheet_is == "plot" or bool(without_plot_word(block.label))
    return named or "plot" in block.columns(reader) or "plot" in details_in(above, reader)


def _of_one_year(placed: list[Block], found: list[Block], reader: Reader) -> list[Block]:
    """Return the sheets to read, or refuse if some would be lost, or if they are of different censuses."""
    if len(found) > 1 and len(placed) < len(found) and not (len(placed) == 1 and _plots_in(placed[0], reader)):
        message = _(
            "These sheets hold trees, and do not say of which plot: {names}. If each sheet's name is its plot, put "
            'sheet_is = "plot" in this table\'s settings. If they are no part of the table, list those that are '
            "under sheets.",
            names=some(block.label for block in found if not any(block is one for one in placed)),
        )
        raise refusal("ambiguous-sheet", message)
    years = {block.label: max(map(int, _YEAR.findall(block.label)), default=None) for block in placed}
    if len(set(years.values())) < 2:
        return placed
    year = next((year for year in wanted_years(reader) if year in years.values()), None)
    if year is None or None in years.values():
        raise _unclear(placed)
    return [block for block in placed if years[block.label] == year]


def _unclear(blocks: list[Block]) -> InputError:
    names = list(dict.fromkeys(block.label for block in blocks))
    message = _(
        "Several sheets hold trees, and it is not clear that they are different trees of one census: {names}. List all "
        "the sheets of this monitoring in this table's settings, as in sheets = [{quoted}].",
        names=some(names),
        quoted=", ".join(f'"{name}"' for name in names[:8]),
    )
    return refusal("ambiguous-sheet", message)


def share_trees(blocks: list[Block], reader: Reader) -> bool:
    """Whether two loaded blocks may list the same tree: they share a plot, and its tags do not tell them apart."""
    frames = []
    for number, block in enumerate(blocks):
        columns = block.columns(reader)
        sites = [at for at, name in enumerate(block.header.names) if key(name) in words.SITES]
        ids = {
            name: pl.col(text_of(found[0])).str.strip_chars() if found else pl.lit(None, pl.String)
            for name, found in (
                {name: columns.get(name) for name in ("stratum", "plot", "tree")} | {"site": sites}
            ).items()
        }
        frames.append(block.cells.with_columns(block=number, **ids).select("block", *ids))
    rows = pl.concat(frames).with_columns(pl.col("plot").forward_fill().over("block"))
    plot = ["plot", *(name for name in ("stratum", "site") if not rows[name].has_nulls())]
    shared = rows.filter(pl.col("block").n_unique().over(plot) > 1)
    return shared["tree"].has_nulls() or shared.filter(pl.col("block").n_unique().over([*plot, "tree"]) > 1).height > 0


def without_repeats(blocks: list[Block], reader: Reader) -> list[Block]:
    """Return the blocks that were found unaided, if no tree can be in two of them."""
    if not share_trees(blocks, reader):
        return blocks
    main = [block for block in blocks if words.MORE_TREES.isdisjoint(tokens(block.label))]
    if len(main) == 1 and SHEET_NAMES["trees"] & {key(main[0].label), *tokens(main[0].label)}:
        # The recruits may be in the main sheet already. Their own sheet is then queried as unused.
        return main
    if len({block.label for block in blocks}) == 1:
        message = _(
            "This sheet has several tables of the same plot. If they hold different trees, number the trees through "
            'all of them. If each is a census, name its columns in this table\'s settings, as in range = "A:D".'
        )
        raise blocks[0].refusal("tables-side-by-side", message)
    raise _unclear(blocks)
