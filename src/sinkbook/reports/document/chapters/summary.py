"""The first page: the result, how sure it is, and what stands in its way."""

from collections import Counter
from collections.abc import Iterator

from sinkbook.book import Table
from sinkbook.calculation.headlines import projections_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.credit_kinds import REVERSAL
from sinkbook.carbon.steps import CREDITABLE, NET, TREES, Step, has_any
from sinkbook.core.findings import Severity
from sinkbook.core.language import _
from sinkbook.project.declarations import declaration
from sinkbook.reports.document.chapters import ledger
from sinkbook.reports.document.chapters.common import (
    TCO2E,
    figure,
    in_tonnes,
    joined,
    listed,
    period_dates,
    period_name,
    total_of,
)
from sinkbook.reports.document.model import (
    PERCENT,
    TENTHS,
    Block,
    Facts,
    Figure,
    Grid,
    Heading,
    Headline,
    Headlines,
    Paragraph,
    Styled,
    Tone,
    Words,
)

_TONES: dict[Severity, Tone] = {"error": "bad", "failed": "bad", "open": "open", "warning": "note"}
_MOST_FAILURES = _MOST_QUERIES = 3
#: More columns would break their headings. The first page then keeps the subtotals, and the balance has the rest.
_MOST_STEPS_ACROSS = 4


def summary(calculation: Calculation) -> Iterator[Block]:
    periods = calculation.book.tables.get("periods")
    if headlines := list(_headlines(calculation, periods))[:4]:
        yield Headlines(headlines)
    yield from _largest_queries(calculation)
    yield from _state_of_requirements(calculation)
    if periods:
        yield from _reversals(calculation, periods)
        yield Paragraph(_certainty(calculation, periods))
    elif "years" in calculation.book:
        yield Paragraph(
            _(
                "The removals are a projection from growth curves. No trees have been measured, so it has no "
                "confidence interval and no deduction, and no credit can be issued on it."
            )
        )
    elif not headlines:
        yield Paragraph(_("This project has no figures yet."))
    if own := calculation.methodology.module("report"):
        yield from own.summary_notes(calculation)
    yield from (Paragraph(caveat, "note") for caveat in calculation.methodology.caveats)
    yield from ledger.sealed_notice(calculation)
    if periods:
        yield _periods(calculation, periods)
    yield Heading(_("The project"))
    yield Facts(list(_facts(calculation)))


def _headlines(calculation: Calculation, periods: Table | None) -> Iterator[Headline]:
    totals = calculation.account.totals
    over_years = _("t CO2e in {years} years", years=calculation.account.years)
    if own := calculation.methodology.module("report"):
        yield from own.headlines(calculation)
    if periods:
        last = periods.size - 1
        so_far = _("t CO2e to {day}", day=periods.names["end"].values[last])
        if credits := calculation.account.credits.headline(calculation.book):
            yield Headline(credits.column.label, Figure(credits), so_far)
        confidence = calculation.book.parameters["confidence"].value
        sure = _("period {number}, at {level:.0%} confidence", number=last + 1, level=confidence)
        yield Headline(periods.uncertainty.label, figure(periods.uncertainty, last, PERCENT), sure)
        yield Headline(_("Measured net removals"), figure(totals.measured_net), so_far)
    for cell in projections_of(calculation):
        if cell.column.name == "long_term_average":
            yield Headline(_("Long-term average"), Figure(cell), TCO2E)
        else:
            yield Headline(cell.column.label, Figure(cell), over_years)


def _largest_queries(calculation: Calculation) -> Iterator[Block]:
    if not calculation.queries:
        return
    largest = [
        joined([Styled("strong", f"{number}."), one.words], " ")
        for number, one in enumerate(calculation.open_queries[:_MOST_QUERIES], 1)
    ]
    where = _("The chapter “For the verifier” has them all, with any reasons.")
    yield Paragraph([Styled("strong", calculation.query_tally), *largest, where], "open" if largest else "note")


def _state_of_requirements(calculation: Calculation) -> Iterator[Block]:
    found = [finding for finding in calculation.findings if not finding.query]
    counts = Counter(finding.severity for finding in found)
    if counts["failed"]:
        head = _("This project fails requirements of its methodology. Do not claim these figures until they are met.")
        failures = [finding.message for finding in found if finding.severity == "failed"]
        more = len(failures) - _MOST_FAILURES
        rest = _("The findings hold {count:,} more.", count=more) if more > 0 else ""
        yield Paragraph([Styled("strong", head), *failures[:_MOST_FAILURES], rest], "bad")
    if counts["open"]:
        head = _("Some requirements are still open.")
        rest = _("The figures are provisional until those are answered. The findings say what is missing.")
        yield Paragraph(joined([Styled("strong", head), rest], " "), "open")
    if not counts["failed"] and not counts["open"]:
        head = _("No requirement is failed or open.")
        if claimed := sum(one.only_claimed for one in calculation.review.requirements):
            head = _(
                "No requirement is failed. Still open, because the holder says yes but the data does not show it: "
                "{count}.",
                count=claimed,
            )
        rest = _("This rests on the project's own data and answers. It is not a validation or a verification.")
        sentences: list[Words] = [Styled("strong", head), calculation.review.grounds, rest]
        if counts["warning"]:
            sentences.append(_("Warnings among the findings: {count:,}.", count=counts["warning"]))
        yield Paragraph(joined(sentences, " "), "note" if calculation.open_queries or claimed else "good")


