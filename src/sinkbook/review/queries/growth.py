"""Whether the measured stocks and their growth are possible for the stands' ages."""

import math
from datetime import date

import numpy as np

from sinkbook.book import Table
from sinkbook.book.quantiles import student_t
from sinkbook.carbon.account import Account
from sinkbook.core.dates import years_since
from sinkbook.core.language import Text, _, some
from sinkbook.defaults import growth_bounds
from sinkbook.project.cautious_plots import Array, scaled_plots
from sinkbook.review.queries.samples import Sample, Visit, scaled_samples

_MOST_AGB_T_HA = 800
_LEAST_PLOTS = 6
#: A robust standard deviation is this many median absolute deviations.
MAD_TO_SD = 1.4826
#: A curve is meant to be cautious, and is least sure in the first years, so plots may pass it by this much.
_CURVE_FACTOR, _CURVE_MARGIN_T_HA = 2, 5


def check_growth(visit: Visit, disturbed: set[int]) -> None:
    """`disturbed` are the rows of the strata table with a loss on record, where bare and full plots lie together."""
    _stock_for_age(visit)
    _growth_since_last(visit)
    _against_curve(visit)
    _single_plots(visit, disturbed)


def projection_table(account: Account) -> Table | None:
    return next((one for one in account.book.tables.values() if "projected_agb_t_ha" in one and one.size), None)


def less_error(mean: float, sd: float, plots: int) -> float:
    """The mean less its sampling error. At most 15% is taken off, so that few or wild plots do not excuse a mean."""
    return max(mean - student_t(0.9, plots - 1) * sd / math.sqrt(plots), 0.85 * mean)


def _surely_at_least(values: Array) -> float:
    return less_error(float(values.mean()), float(values.std(ddof=1)), len(values))


def _is_above(sample: Sample, most_t_ha: float) -> bool:
    stocks = _estimated(sample)
    return bool(stocks.max() > most_t_ha) and _surely_at_least(stocks) > most_t_ha


def _estimated(sample: Sample) -> Array:
    """The plots' biomass, raised or lowered as double sampling moves their mean."""
    return sample.agb_t_ha * (sample.of_stratum("sample_mean") / (sample.of_stratum("plot_mean") or 1))


def _ages_and_stocks(limits: dict[Sample, float]) -> Text:
    return some(
        _(
            "{name} has {stock:,.0f} t/ha at {age:.1f} years, against {limit:,.0f}",
            name=sample.name,
            stock=float(_estimated(sample).mean()),
            age=sample.age_yr,
            limit=limit,
        )
        for sample, limit in limits.items()
    )


def _query_above(
    visit: Visit, code: str, message: Text, limits: dict[Sample, float], against: Text, words: Text
) -> None:
    values = {sample.name: [sample.mean_t_ha, round(sample.age_yr, 2)] for sample in limits}
    cautious = scaled_samples(words, {sample: most / _estimated(sample).mean() for sample, most in limits.items()})
    visit.query(code, message, values, against, cautious, "plausibility")


def on_record() -> Text:
    return _("The fastest plantations on record ({source})", source=growth_bounds.source())


def _stock_for_age(visit: Visit) -> None:
    limits = {one: growth_bounds.most_agb_t_ha(one.stated("species"), one.age_yr) for one in visit.samples}
    if over := {sample: most for sample, most in limits.items() if _is_above(sample, most)}:
        message = _(
            "The plots hold more above-ground biomass than such a plantation can grow by that age: {strata}. "
            "Check the planting date, the units, the plot areas and the equation, and that no old trees are counted.",
            strata=_ages_and_stocks(over),
        )
        _query_above(visit, "stock-above-published", message, over, on_record(), _("the most that can grow by then"))


def _growth_since_last(visit: Visit) -> None:
    over, rates = {}, []
    for sample in visit.samples:
        if (earlier := sample.earlier) is None:
            continue
        years, most = years_since(earlier.day, sample.day), growth_bounds.most_growth_t_ha_yr(sample.stated("species"))
        if sample.mean_t_ha - min(earlier.mean_t_ha, float(earlier.agb_t_ha.min())) <= most * years:
            continue
        if sample.permanent and len(sample.pairs[0]) > 1:
            before, now = (visit.plot_table.agb_t_ha.values[side] for side in sample.pairs)
            gain, least = float((now - before).mean()), _surely_at_least(now - before)
        else:
            gain = sample.mean_t_ha - earlier.mean_t_ha
            errors = (one.mean_t_ha - _surely_at_least(one.agb_t_ha) for one in (sample, earlier))
            least = gain - math.hypot(*errors)
        if least > most * years:
            over[sample] = sample.mean_t_ha - gain + most * years
            rate = _(
                "{name} gains {rate:,.0f} t/ha a year, against {most:,.0f}",
                name=sample.name,
                rate=gain / years,
                most=most,
            )
            rates.append(rate)
    if over:
        message = _(
            "Since the last monitoring the plots grew faster than such a plantation can: {strata}. "
            "Check the dates, and that both monitorings use the same units, plots and plot areas.",
            strata=some(rates),
        )
        _query_above(visit, "growth-too-fast", message, over, on_record(), _("the most that can grow by then"))


