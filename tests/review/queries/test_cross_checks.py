"""A yes never outweighs the data: every question is answered yes, and the data still has its say.

The limits are those of the methodologies' texts. Stakes are worked out by hand in the units of `projects.build`.
"""

from datetime import date

import pytest
from projects import SPECIES, monitoring, write_rows
from reviewed import PROOF, YES, calculated, requirement
from simulate import remeasured_project

import sinkbook
from sinkbook import example
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.review.catalogue import catalogue
from sinkbook.review.genera import genus_of
from sinkbook.review.queries.cross_checks import CROSS_CHECKS

V5, V3, PROCLIMA, ACM, VCS = "bcr0001-5.0", "bcr0001-3.0", "proclima-2.2", "ar-acm0003-2.0", "vcs-ar-acm0003"
AM10, IKI = "ar-am0010-04", "iki-afolu"
FIRST, SECOND = monitoring(2015, {"A": [50, 51, 52, 53]}), monitoring(2019, {"A": [80, 82, 83, 86]})
MEASURED = {"monitorings": [FIRST]}
SITE = {
    "climate": "tropical_moist",
    "elevation_m": 500,
    "rainfall_mm": 2000,
    "forest_agb_t_ha": 200,
    "forest_growth_t_ha_yr": 4,
}
OLD_TREES = {"tree_cover": 0.05, "tree_agb_t_ha": 8, "tree_growth_t_ha_yr": 0.3, "trees_retained": "true"}
BURN = {"date": date(2010, 1, 1), "stratum": "A", "kind": "site_preparation", "area_ha": 100}
LATER = {"date": date(2016, 3, 1), "stratum": "A", "area_ha": 40}
MOVED = {"date": date(2010, 6, 1), "area_ha": 20, "activity": "grazing", "tree_agb_t_ha": 10}
USES = [{"name": name, "kind": name, "lawful": True} | PROOF for name in ("continuation", "project")]
SLOW = {"name": "Slow", "kind": "forestry", "lawful": True} | PROOF
RISK = {"name": "Fire", "kind": "natural", "likelihood": "low", "impact": "high"}
IKI_TERM = {"duration_years": 5}
NOT_APPLICABLE = {"answer": "not_applicable", "note": "It does not arise."}


def with_every_yes(folder, methodology, answers=None, **project):
    every = dict.fromkeys(catalogue(methodology).ids, YES) | (answers or {})
    project.setdefault("site", SITE)
    return calculated(folder, methodology, answers=every, **{"iki": IKI_TERM} | project)


def of_species(*names, equation=SPECIES, stratum="Pinus patula"):
    """One monitoring whose four plots hold these species in turn."""
    trees = [tree | {"species": names[at % len(names)]} for at, tree in enumerate(FIRST["trees"])]
    return {
        "monitorings": [FIRST | {"trees": trees}],
        "species": {"default": equation},
        "strata": [{"species": stratum}],
    }


def renamed(entry):
    return entry | {
        table: [row | {"plot": f"new {row['plot']}"} for row in entry[table]] for table in ("plots", "trees")
    }


def placed(entry, lat):
    return entry | {"plots": [row | {"lat": lat, "lon": -75 + at / 300} for at, row in enumerate(entry["plots"])]}


def quality(level, **species):
    entry = {key: value for key, value in (SPECIES | species).items() if value is not None}
    return MEASURED | {"crediting": {"data_quality": level, "reserve_percent": 20}, "species": {"default": entry}}


def woody(before, now):
    return {"strata": [{"earlier_woody_cover": before, "woody_cover": now, "cover_record_years": 12}]}


