"""From a map's values to categories."""

import re
import tomllib
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, suggest
from sinkbook.core.language import LANGUAGES, _, some
from sinkbook.defaults.countries import box_of
from sinkbook.land.eligibility.categories import CATEGORIES, CODES, DOUBTED, UNKNOWN
from sinkbook.land.eligibility.value_ranges import Range, category_in, faulty, ranges_of
from sinkbook.land.geometry import Array
from sinkbook.project.settings.land import Cover
from sinkbook.sheets import read_table
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec, TableSpec

LEGEND = TableSpec(
    "legend",
    (
        ColumnSpec("code", "id", _("Value on the map"), needed=True),
        ColumnSpec("category", "text", _("Category"), needed=True),
    ),
)


#: Earth Engine writes masked ground as 0, which is water in Dynamic World.
MASKED_OR_WATER = "0"
#: In MapBiomas, this is savanna in Brazil, and dry or open forest in Peru, Bolivia and Argentina.
FOREST_OR_SAVANNA = "4"


class Place(NamedTuple):
    """The project's country, if it names one, and points on its parcels."""

    country: str | None
    lon: Array
    lat: Array


@dataclass
class Legend:
    """A map's values and their categories. `strays` collects the values that were looked up and have no category.

    `doubted` is a value that has a second reading. Its ground is measured apart, so that a query can give its area.
    """

    listed: dict[str, str] = field(default_factory=dict)
    digits: range | None = None
    own: dict[str, str] = field(default_factory=dict)
    strays: set[str] = field(default_factory=set)
    doubted: str | None = None

    @cached_property
    def own_ranges(self) -> list[Range]:
        return ranges_of(self.own)

    @cached_property
    def listed_ranges(self) -> list[Range]:
        return ranges_of(self.listed)

    @property
    def faulty_ranges(self) -> list[str]:
        return faulty(self.own_ranges) + faulty(self.listed_ranges)

    @property
    def doubted_code(self) -> int:
        """The category that the doubted value has here."""
        return UNKNOWN if self.doubted is None else CODES[self.category(self.doubted)]

    def published(self, value: str) -> str | None:
        if self.digits is None:
            return self.listed.get(value) or category_in(self.listed_ranges, value)
        return self._by_beginning(value, self.listed)

    def category(self, value: str) -> str:
        code = normal(value)
        # A class of the user's own also covers its subclasses: 315 takes in 3151.
        found = self.own.get(code) or self._by_beginning(code, self.own, 3) or category_in(self.own_ranges, code)
        if (found := found or self.published(code)) is None:
            self.strays.add(value)
        return found or "unknown"

    def code(self, value: str) -> int:
        return DOUBTED if normal(value) == self.doubted else CODES[self.category(value)]

    def codes_in_ranges(self, values: Array) -> Array:
        """The code of each value that a range holds, and -1 for the others. A map may have millions of fractions."""
        codes = np.full(len(values), -1)
        for each in (*self.listed_ranges, *self.own_ranges):
            codes[(values >= each.low) & (values <= each.high)] = CODES[each.category]
        return codes

    def _by_beginning(self, code: str, table: dict[str, str], shortest: int = 1) -> str | None:
        if self.digits is None or not code.isdigit() or len(code) not in self.digits:
            return None
        return next((table[code[:size]] for size in range(len(code), shortest - 1, -1) if code[:size] in table), None)


def normal(value: str) -> str:
    """Return the standard spelling of a code: 3.0 and 03 become 3, and CORINE's 3.1.1 becomes 311."""
    value = value.strip().casefold()
    if whole := re.fullmatch(r"0*([0-9]+)([.,]0+)?", value):
        return whole[1]
    return value.replace(".", "") if re.fullmatch(r"[0-9](\.[0-9]){2,}\.?", value) else value


@cache
def published_legends() -> dict[str, dict[str, Any]]:
    return tomllib.loads(files("sinkbook.land.eligibility").joinpath("legends.toml").read_text(encoding="utf-8"))


