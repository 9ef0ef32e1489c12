"""What each parcel weighs when its stratum's credits are shared: its eligible area, a number, or its mapped biomass."""

import re
from collections.abc import Sequence

import numpy as np

from sinkbook.core.findings import PROJECT_FILE, refusal
from sinkbook.core.language import _, some
from sinkbook.land.eligibility.categories import ELIGIBLE
from sinkbook.land.geometry import Array
from sinkbook.land.holders import HolderTable
from sinkbook.land.remote_sensing import LEAST_SHARE, read_biomass
from sinkbook.land.survey import Survey
from sinkbook.project.holders_table import MOST_NUMBER
from sinkbook.project.load import Inventory

_PLAIN = re.compile(r"\d+(\.\d+)?([eE][-+]?\d+)?")
#: Such as 1.200, which may be twelve hundred.
_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def parcel_weights(survey: Survey, table: HolderTable | None, taking_part: dict[int, Array]) -> dict[int, Array]:
    """Return every parcel's weight in each period. `taking_part` marks, by period, the parcels that need one."""
    settings, inventories = survey.project.settings.shares, survey.project.inventories
    if settings.by == "area" or not taking_part:
        return dict.fromkeys(taking_part, survey.eligibility.eligible_ha)
    ever = np.logical_or.reduce(list(taking_part.values()))
    if settings.by == "number":
        return dict.fromkeys(taking_part, _numbers(survey, table, ever))
    ground = survey.trace(ever)[:, ELIGIBLE]
    if settings.biomass_map:
        return dict.fromkeys(taking_part, _biomass_t(survey, inventories[-1], ground, ever))
    return {at: _biomass_t(survey, inventories[at], ground, wanted) for at, wanted in taking_part.items()}


def _numbers(survey: Survey, table: HolderTable | None, wanted: Array) -> Array:
    parcels, attribute = survey.parcels, survey.project.settings.shares.number_attribute
    if attribute:
        numbers, place = _of_attribute(survey, attribute, wanted), {"file": parcels.file, "column": attribute}
    else:
        assert table is not None
        numbers, place = _of_table(survey, table), table.sheet.at(None, "number")
    if (lacking := wanted & np.isnan(numbers)).any():
        message = _(
            "The credits are shared by a number, and these parcels have none: {names}. Give each its number, or 0.",
            names=some(parcels.named(lacking)),
        )
        raise refusal("share-number-missing", message, **place)
    return numbers


def _of_table(survey: Survey, table: HolderTable) -> Array:
    """A parcel that lies in several strata has one row, and its number is divided among them by eligible area."""
    ids, eligible_ha = survey.parcels.ids, survey.eligibility.eligible_ha
    numbers = np.array([table.rows.get(name, {}).get("number") for name in ids], dtype=float)
    same = np.unique(np.array(ids, dtype=object), return_inverse=True)[1]
    whole_ha = np.bincount(same, eligible_ha)[same]
    return numbers * np.divide(eligible_ha, whole_ha, out=np.zeros(len(ids)), where=whole_ha > 0)


def _of_attribute(survey: Survey, attribute: str, wanted: Array) -> Array:
    """The numbers of a parcel's polygons are added."""
    parcels, given = survey.parcels, survey.parcels.attribute(attribute)
    has_decimals = any("." in text and not _THOUSANDS.fullmatch(text) for own in given for text in own)

    def is_clear(texts: Sequence[str]) -> bool:
        return all(
            _PLAIN.fullmatch(text) and float(text) <= MOST_NUMBER and (has_decimals or not _THOUSANDS.fullmatch(text))
            for text in texts
        )

    clear = np.array([is_clear(own) for own in given])
    if (unclear := wanted & ~clear).any():
        message = _(
            "{attribute} is not a plain number of 0 or more in these parcels: {names}. The first has '{value}'. "
            "Write it with no separator of thousands.",
            attribute=attribute,
            names=some(parcels.named(unclear)),
            value=" ".join(given[int(unclear.argmax())])[:40],
        )
        raise refusal("share-number-invalid", message, file=parcels.file, column=attribute)
    numbers = [[float(text) for text in own] if fit else [] for own, fit in zip(given, clear, strict=True)]
    if (repeated := wanted & np.array([len(own) > 1 and min(own) == max(own) > 0 for own in numbers])).any():
        message = _(
            "Several polygons of these parcels have the same {attribute}, which may be each one's or the whole "
            "parcel's: {names}. Give the parcel's whole number on one of its polygons only.",
            attribute=attribute,
            names=some(parcels.named(repeated)),
        )
        raise refusal("share-number-repeated", message, file=parcels.file, column=attribute)
    return np.array([sum(own) if own else np.nan for own in numbers])


def _biomass_t(survey: Survey, inventory: Inventory, ground: Array, wanted: Array) -> Array:
    """The map's mean over each parcel's eligible land, times that land."""
    project, monitoring = survey.project, inventory.monitoring
    if (source := project.settings.shares.biomass_map or monitoring.biomass_map) is None:
        message = _(
            "The credits are shared by a biomass map, and the monitoring of {day} has none. Name one in [shares].",
            day=monitoring.date,
        )
        raise refusal("key-missing", message, file=PROJECT_FILE, column="shares.biomass_map")
    biomass_t, seen = np.zeros(len(wanted)), np.ones(len(wanted))
    if wanted.any():
        found = read_biomass(
            project, source, monitoring.date, ground[wanted], any_year=source is not monitoring.biomass_map
        )
        biomass_t[wanted], seen[wanted] = found.mean * survey.eligibility.eligible_ha[wanted], found.share
    if (unseen := seen < LEAST_SHARE).any():
        message = _(
            "The map has data for under {least:.0%} of these parcels, so it cannot share their credits: {names}. "
            "Use a map that covers them, or share by area.",
            least=LEAST_SHARE,
            names=some(survey.parcels.named(unseen)),
        )
        raise refusal("share-map-gaps", message, file=source.file)
    return biomass_t
