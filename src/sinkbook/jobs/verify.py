"""Proves a ledger, and that its folder still gives its figures."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sinkbook import version as product
from sinkbook.audit import archive, proof
from sinkbook.audit.folder_changes import compare_folder
from sinkbook.audit.stored_inputs import departures, folder_of, language, refusals_in_language
from sinkbook.calculation.pipeline import calculate
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import _
from sinkbook.core.reuse import Store, keeping
from sinkbook.ledger import LEDGER_FILE
from sinkbook.ledger.history import History
from sinkbook.ledger.store import reading

BUNDLED_RESULTS = "out/results.json"


@dataclass(frozen=True)
class Verdict:
    """`history` has the entries as far as the chain is sound. Each difference is a failed finding."""

    history: History
    findings: list[Finding]
    lang: str

    @property
    def verified(self) -> bool:
        return all(finding.severity == "warning" for finding in self.findings)

    def as_json(self) -> dict[str, Any]:
        return {
            "verified": self.verified,
            "head": self.history.head,
            "entries": [entry.as_json() for entry in self.history.entries],
            "findings": [finding.as_json(self.lang) for finding in self.findings],
        }


def verify(folder: str | Path, *, quoted_hash: str | None = None, lang: str | None = None) -> dict[str, Any]:
    """Check a project folder or a bundle, and return what `sinkbook verify --json` prints.

    `verified` is true only if nothing differs, and the ledger has an entry with any `quoted_hash`.
    Raises `InputError` when there is no ledger, or it cannot be read at all.
    """
    return examine(folder, quoted_hash, lang).as_json()


def examine(source: Folder | str | Path, quoted_hash: str | None = None, lang: str | None = None) -> Verdict:
    """Do what `verify` does, and return the verdict as an object, for the command line and the web app."""
    with refusals_in_language(lang or "en"):
        if quoted_hash is not None and not re.fullmatch("[0-9a-f]{16,64}", quoted_hash := quoted_hash.strip().lower()):
            raise refusal("value-invalid", _("Give at least the first 16 characters of the hash: 0 to 9 and a to f."))
    # A new store, so that only what this verification has itself read is reused.
    with keeping(Store()), archive.opened(source) as folder, refusals_in_language(shown := language(folder, lang)):
        bundled = archive.is_bundle(source)
        findings = archive.manifest_faults(folder.root, Path(str(source))) if bundled else []
        with reading(folder.root) as ledger:
            with progress.step(_("Checking the chain and the stored files")):
                history, faults = ledger.chain()
                faults += ledger.damaged_files(history)
                if not faults:
                    ledger.check_pages()
            if faults:
                return Verdict(history, findings + proof.as_failed(faults), shown)
            recomputed, latest = proof.recompute_entries(ledger, history, folder)
        findings += _quoted(history, quoted_hash) + recomputed + compare_folder(folder, history, latest)
        if bundled and all(finding.severity == "warning" for finding in findings):
            findings += _bundled_results(folder, history)
        return Verdict(history, findings, shown)


def _quoted(history: History, quoted: str | None) -> list[Finding]:
    if quoted is None or any(entry.hash.startswith(quoted) for entry in history.entries):
        return []
    message = _(
        "No entry has the hash {hash}. This is another ledger, an older copy, or one that was rewritten.", hash=quoted
    )
    return [Finding("hash-unknown", "failed", message, LEDGER_FILE)]


def _bundled_results(folder: Folder, history: History) -> list[Finding]:
    """Check the bundle's results against its inputs. They may hold a period that no seal covers yet."""
    try:
        bundled = json.loads(folder.use(BUNDLED_RESULTS).read_bytes())
        found = departures(bundled, calculate(folder_of(folder), stakes=False).results())
    except InputError as error:
        return proof.as_failed(error.findings)
    except (ValueError, TypeError, RecursionError):
        found = [("results", None, None)]
    message = _("The bundle's inputs do not give these results: {figures}.", figures=proof.listed(found))
    if (latest := history.latest) and latest.version != product.__version__:
        message = _(
            "{said} Its ledger was sealed by Sinkbook {old}, and a rule may have been corrected since. "
            "Verify it with {old} too.",
            said=message,
            old=latest.version,
        )
    return [Finding("bundle-changed", "failed", message, BUNDLED_RESULTS)] if found else []
