"""IKI's own parts of the project document: its tables 1 and 2, and the planned side of its report form."""

from collections.abc import Iterator
from dataclasses import replace

from sinkbook.core.language import Text, _, some
from sinkbook.methodologies.iki_afolu import report
from sinkbook.methodologies.iki_afolu.settings import APPROACHES, iki_of, own_settings
from sinkbook.project.declarations import declaration
from sinkbook.project.settings.events import EMISSION_KINDS
from sinkbook.reports.document.chapters.common import figure, with_unit
from sinkbook.reports.document.model import (
    PERCENT,
    Block,
    Bullets,
    Facts,
    Figure,
    Heading,
    Headline,
    Headlines,
    Paragraph,
)
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parts import overview
from sinkbook.reports.filings.parts import pools_and_gases as boundary
from sinkbook.reports.filings.parts.pools_and_gases import CH4, CO2, N2O
from sinkbook.reports.filings.stated_values import entries_grid, in_words, inputs_grid, still_lacking

_GASES = {"co2e": f"{CO2}e", "ch4": CH4, "n2o": N2O}


def _stated(filing: Filing, *keys: str) -> Facts:
    iki, abouts = iki_of(filing.settings), {key: declaration(f"iki.{key}") for key in keys}
    return Facts(
        [
            (with_unit(about.label, about.unit, filing.lang), in_words(about, value))
            for key, about in abouts.items()
            if (value := getattr(iki, key))
        ]
    )


def _own_words(filing: Filing, key: str) -> Iterator[Block]:
    """A text that the settings hold, since the workbook's form takes it from there too."""
    words, title = getattr(iki_of(filing.settings), key), declaration(f"iki.{key}").label
    yield Heading(title)
    yield Paragraph(words) if words.strip() else still_lacking(_("The project has not stated this yet."))


def planned_figures(filing: Filing) -> Iterator[Block]:
    totals, years = filing.calculation.account.totals, filing.calculation.account.years
    over_years = _("t CO2e in {years} years", years=years)
    yield Headlines([Headline(one.label, figure(one), over_years) for one in (totals.attributed, totals.planned_whole)])


def scope(filing: Filing) -> Iterator[Block]:
    if iki_of(filing.settings).description.strip():
        yield from _own_words(filing, "description")


def mapped_land(filing: Filing) -> Iterator[Block]:
    """The guidance asks for no map, so none is missed."""
    if filing.calculation.land:
        yield from (*overview.location_map(filing), *overview.parcels(filing))


def measures(filing: Filing) -> Iterator[Block]:
    settings, by_year = (
        own_settings(filing.settings),
        _("A list gives one value for each project year, and its last value carries on."),
    )
    usual = iki_of(filing.settings).mitigation
    rice, others = (
        [dict(one) | {"mitigation": one.mitigation or usual} for one in entries]
        for entries in (settings.rice, settings.measure)
    )
    grids = [
        *entries_grid(
            filing,
            _("Rice fields"),
            "rice.*",
            rice,
            ("name", "area_ha", "days", "baseline_water", "project_water", "mitigation"),
        ),
        *entries_grid(
            filing,
            _("Other measures"),
            "measure.*",
            others,
            ("name", "kind", "scenario", "activity", "unit", "mitigation"),
        ),
    ]
    yield from (replace(grid, note=[grid.note, by_year]) for grid in grids)


def selected_pools(filing: Filing) -> Iterator[Block]:
    settings = own_settings(filing.settings)
    pools: list[boundary.Pool] = boundary.planting_pools(filing)
    if filing.calculation.project.strata is None:
        pools = [(label, False, _("Not relevant, since no trees are planted.")) for label, _counts, _why in pools]
    if settings.soil_survey:
        pools[-1] = pools[-1][0], True, _("Its change is measured with soil cores.")
    if gains := [one.name for one in settings.measure if one.kind == "enhancement"]:
        why = _("Their gain is an activity times a factor: {names}.", names=some(gains))
        pools.append((_("Stocks that other measures raise"), True, why))
    yield boundary.pools_grid(pools)


