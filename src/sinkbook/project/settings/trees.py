"""The settings of species, their growth, and the height models."""

from functools import partial
from typing import Annotated, Literal

from pydantic import AfterValidator, WrapValidator, model_validator

from sinkbook.core.declaration import RARE, Place, setting
from sinkbook.core.effect import NO_CREDIT, Effect
from sinkbook.core.language import _
from sinkbook.core.section import BadSetting, Section
from sinkbook.defaults import growth_curves
from sinkbook.project.effects import (
    BY_DENSITY,
    BY_EQUATION,
    BY_GROWTH,
    BY_STOCK,
    DEFAULT_USED,
    FOR_REQUIREMENTS,
    NEEDED,
    NO_CUT,
    NOT_USED,
    OWN_PLAN,
)
from sinkbook.project.settings.equations import Curve, Pair, checked_equation, factor_by_age, rising_ages
from sinkbook.project.settings.general import DATA_QUALITIES, DataQuality
from sinkbook.sheets.source import TableSource

#: Each variable of a stem's equation, and the column that it reads.
STEM_VARIABLES = {"dbh": "dbh_cm", "h": "height_m", "rho": "wood_density", "rcd": "root_collar_cm"}
#: The possible values of the two factors that may change with age.
FACTOR_LIMITS = {"bef": (1, 10), "root_shoot": (0, 5)}
StemEquation = Annotated[str, AfterValidator(lambda text: checked_equation(text, *STEM_VARIABLES))]
BefByAge = Annotated[list[Pair] | str, WrapValidator(partial(factor_by_age, FACTOR_LIMITS["bef"]))]
RootShootByAge = Annotated[list[Pair] | str, WrapValidator(partial(factor_by_age, FACTOR_LIMITS["root_shoot"]))]
_CURVE_KEYS = ("biomass_t_ha", "agb_t_ha", "volume_m3_ha")
_CURVE = (_("Age, years"), _("Value"))
_BY_AGE = Effect(
    "higher",
    "default",
    checked=_("Its values at the ages that earn are compared with the published range."),
    blank=NOT_USED,
)
_BY_AGE_HELP = _("Instead of one value for all ages. It stays level before the first age and after the last.")
_VOLUME = Place(_("An equation of volume, instead of biomass"))
_GROWTH = Place(_("Growth and harvests, for the projection"))


def _at_most_one(section: Section, *keys: str) -> None:
    if len(given := [key for key in keys if getattr(section, key) is not None]) > 1:
        raise BadSetting(_("{keys} say the same thing in different ways. Keep one.", keys=given))


class Growth(Section):
    """The stock of one hectare at an age: an equation in `age`, [age, value] pairs, or a published curve."""

    biomass_t_ha: Curve | None = setting(
        _("Biomass with roots"),
        unit="t/ha",
        default=None,
        headings=_CURVE,
        effect=Effect("higher", checked=BY_GROWTH, blank=NOT_USED),
    )
    agb_t_ha: Curve | None = setting(
        _("Above-ground biomass"),
        unit="t/ha",
        default=None,
        headings=_CURVE,
        file_help=_('Or the name of a published curve, such as "teak". sinkbook defaults growth lists them.'),
        effect=Effect("higher", checked=BY_GROWTH, blank=NOT_USED),
    )
    volume_m3_ha: Curve | None = setting(
        _("Stem volume"),
        unit="m³/ha",
        default=None,
        headings=_CURVE,
        example="[[5, 40], [10, 110], [20, 230]]",
        effect=Effect("higher", checked=BY_GROWTH, blank=NOT_USED),
    )
    level: growth_curves.Level | None = setting(
        _("Level of a published curve"),
        default=None,
        help=_("Only for a curve that is picked by name."),
        words=growth_curves.LEVELS,
        effect=Effect("higher", checked=_("A published curve is always queried."), blank=_("The median is used.")),
    )

    @model_validator(mode="after")
    def _one_curve(self) -> "Growth":
        _at_most_one(self, *_CURVE_KEYS)
        if curve := growth_curves.named(self.biomass_t_ha or self.volume_m3_ha):
            message = _('The published curves give biomass above ground. Write agb_t_ha = "{name}".', name=curve.name)
            raise BadSetting(message)
        if self.level and not self.published:
            raise BadSetting(
                _('`level` is only for a published curve, such as agb_t_ha = "teak". Name one, or remove `level`.')
            )
        return self

    @property
    def published(self) -> growth_curves.GrowthCurve | None:
        return growth_curves.named(self.agb_t_ha)

    @property
    def given(self) -> tuple[str, list[list[float]] | str] | None:
        """The curve's key and its pairs or equation. A published curve comes as the equation of its level."""
        if self.published:
            return "agb_t_ha", self.published.equation(self.level or "median")
        return next(((kind, curve) for kind in _CURVE_KEYS if (curve := getattr(self, kind)) is not None), None)


