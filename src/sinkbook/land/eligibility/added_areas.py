"""Checks the terms for areas that join a project after validation. This module loads no GIS library."""

from datetime import date

import numpy as np

from sinkbook.core.dates import anniversary
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.land.rules import Additions, LandRules
from sinkbook.project.cautious_plots import scaled_strata
from sinkbook.project.load import Project
from sinkbook.project.strata import Strata


def without_added_strata(strata: Strata, only: list[int] | None = None) -> Cautious:
    added = strata.frame["included"].is_not_null() if only is None else np.isin(np.arange(len(strata)), only)
    return scaled_strata(_("the added areas left out"), np.where(added, 0, 1))


def _is_outlined(project: Project) -> bool:
    """The parcels themselves are no outline: they hold whatever is added to them."""
    if (land := project.settings.land) is None or (declared := land.expansion_area) is None:
        return False
    return declared.file != land.parcels or declared.layer not in (None, land.layer)


def _query_undeclared_area(project: Project, strata: Strata, terms: Additions, added: list[int]) -> None:
    names = sorted(strata.names[at] for at in added)
    message = _(
        "Areas may be added only within an expansion area that was declared at validation ({source}), and nothing "
        "shows that these lie in one: {names}. Name its outline in expansion_area under [land].",
        source=terms.source,
        names=some(names),
    )
    project.findings.query(
        "expansion-area-missing",
        message,
        kind="silence",
        subject="",
        values={"strata": names},
        compared_with=_("The terms for added areas"),
        cautious=without_added_strata(strata),
        key="land.expansion_area",
    )


def _query_national_time(project: Project, strata: Strata, terms: Additions, late: list[int]) -> None:
    years = project.settings.project.adding_years
    message = _(
        "These strata joined over {usual} years after registration, which only adding_years = {years} allows: {names}. "
        "Give a reason that cites the national law or decision that sets this time ({source}).",
        usual=terms.window_years,
        years=years,
        names=some(strata.names[at] for at in late),
        source=terms.source,
    )
    project.findings.query(
        "added-in-national-time",
        message,
        kind="plausibility",
        subject="",
        values={"adding_years": years},
        compared_with=_("The terms for added areas"),
        cautious=without_added_strata(strata, late),
        key="project.adding_years",
    )


def check_additions(project: Project, rules: LandRules) -> None:
    strata, general, findings = project.strata, project.settings.project, project.findings
    if strata is None or not strata.has("included"):
        return
    planted: list[date] = strata.values("planted")
    included = {position: day for position, day in enumerate(strata.values("included")) if day is not None}
    if (terms := rules.additions) is None:
        message = _("This methodology sets no terms for adding areas. Confirm with the programme that it allows them.")
        findings.warning("added-no-terms", message, **strata.at(min(included), "included"))
        return

    if terms.needs_expansion_area and not _is_outlined(project):
        _query_undeclared_area(project, strata, terms, list(included))

    def fail(code: str, faulty: list[int], column: str, rule: Text) -> None:
        if faulty:
            names = some(strata.names[position] for position in faulty)
            message = _(
                "{rule} ({source}). Mend the dates of these strata, or take them out: {names}.",
                rule=rule,
                source=terms.source,
                names=names,
            )
            findings.failed(code, message, **strata.at(faulty[0], column))

    years = terms.years(general.adding_years)
    if general.adding_years not in (None, years):
        message = _("adding_years is not used, since {source} allows no other time than its own.", source=terms.source)
        findings.warning("added-time-fixed", message, key="project.adding_years")
    if general.registered is None:
        message = _(
            "Areas may be added only within {years} years of registration ({source}). Give the date of registration.",
            years=years,
            source=terms.source,
        )
        findings.open("added-registration-unknown", message, key="project.registered")
    else:
        last = anniversary(general.registered, years)
        rule = _("Areas could be added until {day}, {years} years after registration", day=last, years=years)
        fail("added-too-late", [at for at, day in included.items() if day > last], "included", rule)
        usual = anniversary(general.registered, terms.window_years)
        if late := [at for at, day in included.items() if usual < day <= last]:
            _query_national_time(project, strata, terms, late)
    first = min((day for position, day in enumerate(planted) if position not in included), default=general.start)
    rule = _("An added area must start after the first ones, which were planted from {day}", day=first)
    fail("added-not-later", [at for at in included if planted[at] <= first], "planted", rule)
    if terms.within_crediting_period and general.crediting_years:
        end = anniversary(general.start, general.crediting_years)
        rule = _("An added area is credited only until the project's own period ends, on {day}", day=end)
        fail("added-outlasts", [at for at in included if planted[at] >= end], "planted", rule)
