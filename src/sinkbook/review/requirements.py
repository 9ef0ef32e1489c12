"""Each requirement is settled by the data where it can be, and otherwise by the user's answer."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from sinkbook.core.findings import Finding, Findings, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.project.validation import Path
from sinkbook.review import outcome
from sinkbook.review.catalogue import SUBJECTS, Entry, catalogue, catalogued
from sinkbook.review.conditions import CONDITIONS, SIGNS
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import UNANSWERED, Evidence, Outcome, Status, lacking, sentences
from sinkbook.review.period_answers import Confirmation, Given, PeriodAnswers
from sinkbook.review.rules import RULES

Settled = Literal["data", "answer"]


@dataclass(frozen=True)
class Requirement:
    """With `settled_by` "answer", it is answered at `answer_at` in project.toml. `note` is the user's own text.

    Only a `conditional` requirement may be answered as not applicable. One that must hold `throughout` has
    `to_confirm` while its answer is that of an earlier period. One that is `only_claimed` has a yes but lacks the
    data that would show it. It stays open, and does not stop a seal.
    """

    id: str
    subject: Text
    section: str
    text: Text
    status: Status
    settled_by: Settled
    reason: Text
    note: str = ""
    evidence: tuple[Evidence, ...] = ()
    conditional: bool = False
    answer_at: Path = ()
    throughout: bool = False
    to_confirm: Confirmation | None = None
    only_claimed: bool = False

    @property
    def awaits_answer(self) -> bool:
        return bool(self.to_confirm) or (self.status, self.settled_by) == ("open", "answer")

    def figures(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "section": self.section,
            "text": self.text,
            "status": self.status,
            "settled_by": self.settled_by,
            "reason": self.reason,
            "note": self.note,
            "evidence": [vars(entry) for entry in self.evidence],
            "throughout": self.throughout,
            "to_confirm": self.to_confirm
            and {"period_end": str(self.to_confirm.day), "last_answer": self.to_confirm.last.answer},
        }


def settle(facts: Facts, entries: Sequence[Entry]) -> tuple[Requirement, ...]:
    """Settle every requirement. Adds a finding for each failure that has none yet, and one for all that stay open."""
    findings = facts.project.findings
    by_code: dict[str, list[Finding]] = defaultdict(list)
    for finding in findings:
        by_code[finding.code].append(finding)
    queries = [finding for finding in findings if finding.query]
    settled, unreported, answers = [], [], PeriodAnswers(facts.account)
    # The evidence of earlier periods stays among the inputs, so that every seal stores it.
    for one in answers.all_given():
        if one.path[-1] in facts.catalogue.ids:
            facts.evidence(one.answer.evidence, f"{one.key}.evidence")
    for entry in entries:
        own = [finding for code in entry.findings for finding in by_code[code]]
        own += [one for one in queries if one.query and one.query.kind in entry.query_kinds and one not in own]
        reported = _from_findings(own)
        from_data = _from_data(facts, entry, reported)
        given = answers.in_force(entry.id)
        answer, evidence = given.answer, facts.evidence(given.answer.evidence, f"{given.key}.evidence")
        # An admission counts against what the data shows; a claim never does.
        by_answer = from_data.answerable or (answer.answer == "no" and from_data.status != "failed")
        result = _from_answer(facts, entry, given, evidence, from_data) if by_answer else from_data
        if only_claimed := from_data.lacks_data and result.status == "met":
            result, by_answer = outcome.incomplete(sentences([_("A yes does not show this."), from_data.reason])), False
        again = answers.confirmation(given) if entry.throughout and by_answer else None
        if again and result.status in ("met", "not_applicable"):
            result = outcome.unknown(again.words) if answers.are_required else replace(result, reason=again.words)
        conditional = entry.conditional and not (entry.applies_if and SIGNS[entry.applies_if].holds(facts))
        head = (entry.id, SUBJECTS[entry.subject], entry.section, entry.text)
        how: Settled = "answer" if by_answer else "data"
        period = (answers.place_for(given) if entry.throughout else given.path, entry.throughout, again)
        answered = (answer.note, evidence, conditional)
        settled.append(Requirement(*head, result.status, how, result.reason, *answered, *period, only_claimed))
        if result is reported:
            continue
        if result.status == "failed":
            message = _("Not met ({section}): {text} {why}", section=entry.section, text=entry.text, why=result.reason)
            findings.failed(entry.id, message, **result.place)
        elif only_claimed:
            message = _("{id} ({section}) stays open. {why}", id=entry.id, section=entry.section, why=result.reason)
            findings.warning("requirement-not-shown", message, key=given.key)
        elif result.status == "open" and not (again and answers.are_required):
            unreported.append(entry.id)
    _report_open(findings, unreported)
    answers.report([one.id for one in settled if one.to_confirm])
    return tuple(settled)


def _from_findings(own: list[Finding]) -> Outcome | None:
    """The outcome that the calculation's own findings already give to a requirement, if any."""
    for severity, make in (("failed", outcome.failed), ("open", outcome.incomplete)):
        if messages := [finding.message for finding in own if finding.severity == severity]:
            more = _("The findings hold {count:,} more.", count=len(messages) - 2) if messages[2:] else None
            return make(sentences([*messages[:2], more]))
    return None


def _from_data(facts: Facts, entry: Entry, reported: Outcome | None) -> Outcome:
    if reported and reported.status == "failed":
        return reported
    if entry.when and not CONDITIONS[entry.when].holds(facts):
        return reported or outcome.not_needed(CONDITIONS[entry.when].otherwise)
    tested = facts.catalogue.function(entry.rule, RULES)(facts) if entry.rule else outcome.unknown(UNANSWERED)
    return tested if tested.status == "failed" else reported or tested


def _from_answer(
    facts: Facts, entry: Entry, given: Given, evidence: tuple[Evidence, ...], from_data: Outcome
) -> Outcome:
    answer = given.answer
    match answer.answer:
        case "no":
            return outcome.failed(_("The answer is no."), key=f"{given.key}.answer")
        case "yes":
            fault = lacking(evidence)
            return outcome.unknown(fault) if fault else outcome.met(_("The answer is yes, with evidence."))
        case "not_applicable" if not entry.conditional:
            return outcome.unknown(_("This requirement always applies. Answer yes or no."))
        case "not_applicable" if entry.applies_if and SIGNS[entry.applies_if].holds(facts):
            return outcome.unknown(sentences([SIGNS[entry.applies_if].words, _("So it applies. Answer yes or no.")]))
        case "not_applicable" if not answer.note.strip():
            return outcome.unknown(_("Say in a note why it does not apply."))
        case "not_applicable":
            return outcome.not_needed(_("The answer is that it does not apply."))
    return from_data


def check_answers(facts: Facts, entries: Sequence[Entry]) -> None:
    """An answer to another methodology's requirement is passed over, so that one project can run under each."""
    own = [entry.id for entry in entries]
    if strange := [one for one in PeriodAnswers(facts.account).all_given() if one.path[-1] not in own]:
        known = {entry.id for methodology in catalogued() for entry in catalogue(methodology).entries}
        for one in strange:
            if (name := str(one.path[-1])) not in known:
                message = _("{key} is not a key here. {hint}", key=name, hint=suggest(name, own))
                facts.project.findings.error("key-unknown", message, key=one.key)


def _report_open(findings: Findings, ids: list[str]) -> None:
    if ids:
        message = _(
            "Requirements still open: {count} ({ids}). sinkbook check lists them, and with --write-questions "
            "adds them to project.toml for you to answer.",
            count=len(ids),
            ids=some(ids, 4),
        )
        findings.open("requirements-open", message)
