"""The live stems of each monitoring, with the biomass that each stands for in the whole project."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkbook.book.values import sums_by
from sinkbook.carbon.account import Account
from sinkbook.project.load import Inventory
from sinkbook.project.stems import Stems
from sinkbook.review.genera import genus_of


@dataclass(frozen=True)
class MeasuredStems:
    """`span` is their place in the book's table of trees."""

    inventory: Inventory
    stems: Stems
    span: slice
    agb_t: NDArray[np.float64]

    def column(self, name: str) -> NDArray[Any]:
        return self.stems.frame[name].to_numpy()

    def shares(self, by: str, size: int) -> NDArray[np.float64]:
        """The share of the biomass in each species entry (`species_at`), or under each name (`name_at`)."""
        return sums_by(self.column(by), self.agb_t, size) / self.agb_t.sum()

    @property
    def genera(self) -> list[str | None]:
        """The genus of each of the stems' names, where the name tells it."""
        return [genus_of(name) for name in self.stems.names]


def measured_stems(account: Account) -> list[MeasuredStems]:
    """A monitoring whose stems hold no biomass is left out."""
    book, start = account.book, 0
    found: list[MeasuredStems] = []
    for inventory in account.project.inventories if "trees" in book else ():
        if inventory.trees and (size := inventory.trees.frame.height):
            span, start = slice(start, start + size), start + size
            part = inventory.plots.measured["part"].to_numpy()
            plot_ha = np.array([each.area_ha for each in inventory.parts])[part] / np.bincount(part)[part]
            agb_t = book["trees"].agb_t_ha.values[span] * plot_ha[inventory.trees.frame["plot_at"].to_numpy()]
            if agb_t.sum() > 0:
                found.append(MeasuredStems(inventory, inventory.trees, span, agb_t))
    return found
