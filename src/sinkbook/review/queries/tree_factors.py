"""Whether the densities, equations and factors that turn stems into carbon are plausible, alone and together."""

import math
from functools import partial

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.inventory.age_factors import measured_values
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults.ranges import range_of
from sinkbook.defaults.wood_densities import DENSITY_SOURCE, USUAL_DENSITY, taxon
from sinkbook.project.cautious_plots import times
from sinkbook.review.queries.published_ranges import beyond
from sinkbook.review.queries.stem_references import Stems, pantropical_kg, sample_stems, uses_density
from sinkbook.review.stated_values import Stated

#: Of the 58 sites of Chave et al. 2014, the heaviest has 1.51 times the biomass that their equation gives.
MOST_OVER_USUAL = 1.5
#: Densities are queried when their excess makes this share of the biomass, and their mean is this much too high.
_MATERIAL_SHARE, _MEAN_MARGIN = 0.02, 1.1
#: The IPCC's expansion factor for pines, and AR-TOOL14's root ratio and carbon fraction.
_USUAL = {"bef": 1.3, "root_shoot": 0.25, "carbon_fraction": 0.47}
_RANGES = {"wood_density": "species_density", "bef": "bef", "root_shoot": "root_shoot"}


def check_tree_factors(account: Account) -> None:
    if "species" not in account.book:
        return
    over_pantropical: dict[int, float] = {}
    if "trees" in account.book and account.book["trees"].size:
        stems = sample_stems(account)
        _check_densities(account, stems)
        over_pantropical = _check_equations(account, stems)
    for at in range(len(account.project.species.names)):
        _check_together(account, at, over_pantropical.get(at, 1))
    if "plots" in account.book and "coppice_factor" in account.book["plots"]:
        _check_coppice(account)


def _is_queried(account: Account, at: int, key: str) -> bool:
    """Whether a species' factor is above its own range, and so has a query already."""
    name, value = account.project.species.names[at], getattr(account.project.species.entries[at], key)
    found = value is not None and beyond(Stated(name, value), range_of(_RANGES.get(key, key)))
    return bool(found and found.side == "higher")


def _highest(stems: Stems) -> np.ndarray:
    return np.nan_to_num(stems.highest_density, nan=range_of("wood_density").ends[1])


def _check_densities(account: Account, stems: Stems) -> None:
    """The densities that the stems really take: from their rows, from a table, or from another name's entry."""
    trees, of_entries = account.book["trees"], account.book["species"].wood_density.values
    density, weight = trees.density.values[stems.rows], trees.agb_t_ha.values[stems.rows]
    queried = np.array([_is_queried(account, at, "wood_density") for at in range(len(of_entries))])
    judged = stems.uses_density & ~(queried[stems.entry] & (density == of_entries[stems.entry])) & (weight > 0)
    excess, usual = np.maximum(0, 1 - _highest(stems) / density), np.nan_to_num(stems.mean_density, nan=USUAL_DENSITY)
    for at, inventory in enumerate(account.project.inventories):
        if not (own := judged & (stems.monitoring == at)).any() or inventory.trees is None:
            continue
        share, mean, expected = (float(np.average(one[own], weights=weight[own])) for one in (excess, density, usual))
        if share <= _MATERIAL_SHARE or mean <= _MEAN_MARGIN * expected:
            continue
        message = _(
            "The stems of {day} take a wood density of {mean:.2f} t/m³ on average, and {expected:.2f} is published "
            "for their species. Check wood_density in the tree table, the density table and the species' entries: it "
            "is oven-dry weight over green volume.",
            day=inventory.monitoring.date,
            mean=mean,
            expected=expected,
        )
        limited = partial(_at_most_published, account, at)
        account.findings.query(
            "stem-densities",
            message,
            kind="plausibility",
            subject=str(inventory.monitoring.date),
            values={"mean wood density": round(mean, 2)},
            compared_with=Text("{source}", source=DENSITY_SOURCE),
            cautious=Cautious(_("the highest published densities"), columns={repr(trees.density): limited}),
            **inventory.trees.sheet.at(None, "wood_density"),
        )


def _at_most_published(account: Account, monitoring: int, density: np.ndarray) -> np.ndarray:
    stems = sample_stems(account, len(density))
    return np.where(stems.monitoring == monitoring, np.minimum(density, _highest(stems)), density)


