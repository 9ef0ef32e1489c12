"""The pages that read the ledger: its statement, its verification, and what has changed since an entry."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

from fastapi import APIRouter
from starlette.responses import Response

from sinkbook.audit.comparison import SUBJECTS, TABLES, Change
from sinkbook.core.language import Text, _
from sinkbook.core.monitoring_dates import monitoring_date
from sinkbook.defaults.factors import parameters
from sinkbook.jobs.diff import diff
from sinkbook.jobs.ledger import statement
from sinkbook.jobs.verify import examine
from sinkbook.ledger import LEDGER_FILE
from sinkbook.ledger.drift import describe_value
from sinkbook.ledger.listings import listings
from sinkbook.ledger.settings_diff import KeyChange
from sinkbook.ledger.statement import Statement
from sinkbook.project.all_settings import AllSettings
from sinkbook.reports.document.model import plain
from sinkbook.reports.filings.change_labels import described
from sinkbook.web import steps
from sinkbook.web.chapters import WithoutQueryIds
from sinkbook.web.forms.field import Words
from sinkbook.web.page import Page, This
from sinkbook.web.tables import SPECS

router = APIRouter()
STEP = steps.BY_NAME["ledger"]


def sealed_statement(page: Page) -> Statement | None:
    """The ledger's statement, if there is a ledger. It can be read while the project has faults."""
    return statement(page.folder, page.lang)[0] if page.folder.has(LEDGER_FILE) else None


@router.get("/ledger")
def ledger(page: This) -> Response:
    sealed, listed = sealed_statement(page), page.document.at("monitoring")
    dates = [monitoring_date(one) for one in listed if isinstance(one, dict)] if isinstance(listed, list) else []
    unsealed = dates[len(sealed.periods) if sealed else 0 :]
    labelled = WithoutQueryIds(page.lang, users_names=page.places.plain.users_names)
    queries = page.placed(page.calculating.value.queries) if page.calculating.value else []
    asked = {(query.id, query.values): one.message for one in queries if (query := one.finding.query)}
    tables = [replace(one, rows=labelled.words(one.rows)) for one in listings(sealed, asked)] if sealed else []
    return page.render("ledger.html", statement=sealed, tables=tables, unsealed=unsealed)


@router.get("/verify")
def verify(page: This) -> Response:
    title, lang = _("Verify the ledger"), page.lang
    task = page.task("verify", lambda folder: examine(folder, lang=lang))
    verdict = page.finished(task, title)
    # A proof is made afresh each time that it is asked for.
    page.workspace.forget(task)
    return page.render("verify.html", step=STEP, title=title, verdict=verdict, findings=page.placed(verdict.findings))


@router.get("/changes")
def changes(page: This, since: int | None = None) -> Response:
    title, lang = _("What has changed"), page.lang
    found = page.finished(page.task(f"changes {since}", lambda folder: diff(folder, since, None, lang)), title)
    return page.render(
        "changes.html",
        step=STEP,
        title=title,
        found=found,
        subjects=[
            (SUBJECTS[name], [_line(one, lang) for one in own])
            for name, own in groupby(found.changes, lambda one: one.subject)
        ],
        tables=TABLES,
        columns={name: {one.name: one.label for one in SPECS[name].columns} for name in TABLES},
        value=_value,
    )


def _value(one: Any) -> Words:
    return "–" if one is None else Text("{it}", it=one if type(one) is float else describe_value(one, 400))


def _line(change: Change, lang: str) -> list[str]:
    """What changed, and its value before and after. A setting and a default go by their labels."""
    words: Sequence[Any] = [change.name, _value(change.before), _value(change.after)]
    if change.subject == "files":
        words = [
            change.name,
            _("added") if change.before is None else _("no longer used") if change.after is None else _("changed"),
        ]
    elif change.subject != "areas" and change.name.partition(".")[0] in AllSettings.model_fields:
        words = described(KeyChange(change.name, change.before, change.after))
    elif change.subject == "parameters" and change.name in parameters():
        words = [parameters()[change.name].label, *words[1:]]
    return [plain(one, lang) for one in words]
