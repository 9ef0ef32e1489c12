"""The share of the land that would be planted each year without the project (AR-AM0010, §II.2.2)."""

from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from sinkbook.book import Formula, Input, LinkTo, Table
from sinkbook.book.expression import BLANK, Expr, first_given, largest, maximum, rounded, where
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.intervals import event_times
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.methodologies.ar_am0010.crediting_periods import assessments
from sinkbook.methodologies.ar_am0010.forestry_settings import BaselineForestry

if TYPE_CHECKING:
    from sinkbook.methodologies.ar_am0010.region_maps import Region

_SOURCE = AM0010("§II.2.2")
#: Maps that leave more of the region unseen may miss its plantings.
_MOST_UNSEEN = 0.1


@dataclass(frozen=True)
class _Record:
    """The planted forest on one date. `period` is the position of the crediting period that it serves."""

    period: int
    day: date
    area_ha: float
    origin: Text | str


def assessed_input(account: Account, key: str, absent: float | None) -> Input:
    """A key of [baseline_forestry] and of each [[renewal]]. `absent` stands for a project without that section."""
    listed = assessments(account)
    values = [getattr(forestry, key) if forestry else absent for forestry in listed.values()]
    places = [account.cite_key(f"{section}.{key}") for section in listed]
    return setting_input(f"baseline_forestry.{key}", values, origin=places.__getitem__)


def add_planting_rate(account: Account, table: Table) -> None:
    """Give the table of crediting periods its `forestation_rate`."""
    listed = assessments(account)
    _require_keys(account)
    regions = [_region(account, forestry, key) if forestry else None for key, forestry in listed.items()]
    areas = [
        region.area_ha if region else forestry and forestry.region_area_ha
        for region, forestry in zip(regions, listed.values(), strict=True)
    ]
    places = [
        _("Measured on {file}", file=forestry.region)
        if forestry and forestry.region
        else f"project.toml, {key}.region_area_ha"
        for key, forestry in listed.items()
    ]
    table.region_area_ha = setting_input("baseline_forestry.region_area_ha", areas, origin=places.__getitem__)
    table.stated_ha_yr = assessed_input(account, "planted_ha_yr", 0)
    table.own_planted_ha_yr = assessed_input(account, "own_planted_ha_yr", 0)
    records = [
        record
        for at, ((key, forestry), region) in enumerate(zip(listed.items(), regions, strict=True))
        if forestry
        for record in _records(account, at, key, forestry, region)
    ]
    planted = first_given(table.stated_ha_yr, _from_records(account, table, records)) if records else table.stated_ha_yr
    table.planted_ha_yr = Formula(planted, _("Planting in the region that counts"), "ha/yr", _SOURCE, symbol="ΔA")
    regional = where(table.planted_ha_yr > 0, table.planted_ha_yr / table.region_area_ha, 0)
    label = _("Yearly share that would be planted anyway")
    table.forestation_rate = Formula(
        maximum(regional, table.own_planted_ha_yr / account.totals.area_ha),
        label,
        "1/yr",
        _SOURCE,
        symbol="PFR_non-CDM",
    )
    account.totals.forestation_rate = Formula(largest(table.forestation_rate), label, "1/yr", _SOURCE, symbol="PFR_MAX")
    _check_limits(account, table)


def _require_keys(account: Account) -> None:
    lacking = {}
    for key, forestry in assessments(account).items():
        if forestry is None:
            continue
        if forestry.region_area_ha is None and not forestry.region:
            lacking[f"{key}.region_area_ha"] = _(
                "Give the region's area as region_area_ha, or its outline as `region`."
            )
        elif (forestry.cover or forestry.leave_out) and not forestry.region:
            lacking[f"{key}.region"] = _("Maps need the region's outline. Give `region` in place of region_area_ha.")
        if forestry.planted_ha_yr is None and not forestry.planted_forest and not forestry.cover:
            lacking[f"{key}.planted_ha_yr"] = _(
                "Give the region's planting as planted_ha_yr, even if it is 0, or give planted_forest or `cover`."
            )
    for key, message in lacking.items():
        account.findings.error("key-missing", message, key=key)
    if lacking:
        account.findings.stop_on_errors()


def _region(account: Account, forestry: BaselineForestry, key: str) -> "Region | None":
    if not forestry.region:
        return None
    from sinkbook.methodologies.ar_am0010.region_maps import measure_region

    region = measure_region(account.project, forestry, key)
    if forestry.cover:
        account.findings.cite_interpretation("am0010-region-maps")
        _query_maps(account, region, key)
    return region


