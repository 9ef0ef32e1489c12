"""The ledger's statement, and what the registry has issued."""

from datetime import date
from pathlib import Path

from sinkbook.audit import archive
from sinkbook.audit.stored_inputs import folder_of, language, refusals_in_language
from sinkbook.carbon.credit_kinds import UNITS, WRITTEN_OFF, kind_of
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import Text, _, some
from sinkbook.jobs.seal import Refused, one_line
from sinkbook.ledger import LEDGER_FILE, serials
from sinkbook.ledger.entries import Entry, Issuance
from sinkbook.ledger.history import History
from sinkbook.ledger.statement import Statement, statement_of
from sinkbook.ledger.store import reading
from sinkbook.ledger.writing import append


def statement(source: Folder | str | Path, lang: str | None = None) -> tuple[Statement, str]:
    """Return the statement of a folder or a bundle, and the language to show it in. Only the ledger is read."""
    with (
        archive.opened(source) as folder,
        refusals_in_language(shown := language(folder, lang)),
        reading(folder.root) as ledger,
    ):
        return statement_of(ledger.history()), shown


def record_issuance(
    source: Folder | str | Path,
    *,
    by: str,
    period: int,
    credits: int,
    issued_on: date,
    serial_range: tuple[str, str] | None,
    vintage: int | None = None,
    unit: str | None = None,
    expires: date | None = None,
    replaces: int | None = None,
    reason: str = "",
    lang: str | None = None,
) -> Entry:
    """`unit` is tcer or lcer, for the CDM. A `reason` is needed to replace an entry, or to exceed what was sealed."""
    folder = folder_of(source)
    with refusals_in_language(language(folder, lang)):
        with reading(folder.root) as ledger:
            history = ledger.history()
        if not 1 <= period <= len(history.periods):
            raise invalid(_("Period {number} is not sealed. Seal it first.", number=period))
        if credits < (0 if replaces else 1):
            raise invalid(_("Give the number of credits. It can be 0 only with --replaces."))
        issuance = Issuance(
            number=len(history.entries) + 1,
            previous=history.head,
            by=one_line(by, "--by"),
            reason=one_line(reason, "--reason", optional=replaces is None),
            of_period=period,
            vintage=vintage,
            unit=_unit(history, period, vintage, unit, replaces),
            credits=credits,
            serials=(one_line(serial_range[0], "--serials"), one_line(serial_range[1], "--serials"))
            if serial_range
            else None,
            issued_on=issued_on,
            expires=expires,
            replaces=replaces,
        )
        if faults := [Finding("value-invalid", "error", fault, LEDGER_FILE) for fault in _faults(issuance, history)]:
            raise InputError(faults)
        after = statement_of(History((*history.entries, Entry(issuance, ""))))
        line, written_off = after.periods[period - 1], history.adjusted(WRITTEN_OFF, period)
        if written_off and credits and line.issued + written_off > (line.credits.get(issuance.unit) or 0):
            message = _(
                "{count:,} credits of period {number} are recorded as refused or written off, so this many cannot be "
                "issued. If they were issued after all, first withdraw that entry with sinkbook record --replaces.",
                count=written_off,
                number=period,
            )
            raise invalid(message)
        if not issuance.reason and (excess := set(after.findings) - set(statement_of(history).findings)):
            message = _("Nothing was recorded. If the registry did issue that many, say why with --reason.")
            raise Refused([*excess, Finding("not-recorded", "error", message)])
        return append(folder.root, issuance)


def invalid(message: Text) -> InputError:
    return refusal("value-invalid", message, file=LEDGER_FILE)


def _unit(history: History, period: int, vintage: int | None, unit: str | None, replaces: int | None) -> str:
    sealed = history.periods[period - 1]
    kind = kind_of(sealed.figures)
    units = [name for name in kind.unit_names if sealed.figures.get(name) is not None]
    if not units:
        raise invalid(_("This methodology gives no credits for a registry to issue."))
    if kind.by_vintage:
        if vintage not in sealed.vintages or unit:
            raise invalid(_("Give --vintage, one of {years}, and no --unit.", years=some(sealed.vintages, 12)))
        return units[0]
    # The choice holds for the whole crediting period.
    units = [taken] if (taken := history.unit_taken(replaces)) else units
    if (unit := unit or (units[0] if len(units) == 1 else None)) not in units or vintage is not None:
        raise invalid(_("Give --unit, one of {units}, and no --vintage.", units=units))
    return unit


def _faults(issuance: Issuance, history: History) -> list[Text]:
    faults = []
    end = history.periods[issuance.of_period - 1].end
    if not end <= issuance.issued_on <= date.today():
        faults.append(_("The date of issuance must lie between the period's end, {end}, and today.", end=end))
    if issuance.expires and (UNITS[issuance.unit].expiry is None or issuance.expires <= issuance.issued_on):
        faults.append(_("Only tCERs and lCERs expire, and after they are issued. Mend --expires."))
    if issuance.replaces is not None and issuance.replaces not in [each.number for each in history.issuances]:
        faults.append(_("Entry {number} is not an issuance in force. See sinkbook ledger.", number=issuance.replaces))
    if not issuance.credits:
        return faults
    if issuance.serials is None:
        return [*faults, _("Give the first and last serial numbers with --serials.")]
    if (span := serials.span(*issuance.serials)) is None:
        return [*faults, _("The two serial numbers must differ in one number only, and the lower comes first.")]
    if span.credits != issuance.credits:
        faults.append(
            _(
                "The serial range holds {count:,} credits, and {credits:,} are given. Mend one.",
                count=span.credits,
                credits=issuance.credits,
            )
        )
    for other in history.issuances:
        if other.number != issuance.replaces and other.serials and serials.overlap(issuance.serials, other.serials):
            faults.append(_("Entry {number} already has some of these serial numbers.", number=other.number))
    return faults
