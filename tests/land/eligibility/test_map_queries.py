"""Maps that could give wrong hectares in silence. A pixel is one hectare, so the expected areas are counted by hand."""

import json

import pytest
import shapely
from land_files import (
    FOREST,
    PASTURE,
    WATER,
    box,
    cover,
    found,
    on_both_dates,
    on_strip,
    survey,
    to_degrees,
    write_geojson,
    write_raster,
    write_with_gdal,
)
from rasterio import Affine

from sinkbook.core.findings import InputError
from sinkbook.methodologies.registry import METHODOLOGIES

DYNAMIC = 'legend = "dynamic-world"\ngrass = "pasture"'
FOREST_LAYER = 'classes = { 1 = "forest" }\nelsewhere = "pasture"'
TREE_COVER = 'classes = { "0-29" = "pasture", "30-100" = "forest" }'
CDM = METHODOLOGIES["ar-acm0003-2.0"].land


def queries(findings):
    return {code for code, finding in findings.items() if finding.query}


@pytest.mark.parametrize("files", [("a.tif", "b.geojson"), ("b.geojson", "a.tif")])
def test_ground_must_pass_on_each_map_of_a_date_in_any_order(tmp_path, files):
    write_raster(tmp_path / "a.tif", [[WATER, PASTURE, PASTURE]])
    write_geojson(tmp_path / "b.geojson", (box(-50, -50, 150, 150), {"code": 1}))
    more = {"a.tif": 'legend = "mapbiomas"', "b.geojson": FOREST_LAYER}
    hectares, findings = on_strip(tmp_path, "".join(on_both_dates(file, more[file]) for file in files))
    assert hectares == {"water": 1, "forest": 0.5, "eligible": 2.5}
    assert "0.50 ha" in findings["maps-disagree"].describe()


def test_a_dynamic_world_zero_gives_way_to_another_tile_and_is_queried(tmp_path):
    write_raster(tmp_path / "a.tif", [[2, 0, 0, 0]])
    write_raster(tmp_path / "b.tif", [[0, 2, 1, 0]])
    rest = on_both_dates("a.tif", DYNAMIC) + on_both_dates("b.tif", DYNAMIC)
    hectares, findings = on_strip(tmp_path, rest)
    assert (hectares, queries(findings)) == ({"eligible": 2, "forest": 1, "water": 1}, {"zero-masked"})
    assert findings["zero-masked"].query.cautious.words.render() == "1.00 ha less land"
    write_raster(tmp_path / "a.tif", [[2, 0, 255, 255]], nodata=255)
    write_raster(tmp_path / "b.tif", [[255, 2, 1, 0]], nodata=255)
    hectares, findings = on_strip(tmp_path, rest)
    assert (hectares, queries(findings)) == ({"eligible": 1, "forest": 1, "water": 2}, set())


@pytest.mark.parametrize(("row", "expected"), [([2, 2, 2, 0, 0], {"zero-may-be-masked"}), ([2, 0, 2, 2, 2], set())])
def test_zeros_round_a_lone_map_are_queried_but_a_pond_inside_is_not(tmp_path, row, expected):
    grass = [0, 0, 2, 2, 2, 2, 2, 2, 0]
    rows = [[0] * 9, grass, grass, [0, 0, 2, *row, 0], grass, grass, [0] * 9]
    write_raster(tmp_path / "map.tif", rows, left=-300, top=-300)
    hectares, findings = on_strip(tmp_path, on_both_dates("map.tif", DYNAMIC))
    assert (hectares, queries(findings)) == ({"eligible": 3, "water": 1}, expected)


@pytest.mark.parametrize(
    ("lon", "lat", "country", "share", "queried"),
    [
        (-80.2, -5.3, None, 0.5, True),  # Piura, west of all Brazil
        (-62, -17, None, 1, True),  # Santa Cruz, inside Brazil's box too
        (-62, -17, "BO", 0.5, False),
        (-58, -15, "BR", 1, False),
        (-47, -15, None, 1, False),  # Goiás
    ],
)
def test_mapbiomas_code_4_goes_by_the_country(tmp_path, lon, lat, country, share, queried):
    parcel = shapely.to_geojson(shapely.box(lon, lat - 0.001, lon + 0.002, lat))
    (tmp_path / "parcels.geojson").write_text(parcel, encoding="utf-8")
    write_raster(tmp_path / "map.tif", [[4, PASTURE]], crs="EPSG:4326", transform=Affine(0.001, 0, lon, 0, -0.001, lat))
    rest = cover("1990-01-01", "map.tif") + cover("2020-01-01", "map.tif")
    land = survey(tmp_path, rest, CDM, general=f'country = "{country}"' if country else "")
    assert land.summary()["eligible_ha"] == pytest.approx(share * land.summary()["area_ha"])
    assert ("mapbiomas-code-4" in queries(found(land.project.findings))) == queried


