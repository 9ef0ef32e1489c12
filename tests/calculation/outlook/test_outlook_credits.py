"""Expected credits are worked out by hand in the comments, or are those that `run` gives for the same removals."""

import json
from datetime import date

import pytest
from land_files import box, covers, write_geojson, write_project
from outlooks import TEAK, column, note_codes, results, sketch
from projects import SPECIES, monitoring

import sinkbook
from sinkbook.core.files import Folder
from sinkbook.jobs import outlook
from sinkbook.methodologies.registry import METHODOLOGIES

RATES = {"risk_percent": 8, "reserve_percent": 20, "data_quality": "national_ratio"}


@pytest.mark.parametrize("methodology", [name for name, one in METHODOLOGIES.items() if one.credits.units])
def test_plots_that_match_the_curve_earn_what_the_outlook_said(tmp_path, methodology):
    own = {"crediting": RATES, "baseline_forestry": {"region_area_ha": 50_000, "planted_ha_yr": 0}}
    (case,) = results(tmp_path / "idea", methodology, **own)["cases"]
    plots = [monitoring(2015, {"A": [50, 50]}), monitoring(2020, {"A": [100, 100]})]
    periods = sinkbook.run(sketch(tmp_path / "real", methodology, monitorings=plots, **own))["periods"]
    for unit in METHODOLOGIES[methodology].credits.unit_names:
        assert column(case, unit) == [period.get("credits", period)[unit] for period in periods]
    assert case["credits"] > 0


def test_with_harvests_credits_stop_at_the_long_term_average(tmp_path):
    found = results(tmp_path, stand={"rotation_years": 10}, outlook={"verify_every_years": 3})
    (case,) = found["cases"]
    # The stock is 1,000 to 9,000 and then 0, so its mean is 4,500. The reserve is 20%.
    assert column(case, "date") == ["2013-01-01", "2016-01-01", "2019-01-01", "2020-01-01"]
    assert column(case, "for_sale") == [2400, 1200, 0, 0]
    assert column(case, "reversal") == [0, 0, 0, 4500]
    assert {"long-term-average", "reversal"} <= note_codes(found)
    assert "npv" not in case and "without_credits" not in found


def test_an_early_deficit_is_earned_back_first(tmp_path):
    # The cleared shrubs hold 100 × 44/12 × 0.47 × 1.4 × 10 = 2,412.7 t.
    schedule = {"first_verification_year": 2, "verify_every_years": 8}
    (case,) = results(tmp_path, strata=[{"shrub_agb_t_ha": 10}], outlook=schedule)["cases"]
    assert column(case, "gross") == [0, 7587]


def test_unstated_rates_are_shown_as_two_examples(tmp_path):
    found = results(tmp_path / "v5", crediting=None)
    assert {case["reserve_percent"]: case["credits"] for case in found["cases"]} == {30: 7000, 10: 9000}
    found = results(tmp_path / "v3", "bcr0001-3.0", crediting=None)
    assert [case["credits"] for case in found["cases"]] == [4900, 8100]  # 0.7 × 0.7, and 0.9 × 0.9
    assert {"reserve-example", "quality-example"} <= note_codes(found)


def test_each_species_quality_is_weighted_by_its_stock(tmp_path):
    grows = SPECIES | {"growth": {"biomass_t_ha": "10 * age"}}
    species = {"a": grows | {"data_quality": "project"}, "b": grows | {"data_quality": "foreign_volume"}}
    strata = [{"species": "a", "area_ha": 75}, {"stratum": "B", "species": "b", "area_ha": 25}]
    (case,) = results(tmp_path, "proclima-2.2", strata, species=species)["cases"]
    assert column(case, "quality_deduction") == pytest.approx([500, 500])  # A quarter of 40%.


def test_temporary_credits_and_none(tmp_path):
    assert results(tmp_path / "l", "ar-acm0003-2.0")["cases"][0]["credits"] == 10_000
    assert (
        results(tmp_path / "t", "ar-acm0003-2.0", outlook={"temporary_credits": "tcer"})["cases"][0]["credits"]
        == 15_000
    )
    forestry = {"region_area_ha": 50_000, "planted_ha_yr": 50}
    assert results(tmp_path / "b", "ar-am0010-04", baseline_forestry=forestry)["unit"] == "tcer"
    with pytest.raises(sinkbook.InputError, match="no lCERs"):
        results(tmp_path / "b", "ar-am0010-04", baseline_forestry=forestry, outlook={"temporary_credits": "lcer"})
    (case,) = results(tmp_path / "n", "iki-afolu")["cases"]
    assert case["removals"] == pytest.approx(10_000) and "credits" not in case


