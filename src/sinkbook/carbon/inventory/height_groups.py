"""Which stems of a monitoring share a height model: those of a stratum, those of a species, or all."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from sinkbook.project.botany import binomial
from sinkbook.project.load import Inventory


def rows_by_group(group: NDArray[np.int32], chosen: NDArray[np.bool_], count: int) -> list[NDArray[np.intp]]:
    """Return the chosen rows of each of `count` groups, which are numbered from 0."""
    rows, own = np.flatnonzero(chosen), group[chosen]
    if (own[1:] < own[:-1]).any():
        order = np.argsort(own, kind="stable")
        rows, own = rows[order], own[order]
    return np.split(rows, np.searchsorted(own, np.arange(1, count, dtype=own.dtype)))


def group_stems(inventory: Inventory, by: str, order: Sequence[str] = ()) -> tuple[NDArray[np.int32], list[str]]:
    """Return each stem's position among the groups, and the groups' names. `by` is the setting heights.by.

    The groups named in `order` come first, and the rest as they appear in the tables. A group may have no stems.
    """
    stems = inventory.trees
    assert stems is not None
    if by == "stratum":
        names, name_at = inventory.plots.measured["stratum"].to_list(), stems.frame["plot_at"]
    elif by == "species":
        names, name_at = [binomial(name) if name else "" for name in stems.names], stems.frame["name_at"]
    else:
        return np.zeros(stems.frame.height, np.int32), [""]
    positions = {name: position for position, name in enumerate(dict.fromkeys([*order, *names]))}
    return np.array([positions[name] for name in names], np.int32).take(name_at.to_numpy()), list(positions)
