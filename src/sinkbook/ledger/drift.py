"""How far today's inputs are from what was sealed, and which of them changed."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sinkbook import version as product
from sinkbook.book import Book, Cell, Column
from sinkbook.carbon.credit_kinds import BEYOND_RESERVE, KINDS, RESERVE_BALANCE
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.carbon.steps import CREDITABLE, NET, REMOVALS, SETTLED, terms_of
from sinkbook.core.files import Folder, sha256
from sinkbook.core.findings import PROJECT_FILE, InputError
from sinkbook.core.language import Text, _, some
from sinkbook.ledger import settings_diff
from sinkbook.ledger.entries import Figures, Snapshot, StoredFile
from sinkbook.ledger.history import History, tolerance

#: The figures in whole tonnes, of every kind of credit.
_CREDITS = tuple(dict.fromkeys(name for kind in KINDS for name in kind.columns))
#: These are sealed but not compared, because they change whenever a correction or an adjustment is recorded.
_NOT_COMPARED = (SETTLED.name, "creditable_so_far", RESERVE_BALANCE.name, BEYOND_RESERVE.name)


def sealed_columns(book: Book) -> dict[str, Column]:
    """Return the columns that the ledger seals for each period: those of the trees, and any that are reported too."""
    reported = {name: book[reporting_periods.TABLE][name] for name in reporting_periods.columns_to_seal(book)}
    if (periods := book.tables.get("periods")) is None:
        return reported
    # The subtotals' formulas were built from the methodology's steps, so whatever they add up is sealed.
    names = [*terms_of(periods.removals), *terms_of(periods.net), NET.name, "tree_stock", "half_width"]
    names += [*terms_of(periods.creditable), CREDITABLE.name, *_CREDITS, *_NOT_COMPARED]
    return {name: periods[name] for name in names if name in periods and name != REMOVALS.name} | reported


def period_figures(book: Book, row: int, today: bool = False) -> Figures:
    """Return the figures of a period that the ledger seals.

    With `today`, credits are what today's inputs would give, even in a period whose credits are already sealed.
    """
    return {
        name: Cell(column.table.columns.get(f"{name}_today", column) if today else column, row).value
        for name, column in sealed_columns(book).items()
    }


def figures_of_periods(book: Book, count: int, today: bool = False) -> list[Figures]:
    """Return the same for each of the first `count` periods."""
    return [period_figures(book, row, today) for row in range(count)]


def vintages_of(book: Book, period: int) -> dict[int, int]:
    if "vintages" not in book:
        return {}
    table = book["vintages"]
    rows = zip(table.period.values, table.names["year"].values, table.issuable.values, strict=True)
    return {year: int(credits) for own, year, credits in rows if own == period}


def projection_of(book: Book) -> float | None:
    """Return the tonnes that the design expects. A methodology that expects more than removals writes `design_net`."""
    totals = book["totals"]
    return next((Cell(totals[name]).value for name in ("design_net", "projection_net") if name in totals), None)


@dataclass(frozen=True)
class Shift:
    """One figure of one sealed period, as recorded and as it would be now."""

    period: int
    name: str
    before: float
    after: float

    @property
    def in_removals(self) -> bool:
        """True for a figure of the removals, and False for one in whole credits."""
        return self.name not in _CREDITS


def on_edge(recorded: list[Figures], now: list[Figures]) -> bool:
    """Whether noise in the last bits has put a running total on the other side of a whole tonne."""
    totals = [[figures.get("creditable_so_far") or 0 for figures in pair] for pair in zip(recorded, now, strict=False)]
    return any(math.floor(old) != math.floor(new) and abs(new - old) <= tolerance(old) for old, new in totals)


def shifts(recorded: list[Figures], now: list[Figures], tolerance_tco2e: float) -> Iterator[Shift]:
    """Yield each figure that moved. One that only one side has is skipped, since a later version may report more."""
    spare_credits = int(on_edge(recorded, now))
    for period, (before, after) in enumerate(zip(recorded, now, strict=False), 1):
        for name in after:
            if name in before and name not in _NOT_COMPARED and not name.endswith(SETTLED.name):
                shift = Shift(period, name, before[name] or 0, after[name] or 0)
                if abs(shift.after - shift.before) > (tolerance_tco2e if shift.in_removals else spare_credits):
                    yield shift


def unrecorded_tco2e(history: History, book: Book) -> float:
    """Return the change in the sealed periods' creditable removals that no correction accounts for.

    `book` must have been worked out with this `history`.
    """
    if not history.periods or "periods" not in book:
        return 0.0
    change = float(book["totals"].unrecorded.values[0])
    return change if abs(change) > history.tolerance_tco2e else 0.0


def unrecorded_reported_tco2e(history: History, book: Book) -> float:
    """Return the same for the amounts that the methodology reports beside the removals."""
    change = reporting_periods.unrecorded_tco2e(book)
    return change if abs(change) > history.tolerance_tco2e else 0.0


def is_unchanged(folder: Folder, file: StoredFile) -> bool:
    try:
        path = folder.locate(file.name)
        return folder.has(file.name) and path.stat().st_size == file.size and sha256(path) == file.sha256
    except (OSError, InputError):
        return False


def held_files(history: History) -> list[StoredFile]:
    """Return the sealed files that the folder must keep unchanged. project.toml is compared by its keys instead."""
    if (latest := history.latest) is None:
        return []
    free = {PROJECT_FILE, *settings_diff.only_for_later(latest.settings, history.sealed_to)}
    return [file for file in latest.files if file.name not in free]


def changed_files(folder: Folder, history: History) -> list[StoredFile]:
    """Return the sealed files that have changed in the folder or are missing from it."""
    return [file for file in held_files(history) if not is_unchanged(folder, file)]


def describe_value(value: Any, longest: int = 120) -> Text | str:
    if value is None:
        return _("nothing")
    if isinstance(value, dict):
        return ", ".join(f"{name} = {item}" for name, item in value.items())[:longest]
    return str(value)[:longest]


def causes(names: list[str], snapshot: Snapshot) -> Text:
    """The sentence that says why a figure moved."""
    listed: list[Text | str] = list(names)
    if snapshot.version != product.__version__:
        listed.append(_("Sinkbook itself, from {old} to {new}", old=snapshot.version, new=product.__version__))
    if not listed:
        return _(
            "No input of entry {number} has changed: look for a later event that makes an earlier one count.",
            number=snapshot.number,
        )
    return _("Changed since entry {number}: {names}.", number=snapshot.number, names=some(listed))
