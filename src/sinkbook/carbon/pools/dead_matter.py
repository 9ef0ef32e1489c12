"""Dead wood and litter: as shares of the trees, or measured (AR-TOOL12)."""

import numpy as np

from sinkbook.book import Formula, LinkTo, Names, Table
from sinkbook.book.expression import PI, Choice, Expr, Term, add_up, count, first_given, total, where
from sinkbook.carbon.account import TCO2E_HA, Account, K
from sinkbook.carbon.citations import TOOL12
from sinkbook.carbon.intervals import Intervals
from sinkbook.carbon.inventory.age_factors import measured_factor
from sinkbook.carbon.inventory.field_rows import Samples
from sinkbook.carbon.inventory.moments import mean_of
from sinkbook.carbon.inventory.trees import add_biomass
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import DEAD_WOOD, LITTER
from sinkbook.carbon.strata import looked_up
from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import factors
from sinkbook.project import frames, tables
from sinkbook.project.stems import equation_reads, has_equation

POOLS = {"dead_wood": (DEAD_WOOD, TOOL12("eq. 9, 10")), "litter": (LITTER, TOOL12("eq. 15, 16"))}
_MARKS = {"dead_wood": "DW", "litter": "LI"}
_KINDS = {
    "leaves_lost": _("standing, without leaves"),
    "branches_lost": _("standing, without small branches"),
    "stump": _("stump"),
    "lying": _("lying"),
}


def _zone(climate: str | None, elevation_m: float | None, rainfall_mm: float | None) -> str:
    if climate and not climate.startswith("tropical"):
        return "temperate_or_boreal"
    if not climate or elevation_m is None:
        return ""
    if elevation_m > 2000:
        return "tropical_over_2000_m"
    if rainfall_mm is None:
        return ""
    return (
        "tropical_under_1000_mm"
        if rainfall_mm < 1000
        else "tropical_to_1600_mm"
        if rainfall_mm <= 1600
        else "tropical_over_1600_mm"
    )


def add_factors(account: Account) -> None:
    """Each chosen pool's share of the trees, and `dead_matter_factor`, their sum."""
    strata, published = account.strata, factors("dead_matter")
    zones = [_zone(*row) for row in strata.frame["climate", "elevation_m", "rainfall_mm"].rows()]
    chosen = []
    for position, pool in enumerate(POOLS):
        if pool in account.pools:
            shares = np.array([published.values[zone][position] if zone else np.nan for zone in zones])
            chosen.append(looked_up(account, f"{pool}_factor", shares, published.source, zones))
            lacking = np.isnan(chosen[-1].values)
            for column in "climate", "elevation_m", "rainfall_mm":
                strata.require(account.findings, column, lacking, _("dead wood and litter"))
                if column == "climate":
                    lacking &= strata.frame["climate"].is_not_null().to_numpy()
    account.book["strata"].dead_matter_factor = Formula(
        add_up(*chosen), _("Dead wood and litter as a share of tree carbon"), "", TOOL12("eq. 9, 15"), symbol="DF_DOM"
    )


