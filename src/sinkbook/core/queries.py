"""What makes a finding a query: something that a verifier would ask before signing.

A query changes no figure. It stays open until the data is mended, or until the user gives a reason for it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from hashlib import sha256
from numbers import Real
from typing import Any, Literal

from sinkbook.core.language import Text, _, some

Kind = Literal["silence", "contradiction", "plausibility", "sample", "record", "unused"]
KINDS: dict[Kind, Text] = {
    "silence": _("A blank that earns credits"),
    "contradiction": _("Inputs that disagree"),
    "plausibility": _("A value outside what is published"),
    "sample": _("Plots that may not stand for the land"),
    "record": _("A record that disagrees with the plots"),
    "unused": _("Data that was not used"),
}
HOW_TO_CLOSE = _(
    "To close a query, mend the data or give a reason: in the web app, or in the entry that "
    "sinkbook check --write-questions adds to project.toml. An open query changes no figure, but it stops a seal."
)
_LONGEST_VALUES = 120


@dataclass(frozen=True)
class Cautious:
    """The inputs that would credit less. The book is worked out again with them, to see what hangs on a query.

    `words` completes the phrase "with …", as in "a wood density of 0.66". Give any of these:

    - `settings`: keys of project.toml, such as {("species", "teak", "bef"): 1.5}. None removes a key.
    - `strata`: cells of the strata table, by column and then stratum, such as {"tree_growth_t_ha_yr": {"A": 2.0}}.
    - `columns`: columns of the book, each with a function from its values to the cautious ones, such as
      {"plots.tco2e_ha": lambda values: values * 0.9}. Use this for field data and for areas.
    """

    words: Text
    settings: Mapping[tuple[str | int, ...], Any] = field(default_factory=dict)
    strata: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    columns: Mapping[str, Callable[[Any], Any]] = field(default_factory=dict)


@dataclass(frozen=True)
class Stake:
    """How far a figure falls with the cautious inputs.

    `figure` is the first that falls, of the credits so far, any indicator of the methodology, and the projection.
    `rank` is its place in that order. `reversal_tco2e` is the part of `tco2e` that would be a reversal to repay.
    """

    tco2e: float
    figure: Text
    rank: int = 0
    reversal_tco2e: float = 0

    @property
    def has_reversal(self) -> bool:
        return self.reversal_tco2e >= 0.5


@dataclass(frozen=True)
class Explanation:
    """The user's reason for a query. `values` are the query's values when the reason was written.

    `missing` are those files of `evidence` that are absent, empty or unreadable.
    """

    values: str
    text: str
    evidence: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()


@dataclass(frozen=True)
class Query:
    """`id` stays the same from run to run. `values` are the inputs in question, as a reason must quote them."""

    id: str
    kind: Kind
    values: str
    compared_with: Text
    cautious: Cautious | None = None
    #: For the rare query that no reason closes: the sentence that says what does.
    closed_by: Text | None = None
    #: None until the credits are worked out, and also when there is no cautious value.
    stake: Stake | None = None
    #: Whether the calculation got as far as the stakes. Commands that show no credits leave them out.
    weighed: bool = False
    #: The reason that closes it, and else one that does not hold, because the values changed or evidence is missing.
    reason: Explanation | None = None
    lapsed: Explanation | None = None

    def answered_by(self, written: Sequence[Explanation]) -> "Query":
        """The query with the latest of these reasons that holds, or else with the one that comes nearest."""
        if self.closed_by:
            return self
        same = [one for one in written if one.values == self.values]
        if holding := [one for one in same if not one.missing]:
            return replace(self, reason=holding[-1], lapsed=None)
        return replace(self, reason=None, lapsed=(same or written)[-1] if written else None)

    @property
    def why_lapsed(self) -> Text | None:
        if self.lapsed is None:
            return None
        if self.lapsed.values == self.values:
            return _(
                "The reason does not count until its evidence is in the project folder. Missing or empty: {files}.",
                files=some(self.lapsed.missing),
            )
        return _(
            "The earlier reason has lapsed: it explained “{before}”, and the project now has “{now}”.",
            before=self.lapsed.values,
            now=self.values,
        )

    @property
    def order(self) -> tuple[int, int, float]:
        """The largest stake comes first. An unknown stake may be large, so it comes before a stake of nothing."""
        if self.stake is None:
            return 1, 0, 0
        return (0, self.stake.rank, -self.stake.tco2e) if self.stake.tco2e else (2, 0, 0)

    @property
    def at_stake(self) -> Text:
        """One sentence on the credits that hang on it, or on how to close a query that takes no reason."""
        if self.closed_by:
            return self.closed_by
        if self.cautious is None:
            return _("There is no cautious value to try, so the credits that hang on this are not known.")
        if not self.weighed:
            return _("sinkbook check works out the credits that hang on this.")
        if self.stake is None:
            return _(
                "The credits that hang on this could not be worked out with {cautious}.", cautious=self.cautious.words
            )
        if not self.stake.tco2e:
            return _("With {cautious}, the result so far would be no lower.", cautious=self.cautious.words)
        if self.stake.has_reversal:
            return _(
                "With {cautious}, the project would lose {tonnes:,.0f} t CO2e. That includes {reversal:,.0f} t CO2e "
                "of reversals to repay, which count in full, with no reserve taken off.",
                cautious=self.cautious.words,
                tonnes=self.stake.tco2e,
                reversal=self.stake.reversal_tco2e,
            )
        return _(
            "{figure} would be {tonnes:,.0f} t CO2e lower with {cautious}.",
            cautious=self.cautious.words,
            tonnes=self.stake.tco2e,
            figure=self.stake.figure,
        )

    def as_json(self, lang: str) -> dict[str, Any]:
        return {
            "id": self.id,
            "kind": self.kind,
            "status": "explained" if self.reason else "open",
            "values": self.values,
            "compared_with": self.compared_with.render(lang),
            "cautious": self.cautious and self.cautious.words.render(lang),
            "at_stake_tco2e": self.stake and self.stake.tco2e,
            "figure": self.stake and self.stake.figure.render(lang),
            "reason": self.reason and self.reason.text,
            "evidence": list(self.reason.evidence) if self.reason else [],
            "lapsed_reason": self.lapsed and self.lapsed.text,
            "why_lapsed": (why := self.why_lapsed) and why.render(lang),
        }


def quote_values(values: Mapping[str, object]) -> str:
    """Write values the same way on every machine and in every language. A long list ends in a hash of the whole."""
    text = ", ".join(f"{name} = {_quoted(value)}" for name, value in values.items())
    if len(text) <= _LONGEST_VALUES:
        return text
    return f"{text[: _LONGEST_VALUES - 20]}... #{sha256(text.encode(errors='replace')).hexdigest()[:12]}"


def _quoted(value: Any) -> str:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if value is None or value != value:
        return "blank"
    if isinstance(value, Mapping):
        value = [f"{name}: {_quoted(item)}" for name, item in value.items()]
    if isinstance(value, set | frozenset):
        value = sorted(map(_quoted, value))
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_quoted, value))}]"
    # Six digits, so that binary noise in a computed value does not end a reason.
    return f"{float(value) + 0.0:.6g}" if isinstance(value, Real) and not isinstance(value, int) else str(value)
