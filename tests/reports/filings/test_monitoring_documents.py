"""The figures of the monitoring plan and report, read back out of the Word files.

They are held against the results, and against values worked out by hand from the projects of `projects`.
"""

from datetime import date

import pytest
import tomlkit
from iki_projects import RICE, closing, season, without_trees
from projects import SPECIES, build, monitoring, write_rows
from word_files import WordFile, number

import sinkbook
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.jobs.plots import design_folder
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.reports.document.model import Equation
from sinkbook.reports.document.word import body
from sinkbook.reports.filings.composing import Composer
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.reported_period import filing_for_period

#: A quarter as much root as stem, and a curve that gains 10 t CO2e/ha a year with its roots.
ROOTED = {"default": SPECIES | {"root_shoot": 0.25, "growth": {"agb_t_ha": "8 * age"}}}
TWO = [monitoring(2015, {"A": [47, 48, 49]}), monitoring(2020, {"A": [79, 80, 81]})]
STEPS = "Each step from the carbon pools to the result"


@pytest.fixture(autouse=True)
def without_charts(monkeypatch):
    monkeypatch.setattr(body.Body, "picture", lambda *_arguments: None)
    monkeypatch.setattr(body, "as_png", lambda _drawing: b"")


class Document(WordFile):
    def __init__(self, folder, period=None):
        calculation = calculate(Folder(folder), stakes=False)
        self.results = calculation.results()
        filing = Filing(calculation) if period is None else filing_for_period(calculation, period - 1)
        report = Composer("monitoring_plan" if period is None else "monitoring_report", filing).document()
        super().__init__(report)


def edit(folder, change):
    document = tomlkit.parse((folder / "project.toml").read_text())
    change(document)
    (folder / "project.toml").write_text(tomlkit.dumps(document))


def seal(folder, **options):
    return sinkbook.seal(folder, by="Test", despite="Invented", **options)["hash"]


@pytest.mark.parametrize("name", METHODOLOGIES)
def test_both_documents_give_the_results_under_each_methodology(tmp_path, name):
    own = {"iki": {"lifetime_years": 30, "funding_share": 0.5}} if name == "iki-afolu" else {}
    if name.startswith("ar-am0010"):
        own = {"baseline_forestry": {"region_area_ha": 1e5, "planted_ha_yr": 0}}
    build(tmp_path, name, monitorings=TWO, species=ROOTED, sampling={"plot_area_m2": 1000}, **own)
    report, rules = Document(tmp_path, 2), METHODOLOGIES[name]
    period, shown = report.results["periods"][1], report.column(STEPS)
    figures = period | period.get("credits", {})
    checked = [step for step in rules.steps.plus(*rules.credits.steps) if step.name in figures]
    assert {"trees", "net", "creditable", *rules.credits.unit_names} <= {step.name for step in checked}
    for step in checked:
        assert shown.get(str(step.label), 0) == pytest.approx(step.sign * figures[step.name], abs=0.5)
    assert shown["Trees"] == 4000 and report.column(STEPS, 2)["Trees"] == 10_000
    stocks = report.tables["Tree stock above and below ground on 2020-01-01"]
    assert stocks[0] == ["A", "100.0", "80.0", "20.0", "8,000", "2,000", "10,000"]
    assert report.tables["The period against its projection"][0] == ["Trees", "5,000", "4,000", "−1,000"]
    # From 48 to 80 t/ha in five years.
    assert report.column("Survival and growth in the plots", -1) == {"A": 6.4}
    if rules.credits.by_vintage:
        vintages = {str(one["year"]): one["issuable"] for one in period["vintages"]}
        assert report.column("Vintages", 2) == vintages | {"Total": figures["issuable"]}
    if name == "iki-afolu":
        assert report.column("Mitigation in the period", 4)["Total"] == pytest.approx(
            period["creditable"] / 2, abs=0.05
        )

    plan, design = Document(tmp_path), design_folder(Folder(tmp_path)).results()
    assert plan.column("Plots that each stratum needs", -1) == {"A": design["plots"], "Total": design["plots"]}
    assert "17.84 m for 1,000 m²" in plan.text
    if name.startswith("ar-am0010"):
        assert [row[3] for row in plan.tables["Data fixed at validation"] if row[2] == "Root to shoot ratio"] == [
            "0.25"
        ]
        assert "Trees: Diameter at breast height" in str(plan.tables["Data collected for the project's removals"])
    else:
        by_name = {one["Description"]: one for one in plan.facts if "Description" in one}
        assert (by_name["Root to shoot ratio"]["Value"], by_name["Root to shoot ratio"]["Source"]) == (
            "0.25",
            "Invented",
        )
        assert by_name["Trees: Diameter at breast height"]["Unit"] == "cm"


