"""Times whole processes, of today's code or of the first release."""

import compileall
import io
import math
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

CHECKOUT = Path(__file__).parents[1]
SINKBOOK = str(Path(sys.executable).with_name("sinkbook"))
#: The commit of release 0.1.0.
RELEASE = "61dc2b7"


class Cost(NamedTuple):
    seconds: float
    peak_mb: float = math.nan


class Command(NamedTuple):
    """With `of_release`, Python finds the release in place of today's code. `out` is emptied before each run."""

    words: Sequence[object]
    of_release: bool = False
    out: Path | None = None

    @property
    def environment(self) -> dict[str, str]:
        return os.environ | ({"PYTHONPATH": str(Path(_exported_release().name) / "src")} if self.of_release else {})


@cache
def _exported_release() -> tempfile.TemporaryDirectory:
    """The release's source with its bytecode, as an installed package has it. It is removed when Python exits."""
    folder = tempfile.TemporaryDirectory()
    archive = subprocess.check_output(["git", "archive", "--format=zip", RELEASE, "src"], cwd=CHECKOUT)
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder.name)
    compileall.compile_dir(folder.name, quiet=1)
    return folder


def timed(command: Command, output: Path | None = None) -> Cost:
    """Memory is measured where the system can tell it."""
    if command.out:
        shutil.rmtree(command.out, ignore_errors=True)
    with output.open("w+b") if output else tempfile.TemporaryFile() as stream:
        environment, started = command.environment, time.perf_counter()
        process = subprocess.Popen([str(word) for word in command.words], stdout=stream, env=environment)
        if hasattr(os, "wait4"):
            _pid, process.returncode, usage = os.wait4(process.pid, 0)
            peak_mb = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
        else:
            peak_mb = math.nan
        status, seconds = process.wait(), time.perf_counter() - started
        if status:
            stream.seek(0)
            sys.exit(f"{command.words} failed: {stream.read(500).decode(errors='replace')}")
    return Cost(seconds, peak_mb)


def in_turns(measures: Sequence[Callable[[], Cost]], rounds: int) -> list[Cost]:
    """Each measure's median time and largest memory. They take turns, so a busy machine slows them alike."""
    costs = [[measure() for measure in measures] for _round in range(rounds)]
    return [
        Cost(statistics.median(cost.seconds for cost in own), max(cost.peak_mb for cost in own))
        for own in zip(*costs, strict=True)
    ]


def side_by_side(commands: Sequence[Command], rounds: int) -> list[Cost]:
    return in_turns([partial(timed, command) for command in commands], rounds)
