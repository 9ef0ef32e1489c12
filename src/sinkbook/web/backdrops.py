"""The picture behind the map: one of the project's cover maps, or an image of the user's. Nothing is fetched."""

from contextlib import ExitStack
from dataclasses import dataclass, field
from io import BytesIO
from pathlib import PurePosixPath

import numpy as np
import shapely

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, refusal
from sinkbook.core.language import Text, _
from sinkbook.land.eligibility.categories import CATEGORIES, CODES, DOUBTED, UNKNOWN
from sinkbook.land.eligibility.cover_maps import RasterCover, VectorCover
from sinkbook.land.eligibility.eligible_ground import open_listed
from sinkbook.land.formats.bands import Wanted
from sinkbook.land.formats.rasters import open_raster
from sinkbook.land.geometry import Array
from sinkbook.land.survey import Survey
from sinkbook.web import uploaded_files
from sinkbook.web.drawing import Frame

IMAGES = "backdrops"
_IMAGE_ENDINGS = (".tif", ".tiff", ".img")
_MOST_PIXELS, _ROWS_AT_ONCE = 1400, 50
#: Paler than the colours of excluded land, which is drawn over them.
_COLOURS = {
    "wetland": "#8fcfd0",
    "water": "#8db4e8",
    "forest": "#5f9e6e",
    "plantation": "#a3b55c",
    "natural": "#d6bd85",
    "settlement": "#dd9a9a",
    "cropland": "#efbf94",
    "pasture": "#f3f1d4",
    "bare": "#d9d4cc",
}


@dataclass
class Backdrop:
    """`box` is its left, top, width and height in the map's metres. `legend` has the words for each colour."""

    png: bytes
    box: tuple[float, float, float, float]
    legend: dict[str, Text] = field(default_factory=dict)


def images(folder: Folder) -> list[str]:
    return [name for name in uploaded_files.names_in(folder, IMAGES) if name.lower().endswith(_IMAGE_ENDINGS)]


def offered(folder: Folder, survey: Survey) -> dict[str, Text | str]:
    """The cover maps by their position, and the images by their file."""
    covers = {str(at): _("Cover on {day}", day=cover.date) for at, cover in enumerate(survey.land.cover)}
    return {**{name: PurePosixPath(name).stem for name in images(folder)}, **covers}


def usual(folder: Folder, survey: Survey) -> str:
    """The user's own image, or else the cover map nearest to the project's start, if there is either."""
    start = survey.project.settings.project.start
    covers = sorted((abs(cover.date - start), str(at)) for at, cover in enumerate(survey.land.cover))
    return next(iter([*images(folder), *(name for _gap, name in covers)]), "")


def paint(folder: Folder, survey: Survey, frame: Frame, name: str) -> Backdrop:
    """Raises InputError when the file cannot be read, or shows other ground."""
    from matplotlib.image import imsave

    longer_m = max(frame.width_m, frame.height_m)
    width_m, height_m = frame.width_m + 1.2 * longer_m, frame.height_m + 0.6 * longer_m
    left_m, top_m, pixel_m = -0.6 * longer_m, -0.3 * longer_m, max(width_m, height_m) / _MOST_PIXELS
    across, down = (np.arange(0.5, round(side_m / pixel_m)) * pixel_m for side_m in (width_m, height_m))
    lon, lat = frame.degrees(np.stack(np.meshgrid(left_m + across, top_m + down), axis=-1)).transpose(2, 0, 1)
    pixels, legend = _cover(survey, int(name), lon, lat) if name.isdigit() else (_image(folder, name, lon, lat), {})
    imsave(png := BytesIO(), pixels, format="png")
    return Backdrop(png.getvalue(), (left_m, top_m, len(across) * pixel_m, len(down) * pixel_m), legend)


