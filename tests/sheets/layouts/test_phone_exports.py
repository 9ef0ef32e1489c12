"""In `projects.build` a stem of d cm on a plot of 1,000 m² gives that plot d t CO2e/ha, so each sum is plain."""

from datetime import date
from zipfile import ZipFile

import openpyxl
import pytest
from phone_files import write_kobo, write_odk
from projects import SPECIES, build, codes, errors

import sinkbook
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.reports.explain import explain
from sinkbook.reports.figure_paths import find

BOTH = pytest.mark.parametrize("write", [write_kobo, write_odk])
REJECTED = {write_kobo: "Not Approved", write_odk: "rejected"}


def plot(name, *diameters, **answers):
    return {"plot": name, "plot_area_m2": 1000, "trees": [{"dbh": one} for one in diameters]} | answers


def project(folder, write, submissions, species=None, **tables):
    sections = {"species": species} if species else {}
    build(folder, monitorings=[{"date": date(2020, 1, 1), "trees": "export"} | tables], **sections)
    write(folder / "export", submissions)
    return folder


def stocks(folder):
    return {one["plot"]: round(one["tco2e_ha"], 9) for one in sinkbook.run(folder)["periods"][0]["plots"]}


@BOTH
def test_the_one_file_gives_plots_and_trees_and_a_plot_with_no_trees_is_empty(tmp_path, write):
    folder = project(tmp_path, write, [plot("1", 10, 20.5), plot("2"), plot("3", 7)])
    assert stocks(folder) == {"1": 30.5, "2": 0, "3": 7}
    assert "plot-table-missing" not in codes(sinkbook.run(folder))


@BOTH
@pytest.mark.parametrize(
    ("name", "area", "dbh", "status", "dead"),
    [
        ("datos/parcela/id", "datos/Área de la parcela (m2)", "arboles/medidas/DAP (cm)", "arboles/estado", "muerto"),
        ("group_a1/N_mero_de_parcela", "group_a1/plot_area", "g/Di_metro_cm", "g/Estado", "seco"),
        ("local/parcela", "local/area_m2", "arvores/dap", "arvores/situacao", "morta"),
    ],
)
def test_questions_are_recognised_under_their_groups(tmp_path, write, name, area, dbh, status, dead):
    name, area, dbh, status, crown = (
        one.replace("/", "-") if write is write_odk else one for one in (name, area, dbh, status, "copa/diametro")
    )
    trees = [{dbh: 10, crown: 3}, {dbh: 30, status: dead}]
    submissions = [{name: "1", area: 1000, "altura": 1800, "r": trees}, {name: "2", area: 500, "r": [{dbh: 4}]}]
    assert stocks(project(tmp_path, write, submissions)) == {"1": 10, "2": 8}


@BOTH
@pytest.mark.parametrize("doubt", ["hasIssues", "Abgelehnt"])
def test_a_rejected_submission_is_left_out_and_a_plot_that_is_lost_so_is_queried(tmp_path, write, doubt):
    submissions = [plot("1", 99, review=REJECTED[write]), plot("1", 10), plot("2", 20, review=doubt)]
    folder = project(tmp_path, write, submissions)
    assert stocks(folder) == {"1": 10, "2": 20}
    found = codes(sinkbook.run(folder))
    assert found & {"submission-rejected", "submission-in-doubt", "plot-rejected"} == {
        "submission-rejected",
        "submission-in-doubt",
    }
    write(folder / "export", [*submissions, plot("3", 1, review=REJECTED[write])])
    assert "plot-rejected" in codes(sinkbook.run(folder), "open")


@BOTH
@pytest.mark.parametrize(
    "tables", [{}, {"plots": [{"plot": name, "stratum": "A", "plot_area_m2": 1000} for name in "12"]}]
)
def test_a_plot_submitted_twice_is_never_doubled(tmp_path, write, tables):
    folder = project(tmp_path, write, [plot("1", 10), plot("2", 5), plot("1", 10)], **tables)
    found = errors(folder)[0]
    assert (found["code"], found["row"], found["column"]) == ("plot-submitted-twice", 4, "plot")


@BOTH
def test_plot_numbers_may_start_again_in_each_site(tmp_path, write):
    submissions = [plot("1", 10, site="N"), plot("1", 20, site="S")]
    assert stocks(project(tmp_path, write, submissions)) == {"N-1": 10, "S-1": 20}


@BOTH
def test_stems_in_a_nested_repeat_take_their_trees_species_and_status(tmp_path, write):
    trees = [
        {"tree": 1, "species": "pinus_patula", "stems": [{"dbh": 10}, {"dbh": 5}]},
        {"tree": 2, "status": "dead", "stems": [{"dbh": 40}]},
        {"tree": 3, "status": "missing"},
        {"tree": 4, "dbh": 3},
    ]
    submissions = [plot("1", trees=trees), plot("2", trees=[{"tree": 1, "stems": [{"dbh": 8}]}])]
    species = {"default": SPECIES, "Pinus patula": SPECIES | {"agb_kg": "200 * dbh"}}
    folder = project(tmp_path, write, submissions, species)
    assert stocks(folder) == {"1": 33, "2": 8}
    results = sinkbook.run(folder)
    assert results["periods"][0]["stand"]["plots"][0]["dead_share"] == 2 / 5
    assert "stem-twice" not in codes(results)
    trees[0]["dbh"] = 10
    write(folder / "export", submissions)
    assert "stem-twice" in codes(sinkbook.run(folder), "open")


