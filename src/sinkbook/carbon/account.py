"""What every equation module works on: the project, its book, and the defaults in force."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any

import numpy as np

from sinkbook.book import Book, Input, Parameter, Table
from sinkbook.book.expression import op
from sinkbook.book.tables import Words
from sinkbook.carbon.citations import OWN_RULE, SharedRule
from sinkbook.carbon.credit_kinds import NO_CREDITS, CreditKind, Terms
from sinkbook.carbon.sealed_record import SealedRecord
from sinkbook.carbon.steps import USUAL_STEPS, Steps
from sinkbook.core.dates import anniversary, years_since
from sinkbook.core.findings import Findings
from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import factors, parameters
from sinkbook.project.declarations import declaration, value_of
from sinkbook.project.establishment import Record
from sinkbook.project.load import Project
from sinkbook.project.misplaced_keys import hint_for_key
from sinkbook.project.settings import Settings
from sinkbook.project.stems import Unused
from sinkbook.project.strata import Strata
from sinkbook.project.unused_data import UnusedData

#: Tonnes of carbon dioxide in a tonne of carbon.
K = op("/", 44, 12)
TCO2E, TCO2E_HA = "t CO2e", "t CO2e/ha"
CLOCK = _("Whole anniversaries of the start, plus the days since the last over the days of that year")


@dataclass(frozen=True)
class Override:
    """A user's value that replaces a default in some rows. `Parameter.default` covers the project-wide ones."""

    label: Text
    applies_to: Words
    value: float
    default: float | None
    source: Words
    #: The column of the book that holds the value, such as "strata.f_input", and the rows that do.
    column: str = ""
    rows: tuple[int, ...] = ()


@dataclass
class Account:
    """`defaults` are the methodology's own values for parameters, each with its citation."""

    project: Project
    gwp: str
    pools: frozenset[str]
    defaults: Mapping[str, tuple[float, str]] = field(default_factory=dict)
    book: Book = field(default_factory=lambda: Book(faults=[]))
    overrides: list[Override] = field(default_factory=list)
    years: int = 0
    #: The methodology's own set of warming potentials. `gwp` is the set in force.
    usual_gwp: str = ""
    #: Every line of the statement: the methodology's steps, and then those of its kind of credit.
    steps: Steps = USUAL_STEPS
    credits: CreditKind = NO_CREDITS
    terms: Terms = field(default_factory=Terms)
    #: Where the methodology's own text asks for a shared equation.
    citations: Mapping[SharedRule, str] = field(default_factory=dict)
    #: What the ledger holds, once a period is sealed.
    sealed: SealedRecord | None = None
    #: Whether credits stop at the long-term average. The user may choose it, and a programme may demand it.
    capped: bool = field(init=False)
    #: The percentages that make up the reserve, once there are credits to keep it from.
    reserve_rates: list[Parameter] = field(default_factory=list)
    #: The sheets and columns that no table reads, once the queries have been raised.
    unused_data: list[UnusedData] = field(default_factory=list)
    #: Rows that were read, and that the equations then leave out.
    unused_rows: list[Unused] = field(default_factory=list)
    #: The establishment records, row for row as in the book's `plantings` and `survival`.
    plantings: list[Record] = field(default_factory=list)
    survival_counts: list[Record] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.capped = self.settings.crediting.cap_at_long_term_average
        self.totals: Table = self.book.table("totals", _("Totals"), None)
        self._check_parameters()

    @property
    def settings(self) -> Settings:
        return self.project.settings

    @property
    def findings(self) -> Findings:
        return self.project.findings

    @property
    def strata(self) -> Strata:
        assert self.project.strata is not None
        return self.project.strata

    def time(self, day: date) -> float:
        return years_since(self.settings.project.start, day)

    def day(self, years: int) -> date:
        return anniversary(self.settings.project.start, years)

    def times(self, days: Iterable[date | None], label: Text, symbol: str) -> Input:
        """Dates as years since the start."""
        listed = list(days)
        known = {day: np.nan if day is None else self.time(day) for day in set(listed)}
        return Input(
            [known[day] for day in listed],
            label,
            "yr",
            CLOCK,
            lambda row: _("years from {start} to {day}", start=self.settings.project.start, day=listed[row]),
            symbol=symbol,
        )

    def default(self, name: str) -> Parameter:
        """A published default, or the user's value for it."""
        if name not in self.book.parameters:
            published = parameters()[name]
            value, source = self.defaults.get(name, (published.value, published.source))
            if name.startswith("gwp_"):
                value, source = factors("gwp").values[self.gwp][name == "gwp_n2o"], f"IPCC {self.gwp.upper()}"
            parameter = Parameter(name, float(value), published.label, published.unit, source, symbol=published.symbol)
            if own := self.settings.parameters.get(name):
                parameter.value, parameter.source, parameter.default = own.value, own.source, parameter.value
            self.book.parameter(parameter)
        return self.book.parameters[name]

    def stated(self, key: str, name: str | None = None) -> Parameter:
        """A number from project.toml, by its dotted key. It is an error when absent: no default stands in."""
        value, about = value_of(self.settings, key), declaration(key)
        label, unit = about.label, about.unit
        if value is None:
            message = _(
                "{key} is missing: {label}. This methodology needs it, and it has no default. Add it.",
                key=key.rpartition(".")[2],
                label=label,
            )
            self.findings.error("key-missing", message, key=key)
        number = np.nan if value is None else float(value)
        return self.book.parameter(
            Parameter(name or key.rpartition(".")[2], number, label, unit, self.cite_key(key), symbol=about.symbol)
        )

    def cite_key(self, key: str) -> Words:
        """Where a value of project.toml came from: a published default picked by name, or the key itself."""
        return self.project.file.sources.get(key) or f"project.toml, {key}"

    def cite_rule(self, rule: SharedRule) -> str:
        """The source of a shared equation. A filed document must not cite another programme's text."""
        return self.citations.get(rule, OWN_RULE)

    def entries(self, section: str, title: Text, entries: list[Any], index: str) -> Table:
        """A table with a row for each [[section]] of project.toml."""
        return self.book.table(section, title, len(entries), lambda row: f"project.toml, {section}.{row}", index=index)

    def _check_parameters(self) -> None:
        for name, own in self.settings.parameters.items():
            if (published := parameters().get(name)) is None:
                message = _("{key} is not a key here. {hint}", key=name, hint=hint_for_key(name, parameters()))
                self.findings.error("key-unknown", message, key=f"parameters.{name}")
            elif not published.low <= own.value <= published.high:
                message = _(
                    "{value} is not plausible. Give a value from {low} to {high}; check the unit.",
                    value=own.value,
                    low=published.low,
                    high=published.high,
                )
                self.findings.error("value-invalid", message, key=f"parameters.{name}.value")
