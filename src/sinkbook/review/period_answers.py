"""Which answer counts for the period that is to be sealed, and which conditions must be confirmed again for it.

Answers under [answers] serve the first verification. A later one has its own, under its [[monitoring]].
"""

from dataclasses import dataclass
from datetime import date

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _, some
from sinkbook.project.declarations import declaration
from sinkbook.project.settings.review import Answer
from sinkbook.project.validation import Path

UNCONFIRMED = "answers-unconfirmed"


@dataclass(frozen=True)
class Given:
    """An answer, and its place in project.toml."""

    path: Path
    answer: Answer

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))


@dataclass(frozen=True)
class Confirmation:
    """A condition that is asked again for the period to `day`. `last` is the answer to offer."""

    day: date
    last: Answer

    @property
    def words(self) -> Text:
        return _(
            "This must hold in every period. The last answer was “{answer}”. Confirm it for the period to {day}.",
            answer=declaration("answers.*.answer").words[self.last.answer],
            day=self.day,
        )


class PeriodAnswers:
    def __init__(self, account: Account) -> None:
        self._account, monitorings = account, account.settings.monitoring
        #: The position of the first monitoring that is not sealed.
        self._next = len(account.sealed.periods) if account.sealed else 0
        # Answers that were sealed with a period from before Sinkbook were given for the first period after those.
        self._asks_again = 0 < self._next < len(monitorings) and not monitorings[self._next - 1].verified
        #: A project that has never answered by period is told what to confirm, but its seal is not stopped.
        self.are_required = any(monitoring.answers for monitoring in monitorings)

    def all_given(self) -> list[Given]:
        """Every answer in the file, from the earliest."""
        settings = self._account.settings
        given = [Given(("answers", name), answer) for name, answer in settings.answers.items()]
        for at, monitoring in enumerate(settings.monitoring):
            given += [Given(("monitoring", at, "answers", name), one) for name, one in monitoring.answers.items()]
        return given

    def evidence_for(self, *names: str) -> list[str]:
        """The files that any period's answer offers for these requirements, from the earliest."""
        offered = (file for one in self.all_given() if one.path[-1] in names for file in one.answer.evidence)
        return list(dict.fromkeys(offered))

    def in_force(self, name: str) -> Given:
        """The latest answer up to the period that is to be sealed. A no for a later period counts at once."""
        found = Given(("answers", name), self._account.settings.answers.get(name) or Answer())
        for at, monitoring in enumerate(self._account.settings.monitoring):
            answer = monitoring.answers.get(name)
            if answer and (answer.answer == "no" or (answer.answer and at <= self._next)):
                found = Given(("monitoring", at, "answers", name), answer)
        return found

    def place_for(self, given: Given) -> Path:
        """Where a condition that must hold throughout is answered now."""
        is_earlier = given.path[0] == "answers" or int(given.path[1]) < self._next
        return ("monitoring", self._next, "answers", given.path[-1]) if self._asks_again and is_earlier else given.path

    def confirmation(self, given: Given) -> Confirmation | None:
        if self.place_for(given) == given.path or not given.answer.answer:
            return None
        return Confirmation(self._account.settings.monitoring[self._next].date, given.answer)

    def report(self, names: list[str]) -> None:
        if not names:
            return
        message = _(
            "Conditions that must hold in every period, and are not confirmed for the one to {day}: {count} ({ids}). "
            "Confirm each before you seal it: sinkbook check --write-questions offers the last answers.",
            day=self._account.settings.monitoring[self._next].date,
            count=len(names),
            ids=some(names, 4),
        )
        severity = self._account.project.findings.open if self.are_required else self._account.project.findings.warning
        severity(UNCONFIRMED, message, key=f"monitoring.{self._next}.answers")
