"""The sheets of a KoboToolbox or ODK Central export: the submissions, and the repeats that point to them."""

from dataclasses import dataclass
from zipfile import ZipFile

import polars as pl

from sinkbook.core.findings import InputError, refusal
from sinkbook.core.language import Text, _, some
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.columns.headers import Header
from sinkbook.sheets.formats.csv_archive import CsvArchive
from sinkbook.sheets.formats.grid import Grid, text_of
from sinkbook.sheets.formats.workbook import Workbook, refusing_damage
from sinkbook.sheets.layouts.block import Block, Reader, filled
from sinkbook.sheets.layouts.phone_questions import as_questions
from sinkbook.sheets.opening import load_sheet
from sinkbook.sheets.origins import Origin

#: The headers of a row's own key, of its parent's, and of the reviewer's verdict: KoboToolbox's and then ODK's.
_LINKS = {
    "key": ("_index", "KEY"),
    "parent": ("_parent_index", "PARENT_KEY"),
    "review": ("_validation_status", "ReviewState"),
}
_OF_SUBMISSIONS = {"_uuid", "_submission_time", "_validation_status", "SubmissionDate", "ReviewState"}
_HEAD_BYTES = 300_000


@dataclass(eq=False)
class Repeat:
    """One sheet of an export. `links` has each row's number, key, parent's key and review, in the order of `block`.

    The sheet of submissions has no `parent`.
    """

    block: Block
    links: pl.DataFrame
    parent_name: str | None
    parent: "Repeat | None" = None

    @property
    def line(self) -> list["Repeat"]:
        """This sheet and then each one above it, up to the submissions."""
        return [self, *(self.parent.line if self.parent else ())]

    def has(self, reader: Reader, *columns: str) -> bool:
        return not set(columns).isdisjoint(self.block.columns(reader))

    def keep(self, wanted: pl.Series) -> None:
        self.block, self.links = self.block.with_cells(self.block.cells.filter(wanted)), self.links.filter(wanted)


def repeats_in(opened: Grid | Workbook, file: str, reader: Reader) -> list[Repeat]:
    """Return the sheets of an export, each linked to its parent, or none if the file is not an export."""
    if isinstance(opened, Grid):
        grids = [opened]
    elif _may_be_export(opened):
        grids = [load_sheet(opened, name) for name in opened.names]
    else:
        return []
    keyed = [(grid, header) for grid in grids if (header := _header(grid))]
    tops = [header for _grid, header in keyed if set(_LINKS["parent"]).isdisjoint(header.cells)]
    if keyed and not tops and not any("plot" in reader.columns_of(header.names) for _grid, header in keyed):
        message = _(
            "This is one repeat of a phone export, without the submissions that say which plot each row is on. "
            "Name the whole export instead: the workbook from KoboToolbox, or the zip from ODK Central."
        )
        raise refusal("export-damaged", message, file=file, sheet=keyed[0][0].sheet)
    if len(tops) != 1 or (len(keyed) == 1 and _OF_SUBMISSIONS.isdisjoint(tops[0].cells)):
        return []
    keyed.sort(key=lambda one: one[1] is not tops[0])
    repeats = [_repeat(Block(grid, header, [Origin(file, grid.sheet)]), reader) for grid, header in keyed]
    for repeat in repeats[1:]:
        repeat.parent = _parent_of(repeat, repeats)
    for repeat in repeats:
        _check_links(repeat, len(repeats))
    return repeats


def _may_be_export(book: Workbook) -> bool:
    """Look for an export's key in the raw file, which spares loading every sheet of any other workbook."""
    if not book.zipped:
        return b"_index" in book.path.read_bytes()
    if isinstance(book, CsvArchive):
        return True
    with refusing_damage(), ZipFile(book.path) as archive:
        for name in archive.namelist():
            with archive.open(name) as stream:
                if name.endswith(".xml") and b"_index<" in stream.read(_HEAD_BYTES):
                    return True
    return False


