"""IKI's own chapter of the report: mitigation by kind, direct or indirect, planned and reported."""

from collections.abc import Iterator
from dataclasses import replace

from sinkbook.book import Table
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.carbon.steps import ROUNDING, has_any
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.baseline_options import OPTIONS_VALUE
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, STAGES
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS
from sinkbook.methodologies.iki_afolu.reporting import AMOUNTS
from sinkbook.methodologies.iki_afolu.settings import APPROACHES, Iki, iki_of
from sinkbook.reports.document.chapters.common import TCO2E, book_grid, figure, in_tonnes, joined, listed, name_of
from sinkbook.reports.document.chapters.projection import from_start
from sinkbook.reports.document.charts import Bar, Series, Timeline, Waterfall
from sinkbook.reports.document.model import (
    AS_GIVEN,
    PERCENT,
    TENTHS,
    WHOLE,
    Block,
    Chart,
    Figure,
    Grid,
    Heading,
    Headline,
    Paragraph,
    Styled,
    Words,
)

_COLOURS = {
    ("direct", "enhancement"): "#3f8f5f",
    ("indirect", "enhancement"): "#a9d3b6",
    ("direct", "reduction"): "#3b78a8",
    ("indirect", "reduction"): "#a9c9e2",
}
_TERMS = ("baseline", "project", "leakage", "net", "net_so_far")
SEASONS = {"area_ha": AS_GIVEN, "days": AS_GIVEN} | dict.fromkeys(
    ("reported_baseline", "reported_project", "reported_deduction", "reported_net"), TENTHS
)
SOIL_STOCKS = {"cores": AS_GIVEN} | dict.fromkeys(("stock_tc_ha", "change_tc_ha", "half_width_tc_ha"), TENTHS)
_SOIL_TERMS = dict.fromkeys(("area_ha", "measured", "replaced", "baseline", "deduction", "net"), TENTHS)
_STATEMENTS = (
    "description",
    "baseline_justification",
    "justification",
    "accuracy",
    "rebound_effects",
    "policy_frameworks",
)


def headlines(calculation: Calculation) -> Iterator[Headline]:
    totals, over_years = calculation.account.totals, _("t CO2e in {years} years", years=calculation.account.years)
    yield Headline(totals.attributed.label, figure(totals.attributed), over_years)
    yield Headline(totals.reported_attributed.label, figure(totals.reported_attributed), TCO2E)


def summary_notes(calculation: Calculation) -> Iterator[Block]:
    if "reductions_net" in calculation.account.totals:
        yield Paragraph(
            _("The emission reductions rest on activity data and factors, and have no confidence interval.")
        )
    if "enhancements_net" in calculation.account.totals:
        yield Paragraph(
            _("The gains of the other measures rest on activity data and factors, and have no confidence interval.")
        )


def indicator(calculation: Calculation) -> Iterator[Block]:
    totals = calculation.account.totals
    yield Paragraph(
        _(
            "Mitigation is kept apart by kind, as direct or indirect, and as planned or reported. Direct mitigation "
            "is attributed by the share of the funding, {share}; indirect mitigation counts whole.",
            share=Figure(calculation.book.parameters["funding_share"], PERCENT),
        )
    )
    for stage, total in ("planned", totals.attributed), ("reported", totals.reported_attributed):
        yield Heading(total.label)
        yield from stage_mitigation(calculation, stage, figure(total))
        if stage == "planned" and "reductions_net" in totals:
            yield Chart(in_tonnes(_("From baseline emissions to the planned reduction")), _reductions(totals))
    yield from _reported_records(calculation)
    yield from _choices_and_tests(calculation)
    yield from statements(iki_of(calculation.project.settings))


def stage_mitigation(calculation: Calculation, stage: str, attributed: Figure) -> Iterator[Block]:
    book, totals, years = calculation.book, calculation.account.totals, calculation.book["mitigation"]
    parts = {key: name for key in _COLOURS if has_any(years, name := "_".join((stage, *key)))}
    if not parts:
        yield Paragraph(_("There is none so far."))
        return
    rows: list[list[Words]] = [
        [KINDS[kind], ROUTES[route], figure(totals[name]), figure(totals[f"{name}_attributed"])]
        for (route, kind), name in parts.items()
    ]
    yield Grid(
        in_tonnes(_("Mitigation by kind, {stage}", stage=STAGES[stage])),
        [_("Kind"), _("Mitigation"), _("Total"), _("Attributed to IKI")],
        [*rows, [_("Total"), "", "", attributed]],
        strong=[len(rows)],
    )
    if (buffer := f"{stage}_buffer") in totals:
        yield Paragraph(
            _(
                "These figures are after a buffer against reversals of {share}% of the gain in carbon stocks, which "
                "keeps back {tonnes} t CO2e.",
                share=Figure(book.parameters["buffer_percent"], AS_GIVEN),
                tonnes=figure(totals[buffer]),
            )
        )
    series = [
        Series(joined([KINDS[kind], ROUTES[route]]), "bar", _COLOURS[route, kind], points[1:])
        for (route, kind), name in parts.items()
        for points in [from_start(years.end_yr, years[name])]
    ]
    yield Chart(_("Mitigation by year, {stage}", stage=STAGES[stage]), Timeline(TCO2E, _("Project year"), series))
    yield from (form_grid(book[name], calculation.lang) for name in parts.values())