def _cover(survey: Survey, position: int, lon: Array, lat: Array) -> tuple[Array, dict[str, Text]]:
    with ExitStack() as stack:
        cover = open_listed(survey.project, position, survey.parcels, stack, Findings())
        codes = _of_raster(cover, lon, lat) if isinstance(cover, RasterCover) else _of_polygons(cover, lon, lat)
    codes[codes == DOUBTED] = cover.legend.doubted_code
    pixels, legend = np.zeros((*codes.shape, 4), np.uint8), {}
    for category, colour in _COLOURS.items():
        if (found := codes == CODES[category]).any():
            pixels[found], legend[colour] = [*bytes.fromhex(colour[1:]), 255], CATEGORIES[category]
    return pixels, legend


def _of_raster(cover: RasterCover, lon: Array, lat: Array) -> Array:
    codes = np.full(lon.shape, UNKNOWN, np.uint8)
    for top in range(0, len(lon), _ROWS_AT_ONCE):
        strip = np.s_[top : top + _ROWS_AT_ONCE]
        columns, rows = cover.raster.to_cells(lon[strip], lat[strip])
        on_map = _on_map(cover.raster.dataset.shape, columns, rows)
        if on_map.any() and (window := cover.around(columns[on_map], rows[on_map])):
            cells = columns[on_map].astype(int) - window[0], rows[on_map].astype(int) - window[1]
            codes[strip][on_map] = cover.window(*window)(*cells)
    return codes


def _on_map(shape: tuple[int, int], columns: Array, rows: Array) -> Array:
    return (columns >= 0) & (columns < shape[1]) & (rows >= 0) & (rows < shape[0])


def _of_polygons(cover: VectorCover, lon: Array, lat: Array) -> Array:
    """Only the polygons at the parcels were read, so the ground beyond them stays blank."""
    from rasterio import Affine
    from rasterio.features import rasterize

    codes = np.full(lon.shape, UNKNOWN, np.uint8)
    wide, high = lon[0, 1] - lon[0, 0], lat[1, 0] - lat[0, 0]
    grid = Affine(wide, 0, lon[0, 0] - wide / 2, 0, high, lat[0, 0] - high / 2)
    if (present := ~shapely.is_empty(cover.shapes)).any():
        rasterize(zip(cover.shapes[present], cover.codes[present].tolist(), strict=True), out=codes, transform=grid)
    return codes


def _image(folder: Folder, file: str, lon: Array, lat: Array) -> Array:
    """The first three bands are red, green and blue. An image with fewer is grey."""
    with open_raster(folder, file, Wanted(1), None, Findings()) as raster:
        columns, rows = raster.to_cells(lon, lat)
        if not (on_map := _on_map(raster.dataset.shape, columns, rows)).any():
            raise refusal("map-misses", _("This image does not show the ground of the parcels."), file=file)
        cells = [one[on_map].astype(int) for one in (rows, columns)]
        spans = [(int(one.min()), int(one.max()) + 1) for one in cells]
        sizes = [min(end - start, 2 * _MOST_PIXELS) for start, end in spans]
        bands = [1, 2, 3] if raster.dataset.count >= 3 else [1, 1, 1]
        read = raster.dataset.read(bands, window=tuple(spans), out_shape=(3, *sizes), masked=True)
    down, across = (
        (one - start) * size // (end - start) for one, (start, end), size in zip(cells, spans, sizes, strict=True)
    )
    values = np.ma.masked_invalid(read[:, down, across].T)
    if values.dtype != np.uint8 and values.count():
        low, high = np.percentile(values.compressed(), [2, 98])
        # The value that marks a missing cell can be large enough to overflow.
        values = np.ma.array((values.filled(low).clip(low, high) - low) / ((high - low) or 1) * 255, mask=values.mask)
    pixels = np.zeros((*lon.shape, 4), np.uint8)
    pixels[on_map] = np.column_stack([values.filled(0), 255 * ~np.ma.getmaskarray(values).all(axis=1)])
    return pixels
