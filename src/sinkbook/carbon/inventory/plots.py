"""From stems to the stock of a hectare on each plot (AR-TOOL14, Appendix 1)."""

import numpy as np

from sinkbook.book import Formula, Input, Link, LinkTo, Names, Table
from sinkbook.book.expression import BLANK, PI, Expr, cos, first_given, is_given, maximum, total, where
from sinkbook.carbon.account import TCO2E_HA, Account, K
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory.age_factors import add_stand_factors, measured_factor
from sinkbook.carbon.inventory.field_rows import Computed, Samples, joined
from sinkbook.carbon.inventory.roots import stand_root_shoot
from sinkbook.carbon.inventory.species import add_expansion_factor, require_density
from sinkbook.carbon.inventory.stem_heights import add_heights
from sinkbook.carbon.inventory.trees import add_biomass
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.pools.growth import species_of_strata
from sinkbook.core.language import Text, _
from sinkbook.project import frames, tables

_PLOT = TOOL14("Appendix 1, eq. 1 to 3")


def add_plots(account: Account, periods: Periods) -> Samples:
    inventories = list(enumerate(account.project.inventories))
    samples = Samples(
        tables.PLOTS, [(at, inventory.plots.sheet, inventory.plots.measured) for at, inventory in inventories]
    )
    plots = samples.table(account.book, _("Plots"), index="p")
    part = samples.positions("part", periods.starts)
    plots.end = Names(np.array(periods.rows.names["end"].values, dtype=object)[part], _("End of the period"))
    plots.plot = Names(samples.listed("plot"), _("Plot"))
    plots.part = LinkTo(periods.rows, part, _("Stratum and period"))
    add_plot_sizes(plots, samples)
    add_stand_factors(account, periods)
    stems = Samples(tables.TREES, [(at, inv.trees.sheet, inv.trees.frame) for at, inv in inventories if inv.trees])
    trees = _add_trees(account, periods, samples, stems)
    plots.stem_agb_t_ha = Formula(
        total(trees.agb_t_ha, trees.plot), _("Above-ground biomass of the stems"), "t/ha", _PLOT, symbol="b_STEMS"
    )
    whole = _given_per_plot(account, periods, samples, trees)
    plots.agb_t_ha = Formula(
        plots.stem_agb_t_ha + whole if whole is not None else plots.stem_agb_t_ha,
        _("Above-ground biomass"),
        "t/ha",
        _PLOT,
        symbol="b_AG",
    )
    _add_carbon(account, plots, samples, trees, whole)
    return samples


def add_plot_sizes(plots: Table, samples: Samples) -> None:
    plots.plot_area_m2 = samples.input("plot_area_m2")
    level: Expr | float = 1
    if samples.has("slope_deg"):
        plots.slope_deg = samples.input("slope_deg")
        plots.level_share = Formula(
            cos(first_given(plots.slope_deg, 0) * PI / 180),
            _("Level area over area on the slope"),
            "",
            _PLOT,
            symbol="f_LEVEL",
        )
        level = plots.level_share
    plots.plots_per_ha = Formula(
        where(is_given(plots.plot_area_m2), 10_000 / (plots.plot_area_m2 * level), BLANK),
        _("Plots of this size in a hectare"),
        "1/ha",
        _PLOT,
        optional=True,
        symbol="N_PLOT",
    )


