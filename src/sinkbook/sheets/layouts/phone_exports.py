"""A KoboToolbox or ODK Central export as a table: a repeat's rows, each with the answers of the rows above it."""

from dataclasses import replace
from typing import TYPE_CHECKING

import polars as pl

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError, refusal
from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import fold, key, tokens
from sinkbook.sheets.columns.headers import Matcher
from sinkbook.sheets.columns.vocabulary import SHEET_NAMES
from sinkbook.sheets.formats.grid import Grid, stored_in, text_of
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import SIZES, Block, Context, Reader, filled
from sinkbook.sheets.layouts.header_rows import names_a_size
from sinkbook.sheets.layouts.phone_repeats import Repeat, repeats_in
from sinkbook.sheets.layouts.phone_reviews import leave_out_rejected
from sinkbook.sheets.layouts.stacking import stack_alike
from sinkbook.sheets.layouts.stem_columns import stems_from_columns
from sinkbook.sheets.opening import is_workbook, open_file
from sinkbook.sheets.origins import STRIDE, Moved, row_number
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import TableSpec

if TYPE_CHECKING:
    from sinkbook.sheets.formats.workbook import Workbook

_TABLES = ("plots", "trees", "dead_wood", "litter")
#: What a plot's answers may say of its trees. Its status, height or diameter is not theirs.
_OF_PLOTS = {"plot", "stratum", "plot_area_m2", "slope_deg", "species", "subplot_area_m2"}
_STEMS = {"stem", "stems", "fuste", "fustes", "tallo", "tallos", "tige", "tiges", "batang"}
_EXPORT = _("This is an export of KoboToolbox or ODK.")
_WITH_PLOTS = _("Each tree was joined to its plot's submission.")


def as_plot_table(folder: Folder, source: TableSource, trees: TableSpec, plots: TableSpec) -> TableSource | None:
    """Return a tree table's settings as those of a plot table, if it is an export that has a row for each plot."""
    reader = Reader(Matcher(trees, source), Context(), Findings())
    try:
        if not is_workbook(folder.use(source.file)):
            return None
        blocks = phone_blocks(open_file(folder, source, reader.matcher), source.file, reader)
    except (InputError, OSError):
        return None  # Reading the trees will report it.
    if not any(layout is _WITH_PLOTS for block in blocks for layout in block.layouts):
        return None
    shared = {column.name for column in plots.columns}
    settings = {name: getattr(source, name) for name in ("columns", "units", "words", "constants")}
    own = {name: {key: value for key, value in said.items() if key in shared} for name, said in settings.items()}
    in_repeat = blocks[0].origins[0].moved
    # A filter on a tree's own answer chooses no plots.
    own["where"] = {
        header: values
        for header, values in source.where.items()
        if any(in_repeat.get(blocks[0].header.names[at], Moved("")).file for at in blocks[0].header.find(header))
    }
    return source.model_copy(update=own | {"sheet": None, "sheets": [], "fill_down": []})


def phone_blocks(opened: "Grid | Workbook", file: str, reader: Reader) -> list[Block]:
    """Return the table's blocks, or none if the file is no export, or if the table is on a sheet added to it."""
    if reader.matcher.spec.name not in _TABLES or not (repeats := repeats_in(opened, file, reader)):
        return []
    if not (chosen := _chosen(repeats, reader)):
        return []
    leave_out_rejected(repeats, reader)
    blocks = [block for repeat in chosen for block in _blocks_of(repeat, reader)]
    return stems_from_columns(stack_alike(blocks, reader), reader)


def _name_words(repeat: Repeat) -> set[str]:
    """ODK names a repeat's file after the form and the repeat, as in plots-trees.csv."""
    name = repeat.block.label.removesuffix(".csv").rpartition("-")[2]
    return {key(name), *tokens(name)}


