"""Records the next period, the design or a correction in the ledger."""

from pathlib import Path
from typing import Any, Literal

from sinkbook import version as product
from sinkbook.audit import snapshots
from sinkbook.audit.stored_inputs import folder_of, language, refusals_in_language, scratch
from sinkbook.audit.up_to_monitoring import calculate_up_to, entries_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.calculation.stakes import add_stakes
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import _
from sinkbook.ledger import LEDGER_FILE, drift, sealed_check
from sinkbook.ledger.entries import Entry, Snapshot
from sinkbook.ledger.history import History
from sinkbook.ledger.store import reading
from sinkbook.ledger.writing import append
from sinkbook.project.reading import read_document

Kind = Literal["design", "period", "correction"]
_MOST_CHARACTERS = 2000


class Refused(InputError):
    """The input is sound, but something stands against the job. The command line's status is then 1."""

    def __str__(self) -> str:
        return "\n".join(finding.describe(self.lang) for finding in self.findings)


def seal(
    folder: str | Path,
    *,
    by: str,
    reviewer: str = "",
    despite: str = "",
    design: bool = False,
    correction: str | None = None,
    lang: str | None = None,
) -> dict[str, Any]:
    """Record the next monitoring period in the folder's ledger, and return the entry, with its `hash`.

    `design` seals the design instead, as does a project with no monitoring. `correction` gives the reason for an
    edit to what is sealed, and records that. Raises `InputError` when the input cannot be used, and while a
    query is open or a requirement is failed or open, unless `despite` gives a reason.
    """
    return record(folder, by, reviewer, despite, design, correction, lang).as_json()


def record(
    source: Folder | str | Path,
    by: str,
    reviewer: str = "",
    despite: str = "",
    design: bool = False,
    correction: str | None = None,
    lang: str | None = None,
) -> Entry:
    """Do what `seal` does, and return the entry as an object, for the command line and the web app."""
    folder = folder_of(source)
    with refusals_in_language(language(folder, lang)):
        by, reviewer, despite = (
            one_line(by, "--by"),
            one_line(reviewer, "--reviewer", optional=True),
            one_line(despite, "--despite", optional=True),
        )
        reason = despite if correction is None else one_line(correction, "--correction")
        history = sound_history(folder)
        kind = _kind(folder, history, design, correction is not None)
        first = calculate_up_to(folder, len(history.periods) + (kind == "period"), history)
        if first.calculation.open_queries and kind != "correction" and not despite:
            # The refusal lists them, largest first.
            add_stakes(first.calculation.account, first.calculation.methodology)
        _check_requirements(first.calculation, kind, despite)
        with scratch() as path, progress.step(_("Sealing")):
            copies = snapshots.Copies(first, history, path)
            calculation = copies.calculation
            passed = _check_requirements(calculation, kind, despite)
            changed = snapshots.changed_inputs(history, copies)
            if kind == "correction" and not changed:
                _check_something_moved(calculation, history)
            if kind == "correction" and (latest := history.latest) and latest.version != product.__version__:
                changed.append(f"Sinkbook ({latest.version} → {product.__version__})")
            snapshot = Snapshot(
                kind=kind,
                number=len(history.entries) + 1,
                previous=history.head,
                by=by,
                reviewer=reviewer,
                reason=reason if passed or kind == "correction" else "",
                left_out=first.left_out,
                files=copies.files,
                results=copies.results,
                period=snapshots.last_period(calculation) if kind == "period" else None,
                correction_tco2e=drift.unrecorded_tco2e(history, calculation.book),
                reported_correction_tco2e=drift.unrecorded_reported_tco2e(history, calculation.book),
                passed=[finding.as_json(calculation.lang) for finding in passed],
                changed=changed,
                unconfirmed=[one.id for one in calculation.review.requirements if one.to_confirm],
                **snapshots.facts_of(calculation),
            )
            return append(folder.root, snapshot, copies.contents)


def one_line(text: str, option: str, optional: bool = False) -> str:
    """Return a name or a reason as one line of text. Refuse it when it is too long, or empty and not `optional`."""
    text = " ".join(text.encode(errors="replace").decode().split())
    if len(text) > _MOST_CHARACTERS or not (text or optional):
        message = _("Give {option} some text, of at most {most:,} characters.", option=option, most=_MOST_CHARACTERS)
        raise refusal("value-invalid", message)
    return text


def sound_history(folder: Folder) -> History:
    """Return the folder's entries. Refuse a damaged ledger, so that nothing is ever added to one."""
    if not (folder.root / LEDGER_FILE).exists():
        return History()
    with reading(folder.root) as ledger:
        history = ledger.history()
        ledger.check_pages()
        if faults := ledger.damaged_files(history):
            raise InputError(faults)
    return History(history.entries, folder.root)


def _kind(folder: Folder, history: History, design: bool, correction: bool) -> Kind:
    listed = len(entries_of(read_document(folder)[1], "monitoring"))
    if correction and history.entries and not design:
        return "correction"
    if correction:
        message = _("A correction needs something sealed to correct, and does not go with --design.")
    elif not history.entries and (design or not listed):
        return "design"
    elif design:
        message = _("The design can only be the first entry. Record a change to it with --correction.")
    elif listed > len(history.periods):
        return "period"
    else:
        message = _("There is nothing new to seal. Add the next [[monitoring]], or record an edit with --correction.")
    raise refusal("nothing-to-seal", message, file=LEDGER_FILE)


def _check_requirements(calculation: Calculation, kind: Kind, despite: str) -> list[Finding]:
    """Refuse to seal over open queries and failed or open requirements. With `despite`, return those instead.

    A correction is never refused for this, since it can only put things right.
    """
    if kind == "correction":
        return []
    against = [finding for finding in calculation.findings if finding.severity in ("failed", "open")]
    if moved := [finding for finding in against if finding.code == sealed_check.UNRECORDED]:
        message = _("A sealed period would change. Settle that first: --despite does not pass it.")
        raise Refused([*moved, Finding("not-sealed", "error", message)])
    if against and not despite:
        message = _("Nothing was sealed: requirements are failed or open. Meet them, or give a reason with --despite.")
        if queries := sum(one.query is not None for one in against):
            message = _(
                "Nothing was sealed. Open queries: {queries:,}. Other findings that are failed or open: {others:,}. "
                "Close each query by mending the data or with a written reason (sinkbook check --write-questions), "
                "and meet the requirements. Or pass them all, on the record, with --despite.",
                queries=queries,
                others=len(against) - queries,
            )
        raise Refused([*against, Finding("not-sealed", "error", message)])
    return against


def _check_something_moved(calculation: Calculation, history: History) -> None:
    latest = history.latest
    assert latest is not None
    moved = {finding.code for finding in calculation.findings} & {sealed_check.UNRECORDED, *sealed_check.HARMLESS}
    # A newer Sinkbook may move a figure that only a verification looks at.
    if not moved and latest.version == product.__version__:
        message = _("Nothing differs from entry {number}, so there is nothing to correct.", number=latest.number)
        raise refusal("nothing-to-seal", message, file=LEDGER_FILE)
