"""The sections of project.toml and the columns of the strata table that only AR-AM0010 reads."""

from sinkbook.core.declaration import RARE, Place, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import Text, _
from sinkbook.core.section import Rare, Section
from sinkbook.methodologies.ar_am0010.forestry_settings import BaselineForestry, Renewal
from sinkbook.methodologies.ar_am0010.survey_settings import BaselineSurvey
from sinkbook.project.columns import amount, choice, fraction, positive
from sinkbook.project.effects import (
    BEFORE_PROJECT,
    BY_COVER,
    BY_OLD_GROWTH,
    DEFAULT_USED,
    NEEDED,
    NO,
    NOT_USED,
    OUTSIDE_PROJECT,
    OWN_RECORD,
    ZERO,
)
from sinkbook.sheets.spec import ColumnSpec

KINDS = {"tree": _("trees"), "shrub": _("shrubs")}


class OlderWording(Section):
    """The published text runs an older and a newer wording together. Each key restores a rule of the older."""

    burning_n2o: bool = setting(_("Count nitrous oxide from burning"), default=False)
    fossil_fuel: bool = setting(_("Count fossil fuel"), default=False)
    confidence_95: bool = setting(_("Judge precision at 95% confidence"), default=False)


class Sections(Section):
    baseline_forestry: Rare[BaselineForestry | None] = setting(
        _("Forestry in the baseline (AR-AM0010)"),
        beside="baseline",
        default=None,
        file_help=_("Planting that would happen without the project."),
        no_default=True,
        effect=Effect("lower", unbounded=OUTSIDE_PROJECT, blank=ZERO, silence="baseline-forestry-unstated"),
    )
    baseline_survey: Rare[list[BaselineSurvey]] = setting(
        _("Baseline surveys (AR-AM0010)"),
        beside="monitoring",
        default=[],
        max_length=200,
        help=_("Plots in which the old trees and shrubs were measured, in the project or on control land beside it."),
        place=RARE,
    )
    renewal: Rare[list[Renewal]] = setting(
        _("Renewals of the crediting period (AR-AM0010)"),
        default=[],
        max_length=10,
        help=_("Each adds a crediting period, with the region's planting assessed again. Earlier periods do not move."),
        place=RARE,
    )
    older_wording: Rare[OlderWording | None] = setting(_("Older wording (AR-AM0010)"), default=None, place=RARE)


def of_kind(label: Text | str, kind: str) -> Text:
    """A label, with whether it is of the trees or of the shrubs."""
    return Text("{label} ({kind})", label=label, kind=KINDS[kind])


def own_settings(settings: Section) -> Sections:
    """The project's settings, typed with this methodology's sections."""
    assert isinstance(settings, Sections)
    return settings


def older_wording(settings: Section) -> OlderWording:
    """The section [older_wording]. A project without it restores no older rule."""
    return own_settings(settings).older_wording or OlderWording()


_REGENERATING = _("The stratum counts as regenerating.")
_NEEDS_CLIMAX = _("A regenerating stratum fails its requirement.")
_AS_STOCK = _("The ratio of the stock is used.")
_GRASSLAND = Place(_("Grassland baseline"), order=40, open_in="stratum", joined_by=("tree_agb_t_ha", "shrub_agb_t_ha"))

