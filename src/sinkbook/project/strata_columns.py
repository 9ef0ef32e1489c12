"""The columns of the strata table. A methodology's folder may add its own."""

from dataclasses import replace

from sinkbook.core.declaration import Place
from sinkbook.core.effect import NO_CREDIT, Effect
from sinkbook.core.language import _
from sinkbook.core.methodology_folders import declared
from sinkbook.project.baseline_columns import BASELINE_COLUMNS
from sinkbook.project.columns import amount, choice, fraction, positive
from sinkbook.project.effects import (
    AT_START,
    BY_CLIMATE,
    DEFAULT_USED,
    FOR_REQUIREMENTS,
    NEEDED,
    OWN_RECORD,
)
from sinkbook.project.soil_columns import SOIL_COLUMNS
from sinkbook.sheets.spec import ColumnSpec, TableSpec

CLIMATES = {
    "boreal": _("Boreal"),
    "cold_temperate_dry": _("Cold temperate, dry"),
    "cold_temperate_moist": _("Cold temperate, moist"),
    "warm_temperate_dry": _("Warm temperate, dry"),
    "warm_temperate_moist": _("Warm temperate, moist"),
    "tropical_dry": _("Tropical, dry"),
    "tropical_moist": _("Tropical, moist"),
    "tropical_wet": _("Tropical, wet"),
    "tropical_montane": _("Tropical, montane"),
}


_PLANTING = Place(_("Planting"), order=10, open_in="stratum")


_CLIMATE = Place(_("Climate"), order=60, pools=("dead_wood", "litter", "soil"))


STRATUM = ColumnSpec("stratum", "id", _("Stratum"), needed=True)


SPECIES = ColumnSpec("species", "text", _("Species"))


STRATA = TableSpec(
    "strata",
    (
        replace(STRATUM, help=_("A short name, the same as in your plot table."), place=_PLANTING, preset=True),
        # Not `needed` here: mapped parcels can give it.
        positive(
            "area_ha",
            _("Area"),
            "ha",
            1e8,
            help=_("Leave it blank to take the eligible area of its parcels."),
            place=_PLANTING,
            preset=True,
            effect=Effect(
                "higher",
                unbounded=_("No map of parcels bears it out."),
                blank=_("The eligible area of its parcels is used."),
            ),
            symbol="A",
        ),
        ColumnSpec(
            "planted",
            "date",
            _("Planting date"),
            help=_("If left blank, the project's start."),
            place=_PLANTING,
            preset=True,
            effect=Effect("either", unbounded=OWN_RECORD, blank=AT_START),
        ),
        ColumnSpec(
            "prepared",
            "date",
            _("Date of site preparation"),
            effect=Effect("lower", unbounded=OWN_RECORD, blank=_("The planting date is used.")),
        ),
        ColumnSpec(
            "included",
            "date",
            _("Date on which an area added later joined the project"),
            effect=Effect("higher", unbounded=OWN_RECORD, blank=AT_START),
        ),
        replace(
            SPECIES,
            help=_("It applies to the trees whose sheet names none."),
            place=_PLANTING,
            holds="species",
            preset=True,
        ),
        choice(
            "climate",
            _("Climate zone"),
            CLIMATES,
            place=_CLIMATE,
            example='"tropical_moist"',
            preset=True,
            effect=Effect("either", checked=BY_CLIMATE, unbounded=OWN_RECORD, blank=NEEDED),
        ),
        ColumnSpec(
            "elevation_m",
            "number",
            _("Elevation"),
            "m",
            low=-500,
            high=6000,
            place=_CLIMATE,
            preset=True,
            effect=Effect("either", checked=BY_CLIMATE, unbounded=OWN_RECORD, blank=NEEDED),
        ),
        amount(
            "rainfall_mm",
            _("Rainfall"),
            "mm/yr",
            15000,
            place=_CLIMATE,
            preset=True,
            effect=Effect("either", checked=BY_CLIMATE, unbounded=OWN_RECORD, blank=NEEDED),
        ),
        *BASELINE_COLUMNS,
        fraction(
            "dead_wood_factor",
            _("Dead wood as a share of tree carbon"),
            effect=Effect("higher", "default", range="dead_wood_factor", blank=DEFAULT_USED),
            symbol="DF_DW",
        ),
        fraction(
            "litter_factor",
            _("Litter as a share of tree carbon"),
            effect=Effect("higher", "default", range="litter_factor", blank=DEFAULT_USED),
            symbol="DF_LI",
        ),
        *SOIL_COLUMNS,
        fraction(
            "nitrogen_fixing_fraction",
            _("Share of the planted crown area that fixes nitrogen"),
            effect=FOR_REQUIREMENTS,
            symbol="f_NFIX",
        ),
        *(column for columns in declared("settings", "STRATA_COLUMNS") for column in columns),
        positive("expected_mean", _("Expected mean of the plots, for the plot design"), effect=NO_CREDIT),
        amount("expected_sd", _("Expected standard deviation, in the same unit"), effect=NO_CREDIT),
        ColumnSpec("source", "text", _("Source of values that replace a default")),
    ),
)
