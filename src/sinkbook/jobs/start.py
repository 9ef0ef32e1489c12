"""New project folders: an empty one to fill in, or an example."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from functools import partial
from pathlib import Path

from sinkbook.core.files import staged
from sinkbook.core.findings import PROJECT_FILE, refusal, suggest
from sinkbook.core.language import _
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.keys_read import reads
from sinkbook.methodologies.registry import METHODOLOGIES


def known_methodology(name: str) -> Methodology:
    if name not in METHODOLOGIES:
        raise refusal(
            "methodology-unknown",
            _("{name} is not a methodology. {hint}", name=name, hint=suggest(name, METHODOLOGIES)),
        )
    return METHODOLOGIES[name]


def refuse_existing(path: Path) -> None:
    if os.path.lexists(path):
        message = _("This file is already there, and was left as it is. Choose an empty folder.")
        raise refusal("file-exists", message, file=str(path))


@contextmanager
def write_new(folder: Path) -> Iterator[Path]:
    """Give a folder to write in. Its files move into `folder` only if none of them would replace one."""
    with staged(folder) as scratch:
        yield scratch
        for path in sorted(scratch.rglob("*")):
            if path.is_file():
                refuse_existing(folder / path.relative_to(scratch))


def init(folder: Path, methodology: str, lang: str = "en") -> None:
    from sinkbook.project.starter import Starter

    rules = known_methodology(methodology)
    with write_new(folder) as scratch:
        Starter(rules.id, partial(reads, rules), date.today(), lang).write(scratch)


def demo(folder: Path, methodology: str, lang: str = "en") -> None:
    """Write the example that suits a methodology. One that is already there is kept, with any edits."""
    from sinkbook import example

    rules = known_methodology(methodology)
    if not example.is_in(folder / PROJECT_FILE, rules.example):
        with write_new(folder) as scratch:
            example.write(scratch, rules.example, rules.id, lang)