def _check_equations(account: Account, stems: Stems) -> dict[int, float]:
    """Return each species entry's biomass over the pantropical one. Its density is judged apart."""
    trees, species = account.book["trees"], account.project.species
    stated = np.minimum(trees.density.values[stems.rows], _highest(stems))
    unread = np.nan_to_num(np.fmax(stems.mean_density, stated), nan=USUAL_DENSITY)
    reference = pantropical_kg(account, stems, np.where(stems.uses_density, trees.density.values[stems.rows], unread))
    per_ha = np.where(np.isnan(reference), 0, trees.stems_per_ha.values[stems.rows])
    own, usual = (
        np.bincount(stems.entry, per_ha * np.nan_to_num(kg)) for kg in (trees.agb_kg.values[stems.rows], reference)
    )
    ratios = {int(at): float(own[at] / usual[at]) for at in np.flatnonzero(usual)}
    for at, ratio in ratios.items():
        name, entry = species.names[at], species.entries[at]
        if ratio <= MOST_OVER_USUAL:
            continue
        key = "volume_m3" if entry.volume_m3 else "agb_kg"
        message = _(
            "At the project's own diameters, the equation of {name} gives {ratio:,.1f} times the biomass of the "
            "pantropical equation. Check its units and coefficients, or test it on felled trees.",
            name=name,
            ratio=ratio,
        )
        lowered = times(trees.species.values == at + 1, 1 / ratio)
        account.findings.query(
            "equation-too-high",
            message,
            kind="plausibility",
            subject=name,
            values={key: entry.equation} | ({"bef": entry.bef} if entry.volume_m3 else {}),
            compared_with=Text("Chave et al. 2005, 2014"),
            cautious=Cautious(_("the pantropical biomass"), columns={repr(trees.agb_kg): lowered}),
            key=f"species.{name}.{key}",
        )
    return ratios


def _check_together(account: Account, at: int, over_pantropical: float) -> None:
    """Factors that are each inside their range multiply, and may still be far too high together."""
    name, entry = account.project.species.names[at], account.project.species.entries[at]
    per_plot = "plots" in account.book and "volume_m3_ha" in account.book["plots"]
    by_volume = bool(entry.volume_m3 or entry.growth.volume_m3_ha or per_plot)
    usual = {key: value for key, value in _USUAL.items() if by_volume or key != "bef"}
    if by_volume or uses_density(account)[at]:
        usual["wood_density"] = known.mean_density if (known := taxon(name)) else USUAL_DENSITY
    stated = {key: value for key in usual if (value := getattr(entry, key)) is not None}
    # Young stands rightly have high factors, so one that changes with age is judged by its lowest measured value.
    by_age = {key: min(values) for key in usual if (values := measured_values(account, at, key))}
    stated |= by_age
    stated |= {key: own.value for key, own in account.settings.parameters.items() if key in usual and key not in stated}
    if over_pantropical > MOST_OVER_USUAL or any(_is_queried(account, at, key) for key in stated):
        return
    ratios = {
        key: (1 + value) / (1 + usual[key]) if key == "root_shoot" else value / usual[key]
        for key, value in stated.items()
    }
    if entry.agb_kg and over_pantropical > 1:
        ratios["agb_kg"] = over_pantropical
    high = [key for key, ratio in ratios.items() if ratio > 1]
    if len(high) < 2 or (product := math.prod(ratios.values())) <= MOST_OVER_USUAL:
        return
    against = some(Text("{key} = {value}", key=key, value=usual[key]) for key in stated)
    message = _(
        "Each factor of {name} is within its range, but together they give {product:.1f} times the carbon of usual "
        "values ({usual}). The high ones are {keys}. Check that they come from the same kind of stand.",
        name=name,
        product=product,
        usual=against,
        keys=high,
    )
    lowered = {key: usual[key] for key in stated if key in high} | {
        f"{key}_by_age": None for key in by_age if key in high
    }
    account.findings.query(
        "factors-together",
        message,
        kind="plausibility",
        subject=name,
        values=stated | {"equation": entry.equation},
        compared_with=against,
        cautious=Cautious(_("the usual values"), {("species", name, key): value for key, value in lowered.items()}),
        key=f"species.{name}",
    )


def _check_coppice(account: Account) -> None:
    """The roots of a coppice are those of the stand that was cut, which cannot have outweighed a mature forest."""
    plots, published = account.book["plots"], range_of("forest_agb")
    factor, most_t_ha = plots.coppice_factor.values, published.ends[1]
    monitoring = account.book["stratum_periods"].interval.values[plots.part.values - 1] - 1
    for at, inventory in enumerate(account.project.inventories):
        own = (monitoring == at) & (factor > 1)
        if not own.any() or (cut_t_ha := float((plots.agb_t_ha.values * factor)[own].mean())) <= most_t_ha:
            continue
        message = _(
            "harvested_m3_ha over standing_m3_ha gives the coppice of {day} the roots of a stand of {stock:,.0f} t/ha, "
            "and mature forest holds at most {most}. Check both volumes.",
            day=inventory.monitoring.date,
            stock=cut_t_ha,
            most=most_t_ha,
        )
        account.findings.query(
            "coppice-roots",
            message,
            kind="plausibility",
            subject=str(inventory.monitoring.date),
            values={"harvested_m3_ha / standing_m3_ha": np.sort(factor[own])},
            compared_with=Text("{source}", source=published.source),
            cautious=Cautious(_("no old roots"), columns={repr(plots.coppice_factor): partial(np.where, own, 1.0)}),
            **inventory.plots.sheet.at(None, "harvested_m3_ha"),
        )
