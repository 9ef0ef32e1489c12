"""The settings that bring a running project: a monitoring's published figures, and the credits that were issued."""

from typing import Literal

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import _
from sinkbook.core.section import Amount, Id, Section
from sinkbook.project.effects import BY_STOCK, NEEDED, NOT_USED, ZERO
from sinkbook.project.settings.evidence import Files, evidence_setting

_IN_REPORT = _("Only the monitoring report that was published can show it.")
_BY_FIGURES = _("It is compared with the credits that the project's own figures give.")
_MOST_CREDITS = 10**12
STOCK_UNITS = {
    "tco2e_ha": _("t CO2e/ha, with roots"),
    "tc_ha": _("t C/ha, with roots"),
    "biomass_t_ha": _("t/ha of biomass, with roots"),
    "agb_t_ha": _("t/ha of above-ground biomass"),
    "volume_m3_ha": _("m³/ha of stem volume"),
}


class PublishedStratum(Section):
    stratum: Id = setting(_("Stratum"), holds="stratum")
    unit: Literal["tco2e_ha", "tc_ha", "biomass_t_ha", "agb_t_ha", "volume_m3_ha"] = setting(
        _("Unit of the mean and the deviation"),
        help=_("The living trees alone, without dead wood, litter or soil."),
        words=STOCK_UNITS,
    )
    mean: Amount = setting(_("Published mean"), effect=Effect("higher", checked=BY_STOCK, blank=NEEDED), symbol="m_PUB")
    sd: Amount = setting(
        _("Published standard deviation"),
        help=_("Of the plots. If the report gives the standard error, multiply it by the root of the number of plots."),
        effect=Effect("lower", checked=_("It is compared with the spread of the most even plantations."), blank=NEEDED),
        symbol="s_PUB",
    )
    plots: int = setting(
        _("Published number of plots"),
        ge=2,
        le=100_000,
        effect=Effect("higher", unbounded=_IN_REPORT, blank=NEEDED),
        symbol="n_PUB",
    )
    change_sd: Amount | None = setting(
        _("Published standard deviation of the change"),
        default=None,
        help=_("Only if the same plots were measured again, and the report gives the deviation of their change."),
        place=RARE,
        effect=Effect("lower", unbounded=_IN_REPORT, blank=NOT_USED),
        symbol="s_Δ,PUB",
    )


class Verified(Section):
    issued: int = setting(
        _("Credits that the registry issued"),
        help=_("For this period, without those that it kept in the reserve."),
        ge=-_MOST_CREDITS,
        le=_MOST_CREDITS,
        effect=Effect("higher", checked=_BY_FIGURES, blank=NEEDED),
        symbol="CR_VER",
    )
    reserve: int | None = setting(
        _("Credits that it kept in the reserve"),
        default=None,
        help=_("For this period. It is needed wherever the methodology has a reserve."),
        ge=0,
        le=_MOST_CREDITS,
        effect=Effect("lower", checked=_BY_FIGURES, blank=NEEDED),
        symbol="RES_VER",
    )
    unit: Literal["tcer", "lcer"] | None = setting(
        _("Kind of credit, under the CDM"), default=None, words={"tcer": "tCER", "lcer": "lCER"}
    )
    evidence: Files = evidence_setting(_("The verification report, and the registry's record."))
    owed: int = setting(
        _("Reversals not yet repaid"),
        default=0,
        help=_("At the end of this period, if the registry has recorded a reversal."),
        place=RARE,
        ge=0,
        le=_MOST_CREDITS,
        effect=Effect("either", checked=_BY_FIGURES, blank=ZERO),
        symbol="RV_VER",
    )
