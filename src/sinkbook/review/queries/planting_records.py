"""Whether the records of planting agree with the strata table: in area, date and species."""

from collections import defaultdict
from datetime import date, timedelta

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.project.cautious_plots import scaled_strata
from sinkbook.project.establishment import Record

#: The records may differ from a stratum's area by this share, and from its date by this many years.
_AREA_SHARE, _DATE_YR = 0.05, 0.5


def by_stratum(records: list[Record]) -> dict[int, list[Record]]:
    found: dict[int, list[Record]] = defaultdict(list)
    for one in records:
        found[one.stratum].append(one)
    return found


def last_credited(account: Account) -> dict[int, date]:
    """For each stratum, the last monitoring at which any of it was planted and in the project."""
    return {
        part.stratum: inventory.monitoring.date
        for inventory in account.project.inventories
        for part in inventory.parts
        if part.planted and not part.left
    }


def query_plantings(account: Account) -> None:
    records, credited = by_stratum(account.plantings), last_credited(account)
    for row, own in records.items():
        _check_area(account, row, row in credited)
        if first := [one for one in own if not one.cells.get("replanting")]:
            _check_date(account, row, first[0])
            _check_species(account, row, first)


def _query(
    account: Account, code: str, row: int, column: str, message: Text, cautious: Cautious | None, **values: object
) -> None:
    account.findings.query(
        code,
        message,
        kind="record",
        subject=account.strata.names[row],
        values={column: account.strata.frame[column][row]} | values,
        compared_with=_("The table of plantings"),
        cautious=cautious,
        **account.strata.at(row, column),
    )


def _check_area(account: Account, row: int, credited: bool) -> None:
    """Until a stratum is credited, its planting may still be under way."""
    table, name = account.book["planted_strata"], account.strata.names[row]
    area_ha, planted_ha, prepared_ha = (
        float(table[one].values[row]) for one in ("area_ha", "planted_ha", "prepared_ha")
    )
    if credited and planted_ha < (1 - _AREA_SHARE) * area_ha:
        message = _(
            "{name} has {area:,.1f} ha, but only {planted:,.1f} ha are on record as planted. Complete the table of "
            "plantings, or make the land that was not planted a stratum of its own.",
            name=name,
            area=area_ha,
            planted=planted_ha,
        )
        kept = np.where(np.arange(table.size) == row, planted_ha / area_ha, 1)
        cautious = scaled_strata(_("only the area on record"), kept)
    elif max(planted_ha, prepared_ha) > (1 + _AREA_SHARE) * area_ha:
        message = _(
            "{name} has {area:,.1f} ha, but its records show {prepared:,.1f} ha prepared and {planted:,.1f} ha "
            "planted. Mark any second planting as `replanting`, share a mix's area among its species, and leave out "
            "land that is not in the project.",
            name=name,
            area=area_ha,
            prepared=prepared_ha,
            planted=planted_ha,
        )
        cautious = None
    else:
        return
    _query(account, "planting-area", row, "area_ha", message, cautious, planted_ha=planted_ha, prepared_ha=prepared_ha)


def _check_date(account: Account, row: int, first: Record) -> None:
    name, start, stated = (
        account.strata.names[row],
        account.settings.project.start,
        account.strata.frame["planted"][row],
    )
    late_yr = account.book["planted_strata"].mean_time_yr.values[row] - account.time(stated)
    if first.day < start or account.time(stated) - account.time(first.day) > _DATE_YR:
        day = first.day
        message = _(
            "The records show planting in {name} from {day}, but the project starts on {start} and the stratum counts "
            "as planted on {stated}. Mend the dates, or make the earlier planting a stratum of its own.",
            name=name,
            day=day,
            start=start,
            stated=stated,
        )
    elif late_yr > _DATE_YR:
        day = stated + timedelta(days=round(late_yr * 365.25))
        message = _(
            "{name} counts as planted on {stated}, but by the records its mean date of planting is {day}. Its soil and "
            "its projection gain too early. Mend the date, or make each year's planting a stratum.",
            name=name,
            stated=stated,
            day=day,
        )
    else:
        return
    cells = {"planted": {name: day}, "prepared": {name: day}}
    cautious = Cautious(_("the date on record"), strata=cells) if day > stated else None
    _query(account, "planting-date", row, "planted", message, cautious, on_record=day)


def _check_species(account: Account, row: int, plantings: list[Record]) -> None:
    """The stratum's species gives the projection, and the equation of every stem that names none."""
    species, stated = account.project.species, account.strata.frame["species"][row]
    if stated is None or species.own_position(stated) is None:
        return
    own = [species.position(one.cells["species"]) == species.position(stated) for one in plantings]
    if (share := float(np.average(own, weights=[one.cells["area_ha"] for one in plantings]))) < 0.5:
        message = _(
            "The species of {name} is {species}, but the records show it on {share:.0%} of the area planted. Mend the "
            "name in either table, or divide the stratum by species.",
            name=account.strata.names[row],
            species=stated,
            share=share,
        )
        _query(account, "planting-species", row, "species", message, None, share=share)
