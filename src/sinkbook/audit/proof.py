"""Works every entry of a ledger out again from its stored inputs. Each difference is a failed finding."""

import json
from dataclasses import replace
from typing import Any

from sinkbook import version as product
from sinkbook.audit.stored_inputs import departures, recompute, scratch
from sinkbook.book import Book
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting.shares import shares_of
from sinkbook.carbon.sealed_record import Share
from sinkbook.carbon.steps import CREDITABLE
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError
from sinkbook.core.language import Text, _, some
from sinkbook.ledger import LEDGER_FILE, drift
from sinkbook.ledger.entries import Snapshot
from sinkbook.ledger.history import History
from sinkbook.ledger.store import Ledger


def as_failed(findings: list[Finding]) -> list[Finding]:
    """For a verification, an input that cannot be used is one more difference."""
    if any(finding.code == "cannot-write" for finding in findings):
        raise InputError(findings)
    return [replace(finding, severity="failed") for finding in findings if finding.severity == "error"]


def listed(found: list[tuple[str, Any, Any]]) -> Text:
    def shown(value: Any) -> Any:
        return value if isinstance(value, float) else drift.describe_value(value)

    return some((_("{key} was {old} and is {new}", key=key, old=shown(a), new=shown(b)) for key, a, b in found), 4)


def recompute_entries(ledger: Ledger, history: History, folder: Folder) -> tuple[list[Finding], Calculation | None]:
    """Work out every figure of every entry again. Also give the last entry's calculation, if it could be made.

    Only the last entry is queried in full, since no figure and no refusal rests on a query.
    """
    findings: list[Finding] = []
    latest: Calculation | None = None
    correction: Snapshot | None = None
    with progress.step(_("Recomputing the entries"), len(history.snapshots)) as step:
        for snapshot in reversed(history.snapshots):
            # What a sound later entry has put on the record is no longer a difference.
            excuse = correction if correction and correction.version != snapshot.version else None
            try:
                is_last = snapshot is history.latest
                calculation = recompute(ledger, snapshot, folder, history.up_to(snapshot.number - 1), queried=is_last)
                fault = _difference(ledger, snapshot, calculation, history, excuse is not None)
                latest = calculation if is_last else latest
            except InputError as error:
                reasons = as_failed(error.findings)
                fault = _(
                    "Entry {number} cannot be recomputed. {file}: {reason}",
                    number=snapshot.number,
                    file=reasons[0].file or LEDGER_FILE,
                    reason=reasons[0].message,
                )
                if snapshot.version != product.__version__ and reasons[0].code != "map-absent":
                    fault = _(
                        "{fault} Sinkbook {old} sealed it, and {new} may check more. Verify it with {old}.",
                        fault=fault,
                        old=snapshot.version,
                        new=product.__version__,
                    )
                if reasons[0].code == "map-absent":
                    later = (each for each in history.snapshots if each.number > snapshot.number)
                    excuse = next((each for each in later if reasons[0].file in each.changed), None)
            if fault is None:
                correction = snapshot if snapshot.kind == "correction" else correction
            elif excuse:
                message = _("{fault} Entry {number} records that change.", fault=fault, number=excuse.number)
                findings.append(Finding("recomputed-differs", "warning", message, LEDGER_FILE))
            else:
                findings.append(Finding("recomputed-differs", "failed", fault, LEDGER_FILE))
            step.advance()
    return findings[::-1], latest


def _difference(
    ledger: Ledger, snapshot: Snapshot, calculation: Calculation, history: History, recorded: bool
) -> Text | None:
    with scratch() as path:
        ledger.extract(snapshot.results, path / "results.json", snapshot.number)
        stored = json.loads((path / "results.json").read_bytes())
    sealed, listed_now = len(snapshot.today), len(calculation.project.settings.monitoring)
    if listed_now != sealed:
        found: list[tuple[str, Any, Any]] = [("periods", sealed, listed_now)]
    else:
        found = _recorded_figures(snapshot, calculation, history)
        now = drift.figures_of_periods(calculation.book, sealed)
        # Credits that fall either side of a whole tonne have just been judged, with that in mind.
        found += departures(stored, calculation.results(), credits=not drift.on_edge(snapshot.today, now))
    if not found:
        return None
    if snapshot.version == product.__version__:
        return _(
            "The stored inputs of entry {number} do not give its figures: {figures}.",
            number=snapshot.number,
            figures=listed(found),
        )
    said = _(
        "Entry {number} was sealed by Sinkbook {old}, and {new} makes other figures of its inputs: {figures}.",
        number=snapshot.number,
        old=snapshot.version,
        new=product.__version__,
        figures=listed(found),
    )
    remedy = _(
        "{said} Verify it with {old}, or record the change with sinkbook seal --correction.",
        said=said,
        old=snapshot.version,
    )
    return said if recorded else remedy


def _recorded_figures(snapshot: Snapshot, calculation: Calculation, history: History) -> list[tuple[str, Any, Any]]:
    """Compare the figures in the entry itself. The statement and later periods read those, not the stored results."""
    book, tolerance = calculation.book, history.tolerance_tco2e
    now = drift.figures_of_periods(book, len(snapshot.today), today=True)
    shifts = list(drift.shifts(snapshot.today, now, tolerance))
    found: list[tuple[str, Any, Any]] = []
    if period := snapshot.period:
        shifts += drift.shifts([*snapshot.today[:-1], period.figures], now, tolerance)
        vintages = drift.vintages_of(book, period.number)
        if vintages != period.vintages and not drift.on_edge(snapshot.today, now):
            found.append((f"periods.{period.number - 1}.vintages", period.vintages, vintages))
        if period.parcels is not None and not drift.on_edge(snapshot.today, now):
            found += _moved_shares(period.parcels, book, period.number - 1)
    if snapshot.kind == "correction":
        before = history.up_to(snapshot.number - 1)
        for recorded, tco2e in (
            (snapshot.correction_tco2e, drift.unrecorded_tco2e(before, book)),
            (snapshot.reported_correction_tco2e, drift.unrecorded_reported_tco2e(before, book)),
        ):
            if abs(tco2e - recorded) > 2 * tolerance:
                found.append(("correction", recorded, tco2e))
    shifts.sort(key=lambda shift: shift.name != CREDITABLE.name)
    return [(f"periods.{s.period - 1}.{s.name}", s.before, s.after) for s in dict.fromkeys(shifts)] + found


def _moved_shares(sealed: list[Share], book: Book, row: int) -> list[tuple[str, Any, Any]]:
    before, after = (
        {(one.parcel, one.stratum, one.holder, one.holder_id): one.issuable for one in shares}
        for shares in (sealed, shares_of(book, row))
    )
    moved = [key for key in before | after if before.get(key) != after.get(key)]
    return [(f"periods.{row}.parcels ({key[0]})", before.get(key), after.get(key)) for key in moved]
