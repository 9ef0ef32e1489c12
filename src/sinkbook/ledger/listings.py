"""The statement as tables of words and numbers, for the terminal, the report and the web app alike."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sinkbook.book import Cell
from sinkbook.carbon.credit_kinds import RESERVE_TITLE, UNITS
from sinkbook.carbon.steps import CREDITABLE, ROUNDING, Step, Steps, over_all_periods
from sinkbook.core.language import Text, _, some
from sinkbook.ledger.entries import ADJUSTMENTS, Adjustment, Entry, Issuance
from sinkbook.ledger.statement import Lot, Statement

_PERIODS_ACROSS = 4

#: The message of each query, by its id and its values. The ledger itself keeps only those two.
Asked = Mapping[tuple[str, str], Text]


@dataclass(frozen=True)
class Listing:
    """The first `left` columns are words. The rest are tonnes, as numbers, or None for a blank.

    `strong` are the positions of the rows that are subtotals.
    """

    title: Text
    headers: list[Text]
    rows: list[list[Any]]
    left: int
    note: Text | None = None
    strong: tuple[int, ...] = ()


def listings(statement: Statement, asked: Asked | None = None) -> list[Listing]:
    """Return the statement's tables that have rows, in the order to show them."""
    tables = [
        *_periods(statement),
        *_reported(statement),
        *_reserve(statement),
        _adjustments(statement),
        _lots(statement),
        _serials(statement),
        _corrections(statement),
        _reasons(statement, asked or {}),
    ]
    return [table for table in (*tables, _entries(statement)) if table.rows]


def _periods(statement: Statement) -> list[Listing]:
    sealed = statement.sealed
    if CREDITABLE.name not in sealed.periods:
        return []
    return _by_period(statement, _("Sealed periods"), sealed.steps.worth_showing(sealed.periods, "withheld", "memo"))


def _reported(statement: Statement) -> list[Listing]:
    steps = statement.sealed.reported.worth_showing(statement.sealed.periods)
    return _by_period(statement, _("Sealed reporting periods of the measures"), steps) if steps.names else []


def _reserve(statement: Statement) -> list[Listing]:
    steps = Steps(statement.sealed.credits.reserve_lines).worth_showing(statement.sealed.periods)
    return _by_period(statement, RESERVE_TITLE, steps, note=None) if steps.names else []


def _adjustments(statement: Statement) -> Listing:
    rows = [
        [str(one.number), ADJUSTMENTS[one.what].label, str(one.of_period), one.reason, one.credits]
        for one in statement.adjustments
    ]
    headers = [_("Entry"), _("What"), _("Period"), _("Reason"), _("Credits")]
    return Listing(_("Adjustments of credits"), headers, rows, left=4)


def _by_period(statement: Statement, title: Text, steps: Steps, note: Text | None = ROUNDING) -> list[Listing]:
    sealed = statement.sealed

    def signed(step: Step, cell: Cell | None) -> float | None:
        return None if cell is None or cell.value is None else step.sign * cell.value + 0

    columns = [
        (
            _("Period {number}, to {end}", number=line.period, end=line.end),
            [signed(step, Cell(sealed.periods[step.name], row)) for step in steps],
        )
        for row, line in enumerate(statement.periods)
    ]
    if len(columns) > 1:
        columns.append((_("Total"), [signed(step, over_all_periods(sealed.book, step)) for step in steps]))
    return [
        Listing(
            title,
            [_("t CO2e"), *(header for header, _values in shown)],
            [[step.label, *(values[at] for _header, values in shown)] for at, step in enumerate(steps)],
            left=1,
            note=note,
            strong=tuple(at for at, step in enumerate(steps) if step.is_subtotal),
        )
        for first in range(0, len(columns), _PERIODS_ACROSS)
        if (shown := columns[first : first + _PERIODS_ACROSS])
    ]


def _expiry(lot: Lot) -> Text | str:
    return lot.expires.isoformat() if lot.expires else _("not set")


