"""What a monitoring plan follows: the land, the planting, the growth, events, and the conditions that must hold."""

from collections.abc import Iterator

from sinkbook.core.language import _
from sinkbook.reports.document.chapters.common import figure, joined, listed, with_unit
from sinkbook.reports.document.chapters.species_equations import OF_A_STEM, species_equations
from sinkbook.reports.document.model import AS_GIVEN, TENTHS, Block, Bullets, Facts, Figure, Paragraph, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import species_name


def scope(filing: Filing) -> Iterator[Block]:
    account, start = filing.calculation.account, filing.settings.project.start
    pairs: list[tuple[Words, Words]] = [
        (_("Methodology"), filing.calculation.methodology.title),
        (_("Years that are counted"), _("{start} to {end}", start=start, end=account.day(account.years))),
    ]
    if "strata" in filing.book:
        area = figure(account.totals.area_ha, spec=TENTHS)
        pairs.append((_("Project area"), _("{area} ha; strata: {count:,}", area=area, count=len(account.strata))))
    if days := [str(one.date) for one in filing.settings.monitoring]:
        pairs.append((_("Monitorings so far"), joined(days)))
    yield Facts(pairs)


def standing_conditions(filing: Filing) -> Iterator[Block]:
    held = (one for one in filing.calculation.review.requirements if one.throughout and one.status != "not_applicable")
    rows: list[list[Words]] = [[one.section, one.text] for one in held]
    caption = _("Conditions to confirm at each verification")
    yield from listed(caption, [_("Section"), _("Condition")], rows, 22, 78)


def boundaries(filing: Filing) -> Iterator[Block]:
    if "strata" not in filing.book:
        return
    yield Bullets(
        [
            _("Keep each parcel's outline in a geographic information system, with its own name and its stratum."),
            _("Before each verification, lay the outlines over recent satellite images. Walk any edge that differs."),
            _(
                "Record land that leaves the project, and any stratum that is split or merged, with the next "
                "monitoring. Keep the earlier outlines."
            ),
        ]
    )
    if filing.calculation.land is None:
        yield Paragraph(_("The project has no outlines of its parcels yet. The strata's areas are as stated."), "open")


def planting_plan(filing: Filing) -> Iterator[Block]:
    if "strata" not in filing.book:
        return
    strata, table = filing.calculation.account.strata, filing.book["strata"]
    yield Bullets(
        [
            _("Record each planting on its day: the stratum, the species, the area and the trees per hectare."),
            _("Check on the ground that the site was prepared as planned, and record the area prepared."),
            _("Count the live trees three months after each planting, and then once a year."),
            _("Record the filling of gaps as a replanting, so that its area is not counted twice."),
        ]
    )
    rows: list[list[Words]] = [
        [name, species or "–", str(day or filing.settings.project.start), figure(table.area_ha, row, TENTHS)]
        for row, (name, species, day) in enumerate(
            zip(strata.names, strata.values("species"), strata.values("planted"), strict=True)
        )
    ]
    headers = [_("Stratum"), _("Species"), _("Planting date"), with_unit(_("Area"), "ha", filing.lang)]
    yield from listed(_("The planting plan"), headers, rows)


def stem_equations(filing: Filing) -> Iterator[Block]:
    project = filing.calculation.project
    yield from species_equations(project, filing.lang, OF_A_STEM)
    rows: list[list[Words]] = [
        [species_name(filing, name), *(Figure(limit, AS_GIVEN) for limit in one.dbh_range_cm)]
        for name, one in zip(project.species.names, project.species.entries, strict=True)
        if one.equation and one.dbh_range_cm
    ]
    yield from listed(_("Diameters that the equation covers, cm"), [_("Species"), _("Lowest"), _("Highest")], rows)


def event_log(filing: Filing) -> Iterator[Block]:
    if "strata" in filing.book:
        yield Bullets(
            [
                _(
                    "Log each fire, pest, storm, flood or other loss: its date, stratum, position and area, the "
                    "species affected, what was done about it, and any change to the boundary."
                ),
                _("Log each thinning, harvest and burning of residue, with its date, stratum and area."),
                _("Measure a stratum that was burnt or cut at the next monitoring. Do not carry its stock forward."),
                _("Where a loss makes part of a stratum unlike the rest, map that part and give it plots of its own."),
            ]
        )
