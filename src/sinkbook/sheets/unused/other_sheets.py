"""Finds a sheet of a workbook that no table reads, and that looks like more rows of one that is read."""

import re
from collections.abc import Sequence

from sinkbook.core.language import _
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.columns.headers import Header, Matcher, Rank
from sinkbook.sheets.columns.vocabulary import SHEET_NAMES
from sinkbook.sheets.formats.grid import Record
from sinkbook.sheets.spec import Sheet
from sinkbook.sheets.unused.evidence import Doubt

_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
#: The columns of which one shows that a sheet is a table of this kind, whatever else it has.
_TELLING = {"trees": {"dbh_cm", "root_collar_cm"}}


def more_rows(
    name: str, records: Sequence[Record], read: Sequence[Record], table: Sheet, matcher: Matcher
) -> Doubt | None:
    """Return a doubt if a sheet's first `records` look like more of `table`, whose own sheet starts with `read`."""
    if not _looks_like_more(name, records, read, table, matcher):
        return None
    used = [sheet for file, sheet in table.sheets_used if sheet and file == matcher.source.file]
    message = _(
        "The sheet “{name}” was not read, and it looks like more rows of the table on “{used}”. If they belong to it, "
        "put sheets = [{quoted}] in this table's settings. If not, list the sheet's name under ignore.",
        name=name,
        used=used[0],
        quoted=", ".join(f'"{sheet}"' for sheet in (*used, name)),
    )
    values = {"first row": [cell for cell in next(one.cells for one in records if any(one.cells)) if cell]}
    compared = _("the sheet “{name}”", name=used[0])
    return Doubt(message, values, compared, "sheet-unread", settings={"sheet": None, "sheets": [*used, name]})


def _looks_like_more(
    name: str, records: Sequence[Record], read: Sequence[Record], table: Sheet, matcher: Matcher
) -> bool:
    kind = matcher.spec.name
    if any(key(name) in names for other, names in SHEET_NAMES.items() if other != kind):
        return False
    if not (filled := [record for record in records if any(record.cells)]) or list(records) == list(read):
        return False
    ours, theirs = matcher.header(list(read)), matcher.header(list(records))
    if ours is None:
        return False
    if theirs is not None and theirs.sample:
        in_use = {key(one.header) for one in table.readings if one.column and one.header}
        if in_use <= set(map(key, theirs.names)) or _names_a_size(theirs, matcher):
            return not _is_summary(theirs, table)
    # Under other headers or none, the rows have numbers and words in the same places, and the numbers are of a size.
    rows = theirs.sample if theirs else filled
    return (
        kind in _TELLING
        and len(rows) > 2
        and _are_alike(ours.sample, rows)
        and not (theirs and _is_summary(theirs, table))
    )


def _names_a_size(header: Header, matcher: Matcher) -> bool:
    for at, name in enumerate(header.names):
        found = {match.column.name for match in matcher.candidates(name) if match.rank < Rank.DOUBTFUL}
        if found & _TELLING.get(matcher.spec.name, set()) and _numbers(header.sample, at):
            return True
    return False


def _is_summary(header: Header, table: Sheet) -> bool:
    """Whether the sheet has one row for each plot that was read, where the table has several."""
    plots = set(table.frame["plot"].unique()) if "plot" in table.frame.columns else set()
    if len(plots) in (0, table.frame.height):
        return False
    for at in header.find(table.header("plot")):
        named = [cells[at].removesuffix(".0") for _row, cells in header.sample if at < len(cells) and cells[at]]
        if 1 < len(named) == len(set(named)) and len(set(named) - plots) <= 1:
            return True
    return False


def _numbers(records: Sequence[Record], at: int) -> list[float]:
    cells = (record.cells[at].strip() for record in records if at < len(record.cells))
    return sorted(float(cell.replace(",", ".")) for cell in cells if _NUMBER.fullmatch(cell))


def _are_alike(ours: Sequence[Record], theirs: Sequence[Record]) -> bool:
    widths = [max((len(record.cells) for record in records), default=0) for records in (ours, theirs)]
    if widths[0] != widths[1]:
        return False
    measured = False
    for at in range(widths[0]):
        mine, other = _numbers(ours, at), _numbers(theirs, at)
        if (2 * len(mine) > len(ours)) != (2 * len(other) > len(theirs)):
            return False
        if mine and other and any(value % 1 for value in mine):
            if not mine[len(mine) // 2] / 2 <= other[len(other) // 2] <= mine[len(mine) // 2] * 2:
                return False
            measured = True
    return measured
