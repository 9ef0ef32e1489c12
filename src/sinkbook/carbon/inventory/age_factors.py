"""Expansion factors and root ratios that change with the age of the stand (AR-AM0010, §III.5.1.1)."""

from datetime import date
from itertools import pairwise

import numpy as np

from sinkbook.book import Formula, LinkTo, Names, Parameter, Table
from sinkbook.book.expression import Choice, Expr, add_up, bind, first_given, maximum, minimum
from sinkbook.book.parse import parse
from sinkbook.carbon.account import Account
from sinkbook.carbon.inventory.species import source_of
from sinkbook.carbon.periods import Periods
from sinkbook.carbon.row_names import copy_names
from sinkbook.core.language import _
from sinkbook.project.settings.trees import FACTOR_LIMITS

LABELS = {"bef": _("Expansion factor at this age"), "root_shoot": _("Root to shoot ratio at this age")}
_NAMES = {"bef": _("expansion factor"), "root_shoot": _("root to shoot ratio")}


def changes_with_age(account: Account, key: str | None = None) -> np.ndarray:
    """One flag for each species entry: does it give this factor, or with no `key` either factor, by age?"""
    keys, entries = [key] if key else list(LABELS), account.project.species.entries
    return np.array([any(getattr(entry, f"{one}_by_age") for one in keys) for entry in entries], dtype=bool)


def factor_at_age(account: Account, rows: Table, key: str, age_yr: Expr) -> Expr:
    """For a table with a `species` link: its `bef` or `root_shoot` at an age. A root ratio may be blank."""
    by_age = changes_with_age(account, key)
    if not by_age.any():
        return getattr(rows.species, key)
    if key not in rows:
        own, names = np.flatnonzero(by_age).tolist(), account.project.species.names
        picks = np.append(0, np.cumsum(by_age) * by_age)[rows.species.values]
        options = (getattr(rows.species, key), *(_curve(account, at, key, age_yr) for at in own))
        choice = Choice(picks, options, (_("The other species"), *(names[at] for at in own)))
        rows[key] = Formula(
            choice,
            LABELS[key],
            "",
            account.cite_rule("age_factors"),
            optional=True,
            symbol=getattr(rows.species, key).column.symbol,
        )
        _check_limits(account, rows, key, picks > 0)
    return rows[key]


def _curve(account: Account, position: int, key: str, age_yr: Expr) -> Expr:
    """Straight lines between the pairs, and level before the first and after the last."""
    name = account.project.species.names[position]
    curve = getattr(account.project.species.entries[position], f"{key}_by_age")
    if isinstance(curve, str):
        # Such equations often divide by the age, and none is fitted on stands under a year old.
        return bind(parse(curve, ["age"]), {"age": maximum(1, age_yr)})
    source = source_of(account, name, f"{key}_by_age") or f"project.toml, species.{name}.{key}_by_age"
    points = []
    for number, (age, value) in enumerate(curve, 1):
        stem, fields = f"species_{position + 1}_{key}_{number}", {"number": number, "name": name, "key": _NAMES[key]}
        mark = f"{position + 1}.{number}"
        at_age = Parameter(
            f"{stem}_age",
            age,
            _("Age at point {number} of the {key} of {name}", **fields),
            "yr",
            source,
            symbol=f"AGE_{mark}",
        )
        factor = Parameter(
            stem, value, _("Value at point {number} of the {key} of {name}", **fields), "", source, symbol=f"F_{mark}"
        )
        points.append((account.book.parameter(at_age), account.book.parameter(factor)))
    steps = (
        (later - earlier) * minimum(1, maximum(0, (age_yr - start) / (end - start)))
        for (start, earlier), (end, later) in pairwise(points)
    )
    return add_up(points[0][1], *steps)


