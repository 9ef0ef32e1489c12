"""Tells a value that the holder stated in project.toml from one that the file leaves to its default."""

import re
from typing import Any

from pydantic import BaseModel

from sinkbook.core.findings import PROJECT_FILE
from sinkbook.core.language import _

STATED, BY_DEFAULT = _("Stated by the holder"), _("Sinkbook's default, since the holder states none")
#: Where a value came from, as the book gives it: the file, the key, and any source that the user gave.
ORIGIN = re.compile(rf"{re.escape(PROJECT_FILE)}(?:, (?P<key>[^:]*))?(?:: (?P<source>.*))?", re.DOTALL)


def is_default(node: Any, key: str) -> bool:
    """Whether a dotted key is one that the settings have, and that the file does not give."""
    step, _dot, rest = key.partition(".")
    if isinstance(node, BaseModel) and step in type(node).model_fields:
        return step not in node.model_fields_set or is_default(getattr(node, step), rest)
    if isinstance(node, list) and step.isdecimal() and int(step) < len(node):
        return is_default(node[int(step)], rest)
    # An entry's name may hold dots, as "Pinus sp." does.
    names = [name for name in node if key.startswith(f"{name}.")] if isinstance(node, dict) else []
    return any(is_default(node[name], key.removeprefix(f"{name}.")) for name in names)
