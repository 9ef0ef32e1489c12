"""The establishment records in the book: areas prepared and planted, and survival. No credit rests on them."""

from collections.abc import Hashable, Iterable

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Table
from sinkbook.book.expression import BLANK, Expr, first_given, total, where
from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _
from sinkbook.project.establishment import Record, read_records
from sinkbook.project.tables import PLANTINGS, SURVIVAL
from sinkbook.sheets.spec import TableSpec

_PER_HA = _("Trees planted"), "1/ha"


def add_establishment(account: Account) -> None:
    """Add `plantings` with their sums by year, species and stratum, and `survival`, as far as there are records."""
    if not account.settings.establishment or "strata" not in account.book:
        return
    account.plantings, account.survival_counts = read_records(account.project)
    species: dict[Hashable, int] = {}
    if account.plantings:
        _add_plantings(account)
        _add_by_year(account)
        species = _add_by_species(account)
        _add_by_stratum(account)
    if account.survival_counts:
        _add_counts(account, species)


def _table(account: Account, spec: TableSpec, title: Text, records: list[Record], index: str) -> Table:
    table = account.book.table(spec.name, title, len(records), lambda row: records[row].origin, index=index)
    table.stratum = Names([one.cells["stratum"] for one in records], _("Stratum"))
    if any(one.species for one in records):
        table.species = Names([one.cells.get("species") for one in records], _("Species"))
    table.date = Names([one.day for one in records], _("Date"))
    for column in spec.columns:
        if column.kind in ("number", "flag"):
            values = np.array([one.cells.get(column.name) for one in records], dtype=float)
            name, label = column.name, column.label
            if spec is SURVIVAL:
                name, label = f"given_{name}", _("{what}, as given", what=label)
            table[name] = Input(
                np.nan_to_num(values) if column.kind == "flag" else values,
                label,
                column.unit,
                symbol=column.symbol,
            )
    return table


def _add_plantings(account: Account) -> None:
    source = account.cite_rule("establishment")
    table = _table(account, PLANTINGS, _("Plantings"), account.plantings, index="e")
    table.time_yr = account.times([one.day for one in account.plantings], _("Time of planting"), symbol="t_PLANT")
    table.planted_ha = Formula(
        where(table.replanting, 0, table.area_ha), _("Area first planted"), "ha", source, symbol="A_FIRST"
    )
    table.replanted_ha = Formula(
        table.area_ha - table.planted_ha, _("Area planted again"), "ha", source, symbol="A_AGAIN"
    )
    table.first_prepared_ha = Formula(
        where(table.replanting, 0, first_given(table.prepared_ha, 0)),
        _("Area first prepared"),
        "ha",
        source,
        symbol="A_PREP,FIRST",
    )
    table.first_trees = Formula(
        table.planted_ha * table.trees_per_ha, _("Trees of the first planting"), "", source, symbol="n_FIRST"
    )
    table.dated_ha = Formula(
        table.planted_ha * table.time_yr, _("Area times its time of planting"), "ha yr", "", symbol="AT"
    )


def _add_sums(account: Account, name: str, title: Text, positions: Iterable[int], size: int, index: str) -> Table:
    source = account.cite_rule("establishment")
    plantings, table = account.book["plantings"], account.book.table(name, title, size, index=index)
    plantings[name] = LinkTo(table, list(positions), title)
    sums = {"prepared_ha": plantings.first_prepared_ha} | {
        one: plantings[one] for one in ("planted_ha", "replanted_ha")
    }
    for own, column in sums.items():
        table[own] = Formula(total(column, getattr(plantings, name)), column.label, "ha", source)
    density = total(plantings.first_trees, getattr(plantings, name)) / table.planted_ha
    table.trees_per_ha = Formula(
        where(table.planted_ha > 0, density, BLANK), *_PER_HA, source, optional=True, symbol="N_PLANT"
    )
    return table


def _add_groups(
    account: Account, name: str, title: Text, keys: list[Hashable], index: str
) -> tuple[Table, list[Record]]:
    """A table of sums with a row for each key, and the first planting of each."""
    first: dict[Hashable, Record] = {}
    for key, one in zip(keys, account.plantings, strict=True):
        first.setdefault(key, one)
    rows = {key: row for row, key in enumerate(first)}
    return _add_sums(account, name, title, (rows[key] for key in keys), len(rows), index=index), list(first.values())


def _name_groups(table: Table, first: list[Record]) -> None:
    table.stratum = Names([one.cells["stratum"] for one in first], _("Stratum"))
    table.species = Names([one.cells["species"] for one in first], _("Species"))


def _add_by_year(account: Account) -> None:
    keys: list[Hashable] = [(one.day.year, one.stratum, one.species) for one in account.plantings]
    table, first = _add_groups(account, "planted_years", _("Planting by year"), keys, index="y")
    table.year = Names([one.day.year for one in first], _("Calendar year"))
    _name_groups(table, first)


def _add_by_species(account: Account) -> dict[Hashable, int]:
    """Return the row of each stratum and species."""
    keys: list[Hashable] = [(one.stratum, one.species) for one in account.plantings]
    table, first = _add_groups(account, "planted_species", _("Planting by species"), keys, index="j")
    _name_groups(table, first)
    return {(one.stratum, one.species): row for row, one in enumerate(first)}


def _add_by_stratum(account: Account) -> None:
    source = account.cite_rule("establishment")
    plantings, size = account.book["plantings"], len(account.strata)
    table = _add_sums(
        account, "planted_strata", _("Planting by stratum"), (one.stratum for one in account.plantings), size, index="i"
    )
    table.stratum = Names(account.strata.names, _("Stratum"))
    table.stratum = LinkTo(account.book["strata"], np.arange(size), _("Stratum"))
    table.area_ha = Formula(table.stratum.area_ha, _("Area of the stratum"), "ha", "", symbol="A_STRATUM")
    table.planted_share = Formula(
        table.planted_ha / table.area_ha, _("Share on record as planted"), "", source, symbol="f_RECORD"
    )
    mean_yr = where(table.planted_ha > 0, total(plantings.dated_ha, plantings.planted_strata) / table.planted_ha, BLANK)
    table.mean_time_yr = Formula(mean_yr, _("Mean time of planting"), "yr", source, optional=True, symbol="t_MEAN")


def _add_counts(account: Account, species: dict[Hashable, int]) -> None:
    source = account.cite_rule("establishment")
    counts = account.survival_counts
    table = _table(account, SURVIVAL, _("Survival counts"), counts, index="c")
    density: Expr = BLANK
    if account.plantings:
        table.stratum = LinkTo(account.book["planted_strata"], [one.stratum for one in counts], _("Stratum"))
        rows = [species.get((one.stratum, one.species), -1) for one in counts]
        table.species = LinkTo(account.book["planted_species"], rows, _("Species"))
        density = first_given(table.species.trees_per_ha.otherwise(BLANK), table.stratum.trees_per_ha)
    table.planted_per_ha = Formula(density, *_PER_HA, source, optional=True, symbol="N_PLANT")
    alive = first_given(table.given_alive_per_ha, table.given_survival * table.planted_per_ha)
    table.alive_per_ha = Formula(alive, _("Trees alive"), "1/ha", source, optional=True, symbol="N_ALIVE")
    share = first_given(table.given_survival, table.given_alive_per_ha / table.planted_per_ha)
    table.survival = Formula(share, _("Survival"), "", source, optional=True, symbol="S")
