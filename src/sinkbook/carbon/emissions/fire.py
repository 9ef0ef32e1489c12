"""Methane and nitrous oxide from fires (AR-TOOL08)."""

import math

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import Choice, Expr, first_given, largest, maximum, minimum, rounded, total, where, wrap
from sinkbook.carbon.account import TCO2E, Account, K
from sinkbook.carbon.citations import TOOL08
from sinkbook.carbon.intervals import Intervals, event_times
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.carbon.strata import stated
from sinkbook.core.dates import years_since
from sinkbook.core.findings import suggest
from sinkbook.core.language import _
from sinkbook.core.monitoring_dates import ONE_DAY

KINDS = {"site_preparation": _("site preparation"), "residue": _("harvest residue"), "wildfire": _("wildfire")}


def strata_of_events(account: Account, section: str) -> list[int]:
    """The row of the strata table that each fire or harvest lies in. It may name a part of one."""
    known = {part.name: part.stratum for inventory in account.project.inventories for part in inventory.parts}
    known |= account.strata.positions
    events = getattr(account.settings, section)
    for row, event in enumerate(events):
        if event.stratum not in known:
            message = _(
                "{name} is not a stratum of the project. {hint}", name=event.stratum, hint=suggest(event.stratum, known)
            )
            account.findings.error("stratum-unknown", message, key=f"{section}.{row}.stratum")
    return [known.get(event.stratum, 0) for event in events]


def check_fire_areas(account: Account, positions: list[int]) -> None:
    listed = account.settings.fire
    for row, (fire, first_ha) in enumerate(zip(listed, account.strata.numbers("area_ha")[positions], strict=True)):
        whole_ha = max(first_ha, account.project.land_history.area_named(fire.stratum, fire.date))
        if fire.area_ha > whole_ha * (1 + 1e-9) and fire.stratum in account.strata.positions:
            message = _(
                "{area} ha is more than the stratum's {whole} ha. List a fire for each stratum.",
                area=fire.area_ha,
                whole=float(whole_ha),
            )
            account.findings.error("value-invalid", message, key=f"fire.{row}.area_ha")


def add_fire_inputs(account: Account, periods: Periods | None) -> Table:
    """The fires, each linked to its stratum and, for a wildfire, to the last inventory of it."""
    listed, positions = account.settings.fire, strata_of_events(account, "fire")
    fires = account.entries("fire", _("Fires"), listed, index="f")
    # A fire on land that had not yet joined is charged on the day that it joins.
    included = account.strata.values("included")
    days = [max(fire.date, included[at] or fire.date) for fire, at in zip(listed, positions, strict=True)]
    event_times(account, fires, [fire.date for fire in listed], days)
    fires.stratum = Names([fire.stratum for fire in listed], _("Stratum"))
    fires.kind = Names([fire.kind for fire in listed], _("Kind of fire"))
    fires.stratum = LinkTo(account.book["strata"], positions, _("Stratum"))
    fires.area_ha = setting_input("fire.*.area_ha", [fire.area_ha for fire in listed])
    fires.understory = setting_input("fire.*.understory", [fire.understory for fire in listed])
    check_fire_areas(account, positions)
    if periods is not None:
        last = [_last_inventory(account, periods, row, position) for row, position in enumerate(positions)]
        fires.inventory = LinkTo(periods.rows, last, _("Last inventory before the fire"), symbol="L")
    return fires


def _last_inventory(account: Account, periods: Periods, row: int, stratum: int) -> int:
    fire = account.settings.fire[row]
    before = sum(inventory.monitoring.date <= fire.date for inventory in account.project.inventories)
    if not before or fire.kind == "site_preparation":
        return -1
    own = [
        at for at in range(periods.starts[before - 1], periods.starts[before]) if periods.parts[at].stratum == stratum
    ]
    named = [
        at for at, part in enumerate(periods.parts) if part.name == fire.stratum and at >= periods.starts[before - 1]
    ]
    own = [at for at in own if not periods.parts[at].left] or own
    if len(names := list(dict.fromkeys(periods.parts[at].name for at in own))) > 1 and not named:
        message = _("{name} had been split by then. Name the part that burnt: {names}.", name=fire.stratum, names=names)
        account.findings.error("stratum-unknown", message, key=f"fire.{row}.stratum")
    at = (named or own or [-1])[0]
    while at >= periods.starts[before]:
        at = periods.previous[at]
    return at


