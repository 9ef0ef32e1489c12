"""Which outlines of the file are parcels: what each layer or folder adds, and which look like something else."""

import re
from collections.abc import Sequence
from itertools import compress

import numpy as np
import shapely

from sinkbook.core.accents import in_ascii
from sinkbook.core.findings import PROJECT_FILE, Findings, refusal, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious
from sinkbook.land.formats.closed_lines import Enclosure
from sinkbook.land.formats.features import HIDDEN
from sinkbook.land.formats.unused_features import ask_about_map
from sinkbook.land.formats.vectors import Features
from sinkbook.land.geometry import Array, repaired, without_holes
from sinkbook.project.settings.land import Land

#: A layer whose largest outline is this many times the largest of all other layers is on another scale.
LARGER_SCALE = 8
#: An outline that has all the others in its holes is in doubt when it is this many times their area.
BELT_SCALE = 2
#: Names of things that are drawn beside parcels, in English, Spanish, Portuguese, French and Indonesian.
_OTHER_THINGS = re.compile(
    r"\b(leakage|belts?|buffers?|reference|fugas?|cinturon|cinturao|vazamentos?|fuites?|ceinture|kebocoran|sabuk"
    r"|referencia|amortiguacion|amortiguamiento|tampon|influencia|influence|expansion|expansao|penyangga"
    r"|exclu\w+|ineligible|inelegi\w+|(?:no|non|not|nao) (?:eleg|elig)\w+"
    r"|municip\w+|departament\w+|department|watershed|cuenca|bacia|study area|area de estudi?o"
    r"|(?:sample|sampling) plots?|parcelas? (?:de )?(?:muestreo|monitoreo|amostra\w*|permanentes?))\b"
)
#: These may name a farm, as in "El Bosque", so they count only as the whole name of a layer or folder.
_OTHER_LAYERS = re.compile(
    r"((native|natural|existing) )?(forests?|bosques?|florestas?|matas?|forets?|hutan|wetlands?|humedal(es)?"
    r"|peat|turba|turberas?|organic soils?|suelos? organicos?"
    r"|rios?|rivers?|roads?|vias?|caminos?|lagos?|lagunas?|cuerpos de agua|water|infraestructura|infrastructure"
    r"|veredas?|region|reserva legal|app|rondas? hidricas?)( (natural|nativ[oa]|existente|de galeria)\w*)?( \d+)?"
)


def chosen_parcels(features: Features, ids: list[str], land: Land, findings: Findings) -> Array:
    """Return which outlines to keep: all but those in `leave_out`, and lines that go round a polygon of the file."""
    known = dict.fromkeys([*ids, *(name for place in features.places for name in place)])
    for name in land.leave_out:
        if name not in known:
            hint = suggest(name, filter(None, known))
            message = _("The file has no layer, folder or outline named {name}. {hint}", name=name, hint=hint)
            raise refusal("layer-missing", message, file=PROJECT_FILE, column="land.leave_out")
    unwanted = set(land.leave_out)
    kept = np.array([unwanted.isdisjoint((name, *place)) for name, place in zip(ids, features.places, strict=True)])
    if features.lines:
        kept &= ~_settle_lines(features, ids, kept, land, findings)
    if not kept.any():
        raise refusal("no-polygons", _("No outline is left. Take a name out of leave_out."), file=features.file)
    return kept


