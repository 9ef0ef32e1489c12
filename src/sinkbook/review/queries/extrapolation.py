"""Models that are used far from the data that they were fitted on: double sampling, heights and biomass equations."""

import math

import numpy as np

from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults import published
from sinkbook.project.cautious_plots import times, without_stems
from sinkbook.review.queries.samples import Sample, Visit

_LEAST_MEASURED = 10
#: Standard errors between the measured plots and the others, beyond which they are no random part of one sample.
_MOST_STANDARD_ERRORS = 4
#: A modelled height this many times the tallest measured is a warning, and a query once such stems hold this share of
#: the biomass.
_TALLER, _MOST_TALLER = 1.5, 0.05
#: A model is trusted up to this factor beyond the diameters of the stems with a height.
_REACH = 1.25
#: In no stand does height fall more slowly than this power of the diameter.
_FLATTEST = 0.3
#: The shares of the biomass that may rest on such heights, and on stems outside their equation's range.
_MOST_MODELLED, _MOST_OUTSIDE = 0.2, 0.1


def check_extrapolation(visit: Visit) -> None:
    if "auxiliary_plots" in visit.account.book:
        _double_sampling(visit)
    if visit.has_stems:
        _equation_ranges(visit)
        if "height_fit" in visit.account.book["trees"]:
            _heights(visit)


def _measured_alone(samples: list[Sample]) -> Cautious:
    nothing = times(np.array([sample.row for sample in samples]), 0)
    columns = {"stratum_periods.slope": nothing, "stratum_periods.explained": nothing}
    return Cautious(_("the measured plots alone"), columns=columns)


def _double_sampling(visit: Visit) -> None:
    others, far, few = visit.account.book["auxiliary_plots"], {}, []
    for sample in visit.samples:
        if not len(rest := others.auxiliary.values[others.part.values == sample.row + 1]):
            continue
        own = sample.of_plots("auxiliary")
        error = own.std(ddof=1) * math.sqrt(1 / len(own) + 1 / len(rest))
        gap = (rest.mean() - own.mean()) * np.sign(sample.of_stratum("slope"))
        outside = np.mean((rest < own.min()) | (rest > own.max()))
        raised = sample.of_stratum("sample_mean") > 1.02 * sample.of_stratum("plot_mean")
        if raised and (gap > _MOST_STANDARD_ERRORS * error or outside > 0.5):
            far[sample] = {"low": float(own.min()), "high": float(own.max()), "mean": float(rest.mean())}
        elif len(own) < _LEAST_MEASURED:
            few.append(sample)
    if far:
        message = _(
            "Double sampling raises the stock by a line that is used far from the plots that it was fitted on: "
            "{strata}. Measure plots at random among all those with an auxiliary value.",
            strata=some(
                _(
                    "in {name} the measured plots have auxiliary values of {low:.4g} to {high:.4g}, and the others "
                    "a mean of {mean:.4g}",
                    name=sample.name,
                    **facts,
                )
                for sample, facts in far.items()
            ),
        )
        values = {sample.name: list(facts.values()) for sample, facts in far.items()}
        against, place = (
            _("The auxiliary values of the measured plots"),
            visit.inventory.plots.sheet.at(None, "auxiliary"),
        )
        visit.query("double-sampling-extrapolated", message, values, against, _measured_alone(list(far)), **place)
    if few:
        message = _(
            "Double sampling in {names} rests on a line through fewer than ten measured plots, which may fit well by "
            "chance. Measure more of the plots that have an auxiliary value.",
            names=some(sample.name for sample in few),
        )
        counts = {sample.name: [len(sample), sample.of_stratum("slope")] for sample in few}
        visit.query("double-sampling-few", message, counts, _("Ten measured plots"), _measured_alone(few))


