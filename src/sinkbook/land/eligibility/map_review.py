"""Findings on the maps once they have been laid over the parcels: their values, their pixels, and what they miss."""

import numpy as np
import shapely
from rasterio.features import rasterize, shapes

from sinkbook.core.findings import Findings
from sinkbook.core.language import _, some
from sinkbook.land.eligibility.categories import CATEGORIES, CODES, NAMES, UNKNOWN
from sinkbook.land.eligibility.cover_maps import Map, RasterCover, may_be_masked
from sinkbook.land.eligibility.eligible_ground import Eligibility, Maps
from sinkbook.land.eligibility.land_at_stake import StrataLand
from sinkbook.land.eligibility.legends import FOREST_OR_SAVANNA
from sinkbook.land.geometry import SLIVER_HA, Array
from sinkbook.land.rules import LandRules
from sinkbook.project.settings.land import Cover, Land

#: An export that was clipped to an outline has 0 along at least this share of its frame.
_MASKED_SHARE_OF_FRAME = 0.3
_MOST_PIXELS_SEARCHED = 50_000_000


def review_maps(
    result: Eligibility, maps: Maps, land: Land, rules: LandRules, strata: StrataLand, findings: Findings
) -> None:
    for position, cover in maps.covers.items():
        file = land.cover[position].file
        note_strays(cover, file, findings)
        if isinstance(cover, RasterCover):
            _query_fractions(cover, strata, findings)
        # Allow 1%, because resampling can leave a 5 m pixel slightly wider.
        if isinstance(cover, RasterCover) and cover.raster.pixel_m[1] > 1.01 * (rules.coarsest_pixel_m or np.inf):
            message = _(
                "The pixels are {size:,.1f} m wide. {source} asks for maps at 1:10,000 or better, which means "
                "pixels of 5 m or less. Use a finer map, or be ready to justify this one.",
                size=cover.raster.pixel_m[1],
                source=rules.source,
            )
            findings.warning("map-coarse", message, file=file)
    _review_doubts(result, maps, land, strata, findings)
    for covers, area_ha in result.disputed_ha.items():
        if area_ha > 100 * SLIVER_HA:
            message = _(
                "The maps of {day} overlap and disagree: {area:,.2f} ha pass on one and fail on another, and are not "
                "eligible. If one of them is of another date, mend it. The maps are: {names}.",
                day=land.cover[covers[0]].date,
                area=area_ha,
                names=some(land.cover[at].file for at in covers),
            )
            findings.warning("maps-disagree", message, key=f"land.cover.{covers[-1]}.date")
    if (unseen := result.hectares[:, UNKNOWN] > SLIVER_HA).any():
        message = _(
            "{area:,.4f} ha are off a map or have no data, and are not eligible. Use maps that cover: {names}.",
            area=float(result.hectares[:, UNKNOWN].sum()),
            names=some(result.parcels.named(unseen)),
        )
        findings.warning("land-unknown", message, file=result.parcels.file)
    if (shared := result.other_project_ha > SLIVER_HA).any():
        message = _(
            "{area:,.4f} ha lie in another registered project, and were left out. Settle the boundary of: {names}.",
            area=float(result.other_project_ha.sum()),
            names=some(result.parcels.named(shared)),
        )
        findings.warning("other-project-overlap", message, file=result.parcels.file)
    if (lost := np.abs(result.hectares.sum(axis=1) - result.parcels.area_ha) > SLIVER_HA).any():
        message = _(
            "The class areas do not add up to the parcel in: {names}. Redraw these outlines.",
            names=some(result.parcels.named(lost)),
        )
        findings.error("land-unreconciled", message, file=result.parcels.file)


def _query_fractions(cover: RasterCover, strata: StrataLand, findings: Findings) -> None:
    """Tree cover from 0 to 1, read with ranges in percent, would show all forest as open ground."""
    in_percent = [each.written for each in (*cover.legend.own_ranges, *cover.legend.listed_ranges) if each.low > 1]
    if in_percent and cover.has_fractions and cover.highest <= 1:
        message = _(
            "The map's values on the parcels reach only {highest:.2f}, but its classes are in percent: {names}. "
            'If the map gives tree cover from 0 to 1, write the classes so too, as "<0.3" and ">=0.3".',
            highest=cover.highest,
            names=some(in_percent),
        )
        findings.query(
            "cover-in-fractions",
            message,
            kind="contradiction",
            subject=cover.raster.file,
            values={"highest": round(cover.highest, 2)},
            compared_with=_("the ranges in `classes`"),
            cautious=strata.without(strata.eligible_ha),
            file=cover.raster.file,
        )


def note_strays(cover: Map, file: str, findings: Findings, for_eligibility: bool = True) -> None:
    if cover.legend.strays:
        values = some(sorted(cover.legend.strays, key=lambda value: (len(value), value)))
        tested = _(
            "These values are in no category of the legend, so their ground is not eligible: {values}. "
            "Check the legend, or give them a category in `classes`.",
            values=values,
        )
        compared = _(
            "These values are in no category of the legend, so their ground was not compared: {values}. "
            "Check the legend, or give them a category in `classes`.",
            values=values,
        )
        findings.warning("map-values-unknown", tested if for_eligibility else compared, file=file)


