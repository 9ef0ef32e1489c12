"""The quick outlines against those that GEOS makes by intersecting pixels."""

import numpy as np
import pytest
import shapely
from land_files import FOREST, PASTURE, WATER, cover, survey, to_degrees, write_geojson, write_raster
from rasterio import Affine

from sinkbook.land.eligibility import outlines


@pytest.mark.parametrize("second_grid", ["same", "shifted", "degrees"])
def test_joined_edges_give_the_polygons_of_intersected_pixels(tmp_path, monkeypatch, second_grid):
    """The maps are noise, so the outlines have holes, islands in holes, and pixels that meet at a corner."""
    random = np.random.default_rng(3)
    first, second = random.choice([FOREST, WATER, PASTURE], (2, 70, 70), p=[0.12, 0.08, 0.8])
    west, north = to_degrees(-20, 20)
    in_degrees = {"crs": "EPSG:4326", "transform": Affine(3e-4, 0, west, 0, -3e-4, north)}
    write_raster(tmp_path / "a.tif", first, 30)
    write_raster(
        tmp_path / "b.tif", second, 30, **{"same": {}, "shifted": {"left": -7, "top": -11}}.get(second_grid, in_degrees)
    )
    centres = [shapely.Point(351 + 601 * x, -352 - 603 * y) for x, y in np.ndindex(3, 3)]
    parcels = [centre.buffer(280, 3) - centre.buffer(40, 2) for centre in centres]
    write_geojson(tmp_path / "parcels.geojson", *((shape, {"parcel": at}) for at, shape in enumerate(parcels)))
    land = survey(tmp_path, cover("2015-01-01", "a.tif") + cover("2020-01-01", "b.tif"))
    # Traced on a survey of its own, since `outlines` would take a tracing of every parcel that is already there.
    slow = survey(tmp_path, cover("2015-01-01", "a.tif") + cover("2020-01-01", "b.tif")).trace(np.ones(9, bool))
    left_over, trace = [], outlines.trace
    monkeypatch.setattr(outlines, "trace", lambda *given: left_over.append(given[1].sum()) or trace(*given))
    assert shapely.is_valid(land.outlines).all() and left_over == [0]
    apart = shapely.area(shapely.symmetric_difference(land.outlines, slow)).sum(axis=1)
    assert (apart < 1e-4 * shapely.area(land.parcels.shapes)).all()
