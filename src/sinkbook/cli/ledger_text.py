"""The ledger's entries, verdicts, comparisons and statement, for the terminal."""

from itertools import groupby
from typing import TYPE_CHECKING, Any

from sinkbook.carbon.credit_kinds import UNITS
from sinkbook.carbon.crediting.reporting_periods import REPORTED, REPORTED_SETTLED
from sinkbook.carbon.steps import SETTLED
from sinkbook.cli.terminal import Terminal, Words
from sinkbook.core.language import Text, _, some
from sinkbook.ledger.drift import describe_value
from sinkbook.ledger.entries import Entry, Snapshot
from sinkbook.ledger.history import use_of_hash, verified_in
from sinkbook.ledger.listings import listings
from sinkbook.ledger.statement import Statement

if TYPE_CHECKING:
    from sinkbook.audit.comparison import Change, Comparison, TableChange
    from sinkbook.jobs.verify import Verdict

_MOST_ROWS = 12


def print_entry(entry: Entry, terminal: Terminal) -> None:
    record = entry.record
    terminal.say(_("Entry {number} is recorded: {what}", number=record.number, what=entry.title), "bold")
    if isinstance(record, Snapshot):
        for line in _about(record):
            terminal.say(line)
    terminal.say(use_of_hash(entry))
    terminal.say(entry.hash, "bold")


def _about(record: Snapshot) -> list[Text]:
    lines = []
    if record.period:
        figures = record.period.figures
        amounts = [
            _("{amount:,.0f} {unit}", amount=figures[name], unit=unit.label)
            for name, unit in UNITS.items()
            if figures.get(name) is not None
        ]
        if verified_in(record):
            lines.append(_("This period was verified before, and is now on the record. Seal again for the next one."))
        elif amounts:
            lines.append(_("Issuable: {amounts}", amounts=amounts))
        if reported := figures.get(REPORTED.name):
            lines.append(_("{label}: {value} t CO2e", label=REPORTED.label, value=Text("{it:,.0f}", it=reported)))
        if settled := (figures.get(SETTLED.name) or 0) + (figures.get(REPORTED_SETTLED.name) or 0):
            lines.append(_("It settles corrections of {tonnes:+,.1f} t CO2e.", tonnes=settled))
    if record.kind == "correction" and record.today:
        lines.append(_("Change in the sealed periods: {tonnes:+,.1f} t CO2e.", tonnes=record.whole_correction_tco2e))
    if record.changed:
        lines.append(_("Inputs changed: {names}", names=some(record.changed)))
    if queries := [one["query"]["id"] for one in record.passed if "query" in one]:
        lines.append(_("Open queries were passed ({ids}): {reason}", ids=some(queries, 4), reason=record.reason))
    if len(record.passed) > len(queries):
        lines.append(_("Failed or open requirements were passed: {reason}", reason=record.reason))
    if record.unconfirmed:
        message = _(
            "The entry records that these answers were not confirmed for this period: {ids}.",
            ids=some(record.unconfirmed, 4),
        )
        lines.append(message)
    if record.reasons:
        lines.append(_("Reasons for queries stored: {count:,}", count=len(record.reasons)))
    lines.append(_("Files stored: {count:,}", count=sum(file.stored for file in record.files)))
    if maps := [file.name for file in record.files if not file.stored]:
        lines.append(_("These maps went by their hash alone, so keep them safe: {names}", names=some(maps)))
    return lines


def print_verdict(verdict: "Verdict") -> None:
    terminal = Terminal(verdict.lang)
    for entry in verdict.history.entries:
        terminal.say(
            _("Entry {number}: {what}\n  {hash}", number=entry.record.number, what=entry.title, hash=entry.hash)
        )
    terminal.say()
    terminal.findings(verdict.findings)
    if verdict.verified:
        message = _("Verified: the chain is whole, the stored inputs give the sealed figures, and the folder agrees.")
        terminal.say(message, "bold green")
    else:
        differences = sum(finding.severity == "failed" for finding in verdict.findings)
        terminal.say(_("Not verified. Differences: {count:,}.", count=differences), "bold red")


def print_statement(statement: Statement, lang: str) -> None:
    terminal = Terminal(lang)
    for table in listings(statement):
        terminal.say(table.title, "bold")
        rows = [[*row[: table.left], *map(terminal.number, row[table.left :])] for row in table.rows]
        terminal.table(table.headers, rows, table.left, bold=table.strong)
        if table.note:
            terminal.say(table.note)
        terminal.say()
    terminal.findings(statement.findings)


def print_comparison(comparison: "Comparison") -> None:
    from sinkbook.audit.comparison import SUBJECTS

    terminal = Terminal(comparison.lang)
    if comparison.after is None:
        terminal.say(_("From entry {before} to the folder", before=comparison.before), "bold")
    else:
        terminal.say(
            _("From entry {before} to entry {after}", before=comparison.before, after=comparison.after), "bold"
        )
    for subject, changes in groupby(comparison.changes, lambda change: change.subject):
        terminal.say()
        terminal.say(SUBJECTS[subject], "bold")
        for change in changes:
            terminal.say(_("  {name}: {change}", name=change.name, change=_change(change)))
    for table in comparison.tables:
        terminal.say()
        _print_rows(table, terminal)
    terminal.say()
    if not comparison.effects:
        same = not (comparison.changes or comparison.tables)
        terminal.say(_("Nothing changed.") if same else _("No effect on removals or credits."))
        return
    terminal.say(_("Effect on credits, t CO2e"), "bold")
    rows: list[list[Words]] = [
        [str(e.period or ""), e.label, *map(terminal.number, (e.before, e.after)), terminal.number(e.change, "+,.1f")]
        for e in comparison.effects
    ]
    terminal.table([_("Period"), "", _("Before"), _("After"), _("Change")], rows, left=2)
    terminal.say(_("These are what each set of inputs gives. Sealed credits stand, whatever is edited."))


def _change(change: "Change") -> Text:
    if change.subject != "files":
        return _from_to(change.before, change.after)
    return _("added") if change.before is None else _("no longer used") if change.after is None else _("changed")


def _from_to(before: Any, after: Any) -> Text:
    old, new = (value if isinstance(value, float) else describe_value(value, 400) for value in (before, after))
    if before is None:
        return _("added ({value})", value=new)
    return _("removed ({value})", value=old) if after is None else _("{old} → {new}", old=old, new=new)


def _print_rows(table: "TableChange", terminal: Terminal) -> None:
    from sinkbook.audit.comparison import TABLES

    rows = table.rows
    heading = _(
        "{table}, {file}: rows changed {changed:,}, added {added:,}, removed {removed:,}",
        table=TABLES[table.table][0],
        file=table.file,
        changed=rows.changed,
        added=rows.added,
        removed=rows.removed,
    )
    terminal.say(heading, "bold")
    for row in rows.listed[:_MOST_ROWS]:
        place = [_("row {number}", number=row.row), *filter(None, (row.name, row.column))]
        terminal.say(_("  {name}: {change}", name=place, change=_from_to(row.before, row.after)))
    if rows.listed[_MOST_ROWS:]:
        terminal.say(_("  --json lists more."))
