"""Each parcel's share of a period's issuable credits, for paying those who hold the land."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from sinkbook.book import Book, Formula, Input, LinkTo, Names, Table, marked
from sinkbook.book.expression import Expr, Words, first_given, floor, maximum, rounded, total, where
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.credit_kinds import ISSUABLE
from sinkbook.carbon.crediting.holders import add_holders
from sinkbook.carbon.crediting.sealed_periods import LEDGER
from sinkbook.carbon.crediting.sharing_groups import Group, sharing_groups
from sinkbook.carbon.sealed_record import Share
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.core.language import Text, _, some
from sinkbook.project.declarations import declaration

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey

_RULE = _("A share is for paying people, and is no measurement of that parcel")
#: The name, code and language of each parcel's holder, by the parcel's name.
_Holders = dict[str, tuple[str, str, str]]


@dataclass(frozen=True)
class _Row:
    """A row of `parcel_shares`. `group` is -1 for a sealed share; the credits of any other are yet to be worked out."""

    period: int
    group: int
    share: Share
    holder_sealed: bool = False


def add_shares(account: Account, survey: Survey | None) -> None:
    """Add the table `parcel_shares`. A stratum with no parcel has one row with no name, which keeps its credits.

    A period that was sealed with shares keeps them, with their parcels and holders, whatever has changed since.
    """
    book = account.book
    if "periods" not in book:
        return
    sealed = {at: one.shares for at, one in enumerate(account.sealed.periods if account.sealed else ()) if one.shares}
    groups = sharing_groups(account, survey) if survey and ISSUABLE.name in book["periods"] else []
    if not (sealed or any(group.parcels for group in groups)):
        _warn_that_nothing_is_shared(account)
        return
    groups = [group for group in groups if group.period not in sealed]
    rows, holders = _unsealed_rows(account, survey, groups) if survey else ([], {})
    for period, listed in sealed.items():
        rows += [_Row(period, -1, _with_todays_holder(one, holders), bool(one.holder)) for one in listed]
    rows.sort(key=lambda row: row.period)
    shares = _add_table(account, rows)
    exact = _exact(account, shares, groups, [row.group for row in rows]) if groups else None
    if sealed:
        given = [row.share.issuable if row.group < 0 else None for row in rows]
        shares.sealed_issuable = Input(
            given, _("{label}, as sealed", label=ISSUABLE.label), TCO2E, LEDGER, symbol=marked(ISSUABLE.symbol, "SEAL")
        )
        shares.holder_sealed = Input(
            [row.holder_sealed for row in rows], _("The holder is sealed"), "", LEDGER, symbol="I_SEAL"
        )
        exact = shares.sealed_issuable if exact is None else first_given(shares.sealed_issuable, exact)
    assert exact is not None
    shares.exact = Formula(exact, _("Share before rounding"), TCO2E, _RULE, symbol="CR_EXACT")
    _add_whole_credits(book["periods"], shares)
    add_holders(book, [row.share for row in rows], _RULE)


def shares_of(book: Book, period: int) -> list[Share]:
    """Return one period's shares, as the ledger keeps them."""
    if (table := book.tables.get("parcel_shares")) is None:
        return []
    names = [table.names[name].values for name in ("holder", "holder_id", "lang") if name in table.names]
    return [
        Share(
            table.names["parcel"].values[row],
            table.names["stratum"].values[row],
            int(table.issuable.values[row]),
            float(table.eligible_ha.values[row]),
            float(table.weight.values[row]),
            *(values[row] for values in names),
        )
        for row in np.flatnonzero(table.period.values == period + 1).tolist()
    ]


def credits_in_all_periods(shares: Table) -> Counter[str]:
    """Return each parcel's credits by its name, which stays the same when its stratum is split or merged."""
    credits: Counter[str] = Counter()
    for parcel, issuable in zip(shares.names["parcel"].values, shares.issuable.values.tolist(), strict=True):
        credits[parcel] += int(issuable)
    return credits


