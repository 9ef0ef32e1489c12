"""What the files do not say. Each question is answered, or else stays on the list of what is lacking."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from sinkbook.core.language import Text, _
from sinkbook.sheets.columns.dates import possible_days


@dataclass(frozen=True)
class Question:
    """`id` stays the same for the same files. `later` says how to give the answer afterwards."""

    id: str
    label: Text
    kind: Literal["number", "size", "day", "year", "text", "choice"]
    later: Text
    #: Each answer that may be given, with its words.
    choices: Mapping[str, Text | str] = field(default_factory=dict)
    #: The outlook, or the measured credits, cannot be worked out without it.
    needed: bool = True
    help: Text | None = None
    unit: str = ""

    @property
    def reminder(self) -> Text:
        """What is lacking, and how to give it afterwards. A label that is not a sentence takes a colon."""
        is_sentence = self.label.message.endswith(("?", "."))
        return Text("{label} {later}" if is_sentence else "{label}: {later}", label=self.label, later=self.later)


YES_NO = {"yes": _("Yes"), "no": _("No")}
#: It gets a question, and why the last answer would not do, if there was one. It returns "" for no answer.
Ask = Callable[[Question, Text | None], str]


def day_or_year(text: str) -> date | None:
    """A year alone stands for its first day."""
    if re.fullmatch(r"(19|20)\d\d", text := text.strip()):
        return date(int(text), 1, 1)
    return _day(text)


def _day(text: str) -> date | None:
    days = set(possible_days(text).values())
    return days.pop() if len(days) == 1 else None


def _number(text: str) -> float | None:
    """1,234 and 1.234 could each be read in two ways."""
    if not re.fullmatch(r"\d{1,9}([.,]\d+)?", text) or re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", text):
        return None
    return int(text) if text.isdigit() else float(text.replace(",", "."))


_READERS: dict[str, tuple[Callable[[str], Any], Text]] = {
    "number": (_number, _("Write a number, with no separator of thousands, such as 1250 or 12.5.")),
    "size": (
        lambda text: _number(text) or None,
        _("Write a number over 0, with no separator of thousands, such as 1250 or 12.5."),
    ),
    "day": (_day, _("Write a date as 2020-12-31.")),
    "year": (day_or_year, _("Write a year, or a date as 2020-12-31.")),
}


@dataclass
class Interview:
    """`place` is the project's folder, as the user would type it in a command.

    A form shows all its questions at once, so it `asks_ahead`: also those that an answer may lead to.
    """

    ask: Ask
    place: str
    asks_ahead: bool = False
    lacking: list[Question] = field(default_factory=list)

    def answer(self, question: Question) -> Any:
        """The answer as a number, a date or text. None if there is none."""
        fault = None
        while text := self.ask(question, fault).strip():
            if question.kind == "text" or text in question.choices:
                return text
            if question.kind == "choice":
                fault = _("Use one of: {names}.", names=list(question.choices))
                continue
            read, fault = _READERS[question.kind]
            if (value := read(text)) is not None:
                return value
        self.lacking.append(question)
        return None
