"""Parcels, maps and the design of the plots."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, model_validator

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.effect import READING
from sinkbook.core.language import Text, _
from sinkbook.core.section import BadSetting, CrsCode, Day, PathAlone, Section

Category = Literal[
    "forest", "plantation", "natural", "wetland", "water", "cropland", "pasture", "settlement", "bare", "unknown"
]
#: Where a map's own polygons overlap, the earlier category takes the ground: the ones that exclude come first.
CATEGORIES: dict[str, Text] = {
    "unknown": _("No data"),
    "wetland": _("Wetland"),
    "water": _("Water"),
    "forest": _("Forest"),
    "plantation": _("Forest plantation"),
    "natural": _("Other natural vegetation"),
    "settlement": _("Settlement"),
    "cropland": _("Cropland"),
    "pasture": _("Pasture"),
    "bare": _("Bare ground"),
}


def _band(given: Any) -> Any:
    """A form sends a band's number as text."""
    if isinstance(given, str):
        given = int(given) if given.strip().isdecimal() and len(given) < 10 else given.strip()
    if not ((type(given) is int and given > 0) or (isinstance(given, str) and given)):
        raise BadSetting(_("Give the band's number, counted from 1, or its name."))
    return given


Band = Annotated[str | int, BeforeValidator(_band)]
_BAND_HELP = _("Its number or name. The default is the band whose name gives the year of the date.")


class _Mapped(Section):
    crs: CrsCode | None = setting(
        _("Coordinate system"),
        default=None,
        help=_("A code such as EPSG:9377, for a file that does not say which it uses."),
        place=RARE,
    )


class _Layered(_Mapped):
    layer: str | None = setting(
        _("Layer"), default=None, help=_("One layer or KML folder of the file. The default is all of them."), place=RARE
    )


class Cover(_Layered):
    file: str = setting(
        _("File"),
        help=_(
            "A GeoTIFF, ERDAS .img or ASCII grid with the files beside it, or its zip; "
            "or polygons in any format that parcels may have."
        ),
        holds="map_file",
    )
    date: Day = setting(_("Date"), help=_("The day that the map shows. Tiles of one map share a date."))
    legend: str | None = setting(
        _("Legend"),
        default=None,
        help=_("Who made the map. It tells what each value means."),
        file_help=_(
            "mapbiomas, corine, corine-grid, corine-colombia, worldcover or dynamic-world; or a table of your "
            "own, with the columns code and category."
        ),
        holds="legend",
        words={
            "mapbiomas": "MapBiomas",
            "corine-colombia": "CORINE Land Cover Colombia (IDEAM)",
            "worldcover": "ESA WorldCover",
            "dynamic-world": "Dynamic World",
            "corine": _("CORINE Land Cover Europe, three-digit codes"),
            "corine-grid": _("CORINE Land Cover Europe, grid codes"),
        },
    )
    grass: Literal["pasture", "natural"] | None = setting(
        _("The map's grass is"),
        default=None,
        help=_("Only for WorldCover and Dynamic World, which have one class for all grass."),
        words={"pasture": _("Pasture"), "natural": _("Other natural vegetation")},
    )
    classes: dict[str, Category] = setting(
        _("Classes"),
        default={},
        help=_("Map values, or ranges such as 30-100, with their category. They add to the legend or change it."),
        place=RARE,
        words=CATEGORIES,
        headings=(_("Value on the map"), _("Category")),
    )
    reason: str = setting(_("Reason for changing the legend"), default="", place=RARE)
    band: Band | None = setting(_("Band"), default=None, help=_BAND_HELP, place=RARE, effect=READING)
    loss_year: str | None = setting(
        _("Map of the year of forest loss"),
        default=None,
        help=_("For a map of percent tree cover, such as Hansen's. Ground lost before the date has no tree cover."),
        holds="map_file",
        place=RARE,
    )
    loss_year_band: Band | None = setting(
        _("Band of the year of forest loss"),
        default=None,
        help=_("The default is lossyear."),
        place=RARE,
        effect=READING,
    )
    attribute: str | None = setting(
        _("Attribute that holds the class"), default=None, help=_("For polygons."), place=RARE
    )
    elsewhere: Category = setting(
        _("Category of ground with no polygon"),
        default="unknown",
        help=_("For a map of one class, such as a forest layer."),
        place=RARE,
        words=CATEGORIES,
    )

    @model_validator(mode="after")
    def _has_legend(self) -> "Cover":
        if not self.legend and not self.classes:
            raise BadSetting(_("The map has no legend. Give `legend`, or list its values in `classes`."))
        return self


