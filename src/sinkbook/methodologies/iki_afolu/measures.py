"""Any other measure, as sums of activity × factor × global warming potential (IKI AFOLU guidance, §4.1)."""

import numpy as np

from sinkbook.book import Formula, Names, Table
from sinkbook.book.expression import Choice, Expr, first_given, maximum, minimum, wrap
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.emissions.fuel_and_fertiliser import warming_potential
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.baseline_options import OPTIONS_VALUE, add_value_of_options
from sinkbook.methodologies.iki_afolu.contributions import symbol_of
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS, SCENARIOS
from sinkbook.methodologies.iki_afolu.settings import own_settings
from sinkbook.methodologies.iki_afolu.yearly_amounts import by_year


def add_measures(account: Account) -> Table | None:
    """Each term's `baseline`, `project`, `leakage` and `net` by year, planned and reported."""
    if not (listed := own_settings(account.settings).measure):
        return None
    _check_reported(account)
    table, source = account.entries("measure", _("Other measures"), listed, index="m"), IKI("§4.1")
    table["name"] = Names([one.name for one in listed], _("Name"))
    table.scenario = Names([one.scenario for one in listed], _("Scenario"))
    table.kind = Names([one.kind for one in listed], _("Kind"))
    is_gain = np.array([one.kind == "enhancement" for one in listed], dtype=np.intp)
    table.activity_unit = Names([one.unit for one in listed], _("Unit of the activity"))
    table.factor = setting_input(
        "measure.*.factor", [one.factor for one in listed], origin=lambda row: listed[row].source
    )
    factor: Expr = table.factor
    if add_value_of_options(account, table, ""):
        of_options = first_given(table[OPTIONS_VALUE], factor)
        cautious = (minimum(factor, of_options), maximum(factor, of_options))
        factor = Choice(is_gain, cautious, tuple(KINDS.values()))
    table.tco2e_per_unit = Formula(
        factor * warming_potential(account, [one.gas for one in listed]),
        _("Emissions for each unit"),
        TCO2E,
        source,
        symbol="EF_CO2e",
    )
    yearly = by_year(account, table, _("Other measures by year"))
    rows = yearly.rows
    rows.planned_activity = yearly.planned("activity", [one.activity for one in listed])
    rows.reported_activity = yearly.reported("reported_activity", [one.reported_activity for one in listed])
    gains = is_gain[rows.entry.values - 1]
    for stage in "planned", "reported":
        emitted = rows[f"{stage}_activity"] * rows.entry.tco2e_per_unit
        for scenario, label in SCENARIOS.items():
            own = np.array([one.scenario == scenario for one in listed], dtype=np.intp)[rows.entry.values - 1]
            rows[f"{stage}_{scenario}"] = Formula(
                Choice(own, (wrap(0), emitted), (_("other terms"), label)),
                label,
                TCO2E,
                source,
                symbol=symbol_of("reduction", scenario, stage),
            )
        baseline, project, leakage = (rows[f"{stage}_{scenario}"] for scenario in SCENARIOS)
        net = Choice(gains, (baseline - project - leakage, project - baseline - leakage), tuple(KINDS.values()))
        rows[f"{stage}_net"] = Formula(
            net, _("Mitigation"), TCO2E, IKI("§4.1, eq. 1, 2"), symbol=symbol_of("reduction", "net", stage)
        )
    return rows


def _check_reported(account: Account) -> None:
    """A term that earns, reported without those that are taken off it, would overstate the mitigation."""
    listed = own_settings(account.settings).measure
    earning = [one for one in listed if one.earns]
    for row, one in enumerate(listed):
        # A term with nothing of its own kind to be taken off, such as lone leakage, is set against the other kind.
        against = [each for each in earning if each.kind == one.kind] or earning
        most = max((len(each.reported_activity) for each in against), default=0)
        if one.earns or len(one.reported_activity) >= most:
            continue
        fields = {"years": most, "name": one.name}
        message = (
            _("A baseline is reported for {years} years, and {name} for fewer. Report the same years.", **fields)
            if against[0].kind == "reduction"
            else _("A gain is reported for {years} years, and {name} for fewer. Report the same years.", **fields)
        )
        account.findings.error("key-missing", message, key=f"measure.{row}.reported_activity")