def _add_trees(account: Account, periods: Periods, plot_samples: Samples, samples: Samples) -> Table:
    plots = account.book["plots"]
    trees = samples.table(account.book, _("Trees"), index="l")
    plot_at = samples.positions("plot_at", plot_samples.starts)
    for name, names in plots.names.items():
        trees[name] = Names(Computed(lambda row, of=names.values: of[plot_at[row]]), names.label)  # type: ignore[misc]
    for name in "tree", "stem", "species":
        if samples.has(name):
            trees[name] = Names(Computed(lambda row, name=name: samples.item(row, name)), tables.TREES[name].label)  # type: ignore[misc]
    trees.plot = LinkTo(plots, plot_at, _("Plot"))
    trees.species = LinkTo(account.book["species"], samples.positions("species_at"), _("Species"))
    trees.dbh_cm = samples.input("dbh_cm")
    trees.height_m = samples.input("height_m")
    if samples.has("root_collar_cm"):
        trees.root_collar_cm = samples.input("root_collar_cm")
    add_heights(account, periods, trees, samples)
    collar = {"rcd": trees.root_collar_cm} if "root_collar_cm" in trees else {}
    add_biomass(account, trees, samples, {"dbh": trees.dbh_cm, "h": trees.height_used_m} | collar)
    if plot_samples.has("baf_m2_ha"):
        plots.baf_m2_ha = plot_samples.input("baf_m2_ha")
    trees.stems_per_ha = Formula(
        stems_per_ha(account, trees, samples),
        _("Stems per hectare that this one stands for"),
        "1/ha",
        _PLOT,
        symbol="N",
    )
    unsized = np.unique(plot_at[np.isnan(trees.stems_per_ha.values)])

    def message(row: int) -> Text:
        return _("Plot {name} has no area. Give its plot_area_m2.", name=plots.names["plot"].values[row])

    frames.row_errors(account.findings, "value-missing", unsized, message, plot_samples.at("plot_area_m2"))
    trees.agb_t_ha = Formula(
        trees.agb_kg * trees.stems_per_ha / 1000, _("Above-ground biomass per hectare"), "t/ha", _PLOT, symbol="b_AG"
    )
    return trees


def stems_per_ha(account: Account, trees: Table, samples: Samples) -> Expr:
    """Return a formula for the stems per hectare that each stem stands for.

    It uses the first that is given of: the stem's own factor, its subplot's area, an angle count, and the plot's area.
    """
    plots = trees.plot.target
    per_ha: Expr = trees.plot.plots_per_ha
    if "baf_m2_ha" in plots:
        basal_area_m2 = PI / 4 * (trees.dbh_cm / 100) ** 2
        per_ha = where(is_given(trees.plot.baf_m2_ha), trees.plot.baf_m2_ha / basal_area_m2, per_ha)
    # Only a monitoring can set its subplots in project.toml.
    subplots = _subplot_areas(account, samples) if plots.name == "plots" else samples.numbers("subplot_area_m2")
    if not np.isnan(subplots).all():
        how = _("The tree table, or else the monitoring's subplots")
        trees.subplot_area_m2 = Input(subplots, tables.TREES["subplot_area_m2"].label, "m²", how, symbol="A_SUB")
        level_m2 = trees.subplot_area_m2 * trees.plot.level_share if "level_share" in plots else trees.subplot_area_m2
        per_ha = where(is_given(trees.subplot_area_m2), 10_000 / level_m2, per_ha)
    if samples.has("expansion_per_ha"):
        trees.expansion_per_ha = samples.input("expansion_per_ha")
        per_ha = first_given(trees.expansion_per_ha, per_ha)
    return per_ha


def _subplot_areas(account: Account, samples: Samples) -> np.ndarray:
    pieces = []
    for period, frame in zip(samples.periods, samples.frames, strict=True):
        area_m2 = frames.numbers(frame, "subplot_area_m2")
        for subplot in sorted(
            account.project.inventories[period].monitoring.subplots, key=lambda one: one.below_dbh_cm
        ):
            inside = np.isnan(area_m2) & (frames.numbers(frame, "dbh_cm") < subplot.below_dbh_cm)
            area_m2 = np.where(inside, subplot.area_m2, area_m2)
        pieces.append(area_m2)
    return joined(pieces)


