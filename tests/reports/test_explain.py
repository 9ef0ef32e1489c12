"""Explanations of tests/projects.py's projects, whose figures can be worked out by hand."""

import json

import pytest
from projects import build, monitoring
from typer.testing import CliRunner

import sinkbook
from sinkbook.book import Cell
from sinkbook.calculation.pipeline import calculate
from sinkbook.cli import app
from sinkbook.core.files import Folder
from sinkbook.reports.explain import DEEPEST, address, explain
from sinkbook.reports.figure_paths import find

STOCKS = [10, 80, 20, 70, 30, 60, 40, 50]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    monitorings = [monitoring(2015, {"[bold]A*": STOCKS}), monitoring(2020, {"[bold]A*": [100, 120]})]
    own = {"confidence": {"value": 0.95, "source": "The buyer"}}
    return build(
        tmp_path_factory.mktemp("p"), strata=[{"stratum": "[bold]A*"}], monitorings=monitorings, parameters=own
    )


@pytest.fixture(scope="module")
def calculation(folder):
    return calculate(Folder(folder))


def steps(step):
    yield step
    for child in step.children:
        yield from steps(child)


def numbers(node, path=""):
    if isinstance(node, dict | list):
        for key, item in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers(item, f"{path}.{key}" if path else key)
    elif isinstance(node, int | float) and not path.endswith("year"):
        yield path, node


def test_a_figure_gives_its_equation_values_unit_and_citation(calculation):
    step = explain(find(calculation, "periods.0.net"), 1)
    # 100 ha at a mean of 45 t/ha.
    assert (step.value, step.value_text, step.unit) == (pytest.approx(4500), "4,500", "t CO2e")
    assert (step.equation, step.values) == ("removals − emissions − baseline − leakage", "4,500 − 0 − 0 − 0")
    assert step.citation.startswith("BCR0001 v5.0")
    assert [child.name for child in step.children] == ["removals", "emissions", "baseline", "leakage"]
    assert step.children[0].more and not step.children[0].children


def test_credits_go_down_to_file_and_row(calculation):
    tree = list(steps(explain(find(calculation, "periods.0.credits.issuable"), DEEPEST, most_rows=8)))
    diameters = {step.origin: step.value for step in tree if step.name == "dbh_cm"}
    assert diameters == {f"1/trees.csv, row {row}": stock for row, stock in enumerate(STOCKS, 2)}
    assert all(step.repeated for step in tree if step.more)
    assert next(step.origin for step in tree if step.name == "confidence") == "The buyer; replaces the default of 0.9"
    assert all(find(calculation, step.address).value == step.value for step in tree)


def test_a_long_list_shows_its_largest_and_accounts_for_the_rest(calculation):
    tree = steps(explain(find(calculation, "periods.0.strata.0.mean_tco2e_ha"), 4, most_rows=2))
    step = next(step for step in tree if "plots.tco2e_ha" in step.left_out)
    assert [child.value for child in step.children if child.name == "tco2e_ha"] == pytest.approx([80, 70])
    assert "And 6 more rows of plots.tco2e_ha, from 10 to 60, which add up to 210." in step.left_out


def test_every_figure_of_the_example_can_be_explained(example):
    calculation = calculate(Folder(example))
    results = calculation.results()
    found = dict(numbers({name: results[name] for name in ("projection", "periods")}))
    assert len(found) > 400
    assert {path: find(calculation, path).value for path in found} == found
    for column in calculation.book.formulas():
        cell = Cell(column, column.table.size - 1)
        assert find(calculation, address(cell)) == cell
        assert explain(cell, 1, "es").values


@pytest.mark.parametrize(
    ("asked", "hint"),
    [
        ("periods.0.nett", "Did you mean periods.0.net?"),
        ("period.1.net", "Did you mean periods.1.net?"),
        ("periods.7.net", "Did you mean periods.1.net?"),
        ("periods.net", "Did you mean periods.0.net?"),
        ("periods.1.issuable", "Did you mean periods.1.credits.issuable?"),
        ("creditable", "Did you mean periods.0.creditable?"),
        ("periods.0.credits", "Use one of: periods.0.credits.gross"),
        ("periods.0.start", "Use one of: periods.0.trees"),
        ("", "such as periods.0.net"),
        ("periods." + "9" * 5000 + ".net", "Did you mean periods.1.net?"),
    ],
    ids=lambda text: text[:20],
)
def test_a_wrong_name_suggests_the_nearest(calculation, asked, hint):
    with pytest.raises(sinkbook.InputError) as refused:
        find(calculation, asked)
    assert hint in str(refused.value)


def test_the_command_prints_a_tree_and_names_as_they_are(folder):
    done = CliRunner().invoke(app, ["explain", str(folder), "periods.0.plots.1.agb_t_ha", "--depth", "6"])
    assert done.exit_code == 0
    assert "= 100 × 80" in done.output and "1/trees.csv, row 3" in done.output and "[bold]A*2" in done.output


def test_the_command_and_the_library_agree(folder):
    done = CliRunner().invoke(app, ["explain", str(folder), "periods.0.net", "--json", "--lang", "es"])
    assert json.loads(done.stdout) == sinkbook.explain(folder, "periods.0.net", lang="es")
    assert json.loads(done.stdout)["value_text"] == "4.500"
    refused = CliRunner().invoke(app, ["explain", str(folder), "nothing", "--json"])
    assert (refused.exit_code, json.loads(refused.stdout)["findings"][0]["code"]) == (2, "figure-unknown")
