"""Reads project.toml into `Settings`, and names all of its faults in one pass."""

import copy
import re
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sinkbook.core import encodings
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Finding, Findings, InputError, refusal
from sinkbook.core.language import LANGUAGES, Text, _
from sinkbook.project.named_defaults import resolve_names
from sinkbook.project.settings import FORMAT, Settings
from sinkbook.project.settings.reasons import by_query
from sinkbook.project.validation import Path, validate

MOST_BYTES = 2_000_000
_HEADER = re.compile(r"\s*(\[\[?)([^\]]+)\]")
_KEY = re.compile(r"""\s*((?:"[^"]*"|'[^']*'|[\w\-. ])+?)\s*=""")
_KEY_PART = re.compile(r""""([^"]*)"|'([^']*)'|([\w\-]+(?: [\w\-]+)*)""")


@dataclass
class ProjectFile:
    """After a fault, `settings` holds what was sound, so that the tables can be checked in the same pass.

    `sources` cites each value that was picked by name from the published defaults, by its dotted key.
    """

    text: str
    settings: Settings
    sources: dict[str, Text | str] = field(default_factory=dict)
    dropped: list[Path] = field(default_factory=list)
    #: The keys that were set as if the file held them.
    changes: Mapping[Path, Any] = field(default_factory=dict)

    def with_rows(self, findings: Iterable[Finding]) -> list[Finding]:
        return with_rows(self.text, findings, self.dropped)


def read_project_file(folder: Folder, findings: Findings, changes: Mapping[Path, Any] | None = None) -> ProjectFile:
    """`changes` sets keys as if the file held them, such as {("project", "crediting_years"): 20}."""
    text, document = read_document(folder)
    for path, value in (changes or {}).items():
        _set(document, path, copy.deepcopy(value))
    sources = resolve_names(document, findings)
    settings, dropped = validate(document, findings)
    findings.replace(with_rows(text, findings))
    if settings is None:
        raise InputError(findings, language_of(document))
    findings.reasons = by_query(settings.reason, folder)
    return ProjectFile(text, settings, sources, dropped, changes or {})


def language_of(document: dict[str, Any]) -> str:
    general = document.get("project")
    return general["lang"] if isinstance(general, dict) and general.get("lang") in LANGUAGES else "en"


def read_document(folder: Folder) -> tuple[str, dict[str, Any]]:
    if not folder.has(PROJECT_FILE):
        message = _("There is no project.toml in {folder}. Start one with sinkbook init.", folder=str(folder.root))
        raise refusal("file-missing", message, file=PROJECT_FILE)
    text = decode(folder)
    try:
        document = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        line = re.search(r"line (\d+)", str(error))
        row = int(line[1]) if line else text.count("\n") + 1
        message = _(
            "This line cannot be read ({reason}): {line}. Put text in straight quotes, write numbers with a decimal "
            "point, dates as 2020-12-31 and paths with /, and give each key once.",
            reason=str(error).partition(" (at")[0][:100],
            line=text.split("\n")[row - 1].strip()[:120],
        )
        raise refusal("toml-syntax", message, file=PROJECT_FILE, row=row) from None
    if type(version := document.get("format")) is int and version > FORMAT:
        message = _(
            "This project has format {version}, and this Sinkbook reads up to {known}. Install a newer Sinkbook.",
            version=version,
            known=FORMAT,
        )
        found = Finding("format-later", "error", message, PROJECT_FILE, column="format")
        raise InputError(with_rows(text, [found]), language_of(document))
    return text, document


def decode(folder: Folder) -> str:
    try:
        with folder.use(PROJECT_FILE).open("rb") as stream:
            raw = stream.read(MOST_BYTES + 1)
    except OSError as error:
        message = _("The file cannot be opened: {reason}. Check its permissions.", reason=error.strerror)
        raise refusal("file-unreadable", message, file=PROJECT_FILE) from None
    check_size(raw)
    return encodings.decode(raw).replace("\r\n", "\n").replace("\r", "\n")


def check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise refusal("too-large", _("The file is over 2 MB. Keep field data in tables."), file=PROJECT_FILE)


def _set(document: Any, path: Path, value: Any) -> None:
    for depth, part in enumerate(path, 1):
        if isinstance(document, list) and str(part).isdigit() and int(part) < len(document):
            part = int(part)
        elif not isinstance(document, dict):
            message = _("project.toml has no such entry. Count entries from 0.")
            raise refusal("key-unknown", message, file=PROJECT_FILE, column=".".join(map(str, path)))
        if depth == len(path) and value is None and isinstance(document, dict):
            document.pop(part, None)
        elif depth == len(path):
            document[part] = value
        else:
            document = document.setdefault(part, {}) if isinstance(document, dict) else document[part]


def with_rows(text: str, findings: Iterable[Finding], dropped: Iterable[Path] = ()) -> list[Finding]:
    """The findings, with the line of project.toml on those that name one of its keys."""
    rows = _key_rows(text)
    gone = [path for path in dropped if len(path) == 2 and isinstance(path[1], int)]

    def placed(finding: Finding) -> Finding:
        if finding.file != PROJECT_FILE or finding.row or not finding.column:
            return finding
        parts = finding.column.split(".")
        for name, position in reversed(gone):
            # Entries after a dropped one moved up in the settings, but not in the file.
            if parts[0] == name and parts[1:] and parts[1].isdigit() and int(parts[1]) >= int(position):
                parts[1] = str(int(parts[1]) + 1)
        keys = (".".join(parts[:size]) for size in range(len(parts), 0, -1))
        return replace(finding, column=".".join(parts), row=next((rows[key] for key in keys if key in rows), None))

    return [placed(finding) for finding in findings]


def _key_rows(text: str) -> dict[str, int]:
    """The line number of each dotted key. tomllib keeps no positions, so the lines are matched by pattern."""
    rows: dict[str, int] = {}
    entries: dict[str, int] = {}
    table = ""
    for number, line in enumerate(text.split("\n"), 1):
        if (header := _HEADER.match(line)) and not header[2].strip()[:1].isdigit():
            table, parts = "", key_parts(header[2])
            for position, part in enumerate(parts, 1):
                table += part
                if header[1] == "[[" and position == len(parts):
                    entries[table] = entries.get(table, -1) + 1
                table += f".{entries[table]}." if table in entries else "."
                rows.setdefault(table[:-1], number)
        elif key := _KEY.match(line[:200]):
            parts = key_parts(key[1])
            for size in range(1, len(parts) + 1):
                rows.setdefault(table + ".".join(parts[:size]), number)
    return rows


def key_parts(key: str) -> list[str]:
    return ["".join(groups) for groups in _KEY_PART.findall(key)]