class Species(Section):
    agb_kg: StemEquation | None = setting(
        _("Equation for the above-ground biomass of a stem"),
        unit="kg",
        default=None,
        help=_(
            "Pick a published equation, or write your own with dbh (diameter, cm), h (height, m) and rho (wood "
            "density). For example: 0.128 * dbh^2.37"
        ),
        file_help=_("It may also use rcd, the diameter at the root collar in cm."),
        holds="equation",
        example='"0.0673 * (rho * dbh^2 * h)^0.976"',
        effect=Effect("higher", checked=BY_EQUATION, blank=NEEDED),
    )
    volume_m3: StemEquation | None = setting(
        _("Volume of a stem"),
        unit="m³",
        default=None,
        help=_("Instead of a biomass equation. It is multiplied by the wood density and the expansion factor."),
        place=_VOLUME,
        holds="equation",
        effect=Effect("higher", checked=BY_EQUATION, blank=NEEDED),
    )
    wood_density: float | None = setting(
        _("Wood density"),
        unit="t/m³",
        default=None,
        ge=0.05,
        le=1.5,
        help=_("Needed when the equation uses rho, or gives a volume."),
        example="0.60",
        effect=Effect("higher", range="species_density", checked=BY_DENSITY, blank=NEEDED),
        symbol="D",
    )
    bef: float | None = setting(
        _("Biomass expansion factor"),
        default=None,
        ge=1,
        le=10,
        help=_("From stem to tree. The default is 1.15."),
        place=_VOLUME,
        effect=Effect("higher", "default", range="bef", blank=DEFAULT_USED),
        symbol="BEF_2",
    )
    root_shoot: float | None = setting(
        _("Root to shoot ratio"),
        default=None,
        ge=0,
        le=5,
        help=_("Without one, it follows from the plot's biomass per hectare."),
        effect=Effect("higher", "default", range="root_shoot", blank=DEFAULT_USED),
        symbol="R",
    )
    bef_by_age: BefByAge | None = setting(
        _("Biomass expansion factor by age"),
        default=None,
        help=_BY_AGE_HELP,
        place=_VOLUME,
        headings=_CURVE,
        effect=_BY_AGE,
    )
    root_shoot_by_age: RootShootByAge | None = setting(
        _("Root to shoot ratio by age"),
        default=None,
        help=_BY_AGE_HELP,
        place=RARE,
        headings=_CURVE,
        effect=_BY_AGE,
    )
    least_dbh_cm: float | None = setting(
        _("Least diameter that counts"),
        unit="cm",
        default=None,
        gt=0,
        le=30,
        help=_("Thinner stems count for nothing, in every monitoring. It is usually between 2.5 and 10 cm."),
        place=RARE,
        effect=Effect("lower", checked=BY_STOCK, blank=_("Every measured stem counts.")),
        symbol="DBH_MIN",
    )
    carbon_fraction: float | None = setting(
        _("Carbon fraction"),
        unit="t C/t",
        default=None,
        ge=0.2,
        le=0.7,
        help=_("The default is the methodology's."),
        place=RARE,
        effect=Effect("higher", "default", range="carbon_fraction", blank=DEFAULT_USED),
        symbol="CF_TREE",
    )
    data_quality: DataQuality | None = setting(
        _("Quality of the data"),
        default=None,
        help=_("Only where it differs from the project's."),
        words=DATA_QUALITIES,
        place=RARE,
        effect=Effect(
            "either",
            checked=_("It is compared with the sources of the equations and factors."),
            blank=_("The project's class is used."),
        ),
    )
    dbh_range_cm: Pair | None = setting(
        _("Diameters that the equation was fitted on"),
        unit="cm",
        default=None,
        place=RARE,
        headings=(_("Smallest"), _("Largest")),
        effect=FOR_REQUIREMENTS,
    )
    residual_sd: float | None = setting(
        _("Residual deviation of the equation, log scale"),
        default=None,
        ge=0,
        le=2,
        help=_("For Monte Carlo."),
        place=RARE,
        effect=NO_CREDIT,
    )
    felled_trees: int | None = setting(
        _("Trees that the equation was fitted on"),
        default=None,
        ge=2,
        help=_("For Monte Carlo."),
        place=RARE,
        effect=NO_CREDIT,
    )
    felled_table: TableSource | None = setting(
        _("Table of felled trees"),
        default=None,
        help=_("With their dry weight and their sizes. Every run tests the equation on them."),
        place=RARE,
    )
    source: str = setting(
        _("Source"),
        default="",
        help=_("Where the equation and these values come from."),
        example='"Chave et al. 2014, eq. 4"',
    )
    growth: Growth = setting(
        _("Growth, for the projection"),
        default_factory=Growth.model_construct,
        help=_("The stock of one hectare at each age. Fill in only one of the three."),
        place=_GROWTH,
    )
    rotation_years: float | None = setting(
        _("Rotation"),
        unit="yr",
        default=None,
        ge=1,
        le=500,
        help=_("The stand is cut on reaching this age."),
        place=_GROWTH,
        effect=Effect("higher", unbounded=OWN_PLAN, blank=NO_CUT, blank_earns_beside=["growth"]),
        symbol="T_ROT",
    )
    thinnings: Annotated[list[Pair], AfterValidator(rising_ages)] = setting(
        _("Thinnings"),
        default=[],
        max_length=20,
        help=_("The age of each, and the share of the stock that it removes, such as 25%."),
        file_help=_("[age, share removed] pairs, such as [[8, 0.25]]."),
        place=_GROWTH,
        holds="shares_by_age",
        headings=(_("Age, years"), _("Share removed")),
        effect=Effect("lower", unbounded=OWN_PLAN, blank=NO_CUT, blank_earns_beside=["growth"]),
    )
    nitrogen_fixing: bool | None = setting(_("The species fixes nitrogen"), default=None, place=RARE)

    @model_validator(mode="after")
    def _consistent(self) -> "Species":
        _at_most_one(self, "agb_kg", "volume_m3")
        for key in FACTOR_LIMITS:
            _at_most_one(self, key, f"{key}_by_age")
        for _age, share in self.thinnings:
            if share > 1:
                raise BadSetting(_("A thinning removes {share}. Write the share as a fraction: 0.25.", share=share))
        if self.dbh_range_cm and self.dbh_range_cm[0] >= self.dbh_range_cm[1]:
            raise BadSetting(_("dbh_range_cm is empty. Put the smaller diameter first."))
        return self

    @property
    def equation(self) -> str | None:
        return self.agb_kg or self.volume_m3


class Heights(Section):
    model: Literal["log1", "log2", "weibull", "michaelis"] = setting(
        _("Height model"),
        default="log2",
        help=_("It gives the heights that were not measured."),
        words={
            "log1": _("Logarithmic, first degree"),
            "log2": _("Logarithmic, second degree"),
            "weibull": "Weibull",
            "michaelis": "Michaelis–Menten",
        },
        example='"log2"',
        preset=True,
    )
    by: Literal["project", "stratum", "species"] = setting(
        _("Fit one model for each"),
        default="project",
        words={"project": _("Project"), "stratum": _("Stratum"), "species": _("Species")},
        example='"project"',
        preset=True,
    )
