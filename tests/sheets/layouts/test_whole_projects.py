"""Layouts in whole projects. A stem of d cm on a plot of 1,000 m² is d t CO2e/ha, and the stratum has 100 ha."""

from datetime import date

import fastexcel
import projects
import pytest
from sealed_projects import differences, seal
from sheet_files import write_workbook

import sinkbook


def form(*trees):
    return [["Estrato:", "A"], ["Tamaño:", "20x50"], [], ["Árbol", "DAP fuste 1", "DAP fuste 2", "Estado"], *trees]


@pytest.fixture
def folder(tmp_path):
    """Plots of 30, 20, 0 and 10 t/ha, on three sheets and in a second file."""
    sheets = {"Parcela 1": form([1, 18, 12]), "Parcela 2": form([1, 20], [2, 9, 8, "muerto"]), "Parcela 3": form()}
    write_workbook(tmp_path / "campo.xlsx", sheets)
    (tmp_path / "more.csv").write_text("plot,stratum,plot_area_m2,dbh_mm\n4,A,1000,100\n")
    trees = {"file": "campo.xlsx", "more_files": ["more.csv"]}
    return projects.build(tmp_path, monitorings=[{"date": date(2020, 1, 1), "trees": trees}])


def test_the_results_explain_the_workbook_and_the_report_lead_to_the_true_cells(folder):
    results = sinkbook.run(folder, out=folder / "out")
    assert results["periods"][0]["tree_stock"] == pytest.approx(100 * (30 + 20 + 0 + 10) / 4)
    assert results["unused_rows"] == [{"file": "campo.xlsx", "sheet": "Parcela 2", "reason": "dead", "rows": [6]}]
    assert "campo.xlsx, sheet Parcela 1, row 5, DAP fuste 2" in str(sinkbook.explain(folder, "trees.dbh_cm.1"))
    assert "campo.xlsx, sheet Parcela 2, row 2, Tamaño" in str(sinkbook.explain(folder, "plots.plot_area_m2.1"))
    book = fastexcel.read_excel(folder / "out/workbook.xlsx")
    rows = book.load_sheet("Trees", header_row=None, dtypes="string").to_polars().rows()
    for place in ("campo.xlsx [Parcela 1]", "5", "DAP fuste 2"), ("more.csv", "2", "dbh_mm"):
        assert any(row[at : at + 3] == place for row in rows for at in range(len(row)))
    assert "Each stem has a column of its own" in (folder / "out/report.html").read_text(encoding="utf-8")


def test_a_seal_stores_every_file(folder):
    seal(folder)
    assert differences(folder) == set()
    (folder / "more.csv").write_text("plot,stratum,plot_area_m2,dbh_mm\n4,A,1000,200\n")
    assert ("sealed-file-changed", "more.csv", None) in differences(folder)


def test_sheets_are_the_plot_tables_plots_and_stands_are_their_pools(tmp_path):
    write_workbook(tmp_path / "campo.xlsx", {"Parcela 1": [["DAP"], [30]], "Parcela 2": [["DAP"], [10]]})
    plots = [{"plot": at, "stratum": f"S{at}", "plot_area_m2": 1000} for at in (1, 2)]
    strata = [{"stratum": "S1", "area_ha": 50}, {"stratum": "S2", "area_ha": 50}]
    monitorings = [{"date": date(2020, 1, 1), "plots": plots, "trees": "campo.xlsx"}]
    with pytest.raises(sinkbook.InputError, match="pool = "):
        projects.run(tmp_path, strata=strata, monitorings=monitorings)
    tables = {"strata": {"file": "strata.csv", "pool": {"A": "*"}}}
    results = projects.run(tmp_path, strata=strata, monitorings=monitorings, tables=tables)
    assert results["periods"][0]["tree_stock"] == pytest.approx(100 * (30 + 10) / 2)


def test_a_period_that_ends_with_the_year_does_not_take_the_next_years_census(tmp_path):
    (tmp_path / "t.csv").write_text("Plot,Tree,DBH2014,DBH2015\n1,1,16,17\n1,2,9,12\n2,1,8,11\n")
    trees = {"file": "t.csv", "constants": {"plot_area_m2": 1000}}
    results = projects.run(tmp_path, monitorings=[{"last_day": date(2014, 12, 31), "trees": trees}])
    assert results["periods"][0]["tree_stock"] == pytest.approx(100 * (16 + 9 + 8) / 2)


def test_stems_of_one_sheet_are_followed_from_census_to_census(tmp_path):
    (tmp_path / "t.csv").write_text("Plot,Tree,DBH_15,DBH_20\n1,1,10+6,14+2\n1,2,9,12\n2,1,8,11\n")
    trees = {"file": "t.csv", "constants": {"plot_area_m2": 1000}}
    visits = [{"date": date(2015, 6, 1)}, {"date": date(2020, 6, 1), "change": "remeasured"}]
    results = projects.run(tmp_path, monitorings=[visit | {"trees": trees} for visit in visits])
    assert [period["tree_stock"] for period in results["periods"]] == pytest.approx([100 * 33 / 2, 100 * 39 / 2])
    assert {finding.get("row") for finding in results["findings"] if finding.get("file") == "t.csv"} <= {None, 2, 3, 4}