def _given_per_plot(account: Account, periods: Periods, samples: Samples, trees: Table) -> Expr | None:
    """Return a formula for the biomass of plots that give a volume or a biomass and no stems.

    They use their stratum's species.
    """
    plots, findings = account.book["plots"], account.findings
    volume, biomass = (~np.isnan(samples.numbers(name)) for name in ("volume_m3_ha", "agb_t_ha"))
    for inventory, start, end in zip(account.project.inventories, samples.starts, samples.starts[1:], strict=False):
        if inventory.trees is None and not (volume | biomass)[start:end].all():
            message = _("There is no tree table. Name one, or give every plot its volume_m3_ha or agb_t_ha.")
            findings.error("key-missing", message, key=f"{inventory.key}.trees")
    if not (given := volume | biomass).any():
        return None
    has_stems = np.bincount(trees.plot.values, minlength=plots.size + 1)[1:] > 0
    twice = _("This plot's stock is given in two ways. Keep one of its stems, volume_m3_ha and agb_t_ha.")
    frames.row_errors(
        findings,
        "plot-conflict",
        np.flatnonzero(given & has_stems | volume & biomass),
        lambda _row: twice,
        samples.at(None),
    )
    own = [start + one.plots.own_parts for start, one in zip(periods.starts, account.project.inventories, strict=False)]
    species = species_of_strata(account)[periods.rows.stratum.values - 1][np.concatenate(own)]
    unknown = _(
        "This plot's stratum has no species entry, which its carbon fraction comes from. Add one, or [species.default]."
    )
    frames.row_errors(
        findings, "equation-missing", np.flatnonzero(given & (species < 0)), lambda _row: unknown, samples.at("stratum")
    )
    plots.species = LinkTo(account.book["species"], species, _("Species"))
    plots.given_agb_t_ha = samples.input("agb_t_ha")
    agb = first_given(plots.given_agb_t_ha, 0)
    if volume.any():
        add_expansion_factor(account)
        for position in set(species[volume & (species >= 0)].tolist()):
            require_density(account, position)
        plots.volume_m3_ha = samples.input("volume_m3_ha")
        by_volume = plots.volume_m3_ha * plots.species.wood_density * measured_factor(account, plots, "bef")
        agb = where(is_given(plots.volume_m3_ha), by_volume, agb)
    plots.whole_agb_t_ha = Formula(
        agb, _("Above-ground biomass given for the whole plot"), "t/ha", TOOL14("Appendix 1, eq. 5"), symbol="b_WHOLE"
    )
    return plots.whole_agb_t_ha


def _add_carbon(account: Account, plots: Table, samples: Samples, trees: Table, whole: Expr | None) -> None:
    roots = TOOL14("Appendix 1, eq. 4")
    plots.root_shoot = Formula(
        stand_root_shoot(account, plots.agb_t_ha),
        _("Root to shoot ratio for species that state none"),
        "",
        roots,
        symbol="R",
    )
    if samples.has("harvested_m3_ha"):
        plots.harvested_m3_ha, plots.standing_m3_ha = samples.input("harvested_m3_ha"), samples.input("standing_m3_ha")
        lacking = np.flatnonzero(~np.isnan(plots.harvested_m3_ha.values) & np.isnan(plots.standing_m3_ha.values))
        message = _("A coppice plot needs standing_m3_ha beside harvested_m3_ha. Add it.")
        frames.row_errors(
            account.findings, "value-missing", lacking, lambda _row: message, samples.at("standing_m3_ha")
        )
        raised = where(is_given(plots.harvested_m3_ha), maximum(1, plots.harvested_m3_ha / plots.standing_m3_ha), 1)
        plots.coppice_factor = Formula(
            raised, _("Factor for the old roots of a coppice"), "", roots, symbol="f_COPPICE"
        )

    def carbon(agb_t_ha: Expr, rows: Table, plot: Link | Table) -> Expr:
        ratio = first_given(measured_factor(account, rows, "root_shoot"), plot.root_shoot)
        if "coppice_factor" in plots:
            ratio = ratio * plot.coppice_factor
        return K * rows.species.carbon_fraction * agb_t_ha * (1 + ratio)

    trees.tco2e_ha = Formula(
        carbon(trees.agb_t_ha, trees, trees.plot),
        _("Stock per hectare, with roots"),
        TCO2E_HA,
        TOOL14("eq. 12"),
        symbol="c_TREE",
    )
    stock = total(trees.tco2e_ha, trees.plot)
    if whole is not None:
        plots.stem_tco2e_ha = Formula(stock, _("Stock of the stems"), TCO2E_HA, _PLOT, symbol="c_STEMS")
        stock = plots.stem_tco2e_ha + where(whole > 0, carbon(whole, plots, plots), 0)
    plots.tco2e_ha = Formula(stock, _("Stock"), TCO2E_HA, _PLOT, symbol="c_TREE")
