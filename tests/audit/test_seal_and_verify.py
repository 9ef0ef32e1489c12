"""What a seal takes in, and what a verification calls a difference."""

import shutil
from datetime import date

import pytest
from projects import SPECIES, build, codes, monitoring, write_rows
from sealed_projects import FIRST, SECOND, differences, edit, measured, said, seal, sealed_once, set_stock, two_periods

import sinkbook
from sinkbook.audit import snapshots
from sinkbook.calculation.pipeline import calculate
from sinkbook.carbon.crediting import deductions
from sinkbook.core.files import Folder
from sinkbook.jobs.bundle import restore
from sinkbook.jobs.seal import Refused
from sinkbook.ledger.store import read_history

GROWING = {"default": SPECIES | {"growth": {"agb_t_ha": "10 * age"}}}
HARVEST = {"date": date(2015, 1, 1), "stratum": "A", "kind": "thinning"}


def test_open_requirements_stop_a_seal_unless_passed_on_the_record(tmp_path):
    with pytest.raises(Refused):
        sinkbook.seal(two_periods(tmp_path), by="A", despite="  ")
    assert not (tmp_path / "ledger.sqlite").exists()
    entry = sinkbook.seal(tmp_path, by="A", reviewer="B'); DROP TABLE entries; --", despite="The auditor agreed")
    assert (entry["by"], entry["reason"], entry["version"]) == ("A", "The auditor agreed", sinkbook.__version__)
    assert "requirements-open" in [finding["code"] for finding in entry["passed"]]
    assert sinkbook.verify(tmp_path)["entries"] == [entry]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({}, "nothing new"),
        ({"design": True}, "first entry"),
        ({"correction": "None"}, "nothing to correct"),
        ({"correction": ""}, "--correction"),
        ({"by": " "}, "--by"),
    ],
)
def test_what_cannot_be_sealed(tmp_path, options, reason):
    seal(build(tmp_path, monitorings=[measured(2015, FIRST)]))
    with pytest.raises(sinkbook.InputError, match=reason):
        seal(tmp_path, **options)


def test_a_later_monitoring_neither_blocks_a_seal_nor_goes_into_it(tmp_path):
    parts = [{"stratum": name, "parent": "A", "area_ha": 50} for name in ("North", "South")]
    later = monitoring(2020, {"North": [SECOND] * 3, "South": [SECOND] * 3}, parts=parts)
    cut = {"date": date(2018, 1, 1), "stratum": "North", "kind": "thinning"}
    build(tmp_path, monitorings=[measured(2015, FIRST), later], harvest=[cut])
    (tmp_path / "2/trees.csv").rename(tmp_path / "not yet typed.csv")
    seal(tmp_path)
    names = [file.name for file in read_history(tmp_path).latest.files]
    assert names == ["1/plots.csv", "1/trees.csv", "project.toml", "strata.csv"]
    assert not differences(tmp_path)
    (tmp_path / "not yet typed.csv").rename(tmp_path / "2/trees.csv")
    assert seal(tmp_path)["period"]["figures"]["issuable"] == 2400
    assert not differences(tmp_path)


def test_carrying_on_is_no_difference(tmp_path):
    seal(build(tmp_path, monitorings=[measured(2015, FIRST)]))
    fire = {"date": date(2017, 1, 1), "stratum": "A", "area_ha": 30, "kind": "wildfire"}
    site, species = {"climate": "tropical_moist"}, {"Tectona grandis": SPECIES, "default": SPECIES}
    two_periods(tmp_path, project={"lang": "es"}, fire=[fire], harvest=[HARVEST], site=site, species=species)
    path = tmp_path / "project.toml"
    path.write_bytes(f"# Saved by Notepad\n{path.read_text(encoding='utf-8')}".replace("\n", "\r\n").encode("utf-16"))
    assert not differences(tmp_path)
    assert seal(tmp_path)["changed"] == []


def test_the_evidence_of_a_later_event_may_still_change(tmp_path):
    log = [
        {"date": date(year, 1, 1), "stratum": "A", "kind": "pests", "area_ha": 1, "evidence": [f"{year}.txt"]}
        for year in (2014, 2015)
    ]
    paths = [tmp_path / name for entry in log for name in entry["evidence"]]
    for path in paths:
        path.write_bytes(b"A first account")
    sealed_once(tmp_path, disturbance=log)
    for path in paths:
        path.write_bytes(b"A second account")
    assert differences(tmp_path) == {("sealed-file-changed", "2014.txt", None)}


def test_one_table_for_all_years_may_gain_the_next(tmp_path):
    def write(*stocks):
        rows = [row | {"year": year} for year, stock in stocks for row in measured(year, stock)["trees"]]
        write_rows(tmp_path / "trees.csv", rows)
        tables = {year: {"file": "trees.csv", "where": {"year": [str(year)]}} for year, _stock in stocks}
        build(tmp_path, monitorings=[measured(year, stock, trees=tables[year]) for year, stock in stocks])

    write((2015, FIRST))
    seal(tmp_path)
    write((2015, FIRST), (2020, SECOND))
    assert not differences(tmp_path)
    write((2015, FIRST + 1), (2020, SECOND))
    assert ("sealed-file-changed", "trees.csv", None) in differences(tmp_path)