def add_stocks(account: Account, periods: Periods, plot_samples: Samples) -> None:
    """Each stratum's `dead_matter_tco2e_ha`, and the stock of each pool that was measured."""
    rows, stocks = periods.rows, []
    for pool, measure in ("dead_wood", _measured_dead_wood), ("litter", _measured_litter):
        if pool not in account.pools:
            for inventory in account.project.inventories:
                if getattr(inventory, pool):
                    message = _("{pool} is not among the pools that count, so this table is left out.", pool=pool)
                    account.findings.warning("setting-unused", message, key=f"{inventory.key}.{pool}")
        elif (samples := _samples(account, pool)) is not None:
            table = samples.table(account.book, POOLS[pool][0].label, index="q")
            table.plot = Names(samples.listed("plot"), _("Plot"))
            table.plot = LinkTo(account.book["plots"], samples.positions("plot_at", plot_samples.starts), _("Plot"))
            account.book["plots"][f"{pool}_tco2e_ha"] = measure(account, table, samples, plot_samples)
            mean = mean_of(rows, account.book["plots"][f"{pool}_tco2e_ha"])
            rows[f"sample_{pool}"] = Formula(
                mean, _("Mean of the plots"), TCO2E_HA, TOOL12("eq. 8, 14"), symbol=f"c_{_MARKS[pool]},EST"
            )
            carried = getattr(rows.sample, f"sample_{pool}").otherwise(0)
            rows[f"{pool}_tco2e_ha"] = Formula(
                carried, POOLS[pool][0].label, TCO2E_HA, TOOL12("eq. 8, 14"), symbol=f"c_{_MARKS[pool]}"
            )
            stocks.append(rows[f"{pool}_tco2e_ha"])
            account.findings.cite_interpretation("measured-pools")
        else:
            stocks.append(getattr(rows.stratum, f"{pool}_factor") * rows.stock_tco2e_ha)
    rows.dead_matter_tco2e_ha = Formula(
        add_up(*stocks), _("Stock of dead wood and litter"), TCO2E_HA, TOOL12("eq. 9, 15"), symbol="c_DOM"
    )


def add_changes(account: Account, intervals: Intervals, old_trees: Term) -> None:
    rows = intervals.rows
    for pool, (step, source) in POOLS.items():
        if pool not in account.pools:
            intervals.table[pool] = step_formula(step, 0, _("This pool is not counted"))
        elif isinstance(intervals, Periods) and f"{pool}_tco2e_ha" in rows:
            before = getattr(rows.stratum, f"{pool}_factor") * old_trees
            intervals.add_step(step, intervals.change_of(f"{pool}_tco2e_ha") - before, source)
        else:
            intervals.add_step(step, getattr(rows.stratum, f"{pool}_factor") * rows.trees, source)


def _samples(account: Account, pool: str) -> Samples | None:
    inventories = account.project.inventories
    pieces = [
        (at, stems.sheet, stems.frame)
        for at, inventory in enumerate(inventories)
        if (stems := getattr(inventory, pool))
    ]
    for inventory in inventories if pieces else ():
        if not getattr(inventory, pool) and inventory.plots.measured.height:
            message = _("{pool} is measured in another monitoring. Measure it in all of them, or in none.", pool=pool)
            account.findings.error("key-missing", message, key=f"{inventory.key}.{pool}")
    samples = Samples(tables.DEAD_WOOD if pool == "dead_wood" else tables.LITTER, pieces)
    return samples if pieces else None


def _measured_litter(account: Account, table: Table, samples: Samples, plot_samples: Samples) -> Formula:
    table.wet_kg, table.dry_ratio, table.frame_area_m2 = map(samples.input, ("wet_kg", "dry_ratio", "frame_area_m2"))
    table.dry_kg = Formula(table.wet_kg * table.dry_ratio, _("Dry weight"), "kg", TOOL12("eq. 12"), symbol="B_LI")
    bare = np.flatnonzero(np.bincount(table.plot.values, minlength=len(plot_samples) + 1)[1:] == 0)
    message = _("This plot has no row in the litter table. Add one, with a wet weight of 0 if it had no litter.")
    frames.row_errors(account.findings, "value-missing", bare, lambda _row: message, plot_samples.at("plot"))
    t_ha = where(
        count(table.plot) > 0, 10 * total(table.dry_kg, table.plot) / total(table.frame_area_m2, table.plot), 0
    )
    return Formula(
        K * account.default("litter_carbon_fraction") * t_ha, _("Litter"), TCO2E_HA, TOOL12("eq. 12"), symbol="c_LI"
    )


