"""The project document's figures, read back out of the Word file.

They are held against the results, and against values worked out by hand from the projects of `projects`.
"""

from importlib.resources import files

import pytest
from iki_projects import RICE, without_trees
from internal_names import internal_names
from projects import SPECIES, build
from word_files import WordFile, number

from sinkbook import example
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.reports.document.chapters.common import MOST_ROWS
from sinkbook.reports.document.model import Grid
from sinkbook.reports.document.word import body
from sinkbook.reports.filings.cited_figures import PLACEHOLDER
from sinkbook.reports.filings.composing import Composer
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.outline import outline

#: 10 t CO2e/ha a year, so 1,000 t a year on the 100 ha.
GROWING = {"default": SPECIES | {"growth": {"agb_t_ha": "10 * age"}}}
CREDITING = [name for name in METHODOLOGIES if name != "iki-afolu"]


@pytest.fixture(autouse=True)
def without_charts(monkeypatch):
    monkeypatch.setattr(body.Body, "picture", lambda *_arguments: None)
    monkeypatch.setattr(body, "as_png", lambda _drawing: b"")


def written(folder, lang=None):
    calculation = calculate(Folder(folder), lang=lang, stakes=False)
    return calculation.results(), WordFile(Composer("project_document", Filing(calculation)).document())


@pytest.mark.parametrize("methodology", CREDITING)
def test_the_projection_is_that_of_the_results(tmp_path, methodology):
    results, document = written(build(tmp_path, methodology, species=GROWING))
    *years, total = document.tables["Projected removals by project year"]
    assert [number(row[-2]) for row in years] == [round(year["net"]) for year in results["projection"]["years"]]
    assert number(total[-2]) == round(results["projection"]["net"]) == 30_000
    assert document.tables["Strata of the planting"][0][:2] == ["A", "100"]
    assert not internal_names(document.text)


@pytest.mark.parametrize("methodology", METHODOLOGIES)
def test_a_template_can_tell_the_parts_apart(methodology):
    parts = {part for chapter in outline("project_document", methodology).chapters for part in chapter.parts}
    names = [part.partition(".")[2] for part in parts if not part.startswith("narrative.")]
    assert len(names) == len(set(names))


def test_a_bare_project_says_what_it_lacks(tmp_path):
    _results, document = written(build(tmp_path, crediting=None, monitorings=()))
    for lacking in "no parcels yet", "no projection yet", "has not been identified", "reserve has not been stated":
        assert lacking in document.text
    assert not internal_names(document.text)


def test_a_condition_shows_the_holders_note_and_evidence_and_marks_what_is_not_met(tmp_path):
    (tmp_path / "water_plan.pdf").write_text("Invented")
    answers = {
        "no-flooding": {"answer": "yes", "note": "Rain alone; see tree_cover.", "evidence": ["water_plan.pdf"]},
        "no-invasives": {"answer": "no"},
    }
    _results, document = written(build(tmp_path, species=GROWING, answers=answers))
    rows = {row[0].rpartition("\n")[2]: row[1:] for row in document.tables["Conditions of applicability"]}
    assert rows["§6(d)"] == ["Declared by the holder. “Rain alone; see tree_cover.”\nEvidence: water_plan.pdf", "met"]
    assert (rows["§6(e)"][1], rows["§6(b)"][1]) == ("failed", "open")
    assert "The answer is" not in "".join(row[0] for row in rows.values())
    # The methodology's 10%, and the project's own 10%.
    assert "20% are kept in reserve" in document.text


def test_the_pools_are_those_that_the_project_counts(tmp_path):
    site = {"dead_wood_factor": 0.05}
    _results, document = written(
        build(tmp_path, "bcr0001-3.0", [site], project={"pools": ["dead_wood"]}, species=GROWING)
    )
    assert [row[1] for row in document.tables["Carbon pools selected"]] == ["Yes", "Yes", "Yes", "No", "No"]


