"""What Sinkbook needs to know to run this methodology, with its land rules."""

from datetime import date

from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.credit_kinds import TEMPORARY, Terms
from sinkbook.core.language import _
from sinkbook.land.rules import WET_OR_UNSEEN, WOODED, LandRules
from sinkbook.methodologies.ar_am0010.crediting_periods import renewed_years
from sinkbook.methodologies.ar_am0010.equations import add_equations
from sinkbook.methodologies.ar_am0010.settings import older_wording
from sinkbook.methodologies.base import Methodology


def _defaults(account: Account) -> dict[str, tuple[float, str]]:
    fractions = ("carbon_fraction", "vegetation_carbon_fraction", "burnt_carbon_fraction")
    at_95 = older_wording(account.settings).confidence_95
    precision = {"confidence": (0.95 if at_95 else 0.90, AM0010("§III.2")), "precision": (0.10, AM0010("§III.2"))}
    return {**dict.fromkeys(fractions, (0.5, AM0010("§II.5.1"))), **precision}


LAND = LandRules(
    source="AR-AM0010 v04, §II.1",
    excluded=WOODED | WET_OR_UNSEEN,
    also_excluded_at_start=frozenset({"cropland", "settlement"}),
    reforestation_day=date(1989, 12, 31),
    strata_sized_alone=True,
)

METHODOLOGY = Methodology(
    id="ar-am0010-04",
    title=_("CDM AR-AM0010 v04"),
    rank=50,
    equations=add_equations,
    land=LAND,
    gwp="sar",
    credits=TEMPORARY,
    terms=Terms(long_term_barred="forestation_rate"),
    pools=frozenset(),
    texts=(AM0010,),
    citations={"age_factors": AM0010("§III.5.1.1"), "least_diameter": AM0010("§III.5.1.1")},
    defaults=_defaults,
    example="reserve",
    renewed_years=renewed_years,
)
