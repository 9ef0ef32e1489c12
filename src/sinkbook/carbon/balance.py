"""Net removals: the same balance for each project year and each monitoring period."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sinkbook.book import Formula, LinkTo, Table, marked
from sinkbook.book.expression import Running, add_up, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.baseline_strata import add_baseline_strata, carry_to_strata
from sinkbook.carbon.citations import TOOL08, TOOL14, TOOL15
from sinkbook.carbon.emissions import leakage
from sinkbook.carbon.emissions.fire import add_fires, emissions_column, strata_of_events
from sinkbook.carbon.intervals import Intervals, by_stratum, project_years
from sinkbook.carbon.inventory import sampling
from sinkbook.carbon.inventory.carried_stock import check_no_decrease
from sinkbook.carbon.inventory.plots import add_plots
from sinkbook.carbon.inventory.species import add_species
from sinkbook.carbon.periods import Periods, add_periods
from sinkbook.carbon.pools import dead_matter, growth, soil, vegetation
from sinkbook.carbon.pools.baseline_planting import add_planting_rates, planting_removals
from sinkbook.carbon.pools.shrubs import shrub_change
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import BASELINE, EMISSIONS, LEAKAGE, NET, REMOVALS, SHRUBS, TREES
from sinkbook.carbon.strata import add_strata
from sinkbook.core import progress
from sinkbook.core.language import _


@dataclass(frozen=True)
class Timeline:
    """The projected years and the measured periods. Either may be absent. The rows of both have `tree_change`."""

    years: Intervals | None
    periods: Periods | None

    @property
    def both(self) -> list[Intervals]:
        return [intervals for intervals in (self.years, self.periods) if intervals]


def add_tree_changes(account: Account, add_site: Callable[[Account], None], less_old_trees: bool) -> Timeline:
    """Add the strata, and then the change in the project's trees, both as projected and as measured."""
    add_strata(account)
    add_site(account)
    if account.project.baseline_strata and "baseline_strata" not in account.book:
        message = _("This methodology takes the land before the project from the strata table alone. Remove this key.")
        account.findings.error("key-unknown", message, key="tables.baseline_strata")
    add_species(account)
    strata_of_events(account, "harvest")
    years = _add_projection(account) if growth.can_project(account) else None
    if not account.project.inventories:
        if not years and not account.settings.monitoring:
            message = _("There is nothing to work out yet. Give each species a growth curve, or add a [[monitoring]].")
            account.findings.warning("nothing-to-do", message, key="species")
        return Timeline(years, None)
    with progress.step(_("Working out the trees and plots")):
        periods = add_periods(account)
        samples = add_plots(account, periods)
        sampling.add_stock(account, periods, samples)
        sampling.add_change(account, periods, samples, less_old_trees)
        dead_matter.add_stocks(account, periods, samples)
        check_no_decrease(account, periods)
    return Timeline(years, periods)


def _add_projection(account: Account) -> Intervals:
    growth.add_growth_inputs(account)
    table = project_years(account, "years", _("Projection"), max(account.years, growth.years_to_last_cut(account) or 0))
    years = by_stratum(account, table, "stratum_years", _("Strata by year"))
    rows = years.rows
    rows.previous = LinkTo(
        rows,
        np.maximum(-1, np.arange(rows.size) - len(account.strata)),
        _("The same stratum a year before"),
        symbol="i,y−1",
    )
    growth.add_projected_stock(account, rows, rows.interval.end_yr)
    years.add_up(
        "tree_stock",
        growth.growing_ha(rows) * rows.projected_tco2e_ha,
        _("Tree stock"),
        TOOL14("§8.2"),
        symbol="C_TREE",
    )
    rows.tree_change = Formula(
        rows.tree_stock - rows.previous.tree_stock.otherwise(0),
        _("Change in the tree stock"),
        TCO2E,
        TOOL14("eq. 1"),
        symbol="ΔC_TREE",
    )
    return years


def _add_site(account: Account) -> None:
    dead_matter.add_factors(account)
    land = add_baseline_strata(account)
    cleared = ~vegetation.retained(land)
    vegetation.add_vegetation(land, cleared, cleared)
    vegetation.add_baseline_rates(land)
    if "soil" in account.pools:
        soil.add_soil(land)
    carry_to_strata(account)
    add_planting_rates(account)


