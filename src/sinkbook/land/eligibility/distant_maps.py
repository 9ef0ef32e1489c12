"""Queries a map or an exclusion layer that lies away from the parcels, where it would decide nothing in silence."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely

from sinkbook.core.findings import Findings
from sinkbook.core.language import _, some
from sinkbook.core.queries import Cautious
from sinkbook.land.eligibility.categories import UNKNOWN
from sinkbook.land.eligibility.cover_maps import Map, RasterCover, VectorCover
from sinkbook.land.eligibility.land_at_stake import StrataLand
from sinkbook.land.geometry import GEOD, Array
from sinkbook.land.parcels import Parcels
from sinkbook.project.settings.land import Land

#: A layer of a few polygons, such as a neighbouring project, may rightly end this far from the nearest parcel.
AWAY_KM = 5
#: A forest layer that reaches some parcels is taken not to cover those that lie this far beyond its extent.
BEYOND_KM = 25


def query_distant_maps(
    covers: Mapping[int, Map],
    exclusions: Sequence[VectorCover],
    land: Land,
    parcels: Parcels,
    strata: StrataLand,
    findings: Findings,
) -> None:
    apart_km = {at: _apart_km(cover, parcels.shapes) for at, cover in covers.items()}
    for at, cover in covers.items():
        listed, passes = land.cover[at], isinstance(cover, VectorCover) and cover.elsewhere != UNKNOWN
        together_km = np.min([km for other, km in apart_km.items() if land.cover[other].date == listed.date], axis=0)
        if np.nanmin(apart_km[at]) > AWAY_KM:
            cautious = strata.without(strata.eligible_ha) if passes else None
            _query_away(listed.file, apart_km[at], cautious, findings)
        elif passes and (beyond := together_km > BEYOND_KM).any():
            message = _(
                "These parcels lie over {distance} km outside the extent of this layer, so all their ground took the "
                "category of `elsewhere`: {names}. Add a map that covers them.",
                distance=BEYOND_KM,
                names=some(parcels.named(beyond)),
            )
            findings.query(
                "parcels-beyond-map",
                message,
                kind="silence",
                subject=listed.file,
                values={"parcels": set(parcels.named(beyond))},
                compared_with=_("the extent of the map"),
                cautious=strata.without(strata.eligible_ha * beyond),
                file=listed.file,
            )
    for exclusion, layer in zip(land.exclude, exclusions, strict=True):
        if np.nanmin(km := _apart_km(layer, parcels.shapes)) > AWAY_KM:
            _query_away(exclusion.file, km, None, findings)


def _apart_km(cover: Map, parcels: Array) -> Array:
    """How far each parcel's bounds are from the map's extent. It is NaN for a parcel that has no ground."""
    west, south, east, north = shapely.bounds(parcels).T
    lon, lat = (west + east) / 2, (south + north) / 2
    if isinstance(cover, RasterCover):
        x, y = cover.raster.nearest(lon, lat)
    else:
        x, y = lon.clip(*cover.extent[::2]), lat.clip(*cover.extent[1::2])
    apart_km = np.asarray(GEOD.inv(x, y, np.clip(x, west, east), np.clip(y, south, north))[2]) / 1000
    return np.where(np.isnan(lon), np.nan, np.nan_to_num(apart_km))


def _query_away(file: str, apart_km: Array, cautious: Cautious | None, findings: Findings) -> None:
    distance_km = round(float(np.nanmin(apart_km)))
    message = _(
        "The extent of this map lies {distance:,} km away from the nearest parcel, so it shows nothing of them. "
        "Check that it is the right file, and that its coordinate system or crs is right.",
        distance=distance_km,
    )
    findings.query(
        "map-away",
        message,
        kind="contradiction",
        subject=file,
        values={"distance_km": distance_km},
        compared_with=_("the parcels"),
        cautious=cautious,
        file=file,
    )
