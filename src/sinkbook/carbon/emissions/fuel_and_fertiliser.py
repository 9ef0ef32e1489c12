"""Emissions as activity × factor × global warming potential."""

from collections.abc import Collection

import numpy as np

from sinkbook.book import Formula, Names, Table
from sinkbook.book.expression import Choice, Expr, wrap
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.intervals import event_times
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import _


def warming_potential(account: Account, gases: list[str]) -> Expr:
    used = list(dict.fromkeys(gases))
    options = tuple(wrap(1) if gas == "co2e" else account.default(f"gwp_{gas}") for gas in used)
    return Choice(np.array([used.index(gas) for gas in gases]), options, tuple(used))


def add_emissions(account: Account, kinds: Collection[str], source: str) -> Table | None:
    """The entries of [[emission]] whose kind is among the `kinds` that the methodology counts."""
    rows = [row for row, one in enumerate(account.settings.emission) if one.kind in kinds]
    if not rows:
        return None
    listed, keys = [account.settings.emission[row] for row in rows], [f"emission.{row}" for row in rows]
    table = account.book.table(
        "emission",
        _("Emissions from works"),
        len(rows),
        lambda row: f"project.toml, {keys[row]}: {listed[row].source}",
        index="e",
    )
    event_times(account, table, [one.date for one in listed])
    table.kind = Names([one.kind for one in listed], _("Source of the emission"))
    table.amount_unit = Names([one.unit for one in listed], _("Unit of the amount"))
    table.amount = setting_input("emission.*.amount", [one.amount for one in listed])
    table.factor = setting_input("emission.*.factor", [one.factor for one in listed])
    table.tco2e = Formula(
        table.amount * table.factor * warming_potential(account, [one.gas for one in listed]),
        _("Emissions"),
        TCO2E,
        source,
        symbol="GHG_WORK",
    )
    return table
