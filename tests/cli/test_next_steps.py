"""What the commands tell the user to do next is true of the project."""

from projects import build, monitoring
from typer.testing import CliRunner

from sinkbook.cli import app


def said(*words):
    result = CliRunner().invoke(app, list(map(str, words)))
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def test_plots_counts_all_that_are_kept(tmp_path):
    build(tmp_path, monitorings=[monitoring(2015, {"A": [59, 61] * 10})], sampling={"plot_area_m2": 1000})
    assert said("plots", tmp_path).startswith("20 plots to measure: 20 kept from the last monitoring and 0 new.")


def test_unwritten_sections_stand_under_their_document(tmp_path):
    output = said("documents", build(tmp_path, monitorings=[monitoring(2015, {"A": [58, 60, 62]})]))
    assert output.count(".docx Still to be written") == 3
    assert "first create in the project's folder: narrative, narrative/2015-01-01" in output