def test_each_difference_is_named(tmp_path):
    sealed_once(tmp_path)
    edit(tmp_path, lambda project: project["species"]["default"].update(source="Another paper"))
    edit(tmp_path, lambda project: project.update(harvest=[HARVEST | {"date": date(2014, 12, 31)}]))
    settings = {("sealed-setting-changed", "project.toml", key) for key in ("species.default.source", "harvest.0")}
    assert differences(tmp_path) == settings
    (tmp_path / "1/plots.csv").unlink()
    assert differences(tmp_path) == settings | {("sealed-file-changed", "1/plots.csv", None)}


def test_a_new_key_that_moves_a_figure_is_a_difference(tmp_path):
    edit(sealed_once(tmp_path), lambda project: project.update(site={"planted": date(2016, 1, 1)}))
    assert ("sealed-period-changed", "project.toml", "site.planted") in differences(tmp_path)


def test_the_design(tmp_path):
    assert seal(build(tmp_path, species=GROWING))["kind"] == "design"
    two_periods(tmp_path, species=GROWING, harvest=[HARVEST])
    assert not differences(tmp_path)
    edit(tmp_path, lambda project: project["species"]["default"].update(growth={"agb_t_ha": "9 * age"}))
    # 1 t/ha less each year, on 100 ha for 30 years.
    assert "-3,000" in said(sinkbook.run(tmp_path), "sealed-design-changed")
    assert differences(tmp_path)
    assert seal(tmp_path)["changed"] == ["project.toml (species.default.growth.agb_t_ha)"]
    assert not differences(tmp_path)


def test_a_newer_sinkbook_that_moves_a_figure_is_named_and_corrected(tmp_path, monkeypatch):
    sealed_once(tmp_path)
    monkeypatch.setattr("sinkbook.version.__version__", "99.0")
    assert not differences(tmp_path)
    monkeypatch.setattr(deductions, "banded", lambda _account, periods: 0.1 * periods.net)
    results = sinkbook.run(tmp_path)
    assert results["periods"][0]["credits"]["issuable"] == 4000
    assert "to 99.0" in said(results, "sealed-period-changed") and "-500" in said(results, "sealed-period-changed")
    assert "recomputed-differs" in codes(sinkbook.verify(tmp_path), "failed")
    seal(tmp_path, correction="A new deduction")
    verdict = sinkbook.verify(tmp_path)
    assert verdict["verified"] and "Entry 2 records that change" in said(verdict, "recomputed-differs")


def test_an_earlier_entry_with_a_fault_that_only_the_review_finds_is_named(tmp_path, monkeypatch):
    with monkeypatch.context() as lenient:
        lenient.setattr("sinkbook.review.assessment.check_answers", lambda *_arguments: None)
        sealed_once(tmp_path, answers={"no-such-requirement": {"answer": "no"}})
    text = (tmp_path / "project.toml").read_text(encoding="utf-8")
    (tmp_path / "project.toml").write_text(text.replace("no-such-requirement", "no-flooding"), encoding="utf-8")
    seal(tmp_path, correction="A misnamed answer")
    assert "Entry 1 cannot be recomputed" in said(sinkbook.verify(tmp_path), "recomputed-differs")


def test_a_methodology_without_credits(tmp_path):
    iki = {"duration_years": 12, "continued_years": 0, "mitigation": "direct"}
    seal(two_periods(tmp_path, "iki-afolu", iki=iki))
    assert not differences(tmp_path)
    set_stock(tmp_path, 1, FIRST - 10)
    assert "-1,000 t" in said(sinkbook.run(tmp_path), "sealed-period-changed")
    assert sinkbook.run(tmp_path)["ledger"]["periods"][0]["creditable"] == pytest.approx(5000.5)


@pytest.mark.parametrize(("slip", "in_all"), [(-10, 8000.75), (10, 7000.75)])
def test_ikis_sealed_years_stand(tmp_path, slip, in_all):
    """By hand: the sealed five years keep 1,000.1 t each. A fall is settled at once, and a rise once recorded."""

    def reported():
        table = calculate(Folder(tmp_path)).book["reported_direct_enhancement"]
        assert table.net.values == pytest.approx(table.project.values - table.baseline.values - table.leakage.values)
        assert table.net.values[:5] == pytest.approx([1000.1] * 5)
        return table.net.values.sum()

    seal(two_periods(tmp_path, "iki-afolu", iki={"duration_years": 12, "mitigation": "direct"}))
    set_stock(tmp_path, 1, FIRST + slip)
    assert reported() == pytest.approx(in_all)
    seal(tmp_path, correction="A typing error")
    seal(tmp_path)
    assert (reported(), differences(tmp_path)) == (pytest.approx(8000.75), set())


def test_the_example_with_its_evidence_and_large_maps(example, tmp_path, monkeypatch):
    folder = shutil.copytree(example, tmp_path / "project")
    monkeypatch.setattr(snapshots, "LARGEST_MAP_BYTES", 100)
    assert sinkbook.seal(folder, by="The tester")["passed"] == []
    files = read_history(folder).latest.files
    (large, *_others) = [file.name for file in files if not file.stored]
    assert large.endswith(".tif") and any(file.name.startswith("evidence/") for file in files)
    restore(folder, tmp_path / "restored")
    assert not differences(tmp_path / "restored")
    with (folder / large).open("ab") as stream:
        stream.write(b"\0")
    assert {code for code, _file, _key in differences(folder)} == {"sealed-file-changed", "recomputed-differs"}
    seal(folder, correction="The map was exported again")
    assert codes(sinkbook.verify(folder)) == codes(sinkbook.verify(folder), "warning") == {"recomputed-differs"}
