"""The change in soil carbon between surveys of the same land (IKI AFOLU guidance, §5.2.2, steps 1, 4 and 6)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinkbook.book import Formula, LinkTo, Names, Table
from sinkbook.book.expression import (
    BLANK,
    Expr,
    absolute,
    count,
    equal,
    first_given,
    minimum,
    sqrt,
    student_t,
    total,
    where,
    wrap,
)
from sinkbook.carbon.account import TCO2E, Account, K
from sinkbook.carbon.balance import Timeline
from sinkbook.carbon.citations import IKI, TOOL14, TOOL16
from sinkbook.carbon.crediting.deductions import discount_share
from sinkbook.carbon.intervals import event_times
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import Text, _
from sinkbook.methodologies.iki_afolu.contributions import (
    STOCK_TERMS,
    Contribution,
    of_dated_rows,
    symbol_of,
    usual_route,
)
from sinkbook.methodologies.iki_afolu.measure_settings import SoilSurvey
from sinkbook.methodologies.iki_afolu.planting import routes_of_strata
from sinkbook.methodologies.iki_afolu.settings import own_settings
from sinkbook.methodologies.iki_afolu.soil_checks import BY_CORE, surveys_are_sound, surveys_by_land

_SOIL, _TC_HA = IKI("§5.2.2"), "t C/ha"


def of_soil(account: Account, timeline: Timeline | None) -> Iterator[Contribution]:
    if not (listed := own_settings(account.settings).soil_survey) or not surveys_are_sound(account):
        return
    table = account.entries("soil_survey", _("Soil surveys"), listed, index="v")
    table["name"] = Names([one.name for one in listed], _("Name"))
    event_times(account, table, [one.date for one in listed])
    first, previous = np.zeros(table.size, np.intp), np.zeros(table.size, np.intp)
    for rows in surveys_by_land(account).values():
        first[rows], previous[rows] = rows[0], [-1, *rows[:-1]]
    table.first = LinkTo(table, first, _("First survey of this land"), symbol="v₀")
    table.previous = LinkTo(table, previous, _("Survey before"), symbol="v−1")
    _add_stocks(account, table, listed)
    _add_change_per_ha(account, table)
    table.stated_ha = setting_input("soil_survey.*.area_ha", [one.area_ha for one in listed])
    land = _add_land(account, table, timeline.periods if timeline else None)
    _add_terms(table, land.replaced_tco2e)
    account.findings.cite_interpretation("iki-sampled-soil")
    terms = {term: table[term] for term in ("baseline", "project", "deduction", "net")}
    parts = [
        (route, "enhancement") if route and before >= 0 else None
        for route, before in zip(land.routes, previous, strict=True)
    ]
    yield from of_dated_rows("reported", parts, terms, land.counted_yr)


def _add_stocks(account: Account, table: Table, listed: list[SoilSurvey]) -> None:
    survey = [row for row, one in enumerate(listed) for _core in one.carbon_percent]
    cores = account.book.table(
        "soil_cores", _("Soil cores"), len(survey), lambda row: f"project.toml, soil_survey.{survey[row]}", index="c"
    )
    cores["name"] = Names([listed[row].name for row in survey], _("Name"))
    cores.date = Names([listed[row].date for row in survey], _("Date"))
    cores.core = Names([at + 1 for one in listed for at in range(len(one.carbon_percent))], _("Core"))
    cores.survey = LinkTo(table, survey, table.title)
    table.depth_cm = setting_input("soil_survey.*.depth_cm", [one.depth_cm for one in listed])
    for key in "carbon_percent", *BY_CORE:
        values = [np.broadcast_to(getattr(one, key), len(one.carbon_percent)) for one in listed]
        cores[key] = setting_input(f"soil_survey.*.{key}", np.concatenate(values))
    fine_soil = cores.bulk_density_g_cm3 * cores.survey.depth_cm * (1 - cores.stone_fraction) * 100
    cores.soil_t_ha = Formula(fine_soil, _("Mass of fine soil"), "t/ha", _SOIL, symbol="M_SOIL")
    cores.tc_ha = Formula(cores.soil_t_ha * cores.carbon_percent / 100, _("Soil carbon"), _TC_HA, _SOIL, symbol="SOC")
    table.cores = Formula(count(cores.survey), _("Soil cores"), "", _SOIL, whole=True, symbol="n")
    table.soil_t_ha = Formula(
        total(cores.soil_t_ha, cores.survey) / table.cores, cores.soil_t_ha.label, "t/ha", _SOIL, symbol="M_SOIL"
    )
    table.mean_tc_ha = Formula(
        total(cores.tc_ha, cores.survey) / table.cores, _("Mean soil carbon"), _TC_HA, _SOIL, symbol="SOC_MEAN"
    )
    cores.squared = Formula(
        (cores.tc_ha - cores.survey.mean_tc_ha) ** 2, _("Squared gap to the mean"), "", _SOIL, symbol="SQ"
    )
    # Packed soil puts more of it into a core of the same depth, which is no gain of carbon.
    same_mass = minimum(1, table.first.soil_t_ha / table.soil_t_ha)
    table.same_mass = Formula(
        same_mass, _("Share of the soil that equals the first survey's mass"), "", _SOIL, symbol="f_MASS"
    )
    table.stock_tc_ha = Formula(
        table.mean_tc_ha * table.same_mass, _("Soil carbon that is counted"), _TC_HA, _SOIL, symbol="SOC"
    )
    variance = table.same_mass**2 * total(cores.squared, cores.survey) / (table.cores - 1) / table.cores
    table.variance = Formula(variance, _("Variance of the mean"), "", _SOIL, symbol="V")


def _add_change_per_ha(account: Account, table: Table) -> None:
    """Each survey is compared with the first, so that the errors of those between do not pile up."""
    listed, source = own_settings(account.settings).soil_survey, TOOL14("Appendix 2")
    table.change_tc_ha = Formula(
        table.stock_tc_ha - table.first.stock_tc_ha, _("Change since the first survey"), _TC_HA, _SOIL, symbol="ΔSOC"
    )
    table.years = Formula(
        table.time_yr - table.previous.time_yr.otherwise(table.time_yr),
        _("Time since the survey before"),
        "yr",
        "",
        symbol="T",
    )
    table.baseline_tc_ha_yr = setting_input(
        "soil_survey.*.baseline_tc_ha_yr", [one.baseline_tc_ha_yr or 0 for one in listed]
    )
    t_value = student_t(account.default("confidence"), minimum(table.cores, table.first.cores) - 1)
    half_width = where(table.years > 0, t_value * sqrt(table.variance + table.first.variance), 0)
    table.half_width_tc_ha = Formula(half_width, _("Half-width of that change"), _TC_HA, TOOL14("eq. 2"), symbol="hw")
    uncertainty = where(equal(table.change_tc_ha, 0), BLANK, table.half_width_tc_ha / absolute(table.change_tc_ha))
    table.uncertainty = Formula(uncertainty, _("Uncertainty"), "", TOOL14("eq. 2"), optional=True, symbol="u")
    deducted = discount_share(account, table.uncertainty) * table.half_width_tc_ha
    table.deducted_tc_ha = Formula(deducted, _("Sampling deduction"), _TC_HA, source, symbol="ΔSOC_DED")


@dataclass(frozen=True)
class _Land:
    """For each survey: its route, or None while it does not count, and the time at which it counts."""

    routes: list[str | None]
    counted_yr: np.ndarray
    replaced_tco2e: Expr


def _add_land(account: Account, table: Table, periods: Periods | None) -> _Land:
    """Add `area_ha`. A stratum's survey counts once a monitoring follows it, since only that gives its area."""
    listed = own_settings(account.settings).soil_survey
    names = account.strata.names if account.project.strata else []
    routes: list[str | None] = [listed[at - 1].mitigation or usual_route(account) for at in table.first.values]
    counted_yr, area_ha = table.time_yr.values.copy(), first_given(table.stated_ha, 0)
    ends = periods.table.end_yr.values if periods else np.empty(0)
    #: For each stratum that was sampled again: the period and the row of each such survey, in the order of time.
    follow_ups: dict[int, list[tuple[int, int]]] = {}
    for name, rows in surveys_by_land(account).items():
        for row in rows[1:] if name in names else ():
            stratum = names.index(name)
            joined = account.strata.values("included")[stratum] or account.settings.project.start
            counted_yr[row] = max(counted_yr[row], account.time(joined))
            if (period := int(np.searchsorted(ends, counted_yr[row], side="right"))) < len(ends):
                routes[row] = routes_of_strata(account)[stratum]
                follow_ups.setdefault(stratum, []).append((period, row))
            else:
                routes[row] = None
                _warn_of_waiting(account, row)
    replaced: Expr = wrap(0)
    if periods and follow_ups:
        kept_ha, replaced = _of_strata(account, table, periods, follow_ups)
        area_ha = first_given(table.stated_ha, kept_ha)
    table.area_ha = Formula(area_ha, _("Area"), "ha", _SOIL, symbol="A")
    return _Land(routes, counted_yr, replaced)