def _lots(statement: Statement) -> Listing:
    lots, amounts = statement.lots, [_("Calculated"), _("Issued by the registry")]
    credits = statement.sealed.credits
    if credits.by_vintage:
        headers = [_("Period"), _("Vintage")]
        rows: list[list[Any]] = [[str(lot.period), str(lot.vintage), lot.calculated, lot.issued] for lot in lots]
    else:
        headers = [_("Period"), _("Unit"), _("Expires")]
        rows = [[str(lot.period), UNITS[lot.unit].label, _expiry(lot), lot.calculated, lot.issued] for lot in lots]
    return Listing(credits.lots_title or _("Credits"), [*headers, *amounts], rows, len(headers), credits.lots_note)


def _serials(statement: Statement) -> Listing:
    rows = [
        [str(lot.period), str(lot.vintage) if lot.vintage else UNITS[lot.unit].label, first, last]
        for lot in statement.lots
        for first, last in lot.serials
    ]
    headers = [_("Period"), _("Vintage or unit"), _("First serial number"), _("Last serial number")]
    return Listing(_("Serial ranges"), headers, rows, left=4)


def _corrections(statement: Statement) -> Listing:
    rows = [
        [
            str(line.entry),
            line.reason,
            some(line.changed),
            str(line.settled_in) if line.settled_in else _("the next"),
            line.tco2e,
        ]
        for line in statement.corrections
    ]
    headers = [_("Entry"), _("Reason"), _("Inputs changed"), _("Settled in period"), _("t CO2e")]
    return Listing(_("Corrections"), headers, rows, left=4)


def _reasons(statement: Statement, asked: Asked) -> Listing:
    # As fields of a text, so that a page can put labels in place of the keys that they quote.
    rows = [
        [
            *(str(entry), asked.get((one.query, one.values)) or Text("{query_id}", query_id=one.query)),
            *(Text("{query_values}", query_values=one.values), one.text, some(one.evidence)),
        ]
        for entry, one in statement.reasons
    ]
    headers = [_("Entry"), _("Query"), _("Values that it explains"), _("Reason"), _("Evidence")]
    return Listing(_("Reasons for queries"), headers, rows, left=5)


def _entries(statement: Statement) -> Listing:
    rows = [
        [str(entry.record.number), _what(entry), f"{entry.record.at:%Y-%m-%d}", _who(entry), entry.hash[:16]]
        for entry in statement.entries
    ]
    note = _("The last entry's hash, which covers all before it: {hash}", hash=statement.head)
    return Listing(_("Entries"), [_("Entry"), _("What"), _("Recorded"), _("By"), _("Hash begins")], rows, 5, note)


def _who(entry: Entry) -> Text | str:
    record = entry.record
    return (
        _("{name}; reviewed by {reviewer}", name=record.by, reviewer=record.reviewer) if record.reviewer else record.by
    )


def _passed(findings: list[dict[str, Any]]) -> list[Text]:
    """What stood against a seal. The entry itself holds each finding in full."""
    kinds = Counter("query" if one.get("query") else one.get("severity") for one in findings)
    words = {
        "failed": _("requirements not met ({count:,})", count=kinds["failed"]),
        "query": _("open queries ({count:,})", count=kinds["query"]),
        "open": _("requirements still open"),
    }
    return [one for kind, one in words.items() if kinds[kind]]


def _what(entry: Entry) -> Text:
    record, said = entry.record, entry.title
    if isinstance(record, Issuance | Adjustment):
        day = record.issued_on if isinstance(record, Issuance) else record.on
        said = _("{what}: {credits:,} on {day}", what=said, credits=record.credits, day=day)
        if record.replaces:
            said = _("{what}, in place of entry {number}", what=said, number=record.replaces)
        return _("{what} ({reason})", what=said, reason=record.reason) if record.reason else said
    if record.kind != "period" and record.kind != "design":
        return said
    if record.unconfirmed:
        said = _("{what}, with {count} answers from an earlier period", what=said, count=len(record.unconfirmed))
    if record.passed:
        said = _("{what}, despite {points}: {reason}", what=said, points=_passed(record.passed), reason=record.reason)
    return _("{what}. Inputs changed: {names}", what=said, names=some(record.changed, 4)) if record.changed else said
