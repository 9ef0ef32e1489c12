"""Plots that vanish, shrink or change stratum between monitorings, and gaps in the numbering that may hide them."""

import math
import re
from collections import defaultdict

import numpy as np

from sinkbook.book.quantiles import student_t
from sinkbook.core.language import _, some
from sinkbook.project import frames
from sinkbook.project.cautious_plots import Array, scaled_plots, with_empty_plots, without_stock
from sinkbook.review.queries.lost_plots import check_lost_plots
from sinkbook.review.queries.renamed_plots import check_renamed_plots
from sinkbook.review.queries.samples import Sample, Visit, scaled_samples

_NUMBERED = re.compile(r"(.*?)(\d{1,6})")
#: Numbers that fill less of their range than this are cells of a grid, and not a count from first to last.
_CONSECUTIVE = 0.6


def check_plot_history(visit: Visit) -> None:
    _dropped(visit)
    check_renamed_plots(visit)
    check_lost_plots(visit)
    _shrunk(visit)
    _reassigned(visit)
    _numbers_skip(visit)


def _listed(visit: Visit) -> set[str]:
    return {*visit.inventory.plots.measured["plot"].to_list(), *visit.inventory.plots.passed_over["plot"].to_list()}


def _said_to_have_left(visit: Visit) -> set[str]:
    left = [at for at, part in enumerate(visit.inventory.parts) if part.left]
    return {plot for plot, part in visit.inventory.plots.passed_over["plot", "part"].rows() if part in left}


def _located_on_land_that_left(visit: Visit) -> list[str]:
    left = [parcel for part in visit.inventory.parts if part.left for parcel in part.parcels]
    if visit.earlier is None or not left:
        return []
    plots = visit.earlier.inventory.plots
    located = ~np.isnan(frames.numbers(plots.measured, "lat"))
    return plots.measured["plot"].filter(located & np.isin(plots.positions("parcel_at"), left)).to_list()


def _poorer(gone: Array, kept: Array) -> bool:
    """A one-sided t-test at 99.9%."""
    if min(len(gone), len(kept)) < 2:
        return False
    degrees = len(gone) + len(kept) - 2
    variance = (len(gone) * gone.var() + len(kept) * kept.var()) / degrees * (1 / len(gone) + 1 / len(kept))
    return bool(kept.mean() - gone.mean() > student_t(0.998, degrees) * np.sqrt(variance))


def _same_places(visit: Visit, sample: Sample) -> bool:
    """Whether most plots of the same name have the same latitude as before, to about 20 m."""
    if not (visit.earlier and sample.earlier in visit.earlier.samples and len(sample.pairs[0])):
        return False
    before, now = (
        frames.numbers(one.inventory.plots.measured, "lat")[rows - one.plots.start]
        for one, rows in zip((visit.earlier, visit), sample.pairs, strict=True)
    )
    return bool(2 * np.sum(np.abs(before - now) < 2e-4) > len(sample))


def _dropped(visit: Visit) -> None:
    listed, agb_t_ha = _listed(visit) - _said_to_have_left(visit), visit.plot_table.agb_t_ha.values
    lost = {*visit.inventory.monitoring.lost_plots, *_located_on_land_that_left(visit)}
    dropped: list[int] = []
    stayed: list[int] = []
    factors: dict[Sample, Array | float] = {}
    for earlier, samples in visit.successors().items():
        gone = [row for name, row in earlier.row_of.items() if name not in listed and name not in lost]
        kept = [row for name, row in earlier.row_of.items() if name in listed]
        # Land that left the project takes its plots with it, and about its share of them is expected.
        left = 1 - sum(sample.part.area_ha for sample in samples) / earlier.part.area_ha
        expected = len(earlier) * left
        if not kept or len(gone) <= (expected + 2 * math.sqrt(expected) + 0.5 if left > 1e-6 else 0):
            continue
        same_plots = any(sample.permanent or _same_places(visit, sample) for sample in samples)
        if same_plots or _poorer(agb_t_ha[gone], agb_t_ha[kept]):
            dropped, stayed = dropped + gone, stayed + kept
            now_t_ha = np.concatenate([sample.agb_t_ha for sample in samples])
            factors |= dict.fromkeys(samples, np.append(now_t_ha, agb_t_ha[gone]).mean() / (now_t_ha.mean() or 1))
    if dropped:
        message = _(
            "Plots that were measured before are missing on {day}, while others were measured again: {plots}. "
            "They held {gone:,.1f} t/ha, and those that stayed {kept:,.1f}. Measure them; one with no trees "
            "counts as 0.",
            day=visit.day,
            plots=some(visit.names(dropped)),
            gone=float(agb_t_ha[dropped].mean()),
            kept=float(agb_t_ha[stayed].mean()),
        )
        cautious = scaled_samples(_("the missing plots at their earlier stock"), factors)
        visit.query("plots-dropped", message, {"plots": visit.names(dropped)}, _("The monitoring before"), cautious)


