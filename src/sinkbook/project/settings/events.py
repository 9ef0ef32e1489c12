"""What happens on a date: fires, harvests, and the use of fuel and fertiliser."""

from typing import Literal

from pydantic import ValidationInfo, field_validator

from sinkbook.core.declaration import RARE, setting
from sinkbook.core.effect import Effect
from sinkbook.core.language import Text, _
from sinkbook.core.section import Amount, BadSetting, Day, Id, Positive, Section
from sinkbook.project.effects import (
    BEFORE_PROJECT,
    DEBIT,
    EVENT_DATE,
    FOREST_STANDS_IN,
    NEEDED,
    NO,
    OWN_RECORD,
    OWN_UNIT,
)


class Fire(Section):
    """List each fire larger than the host country's smallest forest."""

    date: Day = setting(_("Date"), example="{start}", effect=EVENT_DATE)
    stratum: Id = setting(_("Stratum"), holds="stratum", example='"A"')
    area_ha: Positive = setting(_("Area burnt"), unit="ha", example="12", effect=DEBIT, symbol="A_BURN")
    kind: Literal["site_preparation", "residue", "wildfire"] = setting(
        _("Kind of fire"),
        words={
            "site_preparation": _("Burning to prepare the site"),
            "residue": _("Burning of harvest residue"),
            "wildfire": _("Wildfire"),
        },
        example='"site_preparation"',
        effect=Effect("either", unbounded=OWN_RECORD, blank=NEEDED),
    )
    customary: bool = setting(
        _("Customary burning"),
        default=False,
        help=_("Site preparation: slash and burn is the local practice, and this land burnt in the last decade."),
        effect=Effect("higher", unbounded=BEFORE_PROJECT, blank=NO),
        symbol="I_CUSTOM",
    )
    harvested_t: Amount | None = setting(
        _("Biomass harvested"),
        unit="t",
        default=None,
        help=_("Residue: without it, the region's forest stands in."),
        place=RARE,
        effect=Effect("lower", unbounded=OWN_RECORD, blank=FOREST_STANDS_IN),
        symbol="B_HARVEST",
    )
    understory: bool = setting(
        _("Only the understory burnt"),
        default=False,
        help=_("Wildfire: the living trees did not burn."),
        effect=Effect("higher", unbounded=OWN_RECORD, blank=NO),
        symbol="I_UNDER",
    )


class Harvest(Section):
    """A cut that took place. The carbon lost shows in the next inventory."""

    date: Day = setting(_("Date"))
    stratum: Id = setting(_("Stratum"), holds="stratum")
    kind: Literal["thinning", "harvest"] = setting(
        _("Kind of cut"), default="harvest", words={"thinning": _("Thinning"), "harvest": _("Harvest")}
    )
    area_ha: Positive | None = setting(
        _("Area cut"),
        unit="ha",
        default=None,
        effect=Effect(
            "lower", unbounded=OWN_RECORD, blank=_("The whole stratum is taken to be cut, and must show it.")
        ),
    )
    replanted: Day | None = setting(
        _("Date of replanting"),
        default=None,
        help=_("The new stand's age counts from it. For a coppice, give the date of the cut."),
        effect=Effect("lower", unbounded=OWN_RECORD, blank=_("The area cut lies bare, and leaves the cap.")),
    )

    @field_validator("replanted")
    @classmethod
    def _follows_a_harvest(cls, replanted: Day | None, earlier: ValidationInfo) -> Day | None:
        if replanted and earlier.data.get("kind") == "thinning":
            raise BadSetting(_("A thinning leaves the stand in place. Remove `replanted`, or make this cut a harvest."))
        if replanted and (day := earlier.data.get("date")) and replanted < day:
            raise BadSetting(_("{day} is before the cut, on {cut}. Mend one.", day=replanted, cut=day))
        return replanted


EMISSION_KINDS: dict[str, Text] = {
    "fuel": _("Fuel"),
    "fertiliser": _("Fertiliser"),
    "transport": _("Transport"),
    "road": _("Building of access roads"),
    "other_work": _("Other work"),
}


class Emission(Section):
    """An emission from the project's own works. It counts under IKI, and fuel under AR-AM0010's older wording."""

    date: Day = setting(_("Date"), effect=EVENT_DATE)
    kind: Literal["fuel", "fertiliser", "transport", "road", "other_work"] = setting(
        _("Source of the emission"), words=EMISSION_KINDS
    )
    amount: Amount = setting(
        _("Amount"),
        help=_("Such as litres of diesel, tonne-kilometres hauled, or kilometres of road."),
        effect=DEBIT,
        symbol="AD",
    )
    unit: str = setting(_("Unit of the amount"), default="")
    factor: Amount = setting(
        _("Tonnes of gas for each unit"), effect=Effect("lower", unbounded=OWN_UNIT, blank=NEEDED), symbol="EF"
    )
    gas: Literal["co2e", "ch4", "n2o"] = setting(
        _("Gas"), default="co2e", words={"co2e": "CO2e", "ch4": _("Methane (CH4)"), "n2o": _("Nitrous oxide (N2O)")}
    )
    source: str = setting(_("Source"), min_length=1)
