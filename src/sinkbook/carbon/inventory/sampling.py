"""From plots to each stratum's stock, its change, and the half-width of that change (AR-TOOL14)."""

import numpy as np

from sinkbook.book import Formula, Input, LinkTo
from sinkbook.book.expression import (
    Expr,
    Term,
    add_up,
    count,
    first_given,
    maximum,
    sqrt,
    student_t,
    total,
    where,
)
from sinkbook.carbon.account import TCO2E, TCO2E_HA, Account
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory.double_sampling import mean_and_variance
from sinkbook.carbon.inventory.field_rows import Samples
from sinkbook.carbon.inventory.leaving import with_own_stock_of_leavers, with_stock_left_over
from sinkbook.carbon.inventory.moments import VARIANCE, add_moments, mean_of
from sinkbook.carbon.inventory.old_trees_error import HALF_WIDTH, add_old_trees_error
from sinkbook.carbon.inventory.pairs import add_pairs
from sinkbook.carbon.inventory.published import add_published, or_published, with_published_change
from sinkbook.carbon.inventory.remeasuring import earlier_plots
from sinkbook.carbon.periods import Periods, of_whole_stratum
from sinkbook.core.language import _, some


def add_stock(account: Account, periods: Periods, samples: Samples) -> None:
    rows, plots = periods.rows, account.book["plots"]
    add_published(account, periods)
    rows.plots_now = Formula(
        or_published(account, "plots", count(plots.part)),
        _("Plots measured in this monitoring"),
        "",
        TOOL14("eq. 16"),
        whole=True,
        symbol="n",
    )
    _check_plot_counts(account, periods)
    add_moments(rows, plots, "tco2e_ha", "plot", TOOL14("eq. 16, 17"))
    mean, variance = mean_and_variance(account, periods, samples)
    mean, variance = or_published(account, "tco2e_ha", mean), or_published(account, "variance", variance)
    rows.sample_mean = Formula(
        mean, _("Estimate from this monitoring's plots"), TCO2E_HA, TOOL14("eq. 16, 18"), symbol="c_EST"
    )
    rows.sample_variance = Formula(
        variance, _("Variance of that estimate's plots"), VARIANCE, TOOL14("eq. 17, 19"), symbol="s²_EST"
    )
    rows.sample_agb_t_ha = Formula(
        or_published(account, "agb_t_ha", mean_of(rows, plots.agb_t_ha)),
        _("Mean above-ground biomass of the plots"),
        "t/ha",
        TOOL14("eq. 16"),
        symbol="b_AG,EST",
    )
    _warn_of_bare_strata(account, periods)
    rows.plots = Formula(
        rows.sample.plots_now.otherwise(0), _("Plots"), "", TOOL14("eq. 16"), whole=True, symbol="n_USED"
    )
    rows.mean_tco2e_ha = Formula(
        rows.sample.sample_mean.otherwise(0), _("Mean stock"), TCO2E_HA, TOOL14("eq. 16"), symbol="c_USED"
    )
    rows.sd_tco2e_ha = Formula(
        sqrt(rows.sample.sample_variance.otherwise(0)), _("Standard deviation"), TCO2E_HA, TOOL14("eq. 17"), symbol="s"
    )
    rows.agb_t_ha = Formula(
        rows.sample.sample_agb_t_ha.otherwise(0),
        _("Mean above-ground biomass"),
        "t/ha",
        TOOL14("eq. 16"),
        symbol="b_AG",
    )
    rows.mean_variance = Formula(
        where(rows.plots > 0, rows.sd_tco2e_ha**2 / rows.plots, 0),
        _("Variance of the mean"),
        VARIANCE,
        TOOL14("eq. 15"),
        symbol="V_MEAN",
    )
    rows.half_width_tco2e_ha = Formula(
        _half_width(account, rows.plots - 1, rows.mean_variance),
        _("Half-width of the stratum's own interval"),
        TCO2E_HA,
        TOOL14("eq. 15"),
        symbol="hw",
    )
    rows.stock_tco2e_ha = Formula(
        _lower_of_map(account, periods), _("Stock that is credited"), TCO2E_HA, TOOL14("eq. 14"), symbol="c_TREE"
    )
    periods.add_up(
        "tree_stock", rows.area_ha * rows.stock_tco2e_ha, _("Tree stock"), TOOL14("eq. 12 to 14"), symbol="C_TREE"
    )
    periods.add_merged_sum(rows.tree_stock)
    _add_stock_half_width(account, periods)


