"""The species that are named in a project's tables, have no entry of their own, and so take [species.default]."""

from dataclasses import dataclass

from sinkbook.book.values import sums_by
from sinkbook.project.load import Project
from sinkbook.project.species import DEFAULT


@dataclass(frozen=True)
class DefaultSpecies:
    """`stems` is the most that any one monitoring has. `near` is an entry whose name is close to this one."""

    species: str
    stems: int
    near: str | None


def default_species(project: Project) -> list[DefaultSpecies]:
    """Those with the most stems come first."""
    species = project.species
    if DEFAULT not in species.names:
        return []
    stems = dict.fromkeys(project.strata.values("species") if project.strata else (), 0)
    for trees in (inventory.trees for inventory in project.inventories if inventory.trees):
        own: dict[str | None, int] = {}
        counts = sums_by(trees.frame["name_at"].to_numpy(), None, len(trees.names))
        for name, count in zip(trees.names, counts.tolist(), strict=True):
            own[name] = own.get(name, 0) + count
        stems |= {name: max(count, stems.get(name, 0)) for name, count in own.items() if count}
    lacking = (name for name in stems if name and species.own_position(name) is None)
    found = [DefaultSpecies(name, stems[name], species.own_or_nearest(name)) for name in lacking]
    return sorted(found, key=lambda one: (-one.stems, one.species))