PINE = SPECIES | {"agb_kg": "brown1997-pine", "dbh_range_cm": [2, 60]}
GENERIC = SPECIES | {"agb_kg": "brown1997-moist"}
CASES = [
    (V5, "equations-suit", "open", of_species("Tectona grandis", equation=PINE)),
    (ACM, "equations-suit", "open", of_species("teca", equation=SPECIES | {"source": "Yield of Pinus patula"})),
    (V5, "equations-suit", "met", of_species("Pinus oocarpa", equation=PINE)),
    (V5, "equations-suit", "open", MEASURED | {"species": {"default": SPECIES | {"dbh_range_cm": [5, 51]}}}),
    (V5, "sampling-design", "open", {"monitorings": [placed(FIRST, 6), placed(SECOND, 6.01)]}),
    (AM10, "plots-permanent", "open", {"monitorings": [placed(FIRST, 6), placed(SECOND, 6.01)]}),
    (AM10, "plots-permanent", "met", {"monitorings": [placed(FIRST, 6), placed(SECOND, 6)]}),
    (AM10, "equations-tested", "open", of_species("Cedrela odorata", equation=GENERIC)),
    (V5, "trees-retained", "failed", {"strata": [OLD_TREES], "fire": [BURN]}),
    (AM10, "trees-retained", "failed", {"strata": [OLD_TREES | {"burned_fraction": 1}]}),
    (V5, "trees-retained", "open", {"strata": [OLD_TREES], "fire": [BURN | {"area_ha": 40}]}),
    (IKI, "trees-retained", "open", {"strata": [OLD_TREES], "disturbance": [LATER | {"kind": "clearing"}]}),
    (V5, "trees-retained", "met", {"strata": [OLD_TREES], "fire": [BURN | {"area_ha": 10}]}),
    (V5, "left-on-site", "failed", {"project": {"pools": ["litter"]}, "fire": [LATER | {"kind": "residue"}]}),
    (V5, "left-on-site", "open", {"project": {"pools": ["litter"]}, "fire": [BURN | LATER]}),
    (V5, "left-on-site", "met", {"project": {"pools": ["litter"]}, "fire": [BURN]}),
    (AM10, "soil-kept", "failed", {"strata": [{"soil_disturbed_fraction": 1}]}),
    (AM10, "soil-kept", "open", {"strata": [{"soil_disturbed_fraction": 0.3}]}),
    (AM10, "soil-kept", "met", {"strata": [{"soil_disturbed_fraction": 0.1}]}),
    (AM10, "no-harvest", "failed", {"disturbance": [LATER | {"kind": "clearing"}]}),
    (AM10, "plots-permanent", "failed", {"monitorings": [FIRST, renamed(SECOND)]}),
    (V5, "sampling-design", "open", {"monitorings": [FIRST, renamed(SECOND)]}),
    (V5, "stratified", "open", of_species("Pinus patula", "Tectona grandis")),
    (V5, "stratified", "open", of_species("Pinus patula", "Tectona grandis", stratum="")),
    (V5, "stratified", "met", of_species("Pinus patula", "pino")),
    (V5, "boundaries-mapped", "open", {}),
    (V5, "plots-located", "open", MEASURED),
    (V5, "displacement-listed", "open", {"displacement": [MOVED | {"area_ha": 6000}]}),
    (V5, "displacement-listed", "open", {"displacement": [MOVED | {"exempt": "grazing_land"}]}),
    (
        V5,
        "displacement-listed",
        "met",
        {"displacement": [MOVED | {"exempt": "grassland", "herd": 9, "carrying_capacity": 9}]},
    ),
    (
        ACM,
        "displacement-listed",
        "open",
        {"displacement": [MOVED | {"exempt": "zero_grazing"}], "site": {"land_use": "cropland_long_term"}},
    ),
    (AM10, "no-regeneration", "open", woody(0.04, 0.28)),
    (PROCLIMA, "no-regeneration", "open", woody(0.04, 0.28)),
    (V5, "not-unstocked", "open", {"strata": [{"tree_climax_t_ha": 150}]}),
    (AM10, "no-regeneration", "met", woody(0.04, 0.05)),
    (V3, "planting-rate", "open", {"additionality": {"alternative": [*USES, SLOW], "baseline": "continuation"}}),
    (PROCLIMA, "lawful", "failed", {"additionality": {"alternative": [USES[0], USES[1] | {"lawful": False}]}}),
    (IKI, "iki-category", "failed", {"iki": IKI_TERM | {"funding_share": 0}}),
    (IKI, "iki-category", "met", {"iki": IKI_TERM | {"funding_share": 0, "mitigation": "indirect"}}),
    *((name, "land-eligible", "failed", {"strata": [OLD_TREES | {"tree_cover": 0.3}]}) for name in (V5, V3)),
    *((name, "land-eligible-cdm", "failed", {"strata": [{"tree_agb_t_ha": 150}]}) for name in (ACM, VCS, AM10)),
    (
        PROCLIMA,
        "land-eligible-proclima",
        "failed",
        {"strata": [OLD_TREES | {"tree_cover": 0.12}], "project": {"forest_cover_threshold": 0.1}},
    ),
    (V5, "land-eligible", "met", {"strata": [OLD_TREES | {"tree_cover": 0.29}]}),
    (V5, "land-eligible", "open", {"strata": [{"tree_agb_t_ha": 70}]}),
    (V5, "land-eligible", "open", {"strata": [{"shrub_cover": 0.9}]}),
    (
        V5,
        "land-eligible",
        "open",
        {"strata": [OLD_TREES | {"tree_cover": 0.8}], "project": {"activity": "restoration"}},
    ),
    (
        V5,
        "no-conversion",
        "open",
        {"strata": [{"species": "Eucalyptus grandis"}], "project": {"activity": "restoration"}},
    ),
    (
        V5,
        "no-conversion",
        "open",
        {"harvest": [{"date": date(2018, 1, 1), "stratum": "A"}], "project": {"activity": "restoration"}},
    ),
    (V5, "no-conversion", "met", {"strata": [{"species": "Cedrela odorata"}], "project": {"activity": "restoration"}}),
    (PROCLIMA, "additionality", "open", {"strata": [{"species": "teak", "native_fraction": 1}]}),
    (PROCLIMA, "additionality", "open", {"strata": [{"species": "teak", "restoration_fraction": 1}]}),
    (V3, "additionality", "open", {"additionality": {"required_by_law": True}}),
    (AM10, "nitrogen-fixers", "open", of_species("Acacia mangium", equation=SPECIES | {"nitrogen_fixing": False})),
    (AM10, "no-drainage", "open", {"strata": [{"organic_soil": "true"}]}),
    (AM10, "protected-grassland", "failed", {"strata": [{"land_use": "cropland_long_term"}]}),
    (AM10, "no-displacement", "failed", {"other_leakage": [{"kind": "diverted_biomass", "tco2e": 9}]}),
    (
        V3,
        "soil-conserved",
        "open",
        {"strata": [{"soil_disturbed_fraction": 1}], "species": {"default": SPECIES | {"rotation_years": 7}}},
    ),
    (V3, "data-quality", "met", quality("project")),
    (V3, "data-quality", "open", quality("project", root_shoot=None)),
    (V3, "data-quality", "open", quality("national_ratio", agb_kg="brown1997-moist")),
    (V3, "data-quality", "met", quality("foreign_ratio", agb_kg="brown1997-moist")),
    (V3, "data-quality", "open", quality("project_density", agb_kg="100 * rho * dbh", wood_density="Tectona grandis")),
    (PROCLIMA, "data-quality", "open", quality("national_inventory")),
    (PROCLIMA, "data-quality", "met", quality("national_inventory", source="Inventario nacional de GEI")),
    (PROCLIMA, "data-quality", "open", quality("national_inventory", source="Inventario forestal de la finca")),
    (ACM, "fires-listed", "open", {"fire": [BURN | {"customary": True}], "strata": [{"tree_agb_t_ha": 40}]}),
    (ACM, "fires-listed", "met", {"fire": [BURN | {"customary": True}]}),
    (
        V5,
        "fires-listed",
        "open",
        {
            "fire": [LATER | {"kind": "wildfire", "understory": True}],
            "monitorings": [FIRST, monitoring(2019, {"A": [20, 21, 22, 23]})],
        },
    ),
    (
        V5,
        "fires-listed",
        "failed",
        {"fire": [LATER | {"kind": "wildfire", "area_ha": 2}], "disturbance": [LATER | {"kind": "fire"}]},
    ),
    (V5, "fires-listed", "open", {"disturbance": [LATER | {"kind": "pests", "area_ha": 400}]}),
    (V5, "disturbance-log", "open", {"fire": [LATER | {"kind": "wildfire"}]}),
    (V5, "tool-risk", "open", MEASURED | {"crediting": {"risk_percent": 0}, "risk": [RISK]}),
    (V5, "tool-risk", "met", MEASURED | {"risk": [RISK]}),
    (
        V5,
        "risk-register",
        "open",
        {"risk": [RISK], "fire": [LATER | {"kind": "wildfire", "date": date(year, 2, 1)} for year in (2012, 2014)]},
    ),
]


