"""A sketch map of a few parcels, as shapes for an inline SVG. Thousands are drawn in the time of one plotted map."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from sinkbook.land.geometry import Array
from sinkbook.reports.document.drawing import scale_bar_m

WIDTH, HEIGHT, _MARGIN = 680, 240, 24
_METRES_IN_A_DEGREE = 111_320
#: A parcel smaller than this many pixels across is also marked with a dot.
_LEAST_SEEN = 5


class Outline(NamedTuple):
    """`path` is in SVG's notation, and `x` and `y` are a point inside the parcel."""

    path: str
    x: float
    y: float
    is_tiny: bool


class Sketch(NamedTuple):
    """North is up. The scale bar stands for `bar_m` metres, and `lat` and `lon` are the map's centre."""

    outlines: list[Outline]
    bar_m: float
    bar_px: float
    lat: float
    lon: float


def sketch(shapes: Array) -> Sketch:
    """`shapes` are in longitude and latitude, and none is empty."""
    west, south, east, north = shapely.total_bounds(shapes)
    centre = np.array([west + east, south + north]) / 2
    metres = _METRES_IN_A_DEGREE * np.array([math.cos(math.radians(centre[1])), 1])
    pixel_m = max(*(metres * [east - west, north - south] / (np.array([WIDTH, HEIGHT]) - 2 * _MARGIN)), 0.01)
    drawn = shapely.transform(shapes, lambda xy: (xy - centre) * metres * [1, -1] / pixel_m + [WIDTH / 2, HEIGHT / 2])
    drawn = shapely.simplify(drawn, 0.4)
    inside, bounds = shapely.get_coordinates(shapely.point_on_surface(drawn)).tolist(), shapely.bounds(drawn)
    tiny = ((bounds[:, 2:] - bounds[:, :2]).max(axis=1) < _LEAST_SEEN).tolist()
    outlines = [Outline(_path(shape), x, y, small) for shape, (x, y), small in zip(drawn, inside, tiny, strict=True)]
    bar_m = scale_bar_m(110 * pixel_m)
    return Sketch(outlines, bar_m, bar_m / pixel_m, float(centre[1]), float(centre[0]))


def _path(shape: shapely.Geometry) -> str:
    rings = (shapely.get_coordinates(ring)[:-1].tolist() for ring in shapely.get_rings(shapely.get_parts(shape)))
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in ring) + "Z" for ring in rings)
