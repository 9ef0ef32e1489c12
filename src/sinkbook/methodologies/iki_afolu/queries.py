"""The queries on rice fields, other measures, the baseline, rebound effects and IKI's share of the funding."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults.factors import factors
from sinkbook.methodologies.iki_afolu.baseline_options import baselines, uses_options
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, part_of
from sinkbook.methodologies.iki_afolu.reported_queries import REPORTED_CHECKS, SEASON_BLANKS
from sinkbook.methodologies.iki_afolu.rice_seasons import seasons_with_plans
from sinkbook.methodologies.iki_afolu.rice_settings import Rice, Season
from sinkbook.methodologies.iki_afolu.settings import iki_of, own_settings
from sinkbook.methodologies.iki_afolu.soil_queries import query_soil
from sinkbook.review.queries.blanks import Blank
from sinkbook.review.stated_values import owner_of

_IRRIGATED = ("continuous", "single_drainage", "multiple_drainage")


class _Fields(NamedTuple):
    """Where planned or reported rice stands in project.toml, and the key of its water regime there."""

    section: str
    row: int
    name: str
    water_key: str


def _nitrogen(account: Account) -> Iterator[Blank]:
    for row, one in enumerate(own_settings(account.settings).rice):
        if one.nitrogen_kg_ha is None:
            place = {"key": f"rice.{row}.nitrogen_kg_ha"}
            yield Blank([one.name], _("State it, even if it is 0."), None, place, one.name)


def _amendments(account: Account) -> Iterator[Blank]:
    for row, one in enumerate(own_settings(account.settings).rice):
        if "amendments" not in one.model_fields_set and one.baseline_ch4_kg_ha is None:
            remedy = _("Straw or manure can double a field's methane. State how much is worked in, even if it is 0.")
            yield Blank([one.name], remedy, None, {"key": f"rice.{row}.amendments"}, one.name)


def _kind(account: Account) -> Iterator[Blank]:
    """The baseline of an enhancement is taken off. Left as a reduction, it would be added."""
    listed = own_settings(account.settings).measure
    gains = {one.name for one in listed if one.kind == "enhancement"}
    emits = any((one.kind, one.scenario) == ("reduction", "project") for one in listed)
    for row, one in enumerate(listed):
        unstated = one.scenario == "baseline" and "kind" not in one.model_fields_set
        if unstated and gains and (one.name in gains or not emits):
            remedy = _("The project also has an enhancement. State which kind this baseline belongs to.")
            cautious = Cautious(_("that baseline taken off the gain"), {("measure", row, "kind"): "enhancement"})
            yield Blank([one.name], remedy, cautious, {"key": f"measure.{row}.kind"}, one.name)


def _funding(account: Account) -> Iterator[Blank]:
    is_direct = any("_direct_" in name for name in account.totals.columns)
    if is_direct and "funding_share" not in iki_of(account.settings).model_fields_set:
        yield Blank([], _("State it, even if IKI pays for all."), None, {"key": "iki.funding_share"})


def _query(account: Account, code: str, place: _Fields, message: Text, values: dict[str, Any], cautious: Any) -> None:
    """The first of the `values` is the project's, and `cautious` is another value for it."""
    key = next(iter(values))
    account.findings.query(
        code,
        message,
        kind="plausibility",
        subject=place.name,
        values=values,
        compared_with=Text("{source}", source=factors("rice_water").source),
        cautious=Cautious(_("{key} at {ends}", key=key, ends=cautious), {(place.section, place.row, key): cautious}),
        key=f"{place.section}.{place.row}.{key}",
    )


def _check_rice(account: Account) -> None:
    for row, one in enumerate(own_settings(account.settings).rice):
        _check_fields(account, _Fields("rice", row, one.name, "project_water"), one, one.baseline_water)
    for row, season, plan in seasons_with_plans(account):
        _check_fields(account, _Fields("rice_season", row, owner_of(season), "water"), season, plan.baseline_water)


def _check_fields(account: Account, place: _Fields, one: Rice | Season, before: str | None) -> None:
    water, after = factors("rice_water").values, getattr(one, place.water_key)
    # The most that published factors allow an irrigated field: drained several times, after a year without flooding.
    least_share = water["multiple_drainage"] * min(factors("rice_preseason").values.values())
    if one.baseline_ch4_kg_ha is not None and one.project_ch4_kg_ha is not None:
        if one.project_ch4_kg_ha < least_share * one.baseline_ch4_kg_ha:
            message = _(
                "project_ch4_kg_ha of {name} is {share:.0%} of the baseline's methane, and the published factors "
                "for drained fields leave at least {least:.0%}. Check both measurements.",
                name=place.name,
                share=one.project_ch4_kg_ha / one.baseline_ch4_kg_ha,
                least=least_share,
            )
            values = {"project_ch4_kg_ha": one.project_ch4_kg_ha, "baseline_ch4_kg_ha": one.baseline_ch4_kg_ha}
            usual = round(water["multiple_drainage"] * one.baseline_ch4_kg_ha, 1)
            _query(account, "rice-reduction", place, message, values, usual)
    elif after not in _IRRIGATED and water[after] < water[str(before)]:
        message = _(
            "The water regime of {name} changes from {before} to {after}. That is another kind of field, and not "
            "a change in how it is drained. Check {key}, and account for any rice that moves elsewhere.",
            name=place.name,
            before=before,
            after=after,
            key=place.water_key,
        )
        drained = "multiple_drainage" if before in _IRRIGATED else before
        _query(account, "rice-water", place, message, {place.water_key: after, "baseline_water": before}, drained)


