"""Baseline strata that differ from the project's (AR-ACM0003, §5.3; BCR0001 v5.0, §13.1).

The old vegetation and the soil are worked out, and checked, on each of them just as on a stratum. Each stratum then
takes their mean by area.
"""

import copy
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Book, Formula, Input, LinkTo, Names, Table, marked
from sinkbook.book.expression import largest, total
from sinkbook.carbon.account import Account
from sinkbook.core.language import _

#: The columns that the rest of the book reads from the strata: first the amounts on a hectare, and then those that
#: are the same throughout a stratum.
_BY_AREA = (
    *("cleared_tree_agb_t_ha", "old_shrub_agb_t_ha", "old_trees_tco2e_ha", "old_shrubs_tco2e_ha"),
    *("baseline_tco2e_ha_yr", "soil_loss_tc_ha", "soil_rate_tc_ha_yr"),
)
_SHARED = ("tree_tco2e_t", "shrub_tco2e_t", "steady_yr", "prepared_yr", "soil_from_yr")


class _DividedBook(Book):
    """A view of a book in which `strata` are the baseline strata. New tables go into the book itself."""

    def __init__(self, whole: Book) -> None:
        vars(self).update(vars(whole))
        self.whole, self.tables = whole, whole.tables | {"strata": whole["baseline_strata"]}

    def table(self, name: str, *args: Any, **options: Any) -> Table:
        self.tables[name] = self.whole.table(name, *args, **options)
        return self.tables[name]


def before_project(account: Account) -> Account:
    """The account with the baseline strata in place of the strata. It writes in the same book.

    Without baseline strata it is the account itself.
    """
    if "baseline_strata" not in account.book or account.project.baseline_strata is None:
        return account
    land = copy.copy(account)
    land.project = replace(account.project, strata=account.project.baseline_strata, baseline_strata=None)
    land.book = _DividedBook(account.book)
    return land


def in_any_part(land: Account, chosen: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The project's strata that hold any of the `chosen` rows of `land`, which comes from `before_project`."""
    table = land.book["strata"]
    return np.bincount(table.parent.values - 1, chosen) > 0 if "parent" in table else chosen


def add_baseline_strata(account: Account) -> Account:
    """Add their table, if the project has one. Return the account to work the old vegetation and the soil out in."""
    if (divided := account.project.baseline_strata) is None:
        return account
    strata, source = account.book["strata"], account.cite_rule("baseline_strata")
    table = account.book.table("baseline_strata", _("Baseline strata"), len(divided), divided.origin, index="b")
    table.stratum = Names(divided.names, _("Stratum and baseline stratum"))
    table.parent = LinkTo(strata, divided.parent_at, _("Stratum"))
    table.typed_ha = Input(divided.typed_ha, _("Area as given"), "ha", symbol="A_IN")
    strata.divided_ha = Formula(
        total(table.typed_ha, table.parent), _("Area of its baseline strata"), "ha", source, symbol="A_BSL"
    )
    table.share = Formula(table.typed_ha / table.parent.divided_ha, _("Share of the stratum"), "", source, symbol="w")
    table.area_ha = Formula(table.share * table.parent.area_ha, _("Area"), "ha", source, symbol="A")
    for column in (strata[name] for name in ("dead_matter_factor", "included_yr") if name in strata):
        table[column.name] = Formula(getattr(table.parent, column.name), column.label, column.unit, "")
    return before_project(account)


def carry_to_strata(account: Account, *own_by_area: str) -> None:
    """`own_by_area` names any amounts on a hectare that a methodology adds to the usual ones."""
    if (table := account.book.tables.get("baseline_strata")) is None:
        return
    by_area, source = (*_BY_AREA, *own_by_area), account.cite_rule("baseline_strata")
    for column in (table[name] for name in (*by_area, *_SHARED) if name in table):
        value = largest(column, table.parent)
        if column.name in by_area:
            label = _("{what}, times its share of the stratum", what=column.label)
            table[f"weighted_{column.name}"] = Formula(
                table.share * column, label, column.unit, source, symbol=marked(column.symbol, "W")
            )
            value = total(table[f"weighted_{column.name}"], table.parent)
        account.book["strata"][column.name] = Formula(value, column.label, column.unit, source, symbol=column.symbol)
