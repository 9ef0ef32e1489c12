"""The published values and equations that a project may pick by name."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from typing import Any

from sinkbook.core.accents import without_accents
from sinkbook.core.language import Text, _
from sinkbook.defaults.data_files import read_toml


@dataclass(frozen=True)
class Published:
    """One published table. `keys` are the settings that take its names, with * for any species or entry."""

    label: Text
    unit: str
    source: Text | str
    keys: list[str]
    values: dict[str, Any]
    cautions: dict[str, Text]


@dataclass(frozen=True)
class Equation:
    """`residual_sd` is on the log scale. `basis` and `read_in` say where the coefficients were taken from."""

    label: Text
    agb_kg: str
    reference: str
    basis: str
    read_in: str = ""
    #: For an equation that was fitted on the trees of one genus.
    genus: str = ""
    dbh_range_cm: list[float] | None = None
    rcd_range_cm: list[float] | None = None
    residual_sd: float | None = None
    felled_trees: int | None = None

    @property
    def source(self) -> Text:
        if self.basis == "fitted":
            return _(
                "Fitted by Sinkbook to the felled trees of {reference}, as held in the {place}",
                reference=self.reference,
                place=self.read_in,
            )
        if self.basis == "abstract":
            return _("{reference}, as given in its abstract", reference=self.reference)
        if self.basis == "code":
            return _("{reference}, as read in others' program code and not in the paper", reference=self.reference)
        return _("{reference}, as quoted in {place}", reference=self.reference, place=self.read_in)


@cache
def tables() -> dict[str, Published]:
    return {
        name: Published(
            Text(entry["label"]),
            entry["unit"],
            _("{document}, table {table}", document=entry["document"], table=entry["table"])
            if "table" in entry
            else entry["document"],
            entry["keys"],
            entry["values"],
            {value: Text(caution["text"]) for value, caution in entry.get("cautions", {}).items()},
        )
        for name, entry in read_toml("published.toml").items()
    }


@cache
def tables_by_key() -> dict[str, dict[str, Published]]:
    """For each setting that takes a name: its names, each with the table that holds it."""
    found: dict[str, dict[str, Published]] = {}
    for table in tables().values():
        for key in table.keys:
            found.setdefault(key, {}).update(dict.fromkeys(table.values, table))
    return found


@cache
def equations() -> dict[str, Equation]:
    entries = read_toml("equations.toml")
    return {name: Equation(**entry | {"label": Text(entry["label"])}) for name, entry in entries.items()}


def plain(text: str) -> str:
    """Without case, accents or punctuation, so that "México" finds "Mexico"."""
    bare = without_accents(text)
    return " ".join(re.findall(r"[^\W_]+", bare.casefold()))


def find(name: str, names: Iterable[str]) -> str | None:
    wanted = plain(name)
    return next((known for known in names if plain(known) == wanted), None)


def catalogued(agb_kg: str) -> Equation | None:
    """The catalogue's entry for an equation that was picked by name, or typed out just the same."""
    typed = "".join(agb_kg.split())
    return next((entry for entry in equations().values() if entry.agb_kg.replace(" ", "") == typed), None)
