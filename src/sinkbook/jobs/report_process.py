"""Writes the report on a second core, while the command's own process writes the workbook.

A calculation cannot be sent to another process, and Windows cannot fork. So the second process starts with the command,
and works the same folder out while its core would be idle. Its report is taken only if it read the same files and found
the same results. Otherwise the command writes the report itself.
"""

import gc
import hashlib
import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sinkbook.calculation.pipeline import Calculation

#: A larger project would take its memory twice, and its calculation keeps both cores busy.
_MOST_BYTES, _MOST_FILES = 20_000_000, 2000


class ReportProcess:
    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self.process = process

    def report(self, expected: bytes) -> bytes | None:
        """Wait for report.html. Return None unless it is from a calculation with the `expected` fingerprint."""
        found, _line_end, page = self.process.communicate()[0].partition(b"\n")
        return page if self.process.returncode == 0 and found == expected else None


@contextmanager
def report_process(folder: Path, methodology: str | None, lang: str | None) -> Iterator[ReportProcess | None]:
    """Start the second process where it is worth it, and end it with the block."""
    # With -P, a file in the working folder cannot stand in for a library.
    command = [sys.executable, "-P", "-m", __name__, json.dumps([str(folder), methodology, lang])]
    process = None
    try:
        if _cores() > 1 and _is_small(folder):
            quiet = subprocess.DEVNULL
            process = subprocess.Popen(command, stdin=quiet, stdout=subprocess.PIPE, stderr=quiet)
    except OSError:
        pass  # The calculation says what is wrong with a folder.
    if process is None:
        yield None
        return
    with process:
        try:
            yield ReportProcess(process)
        finally:
            process.kill()


def fingerprint(calculation: "Calculation") -> bytes:
    """A hash of a calculation's results and of every file that it read."""
    from sinkbook.core.files import sha256

    files = {name: sha256(path) for name, path in sorted(calculation.project.folder.used.items())}
    return hashlib.sha256(json.dumps([calculation.results(), files]).encode()).hexdigest().encode()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_small(folder: Path) -> bool:
    size_bytes = count = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if name != "out" and not name.startswith(".")]
        count += 1 + len(names)
        size_bytes += sum(Path(parent, name).stat().st_size for name in names[:_MOST_FILES])
        if size_bytes > _MOST_BYTES or count > _MOST_FILES:
            return False
    return True


def _send_report(folder: str, methodology: str | None, lang: str | None) -> None:
    from sinkbook.calculation.pipeline import calculate
    from sinkbook.core.files import Folder
    from sinkbook.reports.document.html import report_html

    calculation = calculate(Folder(folder), methodology, lang)
    page = report_html(calculation)
    # If drawing the map has added a finding, the results now differ, and the command will meet that finding itself.
    sys.stdout.buffer.write(fingerprint(calculation) + b"\n" + page)
    sys.stdout.flush()


if __name__ == "__main__":
    # The process is short and has nothing to tidy, so it waits neither for the collector nor for Python's own exit.
    gc.disable()
    _send_report(*json.loads(sys.argv[1]))
    os._exit(0)