def _heights(visit: Visit) -> None:
    fit, dbh_cm, height_m, used_m = map(visit.of_stems, ("height_fit", "dbh_cm", "height_m", "height_used_m"))
    measured = np.flatnonzero((height_m > 0) & (dbh_cm > 0))
    size = visit.account.book["height_fits"].size + 1
    thinnest, thickest, tallest, at_thinnest = np.full(size, np.inf), np.zeros(size), np.zeros(size), np.zeros(size)
    own_fit, own_cm, own_m = fit[measured], dbh_cm[measured], height_m[measured]
    np.minimum.at(thinnest, own_fit, own_cm)
    np.maximum.at(thickest, own_fit, own_cm)
    np.maximum.at(tallest, own_fit, own_m)
    smallest = own_cm <= 1.1 * thinnest[own_fit]
    np.maximum.at(at_thinnest, own_fit[smallest], own_m[smallest])

    # Only the few stems that are beyond the data of any model are compared with their own.
    has_data = tallest > 0
    lowest_m, least_cm = tallest[has_data].min(initial=np.inf), thinnest[has_data].max(initial=0) / _REACH
    stems = np.flatnonzero((used_m > lowest_m) | (dbh_cm < least_cm))
    stems = stems[(used_m[stems] > tallest[fit[stems]]) | (dbh_cm[stems] < thinnest[fit[stems]] / _REACH)]
    stems = stems[(fit[stems] > 0) & np.isnan(height_m[stems])]
    fit, dbh_cm, used_m = fit[stems], dbh_cm[stems], used_m[stems]
    thin = dbh_cm < thinnest[fit] / _REACH
    most_m = np.where(thin, at_thinnest[fit] * (dbh_cm / thinnest[fit]) ** _FLATTEST, tallest[fit])
    beyond = (used_m > most_m) & (thin | (dbh_cm > _REACH * thickest[fit]))
    agb_t_ha = visit.of_stems("agb_t_ha")
    beyond &= agb_t_ha[stems[beyond]].sum() > _MOST_MODELLED * agb_t_ha.sum()
    if (queried := beyond | (used_m > _TALLER * tallest[fit])).any():
        first = int(queried.argmax())
        what = _(
            "The height model is used far beyond its data. It gives {height:,.1f} m to a stem of {dbh:,.1f} cm, and "
            "the stems with a height have {low:,.1f} to {high:,.1f} cm and at most {tallest:,.1f} m. "
            "Measure the heights of such stems, or choose another heights.model.",
            height=float(used_m[first]),
            dbh=float(dbh_cm[first]),
            low=float(thinnest[fit[first]]),
            high=float(thickest[fit[first]]),
            tallest=float(tallest[fit[first]]),
        )
        if agb_t_ha[stems[queried]].sum() <= _MOST_TALLER * agb_t_ha.sum():
            message, place = visit.about_stems(stems[queried], "height_m", what)
            visit.account.findings.warning("height-extrapolated", message, **place)
            return
        lowered = times(stems[queried] + visit.stems.start, (most_m / used_m)[queried])
        cautious = Cautious(
            _("no height above what the measured stems support"), columns={"trees.height_used_m": lowered}
        )
        against = _("The stems whose heights were measured")
        visit.query_stems("height-extrapolated", stems[queried], "height_m", what, against, cautious, "sample")


def _equation_ranges(visit: Visit) -> None:
    """A few stems outside the range are a warning, and a tenth of the biomass is a query."""
    species, agb_t_ha = visit.account.project.species, visit.of_stems("agb_t_ha")
    known = [published.catalogued(entry.agb_kg or "") for entry in species.entries]
    ranges: dict[str, list[list[float] | None]] = {
        "dbh_cm": [entry.dbh_range_cm for entry in species.entries],
        "root_collar_cm": [entry.rcd_range_cm if entry else None for entry in known],
    }
    for column, limits in ranges.items():
        if not any(limits) or column not in visit.account.book["trees"]:
            continue
        low, high = np.array([pair or [0, np.inf] for pair in limits]).T
        sizes = visit.of_stems(column)
        outside = np.flatnonzero((sizes < low.max()) | (sizes > high.min()))
        species_at = visit.of_stems("species")[outside] - 1
        beyond = (sizes[outside] < low[species_at]) | (sizes[outside] > high[species_at])
        if not len(outside := outside[beyond]):
            continue
        what = _(
            "Stems with {share:.1%} of the biomass lie outside the diameters that their equation was fitted on "
            "({ranges}). They are counted. Show that it holds for them, or use another.",
            share=(share := float(agb_t_ha[outside].sum() / (agb_t_ha.sum() or 1))),
            ranges=some(
                Text("{name}: {low}–{high} cm", name=species.names[at], low=float(low[at]), high=float(high[at]))
                for at in np.flatnonzero(np.bincount(species_at[beyond]))
            ),
        )
        if share > _MOST_OUTSIDE:
            against, cautious = _("The equation's range of diameters"), without_stems(outside + visit.stems.start)
            visit.query_stems("outside-range", outside, column, what, against, cautious, "plausibility")
        else:
            message, place = visit.about_stems(outside, column, what)
            visit.account.findings.warning("outside-range", message, **place)
