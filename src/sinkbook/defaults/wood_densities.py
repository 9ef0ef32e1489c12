"""The published wood densities of each species and genus, which a stated density is compared with."""

from functools import cache
from typing import NamedTuple

from sinkbook.defaults import published
from sinkbook.defaults.data_files import read_text

DENSITY_SOURCE = "Global Wood Density Database, Zanne et al. 2009"
#: The median of the database's species, in t/m³.
USUAL_DENSITY = 0.61
#: Trade names that mean one genus or species wherever it is planted.
_TRADE_NAMES = {
    **dict.fromkeys(("pine", "pines", "pino", "pinos", "pinheiro"), "Pinus"),
    **dict.fromkeys(("eucalypt", "eucalipto", "eucaliptos"), "Eucalyptus"),
    **dict.fromkeys(("teak", "teca", "teck"), "Tectona grandis"),
    **dict.fromkeys(("rubber", "caucho", "seringueira"), "Hevea brasiliensis"),
    **dict.fromkeys(("balsa", "balso"), "Ochroma pyramidale"),
    "melina": "Gmelina arborea",
}


class Taxon(NamedTuple):
    name: str
    mean_density: float
    highest_density: float


@cache
def _taxa() -> dict[str, str]:
    lines = read_text("taxon_densities.csv").splitlines()[1:]
    return {line.partition(",")[0].lower(): line for line in lines}


def taxon(name: str | None) -> Taxon | None:
    """The published densities of a species, or else of its genus."""
    first, *others = published.plain(name or "").split()[:2] or [""]
    head = _TRADE_NAMES.get(first, first).lower()
    if not (line := _taxa().get(" ".join([head, *others])) or _taxa().get(head)):
        return None
    known, mean, highest = line.split(",")
    return Taxon(known, float(mean), float(highest))
