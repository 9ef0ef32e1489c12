"""Whether what the strata claim of their soil is borne out: its class, its degradation and its carbon."""

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.baseline_strata import before_project
from sinkbook.carbon.pools.organic_soil import LEAST_CARBON, organic
from sinkbook.carbon.strata import name_strata
from sinkbook.core.language import _
from sinkbook.project.soil_classes import SANDY_CLAY, SANDY_SAND, soil_class
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import lacking
from sinkbook.review.period_answers import PeriodAnswers
from sinkbook.review.queries.former_land import without_land
from sinkbook.review.queries.strata_cells import query_strata, with_cells

_REQUIREMENT = "severe-degradation"
_SURVEY = ("soil_name", "sand_fraction", "clay_fraction")


def check_soil_class(account: Account) -> None:
    if "soil" not in account.pools or "strata" not in account.book:
        return
    account = before_project(account)
    strata = account.strata
    if not any(map(strata.has, _SURVEY)):
        return
    stated = np.array(strata.values("soil"), dtype=object)
    derived = np.array([soil_class(*row) for row in strata.frame.select(_SURVEY).rows()], dtype=object)
    not_sandy = (strata.numbers("sand_fraction") <= SANDY_SAND) | (strata.numbers("clay_fraction") >= SANDY_CLAY)
    other = derived.astype(bool) & (derived != stated)
    if not (rows := other | ((stated == "sandy") & not_sandy)).any():
        return
    message = _(
        "In {names}, the soil's name or texture does not fit the class that counts, such as {soil}. The class sets "
        "the reference stock of soil carbon. Mend `soil`, soil_name, sand_fraction or clay_fraction.",
        names=name_strata(account, rows),
        soil=stated[rows.argmax()],
    )
    cautious = with_cells(account, _("the class that they point to"), other, soil=derived) if other.any() else None
    against = _("The soil classes of AR-TOOL16, table 3")
    query_strata(account, "soil-class-misfit", "contradiction", message, rows, ["soil", *_SURVEY], against, cautious)


def degradation_unproved(facts: Facts) -> None:
    """The proof is the evidence of the answer to the requirement."""
    account, given = before_project(facts.account), PeriodAnswers(facts.account).in_force(_REQUIREMENT)
    rows = np.array([level == "severely_degraded" for level in account.strata.values("management")])
    if "soil" not in account.pools or not rows.any():
        return
    if given.answer.answer == "yes" and not lacking(facts.evidence(given.answer.evidence, f"{given.key}.evidence")):
        return
    message = _(
        "The management of {names} is severely_degraded, which earns up to ten times the soil carbon of "
        "moderately_degraded. AR-TOOL16 allows it only for land that the CDM's tool for degraded lands identifies. "
        "Answer the requirement {requirement} with that study as evidence, or choose another class.",
        names=name_strata(account, rows),
        requirement=_REQUIREMENT,
    )
    cautious = with_cells(
        account, _("that land moderately degraded"), rows, management="moderately_degraded", f_management=None
    )
    against = _("The classes of grassland in AR-TOOL16, table 6")
    query_strata(account, "degradation-unproved", "plausibility", message, rows, ["management"], against, cautious)


def carbon_of_organic_soil(facts: Facts) -> None:
    """For the texts that call any soil with 12% of carbon organic, and then give criteria that ask for more."""
    account = facts.account
    carbon = account.strata.numbers("organic_carbon_fraction")
    rows = (carbon >= LEAST_CARBON) & ~(account.strata.numbers("organic_horizon_cm") < 10) & ~organic(account)
    if not rows.any():
        return
    message = _(
        "organic_carbon_fraction is up to {carbon:.1%} in {names}. The methodology calls a soil organic from 12%, "
        "although this one does not meet its further criteria. Take the land out, or show that the programme "
        "accepts it.",
        carbon=float(carbon[rows].max()),
        names=name_strata(account, rows),
    )
    columns = ["organic_carbon_fraction", "organic_horizon_cm", "clay_fraction", "waterlogged"]
    against, cautious = _("the conditions of the methodology"), without_land(facts, ~rows)
    query_strata(account, "soil-carbon-high", "contradiction", message, rows, columns, against, cautious)


def baseline_soil_rising(facts: Facts) -> None:
    account = before_project(facts.account)
    if (rows := account.strata.numbers("baseline_soil_change_tc_ha_yr") > 0).any():
        message = _(
            "The soil of {names} would gain carbon without the project, which this methodology does not allow. "
            "The gain is counted in the baseline. Take the land out, or mend baseline_soil_change_tc_ha_yr.",
            names=name_strata(account, rows),
        )
        place = account.strata.at(int(rows.argmax()), "baseline_soil_change_tc_ha_yr")
        facts.findings.failed("baseline-soil-rising", message, **place)


CHECKS = {
    "degradation-unproved": degradation_unproved,
    "soil-carbon-high": carbon_of_organic_soil,
    "baseline-soil-rising": baseline_soil_rising,
}
