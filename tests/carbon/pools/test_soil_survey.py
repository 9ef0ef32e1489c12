"""Expected classes are read from the notes to table 3 of AR-TOOL16, and the criteria from BCR0001 v3.0, §7."""

import pytest
from projects import SPECIES, build, codes, errors, monitoring, run, run_quickly, write_rows
from pytest import approx
from reviewed import YES, calculated, requirement

from sinkbook.project.soil_classes import soil_class

GROWING = {"default": SPECIES | {"growth": {"agb_t_ha": "10 * age"}}}
PASTURE = {"climate": "tropical_moist", "land_use": "grassland", "management": "moderately_degraded", "input": "low"}
PASTURE |= {"soil_disturbed_fraction": 0}
SOIL = {"species": GROWING, "project": {"pools": ["soil"]}}


@pytest.mark.parametrize(
    ("name", "sand", "clay", "expected"),
    [
        ("Haplic Ferralsols (Dystric)", None, None, "lac"),
        ("ANDISOLES", 0.4, 0.2, "volcanic"),
        ("Albeluvisol", None, None, "hac"),
        ("Solonetz", None, None, "hac"),
        ("Podzol", 0.71, 0.07, "sandy"),
        ("Podzol", 0.70, 0.07, "spodic"),
        ("Podzol", 0.71, 0.08, "spodic"),
        ("Typic Quartzipsamments", None, None, "sandy"),
        ("Alfisol", None, None, None),
        ("Cambisols and Acrisols", None, None, None),
        ("Histosol", None, None, None),
        (None, 0.5, 0.3, None),
    ],
)
def test_the_class_of_a_name_or_a_texture(name, sand, clay, expected):
    assert soil_class(name, sand, clay) == expected


def test_a_name_gives_the_reference_stock_and_one_that_the_tool_lacks_is_refused(tmp_path):
    results = run(tmp_path, strata=[PASTURE | {"soil_name": "Acrisol"}], **SOIL)
    assert results["baseline"]["strata"][0]["soil_rate_tc_ha_yr"] == approx(47 * 0.03 / 20)
    (fault,) = errors(build(tmp_path, strata=[PASTURE | {"soil_name": "Gleysol"}], **SOIL))
    assert fault["column"] == "soil_name" and "Gleysol" in fault["message"]


def test_a_class_that_the_texture_contradicts_is_queried(tmp_path):
    stratum = PASTURE | {"soil": "volcanic", "sand_fraction": "80%", "clay_fraction": "5%"}
    (query,) = run(tmp_path, strata=[stratum], **SOIL)["queries"]
    assert query["code"] == "soil-class-misfit"
    assert query["query"]["at_stake_tco2e"] == approx(100 * 44 / 12 * (70 - 39) * 0.03)


def test_the_criteria_of_an_organic_soil(tmp_path):
    # Depth in cm, carbon, carbon mixed to 20 cm, clay, waterlogged, and whether that is organic.
    cases = [
        (30, 0.12, "", 0, "yes", True),
        (30, 0.119, "", 0, "yes", False),
        (30, 0.15, "", 0.3, "yes", True),
        (30, 0.149, "", 0.3, "yes", False),
        (30, 0.18, "", 0.9, "yes", True),
        (30, 0.20, "", 0, "no", False),
        (30, 0.21, "", 0, "no", True),
        (9, 0.4, "", 0, "yes", False),
        (10, 0.4, 0.12, 0, "yes", True),
        (19, 0.4, 0.11, 0, "yes", False),
        ("", 0.13, "", "", "", True),
        (25, "", "", "", "no", True),
        ("", "", "", 0.2, "yes", False),
    ]
    keys = ("organic_horizon_cm", "organic_carbon_fraction", "mixed_carbon_fraction", "clay_fraction", "waterlogged")
    strata = [dict(zip(keys, case, strict=False)) | {"stratum": f"S{at}"} for at, case in enumerate(cases)]
    calculation = calculated(tmp_path, strata=strata, site={"organic_soil": False}, species=GROWING)
    assert calculation.book["strata"].organic_by_test.values.tolist() == [case[-1] for case in cases]
    assert requirement(calculation, "no-organic-soil").status == "failed"


@pytest.mark.parametrize(
    ("methodology", "stratum", "status"),
    [
        ("bcr0001-5.0", {"organic_carbon_fraction": 0.14, "waterlogged": False}, "met"),
        ("bcr0001-3.0", {"organic_carbon_fraction": 0.14, "waterlogged": False}, "open"),
        ("proclima-2.2", {"organic_carbon_fraction": 0.03}, "met"),
        ("bcr0001-5.0", {"soil_name": "Fibric Histosol", "organic_soil": False}, "failed"),
    ],
)
def test_each_text_judges_by_its_own_definition(tmp_path, methodology, stratum, status):
    calculation = calculated(tmp_path, methodology, [stratum], species=GROWING)
    assert requirement(calculation, "no-organic-soil").status == status


def test_severe_degradation_is_a_query_until_its_evidence_is_there(tmp_path):
    strata = [PASTURE | {"soil": "lac", "management": "severely_degraded"}]
    (query,) = run(tmp_path, strata=strata, answers={"severe-degradation": YES}, **SOIL)["queries"]
    assert query["code"] == "degradation-unproved"
    assert query["query"]["at_stake_tco2e"] == approx(100 * 44 / 12 * 47 * (0.97 - 0.70))
    proved = calculated(tmp_path, strata=strata, answers={"severe-degradation": YES}, **SOIL)
    assert not proved.queries and requirement(proved, "severe-degradation").status == "met"
    assert "degradation-unproved" not in codes(run(tmp_path, strata=strata, species=GROWING))


@pytest.mark.parametrize("divided", [False, True])
def test_an_organic_soil_gains_nothing_under_the_methodology_that_allows_it(tmp_path, divided):
    """AR-ACM0003, ¶16: soil counts only on land to which AR-TOOL16 applies, and its ¶3 rules out organic soil."""
    peat = {"stratum": "B", "organic_horizon_cm": 40, "organic_carbon_fraction": 0.3}
    tables = {"strata": "strata.csv"}
    if divided:
        rows = [{"baseline_stratum": name, "stratum": "B", "area_ha": 50} for name in ("Wet", "Dry")]
        write_rows(tmp_path / "before.csv", rows)
        tables["baseline_strata"] = "before.csv"
    strata = [PASTURE | {"soil": "lac"}, PASTURE | {"soil": "lac"} | peat]
    results = run(tmp_path, "ar-acm0003-2.0", strata=strata, tables=tables, **SOIL)
    assert results["projection"]["years"][5]["soil"] == approx(100 * 44 / 12 * 47 * 0.03 / 20)
    assert "soil-organic" in codes(results, "warning")
    assert not codes(results, "failed")


@pytest.mark.parametrize(("answer", "queried"), [("yes", False), ("no", True)])
def test_severe_degradation_follows_the_answer_of_a_period(tmp_path, answer, queried):
    (tmp_path / "study.txt").write_text("Invented")
    given = {"severe-degradation": {"answer": answer, "evidence": ["study.txt"]}}
    strata = [PASTURE | {"soil": "lac", "management": "severely_degraded"}]
    visits = [monitoring(2015, {"A": [58, 60, 62]}, answers=given)]
    assert (
        "degradation-unproved" in codes(run_quickly(tmp_path, strata=strata, monitorings=visits, **SOIL))
    ) == queried
