"""A file of polygons as shapes in longitude and latitude, with their attributes."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import shapely
from pyproj import CRS

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, refusal, suggest
from sinkbook.core.language import _, some
from sinkbook.land.formats.closed_lines import Enclosure, enclosed_by
from sinkbook.land.formats.coordinate_systems import check_place, on_earth, settle_crs
from sinkbook.land.formats.corner_tables import is_table, read_corners
from sinkbook.land.formats.features import Bounds, Layer, Unreadable, Window
from sinkbook.land.formats.opening import Contents, read_layers
from sinkbook.land.formats.unused_features import ask_about_map, note_other_files
from sinkbook.land.geometry import WGS84, Array, areal, repaired, transformed, transformer

#: No tree grows south of this latitude. Latin American outlines land there if longitude and latitude are swapped.
SOUTHERNMOST = -57
#: Of a national or world layer, only the features within this distance of the parcels are read.
WINDOW_MARGIN_DEG = 0.5
_YEAR = re.compile(r"(?<!\d)(?:19|20)\d\d(?!\d)")


@dataclass
class Features:
    """`shapes` are as drawn, and may be invalid. `numbers` count the file's features from 1.

    `places` gives each feature's layer, and the KML folders around it. `lines` holds the features that were drawn as a
    line, by their position.
    """

    file: str
    shapes: Array
    attributes: dict[str, list[str]]
    numbers: list[int]
    places: list[tuple[str, ...]] = field(default_factory=list)
    lines: dict[int, Enclosure] = field(default_factory=dict)
    from_waypoints: bool = False
    #: The west, south, east and north of the whole map in degrees, even if it was read only near the parcels.
    extent: tuple[float, ...] = ()
    #: Each feature's layer, by its position in the file, since two layers may have one name.
    layers: list[int] = field(default_factory=list)

    def find(self, names: Iterable[str]) -> list[str] | None:
        """Find the first of these attributes that has any value, ignoring case. Each layer may have another."""
        layers = self.layers or [0] * len(self.shapes)
        chosen: dict[int, list[str]] = {}
        for name in names:
            # Layers of one file may spell it differently.
            alike = [values for key, values in self.attributes.items() if key.strip().casefold() == name.casefold()]
            values = [next(filter(None, spellings), "") for spellings in zip(*alike, strict=True)]
            chosen = dict.fromkeys(compress(layers, values), values) | chosen
        return [chosen[layer][at] if layer in chosen else "" for at, layer in enumerate(layers)] if chosen else None

    def need(self, name: str) -> list[str]:
        if (values := self.find([name])) is None:
            hint = suggest(name, [key for key, values in self.attributes.items() if any(values)])
            message = _("No polygon has the attribute {name}. {hint}", name=name, hint=hint)
            raise refusal("attribute-missing", message, file=self.file)
        return values

    def only(self, kept: Array) -> "Features":
        positions = np.flatnonzero(kept).tolist()
        return Features(
            self.file,
            self.shapes[kept],
            {name: list(compress(values, kept)) for name, values in self.attributes.items()},
            list(compress(self.numbers, kept)),
            list(compress(self.places, kept)),
            {new: self.lines[old] for new, old in enumerate(positions) if old in self.lines},
            self.from_waypoints,
            layers=list(compress(self.layers, kept)),
        )


def read_features(
    folder: Folder, file: str, layer: str | None, crs: str | None, findings: Findings, near: Array | None = None
) -> Features:
    """Read the polygons and closed lines of every layer, or of the one named.

    For a cover map or an exclusion, `near` gives the parcels, and features that lie far from them are left out.
    """
    if is_table(folder, file):
        features = features_of(Contents([read_corners(folder, file, layer, crs, findings)]), file, None, None, findings)
        features.extent = tuple(shapely.total_bounds(features.shapes).tolist())
        return features
    window = None if near is None else _window(near, crs)
    try:
        contents = read_layers(folder, file, window)
    except Unreadable as fault:
        raise refusal("map-unreadable", fault.message, file=file, row=fault.row) from None
    features = features_of(contents, file, layer, crs, findings, window)
    if near is not None and layer is None:
        _note_layers(features, findings)
    features.extent = _extent(features, contents, layer, crs)
    return features


def _extent(features: Features, contents: Contents, chosen: str | None, given: str | None) -> tuple[float, ...]:
    boxes, read = [shapely.total_bounds(features.shapes)], {place[0] for place in features.places}
    for layer in contents.layers:
        if layer.name in read and chosen in (None, layer.name) and (crs := on_earth(given or layer.crs)):
            bounds = shapely.total_bounds(layer.shapes) if layer.extent is None else layer.extent
            boxes.append(transformer(crs, WGS84).transform_bounds(*bounds))
    known = np.array([box for box in boxes if np.isfinite(box).all()])
    return (*known[:, :2].min(axis=0).tolist(), *known[:, 2:].max(axis=0).tolist())


def features_of(
    contents: Contents, file: str, layer: str | None, crs: str | None, findings: Findings, window: Window | None = None
) -> Features:
    layers = contents.layers
    places = [place for each in layers for place in each.places]
    chosen = np.array([layer is None or layer in place for place in places], bool)
    if layer is not None and not chosen.any():
        known = dict.fromkeys(name for place in places for name in place if name)
        message = _("There is no layer {name}. {hint}", name=layer, hint=suggest(layer, known))
        raise refusal("layer-missing", message, file=file)
    if layer is None:
        note_other_files(contents, file, findings)
    shapes, start = np.full(len(places), shapely.MultiPolygon()), 0
    lines: dict[int, Enclosure] = {}
    for each in layers:
        own = slice(start, start + len(each.shapes))
        chosen[own] &= _within(each, chosen[own], window)
        shapes[own], enclosures = _outlines(each, chosen[own], crs, file, findings, window, len(layers) == 1)
        lines |= {start + at: enclosure for at, enclosure in enclosures.items()}
        start = own.stop
    attributes = {
        name: [value for each in layers for value in each.attributes.get(name) or [""] * len(each.shapes)]
        for name in dict.fromkeys(name for each in layers for name in each.attributes)
    }
    numbers, waypoints = list(range(1, len(places) + 1)), any(each.from_waypoints for each in layers)
    positions = [at for at, each in enumerate(layers) for _shape in each.shapes]
    features = Features(file, shapes, attributes, numbers, places, lines, waypoints, layers=positions).only(chosen)
    _note_passed_over(features, findings)
    return features.only(~shapely.is_empty(features.shapes))


def _note_passed_over(features: Features, findings: Findings) -> None:
    empty, names = shapely.is_empty(features.shapes), features.find(["name", "nombre"]) or []
    unfinished = {
        (names and names[at]) or f"#{features.numbers[at]}": line.gap_m
        for at, line in features.lines.items()
        if line.unfinished
    }
    gaps = _(
        "These lines nearly go round some land, but their ends lie too far apart: {names}. "
        "Close any that is an outline.",
        names=some(_("{name} ({gap:,.0f} m)", name=name, gap=gap_m) for name, gap_m in unfinished.items()),
    )
    if empty.all():
        message = _("The file holds no polygon, and no closed line. Draw a polygon round each piece of land.")
        raise refusal("no-polygons", gaps if unfinished else message, file=features.file)
    if unfinished:
        ask_about_map(findings, "lines-not-closed", features.file, gaps, list(unfinished))
    if empty.any():
        message = _(
            "Features that are not polygons were passed over: numbers {numbers}. Draw any that is land as a polygon.",
            numbers=some(compress(features.numbers, empty)),
        )
        findings.warning("not-polygons", message, file=features.file)


def _note_layers(features: Features, findings: Findings) -> None:
    names = list(dict.fromkeys(name for place in features.places for name in place if name))
    layers = list(dict.fromkeys(place[0] for place in features.places))
    if len({year for name in names for year in _YEAR.findall(name)[-1:]}) > 1:
        message = _(
            "These layers or folders were all read as one map, though their names give different years: {names}. "
            "Give `layer`, and list the file once for each date.",
            names=some(names),
        )
        ask_about_map(findings, "layers-of-several-years", features.file, message, names)
    elif len(layers) > 1:
        message = _("All these layers were read: {names}. To read only one, give `layer`.", names=some(layers))
        findings.warning("several-layers", message, file=features.file)


def _window(near: Array, given: str | None) -> Window:
    west, south, east, north = shapely.total_bounds(near) + np.array([-1, -1, 1, 1]) * WINDOW_MARGIN_DEG

    def in_system(declared: str | None) -> Bounds | None:
        if (crs := on_earth(given or declared)) is None:
            return None
        bounds = transformer(WGS84, crs).transform_bounds(west, max(south, -90), east, min(north, 90))
        return bounds if np.isfinite(bounds).all() and bounds[0] < bounds[2] else None

    return in_system


def _within(layer: Layer, chosen: Array, window: Window | None) -> Array:
    """Which features to keep. A layer with nothing in the window is kept whole, to show where it does lie."""
    if window is None or (bounds := window(layer.crs)) is None:
        return chosen
    near = chosen & shapely.intersects(shapely.envelope(layer.shapes), shapely.box(*bounds))
    if not near.any():
        return chosen
    for at, lines in layer.lines.items():
        near[at] = bool(lines) and shapely.multipoints(np.vstack(lines)).envelope.intersects(shapely.box(*bounds))
    return near


def _outlines(
    layer: Layer, chosen: Array, given: str | None, file: str, findings: Findings, window: Window | None, alone: bool
) -> tuple[Array, dict[int, Enclosure]]:
    """Return a layer's shapes in degrees, with its closed lines among them, and what each line encloses."""
    shapes = np.where(chosen, layer.shapes, shapely.MultiPolygon())
    lines = {at: own for at, own in layer.lines.items() if chosen[at] and shapes[at].is_empty and own}
    drawn = ~shapely.is_empty(shapes)
    # A layer of roads that states no coordinate system must not stop the polygons beside it from being read.
    if not drawn.any() and not (lines and (alone or on_earth(given or layer.crs))):
        return shapes, {}
    crs = settle_crs(None if layer.assumed and given else layer.crs, given, file, findings)
    if window and (bounds := window(layer.crs)):
        shapes = _cut_down(shapes, bounds)
    points = [shapely.multipoints(line) for own in lines.values() for line in own]
    bounds = tuple(shapely.total_bounds([*shapes[drawn], *points]).tolist())
    if crs != WGS84:
        shapes = transformed(shapes, transformer(crs, WGS84))
        lines = {
            at: [np.column_stack(transformer(crs, WGS84).transform(*one.T)) for one in own] for at, own in lines.items()
        }
    _refuse_misfit(shapes, bounds, crs, layer.assumed and not given, file, wide=window is not None)
    enclosures = {at: enclosed_by(own) for at, own in lines.items()}
    for at, enclosure in enclosures.items():
        shapes[at] = enclosure.shape
    check_place(crs, shapely.total_bounds(shapes).tolist(), file, findings)
    return shapes, enclosures


