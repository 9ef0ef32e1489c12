"""The precision that each stratum's stock must reach by itself (AR-AM0010, §III.2)."""

import numpy as np

from sinkbook.book import Formula, Table
from sinkbook.book.expression import where
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.core.language import _, some


def check_stratum_precision(account: Account, rows: Table) -> None:
    uncertainty = where(rows.mean_tco2e_ha > 0, rows.half_width_tco2e_ha / rows.mean_tco2e_ha, 0)
    rows.uncertainty = Formula(uncertainty, _("Uncertainty of the stratum's stock"), "", AM0010("§III.2"), symbol="u")
    limit = account.default("precision").value
    missed = (np.round(rows.uncertainty.values, 12) > limit) & (rows.plots_now.values > 0)
    for at, inventory in enumerate(account.project.inventories):
        if len(own := np.flatnonzero(missed & (rows.interval.values == at + 1))):
            message = _(
                "On {day} these strata miss a precision of {limit:.0%}: {names}. Measure more plots in them.",
                day=inventory.monitoring.date,
                limit=limit,
                names=some(
                    _(
                        "{name} ({share:.1%})",
                        name=rows.names["stratum"].values[row],
                        share=float(rows.uncertainty.values[row]),
                    )
                    for row in own
                ),
            )
            account.findings.failed("stratum-precision", message, key=inventory.key)
