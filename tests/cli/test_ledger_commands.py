"""The ledger's commands as a user runs them, with their exit statuses."""

import json

import pytest
from sealed_projects import FIRST, set_stock, two_periods
from typer.testing import CliRunner

from sinkbook.cli import app


@pytest.mark.parametrize("lang", ["en", "es"])
def test_a_project_s_life(tmp_path, lang):
    folder = two_periods(tmp_path / "project")

    def run(command, *options, status=0):
        result = CliRunner().invoke(app, [command, str(folder), *map(str, options), "--lang", lang])
        assert result.exit_code == status, result.output
        return result.output

    run("verify", status=2)
    assert "--despite" in run("seal", "--by", "A", status=1)
    assert json.loads(run("seal", "--by", "A", "--json", status=1))["findings"][-1]["code"] == "not-sealed"
    quoted = run("seal", "--by", "[bold]A\x1b[2J", "--despite", "Invented").split()[-1]
    assert quoted in run("verify", "--hash", quoted)
    run("verify", "--hash", "0" * 16, status=1)
    lot = "--period 1 --vintage 2010 --credits 800 --on 2016-01-01 --serials X-1 X-800"
    assert {"en": "Keep this hash", "es": "Guarde est"}[lang] in run("issued", "--by", "A", *lot.split())
    set_stock(folder, 1, FIRST - 10)
    assert "1/trees.csv" in run("verify", status=1)
    assert {"en": "50.005 → 40.005", "es": "50,005 → 40,005"}[lang] in run("diff")
    assert json.loads(run("diff", 1, "--json"))["tables"][0]["changed"] == 3
    run("bundle", status=1)
    run("seal", "--by", "A", "--correction", "Mistyped")
    statement = run("ledger")
    assert "X-800" in statement and "Mistyped" in statement and "\x1b" not in statement
    assert json.loads(run("ledger", "--json"))["totals"]["issued"] == 800
    run("restore", tmp_path / "new", "--entry", 1)
    assert (tmp_path / "new" / "1" / "trees.csv").is_file()
