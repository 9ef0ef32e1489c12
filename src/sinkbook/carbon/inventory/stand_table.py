"""The stand table: what the field sheets show on each plot and stratum, for a forester to check. No credit rests on it.

Each stem weighs as the stems per hectare that it stands for, so slopes, subplots, expansion factors and angle counts
need no rule of their own here. The sums are columns of the plots, and two short tables show the figures.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Column, Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import (
    BLANK,
    PI,
    Expr,
    add_up,
    count,
    first_given,
    is_given,
    maximum,
    minimum,
    total,
    where,
)
from sinkbook.carbon.account import Account
from sinkbook.carbon.inventory.diameters import add_diameter_classes, rank_stems
from sinkbook.carbon.inventory.field_rows import Computed, Samples
from sinkbook.carbon.inventory.plots import stems_per_ha
from sinkbook.carbon.row_names import copy_names
from sinkbook.core.language import Text, _
from sinkbook.project import tables

DOMINANT_PER_HA = 100
#: The figures of a plot and of a stratum, each with its label and unit.
FIGURES = {
    "stems_per_ha": (_("Live stems"), "1/ha"),
    "mean_dbh_cm": (_("Mean diameter"), "cm"),
    "dominant_dbh_cm": (_("Dominant diameter"), "cm"),
    "mean_height_m": (_("Mean measured height"), "m"),
    "basal_area_m2_ha": (_("Basal area"), "m²/ha"),
    "dead_share": (_("Dead or missing"), ""),
    "agb_t_ha": (_("Above-ground biomass"), "t/ha"),
}
_SYMBOLS = dict(zip(FIGURES, ("N", "DBH_MEAN", "DBH_DOM", "H_MEAN", "BA", "f_DEAD", "b_AG"), strict=True))
_DEFINITIONS = {"dominant_dbh_cm": _("Mean of the {count} thickest stems per hectare", count=DOMINANT_PER_HA)}
_DEAD = ("dead", "missing")


def add_stand_table(account: Account) -> None:
    """Add the tables `stand_strata`, `stand_plots` and `diameter_classes` to a book that has plots."""
    book = account.book
    if "plots" not in book:
        return
    plots, parts = book["plots"], book["stratum_periods"]
    measured = np.unique(plots.part.values - 1)
    strata = book.table("stand_strata", _("Stand table by stratum"), len(measured), index="s")
    copy_names(parts, measured, strata)
    strata.part = LinkTo(parts, measured, _("Stratum and period"))
    plots.stand = LinkTo(strata, np.searchsorted(measured, plots.part.values - 1), _("Row of the stand table"))
    strata.plots = Formula(count(plots.stand), _("Plots"), "", "", whole=True, symbol="n")
    by_plot = book.table("stand_plots", _("Stand table by plot"), plots.size, plots.place, index="q")
    by_plot.end, by_plot.plot = plots.names["end"], plots.names["plot"]
    stratum_names = np.array(strata.names["stratum"].values, dtype=object)
    by_plot.stratum = Names(stratum_names[plots.stand.values - 1], _("Stratum"))
    by_plot.plot = LinkTo(plots, np.arange(plots.size), _("Plot"))

    with_dbh = _add_sums(plots, book["trees"])
    thinnest_dominant_cm, thickest_cm = rank_stems(book["trees"], DOMINANT_PER_HA)
    _add_dominant(plots, book["trees"], with_dbh, thinnest_dominant_cm)
    _add_dead(account, plots)
    _add_figures(by_plot, lambda name: getattr(by_plot.plot, name), with_dbh.name, by_plot.plot.agb_t_ha)
    _add_figures(strata, lambda name: total(plots[name], plots.stand), with_dbh.name, strata.part.sample_agb_t_ha)
    add_diameter_classes(book, book["trees"][with_dbh.name], thickest_cm)


def _add_sum(stems: Table, name: str, value: Expr, label: Text, unit: str, symbol: str) -> None:
    """Add a column to a table of stems, and its sum to their plots under the same name."""
    stems[name] = Formula(value, label, unit, "", deferred=True, symbol=symbol)
    stems.plot.target[name] = Formula(total(stems[name], stems.plot), label, unit, "")


def _add_sums(plots: Table, trees: Table) -> Column:
    """Return the plots' column of stems per hectare that have a diameter."""
    given = [is_given(plots[name]) for name in ("volume_m3_ha", "given_agb_t_ha") if name in plots]
    plots.tallied = Formula(
        1 - add_up(*given) if given else 1, _("The plot's stems are listed"), "", "", symbol="I_LIST"
    )
    per_ha, dbh_cm, height_m = trees.stems_per_ha, trees.dbh_cm, trees.height_m
    plots.stems_per_ha = Formula(total(per_ha, trees.plot), *FIGURES["stems_per_ha"], "")
    # Nearly every stem table has all its diameters, and a long one is spared a column.
    if lacking := np.isnan(dbh_cm.values).any():
        _add_sum(
            trees,
            "with_dbh_per_ha",
            where(is_given(dbh_cm), per_ha, 0),
            _("Stems that have a diameter"),
            "1/ha",
            symbol="N_DBH",
        )
    diameter = first_given(dbh_cm, 0) if lacking else dbh_cm
    _add_sum(trees, "dbh_sum", diameter * per_ha, _("Diameter times stems per hectare"), "cm/ha", symbol="ND")
    _add_sum(trees, "basal_area_m2_ha", PI / 40_000 * diameter**2 * per_ha, *FIGURES["basal_area_m2_ha"], symbol="BA")
    _add_sum(
        trees,
        "with_height_per_ha",
        is_given(height_m) * per_ha,
        _("Stems that have a measured height"),
        "1/ha",
        symbol="N_H",
    )
    _add_sum(
        trees, "height_sum", first_given(height_m, 0) * per_ha, _("Height times stems per hectare"), "m/ha", symbol="NH"
    )
    return plots["with_dbh_per_ha" if lacking else "stems_per_ha"]


