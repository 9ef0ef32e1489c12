"""What a monitoring report's period rests on: its seal, the changes from the sealed design, and the queries."""

from collections.abc import Iterator
from datetime import date

from sinkbook.audit.up_to_monitoring import entries_of
from sinkbook.core.findings import PROJECT_FILE, Finding
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import KINDS
from sinkbook.ledger import drift, sealed_check, settings_diff
from sinkbook.ledger.entries import Snapshot
from sinkbook.ledger.history import History
from sinkbook.project import narratives
from sinkbook.reports.document.chapters.common import listed
from sinkbook.reports.document.model import TENTHS, Block, Facts, Figure, Paragraph, Styled, Words
from sinkbook.reports.filings.change_labels import described
from sinkbook.reports.filings.changed_files import file_changes
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.reported_period import history_of

_NOT_SEALED = _("This period is not sealed in the ledger. Its figures may still change, and it has no hash.")
#: No sealed figure rests on these, but they are part of the design.
_ALSO_OF_THE_DESIGN = ("sampling", "shares")


def _seal(filing: Filing, history: History) -> Snapshot | None:
    return next((one for one in history.snapshots if one.period and one.period.end == filing.period_end), None)


def _today(filing: Filing) -> settings_diff.Document:
    return settings_diff.document_of(filing.calculation.project.file.text)


def _since_the_seal(filing: Filing, history: History) -> Iterator[Words]:
    """What the report is written from that the ledger does not hold."""
    assert history.latest is not None
    calculation, sealed = filing.calculation, {one.name for one in history.latest.files}
    folder = calculation.project.folder
    texts = [name for day in (None, filing.period_end) for name in narratives.files_in(folder, day)]
    files = [one.name for one in drift.changed_files(folder, history)]
    if files := files + [name for name in texts if name.endswith(narratives.ENDING) and name not in sealed]:
        yield _("Files that were changed, added or removed: {names}.", names=some(files, 20))
    moved = any(one.code in (sealed_check.UNRECORDED, *sealed_check.HARMLESS) for one in calculation.findings)
    changes = settings_diff.changes(history.latest.settings, _today(filing), history.sealed_to)
    keys = [one for one in changes if settings_diff.rewrites(one) or (moved and one.may_move_figures)]
    yield from (_("Changed: {what}.", what=described(one)[0]) for one in keys[:20])
    if moved:
        yield _("Today's inputs give other figures than the sealed ones. The sealed credits stand.")


def _notice(filing: Filing) -> Paragraph:
    history = history_of(filing.calculation)
    if (seal := _seal(filing, history)) is None:
        return Paragraph(Styled("strong", _NOT_SEALED), "open")
    if differences := list(_since_the_seal(filing, history)):
        head = _("This report is not written from exactly what was sealed in entry {number}.", number=seal.number)
        return Paragraph([Styled("strong", head), *differences], "open")
    same = _(
        "This period is sealed in entry {number} of the ledger. The report's inputs and narratives are the "
        "sealed ones.",
        number=seal.number,
    )
    return Paragraph(same, "good")


def standing(filing: Filing) -> Iterator[Block]:
    """For the first page."""
    yield _notice(filing)
    unmet = [one for one in filing.calculation.review.requirements if one.status in ("failed", "open")]
    still_open = [one for one in _own_queries(filing) if one.query and not one.query.reason]
    if unmet or still_open:
        words = _(
            "Requirements failed or open: {unmet:,}. Queries open: {open:,}. The figures are provisional until these "
            "are settled.",
            unmet=len(unmet),
            open=len(still_open),
        )
        yield Paragraph(words, "bad" if any(one.status == "failed" for one in unmet) else "open")


def ledger_hash(filing: Filing) -> Iterator[Block]:
    yield _notice(filing)
    history = history_of(filing.calculation)
    if (seal := _seal(filing, history)) is None:
        return
    pairs: list[tuple[Words, Words]] = [
        (_("Sealed on"), str(seal.at.date())),
        (_("Sealed by"), seal.by),
        (_("Reviewed by"), seal.reviewer),
        (_("Reason for sealing despite open points"), seal.reason),
        (_("Version of Sinkbook"), seal.version),
    ]
    yield Facts([pair for pair in pairs if pair[1]])
    yield Paragraph([_("Hash of the entry (SHA-256)"), Styled("code", history.entries[seal.number - 1].hash)])
    rows: list[list[Words]] = [
        [
            *(str(one.number), str(one.at.date())),
            [one.reason, Styled("code", history.entries[one.number - 1].hash)],
            Figure(one.whole_correction_tco2e, TENTHS),
        ]
        for one in history.snapshots
        if one.kind == "correction"
    ]
    headers = [_("Entry"), _("Date"), _("Reason and hash"), _("Amount, t CO2e")]
    yield from listed(_("Recorded corrections"), headers, rows, 10, 15, 60, 15)


def design_changes(filing: Filing) -> Iterator[Block]:
    history = history_of(filing.calculation)
    if not history.snapshots:
        yield Paragraph(_("No design is sealed in the ledger, so changes from it cannot be listed."), "open")
        return
    design, seal = history.snapshots[0], _seal(filing, history) and history.latest
    if design.kind != "design":
        yield Paragraph(_("The design was not sealed by itself. The ledger's first period stands for it."))
    now = seal.settings if seal else _today(filing)
    changes = settings_diff.changes(design.settings, now, date.min)
    before, after = ({key: one.get(key) for key in _ALSO_OF_THE_DESIGN} for one in (design.settings, now))
    changes += settings_diff.changes(before, after)
    rows = [described(one) for one in changes if one.may_move_figures]
    rows += file_changes(filing, design, seal)
    yield from listed(_("Changes from the sealed design"), [_("What"), _("Design"), _("Now")], rows, 40, 30, 30)
    if not rows:
        yield Paragraph(_("No setting or file of the sealed design has changed."))


def _own_queries(filing: Filing) -> list[Finding]:
    """Without those about an event after the period, which stays in the calculation for the projection's sake."""
    document = _today(filing)

    def is_later(finding: Finding) -> bool:
        section, position, *_rest = [*(finding.column or "").split("."), ""]
        entries = entries_of(document, section) if finding.file == PROJECT_FILE and position.isdecimal() else []
        own = entries[int(position) :][:1] if entries else []
        return any(settings_diff.is_later(section, one, filing.period_end or date.max) for one in own)

    return [one for one in filing.calculation.queries if not is_later(one)]


def queries(filing: Filing) -> Iterator[Block]:
    rows: list[list[Words]] = []
    for finding in _own_queries(filing):
        assert finding.query is not None
        answer: list[Words] = [Styled("open", _("open")), finding.query.why_lapsed or ""]
        if reason := finding.query.reason:
            files = _("Evidence: {files}", files=reason.evidence) if reason.evidence else _("No evidence is named.")
            answer = [f"“{reason.text}”", Styled("quiet", files)]
        rows.append([[Styled("strong", KINDS[finding.query.kind]), finding.message], finding.query.at_stake, answer])
    headers: list[Text] = [_("Query"), _("What hangs on it"), _("The holder's reason")]
    note = _("Each amount is worked out alone, so the amounts do not add up. Sinkbook does not judge a reason.")
    yield from listed(_("Queries, open and largest first"), headers, rows, 46, 24, 30, note=note)
    if not rows:
        yield Paragraph(_("Sinkbook found nothing in the data to query."))
