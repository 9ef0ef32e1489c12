"""Whole projects, each made in the browser from an empty folder. No file of a project is touched by hand."""

import docx
import pytest
from browser_user import add_parcels, follow, press, save, sheet, start
from land_files import FOREST, PASTURE, box, write_geojson, write_raster
from page_faults import page_faults
from playwright.sync_api import expect

import sinkbook

pytestmark = pytest.mark.usefixtures("patient")
STUDY = sheet("study.txt", "An invented study.")


def add_monitoring(page, day, dbh_cm, strata, **more):
    """Invented: six plots of 250 m² in each stratum, with twenty trees each."""
    plots = [(f"{stratum}{number}", stratum, number) for stratum in strata for number in range(6)]
    listed = "".join(f"{plot},{stratum},250\n" for plot, stratum, _number in plots)
    stems = "".join(
        f"{plot},{tree},Cordia alliodora,{dbh_cm + (number * 7 + tree * 13) % 41 / 10:.1f}\n"
        for plot, _stratum, number in plots
        for tree in range(1, 21)
    )
    follow(page, "/monitorings", "/edit?at=monitoring")
    tables = {
        "plots": sheet(f"plots {day}.csv", "Plot,Stratum,Plot area (m2)\n" + listed),
        "trees": sheet(f"trees {day}.csv", "Plot,Tree,Species,DBH (cm)\n" + stems),
    }
    save(page, {"date": day, **tables, **more})


def seal(page):
    """Returns the hash that the page gives to quote."""
    follow(page, "/ledger", "/seal")
    save(page, {"by": "Forester", "despite": "The evidence is still being gathered."})
    return page.locator(".hash").inner_text()


def downloaded_words(page, name):
    with page.expect_download() as download:
        page.locator(".downloads a").filter(has_text=name).click()
    return " ".join(docx.Document(download.value.path()).element.xpath("//w:t/text()"))


