"""The reserve example's invented boundaries and plot positions: two blocks, each with a grid of plots."""

import json
import math
from pathlib import Path

from sinkbook.example.field_data import read_rows, write_table

BOUNDARIES = "evidence/boundaries.geojson"
_LAT, _LON = 5.92, -73.21
_METRES_IN_A_DEGREE = 111_000
_WIDTH_M, _GAP_M, _COLUMNS = 1000, 200, 4


def _degrees(east_m: float, north_m: float) -> list[float]:
    lon = _LON + east_m / _METRES_IN_A_DEGREE / math.cos(math.radians(_LAT))
    return [round(lon, 6), round(_LAT + north_m / _METRES_IN_A_DEGREE, 6)]


def write_outline(folder: Path) -> None:
    """The strata, the plot tables and the folder of evidence must be there."""
    tables = {path: read_rows(path) for path in sorted(folder.glob("*/plots.csv"))}
    features, spots = [], {}
    for block, (stratum, area_ha, *_rest) in enumerate(read_rows(folder / "strata.csv")[1:]):
        west_m, height_m = block * (_WIDTH_M + _GAP_M), float(area_ha) * 10_000 / _WIDTH_M
        corners = [(0, 0), (_WIDTH_M, 0), (_WIDTH_M, height_m), (0, height_m), (0, 0)]
        outline = {"type": "Polygon", "coordinates": [[_degrees(west_m + east, north) for east, north in corners]]}
        features.append({"type": "Feature", "properties": {"parcel": stratum}, "geometry": outline})
        plots = [row[0] for row in next(iter(tables.values())) if row[1] == stratum]
        for number, plot in enumerate(plots):
            line, column = divmod(number, _COLUMNS)
            north_m = (line + 0.4) * height_m / math.ceil(len(plots) / _COLUMNS)
            spots[plot] = _degrees(west_m + (column + 0.6) * _WIDTH_M / _COLUMNS, north_m)
    collection = {"type": "FeatureCollection", "name": "Invented for the example", "features": features}
    (folder / BOUNDARIES).parent.mkdir(exist_ok=True)
    (folder / BOUNDARIES).write_text(json.dumps(collection) + "\n", encoding="utf-8", newline="\n")
    for path, (header, *rows) in tables.items():
        write_table(path, [[*header, "lon", "lat"], *([*row, *spots[row[0]]] for row in rows)])