def _unsealed_rows(account: Account, survey: Survey, groups: list[Group]) -> tuple[list[_Row], _Holders]:
    """Return the rows that today's inputs give, and today's holder of every parcel."""
    from sinkbook.land.holders import read_holder_table, read_holders
    from sinkbook.land.parcel_weights import parcel_weights

    parcels, eligible_ha = survey.parcels, survey.eligibility.eligible_ha.tolist()
    table = read_holder_table(account.project, parcels)
    account.findings.stop_on_errors()
    holders = read_holders(account.project, parcels, table)
    taking_part = {group.period: np.zeros(len(holders), bool) for group in groups}
    for group in groups:
        taking_part[group.period][group.parcels] = True
    weights, rows = parcel_weights(survey, table, taking_part), []
    for number, group in enumerate(groups):
        own = zip(group.parcels, weights[group.period][group.parcels].tolist(), strict=True)
        listed = [Share(parcels.ids[at], group.name, 0, eligible_ha[at], weight, *holders[at]) for at, weight in own]
        rows += [_Row(group.period, number, one) for one in listed or [Share("", group.name, 0, 0, 0)]]
    unheld = dict.fromkeys(row.share.parcel for row in rows if row.share.parcel and not row.share.holder)
    if unheld and (any(holder.name for holder in holders) or (table and account.settings.shares.by != "number")):
        message = _(
            "These parcels have no holder, so their credits are in no statement: {names}. Name their holders.",
            names=some(unheld),
        )
        account.findings.warning("holder-missing", message, **(table.sheet.at() if table else {"file": parcels.file}))
    of_parcels: _Holders = {}
    for parcel, holder in zip(parcels.ids, holders, strict=True):
        # The pieces of a parcel in different strata may have different holders, and then it has no single one.
        of_parcels[parcel] = holder if of_parcels.get(parcel, holder) == holder else ("", "", "")
    return rows, of_parcels


def _with_todays_holder(sealed: Share, holders: _Holders) -> Share:
    """A share that was sealed with no holder takes its parcel's holder of today. A holder may also change language."""
    name, code, lang = holders.get(sealed.parcel, ("", "", ""))
    if sealed.holder and ((name, code) != (sealed.holder, sealed.holder_id) or lang == sealed.lang):
        return sealed
    return replace(sealed, holder=name, holder_id=code, lang=lang)


def _add_table(account: Account, rows: list[_Row]) -> Table:
    periods, listed = account.book["periods"], [row.share for row in rows]
    shares = account.book.table("parcel_shares", _("Credits by parcel"), len(rows), index="q")
    shares.end = Names([periods.names["end"].values[row.period] for row in rows], _("End of the period"))
    shares.parcel = Names([one.parcel for one in listed], _("Land parcel"))
    shares.stratum = Names([one.stratum for one in listed], _("Stratum"))
    if any(one.holder for one in listed):
        shares.holder = Names([one.holder for one in listed], _("Holder"))
        shares.holder_id = Names([one.holder_id for one in listed], _("Holder's code"))
        shares.lang = Names([one.lang for one in listed], _("Language"))
    shares.period = LinkTo(periods, [row.period for row in rows], _("Period"))
    settings = account.settings

    def given(values: list[float], label: Text, unit: str, source: Words, symbol: str) -> Input:
        return Input(values, label, unit, source, lambda at: LEDGER if rows[at].group < 0 else source, symbol=symbol)

    file = settings.land.parcels if settings.land else LEDGER
    shares.eligible_ha = given([one.eligible_ha for one in listed], _("Eligible land"), "ha", file, symbol="A_ELIG")
    how = declaration("shares.by").words[settings.shares.by]
    shares.weight = given([one.weight for one in listed], _("Weight in the sharing"), "", how, symbol="w")
    return shares


