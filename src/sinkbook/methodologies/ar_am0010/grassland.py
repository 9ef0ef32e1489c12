"""The trees and shrubs of unmanaged grassland, and their growth in the baseline (AR-AM0010, §II.5.1)."""

import numpy as np

from sinkbook.book import Column, Formula, LinkTo, Table
from sinkbook.book.expression import BLANK, Expr, Term, add_up, first_given, is_given, total, where
from sinkbook.carbon.account import TCO2E_HA, Account, K
from sinkbook.carbon.baseline_strata import add_baseline_strata, carry_to_strata
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.intervals import Intervals, by_stratum
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.pools.vegetation import add_vegetation, baseline_start
from sinkbook.carbon.strata import note_overrides, stated, stated_or
from sinkbook.core.language import _
from sinkbook.methodologies.ar_am0010.crediting_periods import link_revised_growth
from sinkbook.methodologies.ar_am0010.regeneration import classify_strata
from sinkbook.methodologies.ar_am0010.settings import KINDS, of_kind
from sinkbook.methodologies.ar_am0010.surveys import add_surveys, link_measured_growth
from sinkbook.project import frames


def add_site(account: Account) -> None:
    """The old vegetation is worked out on the baseline strata, where those differ from the project's (§II.2.1)."""
    _add_old_vegetation(add_baseline_strata(account))
    carry_to_strata(account, "old_tree_agb_t_ha", *(f"{kind}_baseline_tco2e_ha_yr" for kind in KINDS))
    if account.strata.has("planted_fraction"):
        table = account.book["strata"]
        planted_ha = table.area_ha * stated_or(account, "planted_fraction", 1)
        table.growing_ha = Formula(
            planted_ha, _("Area on which the projected trees grow"), "ha", AM0010("§II.6.1"), symbol="A_GROW"
        )


def _add_old_vegetation(account: Account) -> None:
    """Each stratum's old vegetation, its yearly baseline growth, and the years for which that lasts."""
    strata, table = account.strata, account.book["strata"]
    known: dict[str, Column] = add_surveys(account)
    if strata.has("old_tree_volume_m3_ha"):
        surveyed = known.get("tree_agb_t_ha")
        agb = _from_volume(account, "old_tree_volume_m3_ha", "tree_bef2", "tree_agb_t_ha")
        table.tree_agb_by_volume_t_ha = Formula(
            agb if surveyed is None else first_given(surveyed, agb),
            _("Biomass of the old trees from their volume, unless surveyed"),
            "t/ha",
            AM0010("eq. B10"),
            optional=True,
            symbol="B_AB,V",
        )
        known["tree_agb_t_ha"] = table.tree_agb_by_volume_t_ha
    if strata.has("shrub_carbon_fraction"):
        note_overrides(
            account, "shrub_carbon_fraction", np.full(len(strata), account.default("vegetation_carbon_fraction").value)
        )
        known["shrub_carbon_fraction"] = stated(account, "shrub_carbon_fraction")
    climax = {kind: _climax(account, kind) for kind in KINDS}
    grows_by_cover = np.isnan(climax["tree"].values) & np.isnan(strata.numbers("tree_increment_m3_ha_yr"))
    add_vegetation(account, np.ones(len(strata), dtype=bool), grows_by_cover, known)
    table.old_shrubs_tco2e_ha = Formula(
        table.old_shrub_agb_t_ha * table.shrub_tco2e_t,
        _("Stock of the old shrubs"),
        TCO2E_HA,
        AM0010("eq. B16"),
        symbol="c_SHRUB_BSL",
    )
    steady = {"tree": table.old_tree_growth_t_ha_yr, "shrub": stated_or(account, "shrub_growth_t_ha_yr", 0)}
    if strata.has("tree_increment_m3_ha_yr"):
        steady["tree"] = first_given(_from_volume(account, "tree_increment_m3_ha_yr", "tree_bef1"), steady["tree"])
    if "shrub_growth_t_ha_yr" in known:
        steady["shrub"] = first_given(known["shrub_growth_t_ha_yr"], steady["shrub"])
    for kind, growth in steady.items():
        years: Term = account.book.parameters["crediting_years"]
        if not np.isnan(climax[kind].values).all():
            name, label = f"{kind}_steady_t_ha_yr", of_kind(_("Growth where no climax is given"), kind)
            table[name] = Formula(growth, label, "t/ha/yr", AM0010("§II.5.1.1"), symbol=f"G_STEADY,{kind.upper()}")
            growth, years = _growth_to_climax(account, kind, climax[kind], table[name], years)
        table[f"{kind}_baseline_tco2e_ha_yr"] = Formula(
            growth * _add_carbon_of_growth(account, kind),
            of_kind(_("Baseline growth"), kind),
            "t CO2e/ha/yr",
            AM0010("eq. B4 to B9"),
            symbol=f"Δc_G,{kind.upper()}",
        )
        table[f"{kind}_growing_yr"] = Formula(
            years,
            of_kind(_("Years of growth in the baseline"), kind),
            "yr",
            AM0010("§II.5.1.2"),
            symbol=f"T_G,{kind.upper()}",
        )
    classify_strata(account, climax)


def carbon_fraction(account: Account, kind: str, default: Expr) -> Term:
    return stated_or(account, "shrub_carbon_fraction", default) if kind == "shrub" else default


