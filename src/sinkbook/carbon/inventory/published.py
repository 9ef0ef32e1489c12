"""Published means and deviations, turned into the stock figures that a stratum's plots would have given."""

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import Choice, Expr, first_given, is_given, total, where
from sinkbook.carbon.account import TCO2E_HA, Account, K
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory.age_factors import measured_factor
from sinkbook.carbon.inventory.moments import VARIANCE
from sinkbook.carbon.inventory.roots import stand_root_shoot
from sinkbook.carbon.inventory.species import add_expansion_factor, require_density
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.pools.growth import species_of_strata
from sinkbook.carbon.row_names import copy_names
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import _
from sinkbook.project.settings.earlier_verifications import STOCK_UNITS, PublishedStratum

PUBLISHED = "published"
_CONVERSION = TOOL14("Appendix 1, eq. 1 to 5")


def add_published(account: Account, periods: Periods) -> None:
    """Add the table `published`, with a row for each stratum of each monitoring that has published figures."""
    found: list[tuple[str, int, PublishedStratum]] = []
    for inventory, start in zip(account.project.inventories, periods.starts, strict=False):
        rows = {part.name: start + at for at, part in enumerate(inventory.parts) if part.follows is None}
        listed = enumerate(inventory.monitoring.published)
        found += [(f"{inventory.key}.published.{at}", rows[one.stratum], one) for at, one in listed]
    if not found:
        return
    keys, part, entries = zip(*found, strict=True)
    table = account.book.table(
        PUBLISHED, _("Published figures"), len(found), lambda row: f"project.toml, {keys[row]}", index="r"
    )
    copy_names(periods.rows, part, table)
    table.unit = Names([one.unit for one in entries], _("Unit"))
    table.part = LinkTo(periods.rows, part, _("Stratum and period"))
    for name in "mean", "sd", "plots", "change_sd":
        table[name] = setting_input(f"monitoring.*.published.*.{name}", [getattr(one, name) for one in entries])
    species = species_of_strata(account)[[periods.parts[row].stratum for row in part]]
    table.species = LinkTo(account.book["species"], species, _("Species"))
    for key, row, entry, position in zip(keys, part, entries, species.tolist(), strict=True):
        if position < 0:
            message = _(
                "This stratum has no species entry, which its biomass comes from. Add one, or [species.default]."
            )
            account.findings.error("equation-missing", message, key=f"{key}.stratum")
        elif entry.unit == "volume_m3_ha":
            require_density(account, position)
        if entry.change_sd is not None and not periods.parts[row].measured_before:
            message = _("This stratum was not measured before, so its plots have no change. Remove change_sd.")
            account.findings.error("published-invalid", message, key=f"{key}.change_sd")
    _convert(account, table)
    periods.rows.published_plots = Formula(total(table.plots, table.part), table.plots.label, "", "", whole=True)


def _convert(account: Account, table: Table) -> None:
    """Add `agb_t_ha`, `tco2e_ha` and `variance`. The deviation is converted by the same factor as its mean."""
    given, species = table.names["unit"].values, table.species
    units = list(dict.fromkeys(given))

    def by_unit(options: dict[str, Expr]) -> Expr:
        picks = np.array([units.index(unit) for unit in given], dtype=np.intp)
        return Choice(picks, tuple(options[unit] for unit in units), tuple(STOCK_UNITS[unit] for unit in units))

    tco2e_t = K * species.carbon_fraction
    with_roots = {"tco2e_ha": table.mean / tco2e_t, "tc_ha": table.mean / species.carbon_fraction}
    with_roots["biomass_t_ha"] = table.mean
    above_ground: dict[str, Expr] = {"agb_t_ha": table.mean}
    if "volume_m3_ha" in units:
        add_expansion_factor(account)
        above_ground["volume_m3_ha"] = table.mean * species.wood_density * measured_factor(account, table, "bef")
    table.dry_t_ha = Formula(
        by_unit(with_roots | above_ground), _("The mean as dry biomass"), "t/ha", _CONVERSION, symbol="b_DRY"
    )
    # Where the mean holds the roots, it stands in for the above-ground biomass here. That moves no tree stock.
    ratio = first_given(measured_factor(account, table, "root_shoot"), stand_root_shoot(account, table.dry_t_ha))
    table.root_shoot = Formula(ratio, _("Root to shoot ratio"), "", _CONVERSION, symbol="R")
    table.has_roots = Input([unit in with_roots for unit in given], _("The mean includes the roots"), symbol="I_ROOTS")
    agb_t_ha = where(table.has_roots, table.dry_t_ha / (1 + table.root_shoot), table.dry_t_ha)
    table.agb_t_ha = Formula(agb_t_ha, _("Mean above-ground biomass"), "t/ha", _CONVERSION, symbol="b_AG")
    stocks = {"tco2e_ha": table.mean, "tc_ha": K * table.mean, "biomass_t_ha": tco2e_t * table.mean}
    stocks |= dict.fromkeys(above_ground, tco2e_t * table.agb_t_ha * (1 + table.root_shoot))
    table.tco2e_ha = Formula(by_unit(stocks), _("Mean stock"), TCO2E_HA, _CONVERSION, symbol="c_TREE")
    table.factor = Formula(
        where(table.mean > 0, table.tco2e_ha / table.mean, 0),
        _("t CO2e in one published unit"),
        "",
        _CONVERSION,
        symbol="f_UNIT",
    )
    table.variance = Formula(
        (table.sd * table.factor) ** 2, _("Variance of the plots"), VARIANCE, TOOL14("eq. 17"), symbol="s²_c"
    )


def or_published(account: Account, name: str, of_plots: Expr) -> Expr:
    """For `stratum_periods`: the column `name` of the published figures where there are any, and else `of_plots`."""
    if (table := account.book.tables.get(PUBLISHED)) is None:
        return of_plots
    return where(account.book["stratum_periods"].published_plots > 0, total(table[name], table.part), of_plots)


def with_published_change(account: Account, variance: Expr, compared: Expr) -> tuple[Expr, Expr]:
    """Return the variance of each stratum's change, and whether the earlier stock's error adds to it.

    A published deviation of the change already holds both monitorings' errors, as that of paired plots does.
    """
    table, rows = account.book.tables.get(PUBLISHED), account.book["stratum_periods"]
    if table is None or np.isnan(table.change_sd.values).all():
        return variance, compared
    source = TOOL14("eq. 3 to 8")
    table.paired = Formula(
        is_given(table.change_sd) & (table.mean > 0),
        _("The same plots were measured again"),
        "",
        source,
        symbol="I_SAME",
    )
    square = (first_given(table.change_sd, 0) * table.factor) ** 2
    table.change_variance = Formula(square, _("Variance of the plots' change"), VARIANCE, source, symbol="s²_Δc")
    rows.published_pairs = Formula(total(table.paired, table.part), table.paired.label, "", source, symbol="I_PUB")
    paired = rows.published_pairs > 0
    return where(paired, total(table.change_variance, table.part), variance), where(paired, 0, compared)
