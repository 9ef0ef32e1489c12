"""Which of the mapped land is eligible, how much of that is planted, and how more may be added."""

from collections.abc import Iterator

from sinkbook.book import Book, Table
from sinkbook.carbon.steps import ROUNDING, has_any
from sinkbook.core.language import _
from sinkbook.land.eligibility.categories import ELIGIBLE, NAMES
from sinkbook.reports.document.chapters.common import MOST_ROWS, cut_short, figure, joined
from sinkbook.reports.document.chapters.land import cover_changes, cover_maps
from sinkbook.reports.document.model import TENTHS, Block, Bullets, Figure, Grid, Heading, Paragraph, Styled, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import still_lacking, strata_grid

#: Less than this would be shown as 0.
_LEAST_HA = 0.05


def land_test(filing: Filing) -> Iterator[Block]:
    if (survey := filing.calculation.land) is None:
        yield still_lacking(
            _(
                "No parcels or land cover maps have been tested. The areas are those that the holder states, and "
                "their eligibility rests on the holder's own evidence."
            )
        )
        return
    found = survey.summary()
    if not found["dates"]:
        yield still_lacking(_("No land cover map has been tested, so no land is excluded for its former cover."))
        return
    tested = _(
        "Ground is eligible when it passes on every reference date ({source}).",
        source=filing.calculation.methodology.land.source,
    )
    yield Paragraph(joined([tested, _("Areas are geodesic, on WGS 84, and overlaps count once.")], " "))
    yield from cover_maps(found)
    yield from cover_changes(found, TENTHS, _LEAST_HA)


def areas_reconciled(filing: Filing) -> Iterator[Block]:
    survey, strata = filing.calculation.land, filing.calculation.project.strata
    if survey is None or strata is None:
        return
    from sinkbook.land.reconciliation import reconciled

    book = reconciled(survey, strata)
    totals = book["land_totals"]
    yield Heading(_("Mapped, eligible and planted land"))
    yield Paragraph(
        _(
            "The parcels cover {mapped} ha, of which {eligible} ha are eligible. The strata count {counted} ha, and "
            "every removal in this document rests on that area.",
            mapped=_ha(totals, "area_ha"),
            eligible=_ha(totals, "eligible_ha"),
            counted=Styled("strong", _ha(totals, "counted_ha")),
        )
    )
    if totals.uncounted_ha.values[0] <= -_LEAST_HA:
        excess = _(
            "The strata count {area} ha more than is mapped and eligible.", area=_ha(totals, "uncounted_ha", sign=-1)
        )
        yield Paragraph(excess, "bad")
    yield _from_mapped_to_planted(totals)
    if any(survey.parcels.strata):
        yield _by_stratum(book)


def _ha(table: Table, name: str, row: int = 0, sign: int = 1) -> Figure:
    return figure(table[name], row, TENTHS, sign)


def _from_mapped_to_planted(totals: Table) -> Grid:
    reasons = [name for reason in NAMES[:ELIGIBLE] if has_any(totals, name := f"{reason}_ha")]
    excluded: list[list[Words]] = [[totals[name].label, _ha(totals, name, sign=-1)] for name in reasons]
    rows: list[list[Words]] = [
        [_("Mapped"), _ha(totals, "area_ha")],
        *excluded,
        [totals.eligible_ha.label, _ha(totals, "eligible_ha")],
        [totals.uncounted_ha.label, _ha(totals, "uncounted_ha", sign=-1)],
        [totals.counted_ha.label, _ha(totals, "counted_ha")],
    ]
    strong = [0, len(rows) - 3, len(rows) - 1]
    return Grid(_("From the mapped area to the planted area"), [_("Land"), _("Area, ha")], rows, ROUNDING, strong)


def _by_stratum(book: Book) -> Grid:
    table, totals = book["strata"], book["land_totals"]
    names = "area_ha", "excluded_ha", "eligible_ha", "uncounted_ha", "counted_ha"
    rows: list[list[Words]] = [
        [stratum, *(_ha(table, name, row) for name in names)]
        for row, stratum in enumerate(table.names["stratum"].values[:MOST_ROWS])
    ]
    headers = [_("Stratum"), _("Mapped"), *(table[name].label for name in names[1:])]
    whole: list[Words] = [_("The whole project"), *(_ha(totals, name) for name in names)]
    return Grid(_("The same areas by stratum, ha"), headers, [*rows, whole], cut_short(table.size), [len(rows)])


def criteria_for_new_areas(filing: Filing) -> Iterator[Block]:
    rules, land = filing.calculation.methodology.land.additions, filing.settings.land
    assert rules is not None
    criteria = [
        _("It meets the programme's standard and every condition of the methodology."),
        _("It carries out only the activities that this document describes."),
        _("Its tenure, baseline and additionality agree with this document."),
        _("It starts later than the areas that were validated."),
        _(
            "It joins within {years} years of the project's registration.",
            years=rules.years(filing.settings.project.adding_years),
        ),
    ]
    if rules.apart_from_other_projects:
        criteria.append(_("It overlaps no other registered project."))
    if rules.within_crediting_period:
        criteria.append(_("It joins at a verification, and is credited no longer than the rest of the project."))
    if rules.needs_expansion_area:
        criteria.append(_("It lies in the expansion area that was declared at validation."))
    yield Heading(_("The methodology's criteria"))
    yield Paragraph(_("An area may be added after validation only if all of these hold:"))
    yield Bullets(criteria)
    if land and land.expansion_area:
        yield Paragraph(_("The expansion area is outlined in the file {file}.", file=land.expansion_area.file))
    elif rules.needs_expansion_area:
        yield Paragraph(_("No expansion area is declared."))
    strata = filing.calculation.project.strata
    if strata and strata.has("included"):
        yield from strata_grid(
            filing, _("The strata, with the day on which each added one joined"), "area_ha", "planted", "included"
        )
    else:
        yield Paragraph(_("No area was added later."))
