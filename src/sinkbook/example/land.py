"""The plantation example's invented parcels, holders, land cover maps and plot positions."""

import json
from pathlib import Path
from random import Random

import numpy as np
import rasterio
from pyproj import Transformer

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings
from sinkbook.example.field_data import read_rows, write_table
from sinkbook.land.geometry import Array
from sinkbook.land.plots.new_plots import draw_plots
from sinkbook.land.rules import LandRules
from sinkbook.land.survey import survey_land
from sinkbook.project.load import load_project

#: Everything is drawn in metres east and north of this corner, on Colombia's national grid.
_CRS, _WEST, _SOUTH = "EPSG:9377", 4_695_000, 2_250_000
_WIDTH_M, _HEIGHT_M, _PIXEL_M = 3400, 2500, 5
_CROPS, _PASTURE, _FOREST, _RIVERSIDE, _SCRUB, _MARSH, _RIVER, _VILLAGE = 241, 231, 311, 314, 323, 411, 511, 112
_PARCELS = {
    ("El Alto", "Pino"): "230 1570, 170 2010, 420 2320, 860 2370, 1010 2060, 960 1690, 620 1540",
    ("La Cumbre", "Pino"): "960 1690, 1010 2060, 860 2370, 1330 2410, 1720 2260, 1760 1850, 1420 1620",
    ("Los Pinos", "Pino"): "1950 1780, 1920 2200, 2280 2380, 2760 2310, 2930 1990, 2720 1740, 2300 1680",
    ("La Quebrada", "Nativas"): "480 1000, 430 1330, 800 1440, 1330 1460, 1440 1200, 1240 930, 850 880",
    ("El Roble", "Nativas"): "2150 1180, 2120 1500, 2480 1570, 2800 1470, 2790 1190, 2460 1080",
    ("La Vega", "Teca"): "800 210, 690 520, 900 740, 1420 790, 1760 640, 1700 260, 1250 150",
    ("El Playón", "Teca"): "2030 260, 1980 690, 2330 920, 2860 900, 3080 590, 2880 220, 2450 140",
}
#: The farms that hold the parcels, with the language of each one's statement.
_HOLDERS = {
    ("Finca El Alto", "es"): ("El Alto", "La Cumbre", "La Quebrada"),
    ("Finca Los Pinos", "es"): ("Los Pinos", "El Roble"),
    ("Finca La Vega", "es"): ("La Vega",),
    ("Riverside Farm", "en"): ("El Playón",),
}
_PEAT = "2720 640, 2760 830, 2990 880, 3160 720, 3080 540, 2860 520"


def write_land(folder: Path, rules: LandRules) -> None:
    """Write the parcels, maps and plot positions. project.toml, the strata and the plot tables must be there."""
    (folder / "land").mkdir(exist_ok=True)
    parcels = [({"parcel": name, "stratum": stratum}, ring) for (name, stratum), ring in _PARCELS.items()]
    _write_polygons(folder / "land" / "parcels.geojson", parcels)
    _write_polygons(folder / "land" / "peat.geojson", [({"soil": "peat"}, _PEAT)])
    holders = [(parcel, *holder) for holder, own in _HOLDERS.items() for parcel in own]
    write_table(folder / "land" / "holders.csv", [("parcel", "holder", "language"), *holders])
    for year in 1989, 2010, 2015:
        _write_cover(folder / "land" / f"cover_{year}.tif", _cover(year))
    _locate_plots(folder, rules)


