"""What Sinkbook needs to know to run this methodology, with its land rules."""

from sinkbook.carbon.citations import BCR3
from sinkbook.carbon.credit_kinds import WITH_RESERVE, Terms
from sinkbook.core.language import _
from sinkbook.land.rules import WET_OR_UNSEEN, WOODED, Additions, LandRules
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.bcr0001_v3.equations import add_equations

LAND = LandRules(
    source="BCR0001 v3.0, §9",
    excluded=WOODED | WET_OR_UNSEEN | {"natural"},
    excluded_in_restoration=WET_OR_UNSEEN,
    years_before=5,
    coarsest_pixel_m=5,
    additions=Additions("BCR0001 v3.0, §10", 2, needs_expansion_area=True),
    readings=("five-years-before", "plantation-excluded"),
)

METHODOLOGY = Methodology(
    id="bcr0001-3.0",
    title=_("BioCarbon BCR0001 v3.0"),
    rank=20,
    equations=add_equations,
    land=LAND,
    gwp="ar5",
    credits=WITH_RESERVE,
    terms=Terms(reserve=("reserve_percent",), quality=True),
    texts=(BCR3,),
    citations={
        "establishment": BCR3("§16.2"),
        "organic_soil": BCR3("§7"),
        "pilot_plots": BCR3("§16.3.1.3"),
        "quality_classes": BCR3("table 3"),
    },
    shared_keys=("crediting.reserve_percent", "crediting.data_quality", "baseline", "displacement", "other_leakage"),
)