def _exact(account: Account, shares: Table, groups: list[Group], group_of: list[int]) -> Expr:
    """Return a formula for each parcel's part of its stratum's credits. Parcels that all weigh 0 share by area."""
    strata = _add_weights(account, groups)
    shares.stratum = LinkTo(strata, group_of, _("Stratum and period"))
    strata.eligible_ha = Formula(total(shares.eligible_ha, shares.stratum), _("Eligible land"), "ha", _RULE)
    strata.parcels_weight = Formula(total(shares.weight, shares.stratum), _("Weight of its parcels"), "", _RULE)
    weightless = (strata.parcels_weight.values == 0) & (strata.eligible_ha.values > 0) & (strata.credits.values > 0)
    if weightless.any():
        message = _(
            "Every parcel of {names} has a number or a biomass of 0, so the credits there are shared by eligible area.",
            names=some(dict.fromkeys(groups[at].name for at in np.flatnonzero(weightless))),
        )
        account.findings.warning("shares-by-area", message, key="shares.by")
    own = shares.stratum
    by_area = where(own.eligible_ha > 0, shares.eligible_ha / own.eligible_ha, 1)
    return own.credits * where(own.parcels_weight > 0, shares.weight / own.parcels_weight, by_area)


def _warn_that_nothing_is_shared(account: Account) -> None:
    if account.settings.shares.model_fields_set:
        message = _("No credits are shared out. That needs parcels under [land] that name their strata.")
        if ISSUABLE.name not in account.book["periods"]:
            message = _("No credits are shared out, since this methodology gives no issuable credits.")
        account.findings.warning("nothing-shared", message, key="shares")


def _add_weights(account: Account, groups: list[Group]) -> Table:
    book = account.book
    periods, rows = book["periods"], book["stratum_periods"]
    strata = book.table("stratum_shares", _("Credits by stratum"), len(groups), index="s")
    strata.end = Names([periods.names["end"].values[group.period] for group in groups], _("End of the period"))
    strata.stratum = Names([group.name for group in groups], _("Stratum"))
    strata.period = LinkTo(periods, [group.period for group in groups], _("Period"))
    group_of = np.full(rows.size, -1)
    for at, group in enumerate(groups):
        group_of[group.rows] = at
    rows.shares = LinkTo(strata, group_of, strata.title)
    net = account.steps.of("pool", "loss").present_in(rows).signed_sum(rows)
    rows.own_net = Formula(net, _("Net removals of the stratum alone"), TCO2E, _RULE, symbol="ΔC_OWN")
    strata.gain = Formula(
        maximum(0, total(rows.own_net, rows.shares)), _("Net removals above 0"), TCO2E, _RULE, symbol="ΔC_GAIN"
    )
    periods.gain = Formula(total(strata.gain, strata.period), strata.gain.label, TCO2E, _RULE)
    # A correction or a higher cap can bring credits in a period with no gain. They go by the standing stock.
    weight = where(strata.period.gain > 0, strata.gain, total(rows.tree_stock, rows.shares))
    strata.weight = Formula(weight, _("Weight in the sharing"), TCO2E, _RULE, symbol="W")
    periods.weight = Formula(total(strata.weight, strata.period), strata.weight.label, TCO2E, _RULE)
    credits = where(strata.period.weight > 0, strata.period.issuable * strata.weight / strata.period.weight, 0)
    strata.credits = Formula(credits, _("Share before rounding"), TCO2E, _RULE, symbol="CR_EXACT")
    return strata


def _add_whole_credits(periods: Table, shares: Table) -> None:
    """By largest remainder. The order is an input, since a spreadsheet is too slow to rank thousands of rows."""
    shares.quota = Formula(
        floor(rounded(shares.exact, 7)), _("Share rounded down"), TCO2E, _RULE, whole=True, symbol="CR_WHOLE"
    )
    periods.shares_left_over = Formula(
        periods.issuable - total(shares.quota, shares.period),
        _("Credits left over after whole shares"),
        TCO2E,
        _RULE,
        whole=True,
        symbol="CR_REST",
    )
    period = shares.period.values
    order = np.lexsort((np.round(shares.quota.values - shares.exact.values, 7), period))
    rank = np.empty(shares.size)
    rank[order] = np.arange(1, shares.size + 1) - np.searchsorted(period, period)
    how = _("The largest remainder is first, and the parcel that is listed first wins a tie")
    shares.rank = Input(rank, _("Place in line for a credit left over"), "", how, symbol="o")
    whole = shares.quota + (shares.rank <= shares.period.shares_left_over)
    shares.issuable = step_formula(ISSUABLE, whole, _RULE, whole=True)
