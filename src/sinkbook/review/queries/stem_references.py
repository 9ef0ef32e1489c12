"""What is published for each stem of the book: the wood density of its species, and its pantropical biomass."""

from typing import NamedTuple

import numpy as np

from sinkbook.book.parse import parse
from sinkbook.book.values import apply
from sinkbook.carbon.account import Account
from sinkbook.defaults import published
from sinkbook.defaults.wood_densities import taxon
from sinkbook.project.settings.trees import STEM_VARIABLES
from sinkbook.project.stems import equation_reads

#: A larger inventory is judged on an even sample of this many stems.
_MOST_STEMS = 20_000
#: Small stems carry more leaves and branches than the pantropical equation allows: (dbh in cm, factor) at two sizes.
_SMALL_STEMS = ((5, 15), (2, 1))
_LEAST_DBH_CM = 2


class Stems(NamedTuple):
    """Arrays over a sample of the book's stems. `rows` are their rows, and a published density is NaN if unknown."""

    rows: np.ndarray
    entry: np.ndarray
    monitoring: np.ndarray
    uses_density: np.ndarray
    mean_density: np.ndarray
    highest_density: np.ndarray


def uses_density(account: Account) -> np.ndarray:
    """For each species entry: whether its stems' biomass depends on a wood density."""
    species = account.project.species
    by_volume = np.array([bool(entry.volume_m3) for entry in species.entries], dtype=bool)
    return equation_reads(species, "rho")[: len(by_volume)] | by_volume


def sample_stems(account: Account, most: int = _MOST_STEMS) -> Stems:
    """A stem's name is the one in its row, or else its species entry's, or else its stratum's."""
    trees, parts = account.book["trees"], account.book["stratum_periods"]
    rows = np.linspace(0, trees.size - 1, min(most, trees.size)).round().astype(np.intp)
    part = account.book["plots"].part.values[trees.plot.values[rows] - 1] - 1
    entry, monitoring = trees.species.values[rows] - 1, parts.interval.values[part] - 1
    names: list[str | None] = []
    name_at, start = np.zeros(len(rows), np.intp), 0
    for stems in (one.trees for one in account.project.inventories if one.trees):
        own = (start <= rows) & (rows < start + stems.frame.height)
        name_at[own] = stems.frame["name_at"].to_numpy()[rows[own] - start] + len(names)
        names += stems.names
        start += stems.frame.height
    of_strata, stratum = account.strata.values("species"), parts.stratum.values[part] - 1
    # A name has one entry, so each name is looked up once for each stratum.
    _kinds, firsts, kind = np.unique(name_at * len(of_strata) + stratum, return_index=True, return_inverse=True)
    densities = []
    for at in firsts:
        name, of_entry = names[name_at[at]], account.project.species.names[entry[at]]
        found = taxon(name) or taxon(of_entry) or (None if name else taxon(of_strata[stratum[at]]))
        densities.append(found[1:] if found else (np.nan, np.nan))
    mean, highest = np.array(densities, dtype=float).reshape(-1, 2)[kind].T
    return Stems(rows, entry, monitoring, uses_density(account)[entry], mean, highest)


def pantropical_kg(account: Account, stems: Stems, density: np.ndarray) -> np.ndarray:
    """Chave's biomass for each stem, raised for small ones. It is NaN for a stem with no diameter, or a tiny one.

    The equation without height serves where a stem has none. It also serves where it gives more and the species'
    own equation reads no height, since that equation cannot know that a stem is short.
    """
    trees = account.book["trees"]
    dbh = trees.dbh_cm.values[stems.rows]
    sizes = {"dbh": np.where(dbh >= _LEAST_DBH_CM, dbh, np.nan), "h": trees.height_used_m.values[stems.rows]}
    with_height, without = (
        apply(parse(published.equations()[name].agb_kg, STEM_VARIABLES), sizes | {"rho": density})
        for name in ("chave2014", "chave2005-moist-dbh")
    )
    reads_height = equation_reads(account.project.species, "h")[stems.entry]
    return np.where(reads_height, with_height, np.fmax(with_height, without)) * np.interp(dbh, *_SMALL_STEMS)