def add_fires(account: Account, periods: Periods | None, site_preparation_always: bool) -> Table | None:
    """Each fire's `tco2e`, and `projected_tco2e`, which leaves wildfires out."""
    if not (listed := account.settings.fire):
        return None
    fires = add_fire_inputs(account, periods)
    _add_threshold(account, fires)
    kinds = [kind for kind in KINDS if any(fire.kind == kind for fire in listed)]
    picks = np.array([kinds.index(fire.kind) for fire in listed])
    equations = {
        "site_preparation": lambda: _site_preparation(account, fires, site_preparation_always),
        "residue": lambda: where(fires.counts, _residue(account, fires), 0),
        "wildfire": lambda: where(fires.counts, _wildfire(account, fires), 0) if periods else wrap(0),
    }
    names = tuple(KINDS[kind] for kind in kinds)
    fires.tco2e = Formula(
        Choice(picks, tuple(equations[kind]() for kind in kinds), names),
        _("Emissions"),
        TCO2E,
        TOOL08("eq. 2 to 8"),
        symbol="GHG_FIRE",
    )
    planned = Choice(picks, tuple(wrap(0) if kind == "wildfire" else fires.tco2e for kind in kinds), names)
    fires.projected_tco2e = Formula(
        planned, _("Emissions in the projection"), TCO2E, TOOL08("eq. 1"), symbol="GHG_FIRE,PLAN"
    )
    if kinds != ["residue"]:
        account.findings.cite_interpretation("roots-do-not-burn")
    return fires


def emissions_column(intervals: Intervals) -> str:
    """The column of the fires that counts in these intervals: the projection leaves wildfires out."""
    return "tco2e" if isinstance(intervals, Periods) else "projected_tco2e"


def _add_threshold(account: Account, fires: Table) -> None:
    numbers, position = np.unique(np.floor(fires.time_yr.values).astype(int) + 1, return_inverse=True)
    years = account.book.table("fire_years", _("Years with fires"), len(numbers), index="y")
    years.year = Names(numbers.tolist(), _("Project year"))
    fires.fire_year = LinkTo(years, position, _("Project year"))
    project_ha: Expr = account.totals.area_ha
    if account.strata.has("included"):
        # Land that joins after a fire must not shrink that fire's share.
        strata, first_yr = account.book["strata"], np.full(len(numbers), np.inf)
        np.minimum.at(first_yr, position, fires.time_yr.values)
        later_ha = [strata.area_ha.values[strata.included_yr.values > time].sum() for time in first_yr]
        label = _("Area that joined after the year's first fire")
        years.joined_later_ha = Input(later_ha, label, "ha", _("The strata table"), symbol="A_LATER")
        project_ha = project_ha - years.joined_later_ha
    left = [(one.monitoring.date, part) for one in account.project.inventories for part in one.parts if part.left]
    if left:
        # Land that had left by a fire is no longer part of the project that it is measured against.
        last_yr = np.zeros(len(numbers))
        np.maximum.at(last_yr, position, fires.time_yr.values)
        gone_ha = [sum(part.area_ha for day, part in left if account.time(day) <= time) for time in last_yr]
        years.left_ha = Input(
            gone_ha, _("Area that had left by the year's last fire"), "ha", _("The monitorings"), symbol="A_LEFT"
        )
        project_ha = maximum(project_ha - years.left_ha, total(fires.area_ha, fires.fire_year))
    share = rounded(total(fires.area_ha, fires.fire_year) / project_ha, 12)
    years.burnt_share = Formula(share, _("Share of the project burnt in the year"), "", TOOL08("§I"), symbol="f_BURN")
    fires.counts = Formula(
        fires.fire_year.burnt_share >= account.default("fire_area_threshold"),
        _("Enough burnt that year to count"),
        "",
        TOOL08("§I"),
        symbol="I_COUNT",
    )


def _non_co2(account: Account, biomass_t: Expr) -> Expr:
    return account.default("non_co2_ratio") * K * account.default("burnt_carbon_fraction") * biomass_t


def _old_vegetation_t(account: Account, fires: Table) -> Expr:
    """The old trees and shrubs on each fire's area. Nothing says which baseline stratum burnt, so the heaviest did."""
    stratum, source = fires.stratum, TOOL08("eq. 3")
    mean_t_ha = stratum.cleared_tree_agb_t_ha + stratum.old_shrub_agb_t_ha
    if (parts := account.book.tables.get("baseline_strata")) is None:
        return fires.area_ha * mean_t_ha
    parts.burnable_t_ha = Formula(
        parts.cleared_tree_agb_t_ha + parts.old_shrub_agb_t_ha,
        _("Old trees and shrubs that can burn"),
        "t/ha",
        source,
        symbol="b_SPF",
    )
    account.book["strata"].most_burnable_t_ha = Formula(
        largest(parts.burnable_t_ha, parts.parent),
        _("Old trees and shrubs that can burn, in the heaviest baseline stratum"),
        "t/ha",
        source,
        symbol="b_SPF,MAX",
    )
    account.findings.cite_interpretation("heaviest-land-burns")
    return minimum(fires.area_ha * stratum.most_burnable_t_ha, maximum(fires.area_ha, stratum.area_ha) * mean_t_ha)


