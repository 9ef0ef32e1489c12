"""Prepares the calculation that one period's monitoring report is written from."""

import json
from dataclasses import replace
from typing import Any

from sinkbook.audit.stored_inputs import folder_of, scratch
from sinkbook.audit.up_to_monitoring import Scoped, calculate_up_to, calculate_without, entries_of
from sinkbook.calculation import figures
from sinkbook.calculation.pipeline import Calculation
from sinkbook.calculation.stakes import add_stakes
from sinkbook.carbon.analysis.against_plan import add_gap_to_projection, add_period, add_planting_so_far
from sinkbook.carbon.analysis.species_stocks import add_species_stocks
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.carbon.outlook.measured import STANDS, add_stocks_beside_curves
from sinkbook.core.findings import InputError
from sinkbook.core.language import Text, _
from sinkbook.ledger.entries import Snapshot
from sinkbook.ledger.history import History
from sinkbook.ledger.settings_diff import document_of, is_later
from sinkbook.ledger.store import reading
from sinkbook.reports.filings.filing import Filing

#: A later harvest is not among them, since it is also a plan, which a methodology may forbid from the start.
_EVENTS = "fire", "disturbance", "displacement"


def filing_for_period(calculation: Calculation, period: int) -> Filing:
    """An earlier period is worked out again as a seal does it, so that its report holds nothing of later ones."""
    history = _before_next_seal(history_of(calculation), period)
    scoped = Scoped(calculation, {})
    if period + 1 < len(calculation.project.settings.monitoring):
        rules, folder = calculation.methodology, folder_of(calculation.project.folder)
        scoped = calculate_up_to(folder, period + 1, history, calculation.lang, rules.id)
        add_stakes(scoped.calculation.account, rules)
    calculation = _judged_at_its_end(scoped, history)
    if "this_period" not in calculation.book:
        _add_tables(calculation)
    return Filing(calculation, period)


def _judged_at_its_end(scoped: Scoped, history: History) -> Calculation:
    """Later events stay in the figures, where they can make an earlier one count, but fail no requirement."""
    calculation, left_out = scoped.calculation, dict(scoped.left_out)
    document, end = document_of(calculation.project.file.text), calculation.project.settings.monitoring[-1].date
    for section in _EVENTS:
        if later := [at for at, one in enumerate(entries_of(document, section)) if is_later(section, one, end)]:
            left_out[section] = later
    if left_out == scoped.left_out:
        return calculation
    folder, rules = folder_of(calculation.project.folder), calculation.methodology
    try:
        then = calculate_without(folder, left_out, history, calculation.lang, methodology=rules.id)
    except InputError:
        return calculation
    # A later entry shows that a log is kept, so the holder was never asked the question that its absence would raise.
    judged = tuple(
        now if now.status == "met" and earlier.awaits_answer else earlier
        for now, earlier in zip(calculation.review.requirements, then.review.requirements, strict=True)
    )
    return replace(calculation, review=replace(calculation.review, requirements=judged))


def history_of(calculation: Calculation) -> History:
    """It is empty for a what-if, whose figures are not the sealed ones."""
    ledger = calculation.ledger
    return History(ledger.entries, calculation.project.folder.root) if ledger and not ledger.what_if else History()


def _before_next_seal(history: History, period: int) -> History:
    later = [one.number for one in history.snapshots if one.period and one.period.number > period + 1]
    return history.up_to(later[0] - 1) if later else history


def _add_tables(calculation: Calculation) -> None:
    account, book = calculation.account, calculation.book
    period = add_period(account, book["periods" if "periods" in book else reporting_periods.TABLE])
    if "plantings" in book:
        add_planting_so_far(account, period)
    if "periods" not in book:
        return
    add_species_stocks(account)
    if projection := _projection(calculation):
        add_gap_to_projection(account, period, *projection)
    if "years" in book and STANDS not in book:
        add_stocks_beside_curves(account)


def _projection(calculation: Calculation) -> tuple[list[dict[str, float]], Text] | None:
    """The first one that was sealed, since curves that were fitted again afterwards would hide the gap."""
    for snapshot in history_of(calculation).snapshots[:1]:
        if sealed := _sealed_results(calculation, snapshot).get("projection"):
            source = _("The projection is the one that was sealed in entry {number}.", number=snapshot.number)
            return sealed["years"], source
    if today := calculation.figures.get("projection"):
        return figures.plain(today["years"]), _("The projection is that of today's inputs. None has been sealed.")
    return None


def _sealed_results(calculation: Calculation, snapshot: Snapshot) -> dict[str, Any]:
    with reading(calculation.project.folder.root) as ledger, scratch() as path:
        ledger.extract(snapshot.results, path / "results.json", snapshot.number)
        results: dict[str, Any] = json.loads((path / "results.json").read_bytes())
    return results
