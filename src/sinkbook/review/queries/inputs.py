"""Runs the checks on what the project states: its parameters, its factors, its blanks and its strata."""

from sinkbook.carbon.account import Account
from sinkbook.review.catalogue import catalogue
from sinkbook.review.queries.baseline_planting import check_baseline_planting
from sinkbook.review.queries.blanks import BLANKS, query_blanks
from sinkbook.review.queries.growth_curves import check_growth_curves
from sinkbook.review.queries.leakage_claims import check_leakage
from sinkbook.review.queries.old_vegetation import check_old_vegetation
from sinkbook.review.queries.parameters import check_rules, check_warming_potentials
from sinkbook.review.queries.pools import check_pools
from sinkbook.review.queries.published_ranges import check_ranges
from sinkbook.review.queries.replaced_vegetation import check_replaced_vegetation
from sinkbook.review.queries.soil_claims import check_soil_class
from sinkbook.review.queries.tree_factors import check_tree_factors

_CHECKS = (
    check_rules,
    check_warming_potentials,
    check_ranges,
    check_old_vegetation,
    check_replaced_vegetation,
    check_pools,
    check_soil_class,
    check_baseline_planting,
    check_leakage,
    check_tree_factors,
    check_growth_curves,
)


def check_inputs(account: Account) -> None:
    """A methodology's folder may add a queries.py, with its own `BLANKS` and `CHECKS`."""
    own = [folder.module("queries") for folder in catalogue(account.settings.project.methodology).checks_in]
    for blanks in BLANKS, *(getattr(module, "BLANKS", {}) for module in own):
        query_blanks(account, blanks)
    for check in *_CHECKS, *(check for module in own for check in getattr(module, "CHECKS", ())):
        check(account)
