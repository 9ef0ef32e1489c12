"""Whether a soil is organic, from the depth and carbon of its organic horizon, its clay and its wetness."""

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Formula, Input
from sinkbook.book.expression import first_given, is_given, minimum, rounded, where
from sinkbook.carbon.account import Account
from sinkbook.carbon.strata import stated
from sinkbook.core.language import _
from sinkbook.project.soil_classes import classes_named
from sinkbook.project.tables import STRATA

#: The least carbon of any organic soil, by weight.
LEAST_CARBON = 0.12


def tested(account: Account) -> NDArray[np.bool_]:
    """The strata that give a depth or a carbon content to judge by."""
    return ~(
        np.isnan(account.strata.numbers("organic_horizon_cm"))
        & np.isnan(account.strata.numbers("organic_carbon_fraction"))
    )


def add_organic_test(account: Account) -> None:
    """A blank takes the value that makes the soil organic most readily."""
    table = account.book["strata"]
    if "organic_by_test" in table or not tested(account).any():
        return
    depth, carbon = stated(account, "organic_horizon_cm"), stated(account, "organic_carbon_fraction")
    # `stated` would read a blank flag as no, and here it must count as yes.
    table.waterlogged = Input(
        account.strata.numbers("waterlogged") != 0,
        STRATA["waterlogged"].label,
        origin=lambda row: account.strata.origin(row, "waterlogged"),
        symbol="I_WET",
    )
    by_clay = rounded(LEAST_CARBON + 0.1 * minimum(first_given(stated(account, "clay_fraction"), 0), 0.6), 9)
    table.organic_carbon_limit = Formula(
        where(table.waterlogged, by_clay, 0.2),
        _("Carbon content at which this soil is organic"),
        "",
        account.cite_rule("organic_soil"),
        symbol="OC_MIN",
    )
    content, limit, depth_cm = first_given(carbon, 1), table.organic_carbon_limit, first_given(depth, 20)
    mixed = first_given(stated(account, "mixed_carbon_fraction"), content)
    deep = (depth_cm >= 20) | ((depth_cm >= 10) & (mixed >= LEAST_CARBON))
    rich = where(table.waterlogged, content >= limit, content > limit)
    table.organic_by_test = Formula(
        (is_given(depth) | is_given(carbon)) & deep & rich,
        _("The soil meets the criteria of an organic soil"),
        "",
        account.cite_rule("organic_soil"),
        symbol="I_ORG",
    )
    account.findings.cite_interpretation("organic-soil")


def organic(account: Account) -> NDArray[np.bool_]:
    """The strata that are organic by their own word, by the name of their soil, or by the test."""
    strata = account.strata
    add_organic_test(account)
    found = strata.numbers("organic_soil") == 1
    if strata.has("soil_name"):
        found = found | np.array(["organic" in classes_named(name) for name in strata.values("soil_name")])
    return found | (account.book["strata"].organic_by_test.values == 1) if tested(account).any() else found


def mineral(account: Account) -> NDArray[np.bool_]:
    """The strata that are shown, or said, not to be organic."""
    return (tested(account) | (account.strata.numbers("organic_soil") == 0)) & ~organic(account)
