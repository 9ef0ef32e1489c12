"""Land and plots as GeoPackage, KML and GPX."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely

from sinkbook.land.eligibility.categories import ELIGIBLE, NAMES
from sinkbook.land.geometry import Array
from sinkbook.land.plots.moved_plots import plot_coordinates
from sinkbook.land.survey import Survey
from sinkbook.project.load import Project

Record = dict[str, Any]
#: Shapes, each with its attributes.
Layer = tuple[Array, list[Record]]
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_KML_START = "<?xml version='1.0' encoding='utf-8'?>\n<kml xmlns=\"http://www.opengis.net/kml/2.2\"><Document>"
_KML_STYLE = (
    '<Style id="land"><LineStyle><color>ff00d7ff</color></LineStyle>'
    "<PolyStyle><color>5950c878</color></PolyStyle></Style>"
)


def parcel_layer(survey: Survey) -> Layer:
    parcels, eligible_ha = survey.parcels, survey.eligibility.eligible_ha
    rows = zip(parcels.ids, parcels.strata, parcels.area_ha.tolist(), eligible_ha.tolist(), strict=True)
    return parcels.shapes, [
        dict(zip(("parcel", "stratum", "area_ha", "eligible_ha"), row, strict=True)) for row in rows
    ]


def land_layers(survey: Survey) -> dict[str, Layer]:
    """Return the layers `eligible`, `excluded` (with the reason for each polygon) and `parcels`."""
    parcels, hectares, outlines = survey.parcels, survey.eligibility.hectares, survey.outlines
    parcel, outcome = np.nonzero(~shapely.is_empty(outlines))

    def layer(chosen: Array) -> Layer:
        records = [
            {"parcel": parcels.ids[at], "stratum": parcels.strata[at], "area_ha": float(hectares[at, code])}
            | ({} if code == ELIGIBLE else {"reason": NAMES[code]})
            for at, code in zip(parcel[chosen], outcome[chosen], strict=True)
        ]
        return outlines[parcel[chosen], outcome[chosen]], records

    return {
        "eligible": layer(outcome == ELIGIBLE),
        "excluded": layer(outcome != ELIGIBLE),
        "parcels": parcel_layer(survey),
    }


def measured_plots(project: Project) -> list[Record]:
    """The last monitoring's plots that have coordinates."""
    if not project.inventories:
        return []
    frame = project.inventories[-1].plots.measured
    stratum = dict(frame.select("plot", "stratum").rows())
    return [
        {"plot": name, "stratum": stratum[name], "lon": at.lon, "lat": at.lat}
        for name, at in plot_coordinates(frame).items()
    ]


def write_geopackage(path: Path, layers: Mapping[str, Layer]) -> None:
    from pyogrio import set_gdal_config_options
    from pyogrio.raw import write

    # A fixed time of last change, so that the same land gives the same bytes.
    set_gdal_config_options({"OGR_CURRENT_DATE": "2000-01-01T00:00:00.000Z"})
    try:
        for name, (shapes, records) in layers.items():
            fields = list(records[0]) if records else []
            columns = [
                np.array([each[key] for each in records], float if key.endswith("_ha") else object) for key in fields
            ]
            options = {"geometry_type": "MultiPolygon", "promote_to_multi": True, "dataset_options": {"VERSION": "1.2"}}
            write(path, shapely.to_wkb(shapes), columns, fields, layer=name, driver="GPKG", crs="EPSG:4326", **options)
    except RuntimeError as error:
        raise OSError(str(error)[:200]) from error
    finally:
        set_gdal_config_options({"OGR_CURRENT_DATE": None})


def _add(parent: Element, path: str, text: object = None, **attributes: str) -> Element:
    for tag in path.split("/"):
        parent = SubElement(parent, tag)
    parent.attrib, parent.text = attributes, None if text is None else _NOT_XML.sub(" ", str(text))
    return parent


def _document(root: Element) -> bytes:
    return bytes(ElementTree.tostring(root, encoding="utf-8", xml_declaration=True))


def _escaped(value: object) -> str:
    return str(round(value, 7)) if isinstance(value, float) else escape(_NOT_XML.sub(" ", str(value)), quote=False)


def as_kml(title: str, layer: Layer, name_key: str) -> bytes:
    """Polygons or points, in a folder for each stratum. It is written as text, since a tree of elements is slow."""
    folders: dict[str, list[str]] = {}
    for outline, record in zip(_kml_outlines(layer[0]), layer[1], strict=True):
        data = "".join(f'<Data name="{key}">{_element("value", value)}</Data>' for key, value in record.items())
        head = f"{_element('name', record[name_key])}<styleUrl>#land</styleUrl><ExtendedData>{data}</ExtendedData>"
        folders.setdefault(record["stratum"], []).append(f"<Placemark>{head}{outline}</Placemark>")
    body = "".join(
        f"<Folder>{_element('name', stratum or title)}{''.join(marks)}</Folder>" for stratum, marks in folders.items()
    )
    return f"{_KML_START}{_element('name', title)}{_KML_STYLE}{body}</Document></kml>".encode()


def _element(tag: str, value: object) -> str:
    return f"<{tag}>{_escaped(value)}</{tag}>" if value not in (None, "") else f"<{tag} />"


def _coordinates(shapes: Array) -> Iterator[str]:
    numbers, stops = shapely.get_coordinates(shapes).ravel().tolist(), 2 * shapely.get_num_coordinates(shapes).cumsum()
    for start, stop in pairwise([0, *stops.tolist()]):
        listed = "%.8f,%.8f " * ((stop - start) // 2) % tuple(numbers[start:stop])
        yield f"<coordinates>{listed[:-1]}</coordinates>"


def _kml_outlines(shapes: Array) -> list[str]:
    if (shapely.get_type_id(shapes) == shapely.GeometryType.POINT).all():
        return [f"<Point>{point}</Point>" for point in _coordinates(shapes)]
    polygons, owner = shapely.get_parts(shapely.orient_polygons(shapes), return_index=True)
    rings, parts = _coordinates(shapely.get_rings(polygons)), [[] for _shape in shapes]  # type: ignore[var-annotated]
    for at, holes in zip(owner.tolist(), shapely.get_num_interior_rings(polygons).tolist(), strict=True):
        sides = ["outerBoundaryIs", *["innerBoundaryIs"] * holes]
        text = "".join(f"<{side}><LinearRing>{next(rings)}</LinearRing></{side}>" for side in sides)
        parts[at].append(f"<Polygon>{text}</Polygon>")
    return [f"<MultiGeometry>{''.join(own)}</MultiGeometry>" for own in parts]


def as_gpx(plots: Sequence[Record]) -> bytes:
    root = Element("gpx", version="1.1", creator="Sinkbook", xmlns="http://www.topografix.com/GPX/1/1")
    for plot in plots:
        point = _add(root, "wpt", lat=f"{plot['lat']:.7f}", lon=f"{plot['lon']:.7f}")
        _add(point, "name", plot["plot"])
        _add(point, "desc", ", ".join(plot[key] for key in ("stratum", "parcel") if key in plot))
    return _document(root)


def point_layer(plots: Sequence[Record]) -> Layer:
    points = shapely.points(np.array([[plot["lon"], plot["lat"]] for plot in plots]).reshape(-1, 2))
    return points, [{key: value for key, value in plot.items() if key not in ("lon", "lat")} for plot in plots]
