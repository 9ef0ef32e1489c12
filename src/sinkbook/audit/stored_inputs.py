"""Restores the input files of a ledger entry, and works its figures out again from them."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from sinkbook.audit.limits import check_size
from sinkbook.audit.up_to_monitoring import calculate_without
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.credit_kinds import UNITS
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import InputError, refusal
from sinkbook.core.language import LANGUAGES, _
from sinkbook.ledger import LEDGER_FILE, restore_paths
from sinkbook.ledger.drift import is_unchanged
from sinkbook.ledger.entries import Snapshot, StoredFile
from sinkbook.ledger.history import History, tolerance
from sinkbook.ledger.store import Ledger
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.reading import language_of, read_document

#: The parts of the results that a recomputation must give again, besides the methodology's own.
_PROVED = ("area_ha", "projection", "periods")
#: The keys of a period's results that hold whole credits.
_CREDITS = ("credits", "vintages", "parcels", *UNITS)


class Enclosed(Folder):
    """A copy of a project. Any file that it names outside its own folder is treated as missing."""

    def __init__(self, root: Path, stand_ins: dict[str, Path] | None = None) -> None:
        super().__init__(root, stand_ins, confined=True)

    def locate(self, name: str) -> Path:
        try:
            return super().locate(name)
        except InputError:
            return self.root / LEDGER_FILE / "absent"


def folder_of(source: Folder | str | Path) -> Folder:
    """Return a fresh `Folder` for the source, whose record of the files used is still empty."""
    folder = source if isinstance(source, Folder) else Folder(source)
    stand_ins = restore_paths.stand_ins(folder.root) | folder.stand_ins
    if isinstance(folder, Enclosed):
        return Enclosed(folder.root, stand_ins)
    return Folder(folder.root, stand_ins, folder.confined)


def language(folder: Folder, lang: str | None) -> str:
    if lang in LANGUAGES:
        return lang
    try:
        return language_of(read_document(folder)[1])
    except InputError:
        return "en"


@contextmanager
def refusals_in_language(lang: str) -> Iterator[None]:
    """Give every refusal that this block raises in the language `lang`."""
    try:
        yield
    except InputError as error:
        error.lang = lang
        raise


@contextmanager
def scratch() -> Iterator[Path]:
    try:
        with tempfile.TemporaryDirectory(prefix="sinkbook-", ignore_cleanup_errors=True) as path:
            yield Path(path)
    except OSError as error:
        message = _(
            "A working copy cannot be made: {reason}. Free some space for temporary files.",
            reason=error.strerror or str(error),
        )
        raise refusal("cannot-write", message) from error


def snapshot_at(history: History, number: int) -> Snapshot:
    """Return the entry with this number. An issuance stores no inputs, so it gives the last earlier entry that does."""
    if not 1 <= number <= len(history.entries):
        message = _(
            "There is no entry {number}. Give a number from 1 to {last}; sinkbook ledger lists them.",
            number=number,
            last=len(history.entries),
        )
        raise refusal("entry-unknown", message, file=LEDGER_FILE)
    return history.up_to(number).snapshots[-1]


def large_map(folder: Folder, file: StoredFile, entry: int) -> Path:
    """Return the path of a map that was too large to store. It must still be in the folder, with the sealed hash."""
    if not is_unchanged(folder, file):
        message = _(
            "Entry {number} holds only this map's hash, and the map is gone or changed. "
            "Put back the one whose SHA-256 is {hash}.",
            number=entry,
            hash=file.sha256,
        )
        raise refusal("map-absent", message, file=file.name)
    return folder.locate(file.name)


def unpack(ledger: Ledger, snapshot: Snapshot, folder: Folder, target: Path) -> Enclosed:
    """Write an entry's stored files to `target`. Maps that were too large to store are read from `folder`."""
    check_size([file.size for file in snapshot.files if file.stored], LEDGER_FILE, ledger.size_bytes)
    paths = {
        name: target / place for name, place in restore_paths.places({file.name for file in snapshot.files}).items()
    }
    for file in snapshot.files:
        if file.stored:
            ledger.extract(file, paths[file.name], snapshot.number)
        else:
            paths[file.name] = large_map(folder, file, snapshot.number)
    return Enclosed(target, paths)


def recompute(
    ledger: Ledger, snapshot: Snapshot, folder: Folder, history: History, queried: bool = True
) -> Calculation:
    """Work an entry out again from its stored inputs, with `history` as the ledger that came before it."""
    with progress.step(_("Recomputing entry {number}", number=snapshot.number)), scratch() as path:
        return calculate_without(unpack(ledger, snapshot, folder, path), snapshot.left_out, history, queried=queried)


def departures(stored: dict[str, Any], now: dict[str, Any], credits: bool = True) -> list[tuple[str, Any, Any]]:
    """Return the path, the stored value and the new value of each stored figure that the new results do not repeat.

    A figure that only the new results have is ignored. With `credits` False, so are the whole credits.
    """
    stocks = [period.get("tree_stock") for period in now.get("periods", ())]
    size = max((abs(stock) for stock in stocks if stock), default=0)

    def walk(old: Any, new: Any, path: str) -> Iterator[tuple[str, Any, Any]]:
        if old == new:
            return
        if isinstance(old, dict) and isinstance(new, dict):
            for name in old:
                if credits or name not in _CREDITS:
                    yield from walk(old[name], new.get(name), f"{path}.{name}")
        elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
            for at, pair in enumerate(zip(old, new, strict=True)):
                yield from walk(*pair, f"{path}.{at}")
        elif isinstance(old, float) and isinstance(new, float):
            if not abs(new - old) <= tolerance(max(abs(old), size if path.count(".") == 2 else 0)):
                yield path, old, new
        else:
            yield path, old, new

    own = METHODOLOGIES[now["methodology"]].module("results")
    parts = (*_PROVED, *(own.PARTS if own else ()))
    return [found for part in parts if part in stored for found in walk(stored[part], now.get(part), part)]
