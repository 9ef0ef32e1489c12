"""The queries on the grassland before the project, and on how much of it is cleared."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.baseline_strata import before_project
from sinkbook.carbon.strata import name_strata
from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.defaults.factors import parameters
from sinkbook.methodologies.ar_am0010 import baseline_queries
from sinkbook.methodologies.ar_am0010.settings import KINDS, own_settings
from sinkbook.review.queries.blanks import Blank, in_strata
from sinkbook.review.queries.old_vegetation import LEAST_SHARE_OF_COVER, check_growth
from sinkbook.review.queries.strata_cells import forest_t_ha, query_strata, with_cells

#: How many times its growth curve a stratum's plots may hold before its planted share is doubted.
_OVER_CURVE = 1.5


def _forestry(account: Account) -> Iterator[Blank]:
    if own_settings(account.settings).baseline_forestry is None:
        yield Blank([], _("Add [baseline_forestry], even if none is planted."), None, {"key": "baseline_forestry"})


def _planted_share(account: Account) -> Iterator[Blank]:
    numbers, table = account.strata.numbers, account.book["strata"]
    rows = (numbers("cleared_fraction") < 1) & np.isnan(numbers("planted_fraction")) & (table.loss_projected.values > 0)
    cautious = with_cells(account, _("all of the old vegetation cleared"), rows, cleared_fraction=1.0)
    remedy = _(
        "cleared_fraction is under 1, which holds only if no more than that is planted. State the planted share."
    )
    yield from in_strata(account, rows, "planted_fraction", remedy, cautious)


def _burnt_share(account: Account) -> Iterator[Blank]:
    table = account.book["strata"]
    blank = np.isnan(account.strata.numbers("burned_fraction")) & np.isnan(account.strata.numbers("fire_used"))
    rows = blank & (table.burnt_share.values == 0) & (table.loss_projected.values > 0)
    words = _("all of the cleared vegetation burnt")
    cautious = with_cells(account, words, rows, burned_fraction=table.cleared_share.values)
    remedy = _("State it, even if it is 0. If fire was used and its extent is unknown, set fire_used to true.")
    yield from in_strata(account, rows, "burned_fraction", remedy, cautious)


def _check_nothing_planted(account: Account) -> None:
    table = account.book["strata"]
    rows = (account.strata.numbers("planted_fraction") == 0) & (table.cleared_share.values < 1)
    if "plots" in account.book and rows.any():
        message = _(
            "planted_fraction is 0 in {names}, which spares the old vegetation, but the project's trees are counted "
            "on that land. Give the share that is planted.",
            names=name_strata(account, rows),
        )
        cautious = with_cells(account, _("all of the old vegetation cleared"), rows, cleared_fraction=1.0)
        columns, against = ["planted_fraction", "cleared_fraction"], _("the stratum's trees")
        query_strata(account, "nothing-planted", "contradiction", message, rows, columns, against, cautious)


def _check_burnt_share(account: Account) -> None:
    table = account.book["strata"]
    if (rows := np.round(table.burnt_share.values - table.cleared_share.values, 9) > 0).any():
        message = _(
            "In {names} more is burnt than cleared_fraction says is cleared, but what burns is lost. Mend one.",
            names=name_strata(account, rows),
        )
        cautious = with_cells(account, _("the burnt share cleared"), rows, cleared_fraction=table.burnt_share.values)
        columns, against = ["cleared_fraction", "burned_fraction"], table.burnt_share.label
        query_strata(account, "cleared-under-burnt", "contradiction", message, rows, columns, against, cautious)


def _check_planted_plots(account: Account) -> None:
    """Plots that lie only on planted ground would credit the unplanted ground too."""
    book = account.book
    if "growing_ha" not in book["strata"] or "plots" not in book or "stratum_years" not in book:
        return
    share, parts = np.nan_to_num(account.strata.numbers("planted_fraction"), nan=1), book["stratum_periods"]
    curve = book["stratum_years"].projected_agb_t_ha.values.reshape(-1, len(share))
    stratum = parts.stratum.values - 1
    year = np.ceil(book["periods"].end_yr.values).astype(np.intp)[parts.interval.values - 1] - 1
    # A stand may well outgrow its curve, so only a share well under 1 can be told from a good site.
    expected = _OVER_CURVE * share[stratum] * curve[year, stratum]
    full = (share[stratum] * _OVER_CURVE < 1) & (parts.sample_agb_t_ha.values > expected)
    if (rows := np.isin(np.arange(len(share)), stratum[full])).any():
        message = _(
            "The plots of {names} hold far more than its planted_fraction could grow, and they are credited on the "
            "whole stratum. Lay plots over the unplanted ground too, or give only the planted area as area_ha.",
            names=name_strata(account, rows),
        )
        plots = book["plots"]
        scale = np.where(rows, share, 1)[stratum[plots.part.values - 1]]
        cautious = Cautious(
            _("only the planted share credited"), columns={repr(plots.tco2e_ha): partial(np.multiply, scale)}
        )
        against = _("The growth curve times the planted share")
        query_strata(
            account, "plots-on-planted-share", "sample", message, rows, ["planted_fraction"], against, cautious
        )


def _check_growth(account: Account) -> None:
    """Steady cover is still growing unless it is shown to be mature, and retained trees grow too."""
    table = account.book["strata"]
    for kind, more in ("tree", ["tree_increment_m3_ha_yr"]), ("shrub", []):
        growth, per_t = table[f"{kind}_baseline_tco2e_ha_yr"], table[f"{kind}_growth_tco2e_t"].values
        check_growth(account, kind, np.ones(table.size, dtype=bool), growth, per_t, [f"{kind}_climax_t_ha", *more])


def _check_climax_against_growth(account: Account) -> None:
    """A climax replaces the growth that is stated, and must not hide a faster one."""
    table, numbers = account.book["strata"], account.strata.numbers
    for kind in (kind for kind in KINDS if f"{kind}_steady_t_ha_yr" in table):
        counted, per_t = table[f"{kind}_baseline_tco2e_ha_yr"], table[f"{kind}_growth_tco2e_t"].values
        growth = f"{kind}_growth_t_ha_yr"
        columns = [f"{kind}_climax_t_ha", f"{kind}_years_to_climax", growth]
        own = [numbers(growth), *([numbers("tree_increment_m3_ha_yr")] if kind == "tree" else [])]
        own += [table[f"surveyed_{growth}"].values] if f"surveyed_{growth}" in table else []
        steady = np.where(np.isnan(own).all(axis=0), 0, table[f"{kind}_steady_t_ha_yr"].values)
        if not (rows := np.round(steady - counted.values / per_t, 9) > 0).any():
            continue
        first = int(rows.argmax())
        message = _(
            "The {kind} of {names} have a climax, so their baseline grows {counted:.2f} t/ha a year, and the "
            "{stated:.2f} that is given or surveyed is not used. Mend {climax} or its years, or remove the climax if "
            "the cover is steady.",
            kind=KINDS[kind],
            names=name_strata(account, rows),
            counted=counted.values[first] / per_t[first],
            stated=steady[first],
            climax=columns[0],
        )
        cautious = Cautious(_("the faster growth"), columns={repr(counted): partial(np.maximum, steady * per_t)})
        against = _("The growth that is given for the same vegetation")
        query_strata(account, "climax-hides-growth", "contradiction", message, rows, columns, against, cautious)


def _check_woody(account: Account) -> None:
    """A vegetation class or a woody cover names trees or shrubs that the biomass leaves out."""
    table, strata = account.book["strata"], account.strata
    stocks = {kind: table[f"old_{kind}_agb_t_ha"].values for kind in KINDS}
    as_shrubs = parameters()["shrub_forest_ratio"].value * strata.numbers("woody_cover") * forest_t_ha(account, "low")
    dense = strata.numbers("woody_cover") >= parameters()["least_shrub_cover"].value
    rows = dense & (stocks["tree"] + stocks["shrub"] < LEAST_SHARE_OF_COVER * as_shrubs)
    for kind, stock in stocks.items():
        named = np.array([f"{kind}s" in (name or "") for name in strata.values("vegetation")])
        rows |= named & (stock == 0) & ~(strata.numbers(f"{kind}_cover") > 0)
    if rows.any():
        message = _(
            "The vegetation class or woody_cover of {names} shows trees or shrubs, but little or no biomass is given "
            "for them. Give tree_agb_t_ha and shrub_agb_t_ha, or mend the class and the cover.",
            names=name_strata(account, rows),
        )
        implied = np.fmax(as_shrubs, stocks["shrub"])
        cautious = with_cells(account, _("the biomass that the cover implies"), rows, shrub_agb_t_ha=implied)
        columns = ["woody_cover", "vegetation", "tree_agb_t_ha", "shrub_agb_t_ha"]
        against = _("The cover times the region's forest, as in AR-TOOL14")
        known = (implied > stocks["shrub"])[rows].any()
        query_strata(
            account, "baseline-cover", "contradiction", message, rows, columns, against, cautious if known else None
        )


def _on_baseline_strata(check: Callable[[Account], None], account: Account) -> None:
    check(before_project(account))


_OF_OLD_VEGETATION = (_check_growth, _check_climax_against_growth, _check_woody, *baseline_queries.CHECKS)
BLANKS = {
    "baseline_forestry": _forestry,
    "strata.planted_fraction": _planted_share,
    "strata.burned_fraction": _burnt_share,
}
CHECKS = (
    _check_burnt_share,
    _check_nothing_planted,
    _check_planted_plots,
    *(partial(_on_baseline_strata, check) for check in _OF_OLD_VEGETATION),
)
