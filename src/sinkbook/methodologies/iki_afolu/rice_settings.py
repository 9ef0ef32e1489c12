"""The sections [[rice]] and [[rice_season]] of project.toml: the plan for a group of fields, and what was grown."""

from typing import Any, Literal

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import Text, _
from sinkbook.core.section import Amount, Day, Positive, Section
from sinkbook.methodologies.iki_afolu.entry_settings import (
    BY_PLANNED_YEAR,
    Mitigation,
    Yearly,
    own_mitigation,
)
from sinkbook.project.effects import (
    AS_BASELINE,
    BEFORE_PROJECT,
    DEBIT,
    DEFAULT_USED,
    NEEDED,
    NOT_USED,
    OWN_PLAN,
    OWN_RECORD,
    ZERO,
)

Water = Literal[
    "continuous", "single_drainage", "multiple_drainage", "rainfed", "drought_prone", "deep_water", "upland"
]
WATER_REGIMES: dict[str, Text] = {
    "continuous": _("Irrigated, always flooded"),
    "single_drainage": _("Irrigated, drained once"),
    "multiple_drainage": _("Irrigated, drained several times"),
    "rainfed": _("Rainfed"),
    "drought_prone": _("Rainfed, prone to drought"),
    "deep_water": _("Deep water"),
    "upland": _("Upland, never flooded"),
}
Preseason = Literal["dry_under_180d", "dry_over_180d", "dry_over_365d", "flooded"]
PRESEASONS: dict[str, Text] = {
    "dry_under_180d": _("Not flooded for under 180 days"),
    "dry_over_180d": _("Not flooded for over 180 days"),
    "dry_over_365d": _("Not flooded for over a year"),
    "flooded": _("Flooded for over 30 days"),
}
Region = Literal[
    "world", "africa", "east_asia", "southeast_asia", "south_asia", "europe", "north_america", "south_america"
]
REGIONS: dict[str, Text] = {
    "world": _("World"),
    "africa": _("Africa"),
    "east_asia": _("East Asia"),
    "southeast_asia": _("Southeast Asia"),
    "south_asia": _("South Asia"),
    "europe": _("Europe"),
    "north_america": _("North America"),
    "south_america": _("South America"),
}
Amendment = Literal["straw_under_30d", "straw_over_30d", "compost", "manure", "green_manure"]
AMENDMENTS: dict[str, Text] = {
    "straw_under_30d": _("Straw, under 30 days before sowing"),
    "straw_over_30d": _("Straw, over 30 days before sowing"),
    "compost": _("Compost"),
    "manure": _("Farmyard manure"),
    "green_manure": _("Green manure"),
}


def _days(example: str) -> Any:
    reversed_when = _(
        "Where a benchmark or an alternative sets the baseline, more days add only to the project's methane."
    )
    effect = Effect("higher", range="rice_days", blank=NEEDED, reversed_when=reversed_when)
    return setting(
        _("Days of cultivation"), unit="d", default=None, gt=0, le=366, example=example, effect=effect, symbol="L"
    )


def _measured_in_baseline() -> Any:
    return setting(
        _("Measured methane of the baseline in a season"),
        unit="kg/ha",
        default=None,
        help=_("With both measured factors, no default is used and nothing is deducted."),
        place=RARE,
        effect=Effect("higher", range="rice_season", blank=NOT_USED),
        symbol="EF_BL,MEAS",
    )


def _measured_in_project() -> Any:
    return setting(
        _("Measured methane of the project in a season"),
        unit="kg/ha",
        default=None,
        place=RARE,
        effect=Effect(
            "lower",
            checked=_("Its share of the baseline's methane is compared with the factors for water regimes."),
            blank=NOT_USED,
        ),
        symbol="EF_P,MEAS",
    )