def test_bcr0001_to_its_seals_and_documents_and_then_a_farm_joins_and_leaves(tab, serve, tmp_path):
    """Each pixel is a hectare. Of the first farm's 20, a column of 4 was forest in 2013. The second farm has 8."""
    write_geojson(tmp_path / "roble.geojson", (box(0, 0, 500, 400), {"parcel": "El Roble", "stratum": "Ladera"}))
    write_geojson(tmp_path / "ceiba.geojson", (box(600, 0, 800, 400), {"parcel": "La Ceiba", "stratum": "Ceiba"}))
    write_raster(tmp_path / "2013.tif", [[FOREST] + [PASTURE] * 7] * 4)
    write_raster(tmp_path / "2018.tif", [[PASTURE] * 8] * 4)
    folder = tmp_path / "project"
    page = tab(serve(folder).address)
    start(page, "bcr0001-5.0", "2018-05-01")
    save(page, {"risk_percent": "10"})
    follow(page, "/project", "/edit?at=project")
    save(page, {"registered": "2020-01-15", "crediting_years": "30"})
    follow(page, "/species", "/edit?at=species")
    save(page, {":name": "Cordia alliodora", "agb_kg": "0.128 * dbh^2.37", "root_shoot": "0.24"})
    bare = {"tree_cover": "0", "shrub_cover": "0", "species": "Cordia alliodora"}
    follow(page, "/strata", "/stratum")
    save(page, {"stratum": "Ladera", "planted": "2018-05-01", **bare})

    add_parcels(page, tmp_path / "roble.geojson")
    for year in 2013, 2018:
        follow(page, "/edit?at=land&at=cover")
        save(page, {"date": f"{year}-05-01", "file": tmp_path / f"{year}.tif", "legend": "mapbiomas"})
    expect(page.get_by_role("heading", name="16.00 of 20.00 ha are eligible")).to_be_visible()

    follow(page, "/additionality", "/edit?at=additionality")
    save(page, {"required_by_law": "no"})
    for name, kind in ("Cattle", "continuation"), ("Plantation", "project"):
        follow(page, "/edit?at=additionality&at=alternative")
        save(page, {"name": name, "kind": kind, "lawful": "yes", "evidence": STUDY})
    follow(page, "/edit?at=additionality&at=barrier")
    barrier = {"description": "No bank lends for over eight years.", "lifted_by": "A buyer pays in advance."}
    save(page, {"kind": "investment", "prevents": "Plantation", "evidence": STUDY, **barrier})
    follow(page, "/edit?at=additionality&at=common_practice")
    save(page, {"evidence": STUDY})

    add_monitoring(page, "2022-05-01", 8, ["Ladera"])
    seal(page)
    add_monitoring(page, "2024-05-01", 11, ["Ladera"], change="remeasured")
    second_hash = seal(page)
    before = sinkbook.run(folder)
    assert before["area_ha"] == pytest.approx(16, abs=0.01)
    assert (before["additionality"]["status"], before["additionality"]["baseline"]) == ("met", "Cattle")
    credits = [period["credits"]["issuable"] for period in before["periods"]]
    assert len(credits) == 2 and min(credits) > 0

    follow(page, "/documents")
    press(page, "Write the sections")
    save(page, {"description": "Worn pasture above the river."})
    follow(page, "/documents")
    press(page, "Make the Word documents")
    assert "Worn pasture above the river." in downloaded_words(page, "project-document")
    assert f"{credits[1]:,}" in downloaded_words(page, "monitoring-report")

    add_parcels(page, tmp_path / "ceiba.geojson")
    follow(page, "/strata", "/stratum")
    save(page, {"stratum": "Ceiba", "planted": "2018-09-01", "included": "2024-08-01", **bare})
    follow(page, "/land")
    expect(page.get_by_role("heading", name="24.00 of 28.00 ha are eligible")).to_be_visible()
    add_monitoring(page, "2026-05-01", 13, ["Ladera", "Ceiba"])
    third_hash = seal(page)
    follow(page, "/ledger", "/verify")
    expect(page.get_by_text("Verified: the chain is whole")).to_be_visible()
    assert page.locator(".hash").all_inner_texts()[1:] == [second_hash, third_hash]

    add_monitoring(page, "2028-05-01", 16, ["Ladera"], **{"left_parcels:0": "La Ceiba"})
    after = sinkbook.run(folder)
    assert after["area_ha"] == pytest.approx(24, abs=0.01)
    assert [period["credits"]["issuable"] for period in after["periods"][:2]] == credits
    assert [one["parcel"] for one in after["periods"][2]["parcels"] if one["issuable"]] == ["El Roble", "La Ceiba"]
    assert [one["parcel"] for one in after["periods"][3]["parcels"] if one["issuable"]] == ["El Roble"]


def test_an_iki_rice_project(tab, serve, tmp_path):
    """By hand, from the IPCC's 2019 Refinement, tables 5.11 and 5.12: 1.19 kg of methane a hectare and day, of which
    repeated drainage leaves 0.55. With a GWP of 28 and 15% deducted, a hectare saves 1.529 t CO2e in 120 days.
    """
    page = tab(serve(tmp_path).address)
    start(page, "iki-afolu", "2024-01-01")
    save(page, {"duration_years": "5", "continued_years": "0"})
    follow(page, "/project", "/edit?at=rice")
    plan = {"name": "Wet season", "area_ha:0": "100", "days": "120", "region": "world", "nitrogen_kg_ha": "0"}
    water = {"baseline_water": "continuous", "project_water": "multiple_drainage", "preseason": "dry_under_180d"}
    save(page, plan | water)
    follow(page, "/monitorings", "/edit?at=rice_season")
    season = {"name": "Wet season", "date": "2024-07-26", "area_ha": "80", "days": "120", "nitrogen_kg_ha": "0"}
    save(page, season | {"water": "multiple_drainage"})
    follow(page, "/results")
    for kind, hectares in ("planned", 5 * 100), ("reported", 80):
        total = page.get_by_role("table", name=f"Mitigation by kind, {kind}").locator("tr").last
        expect(total.locator("td").last).to_have_text(f"{1.5294 * hectares:.0f}")
    assert page_faults(page) == []
    follow(page, "/verifier")
    expect(page.get_by_role("table", name="Queries")).to_contain_text("amendments")
    assert "amendments-unstated" not in page.locator("main").inner_text()
    assert page_faults(page) == []
