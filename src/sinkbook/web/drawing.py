"""The land and the plots as SVG shapes, in metres from the map's top left corner."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import compress
from typing import Any

import numpy as np
import shapely

from sinkbook.book import Table
from sinkbook.carbon.crediting.shares import credits_in_all_periods
from sinkbook.core.language import Text, _, some
from sinkbook.land.eligibility.categories import OUTCOMES
from sinkbook.land.formats.exports import Record, land_layers, parcel_layer
from sinkbook.land.geometry import Array, polygons_of
from sinkbook.land.survey import Survey
from sinkbook.reports.maps import MOST_TRACED

_DEGREE_M = 111_320
_COLOURS, _CLASSES, _MOST_NAMED, _MOST_PLOTS = 8, 5, 1000, 20_000
#: The room that a label takes on the screen.
_LETTER_PX, _LINE_PX = 7.5, 15
COLOURINGS = {
    "stratum": _("Stratum"),
    "eligibility": _("Eligibility"),
    "credits": _("Credits"),
    "none": _("Outlines only"),
}
ALL_PERIODS = "all"


@dataclass(frozen=True)
class Shape:
    """One shape of the map. `style` is a class of the stylesheet."""

    path: str
    style: str
    about: Text


@dataclass(frozen=True)
class Name:
    """A parcel's label. It lies wholly inside the parcel while a pixel covers at most `pixel_m` metres."""

    x: int
    y: int
    text: str
    pixel_m: float


@dataclass(frozen=True)
class Frame:
    """The ground that the map shows, in degrees."""

    west: float
    south: float
    east: float
    north: float

    @property
    def _scale(self) -> Array:
        return np.array([math.cos(math.radians((self.south + self.north) / 2)), -1]) * _DEGREE_M

    def metres(self, degrees: Array) -> Array:
        return (degrees - [self.west, self.north]) * self._scale

    def degrees(self, metres: Array) -> Array:
        return metres / self._scale + [self.west, self.north]

    @property
    def width_m(self) -> float:
        return max(float((self.east - self.west) * self._scale[0]), 1)

    @property
    def height_m(self) -> float:
        return max((self.north - self.south) * _DEGREE_M, 1)


@dataclass
class Map:
    frame: Frame
    layers: dict[str, list[Shape]] = field(default_factory=dict)
    names: list[Name] = field(default_factory=list)
    legend: dict[str, Text] = field(default_factory=dict)
    notes: list[Text] = field(default_factory=list)


#: It gives a piece of land its style, and the words for that style in the legend.
Colouring = Callable[[Record], tuple[str, Text]]


def periods_of(shares: Table) -> dict[str, Text]:
    """The periods whose credits can colour the map, by their number. The last choice is the usual one."""
    ends = dict(zip(shares.period.values.tolist(), shares.names["end"].values, strict=True))
    together = {ALL_PERIODS: _("All periods")} if len(ends) > 1 else {}
    return together | {f"{number:.0f}": _("To {end}", end=end) for number, end in ends.items()}


def draw(
    survey: Survey | None, plots: Sequence[Record], by: str = "stratum", shares: Table | None = None, period: str = ""
) -> Map | None:
    """`by` is one of `COLOURINGS`. To colour by credits, give the book's `shares` and a `period` from `periods_of`."""
    points = np.array([[plot["lon"], plot["lat"]] for plot in plots]).reshape(-1, 2)
    corners = np.vstack([points, *([shapely.total_bounds(survey.parcels.shapes).reshape(2, 2)] if survey else [])])
    if not len(corners):
        return None
    drawn = Map(Frame(*corners.min(axis=0).tolist(), *corners.max(axis=0).tolist()))
    if survey:
        _add_land(drawn, survey, by, shares, period)
    if plots:
        drawn.legend["plot"] = _("Plots ({count:,})", count=len(plots))
        drawn.layers["plots"] = [
            Shape(f"M{x:.1f} {y:.1f}h0", "plot", _("Plot {plot}, stratum {stratum}: {lat:.5f}; {lon:.5f}", **plot))
            for (x, y), plot in zip(drawn.frame.metres(points[:_MOST_PLOTS]).tolist(), plots, strict=False)
        ]
    return drawn