def _add_stock_half_width(account: Account, periods: Periods) -> None:
    """Add the half-width of the whole tree stock at each monitoring. Charts show it, and it sets no deduction.

    The members of a merged stratum share a sample, and so its error. Their areas are added before they are squared.
    """
    rows, source = periods.rows, TOOL14("eq. 15")
    first: dict[tuple[int, int], int] = {}
    samples = enumerate(zip(periods.period_of, periods.measured_in, strict=True))
    firsts = [first.setdefault(sample, row) if sample[1] >= 0 else row for row, sample in samples]
    area: Expr = rows.area_ha
    if len(set(firsts)) < rows.size:
        rows.same_sample = LinkTo(rows, firsts, _("First row of the period with the same plots"), symbol="i″,t")
        rows.sample_ha = Formula(
            total(rows.area_ha, rows.same_sample), _("Area that these plots stand for"), "ha", source, symbol="A_PLOTS"
        )
        area = rows.sample_ha
    rows.stock_variance = Formula(
        area**2 * rows.mean_variance, _("Variance of the tree stock"), "(t CO2e)²", source, symbol="V_STOCK"
    )
    rows.stock_degrees = Formula(
        where(area > 0, maximum(0, rows.plots - 1), 0), _("Degrees of freedom"), "", source, symbol="ν_STOCK"
    )
    periods.table.stock_half_width = Formula(
        _half_width(account, total(rows.stock_degrees, rows.interval), total(rows.stock_variance, rows.interval)),
        _("Half-width of the tree stock"),
        TCO2E,
        source,
        symbol="HW_STOCK",
    )


def _half_width(account: Account, degrees: Expr, variance: Expr) -> Expr:
    return where(degrees > 0, student_t(account.default("confidence"), degrees) * sqrt(variance), 0)


def _lower_of_map(account: Account, periods: Periods) -> Expr:
    """Where a biomass map gives less than the plots, the stock is scaled down to it."""
    rows, inventories = periods.rows, account.project.inventories
    if not any(inventory.mapped_agb_t_ha for inventory in inventories):
        return rows.mean_tco2e_ha
    mapped = [
        inventories[at].mapped_agb_t_ha.get(part.name)
        for at, part in zip(periods.period_of, periods.parts, strict=True)
    ]
    rows.mapped_agb_t_ha = Input(
        mapped,
        _("Above-ground biomass on the map"),
        "t/ha",
        _("Mean of the biomass map over the stratum"),
        symbol="b_MAP",
    )
    map_t_ha = first_given(rows.sample.mapped_agb_t_ha, rows.agb_t_ha)
    shortfall = where(map_t_ha < rows.agb_t_ha, rows.mean_tco2e_ha * (1 - map_t_ha / rows.agb_t_ha), 0)
    rows.map_shortfall_tco2e_ha = Formula(
        shortfall,
        _("What the map shows less than the plots"),
        TCO2E_HA,
        account.cite_rule("biomass_map"),
        symbol="c_SHORT",
    )
    return rows.mean_tco2e_ha - rows.map_shortfall_tco2e_ha


def _check_plot_counts(account: Account, periods: Periods) -> None:
    for row in np.flatnonzero(periods.rows.plots_now.values < 2):
        part, inventory = periods.parts[row], account.project.inventories[periods.period_of[row]]
        if part.measured and not inventory.plots.faulty:
            message = _(
                "Stratum {name} is planted and has {count} plots on {day}. It needs two. Measure more, or pool "
                'stands that are alike into one stratum, as in pool = {{ A = ["{name}", …] }} in the strata table\'s '
                "settings. If it was not measured this time, list it in no_decrease.",
                name=part.name,
                count=int(periods.rows.plots_now.values[row]),
                day=inventory.monitoring.date,
            )
            account.findings.error("plots-too-few", message, **inventory.plots.sheet.at(None, "stratum"))


def _warn_of_bare_strata(account: Account, periods: Periods) -> None:
    """Warn of a stratum whose plots have no biomass.

    Field sheets that were never typed in look like a total loss, and the missing stock would later be credited as
    growth.
    """
    rows = periods.rows
    bare = (rows.plots_now.values > 0) & (rows.sample_agb_t_ha.values == 0)
    for at, inventory in enumerate(account.project.inventories):
        if len(own := np.flatnonzero(bare & (rows.interval.values == at + 1))):
            message = _(
                "On {day} no plot of {names} has a tree that counts, so the stock there is 0. "
                "Check that all the field sheets are in the tree table.",
                day=inventory.monitoring.date,
                names=some(periods.parts[row].name for row in own),
            )
            account.findings.warning("stratum-bare", message, key=f"{inventory.key}.trees")


