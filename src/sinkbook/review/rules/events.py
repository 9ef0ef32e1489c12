"""Cuts, fires and other disturbances, leakage, and the risk of reversal."""

from collections import defaultdict
from datetime import date
from itertools import pairwise

from sinkbook.core.language import _, some
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import UNANSWERED, Outcome, failed, incomplete, met, not_shown, unknown

__all__ = [
    "disturbance_log",
    "fires_listed",
    "no_decrease",
]
#: No country's smallest forest is larger.
SMALLEST_FOREST_HA = 1


def fires_listed(facts: Facts) -> Outcome:
    listed: dict[tuple[date, str], float] = defaultdict(float)
    for fire in facts.settings.fire:
        listed[fire.date, fire.stratum] += fire.area_ha
    for at, event in enumerate(facts.settings.disturbance):
        if event.kind == "fire" and event.area_ha > SMALLEST_FOREST_HA and (event.date, event.stratum) not in listed:
            reason = _(
                "The fire of {day} in {name} is logged, but its gases are not counted. Add its [[fire]].",
                day=event.date,
                name=event.stratum,
            )
            return failed(reason, key=f"disturbance.{at}")
        counted_ha = listed.get((event.date, event.stratum), 0)
        if event.kind == "fire" and event.area_ha > max(1.1 * counted_ha, counted_ha + SMALLEST_FOREST_HA):
            reason = _(
                "The log gives the fire of {day} in {name} {logged:,.1f} ha, but its [[fire]] counts {counted:,.1f}. "
                "Mend one.",
                day=event.date,
                name=event.stratum,
                logged=event.area_ha,
                counted=counted_ha,
            )
            return failed(reason, key=f"disturbance.{at}.area_ha")
    return unknown(UNANSWERED)


def no_decrease(facts: Facts) -> Outcome:
    """Test that no logged disturbance hit a stratum whose stock is carried forward.

    The calculation already checks fires and cuts. Only the log has pests, wind and the rest.
    """
    history = facts.project.land_history
    for stage, (earlier, inventory) in enumerate(pairwise(facts.project.inventories), 2):
        for event in facts.settings.disturbance:
            if earlier.monitoring.date <= event.date < inventory.monitoring.date and any(
                inventory.parts[at].carries_stock for at in history.parts_named(event.stratum, event.date, stage)
            ):
                reason = _(
                    "The log has a disturbance in {name} on {day}. Measure the stratum.",
                    name=event.stratum,
                    day=event.date,
                )
                return failed(reason, key=f"{inventory.key}.no_decrease")
    return met(_("The evidence is on file, and the log shows no disturbance."))


def disturbance_log(facts: Facts) -> Outcome:
    events = facts.settings.disturbance
    logged = {(event.date, event.stratum) for event in events if event.kind == "fire"}
    if unlogged := [
        fire.date for fire in facts.settings.fire if fire.kind == "wildfire" and (fire.date, fire.stratum) not in logged
    ]:
        reason = _("Add a [[disturbance]] for the wildfire of {days}.", days=some(unlogged))
        return incomplete(reason) if events else not_shown(reason)
    if not events:
        return unknown(_("The log is empty. Add each [[disturbance]], or show that there was none."))
    for event in events:
        given = {
            "lat": event.lat is not None,
            "lon": event.lon is not None,
            "species": event.species,
            "measures": event.measures.strip(),
        }
        if absent := [key for key, value in given.items() if not value]:
            return incomplete(_("The entry for {name} lacks {keys}.", name=event.date, keys=absent))
    return met(_("The log is kept, and each of its entries is complete."))
