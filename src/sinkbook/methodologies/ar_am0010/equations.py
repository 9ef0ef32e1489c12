"""The equations of AR-AM0010, in the order in which they are worked out."""

import numpy as np

from sinkbook.book import Formula, LinkTo, Table, marked
from sinkbook.book.expression import Expr, Running, add_up, equal, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.balance import add_net, add_tree_changes
from sinkbook.carbon.baseline_strata import before_project
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.crediting import deductions
from sinkbook.carbon.crediting.credits import add_cers
from sinkbook.carbon.emissions.fuel_and_fertiliser import add_emissions
from sinkbook.carbon.intervals import Intervals, by_stratum, slice_by_year
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.pools.growth import planted_species
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import BASELINE, DEAD_WOOD, EMISSIONS, LEAKAGE, LITTER, NET, SHRUBS, SOIL, TREES
from sinkbook.core.language import _
from sinkbook.methodologies.ar_am0010 import burning, forestry, grassland, surveys
from sinkbook.methodologies.ar_am0010.crediting_periods import add_revised_growth, link_crediting_period
from sinkbook.methodologies.ar_am0010.precision import check_stratum_precision
from sinkbook.methodologies.ar_am0010.settings import older_wording


def add_equations(account: Account) -> None:
    timeline = add_tree_changes(account, grassland.add_site, less_old_trees=False)
    forestry.add_forestry(account)
    add_revised_growth(before_project(account))
    burning.add_start_emissions(account)
    older = older_wording(account.settings)
    fuel = add_emissions(account, ["fuel"] if older.fossil_fuel else [], AM0010("§II.6.2.3"))
    wildfires = burning.add_wildfires(account, timeline)
    for intervals in timeline.both:
        # The projection has burning at the start only (footnotes 26 and 29).
        later = [wildfires, fuel] if isinstance(intervals, Periods) else [fuel]
        _add_balance(account, intervals, [table for table in later if table])
    add_net(account, timeline, AM0010("eq. B24"))
    _forbid_harvests(account)
    account.findings.cite_interpretation("am0010-wording")
    if timeline.periods:
        periods = timeline.periods.table
        deductions.add_uncertainty(account, periods)
        deductions.add_creditable(account, periods, AM0010("§III.2"))
        check_stratum_precision(account, timeline.periods.rows)
        add_cers(account, periods, AM0010("§III.8"), long_term_barred=_has_forestry(account))
        if timeline.years:
            _add_planned(account, periods, timeline.years.table)
    surveys.warn_of_unused(before_project(account))


def _has_forestry(account: Account) -> Expr:
    """For the monitoring periods: whether the baseline has any forestry by then. Only tCERs may then be claimed."""
    slices = account.book["slices"]
    return total(slices.forestry_share, slices.period) > 0


def _add_planned(account: Account, periods: Table, years: Table) -> None:
    """The projection's net removals over the time of each period, to set the measured ones against."""
    slices, source, label = account.book["slices"], AM0010("§I.4, footnote 7"), _("Net removals as projected")
    slices.projected = LinkTo(years, np.minimum(slices.year.values, years.size) - 1, _("Project year"))
    slices.planned_net = Formula(
        slices.projected.net * (slices.end_yr - slices.start_yr),
        label,
        TCO2E,
        source,
        symbol=marked(NET.symbol, "PLAN"),
    )
    periods.planned_net = Formula(total(slices.planned_net, slices.period), label, TCO2E, source)
    periods.cumulative_planned_net = Formula(
        Running("sum", periods.planned_net), _("Net removals so far, as projected"), TCO2E, source
    )


def _add_balance(account: Account, intervals: Intervals, later: list[Table]) -> None:
    table, source, measured = intervals.table, AM0010("eq. B1"), isinstance(intervals, Periods)
    intervals.add_step(TREES, intervals.rows.tree_change, AM0010("§III.5.1"))
    for pool in SHRUBS, DEAD_WOOD, LITTER, SOIL:
        table[pool.name] = step_formula(pool, 0, AM0010("§I.3"))
    # The baseline's forestry depends on the project year, so a period is worked out in slices of one year.
    yearly, land = intervals, before_project(account)
    if isinstance(intervals, Periods):
        slices = slice_by_year(account, table)
        yearly = by_stratum(land, slices, "stratum_slices", _("Strata by period and year"))
        grassland.link_land_in_project(account, intervals, yearly.rows)
    elif land is not account:
        yearly = by_stratum(land, table, "baseline_years", _("Baseline strata by year"))
    year = slices.year if measured else table.end_yr
    link_crediting_period(account, yearly.table, year)
    grassland.add_baseline_growth(land, yearly)
    emitted = add_up(*(yearly.of_events(events, "tco2e") for events in later))
    yearly.table.later_emissions = Formula(
        emitted, _("Emissions after the start"), TCO2E, AM0010("eq. B13"), symbol="PE_LATER"
    )
    if measured:
        forestry.add_baseline_forestry(account, slices, year, slices.period.trees * slices.share)
        for name in "later_emissions", "baseline_growth", "baseline_forestry":
            table[name] = Formula(total(slices[name], slices.period), slices[name].label, TCO2E, source)
    else:
        forestry.add_baseline_forestry(account, table, year, table.trees)
    at_start = account.totals.start_measured if measured else account.totals.start_projected
    first = where(equal(table.start_yr, 0), at_start, 0)
    if "from_yr" in (rows := intervals.rows):
        # Land that joins later bears its share in its own first period.
        own = where(intervals.holds(0), rows.stratum.loss_measured + rows.stratum.burning_measured, 0)
        share = rows.area_ha / rows.stratum.area_ha
        intervals.add_up("start_emissions", share * own, at_start.label, AM0010("eq. B13"), symbol="PE_START")
        first = table.start_emissions
    table.emissions = Formula(first + table.later_emissions, EMISSIONS.label, TCO2E, AM0010("eq. B13"), symbol="PE")
    table.baseline = step_formula(BASELINE, table.baseline_growth + table.baseline_forestry, source)
    table.leakage = Formula(0, LEAKAGE.label, TCO2E, AM0010("eq. B23"), symbol="LE")


def _forbid_harvests(account: Account) -> None:
    species, settings = account.project.species, account.settings
    keys = [f"harvest.{row}" for row in range(len(settings.harvest))]
    keys += [f"fire.{row}" for row, fire in enumerate(settings.fire) if fire.kind == "residue"]
    for position in planted_species(account):
        if species.entries[position].rotation_years or species.entries[position].thinnings:
            keys.append(f"species.{species.names[position]}")
    for key in keys:
        account.findings.failed("harvest-forbidden", _("This methodology allows no harvest or thinning."), key=key)
