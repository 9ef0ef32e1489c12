"""Trees and shrubs before the project, and their growth in the baseline (AR-TOOL14)."""

from collections.abc import Mapping

import numpy as np

from sinkbook.book import Column, Formula, Table
from sinkbook.book.expression import Expr, Term, first_given, maximum, rounded, total, where
from sinkbook.carbon.account import TCO2E_HA, Account, K
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.crediting.deductions import discount_share
from sinkbook.carbon.intervals import Intervals
from sinkbook.carbon.strata import stated, stated_or, stated_or_default
from sinkbook.core.language import _


def shrubs_of_cover(account: Account, cover: Expr, forest_agb_t_ha: Term) -> Expr:
    """The above-ground biomass of shrubs in t/ha, from their cover and the biomass of the region's forest."""
    enough = cover >= account.default("least_shrub_cover")
    return where(enough, account.default("shrub_forest_ratio") * forest_agb_t_ha * cover, 0)


def _rests_on_cover(account: Account, own: str, counts: np.ndarray) -> np.ndarray:
    return counts & (account.strata.numbers("tree_cover") > 0) & np.isnan(account.strata.numbers(own))


def _by_tree_cover(account: Account, own: str, forest: str, counts: np.ndarray) -> Term:
    """The stated value, else the forest's in proportion to the tree cover."""
    strata, by_cover = account.strata, _rests_on_cover(account, own, counts)
    if not by_cover.any():
        return stated_or(account, own, 0)
    strata.require(account.findings, forest, by_cover, _("a tree cover above 0"))
    return stated_or(account, own, first_given(stated(account, "tree_cover") * stated(account, forest), 0))


def _check_mean_cover(account: Account) -> None:
    """AR-TOOL14 lets cover stand in for the biomass or growth of trees only where the cover is sparse."""
    table, totals, cleared = account.book["strata"], account.totals, ~retained(account)
    if not any(_rests_on_cover(account, own, cleared).any() for own in ("tree_agb_t_ha", "tree_growth_t_ha_yr")):
        return
    crown = first_given(stated(account, "tree_cover"), 0) * table.area_ha
    table.crown_ha = Formula(
        crown, _("Area under tree crowns before the project"), "ha", TOOL14("§6.3"), symbol="A_CROWN"
    )
    mean = rounded(total(table.crown_ha) / totals.area_ha, 12)
    totals.mean_tree_cover = Formula(
        mean, _("Mean tree cover before the project"), "", TOOL14("§6.3"), symbol="CC_TREE_BSL"
    )
    limit = round(account.settings.project.forest_cover_threshold / 5, 12)
    if (cover := float(totals.mean_tree_cover.values[0])) >= limit:
        message = _(
            "The mean tree cover is {cover:.1%}, and cover may stand in for biomass only under {limit:.1%}. "
            "Sample the old trees, and give tree_agb_t_ha and tree_growth_t_ha_yr.",
            cover=cover,
            limit=limit,
        )
        account.findings.failed("tree-cover-shortcut", message, **account.strata.sheet.at(None, "tree_cover"))


def add_vegetation(
    account: Account, trees_count: np.ndarray, growth_needed: np.ndarray, known: Mapping[str, Column] | None = None
) -> None:
    """What stands and grows on a hectare of each stratum, whether or not the trees are retained.

    `known` holds values that the methodology has found itself, by the column that each replaces where it is not blank.
    """
    strata, table, own = account.strata, account.book["strata"], known or {}

    def known_or(name: str, otherwise: Term) -> Term:
        return first_given(own[name], otherwise) if name in own else otherwise

    def unknown(name: str) -> np.ndarray:
        return np.isnan(own[name].values) if name in own else np.ones(len(strata), dtype=bool)

    def of_trees(name: str, forest: str, counts: np.ndarray) -> Term:
        return known_or(name, _by_tree_cover(account, name, forest, counts & unknown(name)))

    table.old_tree_agb_t_ha = Formula(
        of_trees("tree_agb_t_ha", "forest_agb_t_ha", trees_count),
        _("Above-ground biomass of the old trees"),
        "t/ha",
        TOOL14("eq. 21"),
        symbol="b_TREE_BSL",
    )
    table.old_tree_growth_t_ha_yr = Formula(
        of_trees("tree_growth_t_ha_yr", "forest_growth_t_ha_yr", growth_needed),
        _("Growth of the old trees"),
        "t/ha/yr",
        TOOL14("eq. 10"),
        symbol="Δb_TREE_BSL",
    )
    shrubs: Term = 0
    covered = (
        (strata.numbers("shrub_cover") > 0) & np.isnan(strata.numbers("shrub_agb_t_ha")) & unknown("shrub_agb_t_ha")
    )
    if covered.any():
        dense = covered & (strata.numbers("shrub_cover") >= account.default("least_shrub_cover").value)
        strata.require(account.findings, "forest_agb_t_ha", dense, _("a shrub cover"))
        cover = first_given(stated(account, "shrub_cover"), 0)
        shrubs = shrubs_of_cover(account, cover, stated(account, "forest_agb_t_ha"))
    table.old_shrub_agb_t_ha = Formula(
        known_or("shrub_agb_t_ha", stated_or(account, "shrub_agb_t_ha", shrubs)),
        _("Above-ground biomass of the old shrubs"),
        "t/ha",
        TOOL14("eq. 27"),
        symbol="b_SHRUB_BSL",
    )
    carbon = account.default("vegetation_carbon_fraction")
    table.tree_tco2e_t = Formula(
        K * carbon * (1 + stated_or_default(account, "baseline_root_shoot")),
        _("Carbon of old trees, with roots, for each tonne above ground"),
        "t CO2e/t",
        TOOL14("eq. 21"),
        symbol="K_TREE",
    )
    table.shrub_tco2e_t = Formula(
        K
        * known_or("shrub_carbon_fraction", carbon)
        * (1 + known_or("shrub_root_shoot", stated_or_default(account, "shrub_root_shoot"))),
        _("Carbon of shrubs, with roots, for each tonne above ground"),
        "t CO2e/t",
        TOOL14("eq. 26"),
        symbol="K_SHRUB",
    )


