"""Compares a project folder with its last ledger entry. Each edit to what was sealed is a failed finding."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sinkbook.audit.joined_land import JoinedLand
from sinkbook.audit.proof import as_failed
from sinkbook.audit.stored_inputs import folder_of, scratch
from sinkbook.audit.up_to_monitoring import calculate_up_to, entries_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Finding, InputError
from sinkbook.core.language import _, some
from sinkbook.core.line_endings import same_but_for_line_endings
from sinkbook.ledger import drift, sealed_check, settings_diff
from sinkbook.ledger.entries import StoredFile
from sinkbook.ledger.history import History
from sinkbook.ledger.store import reading
from sinkbook.project.reading import read_document, with_rows

_MOST_KEYS = 20
_RECORD = _("Undo the edit, or record it with sinkbook seal --correction.")


def compare_folder(folder: Folder, history: History, sealed: Calculation | None) -> list[Finding]:
    """Compare the folder with the inputs of the last entry. `sealed` is the calculation made from those."""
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
    document = settings_diff.document_of(text)
    joined = JoinedLand(folder, history, sealed, now) if sealed and now else None
    files = list(_changed_files(folder, history, document, sealed, now))
    files = [finding for finding in files if not (joined and joined.explains(finding.file or ""))]
    named = {finding.file for finding in files}
    findings = [finding for finding in findings if not (finding.code == "file-missing" and finding.file in named)]
    return [*files, *with_rows(text, _changed_keys(history, document, joined)), *findings]


def _changed_files(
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


def _changed_keys(history: History, document: dict[str, Any], joined: JoinedLand | None) -> list[Finding]:
    latest = history.latest
    assert latest is not None
    changes = [
        c
        for c in settings_diff.changes(latest.settings, document, history.sealed_to)
        if settings_diff.rewrites(c) and not (joined and joined.explains_key(c))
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
