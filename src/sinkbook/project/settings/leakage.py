"""What the project causes outside its land: displaced farming, and other leakage."""

from typing import Literal

from pydantic import model_validator

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.core.section import Amount, BadSetting, CrsCode, Day, Positive, Section
from sinkbook.project.effects import (
    AT_START,
    DEBIT,
    EVENT_DATE,
    FOREST_STANDS_IN,
    NO,
    NOT_USED,
    OUTSIDE_PROJECT,
    OWN_RECORD,
    UNTESTED_EXEMPTION,
    ZERO,
)


class Displacement(Section):
    """Farming that moves elsewhere. Biomass and soil are those of the land that receives it."""

    date: Day = setting(_("Date"), example="{start}", effect=EVENT_DATE)
    area_ha: Positive | None = setting(
        _("Area vacated"),
        unit="ha",
        default=None,
        needed=True,
        or_else="polygon",
        example="15",
        effect=DEBIT,
        symbol="A_DISP",
    )
    polygon: str | None = setting(
        _("Map of the land vacated"),
        default=None,
        min_length=1,
        help=_("Polygons of the project's land that the farming leaves. With an area as well, the larger counts."),
        holds="map_file",
    )
    layer: str | None = setting(_("Layer of that map"), default=None, help=_("The default is all of them."), place=RARE)
    crs: CrsCode | None = setting(
        _("Coordinate system"),
        default=None,
        help=_("A code such as EPSG:9377, for a file that does not say which it uses."),
        place=RARE,
    )
    activity: Literal["grazing", "cropping"] | None = setting(
        _("What is displaced"),
        default=None,
        words={"grazing": _("Grazing"), "cropping": _("Crops")},
        effect=Effect("either", unbounded=OWN_RECORD, blank=_("It may be cropping, so the soil values are asked for.")),
    )
    tree_agb_t_ha: Amount | None = setting(
        _("Tree biomass of the receiving land"),
        unit="t/ha",
        default=None,
        help=_("If left blank, the region's forest stands in. Write 0 for land with no trees."),
        example="30",
        effect=Effect("lower", unbounded=OUTSIDE_PROJECT, blank=FOREST_STANDS_IN),
        symbol="b_TREE",
    )
    shrub_agb_t_ha: Amount | None = setting(
        _("Shrub biomass of the receiving land"),
        unit="t/ha",
        default=None,
        effect=Effect("lower", unbounded=OUTSIDE_PROJECT, blank=ZERO, silence="leakage-shrubs-unstated"),
        symbol="b_SHRUB",
    )
    uncertainty: float | None = setting(
        _("Uncertainty of this leakage"),
        default=None,
        ge=0,
        le=2,
        help=_("The half-width of its 90% interval, as a share of it: 0.2 for ±20%. The upper bound counts."),
        effect=Effect("lower", unbounded=OUTSIDE_PROJECT, blank=ZERO, blank_earns_beside=["tree_agb_t_ha"]),
        symbol="u",
    )
    soil_reference_tc_ha: Amount | None = setting(
        _("Reference soil carbon of the receiving land"),
        unit="t C/ha",
        default=None,
        place=RARE,
        effect=Effect(
            "lower", range="any_soil_reference", unbounded=OUTSIDE_PROJECT, blank=ZERO, silence="leakage-soil-unstated"
        ),
        symbol="SOC_REF",
    )
    soil_factor_before: float | None = setting(
        _("Soil factor before"),
        default=None,
        ge=0,
        le=2,
        help=_("The product of the three soil factors."),
        place=RARE,
        effect=Effect("lower", range="soil_factor_product", unbounded=OUTSIDE_PROJECT, blank=ZERO),
        symbol="f_P",
    )
    soil_factor_after: float | None = setting(
        _("Soil factor after"),
        default=None,
        ge=0,
        le=2,
        place=RARE,
        effect=Effect("higher", range="soil_factor_product", unbounded=OUTSIDE_PROJECT, blank=ZERO),
        symbol="f_D",
    )
    exempt: Literal["grazing_land", "grassland", "abandoned_cropland", "forest_uncleared", "zero_grazing"] | None = (
        setting(
            _("Why displaced grazing causes no leakage"),
            default=None,
            words={
                "grazing_land": _("The animals went to grazing land that can carry them"),
                "grassland": _("The animals went to ungrazed grassland that can carry them"),
                "abandoned_cropland": _("The animals went to abandoned cropland"),
                "forest_uncleared": _("The animals went to forest, and none of it is cleared"),
                "zero_grazing": _("The animals went to stalls"),
            },
            effect=Effect("higher", unbounded=OUTSIDE_PROJECT, blank=NO),
        )
    )
    herd: Amount | None = setting(
        _("Animals on the receiving land, with those displaced"),
        default=None,
        place=RARE,
        effect=Effect("lower", unbounded=OUTSIDE_PROJECT, blank=UNTESTED_EXEMPTION),
    )
    carrying_capacity: Amount | None = setting(
        _("Animals that the receiving land can carry"),
        default=None,
        place=RARE,
        effect=Effect("higher", unbounded=OUTSIDE_PROJECT, blank=UNTESTED_EXEMPTION),
    )
    drains_wetland: bool = setting(_("Wetland or peat is drained"), default=False, place=RARE)

    @model_validator(mode="after")
    def _has_area(self) -> "Displacement":
        if self.area_ha is None and self.polygon is None:
            raise BadSetting(_("The area vacated is missing. Give area_ha, or a map of it as `polygon`."))
        return self

    @property
    def extent(self) -> str:
        """The land vacated as the user gave it, to name the entry by."""
        return str(self.polygon) if self.area_ha is None else f"{self.area_ha:g} ha"


class OtherLeakage(Section):
    """BCR0001 v5.0 wants each kind named, with an amount or the reason why it is insignificant."""

    kind: Literal["diverted_biomass", "market", "transport", "other"] = setting(
        _("Kind of leakage"),
        words={
            "diverted_biomass": _("Fuelwood or fodder gathered elsewhere"),
            "market": _("Market"),
            "transport": _("Transport"),
            "other": _("Other"),
        },
    )
    date: Day | None = setting(_("Date"), default=None, effect=Effect("higher", unbounded=OWN_RECORD, blank=AT_START))
    tco2e: Amount | None = setting(_("Amount"), unit="t CO2e", default=None, effect=DEBIT, symbol="LK_IN")
    upper_tco2e: Amount | None = setting(
        _("Upper bound"),
        unit="t CO2e",
        default=None,
        help=_("An uncertain amount is taken at its upper bound."),
        effect=Effect("lower", unbounded=OWN_RECORD, blank=NOT_USED, blank_earns_beside=["tco2e"]),
        symbol="LK_MAX",
    )
    insignificant: str = setting(_("Why it is insignificant"), default="", holds="prose")
    source: str = setting(_("Source"), default="")