def _add_dominant(plots: Table, trees: Table, with_dbh: Column, thinnest_cm: NDArray[np.float64]) -> None:
    """The mean of the thickest stems is the thinnest of them plus their mean excess over it.

    Written so, a stem that falls only partly among the thickest needs no case of its own.
    """
    plots.thinnest_dominant_cm = Input(
        thinnest_cm,
        _("Diameter of the thinnest dominant stem"),
        "cm",
        _(
            "The plot's stems were ranked by diameter, down to the {count} thickest per hectare. "
            "It is 0 where there are fewer.",
            count=DOMINANT_PER_HA,
        ),
        symbol="DBH_THIN",
    )
    diameter = trees.dbh_cm if with_dbh is plots.stems_per_ha else first_given(trees.dbh_cm, 0)
    excess = maximum(0, diameter - trees.plot.thinnest_dominant_cm) * trees.stems_per_ha
    _add_sum(
        trees,
        "dominant_excess",
        excess,
        _("Diameter above that stem's, times stems per hectare"),
        "cm/ha",
        symbol="ND_DOM",
    )
    plots.stocked = Formula(
        where(with_dbh > 0, 1, 0), _("The plot has stems with a diameter"), "", "", symbol="I_STOCK"
    )
    dominant = plots.thinnest_dominant_cm + plots.dominant_excess / minimum(DOMINANT_PER_HA, with_dbh)
    plots.dominant_dbh_cm = Formula(where(with_dbh > 0, dominant, 0), *FIGURES["dominant_dbh_cm"], "", symbol="DBH_DOM")


