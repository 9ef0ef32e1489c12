"""Whether the land uses that the project lists agree with the baseline that it counts, and with the law."""

import numpy as np

from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.project.settings.additionality import Alternative
from sinkbook.review.additionality.case import viable_uses
from sinkbook.review.facts import Facts
from sinkbook.review.queries.baseline_planting import baseline_plants

_MOST_GROWTH_T_HA_YR = 100


def _baseline(facts: Facts) -> Alternative | None:
    stated = facts.settings.additionality
    name = (facts.analysis and facts.analysis.baseline) or stated.baseline
    return next((use for use in stated.alternative if use.name == name), None)


def _growing_yr(facts: Facts) -> np.ndarray:
    return np.minimum(facts.book["strata"].steady_yr.values, facts.account.years)


def _counted_tco2e(facts: Facts) -> float:
    """The baseline removals of the whole crediting period."""
    strata = facts.book["strata"]
    growth = float((strata.area_ha.values * strata.baseline_tco2e_ha_yr.values * _growing_yr(facts)).sum())
    return growth + (float(facts.account.totals.baseline_planting.values[0]) if baseline_plants(facts.account) else 0)


def _with_removals(facts: Facts, removals_tco2e: float | None) -> Cautious | None:
    """Add what is not yet counted as growth of shrubs, which counts whether or not the old trees are retained."""
    table, strata = facts.book["strata"], facts.account.strata
    tco2e_for_each_t_ha_yr = float((table.area_ha.values * table.shrub_tco2e_t.values * _growing_yr(facts)).sum())
    if not removals_tco2e or not tco2e_for_each_t_ha_yr:
        return None
    more = (removals_tco2e - _counted_tco2e(facts)) / tco2e_for_each_t_ha_yr
    growth = np.nan_to_num(strata.numbers("shrub_growth_t_ha_yr")) + min(more, _MOST_GROWTH_T_HA_YR)
    words = _("baseline removals of {tonnes:,.0f} t CO2e", tonnes=removals_tco2e)
    return Cautious(words, strata={"shrub_growth_t_ha_yr": dict(zip(strata.names, growth.tolist(), strict=True))})


def baseline_removes(facts: Facts) -> None:
    if (use := _baseline(facts)) is None or use.kind == "project":
        return
    if "forestation_rate" in facts.account.totals:
        # AR-AM0010 counts the baseline's forestry by the region's rate of planting.
        if not (use.kind == "forestry" or use.removals_tco2e) or facts.account.totals.forestation_rate.values[0] > 0:
            return
        if use.kind != "forestry" and facts.book["strata"].tree_baseline_tco2e_ha_yr.values.any():
            return
        message = _(
            "The baseline is {name}, which plants trees or removes carbon, but [baseline_forestry] counts no planting. "
            "Give its planted_ha_yr, or name another baseline.",
            name=use.name,
        )
        cautious = None
    else:
        counted = _counted_tco2e(facts)
        # removals_tco2e is a rough figure, so a tenth of it may be missing.
        if (
            counted >= 0.9 * use.removals_tco2e
            if use.removals_tco2e
            else use.kind != "forestry" or baseline_plants(facts.account)
        ):
            return
        claim = _("removes {tonnes:,.0f} t CO2e", tonnes=use.removals_tco2e) if use.removals_tco2e else _("is forestry")
        message = _(
            "The baseline, {name}, {claim}, but the baseline removals that are counted are {counted:,.0f} t CO2e. Give "
            "its planting in the strata, as baseline_planted_fraction and baseline_planted_growth_t_ha_yr, or the "
            "growth of trees that stand there as tree_growth_t_ha_yr. Or name another baseline.",
            name=use.name,
            claim=claim,
            counted=counted,
        )
        cautious = _with_removals(facts, use.removals_tco2e)
    facts.findings.query(
        "baseline-is-forestry",
        message,
        kind="contradiction",
        subject=use.name,
        values={"kind": use.kind, "removals_tco2e": use.removals_tco2e},
        compared_with=_("the baseline removals that are counted"),
        cautious=cautious,
        key=f"additionality.alternative.{facts.settings.additionality.alternative.index(use)}",
    )


def forestry_possible(facts: Facts) -> None:
    stated = facts.settings.additionality
    for use in viable_uses(stated):
        if use.kind == "forestry" and use is not _baseline(facts):
            message = _(
                "{name} is listed as forestry that could happen with no credits, and neither the law nor a barrier "
                "prevents it. Say how much would be planted anyway, and how the project raises that rate.",
                name=use.name,
            )
            uncounted = (use.removals_tco2e or 0) > _counted_tco2e(facts)
            facts.findings.query(
                "forestry-possible",
                message,
                kind="contradiction",
                subject=use.name,
                values={"kind": use.kind, "removals_tco2e": use.removals_tco2e},
                compared_with=_("the baseline removals that are counted"),
                cautious=_with_removals(facts, use.removals_tco2e) if uncounted else None,
                key=f"additionality.alternative.{stated.alternative.index(use)}",
            )


def project_unlawful(facts: Facts) -> None:
    for at, use in enumerate(facts.settings.additionality.alternative):
        if use.kind == "project" and use.lawful is False:
            message = _(
                "{name} is the project itself, and has lawful = false. It must comply with the law.", name=use.name
            )
            facts.findings.failed("project-unlawful", message, key=f"additionality.alternative.{at}.lawful")


def required_by_law(facts: Facts) -> None:
    if facts.settings.additionality.required_by_law:
        message = _(
            "required_by_law is true, so the trees must be planted with or without credits. Show that this law "
            "is widely not enforced, or what the project does beyond it."
        )
        facts.findings.query(
            "required-by-law",
            message,
            kind="contradiction",
            subject="",
            values={"required_by_law": True},
            compared_with=_("the conditions of the methodology"),
            cautious=None,
            key="additionality.required_by_law",
        )


CHECKS = {
    "baseline-is-forestry": baseline_removes,
    "forestry-possible": forestry_possible,
    "project-unlawful": project_unlawful,
    "required-by-law": required_by_law,
}
