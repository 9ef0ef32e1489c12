"""Checks for a monitoring that carries a stratum's earlier stock forward, and does not measure it again."""

import math

from sinkbook.carbon.account import Account
from sinkbook.carbon.periods import Periods
from sinkbook.core.findings import InputError
from sinkbook.core.language import Text, _, some
from sinkbook.project.settings.events import Fire, Harvest


def check_no_decrease(account: Account, periods: Periods) -> None:
    """A stock may be carried forward only where nothing has cut or burnt it (AR-TOOL14, §6.4)."""
    inventories = account.project.inventories
    for row, part in enumerate(periods.parts):
        if part.carried and part.planted and (event := _disturbance(account, periods, row)):
            message = _(
                "The stock of {name} cannot be carried forward after {event}. Measure the stratum.",
                name=part.name,
                event=event,
            )
            account.findings.error(
                "no-decrease-refused", message, key=f"{inventories[periods.period_of[row]].key}.no_decrease"
            )
    for inventory in inventories:
        monitoring = inventory.monitoring
        carried = [part.name for part in inventory.parts if part.carries_stock]
        try:
            if monitoring.no_decrease and monitoring.no_decrease_evidence:
                account.project.folder.use(monitoring.no_decrease_evidence)
                continue
        except InputError:
            pass
        if carried:
            message = _(
                "There is no evidence file that the tree cover of {names} has not fallen. "
                "Name one in no_decrease_evidence.",
                names=some(carried),
            )
            account.findings.open("no-decrease-evidence", message, key=f"{inventory.key}.no_decrease_evidence")


def _disturbance(account: Account, periods: Periods, row: int) -> Text | None:
    part, at, settings = periods.parts[row], periods.period_of[row], account.settings
    start, end = periods.table.start_yr.values[at], periods.table.end_yr.values[at]
    planted = account.book["strata"].planted_yr.values[part.stratum]
    history, position = account.project.land_history, row - periods.starts[at]

    def reaches(event: Fire | Harvest) -> bool:
        return start <= account.time(event.date) < end and position in history.parts_named(
            event.stratum, event.date, at + 1
        )

    for fire in settings.fire:
        if reaches(fire) and (fire.kind != "site_preparation" or account.time(fire.date) > planted):
            return _("the fire of {day}", day=fire.date)
    for cut in settings.harvest:
        if reaches(cut):
            return _("the cut of {day}", day=cut.date)
    species = account.project.species
    if (entry_at := species.position(account.strata.values("species")[part.stratum])) < 0:
        return None
    if replanted := history.stand_start(at + 1, position, history.days[at]):
        planted = account.time(replanted)
    entry = species.entries[entry_at]
    rotation = entry.rotation_years or 1000
    for age in [*(age for age, _share in entry.thinnings if age < rotation), rotation]:
        # Find the first cut at this age after the period's start. As in the projection, a stand is cut on reaching the
        # age.
        turns = max(0, math.floor((start - planted - age) / rotation) + 1)
        if planted + age + turns * rotation <= end:
            return _("the cut planned at age {age}", age=float(age))
    return None