def _query_maps(account: Account, region: "Region", key: str) -> None:
    days = sorted(region.planted_ha)
    if (unseen := region.unseen_ha / (region.area_ha + region.unseen_ha)) > _MOST_UNSEEN:
        message = _(
            "The maps leave {share:.0%} of the region without data on some date, so its planting is not counted. "
            "Add the missing tiles, or the missing values of the legend.",
            share=unseen,
        )
        account.findings.query(
            "region-unseen",
            message,
            kind="sample",
            subject=str(days[-1]),
            values={"unseen_ha": round(region.unseen_ha)},
            compared_with=_("The outline of the region"),
            cautious=None,
            key=f"{key}.cover",
        )
    gain_ha = region.forest_ha[days[-1]] - region.forest_ha[days[0]]
    if not any(region.planted_ha.values()) and gain_ha >= 1:
        message = _(
            "The maps show no forest plantation in the region, but its forest grew by {area:,.0f} ha. If the legend "
            "does not tell planted from natural forest, use one that does, or give planted_forest from statistics.",
            area=gain_ha,
        )
        section = tuple(int(part) if part.isdigit() else part for part in key.split("."))
        as_planted = [{"date": day, "area_ha": area_ha} for day, area_ha in region.forest_ha.items()]
        keys: dict[str, object] = {"region": None, "leave_out": None, "cover": [], "region_area_ha": region.area_ha}
        changes = {(*section, name): value for name, value in (keys | {"planted_forest": as_planted}).items()}
        account.findings.query(
            "region-forest-grew",
            message,
            kind="silence",
            subject=str(days[-1]),
            values={"forest_gain_ha": round(gain_ha)},
            compared_with=_("The forest on the same maps"),
            cautious=Cautious(_("all of the new forest counted as planted"), changes),
            key=f"{key}.cover",
        )


def _records(account: Account, at: int, key: str, forestry: BaselineForestry, region: "Region | None") -> list[_Record]:
    """One crediting period's records, oldest first."""
    key = f"{key}.cover" if forestry.cover else f"{key}.planted_forest"
    records = [_Record(at, one.date, one.area_ha, f"project.toml, {key}") for one in forestry.planted_forest]
    for day, area_ha in region.planted_ha.items() if region else ():
        files = [cover.file for cover in forestry.cover if cover.date == day]
        records.append(_Record(at, day, area_ha, _("Measured on {file}", file=files)))
    if records and not 2 <= len({record.day for record in records}) == len(records) <= 3:
        account.findings.error("value-invalid", _("Give the planted forest on two or three different dates."), key=key)
        account.findings.stop_on_errors()
    if any(
        round(record.area_ha, 6) > round(account.book["crediting_periods"].region_area_ha.values[at], 6)
        for record in records
    ):
        account.findings.error("value-invalid", _("The planted forest is larger than the region. Mend one."), key=key)
    return sorted(records, key=lambda record: record.day)


def _from_records(account: Account, table: Table, records: list[_Record]) -> Expr:
    """The mean over all the years, unless planting sped up in the last five (footnote 14)."""
    rows = account.book.table("planted_forest", _("Planted forest in the region"), len(records), index="r")
    rows.crediting = LinkTo(table, [record.period for record in records], _("Crediting period"))
    event_times(account, rows, [record.day for record in records])
    rows.area_ha = setting_input(
        "baseline_forestry.planted_forest.*.area_ha",
        [record.area_ha for record in records],
        origin=lambda row: records[row].origin,
    )
    own = [[row for row, record in enumerate(records) if record.period == at] for at in range(table.size)]
    table.oldest = LinkTo(rows, [found[0] if found else -1 for found in own], _("Oldest record"), symbol="OLD")
    table.middle = LinkTo(
        rows, [found[1] if len(found) == 3 else -1 for found in own], _("Middle record"), symbol="MID"
    )
    table.current = LinkTo(rows, [found[-1] if found else -1 for found in own], _("Latest record"), symbol="NEW")

    def yearly(first: str, last: str, label: Text, symbol: str) -> Formula:
        before, after = getattr(table, first), getattr(table, last)
        rate = (after.area_ha - before.area_ha) / (after.time_yr - before.time_yr)
        return Formula(
            where((before > 0) & (after > 0), rate, BLANK), label, "ha/yr", _SOURCE, optional=True, symbol=symbol
        )

    table.mean_ha_yr = yearly("oldest", "current", _("Planting over all the years"), symbol="ΔA_ALL")
    table.earlier_ha_yr = yearly("oldest", "middle", _("Planting in the earlier years"), symbol="ΔA_EARLY")
    table.recent_ha_yr = yearly("middle", "current", _("Planting in the recent years"), symbol="ΔA_RECENT")
    faster = rounded(table.recent_ha_yr - (1 + account.default("planting_speed_up")) * table.earlier_ha_yr, 9) >= 0
    table.sped_up = Formula(
        where(table.middle > 0, faster, 0),
        _("Planting sped up, so the recent years count"),
        "",
        AM0010("§II.2.2, footnote 14"),
        symbol="I_FASTER",
    )
    return maximum(0, where(table.sped_up, table.recent_ha_yr, table.mean_ha_yr))


def _check_limits(account: Account, table: Table) -> None:
    findings, area_ha = account.findings, float(account.totals.area_ha.values[0])
    for row, (key, forestry) in enumerate(assessments(account).items()):
        if forestry is None:
            continue
        findings.cite_interpretation("am0010-losses", "am0010-rate-test")
        if round(table.region_area_ha.values[row], 6) < 20 * area_ha:
            message = _("The region must be at least 20 times the project's {area:,.1f} ha. Widen it.", area=area_ha)
            findings.failed(
                "region-too-small", message, key=f"{key}.{'region' if forestry.region else 'region_area_ha'}"
            )
        if round((rate := float(table.forestation_rate.values[row])) * table.end_yr.values[row], 12) >= 1:
            message = _(
                "At {rate:.2%} a year, all of this land would be planted within the crediting period anyway.", rate=rate
            )
            findings.failed("baseline-forestry-rate", message, key=key)
