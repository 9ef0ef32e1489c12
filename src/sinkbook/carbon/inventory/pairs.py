"""The change on plots that were measured twice (AR-TOOL14, §6.2)."""

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Formula, Input, LinkTo
from sinkbook.book.expression import Expr, total
from sinkbook.carbon.account import TCO2E_HA, Account
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory.moments import add_moments
from sinkbook.carbon.inventory.published import or_published
from sinkbook.carbon.periods import Periods
from sinkbook.core.language import _, some

_PAIRS = TOOL14("eq. 3 to 8")


def add_pairs(account: Account, periods: Periods, earlier: NDArray[np.intp], new: list[int]) -> tuple[Expr, Expr]:
    """Add each stratum's `change_mean` and `change_variance`. `new` are the rows of the plots that have no pair yet.

    Return whether each stratum is re-measured, and how many plots give its change.
    """
    rows, plots = periods.rows, account.book["plots"]
    plots.earlier = LinkTo(plots, earlier, _("The same plot last time"), symbol="p′")
    difference = plots.tco2e_ha - plots.earlier.tco2e_ha.otherwise(0)
    if new:
        label = _("The plot counts in the change")
        plots.paired = Input(
            ~np.isin(np.arange(plots.size), new), label, "", _("A new plot counts from next time"), symbol="I_PAIR"
        )
        rows.pairs = Formula(
            total(plots.paired, plots.part), _("Plots that give the change"), "", _PAIRS, whole=True, symbol="n_PAIR"
        )
        difference = difference * plots.paired
        _note_new_plots(account, periods, new)
    plots.difference = Formula(difference, _("Change since the last monitoring"), TCO2E_HA, _PAIRS, symbol="Δc_TREE")
    add_moments(rows, plots, "difference", "change", _PAIRS, pairs_only=bool(new))
    remeasured: Expr = rows.interval.remeasured
    own = [part.remeasured for part in periods.parts]
    if (periods.table.remeasured.values[periods.period_of] != own).any():
        rows.remeasured = Input(own, _("The same plots were measured again"), symbol="I_SAME")
        remeasured = rows.remeasured
    return remeasured, or_published(account, "plots", rows.pairs) if new else rows.plots_now


def _note_new_plots(account: Account, periods: Periods, new: list[int]) -> None:
    plots = account.book["plots"]
    for at, inventory in enumerate(account.project.inventories):
        if own := [row for row in new if periods.period_of[plots.part.values[row] - 1] == at]:
            message = _(
                "These plots are new on {day}: {plots}. They count in the stock now, and in the change from the next "
                "monitoring on. If one was measured before, mend its name.",
                day=inventory.monitoring.date,
                plots=some(plots.names["plot"].values[row] for row in own),
            )
            account.findings.warning("plots-new", message, **inventory.plots.sheet.at(None, "plot"))
