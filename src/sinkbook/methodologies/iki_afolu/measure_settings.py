"""The sections of project.toml for other measures, sampled soil, options for a baseline and sources left out."""

from typing import Annotated, Literal

from pydantic import Field

from sinkbook.core.declaration import MAIN, RARE, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.core.section import Amount, Day, Id, Positive, Section
from sinkbook.methodologies.iki_afolu.entry_settings import (
    BY_PLANNED_YEAR,
    BY_REPORTED_YEAR,
    KINDS,
    OR_ONE,
    SCENARIOS,
    Mitigation,
    Yearly,
    own_mitigation,
)
from sinkbook.project.effects import (
    DEFAULT_USED,
    FOR_REQUIREMENTS,
    NEEDED,
    OUTSIDE_PROJECT,
    OWN_PLAN,
    OWN_RECORD,
    OWN_UNIT,
    ZERO,
)

Gas = Literal["co2e", "ch4", "n2o"]


class Measure(Section):
    """One term of any other measure: activity × factor × global warming potential."""

    name: str = setting(_("Name"))
    kind: Literal["reduction", "enhancement"] = setting(
        _("Kind"),
        default="reduction",
        help=_(
            "The terms of a reduction are emissions. Those of an enhancement, as in soil, peat or wetland, are gains "
            "in carbon stocks. Give each term of a measure the same kind."
        ),
        words=KINDS,
        effect=Effect("either", unbounded=OWN_RECORD, blank=_("It counts as a reduction."), silence="kind-unstated"),
    )
    scenario: Literal["baseline", "project", "leakage"] = setting(
        _("Scenario"),
        words=SCENARIOS,
        effect=Effect("either", unbounded=OWN_PLAN, blank=NEEDED),
    )
    activity: Yearly = setting(
        _("Activity"), help=BY_PLANNED_YEAR, effect=Effect("either", unbounded=OWN_PLAN, blank=NEEDED), symbol="AD_PLAN"
    )
    reported_activity: list[Amount] = setting(
        _("Activity reported"),
        default=[],
        help=BY_REPORTED_YEAR,
        effect=Effect("either", unbounded=OWN_RECORD, blank=ZERO),
        symbol="AD_REP",
    )
    unit: str = setting(_("Unit of the activity"), default="")
    factor: Amount = setting(
        _("Tonnes of gas for each unit"), effect=Effect("either", unbounded=OWN_UNIT, blank=NEEDED), symbol="EF"
    )
    gas: Gas = setting(
        _("Gas"),
        default="co2e",
        words={"co2e": "CO2e", "ch4": _("Methane (CH4)"), "n2o": _("Nitrous oxide (N2O)")},
        effect=Effect("either", unbounded=OWN_UNIT, blank=DEFAULT_USED),
    )
    mitigation: Mitigation | None = own_mitigation(MAIN)
    source: str = setting(_("Source"), min_length=1)

    @property
    def earns(self) -> bool:
        """Whether the term adds to the mitigation. The other terms are taken off."""
        return self.scenario == ("baseline" if self.kind == "reduction" else "project")


_BY_GAIN = _("The yearly gain that it gives is compared with the most that AR-TOOL16 allows.")
_FOR_EACH_CORE = _("One value for each core, or one for all.")
_BY_CORE = (_("Core"),)
_Density = Annotated[float, Field(ge=0.02, le=2.2)]
_Stones = Annotated[float, Field(ge=0, le=0.95)]


class SoilSurvey(Section):
    """The cores taken on one piece of land at one time. Its first survey is the start that later ones are held to."""

    name: Id = setting(_("Stratum, or name of other land"))
    date: Day = setting(_("Date of the sampling"))
    area_ha: Positive | None = setting(
        _("Area"),
        unit="ha",
        default=None,
        help=_("Only for land that is not a stratum."),
        effect=Effect("higher", unbounded=OWN_RECORD, blank=NEEDED),
        symbol="A_IN",
    )
    depth_cm: float = setting(
        _("Depth of the cores"),
        unit="cm",
        ge=10,
        le=200,
        help=_("The same in every survey of this land."),
        effect=Effect("higher", checked=_BY_GAIN, blank=NEEDED),
        symbol="d",
    )
    carbon_percent: list[Annotated[float, Field(ge=0, le=60)]] = setting(
        _("Organic carbon of each core"),
        unit="%",
        headings=_BY_CORE,
        min_length=3,
        max_length=5000,
        effect=Effect("either", checked=_BY_GAIN, blank=NEEDED),
        symbol="OC",
    )
    bulk_density_g_cm3: Annotated[list[_Density], OR_ONE] = setting(
        _("Bulk density of the fine soil"),
        unit="g/cm³",
        headings=_BY_CORE,
        help=_FOR_EACH_CORE,
        effect=Effect("either", checked=_BY_GAIN, blank=NEEDED),
        symbol="BD",
    )
    stone_fraction: Annotated[list[_Stones], OR_ONE] = setting(
        _("Share of the volume that is stones"),
        default=[0],
        headings=_BY_CORE,
        help=_FOR_EACH_CORE,
        effect=Effect("either", unbounded=OWN_RECORD, blank=ZERO, blank_earns_beside=["name"]),
        symbol="f_STONE",
    )
    baseline_tc_ha_yr: Amount | None = setting(
        _("Yearly gain without the project"),
        unit="t C/ha/yr",
        default=None,
        help=_("Since the survey before, as on control plots."),
        effect=Effect("lower", unbounded=OUTSIDE_PROJECT, blank=ZERO, blank_earns_beside=["name"]),
        symbol="dSOC_BSL",
    )
    mitigation: Mitigation | None = own_mitigation(RARE)
    source: str = setting(_("Source"), min_length=1)


class BaselineOption(Section):
    """A comparable activity for a benchmark, or an alternative that the holder could take without the project."""

    of: str = setting(_("Rice fields or baseline term that it is for"))
    name: str = setting(_("Name"))
    value: Amount = setting(
        _("Its emissions or gain"),
        help=_("For rice, kg of methane on a hectare in a season. For another measure, in the unit of its factor."),
        effect=Effect("either", unbounded=OUTSIDE_PROJECT, blank=NEEDED),
        symbol="EF",
    )
    year: int | None = setting(
        _("Year in which it was carried out"),
        default=None,
        ge=1900,
        le=2300,
        help=_("For a benchmark."),
        effect=Effect("either", unbounded=OUTSIDE_PROJECT, blank=NEEDED),
        symbol="Y",
    )
    net_return: float | None = setting(
        _("Net return"),
        default=None,
        ge=-1e15,
        le=1e15,
        help=_("For the most attractive alternative. Use one currency and one basis for all options."),
        effect=Effect("either", unbounded=OUTSIDE_PROJECT, blank=NEEDED),
        symbol="NR",
    )
    barrier: str = setting(_("Barrier to investment that rules it out"), default="")
    source: str = setting(_("Source"), min_length=1)


class OmittedSource(Section):
    """An emission or a loss of carbon that the project causes and does not count."""

    name: str = setting(_("Name"))
    tco2e: Amount = setting(
        _("Cautious estimate for the whole accounting period"), unit="t CO2e", effect=FOR_REQUIREMENTS, symbol="E_OMIT"
    )
    source: str = setting(_("Source"), min_length=1)
