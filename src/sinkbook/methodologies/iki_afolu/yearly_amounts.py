"""Entries of project.toml that give an amount for each project year, as planned or as reported."""

from dataclasses import dataclass

import numpy as np

from sinkbook.book import Input, LinkTo, Names, Table
from sinkbook.carbon.account import Account
from sinkbook.carbon.setting_inputs import setting_input
from sinkbook.core.language import Text, _


def in_year(plan: list[float], year: int) -> float:
    """The planned amount of a project year, counted from 0. A list's last value carries on."""
    return plan[min(year, len(plan) - 1)]


@dataclass(frozen=True)
class EntriesByYear:
    """`rows` has each entry in each year, with the links `entry` and `year`."""

    account: Account
    entries: Table
    rows: Table

    def planned(self, key: str, lists: list[list[float]]) -> Input:
        amounts = [in_year(values, year) for values in lists for year in range(self.account.years)]
        return setting_input(f"{self.entries.name}.*.{key}", amounts)

    def reported(self, key: str, lists: list[list[float]]) -> Input:
        """Years not yet reported have nothing."""
        years = range(self.account.years)
        amounts = [values[year] if year < len(values) else 0 for values in lists for year in years]
        return setting_input(f"{self.entries.name}.*.{key}", amounts)


def by_year(account: Account, entries: Table, title: Text) -> EntriesByYear:
    entry, year = np.divmod(np.arange(entries.size * account.years), account.years)
    rows = account.book.table(
        f"{entries.name}_years",
        title,
        len(entry),
        lambda row: f"project.toml, {entries.name}.{entry[row]}",
        index=f"{entries.index},y",
    )
    rows["name"] = Names([entries.names["name"].values[at] for at in entry], _("Name"))
    rows.year = Names((year + 1).tolist(), _("Project year"))
    rows.entry = LinkTo(entries, entry, entries.title)
    rows.year = LinkTo(account.book["mitigation"], year, _("Project year"))
    return EntriesByYear(account, entries, rows)