def _write_polygons(path: Path, polygons: list[tuple[dict[str, str], str]]) -> None:
    to_degrees = Transformer.from_crs(_CRS, "EPSG:4326", always_xy=True).transform
    features = []
    for properties, corners in polygons:
        ring = [tuple(map(int, corner.split())) for corner in corners.split(",")]
        points = [[round(value, 7) for value in to_degrees(_WEST + x, _SOUTH + y)] for x, y in [*ring, ring[0]][::-1]]
        features.append(
            {"type": "Feature", "properties": properties, "geometry": {"type": "Polygon", "coordinates": [points]}}
        )
    lines = ",\n".join(json.dumps(feature, ensure_ascii=False) for feature in features)
    text = f'{{"type": "FeatureCollection", "name": "Invented for the example", "features": [\n{lines}\n]}}\n'
    path.write_text(text, encoding="utf-8", newline="\n")


def _cover(year: int) -> Array:
    """Pasture, with a wooded river and patches of other cover, in the classes of CORINE for Colombia."""
    y, x = (np.mgrid[_HEIGHT_M:0:-_PIXEL_M, 0:_WIDTH_M:_PIXEL_M]).astype(float)
    classes = np.full(x.shape, _PASTURE, np.uint16)

    def patch(value: int, east: float, north: float, radius_m: float) -> None:
        bearing = np.arctan2(y - north, x - east)
        edge = radius_m * (1 + 0.22 * np.sin(3 * bearing + east) + 0.1 * np.sin(5 * bearing + north))
        classes[np.hypot(x - east, y - north) < edge] = value

    patch(_CROPS, 1150, 420, 100)
    patch(_FOREST, 330, 2230, 210)
    patch(_FOREST, 1840, 2080, 190)
    patch(_SCRUB, 2700, 1420, 130 if year < 2015 else 165)
    patch(_MARSH, 2120, 330, 110)
    patch(_VILLAGE, 1800, 1400, 90)
    if year < 2015:
        # Cleared between the two reference dates, and so not eligible.
        patch(_FOREST, 2480, 2040, 115)
    from_river = np.abs(y - (1120 - 0.13 * x + 90 * np.sin(x / 190) + 35 * np.sin(x / 71)))
    classes[from_river < 45] = _RIVERSIDE
    classes[from_river < 9] = _RIVER
    return classes


def _write_cover(path: Path, classes: Array) -> None:
    grid = rasterio.Affine(_PIXEL_M, 0, _WEST, 0, -_PIXEL_M, _SOUTH + _HEIGHT_M)
    profile = {
        "height": classes.shape[0],
        "width": classes.shape[1],
        "count": 1,
        "dtype": "uint16",
        "compress": "deflate",
    }
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", crs=_CRS, transform=grid, **profile) as raster:
            raster.update_tags(TIFFTAG_IMAGEDESCRIPTION="Invented for Sinkbook's example")
            raster.write(classes, 1)
        path.write_bytes(memory.read())


def _locate_plots(folder: Path, rules: LandRules) -> None:
    """Draws the plots as `sinkbook plots` would, and adds each visit's GPS reading to the plot tables."""
    tables = {path: read_rows(path) for path in sorted(folder.glob("*/plots.csv"))}
    names: dict[str, list[str]] = {}
    for plot, stratum, *_rest in next(iter(tables.values()))[1:]:
        names.setdefault(stratum, []).append(plot)
    survey = survey_land(load_project(Folder(folder), Findings()), rules)
    drawn = draw_plots(survey, {stratum: len(plots) for stratum, plots in names.items()}, [])
    spots = {plot: (stratum, at) for stratum in names for plot, at in zip(names[stratum], drawn[stratum], strict=True)}
    rows = [(plot, stratum, f"{at.lat:.6f}", f"{at.lon:.6f}") for plot, (stratum, at) in spots.items()]
    write_table(folder / "land" / "drawn.csv", [("plot", "stratum", "lat", "lon"), *rows])
    gps = Random(2020)

    def reading(degrees: float) -> str:
        return f"{degrees + 5e-5 * (gps.random() - 0.5):.6f}"

    for path, (header, *lines) in tables.items():
        located = [[*line, reading(spots[line[0]][1].lat), reading(spots[line[0]][1].lon)] for line in lines]
        write_table(path, [[*header, "lat", "lon"], *located])
