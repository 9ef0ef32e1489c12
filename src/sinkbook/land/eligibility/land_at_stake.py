"""The cautious value of a query on land: the strata without the hectares that are in question."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.land.geometry import SLIVER_HA, Array
from sinkbook.project.cautious_plots import scaled_strata


@dataclass(frozen=True)
class StrataLand:
    """Which parcels make up each stratum. `of_parcel` is a position among `names`, or -1 for none.

    Parcels that name no stratum at all are one group, with the name "".
    """

    names: Sequence[str]
    of_parcel: Array
    eligible_ha: Array

    def summed(self, by_parcel: Array) -> Array:
        return np.bincount(self.of_parcel + 1, by_parcel, len(self.names) + 1)[1:]

    def without(self, doubted_ha: Array) -> Cautious:
        """Each stratum loses the share of its eligible land that its parcels' `doubted_ha` make up."""
        whole_ha, less_ha = self.summed(self.eligible_ha), self.summed(doubted_ha)
        words = _("{area:,.2f} ha less land", area=float(less_ha.sum()))
        return scaled_strata(words, 1 - less_ha / np.maximum(whole_ha, SLIVER_HA))