@pytest.mark.parametrize(
    ("methodology", "name", "status", "project"), CASES, ids=[f"{case[1]} {case[2]}" for case in CASES]
)
def test_with_every_question_answered_yes(tmp_path, methodology, name, status, project):
    found = requirement(with_every_yes(tmp_path, methodology, **project), name)
    assert found.status == status, found.reason
    assert status == "met" or found.settled_by == "data"


@pytest.mark.parametrize(
    ("methodology", "name", "project"),
    [
        (ACM, "planting-rate", {"additionality": {"alternative": [*USES, SLOW | {"lawful": False}]}}),
        (IKI, "iki-reversal", {}),
        (IKI, "iki-policies", {"iki": IKI_TERM | {"policy_frameworks": ["The forest law"]}}),
    ],
)
def test_what_the_data_shows_to_apply_cannot_be_answered_as_not_applicable(tmp_path, methodology, name, project):
    found = requirement(with_every_yes(tmp_path, methodology, {name: NOT_APPLICABLE}, **project), name)
    assert (found.status, found.conditional) == ("open", False)
    assert "So it applies" in str(found.reason)


def test_a_biomass_map_makes_continuous_monitoring_apply(tmp_path):
    example.write(tmp_path)
    # Any raster over the parcels will do as the map: the cover's codes stand in for tonnes.
    text = (tmp_path / "project.toml").read_text(encoding="utf-8")
    text = text.replace('change = "remeasured"', 'change = "remeasured"\nbiomass_map = "land/cover_2015.tif"')
    (tmp_path / "project.toml").write_text(text, encoding="utf-8")
    found = {each["id"]: (each["status"], each["settled_by"]) for each in sinkbook.check(tmp_path)["requirements"]}
    assert (found["continuous-monitoring"][0], found["continuous-lower"]) == ("open", ("met", "data"))