def _site_preparation(account: Account, fires: Table, always: bool) -> Expr:
    emitted = _non_co2(account, _old_vegetation_t(account, fires))
    if always:
        account.findings.cite_interpretation("v5-burning")
        return emitted
    fires.customary = setting_input("fire.*.customary", [fire.customary for fire in account.settings.fire])
    return where(fires.counts & ~fires.customary, emitted, 0)


def _require(account: Account, fires: Table, column: str, chosen: list[bool]) -> None:
    lacking = np.zeros(len(account.strata), dtype=bool)
    lacking[fires.stratum.values[np.array(chosen) & (fires.counts.values == 1)] - 1] = True
    account.strata.require(account.findings, column, lacking, _("the emissions of a fire"))


def _climates(account: Account, fires: Table, kind: str) -> list[str]:
    chosen = np.array([fire.kind == kind for fire in account.settings.fire])
    if kind == "wildfire":
        # With no stand measured before it, it emits nothing in any climate.
        chosen &= np.append(0, fires.inventory.target.plots.values)[fires.inventory.values] > 0
    _require(account, fires, "climate", chosen.tolist())
    climates = account.strata.values("climate")
    return [climates[number - 1] or "tropical" for number in fires.stratum.values]


def _by_climate(account: Account, climates: list[str], stem: str) -> Expr:
    picks = np.array([not climate.startswith("tropical") for climate in climates], dtype=np.intp)
    return Choice(
        picks, (account.default(f"{stem}_tropical"), account.default(f"{stem}_other")), (_("tropical"), _("elsewhere"))
    )


def _residue(account: Account, fires: Table) -> Expr:
    listed = account.settings.fire
    _require(
        account, fires, "forest_agb_t_ha", [fire.kind == "residue" and fire.harvested_t is None for fire in listed]
    )
    stated(account, "forest_agb_t_ha")
    fires.harvested_t = setting_input("fire.*.harvested_t", [fire.harvested_t for fire in listed])
    harvested_t = first_given(
        fires.harvested_t, fires.stratum.forest_agb_t_ha / account.default("residue_bef") * fires.area_ha
    )
    return _non_co2(account, _by_climate(account, _climates(account, fires, "residue"), "residue_share") * harvested_t)


def _stand_years(account: Account, row: int) -> int:
    """A harvest of only some of the land that the fire names leaves the older stand's age."""
    fire, history, planted = account.settings.fire[row], account.project.land_history, account.strata.values("planted")
    stage, own = history.find(fire.stratum, fire.date)
    starts = (
        history.stand_start(stage, at, fire.date + ONE_DAY, described_only=False)
        or planted[history.stages[stage][at].stratum]
        for at in own
    )
    return math.floor(years_since(min(starts, default=fire.date), fire.date))


def _wildfire(account: Account, fires: Table) -> Expr:
    climates, default = _climates(account, fires, "wildfire"), account.default
    ages = [_stand_years(account, row) for row in range(fires.size)]
    fires.stand_years = Input(
        ages,
        _("Whole years of the stand"),
        "yr",
        _("From the planting, or the last harvest, to the fire"),
        symbol="AGE",
    )
    tropical: Expr = default("combustion_older")
    for years in 17, 10, 5:
        tropical = where(fires.stand_years <= years, default(f"combustion_to_{years}_years"), tropical)
    zone = np.array([0 if climate.startswith("tropical") else 2 if climate == "boreal" else 1 for climate in climates])
    options = (tropical, default("combustion_temperate"), default("combustion_boreal"))
    fires.combustion = Formula(
        Choice(zone, options, (_("tropical"), _("temperate"), _("boreal"))),
        _("Combustion factor"),
        "",
        TOOL08("eq. 7"),
        symbol="COMF",
    )
    if any(
        fire.kind == "wildfire" and age < 3 and at == 0
        for fire, age, at in zip(account.settings.fire, ages, zone, strict=True)
    ):
        account.findings.cite_interpretation("young-stand-fire")
    gases = _by_climate(account, climates, "fire_ch4") * default("gwp_ch4") + _by_climate(
        account, climates, "fire_n2o"
    ) * default("gwp_n2o")
    burnt_t_ha = where(fires.understory, 0, fires.inventory.agb_t_ha.otherwise(0))
    dead_matter = default("non_co2_ratio") * fires.area_ha * fires.inventory.dead_matter_tco2e_ha.otherwise(0)
    return 0.001 * fires.area_ha * burnt_t_ha * fires.combustion * gases + dead_matter