def test_an_earlier_report_holds_nothing_of_later_periods(tmp_path):
    planted = [{"stratum": "A", "species": "Oak", "trees_per_ha": 1000}] * 2
    days = [{"planted": "2010-01-01", "area_ha": 60}, {"planted": "2016-03-01", "area_ha": 40}]
    write_rows(tmp_path / "planted.csv", [one | day for one, day in zip(planted, days, strict=True)])
    counts = [{"stratum": "A", "counted": day, "alive_per_ha": 900} for day in ("2015-01-01", "2016-06-01")]
    write_rows(tmp_path / "counts.csv", counts)
    later = {"date": date(2016, 5, 5), "stratum": "A", "area_ha": 7}
    records = [{"plantings": "planted.csv", "survival": "counts.csv"}]
    build(
        tmp_path,
        monitorings=TWO,
        establishment=records,
        site={"climate": "tropical_moist"},
        harvest=[later],
        fire=[later | {"kind": "wildfire"}],
        disturbance=[later | {"kind": "flood"}],
    )
    first, second = Document(tmp_path, 1), Document(tmp_path, 2)
    assert "2016" not in first.text and "2020-01-01" not in first.text and "2016-05-05" in second.text
    assert first.tables["Planting against the plan"] == [["A", "2010-01-01", "100.0", "60.0", "0.0", "60.0", "60.0%"]]
    assert second.tables["Planting against the plan"][0][3:] == ["40.0", "0.0", "100.0", "100.0%"]
    assert first.tables["Survival counts in the period"] == [["A", "2015-01-01", "1,000", "900", "90.0%"]]


def test_stocks_are_shared_by_species_from_stems_whole_plots_and_published_means(tmp_path):
    published = {
        "date": date(2015, 1, 1),
        "published": [{"stratum": "A", "mean": 40, "sd": 1, "plots": 9, "unit": "agb_t_ha"}],
    }
    measured = monitoring(2020, {"A": [0, 0, 0]})
    measured["plots"][2]["agb_t_ha"] = 30
    measured["trees"] = [{"plot": "A1", "species": "Oak", "dbh_cm": 60}, {"plot": "A2", "species": "Ash", "dbh_cm": 90}]
    build(tmp_path, monitorings=[published, measured], species=ROOTED | {"Oak": SPECIES})
    caption, first = "Tree stock by stratum and species", Document(tmp_path, 1)
    assert first.tables[caption] == [["A", "Not named", "40.0", "10.0", "4,000", "1,000", "5,000"]]
    assert "no stand table" in first.text
    by_species = {row[1]: row[4:] for row in Document(tmp_path, 2).tables[caption]}
    assert by_species == {
        "Not named": ["1,000", "250", "1,250"],
        "Ash": ["3,000", "750", "3,750"],
        "Oak": ["2,000", "0", "2,000"],
    }