def _add_land(drawn: Map, survey: Survey, by: str, shares: Table | None, period: str) -> None:
    parcels, is_checked = parcel_layer(survey), bool(survey.land.cover)
    if by == "none":
        layers = {"parcels": parcels}
    elif len(survey.parcels.ids) <= MOST_TRACED:
        layers = land_layers(survey)
    else:
        layers, is_checked = {"eligible": parcels, "parcels": parcels}, False
        drawn.notes.append(_("With so many parcels, the excluded land is not drawn."))
    if by == "credits" and shares:
        colouring = _by_credits(drawn, shares, period)
    else:
        colouring = _by_stratum(drawn, survey.parcels.strata if by == "stratum" else [], is_checked)
    detail_m, used = max(drawn.frame.width_m, drawn.frame.height_m) / 50_000, {}
    for layer, (in_degrees, records) in layers.items():
        shapes, drawn.layers[layer] = shapely.simplify(shapely.transform(in_degrees, drawn.frame.metres), detail_m), []
        for shape, record in zip(shapes, records, strict=True):
            if layer == "parcels":
                style, label = "parcel", _("Parcel boundary")
            elif layer == "excluded" and by == "credits":
                # The reasons' own colours would be taken for amounts.
                style, label = "left-out", _("Excluded land")
            elif layer == "excluded":
                style, label = record["reason"], _("Excluded: {reason}", reason=OUTCOMES[record["reason"]])
            else:
                style, label = colouring(record)
            if layer != "parcels":
                about = _("Parcel {parcel}. {what}: {area_ha:,.2f} ha", what=label, **record)
            elif survey.land.cover:
                about = _("Parcel {parcel}: {area_ha:,.2f} ha, of which {eligible_ha:,.2f} are eligible", **record)
            else:
                about = _("Parcel {parcel}: {area_ha:,.2f} ha", **record)
            used[style] = label
            drawn.layers[layer].append(Shape("".join(_rings(shape)), style, about))
        if layer == "parcels" and len(records) <= _MOST_NAMED:
            drawn.names = _names(shapes, [record["parcel"][:24] for record in records])
    drawn.legend |= {style: label for style, label in used.items() if style not in drawn.legend}


def _by_stratum(drawn: Map, strata: Sequence[str], is_checked: bool) -> Colouring:
    """Land of no stratum, or all land when no `strata` are given, is coloured by whether maps have tested it."""
    # In the order of the report's map, so that a stratum has the same colour in both.
    styles = {name: f"stratum-{at % _COLOURS}" for at, name in enumerate(dict.fromkeys(strata)) if name}
    for style in dict.fromkeys(styles.values()):
        names = [name for name in styles if styles[name] == style]
        drawn.legend[style] = _("Stratum {name}", name=some(names, 3))

    def colouring(record: Record) -> tuple[str, Text]:
        if record["stratum"] in styles:
            return styles[record["stratum"]], _("Stratum {name}", name=record["stratum"])
        return ("passed", OUTCOMES["eligible"]) if is_checked else ("unchecked", _("Eligibility not shown by a map"))

    return colouring


def _credits(shares: Table, period: str) -> tuple[dict[tuple[str, str | None], int], Text]:
    """The credits by parcel and stratum, and the note that says what they are."""
    if period == ALL_PERIODS:
        note = _("The colours show each parcel's issuable credits in all periods together.")
        return {(parcel, None): count for parcel, count in credits_in_all_periods(shares).items()}, note
    rows = np.flatnonzero(shares.period.values == int(period))
    ends, parcels, strata = (shares.names[name].values for name in ("end", "parcel", "stratum"))
    named = Counter(parcels[row] for row in rows)
    # A parcel's share names the part of a split stratum, so the stratum only tells namesakes apart.
    credits = {
        (parcels[row], strata[row] if named[parcels[row]] > 1 else None): int(shares.issuable.values[row])
        for row in rows
    }
    return credits, _("The colours show each parcel's issuable credits in the period to {end}.", end=ends[rows[0]])


def _by_credits(drawn: Map, shares: Table, period: str) -> Colouring:
    """Colour each parcel by its credits, in classes of equal width."""
    credits, note = _credits(shares, period)
    width = max(credits.values()) // _CLASSES + 1
    for at in range(max(credits.values()) // width + 1):
        drawn.legend[f"credits-{at}"] = Text("{low:,}–{high:,}", low=at * width, high=(at + 1) * width - 1)
    drawn.notes.append(note)

    def colouring(record: Record) -> tuple[str, Text]:
        count = credits.get((record["parcel"], None), credits.get((record["parcel"], record["stratum"])))
        if count is None:
            return "unchecked", _("No share in this period")
        return f"credits-{count // width}", _("{count:,} credits", count=count)

    return colouring


def _names(shapes: Array, texts: Sequence[str]) -> list[Name]:
    """Each label stands where its parcel is widest. The scale at which it fits is found by bisection."""
    present = ~shapely.is_empty(shapes)
    shapes, texts = shapes[present], list(compress(texts, present))
    radii = shapely.maximum_inscribed_circle(shapes)
    x, y = shapely.get_coordinates(radii)[::2].T
    half_px = np.array([len(text) for text in texts]) * _LETTER_PX / 2
    fits, too_large = np.zeros(len(shapes)), shapely.length(radii) * 2 / _LETTER_PX
    for _round in range(8):
        tried = (fits + too_large) / 2
        wide, high = tried * half_px, tried * _LINE_PX / 2
        inside = shapely.contains(shapes, shapely.box(x - wide, y - high, x + wide, y + high))
        fits, too_large = np.where(inside, tried, fits), np.where(inside, too_large, tried)
    return [Name(round(x[at]), round(y[at]), text, round(float(fits[at]), 3)) for at, text in enumerate(texts)]


def _rings(shape: Any) -> Iterator[str]:
    for ring in shapely.get_rings(polygons_of(np.array([shape]))[0]):
        yield "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(ring)[:-1].tolist()) + "Z"
