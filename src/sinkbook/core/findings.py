"""Findings: what is wrong or unanswered in the user's input, where it is, and how to mend it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from sinkbook.core.language import Text, _, some
from sinkbook.core.queries import Cautious, Explanation, Kind, Query, Stake, quote_values

Severity = Literal["error", "failed", "open", "warning"]
SEVERITIES: dict[Severity, Text] = {
    "error": _("error"),
    "failed": _("failed"),
    "open": _("open"),
    "warning": _("warning"),
}
PROJECT_FILE = "project.toml"


@dataclass(frozen=True)
class Finding:
    """`message` gives the value and ends with the remedy. In project.toml, `column` is the key's dotted path."""

    code: str
    severity: Severity
    message: Text
    file: str | None = None
    row: int | None = None
    column: str | None = None
    sheet: str | None = None
    query: Query | None = field(default=None, compare=False)

    @property
    def words(self) -> Text:
        """The message, and for a query also the credits that hang on it and why any reason does not hold."""
        if self.query is None:
            return self.message
        said = Text("{message} {stake}", message=self.message, stake=self.query.at_stake)
        return Text("{said} {why}", said=said, why=why) if (why := self.query.why_lapsed) else said

    @property
    def label(self) -> Text:
        """What a list calls it: a query, or else its severity."""
        return _("query") if self.query else SEVERITIES[self.severity]

    def place(self, lang: str = "en") -> str:
        sheet = self.sheet and _("sheet {name}", name=self.sheet).render(lang)
        row = self.row and _("row {number}", number=self.row).render(lang)
        return ", ".join(part for part in (self.file, sheet, row, self.column) if part)

    def describe(self, lang: str = "en") -> str:
        return ": ".join(part for part in (self.place(lang), self.words.render(lang)) if part)

    def as_json(self, lang: str = "en") -> dict[str, Any]:
        known: dict[str, Any] = {"file": self.file, "sheet": self.sheet, "row": self.row, "column": self.column}
        head = {"code": self.code, "severity": self.severity, "message": self.words.render(lang)}
        known["query"] = self.query and self.query.as_json(lang)
        return head | {name: value for name, value in known.items() if value is not None}


class InputError(Exception):
    """The input cannot be used. `findings` holds every fault that was seen."""

    def __init__(self, findings: Iterable[Finding], lang: str = "en") -> None:
        self.findings = list(findings)
        self.lang = lang
        super().__init__(self.findings, lang)

    def __str__(self) -> str:
        return "\n".join(finding.describe(self.lang) for finding in self.findings if finding.severity == "error")


def refusal(code: str, message: Text, **place: Any) -> InputError:
    """Return an InputError with a single finding, ready to raise."""
    return InputError([Finding(code, "error", message, **place)])


class Findings:
    """Gathers findings so that one pass reports them all, and the interpretations that the job relied on.

    `place` is any of file, row, column and sheet, or `key` for a dotted path in project.toml.
    """

    def __init__(self) -> None:
        self._found: dict[Finding, None] = {}
        self._queries: dict[str, Finding] = {}
        #: The user's reasons, by the id of the query that each explains.
        self.reasons: Mapping[str, list[Explanation]] = {}
        self.readings: set[str] = set()

    def __iter__(self) -> Iterator[Finding]:
        """Errors come first, then open queries, then the rest by severity. An explained query is no finding."""
        order = list(SEVERITIES)
        unexplained = (one for one in self.queries if one.query and not one.query.reason)
        found = [*unexplained, *self._found]
        return iter(sorted(found, key=lambda one: 0.5 if one.query else order.index(one.severity)))

    @property
    def queries(self) -> list[Finding]:
        """The open queries, largest first, and then those that a reason explains."""
        return sorted(
            self._queries.values(), key=lambda one: (bool(one.query.reason), one.query.order) if one.query else ()
        )

    def add(self, severity: Severity, code: str, message: Text, key: str | None = None, **place: Any) -> None:
        if key is not None:
            place |= {"file": PROJECT_FILE, "column": key}
        self.extend([Finding(code, severity, message, **place)])

    def extend(self, findings: Iterable[Finding]) -> None:
        for finding in findings:
            if (query := finding.query) is None:
                self._found[finding] = None
                continue
            query = query.answered_by(self.reasons.get(query.id, []))
            self._queries.setdefault(query.id, replace(finding, query=query))

    def add_all_of(self, other: "Findings") -> None:
        """As if each had been raised here, in the same order."""
        self.extend([*other._found, *other._queries.values()])
        self.readings |= other.readings

    def replace(self, findings: Iterable[Finding]) -> None:
        kept = list(findings)
        self._found = {}
        self.extend(kept)

    def query(
        self,
        code: str,
        message: Text,
        *,
        kind: Kind,
        subject: str,
        values: Mapping[str, object],
        compared_with: Text,
        cautious: Cautious | None,
        closed_by: Text | None = None,
        **place: Any,
    ) -> None:
        """Raise a query. It is an open finding until a reason in project.toml quotes its id and its values.

        `message` names the input and what it was compared with, and says how to mend it. `subject` tells apart the
        queries of one code, such as a stratum's name or a monitoring's date; a second with both the same is dropped.
        Neither it nor `values` may change with a later monitoring, the order of entries or the language.
        With `closed_by`, which says what the user must do instead, no reason closes it.
        """
        query = Query(
            f"{code}:{subject}" if subject else code, kind, quote_values(values), compared_with, cautious, closed_by
        )
        self.add("open", code, message, query=query, **place)

    def set_stake(self, finding: Finding, stake: Stake | None) -> None:
        assert finding.query is not None
        self._queries[finding.query.id] = replace(finding, query=replace(finding.query, stake=stake, weighed=True))

    def error(self, code: str, message: Text, **place: Any) -> None:
        self.add("error", code, message, **place)

    def failed(self, code: str, message: Text, **place: Any) -> None:
        self.add("failed", code, message, **place)

    def open(self, code: str, message: Text, **place: Any) -> None:
        self.add("open", code, message, **place)

    def warning(self, code: str, message: Text, **place: Any) -> None:
        self.add("warning", code, message, **place)

    def cite_interpretation(self, *readings: str) -> None:
        """Note entries of `sinkbook.core.interpretations` that touch this project."""
        self.readings.update(readings)

    @property
    def errors(self) -> int:
        return sum(finding.severity == "error" for finding in self._found)

    def faulty(self, file: str, column: str) -> set[int | None]:
        """Return the rows where a column, or a key or any under it, has an error already, so as not to repeat it."""
        return {
            finding.row
            for finding in self._found
            if finding.severity == "error" and finding.file == file and f"{finding.column}.".startswith(f"{column}.")
        }

    def stop_on_errors(self) -> None:
        if self.errors:
            raise InputError(self)


def nearest(word: str, choices: Iterable[str], least_score: float = 60) -> str | None:
    """Return the choice that `word` most likely meant. Use it only to suggest a name, never to accept one."""
    from rapidfuzz import fuzz, process

    best = process.extractOne(word, list(choices), scorer=fuzz.ratio, processor=str.lower, score_cutoff=least_score)
    return best[0] if best else None


def suggest(word: str, choices: Iterable[str]) -> Text:
    """Return the end of a message about an unknown name: the likeliest name, or a list of the valid ones."""
    listed = list(choices)
    if guess := nearest(word, listed):
        return _("Did you mean {name}?", name=guess)
    return _("Use one of: {names}.", names=some(listed, 14)) if listed else _("Remove it.")
