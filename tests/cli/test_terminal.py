"""The command line as a process: on a terminal, interrupted, and with nobody reading."""

import io
import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from projects import build, monitoring

from sinkbook.calculation.inputs import open_project
from sinkbook.cli import progress_bar
from sinkbook.cli.terminal import Terminal
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.language import _

#: A run that stops, once its results are staged, until a signal comes.
STALLED = """
import time
from sinkbook.cli import main
from sinkbook.reports import workbook
workbook.write_workbook = lambda *_: (print("staged", flush=True), time.sleep(60))
main()
"""


@pytest.fixture
def folder(tmp_path):
    return build(tmp_path, monitorings=[monitoring(2015, {"A": [50, 50]})], project={"lang": "es"})


def test_the_bar_shows_the_step_in_the_projects_language(folder, monkeypatch):
    painted = threading.Event()

    class Screen(io.StringIO):
        def isatty(self):
            return True

        def write(self, text):
            if "Leyendo las filas" in text and "25%" in text:
                painted.set()
            return super().write(text)

    monkeypatch.setattr(sys, "stderr", Screen())
    monkeypatch.setattr(progress_bar, "_PATIENCE_S", 0)
    monkeypatch.setenv("TERM", "xterm")
    with progress_bar.showing_progress(None):
        open_project(Folder(folder))
        with progress.step(_("Reading the rows"), 4) as step:
            step.advance()
            assert painted.wait(30)


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process without a signal.")
def test_a_run_that_is_stopped_leaves_nothing(folder):
    def stopped(stop):
        command = [sys.executable, "-c", STALLED, "run", folder, "--out", folder / stop.name]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            assert process.stdout.readline() == b"staged\n"
            process.send_signal(stop)
            return process.communicate()[1].strip(), process.returncode, list((folder / stop.name).iterdir())

    # A shell's background job inherits an ignored SIGINT, and its children would too.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with ThreadPoolExecutor() as pool:
            assert list(pool.map(stopped, [signal.SIGINT, signal.SIGTERM])) == [(b"", 130, []), (b"", 143, [])]
    finally:
        signal.signal(signal.SIGINT, before)


#: Ways in which Ctrl-C reaches a command, as code that runs before it starts.
PRESSES = {
    "in the first import": """
class Finder:
    def find_spec(self, name, *_):
        if name == "typer.main":
            try:
                signal.raise_signal(signal.SIGINT)
            except KeyboardInterrupt:
                print("A library that is half imported complains.", file=sys.stderr)
sys.meta_path.insert(0, Finder())
""",
    "in a finaliser": """
class Pressed:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
def run():
    Pressed()
    for _ in range(6000):
        time.sleep(0.01)
""",
    "in a library that makes it an error": """
def run():
    from sinkbook.cli.common import working
    with working():
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise RuntimeError from None
""",
}
WAITING = """
import signal, sys, time
from sinkbook.cli import main
signal.signal(signal.SIGINT, signal.default_int_handler)
def run():
    for _ in range(6000):
        time.sleep(0.01)
{press}
sys.modules["sinkbook.cli.run"] = type("Module", (), dict(run=run))
main()
"""


@pytest.mark.parametrize("press", PRESSES.values(), ids=PRESSES)
def test_ctrl_c_ends_a_command_without_a_word(press):
    done = subprocess.run([sys.executable, "-c", WAITING.format(press=press), "run"], capture_output=True, check=False)
    assert (done.returncode, done.stderr.strip()) == (130, b"")


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_a_closed_pipe_is_no_failure(options):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "sinkbook", "defaults", *options]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, check=False)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.parametrize("columns", [20, 50])
def test_a_narrow_screen_breaks_no_number(capsys, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    cells = ["The first of the farms", "1,512,825", "12,868,265", "560,468"]
    Terminal("en").table(["Project", "Projected", "Creditable removals", "Issuable"], [cells])
    shown = capsys.readouterr().out
    assert {*cells[1:], "Creditable", "farms"} <= set(shown.split())
    assert max(map(len, shown.splitlines())) <= 50