def add_change(account: Account, periods: Periods, samples: Samples, less_old_trees: bool) -> None:
    """Add the columns `tree_change`, for each stratum, and `half_width`, for each period."""
    table, rows = periods.table, periods.rows
    sampled: Expr = rows.plots_now
    change, variance = periods.change_of("stock_tco2e_ha"), rows.sample_variance
    fresh = compared = periods.of_sample(rows.plots_now) > 0
    earlier, new = earlier_plots(account, periods, samples)
    if table.remeasured.values.any():
        remeasured, sampled = add_pairs(account, periods, earlier, new)
        paired = rows.area_ha * periods.of_sample(rows.change_mean)
        if "map_shortfall_tco2e_ha" in rows:
            paired = paired - periods.change_of("map_shortfall_tco2e_ha")
        change = with_stock_left_over(account, periods, change, remeasured & fresh, fresh & ~remeasured)
        change = where(remeasured & fresh, paired, change)
        variance = where(remeasured, rows.change_variance, variance)
        compared = fresh & ~remeasured
    variance, compared = with_published_change(account, variance, compared)
    change = with_own_stock_of_leavers(account, periods, change)
    rows.tree_change = Formula(change, _("Change in the tree stock"), TCO2E, TOOL14("eq. 1, 3"), symbol="ΔC_TREE")

    squared = "(t CO2e)²"
    rows.degrees = Formula(maximum(0, sampled - 1), _("Degrees of freedom"), "", TOOL14("eq. 15"), symbol="ν")
    rows.variance = Formula(
        where(rows.plots_now > 0, of_whole_stratum(rows, "area_ha") ** 2 * variance / sampled, 0),
        _("Variance of the stratum's total"),
        squared,
        TOOL14("eq. 6, 15"),
        symbol="V",
    )
    table.own_half_width = Formula(
        _half_width(account, total(rows.degrees, rows.interval), total(rows.variance, rows.interval)),
        _("Half-width from this monitoring's plots"),
        TCO2E,
        TOOL14("eq. 6, 15"),
        symbol="HW_OWN",
    )
    squares: list[Term] = [table.own_half_width**2]
    if table.size > 1:
        _add_earlier_half_width(account, periods, compared | rows.left if "left" in rows else compared)
        squares.append(table.previous.onward_half_width.otherwise(0) ** 2)
    if less_old_trees and account.strata.has(HALF_WIDTH):
        squares.append(add_old_trees_error(account, periods))
    table.half_width = Formula(
        sqrt(add_up(*squares)), _("Half-width of the change"), TCO2E, TOOL14("eq. 2"), symbol="HW"
    )


def _add_earlier_half_width(account: Account, periods: Periods, compared: Expr) -> None:
    """Add the half-width that each stock hands on to the next period's change.

    It counts only the land for which the next period subtracts this stock from a new, independent estimate.
    """
    table, rows, source = periods.table, periods.rows, TOOL14("eq. 2, 15")
    rows.compared_ha = Formula(
        where(compared, rows.area_ha, 0), _("Area set against the earlier stock"), "ha", source, symbol="A_COMP"
    )
    rows.onward_ha = Formula(
        total(rows.compared_ha, periods.earlier_stratum),
        _("Area that the next period sets against this stock"),
        "ha",
        source,
        symbol="A_NEXT",
    )
    rows.onward_variance = Formula(
        rows.onward_ha**2 * rows.mean_variance,
        _("Variance handed on to the next period"),
        "(t CO2e)²",
        source,
        symbol="V_NEXT",
    )
    rows.onward_degrees = Formula(
        where(rows.onward_ha > 0, maximum(0, rows.plots - 1), 0),
        _("Degrees of freedom handed on"),
        "",
        source,
        symbol="ν_NEXT",
    )
    table.onward_half_width = Formula(
        _half_width(account, total(rows.onward_degrees, rows.interval), total(rows.onward_variance, rows.interval)),
        _("Half-width of this stock, as the next period takes it"),
        TCO2E,
        source,
        symbol="HW_NEXT",
    )