def _review_doubts(result: Eligibility, maps: Maps, land: Land, strata: StrataLand, findings: Findings) -> None:
    doubts = {at: doubt for at, doubt in result.doubts.items() if doubt.area_ha > SLIVER_HA}
    if fours := [at for at in doubts if maps.covers[at].legend.doubted == FOREST_OR_SAVANNA]:
        tests = (test for cohort in result.cohorts for test in cohort.tests if set(test.covers) & set(fours))
        matters = any((CODES["forest"] in test.excluded) != (CODES["natural"] in test.excluded) for test in tests)
        area_ha = max(doubts[at].area_ha for at in fours)
        # The same ground is often in question on several dates.
        eligible_ha = np.max([doubts[at].eligible_ha for at in fours], axis=0)
        ask_about_code_4(maps.covers[fours[0]], area_ha, strata if matters else None, eligible_ha, findings)
    for position, doubt in doubts.items():
        cover, listed = maps.covers[position], land.cover[position]
        if doubt.masked_ha > SLIVER_HA:
            _query_hidden_zeros(listed, doubt.masked_ha, strata, doubt.eligible_ha, findings)
        elif isinstance(cover, RasterCover) and may_be_masked(cover) and _is_clipped_over(cover, result.parcels.shapes):
            _query_lone_zeros(listed, doubt.area_ha, findings)


def ask_about_code_4(
    cover: Map, area_ha: float, strata: StrataLand | None, eligible_ha: Array, findings: Findings
) -> None:
    """Without `strata`, the methodology treats both readings alike, and a warning is enough."""
    category = NAMES[cover.legend.doubted_code]
    message = _(
        "MapBiomas code 4 covers {area:,.2f} ha of the parcels, and was read as: {category}. It is forest in Peru, "
        "Bolivia and Argentina, but savanna in Brazil, and the parcels may lie in one of the first three. "
        'Name the project\'s country, as country = "PE".',
        area=area_ha,
        category=CATEGORIES[category],
    )
    if strata is None:
        return findings.warning("mapbiomas-code-4", message, key="project.country")
    return findings.query(
        "mapbiomas-code-4",
        message,
        kind="silence",
        subject="",
        values={"code 4": category},
        compared_with=_("the bounds of Peru, Bolivia and Argentina"),
        cautious=strata.without(eligible_ha),
        key="project.country",
    )


def _query_hidden_zeros(
    listed: Cover, masked_ha: float, strata: StrataLand, eligible_ha: Array, findings: Findings
) -> None:
    message = _(
        "On {area:,.2f} ha this map has 0 where another Dynamic World map of {day} has a class. 0 is water, but Earth "
        "Engine also writes masked ground as 0, so it was read as no data. Export the maps with a no-data value, such "
        "as 255, or as one file.",
        area=masked_ha,
        day=listed.date,
    )
    findings.query(
        "zero-masked",
        message,
        kind="contradiction",
        subject=f"{listed.file}:{listed.date}",
        values={"area_ha": round(masked_ha, 2)},
        compared_with=_("the other maps of the same date"),
        cautious=strata.without(eligible_ha),
        file=listed.file,
    )


def _query_lone_zeros(listed: Cover, area_ha: float, findings: Findings) -> None:
    message = _(
        "{area:,.2f} ha of the parcels have 0, which is water in Dynamic World, and are not eligible. But the zeros "
        "run round the edge of the map, as masked ground does in an export from Earth Engine. If so, export a wider "
        "area, with a no-data value such as 255.",
        area=area_ha,
    )
    findings.query(
        "zero-may-be-masked",
        message,
        kind="contradiction",
        subject=listed.file,
        values={"area_ha": round(area_ha, 2)},
        compared_with=_("the edge of the map"),
        cautious=None,
        file=listed.file,
    )


def _is_clipped_over(cover: RasterCover, parcels: Array) -> bool:
    """Whether zeros take much of the map's frame, and reach unbroken from there into the parcels."""
    height, width = cover.raster.dataset.shape
    if width * height > _MOST_PIXELS_SEARCHED:
        return False
    zeros = cover.raster.read(0, 0, width, height)[0] == 0
    if _frame(zeros).mean() < _MASKED_SHARE_OF_FRAME:
        return False
    patches = (patch for patch, _value in shapes(zeros.view(np.uint8), mask=zeros))
    outer = [one for one in patches if any(x in (0, width) or y in (0, height) for x, y in one["coordinates"][0])]
    placed = shapely.transform(parcels[~shapely.is_empty(parcels)], cover.raster.to_cells, interleaved=False)
    placed = placed[np.isfinite(shapely.bounds(placed)).all(axis=1)]
    in_parcels = rasterize(placed, zeros.shape, all_touched=True, dtype="uint8")
    return bool((in_parcels & rasterize(outer, zeros.shape, dtype="uint8")).any())


def _frame(cells: Array) -> Array:
    return np.concatenate([cells[0], cells[-1], cells[:, 0], cells[:, -1]])