def read_legend(folder: Folder, cover: Cover, key: str, findings: Findings, place: Place | None = None) -> Legend:
    own = {normal(value): str(category) for value, category in cover.classes.items()}
    if cover.legend in published_legends():
        return _published(cover, own, key, findings, place)
    if cover.legend and "." in cover.legend:
        return Legend(_from_table(folder, cover.legend, findings), own=own)
    if cover.legend:
        hint = suggest(cover.legend, published_legends())
        message = _("There is no legend {name}. {hint}", name=cover.legend, hint=hint)
        findings.error("legend-unknown", message, key=f"{key}.legend")
    return Legend(own=own)


def _published(cover: Cover, own: dict[str, str], key: str, findings: Findings, place: Place | None) -> Legend:
    entry = dict(published_legends()[str(cover.legend)])
    digits, grass = entry.pop("digits", None), [str(value) for value in entry.pop("grass", [])]
    national = entry.pop("countries", {}).get(place and place.country, {})
    listed = {str(value): category for part in (entry, national) for category in part for value in part[category]}
    if cover.grass:
        listed |= dict.fromkeys(grass, cover.grass)
    elif any(value not in own for value in grass):
        message = _(
            "{legend} has one class for all grass, and natural grassland is not the same as pasture. "
            'Say which it is here: grass = "pasture" or grass = "natural".',
            legend=cover.legend,
        )
        findings.error("grass-undecided", message, key=f"{key}.grass")
    legend = Legend(listed, range(digits[0], digits[1] + 1) if digits else None, own)
    given = {value: found for value in listed if (found := category_in(legend.own_ranges, value))} | own
    changes = [
        _("{value} from {old} to {new}", value=value, old=old, new=new)
        for value, new in given.items()
        if (old := legend.published(value)) not in (None, new)
    ]
    if cover.legend == "dynamic-world" and MASKED_OR_WATER not in given:
        legend.doubted = MASKED_OR_WATER
    elif cover.legend == "mapbiomas" and FOREST_OR_SAVANNA not in given and place and not place.country:
        _doubt_code_4(legend, place)
    if changes and cover.reason.strip():
        message = _("The legend was changed: {changes}. Reason: {reason}", changes=some(changes), reason=cover.reason)
        findings.warning("legend-changed", message, key=f"{key}.classes")
    elif changes:
        message = _("This changes the legend: {changes}. Say why, in `reason`.", changes=some(changes))
        findings.error("legend-reason-missing", message, key=f"{key}.classes")
    return legend


def _doubt_code_4(legend: Legend, place: Place) -> None:
    """With no country named, code 4 is forest only where the land cannot lie in a country that calls it savanna."""
    if any(box_of(code).holds(place.lon, place.lat).any() for code in ("PE", "BO", "AR")):
        legend.doubted = FOREST_OR_SAVANNA
        if not any(box_of(code).holds(place.lon, place.lat).all() for code in ("BR", "CO")):
            legend.listed[FOREST_OR_SAVANNA] = "forest"


def categories_by_word() -> dict[str, str]:
    """A category may be given by its name, or by its label in any language. The words are in lower case."""
    labels = {label.render(lang).casefold(): name for name, label in CATEGORIES.items() for lang in LANGUAGES}
    return labels | {name: name for name in CATEGORIES}


def _from_table(folder: Folder, file: str, findings: Findings) -> dict[str, str]:
    """Read a legend from a table."""
    known = categories_by_word()
    listed: dict[str, str] = {}
    if sheet := read_table(folder, TableSource.model_validate(file), LEGEND, findings):
        if sheet.frame.is_empty():
            findings.error("legend-empty", _("The legend has no rows. List each value of the map."), **sheet.at())
        for row, code, word in sheet.frame.select("row", "code", "category").drop_nulls().rows():
            if (category := known.get(word.casefold())) is None:
                message = _("{name} is not a category. {hint}", name=word, hint=suggest(word, CATEGORIES))
                findings.error("legend-category", message, **sheet.at(row, "category"))
            elif listed.setdefault(normal(code), category) != category:
                message = _("The code {code} has two categories. Keep one.", code=code)
                findings.error("legend-conflict", message, **sheet.at(row, "code"))
    return listed