def curves_reached(account: Account, day: date) -> Array | None:
    """The most that each stratum's curve has reached by then, since a planned cut may not have taken place."""
    if (rows := projection_table(account)) is None:
        return None
    count = len(account.strata)
    reached = np.maximum.accumulate(np.vstack([np.zeros(count), rows.projected_agb_t_ha.values.reshape(-1, count)]))
    return np.array([np.interp(account.time(day), np.arange(len(reached)), own) for own in reached.T])


def limit_of_curve(curve_t_ha: float) -> float:
    return _CURVE_FACTOR * curve_t_ha + _CURVE_MARGIN_T_HA


def _against_curve(visit: Visit) -> None:
    if (curves := curves_reached(visit.account, visit.day)) is None:
        return
    over = {}
    for sample in visit.samples:
        curve = float(curves[sample.part.stratum])
        if later := sample.stand_start - sample.stated("planted"):
            # A replanted stand is as far along the curve as the first one was at its age.
            earlier = curves_reached(visit.account, visit.day - later)
            curve = curve if earlier is None else float(earlier[sample.part.stratum])
        if _is_above(sample, limit_of_curve(curve)):
            over[sample] = curve
    if over:
        message = _(
            "The plots hold over twice the above-ground biomass of the project's own growth curve: {strata}. "
            "Check the planting date, the units, the plot areas and the equation, or revise the curve.",
            strata=_ages_and_stocks(over),
        )
        against = _("The species' growth curve in project.toml")
        _query_above(visit, "stock-above-curve", message, over, against, _("the stock that the curve gives"))


def _single_plots(visit: Visit, disturbed: set[int]) -> None:
    agb_t_ha = visit.plot_table.agb_t_ha.values
    median = np.zeros(len(agb_t_ha))
    heavy, high, low = (np.zeros(len(agb_t_ha), bool) for _kind in range(3))
    for sample in visit.samples:
        own = sample.agb_t_ha
        median[sample.plots] = middle = np.median(own)
        heavy[sample.plots] = own > _MOST_AGB_T_HA
        if len(sample) < _LEAST_PLOTS or (own.max() <= 3 * middle and own.min() >= middle / 3):
            continue
        far = np.abs(own - middle) > 4 * MAD_TO_SD * np.median(np.abs(own - middle))
        low[sample.plots] = far & ((own < middle / 3) | (own > 3 * middle))
        if sample.part.stratum not in disturbed and np.count_nonzero(own) >= _LEAST_PLOTS:
            # Stocks are skewed, so a plot must also stand out on the log scale before it is queried.
            logs = np.log(np.where(own > 0, own, np.nan))
            logs -= np.nanmedian(logs)
            high[sample.plots] = logs > max(math.log(3.5), 4 * MAD_TO_SD * np.nanmedian(np.abs(logs)))

    def about(what: Text, rows: Array) -> Text:
        names = visit.plot_table.names["plot"].values
        listed = (
            _("{plot} ({value:,.1f} t/ha, median {median:,.1f})", plot=names[at], value=agb_t_ha[at], median=median[at])
            for at in rows
        )
        return _("{what} Plots: {plots}.", what=what, plots=some(listed, 5))

    def query(code: str, what: Text, rows: Array, against: Text, words: Text, most: Array | float) -> None:
        values = {"agb_t_ha": np.sort(agb_t_ha[rows]), "plots": visit.names(rows)}
        cautious = scaled_plots(words, rows, most / agb_t_ha[rows])
        visit.query(code, about(what, rows), values, against, cautious, "plausibility", **visit.at_plot(rows[0]))

    if len(rows := np.flatnonzero(heavy)):
        what = _("Plots hold more biomass than almost any forest. Check the units of the diameters and the plot areas.")
        query("plot-too-heavy", what, rows, Text("800 t/ha"), _("those plots at 800 t/ha"), _MOST_AGB_T_HA)
    what = _("Plots lie far from the others of their stratum. Check their rows and areas, and keep them if true.")
    if len(rows := np.flatnonzero(high & ~heavy)):
        query("plot-outlying", what, rows, _("The stratum's median"), _("those plots at the median"), median[rows])
    if len(rows := np.flatnonzero(low & ~high & ~heavy)):
        visit.account.findings.warning("plot-outlying", about(what, rows), **visit.at_plot(rows[0]))