def _of_strata(
    account: Account, table: Table, periods: Periods, follow_ups: dict[int, list[tuple[int, int]]]
) -> tuple[Expr, Expr]:
    """The area of each survey's stratum in its period, and the default change in soil that the survey replaces."""
    rows, own_row, replacing = periods.rows, np.arange(table.size), np.full(periods.rows.size, -1)
    measuring = replacing.copy()
    for at, (part, period) in enumerate(zip(periods.parts, periods.period_of, strict=True)):
        if later := [pair for pair in follow_ups.get(part.stratum, ()) if pair[0] >= period]:
            replacing[at] = later[0][1]
            in_period = [row for own, row in later if own == period]
            measuring[at] = later[0][1] if in_period else -1
            own_row[in_period] = later[0][1]
    rows.soil_survey = LinkTo(table, measuring, _("Soil survey of this period"))
    table.stratum_ha = Formula(total(rows.kept_ha, rows.soil_survey), _("Area still in the project"), "ha", _SOIL)
    table.of_period = LinkTo(table, own_row, _("First survey of this land in the period"), symbol="v′")
    if "soil" not in rows:
        return table.of_period.stratum_ha, wrap(0)
    rows.replacing_survey = LinkTo(table, replacing, _("Soil survey that replaces the default"))
    second = {surveys[0][1]: stratum for stratum, surveys in follow_ups.items()}
    table.stratum = LinkTo(account.book["strata"], [second.get(row, -1) for row in range(table.size)], _("Stratum"))
    # Cores that were first taken after the site was prepared cannot show that loss, so the default for it stays.
    unseen = table.first.time_yr > table.stratum.prepared_yr.otherwise(table.first.time_yr)
    loss = where(unseen, K * table.stratum.area_ha.otherwise(0) * table.stratum.soil_loss_tc_ha.otherwise(0), 0)
    return table.of_period.stratum_ha, total(rows.soil, rows.replacing_survey) + loss