class Rice(Section):
    """One group of fields in one season."""

    name: str = setting(_("Name"), example='"wet season"')
    area_ha: Yearly = setting(
        _("Area converted"),
        unit="ha",
        help=BY_PLANNED_YEAR,
        example="[30, 60, 100]",
        effect=Effect("higher", unbounded=OWN_PLAN, blank=NEEDED),
        symbol="A_PLAN",
    )
    reported_area_ha: list[Amount] = setting(
        _("Area reported"),
        unit="ha",
        default=[],
        help=_("By project year, with the plan's practice. A record of each season is better."),
        place=RARE,
        effect=Effect("higher", unbounded=OWN_RECORD, blank=ZERO),
        symbol="A_REP",
    )
    days: float | None = _days(example="120")
    region: Region | None = setting(
        _("Region of the default daily factor"),
        default=None,
        words=REGIONS,
        example='"south_america"',
        effect=Effect("either", unbounded=OWN_RECORD, blank=NEEDED),
    )
    daily_ch4_kg_ha: Positive | None = setting(
        _("Your own daily factor"),
        unit="kg CH4/ha/d",
        default=None,
        place=RARE,
        effect=Effect("higher", "default", range="rice_daily", blank=DEFAULT_USED),
        symbol="EF_c,IN",
    )
    baseline_water: Water | None = setting(
        _("Water regime in the baseline"),
        default=None,
        words=WATER_REGIMES,
        example='"continuous"',
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=NEEDED),
    )
    project_water: Water | None = setting(
        _("Water regime in the project"),
        default=None,
        words=WATER_REGIMES,
        example='"multiple_drainage"',
        effect=Effect(
            "either",
            checked=_("A change that takes the field out of irrigation is queried."),
            unbounded=OWN_RECORD,
            blank=NEEDED,
        ),
    )
    preseason: Preseason | None = setting(
        _("Water before the season"),
        default=None,
        words=PRESEASONS,
        example='"dry_under_180d"',
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=NEEDED),
    )
    project_preseason: Preseason | None = setting(
        _("Water before the season, if the project changes it"),
        default=None,
        place=RARE,
        words=PRESEASONS,
        effect=Effect("either", unbounded=OWN_RECORD, blank=AS_BASELINE),
    )
    amendments: dict[Amendment, Amount] = setting(
        _("Organic amendments"),
        unit="t/ha",
        default={},
        place=RARE,
        words=AMENDMENTS,
        headings=(_("Amendment"), Text("t/ha")),
        effect=Effect(
            "higher", range="rice_amendments", unbounded=BEFORE_PROJECT, blank=ZERO, silence="amendments-unstated"
        ),
    )
    project_amendments: dict[Amendment, Amount] | None = setting(
        _("Organic amendments, if the project changes them"),
        unit="t/ha",
        default=None,
        place=RARE,
        words=AMENDMENTS,
        headings=(_("Amendment"), Text("t/ha")),
        effect=Effect("lower", unbounded=OWN_RECORD, blank=AS_BASELINE),
    )
    baseline_ch4_kg_ha: Amount | None = _measured_in_baseline()
    project_ch4_kg_ha: Amount | None = _measured_in_project()
    nitrogen_kg_ha: Amount | None = setting(
        _("Nitrogen applied in the baseline"),
        unit="kg/ha",
        default=None,
        example="100",
        effect=Effect("either", unbounded=BEFORE_PROJECT, blank=ZERO, silence="nitrogen-unstated"),
        symbol="Q_N,BL",
    )
    project_nitrogen_kg_ha: Amount | None = setting(
        _("Nitrogen applied, if the project changes it"),
        unit="kg/ha",
        default=None,
        place=RARE,
        effect=Effect("lower", unbounded=OWN_RECORD, blank=AS_BASELINE, blank_earns_beside=["nitrogen_kg_ha"]),
        symbol="Q_N,P",
    )
    fuel_tj: Yearly = setting(
        _("Fuel added by the project"),
        unit="TJ",
        default=[0],
        help=BY_PLANNED_YEAR,
        place=RARE,
        effect=Effect("lower", unbounded=OWN_PLAN, blank=ZERO, blank_earns_beside=["name"]),
        symbol="Q_F",
    )
    fuel_tco2e_tj: Positive | None = setting(
        _("Emission factor of the added fuel"),
        unit="t CO2e/TJ",
        default=None,
        place=RARE,
        effect=DEBIT,
        symbol="EF_fuel",
    )
    mitigation: Mitigation | None = own_mitigation(RARE)
    source: str = setting(_("Source"), default="", place=RARE)


_AS_PLANNED = _("The plan's value is used.")
_OWN_PRACTICE = Effect("lower", unbounded=OWN_RECORD, blank=_AS_PLANNED, silence="season-unstated")


class Season(Section):
    """What was done in one season, on the fields of a [[rice]] entry or on a part of them."""

    name: str = setting(_("Name of the rice fields"), example='"wet season"')
    date: Day = setting(
        _("Date of the harvest"),
        help=_("The season counts in the project year, and in the period, that holds this day."),
        example="{later}",
    )
    area_ha: Amount = setting(
        _("Area harvested"),
        unit="ha",
        example="28",
        effect=Effect("higher", unbounded=OWN_RECORD, blank=NEEDED),
        symbol="A",
    )
    days: float | None = _days(example="118")
    water: Water | None = setting(
        _("Water regime that was kept"),
        default=None,
        help=_("Give fields that were not drained as planned an entry of their own."),
        words=WATER_REGIMES,
        example='"multiple_drainage"',
        effect=Effect("either", unbounded=OWN_RECORD, blank=NEEDED),
    )
    preseason: Preseason | None = setting(
        _("Water before the season, if not as planned"),
        default=None,
        place=RARE,
        words=PRESEASONS,
        effect=Effect("either", unbounded=OWN_RECORD, blank=_AS_PLANNED),
    )
    amendments: dict[Amendment, Amount] | None = setting(
        _("Organic amendments worked in"),
        unit="t/ha",
        default=None,
        words=AMENDMENTS,
        headings=(_("Amendment"), Text("t/ha")),
        effect=_OWN_PRACTICE,
    )
    nitrogen_kg_ha: Amount | None = setting(
        _("Nitrogen applied"), unit="kg/ha", default=None, example="100", effect=_OWN_PRACTICE, symbol="Q_N"
    )
    fuel_tj: Amount | None = setting(
        _("Fuel added by the project"), unit="TJ", default=None, effect=_OWN_PRACTICE, symbol="Q_F"
    )
    baseline_ch4_kg_ha: Amount | None = _measured_in_baseline()
    project_ch4_kg_ha: Amount | None = _measured_in_project()
    source: str = setting(_("Source"), default="")
