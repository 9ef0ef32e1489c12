"""The report's chapters on requirements, additionality and the registers."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from sinkbook.book import Cell
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.analysis.indicators import NPV, UNIT_COST
from sinkbook.core.language import Text, _
from sinkbook.reports.document.chapters.common import joined, listed
from sinkbook.reports.document.model import (
    AS_GIVEN,
    PERCENT,
    TENTHS,
    Block,
    Chart,
    Facts,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Styled,
    Tone,
    Words,
)
from sinkbook.reports.document.tornado import sensitivity_chart
from sinkbook.review.additionality.verdict import Analysis
from sinkbook.review.assessment import STANDINGS, standing
from sinkbook.review.outcome import STATUSES, Evidence, Status
from sinkbook.review.registers import Register, Value
from sinkbook.review.requirements import Requirement

_TONES: dict[Status, Tone] = {"met": "good", "failed": "bad", "open": "open", "not_applicable": "note"}
_BY = {"data": _("by the data"), "answer": _("by an answer")}
#: A wider register is set as a description of each entry.
_MOST_COLUMNS = 5


def status(name: Status) -> Styled:
    return Styled(_TONES[name], STATUSES[name])


def _standing(one: Requirement) -> Words:
    if one.status != "met":
        return [status(one.status), Styled("quiet", "" if one.status == "open" else _BY[one.settled_by])]
    shown = standing(one) == "shown"
    return [Styled("good" if shown else "note", STATUSES["met"]), Styled("quiet", STANDINGS[standing(one)])]


def evidence_files(files: Sequence[Evidence]) -> Words:
    names = [one.file if one.found else _("{file} (missing)", file=one.file) for one in files]
    return Styled("quiet", _("Evidence: {files}", files=names)) if names else ""


def _why(one: Requirement) -> Words:
    """The status already says that a yes was declared. What a reader needs is its note, and the file to open."""
    is_declared = one.status == "met" and one.settled_by == "answer"
    return ["" if is_declared else one.reason, one.note and f"“{one.note}”", evidence_files(one.evidence)]


def requirements(calculation: Calculation) -> Iterator[Block]:
    review = calculation.review
    if not review.requirements:
        return
    how = _("The data settles a requirement where it can. For the rest, Sinkbook checks only that evidence is there.")
    yield Paragraph(joined([Styled("strong", review.tally), how], " "))
    for subject in dict.fromkeys(one.subject for one in review.requirements):
        own = [one for one in review.requirements if one.subject == subject]
        rows: list[list[Words]] = [
            [
                [one.text, Styled("quiet", Text("{section} · {id}", section=one.section, id=one.id))],
                _standing(one),
                _why(one),
            ]
            for one in own
        ]
        settled = all(one.status in ("met", "not_applicable") for one in own)
        yield Grid(subject, [_("Requirement"), _("Status"), _("Why")], rows, widths=(42, 16, 42), folded=settled)


def additionality(calculation: Calculation) -> Iterator[Block]:
    if (analysis := calculation.review.additionality) is None:
        return
    yield Paragraph(joined([Styled("strong", analysis.verdict), analysis.reason], " "), _TONES[analysis.status])
    if analysis.baseline:
        yield Paragraph(_("The baseline scenario is: {name}.", name=Styled("strong", analysis.baseline)))
    rows: list[list[Words]] = [
        [[step.title, Styled("quiet", step.section)], status(step.status), [step.reason, evidence_files(step.evidence)]]
        for step in analysis.steps
    ]
    yield Grid(_("Steps of the analysis"), [_("Step"), _("Status"), _("Why")], rows, widths=(26, 16, 58))
    if analysis.returns:
        yield Heading(_("Investment analysis"))
        yield from _investment(analysis)


def _investment(analysis: Analysis) -> Iterator[Block]:
    rows: list[list[Words]] = [
        [
            *(use.name, Figure(use.npv), Figure(use.irr, PERCENT)),
            *(Figure(use.payback_year), Figure(use.benefit_cost, ",.2f")),
        ]
        for use in analysis.returns
    ]
    npv: Words = [_("Net present value"), Styled("quiet", analysis.currency)]
    headers: list[Words] = [_("Land use"), npv, _("Internal rate of return"), _("Payback year"), _("Benefit to cost")]
    if analysis.returns[0].unit_cost:
        headers.append([UNIT_COST.label, Styled("quiet", analysis.currency)])
        rows = [[*row, Figure(use.unit_cost, UNIT_COST.spec)] for row, use in zip(rows, analysis.returns, strict=True)]
    notes = [
        _("Internal rate of return of {use}: {rates}.", use=use.name, rates=use.irr_text)
        for use in analysis.returns
        if use.irr.value is None
    ]
    yield Grid(_("Returns without credits"), headers, rows, notes)
    spec = analysis.indicator.spec
    found = ((analysis.lead, spec), (analysis.break_even_price, ",.2f"))
    if pairs := [(c.column.label, joined([Figure(c, spec), c.column.unit], " ")) for c, spec in found if c]:
        yield Facts(pairs)
    if not analysis.sensitivity:
        return
    note = _("A switching value is the change in one assumption at which the project would become attractive.")
    leads = [analysis.lead, *(end for one in analysis.sensitivity for end in (one.margin_low, one.margin_high))]
    # A use that never pays back has no lead to draw.
    drawn = all(cell and cell.value is not None for cell in leads)
    yield Chart(_("Sensitivity analysis"), partial(sensitivity_chart, analysis), note) if drawn else Paragraph(note)
    rows = [
        [one.name, Figure(one.margin_low, spec), Figure(one.margin_high, spec), Figure(one.switching, "+,.1%")]
        for one in analysis.sensitivity
    ]
    lower, higher = _("{span:.0%} lower", span=analysis.span), _("{span:.0%} higher", span=analysis.span)
    measure = analysis.currency if analysis.indicator is NPV else analysis.indicator.label
    caption = _("The project's lead under other assumptions, {currency}", currency=measure)
    yield from listed(caption, [_("Assumption"), lower, higher, _("Switching value")], rows, folded=True)


def registers(calculation: Calculation) -> Iterator[Block]:
    """That of leakage stands with the emissions."""
    for name, one in calculation.review.registers.items():
        yield from register(one) if name != "leakage" else ()


def register(kept: Register) -> Iterator[Block]:
    rows = [[_words(value) for value in row] for row in kept.rows]
    if not rows:
        yield Paragraph(_("{register}: there is no entry.", register=kept.title))
    elif len(kept.headers) <= _MOST_COLUMNS:
        yield from listed(kept.title, kept.headers, rows, 25, *[16] * (len(kept.headers) - 2), 43)
    else:
        described: list[list[Words]] = [
            [
                row[0],
                *(
                    [joined([Styled("quiet", header), value], " · ") for header, value in part if value]
                    for pairs in [list(zip(kept.headers, row, strict=True))]
                    for part in (pairs[1:4], pairs[4:])
                ),
            ]
            for row in rows
        ]
        yield from listed(kept.title, [kept.headers[0], _("Description"), _("Details")], described, 24, 26, 50)


def _words(value: Value) -> Words:
    match value:
        case Cell():
            return Figure(value, TENTHS)
        case float() | int():
            return Figure(value, AS_GIVEN)
        case date():
            return value.isoformat()
    return value or ""