def form_grid(table: Table, lang: str, rows: range | None = None) -> Grid:
    """One of the report form's tables of baseline, project and leakage by year."""
    grid = book_grid(in_tonnes(table.title), table, dict.fromkeys(_TERMS, WHOLE), lang, rows)
    headers = [_("Year"), *(table[name].label for name in _TERMS[:-1]), _("Cumulative")]
    note = _("Leakage includes the deduction.") if has_any(table, "deduction") else ""
    if has_any(table, "buffer"):
        note = _("Leakage includes the buffer and any deduction.")
    return replace(grid, headers=headers, note=note, folded=True)


def _reductions(totals: Table) -> Waterfall:
    terms = {
        "project": _("Project emissions"),
        "leakage": _("Leakage"),
        "deduction": _("Deduction, filed as leakage"),
    }
    return Waterfall(
        [
            Bar(_("Baseline emissions"), figure(totals.reductions_baseline), True),
            *(Bar(label, figure(totals[f"reductions_{name}"], sign=-1)) for name, label in terms.items()),
            Bar(_("Emission reduction"), figure(totals.reductions_net), True),
        ]
    )


def _reported_records(calculation: Calculation) -> Iterator[Block]:
    tables, lang = calculation.book.tables, calculation.lang
    if periods := tables.get(reporting_periods.TABLE):
        steps = reporting_periods.statement_steps(AMOUNTS).worth_showing(periods)
        if any(has_any(periods, name) for name in steps.names):
            grid = book_grid(periods.title, periods, dict.fromkeys(steps.names, TENTHS), lang)
            yield replace(
                grid, note=[_("Planting has its own statement."), ROUNDING] if "periods" in tables else ROUNDING
            )
    if seasons := tables.get("rice_season"):
        yield book_grid(seasons.title, seasons, SEASONS, lang)
    if soil := tables.get("soil_survey"):
        yield book_grid(soil.title, soil, SOIL_STOCKS, lang)
        if later := soil.previous.values.nonzero()[0].tolist():
            grid = book_grid(_("Change in soil between surveys"), soil, _SOIL_TERMS, lang, later)
            yield replace(grid, note=_("The last column is the measured change less the three before it."))


def _choices_and_tests(calculation: Calculation) -> Iterator[Block]:
    totals = calculation.account.totals
    if approach := iki_of(calculation.project.settings).baseline_approach:
        yield Heading(_("Baseline approach"))
        yield Paragraph(_("The project takes this approach: {approach}.", approach=APPROACHES[approach]))
    yield from baseline_options(calculation)
    if "significance_limit" in totals:
        yield Heading(_("Significance and rebound effects"))
        yield Paragraph(
            _("Amounts of up to {limit} t CO2e in all count as insignificant.", limit=figure(totals.significance_limit))
        )
    yield from omitted_sources(calculation)
    if "rebound" in totals:
        lines = (totals.planned_whole, 1), (totals.rebound, -1), (totals.planned_less_rebound, 1)
        rows: list[list[Words]] = [[column.label, figure(column, sign=sign)] for column, sign in lines]
        note = _("They are not taken off the indicator. These totals are before IKI's share of the funding.")
        yield Grid(in_tonnes(_("Rebound effects")), ["", _("Total")], rows, note, strong=[2])


def baseline_options(calculation: Calculation) -> Iterator[Block]:
    if options := calculation.book.tables.get("baseline_option"):
        specs = {"year": ".0f", "net_return": AS_GIVEN, "value": AS_GIVEN}
        yield from _with_verdict(calculation, options, specs, "chosen")
        yield from _baselines(calculation)


def omitted_sources(calculation: Calculation) -> Iterator[Block]:
    if omitted := calculation.book.tables.get("omitted_source"):
        yield from _with_verdict(calculation, omitted, {"tco2e": TENTHS, "so_far": TENTHS}, "significant")


def _with_verdict(calculation: Calculation, table: Table, specs: dict[str, str], flag: str) -> Iterator[Block]:
    grid = book_grid(table.title, table, specs, calculation.lang)
    rows = [
        [*cells, _("yes") if is_so else _("no")] for cells, is_so in zip(grid.rows, table[flag].values, strict=False)
    ]
    yield replace(grid, headers=[*grid.headers, table[flag].label], rows=rows)


def _baselines(calculation: Calculation) -> list[Grid]:
    rows: list[list[Words]] = [
        [name_of(table, "name", row), figure(table[stated], row, ",.6g"), figure(table[OPTIONS_VALUE], row, ",.6g")]
        for name, stated in (("rice", "baseline_ch4_kg_ha"), ("measure", "factor"))
        if (table := calculation.book.tables.get(name)) and OPTIONS_VALUE in table
        for row, value in enumerate(table[OPTIONS_VALUE].values)
        if value == value
    ]
    headers = [_("Name"), _("Baseline as stated"), _("Baseline that the options give")]
    return listed(_("Baselines"), headers, rows, note=_("Of the two, the one that reports less is used."))


def statements(stated: Iki) -> Iterator[Block]:
    """The user's own words, under the titles of their settings."""
    said = [
        Paragraph([Styled("strong", _(Iki.model_fields[name].title or name)), words])
        for name in _STATEMENTS
        if (words := getattr(stated, name))
    ]
    if said:
        yield Heading(_("What the project states"))
        yield from said


CHAPTERS = {"indicator": (_("Mitigation indicator"), indicator)}