def _check_limits(account: Account, rows: Table, key: str, by_age: np.ndarray) -> None:
    (low, high), values = FACTOR_LIMITS[key], rows[key].values.round(9)
    faulty = by_age & ~((low <= values) & (values <= high))
    for position in np.unique(rows.species.values[faulty]) - 1:
        name = account.project.species.names[position]
        message = _(
            "The {key} of {name} leaves the possible range, {low} to {high}, at an age that the project reaches. "
            "Mend the equation, or bound it with min and max.",
            key=f"{key}_by_age",
            name=name,
            low=low,
            high=high,
        )
        account.findings.error("value-invalid", message, key=f"species.{name}.{key}_by_age")


def add_stand_factors(account: Account, periods: Periods) -> None:
    """Add the table `stand_factors`: the factors of each species that has them by age, in each measured stratum."""
    if not (by_age := changes_with_age(account)).any():
        return
    species, parts = account.project.species, periods.rows
    pairs = {
        (row, species.position(account.strata.values("species")[part.stratum]))
        for row, part in enumerate(periods.parts)
        if part.measured
    }
    for inventory, first in zip(account.project.inventories, periods.starts, strict=False):
        part_of_plot = inventory.plots.measured["part"].to_list()
        for stems in filter(None, (inventory.trees, inventory.dead_wood)):
            found = stems.frame.select("plot_at", "species_at").unique().rows()
            pairs |= {(first + part_of_plot[plot], at) for plot, at in found}
    wanted = np.array(sorted(pair for pair in pairs if pair[1] >= 0 and by_age[pair[1]]), np.intp).reshape(-1, 2)
    part, position = wanted.T
    table = account.book.table("stand_factors", _("Factors by the stand's age"), len(wanted), index="s")
    copy_names(parts, part, table)
    table.species = Names([species.names[at] for at in position], _("Species"))
    table.part = LinkTo(parts, part, _("Stratum and period"))
    table.species = LinkTo(account.book["species"], position, _("Species"))
    table.cut_yr = account.times(
        [_last_cut(account, periods, row) for row in part], _("Time of the last harvest"), symbol="t_CUT"
    )
    born = first_given(table.cut_yr, table.part.stratum.planted_yr)
    table.age_yr = Formula(
        maximum(0, table.part.interval.end_yr - born),
        _("Age of the stand"),
        "yr",
        account.cite_rule("age_factors"),
        symbol="AGE",
    )
    for key in LABELS:
        if changes_with_age(account, key).any():
            factor_at_age(account, table, key, table.age_yr)


def _last_cut(account: Account, periods: Periods, row: int) -> date | None:
    """When the stand began that followed the last harvest of all of this land."""
    at, history = periods.period_of[row], account.project.land_history
    start = history.stand_start(at + 1, row - periods.starts[at], history.days[at], described_only=False)
    return start if start and start > account.strata.values("planted")[periods.parts[row].stratum] else None


def measured_factor(account: Account, rows: Table, key: str) -> Expr:
    """For stems, plots or published means, with a `species` link: its `bef` or `root_shoot` when measured."""
    constant: Expr = getattr(rows.species, key)
    if not changes_with_age(account, key).any():
        return constant
    table, width = account.book["stand_factors"], account.book["species"].size + 1
    if "stand_factors" not in rows:
        part = account.book["plots"].part.values[rows.plot.values - 1] if "plot" in rows else rows.part.values
        row_of = np.full((account.book["stratum_periods"].size + 1) * width, -1)
        row_of[table.part.values * width + table.species.values] = np.arange(table.size)
        rows.stand_factors = LinkTo(table, row_of[part * width + rows.species.values], table.title)
    return getattr(rows.stand_factors, key).otherwise(constant)


def measured_values(account: Account, position: int, key: str) -> list[float]:
    """The values that a species' factor by age takes in the monitorings. There are none for any other factor."""
    if "stand_factors" not in account.book or key not in LABELS or not changes_with_age(account, key)[position]:
        return []
    table = account.book["stand_factors"]
    return table[key].values[table.species.values == position + 1].tolist()
