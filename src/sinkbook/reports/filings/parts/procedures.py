"""The procedures of a monitoring plan. They are standard practice, fitted to this project's plots and equations."""

import math
from collections.abc import Iterable, Iterator

from sinkbook.calculation.plot_plan import kept_plots
from sinkbook.carbon.inventory.heights import LEAST_PAIRS
from sinkbook.carbon.steps import TREES
from sinkbook.core.language import Text, _, some
from sinkbook.project.stems import equation_reads
from sinkbook.reports.document.model import Block, Bullets, Grid, Paragraph, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import species_name
from sinkbook.review.qa import LEAST_SHARE, MOST_FIELD_ERRORS, MOST_RECORD_ERRORS

_MOST_SIZES = 4
_HEIGHT_GROUPS = {
    "project": _("in the whole project"),
    "stratum": _("in each stratum"),
    "species": _("of each species"),
}


def _steps(caption: Text, steps: Iterable[Words]) -> Grid:
    rows: list[list[Words]] = [[str(number), words] for number, words in enumerate(steps, 1)]
    return Grid(caption, [_("Step"), _("What to do")], rows, widths=(8, 92))


def field_protocol(filing: Filing) -> Iterator[Block]:
    if "strata" not in filing.book:
        return
    yield Paragraph(
        _(
            "Take a GPS receiver loaded with the plots, a 30 m tape, a diameter tape, a pole marked at 1.30 m, a "
            "clinometer or hypsometer, a compass, tags, paint, a camera and the field sheets. Check the tapes against "
            "a steel rule before each campaign."
        )
    )
    yield _steps(_("Laying out a plot"), _laying_out(filing))
    yield _steps(_("Measuring the trees"), _measuring(filing))


def _radius_m(area_m2: float) -> float:
    return math.sqrt(area_m2 / math.pi)


def _laying_out(filing: Filing) -> Iterator[Words]:
    settings = filing.settings
    yield _(
        "Go to the plot's position. Never move it to better or easier ground: a gap or an empty plot is part of the "
        "sample. If it cannot be reached, write down why."
    )
    yield _(
        "Mark the centre with a buried stake, or find the earlier one. Record its position, which must lie within "
        "{metres} m of the listed one. Keep the marks out of sight, so that the plot is tended like the "
        "land around it.",
        metres=float(settings.sampling.moved_m),
    )
    stated = [settings.sampling.plot_area_m2, *(one["plot_area_m2"] for one in kept_plots(filing.calculation.project))]
    sizes = [
        _("{radius:,.2f} m for {area} m²", radius=_radius_m(area), area=float(area))
        for area in dict.fromkeys(filter(None, stated))
    ]
    if sizes:
        yield _(
            "Lay out a circle around the centre. Its radius is {sizes}. A plot that was measured before keeps its "
            "size and shape.",
            sizes=some(sizes, _MOST_SIZES),
        )
    else:
        yield _("Lay out a circle of the same size at every plot, and write down its area.")
    for subplot in settings.monitoring[-1].subplots if settings.monitoring else ():
        yield _(
            "Count stems under {dbh} cm only in a subplot of {area} m² around the same centre (radius "
            "{radius:,.2f} m).",
            dbh=float(subplot.below_dbh_cm),
            area=float(subplot.area_m2),
            radius=_radius_m(subplot.area_m2),
        )
    if "plots" in filing.book and "baf_m2_ha" in filing.book["plots"]:
        yield _("At an angle-count point, tally the stems that the gauge takes in, and write down its factor.")
    yield _(
        "On a slope, lay the tape along the ground and write down the slope in degrees: the area is corrected "
        "afterwards. If you hold the tape level instead, write down no slope."
    )
    yield _("A tree is in the plot if the centre of its base is. Check each tree near the edge with the tape.")


