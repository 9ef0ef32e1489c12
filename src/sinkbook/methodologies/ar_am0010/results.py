"""AR-AM0010's own part of the results: how its baseline and its emissions at the start came about."""

from typing import Any

import numpy as np

from sinkbook.book import Cell
from sinkbook.book.listing import Listing
from sinkbook.carbon.account import Account
from sinkbook.methodologies.ar_am0010.settings import KINDS

#: These figures are steps towards each period's baseline and emissions, which verifying a ledger already recomputes.
PARTS = ()
_SURVEYED = ("agb_t_ha", "uncertainty", "growth_t_ha_yr")
_OLD_VEGETATION = ("old_tree_agb_t_ha", "old_shrub_agb_t_ha", "tree_baseline_tco2e_ha_yr", "shrub_baseline_tco2e_ha_yr")
#: Each list of the results, with its table of the book and the columns that it shows where the book has them.
LISTS: dict[str, tuple[str, tuple[str, ...]]] = {
    "crediting_periods": (
        "crediting_periods",
        (
            "length_yr",
            "region_area_ha",
            "earlier_ha_yr",
            "recent_ha_yr",
            "planted_ha_yr",
            "own_planted_ha_yr",
            "forestation_rate",
            "baseline_t_ha_yr",
            "project_t_ha_yr",
            "growth_ratio",
        ),
    ),
    "planted_forest": ("planted_forest", ("area_ha",)),
    "species": ("compared_species", ("share", "increment_t_ha_yr", "weight")),
    "strata": ("strata", (*_OLD_VEGETATION, "loss_measured", "burning_measured")),
    "baseline_strata": ("baseline_strata", ("area_ha", *_OLD_VEGETATION)),
    "surveys": ("survey_samples", ("plots", *(f"{kind}_{name}" for kind in KINDS for name in _SURVEYED))),
    "renewals": ("renewal", ("tree_growth_t_ha_yr", "shrub_growth_t_ha_yr")),
    "periods": ("periods", ("baseline_growth", "baseline_forestry", "net", "planned_net")),
}


def figures(account: Account) -> dict[str, Any]:
    lists = {}
    for key, (name, columns) in LISTS.items():
        if table := account.book.tables.get(name):
            fields: dict[str, Any] = {
                name: [str(value) for value in names.values] for name, names in table.names.items()
            }
            lists[key] = Listing(np.arange(table.size), fields | {one: table[one] for one in columns if one in table})
    return {"grassland": lists}


def headlines(_account: Account) -> list[Cell]:
    """Its credits lead every summary, so it adds no figure of its own."""
    return []


projections = headlines
