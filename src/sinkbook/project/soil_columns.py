"""The columns of the strata table that describe the soil and its earlier use."""

from sinkbook.core.declaration import Place
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.project.columns import amount, choice, fraction, positive
from sinkbook.project.effects import (
    BEFORE_PROJECT,
    DEFAULT_USED,
    FOR_REQUIREMENTS,
    NEEDED,
    NOT_USED,
    OWN_RECORD,
    ZERO,
)
from sinkbook.sheets.spec import ColumnSpec

_SOIL = Place(_("Soil"), order=70, pools=("soil",))


_SURVEY = Place(_("Soil survey"), order=75)


_GIVES_SOIL = Effect("either", unbounded=BEFORE_PROJECT, blank=NOT_USED)


SOIL_COLUMNS = (
    choice(
        "soil",
        _("Soil type"),
        {
            "hac": _("High-activity clay (such as Mollisols, Vertisols and Inceptisols)"),
            "lac": _("Low-activity clay (such as Oxisols and Ultisols)"),
            "sandy": _("Sandy"),
            "spodic": _("Spodic (Podzols)"),
            "volcanic": _("Volcanic (Andisols)"),
        },
        help=_("Leave it blank to take it from the soil's name or texture."),
        place=_SOIL,
        preset=True,
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=NEEDED),
    ),
    ColumnSpec(
        "soil_name",
        "text",
        _("Name of the soil"),
        help=_("Its group in the WRB or its order in the USDA, such as Haplic Ferralsol or Andisol."),
        place=_SURVEY,
        effect=_GIVES_SOIL,
    ),
    fraction(
        "sand_fraction",
        _("Share of sand in the soil"),
        help=_("Over 70% of sand with under 8% of clay is a sandy soil."),
        place=_SURVEY,
        effect=_GIVES_SOIL,
    ),
    fraction("clay_fraction", _("Share of clay in the soil"), place=_SURVEY, effect=_GIVES_SOIL, symbol="f_CLAY"),
    amount(
        "organic_horizon_cm",
        _("Thickness of the organic horizon"),
        "cm",
        3000,
        help=_("Write 0 if there is none."),
        place=_SURVEY,
        effect=FOR_REQUIREMENTS,
        symbol="d_ORG",
    ),
    fraction(
        "organic_carbon_fraction",
        _("Organic carbon in the top horizon, by weight"),
        help=_("Carbon, not organic matter. Write 2.5% as 0.025."),
        place=_SURVEY,
        effect=FOR_REQUIREMENTS,
        symbol="OC",
    ),
    fraction(
        "mixed_carbon_fraction",
        _("Organic carbon of the top 20 cm, mixed"),
        help=_("Only for an organic horizon of 10 to 20 cm."),
        place=_SURVEY,
        effect=FOR_REQUIREMENTS,
        symbol="OC_MIX",
    ),
    ColumnSpec(
        "waterlogged",
        "flag",
        _("The soil is at times waterlogged for more than a few days"),
        help=_("If left blank, the test for organic soil takes it as yes."),
        place=_SURVEY,
    ),
    choice(
        "land_use",
        _("Land use before the project"),
        {
            "cropland_long_term": _("Cropland for over 20 years"),
            "cropland_short_term": _("Cropland for under 20 years, or set aside"),
            "grassland": _("Pasture or grassland"),
        },
        place=_SOIL,
        preset=True,
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=NEEDED),
    ),
    choice(
        "management",
        _("Management before the project"),
        {
            "full_tillage": _("Cropland, fully tilled"),
            "reduced_tillage": _("Cropland, with reduced tillage"),
            "no_tillage": _("Cropland, not tilled"),
            "improved": _("Pasture, improved"),
            "non_degraded": _("Pasture, not degraded"),
            "moderately_degraded": _("Pasture, moderately degraded"),
            "severely_degraded": _("Pasture, severely degraded"),
        },
        place=_SOIL,
        preset=True,
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=NEEDED),
    ),
    choice(
        "input",
        _("Organic inputs before the project"),
        {"low": _("Low"), "medium": _("Medium"), "high": _("High"), "high_with_manure": _("High, with manure")},
        place=_SOIL,
        preset=True,
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=NEEDED),
    ),
    fraction(
        "soil_disturbed_fraction",
        _("Share of the soil that the project disturbs"),
        help=_("By ploughing, ripping or digging holes."),
        place=_SOIL,
        preset=True,
        effect=Effect("lower", unbounded=OWN_RECORD, blank=ZERO, silence="soil-unstated"),
        symbol="f_DIST",
    ),
    positive(
        "soil_reference_tc_ha",
        _("Reference stock of soil carbon"),
        "t C/ha",
        1000,
        effect=Effect(
            "higher",
            "default",
            range="soil_reference",
            blank=DEFAULT_USED,
            reversed_when=_("A lower one earns more while the loss from site preparation outweighs the gain."),
        ),
        symbol="SOC_REF",
    ),
    positive(
        "f_land_use",
        _("Soil factor for land use"),
        high=2,
        effect=Effect("lower", "default", range="f_land_use", blank=DEFAULT_USED),
        symbol="f_LU",
    ),
    positive(
        "f_management",
        _("Soil factor for management"),
        high=2,
        effect=Effect("lower", "default", range="f_management", blank=DEFAULT_USED),
        symbol="f_MG",
    ),
    positive(
        "f_input",
        _("Soil factor for inputs"),
        high=2,
        effect=Effect("lower", "default", range="f_input", blank=DEFAULT_USED),
        symbol="f_IN",
    ),
    ColumnSpec("organic_soil", "flag", _("The stratum has organic soil")),
)
