"""What the project is, who holds it and where it lies."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import TYPE_CHECKING

from sinkbook.core.findings import Findings
from sinkbook.core.language import Text, _
from sinkbook.defaults import countries
from sinkbook.project.declarations import declaration
from sinkbook.reports.document.chapters.common import MOST_ROWS, TCO2E, cut_short, figure, joined, listed
from sinkbook.reports.document.model import (
    TENTHS,
    Block,
    Facts,
    Figure,
    Grid,
    Headline,
    Headlines,
    Paragraph,
    Picture,
    Styled,
    Words,
)
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import in_words, still_lacking

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey

_NORTH_SOUTH, _EAST_WEST = (_("{angle} N"), _("{angle} S")), (_("{angle} E"), _("{angle} W"))


def key_figures(filing: Filing) -> Iterator[Block]:
    totals, years = filing.calculation.account.totals, filing.calculation.account.years
    items = []
    if "projection_net" in totals:
        over_years = _("t CO2e in {years} years", years=years)
        items.append(Headline(_("Projected net removals"), figure(totals.projection_net), over_years))
    if "long_term_average" in totals:
        items.append(Headline(_("Long-term average"), figure(totals.long_term_average), TCO2E))
    if "area_ha" in totals:
        items.append(Headline(_("Area of the strata"), figure(totals.area_ha, spec=TENTHS), "ha"))
    if items:
        yield Headlines(items)


def project_facts(filing: Filing) -> Iterator[Block]:
    calculation, general = filing.calculation, filing.settings.project
    period = _("{years} years from {start}", years=calculation.account.years, start=general.start)
    has_credits = calculation.account.credits.result
    pairs: list[tuple[Words, Words]] = [
        (_("Name"), general.name),
        (_("Methodology"), calculation.methodology.title),
        (_("Country"), countries.names(filing.lang)[general.country] if general.country else ""),
        (
            _("Activity"),
            in_words(declaration("project.activity"), general.activity)
            if has_credits or "activity" in general.model_fields_set
            else "",
        ),
        (_("Crediting period") if has_credits else _("Accounting period"), period),
        (_("Date of validation"), str(general.validated or "")),
        (_("Date of registration"), str(general.registered or "")),
    ]
    yield Facts([(label, value) for label, value in pairs if value])


def readiness(filing: Filing) -> Iterator[Block]:
    """How the whole project stands, with the requirements that only its monitoring can settle."""
    calculation = filing.calculation
    statuses = {one.status for one in calculation.review.requirements}
    tally = joined([calculation.review.tally, calculation.query_tally], " ")
    is_open = "open" in statuses or calculation.open_queries
    yield Paragraph(tally, "bad" if "failed" in statuses else "open" if is_open else None)
    yield from (Paragraph(caveat, "note") for caveat in calculation.methodology.caveats)


def open_points(filing: Filing) -> Iterator[Block]:
    rows: list[list[Words]] = [
        [Styled("bad" if one.severity == "failed" else "open", one.label), one.message]
        for one in filing.calculation.findings
        if one.query or one.severity == "failed"
    ]
    yield from listed(_("Failures and open queries"), [_("Status"), _("Finding")], rows, 12, 88)


def monitoring_plan_reference(_filing: Filing) -> Iterator[Block]:
    yield Paragraph(
        _(
            "The monitoring plan is a separate document, and is filed with this one. It sets out the sampling design, "
            "the field protocol, the parameters that are monitored, and the control of their quality."
        )
    )


def location_map(filing: Filing) -> Iterator[Block]:
    if (survey := filing.calculation.land) is None:
        yield still_lacking(_("The project has no parcels yet, so this document has no map and no coordinates."))
        return
    import shapely

    west, south, east, north = shapely.total_bounds(survey.parcels.shapes).tolist()
    sides = (
        (_("Northern limit"), north, _NORTH_SOUTH),
        (_("Southern limit"), south, _NORTH_SOUTH),
        (_("Western limit"), west, _EAST_WEST),
        (_("Eastern limit"), east, _EAST_WEST),
    )
    rows: list[list[Words]] = [[side, _degrees(at), _sexagesimal(at, letters)] for side, at, letters in sides]
    headers = [_("Limit"), _("Decimal degrees"), _("Degrees, minutes and seconds")]
    note = _("Coordinates are on WGS 84. The parcels' outlines are in the file {file}.", file=survey.parcels.file)
    yield Grid(_("Extent of the parcels"), headers, rows, note)

    @cache
    def png(lang: str) -> bytes:
        from sinkbook.reports.maps import land_map

        return land_map(survey, lang, plots=[])

    yield Picture(_("The parcels, with their strata and the land that is excluded"), png)


def parcels(filing: Filing) -> Iterator[Block]:
    if (survey := filing.calculation.land) is None:
        return
    import shapely

    mapped, table, holders = survey.parcels, survey.book["land_parcels"], _holders(survey)
    points = shapely.point_on_surface(mapped.shapes[:MOST_ROWS])
    rows: list[list[Words]] = [
        [
            *(mapped.ids[at], holders[at] or "–", mapped.strata[at] or "–"),
            *(_degrees(None if point.is_empty else getattr(point, axis)) for axis in "yx"),
            *(figure(table[name], at, TENTHS) for name in ("area_ha", "eligible_ha")),
        ]
        for at, point in enumerate(points)
    ]
    totals = (figure(survey.book["land_totals"][name], spec=TENTHS) for name in ("area_ha", "eligible_ha"))
    headers = [
        _("Land parcel"),
        _("Holder"),
        _("Stratum"),
        _("Latitude"),
        _("Longitude"),
        _("Area, ha"),
        _("Eligible, ha"),
    ]
    notes: list[Words] = [_("The coordinates are those of a point inside each parcel."), cut_short(len(mapped.ids))]
    whole: Text = _("All {count:,} parcels", count=len(mapped.ids)) if len(mapped.ids) > 1 else _("Total")
    yield Grid(_("Parcels and their holders"), headers, [*rows, [whole, "", "", "", "", *totals]], notes, [len(rows)])


def _degrees(value: float | None) -> Figure:
    return Figure(value, ",.5f")


def _sexagesimal(degrees: float, sides: tuple[Text, Text]) -> Text:
    minutes, tenths = divmod(round(abs(degrees) * 36_000), 600)
    angle = Text("{d}° {m:02}′ {s:04.1f}″", d=minutes // 60, m=minutes % 60, s=tenths / 10)
    return Text(sides[degrees < 0].message, angle=angle)


def _holders(survey: "Survey") -> list[str]:
    """A project that has no credits to share has not read its holders yet. Raises InputError on a faulty table."""
    from sinkbook.land.holders import read_holder_table, read_holders

    project = replace(survey.project, findings=Findings(), sheets=[])
    table = read_holder_table(project, survey.parcels)
    project.findings.stop_on_errors()
    return [holder.name for holder in read_holders(project, survey.parcels, table)]
