"""Times `sinkbook land --json` against two bare exactextract passes over the same invented parcels and maps.

    python benchmarks/land.py [--scale 1] [--grids same|shifted|reprojected] [--patch 12] [--radius 12]

At scale 1 there are 50,000 parcels and two maps of 20,000 × 20,000 pixels. Each side runs in a process of its own.
Sinkbook's time is the whole command. exactextract's is its two calls alone, with its quicker strategy and the
parcels already in memory in each map's projection. The target is a ratio of at most 1.5, in under 2 GB.

With `--write FOLDER` it only writes the project, which benchmarks/run.py then times with and without its files.
"""

import argparse
import json
import math
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyogrio.raw
import rasterio
import shapely
from processes import SINKBOOK, Command, timed
from pyproj import Transformer
from rasterio.transform import from_origin
from rasterio.windows import Window

PIXEL_M, WEST, NORTH, UTM = 10, 400_000, 700_000, "EPSG:32618"
MAPBIOMAS = np.array([3, 12, 15, 15, 15, 15, 21, 21, 33], np.uint8)
PROJECT = """format = 1
project = { methodology = "bcr0001-5.0", start = 2020-01-01, crediting_years = 30 }
land.parcels = "parcels.gpkg"
land.cover = [
    { date = 2015-01-01, file = "0.tif", legend = "mapbiomas" },
    { date = 2020-01-01, file = "1.tif", legend = "mapbiomas" },
]
"""


def write_map(path, side, patch, crs, grid, random):
    profile = {"width": side, "height": side, "count": 1, "dtype": "uint8", "tiled": True, "compress": "deflate"}
    with rasterio.open(path, "w", driver="GTiff", crs=crs, transform=grid, zlevel=1, **profile) as out:
        for top in range(0, side, 256 * patch):
            height = min(256 * patch, side - top)
            patches = MAPBIOMAS[random.integers(len(MAPBIOMAS), size=(256, side // patch + 1))]
            out.write(patches.repeat(patch, 0).repeat(patch, 1)[:height, :side], 1, window=Window(0, top, side, height))


def write_project(folder, options):
    random = np.random.default_rng(5)
    count, side = round(50_000 * options.scale), round(20_000 * math.sqrt(options.scale))
    grid = from_origin(WEST, NORTH, PIXEL_M, PIXEL_M)
    corner = Transformer.from_crs(UTM, 4326, always_xy=True).transform(WEST, NORTH)
    second = {
        "same": (UTM, grid),
        "shifted": (UTM, from_origin(WEST - 3.7, NORTH + 6.1, 1.003 * PIXEL_M, 1.003 * PIXEL_M)),
        "reprojected": ("EPSG:4326", from_origin(*corner, PIXEL_M / 110_000, PIXEL_M / 110_000)),
    }[options.grids]
    write_map(folder / "0.tif", side, options.patch, UTM, grid, random)
    write_map(folder / "1.tif", side, options.patch, *second, random)
    across = math.ceil(math.sqrt(count))
    row, column = np.divmod(random.permutation(across**2)[:count], across)
    x, y = ((each + random.uniform(0.4, 0.6, count)) * side / across * PIXEL_M for each in (column, row))
    angle = (np.arange(12) + random.uniform(0, 0.8, (count, 12))) * 2 * np.pi / 12
    reach = options.radius * PIXEL_M * random.uniform(0.7, 1.3, (count, 12))
    rings = np.stack([WEST + x[:, None] + reach * np.cos(angle), NORTH - y[:, None] + reach * np.sin(angle)], axis=2)
    names = np.array([f"P{number}" for number in range(count)], object)
    outlines = shapely.to_wkb(shapely.polygons(rings))
    pyogrio.raw.write(folder / "parcels.gpkg", outlines, [names], ["parcel"], geometry_type="Polygon", crs=UTM)
    (folder / "project.toml").write_text(PROJECT, encoding="utf-8")
    return count, side


def bare_passes(folder):
    from exactextract import exact_extract

    shapes, seconds = shapely.from_wkb(pyogrio.raw.read(folder / "parcels.gpkg")[2]), 0.0
    for name in "0.tif", "1.tif":
        with rasterio.open(folder / name) as raster:
            to_map = Transformer.from_crs(UTM, raster.crs, always_xy=True).transform
            outlines = shapely.to_geojson(shapely.transform(shapes, to_map, interleaved=False))
            features = [{"type": "Feature", "properties": {}, "geometry": json.loads(each)} for each in outlines]
            started = time.perf_counter()
            exact_extract(raster, features, ["unique", "frac"], strategy="raster-sequential")
            seconds += time.perf_counter() - started
    print(seconds)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--scale", type=float, default=1, help="share of the parcels, and of the maps' pixels")
    parser.add_argument("--grids", choices=["same", "shifted", "reprojected"], default="same", help="the second map's")
    parser.add_argument("--patch", type=int, default=12, help="side of a patch of one class, in pixels")
    parser.add_argument("--radius", type=float, default=12, help="of a parcel, in pixels")
    parser.add_argument("--bare", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--write", type=Path, metavar="FOLDER", help="only write the project there")
    options = parser.parse_args()
    if options.write:
        options.write.mkdir(parents=True, exist_ok=True)
        write_project(options.write, options)
        return 0
    if options.bare:
        return bare_passes(options.bare)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        count, side = write_project(folder, options)
        timed(Command([sys.executable, __file__, "--bare", scratch]), folder / "bare.txt")
        bare = float((folder / "bare.txt").read_text(encoding="utf-8"))
        seconds, peak_mb = timed(Command([SINKBOOK, "land", scratch, "--json"]), folder / "land.json")
        land = json.loads((folder / "land.json").read_text(encoding="utf-8"))
    print(f"{count:,} parcels, two maps of {side:,} × {side:,}, grids {options.grids}")
    print(f"eligible: {land['eligible_ha']:,.0f} of {land['area_ha']:,.0f} ha")
    print(f"sinkbook land {seconds:.1f} s, two bare exactextract passes {bare:.1f} s")
    print(f"ratio {seconds / bare:.2f} (target 1.5), peak memory {peak_mb:,.0f} MB (target 2,000)")
    return seconds > 1.5 * bare or peak_mb >= 2000


if __name__ == "__main__":
    sys.exit(main())
