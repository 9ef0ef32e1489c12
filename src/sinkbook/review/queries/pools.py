"""The optional pools: one that is left out and would be a loss, measured stocks, and the climate that they rest on."""

from dataclasses import replace
from functools import partial

import numpy as np
import polars as pl

from sinkbook.book import Table
from sinkbook.carbon.account import Account
from sinkbook.carbon.baseline_strata import before_project
from sinkbook.carbon.pools.soil import add_soil
from sinkbook.carbon.strata import add_strata, name_strata
from sinkbook.core.findings import Findings
from sinkbook.core.language import _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults.climate import TROPICAL_ZONES
from sinkbook.defaults.factors import parameters
from sinkbook.defaults.ranges import range_of
from sinkbook.project import frames
from sinkbook.review.queries.strata_cells import query_strata, with_cells

#: With no monitoring yet, a pool is judged at the usual first verification.
_FIRST_VERIFICATION_YR = 5
#: A measured pool may hold this share of the most that the trees have held, or else this many t CO2e/ha.
_SHARE_OF_TREES, _ALWAYS_POSSIBLE = 0.5, 10
_MARGIN, _TROPICS_DEG = 0.1, 20


def check_pools(account: Account) -> None:
    # Only the methodologies that offer these pools have this column.
    if "strata" not in account.book or "dead_matter_factor" not in account.book["strata"]:
        return
    if "soil" not in account.pools:
        _soil_left_out(before_project(account))
    if account.pools:
        _check_climate(before_project(account))
    for pool in "dead_wood", "litter":
        if "periods" in account.book and pool not in account.pools:
            _dead_matter_left_out(account, pool)
        elif "periods" in account.book and f"sample_{pool}" in account.book["stratum_periods"]:
            _check_measured(account, pool)


def _soil_of(account: Account, climates: list[str | None] | None = None) -> Table | None:
    """The strata's soil, worked out in a book of its own. None if the strata do not say enough."""
    strata = account.strata
    if climates:
        strata = replace(strata, frame=strata.frame.with_columns(pl.Series("climate", climates, pl.String)))
    other = Account(
        replace(account.project, strata=strata, findings=Findings()), account.gwp, account.pools, account.defaults
    )
    table = add_strata(other)
    add_soil(other)
    return None if other.findings.errors else table


def _with_pool(account: Account, pool: str) -> Cautious:
    return Cautious(_("that pool counted"), settings={("project", "pools"): sorted({*account.pools, pool})})


def _soil_left_out(account: Account) -> None:
    strata = account.strata
    rows = strata.numbers("soil_disturbed_fraction") > parameters()["soil_disturbance_limit"].value
    if (rows.any() or strata.has("land_use")) and (soil := _soil_of(account)):
        measured = "periods" in account.book
        ends = account.book["periods"].end_yr.values if measured else np.array([_FIRST_VERIFICATION_YR])
        ends, years = ends[:, None], parameters()["soil_years"].value
        gained = soil.soil_rate_tc_ha_yr.values * np.clip(ends - soil.soil_from_yr.values, 0, years)
        change = soil.area_ha.values * (gained - soil.soil_loss_tc_ha.values * (soil.prepared_yr.values < ends))
        loses = (soil.soil_loss_tc_ha.values > 0) | (soil.soil_rate_tc_ha_yr.values < 0)
        rows = loses & (change.sum(axis=1) < 0).any()
    if rows.any():
        message = _(
            "The soil is not among the pools, but what the strata say of it, such as soil_disturbed_fraction, makes "
            'it a loss in {names}. A pool may be left out only if that credits less. Add "soil" to `pools`.',
            names=name_strata(account, rows),
        )
        columns, against = ["soil_disturbed_fraction", "land_use", "management"], _("The soil pool under AR-TOOL16")
        query_strata(account, "pool-left-out", "silence", message, rows, columns, against, _with_pool(account, "soil"))


def _dead_matter_left_out(account: Account, pool: str) -> None:
    """These pools follow the trees, so they are a loss where other pools earn while the trees lose."""
    periods = account.book["periods"]
    if ((np.cumsum(periods.trees.values) < 0) & (periods.cumulative_net.values > 0)).any():
        message = _(
            "The trees have lost carbon so far, so {pool} would be a loss too. A pool may be left out only if that "
            "credits less. Add it to `pools`.",
            pool=pool,
        )
        account.findings.query(
            "pool-left-out",
            message,
            kind="silence",
            subject=pool,
            values={"pools": set(account.pools)},
            compared_with=_("The change in the trees"),
            cautious=_with_pool(account, pool),
            key="project.pools",
        )


