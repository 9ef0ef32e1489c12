"""Works a project out up to one monitoring, leaving out the later ones."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sinkbook.calculation.pipeline import Calculation, calculate
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Finding, InputError
from sinkbook.core.monitoring_dates import monitoring_date
from sinkbook.ledger.history import History
from sinkbook.ledger.settings_diff import is_later
from sinkbook.project.reading import read_document
from sinkbook.project.validation import Path

#: Positions in the lists of project.toml, by section.
LeftOut = dict[str, list[int]]


@dataclass(frozen=True)
class Scoped:
    calculation: Calculation
    left_out: LeftOut


def entries_of(document: dict[str, Any], section: str) -> list[Any]:
    return listed if isinstance(listed := document.get(section), list) else []


def calculate_without(
    folder: Folder,
    left_out: LeftOut,
    history: History,
    lang: str | None = None,
    stakes: bool = False,
    methodology: str | None = None,
    queried: bool = True,
) -> Calculation:
    document = read_document(folder)[1]
    changes: dict[Path, Any] = {
        (section,): [entry for at, entry in enumerate(entries_of(document, section)) if at not in positions]
        for section, positions in left_out.items()
    }
    return calculate(folder, methodology, lang, changes=changes, history=history, stakes=stakes, queried=queried)


def calculate_up_to(
    folder: Folder, monitorings: int, history: History, lang: str | None = None, methodology: str | None = None
) -> Scoped:
    """Later events stay in, since they bear on the projection and a fire can make an earlier one count.

    Only those go that make no sense without the later monitorings, such as a fire in a stratum not yet split off.
    """
    document = read_document(folder)[1]
    listed = entries_of(document, "monitoring")
    # A date that cannot be read is for the calculation to report.
    end = (monitoring_date(listed[monitorings - 1]) or date.max) if 0 < monitorings <= len(listed) else date.min

    def later(section: str) -> list[int]:
        return [at for at, entry in enumerate(entries_of(document, section)) if is_later(section, entry, end)]

    unwanted = {"monitoring": list(range(monitorings, len(listed))), "qa": later("qa")}
    left_out = {section: positions for section, positions in unwanted.items() if positions}
    try:
        return Scoped(calculate_without(folder, left_out, history, lang, methodology=methodology), left_out)
    except InputError as error:
        stray = [_entry_of(finding) for finding in error.findings if finding.code == "stratum-unknown"]
        stray = [(section, at) for section, at in stray if section not in left_out and at in later(section)]
        if not stray or "monitoring" not in left_out:
            raise
    for section, at in stray:
        left_out[section] = sorted({*left_out.get(section, ()), at})
    return Scoped(calculate_without(folder, left_out, history, lang, methodology=methodology), left_out)


def _entry_of(finding: Finding) -> tuple[str, int]:
    section, position, *_rest = [*(finding.column or "").split("."), ""]
    return (section, int(position)) if finding.file == PROJECT_FILE and position.isdigit() else ("", -1)
