"""A change to project.toml in the words of its declarations."""

from collections.abc import Iterator
from typing import Any

from sinkbook.core.declaration import Declaration
from sinkbook.core.language import _
from sinkbook.defaults.factors import parameters
from sinkbook.ledger.settings_diff import KeyChange
from sinkbook.project.declarations import declarations
from sinkbook.project.species import DEFAULT
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.model import AS_GIVEN, Figure, Words

_MOST_ITEMS = 12


def _steps(key: str) -> Iterator[tuple[str, str]]:
    """Each step of a key, as the pattern up to it and, for an entry of a list or table, the entry's name."""
    pattern, rest = "", key.split(".")
    while rest:
        if (inner := f"{pattern}.{rest[0]}".lstrip(".")) in declarations():
            pattern, rest = inner, rest[1:]
            yield pattern, ""
            continue
        # An entry's name may hold dots, as "Pinus sp." does, so it runs up to the next declared key.
        pattern += ".*"
        end = next((at for at in range(1, len(rest)) if f"{pattern}.{rest[at]}" in declarations()), len(rest))
        yield pattern, ".".join(rest[:end])
        rest = rest[end:]


def _labelled(key: str) -> tuple[Words, str]:
    """A key as the labels that lead to it, and its pattern."""
    labels: list[Words] = []
    pattern = ""
    for pattern, entry in _steps(key):
        if not entry:
            labels.append(declarations()[pattern].about.label)
        elif pattern == "parameters.*" and entry in parameters():
            labels.append(parameters()[entry].label)
        elif pattern == "species.*" and entry == DEFAULT:
            labels.append(_("All other species"))
        else:
            labels.append(_("entry {number}", number=int(entry) + 1) if entry.isdecimal() else entry)
    return joined(labels, " › "), pattern


def label_of(key: str) -> Words:
    return _labelled(key)[0]


def described(change: KeyChange) -> list[Words]:
    """What changed, and its value before and after."""
    label, pattern = _labelled(change.key)
    return [label, _value(change.before, pattern), _value(change.after, pattern)]


def _about(pattern: str) -> Declaration | None:
    found = declarations().get(pattern) or declarations().get(pattern.removesuffix(".*"))
    return found.about if found else None


def _value(value: Any, pattern: str) -> Words:
    match value:
        case None:
            return _("not given")
        case bool():
            return _("Yes") if value else _("No")
        case int() | float():
            return Figure(value, AS_GIVEN if isinstance(value, float) else ".0f")
        case dict():
            items = [_item(name, item, pattern) for name, item in value.items()]
        case list():
            items = [
                joined(["(", _value(one, pattern), ")"], "") if type(one) is list else _value(one, pattern)
                for one in value
            ]
        case _:
            return about.words.get(value, value) if (about := _about(pattern)) else str(value)
    return joined([*items[:_MOST_ITEMS], *(["…"] if len(items) > _MOST_ITEMS else [])], "; ")


def _item(name: str, value: Any, pattern: str) -> Words:
    inner = next((one for one in (f"{pattern}.{name}", f"{pattern}.*.{name}") if one in declarations()), None)
    return joined([declarations()[inner].about.label if inner else name, _value(value, inner or pattern)], ": ")
