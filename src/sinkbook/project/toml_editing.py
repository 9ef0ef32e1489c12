"""Edits to project.toml that leave its comments, its order and every untouched line as they are."""

import copy
import hashlib
import tomllib
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from tomlkit.exceptions import TOMLKitError

from sinkbook.core.files import Folder, sha256, write_whole
from sinkbook.core.findings import PROJECT_FILE, Finding, Findings, InputError, refusal
from sinkbook.core.language import _
from sinkbook.project.named_defaults import resolve_names
from sinkbook.project.reading import check_size, read_document
from sinkbook.project.toml_text import TomlText, reads_as
from sinkbook.project.validation import Path, validate


def version_of(folder: Folder, *names: str) -> str:
    """A mark that changes whenever one of these files does. A form carries it, so that a stale form cannot be saved."""
    digest = hashlib.sha256()
    for name in (PROJECT_FILE, *names):
        if folder.has(name):
            digest.update(bytes.fromhex(sha256(folder.locate(name))))
    return digest.hexdigest()


def changed_elsewhere() -> Finding:
    message = _(
        "Nothing was saved, because the project was changed elsewhere after this form was opened. "
        "What you typed is still below. Open the form again to see that change."
    )
    return Finding("changed-elsewhere", "error", message)


def value_at(data: Any, path: Path) -> Any:
    for part in path:
        in_list = isinstance(data, list) and isinstance(part, int) and 0 <= part < len(data)
        if not (in_list or (isinstance(data, dict) and part in data)):
            return None
        data = data[part]
    return data


def setting_faults(data: dict[str, Any]) -> list[Finding]:
    """What the command line would refuse in these settings, before it opens any table."""
    data, findings = copy.deepcopy(data), Findings()
    resolve_names(data, findings)
    validate(data, findings)
    return [finding for finding in findings if finding.severity == "error"]


@dataclass(frozen=True)
class Document:
    text: str
    data: dict[str, Any]
    version: str

    @classmethod
    def read(cls, folder: Folder) -> "Document":
        version = version_of(folder)
        return cls(*read_document(folder), version)

    def at(self, *path: str | int) -> Any:
        return value_at(self.data, path)

    def with_value(self, path: Path, value: Any, formerly: str | None = None) -> "Document":
        """The document with one key set.

        None removes the key. A position just past the end of a list adds an entry. `formerly` is a renamed entry's
        old name.
        """
        text, before, data = TomlText(self.text), copy.deepcopy(self.data), copy.deepcopy(self.data)
        with suppress(TOMLKitError, LookupError, TypeError, ValueError, AttributeError):
            if formerly is not None:
                old = (*path[:-1], formerly)
                text.rename(old, str(path[-1]))
                before = tomllib.loads(str(text))
                _put(data, old, None)
            _put(data, path, value)
            text.change(before, data)
            # Nothing is saved that does not read back as what was asked for.
            if reads_as(str(text), data):
                return Document(str(text), data, self.version)
        message = _("This change does not fit the way project.toml is laid out. Make it in the file's text.")
        raise refusal("cannot-write", message, file=PROJECT_FILE)

    def with_order(self, section: str, order: list[int]) -> "Document":
        """The document with a list's entries in another order, each with its comments.

        If the file's layout does not allow that, the order stays as it is.
        """
        data = self.data | {section: [self.data[section][at] for at in order]}
        (text := TomlText(self.text)).reorder(section, order)
        return Document(str(text), data, self.version) if reads_as(str(text), data) else self

    def save(self, folder: Folder) -> None:
        save_text(folder, self.text, self.version)


def save_text(folder: Folder, text: str, version: str) -> None:
    path = folder.locate(PROJECT_FILE).resolve()
    windows = path.is_file() and b"\r" in path.read_bytes()
    content = (text.replace("\n", "\r\n") if windows else text).encode()
    check_size(content)
    if version_of(folder) != version:
        raise InputError([changed_elsewhere()])
    write_whole(path, content)


def _put(holder: Any, path: Path, value: Any) -> None:
    part: Any = path[0]
    below = path[1:]
    if below:
        if isinstance(holder, dict):
            holder.setdefault(part, [] if isinstance(below[0], int) else {})
        _put(holder[part], below, value)
        if isinstance(holder, dict) and not holder[part] and value is None:
            del holder[part]
    elif value is None:
        if isinstance(holder, list) or part in holder:
            del holder[part]
    elif isinstance(holder, list) and part == len(holder):
        holder.append(value)
    else:
        holder[part] = value