@pytest.mark.parametrize(("east_m", "expected"), [(900, set()), (30_000, {"map-away"}), (700_000, {"map-away"})])
def test_an_exclusion_far_from_the_parcels_is_queried(tmp_path, east_m, expected):
    write_geojson(tmp_path / "peat.geojson", (box(east_m, 0, east_m + 100, 100), {}))
    findings = on_strip(tmp_path, '[[land.exclude]]\nfile = "peat.geojson"\nreason = "organic_soil"\n')[1]
    assert queries(findings) == expected


@pytest.mark.parametrize(("east_m", "expected"), [(900, set()), (30_000, {"map-away"})])
def test_so_is_an_exclusion_that_is_a_table_of_corners(tmp_path, east_m, expected):
    corners = [to_degrees(east_m + x, y) for x, y in [(0, 0), (100, 0), (100, 100), (0, 100)]]
    rows = "".join(f"{lon:.6f},{lat:.6f}\n" for lon, lat in corners)
    (tmp_path / "peat.csv").write_text(f"lon,lat\n{rows}", encoding="utf-8")
    findings = on_strip(tmp_path, '[[land.exclude]]\nfile = "peat.csv"\nreason = "organic_soil"\n')[1]
    assert queries(findings) == expected


@pytest.mark.parametrize("file", ["peat.gpkg", "peat.geojson"])
def test_a_national_layer_with_nothing_at_the_parcels_is_not_away(tmp_path, file):
    shapes = [box(x, y, x + 100, y + 100) for x, y in [(-300_000, -300_000), (20_000, 0), (300_000, 300_000)]]
    if file.endswith("gpkg"):
        write_with_gdal(tmp_path / file, list("abc"), shapes)
    else:
        write_geojson(tmp_path / file, *((shape, {}) for shape in shapes))
    assert not queries(on_strip(tmp_path, f'[[land.exclude]]\nfile = "{file}"\nreason = "organic_soil"\n')[1])


def test_a_raster_far_away_and_parcels_beyond_a_forest_layer_are_queried(tmp_path):
    write_raster(tmp_path / "map.tif", [[PASTURE]], left=50_000)
    assert "50 km" in on_strip(tmp_path, on_both_dates("map.tif"))[1]["map-away"].describe()
    near, far = (box(0, 0, 100, 100), {"parcel": "near"}), (box(40_000, 0, 40_100, 100), {"parcel": "far"})
    write_geojson(tmp_path / "parcels.geojson", near, far)
    write_geojson(tmp_path / "forest.geojson", (box(0, 0, 50, 100), {"code": 1}))
    findings = found(survey(tmp_path, on_both_dates("forest.geojson", FOREST_LAYER)).project.findings)
    assert "`elsewhere`: far." in findings["parcels-beyond-map"].describe()


def test_a_layers_features_values_and_rival_attributes_are_accounted_for(tmp_path):
    features = [(box(0, 0, 200, 100), {"code": 15, "code_2020": 3}), (box(900, 0, 999, 100), {"code": 3})]
    write_geojson(tmp_path / "map.geojson", *features)
    assert "code_2020" in on_strip(tmp_path, on_both_dates("map.geojson"))[1]["map-attribute-unchosen"].describe()
    record = survey(tmp_path, on_both_dates("map.geojson")).summary()["maps"][0]
    assert (record["features_read"], record["features_used"]) == (2, 1)
    assert record["values"] == [{"value": "15", "category": "pasture", "features": 1}]


