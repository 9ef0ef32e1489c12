"""Stems ranked by diameter, and counted in diameter classes."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Book, Column, Formula, Input, LinkTo, Table
from sinkbook.book.expression import BLANK, first_given, floor, minimum, total, where
from sinkbook.carbon.row_names import copy_names
from sinkbook.core.language import _

#: A stratum takes the narrowest of these widths that gives it no more than MOST_CLASSES.
WIDTHS_CM, MOST_CLASSES = np.array([1, 2, 5, 10, 20, 100]), 20
_AT_ONCE = 16_384


def rank_stems(trees: Table, wanted_per_ha: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Return two diameters for each plot, each 0 where there is none.

    The first is where its stems, counted from the thickest, reach `wanted_per_ha`. The second is its thickest.
    """
    plot, dbh_cm, per_ha = trees.plot.values, trees.dbh_cm.values, trees.stems_per_ha.values
    found = np.zeros((2, trees.plot.target.size + 1))
    # Where the plots come in order, they are ranked a few at a time, which is much quicker in a long table.
    cuts = np.unique(np.searchsorted(plot, plot[::_AT_ONCE])) if (plot[1:] >= plot[:-1]).all() else [0]
    for start, end in pairwise([*cuts, trees.size]):
        own_cm = np.fmax(dbh_cm[start:end], 0)
        order = _thickest_first(plot[start:end], own_cm)
        ranked = plot[start:end].take(order)
        firsts = np.append(0, np.flatnonzero(ranked[1:] != ranked[:-1]) + 1)
        so_far = np.cumsum(per_ha[start:end].take(order))
        reached = np.searchsorted(so_far, np.append(0, so_far[firsts[1:] - 1]) + wanted_per_ha)
        enough = reached < np.append(firsts[1:], len(order))
        found[0, ranked[firsts[enough]]] = own_cm[order[reached[enough]]]
        found[1, ranked[firsts]] = own_cm[order[firsts]]
    return found[0, 1:], found[1, 1:]


def _thickest_first(plot: NDArray[np.intp], dbh_cm: NDArray[np.float64]) -> NDArray[np.int64]:
    """Return the rows in order of plot, and then of falling diameter.

    Sorting one whole number made of the plot, the diameter and the row is several times quicker than a lexsort.
    """
    row_bits = len(plot).bit_length()
    steps = 1 << min(50, 62 - row_bits - int(plot.max()).bit_length())
    keys = plot.astype(np.int64) * steps - (dbh_cm * ((steps - 1) / max(float(dbh_cm.max()), 1))).astype(np.int64)
    keys = keys << row_bits | np.arange(len(plot))
    keys.sort()
    return keys & ((1 << row_bits) - 1)


def add_diameter_classes(book: Book, per_ha: Column, thickest_of_plots_cm: NDArray[np.float64]) -> None:
    """Add each stratum's classes, from 0 up to its thickest stem. `per_ha` is 0 for a stem with no diameter."""
    trees, plots, strata = book["trees"], book["plots"], book["stand_strata"]
    dbh_cm = trees.dbh_cm if per_ha is trees.stems_per_ha else first_given(trees.dbh_cm, 0)
    thickest_cm = np.zeros(strata.size)
    np.maximum.at(thickest_cm, plots.stand.values - 1, thickest_of_plots_cm)
    width_cm = WIDTHS_CM[np.searchsorted(WIDTHS_CM * MOST_CLASSES, thickest_cm, side="right")]
    counts = (thickest_cm // width_cm).astype(int) + 1
    stand, firsts = np.repeat(np.arange(strata.size), counts), np.cumsum(counts) - counts

    classes = book.table("diameter_classes", _("Diameter classes"), len(stand), index="c")
    copy_names(strata, stand, classes)
    classes.stand = LinkTo(strata, stand, _("Row of the stand table"))
    how = _("Round classes, at most {count} to a stratum, from 0 to its thickest stem", count=MOST_CLASSES)
    lower_cm = (np.arange(len(stand)) - firsts[stand]) * width_cm[stand]
    classes.from_cm = Input(lower_cm, _("Diameter from"), "cm", how, symbol="DBH_FROM")
    classes.to_cm = Input(lower_cm + width_cm[stand], _("To below"), "cm", how, symbol="DBH_TO")
    strata.class_cm = Input(width_cm, _("Width of the stratum's diameter classes"), "cm", how, symbol="ΔDBH")
    strata.first_class = Input(firsts + 1, _("Row of its first class"), "", how, symbol="c_FIRST")
    strata.last_class = Input(firsts + counts, _("Row of its last class"), "", how, symbol="c_LAST")
    for column in strata.class_cm, strata.first_class, strata.last_class:
        plots[column.name] = Formula(getattr(plots.stand, column.name), column.label, column.unit, "")
    number = minimum(trees.plot.first_class + floor(dbh_cm / trees.plot.class_cm), trees.plot.last_class)
    trees.diameter_class = LinkTo(classes, number, _("Diameter class"))
    strata.tallied_plots = Formula(
        total(plots.tallied, plots.stand), _("Plots whose stems are listed"), "", "", whole=True, symbol="n_LIST"
    )
    tallied = classes.stand.tallied_plots
    classes.stems_per_ha = Formula(
        where(tallied > 0, total(per_ha, trees.diameter_class) / tallied, BLANK),
        _("Live stems"),
        "1/ha",
        "",
        optional=True,
        symbol="N",
    )
