"""The report from the second process is the report of the command's own calculation, or it is not used."""

import shutil
from pathlib import Path

import pytest

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.jobs import report_process as module
from sinkbook.jobs.report_process import fingerprint, report_process
from sinkbook.jobs.run import write_outputs
from sinkbook.reports.document.html import report_html


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(module, "_cores", lambda: 2)
    return shutil.copytree(Path(__file__).parents[1] / "cases/proclima-harvest", tmp_path / "project")


def test_it_has_the_bytes_that_the_command_would_write(folder):
    with report_process(folder, "proclima-2.2", "es") as second:
        calculation = calculate(Folder(folder), "proclima-2.2", "es")
        assert second.report(fingerprint(calculation)) == report_html(calculation)


def test_a_report_of_a_folder_that_changed_meanwhile_is_not_used(folder, tmp_path):
    with report_process(folder, None, None) as second:
        assert second.process.stdout.peek(1), "The second process has written its report."
        with (folder / "project.toml").open("a", encoding="utf-8") as stream:
            stream.write("\n# A comment changes no figure, but the report gives the file's hash.\n")
        calculation = calculate(Folder(folder))
        write_outputs(calculation, tmp_path / "out", second=second)
    assert (tmp_path / "out/report.html").read_bytes() == report_html(calculation)


def test_the_command_writes_the_report_itself_when_the_process_dies(folder, tmp_path):
    with report_process(folder, None, None) as second:
        second.process.kill()
        write_outputs(calculate(Folder(folder)), tmp_path / "out", second=second)
    assert (tmp_path / "out/report.html").read_bytes().rstrip().endswith(b"</html>")


def test_the_process_ends_with_a_command_that_is_stopped(folder):
    with pytest.raises(KeyboardInterrupt), report_process(folder, None, None) as second:
        raise KeyboardInterrupt
    assert second.process.returncode not in (None, 0)


def test_a_large_project_is_not_worked_out_twice(folder, monkeypatch):
    monkeypatch.setattr(module, "_MOST_BYTES", 100)
    with report_process(folder, None, None) as second:
        assert second is None