def _measured_dead_wood(account: Account, table: Table, samples: Samples, plot_samples: Samples) -> Formula:
    plots, kinds = account.book["plots"], samples.listed("kind")
    kind = np.array([list(_KINDS).index(name or "lying") for name in kinds], dtype=np.intp)
    table.kind = Names(kinds, _("Kind of dead wood"))
    table.species = LinkTo(account.book["species"], samples.positions("species_at"), _("Species"))
    table.diameter_cm, table.height_m = samples.input("diameter_cm"), samples.input("height_m")
    plots.transect_m = plot_samples.input("transect_m")
    _check_dead_wood(account, table, samples, kind)
    measures = {"dbh": table.diameter_cm, "h": table.height_m, "rcd": table.diameter_cm}
    add_biomass(account, table, samples, measures, wanted=kind < 2)
    states = tables.DEAD_WOOD["decay"].choices
    decay = np.array([states.index(name or "rotten") for name in samples.listed("decay")], dtype=np.intp)
    table.decay_factor = Formula(
        Choice(decay, tuple(account.default(f"decay_{state}") for state in states), states),
        _("Density left by decay"),
        "",
        TOOL12("§6.1.1.4"),
        symbol="β_DECAY",
    )
    root_shoot = first_given(measured_factor(account, table, "root_shoot"), table.plot.root_shoot)
    with_roots = (1 + root_shoot) * table.plot.plots_per_ha
    height = table.height_m
    middle_m = where(height > 4, 0.57 * table.diameter_cm * (height / (height - 1.3)) ** 0.80, table.diameter_cm) / 100
    options: tuple[Expr, ...] = (
        table.agb_kg / 1000 * account.default("leaves_lost_share") * with_roots,
        table.agb_kg / 1000 * account.default("branches_lost_share") * with_roots,
        table.density * PI / 4 * middle_m**2 * height * table.decay_factor * with_roots,
        where(
            table.diameter_cm >= 10,
            table.density * PI**2 / (8 * table.plot.transect_m) * table.diameter_cm**2 * table.decay_factor,
            0,
        ),
    )
    table.t_ha = Formula(
        Choice(kind, options, tuple(_KINDS.values())),
        _("Dead biomass per hectare"),
        "t/ha",
        TOOL12("eq. 2 to 6"),
        symbol="b_DW",
    )
    return Formula(
        K * account.default("wood_carbon_fraction") * total(table.t_ha, table.plot),
        _("Dead wood"),
        TCO2E_HA,
        TOOL12("eq. 3, 7"),
        symbol="c_DW",
    )


def _check_dead_wood(account: Account, table: Table, samples: Samples, kind: np.ndarray) -> None:
    species, plots = account.project.species, account.book["plots"]
    for period, start, end in zip(samples.periods, samples.starts, samples.starts[1:], strict=False):
        stems = account.project.inventories[period].dead_wood
        assert stems is not None
        has_equation(stems, kind[start:end] < 2, species, account.findings)
    entry, plot = table.species.values - 1, table.plot.values - 1
    no_density = np.isnan(samples.numbers("wood_density")) & np.isnan(
        np.append(account.book["species"].wood_density.values, np.nan)[entry]
    )
    lacking = {
        "height_m": ((kind == 2) | (kind < 2) & equation_reads(species, "h")[entry]) & np.isnan(table.height_m.values),
        "decay": (kind >= 2) & np.array([state is None for state in samples.listed("decay")], dtype=bool),
        "wood_density": (kind >= 2) & no_density,
        "transect_m": (kind == 3) & np.isnan(plots.transect_m.values[plot]),
        "plot_area_m2": (kind < 3) & np.isnan(plots.plot_area_m2.values[plot]),
    }
    for column, rows in lacking.items():

        def message(_row: int, column: str = column) -> Text:
            return _("This kind of dead wood needs {column}, in its row or its plot's. Add it.", column=column)

        frames.row_errors(account.findings, "value-missing", np.flatnonzero(rows), message, samples.at(column))