def _check_measured(account: Account, pool: str) -> None:
    rows, published = account.book["stratum_periods"], range_of(f"{pool}_stock")
    trees = rows.mean_tco2e_ha.values.copy()
    for row, before in enumerate(rows.previous.values):
        trees[row] = max(trees[row], trees[before - 1] if before else 0)
    most = np.clip(_SHARE_OF_TREES * trees, _ALWAYS_POSSIBLE, published.ends[1] * 44 / 12)
    stock = rows[f"sample_{pool}"]
    for at, inventory in enumerate(account.project.inventories):
        if not (over := (rows.interval.values == at + 1) & (stock.values > most)).any():
            continue
        found = {rows.names["stratum"].values[row]: (stock.values[row], most[row]) for row in np.flatnonzero(over)}
        message = _(
            "The measured {pool} of {day} is more than such a stand can hold, in t CO2e/ha: {strata}. Check the units "
            "and the areas sampled, and that nothing from before the project is counted.",
            pool=pool,
            day=inventory.monitoring.date,
            strata=some(
                _(
                    "{value}, against at most {end}",
                    value=_("{value} for {owners}", value=round(own, 1), owners=name),
                    end=round(limit, 1),
                )
                for name, (own, limit) in found.items()
            ),
        )
        account.findings.query(
            "dead-matter-too-high",
            message,
            kind="plausibility",
            subject=f"{pool}:{inventory.monitoring.date}",
            values={pool: {name: found[name][0] for name in sorted(found)}},
            compared_with=_("Half of the trees' stock, and {source}", source=published.source),
            cautious=Cautious(_("that stock at its limit"), columns={repr(stock): partial(np.where, over, most)}),
            key=f"{inventory.key}.{pool}",
        )


def _zone_meant(climate: str | None, elevation_m: float, rainfall_mm: float, in_tropics: bool) -> str | None:
    """The stated zone if it fits within a margin, and else the one that elevation and rainfall give."""

    def fits(zone: str, margin: float) -> bool:
        pairs = zip((elevation_m, rainfall_mm), TROPICAL_ZONES[zone], strict=True)
        return not any(value < low - margin * abs(low) or value > high * (1 + margin) for value, (low, high) in pairs)

    if climate in TROPICAL_ZONES:
        misfit = not fits(climate, _MARGIN)
    else:
        misfit = climate is not None and in_tropics and elevation_m < 1000
    candidates = (zone for zone in reversed(TROPICAL_ZONES) if fits(zone, 0))
    return next(candidates, climate) if misfit else climate


def _check_climate(account: Account) -> None:
    strata, table = account.strata, account.book["strata"]
    latitudes = [frames.numbers(one.plots.measured, "lat") for one in account.project.inventories]
    in_tropics = any((np.abs(own) < _TROPICS_DEG).any() for own in latitudes)
    stated = strata.values("climate")
    sites = zip(stated, strata.numbers("elevation_m").tolist(), strata.numbers("rainfall_mm").tolist(), strict=True)
    meant = [_zone_meant(*site, in_tropics) for site in sites]
    if meant == stated:
        return
    # Dead wood and litter are largest outside the tropics, over 2,000 m and under heavy rain.
    earns = np.array([zone not in TROPICAL_ZONES for zone in stated]) | (strata.numbers("elevation_m") > 2000)
    earns |= np.array([zone == "tropical_dry" for zone in stated]) & (strata.numbers("rainfall_mm") > 1600)
    earns &= table.dead_matter_factor.values > 0
    if "soil" in account.pools and (soil := _soil_of(account, meant)):
        earns |= table.soil_rate_tc_ha_yr.values > soil.soil_rate_tc_ha_yr.values
        earns |= table.soil_loss_tc_ha.values < soil.soil_loss_tc_ha.values
    if (rows := earns & (np.array(meant, dtype=object) != np.array(stated, dtype=object))).any():
        first = int(rows.argmax())
        message = _(
            "The climate of {names} is given as {stated}, but elevation_m and rainfall_mm point to {meant}. "
            "They set the factors for soil, dead wood and litter. Mend whichever is wrong.",
            names=name_strata(account, rows),
            stated=stated[first],
            meant=meant[first],
        )
        cautious = with_cells(account, _("the zone that they point to"), rows, climate=np.array(meant, dtype=object))
        against = _("The climate zones of IPCC 2006, vol. 4, figure 3A.5.2")
        columns = ["climate", "elevation_m", "rainfall_mm"]
        query_strata(account, "climate-misfit", "contradiction", message, rows, columns, against, cautious)
