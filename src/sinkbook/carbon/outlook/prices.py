"""The money of the outlook. What the investment analysis already states is taken from there, never stated twice."""

from dataclasses import dataclass
from typing import Any

from sinkbook.book import Parameter
from sinkbook.book.expression import Term
from sinkbook.carbon.account import Account
from sinkbook.core.language import _
from sinkbook.project.declarations import declaration
from sinkbook.project.settings.outlook import CREDIT_KEYS, LAND_KEYS

_SHARED = ("currency", "discount_rate", "carbon_price")


@dataclass(frozen=True)
class Prices:
    account: Account
    currency: str
    discount_rate: float
    carbon_price: float | None

    def of(self, key: str, per: str = "") -> Term:
        """A price of [outlook] as a parameter of the book. One that is not given counts as 0."""
        value = self.carbon_price if key == "carbon_price" else getattr(self.account.settings.outlook, key)
        if value is None:
            return 0
        unit = f"{self.currency}/{per}" if per else self.currency
        source = "project.toml" if key in _SHARED else f"project.toml, outlook.{key}"
        about = declaration(f"outlook.{key}")
        return self.account.book.parameter(Parameter(key, value, about.label, unit, source, symbol=about.symbol))


def read_prices(account: Account) -> Prices | None:
    """Return None when the project states no money at all, or after an error."""
    stated, investment = account.settings.outlook, account.settings.additionality.investment
    values: dict[str, Any] = {}
    for key in _SHARED:
        own, other = getattr(stated, key), getattr(investment, key, None)
        values[key] = other if own is None else own
        if other not in (None, values[key]):
            message = _(
                "{key} is {own} here and {other} under [additionality.investment]. Both use the same cash flows, so "
                "remove it here.",
                key=key,
                own=own,
                other=other,
            )
            account.findings.error("outlook-disagrees", message, key=f"outlook.{key}")
    if not investment and not stated.given(LAND_KEYS + CREDIT_KEYS):
        return None
    for key in (lacking := [key for key in _SHARED[:2] if values[key] is None]):
        message = _("{key} is missing. Prices and costs need it, and it has no default. Add it.", key=key)
        account.findings.error("key-missing", message, key=f"outlook.{key}")
    return None if lacking else Prices(account, **values)