def retained(account: Account) -> np.ndarray:
    return account.strata.numbers("trees_retained") == 1


def unless_retained(account: Account, expr: Expr) -> Expr:
    return where(stated(account, "trees_retained"), 0, expr) if retained(account).any() else expr


def _raised_by_its_error(account: Account, growth: Term, kind: str) -> Term:
    """A baseline value with its uncertainty discount added, since a higher baseline is the cautious one."""
    column = f"{kind}_growth_half_width_t_ha_yr"
    if not account.strata.has(column):
        return growth
    given = ~np.isnan(account.strata.numbers(column))
    account.strata.require(account.findings, f"{kind}_growth_t_ha_yr", given, _("a half-width"))
    table = account.book["strata"]
    half_width = first_given(stated(account, column), 0)
    table[f"{kind}_growth_uncertainty"] = Formula(
        where(half_width > 0, first_given(half_width / growth, 1), 0),
        _("Uncertainty of the growth"),
        "",
        TOOL14("Appendix 2"),
        symbol=f"u_{kind.upper()}_BSL",
    )
    return growth + discount_share(account, table[f"{kind}_growth_uncertainty"]) * half_width


def add_baseline_rates(account: Account) -> None:
    """What planting clears, and what would have grown, on a hectare."""
    _check_mean_cover(account)
    table = account.book["strata"]
    table.cleared_tree_agb_t_ha = Formula(
        unless_retained(account, table.old_tree_agb_t_ha),
        _("Old trees that count as lost"),
        "t/ha",
        TOOL14("§5"),
        symbol="b_LOST",
    )
    table.old_trees_tco2e_ha = Formula(
        table.cleared_tree_agb_t_ha * table.tree_tco2e_t,
        _("Stock of the old trees"),
        TCO2E_HA,
        TOOL14("eq. 20, 21"),
        symbol="c_TREE_BSL",
    )
    table.old_shrubs_tco2e_ha = Formula(
        table.old_shrub_agb_t_ha * table.shrub_tco2e_t,
        _("Stock of the old shrubs"),
        TCO2E_HA,
        TOOL14("eq. 26"),
        symbol="c_SHRUB_BSL",
    )
    trees = _raised_by_its_error(account, table.old_tree_growth_t_ha_yr, "tree") * table.tree_tco2e_t
    shrub_growth = stated_or(account, "shrub_growth_t_ha_yr", 0)
    shrubs = _raised_by_its_error(account, shrub_growth, "shrub") * table.shrub_tco2e_t
    growth = unless_retained(account, trees * (1 + table.dead_matter_factor)) + shrubs
    if account.strata.has("baseline_soil_change_tc_ha_yr"):
        table.baseline_soil_tco2e_ha_yr = Formula(
            K * maximum(0, first_given(stated(account, "baseline_soil_change_tc_ha_yr"), 0)),
            _("Gain of soil carbon in the baseline"),
            "t CO2e/ha/yr",
            account.cite_rule("baseline_soil"),
            symbol="Δc_SOC_BSL",
        )
        growth = growth + table.baseline_soil_tco2e_ha_yr
        account.findings.cite_interpretation("baseline-soil")
    table.baseline_tco2e_ha_yr = Formula(
        growth, _("Baseline growth"), "t CO2e/ha/yr", TOOL14("eq. 9, 10"), symbol="Δc_BSL"
    )
    table.steady_yr = Formula(
        stated_or_default(account, "baseline_steady_year"),
        _("End of baseline growth"),
        "yr",
        TOOL14("§6.3"),
        symbol="t_STEADY",
    )
    if (table.old_trees_tco2e_ha.values + table.old_shrubs_tco2e_ha.values > 0).any():
        account.findings.cite_interpretation("loss-on-date")
    if (account.strata.numbers("shrub_growth_t_ha_yr") > 0).any():
        account.findings.cite_interpretation("steady-shrubs")


def baseline_start(account: Account, rows: Table) -> Term:
    """When each stratum's baseline starts: at time 0, or on the `included` date of an area added later."""
    return rows.stratum.included_yr if account.strata.has("included") else 0


def baseline_growth(account: Account, intervals: Intervals) -> Expr:
    stratum = intervals.rows.stratum
    years = intervals.overlap(baseline_start(account, intervals.rows), stratum.steady_yr)
    return intervals.charged_ha * stratum.baseline_tco2e_ha_yr * years
