"""Gives the sealed figures to the equations, and reports what has changed since they were sealed."""

from dataclasses import dataclass, replace
from typing import Any

from sinkbook import version as product
from sinkbook.carbon.account import Account
from sinkbook.carbon.credit_kinds import kind_of
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.carbon.sealed_record import SealedPeriod, SealedRecord
from sinkbook.carbon.steps import CREDITABLE
from sinkbook.core.findings import PROJECT_FILE
from sinkbook.core.language import Text, _, some
from sinkbook.ledger import LEDGER_FILE, drift, settings_diff
from sinkbook.ledger.entries import Snapshot
from sinkbook.ledger.expansion_area import query_late_expansion_area
from sinkbook.ledger.history import History, tolerance
from sinkbook.ledger.new_strata import query_new_strata
from sinkbook.ledger.statement import Statement, statement_of
from sinkbook.ledger.store import read_history

#: The finding that only a recorded correction settles.
UNRECORDED = "sealed-period-changed"
#: Changes in figures that need no correction, since nothing is owed either way.
HARMLESS = ("sealed-credits-changed", "sealed-design-changed")
_AS_IF = _(
    "This is a what-if: it leaves the ledger aside, and its figures are not the sealed ones. "
    "Run the project as it stands for those."
)


@dataclass(frozen=True)
class Keeper:
    """`open` gives the equations the sealed figures. `close`, after the equations, reports what has changed since."""

    account: Account
    history: History
    what_if: bool

    @classmethod
    def open(cls, account: Account, changed: bool, history: History | None) -> "Keeper | None":
        """Return None when nothing is sealed.

        `changed` says that settings were overridden, which makes this a what-if that ignores the folder's ledger.
        A `history` that the caller gives is applied even then.
        """
        own = settings_diff.document_of(account.project.file.text).get("project", {}).get("methodology")
        what_if = history is None and (changed or own != account.settings.project.methodology)
        history = read_history(account.project.folder.root) if history is None else history
        if not history.entries:
            return None
        keeper = cls(account, history, what_if)
        if what_if:
            account.findings.warning("ledger-what-if", _AS_IF, file=LEDGER_FILE)
        elif history.periods and keeper._dates_are_unchanged():
            today = history.snapshots[-1].today
            account.sealed = SealedRecord(
                [
                    SealedPeriod(
                        s.number,
                        s.period.figures,
                        s.period.vintages,
                        today[s.period.number - 1],
                        s.period.parcels,
                        s.period.shared_by,
                    )
                    for s in history.snapshots
                    if s.period
                ],
                history.corrections,
                history.tolerance_tco2e,
                history.sealed_adjustments,
            )
        return keeper

    def close(self) -> Statement:
        statement, latest = statement_of(self.history), self.history.latest
        if self.what_if:
            return replace(statement, what_if=True)
        assert latest is not None
        if not self.account.findings.errors:
            query_late_expansion_area(self.account, self.history)
            if not self.history.periods:
                self._compare_design(latest)
            elif self._same_kind_of_credits(latest):
                self._compare_periods(latest)
                self._check_verified()
                query_new_strata(self.account, self.history)
        self.account.findings.extend(statement.findings)
        return statement

    def _dates_are_unchanged(self) -> bool:
        """Refuse a changed start or monitoring date. Credits were issued for those days, and cannot be moved."""
        settings, findings, periods = self.account.settings, self.account.findings, self.history.periods
        errors = findings.errors
        if settings.project.start != periods[0].start:
            message = _("The ledger is sealed with the start {day}. Put that date back.", day=periods[0].start)
            findings.error("sealed-dates", message, key="project.start")
        listed = [monitoring.date for monitoring in settings.monitoring]
        for at, period in enumerate(periods):
            if listed[at : at + 1] != [period.end] and not self.account.project.file.dropped:
                message = _(
                    "Period {number} is sealed to {day}, so monitoring {number} must have that date. Put it back: "
                    "sinkbook restore gives the sealed settings.",
                    number=period.number,
                    day=period.end,
                )
                findings.error("sealed-dates", message, key=f"monitoring.{at}.date")
                break
        return findings.errors == errors

    def _check_verified(self) -> None:
        """Refuse a change to what a sealed period says that the registry issued. Later periods start from it."""
        for at, pair in enumerate(zip(self.history.verified, self.account.settings.monitoring, strict=False)):
            before, now = (entry and entry.model_dump(exclude={"evidence"}) for entry in (pair[0], pair[1].verified))
            if before != now:
                message = _(
                    "Period {number} is sealed, so its `verified` cannot be added, changed or removed. Put it back: "
                    "sinkbook restore gives the sealed settings. Record later issuances with sinkbook issued.",
                    number=at + 1,
                )
                self.account.findings.error("sealed-verified", message, key=f"monitoring.{at}.verified")

    def _same_kind_of_credits(self, latest: Snapshot) -> bool:
        if CREDITABLE.name in latest.today[0] and "periods" not in self.account.book:
            message = _("The ledger's periods were sealed with planting. Put the strata table back in project.toml.")
            self.account.findings.error("sealed-methodology", message, key="tables.strata")
            return False
        if self.account.credits.unit_names == kind_of(latest.today[0]).unit_names:
            return True
        message = _(
            "The ledger is sealed under {sealed}, whose credits are of another kind. Put that back, "
            "and use --methodology to see what another would give.",
            sealed=latest.methodology,
        )
        self.account.findings.error("sealed-methodology", message, key="project.methodology")
        return False

    def _changed_inputs(self, latest: Snapshot) -> tuple[list[str], dict[str, Any]]:
        """Return the names of the files and keys that changed since `latest`, and the place of the first."""
        project = self.account.project
        keys = settings_diff.changes(
            latest.settings, settings_diff.document_of(project.file.text), self.history.sealed_to
        )
        files = [file.name for file in drift.changed_files(project.folder, self.history)]
        moving = [change for change in keys if change.may_move_figures]
        names = [change.key for change in sorted(moving, key=lambda change: not settings_diff.rewrites(change))]
        place = {"file": files[0]} if files else {"key": names[0]} if names else {"file": LEDGER_FILE}
        return files + [f"{PROJECT_FILE} ({name})" for name in names], place

    def _compare_design(self, latest: Snapshot) -> None:
        before, after = latest.projection_tco2e, drift.projection_of(self.account.book)
        if before is None or abs((after or 0) - before) <= tolerance(before):
            return
        names, place = self._changed_inputs(latest)
        if names:
            message = _(
                "The sealed design projects {before:,.0f} t CO2e, and today's inputs {after:,.0f} t "
                "({change:+,.3f} t). {causes} Undo the edit, or record it with sinkbook seal --correction.",
                before=before,
                after=after or 0.0,
                change=(after or 0.0) - before,
                causes=drift.causes(names, latest),
            )
            self.account.findings.warning("sealed-design-changed", message, **place)

    def _compare_periods(self, latest: Snapshot) -> None:
        book, findings = self.account.book, self.account.findings
        now = drift.figures_of_periods(book, len(latest.today), today=True)
        shifts = list(drift.shifts(latest.today, now, self.history.tolerance_tco2e))
        unrecorded = drift.unrecorded_tco2e(self.history, book) + drift.unrecorded_reported_tco2e(self.history, book)
        if not unrecorded and not shifts:
            return
        names, place = self._changed_inputs(latest)
        removals = [shift for shift in shifts if shift.in_removals]
        subtotals = CREDITABLE.name, reporting_periods.REPORTED.name
        headline = [shift for shift in removals if shift.name in subtotals] or removals or shifts
        moved = some(self._describe(shift) for shift in headline)
        if not names and latest.version != product.__version__:
            said = _(
                "Sinkbook itself has changed, from {old} to {new}, and gives other figures for what entry {number} "
                "sealed: {shifts}. "
                "No sealed input has changed. The sealed credits stand.",
                new=product.__version__,
                old=latest.version,
                number=latest.number,
                shifts=moved,
            )
            remedy = _("Record the difference with sinkbook seal --correction.")
        else:
            said = _(
                "Today's inputs would change what is sealed: {shifts}. {causes} The sealed credits stand.",
                shifts=moved,
                causes=drift.causes(names, latest),
            )
            remedy = _("Undo the edit, or record it with sinkbook seal --correction.")
        if removals or unrecorded:
            message = Text("{said} {effect} {remedy}", said=said, effect=self._effect(unrecorded), remedy=remedy)
            findings.failed(UNRECORDED, message, **place)
        else:
            message = _("{said} The new values hold for later periods only.", said=said)
            findings.warning("sealed-credits-changed", message, **place)

    def _describe(self, shift: drift.Shift) -> Text:
        change = shift.after - shift.before
        return _(
            "period {period}, {label}, by {change:+,.10g} t CO2e",
            period=shift.period,
            label=drift.sealed_columns(self.account.book)[shift.name].label,
            change=round(change, 1 if abs(change) >= 1 else 3),
        )

    def _effect(self, tco2e: float) -> Text:
        if self.account.sealed is None or not tco2e:
            return _("Nothing is left to settle.")
        if tco2e < 0:
            return _("The fall of {tonnes:,.1f} t is taken off the next period.", tonnes=-tco2e)
        return _("The rise of {tonnes:,.1f} t is not credited until it is recorded.", tonnes=tco2e)
