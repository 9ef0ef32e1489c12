"""Queries the baseline growth that is left out between a farm's planting and the day on which it joined."""

from functools import partial

import numpy as np

from sinkbook.book import Table
from sinkbook.carbon.account import Account
from sinkbook.carbon.baseline_strata import before_project
from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.project.cautious_plots import Array


def _missed_planting_tco2e_ha(strata: Table, years: Array) -> Array | float:
    """The trees of a baseline that is itself a planting, at the mean age that they would have reached."""
    if "baseline_stand_tco2e_ha_yr" not in strata:
        return 0.0
    spread_yr = strata.baseline_spread_yr.values
    age_yr = np.where(years < spread_yr, years**2 / (2 * np.maximum(spread_yr, 1e-9)), years - spread_yr / 2)
    grown_yr = np.fmin(age_yr, strata.baseline_mature_years.values)
    return np.asarray(strata.baseline_share.values * strata.baseline_stand_tco2e_ha_yr.values * grown_yr)


def _missed_tco2e_ha(account: Account) -> Array:
    strata = account.book["strata"]
    planted_yr, included_yr = strata.planted_yr.values, strata.included_yr.values
    years = np.maximum(0, included_yr - planted_yr)
    if "baseline_tco2e_ha_yr" in strata:
        old = np.clip(strata.steady_yr.values - planted_yr, 0, years) * strata.baseline_tco2e_ha_yr.values
        return old + _missed_planting_tco2e_ha(strata, years)
    # Under AR-AM0010, trees and shrubs each grow for some years from the baseline's start.
    land = before_project(account).book["strata"]
    parent = land.parent.values - 1 if "parent" in land else np.arange(land.size)
    trees, shrubs = (
        np.minimum(years[parent], land[f"{kind}_growing_yr"].values) * land[f"{kind}_baseline_tco2e_ha_yr"].values
        for kind in ("tree", "shrub")
    )
    return np.bincount(parent, (trees + shrubs) * land.area_ha.values) / strata.area_ha.values


def query_missed_baseline(account: Account) -> None:
    """A farm that joins late is credited all that grew since its planting, but its baseline starts when it joins."""
    book = account.book
    if "periods" not in book or "included_yr" not in book["strata"]:
        return
    rows = book["stratum_periods"]
    stratum = rows.stratum.values - 1
    is_first = (rows.from_yr.values == 0) & (rows.to_yr.values > 0)
    missed = is_first * rows.area_ha.values * _missed_tco2e_ha(account)[stratum]
    for at in np.unique(stratum[missed > 0]).tolist():
        own, name = np.bincount(rows.interval.values - 1, missed * (stratum == at)), account.strata.names[at]
        planted, included = (account.strata.values(column)[at] for column in ("planted", "included"))
        message = _(
            "{name} was planted on {planted} and included on {included}. All that it has grown is credited, but its "
            "baseline starts only when it was included, which leaves out {tonnes:,.1f} t CO2e of growth of the old "
            "trees and shrubs. Say why that growth would not have taken place, or how it is deducted.",
            name=name,
            planted=planted,
            included=included,
            tonnes=float(own.sum()),
        )
        account.findings.query(
            "baseline-before-joining",
            message,
            kind="silence",
            subject=name,
            values={"planted": planted, "included": included, "t CO2e": round(float(own.sum()), 1)},
            compared_with=_("The baseline from the planting on"),
            cautious=Cautious(
                _("the baseline counted from the planting"), columns={"periods.baseline": partial(np.add, own)}
            ),
            **account.strata.at(at, "included"),
        )
