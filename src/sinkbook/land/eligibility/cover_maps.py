"""Land cover maps, raster or vector, and the polygons of land to leave out."""

from collections import Counter
from collections.abc import Collection
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import compress

import numpy as np
import shapely
from rasterio.features import shapes as trace_regions

from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Findings, refusal
from sinkbook.core.language import _, some
from sinkbook.land import geometry
from sinkbook.land.eligibility.categories import CATEGORIES, CODES, DOUBTED, UNKNOWN
from sinkbook.land.eligibility.legends import MASKED_OR_WATER, Legend, Place, read_legend
from sinkbook.land.eligibility.loss_years import LossYears, open_loss_years
from sinkbook.land.eligibility.pixel_cutting import Classes
from sinkbook.land.formats.bands import Wanted
from sinkbook.land.formats.features import as_text, shapes_from
from sinkbook.land.formats.raster_files import is_raster
from sinkbook.land.formats.rasters import Raster, open_raster
from sinkbook.land.formats.unused_features import ask_about_map
from sinkbook.land.formats.vectors import Features, read_features, swapped
from sinkbook.land.geometry import Array
from sinkbook.project.settings.general import General
from sinkbook.project.settings.land import Cover, Exclusion

CLASS_ATTRIBUTES = ("code", "codigo", "código", "class", "clase", "gridcode", "dn")
MOST_VALUES = 5000
METRES_PER_DEGREE = 111_700
#: What Dynamic World, WorldCover, MapBiomas and Hansen call their band of classes.
_CLASS_BANDS = r"label|map|classification|tree_?cover\w*"
_NOT_YET = 255


@dataclass(eq=False)
class RasterCover:
    raster: Raster
    legend: Legend
    losses: LossYears | None = None
    #: The highest value met so far, and whether any had decimals.
    highest: float = 0
    has_fractions: bool = False
    # Category codes by stored value, filled in as values are met.
    _codes: Array = field(default_factory=lambda: np.full(2**16, _NOT_YET, np.uint8))

    @property
    def kinds(self) -> int:
        """One more than the highest code that the map can give."""
        return len(CATEGORIES) if self.legend.doubted is None else DOUBTED + 1

    def degrees(self, pixels: int) -> float:
        return min(pixels * self.raster.pixel_m[0] / METRES_PER_DEGREE, 0.5)

    def window(self, left: int, top: int, width: int, height: int) -> Classes:
        """The categories of a window's cells. Only those asked for are looked up."""
        values, valid = self.raster.read(left, top, width, height)

        def categories(columns: Array, rows: Array) -> Array:
            cells = rows * width + columns
            if valid is None:
                return self._categories(values.take(cells))
            seen, found = valid.take(cells), np.full(len(cells), UNKNOWN, np.uint8)
            found[seen] = self._categories(values.take(cells[seen]))
            return found

        return self.losses.applied(categories, left, top, width, height) if self.losses else categories

    def _categories(self, values: Array) -> Array:
        with np.errstate(invalid="ignore"):
            small = values.astype(np.uint16)
        codes = self._codes.take(small)
        if len(new := np.flatnonzero((codes == _NOT_YET) | (small != values))):
            distinct, first, back = np.unique(values[new], return_index=True, return_inverse=True)
            meant = self.raster.meaning(distinct)
            if self.raster.scale != 1:
                meant = meant.round(9)  # So that 300 times 0.1 is 30.
            found = np.where(np.isfinite(meant), -1, UNKNOWN)
            fractions = np.isfinite(meant) & (meant != meant.round())
            self.highest = max(self.highest, float(meant[np.isfinite(meant)].max(initial=0)))
            self.has_fractions |= bool(fractions.any())
            found[fractions] = self.legend.codes_in_ranges(meant[fractions])
            if (found < 0).sum() + len(self.legend.strays) > MOST_VALUES:
                message = _("The map has thousands of different values. Give a map of classes, not an image.")
                raise refusal("map-not-classes", message, file=self.raster.file)
            found[found < 0] = [self.legend.code(as_text(value)) for value in meant[found < 0].tolist()]
            codes[new], slots = found[back], small[new][first]
            self._codes[slots[slots == distinct]] = found[slots == distinct]
        return codes

    def within(self, shapes: Array, codes: Collection[int]) -> tuple[Array, Array]:
        """The part of each polygon that is in these categories, and the rest. The shapes must be small."""
        inside, outside = np.full(len(shapes), geometry.NOTHING), shapes.copy()
        present = np.flatnonzero(~shapely.is_empty(shapes))
        for group in geometry.neighbourhoods(shapes[present], self.degrees(1024)):
            near = present[group]
            if (cutters := self._trace(shapes[near], codes)) is not None:
                inside[near], outside[near] = geometry.divide(shapes[near], cutters)
            elif UNKNOWN in codes:
                inside[near], outside[near] = shapes[near], geometry.NOTHING
        return inside, outside

    def _trace(self, shapes: Array, codes: Collection[int]) -> Array | None:
        """The pixels of these categories around the shapes, as polygons. None when the shapes are off the map."""
        placed = shapely.transform(shapes, self.raster.to_cells, interleaved=False)
        if (window := self.around(*shapely.get_coordinates(placed).T)) is None:
            return None
        left, top, width, height = window
        wanted = np.zeros((height, width), np.uint8)
        for x0, y0, x1, y1 in (shapely.bounds(placed) - [left, top, left, top]).astype(int).tolist():
            wanted[y0 - 1 : y1 + 2, x0 - 1 : x1 + 2] = 1
        rows, columns = np.nonzero(wanted)
        # A value outside the parcels is not reported as missing from the legend.
        strays = set(self.legend.strays)
        wanted[rows, columns] = np.isin(self.window(*window)(columns, rows), list(codes))
        self.legend.strays = strays
        # Tracing takes time for each pixel, so a run of equal rows or columns is traced as one and then stretched back.
        down, across = _run_edges(wanted), _run_edges(wanted.T)
        wanted = wanted[np.ix_(down[:-1], across[:-1])]
        polygons = shapes_from([[region["coordinates"]] for region, _value in trace_regions(wanted, mask=wanted)])

        def to_degrees(columns: Array, rows: Array) -> tuple[Array, Array]:
            return self.raster.to_degrees(left + across[columns.astype(int)], top + down[rows.astype(int)])

        return geometry.repaired(shapely.transform(polygons, to_degrees, interleaved=False))

    def around(self, columns: Array, rows: Array) -> tuple[int, int, int, int] | None:
        """The left, top, width and height of a window with a margin round these points, unless they miss the map."""
        x0, y0, x1, y1 = columns.min(), rows.min(), columns.max(), rows.max()
        size = self.raster.dataset
        if not (np.isfinite([x0, y0, x1, y1]).all() and x1 > 0 and y1 > 0 and x0 < size.width and y0 < size.height):
            return None
        left, top = int(np.floor(x0)) - 2, int(np.floor(y0)) - 2
        width, height = int(x1) - left + 3, int(y1) - top + 3
        if width * height > 100_000_000:
            message = _("The map's projection breaks up near the parcels. Export it in a local coordinate system.")
            raise refusal("crs-wrong", message, file=self.raster.file)
        return left, top, width, height