def felled(folder, weight_over_equation, name="felled.csv"):
    rows = [{"dbh_cm": dbh, "agb_kg": 100 * dbh * weight_over_equation} for dbh in range(10, 60, 5)]
    write_rows(folder / name, rows)


@pytest.mark.parametrize(("weight", "status"), [(1.05, "met"), (0.8, "failed"), (0.95, "failed"), (1.3, "failed")])
@pytest.mark.parametrize("as_evidence", [False, True])
def test_the_run_repeats_the_test_on_felled_trees(tmp_path, weight, status, as_evidence):
    felled(tmp_path, weight)
    given = {"species": {"default": SPECIES | {"felled_table": "felled.csv"}}}
    if as_evidence:
        given = {"answers": {"equations-tested": YES | {"evidence": ["felled.csv"]}}}
    calculation = with_every_yes(tmp_path, AM10, **MEASURED, **given)
    found = requirement(calculation, "equations-tested")
    assert (found.status, found.settled_by) == (status, "data")
    assert "felled.csv" in calculation.project.folder.used


def test_felled_trees_of_another_species_prove_nothing(tmp_path):
    write_rows(tmp_path / "felled.csv", [{"dbh_cm": 10, "agb_kg": 1000, "species": "oak"}] * 5)
    species = {"default": SPECIES | {"felled_table": "felled.csv"}, "oak": SPECIES}
    assert requirement(with_every_yes(tmp_path, AM10, species=species, **MEASURED), "equations-tested").status == "open"


def query(calculation, code):
    return next(each.query for each in calculation.queries if each.code == code)


def test_what_hangs_on_each_doubt(tmp_path):
    felled(tmp_path, 0.8)
    species = {"default": SPECIES | {"felled_table": "felled.csv"}}
    even = {"monitorings": [monitoring(2015, {"A": [50, 50, 50]})], "crediting": {"risk_percent": 0}}
    # 5,000 t less a reserve of 10% are issuable. The felled trees take a fifth off, and a rating of 10% takes 500.
    found = with_every_yes(tmp_path, V5, species=species, risk=[RISK], **even)
    assert query(found, "equation-fails-test").stake.tco2e == pytest.approx(900, abs=1)
    assert query(found, "risk-rated-zero").stake.tco2e == 500
    # 4,000 t over the baseline's 20 years are 1,000 t in the five years so far.
    uses = {"alternative": [*USES, SLOW | {"removals_tco2e": 4000}], "baseline": "Slow"}
    found = with_every_yes(tmp_path, V5, additionality=uses, **even)
    assert query(found, "baseline-is-forestry").stake.tco2e == pytest.approx(900, abs=1)
    found = with_every_yes(tmp_path, V5, **even, **woody(0.04, 0.28))
    assert query(found, "land-regenerating").stake.tco2e == 4500


