"""Soil organic carbon (AR-TOOL16)."""

import numpy as np

from sinkbook.book import Formula, Input, Table
from sinkbook.book.expression import Expr, Term, first_given, maximum, minimum, where
from sinkbook.book.tables import Words
from sinkbook.carbon.account import Account, K
from sinkbook.carbon.citations import TOOL16
from sinkbook.carbon.intervals import Intervals, overlap
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.pools.organic_soil import organic
from sinkbook.carbon.pools.rich_soils import is_rich
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import SOIL
from sinkbook.carbon.strata import looked_up, name_strata, stated
from sinkbook.core.language import _
from sinkbook.defaults.factors import factors
from sinkbook.project import frames

#: Which column of the table of soil factors each climate takes.
_COLUMN = {
    "boreal": 0,
    "cold_temperate_dry": 0,
    "warm_temperate_dry": 0,
    "cold_temperate_moist": 1,
    "warm_temperate_moist": 1,
    "tropical_dry": 2,
    "tropical_moist": 3,
    "tropical_wet": 3,
    "tropical_montane": 4,
}
#: Levels that the tool names, but prints no factors for.
_UNLISTED = {"no_tillage", "improved", "high_with_manure"}


def _look_up_reference(account: Account) -> None:
    strata, published = account.strata, factors("soil_reference")
    keys = strata.frame["climate", "soil"].rows()
    values = np.array([published.values.get(climate, {}).get(soil, np.nan) for climate, soil in keys], dtype=float)
    lacking = np.isnan(
        looked_up(account, "soil_reference_tc_ha", values, published.source, [f"{a}, {b}" for a, b in keys]).values
    )
    for row in np.flatnonzero(lacking & strata.frame["soil"].is_null().to_numpy()).tolist():
        if name := strata.frame["soil_name"][row]:
            message = _(
                "AR-TOOL16 gives no single class to a soil named {name}. Choose the nearest in the column `soil`.",
                name=name,
            )
            account.findings.error("value-missing", message, **strata.at(row, "soil_name"))
            lacking[row] = False
    for column in "climate", "soil":
        strata.require(account.findings, column, lacking, _("soil carbon"))
    empty_cell = lacking & np.array([None not in key for key in keys])
    strata.require(
        account.findings, "soil_reference_tc_ha", empty_cell, _("a soil that the tool's table lacks in this climate")
    )


def _look_up_factor(account: Account, column: str) -> None:
    strata, published = account.strata, factors("soil_factor")
    keys = list(zip(strata.values("climate"), strata.values("land_use"), strata.values(column), strict=True))
    values = np.full(len(strata), np.nan)
    for row, (climate, land_use, level) in enumerate(keys):
        if None not in keys[row] and (found := published.values[land_use.partition("_")[0]][column].get(level)):
            values[row] = found[_COLUMN[climate]]
    rows: list[Words] = [
        _("{level}, which the tool has no factor for: see the interpretations", level=level)
        if level in _UNLISTED and (land_use, column) != ("grassland", "input")
        else f"{climate}, {level}"
        for climate, land_use, level in keys
    ]
    lacking = np.isnan(looked_up(account, f"f_{column}", values, published.source, rows).values)
    for needed in "climate", "land_use", column:
        strata.require(account.findings, needed, lacking, _("soil carbon"))
    frames.row_errors(
        account.findings,
        "value-invalid",
        np.flatnonzero(lacking & np.array([None not in key for key in keys])),
        lambda row: _(
            "{level} does not go with {land_use}. Use one of: {names}.",
            level=keys[row][2],
            land_use=keys[row][1],
            names=list(published.values[keys[row][1].partition("_")[0]][column]),
        ),
        lambda row: strata.at(row, column),
    )


def add_soil(account: Account) -> None:
    """Each stratum's loss and yearly gain, per hectare."""
    strata, table = account.strata, account.book["strata"]
    _look_up_reference(account)
    for column in "land_use", "management", "input":
        _look_up_factor(account, column)
    table.prepared_yr = account.times(strata.values("prepared"), _("Time of site preparation"), symbol="t_PREP")
    rich = np.array([is_rich(*row) for row in strata.frame["climate", "land_use", "management", "input"].rows()])
    table.soil_rich = Input(rich, _("The soil is already rich"), "", TOOL16("tables 1, 2"), symbol="I_RICH")
    reference = table.soil_reference_tc_ha
    table.soil_initial_tc_ha = Formula(
        reference * table.f_land_use * table.f_management * table.f_input,
        _("Soil carbon before the project"),
        "t C/ha",
        TOOL16("eq. 1"),
        symbol="SOC_INITIAL",
    )
    disturbed = first_given(stated(account, "soil_disturbed_fraction"), 0) > account.default("soil_disturbance_limit")
    table.soil_loss_tc_ha = Formula(
        where(disturbed, account.default("soil_loss_share") * table.soil_initial_tc_ha, 0),
        _("Soil carbon lost by site preparation"),
        "t C/ha",
        TOOL16("eq. 2, 3"),
        symbol="SOC_LOSS",
    )
    rate = (reference - (table.soil_initial_tc_ha - table.soil_loss_tc_ha)) / account.default("soil_years")
    table.soil_rate_tc_ha_yr = Formula(
        where(_outside_the_tool(account), 0, minimum(rate, account.default("soil_rate_limit"))),
        _("Yearly gain of soil carbon"),
        "t C/ha/yr",
        TOOL16("eq. 6, 7"),
        symbol="dSOC",
    )
    table.soil_from_yr = Formula(
        table.prepared_yr + account.default("soil_delay_years"),
        _("Time at which the soil starts to gain carbon"),
        "yr",
        TOOL16("eq. 6"),
        symbol="t_SOC",
    )
    _report(account, rich, table.soil_loss_tc_ha.values > 0)


