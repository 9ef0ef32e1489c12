"""The checks behind `sinkbook verify`. Each gives a failed finding for every difference."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sinkbook import version as product
from sinkbook.audit.joined_land import JoinedLand
from sinkbook.audit.stored_inputs import departures, folder_of, recompute, scratch
from sinkbook.audit.up_to_monitoring import calculate_up_to, entries_of
from sinkbook.book import Book
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting.shares import shares_of
from sinkbook.carbon.sealed_record import Share
from sinkbook.carbon.steps import CREDITABLE
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Finding, InputError
from sinkbook.core.language import Text, _, some
from sinkbook.core.line_endings import same_but_for_line_endings
from sinkbook.ledger import LEDGER_FILE, drift, sealed_check, settings_diff
from sinkbook.ledger.entries import Snapshot, StoredFile
from sinkbook.ledger.history import History
from sinkbook.ledger.store import Ledger, reading
from sinkbook.project.reading import read_document, with_rows

_MOST_KEYS = 20
_RECORD = _("Undo the edit, or record it with sinkbook seal --correction.")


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
    book, rows = calculation.book, range(len(snapshot.today))
    if len(calculation.project.settings.monitoring) != len(rows):
        found: list[tuple[str, Any, Any]] = [("periods", len(rows), len(calculation.project.settings.monitoring))]
    else:
        found = _recorded_figures(snapshot, calculation, history)
        now = [drift.period_figures(book, row) for row in rows]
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
    """The statement and later periods read these, and not the stored results."""
    book, tolerance = calculation.book, history.tolerance_tco2e
    now = [drift.period_figures(book, row, today=True) for row in range(len(snapshot.today))]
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


def compare_folder(folder: Folder, history: History, sealed: Calculation | None) -> list[Finding]:
    """The folder against the last inputs recorded, which `sealed` was made from."""
    latest, now = history.latest, None
    assert latest is not None
    try:
        now = calculate_up_to(folder_of(folder), len(history.periods), history).calculation
        moved = (sealed_check.UNRECORDED, *sealed_check.HARMLESS)
        findings = [replace(finding, severity="failed") for finding in now.findings if finding.code in moved]
    except InputError as error:
        findings = as_failed(error.findings)
    try:
        text = read_document(folder)[0]
    except InputError:
        return findings
    document, joined = settings_diff.document_of(text), sealed and now and JoinedLand(folder, history, sealed, now)
    files = list(changed_files(folder, history, document, sealed, now))
    files = [finding for finding in files if not (joined and joined.explains(finding.file or ""))]
    named = {finding.file for finding in files}
    findings = [finding for finding in findings if not (finding.code == "file-missing" and finding.file in named)]
    return [*files, *with_rows(text, changed_keys(history, document, joined.strata if joined else set())), *findings]


def changed_files(
    folder: Folder, history: History, document: dict[str, Any], sealed: Calculation | None, now: Calculation | None
) -> Iterator[Finding]:
    latest = history.snapshots[-1]
    later = settings_diff.texts(entries_of(document, "monitoring")[len(latest.today) :])
    for file in drift.changed_files(folder, history):
        if file.name in later and sealed and now and _reads_alike(file.name, sealed, now):
            continue  # A workbook that has gained the sheets of a later monitoring.
        try:
            there = folder.has(file.name)
        except InputError:
            there = False
        if there and _only_line_endings_differ(folder, file, latest.number):
            message = _(
                "Only the line endings of this file differ from the one sealed in entry {number}. "
                "git converts them on Windows, and so do some editors. Copy the sealed file back from the folder "
                'that sinkbook restore writes, and keep a .gitattributes with the line "* -text" in the project.',
                number=latest.number,
            )
        elif there and sealed and now and (added := JoinedLand(folder, history, sealed, now).backdated(file.name)):
            message = _(
                "This file has gained strata that count in the periods sealed by entry {number}: {names}. If they "
                "joined later, give each an `included` date of {day} or later. {remedy}",
                number=latest.number,
                names=some(added),
                day=history.sealed_to,
                remedy=_RECORD,
            )
        elif there:
            message = _(
                "This file is not the one sealed in entry {number}. sinkbook diff shows what changed. {remedy}",
                number=latest.number,
                remedy=_RECORD,
            )
        else:
            message = _(
                "This file was sealed in entry {number}, and is gone. sinkbook restore gives it back.",
                number=latest.number,
            )
        yield Finding("sealed-file-changed", "failed", message, file.name)


def _only_line_endings_differ(folder: Folder, file: StoredFile, entry: int) -> bool:
    if not file.stored:
        return False
    with reading(folder.root) as ledger, scratch() as path:
        try:
            ledger.extract(file, path / "sealed", entry)
            return same_but_for_line_endings(path / "sealed", folder.locate(file.name))
        except (InputError, OSError):
            return False  # The file is still reported as changed, and a damaged stored copy has its own finding.


def _reads_alike(name: str, sealed: Calculation, now: Calculation) -> bool:
    before, after = (
        [
            sheet.frame
            for sheet in side.project.sheets
            if name in {file.replace("\\", "/") for file, _sheet in sheet.sheets_used}
        ]
        for side in (sealed, now)
    )
    return bool(before) and len(before) == len(after) and all(a.equals(b) for a, b in zip(before, after, strict=True))


def changed_keys(history: History, document: dict[str, Any], joined: set[str]) -> list[Finding]:
    """The strata that `joined` since the last entry may bring fires and harvests of any date."""
    latest = history.latest
    assert latest is not None
    changes = [
        c
        for c in settings_diff.changes(latest.settings, document, history.sealed_to)
        if settings_diff.rewrites(c)
        and not (c.before is None and isinstance(c.after, dict) and str(c.after.get("stratum")) in joined)
    ]
    findings = [
        Finding(
            "sealed-setting-changed",
            "failed",
            _(
                "Entry {number} has {old}, and the file has {new}. {remedy}",
                number=latest.number,
                old=drift.describe_value(change.before),
                new=drift.describe_value(change.after),
                remedy=_RECORD,
            ),
            PROJECT_FILE,
            column=change.key,
        )
        for change in changes[:_MOST_KEYS]
    ]
    if more := len(changes[_MOST_KEYS:]):
        message = _("More keys have changed: {count:,}. sinkbook diff lists them.", count=more)
        findings.append(Finding("sealed-setting-changed", "failed", message, PROJECT_FILE))
    return findings
