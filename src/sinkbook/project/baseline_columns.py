"""The columns of the strata table that describe the land before the project, and without it."""

from sinkbook.core.declaration import Place
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.project.columns import amount, fraction, positive
from sinkbook.project.effects import (
    BEFORE_PROJECT,
    BY_COVER,
    BY_OLD_GROWTH,
    DEFAULT_USED,
    NEEDED,
    NO,
    OWN_RECORD,
    WITH_MEASURED_SHRUBS,
    ZERO,
)
from sinkbook.sheets.spec import ColumnSpec

_FOREST = Place(_("The region's forest"), order=20, open_in="site")


_BEFORE = Place(_("Before the project"), order=30, open_in="stratum")


_WITHOUT = Place(_("Planting and soil without the project"), order=80)


_WHAT_IF = _("It describes what would happen without the project.")


_FROM_COVER = _("It follows from the cover and the region's forest, and with no cover it is 0.")


_OLD_BIOMASS = Effect(
    "lower",
    checked=BY_COVER,
    unbounded=BEFORE_PROJECT,
    blank=_FROM_COVER,
    reversed_when=_("Under AR-AM0010 a higher one can earn more, as it leaves less to grow until climax."),
)


BASELINE_COLUMNS = (
    amount(
        "tree_agb_t_ha",
        _("Above-ground biomass of trees before the project"),
        "t/ha",
        1500,
        effect=_OLD_BIOMASS,
        symbol="b_TREE,IN",
    ),
    amount(
        "tree_agb_half_width_t_ha",
        _("Half-width of that tree biomass, if sampled"),
        "t/ha",
        1500,
        effect=Effect("lower", unbounded=BEFORE_PROJECT, blank=ZERO, blank_earns_beside=["tree_agb_t_ha"]),
        symbol="hw_TREE",
    ),
    fraction(
        "tree_cover",
        _("Crown cover of trees before the project"),
        help=_("The share of the ground under old trees. Write 0 if there were none."),
        place=_BEFORE,
        preset=True,
        effect=Effect("lower", unbounded=BEFORE_PROJECT, blank=ZERO, silence="baseline-unstated"),
        symbol="CC_TREE_BSL",
    ),
    amount(
        "tree_growth_t_ha_yr",
        _("Growth of trees in the baseline"),
        "t/ha/yr",
        100,
        effect=Effect("lower", checked=BY_OLD_GROWTH, blank=_FROM_COVER),
        symbol="Δb_TREE,IN",
    ),
    amount(
        "tree_growth_half_width_t_ha_yr",
        _("Half-width of that tree growth"),
        "t/ha/yr",
        100,
        effect=Effect("lower", unbounded=BEFORE_PROJECT, blank=ZERO, blank_earns_beside=["tree_growth_t_ha_yr"]),
        symbol="hw_ΔTREE",
    ),
    ColumnSpec(
        "trees_retained",
        "flag",
        _("The old trees are not cut, killed or inventoried"),
        help=_("If so, their carbon is not counted as lost."),
        place=_BEFORE,
        effect=Effect("higher", unbounded=OWN_RECORD, blank=NO),
        symbol="I_KEPT",
    ),
    amount(
        "shrub_agb_t_ha",
        _("Above-ground biomass of shrubs before the project"),
        "t/ha",
        500,
        effect=_OLD_BIOMASS,
        symbol="b_SHRUB,IN",
    ),
    fraction(
        "shrub_cover",
        _("Crown cover of shrubs before the project"),
        help=_("The share of the ground under shrubs. Write 0 if there were none."),
        place=_BEFORE,
        preset=True,
        effect=Effect("lower", unbounded=BEFORE_PROJECT, blank=ZERO, silence="baseline-unstated"),
        symbol="CC_SHRUB",
    ),
    amount(
        "shrub_growth_t_ha_yr",
        _("Growth of shrubs in the baseline"),
        "t/ha/yr",
        100,
        effect=Effect(
            "lower", unbounded=BEFORE_PROJECT, blank=ZERO, blank_earns_beside=["shrub_agb_t_ha", "shrub_cover"]
        ),
        symbol="Δb_SHRUB",
    ),
    amount(
        "shrub_growth_half_width_t_ha_yr",
        _("Half-width of that shrub growth"),
        "t/ha/yr",
        100,
        effect=Effect("lower", unbounded=BEFORE_PROJECT, blank=ZERO, blank_earns_beside=["shrub_growth_t_ha_yr"]),
        symbol="hw_ΔSHRUB",
    ),
    positive(
        "forest_agb_t_ha",
        _("Above-ground biomass of the region's forest"),
        "t/ha",
        1500,
        help=_("Needed when there were trees or shrubs, or for burnt harvest residue or displaced farming."),
        place=_FOREST,
        example="196",
        effect=Effect("lower", range="forest_agb", blank=NEEDED, reversed_when=WITH_MEASURED_SHRUBS),
        symbol="b_FOREST",
    ),
    amount(
        "forest_growth_t_ha_yr",
        _("Growth of the region's forest"),
        "t/ha/yr",
        100,
        help=_("Needed when there were trees before the project."),
        place=_FOREST,
        example="7",
        effect=Effect("lower", range="forest_growth", blank=NEEDED),
        symbol="Δb_FOREST",
    ),
    amount(
        "baseline_root_shoot",
        _("Root to shoot ratio of trees before the project"),
        high=5,
        effect=Effect("lower", "default", range="root_shoot", blank=DEFAULT_USED),
        symbol="R_TREE",
    ),
    amount(
        "shrub_root_shoot",
        _("Root to shoot ratio of shrubs"),
        high=5,
        effect=Effect(
            "lower", "default", range="shrub_root_shoot", blank=DEFAULT_USED, reversed_when=WITH_MEASURED_SHRUBS
        ),
        symbol="R_S",
    ),
    amount(
        "baseline_steady_year",
        _("Project year in which baseline growth stops"),
        "yr",
        200,
        effect=Effect("lower", "default", range="baseline_steady_year", blank=DEFAULT_USED),
        symbol="t_STEADY,IN",
    ),
    ColumnSpec(
        "baseline_soil_change_tc_ha_yr",
        "number",
        _("Change in soil carbon without the project"),
        "t C/ha/yr",
        low=-10,
        high=10,
        help=_("A gain counts as a baseline removal. A loss, written with a minus sign, earns nothing."),
        place=_WITHOUT,
        effect=Effect("lower", unbounded=_WHAT_IF, blank=ZERO, blank_earns_beside=["land_use"]),
        symbol="dSOC_BSL",
    ),
    fraction(
        "baseline_planted_fraction",
        _("Share that would be planted without the project"),
        help=_("For a baseline scenario that is forestry."),
        place=_WITHOUT,
        effect=Effect("lower", unbounded=_WHAT_IF, blank=ZERO),
        symbol="f_AR",
    ),
    amount(
        "baseline_planting_years",
        _("Years that this planting would take"),
        "yr",
        200,
        help=_("An equal area is planted each year. If left blank, all is planted at the start."),
        place=_WITHOUT,
        effect=Effect("higher", unbounded=_WHAT_IF, blank=ZERO),
        symbol="T_AR",
    ),
    positive(
        "baseline_planted_growth_t_ha_yr",
        _("Above-ground growth of those trees"),
        "t/ha/yr",
        100,
        help=_("Their biomass when mature, over their age then."),
        place=_WITHOUT,
        effect=Effect(
            "lower",
            checked=_("It is compared with the growth of the project's own trees."),
            unbounded=_WHAT_IF,
            blank=NEEDED,
        ),
        symbol="Δb_AR",
    ),
    positive(
        "baseline_mature_years",
        _("Age at which those trees stop growing"),
        "yr",
        200,
        help=_("Such as their rotation. If left blank, they grow through all the years that count."),
        place=_WITHOUT,
        effect=Effect("lower", unbounded=_WHAT_IF, blank=_("They never stop growing.")),
        symbol="AGE_MATURE",
    ),
)