def _check_options(account: Account) -> None:
    if not uses_options(account):
        return
    own, approach = own_settings(account.settings), iki_of(account.settings).baseline_approach
    given = {one.of for one in own.baseline_option}
    names = [name for _section, _row, name in baselines(account) if name not in given]
    if account.project.strata and not any(one.kind == "enhancement" and one.name in given for one in own.measure):
        names += account.strata.names
    if names:
        message = _(
            "baseline_approach is {approach}, but no [[baseline_option]] is listed for {names}, so the baseline there "
            "is only as stated. List the options. For a stratum, list them for a baseline [[measure]] of its area.",
            approach=approach,
            names=some(names),
        )
        account.findings.query(
            "baseline-options-missing",
            message,
            kind="silence",
            subject="",
            values={"baseline_approach": approach, "without options": sorted(names)},
            compared_with=_("What a stated value could take off"),
            cautious=None,
            key="iki.baseline_approach",
        )


def _check_rebound(account: Account) -> None:
    if "rebound" not in (totals := account.totals):
        return
    if (tco2e := float(totals.rebound.values[0])) > (limit := float(totals.significance_limit.values[0])):
        message = _(
            "rebound_tco2e comes to {tonnes:,.1f} t CO2e, above the {limit:,.1f} t that are insignificant, and it is "
            "not taken off. List it as leakage or as a project emission, and say so in a reason.",
            tonnes=tco2e,
            limit=limit,
        )
        account.findings.query(
            "rebound-significant",
            message,
            kind="contradiction",
            subject="",
            values={"rebound_tco2e": iki_of(account.settings).rebound_tco2e},
            compared_with=totals.significance_limit.label,
            cautious=None,
            key="iki.rebound_tco2e",
        )


def _check_project_terms(account: Account) -> None:
    listed = enumerate(own_settings(account.settings).measure)
    measures = {row: one for row, one in listed if one.kind != "enhancement"}
    names = sorted(one.name for one in measures.values() if one.scenario == "baseline")
    if names and not any(one.scenario == "project" for one in measures.values()):
        message = _(
            'No [[measure]] has scenario = "project", so all the baseline emissions of {names} count as avoided. '
            "Add what is still emitted under the project, even if its activity is 0.",
            names=some(names),
        )
        rows = [row for row, one in measures.items() if one.scenario == "baseline"]
        account.findings.query(
            "project-emissions-unstated",
            message,
            kind="silence",
            subject="",
            values={"baseline": names},
            compared_with=_("What a stated value could take off"),
            cautious=Cautious(_("none of those emissions avoided"), {("measure", row, "factor"): 0 for row in rows}),
            key="measure",
        )


def _check_gases_of_gains(account: Account) -> None:
    """Methane and nitrous oxide are emitted and never stored, as when peat is rewetted."""
    for row, one in enumerate(own_settings(account.settings).measure):
        if one.kind == "enhancement" and one.earns and one.gas != "co2e":
            message = _(
                "{name} is an enhancement with gas = {gas}, so that gas counts as a gain in carbon stocks. If the "
                'project emits it, give this term kind = "reduction", and it is taken off as a project emission.',
                name=one.name,
                gas=one.gas,
            )
            account.findings.query(
                "gas-counted-as-gain",
                message,
                kind="contradiction",
                subject=f"{one.name}:{one.gas}",
                values={"kind": one.kind, "gas": one.gas},
                compared_with=_("A carbon stock, which is counted in CO2"),
                cautious=Cautious(_("that gas as a project emission"), {("measure", row, "kind"): "reduction"}),
                key=f"measure.{row}.gas",
            )


def _check_routes(account: Account) -> None:
    """Only IKI's share of a direct term is taken off, while an indirect term counts whole."""
    listed = own_settings(account.settings).measure
    routes = [part_of(account, one)[0] for one in listed]
    for row, one in enumerate(listed):
        of_kind = [(each, routes[at]) for at, each in enumerate(listed) if each.earns and each.kind == one.kind]
        earning = {route for each, route in of_kind if each.name == one.name} or {route for _each, route in of_kind}
        if one.earns or not earning or routes[row] in earning:
            continue
        (other,) = earning
        message = _(
            "The mitigation of {name} is {route}, but that of the terms from which it is taken off is {other}. Give "
            "all the terms of a measure the same mitigation.",
            name=one.name,
            route=ROUTES[routes[row]],
            other=ROUTES[other],
        )
        account.findings.query(
            "measure-routes-differ",
            message,
            kind="contradiction",
            subject=f"{one.scenario}:{one.name}",
            values={"mitigation": routes[row], "of the other terms": other},
            compared_with=_("The other terms of the measure"),
            cautious=Cautious(
                _("{key} at {ends}", key="mitigation", ends=other), {("measure", row, "mitigation"): other}
            ),
            key=f"measure.{row}.mitigation",
        )


BLANKS = {
    "rice.*.nitrogen_kg_ha": _nitrogen,
    "rice.*.amendments": _amendments,
    "measure.*.kind": _kind,
    "iki.funding_share": _funding,
    **SEASON_BLANKS,
}
CHECKS = (
    _check_rice,
    *REPORTED_CHECKS,
    _check_project_terms,
    _check_gases_of_gains,
    _check_routes,
    query_soil,
    _check_options,
    _check_rebound,
)