def _header(grid: Grid) -> Header | None:
    """Return the first row that has a column of keys, which is the very first unless someone added a title."""
    for _at, (row, cells) in zip(range(10), grid.records(), strict=False):
        names = [" ".join(cell.split()) for cell in cells]
        if not {*_LINKS["key"], *_LINKS["parent"]}.isdisjoint(names):
            return Header(row, row, names, names)
    return None


def _repeat(block: Block, reader: Reader) -> Repeat:
    block = block.loaded(reader.findings)
    block = block.with_cells(block.cells.filter(pl.any_horizontal(map(filled, range(block.width)))))
    headers = block.header.cells

    def cells(*names: str) -> pl.Expr:
        at = next((headers.index(name) for name in names if name in headers), None)
        return pl.lit(None, pl.String) if at is None else pl.col(text_of(at)).str.strip_chars().replace("", None)

    columns = {name: cells(*names).str.replace(r"^(\d+)[.,]0$", "$1") for name, names in _LINKS.items()}
    if set(_LINKS["key"]).isdisjoint(headers):  # The lowest repeat needs no key of its own.
        columns["key"] = pl.format("row {}", "row")
    links = block.cells.select("row", table=cells("_parent_table_name"), **columns)
    return Repeat(as_questions(block, reader), links, links["table"].drop_nulls().first())  # type: ignore[arg-type]


def _parent_of(repeat: Repeat, repeats: list[Repeat]) -> Repeat:
    """KoboToolbox names the parent's sheet, though it cuts a long name short. ODK's keys are unique in the zip."""
    others = [one for one in repeats if one is not repeat]
    if repeat.parent_name is None:
        if repeat.links["parent"].str.contains(r"^\d+$").all():
            return repeats[0]
        return max(others, key=lambda one: repeat.links["parent"].is_in(one.links["key"].implode()).sum())
    asked = key(repeat.parent_name)
    named = [one for one in others if key(one.block.label) == asked] or [
        one for one in others if len(one.block.label) > 24 and asked.startswith(key(one.block.label[:24]))
    ]
    if len(named) == 1:
        return named[0]
    # The sheet of submissions may have been renamed. It is meant if it is the only parent that is not found.
    labels = {key(one.block.label) for one in repeats[1:]}
    if len({key(one.parent_name) for one in repeats if one.parent_name} - labels) == 1:
        return repeats[0]
    message = _(
        "These rows belong to the sheet “{name}”, which is not in this file. Download the export again, whole.",
        name=repeat.parent_name,
    )
    raise refusal("sheet-missing", message, **repeat.block.at(None, "_parent_table_name"))


def _check_links(repeat: Repeat, sheets: int) -> None:
    links, above, steps = repeat.links, repeat.parent, 0
    while above and steps <= sheets:
        above, steps = above.parent, steps + 1
    if above or links["key"].has_nulls() or links["key"].is_duplicated().any():
        message = _(
            "Each row of a phone export has a key of its own, and here one is missing or repeated. "
            "Download the export again, and do not paste two exports together."
        )
        rows = links.filter(pl.col("key").is_null() | ~pl.col("key").is_first_distinct())["row"]
        raise _damaged(repeat, message, rows)
    if repeat.parent:
        lost = links.filter(~pl.col("parent").is_in(repeat.parent.links["key"].implode()).fill_null(False))["row"]
        if len(lost):
            message = _(
                "These rows belong to a row of {name} that is not there: {rows}. Download the export again, whole. "
                "To leave a submission out, reject it on the server.",
                name=repeat.parent.block.label,
                rows=some(lost.to_list()),
            )
            raise _damaged(repeat, message, lost)


def _damaged(repeat: Repeat, message: Text, rows: pl.Series) -> InputError:
    return refusal("export-damaged", message, **repeat.block.at(rows[0] if len(rows) else None))
