"""Whether a baseline that is itself a planting grows too slowly, stops too early or is planted too late."""

import numpy as np

from sinkbook.book.values import evaluate
from sinkbook.carbon.account import Account
from sinkbook.carbon.strata import name_strata
from sinkbook.core.language import _
from sinkbook.review.queries.strata_cells import query_strata, with_cells

#: The baseline's planting is queried under this share of the growth of the project's trees.
_LEAST_PACE = 0.5
#: And so is one that stops growing before this age. The limit is Sinkbook's own.
_LEAST_MATURE_YR = 5


def baseline_plants(account: Account) -> bool:
    return "baseline_planting" in account.totals


def _own_growth_t_ha_yr(account: Account) -> np.ndarray:
    """The fastest mean yearly growth that each stratum's plots show, or else its projection."""
    fastest = np.zeros(len(account.strata))
    for name, biomass in ("stratum_periods", "agb_t_ha"), ("stratum_years", "projected_agb_t_ha"):
        if name in account.book:
            rows, found = account.book[name], np.zeros(len(account.strata))
            age_yr = evaluate(rows.interval.end_yr - rows.stratum.planted_yr, rows)
            np.maximum.at(found, rows.stratum.values - 1, rows[biomass].values / np.maximum(1, age_yr))
            fastest = np.where(fastest > 0, fastest, found)
    return fastest


def _query_held_back(account: Account) -> None:
    """An early end of growth, or planting spread over many years, empties the baseline as slow growth does."""
    strata, mature, spread = account.strata, "baseline_mature_years", "baseline_planting_years"
    for column, beyond, limit, cautious_yr in (
        (
            mature,
            strata.numbers(mature) < _LEAST_MATURE_YR,
            _("a least age of {years} years", years=_LEAST_MATURE_YR),
            None,
        ),
        (
            spread,
            strata.numbers(spread) > account.years,
            _("the crediting period of {years} years", years=account.years),
            account.years,
        ),
    ):
        if (rows := beyond & (strata.numbers("baseline_planted_fraction") > 0)).any():
            message = _(
                "In {names}, {column} is {years:,.1f}, against {limit}. The baseline's planting then removes little. "
                "Mend it, or show why.",
                names=name_strata(account, rows),
                column=column,
                years=float(strata.numbers(column)[rows.argmax()]),
                limit=limit,
            )
            words = limit if cautious_yr else _("growth that does not stop")
            cautious = with_cells(account, words, rows, **{column: cautious_yr})
            query_strata(
                account, "baseline-planting-held-back", "plausibility", message, rows, [column], limit, cautious
            )


def check_baseline_planting(account: Account) -> None:
    if not baseline_plants(account):
        return
    _query_held_back(account)
    column, own = "baseline_planted_growth_t_ha_yr", _own_growth_t_ha_yr(account)
    growth = account.strata.numbers(column)
    if not (rows := (account.strata.numbers("baseline_planted_fraction") > 0) & (growth < _LEAST_PACE * own)).any():
        return
    message = _(
        "In {names}, the baseline's planting grows under half as fast as the project's trees on the same land: "
        "{growth:,.1f} t/ha a year in {column}, against {own:,.1f}. Mend it, or show why.",
        names=name_strata(account, rows),
        growth=float(growth[rows.argmax()]),
        column=column,
        own=float(own[rows.argmax()]),
    )
    cautious = with_cells(account, _("the growth of the project's trees"), rows, **{column: own})
    against = _("The mean yearly growth of the project's trees")
    query_strata(account, "baseline-planting-slow", "plausibility", message, rows, [column], against, cautious)
