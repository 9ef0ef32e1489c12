"""AR-AM0010's own parts of the project document: its tables A, B and 1, and its baseline."""

from collections.abc import Iterator

from sinkbook.core.language import _
from sinkbook.methodologies.ar_am0010 import report
from sinkbook.methodologies.ar_am0010.settings import older_wording
from sinkbook.reports.document.chapters.common import figure
from sinkbook.reports.document.model import Block, Grid, Paragraph
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parts import pools_and_gases as boundary
from sinkbook.reports.filings.parts.pools_and_gases import CH4, CO2, N2O
from sinkbook.reports.filings.stated_values import strata_grid


def living_pools(_filing: Filing) -> Iterator[Block]:
    why = _("Under the conditions of applicability the project holds no less of it than the grassland would.")
    yield boundary.pools_grid(
        [*boundary.LIVING_POOLS, *((label, False, why) for label in boundary.OPTIONAL_POOLS.values())]
    )


def grassland_gases(filing: Filing) -> Iterator[Block]:
    older = older_wording(filing.settings)
    fuel, clearing = _("Fossil fuel, other than for transport"), _("Clearing of the grassland's trees and shrubs")
    burning, slight = _("Burning to prepare the site, and wildfire"), _("The methodology holds it to be negligible.")
    restored = _("The holder counts it, as the older wording of the methodology does.")
    dropped = _("Only the older wording of the methodology counts it.")
    gases: list[boundary.Gas] = [
        (fuel, CO2, older.fossil_fuel, restored if older.fossil_fuel else dropped),
        (fuel, f"{CH4}, {N2O}", False, slight),
        (clearing, CO2, True, _("The carbon of the vegetation that is lost counts as an emission at the start.")),
        (burning, CO2, True, _("It is counted as the loss of the vegetation that burns.")),
        (burning, CH4, True, _("Burning biomass gives off methane.")),
        (burning, N2O, older.burning_n2o, restored if older.burning_n2o else slight),
    ]
    yield boundary.gases_grid(filing, gases)


def grassland_strata(filing: Filing) -> Iterator[Block]:
    cover = "vegetation", "woody_cover", "earlier_woody_cover", "cover_record_years"
    yield from strata_grid(filing, _("The grassland's vegetation and its history"), *cover)
    stocks = "tree_agb_t_ha", "tree_climax_t_ha", "shrub_agb_t_ha", "shrub_climax_t_ha"
    yield from strata_grid(filing, _("The grassland's biomass, now and at its climax"), *stocks)
    works = "planted_fraction", "cleared_fraction", "fire_used", "burned_fraction", "trees_retained"
    yield from strata_grid(filing, _("Preparation of the site"), *works)


def grassland_baseline(filing: Filing) -> Iterator[Block]:
    monitored = _("The baseline in each monitoring period")
    for block in report.baseline(filing.calculation):
        if not (isinstance(block, Grid) and block.caption == monitored):
            yield block
        if isinstance(block, Grid) and block.caption == _("The old vegetation by stratum"):
            yield from _emissions_at_start(filing)


def _emissions_at_start(filing: Filing) -> Iterator[Block]:
    """The table before it has the amounts of monitoring, which would otherwise seem at odds with the projection."""
    totals = filing.calculation.account.totals
    projected, measured = figure(totals.start_projected), figure(totals.start_measured)
    if projected.value != measured.value:
        yield Paragraph(
            _(
                "The table gives the emissions at the start as monitoring counts them, {measured} t CO2e in all. The "
                "projection takes off {projected} t CO2e, because it also counts the retained trees as lost.",
                measured=measured,
                projected=projected,
            )
        )


def no_leakage(_filing: Filing) -> Iterator[Block]:
    yield Paragraph(
        _(
            "The methodology applies only where no activity is pushed off the land. While that condition holds, it "
            "counts leakage as zero."
        )
    )
