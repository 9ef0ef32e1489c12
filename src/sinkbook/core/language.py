"""Messages that are translated into English or Spanish when they are shown, with that language's number format."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache
from importlib.resources import files
from numbers import Real
from string import Formatter
from typing import Any

LANGUAGES = ("en", "es")
_SWAP_SEPARATORS = str.maketrans(",.", ".,")


def N_(message: str) -> str:
    """Mark a constant for the catalogues. `translate` or `Text` shows it later."""
    return message


@cache
def catalogue(lang: str) -> dict[str, str]:
    """All of a language's gettext catalogues, as one look-up."""
    from babel.messages.pofile import read_po

    found: dict[str, str] = {}
    for path in sorted(files("sinkbook").joinpath("locale", lang).iterdir(), key=str):
        if path.name.endswith(".po"):
            with path.open("rb") as stream:
                found |= {str(entry.id): str(entry.string) for entry in read_po(stream) if entry.id and entry.string}
    return found


def translate(message: str, lang: str) -> str:
    return message if lang == "en" else catalogue(lang).get(message, message)


def format_number(value: float, lang: str, spec: str = ",.10g") -> str:
    """A number by a Python format spec: 1,234.5 in English and 1.234,5 in Spanish."""
    text = format(value + 0, spec)
    return text.translate(_SWAP_SEPARATORS) if lang == "es" else text


class Citation(str):
    """A place in a published text, such as "AR-TOOL16, tables 4 to 6". It is kept in English, and shown in either."""

    __slots__ = ()

    def render(self, lang: str) -> str:
        if lang == "en":
            return str(self)
        return _CITING.sub(lambda word: translate(word[0], lang), self)


_CITING_WORDS = (
    *(N_("Annex"), N_("annex"), N_("Appendix"), N_("Decision"), N_("paragraph"), N_("eq."), N_("to"), N_("and")),
    *(N_("Outlook"), N_("footnote")),
    *(N_("steps"), N_("step"), N_("tables"), N_("table"), N_("IKI AFOLU guidance"), N_("IPCC 2019 Refinement")),
)
_CITING = re.compile(rf"\b(?:{'|'.join(map(re.escape, _CITING_WORDS))})(?!\w)")


@lru_cache(maxsize=8192)
def pieces(template: str) -> list[tuple[str, str, str]]:
    """Each stretch of a message's own words, with the name and the format of the field that follows it, if any."""
    return [(literal, name or "", spec or "") for literal, name, spec, _conversion in Formatter().parse(template)]


def _field(value: Any, spec: str, lang: str) -> str:
    if isinstance(value, Text | Citation):
        return value.render(lang)
    if isinstance(value, list | tuple):
        return ", ".join(_field(item, spec, lang) for item in value)
    # A bare integer is a year, a row or an id, and takes no separator.
    if isinstance(value, float) or (spec and isinstance(value, Real)):
        return format_number(value, lang, spec or ",.10g")  # type: ignore[arg-type]
    return format(value, spec)


class Text:
    """A message and its named fields. Fields are never read as templates, so users' text stays text."""

    __slots__ = ("fields", "message")

    def __init__(self, message: str, /, **fields: object) -> None:
        self.message = message
        self.fields = fields

    def render(self, lang: str = "en") -> str:
        template = translate(self.message, lang)
        if not self.fields:
            return template.replace("{{", "{").replace("}}", "}")
        return "".join(
            literal + (_field(self.fields[name], spec, lang) if name else "")
            for literal, name, spec in pieces(template)
        )

    def __str__(self) -> str:
        return self.render()

    def __repr__(self) -> str:
        return f"Text({self.render()!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.render() == other.render()

    def __hash__(self) -> int:
        return hash(self.message)


_ = Text


def show(words: Text | str | None, lang: str) -> str:
    """Return our own text translated into `lang`. A plain string is the user's own, and is returned as it is."""
    return words.render(lang) if isinstance(words, Text | Citation) else words or ""


def some(items: Iterable[object], most: int = 8) -> Text:
    """Return a list for a message: the first `most` items, and a count of the rest."""
    listed = list(items)
    if len(listed) <= most:
        return Text("{items}", items=listed)
    return _("{items} and {more:,} more", items=listed[:most], more=len(listed) - most)