def test_stocks_follow_strata_that_are_split_merged_carried_and_left(tmp_path):
    parts = [
        {"stratum": "AB", "parent": "A", "area_ha": 70},
        {"stratum": "Sold", "parent": "A", "area_ha": 30, "left": "true"},
        {"stratum": "AB", "parent": "B", "area_ha": 100},
    ]
    first = monitoring(2015, {"A": [39, 41], "B": [49, 51], "C": [9, 11]})
    second = monitoring(2020, {"AB": [79, 81]}, parts=parts, no_decrease=["C"])
    build(tmp_path, strata=[{"stratum": name} for name in "ABC"], monitorings=[first, second], species=ROOTED)
    report = Document(tmp_path, 2)
    stocks = report.column("Tree stock above and below ground on 2020-01-01", -1)
    assert stocks == {"AB": 17_000, "C": 1250, "Total": 18_250}
    assert report.results["periods"][1]["tree_stock"] == pytest.approx(18_250)
    assert "Sold" in str(report.tables["Land that left the project"])


def test_a_report_gives_its_own_hash_the_changes_from_the_design_and_what_differs_from_the_seal(tmp_path):
    build(tmp_path, monitorings=TWO, species=ROOTED | {"Pinus sp.": SPECIES})
    assert "This period is not sealed" in Document(tmp_path, 1).text
    seal(tmp_path, design=True)

    def change(document):
        document["species"]["Pinus sp."]["root_shoot"] = 0.3
        document["species"]["default"]["growth"]["agb_t_ha"] = "9.6 * age"

    edit(tmp_path, change)
    seal(tmp_path, correction="A new curve")
    hashes = [seal(tmp_path), seal(tmp_path)]
    first = Document(tmp_path, 1)
    assert hashes[0] in first.text and hashes[1] not in first.text and "are the sealed ones" in first.text
    changes = first.tables["Changes from the sealed design"]
    assert [row[1:] for row in changes] == [["8 * age", "9.6 * age"], ["0", "0.3"]]
    assert changes[1][0].endswith("Pinus sp. › Root to shoot ratio")
    # The new curve would show no gap.
    assert first.tables["The period against its projection"][0] == ["Trees", "5,000", "6,000", "1,000"]

    (tmp_path / "narrative/2020-01-01").mkdir(parents=True)
    (tmp_path / "narrative/2020-01-01/gap.txt").write_text("A gap of {{this_period.gap_percent:0}}%.")
    edit(tmp_path, lambda document: document["species"]["default"].update(root_shoot=0.2))
    second = Document(tmp_path, 2).text
    assert "not written from exactly what was sealed" in second and "narrative/2020-01-01/gap.txt" in second
    assert "All other species › Root to shoot ratio" in second and "other figures than the sealed" in second


def test_a_changed_table_is_compared_cell_by_cell_whatever_the_order_of_its_rows(tmp_path):
    def strata(*areas_ha):
        build(tmp_path, strata=[{"stratum": name, "area_ha": ha} for name, ha in areas_ha], monitorings=measured)

    measured = [monitoring(2015, {"A": [47, 48, 49], "B": [47, 48, 49]})]
    strata(("A", 100), ("B", 50))
    seal(tmp_path, design=True)
    strata(("B", 50), ("A", 100))
    caption = "Changes from the sealed design"
    assert "in no value that Sinkbook reads" in Document(tmp_path, 1).tables[caption][0][2]
    strata(("B", 50), ("A", 90))
    expected = [["strata.csv › A › Area", "100", "90"]]
    assert Document(tmp_path, 1).tables[caption] == expected
    seal(tmp_path, correction="A new survey")
    seal(tmp_path)
    assert Document(tmp_path, 1).tables[caption] == expected


@pytest.mark.parametrize("monitorings", [TWO[:1], TWO])
def test_a_later_event_fails_no_requirement_of_an_earlier_period(tmp_path, monitorings):
    def fires_listed(day):
        """A fire that is logged, and whose gases are not counted, fails this requirement."""
        build(
            tmp_path, monitorings=monitorings, disturbance=[{"date": day, "stratum": "A", "area_ha": 7, "kind": "fire"}]
        )
        whole = calculate(Folder(tmp_path), stakes=False)
        judged = whole, filing_for_period(whole, 0).calculation
        return [one.status for each in judged for one in each.review.requirements if one.id == "fires-listed"]

    assert fires_listed(date(2014, 12, 31)) == ["failed", "failed"]
    assert fires_listed(date(2015, 1, 1)) == ["failed", "open"]


