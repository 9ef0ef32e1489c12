"""Cautious values for queries on field data and land: plots, stems or strata, with other values in the book."""

from collections.abc import Callable, Collection
from itertools import takewhile
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.project.load import Inventory, Project

Array = NDArray[Any]


def spans(project: Project, inventory: Inventory) -> tuple[slice, slice]:
    """Where a monitoring's rows lie in the book's tables of plots and of trees."""
    earlier = list(takewhile(lambda other: other is not inventory, project.inventories))

    def span(size: Callable[[Inventory], int]) -> slice:
        start = sum(map(size, earlier))
        return slice(start, start + size(inventory))

    return span(lambda one: one.plots.measured.height), span(lambda one: one.trees.frame.height if one.trees else 0)


def times(rows: Array | slice, factor: Array | float) -> Callable[[Array], Array]:
    """A change to a column of the book: these rows are multiplied, and the others stay."""

    def change(values: Array) -> Array:
        values[rows] *= factor
        return values

    return change


def scaled_plots(words: Text, rows: Array | slice, factor: Array | float) -> Cautious:
    """No factor counts for more than 1, so that a cautious stock is never above the measured one."""
    return Cautious(words, columns={"plots.tco2e_ha": times(rows, np.clip(factor, 0, 1))})


def scaled_strata(words: Text, kept: Array) -> Cautious:
    """Each stratum keeps this share of its area. None falls to no area at all, by which the book would divide."""
    return Cautious(words, columns={"strata.area_ha": times(slice(None), np.maximum(kept, 1e-9))})


def without_stock(rows: Array) -> Cautious:
    return scaled_plots(_("no stock on those plots"), rows, 0)


def without_stems(rows: Array) -> Cautious:
    return Cautious(_("those stems left out"), columns={"trees.stems_per_ha": times(rows, 0)})


def plots_named(project: Project, inventory: Inventory, names: Collection[str]) -> Array:
    return np.flatnonzero(inventory.plots.measured["plot"].is_in(list(names))) + spans(project, inventory)[0].start


def with_empty_plots(project: Project, inventory: Inventory, strata: list[str | None]) -> Cautious:
    """Each stratum's mean with further, empty plots. `strata` has one item for each, and None where it is unknown."""
    part = inventory.plots.measured["part"].to_numpy()
    names = [one.name for one in inventory.parts]
    count = np.bincount(part, minlength=len(names))
    placed = np.bincount([names.index(name) for name in strata if name in names], minlength=len(names))
    further = placed + (len(strata) - placed.sum()) * count / max(1, len(part))
    factor = count[part] / (count + further)[part]
    return scaled_plots(_("those plots counted as empty"), spans(project, inventory)[0], factor)