def test_rice_with_no_trees_has_ikis_tables_and_its_planned_figures(tmp_path):
    results, document = written(without_trees(tmp_path, rice=[RICE]))
    assert {row[1] for row in document.tables["Carbon pools selected"]} == {"No"}
    gases = [row[:3] for row in document.tables["Emission sources and gases selected"]]
    assert gases[:2] == [["Rice fields", "CH₄", "Yes"], ["Rice fields", "N₂O", "Yes"]]
    [part] = [one for one in results["iki"]["parts"] if one["stage"] == "planned"]
    years = document.tables["Emission reduction, direct, planned"]
    assert [number(row[4]) for row in years] == [round(year["net"]) for year in part["years"]]
    assert number(document.tables["Mitigation by kind, planned"][-1][-1]) == round(results["iki"]["attributed"]) > 0
    assert not internal_names(document.text)


def test_no_table_grows_with_the_strata(tmp_path):
    strata = [{"stratum": f"S{at}", "area_ha": 1 + at} for at in range(3 * MOST_ROWS)]
    calculation = calculate(Folder(build(tmp_path, strata=strata, species=GROWING)), stakes=False)
    chapters = Composer("project_document", Filing(calculation)).document().chapters
    assert max(len(one.rows) for chapter in chapters for one in chapter.blocks if isinstance(one, Grid)) == MOST_ROWS


def test_a_default_is_not_put_down_to_the_holder(tmp_path):
    (tmp_path / "flows.csv").write_text("alternative,year,cost,revenue\nTrees,0,100,0\n")
    investment = {"analysis": "benchmark", "cash_flows": "flows.csv", "discount_rate": 0.1, "currency": "USD"}
    case = {"alternative": [{"name": "Trees", "kind": "project"}], "investment": investment}
    _results, document = written(build(tmp_path, species=GROWING, additionality=case))
    sources = {row[0]: row[-1] for row in document.tables["Parameters of the whole project"]}
    assert sources["Discount rate"] == "Stated by the holder"
    assert sources["Range of the sensitivity analysis"].startswith("Sinkbook's default")


def test_the_holders_own_value_is_not_put_down_to_a_published_table(tmp_path):
    site = {"climate": "tropical_moist", "elevation_m": 500, "rainfall_mm": 1800}
    strata = [site | {"dead_wood_factor": None}, site | {"stratum": "B", "dead_wood_factor": 0.05}]
    pools = {"pools": ["dead_wood", "litter"]}
    _results, document = written(build(tmp_path, strata=strata, project=pools, species=GROWING))
    sources = {row[0]: row[-1] for row in document.tables["Inputs: Strata"]}
    assert sources["Dead wood as a share of tree carbon"] == "AR-TOOL12 v03.1, §8.1\nstrata.csv"
    assert sources["Litter as a share of tree carbon"] == "AR-TOOL12 v03.1, §8.1"


def test_the_example_reconciles_its_hectares_and_has_every_section_in_both_languages(tmp_path):
    example.write(tmp_path)
    results, document = written(tmp_path)
    areas = {label: number(area) for label, area in document.tables["From the mapped area to the planted area"]}
    land = results["land"]
    assert (areas["Mapped"], areas["Eligible"]) == (round(land["area_ha"], 1), round(land["eligible_ha"], 1))
    # The strata table gives 142.5, 96.3 and 58.2 ha.
    assert areas["Planted, as the strata count it"] == 297
    assert areas["Eligible, but not counted"] == round(297 - land["eligible_ha"], 1)
    assert document.tables["Parcels and their holders"][0][:3] == ["El Alto", "Finca El Alto", "Pino"]
    # 6.27716° is 6° 16.6296′, and 75.75588° is 75° 45.3528′.
    extent = {row[0]: row[1:] for row in document.tables["Extent of the parcels"]}
    assert extent["Northern limit"] == ["6.27716", "6° 16′ 37.8″ N"]
    assert extent["Western limit"] == ["−75.75588", "75° 45′ 21.2″ W"]
    assert "Still to be written" not in document.text and not internal_names(document.text)
    for section in outline("project_document", "bcr0001-5.0").placed_narratives:
        english, spanish = (
            files("sinkbook.example").joinpath("narrative", section.name + ending).read_text(encoding="utf-8")
            for ending in (".txt", ".es.txt")
        )
        assert PLACEHOLDER.findall(english) == PLACEHOLDER.findall(spanish)