def _add_carbon_of_growth(account: Account, kind: str) -> Column:
    """Growth may have another root ratio than the stock."""
    table, own = account.book["strata"], f"{kind}_growth_root_shoot"
    per_t: Expr = table[f"{kind}_tco2e_t"]
    if account.strata.has(own):
        carbon = K * carbon_fraction(account, kind, account.default("vegetation_carbon_fraction"))
        per_t = where(is_given(stated(account, own)), carbon * (1 + stated(account, own)), per_t)
    table[f"{kind}_growth_tco2e_t"] = Formula(
        per_t,
        of_kind(_("Carbon, with roots, for each tonne of growth"), kind),
        "t CO2e/t",
        AM0010("eq. B5, B6"),
        symbol=f"K_G,{kind.upper()}",
    )
    return table[f"{kind}_growth_tco2e_t"]


def _from_volume(account: Account, column: str, bef_column: str, instead_of: str | None = None) -> Expr:
    """The biomass of a stem volume or its increment (eq. B7, B10). It is blank where the volume is."""
    strata, volume = account.strata, stated(account, column)
    given = ~np.isnan(volume.values)
    for needed in "tree_wood_density", bef_column:
        strata.require(account.findings, needed, given, volume.label)
    if instead_of:
        message = _("{keys} say the same thing in different ways. Keep one.", keys=[instead_of, column])
        both = np.flatnonzero(given & ~np.isnan(strata.numbers(instead_of)))
        frames.row_errors(
            account.findings, "value-invalid", both, lambda _row: message, lambda row: strata.at(row, column)
        )
    bef = stated(account, bef_column) * (1 + stated(account, "trees_open_grown") * account.default("open_grown_raise"))
    return where(is_given(volume), volume * stated(account, "tree_wood_density") * bef, BLANK)


def _climax(account: Account, kind: str) -> Column:
    climax, table = stated(account, f"{kind}_climax_t_ha"), account.book["strata"]
    if kind == "shrub" or not account.strata.has("tree_climax_m3_ha"):
        return climax
    table.tree_climax_agb_t_ha = Formula(
        first_given(climax, _from_volume(account, "tree_climax_m3_ha", "tree_bef2", climax.name)),
        _("Tree biomass at climax, as stated or from its volume"),
        "t/ha",
        AM0010("eq. B10"),
        optional=True,
        symbol="B_AB,C,USED",
    )
    return table.tree_climax_agb_t_ha


def _growth_to_climax(account: Account, kind: str, climax: Column, growth: Term, years: Term) -> tuple[Expr, Expr]:
    """Return the yearly growth and the years that it lasts. A stratum with no climax keeps `growth` and `years`."""
    to_climax = stated(account, f"{kind}_years_to_climax")
    present, usual_years = account.book["strata"][f"old_{kind}_agb_t_ha"], account.default(f"{kind}_climax_years")
    frames.row_errors(
        account.findings,
        "value-invalid",
        np.flatnonzero(climax.values < present.values),
        lambda row: _(
            "The climax of {climax} t/ha is below the present biomass. Mend one.", climax=float(climax.values[row])
        ),
        lambda row: account.strata.at(row, f"{kind}_climax_t_ha"),
    )
    regrowth = where(is_given(to_climax), (climax - present) / to_climax, climax / usual_years)
    regrowth_years = first_given(to_climax, usual_years)
    return where(is_given(climax), regrowth, growth), where(is_given(climax), regrowth_years, years)


def add_baseline_growth(account: Account, intervals: Intervals) -> None:
    """For project years, or slices of them. A measured growth comes before a revised one, and that before the first."""
    rows = intervals.rows
    stratum, start = rows.stratum, baseline_start(account, rows)
    if "renewal" in account.book:
        link_revised_growth(account, rows)
    per_ha = []
    for kind in KINDS:
        until = getattr(stratum, f"{kind}_growing_yr") + start
        growth = getattr(stratum, f"{kind}_baseline_tco2e_ha_yr") * intervals.overlap(start, until)
        survey = link_measured_growth(account, rows, kind) if "period" in intervals.table else None
        for link in rows.columns.get("renewal"), survey:
            if link is not None:
                own = getattr(link, f"{kind}_growth_t_ha_yr").otherwise(BLANK)
                per_t, years = (
                    getattr(stratum, f"{kind}_growth_tco2e_t"),
                    intervals.overlap(start, rows.interval.end_yr),
                )
                growth = where(is_given(own), own * per_t * years, growth)
        per_ha.append(growth)
    area_ha = stratum.area_ha * rows.in_period.charged_share if "in_period" in rows else stratum.area_ha
    intervals.add_up(
        "baseline_growth",
        area_ha * add_up(*per_ha),
        _("Growth of the old vegetation"),
        AM0010("eq. B2"),
        symbol="ΔC_BSL-project",
    )


def link_land_in_project(account: Account, periods: Periods, rows: Table) -> None:
    """Where land leaves, give the strata of each slice the link `in_period`. Land that has left has no baseline."""
    parts, count = periods.rows, len(account.strata)
    if "left" not in parts:
        return
    whole = by_stratum(account, periods.table, "stratum_areas", _("Strata as first drawn, by period")).rows
    parts.first_drawn = LinkTo(whole, (parts.interval.values - 1) * count + parts.stratum.values - 1, whole.title)
    whole.charged_share = Formula(
        total(parts.area_ha, parts.first_drawn) / whole.stratum.area_ha,
        _("Share that was in the project during the period"),
        "",
        AM0010("eq. B2"),
        symbol="f_IN",
    )
    period, stratum = rows.interval.target.period.values[rows.interval.values - 1] - 1, rows.stratum.values - 1
    if "parent" in (divided := rows.stratum.target):
        stratum = divided.parent.values[stratum] - 1
    rows.in_period = LinkTo(whole, period * count + stratum, whole.title)