def _measuring(filing: Filing) -> Iterator[Words]:
    species = filing.calculation.project.species
    names = [species_name(filing, name) for name in species.names]

    def reading(variable: str) -> list[Text | str]:
        return [name for name, reads in zip(names, equation_reads(species, variable), strict=False) if reads]

    yield _(
        "Start at north and work clockwise. Tag each tree with a number that it keeps, and write down its species by "
        "its scientific name."
    )
    least = [
        _("{name}, {dbh} cm", name=name, dbh=float(one.least_dbh_cm))
        for name, one in zip(names, species.entries, strict=True)
        if one.least_dbh_cm
    ]
    if least:
        yield _("Stems under these diameters count for nothing: {limits}. Measure all others.", limits=some(least, 20))
    else:
        yield _("There is no least diameter: measure every stem that reaches 1.30 m.")
    yield _(
        "Measure the diameter at 1.30 m on the uphill side, to 0.1 cm, with the tape square to the stem. On "
        "a swelling, "
        "measure just above it. Paint the place. Write down the diameter, and not the girth."
    )
    yield _("Where a tree forks below 1.30 m, give each stem its own row, under the tree's number.")
    if by_collar := reading("rcd"):
        yield _("Also measure the diameter at the root collar, to 0.1 cm, of: {names}.", names=some(by_collar, 20))
    if by_height := reading("h"):
        yield _(
            "The equation needs the height of: {names}. Measure total height to 0.1 m on at least {pairs} sound trees "
            "{group}, from the thinnest to the thickest. Pick them by a fixed rule, such as every fourth tree. The "
            "other heights are modelled from these.",
            names=some(by_height, 20),
            pairs=LEAST_PAIRS,
            group=_HEIGHT_GROUPS[filing.settings.heights.by],
        )
    else:
        yield _("No equation needs heights. Measure them only to describe the stand.")
    yield _(
        "Give every tree a status: alive, dead, not found, or older than the project. Keep the row of a tagged tree "
        "that has died or gone. Only the project's live trees count."
    )
    if any(one.shrub_cover for one in filing.settings.monitoring):
        yield _("Where shrubs are counted, estimate and write down the share of the ground that their crowns cover.")
    yield _(
        "Before leaving, compare the sheet with the last one, and measure again any tree that has shrunk or grown "
        "beyond belief. Date and sign the sheet, also for a plot with no trees, and photograph the plot."
    )


def calculation_steps(filing: Filing) -> Iterator[Block]:
    """Unlike the equations, these can be given before anything is measured."""
    if "strata" not in filing.book:
        return
    account = filing.calculation.account
    pools = [TREES.label, *(step.label for step in account.steps.of("pool") if step.name in account.pools)]
    steps = [
        _("Work out each live stem's above-ground biomass with the equation of its species."),
        _("Add up each plot's stems, bring them to a hectare, add the roots, and turn the biomass into CO2e."),
        _("Multiply the mean of each stratum's plots, the empty ones too, by its area. That is its tree stock."),
        _("Take the change since the monitoring before, in any shrubs and in these pools: {pools}.", pools=pools),
        _("Take off the project's emissions, the baseline and leakage. What is left is the net removals."),
        _("Work out the confidence interval from the spread of the plots, and apply the methodology's deductions."),
    ]
    yield _steps(_("The calculation of each period"), steps)


def quality_steps(filing: Filing) -> Iterator[Block]:
    steps: list[Words] = []
    if "strata" in filing.book:
        steps += [
            _("Train each crew on the field protocol before a campaign, and keep a record of the training."),
            _(
                "A second crew measures at least {share}% of the plots again. They are drawn at random, and the crew "
                "uses like instruments and does not see the first figures.",
                share=LEAST_SHARE,
            ),
            _(
                "Correct and report each difference of over {limit}%. If over {limit}% of the measurements differ so, "
                "measure all the plots again.",
                limit=MOST_FIELD_ERRORS,
            ),
        ]
    steps += [
        _(
            "A second person checks at least {share}% of the typed records, drawn at random, against the originals. "
            "If over {limit}% are wrong, check them all.",
            share=LEAST_SHARE,
            limit=MOST_RECORD_ERRORS,
        ),
        _("Work out the results. Answer each query on the data by mending it, or with a written reason and evidence."),
        _("Seal the period in the ledger. Record any later change as a correction, with its reason."),
    ]
    yield _steps(_("Checks at each monitoring"), steps)


def archive_rules(filing: Filing) -> Iterator[Block]:
    account = filing.calculation.account
    yield Bullets(
        [
            _("Keep the original sheets, their scans, the typed tables, the maps, the photographs and the evidence."),
            _("Keep the ledger with them. It stores each sealed period's inputs and results under a hash."),
            _("Keep two digital copies in different places, and test each year that they open."),
            _(
                "Keep everything open to the verifier until at least {day}, two years after the last year counted.",
                day=account.day(account.years + 2),
            ),
        ]
    )
