"""The most that planted stands are known to hold and to grow."""

from functools import cache
from typing import Any

import numpy as np

from sinkbook.defaults.data_files import read_toml
from sinkbook.defaults.published import plain

#: One genus has far fewer stands on record than all together, so its fastest is raised by this factor.
GENUS_MARGIN = 1.5
#: A stand's best years add up to this many times its mean increment.
PEAK_OVER_MEAN = 1.5
_GENERA = {
    "Pinus": "pine pino pinheiro",
    "Tectona": "teak teca",
    "Eucalyptus": "eucalypt eucalipto",
    "Populus": "poplar alamo",
    "Picea": "spruce",
    "Larix": "larch",
}


@cache
def _bounds() -> dict[str, Any]:
    return read_toml("growth_bounds.toml")


def source() -> str:
    return str(_bounds()["source"])


@cache
def _most_increment_t_ha_yr(species: str | None) -> float:
    age_yr, agb_t_ha = _bounds()["envelope"][1]
    word = plain(species or "").partition(" ")[0]
    of_genus = (
        GENUS_MARGIN * rate
        for genus, rate in _bounds()["increment"].items()
        if word in (genus.lower(), *_GENERA.get(genus, "").split())
    )
    return float(min([agb_t_ha / age_yr, *of_genus]))


def most_agb_t_ha(species: str | None, age_yr: float) -> float:
    """For a species whose genus has no record of its own, the bound is that of all planted forests."""
    ages, stocks = zip(*_bounds()["envelope"], strict=True)
    return min(float(np.interp(age_yr, ages, stocks)), _most_increment_t_ha_yr(species) * age_yr)


def most_growth_t_ha_yr(species: str | None) -> float:
    return PEAK_OVER_MEAN * _most_increment_t_ha_yr(species)