def _shrunk(visit: Visit) -> None:
    per_ha = visit.plot_table.plots_per_ha.values
    shrunk: dict[int, float] = {}
    for sample in visit.samples:
        before, now = sample.pairs
        smaller = per_ha[now] > 1.05 * per_ha[before]
        if not smaller.any():
            continue
        # A crew that really took smaller plots found fewer trees on them.
        counts = visit.earlier.stem_counts if visit.earlier else visit.stem_counts
        as_many = visit.stem_counts[now[smaller]].sum() > 0.9 * counts[before[smaller]].sum() > 0
        if as_many or sample.permanent or _same_places(visit, sample):
            shrunk |= dict(zip(now[smaller].tolist(), (per_ha[before] / per_ha[now])[smaller].tolist(), strict=True))
    if shrunk:
        message = _(
            "These plots have as little as {share:.0%} of their earlier level area, which raises their stock per "
            "hectare: {plots}. Check plot_area_m2 and slope_deg in both monitorings.",
            share=min(shrunk.values()),
            plots=some(visit.names(shrunk)),
        )
        rows, shares = np.array(list(shrunk)), np.array(list(shrunk.values()))
        values = {"plots": visit.names(shrunk), "shares": np.unique(shares.round(3))}
        cautious = scaled_plots(_("those plots at their earlier area"), rows, shares)
        place = visit.at_plot(rows[0], "plot_area_m2")
        visit.query("plot-shrunk", message, values, _("The monitoring before"), cautious, **place)


def _reassigned(visit: Visit) -> None:
    if visit.earlier is None:
        return
    was_in = {name: sample for sample in visit.earlier.samples for name in sample.row_of}
    moved = {
        row: (was_in[name].name, sample.name)
        for sample in visit.samples
        for name, row in sample.row_of.items()
        if name in was_in and not (sample.earlier and name in sample.earlier.row_of)
    }
    if moved and any(sample.permanent or _same_places(visit, sample) for sample in visit.samples):
        names = visit.plot_table.names["plot"].values
        message = _(
            "These plots have changed stratum: {plots}. A plot stands for the land that it was drawn in. "
            "Put them back, or record the change as a split of the stratum.",
            plots=some(
                _("{name} (from {before} to {now})", name=names[row], before=before, now=now)
                for row, (before, now) in moved.items()
            ),
        )
        values, rows = {names[row]: strata for row, strata in moved.items()}, np.array(list(moved))
        place = visit.at_plot(rows[0], "stratum")
        visit.query("plot-reassigned", message, values, _("The monitoring before"), without_stock(rows), **place)


def _numbers_skip(visit: Visit) -> None:
    """A draw accounts for the numbers itself, and a table that lists an empty plot does not hide them."""
    monitoring, plots = visit.inventory.monitoring, visit.inventory.plots
    if monitoring.drawn or (monitoring.plots and (visit.plot_table.agb_t_ha.values[visit.plots] == 0).any()):
        return
    known, earlier = _listed(visit) | set(plots.unmeasured["plot"]), visit.earlier
    while earlier:
        known, earlier = known | _listed(earlier), earlier.earlier
    series: dict[str, set[int]] = defaultdict(set)
    for parts in filter(None, map(_NUMBERED.fullmatch, known)):
        series[parts[1]].add(int(parts[2]))
    gaps: dict[str, str] = {}
    for prefix, numbers in sorted(series.items()):
        whole = range(min(numbers), max(numbers) + 1)
        if len(numbers) >= max(4, _CONSECUTIVE * len(whole)):
            gaps |= {f"{prefix}{number}": prefix for number in whole if number not in numbers}
    if gaps and plots.measured.height:
        message = _(
            "The numbering of the plots has gaps: {plots}. A plot with no trees has no rows in a tree table, and "
            "leaving it out overstates the stock. List every plot in the plot table, the empty ones too.",
            plots=some(gaps),
        )
        strata = defaultdict(set)
        for name, stratum in plots.measured.select("plot", "stratum").rows():
            strata[name.rstrip("0123456789")].add(stratum)
        placed = [min(strata[prefix]) if len(strata[prefix]) == 1 else None for prefix in gaps.values()]
        cautious = with_empty_plots(visit.account.project, visit.inventory, placed)
        visit.query("plot-numbers-skip", message, {"missing": list(gaps)}, _("Plots numbered in turn"), cautious)
