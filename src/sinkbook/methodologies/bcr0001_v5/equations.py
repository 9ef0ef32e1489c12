"""The equations of BCR0001 v5.0, in the order in which they are worked out."""

from sinkbook.book.expression import Expr, absolute
from sinkbook.carbon.account import Account
from sinkbook.carbon.balance import add_removals
from sinkbook.carbon.citations import BCR5
from sinkbook.carbon.crediting import deductions
from sinkbook.carbon.crediting.credits import add_credits
from sinkbook.core.language import _
from sinkbook.methodologies.bcr0001_v5.settings import own_crediting


def add_equations(account: Account) -> None:
    timeline = add_removals(account, BCR5("§13.5"), site_preparation_always=True, net_symbol="ΔC_PROJ")
    account.findings.cite_interpretation("v5-deduction")
    if "soil" in account.pools:
        account.findings.cite_interpretation("soil-years")
    if any(one.uncertainty for one in account.settings.displacement):
        account.findings.cite_interpretation("leakage-upper-bound")
    _ask_for_other_leakage(account)
    if not account.settings.monitoring:
        return
    risk = account.stated("crediting.risk_percent")
    if timeline.periods is None:
        return
    periods = timeline.periods.table
    deductions.add_uncertainty(account, periods, of_net=BCR5("§15.2"))
    deductions.set_sampling_deduction(periods, _deduction(account), BCR5("§15"))
    deductions.add_creditable(account, periods, BCR5("§15"))
    add_credits(account, periods, account.default("fixed_reserve_percent") + risk, BCR5("§16"))
    message = _(
        "The sampling deduction must be confirmed against BioCarbon's uncertainty tool, which Sinkbook does not "
        "implement."
    )
    account.findings.warning("confirm-deduction", message, key="crediting.deduction_rule")


def _deduction(account: Account) -> Expr:
    periods, rule = account.book["periods"], own_crediting(account.settings.crediting).deduction_rule
    if rule == "tool14":
        return deductions.banded(account, periods)
    excess = periods.error - account.default("precision") * absolute(periods.net)
    return deductions.above_precision(account, periods, excess if rule == "excess" else periods.error)


def _ask_for_other_leakage(account: Account) -> None:
    named = {one.kind for one in account.settings.other_leakage}
    if unnamed := [kind for kind in ("diverted_biomass", "market", "transport") if kind not in named]:
        message = _(
            "These kinds of leakage are not named: {kinds}. Add an [[other_leakage]] for each, "
            "with an amount or the reason why it is insignificant.",
            kinds=unnamed,
        )
        account.findings.open("leakage-unnamed", message, key="other_leakage")
