"""The strata and species, the removals that they promise, and the data behind them."""

from collections.abc import Iterator

from sinkbook.book.text import unit_text
from sinkbook.carbon.steps import has_any
from sinkbook.core.language import _
from sinkbook.project.declarations import declaration
from sinkbook.reports.document.chapters import projection
from sinkbook.reports.document.chapters.common import book_grid, listed, with_unit
from sinkbook.reports.document.chapters.species_equations import (
    BY_AGE,
    as_stated,
    is_equation,
    species_equations,
    values_by_key,
)
from sinkbook.reports.document.model import AS_GIVEN, PERCENT, TENTHS, Block, Figure, Heading, Paragraph, Styled, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parts.period_work import events_grid
from sinkbook.reports.filings.stated_values import (
    filed_parameters,
    inputs_grid,
    spare_account,
    species_name,
    still_lacking,
    strata_grid,
)

_FACTORS = "wood_density", "bef", "root_shoot", "carbon_fraction", "rotation_years"
_CURVES = (*BY_AGE, "thinnings")


def strata(filing: Filing) -> Iterator[Block]:
    yield from strata_grid(filing, _("Strata of the planting"), "area_ha", "species", "planted")
    yield from strata_grid(filing, _("Climate and soil of the strata"), "climate", "elevation_m", "rainfall_mm", "soil")
    yield from strata_grid(
        filing,
        _("Former use and preparation of the land"),
        "land_use",
        "management",
        "input",
        "soil_disturbed_fraction",
    )


def species(filing: Filing) -> Iterator[Block]:
    if not (entries := filing.settings.species):
        return
    yield Heading(_("Tree species"))
    sources, rows = filing.calculation.project.file.sources, []
    for name, entry in entries.items():
        stated = values_by_key(entry)
        for key in (*_CURVES, *_FACTORS):
            if stated[key] not in (None, []) and not is_equation(stated[key]):
                about, source = declaration(f"species.*.{key}"), sources.get(f"species.{name}.{key}") or entry.source
                label = _("Growth curve: {what}", what=about.label) if key.startswith("growth.") else about.label
                value = _thinnings(stated[key]) if key == "thinnings" else as_stated(stated[key])
                row: list[Words] = [species_name(filing, name), with_unit(label, about.unit, filing.lang), value]
                rows.append([*row, Styled("quiet", source or _("not given"))])
    headers = [_("Species"), _("Parameter"), _("Value"), _("Source")]
    yield from listed(_("Growth and factors of the species"), headers, rows, 18, 32, 20, 30)
    yield from species_equations(filing.calculation.project, filing.lang)


def _thinnings(planned: list[list[float]]) -> Words:
    return [
        _("Age {age}: {share} of the stand", age=Figure(age, AS_GIVEN), share=Figure(share, PERCENT))
        for age, share, *_more in planned
    ]


def projected_removals(filing: Filing) -> Iterator[Block]:
    if "years" not in filing.book:
        yield still_lacking(_("There is no projection yet. It needs a growth curve for each species that is planted."))
        return
    yield Heading(_("Removals by year"))
    yield from projection.projection(filing.calculation)


def soil_change(filing: Filing) -> Iterator[Block]:
    if (table := filing.book.tables.get("strata")) and has_any(table, "soil_rate_tc_ha_yr"):
        specs = dict.fromkeys(("soil_reference_tc_ha", "soil_initial_tc_ha", "soil_loss_tc_ha"), TENTHS)
        yield book_grid(_("Soil carbon under the planting"), table, specs | {"soil_rate_tc_ha_yr": ",.2f"}, filing.lang)


def projected_emissions(filing: Filing) -> Iterator[Block]:
    """A wildfire is no part of the plan, and so has no projected emission."""
    fires, works = (filing.book.tables.get(name) for name in ("fire", "emission"))
    planned = [row for row, fire in enumerate(filing.settings.fire) if fire.kind != "wildfire"]
    if fires and "projected_tco2e" in fires and planned:
        specs = {"area_ha": AS_GIVEN, "projected_tco2e": TENTHS}
        yield events_grid(filing, _("Burning in the projection"), fires, specs, planned)
    if works:
        yield book_grid(works.title, works, {"amount": AS_GIVEN, "factor": AS_GIVEN, "tco2e": TENTHS}, filing.lang)


def precision_rule(filing: Filing) -> Iterator[Block]:
    account = spare_account(filing)
    yield Paragraph(
        _(
            "The projection rests on growth curves, and earns no credit. Credits rest on sample plots, whose sampling "
            "error is held against a limit of {precision} at {confidence} confidence. Each monitoring report gives the "
            "interval that was reached, and any deduction.",
            precision=Figure(account.default("precision"), ",.0%"),
            confidence=Figure(account.default("confidence"), ",.0%"),
        )
    )
    if filing.calculation.account.terms.quality:
        about, chosen = declaration("crediting.data_quality"), filing.settings.crediting.data_quality
        rows: list[list[Words]] = [[_("The whole project"), about.words[chosen]]] if chosen else []
        rows += [
            [species_name(filing, name), about.words[one.data_quality]]
            for name, one in filing.settings.species.items()
            if one.data_quality
        ]
        yield from listed(
            _("Class of the data, which sets the quality deduction"), [_("Applies to"), about.label], rows
        )
        if not rows:
            yield still_lacking(_("The class of the data is not stated, so the quality deduction is not known."))


def parameters(filing: Filing) -> Iterator[Block]:
    rows: list[list[Words]] = [
        [
            one.label,
            Figure(one, AS_GIVEN),
            unit_text(one.unit, filing.lang),
            [Styled("quiet", one.source), "" if one.default is None else _replaces(one.default)],
        ]
        for one in filed_parameters(filing)
    ]
    headers = [_("Parameter"), _("Value"), _("Unit"), _("Source")]
    yield from listed(_("Parameters of the whole project"), headers, rows, 44, 10, 15, 31)
    for name in "strata", "baseline_strata":
        yield from inputs_grid(filing, name)


def _replaces(default: float) -> Words:
    return Styled("strong", _("It replaces the default of {value}.", value=Figure(default, AS_GIVEN)))
