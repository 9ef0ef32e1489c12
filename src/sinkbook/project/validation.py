"""Validates project.toml, and turns pydantic's errors into findings that a forester can act on."""

import copy
import re
from collections.abc import Mapping
from typing import Any

from pydantic import BaseModel, ValidationError

from sinkbook.core.declaration import setting_of
from sinkbook.core.findings import PROJECT_FILE, Finding, Findings, suggest
from sinkbook.core.language import N_, Text, _
from sinkbook.core.section import BadSetting, section_in
from sinkbook.project.all_settings import AllSettings
from sinkbook.project.misplaced_keys import hint_for_key
from sinkbook.project.settings import Settings

#: A key of project.toml, such as ("monitoring", 0, "date").
Path = tuple[str | int, ...]
_NUMBER = N_("{value} is not a number. Write one with a decimal point and no quotes.")
_TABLE = N_("{value} should be a section or a table of keys. See the project file's reference.")
_MESSAGES = {
    "float_type": _NUMBER,
    "finite_number": _NUMBER,
    "int_type": N_("{value} is not a whole number. Write one with no quotes."),
    "string_type": N_("{value} should be text. Put it in quotes."),
    "string_too_short": N_("This is empty. Fill it in."),
    "bool_type": N_("{value} is neither true nor false. Write one of them, with no quotes."),
    "date_type": N_("{value} is not a date. Write it as 2020-12-31."),
    "list_type": N_("{value} should be a list. Put it in [ ], or write its section's name in [[ ]]."),
    "dict_type": _TABLE,
    "model_type": _TABLE,
    "greater_than": N_("{value} is too small. It must be over {gt}."),
    "greater_than_equal": N_("{value} is too small. It must be at least {ge}."),
    "less_than": N_("{value} is too large. It must be under {lt}; check the unit."),
    "less_than_equal": N_("{value} is too large. It must be at most {le}; check the unit."),
    "too_short": N_("{value} has too few items. Give at least {min_length}."),
    "too_long": N_("{value} has too many items. Give at most {max_length}."),
}


def validate(document: dict[str, Any], findings: Findings) -> tuple[Settings | None, list[Path]]:
    """The settings without their faulty keys, and the keys dropped. None if too little is left."""
    document = copy.deepcopy(document)
    dropped: list[Path] = []
    while True:
        try:
            return AllSettings.model_validate(document), dropped
        except ValidationError as error:
            faults = error.errors()
        # A later round only sees the gaps that the first one left.
        for fault in faults if not dropped else ():
            findings.error(_code(fault), _message(fault), key=".".join(map(str, _in_document(document, fault))))
        paths = {_in_document(document, fault)[: -1 if fault["type"] == "missing" else None] for fault in faults}
        if () in paths:
            return None, dropped
        for path in sorted(paths, key=lambda path: [f"{part:>9}" for part in path], reverse=True):
            *parents, last = path
            holder: Any = document
            for part in parents:
                holder = holder[part]
            del holder[last]
            dropped.append(path)


def without_echoes(findings: list[Finding]) -> list[Finding]:
    """The findings, less those that report a key as missing only because its faulty value was dropped."""
    invalid = tuple(f"{one.column}." for one in findings if (one.code, one.file) == ("value-invalid", PROJECT_FILE))
    return [one for one in findings if one.code != "key-missing" or not f"{one.column}.".startswith(invalid)]


def _in_document(document: Any, fault: Mapping[str, Any]) -> Path:
    """The path of the faulty key in project.toml, without the names that pydantic adds for the members of a union."""
    path: list[str | int] = []
    for position, part in enumerate(fault["loc"], 1):
        in_list = isinstance(document, list) and isinstance(part, int) and part < len(document)
        if in_list or (isinstance(document, dict) and part in document):
            document = document[part]
            path.append(part)
        elif fault["type"] == "missing" and position == len(fault["loc"]):
            path.append(part)
    return tuple(path)


def _code(fault: Mapping[str, Any]) -> str:
    return {"extra_forbidden": "key-unknown", "missing": "key-missing"}.get(fault["type"], "value-invalid")


def _message(fault: Mapping[str, Any]) -> Text:
    kind, context, key, given = fault["type"], fault.get("ctx", {}), fault["loc"][-1:], fault["input"]
    value = f'"{given[:80]}"' if isinstance(given, str) else str(given)[:80]
    if isinstance(context.get("error"), BadSetting):
        return context["error"].message
    if kind == "missing":
        field = _section_at(fault["loc"][:-1]).model_fields.get(key[0])
        if field and (other := setting_of(field).or_else):
            return _("{key} is missing. Add it, or {other}.", key=key, other=other)
        return _("{key} is missing. Add it.", key=key)
    if kind == "extra_forbidden":
        hint = hint_for_key(str(key[0]), _keys_at(fault["loc"][:-1]))
        return _("{key} is not a key here. {hint}", key=key, hint=hint)
    if kind == "literal_error":
        choices = re.findall(r"'[^']*'|\d+", context["expected"])
        choices = [choice if len(choice) < 4 else choice.strip("'") for choice in choices]
        return _("{value} is not one of the choices. {hint}", value=value, hint=suggest(str(given), choices))
    if kind in _MESSAGES:
        return Text(_MESSAGES[kind], value=value, **context)
    return _("{value} cannot be used ({reason}). See the project file's reference.", value=value, reason=fault["msg"])


def _section_at(path: Path) -> type[BaseModel]:
    section: Any = AllSettings
    for part in path:
        if part in section.model_fields:
            section = section_in(section.model_fields[part].annotation) or section
    return section


def _keys_at(path: Path) -> list[str]:
    return [field.alias or name for name, field in _section_at(path).model_fields.items()]
