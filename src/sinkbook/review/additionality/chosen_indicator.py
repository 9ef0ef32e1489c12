"""The financial indicator that the user chose: its verdict, the basis of its benchmark, and what the others say."""

from collections.abc import Sequence

import numpy as np

from sinkbook.book import Book, Cell
from sinkbook.carbon.analysis import trials
from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.analysis.indicators import INDICATORS, IRR, NPV, PAYBACK, UNIT_COST
from sinkbook.core.language import Text, _
from sinkbook.project.settings.additionality import BENCHMARK_BASES
from sinkbook.review.additionality.case import Case
from sinkbook.review.outcome import Outcome, failed, incomplete, met, sentences

_KEY = "additionality.investment.indicator"
#: The limit is Sinkbook's own. A rate that is high enough makes any planting look unattractive.
_HIGHEST_USUAL_RATE = 0.25


def unranked(appraisal: Appraisal, rows: Sequence[int]) -> Outcome | None:
    """Test whether the indicator fails to rank any of these land uses."""
    blank = np.isnan(appraisal.scores())
    if not (names := [appraisal.flows.names[row] for row in rows if blank[row]]):
        return None
    if appraisal.indicator is UNIT_COST:
        return incomplete(_("Give the yearly output of {names} in the column output, in one unit.", names=names))
    why = (
        _("Those flows have several rates of return, or earn before they cost.") if appraisal.indicator is IRR else None
    )
    cannot = _("The chosen indicator cannot rank {names}. Choose another, such as `npv`.", names=names)
    return incomplete(sentences([cannot, why]))


def _shown(appraisal: Appraisal, value: float | None) -> Text:
    if value is None:
        return _("never") if appraisal.indicator is PAYBACK else _("none")
    return Text("{value:" + appraisal.indicator.spec + "}", value=float(value))


def verdict(appraisal: Appraisal) -> Outcome:
    def of_use(row: int) -> Text:
        return _shown(appraisal, Cell(appraisal.uses[appraisal.indicator.column], row).value)

    own = _(
        "The chosen indicator is “{name}”. Without credits, the project's is {value}.",
        name=appraisal.indicator.label,
        value=of_use(appraisal.project),
    )
    behind = appraisal.behind()
    if appraisal.rival is None:
        value = _shown(appraisal, appraisal.benchmark.value)
        short = _("It falls short of the benchmark of {value}.", value=value)
        other = short if behind else _("It meets the benchmark of {value}.", value=value)
    else:
        best = {"name": appraisal.flows.names[appraisal.rival], "value": of_use(appraisal.rival)}
        better = _("{name} does better: {value}.", **best)
        other = better if behind else _("No other use does better; {name} has {value}.", **best)
    differs = not behind and appraisal.behind(NPV)
    remark = _("By net present value the project would be unattractive.") if differs else None
    return (met if behind else failed)(sentences([own, other, remark]))


def with_basis(appraisal: Appraisal, result: Outcome) -> Outcome:
    """A project that chooses its indicator must say what the benchmark rests on."""
    stated = appraisal.investment
    if stated.analysis != "benchmark":
        return result
    if stated.benchmark_basis:
        basis = _("Basis of the benchmark: {basis}.", basis=BENCHMARK_BASES[stated.benchmark_basis])
        return Outcome(result.status, sentences([result.reason, basis]))
    if stated.indicator and result.status == "met":
        return incomplete(sentences([result.reason, _("Say in benchmark_basis what the benchmark rests on.")]))
    return result


def keeps_lead(appraisal: Appraisal, rows: Sequence[int]) -> bool:
    """Whether the first of these uses stays ahead when the costs or revenue of any, or the benchmark, move."""
    moves = trials.moves_of(Book(), appraisal, rows, appraisal.whole_flows(rows))
    count = len(moves.assumptions)
    tried = trials.tried(moves, np.tile(np.arange(count), 2), np.repeat([-1, 1], count) * appraisal.range.value)
    return bool((tried.own > tried.hurdle).all())


def query_other_verdicts(case: Case, appraisal: Appraisal) -> None:
    """Query a choice of indicator that shows the project to be unattractive where another would not."""
    if appraisal.investment.indicator is None or not appraisal.behind():
        return
    others = {name: one.label for name, one in INDICATORS.items() if appraisal.behind(one) is False}
    if appraisal.indicator is not NPV and "npv" not in others and _npv_turns(appraisal):
        others["npv within the range"] = _("Net present value, within the range of the sensitivity analysis")
    if others:
        message = _(
            "By the chosen indicator, “{name}”, the project is unattractive without credits. By these it is "
            "attractive: {others}. Its additionality hangs on that choice. Choose another indicator, or give the "
            "reason why this one suits the decision.",
            name=appraisal.indicator.label,
            others=list(others.values()),
        )
        _query(case, appraisal, "", message, {"attractive by": ", ".join(others)})


def query_high_rate(case: Case, appraisal: Appraisal) -> None:
    """A project that loses money even undiscounted owes nothing to the rate."""
    rate, earns = appraisal.investment.discount_rate, appraisal.uses.net.values[appraisal.project] > 0
    if rate <= _HIGHEST_USUAL_RATE or not earns or not appraisal.behind():
        return
    message = _(
        "The project earns more than it costs, and is unattractive at a discount_rate of {rate:.1%}, which is over "
        "{usual:.0%}. Mend the rate, or show that the market asks this return of such projects.",
        rate=rate,
        usual=_HIGHEST_USUAL_RATE,
    )
    case.facts.project.findings.query(
        "discount-rate-high",
        message,
        kind="plausibility",
        subject="",
        values={"discount_rate": rate},
        compared_with=Text("{usual:.0%}", usual=_HIGHEST_USUAL_RATE),
        cautious=None,
        key="additionality.investment.discount_rate",
    )


def query_other_baseline(case: Case, appraisal: Appraisal, chosen: str, by_npv: str) -> None:
    message = _(
        "By the chosen indicator, “{name}”, the baseline is {chosen}. By net present value it would be {other}. "
        "Choose another indicator, or give the reason why this one suits the decision.",
        name=appraisal.indicator.label,
        chosen=chosen,
        other=by_npv,
    )
    _query(case, appraisal, "baseline", message, {"baseline": chosen, "by npv": by_npv})


def _query(case: Case, appraisal: Appraisal, subject: str, message: Text, values: dict[str, object]) -> None:
    stated = appraisal.investment
    chosen = {"indicator": stated.indicator} | ({"benchmark": stated.benchmark} if stated.benchmark else {})
    case.facts.project.findings.query(
        "indicator-decides",
        message,
        kind="contradiction",
        subject=subject,
        values=chosen | values,
        compared_with=_("The other financial indicators"),
        cautious=None,
        key=_KEY,
    )


def _npv_turns(appraisal: Appraisal) -> bool:
    """Whether net present value would fail its sensitivity analysis on all costs, all revenue or the rate."""
    totals, swing = appraisal.totals, appraisal.uses.swing.values[appraisal.compared_rows[:2]].max()
    return bool(
        max(totals.margin.values[0] + swing, totals.margin_low_rate.values[0], totals.margin_high_rate.values[0]) >= 0
    )
