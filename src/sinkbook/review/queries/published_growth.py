"""A published growth curve is for deciding whether to plant. These checks say so, and say how far off its sites lie."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults import countries
from sinkbook.defaults.growth_curves import LEVELS, GrowthCurve
from sinkbook.project import frames
from sinkbook.project.cautious_plots import times

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey

#: The code of the query. An outlook, which files nothing, leaves it out.
PUBLISHED_CURVE = "curve-published"
NEAR_KM = 500
_EARTH_RADIUS_KM = 6371


def _picked(account: Account) -> Iterator[tuple[int, str, GrowthCurve]]:
    """Each projected species that has a published curve, with its position."""
    if "stratum_years" in account.book:
        species = account.project.species
        for at in np.unique(account.book["stratum_years"].species.values - 1).tolist():
            if curve := species.entries[at].growth.published:
                yield at, species.names[at], curve


def query_published_curves(account: Account) -> None:
    for at, name, curve in _picked(account):
        rows, level = account.book["stratum_years"], account.project.species.entries[at].growth.level or "median"
        message = _(
            'The projection of {name} rests on the published curve "{curve}", at level {level}. Its high level is '
            "{times:.1f} times its low one, so it serves to decide whether to plant. Before you file, replace "
            "growth.agb_t_ha with a curve from local stands or yield tables, or say why this one fits the site.",
            name=name,
            curve=curve.name,
            level=Text("“{words}”", words=LEVELS[level]),
            times=curve.factors["high"] / curve.factors["low"],
        )
        to_low = times(rows.species.values == at + 1, curve.factors["low"] / curve.factors[level])
        account.findings.query(
            PUBLISHED_CURVE,
            message,
            kind="plausibility",
            subject=name,
            values={"agb_t_ha": curve.name, "level": level},
            compared_with=curve.source,
            cautious=Cautious(_("the curve's low level"), columns={repr(rows.standing): to_low}),
            key=f"species.{name}.growth.agb_t_ha",
        )


def warn_of_distant_sites(account: Account, land: "Survey | None") -> None:
    general = account.settings.project
    for _at, name, curve in _picked(account):
        if message := distance_note(curve, general.country, _location(account, land), general.lang):
            account.findings.warning("curve-far-from-sites", message, key=f"species.{name}.growth.agb_t_ha")


def _location(account: Account, land: "Survey | None") -> tuple[float, float] | None:
    """The longitude and latitude of the largest parcel, or else of the first plot that has them."""
    if land and land.parcels.area_ha.any():
        middle = land.parcels.shapes[land.parcels.area_ha.argmax()].centroid
        return middle.x, middle.y
    for inventory in account.project.inventories:
        points = np.column_stack([frames.numbers(inventory.plots.measured, axis) for axis in ("lon", "lat")])
        for lon, lat in points[np.isfinite(points).all(axis=1)].tolist():
            return lon, lat
    return None


def distance_note(
    curve: GrowthCurve, country: str | None, lon_lat: tuple[float, float] | None, lang: str
) -> Text | None:
    """What to tell a user whose land is far from every site of a curve. None when a site is near.

    With no coordinates, a site in the same country counts as near.
    """
    if not curve.places:
        return _(
            'The curve "{curve}" is the IPCC\'s mean for this: {label}. It names no sites, so none is known to lie '
            "near the project. Check that it describes your land.",
            curve=curve.name,
            label=curve.label,
        )
    names = countries.names(lang)
    if lon_lat:
        if (km := _nearest_km(curve.places, lon_lat)) <= NEAR_KM:
            return None
        far = _(
            'The curve "{curve}" has no site near the project: the nearest is about {km:,.0f} km away.',
            curve=curve.name,
            km=round(km, -2),
        )
    elif country in curve.countries:
        return None
    elif country:
        far = _('The curve "{curve}" has no site in {country}.', curve=curve.name, country=names[country])
    else:
        far = _(
            'The project gives no country or outline, so the curve "{curve}" may have no site near it.',
            curve=curve.name,
        )
    return _(
        "{far} Its sites are in {countries}. Your stands may grow outside its range, so ask for local figures.",
        far=far,
        countries=some(sorted(names[code] for code in curve.countries), 20),
    )


def _nearest_km(places: list[list[int]], lon_lat: tuple[float, float]) -> float:
    (lon, lat), (own_lon, own_lat) = np.radians(places).T, np.radians(lon_lat)
    cosines = np.sin(lat) * np.sin(own_lat) + np.cos(lat) * np.cos(own_lat) * np.cos(lon - own_lon)
    return float(_EARTH_RADIUS_KM * np.arccos(min(cosines.max(), 1)))
