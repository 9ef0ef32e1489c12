"""The project's parcels: named, valid, and with shared ground counted once."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, refusal
from sinkbook.core.language import _, some
from sinkbook.core.reuse import reusable
from sinkbook.land.formats.archives import files_packed
from sinkbook.land.formats.vectors import Features, read_features
from sinkbook.land.geometry import SLIVER_HA, Array, areal, geodesic_ha, polygons_of, without_overlaps
from sinkbook.land.parcel_choice import chosen_parcels, review_layers
from sinkbook.land.repairs import repair_parcels
from sinkbook.project.settings.land import Land

PARCEL_ATTRIBUTES = ("parcel", "predio", "lote", "name", "nombre", "id")
STRATUM_ATTRIBUTES = ("stratum", "estrato")
MOST_DEGREES = 5
MOST_NEIGHBOURS = 3_000_000


@dataclass
class Parcels:
    """The parcels, in the file's order. A parcel that names no stratum has "".

    `overlap_ha` is the ground that a parcel shares with earlier ones. It has been taken out of `shapes` and `area_ha`.
    `polygons` gives each parcel's positions among the file's `features`.
    """

    file: str
    ids: list[str]
    strata: list[str]
    shapes: Array
    area_ha: Array
    overlap_ha: Array
    features: Features
    polygons: list[list[int]]

    def attribute(self, name: str | None, usual: Sequence[str] = ()) -> list[list[str]]:
        """The values that each parcel's polygons have in the attribute `name`, or else in one of the `usual` ones."""
        values = self.features.need(name) if name else self.features.find(usual)
        return [[values[at] for at in own if values[at]] if values else [] for own in self.polygons]

    def named(self, chosen: Array) -> list[str]:
        return [self.ids[position] for position in np.flatnonzero(chosen)]

    def locate(self, lon: Array, lat: Array) -> Array:
        """The position of the parcel at each point, or -1."""
        found, given = np.full(len(lon), -1), np.flatnonzero(~np.isnan(lon + lat))
        point, parcel = shapely.STRtree(self.shapes).query(shapely.points(lon[given], lat[given]), "intersects")
        found[given[point]] = parcel
        return found


@reusable
def read_parcels(folder: Folder, land: Land, findings: Findings) -> Parcels:
    features = read_features(folder, land.parcels, land.layer, land.crs, findings)
    features = features.only(chosen_parcels(features, _ids(features, land), land, findings))
    ids = _ids(features, land)
    if unnamed := sum(name == f"#{number}" for name, number in zip(ids, features.numbers, strict=True)):
        message = _(
            "Polygons with no name ({count:,}) are called by their number in the file, such as #1. "
            "Name them in an attribute parcel, or give parcel_attribute.",
            count=unnamed,
        )
        findings.warning("parcels-unnamed", message, file=features.file)
    named = features.need(land.stratum_attribute) if land.stratum_attribute else features.find(STRATUM_ATTRIBUTES)
    _refuse_vast_outlines(features, ids)
    _refuse_piled_outlines(features)
    drawn = repair_parcels(features.shapes, ids, land, findings)
    area_ha = geodesic_ha(drawn)
    review_layers(features, ids, drawn, area_ha, land, findings, files_packed(folder.locate(features.file)))
    members, drawn = _merge(list(zip(ids, named or [""] * len(ids), strict=True)), drawn, features.file, findings)
    if len(members) < len(ids):
        area_ha = geodesic_ha(drawn)
    overlap_ha = np.zeros(len(drawn))
    shapes, losers = without_overlaps(drawn)
    # Cutting a long side shifts its geodesic slightly. That must never give a negative overlap, which would add land.
    overlap_ha[losers] = np.maximum(area_ha[losers] - geodesic_ha(shapes[losers]), 0)
    if shapely.is_empty(shapes).all():
        raise refusal("no-polygons", _("No outline encloses any land. Redraw them."), file=features.file)
    ids, strata = [key[0] for key in members], [key[1] for key in members]
    parcels = Parcels(
        features.file, ids, strata, shapes, area_ha - overlap_ha, overlap_ha, features, list(members.values())
    )
    if (overlap_ha > SLIVER_HA).any():
        message = _(
            "{area:,.4f} ha lie in more than one parcel. They count once, for the parcel that comes first in the "
            "file, and were taken from: {names}. Redraw the outlines if that is wrong.",
            area=float(overlap_ha.sum()),
            names=some(parcels.named(overlap_ha > SLIVER_HA)),
        )
        findings.warning("parcels-overlap", message, file=features.file)
        findings.cite_interpretation("overlap-first")
    return parcels


def parcel_names(features: Features, attribute: str | None) -> list[str]:
    """Each outline's name, or "". A layer that lacks the chosen `attribute` is named by one of the usual ones."""
    return features.find(filter(None, (attribute, *PARCEL_ATTRIBUTES))) or [""] * len(features.shapes)


def _ids(features: Features, land: Land) -> list[str]:
    if land.parcel_attribute:
        features.need(land.parcel_attribute)
    names = parcel_names(features, land.parcel_attribute)
    return [name or f"#{number}" for name, number in zip(names, features.numbers, strict=True)]


def _refuse_vast_outlines(features: Features, ids: list[str]) -> None:
    polygons, owner = polygons_of(features.shapes)
    west, south, east, north = shapely.bounds(polygons).T
    if len(vast := np.unique(owner[np.maximum(east - west, north - south) > MOST_DEGREES])):
        message = _(
            "These outlines are over {most}° across: {names}. Look for a stray vertex, and split any outline "
            "that crosses the 180th meridian.",
            most=MOST_DEGREES,
            names=some(ids[position] for position in vast),
        )
        raise refusal("parcel-too-large", message, file=features.file)


def _refuse_piled_outlines(features: Features) -> None:
    """Refuse a file with very many outlines on top of each other.

    Overlaps are resolved pair by pair, which would take too long.
    """
    tree, pairs = shapely.STRtree(features.shapes), 0
    for start in range(0, len(features.shapes), 100):
        pairs += tree.query(features.shapes[start : start + 100]).shape[1]
        if pairs > MOST_NEIGHBOURS + 20 * len(features.shapes):
            message = _(
                "Too many outlines lie on top of each other. Remove the copies, or split them into single parts."
            )
            raise refusal("too-large", message, file=features.file)


def _merge(
    keys: list[tuple[str, str]], shapes: Array, file: str, findings: Findings
) -> tuple[dict[tuple[str, str], list[int]], Array]:
    """Join the polygons that have the same name and stratum into one parcel. Also return each one's polygons."""
    members: dict[tuple[str, str], list[int]] = {}
    for position, key in enumerate(keys):
        members.setdefault(key, []).append(position)
    if len(members) == len(keys):
        return members, shapes
    message = _(
        "Polygons that share a name were joined into one parcel: {names}. Rename any that is a parcel of its own.",
        names=some(name for (name, _stratum), group in members.items() if len(group) > 1),
    )
    findings.warning("parcels-joined", message, file=file)
    joined = [shapely.union_all(shapes[group]) if group[1:] else shapes[group[0]] for group in members.values()]
    return members, areal(np.array(joined, dtype=object))