class Exclusion(_Layered):
    file: str = setting(_("File"), help=_("Polygons of land that must be left out."), holds="map_file")
    reason: Literal["wetland", "organic_soil", "other_project", "other"] = setting(
        _("Reason"),
        words={
            "wetland": _("Wetland"),
            "organic_soil": _("Organic soil"),
            "other_project": _("Another registered project"),
            "other": _("Other"),
        },
    )


class ExpansionArea(_Layered, PathAlone):
    """The outline within which areas may be added later. A path alone will do."""

    file: str = setting(_("File"), help=_("Polygons, in any format that parcels may have."), holds="map_file")


class Land(_Layered):
    parcels: str = setting(
        _("Parcels"),
        help=_(
            "A KML, KMZ, GeoPackage, GeoJSON, Shapefile, File Geodatabase or GPX track, a zip of them, or a table of "
            "corner points. For a Shapefile, give its zip or all its files."
        ),
        holds="map_file",
    )
    leave_out: list[str] = setting(
        _("Layers, folders or outlines that are not parcels"),
        default=[],
        help=_("Their names, such as that of a leakage belt drawn in the same file."),
        place=RARE,
    )
    parcel_attribute: str | None = setting(
        _("Attribute that names the parcel"), default=None, help=_("The default is parcel, predio or name."), place=RARE
    )
    stratum_attribute: str | None = setting(
        _("Attribute that names the stratum"),
        default=None,
        help=_("The default is stratum or estrato. In a KML, folder is the name of the parcel's folder."),
        place=RARE,
    )
    cdm_activity: Literal["reforestation", "afforestation"] = setting(
        _("Kind of CDM activity"),
        default="reforestation",
        help=_("Reforestation is also tested on 31 December 1989."),
        place=RARE,
        words={"reforestation": _("Reforestation"), "afforestation": _("Afforestation")},
    )
    cover: list[Cover] = setting(
        _("Land cover maps"),
        default=[],
        max_length=100,
        help=_("They show that the land was not forest on the dates that the methodology tests."),
        add=_("Add a map"),
    )
    exclude: list[Exclusion] = setting(_("Land to leave out"), default=[], max_length=100)
    expansion_area: ExpansionArea | None = setting(
        _("Expansion area declared at validation"),
        default=None,
        help=_("Farms that join later must lie inside it. Give it before the first seal."),
        place=RARE,
    )


class ValueMap(_Mapped, PathAlone):
    """A raster of a quantity, such as biomass or canopy height. A path alone will do."""

    file: str = setting(_("File"), help=_("A path from the project folder."), holds="map_file")
    band: Band | None = setting(_("Band"), default=None, help=_BAND_HELP, effect=READING)


class Sampling(Section):
    plot_area_m2: float | None = setting(
        _("Plot area"), unit="m²", default=None, ge=2, le=1e5, help=_("Circles of 250 or 400 m² are usual.")
    )
    precision: float = setting(
        _("Precision sought"),
        default=0.10,
        ge=0.005,
        le=0.5,
        help=_("The half-width of the 90% interval, as a fraction of the mean."),
    )
    pilot_intensity: float = setting(
        _("Intensity of the pilot"),
        default=0.005,
        gt=0,
        le=0.05,
        help=_("The share of the area that pilot plots cover: 0.005, or 0.001 for a large project."),
        place=RARE,
    )
    basis: Literal["expected", "monitoring", "pilot"] | None = setting(
        _("Size the sample from"),
        default=None,
        help=_("The default is the strata's expected values, else the last monitoring, else a pilot."),
        place=RARE,
        words={
            "expected": _("The values expected for each stratum"),
            "monitoring": _("The last monitoring"),
            "pilot": _("A pilot sample"),
        },
    )
    layout: Literal["random", "grid"] = setting(
        _("Layout of the plots"), default="random", words={"random": _("At random"), "grid": _("On a grid")}
    )
    seed: int = setting(
        _("Seed"), default=1, ge=0, help=_("The same seed and land give the same positions."), place=RARE
    )
    moved_m: float = setting(
        _("A plot has moved beyond"),
        unit="m",
        default=20,
        gt=0,
        le=100,
        help=_("Allow for the error of the GPS under trees."),
        place=RARE,
    )
