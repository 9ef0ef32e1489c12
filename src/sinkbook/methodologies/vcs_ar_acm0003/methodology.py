"""What Sinkbook needs to know to run this methodology. Its land rules are AR-ACM0003's."""

from sinkbook.carbon.citations import ACM0003
from sinkbook.carbon.credit_kinds import WITH_RESERVE, Terms
from sinkbook.core.language import _
from sinkbook.methodologies.ar_acm0003.methodology import LAND
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.vcs_ar_acm0003.equations import add_equations

METHODOLOGY = Methodology(
    id="vcs-ar-acm0003",
    title=_("VCS with CDM AR-ACM0003 v02.0"),
    rank=70,
    equations=add_equations,
    land=LAND,
    gwp="ar5",
    credits=WITH_RESERVE,
    terms=Terms(reserve=("reserve_percent",)),
    texts=(ACM0003,),
    citations={"baseline_strata": ACM0003("§5.3")},
    shared_keys=("crediting.reserve_percent", "displacement", "other_leakage"),
    caveats=(
        _(
            "Verra's own rules were not at hand when Sinkbook was written. This report follows AR-ACM0003, keeps the "
            "reserve that the project states, and stops the credits at the long-term average where stands are "
            "harvested. Confirm these points, and the requirements, against the VCS Standard before you file."
        ),
    ),
)
