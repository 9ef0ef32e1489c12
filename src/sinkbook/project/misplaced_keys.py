"""Says where a key belongs when it stands under the wrong heading of project.toml."""

from collections.abc import Collection
from typing import get_origin

from sinkbook.core.findings import nearest, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.core.section import bare
from sinkbook.defaults.factors import parameters
from sinkbook.project.declarations import declarations

#: A key this like one of the heading's own is taken for a slip of the pen, though another heading has it.
_SLIP_SCORE = 85


def hint_for_key(key: str, own_keys: Collection[str]) -> Text:
    """The end of a message about a key that is not among the `own_keys` of its heading."""
    return where_it_belongs(key, own_keys) or suggest(key, own_keys)


def where_it_belongs(key: str, own_keys: Collection[str]) -> Text | None:
    if nearest(key, own_keys, _SLIP_SCORE):
        return None
    declared = [one for one in declarations().values() if one.key == key]
    sections = [one.pattern.rpartition(".")[0] for one in declared if one.field]
    headings = [_heading(section) for section in sections if section]
    if any(one.pattern == f"strata.{key}" for one in declared) and key != "stratum":
        headings.insert(0, "[site]")
    if key in parameters():
        headings.append("[parameters]")
    if headings:
        return _("It belongs under another heading: {keys}. Move it there.", keys=some(headings, 4))
    return _("It belongs at the top of the file, or is a heading of its own.") if sections else None


def _heading(section: str) -> str:
    """As it is typed, such as [[land.cover]] for `land.cover.*` and [species.….growth] for `species.*.growth`."""
    steps = section.split(".")
    in_lists = {at for at, step in enumerate(steps) if step == "*" and _is_list(".".join(steps[:at]))}
    name = ".".join(step for at, step in enumerate(steps) if at not in in_lists).replace("*", "…")
    return f"[[{name}]]" if len(steps) - 1 in in_lists else f"[{name}]"


def _is_list(pattern: str) -> bool:
    field = declarations()[pattern].field
    return field is not None and get_origin(bare(field.annotation)[0][0]) is list
