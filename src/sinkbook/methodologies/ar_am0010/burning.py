"""Emissions from clearing and burning grassland, and from wildfire (AR-AM0010, §II.6.2)."""

import numpy as np

from sinkbook.book import Formula, Input, Table, marked
from sinkbook.book.expression import (
    BLANK,
    Choice,
    Expr,
    Term,
    equal,
    first_given,
    maximum,
    minimum,
    op,
    total,
    where,
    wrap,
)
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.balance import Timeline
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.emissions.fire import KINDS, add_fire_inputs, check_fire_areas, strata_of_events
from sinkbook.carbon.pools import growth
from sinkbook.carbon.pools.vegetation import unless_retained
from sinkbook.carbon.strata import note_overrides, stated, stated_or, stated_or_default
from sinkbook.core.language import _
from sinkbook.methodologies.ar_am0010.grassland import carbon_fraction
from sinkbook.methodologies.ar_am0010.settings import of_kind, older_wording


def _gases(account: Account, carbon_t: Expr) -> Expr:
    """The emissions of methane, and of any nitrous oxide, from the carbon that burns."""
    default = account.default
    potential = default("ch4_emission_ratio") * op("/", 16, 12) * default("gwp_ch4")
    if older_wording(account.settings).burning_n2o:
        potential += (
            default("nitrogen_carbon_ratio") * default("n2o_emission_ratio") * op("/", 44, 28) * default("gwp_n2o")
        )
    return carbon_t * potential


def _burned_fraction(account: Account) -> Term:
    """Where fire was used and no extent is on record, all of the stratum is burnt (§III.5.2.2, step 3)."""
    recorded = _recorded_fraction(account)
    if not account.strata.has("fire_used"):
        return recorded
    return where(stated(account, "fire_used") & equal(recorded, 0), 1, recorded)


def _recorded_fraction(account: Account) -> Term:
    """The larger of the stated share and that of the listed fires."""
    table, listed_ha = account.book["strata"], np.zeros(len(account.strata))
    for fire, position in zip(account.settings.fire, strata_of_events(account, "fire"), strict=True):
        listed_ha[position] += fire.area_ha if fire.kind == "site_preparation" else 0
    if not listed_ha.any():
        return stated_or(account, "burned_fraction", 0)
    table.burnt_ha = Input(
        listed_ha, _("Area of the listed site-preparation fires"), "ha", "project.toml, fire", symbol="A_BURN"
    )
    return maximum(stated_or(account, "burned_fraction", 0), minimum(1, table.burnt_ha / table.area_ha))


def _add_burnt_carbon(account: Account) -> None:
    efficiency, carbon = stated_or_default(account, "combustion_efficiency"), account.default("burnt_carbon_fraction")
    for kind, equation in ("tree", "eq. B21"), ("shrub", "eq. B22"):
        own = f"{kind}_combustion_efficiency"
        note_overrides(account, own, np.full(len(account.strata), account.default("combustion_efficiency").value))
        account.book["strata"][f"{kind}_burnt_tc_t"] = Formula(
            carbon_fraction(account, kind, carbon) * stated_or(account, own, efficiency),
            of_kind(_("Carbon released for each tonne in a fire"), kind),
            "t C/t",
            AM0010(equation),
            symbol=f"L_{kind.upper()}",
        )


def add_start_emissions(account: Account) -> None:
    """`start_projected` and `start_measured` among the totals. Only monitoring leaves retained trees out."""
    table = account.book["strata"]
    cleared = maximum(stated_or(account, "cleared_fraction", 1), stated_or(account, "planted_fraction", 0))
    table.cleared_share = Formula(
        cleared, _("Share of the old vegetation that is lost"), "", AM0010("§II.6.2.1"), symbol="f_LOSS"
    )
    table.burnt_share = Formula(
        _burned_fraction(account), _("Share burnt in site preparation"), "", AM0010("§II.6.2.2"), symbol="f_Burn"
    )
    _add_burnt_carbon(account)
    cases = {
        "projected": (table.old_tree_agb_t_ha, _("Emissions at the start, in the projection")),
        "measured": (unless_retained(account, table.old_tree_agb_t_ha), _("Emissions at the start, in monitoring")),
    }
    for name, (trees_t_ha, label) in cases.items():
        mark = "PLAN" if name == "projected" else "MON"
        stock = trees_t_ha * table.tree_tco2e_t + table.old_shrubs_tco2e_ha
        table[f"loss_{name}"] = Formula(
            table.area_ha * table.cleared_share * stock,
            _("Loss of the old vegetation"),
            TCO2E,
            AM0010("eq. B14 to B16"),
            symbol=marked("E_biomassloss", mark),
        )
        burnt_tc_ha = trees_t_ha * table.tree_burnt_tc_t + table.old_shrub_agb_t_ha * table.shrub_burnt_tc_t
        carbon_t = table.area_ha * table.burnt_share * burnt_tc_ha
        table[f"burning_{name}"] = Formula(
            _gases(account, carbon_t),
            _("Emissions from burning the old vegetation"),
            TCO2E,
            AM0010("eq. B17 to B22"),
            symbol=marked("E_BiomassBurn", mark),
        )
        account.totals[f"start_{name}"] = Formula(
            total(table[f"loss_{name}"]) + total(table[f"burning_{name}"]),
            label,
            TCO2E,
            AM0010("eq. B13"),
            symbol=marked("PE_START", mark),
        )


def add_wildfires(account: Account, timeline: Timeline) -> Table | None:
    """Fires in the project's trees, on their biomass at the last monitoring, or else as projected."""
    listed = account.settings.fire
    later = np.array([fire.kind != "site_preparation" for fire in listed], dtype=np.intp)
    if not later.any():
        check_fire_areas(account, strata_of_events(account, "fire"))
        return None
    fires = add_fire_inputs(account, timeline.periods)
    known: list[Expr] = [fires.inventory.sample.sample_agb_t_ha] if timeline.periods else []
    if timeline.years:
        growth.add_projected_stock(account, fires, fires.time_yr)
        known.append(fires.projected_agb_t_ha)
    fires.agb_t_ha = Formula(
        where(fires.time_yr > fires.stratum.planted_yr, first_given(*known, BLANK), 0),
        _("Above-ground biomass of the stand"),
        "t/ha",
        AM0010("§III.5.2.2"),
        optional=True,
        symbol="B_AB",
    )
    for row in np.flatnonzero(later & np.isnan(fires.agb_t_ha.values)):
        message = _("The stand had not been measured before this fire. Give its species a growth curve to stand in.")
        account.findings.error("growth-missing", message, key=f"fire.{row}")
    emitted = where(
        fires.understory, 0, _gases(account, fires.area_ha * fires.agb_t_ha * fires.stratum.tree_burnt_tc_t)
    )
    fires.tco2e = Formula(
        Choice(later, (wrap(0), emitted), (KINDS["site_preparation"], KINDS["wildfire"])),
        _("Emissions"),
        TCO2E,
        AM0010("eq. B17 to B22"),
        symbol="E_BiomassBurn",
    )
    account.findings.cite_interpretation("am0010-fires")
    if len(known) > 1:
        account.findings.cite_interpretation("am0010-projected-fires")
    return fires
