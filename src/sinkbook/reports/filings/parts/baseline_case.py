"""The land's use without the project, what it would remove, and why the project is additional."""

from collections.abc import Iterator
from dataclasses import replace

from sinkbook.carbon.steps import has_any
from sinkbook.core.language import _
from sinkbook.project.declarations import declaration
from sinkbook.project.settings.baseline import APPROACHES
from sinkbook.reports.document.chapters import review, site
from sinkbook.reports.document.chapters.common import book_grid, figure, joined
from sinkbook.reports.document.model import (
    PERCENT,
    TENTHS,
    Block,
    Facts,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Styled,
    Words,
)
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import entries_grid, in_words, quoted, still_lacking, strata_grid

_ASSUMPTIONS = (
    *("analysis", "indicator", "benchmark", "benchmark_basis"),
    *("currency", "discount_rate", "carbon_price", "evidence"),
)
_OF_THE_BASELINE = "old_trees_tco2e_ha", "old_shrubs_tco2e_ha", "baseline_tco2e_ha_yr", "baseline_soil_tco2e_ha_yr"


def land_uses(filing: Filing) -> Iterator[Block]:
    chosen, analysis = filing.settings.baseline, filing.calculation.review.additionality
    yield Heading(_("Possible uses of the land"))
    if chosen.approach and "baseline" in filing.calculation.methodology.keys:
        approach = _("Approach to the baseline: {approach}.", approach=Styled("strong", APPROACHES[chosen.approach]))
        yield Paragraph([approach, quoted(chosen.justification)])
    uses = [dict(one) for one in filing.settings.additionality.alternative]
    keys = "name", "kind", "lawful", "noncompliance_share", "removals_tco2e", "evidence"
    yield from entries_grid(filing, _("Uses that the land could have"), "additionality.alternative.*", uses, keys)
    if analysis and analysis.baseline:
        yield Paragraph(_("The baseline scenario is: {name}.", name=Styled("strong", analysis.baseline)))
    else:
        yield still_lacking(_("The baseline scenario has not been identified among the possible uses of the land."))


def additionality(filing: Filing) -> Iterator[Block]:
    case = filing.settings.additionality
    yield Heading(_("Result of the analysis"))
    yield from review.additionality(filing.calculation)
    if investment := case.investment:
        abouts = {key: declaration(f"additionality.investment.{key}") for key in _ASSUMPTIONS}
        own: dict[str, Words] = {
            "discount_rate": Figure(investment.discount_rate, PERCENT),
            "carbon_price": joined([Figure(investment.carbon_price, ",.2f"), investment.currency], " "),
        }
        pairs: list[tuple[Words, Words]] = [
            (about.label, own.get(key) or in_words(about, value))
            for key, about in abouts.items()
            if (value := getattr(investment, key))
        ]
        yield from (Heading(_("Assumptions of the investment analysis"), minor=True), Facts(pairs))
    keys = "kind", "description", "prevents", "lifted_by", "evidence"
    barriers = entries_grid(filing, _("Barriers"), "additionality.barrier.*", list(map(dict, case.barrier)), keys)
    similar = entries_grid(
        filing,
        _("Similar activities in the region"),
        "additionality.common_practice.similar.*",
        list(map(dict, case.common_practice.similar if case.common_practice else ())),
        ("name", "registered", "distinction"),
    )
    for title, grids in (_("Barriers"), barriers), (_("Common practice"), similar):
        if grids:
            yield Heading(title)
            yield from grids


def _without_the_project(filing: Filing) -> Iterator[Grid]:
    """The report's table also has the soil's gain under the planting, which here would pass for the baseline's."""
    table = filing.book["strata"]
    if specs := {name: ",.2f" for name in _OF_THE_BASELINE if has_any(table, name)}:
        grid = book_grid(_("The land without the project"), table, {"area_ha": TENTHS} | specs, filing.lang)
        kept = _("Old trees that are retained count as 0: the project neither loses them nor claims their growth.")
        yield replace(grid, note=[grid.note, kept]) if has_any(table, "trees_retained") else grid


def baseline_removals(filing: Filing) -> Iterator[Block]:
    yield from strata_grid(
        filing,
        _("Trees and shrubs before the project"),
        *("tree_cover", "tree_agb_t_ha", "trees_retained", "shrub_cover", "shrub_agb_t_ha"),
    )
    for grid in (block for block in site.baseline(filing.calculation) if isinstance(block, Grid)):
        yield from _without_the_project(filing) if grid.caption == filing.book["strata"].title else [grid]
    if years := filing.book.tables.get("years"):
        length = filing.calculation.account.years
        yield Paragraph(
            _(
                "Without the project the land would remove {tonnes} t CO2e in {years} years. This is taken off the "
                "project's removals.",
                tonnes=figure(years.cumulative_baseline, length - 1),
                years=length,
            )
        )