def _reversals(calculation: Calculation, periods: Table) -> Iterator[Block]:
    if REVERSAL.name not in periods:
        return
    lines: list[Words] = [
        _(
            "{period} ({dates}) reverses {amount} t CO2e that had been credited.",
            period=period_name(row),
            dates=period_dates(calculation, row),
            amount=figure(periods.reversal, row),
        )
        for row in range(periods.size)
        if periods.reversal.values[row] > 0
    ]
    if lines:
        after = _(
            "The credits in force are now {amount} t CO2e, any reserve included.",
            amount=figure(periods.in_force, periods.size - 1),
        )
        yield Paragraph([Styled("strong", _("Credited carbon has been lost.")), *lines, after], "bad")


def _certainty(calculation: Calculation, periods: Table) -> Words:
    last = periods.size - 1
    measured = _(
        "In the latest period, {dates}, net removals were {net} t CO2e, with a sampling error of ± {error} t CO2e "
        "at {level:.0%} confidence.",
        dates=period_dates(calculation, last),
        net=figure(periods.net, last),
        error=figure(periods.error, last),
        level=calculation.book.parameters["confidence"].value,
    )
    deducted = (
        _("For that error, {amount} t CO2e is deducted.", amount=figure(periods.sampling_deduction, last))
        if periods.sampling_deduction.values[last]
        else _("Nothing is deducted for that error.")
    )
    scope = _("It is the error of sampling by plots, and leaves out that of the equations and default factors.")
    return joined([measured, deducted, scope], " ")


def _periods(calculation: Calculation, periods: Table) -> Grid:
    steps = calculation.account.steps.starting_at(CREDITABLE).worth_showing(periods)
    if len(steps.names) > _MOST_STEPS_ACROSS:
        steps = steps.of("creditable", "result", "memo")
    rows: list[list[Words]] = [
        [
            [period_name(row), Styled("quiet", period_dates(calculation, row))],
            figure(periods.net, row),
            figure(periods.uncertainty, row, PERCENT),
            *(figure(periods[step.name], row, sign=step.sign) for step in steps),
        ]
        for row in range(periods.size)
    ]
    if periods.size > 1:
        net, *others = (total_of(calculation, step) or "" for step in (NET, *steps))
        rows.append([_("Total"), net, "", *others])
    labels = [NET.label, periods.uncertainty.label, *(periods[name].label for name in steps.names)]
    headers = [_("Period"), *labels]
    # In letters: two dates, and then each header's longest word, so that none is broken.
    longest = (max(map(len, label.render(calculation.lang).split())) for label in labels)
    widths = [21, *(max(letters, 8) + 2 for letters in longest)]
    return Grid(in_tonnes(_("Results by monitoring period")), headers, rows, strong=[periods.size], widths=widths)


def _facts(calculation: Calculation) -> Iterator[tuple[Words, Words]]:
    account, general = calculation.account, calculation.project.settings.project
    yield _("Methodology"), calculation.methodology.title
    yield _("Years that are counted"), _("{years} years from {start}", years=account.years, start=general.start)
    if "strata" in calculation.book:
        yield _("Activity"), declaration("project.activity").words[general.activity]
        area = figure(account.totals.area_ha, spec=TENTHS)
        yield _("Project area"), _("{area} ha; strata: {count:,}", area=area, count=calculation.book["strata"].size)
        yield (
            _("Carbon pools"),
            joined(step.label for step in account.steps.of("pool") if _is_counted(calculation, step)),
        )
    if "gwp_ch4" in calculation.book.parameters:
        is_replaced = {"gwp_ch4", "gwp_n2o"} & account.settings.parameters.keys()
        replaced = _("Replaced by the project. See its parameters.")
        yield _("Global warming potentials"), replaced if is_replaced else f"IPCC {account.gwp.upper()}"
    for label, day in (_("Date of validation"), general.validated), (_("Date of registration"), general.registered):
        if day:
            yield label, day.isoformat()


def _is_counted(calculation: Calculation, pool: Step) -> bool:
    tables = [table for name in ("years", "periods") if (table := calculation.book.tables.get(name))]
    return pool == TREES or pool.name in calculation.account.pools or any(has_any(table, pool.name) for table in tables)


def findings(calculation: Calculation) -> Iterator[Block]:
    found, lang = calculation.findings, calculation.lang
    if not found:
        yield Paragraph(_("The checks found nothing to report."))
        return
    yield Paragraph(
        _(
            "A query is a point in the data that a verifier would ask about. "
            "A failed finding is a requirement that is not met. An open one has yet to be answered. "
            "A warning does not stand in the way, but an auditor may ask about it."
        )
    )
    rows: list[list[Words]] = [
        [
            Styled(_TONES[finding.severity], finding.label),
            finding.words,
            [finding.place(lang), Styled("quiet", finding.code)],
        ]
        for finding in found
    ]
    yield from listed(_("Findings"), [_("Status"), _("Finding"), _("Where")], rows, 14, 59, 27)
