"""Refuses soil surveys that cannot be compared."""

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.core.findings import suggest
from sinkbook.core.language import Text, _
from sinkbook.methodologies.iki_afolu.accounting_period import is_within_accounting_period
from sinkbook.methodologies.iki_afolu.measure_settings import SoilSurvey
from sinkbook.methodologies.iki_afolu.settings import own_settings

#: The keys that give one value for each core, or one for all.
BY_CORE = ("bulk_density_g_cm3", "stone_fraction")


def surveys_by_land(account: Account) -> dict[str, list[int]]:
    """The positions of each land's surveys, in the order of time."""
    found: dict[str, list[int]] = {}
    for row, one in sorted(enumerate(own_settings(account.settings).soil_survey), key=lambda pair: pair[1].date):
        found.setdefault(one.name, []).append(row)
    return found


def surveys_are_sound(account: Account) -> bool:
    listed, errors = own_settings(account.settings).soil_survey, account.findings.errors
    for rows in surveys_by_land(account).values():
        for nth, row in enumerate(rows):
            faults = _faults(account, listed[row], listed[rows[0]], listed[rows[nth - 1]] if nth else None)
            for key, message in faults.items():
                account.findings.error("value-invalid", message, key=f"soil_survey.{row}.{key}")
            if nth:
                is_within_accounting_period(account, listed[row].date, f"soil_survey.{row}.date")
    return account.findings.errors == errors


def _faults(account: Account, one: SoilSurvey, first: SoilSurvey, before: SoilSurvey | None) -> dict[str, Text]:
    strata, cores = account.strata.names if account.project.strata else [], len(one.carbon_percent)
    faults = {
        key: _("carbon_percent has {cores} cores, so give {cores} values here, or one for all.", cores=cores)
        for key in BY_CORE
        if len(getattr(one, key)) not in (1, cores)
    }
    if one.name in strata:
        for key in filter(lambda key: getattr(one, key), ("area_ha", "mitigation")):
            faults[key] = _("{name} is a stratum, so the strata table gives this. Remove it here.", name=one.name)
    elif one.area_ha is None:
        hint = suggest(one.name, strata) if strata else ""
        faults["area_ha"] = _("{name} is not a stratum, so it needs its area_ha. {hint}", name=one.name, hint=hint)
    elif one.area_ha > (first.area_ha or np.inf):
        faults["area_ha"] = _(
            "The area is larger than at the first survey. Give the added land a name and surveys of its own."
        )
    if one.mitigation not in (None, first.mitigation):
        faults["mitigation"] = _("Give the kind of mitigation in the first survey of this land. It holds for all.")
    if one.depth_cm != first.depth_cm:
        faults["depth_cm"] = _(
            "The first survey went to {depth:g} cm. Give cores of that same depth.", depth=first.depth_cm
        )
    if before and before.date == one.date:
        faults["date"] = _("This land has another survey on that day. Put all of its cores in one entry.")
    measures = own_settings(account.settings).measure
    if before and any(each.name == one.name and each.earns and any(each.reported_activity) for each in measures):
        faults["name"] = _(
            "A [[measure]] of this name is reported too, so its gain would count twice. Report only one."
        )
    return faults