@BOTH
def test_plots_may_be_a_repeat_too(tmp_path, write):
    submissions = [{"stratum": "A", "plots": [plot("1", 10), plot("2")]}, {"stratum": "A", "plots": [plot("3", 4, 5)]}]
    assert stocks(project(tmp_path, write, submissions)) == {"1": 10, "2": 0, "3": 9}
    submissions[1]["plots"].append(plot("1", 10))
    write(tmp_path / "export", submissions)
    assert errors(tmp_path)[0]["code"] == "plot-submitted-twice"


@BOTH
def test_a_form_may_have_a_submission_for_each_tree(tmp_path, write):
    rows = [{"plot": name, "plot_area_m2": 1000, "dbh": dbh} for name, dbh in ("14", "15", "26")]
    assert stocks(project(tmp_path, write, [*rows, rows[0] | {"review": REJECTED[write]}])) == {"1": 9, "2": 6}


def test_two_repeats_of_trees_are_read_together_only_when_asked(tmp_path):
    submissions = [plot("1", 10, palms=[{"dbh": 4}]), plot("2", 5)]
    assert 'sheets = ["trees", "palms"]' in errors(project(tmp_path, write_kobo, submissions))[0]["message"]
    table = {"file": "export", "sheets": ["trees", "palms"]}
    assert stocks(project(tmp_path, write_kobo, submissions, trees=table)) == {"1": 14, "2": 5}


@BOTH
def test_unknown_questions_are_mapped_with_or_without_their_group(tmp_path, write):
    group = "g-" if write is write_odk else "g/"
    submissions = [{f"{group}q1": name, "q2": 1000, "trees": [{f"{group}q3": 6}]} for name in "12"]
    table = {"file": "export", "columns": {"plot": "q1", "plot_area_m2": "q2", "dbh_cm": f"{group}q3"}}
    assert stocks(project(tmp_path, write, submissions, trees=table)) == {"1": 6, "2": 6}


@pytest.mark.parametrize(
    ("write", "plots", "trees", "header"),
    [(write_kobo, "Inventory", "trees", "g/dbh"), (write_odk, "inventory.csv", "inventory-trees.csv", "g-dbh")],
)
def test_findings_explain_and_the_workbook_give_the_true_place(tmp_path, write, plots, trees, header):
    submissions = [plot("1", trees=[{header: 10}]), plot("2", trees=[{header: 4}, {header: 5}])]
    calculation = calculate(Folder(project(tmp_path, write, submissions)))
    assert f"export, sheet {trees}, row 4" in explain(find(calculation, "trees.dbh_cm.2"), 0, "en").origin
    sinkbook.run(tmp_path, out=tmp_path / "out")
    last = list(openpyxl.load_workbook(tmp_path / "out/workbook.xlsx")["Trees"].values)[-1]
    assert {f"export [{trees}]", 4, header} <= set(last[-4:])
    submissions[1]["trees"][1][header], submissions[1]["plot"] = "5,,2", ""
    write(tmp_path / "export", submissions)
    places = {(one["sheet"], one["row"], one["column"]) for one in errors(tmp_path) if "row" in one}
    assert places == {(trees, 4, header), (plots, 3, "plot")}


@BOTH
def test_a_filter_picks_one_monitoring_out_of_an_export_of_two(tmp_path, write):
    submissions = [plot(name, year - 2010, year=year) for year in (2015, 2020) for name in "12"]
    table = {"file": "export", "where": {"year": 2020}}
    assert stocks(project(tmp_path, write, submissions, trees=table)) == {"1": 10, "2": 10}


@BOTH
def test_a_repeat_may_have_a_question_for_each_stem(tmp_path, write):
    submissions = [plot("1", trees=[{"dap1": 10, "dap2": 4}, {"dap1": 3}]), plot("2", trees=[{"dap1": 7, "dap2": 1}])]
    assert stocks(project(tmp_path, write, submissions)) == {"1": 17, "2": 8}


def test_trees_whose_submission_was_deleted_are_refused(tmp_path):
    project(tmp_path, write_kobo, [plot("1", 10), plot("2", 5), plot("3", 7)])
    with (tmp_path / "export").open("rb") as stream:
        book = openpyxl.load_workbook(stream)
    book["Inventory"].delete_rows(3)
    book.save(tmp_path / "export")
    assert [(one["code"], one["sheet"], one["row"]) for one in errors(tmp_path)] == [("export-damaged", "trees", 3)]


def test_a_zip_is_never_unpacked_and_has_a_limit(tmp_path, monkeypatch):
    folder = project(
        tmp_path / "deep/project", lambda path, rows: write_odk(path, rows, "../up"), [plot("1", 3), plot("2")]
    )
    before = set(tmp_path.rglob("*"))
    assert stocks(folder) == {"1": 3, "2": 0}
    assert set(tmp_path.rglob("*")) == before
    monkeypatch.setattr("sinkbook.sheets.limits.ARCHIVE_BYTES", 100)
    assert errors(folder)[0]["code"] == "file-too-large"


def test_a_repeats_file_taken_out_of_its_zip_is_refused_with_the_remedy(tmp_path):
    project(tmp_path, write_odk, [plot("1", 3), plot("2")], trees="trees.csv")
    with ZipFile(tmp_path / "export") as archive:
        (tmp_path / "trees.csv").write_bytes(archive.read("inventory-trees.csv"))
    assert "zip" in errors(tmp_path)[0]["message"]