def _warn_of_waiting(account: Account, row: int) -> None:
    survey = own_settings(account.settings).soil_survey[row]
    message = _(
        "The soil survey of {name} on {day} does not count yet. It does once a monitoring has a later date.",
        name=survey.name,
        day=survey.date,
    )
    account.findings.warning("soil-survey-waits", message, key=f"soil_survey.{row}.date")


def _add_terms(table: Table, replaced_tco2e: Expr) -> None:
    def since_before(name: str, tc_ha: Expr, label: Text, symbol: str) -> Expr:
        table[name] = Formula(
            K * table.area_ha * tc_ha, _("{what}, cumulative", what=label), TCO2E, _SOIL, symbol=symbol
        )
        return table[name] - getattr(table.previous, name).otherwise(0)

    table.replaced = Formula(
        replaced_tco2e, _("Default change in soil that it replaces"), TCO2E, TOOL16("eq. 8"), symbol="ΔC_DEFAULT"
    )
    measured = since_before("measured_so_far", table.change_tc_ha, _("Measured change in soil"), symbol="ΔC_SOC,CUM")
    table.measured = Formula(measured, _("Measured change in soil"), TCO2E, _SOIL, symbol="ΔC_SOC")
    terms = {
        "project": table.measured - table.replaced,
        "baseline": K * table.area_ha * table.baseline_tc_ha_yr * table.years,
        "deduction": since_before("deduction_so_far", table.deducted_tc_ha, STOCK_TERMS["deduction"], symbol="DED_CUM"),
    }
    for term, amount in terms.items():
        table[term] = Formula(amount, STOCK_TERMS[term], TCO2E, _SOIL, symbol=symbol_of("enhancement", term))
    table.net = Formula(
        table.project - table.baseline - table.deduction, STOCK_TERMS["net"], TCO2E, IKI("§4.1, eq. 2"), symbol="CSE"
    )
