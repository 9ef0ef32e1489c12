import json
import os
import subprocess
import sys

import pytest
from projects import build, monitoring
from typer.testing import CliRunner

import sinkbook
from sinkbook.cli import app
from sinkbook.methodologies.registry import METHODOLOGIES


def call(*words):
    return CliRunner().invoke(app, [str(word) for word in words], catch_exceptions=False)


@pytest.fixture
def folder(tmp_path):
    return build(tmp_path, strata=[{"stratum": "Ñ"}], monitorings=[monitoring(2015, {"Ñ": [50.005, 50.005]})])


def test_run_prints_a_summary_and_writes_the_results(folder):
    done = call("run", folder)
    assert (done.exit_code, "Issuable credits: 4,000 t CO2e" in done.stdout) == (0, True)
    assert json.loads((folder / "out/results.json").read_bytes()) == sinkbook.run(folder)


def test_run_counts_the_open_requirements_as_check_lists_them(folder):
    still_open = [one for one in sinkbook.check(folder)["requirements"] if one["status"] == "open"]
    assert f"Open: {len(still_open)}." in " ".join(call("run", folder).stdout.split())


def test_plots_that_are_sized_from_a_monitoring_need_no_pilot(tmp_path):
    build(tmp_path, monitorings=[monitoring(2015, {"A": [50, 60, 70]})], sampling={"plot_area_m2": 400})
    printed = call("plots", tmp_path).stdout
    assert "sized from the last monitoring" in printed and "Pilot" not in printed


def test_json_is_the_same_utf8_bytes_in_any_locale_and_writes_no_file(folder):
    def output(**environment):
        command = [sys.executable, "-m", "sinkbook", "run", folder, "--json"]
        return subprocess.run(command, env=os.environ | environment, capture_output=True, check=True).stdout

    legacy = output(
        LC_ALL="C", PYTHONUTF8="0", PYTHONCOERCECLOCALE="0", PYTHONIOENCODING="ascii", POLARS_MAX_THREADS="1"
    )
    assert legacy == output(PYTHONHASHSEED="7")
    assert json.loads(legacy)["periods"][0]["strata"][0]["stratum"] == "Ñ"
    assert not (folder / "out").exists()


def test_bad_input_exits_2_with_findings_alone_and_keeps_the_old_outputs(folder):
    call("run", folder)
    before = {path: path.read_bytes() for path in (folder / "out").iterdir()}
    (folder / "1/trees.csv").write_text("plot,dbh_cm\nX,oops\n")
    as_json, plain = call("run", folder, "--json"), call("run", folder, "--lang", "es")
    assert (as_json.exit_code, list(json.loads(as_json.stdout))) == (2, ["findings"])
    assert (plain.exit_code, plain.stdout, "1/trees.csv, fila 2, dbh_cm" in plain.stderr) == (2, "", True)
    assert before == {path: path.read_bytes() for path in (folder / "out").iterdir()}


def test_check_exits_1_only_when_a_requirement_fails(tmp_path):
    build(tmp_path, monitorings=[monitoring(2015, {"A": [40, 60]})])
    statuses = [call("check", tmp_path, "--methodology", name).exit_code for name in ("ar-acm0003-2.0", "proclima-2.2")]
    assert statuses == [0, 1]


@pytest.mark.parametrize("methodology", ["bcr0001-5.0", "ar-am0010-04", "iki-afolu"])
def test_each_example_runs_and_fails_no_requirement(tmp_path, methodology):
    done = call("demo", tmp_path, "--methodology", methodology)
    assert (done.exit_code, "invented" in done.stdout) == (0, True)
    assert call("check", tmp_path).exit_code == 0


@pytest.mark.parametrize("command", ["demo", "init"])
def test_a_users_project_is_never_overwritten(folder, command):
    before = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
    assert call(command, folder).exit_code == 2
    assert before == {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("methodology", METHODOLOGIES)
def test_a_new_project_runs_once_its_comments_are_taken_off_and_its_tables_filled(tmp_path, methodology):
    assert call("init", tmp_path, "--methodology", methodology).exit_code == 0
    assert [one["file"] for one in json.loads(call("run", tmp_path, "--json").stdout)["findings"]] == ["strata.csv"]
    lines = (tmp_path / "project.toml").read_text(encoding="utf-8").splitlines()
    lines = [line.removeprefix("# ") if " = " in line or line.startswith("# [") else line for line in lines]
    (tmp_path / "project.toml").write_text("\n".join(lines), encoding="utf-8")
    rows = {
        "strata.csv": ["A,100,,Tectona grandis,0,0"],
        "monitoring-1/plots.csv": ["1,A,400", "2,A,400"],
        "monitoring-1/trees.csv": ["1,1,,12,10", "2,1,,13,11"],
    }
    for name, own in rows.items():
        header = (tmp_path / name).read_text().strip()
        (tmp_path / name).write_text(
            "\n".join([header, *(row + "," * (header.count(",") - row.count(",")) for row in own)])
        )
    assert sinkbook.run(tmp_path)["periods"][0]["tree_stock"] > 0


def test_help_imports_nothing_heavy():
    code = "import sys, sinkbook.cli; print(*sorted({'numpy', 'polars', 'pydantic', 'rich'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.strip() == ""
