"""Which strata count as regenerating, and whether each has the climax that this needs (AR-AM0010, §II.2.1)."""

import numpy as np

from sinkbook.book import Column, Formula
from sinkbook.book.expression import add_up, first_given, is_given, rounded, where
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.strata import name_strata, stated
from sinkbook.core.language import _
from sinkbook.methodologies.ar_am0010.settings import KINDS
from sinkbook.review.queries.strata_cells import query_strata


def classify_strata(account: Account, climax: dict[str, Column]) -> None:
    strata, table = account.strata, account.book["strata"]
    _add_regenerating(account)
    classes = strata.values("vegetation")
    woody = np.array([name not in (None, "herbs") for name in classes]) | (
        table.old_tree_agb_t_ha.values + table.old_shrub_agb_t_ha.values > 0
    )
    blank = {kind: np.isnan(column.values) for kind, column in climax.items()}
    no_climax = blank["tree"] & blank["shrub"]
    for kind in KINDS:
        present = (table[f"old_{kind}_agb_t_ha"].values > 0) | np.array([kind in (name or "") for name in classes])
        no_climax |= present & blank[kind]
    regenerating = woody & (table.regenerating.values == 1)
    lacking = regenerating & no_climax
    for kind in KINDS:
        _query_climax(account, kind, regenerating & ~lacking & blank[kind])
    if lacking.any():
        message = _(
            "{names} must count as regenerating, but a climax biomass is missing, so the baseline may be too low. "
            "Give tree_climax_t_ha for its trees and shrub_climax_t_ha for its shrubs, "
            "or a record of ten years that shows a steady cover.",
            names=name_strata(account, lacking),
        )
        account.findings.failed(
            "baseline-regenerating", message, **strata.at(int(lacking.argmax()), "tree_climax_t_ha")
        )
    if (unclassed := np.array([name is None for name in classes])).any():
        message = _(
            "{names} has no vegetation class. Give one in the column `vegetation`.",
            names=name_strata(account, unclassed),
        )
        account.findings.open("baseline-unclassed", message, **strata.at(int(unclassed.argmax()), "vegetation"))


def _add_regenerating(account: Account) -> None:
    """A stratum is regenerating unless a record of ten years shows that neither its trees nor its shrubs spread."""
    table, years = account.book["strata"], stated(account, "cover_record_years")
    on_record, rises = {}, []
    for kind in "woody", *(kind for kind in KINDS if account.strata.has(f"earlier_{kind}_cover")):
        now, before = stated(account, f"{kind}_cover"), stated(account, f"earlier_{kind}_cover")
        if kind != "woody":
            account.strata.require(account.findings, now.name, ~np.isnan(before.values), before.label)
        on_record[kind] = is_given(now) & is_given(before)
        rising = rounded((now - before) / years, 12) > account.default("regeneration_cover_rate")
        rises.append(where(on_record[kind], rising, 0))
    recorded = on_record["woody"]
    if on_record.keys() >= KINDS.keys():
        recorded = recorded | (on_record["tree"] & on_record["shrub"])
    recorded = recorded & (first_given(years, 0) >= 10)
    if account.strata.has("recovery_unknown"):
        recorded = recorded & ~stated(account, "recovery_unknown")
    table.cover_recorded = Formula(
        recorded, _("Woody cover is on record for ten years or more"), "", AM0010("§II.2.1"), symbol="I_RECORD"
    )
    table.regenerating = Formula(
        where(table.cover_recorded, add_up(*rises) > 0, 1),
        _("Counts as regenerating"),
        "",
        AM0010("§II.2.1"),
        symbol="I_REGEN",
    )


def _query_climax(account: Account, kind: str, rows: np.ndarray) -> None:
    """Land that regenerates gains both trees and shrubs, unless data on the site show otherwise (step 2.1.4)."""
    if rows.any():
        column = f"{kind}_climax_t_ha"
        message = _(
            "{names} is regenerating, so it is taken to gain {kind} too, unless data on the site show that it cannot. "
            "Give {column}, with 0 if they show that.",
            names=name_strata(account, rows),
            kind=KINDS[kind],
            column=column,
        )
        against = _("A climax of both trees and shrubs")
        query_strata(account, "climax-unstated", "silence", message, rows, [column, "vegetation"], against, None)
