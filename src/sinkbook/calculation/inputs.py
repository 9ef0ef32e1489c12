"""Reads a project's files, and opens the account that its equations write in."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from sinkbook.book import Parameter
from sinkbook.carbon.account import Account
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError, suggest
from sinkbook.core.language import _
from sinkbook.land.loading import locate_inventories, read_land
from sinkbook.ledger import OUTSIDE_INDEX
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.date_checks import query_late_dates, refuse_early_events
from sinkbook.project.load import Project, load_baseline_strata, load_inventories, load_project
from sinkbook.project.validation import Path

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey


def open_project(
    folder: Folder, methodology: str | None = None, lang: str | None = None, changes: Mapping[Path, Any] | None = None
) -> Project:
    """The project as if its file held these values. Its faults so far are among its findings."""
    if (folder.root / OUTSIDE_INDEX).exists():
        from sinkbook.ledger.restore_paths import stand_ins

        folder.stand_ins = stand_ins(folder.root) | folder.stand_ins
    chosen: dict[Path, Any] = {("project", "methodology"): methodology, ("project", "lang"): lang}
    try:
        project = load_project(
            folder, Findings(), {**(changes or {}), **{key: value for key, value in chosen.items() if value}}
        )
    except InputError as error:
        raise InputError(error.findings, lang or error.lang) from None
    if (name := project.settings.project.methodology) not in METHODOLOGIES:
        message = _("{name} is not a methodology. {hint}", name=name, hint=suggest(name, METHODOLOGIES))
        project.findings.error("methodology-unknown", message, key="project.methodology")
    return project


def read_field_data(project: Project, rules: Methodology | None) -> "Survey | None":
    """Read the maps and each monitoring's tables. With no methodology, it checks the tables and then stops."""
    land = read_land(project, rules.land) if rules else None
    load_baseline_strata(project)
    load_inventories(project)
    refuse_early_events(project)
    if rules is None:
        raise InputError(project.findings)
    locate_inventories(project, land, rules.land)
    return land


def new_account(project: Project, rules: Methodology) -> Account:
    general = project.settings.project
    account = Account(project, general.gwp or rules.gwp, rules.pools.intersection(general.pools))
    account.steps, account.credits = rules.steps.plus(*rules.credits.steps), rules.credits
    account.terms, account.citations = rules.terms, rules.citations
    account.defaults, account.usual_gwp = rules.defaults(account), rules.gwp
    account.years = (rules.years(account) or 100) + rules.renewed_years(account)
    account.book.parameter(
        Parameter("crediting_years", account.years, _("Years that are counted"), "yr", "project.toml", symbol="T_CP")
    )
    query_late_dates(project, account.day(account.years))
    if rules.needs_strata and project.settings.tables.strata is None and not project.file.dropped:
        project.findings.error(
            "key-missing", _('Name the strata table under [tables]: strata = "strata.csv".'), key="tables.strata"
        )
    if project.strata is None and (rules.needs_strata or project.settings.tables.strata):
        # The equations, which ask for these, cannot run without strata.
        for name, value in project.settings.crediting if project.settings.monitoring else ():
            if value is None and (key := f"crediting.{name}") in rules.keys:
                project.findings.error("key-missing", _("{key} is missing. Add it.", key=name), key=key)
        project.findings.stop_on_errors()
    return account
