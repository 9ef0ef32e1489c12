"""What Sinkbook needs to know to run this methodology, with its land rules."""

from sinkbook.carbon.citations import PROCLIMA
from sinkbook.carbon.credit_kinds import WITH_RESERVE, Terms
from sinkbook.core.language import _
from sinkbook.land.rules import WET_OR_UNSEEN, WOODED, Additions, LandRules
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.proclima.equations import add_equations

LAND = LandRules(
    source="ProClima v2.2, §9",
    excluded=WOODED | WET_OR_UNSEEN | {"natural"},
    years_before=5,
    coarsest_pixel_m=5,
    additions=Additions("ProClima v2.2, §9.1, §10", 2, needs_expansion_area=True),
    readings=("five-years-before", "plantation-excluded"),
)

METHODOLOGY = Methodology(
    id="proclima-2.2",
    title=_("ProClima, GHG removal activities, v2.2"),
    rank=30,
    equations=add_equations,
    land=LAND,
    gwp="ar5",
    credits=WITH_RESERVE,
    terms=Terms(reserve=("fixed_reserve_percent",), quality=True),
    texts=(PROCLIMA,),
    citations={
        "establishment": PROCLIMA("§15.2"),
        "organic_soil": PROCLIMA("§7"),
        "pilot_plots": PROCLIMA("§15.3.1.3"),
        "quality_classes": PROCLIMA("table 4"),
    },
    shared_keys=("crediting.data_quality", "baseline", "displacement", "other_leakage"),
    defaults=lambda _account: {"fixed_reserve_percent": (15, PROCLIMA("§12"))},
)