STRATA_COLUMNS = (
    choice(
        "vegetation",
        _("Vegetation before the project"),
        {
            "herbs": _("Herbs only"),
            "herbs_shrubs": _("Herbs and shrubs"),
            "herbs_trees": _("Herbs and trees"),
            "shrubs_trees": _("Shrubs and trees"),
            "herbs_shrubs_trees": _("Herbs, shrubs and trees"),
        },
        place=_GRASSLAND,
        effect=Effect("either", checked=BY_COVER, unbounded=BEFORE_PROJECT, blank=_("It holds a requirement open.")),
    ),
    fraction(
        "woody_cover",
        _("Cover of trees and shrubs at the start"),
        place=_GRASSLAND,
        effect=Effect("lower", checked=BY_COVER, unbounded=BEFORE_PROJECT, blank=_REGENERATING),
        symbol="CC",
    ),
    fraction(
        "earlier_woody_cover",
        _("Cover of trees and shrubs in an earlier record"),
        place=_GRASSLAND,
        effect=Effect("higher", unbounded=BEFORE_PROJECT, blank=_REGENERATING),
        symbol="CC_PREV",
    ),
    fraction(
        "earlier_tree_cover",
        _("Cover of trees alone in an earlier record"),
        help=_("It is compared with tree_cover, since a rise in either kind makes the stratum regenerating."),
        effect=Effect("higher", unbounded=BEFORE_PROJECT, blank=NOT_USED),
        symbol="CC_TREE,PREV",
    ),
    fraction(
        "earlier_shrub_cover",
        _("Cover of shrubs alone in an earlier record"),
        help=_("It is compared with shrub_cover, since a rise in either kind makes the stratum regenerating."),
        effect=Effect("higher", unbounded=BEFORE_PROJECT, blank=NOT_USED),
        symbol="CC_SHRUB,PREV",
    ),
    ColumnSpec(
        "recovery_unknown",
        "flag",
        _("The land was disturbed, and how far it has recovered is unknown"),
        help=_("A steady cover then proves nothing, and the stratum counts as regenerating."),
        symbol="I_UNKNOWN",
    ),
    positive(
        "cover_record_years",
        _("Years between those two records"),
        "yr",
        200,
        place=_GRASSLAND,
        effect=Effect("higher", unbounded=BEFORE_PROJECT, blank=_REGENERATING),
        symbol="T_CC",
    ),
    amount(
        "tree_climax_t_ha",
        _("Tree biomass at climax, where the baseline regenerates"),
        "t/ha",
        1500,
        effect=Effect("lower", checked=BY_OLD_GROWTH, unbounded=BEFORE_PROJECT, blank=_NEEDS_CLIMAX),
        symbol="B_AB,C,TREE",
    ),
    positive(
        "tree_years_to_climax",
        _("Years until the trees reach climax"),
        "yr",
        500,
        effect=Effect("higher", "default", range="tree_climax_years", blank=DEFAULT_USED),
        symbol="t_C,TREE",
    ),
    amount(
        "shrub_climax_t_ha",
        _("Shrub biomass at climax, where the baseline regenerates"),
        "t/ha",
        500,
        effect=Effect("lower", checked=BY_OLD_GROWTH, unbounded=BEFORE_PROJECT, blank=_NEEDS_CLIMAX),
        symbol="B_AB,C,SHRUB",
    ),
    positive(
        "shrub_years_to_climax",
        _("Years until the shrubs reach climax"),
        "yr",
        500,
        effect=Effect("higher", "default", range="shrub_climax_years", blank=DEFAULT_USED),
        symbol="t_C,SHRUB",
    ),
    amount(
        "tree_increment_m3_ha_yr",
        _("Volume increment of trees in the baseline"),
        "m³/ha/yr",
        100,
        effect=Effect("lower", checked=BY_OLD_GROWTH, unbounded=BEFORE_PROJECT, blank=NOT_USED),
        symbol="I_V",
    ),
    positive(
        "tree_wood_density",
        _("Wood density of trees in the baseline"),
        "t/m³",
        1.5,
        effect=Effect("lower", range="wood_density", blank=NEEDED),
        symbol="D_BSL",
    ),
    positive(
        "tree_bef1",
        _("Expansion factor for that increment"),
        high=10,
        effect=Effect("lower", range="bef1", blank=NEEDED),
        symbol="BEF_1,BSL",
    ),
    amount(
        "old_tree_volume_m3_ha",
        _("Stem volume of the old trees"),
        "m³/ha",
        2000,
        help=_("Instead of their biomass."),
        effect=Effect("lower", checked=BY_COVER, unbounded=BEFORE_PROJECT, blank=NOT_USED),
        symbol="V_BSL",
    ),
    amount(
        "tree_climax_m3_ha",
        _("Stem volume of the trees at climax"),
        "m³/ha",
        2000,
        help=_("Instead of their biomass."),
        effect=Effect("lower", checked=BY_OLD_GROWTH, unbounded=BEFORE_PROJECT, blank=NOT_USED),
        symbol="V_C",
    ),
    positive(
        "tree_bef2",
        _("Expansion factor for those volumes"),
        high=10,
        effect=Effect("lower", range="bef", blank=NEEDED),
        symbol="BEF_2,BSL",
    ),
    amount(
        "tree_growth_root_shoot",
        _("Root to shoot ratio of the old trees' growth"),
        high=5,
        effect=Effect("lower", range="root_shoot", blank=_AS_STOCK),
        symbol="R_1,TREE",
    ),
    amount(
        "shrub_growth_root_shoot",
        _("Root to shoot ratio of the shrubs' growth"),
        high=5,
        effect=Effect("lower", range="shrub_root_shoot", blank=_AS_STOCK),
        symbol="R_1,SHRUB",
    ),
    fraction(
        "shrub_carbon_fraction",
        _("Carbon fraction of the shrubs"),
        effect=Effect("lower", "default", range="carbon_fraction", blank=DEFAULT_USED),
        symbol="CF_SHRUB",
    ),
    ColumnSpec(
        "trees_open_grown",
        "flag",
        _("A forest's expansion factor is used on open-grown trees"),
        effect=Effect("lower", unbounded=BEFORE_PROJECT, blank=NO, blank_earns_beside=["tree_bef1", "tree_bef2"]),
        symbol="I_OPEN",
    ),
    fraction(
        "cleared_fraction",
        _("Share of the old vegetation that is cleared"),
        place=_GRASSLAND,
        effect=Effect(
            "lower",
            checked=_("It is compared with the shares that are planted and burnt."),
            unbounded=OWN_RECORD,
            blank=_("It counts as 1."),
        ),
        symbol="f_CLEAR",
    ),
    fraction(
        "planted_fraction",
        _("Share of the stratum that is planted"),
        help=_("The projection grows on this share only, and at least this share of the old vegetation is lost."),
        effect=Effect(
            "either",
            unbounded=OWN_RECORD,
            blank=_("The cleared share is used as given, and the whole stratum is projected to grow."),
            silence="planted-share-unstated",
        ),
        symbol="f_PLANT",
    ),
    ColumnSpec(
        "fire_used",
        "flag",
        _("Fire was used to prepare the site"),
        help=_("The whole stratum then counts as burnt, unless burned_fraction or a listed fire gives the extent."),
        place=_GRASSLAND,
        effect=Effect("lower", unbounded=OWN_RECORD, blank=NO),
        symbol="I_FIRE",
    ),
    fraction(
        "burned_fraction",
        _("Share burnt in site preparation"),
        place=_GRASSLAND,
        effect=Effect("lower", unbounded=OWN_RECORD, blank=ZERO, silence="burning-unstated"),
        symbol="f_Burn,IN",
    ),
    fraction(
        "combustion_efficiency",
        _("Combustion efficiency"),
        effect=Effect("lower", "default", range="combustion_efficiency", blank=DEFAULT_USED),
        symbol="CE",
    ),
    fraction(
        "tree_combustion_efficiency",
        _("Combustion efficiency of trees"),
        help=_("For the old trees, and for the project's trees in a wildfire. The default is combustion_efficiency."),
        effect=Effect("lower", "default", range="combustion_efficiency", blank=DEFAULT_USED),
        symbol="CE_TREE",
    ),
    fraction(
        "shrub_combustion_efficiency",
        _("Combustion efficiency of shrubs"),
        help=_("The default is combustion_efficiency."),
        effect=Effect("lower", "default", range="combustion_efficiency", blank=DEFAULT_USED),
        symbol="CE_SHRUB",
    ),
)

#: The columns that a baseline stratum may give for itself (§II.2.1), in groups that stand or fall together.
BASELINE_GROUPS = (
    ("tree_cover", "earlier_tree_cover", "old_tree_volume_m3_ha", "tree_increment_m3_ha_yr"),
    ("shrub_cover", "earlier_shrub_cover"),
    ("woody_cover", "earlier_woody_cover"),
    ("tree_climax_t_ha", "tree_climax_m3_ha", "tree_years_to_climax"),
    ("shrub_climax_t_ha", "shrub_years_to_climax"),
    *((name,) for name in ("vegetation", "cover_record_years", "recovery_unknown")),
)
