"""What Sinkbook needs to know to run this methodology, with its land rules."""

from sinkbook.carbon.citations import ACM0003, IKI
from sinkbook.carbon.credit_kinds import NO_CREDITS
from sinkbook.carbon.steps import USUAL_STEPS
from sinkbook.core.language import _
from sinkbook.land.rules import LandRules
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.iki_afolu.accounting_period import accounting_years
from sinkbook.methodologies.iki_afolu.equations import add_equations
from sinkbook.methodologies.iki_afolu.kept_back import BUFFER
from sinkbook.methodologies.iki_afolu.reporting import AMOUNTS

LAND = LandRules()

METHODOLOGY = Methodology(
    id="iki-afolu",
    title=_("IKI Standard Indicator 1, AFOLU"),
    rank=60,
    equations=add_equations,
    land=LAND,
    gwp="ar5",
    credits=NO_CREDITS,
    texts=(IKI, ACM0003),
    citations={"baseline_strata": ACM0003("§5.3")},
    shared_keys=("emission", "displacement", "other_leakage"),
    years=accounting_years,
    defaults=lambda _account: {"soil_delay_years": (0, IKI("§5.2"))},
    steps=USUAL_STEPS.plus(BUFFER),
    reported=AMOUNTS,
    needs_strata=False,
    example="landscape",
)
