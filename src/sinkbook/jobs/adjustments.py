"""Records credits that were refused, written off or cancelled, and reversals that were made good."""

from datetime import date
from pathlib import Path

from sinkbook.audit.stored_inputs import folder_of, language, refusals_in_language
from sinkbook.audit.up_to_monitoring import calculate_up_to
from sinkbook.carbon.credit_kinds import CANCELLED, NOT_MADE_GOOD, REGROWN, WITH_RESERVE, WRITTEN_OFF, kind_of
from sinkbook.core.files import Folder
from sinkbook.core.language import Text, _
from sinkbook.jobs.ledger import invalid
from sinkbook.jobs.seal import one_line
from sinkbook.ledger.entries import ADJUSTMENTS, Adjustment, AdjustmentKind, Entry
from sinkbook.ledger.history import History
from sinkbook.ledger.statement import statement_of
from sinkbook.ledger.store import reading
from sinkbook.ledger.writing import append


def record_adjustment(
    source: Folder | str | Path,
    what: AdjustmentKind,
    *,
    by: str,
    period: int,
    credits: int,
    on: date,
    reason: str,
    replaces: int | None = None,
    lang: str | None = None,
) -> Entry:
    """`period` is the one that earned the credits, or that had the reversal. `replaces` corrects an earlier entry."""
    folder = folder_of(source)
    with refusals_in_language(language(folder, lang)):
        with reading(folder.root) as ledger:
            history = ledger.history()
        # The query on a reversal stops its period's seal, so it can be made good before that.
        if not history.periods or not 1 <= period <= len(history.periods) + (what == "made_good"):
            raise invalid(_("Period {number} is not sealed. Seal it first.", number=period))
        if credits < (0 if replaces else 1):
            raise invalid(_("Give the number of credits. It can be 0 only with --replaces."))
        if replaces is not None and replaces not in [each.number for each in history.adjustments]:
            raise invalid(_("Entry {number} is not an adjustment in force. See sinkbook ledger.", number=replaces))
        adjustment = Adjustment(
            number=len(history.entries) + 1,
            previous=history.head,
            by=one_line(by, "--by"),
            reason=one_line(reason, "--reason"),
            what=what,
            of_period=period,
            credits=credits,
            on=on,
            replaces=replaces,
        )
        if credits:
            # The limit is taken as if the entry that this one replaces were already withdrawn.
            withdrawn = Entry(adjustment.model_copy(update={"credits": 0}), "")
            _check(adjustment, History((*history.entries, withdrawn)), folder)
        return append(folder.root, adjustment)


def _check(adjustment: Adjustment, history: History, folder: Folder) -> None:
    period, step = adjustment.of_period, ADJUSTMENTS[adjustment.what].step
    if step in (WRITTEN_OFF, CANCELLED):
        end, (most, limit) = history.periods[period - 1].end, _credits_left(history, period, step == CANCELLED)
    else:
        end, most = _not_made_good(history, period, folder)
        limit = _("That much of its reversal is beyond the reserve and not yet made good.")
        if step == REGROWN and (regrowth := _regrowth_left(history, period)) < most:
            most, limit = regrowth, _("Later sealed periods have repaid that much that is not yet recorded.")
    if not end <= adjustment.on <= date.today():
        raise invalid(_("The date must lie between the period's end, {end}, and today.", end=end))
    if adjustment.credits > most:
        message = _(
            "At most {most:,} credits can be recorded in this way for period {number}, and {credits:,} are given. "
            "{limit} See sinkbook ledger.",
            most=max(0, most),
            number=period,
            credits=adjustment.credits,
            limit=limit,
        )
        raise invalid(message)


def _credits_left(history: History, period: int, issued: bool) -> tuple[int, Text]:
    line = statement_of(history).periods[period - 1]
    if issued:
        return line.issued - history.adjusted(CANCELLED, period), _(
            "So many are recorded as issued, and not cancelled."
        )
    units = [taken] if (taken := history.unit_taken()) else kind_of(history.periods[period - 1].figures).unit_names
    calculated = max((line.credits.get(unit) or 0 for unit in units), default=0)
    return calculated - line.issued - history.adjusted(WRITTEN_OFF, period), _(
        "So many are neither issued nor written off."
    )


def _not_made_good(history: History, period: int, folder: Folder) -> tuple[date, int]:
    """Return the period's end, and how much of its reversal is still to be made good."""
    if kind_of(history.periods[0].figures) is not WITH_RESERVE:
        raise invalid(_("This methodology has no reserve, so there is no reversal beyond it to make good."))
    if period <= len(history.periods):
        left = statement_of(history).sealed.periods[NOT_MADE_GOOD.name]
        return history.periods[period - 1].end, int(left.values[period - 1])
    periods = calculate_up_to(folder, period, history).calculation.book["periods"]
    if periods.size < period:
        raise invalid(_("The project has no period {number}. Add its [[monitoring]] first.", number=period))
    return periods.names["end"].values[-1], int(periods[NOT_MADE_GOOD.name].values[-1])


def _regrowth_left(history: History, period: int) -> int:
    repaid = sum(int(later.figures["repaid"] or 0) for later in history.periods[period:])
    return repaid - sum(history.adjusted(REGROWN, each.number) for each in history.periods)