def _chosen(repeats: list[Repeat], reader: Reader) -> list[Repeat]:
    source, table = reader.source, reader.matcher.spec.name
    if asked := [fold(name) for name in source.sheets or filter(None, [source.sheet])]:
        found = [one for one in repeats if fold(one.block.label) in asked]
        return found if len(found) == len(asked) else []
    if table == "plots":
        return sorted(repeats, key=lambda one: (not one.has(reader, "plot"), len(one.line)))[:1]
    if table != "trees":
        return [one for one in repeats if SHEET_NAMES[table] & _name_words(one)]
    theirs = SHEET_NAMES["dead_wood"] | SHEET_NAMES["litter"]
    own = [one for one in repeats[1:] if not theirs & _name_words(one)]
    sized = [one for one in own if names_a_size(one.block.header.names, reader)]
    sized = [one for one in sized if one.has(reader, "dbh_cm")] or sized
    sized = [one for one in sized if one.links.height] or sized[:1]
    deepest = [one for one in sized if not any(one in other.line[1:] for other in sized)]
    if len(deepest) > 1:
        message = _(
            "Several repeats of this form hold trees: {names}. If all were counted on the whole plot, or give their "
            "own subplot's area, list them in this table's settings, as in sheets = [{quoted}].",
            names=some(one.block.label for one in deepest),
            quoted=", ".join(f'"{one.block.label}"' for one in deepest),
        )
        raise refusal("ambiguous-sheet", message)
    if deepest or not own or names_a_size(repeats[0].block.header.names, reader):
        return deepest or repeats[:1]
    # No question is known as a size. The likeliest repeat is read, so that the message lists its questions.
    return [max(own, key=lambda one: (bool(SHEET_NAMES["trees"] & _name_words(one)), one.links.height))]


def _is_of_trees(repeat: Repeat, child: Repeat, reader: Reader) -> bool:
    """Whether each row of a sheet is a tree, whose stems are in the repeat `child`."""
    if repeat.parent and not repeat.has(reader, "plot"):
        return repeat.has(reader, "tree", "species", "status", *SIZES)
    return not child.has(reader, "tree") and (
        repeat.has(reader, "tree") or (bool(_STEMS & _name_words(child)) and repeat.has(reader, "species"))
    )


def _blocks_of(repeat: Repeat, reader: Reader) -> list[Block]:
    """Return a repeat's rows and, if they are stems, also the trees that have none or have a diameter of their own."""
    answered = repeat.block.cells.select(pl.any_horizontal(False, *map(filled, range(repeat.block.width)))).to_series()
    if repeat.parent and reader.reads_trees:
        repeat.keep(answered)
    trees = repeat.parent
    if not (reader.reads_trees and trees and _is_of_trees(trees, repeat, reader)):
        return [_joined(repeat, None, reader)]
    stems = _joined(repeat, trees, reader)
    has_stems = trees.links["key"].is_in(repeat.links["parent"].implode())
    sizes = [filled(at) for at in trees.block.columns(reader).get("dbh_cm", ())]
    has_size = trees.block.cells.with_columns(found=pl.any_horizontal(False, *sizes))["found"]
    if both := trees.links.filter(has_stems & has_size)["row"].to_list():
        message = _(
            "These trees have a diameter of their own, and further ones in {name}: rows {rows}. Each was counted as a "
            "stem. If a tree's own diameter is among its stems too, clear one of the two.",
            name=repeat.block.label,
            rows=some(both),
        )
        reader.findings.query(
            "stem-twice",
            message,
            kind="contradiction",
            subject=stems.origins[0].file,
            values={"rows": both},
            compared_with=_("the repeat of stems"),
            cautious=None,
            **trees.block.at(both[0]),
        )
    alone = replace(trees)
    alone.keep(~has_stems | has_size)
    return [stems, _joined(alone, None, reader)] if alone.links.height else [stems]


