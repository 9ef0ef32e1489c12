"""Reported rice: each season with its own area, days, water and inputs (IKI AFOLU guidance, §5.1)."""

from collections.abc import Iterator

import numpy as np

from sinkbook.book import Formula, LinkTo, Names
from sinkbook.book.expression import first_given
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.intervals import event_times
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.findings import suggest
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu import rice
from sinkbook.methodologies.iki_afolu.accounting_period import is_within_accounting_period
from sinkbook.methodologies.iki_afolu.contributions import Contribution, of_dated_rows, part_of
from sinkbook.methodologies.iki_afolu.rice_settings import Rice, Season
from sinkbook.methodologies.iki_afolu.settings import own_settings


def seasons_with_plans(account: Account) -> Iterator[tuple[int, Season, Rice]]:
    """Each season's position, the season, and the [[rice]] entry that it names."""
    own = own_settings(account.settings)
    plans = {one.name: one for one in own.rice}
    return ((row, one, plans[one.name]) for row, one in enumerate(own.rice_season) if one.name in plans)


def practice_of(season: Season, plan: Rice) -> rice.Practice:
    planned = rice.planned_practice(plan)
    amendments = planned.amendments if season.amendments is None else season.amendments
    return rice.Practice(season.water, season.preseason or planned.preseason, amendments)


def of_seasons(account: Account) -> Iterator[Contribution]:
    own = own_settings(account.settings)
    if not (listed := own.rice_season) or not _are_sound(account):
        return
    names = [one.name for one in own.rice]
    groups = np.array([names.index(one.name) for one in listed])
    plans = [own.rice[at] for at in groups]
    table = account.entries("rice_season", _("Rice seasons reported"), listed, index="s")
    table["name"] = Names([one.name for one in listed], _("Name"))
    event_times(account, table, [one.date for one in listed])
    table.group = LinkTo(account.book["rice"], groups, _("Rice fields"))
    year = table.time_yr.values.astype(np.intp)
    table.plan = LinkTo(account.book["rice_years"], groups * account.years + year, _("The plan for that year"))
    for key in "area_ha", "days", "nitrogen_kg_ha", "fuel_tj":
        table[key] = setting_input(f"rice_season.*.{key}", [getattr(one, key) for one in listed])
    practices = [practice_of(*pair) for pair in zip(listed, plans, strict=True)]
    rice.add_scaling_factors(account, table, "project", practices)
    table.newly_drained = rice.newly_drained(
        [(plan.baseline_water, one.water) for one, plan in zip(listed, plans, strict=True)]
    )
    nitrogen = first_given(table.nitrogen_kg_ha, table.group.project_nitrogen_kg_ha, table.group.nitrogen_kg_ha)
    table.applied_kg_ha = Formula(nitrogen, _("Nitrogen that is counted"), "kg/ha", IKI("§5.1"), symbol="Q_N,USED")
    rice.add_emissions_per_ha(account, table, table.group, listed, table.applied_kg_ha)
    fuel_tco2e = first_given(table.fuel_tj, table.plan.fuel_tj) * table.group.fuel_tco2e_tj
    rice.add_reduction(table, "reported", table, table.area_ha, fuel_tco2e)
    account.findings.cite_interpretation("rice-seasons")
    terms = {term: table[f"reported_{term}"] for term in ("baseline", "project", "deduction", "net")}
    yield from of_dated_rows("reported", [part_of(account, plan) for plan in plans], terms, table.time_yr.values)


def _are_sound(account: Account) -> bool:
    own, findings = own_settings(account.settings), account.findings
    errors, names = findings.errors, [one.name for one in own.rice]
    for row, one in enumerate(own.rice_season):
        place = f"rice_season.{row}"
        if names.count(one.name) != 1:
            message = _(
                "{name} must be the name of exactly one [[rice]] entry. {hint}",
                name=one.name,
                hint="" if one.name in names or not names else suggest(one.name, names),
            )
            findings.error("value-invalid", message, key=f"{place}.name")
        elif is_within_accounting_period(account, one.date, f"{place}.date"):
            _check_season(account, place, one, names.index(one.name))
    return findings.errors == errors


def _check_season(account: Account, place: str, season: Season, group: int) -> None:
    plan = own_settings(account.settings).rice[group]
    # Fields that were planned on measurements have no default to fall back on.
    measured = rice.is_measured(season) or rice.is_measured(plan)
    rice.require(account, place, season, list(rice.MEASURED) if measured else ["days", "water"])
    if measured:
        rice.ask_for_source(account, place, season)
    if season.fuel_tj:
        rice.require(account, f"rice.{group}", plan, ["fuel_tco2e_tj"])
    year = int(account.time(season.date))
    if any(plan.reported_area_ha[year : year + 1]):
        message = _(
            "Project year {year} of {name} is also in reported_area_ha, so it would count twice. Put 0 there.",
            year=year + 1,
            name=season.name,
        )
        account.findings.error("value-invalid", message, key=f"{place}.date")
