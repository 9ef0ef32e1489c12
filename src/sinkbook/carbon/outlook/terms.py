"""What a programme keeps back of the projected removals, with examples where the user has not stated it."""

from dataclasses import dataclass, field

from sinkbook.book import Parameter
from sinkbook.book.expression import Expr, add_up
from sinkbook.carbon.account import Account
from sinkbook.carbon.crediting import deductions
from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import factors, parameters

#: The two examples of a rate that is not stated, in percent. The outlook leads with the first, which earns less.
EXAMPLES = (30, 10)
_ONLY_AN_EXAMPLE = _("Only an example, as the project does not state it")


@dataclass
class Rates:
    """`unstated` are the keys of [crediting] that are lacking, and `kinder` gives each example's lower rate."""

    reserve_percent: Expr | None = None
    quality_rate: Expr | None = None
    unstated: list[str] = field(default_factory=list)
    kinder: dict[Expr, Expr] = field(default_factory=dict)


def stated_reserve(account: Account) -> Expr | None:
    """The whole reserve in percent, or None where the user has not stated a part of it."""
    if _unstated_reserve(account):
        return None
    parts = account.terms.reserve
    return add_up(*(account.default(n) if n in parameters() else account.stated(f"crediting.{n}") for n in parts))


def _unstated_reserve(account: Account) -> list[str]:
    own = (name for name in account.terms.reserve if name not in parameters())
    return [name for name in own if getattr(account.settings.crediting, name) is None]


def unstated_keys(account: Account) -> list[str]:
    quality = account.terms.quality and None in deductions.quality_classes(account)
    return _unstated_reserve(account) + ["data_quality"] * quality


def add_rates(account: Account) -> Rates:
    rates = Rates(unstated=unstated_keys(account))

    def example(name: str, label: Text, unit: str, values: list[float], symbol: str) -> Parameter:
        first, second = (
            account.book.parameter(
                Parameter(f"example_{name}_{percent}", value, label, unit, _ONLY_AN_EXAMPLE, symbol=symbol)
            )
            for percent, value in zip(EXAMPLES, values, strict=True)
        )
        rates.kinder[first] = second
        return first

    if account.terms.reserve:
        stated = stated_reserve(account)
        label = _("Share of credits kept in reserve")
        rates.reserve_percent = (
            example("reserve", label, "%", list(EXAMPLES), symbol="p_RES") if stated is None else stated
        )
    if "data_quality" in rates.unstated:
        # A species that does state its class keeps the examples from falling below its rate.
        known = [factors("quality_discount").values[one] for one in deductions.quality_classes(account) if one]
        values = [max([percent / 100, *known]) for percent in EXAMPLES]
        rates.quality_rate = example("quality", _("Quality discount"), "", values, symbol="q")
    elif account.terms.quality:
        if "quality_rate" not in account.book.parameters:
            deductions.add_quality_rate(account)
        rates.quality_rate = account.book.parameters["quality_rate"]
    return rates
