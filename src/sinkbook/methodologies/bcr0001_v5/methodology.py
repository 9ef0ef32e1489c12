"""What Sinkbook needs to know to run this methodology, with its land rules."""

from sinkbook.carbon.citations import BCR5
from sinkbook.carbon.credit_kinds import WITH_RESERVE, Terms
from sinkbook.core.language import Citation, _
from sinkbook.land.rules import WET_OR_UNSEEN, WOODED, Additions, LandRules
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.bcr0001_v5.equations import add_equations

LAND = LandRules(
    source="BCR0001 v5.0, §10",
    excluded=WOODED | WET_OR_UNSEEN | {"natural"},
    excluded_in_restoration=WET_OR_UNSEEN,
    years_before=5,
    coarsest_pixel_m=5,
    additions=Additions(
        "BCR0001 v5.0, §11",
        5,
        apart_from_other_projects=True,
        within_crediting_period=True,
        yields_to_national_time=True,
    ),
    continuous_monitoring=Citation("BCR0001 v5.0, Annex 1"),
    readings=("five-years-before", "plantation-excluded"),
)

METHODOLOGY = Methodology(
    id="bcr0001-5.0",
    title=_("BioCarbon BCR0001 v5.0 (consultation text)"),
    rank=10,
    equations=add_equations,
    land=LAND,
    gwp="ar5",
    credits=WITH_RESERVE,
    terms=Terms(reserve=("fixed_reserve_percent", "risk_percent")),
    texts=(BCR5,),
    citations={
        "leakage_upper_bound": BCR5("§14.4"),
        "baseline_soil": BCR5("§9.1"),
        "establishment": BCR5("§17.4.2"),
        "baseline_strata": BCR5("§13.1"),
        "biomass_map": BCR5("Annex 1"),
        "organic_soil": BCR5("§8"),
        "pilot_plots": BCR5("§17"),
    },
    shared_keys=("baseline", "displacement", "other_leakage"),
    caveats=(
        _(
            "BCR0001 v5.0 is a consultation text, and its final version may differ. It leaves the deduction for "
            "uncertainty to a separate BioCarbon tool, which Sinkbook does not implement: the deduction must be "
            "confirmed against that tool."
        ),
    ),
)
