"""One control of a form."""

import dataclasses
import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

from sinkbook.core.language import Text

Words = Text | str
Kind = Literal[
    "text", "long", "equation", "number", "date", "flag", "choice", "choices", "file", "files", "rows", "curve", "group"
]  # fmt: skip
#: What a table of rows becomes: [a], [[a, b]], [a, b], {a: b}, {a: [b]} or {a: {b: c}}.
Shape = Literal["list", "pairs", "pair", "table", "lists", "tables"]
#: What the browser sends, and what a form shows: each control's texts by its name.
Typed = dict[str, list[str]]


@dataclass(frozen=True)
class PublishedChoices:
    """Published values that a field takes by name."""

    source: Words
    options: dict[str, Words]


@dataclass
class Field:
    """`name` is its key in project.toml, dotted below the form's section. A field with a `fold` is tucked under it.

    `options` are a choice's values with their words, or suggestions for a text. `parts` are a group's fields, or
    the columns of some rows. `values` holds the stored value of each option that is not stored as its own text.
    """

    name: str
    kind: Kind
    label: Words
    help: Words | None = None
    needed: bool = False
    #: Another field that may be filled in instead of this needed one.
    or_else: str = ""
    default: Any = None
    unit: str = ""
    low: float = -math.inf
    above: float = -math.inf
    high: float = math.inf
    whole: bool = False
    options: dict[str, Words] = dataclasses.field(default_factory=dict)
    values: dict[str, Any] = dataclasses.field(default_factory=dict)
    published: PublishedChoices | None = None
    parts: list["Field"] = dataclasses.field(default_factory=list)
    #: What each row of a list of numbers is, where it is not a year.
    row_word: Words | None = None
    shape: Shape = "list"
    fold: Text | None = None
    heading: Text | None = None
    subfolder: str = "data"
    #: The address and the words of a link to a form that writes this field's file.
    own_form: tuple[str, Text] | None = None

    @property
    def key(self) -> str:
        return self.name.rpartition(".")[2]

    @property
    def percent(self) -> int | None:
        """The stored value of 100%, in a field that takes that sign."""
        return 100 if self.unit == "%" else 1 if self.high <= 1 and self.unit in ("", "t C/t") else None


def flattened(fields: Iterable[Field]) -> Iterator[Field]:
    """The fields, with each group's own after it."""
    for field in fields:
        yield field
        if field.kind == "group":
            yield from flattened(field.parts)
