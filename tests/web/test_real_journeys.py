"""Projects made in the browser from an empty folder and other people's real files, as they were published."""

import json
import re

import openpyxl
import pytest
import rasterio
import shapely
from browser_user import add_parcels, fill, follow, press, save, start
from land_files import PASTURE, write_with_gdal
from page_faults import page_faults
from playwright.sync_api import expect
from pyproj import Geod
from rasterio.windows import Window

pytestmark = pytest.mark.usefixtures("patient", "no_broken_work")


def hectares(outline):
    return abs(Geod(ellps="WGS84").geometry_area_perimeter(shapely.orient_polygons(outline))[0]) / 10_000


def numbers(text):
    return [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*(?:\.\d+)?", text)]


def test_a_real_workbook_and_real_parcels_lead_to_the_stand_table_and_the_credits(tab, serve, tmp_path, shared):
    """Oak plots of Spain's forest inventory, on 118 planting blocks of South Africa. The pairing is invented.

    The workbook gives the stems in a hectare that each tree stands for, and its authors' own basal area of each in cm².
    """
    workbook = shared / "data/sheets-spanish/Qpetraea_Palencia_IFN_todo.xlsx"
    blocks = shared / "data/parcels-planting/planting_blocks.geojson"
    page = tab(serve(tmp_path / "project").address)
    page.locator("[type=file]").first.set_input_files([workbook, blocks])
    press(page, "I have measured my trees")
    expect(page.locator(".understood")).to_contain_text("197 rows")
    fill(page, {"monitoring.0.date": "2019-07-01", "species.default": "chave2014"})
    press(page, "See the stand table")
    fill(page, {"species.default.wood_density": "0.6", "project.crediting_years": "30", "crediting.risk_percent": "10"})
    press(page, "See the stand table")

    credits = numbers(page.locator(".headlines a.figure").first.inner_text())[0]
    headers, *rows = openpyxl.load_workbook(workbook)["PiesMayores"].values
    trees = [dict(zip(headers, row, strict=True)) for row in rows]
    stratum = page.get_by_role("table", name="Stand table by stratum").locator("tbody tr").first
    count, stems, _mean_cm, _dominant_cm, _height_m, basal_area, *_rest = numbers(
        " ".join(stratum.locator("td, th").all_inner_texts()[1:])
    )
    assert count == len({tree["ID_Parcela"] for tree in trees}) == 8
    assert stems == pytest.approx(sum(tree["factor_expansion"] for tree in trees) / 8, abs=0.5)
    total_cm2 = sum(tree["factor_expansion"] * tree["area_basimetrica"] for tree in trees)
    assert basal_area == pytest.approx(total_cm2 / 10_000 / 8, abs=0.05)

    follow(page, "/land")
    features = json.loads(blocks.read_text(encoding="utf-8"))["features"]
    ground = shapely.union_all(shapely.make_valid([shapely.geometry.shape(one["geometry"]) for one in features]))
    heading = page.get_by_role("heading", name="not yet tested").inner_text()
    assert numbers(heading) == pytest.approx([hectares(ground)], abs=0.05)
    page.get_by_role("link", name="Credits", exact=True).click()
    expect(page.locator(".view .parcels path")).to_have_count(118)
    shares = re.findall(r"([\d,]+) credits", " ".join(page.locator(".view .eligible title").all_text_contents()))
    assert sum(numbers(" ".join(shares))) == credits > 0
    assert page_faults(page) == []


def test_real_cover_maps_give_a_farm_its_eligible_land(tab, serve, tmp_path, shared):
    """An invented farm on MapBiomas's maps of Amazonas. The test counts its pixels that were pasture in both."""
    maps = {year: shared / f"data/cover-maroaga/landcover_{year}.tif" for year in (2013, 2022)}
    window, is_pasture = Window(650, 1200, 50, 50), True
    for file in maps.values():
        with rasterio.open(file) as cover:
            is_pasture &= cover.read(1, window=window) == PASTURE
            outline = shapely.box(*cover.window_bounds(window))
    write_with_gdal(tmp_path / "farm.gpkg", ["Farm"], [outline], crs=4326)

    page = tab(serve(tmp_path / "project").address)
    start(page, "bcr0001-5.0", "2022-07-01")
    add_parcels(page, tmp_path / "farm.gpkg")
    for year, file in maps.items():
        follow(page, "/edit?at=land&at=cover")
        save(page, {"date": f"{year}-07-01", "file": file, "legend": "mapbiomas"})
    heading = page.get_by_role("heading", name="ha are eligible").inner_text()
    assert numbers(heading) == pytest.approx([hectares(outline) * is_pasture.mean(), hectares(outline)], abs=0.02)