def _run_edges(cells: Array) -> Array:
    """Where each run of equal rows starts, and where the last one ends."""
    return np.flatnonzero(np.r_[True, (cells[1:] != cells[:-1]).any(axis=1), True])


@dataclass(eq=False)
class VectorCover:
    """Polygons of different `codes` do not overlap. Ground in none of them has the code `elsewhere`.

    They are those at the parcels, out of `features` that were read. `extent` is the west, south, east and north of the
    whole layer. `values` counts them by their value of `attribute`.
    """

    shapes: Array
    codes: Array
    elsewhere: int
    features: int
    extent: tuple[float, ...]
    legend: Legend = field(default_factory=Legend)
    attribute: str | None = None
    values: Counter[str] = field(default_factory=Counter)

    def within(self, shapes: Array, codes: Collection[int]) -> tuple[Array, Array]:
        """The part of each shape that has these codes, and the rest."""
        chosen = np.isin(self.codes, list(codes))
        if self.elsewhere in codes:
            return geometry.divide(shapes, self.shapes[~chosen])[::-1]
        return geometry.divide(shapes, self.shapes[chosen])


Map = RasterCover | VectorCover


def may_be_masked(cover: Map) -> bool:
    """Whether the map's 0 may be masked ground, because the file has no other way to mark it."""
    return isinstance(cover, RasterCover) and cover.legend.doubted == MASKED_OR_WATER and not cover.raster.marks_gaps


def open_cover(
    folder: Folder,
    cover: Cover,
    key: str,
    parcels: tuple[str, Array],
    stack: ExitStack,
    findings: Findings,
    general: General,
) -> Map:
    """Open a land cover map. `parcels` gives the parcels' file and shapes. A raster stays open until `stack` closes."""
    parcel_file, shapes = parcels
    lon, lat = shapely.bounds(shapes[~shapely.is_empty(shapes)]).reshape(-1, 2).T
    legend = read_legend(folder, cover, key, findings, Place(general.country, lon, lat))
    if not is_raster(folder, cover.file, cover.layer, findings):
        return _open_polygons(folder, cover, key, legend, shapes, findings)
    if faulty := legend.faulty_ranges:
        message = _("These ranges overlap or run backwards: {names}. Write them as 0-29 and 30-100.", names=faulty)
        findings.error("legend-conflict", message, key=f"{key}.classes")
    # Tree cover of an early year stands for a later one when the losses since are known.
    wanted = Wanted(cover.band, None if cover.loss_year else cover.date, _CLASS_BANDS)
    raster = stack.enter_context(open_raster(folder, cover.file, wanted, cover.crs, findings, cover.layer))
    if not raster.holds(lon, lat).any() and raster.holds(lat, lon).mean() > 0.5:
        raise swapped(parcel_file, float(lon[0]), float(lat[0]))
    raster.check_place(lon, lat, findings)
    losses = (
        open_loss_years(folder, cover, key, raster, legend, general.start, stack, findings) if cover.loss_year else None
    )
    return RasterCover(raster, legend, losses)


