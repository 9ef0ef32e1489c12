"""The first crediting period and its renewals, with the baseline as revised at each (AR-AM0010, §III.3.2)."""

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import Expr, Match, Running
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.findings import suggest
from sinkbook.core.language import _
from sinkbook.methodologies.ar_am0010.forestry_settings import BaselineForestry
from sinkbook.methodologies.ar_am0010.settings import KINDS, own_settings

_SOURCE = AM0010("§III.3.2")


def renewed_years(account: Account) -> int:
    return sum(renewal.crediting_years for renewal in own_settings(account.settings).renewal)


def assessments(account: Account) -> dict[str, BaselineForestry | None]:
    """The region's forestry as assessed for each crediting period, by its key in project.toml."""
    settings = own_settings(account.settings)
    renewals = {f"renewal.{at}": renewal for at, renewal in enumerate(settings.renewal)}
    return {"baseline_forestry": settings.baseline_forestry, **renewals}


def add_crediting_periods(account: Account) -> Table:
    renewals, keys = own_settings(account.settings).renewal, list(assessments(account))
    lengths = [account.years - renewed_years(account), *(renewal.crediting_years for renewal in renewals)]
    starts = [account.day(sum(lengths[:at])) for at in range(len(lengths))]
    for key, renewal, start in zip(keys[1:], renewals, starts[1:], strict=True):
        if renewal.date != start:
            message = _(
                "The crediting period before this one ends on {end}, so the renewal must have that date. "
                "Mend the date or that period's length.",
                end=start,
            )
            account.findings.error("date-order", message, key=f"{key}.date")
    if account.years > 100:
        message = _("The crediting periods add up to {years} years, over the limit of 100.", years=account.years)
        account.findings.error("value-invalid", message, key=f"{keys[-1]}.crediting_years")
        account.findings.stop_on_errors()
    table = account.book.table(
        "crediting_periods", _("Crediting periods"), len(keys), lambda row: f"project.toml, {keys[row]}", index="c"
    )
    table.start = Names(starts, _("Start of the crediting period"))
    table.length_yr = Input(
        lengths,
        _("Crediting period"),
        "yr",
        origin=lambda row: f"project.toml, {keys[row] if row else 'project'}.crediting_years",
        symbol="T",
    )
    table.end_yr = Formula(
        Running("sum", table.length_yr), _("End of the crediting period"), "yr", _SOURCE, symbol="t_END"
    )
    table.start_yr = Formula(
        table.end_yr - table.length_yr, _("Start of the crediting period"), "yr", _SOURCE, symbol="t_START"
    )
    return table


def link_crediting_period(account: Account, table: Table, year: Expr) -> None:
    """Give a table of project years, or of slices of them, the link `crediting`."""
    periods = account.book["crediting_periods"]
    table.crediting = LinkTo(periods, Match(year - 1, periods.start_yr), _("Crediting period"))


def add_revised_growth(account: Account) -> None:
    """Add the table `renewal`: each stratum at each renewal. A value holds until a later renewal replaces it."""
    renewals, strata = own_settings(account.settings).renewal, account.strata
    if not renewals:
        return
    renewal, stratum = np.divmod(np.arange(len(renewals) * len(strata)), len(strata))
    table = account.book.table("renewal", _("Baseline growth as revised"), len(stratum), index="i,c")
    table.start = Names([renewals[at].date for at in renewal], _("Start of the crediting period"))
    table.stratum = Names([strata.names[at] for at in stratum], _("Stratum"))
    table.crediting = LinkTo(account.book["crediting_periods"], renewal + 1, _("Crediting period"))
    table.stratum = LinkTo(account.book["strata"], stratum, _("Stratum"))
    for kind in KINDS:
        table[f"{kind}_growth_t_ha_yr"] = _revised(account, f"{kind}_growth_t_ha_yr")


def _revised(account: Account, key: str) -> Input:
    strata = account.strata
    in_force: dict[str, tuple[float | None, str]] = dict.fromkeys(strata.names, (None, "project.toml"))
    rows: list[tuple[float | None, str]] = []
    for at, renewal in enumerate(own_settings(account.settings).renewal):
        for name, value in getattr(renewal, key).items():
            if name in in_force:
                in_force[name] = value, f"project.toml, renewal.{at}.{key}"
            else:
                message = _(
                    "{name} is not a stratum of the project. {hint}", name=name, hint=suggest(name, strata.names)
                )
                account.findings.error("stratum-unknown", message, key=f"renewal.{at}.{key}")
        rows += in_force.values()
    return setting_input(f"renewal.*.{key}", [value for value, _place in rows], origin=lambda row: rows[row][1])


def link_revised_growth(account: Account, rows: Table) -> None:
    """Give the strata of each year the link `renewal`, which is empty in the first crediting period."""
    renewal = rows.interval.target.crediting.values[rows.interval.values - 1] - 2
    position = renewal * len(account.strata) + rows.stratum.values - 1
    rows.renewal = LinkTo(account.book["renewal"], np.maximum(-1, position), account.book["renewal"].title)
