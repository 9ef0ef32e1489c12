"""Chooses safe paths for inputs that are restored from a ledger, whose file names cannot be trusted."""

import json
import re
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from sinkbook.core.findings import refusal
from sinkbook.core.language import _
from sinkbook.ledger import LEDGER_FILE, OUTSIDE_INDEX

_OUTSIDE = PurePosixPath(OUTSIDE_INDEX).parts[0]
_FORBIDDEN = re.compile(r'[\x00-\x1f<>:"|?*\\]')
_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|com[\d¹²³]|lpt[\d¹²³]) *(\..*)?", re.IGNORECASE)
MANIFEST_FILE = "manifest.json"
#: Names that a restored folder or a bundle has its own use for.
_TAKEN = (_OUTSIDE, LEDGER_FILE, f"{LEDGER_FILE}-journal", f"{LEDGER_FILE}-wal", MANIFEST_FILE, "out", "sealed")


def is_plain(name: str) -> bool:
    """Whether a relative path stays inside its folder, and means the same on Windows, macOS and Linux."""
    return len(name) <= 1000 and all(
        part and part[-1] not in ". " and len(part.encode(errors="replace")) <= 255 and not _DEVICE.fullmatch(part)
        for part in name.split("/")
    ) and not _FORBIDDEN.search(name)  # fmt: skip


def places(names: Iterable[str]) -> dict[str, str]:
    """A relative path for each name: the name itself where that is safe, and else one under outside-files/."""
    placed: dict[str, str] = {}
    files: set[str] = set()
    folders: set[str] = set()
    for number, name in enumerate(sorted(names, key=lambda name: (name != "project.toml", name)), 1):
        path = name
        while path.startswith("./"):
            path = path[2:]
        key = path.casefold()
        parents = {str(parent) for parent in PurePosixPath(key).parents}
        if not is_plain(path) or key.split("/")[0] in _TAKEN or key in files or key in folders or parents & files:
            last = _FORBIDDEN.sub("_", name.rpartition("/")[2])[-60:].rstrip(". ")
            path = f"{_OUTSIDE}/{number}-{last or 'file'}"
        else:
            files.add(key)
            folders |= parents
        placed[name] = path
    return placed


def index_of(placed: dict[str, str]) -> bytes | None:
    """The content of outside-files/index.json, if any name needs it."""
    moved = {name: path for name, path in placed.items() if path.startswith(f"{_OUTSIDE}/")}
    return json.dumps(moved, indent=2, ensure_ascii=False).encode() if moved else None


def stand_ins(root: Path) -> dict[str, Path]:
    """Read outside-files/index.json, and return the path at which each input that it lists now lies."""
    if not (root / OUTSIDE_INDEX).is_file():
        return {}
    try:
        moved = json.loads((root / OUTSIDE_INDEX).read_bytes())
        if all(is_plain(path) and (root / path).resolve().is_relative_to(root.resolve()) for path in moved.values()):
            return {name: root / path for name, path in moved.items()}
    except (OSError, ValueError, TypeError, AttributeError, RecursionError):
        pass
    message = _("This list of files cannot be read, or leads outside the folder. Restore the project again.")
    raise refusal("file-unreadable", message, file=OUTSIDE_INDEX)
