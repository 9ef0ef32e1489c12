"""Emissions that the project causes elsewhere (AR-TOOL15)."""

from dataclasses import replace

import numpy as np

from sinkbook.book import Formula, Input, Names, Table
from sinkbook.book.expression import first_given, maximum, where
from sinkbook.carbon.account import TCO2E, Account, K
from sinkbook.carbon.citations import TOOL15
from sinkbook.carbon.intervals import event_times
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import _
from sinkbook.project.settings.leakage import Displacement

_SOIL_KEYS = ("soil_reference_tc_ha", "soil_factor_before", "soil_factor_after")


def add_displacements(account: Account) -> Table | None:
    if not (listed := account.settings.displacement):
        return None
    table, default = account.entries("displacement", _("Displaced farming"), listed, index="d"), account.default
    event_times(account, table, [one.date for one in listed])
    exempt = [_is_exempt(account, row, one) for row, one in enumerate(listed)]
    _add_area(account, table)
    table.exempt = Input(exempt, _("Grazing that causes no leakage"), symbol="I_EXEMPT")
    unknown = [not free and one.tree_agb_t_ha is None for one, free in zip(listed, exempt, strict=True)]
    table.tree_agb_t_ha = setting_input(
        "displacement.*.tree_agb_t_ha",
        [_forest_t_ha(account, row) if unknown[row] else one.tree_agb_t_ha or 0 for row, one in enumerate(listed)],
        origin=lambda row: (
            _("the region's forest, as the trees of that land are not stated")
            if unknown[row]
            else f"project.toml, displacement.{row}"
        ),
    )
    table.shrub_agb_t_ha = setting_input("displacement.*.shrub_agb_t_ha", [one.shrub_agb_t_ha or 0 for one in listed])
    for key in _SOIL_KEYS:
        table[key] = setting_input(f"displacement.*.{key}", [getattr(one, key) or 0 for one in listed])
    trees_t_ha = default("leakage_dead_matter") * table.tree_agb_t_ha * (1 + default("leakage_root_shoot"))
    shrubs_t_ha = table.shrub_agb_t_ha * (1 + default("leakage_shrub_root_shoot"))
    table.biomass_tc_ha = Formula(
        default("vegetation_carbon_fraction") * (trees_t_ha + shrubs_t_ha),
        _("Carbon lost from biomass"),
        "t C/ha",
        TOOL15("eq. 2"),
        symbol="ΔC_BIOMASS",
    )
    soil = table.soil_reference_tc_ha * maximum(0, table.soil_factor_before - table.soil_factor_after)
    table.soil_tc_ha = Formula(soil, _("Carbon lost from the soil"), "t C/ha", TOOL15("eq. 3"), symbol="ΔSOC_LUC")
    estimate = where(table.exempt, 0, K * table.area_ha * (table.biomass_tc_ha + table.soil_tc_ha))
    if not any(one.uncertainty for one in listed):
        table.tco2e = Formula(estimate, _("Leakage"), TCO2E, TOOL15("eq. 1"), symbol="LK_AGRIC")
        return table
    table.estimate_tco2e = Formula(
        estimate, _("Leakage before its uncertainty"), TCO2E, TOOL15("eq. 1"), symbol="LK_EST"
    )
    table.uncertainty = setting_input("displacement.*.uncertainty", [one.uncertainty or 0 for one in listed])
    upper_bound = table.estimate_tco2e * (1 + table.uncertainty)
    table.tco2e = Formula(upper_bound, _("Leakage"), TCO2E, account.cite_rule("leakage_upper_bound"), symbol="LK_AGRIC")
    return table


def _add_area(account: Account, table: Table) -> None:
    listed = account.settings.displacement
    typed = setting_input("displacement.*.area_ha", [one.area_ha for one in listed])
    if not any(one.polygon for one in listed):
        table.area_ha = typed
        return
    from sinkbook.land.vacated_land import vacated_ha

    table.typed_ha = replace(typed, label=_("Area as given"))
    table.mapped_ha = Input(
        [vacated_ha(account.project, one) if one.polygon else None for one in listed],
        _("Area of the polygons"),
        "ha",
        _("Geodesic, on WGS 84, with overlaps counted once"),
        lambda row: listed[row].polygon or _("not given"),
        symbol="A_MAP",
    )
    larger = maximum(first_given(table.typed_ha, 0), first_given(table.mapped_ha, 0))
    table.area_ha = Formula(larger, typed.label, "ha", TOOL15("¶11"), symbol="A_COUNT")


def _forest_t_ha(account: Account, row: int) -> float:
    if account.project.strata is not None and account.strata.has("forest_agb_t_ha"):
        return float(np.nanmax(account.strata.numbers("forest_agb_t_ha")))
    message = _(
        "The trees of the receiving land are not stated, and there is no regional forest to stand in for them. "
        "Give its tree_agb_t_ha, even if it is 0, or forest_agb_t_ha under [site]."
    )
    account.findings.error("key-missing", message, key=f"displacement.{row}.tree_agb_t_ha")
    return np.nan


def _is_exempt(account: Account, row: int, one: Displacement) -> bool:
    findings, key = account.findings, f"displacement.{row}"
    for together in _SOIL_KEYS, ("herd", "carrying_capacity"):
        if 0 < len(absent := [name for name in together if getattr(one, name) is None]) < len(together):
            findings.error(
                "key-missing",
                _("{keys} go together. Add {absent}.", keys=together, absent=absent),
                key=f"{key}.{absent[0]}",
            )
    if one.drains_wetland:
        message = _("Wetland or peat is drained, so AR-TOOL15 does not apply and this leakage is understated.")
        findings.failed("leakage-wetland", message, key=f"{key}.drains_wetland")
    if one.exempt and one.activity == "cropping":
        findings.error(
            "value-invalid", _("Only displaced grazing can be exempt. Remove this key."), key=f"{key}.exempt"
        )
    if one.exempt in ("grazing_land", "grassland") and (one.herd or 0) > (one.carrying_capacity or 0):
        message = _(
            "{herd} animals exceed the carrying capacity of {capacity}, so the exemption does not hold and leakage is "
            "counted.",
            herd=one.herd,
            capacity=one.carrying_capacity,
        )
        findings.warning("leakage-capacity", message, key=f"{key}.herd")
        return False
    return one.exempt is not None


def add_other_leakage(account: Account) -> Table | None:
    """Amounts that the user has estimated. An uncertain one is taken at its upper bound."""
    listed = account.settings.other_leakage
    for row, one in enumerate(listed):
        if one.tco2e is None and one.upper_tco2e is None and not one.insignificant:
            message = _("Give an amount in tco2e, or say in `insignificant` why there is none.")
            account.findings.error("key-missing", message, key=f"other_leakage.{row}.tco2e")
    if not any(one.tco2e or one.upper_tco2e for one in listed):
        return None
    table = account.entries("other_leakage", _("Other leakage"), listed, index="o")
    event_times(account, table, [one.date or account.settings.project.start for one in listed])
    table.kind = Names([one.kind for one in listed], _("Kind of leakage"))
    table.estimate = setting_input("other_leakage.*.tco2e", [one.tco2e for one in listed])
    table.upper_bound = setting_input("other_leakage.*.upper_tco2e", [one.upper_tco2e for one in listed])
    table.tco2e = Formula(
        maximum(first_given(table.estimate, 0), first_given(table.upper_bound, 0)),
        _("Leakage"),
        TCO2E,
        account.cite_rule("leakage_upper_bound"),
        symbol="LK_OTHER",
    )
    return table
