"""Puts a query's values into the reader's words. A reason quotes them as they are, in one form for all languages."""

import re
from collections.abc import Callable, Iterator

from sinkbook.core.language import Text, _, show

#: The keys that are no setting or column, and those whose setting means something else.
_LABELS = {
    "after": _("After"),
    "area shares": _("Shares of the area"),
    "areas": _("Areas"),
    "attractive by": _("Attractive by"),
    "bands": _("Number of bands"),
    "before": _("Before"),
    "beyond the reserve": _("Beyond the reserve"),
    "bias": _("Bias"),
    "burnt_or_cleared": _("Share burnt or cleared"),
    "by npv": _("By net present value"),
    "by the rate": _("By the rate"),
    "category": _("Category"),
    "clear_felled": _("Clear-felled"),
    "code 4": _("Code 4"),
    "codes": _("Codes"),
    "corner": _("Corner"),
    "count": _("How many"),
    "curve": _("Curve"),
    "dates": _("Dates"),
    "diameters in all": _("Sum of the diameters"),
    "distance_km": _("Distance, km"),
    "entry": _("Nearest name"),
    "equation": _("Equation"),
    "fault": _("Fault"),
    "figures": _("Figures"),
    "first row": _("First row"),
    "forest_gain_ha": _("Gain of forest, ha"),
    "forest_ha": _("Forest, ha"),
    "genera": _("Genera"),
    "ha": _("Area, ha"),
    "harvested_m3_ha / standing_m3_ha": _("Harvested over standing volume"),
    "high_risks": _("High risks"),
    "highest": _("Highest value"),
    "in_plots": _("In the plots"),
    "last": _("Last date"),
    "latitude": _("Latitude"),
    "longitude": _("Longitude"),
    "losses": _("Losses"),
    "m per cm": _("Metres of height per cm of diameter"),
    "m3/ha/yr": _("m³/ha a year"),
    "mean": _("Mean"),
    "mean wood density": _("Mean wood density"),
    "measured": _("Measured"),
    "missed_after": _("Not counted after"),
    "missing": _("Not given"),
    "names": _("Names"),
    "net_by_year": _("Net amount of each year"),
    "not made good": _("Not made good"),
    "of the other terms": _("Of the other terms"),
    "on_record": _("On record"),
    "others": _("Others"),
    "outside_ha": _("Outside, ha"),
    "parts": _("Parts"),
    "plan": _("As planned"),
    "planned_share": _("Planned share"),
    "plots": _("Plots"),
    "projected": _("Projected"),
    "read as": _("Read as"),
    "records": _("Records"),
    "registry": _("Registry"),
    "rows": _("Rows"),
    "seasons": _("Seasons"),
    "share": _("Share"),
    "shares": _("Shares"),
    "sizes": _("Areas"),
    "steepest": _("Steepest slope"),
    "stems": _("Stems"),
    "stems per ha in all": _("Stems per ha in all"),
    "strata": _("Strata"),
    "sum": _("Sum"),
    "supported": _("What the data supports"),
    "system": _("Coordinate system"),
    "t CO2e above the stock": _("t CO2e above the stock"),
    "timber_species": _("Timber species"),
    "unseen_ha": _("Not on the maps, ha"),
    "wildfires": _("Wildfires"),
    "without options": _("Without options"),
    "years": _("Years"),
}
#: These hold the user's own names, which may look like a number or like one of Sinkbook's words.
_OF_NAMES = {"codes", "first row", "missing", "names", "parcels", "plots", "species", "strata", "words"}
_WORDS = {"True": _("Yes"), "False": _("No"), "blank": _("left blank")}
_HASH, _MARKS, _DECIMAL = re.compile(r"\.\.\. #\w{12}$"), re.compile(r"(\[|\]|, |: )"), re.compile(r"-?\d+\.\d+")


def values_in_words(
    quoted: str, lang: str, label: Callable[[str], str], meaning: Callable[[str, str], Text | str]
) -> str:
    """`label` gives the words for any other key, and `meaning` those for a word under a key."""
    ending = cut[0] if (cut := _HASH.search(quoted)) else ""

    def item(key: str, word: str) -> str:
        if key in _OF_NAMES:
            return word
        if _DECIMAL.fullmatch(word):
            return word.replace(".", ",") if lang == "es" else word
        return show(_WORDS.get(word) or meaning(key, word), lang)

    def value(key: str, given: str) -> str:
        if not given.startswith("["):
            return item(key, given)
        marks = {"[": "(", "]": ")", ", ": "; ", ": ": ": "}
        parts = _MARKS.split(given[1:].removesuffix("]"))
        # What stands before a colon is a name, such as a stratum's.
        followed = zip(parts, [*parts[1:], ""], strict=True)
        return "".join(marks.get(one) or (one if then == ": " else item(key, one)) for one, then in followed) or "–"

    def name(key: str) -> str:
        return ", ".join(_LABELS[one].render(lang) if one in _LABELS else label(one) for one in key.split(", "))

    return (
        " · ".join(f"{name(key)}: {value(key, given)}" for key, given in _pairs(quoted.removesuffix(ending))) + ending
    )


def _pairs(quoted: str) -> Iterator[tuple[str, str]]:
    key, _equals, rest = quoted.partition(" = ")
    while following := re.search(r", ([^,=\[\]]+) = ", rest):
        yield key, rest[: following.start()]
        key, rest = following[1], rest[following.end() :]
    yield key, rest