@pytest.mark.parametrize(
    "classes", ['"0-29" = "pasture", "30-100" = "forest"', '"0-30" = "pasture", "30–100" = "forest"']
)
def test_ranges_leave_no_gap_for_fractions(tmp_path, classes):
    write_raster(tmp_path / "map.tif", [[0, 29.5, 30, 100, 200, -1]], dtype="float32")
    hectares = on_strip(tmp_path, on_both_dates("map.tif", f"classes = {{ {classes} }}"), 6)[0]
    assert hectares == {"eligible": 2, "forest": 2, "unknown": 2}


def test_open_ranges_and_ranges_that_overlap(tmp_path):
    write_raster(tmp_path / "map.tif", [[-9999, 10, 11, 90]], dtype="int16")
    rest = on_both_dates("map.tif", 'classes = { "<=10" = "pasture", ">10" = "forest" }')
    assert on_strip(tmp_path, rest)[0] == {"unknown": 1, "eligible": 1, "forest": 2}
    with pytest.raises(InputError, match="0-40, 30-100"):
        on_strip(tmp_path, on_both_dates("map.tif", 'classes = { "0-40" = "pasture", "30-100" = "forest" }'))


@pytest.mark.parametrize("stacked", [False, True])
def test_forest_lost_before_the_earlier_date_is_eligible(tmp_path, stacked):
    tree_cover, years = [[80, 80, 80, 80, 5]], [[0, 14, 15, 18, 0]]
    write_raster(tmp_path / "cover.tif", tree_cover, names=["treecover2000"])
    write_raster(tmp_path / "loss.tif", [[0, *years[0]]], left=-100)
    if stacked:
        write_raster(tmp_path / "cover.tif", [years, tree_cover], names=["lossyear", "treecover2000"])
    rest = on_both_dates("cover.tif", f'{TREE_COVER}\nloss_year = "{"cover" if stacked else "loss"}.tif"')
    hectares, findings = on_strip(tmp_path, rest, 5)
    assert (hectares, queries(findings), "bands-unused" in findings) == ({"forest": 3, "eligible": 2}, set(), False)


def test_trees_that_grew_after_2000_and_were_lost_between_the_dates_were_forest(tmp_path):
    write_raster(tmp_path / "cover.tif", [[5, 5, 5, 5]])
    write_raster(tmp_path / "loss.tif", [[12, 18, 24, 0]])
    hectares = on_strip(tmp_path, on_both_dates("cover.tif", f'{TREE_COVER}\nloss_year = "loss.tif"'))[0]
    assert hectares == {"forest": 1, "eligible": 3}


def test_loss_years_on_another_grid_are_refused(tmp_path):
    write_raster(tmp_path / "cover.tif", [[80] * 4])
    write_raster(tmp_path / "loss.tif", [[0] * 4], left=50)
    with pytest.raises(InputError, match="do not lie on those of"):
        on_strip(tmp_path, on_both_dates("cover.tif", f'{TREE_COVER}\nloss_year = "loss.tif"'))


def test_with_no_map_the_user_is_told_which_to_get(tmp_path):
    findings = on_strip(tmp_path, "", general='country = "CO"')[1]
    assert 'MapBiomas (legend = "mapbiomas")' in findings["land-cover-missing"].describe()
    wanted = json.loads(json.dumps(survey(tmp_path, "", CDM, general='country = "CO"').summary()["maps_to_get"]))
    assert wanted["reference_dates"] == ["1989-12-31", "2020-01-01"]
    assert wanted["bounding_box"]["west"] < -75.5 < -75.4964 < wanted["bounding_box"]["east"] < -75.49
    years = {one["legend"]: list(one["years"]) for one in wanted["free_maps"]}
    # Of these publishers, only MapBiomas reaches back to 1989, and Europe's CORINE is not offered in Colombia.
    assert years.pop("mapbiomas") == ["1989-12-31", "2020-01-01"]
    assert years == {name: ["2020-01-01"] for name in ("corine-colombia", "dynamic-world", "worldcover", None)}


def test_a_map_that_no_date_takes_is_named(tmp_path):
    write_raster(tmp_path / "map.tif", [[FOREST, PASTURE, PASTURE, PASTURE]])
    rest = on_both_dates("map.tif") + cover("2017-06-01", "between.tif")
    assert "between.tif" in on_strip(tmp_path, rest)[1]["map-unused"].describe()
    assert [one["use"] for one in survey(tmp_path, rest).summary()["maps"]] == ["eligibility", "eligibility", "none"]