def add_removals(
    account: Account,
    source: str,
    site_preparation_always: bool = False,
    inputs: Table | None = None,
    add_own_steps: Callable[[Account, Intervals], None] | None = None,
    net_symbol: str = NET.symbol,
    events_from_yr: float = -np.inf,
) -> Timeline:
    """Add the balance of AR-ACM0003 and the methodologies built on it. `inputs` are further emissions, by date.

    `add_own_steps` writes a column for each pool or loss that the methodology adds to the usual steps. It is called
    once for the projected years and once for the measured periods. The caller accounts for any `inputs` and leakage
    before `events_from_yr`.
    """
    timeline = add_tree_changes(account, _add_site, less_old_trees=True)
    fires = add_fires(account, timeline.periods, site_preparation_always)
    leaks = [table for table in (leakage.add_displacements(account), leakage.add_other_leakage(account)) if table]
    for intervals in timeline.both:
        _add_pools(account, intervals)
        emitted = [intervals.of_events(fires, emissions_column(intervals))] if fires else []
        emitted += [intervals.of_events(inputs, "tco2e", events_from_yr)] if inputs else []
        intervals.table.emissions = step_formula(EMISSIONS, add_up(*emitted), TOOL08("eq. 1"))
        baseline, planting = vegetation.baseline_growth(account, intervals), planting_removals(account, intervals)
        baseline = baseline if planting is None else baseline + planting
        intervals.add_step(BASELINE, baseline, TOOL14("eq. 9"))
        leaked = add_up(*(intervals.of_events(table, "tco2e", events_from_yr) for table in leaks))
        intervals.table.leakage = step_formula(LEAKAGE, leaked, TOOL15("eq. 1"))
        if add_own_steps:
            add_own_steps(account, intervals)
    add_net(account, timeline, source, net_symbol)
    return timeline


def _add_pools(account: Account, intervals: Intervals) -> None:
    rows = intervals.rows
    rows.cleared_ha = Formula(
        where(intervals.holds(rows.stratum.planted_yr), intervals.charged_ha, 0),
        _("Area planted in this interval"),
        "ha",
        TOOL14("§5"),
        symbol="A_PLANT",
    )
    old_trees = rows.cleared_ha * rows.stratum.old_trees_tco2e_ha
    intervals.add_step(TREES, rows.tree_change - old_trees, TOOL14("eq. 1"))
    measured = shrub_change(account, intervals) if isinstance(intervals, Periods) else None
    old_shrubs = rows.cleared_ha * rows.stratum.old_shrubs_tco2e_ha
    intervals.add_step(SHRUBS, -old_shrubs if measured is None else measured - old_shrubs, TOOL14("eq. 24"))
    dead_matter.add_changes(account, intervals, old_trees)
    soil.add_soil_change(account, intervals)


def add_net(account: Account, timeline: Timeline, source: str, net_symbol: str = NET.symbol) -> None:
    """Add gross and net removals, as the sums of the steps that the methodology declares."""
    for table in (intervals.table for intervals in timeline.both):
        table.removals = step_formula(REMOVALS, account.steps.of("pool").signed_sum(table), source)
        table.net = Formula(
            account.steps.of("gross", "loss").signed_sum(table), NET.label, TCO2E, source, symbol=net_symbol
        )
        table.cumulative_net = Formula(Running("sum", table.net), _("Net removals so far"), TCO2E, source)
    if timeline.years is None:
        return
    years, totals = timeline.years.table, account.totals
    length = account.book.parameters["crediting_years"]
    years.credited_net = Formula(
        where(years.end_yr <= length, years.net, 0),
        _("Net removals within the crediting period"),
        TCO2E,
        source,
        symbol=marked(net_symbol, "CP"),
    )
    totals.projection_net = Formula(total(years.credited_net), _("Projected net removals"), TCO2E, source)
    if last_cut := growth.years_to_last_cut(account):
        totals.long_term_average = Formula(
            total(years.cumulative_net) / last_cut,
            _("Long-term average of the cumulative net removals"),
            TCO2E,
            _("The mean of the years through the last stratum's first cut at or after the end of the crediting period"),
            symbol="LTA",
        )