def test_each_level_is_what_a_project_at_that_level_projects(tmp_path):
    def stand(level):
        return {"growth": {"agb_t_ha": "teak", "level": level}, "rotation_years": 7}

    found = results(tmp_path / "all", stand=stand("low"), project={"pools": ["dead_wood"]}, site=_SITE)
    assert found["level"] == "low" and [case["level"] for case in found["cases"]] == ["low", "median", "high"]
    for case in found["cases"]:
        folder = sketch(
            tmp_path / case["level"], stand=stand(case["level"]), project={"pools": ["dead_wood"]}, site=_SITE
        )
        projection = sinkbook.run(folder)["projection"]
        assert (case["removals"], case["long_term_average"]) == pytest.approx(
            (projection["net"], projection["long_term_average"])
        )


_SITE = {"climate": "tropical_moist", "elevation_m": 200, "rainfall_mm": 1800}


@pytest.mark.parametrize(("stock", "to_come"), [(25, 2500), (50, 5000), (80, 5000)])
def test_a_stand_behind_its_curve_stays_behind_and_one_ahead_gains_the_curve(tmp_path, stock, to_come):
    found = results(tmp_path, monitorings=[monitoring(2015, {"A": [stock, stock]})])
    (case,) = found["measured"]["cases"]
    assert column(case, "net") == pytest.approx([100 * stock, to_come])
    assert case["credits_to_come"] == 0.8 * to_come
    assert case["stocks"][0]["share"] == pytest.approx(stock / 50)
    assert found["cases"][0]["credits"] == 8000


@pytest.mark.parametrize(("day", "stock", "change"), [(date(2014, 7, 2), 44, -400), (date(2015, 7, 2), 4, 3600)])
def test_a_cut_in_the_year_of_the_monitoring_is_counted_once(tmp_path, day, stock, change):
    # Cut at 5 years. In year 9 the stand holds 40 t/ha, at the pace that the plots show.
    plots = [monitoring(day, {"A": [stock, stock]})]
    (case,) = results(tmp_path, years=9, stand={"rotation_years": 5}, monitorings=plots)["measured"]["cases"]
    pace = case["stocks"][0]["share"]
    assert case["removals"] == pytest.approx(100 * stock + change - 4000 * (1 - pace))


def test_sealed_credits_above_the_average_stand_until_the_harvest(tmp_path):
    own = {"stand": {"rotation_years": 10}, "monitorings": [monitoring(2016, {"A": [60, 60]})]}
    sinkbook.seal(sketch(tmp_path, **own), by="Tester", despite="An invented project")
    (case,) = results(tmp_path, outlook={"verify_every_years": 2}, **own)["measured"]["cases"]
    assert column(case, "in_force") == [6000, 6000, 0]  # The average is 4,500.
    assert not [one for one in sinkbook.verify(tmp_path)["findings"] if "outlook" in str(one)]


def test_an_outline_and_a_species_are_enough(tmp_path):
    ring = [[-75.5, 8.5], [-75.49, 8.5], [-75.49, 8.51], [-75.5, 8.51], [-75.5, 8.5]]
    (tmp_path / "farm.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}), encoding="utf-8")
    own = {"tables": None, "crediting": None, "species": {"Tectona grandis": TEAK}, "land": {"parcels": "farm.geojson"}}
    path = sketch(tmp_path, **own) / "project.toml"
    path.write_text(path.read_text(encoding="utf-8").replace("crediting_years = 10\n", ""), encoding="utf-8")
    answer = outlook.results(outlook.work_out(Folder(tmp_path)))
    found = answer["outlook"]
    assert found["area_ha"] == pytest.approx(1.101 * 1.106 * 100, rel=0.002)  # The sides of 0.01° there, in km.
    assert len(found["cases"]) == 6 and found["crediting_years"] == 30
    assert {"land-unchecked", "old-vegetation-unknown", "years-assumed", "whole-outline"} <= note_codes(found)
    assert "curve-published" not in {finding["code"] for finding in answer["findings"]}
    step = sinkbook.explain(tmp_path, "outlook.cases.0.credits")
    assert step["value"] == found["cases"][0]["credits"]
    assert sinkbook.explain(tmp_path, step["children"][0]["address"])["value"] == step["children"][0]["value"]


def test_it_says_how_much_of_the_outline_the_maps_leave(tmp_path):
    # Four pixels of a hectare each. In MapBiomas, 3 is forest and 15 is pasture.
    write_geojson(tmp_path / "parcels.geojson", (box(0, 0, 400, 100), {"parcel": "P"}))
    maps = covers(tmp_path, [[3, 15, 15, 15]], [[15, 15, 15, 15]])
    write_project(tmp_path, maps + '[species.teak]\ngrowth.agb_t_ha = "teak"\n')
    notes = outlook.results(outlook.work_out(Folder(tmp_path)))["outlook"]["notes"]
    assert "3.0 of the 4.0 ha in the outlines are eligible" in str(notes)


def test_without_a_curve_it_says_what_to_add(tmp_path):
    with pytest.raises(sinkbook.InputError, match="needs a growth curve"):
        results(tmp_path, species={"default": SPECIES})