def test_a_log_whose_first_entry_comes_later_raises_no_question_in_an_earlier_report(tmp_path):
    flood = {"date": date(2016, 5, 5), "stratum": "A", "area_ha": 7, "kind": "flood", "lat": 6, "lon": -75}
    build(tmp_path, monitorings=TWO, disturbance=[flood | {"species": ["Oak"], "measures": "Drained"}])
    review = filing_for_period(calculate(Folder(tmp_path), stakes=False), 0).calculation.review
    assert [one.status for one in review.requirements if one.id == "disturbance-log"] == ["met"]


def test_a_query_stands_with_its_reason(tmp_path):
    build(tmp_path, monitorings=TWO[:1], species={"default": SPECIES | {"root_shoot": 1.5}})
    query = next(one.query for one in calculate(Folder(tmp_path)).queries if "1.5" in one.query.values)
    reason = {"query": query.id, "values": query.values, "text": "We dug the roots up."}
    edit(tmp_path, lambda document: document.update(reason=[reason]))
    assert "“We dug the roots up.”" in str(Document(tmp_path, 1).tables["Queries, open and largest first"])


def test_a_rice_project_reports_each_period_without_trees(tmp_path):
    seasons = [season(2010), season(2011, area_ha=5)]
    without_trees(tmp_path, {"funding_share": 0.5}, rice=[RICE], rice_season=seasons, monitoring=closing(2011, 2012))
    first, second = Document(tmp_path, 1), Document(tmp_path, 2)
    [reported] = [one for one in first.results["iki"]["parts"] if one["stage"] == "reported"]
    for report, year in zip((first, second), reported["years"], strict=False):
        _kind, _planned, net, _gap, attributed = report.tables["Mitigation in the period"][0]
        assert (number(net), number(attributed)) == pytest.approx((year["net"], year["net"] / 2), abs=0.05)
    assert "2010-01-01 to 2011-01-01" in first.text and "2011-07-01" not in first.text
    plan = Document(tmp_path).text
    assert "Rice seasons: " in plan and "Diameter" not in plan


def test_a_plan_before_any_monitoring_fits_its_protocol_to_the_equations(tmp_path):
    species = {"Oak": SPECIES | {"agb_kg": "dbh^2 * h", "least_dbh_cm": 2.5}, "default": SPECIES | {"agb_kg": "rcd^2"}}
    plan = Document(build(tmp_path, species=species, sampling={"plot_area_m2": 250}))
    # 0.5% of 100 ha is 20 plots of 250 m².
    assert (
        plan.column("Plots that each stratum needs", -1)["Total"]
        == len(plan.tables["The plots and their positions"])
        == 20
    )
    for words in "8.92 m for 250 m²", "Oak, 2.5 cm", "the height of: Oak.", "Trees: Diameter at the root collar":
        assert words in plan.text
    assert "cannot be worked out yet" in Document(build(tmp_path)).text


@pytest.mark.parametrize("methodology", ["bcr0001-5.0", "ar-acm0003-2.0"])
def test_a_plan_before_any_monitoring_has_the_equations_of_one_and_no_figure_of_them(tmp_path, methodology):
    def equations(folder):
        composer = Composer("monitoring_plan", Filing(calculate(Folder(folder), stakes=False)))
        return [block for block in composer.part("equations.monitoring_equations") if isinstance(block, Equation)]

    planned = equations(build(tmp_path / "planned", methodology, strata=[{}, {"stratum": "B"}]))
    measured = equations(build(tmp_path / "measured", methodology, monitorings=TWO[:1]))
    assert {str(one.label) for one in planned} >= {str(one.label) for one in measured} != set()
    assert not any(one.worked for one in planned)