def _cut_down(shapes: Array, bounds: Bounds) -> Array:
    """Cut features that span a country or more to the window. Their far corners may have no place in degrees."""
    window, (west, south, east, north) = shapely.box(*bounds), shapely.bounds(shapes).T
    vast = np.maximum(east - west, north - south) > 10 * max(bounds[2] - bounds[0], bounds[3] - bounds[1])
    vast[vast] = shapely.intersects(shapely.envelope(shapes[vast]), window)
    cut = areal(shapely.intersection(repaired(shapes[vast]), window))
    shapes[vast] = np.where(shapely.is_empty(cut), shapes[vast], cut)
    return shapes


def _refuse_misfit(in_degrees: Array, bounds: Sequence[float], crs: CRS, assumed: bool, file: str, wide: bool) -> None:
    """`bounds` are in the file's own coordinates. A `wide` layer may be of the world, and reach into Antarctica."""
    west, south, east, north = bounds
    most_x, most_y = max(-west, east), max(-south, north)
    if (
        crs.is_geographic
        and most_x <= 90
        and most_y <= 180
        and (most_y > 90.01 or (north if wide else south) < SOUTHERNMOST)
    ):
        raise swapped(file, west, south)
    # World layers reach a hair beyond the edges of the globe.
    fits = most_x <= 180.01 and most_y <= 90.01
    if fits != crs.is_geographic or not np.isfinite(shapely.get_coordinates(in_degrees)).all():
        message = _(
            "Coordinates such as ({x}; {y}) do not fit {name}. Find out which coordinate system the file uses, "
            'and give its code beside the file in project.toml, such as crs = "EPSG:9377".',
            x=east,
            y=north,
            name=crs.name,
        )
        raise refusal("crs-missing" if assumed else "crs-wrong", message, file=file)


def swapped(file: str, lon: float, lat: float) -> Exception:
    message = _(
        "Latitude and longitude seem to be swapped: the outlines lie near longitude {lon:.3f}, latitude {lat:.3f}. "
        "Export the file with longitude first.",
        lon=lon,
        lat=lat,
    )
    return refusal("coordinates-swapped", message, file=file)