def _add_dead(account: Account, plots: Table) -> None:
    """Add the dead, missing and unmeasured stems, which have no biomass but bear on the share that is dead."""
    inventories = account.project.inventories
    unused = [
        (at, rows, rows.frame.filter(rows.frame["plot_at"] >= 0))
        for at, inventory in enumerate(inventories)
        for rows in inventory.unused
        if rows.frame is not None and rows.reason in (*_DEAD, "no_size")
    ]
    samples = Samples(tables.TREES, [(at, rows.sheet, frame) for at, rows, frame in unused])
    stems = samples.table(account.book, _("Dead and unmeasured stems"), "other_stems", index="m")
    assert isinstance(plots.place, Samples)
    plot_at = samples.positions("plot_at", plots.place.starts)
    for name, names in plots.names.items():
        stems[name] = Names(Computed(lambda row, of=names.values: of[plot_at[row]]), names.label)  # type: ignore[misc]
    stems.plot = LinkTo(plots, plot_at, _("Plot"))
    is_dead = np.repeat([rows.reason in _DEAD for _at, rows, _frame in unused], np.diff(samples.starts))
    stems.dead = Input(is_dead, FIGURES["dead_share"][0], symbol="I_DEAD")
    stems.dbh_cm = samples.input("dbh_cm")
    # In an angle count, a stem with no diameter stands for an unknown number.
    per_ha, label = stems_per_ha(account, stems, samples), _("Stems per hectare that this one stands for")
    stems.stems_per_ha = Formula(per_ha, label, "1/ha", "", optional=True, symbol="N")
    stems.uncountable = Formula(
        1 - is_given(stems.stems_per_ha), _("That number is unknown"), "", "", symbol="I_UNKNOWN"
    )
    known_per_ha = first_given(stems.stems_per_ha, 0)
    _add_sum(stems, "dead_per_ha", known_per_ha * stems.dead, _("Dead or missing stems"), "1/ha", symbol="N_DEAD")
    _add_sum(
        stems,
        "unmeasured_per_ha",
        known_per_ha * (1 - stems.dead),
        _("Live stems that lack a size"),
        "1/ha",
        symbol="N_UNSIZED",
    )
    recorded = [bool(one.trees and "status" in one.trees.sheet.frame.columns) for one in inventories]
    plots.status_recorded = Input(
        np.repeat(recorded, np.diff(plots.place.starts)), _("The tree table has a status"), symbol="I_STATUS"
    )
    unknown = total(stems.uncountable, stems.plot) + 1 - plots.status_recorded
    plots.dead_unknown = Formula(
        where(unknown > 0, 1, 0), _("The share that is dead is unknown"), "", "", symbol="I_UNKNOWN"
    )


def _add_figures(table: Table, summed: Callable[[str], Expr], with_dbh: str, agb_t_ha: Expr) -> None:
    """Add the same figures to a table of plots or of strata. `summed` adds up a column over a row's plots."""

    def mean(of: str, over: str) -> Expr:
        return where(summed(over) > 0, summed(of) / summed(over), BLANK)

    recorded = summed("stems_per_ha") + summed("unmeasured_per_ha") + summed("dead_per_ha")
    no_diameters = (summed("stems_per_ha") > 0) & (summed(with_dbh) <= 0)
    formulas = {
        "stems_per_ha": mean("stems_per_ha", "tallied"),
        "mean_dbh_cm": mean("dbh_sum", with_dbh),
        "dominant_dbh_cm": mean("dominant_dbh_cm", "stocked"),
        "mean_height_m": mean("height_sum", "with_height_per_ha"),
        "basal_area_m2_ha": where(no_diameters, BLANK, mean("basal_area_m2_ha", "tallied")),
        "dead_share": where((recorded > 0) & (summed("dead_unknown") <= 0), summed("dead_per_ha") / recorded, BLANK),
        "agb_t_ha": agb_t_ha,
    }
    for name, formula in formulas.items():
        table[name] = Formula(formula, *FIGURES[name], _DEFINITIONS.get(name, ""), optional=True, symbol=_SYMBOLS[name])
