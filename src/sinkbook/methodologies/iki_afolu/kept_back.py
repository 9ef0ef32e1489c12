"""The buffer against reversals, and the deduction for uncertain measures (IKI AFOLU guidance, §4.2, §5.1.2)."""

from itertools import groupby

import numpy as np

from sinkbook.book import Formula, Table, marked
from sinkbook.book.expression import Expr, Running, add_up, maximum
from sinkbook.carbon.account import TCO2E, Account
from sinkbook.carbon.citations import IKI
from sinkbook.carbon.intervals import add_consecutive_spans
from sinkbook.carbon.step_formulas import step_formula
from sinkbook.carbon.steps import Step
from sinkbook.core.language import Text, _
from sinkbook.methodologies.iki_afolu.contributions import STOCK_TERMS, Contribution, symbol_of
from sinkbook.methodologies.iki_afolu.settings import iki_of

BUFFER = Step("buffer", STOCK_TERMS["buffer"], -1, "deduction", symbol="BUF")
_SOURCES = {"buffer": IKI("§4.2"), "deduction": IKI("§5.1.2")}


def _keep_back(table: Table, name: str, amount: Expr, percent: Expr, label: Text, source: str, symbol: str) -> None:
    """Keep back a share of the total so far. A loss then releases what was kept for it, and never more."""
    base = _("{what}: {part}", what=label, part=_("amount that it is taken from"))
    table[f"{name}_base"] = Formula(amount, base, TCO2E, source, symbol=marked(symbol, "BASE"))
    so_far = maximum(0, Running("sum", table[f"{name}_base"])) * percent / 100
    table[f"{name}_so_far"] = Formula(
        so_far, _("{what}, cumulative", what=label), TCO2E, source, symbol=marked(symbol, "CUM")
    )
    before = getattr(table.previous, f"{name}_so_far").otherwise(0)
    table[name] = Formula(table[f"{name}_so_far"] - before, label, TCO2E, source, symbol=symbol)


def add_buffer_of_periods(account: Account, periods: Table) -> None:
    if not iki_of(account.settings).buffer_percent:
        periods[BUFFER.name] = step_formula(BUFFER, 0, _SOURCES["buffer"])
        return
    gain, percent = periods.net - periods.sampling_deduction, account.stated("iki.buffer_percent")
    _keep_back(periods, BUFFER.name, gain, percent, BUFFER.label, _SOURCES["buffer"], symbol=BUFFER.symbol)
    account.findings.cite_interpretation("iki-buffer")


def of_buffer(account: Account, contributions: list[Contribution], of: str) -> list[Contribution]:
    """`of` tells the columns of one call from those of another."""
    gains = [one for one in contributions if one.kind == "enhancement"]
    if not (gains and iki_of(account.settings).buffer_percent):
        return []
    account.findings.cite_interpretation("iki-buffer")
    return _of_share(account, gains, "buffer", of, "iki.buffer_percent")


def of_uncertainty(account: Account, measures: list[Contribution]) -> list[Contribution]:
    if not (measures and iki_of(account.settings).measure_deduction_percent):
        return []
    return _of_share(account, measures, "deduction", "measures", "iki.measure_deduction_percent")


def _of_share(account: Account, contributions: list[Contribution], term: str, of: str, key: str) -> list[Contribution]:
    table, percent, source, found = _spans(account), account.stated(key), _SOURCES[term], []
    for part, group in groupby(sorted(contributions, key=lambda one: one.part), lambda one: one.part):
        own, name = list(group), f"{part}_{of}_{term}"
        label = _("{what}: {part}", what=STOCK_TERMS[term], part=own[0].label)
        symbol = marked(
            symbol_of(own[0].kind, term, own[0].stage, own[0].route),
            symbol_of(own[0].kind, "net") if of == "measures" else "AR",
        )
        _keep_back(
            table, name, add_up(*(one.by_time("net", table) for one in own)), percent, label, source, symbol=symbol
        )
        table[f"{name}_net"] = Formula(-table[name], _("Effect on the mitigation"), TCO2E, source, symbol="Δ" + symbol)
        terms, start_yr = {term: table[name], "net": table[f"{name}_net"]}, table.start_yr.values
        found.append(Contribution(own[0].stage, own[0].route, own[0].kind, terms, start_yr.astype(np.intp), start_yr))
    return found


def _spans(account: Account) -> Table:
    """The project years, cut at each monitoring, so that what is kept back adds up by year and by period alike."""
    if "kept_back" not in account.book:
        monitored = (one.date for one in account.settings.monitoring if 0 < account.time(one.date) < account.years)
        ends = sorted({*(account.day(year + 1) for year in range(account.years)), *monitored})
        table = account.book.table("kept_back", _("Buffer and deductions"), len(ends), index="b")
        add_consecutive_spans(account, table, ends)
    return account.book["kept_back"]
