"""The land, its soil and what is planted on it."""

from pathlib import PurePosixPath
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sinkbook.carbon.pools.growth import species_of_strata
from sinkbook.carbon.pools.organic_soil import mineral, organic, tested
from sinkbook.carbon.strata import name_strata
from sinkbook.core.language import Text, _
from sinkbook.review.area_shares import area_share
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import UNANSWERED, Outcome, failed, met, not_shown, unknown
from sinkbook.review.period_answers import PeriodAnswers

__all__ = [
    "added_dates",
    "boundaries_mapped",
    "eligibility",
    "map_quality",
    "mineral_soil",
    "no_wetland",
    "soil_pool",
]
_MAP_SUFFIXES = (".kml", ".kmz", ".gpkg", ".geojson", ".shp", ".zip", ".gpx", ".tif", ".tiff")


def failed_in_strata(facts: Facts, faulty: NDArray[np.bool_], column: str, reason: Text) -> Outcome:
    message = _("{reason} Strata: {names}.", reason=reason, names=name_strata(facts.account, faulty))
    return failed(message, **facts.account.strata.at(int(faulty.argmax()), column))


def strata_where(facts: Facts, column: str, value: Any) -> NDArray[np.bool_]:
    return (facts.account.strata.frame[column] == value).fill_null(False).to_numpy()


def _overlaid(facts: Facts) -> bool:
    if (land := facts.settings.land) is None or not land.cover:
        return False
    # A File Geodatabase is a folder, and the inputs are the files in it.
    parcels = PurePosixPath(land.parcels.replace("\\", "/"))
    return any(parcels in (path, path.parent) for path in map(PurePosixPath, facts.project.folder.used))


def eligibility(facts: Facts) -> Outcome:
    if not _overlaid(facts):
        return unknown(_("The project has no parcels and land cover maps to test."))
    if any(finding.code == "afforestation-history" for finding in facts.project.findings):
        return unknown(_("The maps were tested at the start alone. Show the land's earlier history."))
    if any(finding.code == "legend-changed" for finding in facts.project.findings):
        return unknown(_("The maps were read with a changed legend. Show that the change is right."))
    return met(_("The strata count no more land than the maps show to be eligible."))


def _map_in_evidence(facts: Facts, requirement: str) -> bool:
    return any(name.lower().endswith(_MAP_SUFFIXES) for name in PeriodAnswers(facts.account).evidence_for(requirement))


def boundaries_mapped(facts: Facts) -> Outcome:
    if any(finding.code == "parcels-unnamed" for finding in facts.findings):
        return not_shown(_("Some parcels have no id of their own. Name each one."))
    if facts.land or _map_in_evidence(facts, "boundaries-mapped"):
        return unknown(UNANSWERED)
    return not_shown(_("The project has no parcels. Name them under [land], or give their map file as the evidence."))


def map_quality(facts: Facts) -> Outcome:
    if any(finding.code == "map-coarse" for finding in facts.findings) and not _map_in_evidence(facts, "map-quality"):
        return not_shown(_("A land cover map is coarser than that. Use a finer one, or give its file as the evidence."))
    return unknown(UNANSWERED)


def no_wetland(facts: Facts) -> Outcome:
    doubts = ("area-above-mapped", "map-date-far", "legend-changed")
    if not _overlaid(facts) or any(finding.code in doubts for finding in facts.project.findings):
        return unknown(_("No land cover map settles this."))
    return met(_("Any wetland on the maps is left out of the eligible area."))


def added_dates(_facts: Facts) -> Outcome:
    return met(_("The dates of the added strata are within the limits."))


def _on_organic_soil(facts: Facts) -> Outcome | None:
    if not (rows := organic(facts.account)).any():
        return None
    if strata_where(facts, "organic_soil", True)[rows].all():
        return failed_in_strata(facts, rows, "organic_soil", _("The soil is organic."))
    reason = _(
        "The soil is organic by its name, or by its depth, carbon and clay. A blank among those, or in `waterlogged`, "
        "counts against it."
    )
    column = "organic_carbon_fraction" if tested(facts.account)[rows.argmax()] else "soil_name"
    return failed_in_strata(facts, rows, column, reason)


def mineral_soil(facts: Facts) -> Outcome:
    if fault := _on_organic_soil(facts):
        return fault
    if tested(facts.account).all():
        return met(_("No stratum's soil meets the criteria of an organic soil."))
    if mineral(facts.account).all():
        return met(_("Every stratum states that its soil is not organic."))
    return unknown(_("Not every stratum has a value in the column {column}.", column="organic_soil"))


def soil_pool(facts: Facts) -> Outcome:
    return _on_organic_soil(facts) or unknown(UNANSWERED)


def nitrogen_fixing_share(facts: Facts) -> tuple[float, float]:
    """The least and most of the area that fixes nitrogen: by each stratum's own share, or else by its species."""
    flags = [entry.nitrogen_fixing for entry in facts.project.species.entries]
    species = species_of_strata(facts.account)
    by_species = np.array([*flags, None], dtype=np.float64)[species]
    if any(flag and position not in species for position, flag in enumerate(flags)):
        # A fixer that is no stratum's main species grows in a mix, and nothing says in which.
        by_species[by_species == 0] = np.nan
    own = facts.account.strata.numbers("nitrogen_fixing_fraction")
    values = np.where(np.isnan(own), by_species, own)
    if np.isnan(values).all():
        return 0, 1
    return area_share(facts, "nitrogen_fixing_fraction", values, _("The stratum's own value, or else its species'"))


FIXERS_UNSTATED = _("Give nitrogen_fixing for each species, or nitrogen_fixing_fraction for each stratum.")
