"""Tells a project that lacks a land cover map which ones to get: for what dates and place, and which are free."""

import tomllib
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np
import shapely

from sinkbook.core.findings import Findings
from sinkbook.core.language import Text, _
from sinkbook.defaults.countries import Box, box_of
from sinkbook.land.eligibility.eligible_ground import MOST_YEARS, Cohort, years_apart
from sinkbook.land.geometry import Array
from sinkbook.land.rules import LandRules
from sinkbook.project.settings.land import Land

#: About 100 m, so that a clipped export has whole pixels along the parcels' edges.
_MARGIN_DEG = 0.001


@cache
def _catalogue() -> list[dict[str, Any]]:
    text = files("sinkbook.land.eligibility").joinpath("free_maps.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["map"])


def maps_to_get(parcels: Array, cohorts: Sequence[Cohort], land: Land, country: str | None) -> dict[str, Any] | None:
    """The reference dates that have no map near enough, the box to download, and the free maps that would serve."""
    days = sorted({day for cohort in cohorts for day in cohort.days})
    if not (days := [day for day in days if all(years_apart(day, one.date) > MOST_YEARS for one in land.cover)]):
        return None
    west, south, east, north = shapely.total_bounds(parcels) + np.array([-1, -1, 1, 1]) * _MARGIN_DEG
    free = []
    for entry in _covering(np.array([west, east]), np.array([south, north]), country):
        # A map that is kept up to date is offered for any later day. Today's date would make the results drift.
        years = entry.get("years") or range(entry["first"], entry.get("last", max(days[-1].year, entry["first"])) + 1)
        nearest = {day: min(years, key=lambda year: abs(date(year, 7, 1) - day)) for day in days}
        fitting = {str(day): year for day, year in nearest.items() if years_apart(day, date(year, 7, 1)) <= MOST_YEARS}
        if fitting:
            facts = {key: entry.get(key) for key in ("name", "country", "legend", "pixel_m", "where")}
            free.append(facts | {"years": fitting})
    return {
        "reference_dates": [str(day) for day in days],
        "bounding_box": {
            "west": round(float(west), 4),
            "south": round(float(south), 4),
            "east": round(float(east), 4),
            "north": round(float(north), 4),
        },
        "free_maps": sorted(free, key=lambda entry: -len(entry["years"])),
    }


def _covering(lon: Array, lat: Array, country: str | None) -> Iterator[dict[str, Any]]:
    """With no country named, a national map is offered wherever its country's box holds the parcels."""
    for entry in _catalogue():
        national = [{"country": code, "first": a, "last": b} for code, (a, b) in entry.get("by_country", {}).items()]
        for one in [entry | own for own in national] or [entry]:
            if code := one.get("country"):
                covers = code == country if country else box_of(code).holds(lon, lat).all()
            else:
                covers = "box" not in one or Box(*one["box"]).holds(lon, lat).all()
            if covers:
                yield one


def note_missing_maps(wanted: dict[str, Any], rules: LandRules, findings: Findings) -> None:
    message = _(
        "With no land cover map, the land has not been tested and all of it counts as eligible. "
        "Under [[land.cover]], add maps from around {dates} ({source}).",
        dates=wanted["reference_dates"],
        source=rules.source,
    )
    box = _(
        "They must cover longitude {west:.4f} to {east:.4f} and latitude {south:.4f} to {north:.4f}.",
        **wanted["bounding_box"],
    )
    free_maps = dict.fromkeys((one["name"], one["legend"]) for one in wanted["free_maps"])
    named = [
        Text('{name} (legend = "{legend}")', name=name, legend=legend) if legend else name for name, legend in free_maps
    ]
    free = _("Free maps for this place and time: {names}.", names=named)
    parts = {"message": message, "box": box, "free": free}
    text = Text("{message} {box} {free}" if wanted["free_maps"] else "{message} {box}", **parts)
    findings.open("land-cover-missing", text, key="land")
