"""Pairs each re-measured plot with its earlier measurement, and checks that none is missing."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from sinkbook.carbon.account import Account
from sinkbook.carbon.inventory.field_rows import Samples
from sinkbook.carbon.periods import Periods
from sinkbook.core.findings import suggest
from sinkbook.core.language import Text, _
from sinkbook.project import frames
from sinkbook.project.load import Inventory
from sinkbook.project.split_strata import Part


def earlier_plots(account: Account, periods: Periods, samples: Samples) -> tuple[NDArray[np.intp], list[int]]:
    """Return each re-measured plot's row in the previous monitoring or -1, and the rows of the plots that are new.

    An earlier plot that is missing is an error, unless `lost_plots` names it or it may lie on land that has left.
    """
    plots, inventories = account.book["plots"], account.project.inventories
    names, part_of = plots.names["plot"].values, (plots.part.values - 1).tolist()
    rows_of: dict[int, dict[str, int]] = defaultdict(dict)
    for row, part in enumerate(part_of):
        rows_of[part][names[row]] = row
    last_sample = {
        part: periods.measured_in[before]
        for part, before in enumerate(periods.previous)
        if before >= 0 and periods.measured_in[before] >= 0
    }
    # For each re-measured stratum, the samples that it had last time: one, or several if it is newly merged.
    paired: dict[int, set[int]] = {}
    for part, sample in last_sample.items():
        if periods.parts[part].remeasured and rows_of[periods.leads[part]]:
            paired.setdefault(periods.leads[part], set()).add(sample)
    earlier = np.full(plots.size, -1, dtype=np.intp)
    for part, own_samples in paired.items():
        before = {name: row for sample in sorted(own_samples) for name, row in rows_of[sample].items()}
        earlier[list(rows_of[part].values())] = [before.get(name, -1) for name in rows_of[part]]
    parcel_of = np.concatenate([inventory.plots.positions("parcel_at") for inventory in inventories]).tolist()
    missing: list[int] = []
    for at, inventory in enumerate(inventories):
        own = range(periods.starts[at], periods.starts[at + 1])
        due = {sample for part in own for sample in paired.get(part, ())}
        # A plot that still cannot be reached may be named again.
        lost_before = {name for one in inventories[:at] for name in one.monitoring.lost_plots}
        _check_lost_plots(account, inventory, {name for sample in due for name in rows_of[sample]} | lost_before)
        found = set(earlier[[row for part in own if part in paired for row in rows_of[part].values()]].tolist())
        excusing: dict[int, list[Part]] = defaultdict(list)
        for part in own:
            if part in last_sample and periods.leads[part] not in paired:
                excusing[last_sample[part]].append(periods.parts[part])
        missing += [
            row
            for sample in due
            for name, row in rows_of[sample].items()
            if row not in found
            and name not in inventory.monitoring.lost_plots
            and not any(_may_hold(part, parcel_of[row]) for part in excusing[sample])
        ]

    def is_missing(row: int) -> Text:
        return _(
            "Plot {name} is missing from its stratum in the next, re-measured monitoring. Add it there. If it could "
            'not be reached, name it in lost_plots. If the plots are new, use change = "independent".',
            name=names[row],
        )

    frames.row_errors(account.findings, "plot-unpaired", sorted(missing), is_missing, samples.at("plot"))
    for part in paired:
        if (pairs := sum(earlier[row] >= 0 for row in rows_of[part].values())) < 2 <= len(rows_of[part]):
            message = _(
                "Stratum {name} has {count} plots that were also measured last time, and needs two. "
                'Mend their names, or give it "independent" in change_by_stratum.',
                name=periods.parts[part].name,
                count=int(pairs),
            )
            account.findings.error("plot-unpaired", message, key=f"{inventories[periods.period_of[part]].key}.change")
    return earlier, [row for row, part in enumerate(part_of) if part in paired and earlier[row] < 0]


def _may_hold(part: Part, parcel: int) -> bool:
    """Land that leaves takes its plots with it, and a part that is not re-measured may have dropped its own.

    Any plot may be one of those, unless the part is made of parcels and the plot is known to lie in another.
    """
    return not (part.by_parcels and part.parcels) or parcel < 0 or parcel in part.parcels


def _check_lost_plots(account: Account, inventory: Inventory, earlier_names: set[str]) -> None:
    if not (lost := inventory.monitoring.lost_plots):
        return
    listed = set(inventory.plots.measured["plot"])
    for name, why in lost.items():
        if name not in earlier_names:
            message = _(
                "Plot {name} was not measured last time in a stratum that is now re-measured. {hint}",
                name=name,
                hint=suggest(name, earlier_names - listed),
            )
        elif name in listed:
            message = _(
                "Plot {name} is in lost_plots and also among this monitoring's plots. If it was reached, take it out "
                "of lost_plots. If not, delete its rows.",
                name=name,
            )
        elif not why.strip():
            message = _("Say why plot {name} could not be reached.", name=name)
        else:
            continue
        account.findings.error("lost-plot-invalid", message, key=f"{inventory.key}.lost_plots")