def _settle_lines(features: Features, ids: list[str], kept: Array, land: Land, findings: Findings) -> Array:
    """Say which lines were taken as outlines. Return those that were not, because polygons cover the same ground."""
    is_line, shapes = np.isin(np.arange(len(ids)), list(features.lines)), repaired(features.shapes)
    lines, polygons = np.flatnonzero(is_line & kept), shapes[~is_line & kept]
    line, polygon = shapely.STRtree(polygons).query(shapes[lines])
    shared = shapely.area(shapely.intersection(shapes[lines][line], polygons[polygon]))
    smaller = np.minimum(shapely.area(shapes[lines][line]), shapely.area(polygons[polygon]))
    doubles = np.isin(np.arange(len(ids)), lines[line[shared > 0.5 * smaller]])
    if doubles.any():
        message = _(
            "These closed lines lie on ground that polygons already outline, and were passed over: {names}.",
            names=some(compress(ids, doubles)),
        )
        findings.warning("lines-over-polygons", message, file=features.file)
    if not (taken := [at for at in lines.tolist() if not doubles[at]]):
        return doubles
    names = [ids[at] for at in taken]
    _query_odd_walks({ids[at]: features.lines[at] for at in taken}, features.file, land, findings)
    if features.from_waypoints:
        message = _(
            "The file has waypoints and no track, so they were joined in their order as the corners of a parcel: "
            "{names}. Look at it on the map. If they are not its corners, give the parcel's outline.",
            names=some(names),
        )
        ask_about_map(findings, "waypoints-as-corners", features.file, message, names)
    elif len(polygons):
        message = _(
            "These closed lines were counted as parcels, beside the file's polygons: {names}. "
            "If one is a road or a fence and not a parcel, name it in leave_out.",
            names=some(names),
        )
        ask_about_map(findings, "lines-beside-polygons", features.file, message, names, without(land, names))
    else:
        message = _(
            "Closed lines were read as outlines: {names}. The widest gap between a line's ends was {gap:,.0f} m.",
            names=some(names),
            gap=max(features.lines[at].gap_m for at in taken),
        )
        findings.warning("lines-as-outlines", message, file=features.file)
    return doubles


def _query_odd_walks(walks: dict[str, Enclosure], file: str, land: Land, findings: Findings) -> None:
    def listed(lengths_m: dict[str, float]) -> Text:
        return some(_("{name} ({gap:,.0f} m)", name=name, gap=length_m) for name, length_m in lengths_m.items())

    if trimmed := {name: walk.trimmed_m for name, walk in walks.items() if walk.trimmed_m}:
        message = _(
            "These lines go round some land, but start before their loop or run on after it. The loop was read as the "
            "outline, and this length was cut off: {names}. Look at them on the map, and redraw any that is wrong.",
            names=listed(trimmed),
        )
        ask_about_map(findings, "lines-trimmed", file, message, list(trimmed), without(land, list(trimmed)))
    if stray := {name: walk.stray_m for name, walk in walks.items() if walk.stray_m}:
        message = _(
            "These lines jump far out to one point and straight back, as when a GPS loses its signal: {names}. "
            "The point was kept, and changes the area. Delete it if it was not walked.",
            names=listed(stray),
        )
        ask_about_map(findings, "stray-point", file, message, list(stray), without(land, list(stray)))


def without(land: Land, names: Sequence[str]) -> Cautious:
    return Cautious(_("{names} left out", names=some(names)), {("land", "leave_out"): [*land.leave_out, *names]})


def review_layers(
    features: Features, ids: list[str], shapes: Array, area_ha: Array, land: Land, findings: Findings, files: int
) -> None:
    """List what each layer or folder adds, and query any whose name or size says that it is not parcels.

    Of several `files` that the user gave as parcels, each is expected to add one.
    """
    members: dict[tuple[str, ...], list[int]] = {}
    # A name that every outline lies under, such as the document's, tells nothing apart.
    common = set.intersection(*map(set, dict.fromkeys(features.places)))
    for at, place in enumerate(features.places):
        members.setdefault(tuple(name for name in place if name not in common) or place[:1], []).append(at)
    groups = {place: np.array(positions) for place, positions in members.items()}
    if len(groups) > files:
        adds = (_described(_name_of(place), area_ha[own]) for place, own in groups.items())
        message = _(
            "Parcels were read from these layers or folders: {names}. "
            "To read only one, give `layer`. To pass some over, name them in leave_out.",
            names=some(adds, 30),
        )
        findings.warning("several-layers", message, file=features.file)
    doubts = _doubtful_groups(groups, area_ha) | _doubtful_outlines(ids, shapes, area_ha)
    hidden = [at for at, value in enumerate(features.attributes.get(HIDDEN, ())) if value]
    for at in hidden if len(hidden) < len(ids) else ():
        doubts.setdefault(ids[at], _described(ids[at], area_ha[[at]], _("hidden in Google Earth")))
    # An outline need not be named again when its whole folder is in doubt.
    in_groups = {ids[at] for place, own in groups.items() if _name_of(place) in doubts for at in own} - {
        _name_of(place) for place in groups
    }
    if doubts := {name: why for name, why in doubts.items() if name not in in_groups}:
        message = _(
            "These layers, folders or outlines were counted as parcels, but look like something else: {names}. "
            "Name any that is not planted land in leave_out, under [land].",
            names=some(doubts.values()),
        )
        ask_about_map(findings, "not-parcels", features.file, message, list(doubts), without(land, list(doubts)))


