"""The forms that add an entry to the ledger: a seal, a correction, an issuance or an adjustment."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, HTTPException
from starlette.responses import Response

from sinkbook.book import Cell
from sinkbook.carbon.crediting.reporting_periods import REPORTED
from sinkbook.carbon.steps import CREDITABLE
from sinkbook.core.declaration import RARE
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding
from sinkbook.core.language import Text, _
from sinkbook.jobs.adjustments import record_adjustment
from sinkbook.jobs.ledger import record_issuance
from sinkbook.jobs.seal import record
from sinkbook.ledger.drift import sealed_columns
from sinkbook.ledger.entries import ADJUSTMENTS, Entry
from sinkbook.ledger.history import use_of_hash
from sinkbook.ledger.statement import Statement, name_of_lot
from sinkbook.project.toml_editing import changed_elsewhere
from sinkbook.reports.filings.plain_words import PlainWords
from sinkbook.review.period_answers import UNCONFIRMED
from sinkbook.web.finding_links import COMMANDS
from sinkbook.web.forms.field import Field, Words
from sinkbook.web.forms.posting import Form
from sinkbook.web.page import Page, Posted, This
from sinkbook.web.pages.ledger import STEP, sealed_statement

router = APIRouter()
_TITLES = {
    "period": _("Seal the next period"),
    "design": _("Seal the design"),
    "correction": _("Record a correction"),
    "issuance": _("Record what the registry issued"),
    "adjustment": _("Record lost credits, or a reversal made good"),
}
#: These entries store no inputs, so they can be made while the project has faults.
_WITHOUT_INPUTS = ("issuance", "adjustment")
_NOT_SEALED = _(
    "Nothing was sealed. Close any open queries and meet the requirements, or give a reason for sealing despite them."
)


def _lots(sealed: Statement | None) -> dict[str, Words]:
    return {
        f"{lot.period} {lot.vintage or lot.unit}": _(
            "Period {period}, {what}: {calculated:,} calculated, {issued:,} issued",
            period=lot.period,
            what=name_of_lot(lot),
            calculated=lot.calculated,
            issued=lot.issued,
        )
        for lot in (sealed.lots if sealed else ())
    }


def _fields(page: Page, kind: str) -> list[Field]:
    if kind not in _TITLES:
        raise HTTPException(404)
    by = Field("by", "text", _("Your name"), needed=True)
    reviewer = Field("reviewer", "text", _("Who reviewed it"))
    if kind == "correction":
        return [by, reviewer, Field("correction", "long", _("What was wrong, and why it changes"), needed=True)]
    replaces = Field("replaces", "number", _("Number of the entry that this one corrects"), whole=True, fold=RARE.title)
    if kind == "adjustment":
        kinds: dict[str, Words] = {name: meaning.label for name, meaning in ADJUSTMENTS.items()}
        hint = _("The number of the period that earned the credits, or that had the reversal.")
        return [
            by,
            Field("what", "choice", _("What happened"), needed=True, options=kinds),
            Field("period", "number", _("Period"), hint, needed=True, whole=True, low=1),
            Field("credits", "number", _("Credits"), needed=True, whole=True, low=0),
            Field("on", "date", _("Date"), needed=True),
            Field("reason", "long", _("How and why, with the registry's reference"), needed=True),
            replaces,
        ]
    if kind != "issuance":
        hint = _("Needed only while a requirement is failed or open. It stays on the record.")
        return [
            by,
            reviewer,
            Field("despite", "long", _("Reason for sealing with open queries or unmet requirements"), hint),
        ]
    return [
        by,
        Field("lot", "choice", _("Period and vintage"), needed=True, options=_lots(sealed_statement(page))),
        Field("credits", "number", _("Credits issued"), needed=True, whole=True, low=0),
        Field("on", "date", _("Date of issuance"), needed=True),
        Field("serials", "text", _("First serial number")),
        Field("last", "text", _("Last serial number")),
        Field("expires", "date", _("Expiry date, for tCERs and lCERs"), fold=RARE.title),
        replaces,
        Field("reason", "long", _("Reason for a correction, or for an excess"), fold=RARE.title),
    ]


def _show(page: Page, kind: str, form: Form, against: list[Finding] | None = None) -> Response:
    unmet = [
        one for one in page.findings if one.finding.severity in ("failed", "open") or one.finding.code == UNCONFIRMED
    ]
    if kind == "correction":
        unmet = [one for one in unmet if one.finding.code.startswith("sealed-")]
    return page.render(
        "seal.html",
        form.status,
        STEP,
        title=_TITLES[kind],
        kind=kind,
        form=form,
        against=page.placed(against) if against else unmet if kind not in _WITHOUT_INPUTS else [],
        period=_next_period(page) if kind == "period" else None,
    )


def _next_period(page: Page) -> dict[str, Any] | None:
    if (calculation := page.calculating.value) is None:
        return None
    sealed = len(calculation.ledger.periods) if calculation.ledger else 0
    settings, columns = calculation.project.settings, sealed_columns(calculation.book)
    if sealed >= len(settings.monitoring):
        return None
    days = [settings.project.start, *(monitoring.date for monitoring in settings.monitoring)]
    steps = filter(None, (CREDITABLE, calculation.account.credits.result, REPORTED))
    cells = [Cell(columns[step.name], sealed) for step in steps if step.name in columns]
    return {"start": days[sealed].isoformat(), "end": days[sealed + 1].isoformat(), "cells": cells}


@router.get("/seal")
def ask(page: This, kind: str = "period") -> Response:
    fields = _fields(page, kind)
    if kind not in _WITHOUT_INPUTS:
        page.calculation(_TITLES[kind])
    # The calculation's id changes with any input and with the ledger: what is sealed is what was shown, once.
    return _show(page, kind, Form(fields, {}, page.calculating.id))


def _work(kind: str, values: dict[str, Any], lang: str) -> Callable[[Folder], Entry]:
    if kind == "adjustment":
        return lambda folder: record_adjustment(folder, **values, lang=lang)
    if kind != "issuance":
        return lambda folder: record(folder, **values, design=kind == "design", lang=lang)
    period, what = values["lot"].split()
    serials = values.get("serials", ""), values.get("last", "")
    return lambda folder: record_issuance(
        folder,
        by=values["by"],
        period=int(period),
        credits=values["credits"],
        issued_on=values["on"],
        serial_range=serials if any(serials) else None,
        vintage=int(what) if what.isdigit() else None,
        unit=None if what.isdigit() else what,
        expires=values.get("expires"),
        replaces=values.get("replaces"),
        reason=values.get("reason", ""),
        lang=lang,
    )


@router.post("/seal")
def seal(page: This, posted: Posted, kind: str = "period") -> Response:
    workspace = page.workspace
    with workspace.saving:
        form = Form.posted(_fields(page, kind), posted, page.folder)
        values, last = form.read(None, page.lang), workspace.tasks.get("seal")
        if kind == "issuance" and values.get("credits"):
            needed = _("This is needed. Fill it in.")
            form.mistakes |= {key: needed for key in ("serials", "last") if not values.get(key)}
        if (last and not last.done) or form.version != page.calculating.id:
            form.refusals.append(changed_elsewhere())
        if form.mistakes or form.refusals:
            return _show(page, kind, form)
        workspace.sealing = kind, form.typed
        workspace.start("seal", _work(kind, values, page.lang))
    return page.redirect("/sealed")


@router.get("/sealed")
def outcome(page: This) -> Response:
    if (task := page.workspace.tasks.get("seal")) is None:
        return page.redirect(STEP.url)
    kind, typed = page.workspace.sealing
    if not task.wait():
        return page.render("working.html", step=STEP, title=_TITLES[kind])
    if task.value:
        return page.render(
            "sealed.html", step=STEP, title=task.value.title, entry=task.value, use_of_hash=use_of_hash(task.value)
        )
    form = Form(_fields(page, kind), typed, page.calculating.id)
    form.refusals = [_in_form(one, form, page.lang) for one in task.faults if one.severity == "error"]
    return _show(page, kind, form, [one for one in task.faults if one.severity != "error"])


def _in_form(finding: Finding, form: Form, lang: str) -> Finding:
    """The job's message, with this form's fields in place of the command's options."""
    if finding.code == "not-sealed" and finding.message.message.startswith("Nothing"):
        return replace(finding, message=_NOT_SEALED)
    labels = {f"--{field.name}": Text("{label}", label=field.label) for field in form.fields}
    return replace(finding, message=PlainWords(lang, commands=labels | COMMANDS).words(finding.message))
