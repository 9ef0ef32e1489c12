"""The monitoring plan's sample: its size with the reasons for it, and the plots with their positions."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

from sinkbook.calculation.plot_plan import Design, design_of, kept_plots
from sinkbook.core.findings import Findings, InputError
from sinkbook.core.language import _
from sinkbook.reports.document.chapters.common import MOST_ROWS, book_grid, cut_short, figure, joined, with_unit
from sinkbook.reports.document.chapters.equations import equation
from sinkbook.reports.document.model import (
    AS_GIVEN,
    PERCENT,
    TENTHS,
    WHOLE,
    Block,
    Figure,
    Grid,
    Heading,
    Paragraph,
    Picture,
    Styled,
    Words,
)
from sinkbook.reports.filings.filing import Filing

MOST_PLOTS = 500
_STRATA = {"area_ha": TENTHS, "mean": TENTHS, "sd": TENTHS, "uncertainty": PERCENT, "plots": WHOLE}
_SPREAD_FROM = {
    "expected": _("The means and deviations are those that the project expects."),
    "monitoring": _("The means and deviations are those of the last monitoring, in t CO2e/ha."),
}


def _design(filing: Filing) -> Design | InputError:
    """The same design that a crew is given. Its findings are kept apart from the calculation's."""
    calculation = filing.calculation
    if "plot_design" not in calculation.studies:
        project = replace(calculation.project, findings=Findings())
        survey = calculation.land and replace(calculation.land, project=project)
        try:
            calculation.studies["plot_design"] = design_of(
                project, calculation if project.inventories else None, survey
            )
        except InputError as error:
            calculation.studies["plot_design"] = error
    design: Design | InputError = calculation.studies["plot_design"]
    return design


def sample_size(filing: Filing) -> Iterator[Block]:
    if "strata" not in filing.book:
        return
    yield Heading(_("The size of the sample"))
    if isinstance(design := _design(filing), InputError):
        faults = [one.message for one in design.findings if one.severity == "error"][:5]
        yield Paragraph([Styled("strong", _("The sample size cannot be worked out yet.")), *faults], "open")
        return
    strata, totals = design.book["strata"], design.book["design"]
    yield Paragraph(_reasons(design))
    grid = book_grid(_("Plots that each stratum needs"), strata, _STRATA, filing.lang)
    whole = [figure(totals[name], spec=_STRATA[name]) if name in totals else "" for name in _STRATA if name in strata]
    least = _("Each stratum's number is rounded up, and none has fewer than three plots.")
    note = [grid.note, "" if design.basis == "pilot" else least]
    yield replace(grid, note=note, rows=[*grid.rows, [_("Total"), *whole]], strong=[min(strata.size, MOST_ROWS)])
    sized = next((table["sample_size"] for table in (totals, strata) if "sample_size" in table), strata.pilot_plots)
    yield equation(sized, filing.lang, 0)
    yield from (Paragraph(one.message, "note") for one in design.project.findings if one.code.startswith("plots-"))


def _reasons(design: Design) -> Words:
    given, plots = design.book.parameters, figure(design.book["design"].plots)
    area = Figure(given["plot_area_m2"], AS_GIVEN)
    if design.basis == "pilot":
        return _(
            "The sample is a pilot of {plots} plots of {area} m², which cover {share} of each stratum. "
            "The spread that it shows will give the size of the full sample.",
            plots=plots,
            area=area,
            share=Figure(given["pilot_intensity"], ",.2%"),
        )
    size = _(
        "The sample needs {plots} plots of {area} m² to give the mean stock within ± {precision} at {level} "
        "confidence.",
        plots=plots,
        area=area,
        precision=Figure(given["precision"], PERCENT),
        level=Figure(given["confidence"], ",.0%"),
    )
    shared = (
        _("Each stratum is sized to reach that precision by itself.")
        if "margin" in design.book["strata"]
        else _("The plots are shared among the strata by their area and their spread.")
    )
    return joined([size, shared, _SPREAD_FROM[design.basis]], " ")


def plot_positions(filing: Filing) -> Iterator[Block]:
    design, survey, sampling = _design(filing), filing.calculation.land, filing.settings.sampling
    if not (plots := design.plots if isinstance(design, Design) else kept_plots(filing.calculation.project)):
        return
    yield Heading(_("The plots and their positions"))
    new, located = sum(one["new"] for one in plots), [one for one in plots if "lat" in one]
    counts = _(
        "Plots kept from the last monitoring: {kept:,}. New plots for the next: {new:,}.",
        kept=len(plots) - new,
        new=new,
    )
    why = _("A stratum keeps all of its plots, and gets new ones only if it has fewer than it needs.")
    said: list[Words] = [counts, why] if filing.settings.monitoring else []
    if any(one["new"] for one in located):
        drawn = (
            _(
                "New plots lie on a grid with a random start, within the eligible land (seed {seed}).",
                seed=sampling.seed,
            )
            if sampling.layout == "grid"
            else _("New plots are drawn at random within the eligible land (seed {seed}).", seed=sampling.seed)
        )
        said.append(drawn)
    if said:
        yield Paragraph(joined(said, " "))
    if len(located) < len(plots):
        yield Paragraph(_("Plots that have no position yet: {count:,}.", count=len(plots) - len(located)), "open")
    if survey and located:

        @cache
        def png(lang: str) -> bytes:
            from sinkbook.reports.maps import land_map

            return land_map(survey, lang, plots=located)

        yield Picture(_("Parcels, eligible land and plots"), png)
    rows: list[list[Words]] = [
        [
            *(one["plot"], one["stratum"] or "–", _("new") if one["new"] else _("measured before")),
            *(Figure(one["plot_area_m2"], AS_GIVEN), Figure(one.get("lat"), ".6f"), Figure(one.get("lon"), ".6f")),
        ]
        for one in plots[:MOST_PLOTS]
    ]
    headers = [_("Plot"), _("Stratum"), _("Status"), with_unit(_("Plot area"), "m²", filing.lang)]
    note = [_("Positions are the plots' centres, in degrees on WGS 84."), cut_short(len(plots), MOST_PLOTS)]
    yield Grid(_("The plots and their positions"), [*headers, _("Latitude"), _("Longitude")], rows, note)