def _joined(repeat: Repeat, trees: Repeat | None, reader: Reader) -> Block:
    """Add to a repeat's rows the answers of the rows above them. Of `trees` all are taken, and of plots only some."""
    block, keys = repeat.block.understood(_EXPORT), repeat.links["parent"]
    cells, header, moved = block.cells, block.header, []
    parent_at = None
    for above in repeat.line[1:]:
        # For each row, the position of the row above it in that sheet.
        position = keys.replace_strict(
            above.links["key"], pl.int_range(above.links.height, eager=True), return_dtype=pl.Int64
        )
        parent_at, keys = position if parent_at is None else parent_at, above.links["parent"].gather(position)
        taken = reader.columns_of(header.names)
        wanted = [
            at
            for at in range(above.block.width)
            if _is_inherited(above, at, above is trees, reader)
            and reader.column_of(above.block.header.names[at]) not in taken
            and above.block.header.names[at] not in header.names
        ]
        for at in wanted:
            new = len(header.names)
            cells = cells.with_columns(
                above.block.cells[name(at)].gather(position).alias(name(new))
                for name in (text_of, stored_in)
                if name(at) in above.block.cells.columns
            )
            name = above.block.header.names[at]
            header = replace(header, cells=[*header.cells, above.block.header.cells[at]], names=[*header.names, name])
            rows = dict(zip(parent_at, above.links["row"].gather(position), strict=True))
            moved.append((name, above.block.true_header(at), rows, above.block.origins[0]))
        block = replace(block, notes=[*block.notes, *above.block.notes])
        if reader.reads_trees and above is not trees and above.has(reader, "plot"):
            _refuse_repeated_plots(above, reader)
            block = replace(block, layouts=[_EXPORT, _WITH_PLOTS])
    if parent_at is None:
        return block
    # The rows of one parent share an origin, which says in which row above them their inherited answers stand.
    parents, first = parent_at.unique(maintain_order=True), block.origins[0]
    origins = [
        replace(
            first,
            moved={
                **first.moved,
                **{name: Moved(true, rows[parent], at.file, at.sheet) for name, true, rows, at in moved},
            },
        )
        for parent in parents
    ]
    number = parent_at.replace_strict(parents, pl.int_range(len(parents), eager=True), return_dtype=pl.Int64)
    cells = cells.with_columns(pl.col("row") + number * STRIDE)
    return replace(block.with_cells(cells, header, merges=()), origins=origins or [first])


def _tells_plots_apart(block: Block, at: int, reader: Reader) -> bool:
    name, source = block.header.names[at], reader.source
    asked = any(at in block.header.find(one) for one in (*source.where, *source.plots_within))
    return asked or reader.column_of(name) in ("plot", "stratum") or key(name) in words.SITES


def _is_inherited(repeat: Repeat, at: int, is_a_tree: bool, reader: Reader) -> bool:
    """A repeat below the plot, such as one of subplots, passes on all its answers, as a tree does."""
    if is_a_tree or any(one.has(reader, "plot") for one in repeat.line[1:]):
        return True
    name = repeat.block.header.names[at]
    mapped = any(at in repeat.block.header.find(one) for one in reader.source.columns.values())
    return mapped or reader.column_of(name) in _OF_PLOTS or _tells_plots_apart(repeat.block, at, reader)


def _refuse_repeated_plots(plots: Repeat, reader: Reader) -> None:
    block = _joined(plots, None, reader)
    naming = [text_of(at) for at in range(block.width) if _tells_plots_apart(block, at, reader)]
    plot = text_of(block.columns(reader)["plot"][0])
    rows = block.cells.with_columns(plot=pl.col(plot)).drop_nulls(plot)
    same = [pl.col(name).str.strip_chars().str.to_lowercase() for name in naming]
    groups = (
        rows.group_by(same, maintain_order=True).agg("row", pl.col("plot").first()).filter(pl.col("row").list.len() > 1)
    )
    for numbers, name in groups.select("row", "plot").head(20).iter_rows():
        message = _(
            "Plot {name} was submitted more than once, in rows {rows}, and its trees would be added together. Reject "
            "all but one submission on the server, and export again. If the crew finished the plot in a second "
            "submission, first add those trees to the one that you keep.",
            name=name,
            rows=some(map(row_number, numbers)),
        )
        place = block.at(numbers[1], block.header.names[block.columns(reader)["plot"][0]])
        reader.findings.error("plot-submitted-twice", message, **place)
