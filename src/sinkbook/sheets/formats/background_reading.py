"""Splits a large tree table on another core while the command line is still importing the rest of Sinkbook."""

import tomllib
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

from sinkbook.core.findings import PROJECT_FILE
from sinkbook.sheets.formats.regular_csv import Split, split_as_usual

SIZES_BYTES = range(2_000_000, 64_000_000)
_started: dict[Path, Future[Split | None]] = {}


def start_reading_trees(folder: Path) -> None:
    """Start to split the first monitoring's tree table, if it is a large CSV.

    Errors are ignored here. They are found and reported when the project is read in the usual way.
    """
    with suppress(Exception):
        if (folder / PROJECT_FILE).is_file() and (folder / PROJECT_FILE).stat().st_size < SIZES_BYTES.start:
            source = tomllib.loads((folder / PROJECT_FILE).read_text(encoding="utf-8-sig"))["monitoring"][0]["trees"]
            path = folder / (source if isinstance(source, str) else source["file"])
            if path.suffix.lower() == ".csv" and path.stat().st_size in SIZES_BYTES:
                pool = ThreadPoolExecutor(1)
                _started[path] = pool.submit(lambda: split_as_usual(path.read_bytes()))
                pool.shutdown(wait=False)


def take_result(path: Path) -> Split | None:
    """Return the cells of this file if it was split in the background, waiting for that to finish."""
    started = _started.pop(path, None)
    return started.result() if started and not started.exception() else None
