"""What the report says. The expected figures follow by hand from `projects`, where a plot's stock is given."""

import hashlib
import re

import projects
import pytest
from projects import monitoring
from reference_cases import INVENTED, cases_for
from report_files import Page, worked_out

from sinkbook import __version__, example
from sinkbook.book.math_layout import as_text
from sinkbook.book.notation import symbol
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.jobs.run import add_monte_carlo
from sinkbook.jobs.seal import seal
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.reports.document.chapters import chapters_of, compose
from sinkbook.reports.document.charts import Waterfall
from sinkbook.reports.document.html import chapters_html
from sinkbook.reports.document.model import Chart

GROWING = {"default": projects.SPECIES | {"growth": {"agb_t_ha": "5 * age"}}}
EVEN = [monitoring(2015, {"A": [60.005] * 3})]


def page(calculation, *names):
    return Page(
        chapters_html(calculation, names or [name for name in chapters_of(calculation.methodology) if name != "land"])
    )


def assert_waterfalls_close(calculation):
    charts = [b.draw for c in compose(calculation).chapters for b in c.blocks if isinstance(b, Chart)]
    waterfalls = [chart for chart in charts if isinstance(chart, Waterfall)]
    assert waterfalls
    for chart in waterfalls:
        spans = chart.spans()
        for step, before, own in zip(chart.bars[1:], spans, spans[1:], strict=False):
            assert not step.level or own[1] == pytest.approx(before[1], abs=1e-6)


def test_it_leads_with_the_credits_and_how_sure_they_are(tmp_path):
    # Plots of 50, 60 and 70 on 100 ha: 6,000 t, and H = 2.919986 × 100 × 10 / √3 = 1,685.85, which is 28.1%.
    # That band deducts 75% of H, 1,264.39. Of the 4,735 credits left, 20% rounded up is 947.
    text = page(worked_out(tmp_path, monitorings=[monitoring(2015, {"A": [50, 60, 70]})]), "summary").text
    assert text.startswith("Summary Issuable credits3,788t CO2e to 2015-01-01 Uncertainty28.1%")
    assert "± 1,686 t CO2e at 90% confidence. For that error, 1,264 t CO2e is deducted." in text


def test_spanish_has_its_own_words_and_numbers(tmp_path):
    found = page(worked_out(tmp_path, monitorings=[monitoring(2015, {"A": [50, 60, 70]})], lang="es"))
    assert found.row("Créditos emitibles") == ["3.788"]
    assert found.row("A") == ["100,0", "3", "60,0", "16,9", "10,0", "6.000"]


@pytest.mark.parametrize("methodology", METHODOLOGIES)
@pytest.mark.parametrize("measured", [True, False])
def test_every_methodology_closes_its_waterfall_and_only_v5_has_the_caveat(tmp_path, methodology, measured):
    stocks = [monitoring(2015, {"A": [50, 61, 70]}), monitoring(2020, {"A": [20, 21, 22]})]
    forestry = {"region_area_ha": 1e6, "planted_ha_yr": 10}
    calculation = worked_out(
        tmp_path, methodology, monitorings=stocks * measured, species=GROWING, baseline_forestry=forestry
    )
    assert_waterfalls_close(calculation)
    text = page(calculation).text
    assert ("must be confirmed against that tool" in text) == (methodology == "bcr0001-5.0")
    assert ("is a consultation text" in text) == (methodology == "bcr0001-5.0")
    assert ("no credit can be issued on it" in text) != measured


@pytest.mark.parametrize("case", cases_for("run"))
def test_each_reference_case_makes_a_report(case, request):
    if case not in INVENTED:
        request.getfixturevalue("shared")
    calculation = calculate(Folder(cases_for("run")[case]), lang="es")
    assert_waterfalls_close(calculation)
    assert not re.search(r"\b(None|nan|inf)\b|\{\w+\}|Text\(", page(calculation).text)


def test_failed_and_open_requirements_stand_on_the_first_page(tmp_path):
    wide = [monitoring(2015, {"A": [50, 60, 70]})]
    text = page(worked_out(tmp_path, "proclima-2.2", monitorings=wide), "summary").text
    assert "This project fails requirements" in text and "is 28.1%, and at most 10% is allowed" in text
    assert "still open" in text and "No requirement is failed" not in text


def test_a_reversal_is_said_plainly(tmp_path):
    found = page(worked_out(tmp_path, monitorings=[*EVEN, monitoring(2020, {"A": [45.005] * 2})]))
    assert "Period 2 (2015-01-01 to 2020-01-01) reverses 1,500 t CO2e" in found.text
    assert "in force are now 4,500 t CO2e" in found.text
    assert found.row("Issuable credits") == ["4,800", "0", "4,800"]


def test_the_projection_is_totalled_over_the_crediting_period_alone(tmp_path):
    # Cut every 20 years, the stand is 10 years old in year 30: 50 t/ha on 100 ha. The book runs on to year 40.
    species = {"default": GROWING["default"] | {"rotation_years": 20}}
    found = page(worked_out(tmp_path, species=species), "projection")
    assert found.row("Total") == ["5,000", "5,000", ""]
    assert len(found.tables[0]) == 32 and "Long-term average" in found.drawn


def test_a_project_with_nothing_to_work_out_says_so(tmp_path):
    assert "This project has no figures yet." in page(worked_out(tmp_path)).text


