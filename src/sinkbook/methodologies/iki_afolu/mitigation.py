"""IKI Standard Indicator 1: yearly and cumulative mitigation, planned and reported (IKI AFOLU guidance, §5.3)."""

from sinkbook.book import Formula, Table, marked
from sinkbook.book.expression import Running, Term, add_up, total
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.balance import Timeline
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.intervals import project_years
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.baseline_options import add_baseline_options
from sinkbook.methodologies.iki_afolu.contributions import (
    MARKS,
    STAGES,
    TERMS,
    Contribution,
    label_of,
    of_entries,
    sum_by_year,
    symbol_of,
)
from sinkbook.methodologies.iki_afolu.kept_back import BUFFER, of_buffer, of_uncertainty
from sinkbook.methodologies.iki_afolu.listed_events import of_events
from sinkbook.methodologies.iki_afolu.measures import add_measures
from sinkbook.methodologies.iki_afolu.planting import of_planting
from sinkbook.methodologies.iki_afolu.reporting import close_periods
from sinkbook.methodologies.iki_afolu.rice import add_rice
from sinkbook.methodologies.iki_afolu.rice_seasons import of_seasons
from sinkbook.methodologies.iki_afolu.sampled_soil import of_soil

_FORM = IKI("§5.3")


def add_mitigation(account: Account, timeline: Timeline | None) -> list[Contribution]:
    """The table `mitigation`, with a column such as `planned_direct_reduction` for each part that the project has."""
    totals, years = account.totals, project_years(account, "mitigation", _("Mitigation by year"), account.years)
    contributions = _of_measures(account, timeline)
    if contributions:
        _add_measures_totals(totals, years, contributions)
    if timeline:
        planting = list(of_planting(account, timeline))
        # The buffer of the reported planting is a step of its periods.
        contributions += [
            *planting,
            *of_buffer(account, [one for one in planting if one.stage == "planned"], "planting"),
        ]
    parts: dict[tuple[str, str, str], list[Term]] = {}
    for one in contributions:
        parts.setdefault((one.stage, one.route, one.kind), []).append(one.by_year("net", years))

    share = account.stated("iki.funding_share")
    attributed: dict[str, list[Term]] = {stage: [] for stage in STAGES}
    for (stage, route, kind), amounts in parts.items():
        name, label = f"{stage}_{route}_{kind}", label_of(stage, route, kind)
        years[name] = Formula(add_up(*amounts), label, TCO2E, _FORM, symbol=symbol_of(kind, "net", stage, route))
        years[f"{name}_so_far"] = Formula(
            Running("sum", years[name]), _("{what}, cumulative", what=label), TCO2E, _FORM
        )
        totals[name] = Formula(total(years[name]), label, TCO2E, _FORM)
        own = totals[name] * share if route == "direct" else totals[name]
        totals[f"{name}_attributed"] = Formula(
            own, _("{what}, attributed to IKI", what=label), TCO2E, _FORM, symbol=marked(years[name].symbol, "IKI")
        )
        attributed[stage].append(totals[f"{name}_attributed"])
    totals.attributed = Formula(
        add_up(*attributed["planned"]), _("Planned mitigation attributed to IKI"), TCO2E, _FORM, symbol="M_PLAN,IKI"
    )
    totals.reported_attributed = Formula(
        add_up(*attributed["reported"]), _("Reported mitigation attributed to IKI"), TCO2E, _FORM, symbol="M_REP,IKI"
    )
    for stage, stage_label in STAGES.items():
        whole = add_up(*(totals["_".join(part)] for part in parts if part[0] == stage))
        label = _("{what}, {stage}", what=_("Mitigation of the whole project"), stage=stage_label)
        totals[f"{stage}_whole"] = Formula(whole, label, TCO2E, _FORM, symbol=f"M_{MARKS[stage]}")
        if kept := [one for one in contributions if one.stage == stage and BUFFER.name in one.terms]:
            label = _("{what}, {stage}", what=BUFFER.label, stage=stage_label)
            years[f"{stage}_buffer"] = Formula(
                sum_by_year(kept, BUFFER.name, years), label, TCO2E, _FORM, symbol=marked(BUFFER.symbol, MARKS[stage])
            )
            totals[f"{stage}_buffer"] = Formula(total(years[f"{stage}_buffer"]), label, TCO2E, _FORM)
    return contributions


def _of_measures(account: Account, timeline: Timeline | None) -> list[Contribution]:
    """All but the planting, after what is kept back from it, and as the ledger holds it."""
    add_baseline_options(account)
    rice, measures = (
        list(of_entries(account, rows)) if rows else [] for rows in (add_rice(account), add_measures(account))
    )
    found = [*rice, *of_seasons(account), *measures, *of_uncertainty(account, measures), *of_soil(account, timeline)]
    found += of_events(account, timeline)
    found += of_buffer(account, found, "measures")
    return [*found, *close_periods(account, found)]


def _add_measures_totals(totals: Table, years: Table, contributions: list[Contribution]) -> None:
    """The terms of all emission reductions, and the plan of the whole project. `contributions` leave planting out."""
    reductions = [one for one in contributions if one.kind == "reduction"]
    for stage, stage_label in STAGES.items() if reductions else ():
        own = [one for one in reductions if one.stage == stage]
        for term, label in TERMS.items():
            years[f"{stage}_{term}"] = Formula(
                sum_by_year(own, term, years),
                _("{what}, {stage}", what=label, stage=stage_label),
                TCO2E,
                _FORM,
                symbol=symbol_of("reduction", term, stage),
            )
    for term in TERMS if reductions else ():
        column = years[f"planned_{term}"]
        label = _("Planned emission reduction") if term == "net" else column.label
        totals[f"reductions_{term}"] = Formula(total(column), label, TCO2E, _FORM)
    if gains := [one for one in contributions if (one.stage, one.kind) == ("planned", "enhancement")]:
        label = _("Planned gain in carbon stocks from other measures")
        years.planned_gain = Formula(sum_by_year(gains, "net", years), label, TCO2E, _FORM, symbol="CSE_PLAN")
        totals.enhancements_net = Formula(total(years.planned_gain), label, TCO2E, _FORM)
    # The ledger seals this as the design's projection.
    planned = [totals[name] for name in ("projection_net", "reductions_net", "enhancements_net") if name in totals]
    totals.design_net = Formula(
        add_up(*planned), _("Planned removals and emission reductions"), TCO2E, _FORM, symbol="M_DESIGN"
    )
