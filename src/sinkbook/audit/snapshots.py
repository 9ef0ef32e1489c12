"""Copies a project's inputs, works it out from the copies, and makes an entry of it.

What is sealed is then what the stored bytes give, whoever saves a file meanwhile.
"""

import re
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sinkbook.audit.stored_inputs import Enclosed, departures
from sinkbook.audit.up_to_monitoring import Scoped, calculate_without
from sinkbook.book import Book
from sinkbook.book.text import equation
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.crediting.shares import shares_of
from sinkbook.core import progress
from sinkbook.core.files import as_json, sha256
from sinkbook.core.findings import PROJECT_FILE, InputError, refusal
from sinkbook.core.language import _
from sinkbook.ledger import drift, restore_paths, settings_diff
from sinkbook.ledger.entries import Period, SealedReason, StoredFile
from sinkbook.ledger.history import History
from sinkbook.ledger.writing import changed_meanwhile

#: A GeoTIFF or ERDAS map above this size goes by its hash alone.
LARGEST_MAP_BYTES = 50_000_000
#: SQLite holds no value of 1 GB.
LARGEST_FILE_BYTES = 900_000_000


class Copies:
    """`files` and `results` describe the copies for the entry. `contents` gives each copy's path by its hash."""

    def __init__(self, first: Scoped, history: History, into: Path) -> None:
        used = first.calculation.project.folder.used
        places = restore_paths.places(used)
        with progress.step(_("Copying the inputs"), len(used)) as step:
            paths = {}
            for name, path in used.items():
                paths[name] = _copy(name, path, into / "inputs" / places[name])
                step.advance()
        self.files = [_describe(name, path, path != used[name]) for name, path in sorted(paths.items())]
        try:
            self.calculation = calculate_without(Enclosed(into / "inputs", paths), first.left_out, history, stakes=True)
        except InputError:
            raise changed_meanwhile() from None
        results = self.calculation.results()
        if departures(first.calculation.results(), results):
            raise changed_meanwhile()
        for file in self.files:
            if not drift.is_unchanged(first.calculation.project.folder, file):
                raise changed_meanwhile(file.name)
        (into / "results.json").write_bytes(as_json(results))
        self.results = _describe("results.json", into / "results.json", True)
        self.contents: Mapping[str, Path] = {file.sha256: paths[file.name] for file in self.files if file.stored} | {
            self.results.sha256: into / "results.json"
        }


def _copy(name: str, source: Path, target: Path) -> Path:
    try:
        size = source.stat().st_size
        stream = source.open("rb")
    except OSError:
        raise changed_meanwhile(name) from None
    with stream:
        if size > LARGEST_MAP_BYTES and source.suffix.lower() in (".tif", ".tiff", ".img"):
            return source
        if size > LARGEST_FILE_BYTES:
            message = _("The ledger stores no file over {size:,.0f} MB. Split it.", size=LARGEST_FILE_BYTES / 1e6)
            raise refusal("too-large", message, file=name)
        target.parent.mkdir(parents=True, exist_ok=True)
        with target.open("wb") as copy:
            shutil.copyfileobj(stream, copy)
    return target


def _describe(name: str, path: Path, stored: bool) -> StoredFile:
    return StoredFile(name=name, sha256=sha256(path), size=path.stat().st_size, stored=stored)


def equations_of(book: Book) -> dict[str, str]:
    """Return the text of every formula, Sinkbook's own included, so that a change between its versions shows.

    Each is written as it would be without a ledger, so that sealing a period does not itself count as a change.
    """
    written = {repr(column): equation(column.expr) for column in book.formulas() if column.expr is not None}
    written = {name: re.sub(r"\bcounted\b", "creditable", text) for name, text in written.items()}
    return {name: written.get(f"{name}_today", text) for name, text in written.items() if not name.endswith("_today")}


def parameters_of(book: Book) -> dict[str, float]:
    return {name: one.value for name, one in book.parameters.items() if name != "ledger_tolerance"}


def changed_inputs(history: History, copies: Copies) -> list[str]:
    """Name the files and keys that differ from the last entry's. An added key counts only if a sealed figure moved."""
    if (latest := history.latest) is None:
        return []
    calculation = copies.calculation
    hashes = {file.name: file.sha256 for file in copies.files}
    files = [old.name for old in drift.held_files(history) if hashes.get(old.name) != old.sha256]
    moved = any(finding.code.startswith("sealed-") for finding in calculation.findings)
    keys = settings_diff.changes(
        latest.settings, settings_diff.document_of(calculation.project.file.text), history.sealed_to
    )
    counted = [c.key for c in keys if settings_diff.rewrites(c) or (moved and c.may_move_figures)]
    return files + [f"{PROJECT_FILE} ({key})" for key in counted]


def facts_of(calculation: Calculation) -> dict[str, Any]:
    """The fields of a snapshot that its calculation gives."""
    account, book = calculation.account, calculation.book
    return {
        "methodology": calculation.methodology.id,
        "start": account.settings.project.start,
        "crediting_end": account.day(account.years),
        "settings": settings_diff.document_of(calculation.project.file.text),
        "equations": equations_of(book),
        "parameters": parameters_of(book),
        "reasons": [
            SealedReason(query=query.id, values=query.values, text=reason.text, evidence=list(reason.evidence))
            for finding in calculation.queries
            if (query := finding.query) and (reason := query.reason)
        ],
        "projection_tco2e": drift.projection_of(book),
        "today": drift.figures_of_periods(book, len(account.settings.monitoring), today=True),
    }


def last_period(calculation: Calculation) -> Period:
    settings = calculation.project.settings
    days = [settings.project.start, *(monitoring.date for monitoring in settings.monitoring)]
    number = len(settings.monitoring)
    shares = shares_of(calculation.book, number - 1)
    return Period(
        number=number,
        start=days[-2],
        end=days[-1],
        figures=drift.period_figures(calculation.book, number - 1),
        vintages=drift.vintages_of(calculation.book, number),
        parcels=shares or None,
        shared_by=settings.shares.by if shares else None,
    )
