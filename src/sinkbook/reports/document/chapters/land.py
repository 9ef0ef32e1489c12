"""Where the project lies, and which of its ground is eligible."""

from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import _
from sinkbook.land.eligibility.categories import OUTCOMES
from sinkbook.reports.document.chapters.common import joined, listed
from sinkbook.reports.document.model import Block, Chart, Figure, Grid, Paragraph, Picture, Styled, Words
from sinkbook.reports.land_tables import map_tables

_MOST_PARCELS = 100
#: The outlines traced on more land would weigh more in the page than a picture of them.
_MOST_DRAWN_HA = 5000
#: Less than this would be shown as 0.
_LEAST_HA = 0.005
_SPEC = ",.2f"


def _ha(area_ha: float) -> Figure:
    return Figure(area_ha, _SPEC)


def land(calculation: Calculation) -> Iterator[Block]:
    if (survey := calculation.land) is None:
        return
    count = len(survey.parcels.ids)
    found = survey.as_json() if count <= _MOST_PARCELS else survey.summary()
    head = _(
        "Of {area} ha in the parcels, {eligible} ha are eligible.",
        area=_ha(found["area_ha"]),
        eligible=Styled("strong", _ha(found["eligible_ha"])),
    )
    source = calculation.methodology.land.source
    tested = _("Ground is eligible when it passes on every reference date ({source}).", source=source)
    untested = _("No land cover map has been tested.")
    measured = _("Areas are geodesic, on WGS 84, and overlaps count once.")
    yield Paragraph(joined([head, tested if found["dates"] else untested, measured], " "))

    from sinkbook.reports.maps import draw_map, land_map

    caption = _("Parcels, eligible land and plots")
    is_light = count <= _MOST_PARCELS and found["area_ha"] <= _MOST_DRAWN_HA
    yield Chart(caption, partial(draw_map, survey)) if is_light else Picture(caption, cache(partial(land_map, survey)))
    yield from cover_maps(found)
    for table in map_tables(found):
        if table.lead:
            yield Paragraph(table.lead)
        rows = [[*row[: table.left], *map(_ha, row[table.left :])] for row in table.rows]
        yield from listed(table.caption, table.headers, rows)
    excluded: list[list[Words]] = [[OUTCOMES[name], _ha(area)] for name, area in found["excluded_ha"].items()]
    yield from listed(_("Excluded land"), [_("Reason"), _("Area, ha")], excluded)
    yield from _areas(_("Land by stratum"), _("Stratum"), "stratum", found["strata"])
    if "parcels" in found:
        yield from _areas(_("Land by parcel"), _("Land parcel"), "parcel", found["parcels"])
    else:
        yield Paragraph(_("The {count:,} parcels are listed by the command sinkbook land.", count=count))
    yield from cover_changes(found, _SPEC, _LEAST_HA, folded=True)


def cover_maps(summary: dict[str, Any]) -> list[Grid]:
    rows: list[list[Words]] = [[one["date"], one["map_date"], one["files"]] for one in summary["dates"]]
    return listed(_("Land cover maps"), [_("Reference date"), _("Date of the map"), _("File")], rows)


def cover_changes(summary: dict[str, Any], spec: str, least_ha: float, folded: bool = False) -> list[Grid]:
    rows: list[list[Words]] = [
        [
            _("{start} to {end}", start=one["from_date"], end=one["to_date"]),
            *(OUTCOMES[one["from"]], OUTCOMES[one["to"]], Figure(one["area_ha"], spec)),
        ]
        for one in summary["changes"]
        if one["area_ha"] >= least_ha
    ]
    headers = [_("Dates"), _("Earlier cover"), _("Later cover"), _("Area, ha")]
    return listed(_("Land cover between the reference dates"), headers, rows, folded=folded)


def _areas(caption: Words, first: Words, key: str, entries: list[dict[str, Any]]) -> Iterator[Block]:
    rows: list[list[Words]] = [
        [
            *(one[key], _ha(one["area_ha"]), _ha(one["eligible_ha"])),
            [joined([OUTCOMES[name], _ha(area)], ": ") for name, area in one["excluded_ha"].items()],
        ]
        for one in entries
    ]
    headers = [first, _("Area, ha"), _("Eligible, ha"), _("Excluded, ha")]
    yield from listed(caption, headers, rows, folded=key == "parcel")