def _open_polygons(
    folder: Folder, cover: Cover, key: str, legend: Legend, parcels: Array, findings: Findings
) -> VectorCover:
    if cover.loss_year:
        message = _("A map of loss years goes with a raster of tree cover, and this map is polygons. Remove one.")
        findings.error("loss-year-grid", message, key=f"{key}.loss_year")
    features = read_features(folder, cover.file, cover.layer, cover.crs, findings, near=parcels)
    attribute = cover.attribute or next((name for name in CLASS_ATTRIBUTES if features.find([name])), None)
    if attribute is None:
        message = _("Say which attribute holds the class. Use one of: {names}.", names=list(features.attributes)[:30])
        raise refusal("attribute-missing", message, file=PROJECT_FILE, column=f"{key}.attribute")
    values, (near, polygons) = features.need(attribute), _near(features, parcels, findings)
    values = list(compress(values, near))
    codes = np.array([legend.code(value) if value else UNKNOWN for value in values], int)
    category = np.where(codes == DOUBTED, legend.doubted_code, codes)
    if not cover.attribute:
        _query_other_attributes(features, attribute, near, category, legend, findings)
    if blank := values.count(""):
        message = _(
            "Polygons at the parcels ({count:,}) have no value of {attribute}, so their ground has no data. "
            "Give them their class.",
            count=blank,
            attribute=attribute,
        )
        findings.warning("map-values-blank", message, file=cover.file)
    order = 2 * category + (codes == DOUBTED)
    for rank in np.unique(order)[1:]:
        polygons[order == rank] = geometry.divide(polygons[order == rank], polygons[order < rank])[1]
    elsewhere = CODES[cover.elsewhere]
    return VectorCover(polygons, codes, elsewhere, len(near), features.extent, legend, attribute, Counter(values))


def _query_other_attributes(
    features: Features, used: str, near: Array, category: Array, legend: Legend, findings: Findings
) -> None:
    """Ask which attribute is meant when another, such as class_2020 beside class, fits the legend and disagrees."""
    trial, rivals = Legend(legend.listed, legend.digits, legend.own), []
    for name, values in features.attributes.items():
        if name.strip().casefold() != used and name.casefold().startswith(CLASS_ATTRIBUTES):
            codes = np.array([trial.code(value) if value else UNKNOWN for value in compress(values, near)], int)
            rivals += [name] * bool((codes != UNKNOWN).all() and (codes != category).any())
    if rivals:
        message = _(
            "The classes were read from the attribute {used}, but {names} would also fit the legend and give other "
            "categories. Name the right one in `attribute`.",
            used=used,
            names=some(rivals),
        )
        ask_about_map(findings, "map-attribute-unchosen", features.file, message, rivals)


def open_exclusion(folder: Folder, exclusion: Exclusion, parcels: Array, findings: Findings) -> VectorCover:
    features = read_features(folder, exclusion.file, exclusion.layer, exclusion.crs, findings, near=parcels)
    near, polygons = _near(features, parcels, findings)
    codes = np.full(len(polygons), CODES[exclusion.reason])
    return VectorCover(polygons, codes, CODES["eligible"], len(near), features.extent)


def _near(features: Features, parcels: Array, findings: Findings) -> tuple[Array, Array]:
    """Return which features come near a parcel, and those features, repaired and clipped to the project."""
    tree, near = shapely.STRtree(parcels), np.zeros(len(features.shapes), bool)
    near[tree.query(features.shapes)[0]] = True
    west, south, east, north = shapely.total_bounds(features.shapes).tolist()
    if not len(tree.query(shapely.box(west, south, east, north))) and len(
        tree.query(shapely.box(south, west, north, east))
    ):
        message = _(
            "This map misses the parcels, but meets them with latitude and longitude swapped. "
            "Export the map, or the parcels, with longitude first."
        )
        raise refusal("coordinates-swapped", message, file=features.file)
    if invalid := int((~shapely.is_valid(features.shapes[near])).sum()):
        message = _("Invalid polygons near the parcels ({count:,}) were repaired. Look at the result.", count=invalid)
        findings.warning("map-repaired", message, file=features.file)
    surroundings = shapely.buffer(shapely.box(*shapely.total_bounds(parcels)), 0.01, join_style="mitre")
    return near, geometry.areal(shapely.intersection(geometry.repaired(features.shapes[near]), surroundings))
