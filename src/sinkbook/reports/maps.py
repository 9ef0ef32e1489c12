"""The project's map, drawn offline: strata, excluded land, parcels and plots, with a scale and a legend."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from sinkbook.core.language import Text, _, format_number
from sinkbook.land import geometry
from sinkbook.land.eligibility.categories import ELIGIBLE, NAMES, OUTCOMES
from sinkbook.land.formats.exports import Record, measured_plots
from sinkbook.land.geometry import GEOD, Array
from sinkbook.land.survey import Survey
from sinkbook.reports.document.drawing import (
    INK,
    MUTED,
    RULE,
    Area,
    Dots,
    Drawing,
    Ground,
    Hatch,
    Key,
    Label,
    Line,
    Mark,
    Scale,
    add_legend,
    box,
    fitted,
    scale_bar_m,
    text_width,
    tick_text,
    ticks,
)
from sinkbook.reports.document.painting import as_png

_STRATA = ("#8fd0a8", "#f3d66b", "#9ecae9", "#f2b184", "#d3b5e0", "#c5dd7a", "#f3b6c6", "#7fd4d0", "#d2bd9a", "#b4bdf0")
#: Dark and hatched, so that excluded land stands out in black and white too.
_EXCLUDED: dict[str, tuple[str, Hatch]] = {
    "unknown": ("#6f6f6f", "x"),
    "wetland": ("#1f7f8c", "-"),
    "water": ("#1c56a5", "."),
    "forest": ("#17552c", "/"),
    "plantation": ("#5c6b17", "|"),
    "natural": ("#9a6b14", "\\"),
    "settlement": ("#a82a2a", "+"),
    "cropland": ("#b3541e", "."),
    "organic_soil": ("#4d3220", "-"),
    "other_project": ("#6a3392", "x"),
    "other": ("#30343b", "+"),
}
_PLOT = "#c8102e"
#: With more parcels, a page cannot show what is inside one.
MOST_TRACED = 3000
_MOST_NAMED, _MANY = 40, 300
_PICTURE_PX = 680
#: Around the land, and below it for the scale bar.
_MARGIN_PX, _FOOT_PX = 14, 30
#: Of the vertices that fall within this distance of each other on the page, one is enough.
_DETAIL_PX = 0.25


def land_map(survey: Survey, lang: str, plots: Sequence[Record] | None = None) -> bytes:
    """The map as a PNG picture."""
    return as_png(draw_map(survey, _PICTURE_PX, lang, plots))


def draw_map(survey: Survey, width: int, lang: str, plots: Sequence[Record] | None = None) -> Drawing:
    """`plots` each have `lon` and `lat`. The default is those last measured."""
    plots = measured_plots(survey.project) if plots is None else plots
    frame = _frame_around(survey.parcels.shapes, width)
    drawing = Drawing(width, frame.y.first + 42, list(_graticule(frame, lang)))
    keys: list[Key] = []
    for label, shapes, look in _layers(survey):
        if rings := frame.rings(shapes):
            drawing.add(replace(look, rings=rings))
            keys.append((label.render(lang), partial(_patch_of_ground, look)))
    if len(survey.parcels.ids) <= _MOST_NAMED:
        drawing.add(*_names(survey, frame))
    if plots:
        inside = [(frame.x(plot["lon"]), frame.y(plot["lat"])) for plot in plots if frame.holds(plot)]
        radius = 2.4 if len(plots) < _MANY else 1.2
        drawing.add(Dots(inside, "#ffffff", radius + 0.6), Dots(inside, _PLOT, radius))
        keys.append((_("Plots ({count:,})", count=len(plots)).render(lang), lambda x, y: [Dots([(x, y)], _PLOT, 3)]))
    drawing.add(*_scale_and_north(frame, lang))
    add_legend(drawing, keys)
    return drawing


@dataclass(frozen=True)
class _Frame:
    """Longitude and latitude laid on the page."""

    x: Scale
    y: Scale

    def holds(self, plot: Record) -> bool:
        return bool(self.x.low <= plot["lon"] <= self.x.high and self.y.low <= plot["lat"] <= self.y.high)

    def rings(self, shapes: Array) -> list[Array]:
        rings = shapely.get_rings(shapely.orient_polygons(geometry.polygons_of(shapes)[0]))
        degrees, ring = shapely.get_coordinates(rings, return_index=True)
        points = np.column_stack([self.x(degrees[:, 0]), self.y(degrees[:, 1])])
        dots = np.column_stack([points // _DETAIL_PX, ring])
        kept = np.diff(dots, axis=0, prepend=-1).any(axis=1) | (np.diff(ring, append=-1) != 0)
        return np.split(points[kept], np.flatnonzero(np.diff(ring[kept])) + 1) if len(ring) else []


def _frame_around(shapes: Array, width: int) -> _Frame:
    """A metre is as long across the page as down it."""
    west, south, east, north = shapely.total_bounds(shapes).tolist()
    lon, lat = (west + east) / 2, (south + north) / 2
    stretch = 1 / max(math.cos(math.radians(lat)), 0.05)
    left, right, top = 62, width - 2, 2
    room_px = right - left - 2 * _MARGIN_PX
    degrees_per_px = max((east - west) / stretch / room_px, (north - south) / min(room_px * 1.2, 440), 1e-9)
    tall_px = max((north - south) / degrees_per_px, room_px / 3)
    half_x, half_y = (right - left) / 2 * degrees_per_px * stretch, (tall_px / 2 + _MARGIN_PX) * degrees_per_px
    bottom = top + tall_px + 2 * _MARGIN_PX + _FOOT_PX
    return _Frame(
        Scale(lon - half_x, lon + half_x, left, right),
        Scale(lat - half_y - _FOOT_PX * degrees_per_px, lat + half_y, bottom, top),
    )


def _layers(survey: Survey) -> Iterator[tuple[Text, Array, Ground]]:
    """Each entry of the legend, with its shapes and their look, from the bottom up."""
    parcels = survey.parcels
    traced = len(parcels.ids) <= MOST_TRACED
    ground = survey.outlines[:, ELIGIBLE] if traced else parcels.shapes
    strata, names = np.array(parcels.strata), list(dict.fromkeys(parcels.strata))
    plain = _("Eligible") if traced else _("Parcels, with their excluded land")
    if len(names) > len(_STRATA):
        yield plain, ground, Ground((), _STRATA[0])
    else:
        for name, colour in zip(names, _STRATA, strict=False):
            yield _("Stratum {name}", name=name[:30]) if name else plain, ground[strata == name], Ground((), colour)
    for reason, (colour, hatch) in _EXCLUDED.items() if traced else ():
        label = _("Excluded: {reason}", reason=OUTCOMES[reason])
        yield label, survey.outlines[:, NAMES.index(reason)], Ground((), colour, hatch)
    outline = _("Parcel boundary") if traced else _("Parcel boundary (excluded land is not shown)")
    yield outline, parcels.shapes, Ground((), None, edge=0.8 if len(parcels.ids) < _MANY else 0.2)


def _patch_of_ground(look: Ground, x: float, y: float) -> list[Mark]:
    corners = box(x - 8, y - 6, x + 8, y + 6, "").points
    return [replace(look, rings=[np.array([*corners, corners[0]])])]


def _names(survey: Survey, frame: _Frame) -> Iterator[Mark]:
    """A name that would print over an earlier one is left out."""
    taken: list[tuple[float, float, float]] = []
    for name, shape in zip(survey.parcels.ids, survey.parcels.shapes, strict=True):
        if shape.is_empty:
            continue
        centre, text = shape.point_on_surface(), fitted(name, 165)
        half = text_width(text) / 2 + 2
        x, y = min(max(frame.x(centre.x), frame.x.first + half), frame.x.last - half), frame.y(centre.y)
        if all(abs(x - other_x) > half + other_half or abs(y - other_y) > 16 for other_x, other_y, other_half in taken):
            taken.append((x, y, half))
            yield box(x - half, y - 7, x + half, y + 7, "#ffffffb0")
            yield Label(x, y + 4, text, "middle")


def _graticule(frame: _Frame, lang: str) -> Iterator[Mark]:
    x, y = frame.x, frame.y
    for lon in ticks(x.low, x.high, max(2, round((x.last - x.first) / 110))):
        if x.low < lon < x.high:
            yield Line([(x(lon), y.first), (x(lon), y.last)], RULE, 0.7)
            if x(lon) + text_width(text := _degrees(lon, lang)) / 2 < x.last:
                yield Label(x(lon), y.first + 15, text, "middle", MUTED)
    for lat in ticks(y.low, y.high, 5):
        if y.low < lat < y.high:
            yield Line([(x.first, y(lat)), (x.last, y(lat))], RULE, 0.7)
            yield Label(x.first - 4, max(y(lat) + 4, 11), _degrees(lat, lang), "end", MUTED)
    corners = box(x.first, y.last, x.last, y.first, "").points
    yield Line([*corners, corners[0]], MUTED, 0.8)
    datum = _("Longitude and latitude on WGS 84").render(lang)
    yield Label((x.first + x.last) / 2, y.first + 32, datum, "middle", MUTED)


def _degrees(value: float, lang: str) -> str:
    return tick_text(round(value, 6), lang) + "°"


def _scale_and_north(frame: _Frame, lang: str) -> Iterator[Mark]:
    x, y = frame.x, frame.y
    lat = (y.low + y.high) / 2
    width_m = GEOD.inv(0, lat, 0.001, lat)[2] * 1000 * (x.high - x.low)
    length_m = scale_bar_m(width_m / 3.5)
    start, foot = x.first + _MARGIN_PX, y.first - 10
    end = start + length_m / width_m * (x.last - x.first)
    words = f"{format_number(length_m / 1000, lang)} km" if length_m >= 1000 else f"{format_number(length_m, lang)} m"
    yield Line([(start, foot - 5), (start, foot), (end, foot), (end, foot - 5)], INK, 1.3)
    yield Label((start + end) / 2, foot - 5, words, "middle")
    north = x.last - _MARGIN_PX
    yield Area([(north, foot - 18), (north + 5, foot), (north, foot - 5), (north - 5, foot)], INK)
    yield Label(north - 8, foot, "N", "end", bold=True)