def _outside_the_tool(account: Account) -> Expr:
    """The strata whose soil is already rich, or organic."""
    table, rows = account.book["strata"], organic(account)
    if not rows.any():
        return table.soil_rich
    table.soil_organic = Input(rows, _("The stratum has organic soil"), "", TOOL16("¶3"), symbol="I_ORGANIC")
    message = _(
        "The soil of {names} is organic, so AR-TOOL16 does not apply and no soil gain is counted.",
        names=name_strata(account, rows),
    )
    account.findings.warning("soil-organic", message, **account.strata.at(int(rows.argmax()), "organic_soil"))
    return table.soil_rich | table.soil_organic


def _report(account: Account, rich: np.ndarray, loses: np.ndarray) -> None:
    strata, findings = account.strata, account.findings
    if rich.any():
        message = _(
            "The soil of {names} is already rich, so AR-TOOL16 does not apply and no soil gain is counted. "
            "Check its management.",
            names=name_strata(account, rich),
        )
        findings.warning("soil-rich", message, **strata.at(int(rich.argmax()), "management"))
    if (both := rich & loses).any():
        message = _(
            "Over a tenth of the rich soil of {names} is disturbed, which the methodology forbids. "
            "The loss is counted.",
            names=name_strata(account, both),
        )
        findings.failed("soil-disturbed", message, **strata.at(int(both.argmax()), "soil_disturbed_fraction"))
    if {*strata.values("management"), *strata.values("input")} & _UNLISTED:
        findings.cite_interpretation("soil-unlisted-factors")
    keys = set(strata.frame["climate", "soil"].rows())
    if any(climate == "boreal" for climate, _soil in keys):
        findings.cite_interpretation("boreal-dry")
    if ("warm_temperate_moist", "sandy") in keys:
        findings.cite_interpretation("sandy-soil")


def add_soil_change(account: Account, intervals: Intervals) -> None:
    if "soil" not in account.pools:
        intervals.table.soil = step_formula(SOIL, 0, _("This pool is not counted"))
        return
    rows, stratum = intervals.rows, intervals.rows.stratum

    def gain_tc_ha(start: Term, end: Term) -> Expr:
        years = overlap(start, end, stratum.soil_from_yr, stratum.soil_from_yr + account.default("soil_years"))
        prepared = (stratum.prepared_yr >= start) & (stratum.prepared_yr < end)
        return stratum.soil_rate_tc_ha_yr * years - where(prepared, stratum.soil_loss_tc_ha, 0)

    start, end = intervals.span
    change = K * intervals.kept_ha * gain_tc_ha(start, end)
    waited_tc_ha: Term = 0
    if isinstance(intervals, Periods) and _add_waiting_gain(account, intervals):
        waited_tc_ha = rows.previous.soil_waiting_tc_ha.otherwise(0)
        change = change + K * intervals.kept_ha * (waited_tc_ha - rows.soil_waiting_tc_ha)
    if "left" in rows:
        # Land that leaves gives back every gain that was credited, and still bears this period's losses.
        credited_tc_ha = _gain_so_far_tc_ha(account, rows, end) - waited_tc_ha
        change = where(rows.left, K * rows.area_ha * (gain_tc_ha(start, end) - credited_tc_ha), change)
    intervals.add_step(SOIL, change, TOOL16("eq. 5, 6, 8"))


def _gain_so_far_tc_ha(account: Account, rows: Table, time: Expr) -> Expr:
    stratum = rows.stratum
    years = overlap(0, time, stratum.soil_from_yr, stratum.soil_from_yr + account.default("soil_years"))
    return maximum(0, stratum.soil_rate_tc_ha_yr) * years


def _add_waiting_gain(account: Account, periods: Periods) -> bool:
    """Add the gain of land that has had no plots yet, which waits for them. Return whether there is any such land."""
    rows = periods.rows
    if not any(row < 0 and not part.left for row, part in zip(periods.measured_in, periods.parts, strict=True)):
        return False
    rows.soil_waiting_tc_ha = Formula(
        where(rows.plots > 0, 0, _gain_so_far_tc_ha(account, rows, periods.span[1])),
        _("Gain of soil carbon that waits for the first plots"),
        "t C/ha",
        TOOL16("eq. 6"),
        symbol="SOC_WAIT",
    )
    if (rows.soil_waiting_tc_ha.values * rows.kept_ha.values).any():
        account.findings.cite_interpretation("gains-wait")
    return True
