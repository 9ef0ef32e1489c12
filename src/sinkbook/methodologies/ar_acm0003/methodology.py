"""What Sinkbook needs to know to run this methodology, with its land rules."""

from datetime import date

from sinkbook.carbon.citations import ACM0003
from sinkbook.carbon.credit_kinds import TEMPORARY
from sinkbook.core.language import _
from sinkbook.land.rules import WET_OR_UNSEEN, WOODED, LandRules
from sinkbook.methodologies.ar_acm0003.equations import add_equations
from sinkbook.methodologies.base import Methodology

LAND = LandRules(
    source="AR-ACM0003 v02.0, §2.2",
    excluded=WOODED | WET_OR_UNSEEN,
    reforestation_day=date(1989, 12, 31),
)

METHODOLOGY = Methodology(
    id="ar-acm0003-2.0",
    title=_("CDM AR-ACM0003 v02.0"),
    rank=40,
    equations=add_equations,
    land=LAND,
    gwp="sar",
    credits=TEMPORARY,
    texts=(ACM0003,),
    citations={"baseline_strata": ACM0003("§5.3")},
    shared_keys=("displacement", "other_leakage"),
)