def test_an_override_shows_its_value_default_and_source(tmp_path):
    own = {"confidence": {"value": 0.95, "source": "The buyer's contract"}}
    found = page(worked_out(tmp_path, monitorings=EVEN, parameters=own), "parameters")
    assert found.row("Confidence level") == ["The whole project", "0.95", "0.9", "The buyer's contract"]
    assert ["default", "0.2727273", "0.47", "Invented"] in [row[1:] for row in found.tables[0]]
    assert "=100×DBH" in found.text


def test_every_parameter_equation_reading_and_file_is_there(example):
    calculation = calculate(Folder(example))
    found = page(calculation, "parameters", "equations", "interpretations", "inputs")
    assert all(str(one.label) in found.text for one in calculation.book.parameters.values())
    # MathML's text runs on: the symbol, its subscript and then the sign.
    symbols = (as_text(symbol(column, "en")) for column in calculation.book.formulas() if column.table.size)
    assert all(one.replace("[", "").replace("]", "") + "=" in found.text for one in symbols)
    assert all(f"{one.reading} {one.effect}" in found.text for one in calculation.interpretations)
    for name in "project.toml", "strata.csv", "2020/trees.csv":
        assert found.row(name) == [hashlib.sha256((example / name).read_bytes()).hexdigest()]
    assert f"Sinkbook {__version__}" in found.text


def test_the_example_shows_its_land_review_and_registers(example):
    calculation = calculate(Folder(example))
    found = page(calculation, "land", "additionality", "requirements", "registers", "events")
    assert f"{calculation.results()['land']['eligible_ha']:,.2f} ha are eligible" in found.text
    drawn = chapters_html(calculation, ["land", "additionality"])
    assert ">Parcel boundary</text>" in drawn and ">Switching value</text>" in drawn
    assert all(f"· {one.id} " in found.text for one in calculation.review.requirements)
    assert all(str(one.title) in found.text for one in calculation.review.registers.values())


def test_it_says_how_the_field_data_was_read_and_filled_in(tmp_path):
    trees = [{"Parcela": f"A{1 + at % 2}", "DAP (mm)": 200, "species": "Pinus patula", "status": ""} for at in range(6)]
    for row in 1, 2, 4:
        trees[row]["status"] = "dead"
    trees[5]["species"] = "Pinus inventa"
    projects.write_rows(tmp_path / "densities.csv", [{"species": "Pinus patula", "wood_density": 0.4}])
    calculation = worked_out(
        tmp_path,
        monitorings=[monitoring(2015, {"A": [1, 1]}, trees=trees)],
        species={"default": projects.SPECIES | {"agb_kg": "rho * dbh^2"}},
        wood_density={"table": "densities.csv"},
    )
    found = page(calculation, "field_data")
    assert found.row("DAP (mm)")[0] == "dbh_cm"
    assert found.row("1/trees.csv") == ["dead", "3", "3–4, 6"]
    assert found.row("Pinus inventa") == ["mean of the genus", "0.400", "1"]


def test_monte_carlo_has_a_chapter_only_when_it_was_run(tmp_path):
    calculation = worked_out(tmp_path, monitorings=[monitoring(2015, {"A": [50, 60, 70]})])
    assert not compose(calculation, ["monte_carlo"]).chapters
    add_monte_carlo(calculation, 50)
    found = page(calculation, "monte_carlo")
    # The sampling deviation is 100 × 10 / √3.
    assert found.row("2015-01-01")[0] == "6,000" and found.row("Sampling")[0] == "577"


def test_the_indicator_keeps_its_parts_apart(tmp_path):
    example.write(tmp_path, "landscape")
    calculation = calculate(Folder(tmp_path))
    found = page(calculation, "indicator")
    assert found.row("Total")[-1] == f"{calculation.results()['iki']['attributed']:,.0f}"
    kinds = [row[:2] for row in found.tables[0][1:-1]]
    assert ["Emission reduction", "indirect"] in kinds and ["Carbon stock enhancement", "direct"] in kinds


def test_a_sealed_period_stands_and_the_waterfall_shows_the_difference(tmp_path):
    stocks = [*EVEN, monitoring(2020, {"A": [90, 90]})]
    seal(projects.build(tmp_path, monitorings=stocks), by="Tester", despite="A test")
    calculation = worked_out(tmp_path, monitorings=[monitoring(2015, {"A": [55.005] * 3}), stocks[1]])
    assert_waterfalls_close(calculation)
    found = page(calculation)
    assert "The periods to 2015-01-01 are sealed" in found.text and calculation.ledger.head in found.text
    assert found.row("Back to the sealed figure") == ["500", "0", "500"]
    assert "what-if" in page(calculate(Folder(tmp_path), "proclima-2.2"), "summary").text


def test_a_second_crew_that_disagrees_is_shown_as_failed(tmp_path):
    trees = [{"plot": f"A{at}", "tree": 1, "dbh_cm": 20} for at in range(1, 11)]
    projects.write_rows(tmp_path / "again.csv", [trees[0], trees[1] | {"dbh_cm": 25}])
    control = {"monitoring": EVEN[0]["date"], "remeasured": "again.csv"}
    calculation = worked_out(tmp_path, monitorings=[monitoring(2015, {"A": [1] * 10}, trees=trees)], qa=[control])
    row = page(calculation, "field_data").row("Plots measured by a second crew 2015-01-01")
    assert row == ["2 of 10", "2", "1", "50.0%", "failed"]


def test_only_the_latest_periods_list_their_plots(tmp_path):
    yearly = [monitoring(2011 + at, {"A": [10 + at, 11 + at]}) for at in range(7)]
    found = page(worked_out(tmp_path, monitorings=yearly), "balance", "strata")
    assert [found.text.count(words) for words in ("Balance by period", "Strata on", "Plots on")] == [2, 7, 4]
