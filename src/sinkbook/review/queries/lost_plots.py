"""Permanent plots that could not be reached: whether leaving them out may flatter the change."""

import re

import numpy as np

from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.review.queries.samples import Sample, Visit

_MOST_LOST = 0.1
#: Words of a reason, in English and Spanish, that tell of lost trees and not of a lost way in.
_TREES_LOST = re.compile(
    r"\b(burn|fire\b|wildfire|clear(ed|ing|[- ]?(cut|fell))|felled|logged|harvest|dead\b|died\b|"
    r"quem|incendi|tala(d|r|\b)|cosech|muert)",
    re.IGNORECASE,
)


def check_lost_plots(visit: Visit) -> None:
    if not (reasons := visit.inventory.monitoring.lost_plots):
        return
    for earlier, samples in visit.successors(remeasured_only=True).items():
        lost = {name: row for name, row in earlier.row_of.items() if name in reasons}
        if not lost:
            continue
        stock = visit.plot_table.tco2e_ha.values[list(lost.values())]
        treeless = [name for name in lost if _TREES_LOST.search(reasons[name])]
        if not (doubt := _doubt(earlier, stock, treeless) or _too_many_in_all(visit, earlier, len(lost))):
            continue
        visit.account.findings.query(
            "plots-lost",
            _(
                "lost_plots leaves these plots of {name} out of the change on {day}: {plots}. {doubt} "
                "Measure them if you can. A plot that has lost its trees stays in the plot table, and counts as 0.",
                name=earlier.name,
                day=visit.day,
                plots=some(lost),
                doubt=doubt,
            ),
            kind="sample",
            subject=f"{earlier.name}:{visit.day}",
            values={"plots": sorted(lost)},
            compared_with=_("The monitoring before"),
            cautious=_without_trees(samples, stock),
            key=f"{visit.inventory.key}.lost_plots",
        )


def _doubt(earlier: Sample, lost_tco2e_ha: np.ndarray, treeless: list[str]) -> Text | None:
    if treeless:
        return _("The reason given for {plots} speaks of trees that were lost.", plots=some(treeless))
    if (share := len(lost_tco2e_ha) / len(earlier)) > _MOST_LOST:
        return _("They are {share:.0%} of its plots, which is over a tenth.", share=share)
    every, lost = earlier.of_plots("tco2e_ha"), float(lost_tco2e_ha.mean())
    mean, by_chance = float(every.mean()), every.std(ddof=1) * np.sqrt((1 - share) / len(lost_tco2e_ha))
    # Well under the mean is under half of it, or a fifth under it and by more than twice what chance would give.
    if lost < 0.5 * mean or lost < min(0.8 * mean, mean - 2 * by_chance):
        return _("They held {lost:,.1f} t CO2e/ha, and the stratum's mean was {mean:,.1f}.", lost=lost, mean=mean)
    return None


def _too_many_in_all(visit: Visit, earlier: Sample, lost_now: int) -> Text | None:
    """A few plots lost at each monitoring wear the sample down as much as many lost at once."""
    named = {name for one in visit.account.project.inventories for name in one.monitoring.lost_plots}
    still_lost: set[str] = set()
    sample = earlier
    while sample.part.remeasured and sample.earlier:
        sample = sample.earlier
        still_lost |= named.intersection(sample.row_of)
    still_lost.difference_update(earlier.row_of, visit.inventory.plots.measured["plot"])
    if (share := (lost_now + len(still_lost)) / (len(earlier) + len(still_lost))) <= _MOST_LOST:
        return None
    return _("With those that were lost before, they are {share:.0%} of its plots, which is over a tenth.", share=share)


def _without_trees(samples: list[Sample], lost_tco2e_ha: np.ndarray) -> Cautious:
    rows, pairs = [sample.row for sample in samples], sum(len(sample.pairs[0]) for sample in samples)

    def lowered(change_tco2e_ha: np.ndarray) -> np.ndarray:
        changed = change_tco2e_ha.copy()
        changed[rows] = (pairs * changed[rows] - lost_tco2e_ha.sum()) / (pairs + len(lost_tco2e_ha))
        return changed

    return Cautious(_("no trees on the lost plots"), columns={"stratum_periods.change_mean": lowered})
