"""Whether burning, clearing and ploughing leave the old trees, dead wood and soil that the project counts on."""

import numpy as np

from sinkbook.carbon.pools.growth import species_of_strata
from sinkbook.carbon.pools.organic_soil import organic
from sinkbook.carbon.pools.vegetation import retained
from sinkbook.core.dates import anniversary
from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.review.facts import Facts

#: Up to this share of a stratum may be burnt or disturbed around the things that are kept.
_MINOR_SHARE = 0.1
_NEARLY_ALL = 0.9
#: AR-TOOL16 allows no second disturbance of the soil within this time.
_SOIL_REST_YEARS = 20


def _without_pools(facts: Facts, *pools: str) -> Cautious:
    kept = [pool for pool in facts.settings.project.pools if pool not in pools]
    return Cautious(_("those pools left out"), settings={("project", "pools"): kept})


def old_trees_lost(facts: Facts) -> None:
    strata, settings = facts.account.strata, facts.settings
    area_ha = strata.numbers("area_ha")
    prepared_ha, lost_ha = np.zeros(len(strata)), np.zeros(len(strata))
    for fire in settings.fire:
        if fire.kind == "site_preparation":
            prepared_ha[facts.stratum_of(fire.stratum)] += fire.area_ha
        elif not fire.understory:
            lost_ha[facts.stratum_of(fire.stratum)] += fire.area_ha
    for event in settings.disturbance:
        lost_ha[facts.stratum_of(event.stratum)] += event.area_ha if event.kind == "clearing" else 0
    burnt = np.fmax(prepared_ha / area_ha, strata.numbers("burned_fraction"))
    if "burnt_share" in (table := facts.book["strata"]):
        burnt = np.fmax(burnt, table.burnt_share.values)
    share = np.minimum(1, burnt + lost_ha / area_ha)
    treeless = np.fmax(strata.numbers("tree_cover"), strata.numbers("tree_agb_t_ha")) == 0
    for row in np.flatnonzero(retained(facts.account) & ~treeless & (share > _MINOR_SHARE)).tolist():
        name, place = strata.names[row], strata.at(row, "trees_retained")
        message = _(
            "trees_retained says that the old trees of {name} are never cut or killed, but {share:.0%} of it was burnt "
            "or cleared. Set it to false, so that their loss is counted, or make that land a stratum of its own.",
            name=name,
            share=float(share[row]),
        )
        if burnt[row] >= _NEARLY_ALL:
            facts.findings.failed("old-trees-lost", message, **place)
            continue
        facts.findings.query(
            "old-trees-lost",
            message,
            kind="contradiction",
            subject=name,
            values={"trees_retained": True, "burnt_or_cleared": share[row]},
            compared_with=_("the fires and clearings on record"),
            cautious=Cautious(_("the old trees counted as lost"), strata={"trees_retained": {name: False}}),
            **place,
        )


def residue_burnt(facts: Facts) -> None:
    """Dead wood and litter must stay on site for their own pools, and litter for the soil's too."""
    if not (pools := sorted(facts.account.pools)):
        return
    planted = facts.account.strata.values("planted")
    for at, fire in enumerate(facts.settings.fire):
        replanting = fire.kind == "site_preparation" and fire.date > anniversary(
            planted[facts.stratum_of(fire.stratum)], 1
        )
        if fire.kind != "residue" and not replanting:
            continue
        message = _(
            "The fire of {day} was set in {name} after its planting, and burnt its dead wood and litter. They must "
            "stay on site for these pools to count: {pools}. Take them out of `pools`.",
            day=fire.date,
            name=fire.stratum,
            pools=pools,
        )
        if fire.kind == "residue":
            facts.findings.failed("residue-burnt", message, key=f"fire.{at}.kind")
            continue
        facts.findings.query(
            "residue-burnt",
            message,
            kind="contradiction",
            subject=f"{fire.stratum}:{fire.date}",
            values={"area_ha": fire.area_ha, "pools": pools},
            compared_with=_("the stratum's planting date"),
            cautious=_without_pools(facts, *pools),
            key=f"fire.{at}.date",
        )


def soil_disturbed_again(facts: Facts) -> None:
    if "soil" not in facts.account.pools and "soil-conserved" not in facts.catalogue.ids:
        return
    strata = facts.account.strata
    rotations = np.array([*(entry.rotation_years for entry in facts.project.species.entries), None], dtype=np.float64)
    rotation_yr, disturbed = rotations[species_of_strata(facts.account)], strata.numbers("soil_disturbed_fraction")
    for row in np.flatnonzero((rotation_yr < _SOIL_REST_YEARS) & (disturbed > _MINOR_SHARE)).tolist():
        message = _(
            "Planting disturbs {share:.0%} of the soil of {name}, and rotation_years is {years:g}. The soil may not be "
            "disturbed again within 20 years. Say how the stand is renewed without that.",
            share=float(disturbed[row]),
            name=strata.names[row],
            years=float(rotation_yr[row]),
        )
        facts.findings.query(
            "soil-disturbed-again",
            message,
            kind="contradiction",
            subject=strata.names[row],
            values={"soil_disturbed_fraction": disturbed[row], "rotation_years": rotation_yr[row]},
            compared_with=_("the 20 years for which the soil must rest"),
            cautious=_without_pools(facts, "soil") if "soil" in facts.account.pools else None,
            **strata.at(row, "soil_disturbed_fraction"),
        )


def soil_not_kept(facts: Facts) -> None:
    """For a methodology that counts no soil carbon, and so allows no real loss of it."""
    strata = facts.account.strata
    disturbed = strata.numbers("soil_disturbed_fraction")
    for row in np.flatnonzero(disturbed > _MINOR_SHARE).tolist():
        place = strata.at(row, "soil_disturbed_fraction")
        message = _(
            "soil_disturbed_fraction is {share:.0%} in {name}. Disturbing over a tenth of it loses soil carbon, "
            "which this methodology neither allows nor counts. Check the share, or use one that counts the soil.",
            share=float(disturbed[row]),
            name=strata.names[row],
        )
        if disturbed[row] >= _NEARLY_ALL:
            facts.findings.failed("soil-not-kept", message, **place)
            continue
        facts.findings.query(
            "soil-not-kept",
            message,
            kind="contradiction",
            subject=strata.names[row],
            values={"soil_disturbed_fraction": disturbed[row]},
            compared_with=_("a share of {share:.0%}", share=_MINOR_SHARE),
            cautious=None,
            **place,
        )


def organic_soil_planted(facts: Facts) -> None:
    strata = facts.account.strata
    for row in np.flatnonzero(organic(facts.account)).tolist():
        message = _(
            "{name} has organic soil. Planting dries such a soil, and the gases that it then gives off are not "
            "counted. Take the land out, or show that its water table is kept.",
            name=strata.names[row],
        )
        facts.findings.query(
            "organic-soil-planted",
            message,
            kind="contradiction",
            subject=strata.names[row],
            values={"organic_soil": True},
            compared_with=_("the conditions of the methodology"),
            cautious=None,
            **strata.at(row, "organic_soil"),
        )


CHECKS = {
    "old-trees-lost": old_trees_lost,
    "residue-burnt": residue_burnt,
    "soil-disturbed-again": soil_disturbed_again,
    "soil-not-kept": soil_not_kept,
    "organic-soil-planted": organic_soil_planted,
}
