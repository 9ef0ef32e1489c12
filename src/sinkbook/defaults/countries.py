"""Countries by their ISO 3166 codes, each with its name and a box around it."""

from functools import cache
from typing import Any, NamedTuple

from sinkbook.core.accents import in_ascii
from sinkbook.core.language import LANGUAGES
from sinkbook.defaults.data_files import read_toml


class Box(NamedTuple):
    """In degrees. A box that crosses the 180th meridian has a `west` above its `east`."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, lon: Any, lat: Any, margin_deg: float = 0) -> Any:
        """Whether each point lies in the box, or within a margin of it. It takes numbers or arrays."""
        width = (self.east - self.west) % 360 or 360
        across = (lon - self.west + margin_deg) % 360 <= width + 2 * margin_deg
        return across & (lat >= self.south - margin_deg) & (lat <= self.north + margin_deg)


@cache
def _boxes() -> dict[str, list[float]]:
    return read_toml("countries.toml")


def box_of(code: str) -> Box:
    return Box(*_boxes()[code])


@cache
def names(lang: str) -> dict[str, str]:
    """Each country's name in one language, by its code."""
    from babel import Locale

    return {code: name for code, name in Locale(lang).territories.items() if code in _boxes()}


def code_of(country: str) -> str | None:
    """The two-letter code for a code of two or three letters, or for a name in English, Spanish or Portuguese."""
    if (code := country.strip().upper()) in _boxes():
        return code
    from babel.core import get_global

    known = {_plain(name): code for lang in (*LANGUAGES, "pt") for code, name in names(lang).items()}
    known |= {alias.casefold(): codes[0] for alias, codes in get_global("territory_aliases").items() if len(codes) == 1}
    found = known.get(_plain(country))
    return found if found in _boxes() else None


def _plain(name: str) -> str:
    return in_ascii(name.strip()).casefold()
