"""The first page, the page of requirements, and mending a cell. In `folder`, the plots hold 58, 60, 62 and 60 t/ha."""

import tomllib
from datetime import date

import projects
import pytest
from queried import doubted
from sealed_projects import edit, seal, sealed_once
from simulate import remeasured_project

import sinkbook

TREES = "/table?at=monitoring&at=0&at=trees"
BAD = "plot,dbh_cm\nA1,58\nA2,6o\nA3,62\nA4,60\n"


def settings(folder):
    return tomllib.loads((folder / "project.toml").read_text(encoding="utf-8"))


def test_the_first_page_ranks_the_work_by_the_credits_that_hang_on_it(visit, tmp_path, monkeypatch):
    words = visit(doubted(tmp_path, monkeypatch, answers={"no-wetland": {"answer": "no"}})).open("/").words
    order = [
        "4,000 t CO2e Not yet sealed failed",
        "4,000 t CO2e Not yet sealed Requirements",
        "2,000 t CO2e Issuable credits",
        "Odd <b>unknown",
    ]
    assert sorted(order, key=words.index) == order


def test_a_requirement_holds_back_only_unsealed_credits_and_only_if_it_stops_the_seal(visit, tmp_path):
    """100 ha gain 50 t/ha and then 30, with a reserve of 20%: 4,000 credits are sealed, and 2,400 are not."""
    (tmp_path / "proof.txt").write_text("Invented.", encoding="utf-8")
    site = visit(sealed_once(tmp_path, answers={"no-flooding": {"answer": "yes", "evidence": ["proof.txt"]}}))
    words = site.open("/").words
    assert "At stake 2,400 t CO2e Not yet sealed Requirements Answer them Requirements still open" in words
    assert "At stake 0 t CO2e Requirements Answer them Conditions to confirm for this period: 1." in words
    seal(tmp_path)
    assert "No credits are waiting for a seal" in site.open("/").words


def test_a_yes_without_its_data_is_open_on_every_page_and_holds_back_nothing(visit, tmp_path):
    """The project has no outlines and no positions for its plots, which are two requirements."""
    remeasured_project(tmp_path, "all heights", 1)[0].answer_all()
    site = visit(tmp_path)
    words = site.open("/").words
    assert "At stake 0 t CO2e Requirements Answer them Requirements that you answered with a yes" in words
    assert "does not show: 2." in words and "Requirements still open" not in words
    words = site.open("/results").words
    assert "the data does not show it: 2." in words and "No requirement is failed or open" not in words


@pytest.mark.parametrize("typed", [{"join": "1"}, {"cell:B": "60.5", "cell:C": "9", "cell:D": ""}])
def test_a_row_with_too_many_cells_is_mended_in_place(site, folder, typed):
    """The plots then hold 58, 60.5, 61.5 and 60 t/ha, whose mean is 60."""
    split = "plot,dbh_cm,height_m\nA1,58,9\nA2,60,5,9\nA3,61.5,9\nA4,60,9\n"
    (folder / "1/trees.csv").write_text(split, encoding="utf-8")
    page = site.open(next(link for link in site.open("/").links if link.startswith("/row")))
    assert "Rows read: 4" in site.send(page, typed | {"why": "A decimal comma"}, action="/cell").words
    assert sinkbook.run(folder)["periods"][0]["net"] == pytest.approx(6000)
    assert (folder / "1/trees.csv").read_text(encoding="utf-8") == split


@pytest.mark.parametrize(
    ("dated", "net", "columns"),
    [({"last_day": date(2014, 12, 31)}, 5000, (["dbh_cm"], [""])), ({"date": "2015-01-01"}, 6000, ([""], ["dbh_cm"]))],
)
def test_a_tables_page_shows_the_census_that_the_calculation_reads(site, folder, dated, net, columns):
    """The plots hold 50 t/ha in the column of 2014, and 60 in that of 2015."""
    projects.write_rows(
        folder / "1/trees.csv", [{"plot": f"A{at}", "DBH2014": 50, "DBH2015": 60} for at in range(1, 5)]
    )
    edit(
        folder, lambda document: document.update(monitoring=[dated | {"plots": "1/plots.csv", "trees": "1/trees.csv"}])
    )
    assert sinkbook.run(folder)["periods"][0]["net"] == pytest.approx(net)
    page = site.open(TREES)
    assert (page.value("column:DBH2014"), page.value("column:DBH2015")) == columns


