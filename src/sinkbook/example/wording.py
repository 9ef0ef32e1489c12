"""The words in an example's TOML that a holder would write in their own language, such as names, sources and notes."""

import json
import re
from collections.abc import Iterator
from importlib.resources import files

from sinkbook.core.language import translate

_KEYS = (
    *("name", "source", "note", "justification", "insignificant", "distinction", "measures", "responsible", "evidence"),
    *("baseline", "unit", "baseline_justification", "description", "accuracy", "rebound_effects", "policy_frameworks"),
)
#: One of those keys, with its text or with the only text in its list.
_OWN_WORDS = re.compile(rf'\b((?:{"|".join(_KEYS)}) = \[?)"([^"]*)"')


def own_words(settings: str) -> Iterator[str]:
    """What the catalogues must translate."""
    return (found[2] for found in _OWN_WORDS.finditer(settings))


def packaged(name: str, lang: str = "en") -> str:
    """The text of one of this package's TOML files, with those words in `lang`."""
    settings = files(__package__).joinpath(f"{name}.toml").read_text(encoding="utf-8")
    return _OWN_WORDS.sub(lambda found: found[1] + json.dumps(translate(found[2], lang), ensure_ascii=False), settings)