def test_a_reason_closes_a_doubt_but_never_a_contradiction(tmp_path):
    for burnt_ha, status in (40, "met"), (100, "failed"):
        reason = {
            "query": "old-trees-lost:A",
            "values": f"trees_retained = True, burnt_or_cleared = {burnt_ha / 100:g}",
        }
        project = {"strata": [OLD_TREES], "fire": [BURN | {"area_ha": burnt_ha}]}
        found = with_every_yes(tmp_path, V5, reason=[reason | {"text": "Each tree had a firebreak."}], **project)
        assert requirement(found, "trees-retained").status == status


def test_an_open_query_holds_a_requirement_whose_condition_is_false(tmp_path):
    felled(tmp_path, 0.8)
    found = with_every_yes(tmp_path, V5, species={"default": SPECIES | {"felled_table": "felled.csv"}})
    assert requirement(found, "equations-suit").status == "open"


@pytest.mark.parametrize(
    ("name", "project"),
    [
        ("sources", {"species": {"default": SPECIES | {"source": "TODO"}}}),
        ("sources", {"species": {"default": {"agb_kg": "brown1997-moist", "root_shoot": 0.9}}}),
        ("baseline-stated", {"strata": [{"tree_cover": "", "tree_growth_t_ha_yr": 0}]}),
    ],
)
def test_the_data_is_not_said_to_show_what_it_lacks(tmp_path, name, project):
    assert requirement(calculated(tmp_path, **project), name).status == "open"


def test_a_sound_project_with_no_maps_seals_and_its_verifier_is_told(tmp_path):
    project, _truth = remeasured_project(tmp_path, "all heights", 1)
    checked = sinkbook.check(project.answer_all().folder)
    still_open = [each["id"] for each in checked["requirements"] if each["status"] == "open"]
    assert still_open == ["boundaries-mapped", "plots-located"]
    assert [each["severity"] for each in checked["findings"] if each["code"] == "requirement-not-shown"] == [
        "warning"
    ] * 2
    sinkbook.seal(tmp_path, by="A test")
    assert (tmp_path / "ledger.sqlite").exists()


@pytest.mark.parametrize("methodology", METHODOLOGIES)
def test_the_examples_have_nothing_open(tmp_path, methodology):
    example.write(tmp_path, METHODOLOGIES[methodology].example, methodology)
    results = sinkbook.run(tmp_path)
    assert [each["code"] for each in results["findings"] if each["severity"] == "open"] == []
    unmet = {each["id"] for each in results["requirements"] if each["status"] in ("open", "failed")}
    # The plantation's first sample misses 10%, which these two forbid and the others deduct for.
    assert unmet == ({"precision"} if methodology in (V3, PROCLIMA) else set())


def test_every_check_belongs_to_a_requirement():
    assert set(CROSS_CHECKS) <= {code for name in METHODOLOGIES for code in catalogue(name).codes}


def test_a_name_gives_its_genus_only_when_it_tells_it():
    names = ["PINUS patula Schltdl.", "Teca", "Cedrela odorata", "native mix", "PP", None]
    assert [genus_of(name) for name in names] == ["Pinus", "Tectona", "Cedrela", None, None, None]


@pytest.mark.parametrize(("first", "later"), [(1.05, 0.8), (0.8, 1.05)])
def test_felled_trees_of_any_periods_answer_are_tested(tmp_path, first, later):
    felled(tmp_path, first, "first.csv")
    felled(tmp_path, later, "later.csv")
    answers = [{"equations-tested": YES | {"evidence": [name]}} for name in ("first.csv", "later.csv")]
    found = with_every_yes(tmp_path, AM10, monitorings=[FIRST, SECOND | {"answers": answers[1]}], answers=answers[0])
    assert requirement(found, "equations-tested").status == "failed"


def test_a_map_in_a_periods_answer_shows_the_boundaries(tmp_path):
    (tmp_path / "farm.kml").write_text("Invented")
    visit = FIRST | {"answers": {"boundaries-mapped": YES | {"evidence": ["farm.kml"]}}}
    assert requirement(with_every_yes(tmp_path, V5, monitorings=[visit]), "boundaries-mapped").status == "met"
