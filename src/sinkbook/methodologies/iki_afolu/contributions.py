"""What rice, other measures, planting and leakage each add to one part of IKI's indicator."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from sinkbook.book import Column, LinkTo, Table, marked
from sinkbook.book.expression import Expr, add_up, total
from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS
from sinkbook.methodologies.iki_afolu.measure_settings import Measure
from sinkbook.methodologies.iki_afolu.rice_settings import Rice
from sinkbook.methodologies.iki_afolu.settings import iki_of

STAGES = {"planned": _("planned"), "reported": _("reported")}
ROUTES = {"direct": _("direct"), "indirect": _("indirect")}
TERMS = {
    "baseline": _("Baseline emissions"),
    "project": _("Project emissions"),
    "leakage": _("Leakage"),
    "deduction": _("Deduction"),
    "net": _("Emission reduction"),
}
#: The same terms, for a gain in carbon stocks.
STOCK_TERMS = TERMS | {
    "baseline": _("Baseline gain in carbon stocks"),
    "project": _("Project gain in carbon stocks, less its emissions"),
    "buffer": _("Buffer against reversals"),
    "net": KINDS["enhancement"],
}
#: The guidance's symbols for the terms of its equations 1 and 2, and the subscripts that tell their parts apart.
_SYMBOLS = {
    "reduction": {"baseline": "BE", "project": "PE", "net": "ER"},
    "enhancement": {"baseline": "BCS", "project": "PCS", "net": "CSE"},
}
_SHARED_SYMBOLS = {"leakage": "LE", "deduction": "DED", "buffer": "BUF"}
MARKS = {"planned": "PLAN", "reported": "REP", "direct": "DIR", "indirect": "IND", "baseline": "BL", "project": "P"}
#: An amount for a whole year counts just before the year's end, so that a period which ends with the year holds it.
_LAST_MOMENT_YR = 1 - 1e-9


def label_of(stage: str, route: str, kind: str) -> Text:
    return _("{kind}, {route}, {stage}", kind=KINDS[kind], route=ROUTES[route], stage=STAGES[stage])


def symbol_of(kind: str, term: str, *parts: str) -> str:
    """Such as BE_PLAN,DIR for the baseline of a planned and direct reduction."""
    return marked((_SYMBOLS[kind] | _SHARED_SYMBOLS)[term], *(MARKS[part] for part in parts))


@dataclass(frozen=True)
class Contribution:
    """`terms` are columns of one table, by their names in `STOCK_TERMS`, and always include `net`.

    `year` gives each row's project year, counted from 0. It is -1 for a row that does not belong to this part.
    `time_yr` gives the time of each row that has a date. Rows without one are amounts for their whole year.
    """

    stage: str
    route: str
    kind: str
    terms: Mapping[str, Column]
    year: NDArray[np.intp]
    time_yr: NDArray[np.float64] | None = None

    @property
    def part(self) -> str:
        return f"{self.stage}_{self.route}_{self.kind}"

    @property
    def label(self) -> Text:
        return label_of(self.stage, self.route, self.kind)

    def by_year(self, term: str, years: Table) -> Expr:
        """For a table with a row for each project year: the sum of a term."""
        link = f"in_{self.part}" if years.name == self.part else f"{self.part}_year"
        return self._summed(term, years, link, self.year)

    def by_time(self, term: str, spans: Table) -> Expr:
        """For a table of spans that follow each other, each with its `end_yr`: the sum of a term."""
        time_yr = self.year + _LAST_MOMENT_YR if self.time_yr is None else self.time_yr
        positions = np.where(self.year < 0, -1, np.searchsorted(spans.end_yr.values, time_yr, side="right"))
        return self._summed(term, spans, f"{self.part}_{spans.name}", positions)

    def _summed(self, term: str, into: Table, link: str, positions: NDArray[np.intp]) -> Expr:
        rows = self.terms[term].table
        if link not in rows:
            rows[link] = LinkTo(
                into, np.where(positions < into.size, positions, -1), self.label, symbol=MARKS[self.route]
            )
        return total(self.terms[term], rows[link])  # type: ignore[arg-type]


def sum_by_year(contributions: list[Contribution], term: str, years: Table) -> Expr:
    return add_up(*(one.by_year(term, years) for one in contributions if term in one.terms))


def of_dated_rows(
    stage: str, parts: Sequence[tuple[str, str] | None], terms: Mapping[str, Column], time_yr: NDArray[np.float64]
) -> Iterator[Contribution]:
    """`parts` gives each row's route and kind, or None for a row that does not count."""
    for part in sorted(set(filter(None, parts))):
        year = np.where([own == part for own in parts], time_yr.astype(np.intp), -1)
        yield Contribution(stage, *part, terms, year, time_yr)


def usual_route(account: Account) -> str:
    return iki_of(account.settings).mitigation


def part_of(account: Account, entry: Rice | Measure) -> tuple[str, str]:
    """An entry's route and kind."""
    return entry.mitigation or usual_route(account), entry.kind if isinstance(entry, Measure) else "reduction"


def of_entries(account: Account, rows: Table) -> Iterator[Contribution]:
    """`rows` has each entry of [[rice]] or of [[measure]] in each year."""
    parts = [part_of(account, entry) for entry in getattr(account.settings, rows.entry.target.name)]
    for stage in STAGES:
        terms = {term: rows[f"{stage}_{term}"] for term in TERMS if f"{stage}_{term}" in rows}
        for part in sorted(set(parts)):
            belongs = np.array([own == part for own in parts])[rows.entry.values - 1]
            yield Contribution(stage, *part, terms, np.where(belongs, rows.year.values - 1, -1))
