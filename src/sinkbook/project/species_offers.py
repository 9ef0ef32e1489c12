"""The species list: what a name may stand for, and the published values that each species is offered with.

No calculation takes a value from here. An offer counts only once its settings stand in project.toml.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from sinkbook.core.findings import nearest
from sinkbook.core.language import Text, _, some
from sinkbook.defaults import published
from sinkbook.defaults.data_files import read_toml
from sinkbook.defaults.published import plain
from sinkbook.project.botany import binomial, genus, species_of

Match = Literal["scientific", "common", "similar"]
#: Each offered key, and the keys of an entry that already say the same.
_SAID_BY = {
    "wood_density": ("wood_density",),
    "root_shoot": ("root_shoot", "root_shoot_by_age"),
    "agb_kg": ("agb_kg", "volume_m3"),
    "growth": ("growth",),
}
_LEAST_LIKENESS = 87


@dataclass(frozen=True)
class SpeciesOffer:
    """One species of the list. Each of its four values is the name of a published one.

    Only a `match` of "scientific" settles the species. Any other must be put to the user.
    """

    species: str
    wood_density: str
    root_shoot: str
    agb_kg: str
    growth: str
    synonyms: list[str]
    #: Each common name, and whether it comes from a published list. The others are model-made.
    common_names: dict[str, bool]
    note: Text | None
    match: Match = "scientific"

    def settings(self, stated: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """The keys to write under [species.NAME]. Those that the entry `stated` already covers are left out."""
        offered = {key: getattr(self, key) for key in _SAID_BY} | {"growth": {"agb_t_ha": self.growth}}
        taken = {key for key, value in (stated or {}).items() if value != {}}
        return {key: value for key, value in offered.items() if taken.isdisjoint(_SAID_BY[key])}


@cache
def _meanings_in_peru() -> dict[str, list[str]]:
    return read_toml("common_names.toml")


@cache
def listed_species() -> tuple[SpeciesOffer, ...]:
    data = read_toml("species.toml")

    def offer(name: str, entry: dict[str, Any]) -> SpeciesOffer:
        in_peru = [common for common, species in _meanings_in_peru().items() if name in species]
        own = [common for common in entry["common_names"] if published.find(common, in_peru) is None]
        return SpeciesOffer(
            name,
            **{key: entry[key] for key in _SAID_BY},
            synonyms=entry.get("synonyms", []),
            common_names=dict.fromkeys(own, False) | dict.fromkeys(in_peru, True),
            note=Text(data["notes"][entry["note"]]["text"]) if "note" in entry else None,
        )

    return tuple(offer(name, entry) for name, entry in data["species"].items())


def offer_species(name: str) -> list[SpeciesOffer]:
    """The listed species that a name may stand for, each with the `settings()` to write. It may be none, or several."""
    match, found = next((pair for pair in _matches(name[:200]) if pair[1]), ("similar", []))
    return [replace(one, match=match) for one in found]


def _matches(name: str) -> Iterator[tuple[Match, list[SpeciesOffer]]]:
    """The matches of each kind, from the surest down."""
    listed, words = listed_species(), set(plain(name).split())

    def called(common: str) -> list[SpeciesOffer]:
        return [one for one in listed if published.find(common, one.common_names)]

    def holds_the_words(one: SpeciesOffer) -> bool:
        """Each word starts a word of one of its names, as in "P. patula"."""
        names = (f" {plain(known)}" for known in (one.species, *one.synonyms, *one.common_names))
        return any(all(f" {word}" in known for word in words) for known in names)

    scientific = species_of(binomial(name))
    yield "scientific", [one for one in listed if published.find(scientific, (one.species, *one.synonyms))]
    yield "common", called(name)
    yield "similar", [one for one in listed if words and holds_the_words(one)]
    spellings = sorted({plain(known) for one in listed for known in (one.species, *one.common_names)})
    meant = nearest(plain(name), spellings, _LEAST_LIKENESS) or ""
    yield "similar", called(meant) or [one for one in listed if plain(one.species) == meant]
    yield "similar", [one for one in listed if genus(one.species) == genus(name)]


def other_meanings(common_name: str) -> list[str]:
    """The species outside the list that a published common name also stands for."""
    known = published.find(common_name, _meanings_in_peru())
    listed = {one.species for one in listed_species()}
    return [species for species in _meanings_in_peru().get(known or "", []) if species not in listed]


def common_name_hint(name: str) -> Text | None:
    """For a message about a species with no entry, when its name is a common one."""
    if not (meant := [one.species for one in offer_species(name) if one.match == "common"]):
        return None
    return _(
        "{name} may be {species}, but a common name is never taken for a species. See sinkbook species.",
        name=name,
        species=some(meant),
    )
