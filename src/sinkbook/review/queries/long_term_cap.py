"""Whether a cap at the long-term average is too high: its curves lie above the plots, or it counts bare land."""

import numpy as np

from sinkbook.book.quantiles import student_t
from sinkbook.carbon.account import Account
from sinkbook.carbon.periods import of_whole_stratum
from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.project.cautious_plots import times


def query_cap_curves(account: Account) -> None:
    """The strata of one species are taken together, as they share its curve."""
    if "cap_curves" not in account.book:
        return
    curves, rows, yearly = (account.book[name] for name in ("cap_curves", "stratum_periods", "stratum_years"))
    groups = np.column_stack([curves.interval.values, curves.species.values])
    for period, species in np.unique(groups, axis=0).tolist():
        own = (groups == (period, species)).all(axis=1)
        parts = curves.part.values[own] - 1
        area_ha = of_whole_stratum(rows, "area_ha").values[parts]
        weights = area_ha / area_ha.sum()
        curve, mean = weights @ curves.projected_tco2e_ha.values[own], weights @ rows.mean_tco2e_ha.values[parts]
        t = student_t(account.default("confidence").value, int((rows.plots.values[parts] - 1).sum()))
        upper = mean + t * np.sqrt(weights**2 @ rows.mean_variance.values[parts])
        if not curve > upper * (1 + 1e-9):
            continue
        name, day = account.project.species.names[species - 1], account.project.inventories[period - 1].monitoring.date
        message = _(
            "Credits are capped at a long-term average that rests on the growth curve of {name}. On {day} the curve "
            "gives {curve:,.1f} t CO2e/ha, and the plots {mean:,.1f}, with an upper limit of {upper:,.1f}. "
            "Lower the curve to what the stands show.",
            name=name,
            day=day,
            curve=float(curve),
            mean=float(mean),
            upper=float(upper),
        )
        lowered = times(yearly.species.values == species, mean / curve)
        account.findings.query(
            "cap-curve-above-plots",
            message,
            kind="plausibility",
            subject=f"{name}:{day}",
            values={"curve": round(float(curve), 1), "plots": round(float(mean), 1)},
            compared_with=_("The upper limit of the plots' confidence interval"),
            cautious=Cautious(_("the curve lowered to the plots"), columns={repr(yearly.standing): lowered}),
            key=f"species.{name}.growth",
        )


def query_cuts_under_cap(account: Account) -> None:
    """The cap counts only planted land, and a harvest that gives neither area nor replanting is not taken out of it."""
    if "cap_curves" not in account.book:
        return
    history = account.project.land_history
    for at, cut in enumerate(account.settings.harvest):
        if cut.kind != "harvest" or cut.area_ha or cut.replanted or cut.date >= history.days[-1]:
            continue
        message = _(
            "The harvest of {day} in {name} has neither area_ha nor replanted, so its land still counts in the cap at "
            "the long-term average. Give the date on which it was replanted, or the area that lies bare.",
            day=cut.date,
            name=cut.stratum,
        )
        whole_ha = history.area_named(cut.stratum, cut.date)
        account.findings.query(
            "replanting-unstated",
            message,
            kind="silence",
            subject=f"{cut.stratum}:{cut.date}",
            values={"replanted": None},
            compared_with=_("The land that the cap counts as planted"),
            cautious=Cautious(_("that land left bare"), settings={("harvest", at, "area_ha"): whole_ha}),
            key=f"harvest.{at}.replanted",
        )
