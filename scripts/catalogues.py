"""Keeps the Spanish gettext catalogues complete.

    catalogues.py missing [PATH ...]    print, as PO entries, the messages that have no translation
    catalogues.py tidy                  file each translation under its package, and drop unused ones

Messages are the first argument of _() and N_() in Python, _() in templates, and the values of
the keys `text`, `label` and `title` in the package's TOML files. In the examples' TOML files they are the
holder's own words.
"""

import ast
import sys
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from babel.messages import Catalog
from babel.messages.pofile import normalize, write_po
from jinja2 import Environment, nodes

from sinkbook.core.language import catalogue
from sinkbook.example.wording import own_words

PACKAGE = Path(__file__).resolve().parents[1] / "src" / "sinkbook"
CATALOGUES = PACKAGE / "locale" / "es"


def _in_python(source: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Call(ast.Name("_" | "N_"), [ast.Constant(str(message)), *_]):
                yield message


def _in_template(source: str) -> Iterator[str]:
    for call in Environment().parse(source).find_all(nodes.Call):
        if isinstance(call.node, nodes.Name) and call.node.name == "_" and isinstance(call.args[0], nodes.Const):
            yield call.args[0].value


def _in_data(value: Any, key: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _in_data(item, name)
    elif isinstance(value, list):
        for item in value:
            yield from _in_data(item, key)
    elif isinstance(value, str) and key in ("text", "label", "title"):
        yield value


READERS = {".py": _in_python, ".html": _in_template, ".toml": lambda source: _in_data(tomllib.loads(source))}


def messages(*roots: Path) -> dict[str, Path]:
    """Each message, with the first file that holds it."""
    found: dict[str, Path] = {}
    for root in roots or [PACKAGE]:
        for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
            if path.suffix in READERS:
                read = own_words if path.match("example/*.toml") else READERS[path.suffix]
                for message in read(path.read_text(encoding="utf-8")):
                    found.setdefault(message, path.resolve())
    return found


def tidy() -> None:
    known = catalogue("es")
    domains: dict[str, Catalog] = {}
    for message, path in messages().items():
        package, *below = path.relative_to(PACKAGE).parts
        domain = domains.setdefault(package if below else "sinkbook", Catalog(locale="es"))
        domain.add(message, known.get(message, "")).flags.clear()
    for path in CATALOGUES.glob("*.po"):
        path.unlink()
    for name, domain in domains.items():
        with (CATALOGUES / f"{name}.po").open("wb") as stream:
            stream.write(
                b'# Model-made translation.\nmsgid ""\nmsgstr "Content-Type: text/plain; charset=utf-8\\n"\n\n'
            )
            write_po(stream, domain, width=0, omit_header=True, sort_output=True)


if __name__ == "__main__":
    if sys.argv[1:] == ["tidy"]:
        tidy()
    elif sys.argv[1:2] == ["missing"]:
        for text in messages(*map(Path, sys.argv[2:])):
            if text not in catalogue("es"):
                print(f'msgid {normalize(text, width=0)}\nmsgstr ""\n')
    else:
        sys.exit(__doc__)