def test_a_loosened_rule_is_named_by_its_label(site, folder):
    edit(folder, lambda document: document.update(parameters={"confidence": {"value": 0.8, "source": "Invented"}}))
    words = site.open("/results?chapter=requirements").words
    assert "which is looser than" in words and "[parameters" not in words


def test_a_bad_cell_is_mended_where_it_is_shown(site, folder):
    (folder / "1/trees.csv").write_text(BAD, encoding="utf-8")
    page = site.open(next(link for link in site.open("/").links if link.startswith("/row")))
    assert page.value("cell:B") == ["6o"]
    assert "No cell was changed" in site.send(page, {"why": "A slip"}, action="/cell").words
    unexplained = site.send(page, {"cell:B": "64"}, action="/cell")
    assert (unexplained.status, unexplained.value("cell:B")) == (422, ["64"])
    assert "Rows read: 4" in site.send(unexplained, {"why": "A slip"}, action="/cell").words
    assert site.send(page, {"cell:B": "99", "why": "Late"}, action="/cell").status == 409
    # A second correction of the cell takes the place of the first.
    mended = site.send(f"{TREES}&row=3", {"cell:B": "60", "why": "A letter for a zero"}, action="/cell")
    expected = {"cell": "B3", "was": "6o", "now": "60", "why": "A letter for a zero"}
    assert settings(folder)["monitoring"][0]["trees"] == {"file": "1/trees.csv", "corrections": [expected]}
    assert sinkbook.run(folder)["periods"][0]["net"] == pytest.approx(6000)
    assert (folder / "1/trees.csv").read_text(encoding="utf-8") == BAD
    site.send(mended, action="/cell/undo")
    assert settings(folder)["monitoring"][0]["trees"] == "1/trees.csv"


def test_one_file_is_the_evidence_for_many_answers(site, folder):
    page, upload = site.open("/requirements"), {"shared:applicability:upload": ("suelos.pdf", "%PDF")}
    before = (folder / "project.toml").read_bytes()
    unused = site.send(page, files=upload)
    assert "Answer yes to each" in unused.words
    site.send(page)
    assert (folder / "project.toml").read_bytes() == before
    typed = {"no-wetland": "yes", "no-organic-soil": "yes", "no-flooding": "no"}
    saved = site.send(unused, {f"answers.{name}.answer": answer for name, answer in typed.items()})
    proved = {"answer": "yes", "evidence": ["evidence/suelos.pdf"]}
    expected = {"no-wetland": proved, "no-organic-soil": proved, "no-flooding": {"answer": "no"}}
    assert settings(folder)["answers"] == expected
    statuses = {one["id"]: one["status"] for one in sinkbook.run(folder)["requirements"]}
    assert [statuses[name] for name in typed] == ["met", "met", "failed"]
    site.send(saved, {"answers.no-flooding.answer": ""})
    assert "no-flooding" not in settings(folder)["answers"]

    edit(folder, lambda document: document["project"].update(name="Other"))
    stale = site.send(saved, {"answers.no-wetland.note": "Dry"})
    assert (stale.status, stale.value("answers.no-wetland.note")) == (409, ["Dry"])


def test_requirements_can_be_answered_while_a_column_stops_the_calculation(site, folder):
    (folder / "1/trees.csv").write_text("plot,dbh_cm,census\nA1,30,1\nA1,28,2\n", encoding="utf-8")
    page = site.open("/requirements")
    assert "more than one census" in page.words
    site.send(page, {"answers.no-wetland.answer": "yes"})
    assert settings(folder)["answers"] == {"no-wetland": {"answer": "yes"}}


@pytest.mark.parametrize("url", ["/", "/results", "/verifier", "/ledger"])
def test_a_page_with_no_figures_links_to_what_is_lacking(visit, tmp_path, url):
    page = visit(projects.build(tmp_path)).open(url)
    assert "No trees have been measured" in page.words
    assert {"/edit?at=monitoring", "/edit?at=species&at=default#field-growth"} <= set(page.links)