def selected_gases(filing: Filing) -> Iterator[Block]:
    settings = own_settings(filing.settings)
    gases: list[boundary.Gas] = list(boundary.OF_BURNING if filing.calculation.project.strata else ())
    if settings.rice:
        fields, burns_fuel = _("Rice fields"), any(any(one.fuel_tj) for one in settings.rice)
        fuel = _("Fuel that the project adds is counted.") if burns_fuel else _("The project states no added fuel.")
        gases += [
            (fields, CH4, True, _("Flooded fields give off methane, and the project changes how they are grown.")),
            (fields, N2O, True, _("What draining and added nitrogen give off is counted against the project.")),
            (fields, CO2, burns_fuel, fuel),
        ]
    listed: list[tuple[Text | str, str]] = [(EMISSION_KINDS[one.kind], one.gas) for one in filing.settings.emission]
    listed += [(one.name, one.gas) for one in settings.measure if one.kind == "reduction"]
    by_factor = _("Counted as an amount of activity times its factor.")
    gases += [(name, _GASES[gas], True, by_factor) for name, gas in dict.fromkeys(listed)]
    tested = _("Left out by the project. The test of its significance is under accuracy and rebound effects.")
    gases += [(one.name, _GASES["co2e"], False, tested) for one in settings.omitted_source]
    yield boundary.gases_grid(filing, gases)


def baseline_choice(filing: Filing) -> Iterator[Block]:
    calculation, approach = filing.calculation, iki_of(filing.settings).baseline_approach
    yield Heading(_("Baseline approach"))
    if approach:
        yield Paragraph(_("The project takes this approach: {approach}.", approach=APPROACHES[approach]))
    else:
        yield still_lacking(_("The project has not stated this yet."))
    yield from report.baseline_options(calculation)
    yield from _own_words(filing, "baseline_justification")


def accounting_period(filing: Filing) -> Iterator[Block]:
    yield Heading(_("Accounting period"))
    years, start = filing.calculation.account.years, filing.settings.project.start
    stated = _stated(filing, "lifetime_years", "duration_years", "continued_years", "justification")
    yield Facts([(_("Accounting period"), _("{years} years from {start}", years=years, start=start)), *stated.pairs])


def measure_inputs(filing: Filing) -> Iterator[Block]:
    for name in "rice", "measure":
        yield from inputs_grid(filing, name)


def planned_mitigation(filing: Filing) -> Iterator[Block]:
    yield from report.stage_mitigation(
        filing.calculation, "planned", figure(filing.calculation.account.totals.attributed)
    )


def funding(filing: Filing) -> Iterator[Block]:
    totals = filing.calculation.account.totals
    yield Paragraph(
        _(
            "IKI provides {share} of the funding, so that share of the direct mitigation is attributed to it. Indirect "
            "mitigation counts whole. Of the {whole} t CO2e that the project plans, {attributed} t CO2e are attributed "
            "to IKI.",
            share=Figure(filing.book.parameters["funding_share"], PERCENT),
            whole=figure(totals.planned_whole),
            attributed=figure(totals.attributed),
        )
    )
    if policies := iki_of(filing.settings).policy_frameworks:
        yield from (Heading(_("Policy frameworks")), Bullets(policies))


def accuracy_and_rebound(filing: Filing) -> Iterator[Block]:
    totals = filing.calculation.account.totals
    yield from _own_words(filing, "accuracy")
    yield from report.summary_notes(filing.calculation)
    if "omitted_source" in filing.book:
        limit = figure(totals.significance_limit)
        yield Paragraph(_("Amounts of up to {limit} t CO2e in all count as insignificant.", limit=limit))
        yield from report.omitted_sources(filing.calculation)
    yield from _own_words(filing, "rebound_effects")
    if "rebound" in totals:
        yield Paragraph(
            _(
                "The project puts them at {tonnes} t CO2e. They are not taken off the indicator.",
                tonnes=figure(totals.rebound),
            )
        )
