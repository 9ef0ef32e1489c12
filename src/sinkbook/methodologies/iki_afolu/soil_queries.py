"""The queries on soil surveys whose change is hard to believe."""

from collections.abc import Callable

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.defaults.factors import parameters
from sinkbook.methodologies.iki_afolu.settings import own_settings
from sinkbook.methodologies.iki_afolu.soil_checks import surveys_by_land


def query_soil(account: Account) -> None:
    if (table := account.book.tables.get("soil_survey")) is None:
        return
    listed, most = own_settings(account.settings).soil_survey, parameters()["soil_rate_limit"]
    start = account.settings.project.start
    for name, rows in surveys_by_land(account).items():
        first, stock = listed[rows[0]], table.stock_tc_ha.values
        for row in rows[1:]:
            years = table.time_yr.values[row] - max(0, table.time_yr.values[rows[0]])
            if (gain := float(stock[row] - stock[rows[0]])) > most.value * years:
                message = _(
                    "The soil of {name} gains {gain:,.1f} t C/ha in {years:.1f} years, and AR-TOOL16 allows at most "
                    "{most} a year. Check the units, and that both surveys had the same laboratory method.",
                    name=name,
                    gain=gain,
                    years=float(years),
                    most=most.value,
                )
                bounded = stock.copy()
                bounded[row] = stock[rows[0]] + most.value * years
                cautious = Cautious(_("no faster gain than that"), columns={"soil_survey.stock_tc_ha": _fixed(bounded)})
                _query(account, "soil-gain-fast", row, message, Text("{source}", source=most.source), cautious)
        for row in (row for row in rows if len(set(listed[row].carbon_percent)) == 1):
            message = _(
                "Every core of {name} on {day} has the same carbon_percent, so the survey shows no sampling error. "
                "Give each core's own result, and not their mean.",
                name=name,
                day=listed[row].date,
            )
            _query(account, "soil-cores-alike", row, message, _("The spread of real cores"), None)
        if rows[1:] and account.time(first.date) < -1:
            message = _(
                "The first soil survey of {name} is over a year before the project's start on {start}, so a gain from "
                "before the project would count. Give the survey made at the start.",
                name=name,
                start=start,
            )
            _query(account, "soil-survey-early", rows[0], message, _("The project's start"), None)
        if 0 < table.change_tc_ha.values[rows[-1]] < table.deducted_tc_ha.values[rows[-1]]:
            message = _(
                "The sampling deduction for the soil of {name} is larger than its gain, so a loss is reported. "
                "Take more cores, or sample again after more years.",
                name=name,
            )
            account.findings.warning("soil-uncertain", message, key=f"soil_survey.{rows[-1]}")
        if _has_shrunk_since(account, name, rows[-1]):
            message = _(
                "Land of {name} left the project after its last soil survey, whose gain still counts for that land. "
                "Sample the land that remains.",
                name=name,
            )
            _query(account, "soil-land-left", rows[-1], message, _("Area still in the project"), None)


def _fixed(values: np.ndarray) -> Callable[[np.ndarray], np.ndarray]:
    return lambda _stated: values


def _has_shrunk_since(account: Account, name: str, row: int) -> bool:
    table = account.book["soil_survey"]
    if not account.project.inventories or name not in account.strata.names or table.change_tc_ha.values[row] <= 0:
        return False
    parts, stratum = account.project.inventories[-1].parts, account.strata.names.index(name)
    kept_ha = sum(part.area_ha for part in parts if part.stratum == stratum and not part.left)
    return bool(kept_ha < table.area_ha.values[row] * (1 - 1e-9))


def _query(
    account: Account, code: str, row: int, message: Text, compared_with: Text, cautious: Cautious | None
) -> None:
    survey, table = own_settings(account.settings).soil_survey[row], account.book["soil_survey"]
    account.findings.query(
        code,
        message,
        kind="plausibility" if cautious else "sample",
        subject=f"{survey.name} {survey.date}",
        values={name: round(float(table[name].values[row]), 2) for name in ("stock_tc_ha", "change_tc_ha")},
        compared_with=compared_with,
        cautious=cautious,
        key=f"soil_survey.{row}",
    )
