"""A rule may be made stricter and never looser. Warming potentials are held to the methodology's set."""

from sinkbook.carbon.account import Account
from sinkbook.core.language import _
from sinkbook.core.queries import Cautious
from sinkbook.defaults.factors import factors, parameters
from sinkbook.review.what_earns import earns_more_than

#: The finding for each subject of a rule. A requirement that states the rule lists that code, and fails with it.
_CODES = {
    "sampling": "sampling-rule-loosened",
    "soil": "soil-rule-loosened",
    "baseline": "baseline-rule-loosened",
    "fire": "fire-rule-loosened",
    "reserve": "reserve-rule-loosened",
}


def check_rules(account: Account) -> None:
    for name in account.settings.parameters:
        about, used = parameters()[name], account.book.parameters.get(name)
        if not about.rule or used is None or used.default is None or used.value == used.default:
            continue
        if about.earns == "either":
            looser = earns_more_than(account.book, {used: used.default})
        else:
            looser = (used.value > used.default) == (about.earns == "higher")
        if looser:
            message = _(
                "“{label}” is {value}, which is looser than the methodology's {fixed}. A project may only make a rule "
                "stricter. Remove this value from [parameters].",
                value=used.value,
                fixed=used.default,
                label=about.label,
            )
            account.findings.failed(_CODES.get(about.rule, "rule-loosened"), message, key=f"parameters.{name}")


def check_warming_potentials(account: Account) -> None:
    if account.gwp == account.usual_gwp:
        return
    used, usual = account.book.parameters, factors("gwp").values[account.usual_gwp]
    others = {used[name]: value for name, value in zip(("gwp_ch4", "gwp_n2o"), usual, strict=True) if name in used}
    if others and earns_more_than(account.book, dict(others.items())):
        message = _(
            'gwp = "{chosen}" earns more than the methodology\'s own warming potentials, "{usual}". Remove the key, '
            "or give the programme's rule that asks for this set.",
            chosen=account.gwp,
            usual=account.usual_gwp,
        )
        account.findings.query(
            "gwp-earns",
            message,
            kind="plausibility",
            subject="",
            values={"gwp": account.gwp},
            compared_with=_("The methodology's own warming potentials"),
            cautious=Cautious(_("the methodology's own set"), settings={("project", "gwp"): account.usual_gwp}),
            key="project.gwp",
        )
