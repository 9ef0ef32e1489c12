"""Runs every check that raises queries from the finished book."""

from collections.abc import Callable

from sinkbook.carbon.account import Account
from sinkbook.review.queries.age_factors import query_age_factors
from sinkbook.review.queries.column_meanings import query_column_meanings
from sinkbook.review.queries.credited_stock import query_credited_stock
from sinkbook.review.queries.earlier_verifications import query_earlier_verifications
from sinkbook.review.queries.field_data import check_field_data
from sinkbook.review.queries.inputs import check_inputs
from sinkbook.review.queries.long_term_cap import query_cap_curves, query_cuts_under_cap
from sinkbook.review.queries.missed_baseline import query_missed_baseline
from sinkbook.review.queries.planting_records import query_plantings
from sinkbook.review.queries.published_growth import query_published_curves
from sinkbook.review.queries.survival_records import query_survival
from sinkbook.review.queries.unused_data import query_near_species, query_unused_data

_CHECKS: tuple[Callable[[Account], None], ...] = (
    check_field_data,
    check_inputs,
    query_age_factors,
    query_credited_stock,
    query_earlier_verifications,
    query_cap_curves,
    query_published_curves,
    query_cuts_under_cap,
    query_missed_baseline,
    query_plantings,
    query_survival,
    query_unused_data,
    query_near_species,
    query_column_meanings,
)


def raise_queries(account: Account) -> None:
    """It runs before the requirements are settled, so that an open query can hold a requirement open."""
    for check in _CHECKS:
        check(account)
