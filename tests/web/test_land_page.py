"""Parcels from many files, and the map. The land is invented: rectangles of whole hectares."""

import re
from io import BytesIO

import numpy as np
import pytest
from held_parcels import held
from land_files import FOREST, PASTURE, box, covers, write_geojson, write_project, write_raster, write_with_gdal
from matplotlib.image import imread


@pytest.fixture
def land(visit, tmp_path):
    (folder := tmp_path / "project").mkdir()
    write_project(folder, parcels=None)
    return visit(folder)


def outline(folder, name, top, hectares, file="finca.geojson"):
    write_geojson(folder / file, (box(0, top, 100 * hectares, top + 100), {"parcel": name}))
    return folder / file


def give(site, *paths, **typed):
    return site.send("/land", typed, [(":upload", (path.name, path.read_bytes())) for path in paths], "/land")


def test_parcels_are_added_from_any_number_of_files_and_replaced_only_when_asked(land, tmp_path):
    first = give(land, outline(tmp_path, "A", 0, 1, "a.geojson"), outline(tmp_path, "B", 200, 2))
    assert "3.00 ha, not yet tested" in first.words and "are eligible" not in first.words
    added = give(land, outline(tmp_path, "C", 400, 4))
    assert "were added" in added.words and "7.00 ha, not yet tested" in added.words
    assert "layers or folders" not in land.open("/findings").words + added.words
    assert "already has all these outlines" in give(land, tmp_path / "finca.geojson").words
    land.send("/land", {"discard": "yes"}, action="/land")
    corrected = give(land, outline(tmp_path, "C", 400, 5))
    assert "already has parcels called C" in corrected.words and "7.00 ha, not yet tested" in corrected.words
    replaced = give(land, earlier="replace")
    assert "replace the earlier ones" in replaced.words and "5.00 ha, not yet tested" in replaced.words


def test_the_parts_of_a_shapefile_come_one_by_one(land, tmp_path):
    write_with_gdal(tmp_path / "lotes.shp", ["P"], [box(0, 0, 400, 100)])
    assert "lotes waits for its other parts: .shp, .shx, .prj" in give(land, tmp_path / "lotes.dbf").words
    assert "other parts: .shx." in give(land, tmp_path / "lotes.shp", tmp_path / "lotes.prj").words
    assert "4.00 ha, not yet tested" in give(land, tmp_path / "lotes.shx").words
    assert "5.00 ha, not yet tested" in give(land, outline(tmp_path, "Q", 200, 1)).words


def test_the_backdrop_lies_under_its_ground_and_a_label_knows_when_it_fits(visit, tmp_path):
    outline(tmp_path, "ABCD", 0, 4, "parcels.geojson")
    write_project(tmp_path, covers(tmp_path, [[FOREST, PASTURE, PASTURE, PASTURE]], [[PASTURE] * 4]))
    site = visit(tmp_path)

    def colours_at(page, *across_m):
        image = next(given for tag, given in page.tags if tag == "image")
        pixels = np.round(255 * imread(BytesIO(site.client.get(image["href"]).content)))
        per_m = pixels.shape[1] / float(image["width"])
        row = pixels[int((50 - float(image["y"])) * per_m)]
        return [bytes(row[int((x - float(image["x"])) * per_m)].astype(np.uint8)).hex() for x in across_m]

    page = site.open("/land?colour=eligibility&behind=0")
    assert "3.00 of 4.00 ha are eligible" in page.words
    forest, pasture = (given["fill"][1:] + "ff" for tag, given in page.tags if tag == "rect")
    assert colours_at(page, -10, 10, 90, 110) == ["00000000", forest, forest, pasture]
    # A line of 15 pixels fills the parcel's 100 m at 6.7 m a pixel.
    assert 3 < float(next(given["data-fits"] for tag, given in page.tags if tag == "text")) < 6.7

    write_raster(tmp_path / "dron.tif", [[[200, 10]], [[20, 30]], [[40, 250]]], pixel=200)
    page = site.client.post("/land", files={"image": ("dron.tif", (tmp_path / "dron.tif").read_bytes())})
    assert colours_at(site.open(page.headers["location"]), 190, 210) == ["c81428ff", "0a1efaff"]


def test_credits_colour_the_parcels_in_the_period_that_is_chosen_or_in_all(visit, tmp_path):
    """Parcels of 1, 1 and 2 ha gain 25 and then 50 t/ha, of which the reserve takes a fifth."""
    held(tmp_path, periods=2)
    (tmp_path / "2/trees.csv").write_text("plot,dbh_cm\nA1,75\nA2,75\n", encoding="utf-8")
    site = visit(tmp_path)
    latest = site.open("/land?colour=credits")
    shown = {
        period: re.findall(
            r"(\d+) credits:", site.open(next(one for one in latest.links if f"credits&{period}" in one)).words
        )
        for period in ("period=1", "period=2", "period=all")
    }
    assert list(shown.values()) == [["20", "20", "40"], ["40", "40", "80"], ["60", "60", "120"]]
    assert re.findall(r"(\d+) credits:", latest.words) == shown["period=2"]


def test_an_added_file_keeps_its_own_names_where_the_project_chose_an_attribute(visit, tmp_path):
    (folder := tmp_path / "project").mkdir()
    write_geojson(folder / "parcels.geojson", (box(0, 0, 100, 100), {"finca": "El Roble", "id": "7"}))
    write_project(folder, 'parcel_attribute = "finca"')
    words = give(visit(folder), outline(tmp_path, "La Ceiba", 200, 2)).words
    assert "El Roble" in words and "La Ceiba" in words and "#2" not in words