def _name_of(place: tuple[str, ...]) -> str:
    return next((name for name in reversed(place) if name), "")


def _described(name: str, area_ha: Array, why: Text | None = None) -> Text:
    if why is None:
        return _("{name} ({area:,.2f} ha)", name=name, area=float(area_ha.sum()))
    return _("{name} ({area:,.2f} ha, {why})", name=name, area=float(area_ha.sum()), why=why)


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=\D)(?=\d)", " ", name)
    plain = in_ascii(spaced).lower()
    return " ".join(re.findall(r"[a-z0-9]+", plain))


def names_something_else(name: str) -> bool:
    """Whether a layer, a folder or a file is named for something that is drawn beside parcels."""
    return bool(_OTHER_THINGS.search(words := _words(name)) or _OTHER_LAYERS.fullmatch(words))


def _doubtful_groups(groups: dict[tuple[str, ...], Array], area_ha: Array) -> dict[str, Text]:
    if len(groups) < 2:
        return {}
    doubts = {}
    largest = sorted((area_ha[own].max() for own in groups.values()), reverse=True)
    for place, own in groups.items():
        if any(map(names_something_else, place)):
            doubts[_name_of(place)] = _described(_name_of(place), area_ha[own], _("by its name"))
        elif area_ha[own].max() > LARGER_SCALE * largest[1]:
            doubts[_name_of(place)] = _described(_name_of(place), area_ha[own], _("far larger than the others"))
    return doubts


def _doubtful_outlines(ids: list[str], shapes: Array, area_ha: Array) -> dict[str, Text]:
    doubts = {}
    named = [at for at, name in enumerate(ids) if _OTHER_THINGS.search(_words(name))]
    for at in named if len(named) < len(ids) else ():
        doubts[ids[at]] = _described(ids[at], area_ha[[at]], _("by its name"))
    # A farm's boundary drawn round its lots would count all the ground between them.
    inner, outer = shapely.STRtree(shapes).query(shapely.point_on_surface(shapes))
    larger = area_ha[outer] > 1.1 * area_ha[inner]
    inner, outer = inner[larger], outer[larger]
    inside = shapely.area(shapely.intersection(shapes[inner], shapes[outer])) > 0.9 * shapely.area(shapes[inner])
    for at in np.unique(outer[inside]):
        doubts.setdefault(ids[at], _described(ids[at], area_ha[[at]], _("drawn round other parcels")))
    # A leakage belt has the parcels cut out of it. So may a stratum, but not every other parcel, nor at that size.
    largest = int(area_ha.argmax())
    others = np.arange(len(shapes)) != largest
    if others.any() and area_ha[largest] > BELT_SCALE * area_ha[others].sum():
        filled = repaired(without_holes(shapes[[largest]]))[0]
        if shapely.contains(filled, shapely.point_on_surface(shapes[others])).all():
            doubts.setdefault(
                ids[largest], _described(ids[largest], area_ha[[largest]], _("drawn round other parcels"))
            )
    return doubts
