"""What a report is made of. It says what is shown; a renderer decides how."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from sinkbook.book import Cell, Parameter, math_layout
from sinkbook.core.language import Text, format_number, pieces, show, translate
from sinkbook.core.printable import printable

if TYPE_CHECKING:
    from sinkbook.reports.document.drawing import Drawing

Tone = Literal["good", "bad", "open", "note"]
#: Format specs: whole tonnes, a value to one decimal, a share, and an input as it was given.
WHOLE, TENTHS, PERCENT, AS_GIVEN = ",.0f", ",.1f", ",.1%", ",.7g"


@dataclass(frozen=True)
class Figure:
    """A number. One of the book opens to its explanation. With `sign` -1 it is shown as taken off."""

    of: Cell | Parameter | float | None
    spec: str = WHOLE
    sign: int = 1

    @property
    def source(self) -> Cell | Parameter | None:
        return self.of if isinstance(self.of, Cell | Parameter) else None

    @property
    def value(self) -> float | None:
        value = self.of.value if isinstance(self.of, Cell | Parameter) else self.of
        return None if value is None or value != value else self.sign * float(value)

    def text(self, lang: str) -> str:
        if (value := self.value) is None:
            return "–"
        spec = WHOLE if self.spec == AS_GIVEN and 1e6 <= abs(value) < 1e15 else self.spec
        return format_number(value, lang, spec.replace(",", "z,")).replace("-", "−")


@dataclass(frozen=True)
class Styled:
    """Words set apart: a name or an equation as `code`, an aside as `quiet`, a status by its tone."""

    style: Literal["code", "strong", "quiet"] | Tone
    words: Words


@dataclass(frozen=True)
class Math:
    """A symbol among words."""

    node: math_layout.Node


#: A plain string is the user's own. A Text may have figures and styled words as fields. A list is set line by line.
Words = Text | str | Figure | Styled | Math | Sequence["Words"]


@dataclass(frozen=True)
class Paragraph:
    """With a `tone` it is a notice, set in a box."""

    words: Words
    tone: Tone | None = None


@dataclass(frozen=True)
class Heading:
    """A `minor` one has no number, and stands under the heading before it.

    On a screen, a `folded` one starts closed over the blocks that follow it, up to the next heading.
    """

    words: Words
    minor: bool = False
    folded: bool = False


@dataclass(frozen=True)
class Bullets:
    items: Sequence[Words]


@dataclass(frozen=True)
class Equation:
    """`symbols` gives each symbol with its meaning and its unit. `worked` names a case, and puts in its numbers."""

    label: Words
    citation: Words
    formula: math_layout.Node
    symbols: Sequence[tuple[Words, Words, Words]]
    worked: tuple[Words, math_layout.Node] | None = None


@dataclass(frozen=True)
class Headline:
    label: Words
    figure: Figure
    detail: Words = ""


@dataclass(frozen=True)
class Headlines:
    """The first is the result."""

    items: Sequence[Headline]


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[Words, Words]]


@dataclass(frozen=True)
class Grid:
    """A table. `strong` are the positions of rows that are results.

    A table of prose gives its columns' relative `widths`, and on a narrow screen its rows are stacked.
    A `folded` one is for look-up, and on a screen starts closed.
    """

    caption: Words
    headers: Sequence[Words]
    rows: Sequence[Sequence[Words]]
    note: Words = ""
    strong: Sequence[int] = ()
    widths: Sequence[float] = ()
    folded: bool = False

    @property
    def numeric(self) -> list[bool]:
        return [any(_is_figure(row[at]) for row in self.rows) for at in range(len(self.headers))]


@dataclass(frozen=True)
class Chart:
    """`draw` takes a width in pixels and the language."""

    caption: Words
    draw: Callable[[int, str], Drawing]
    note: Words = ""


@dataclass(frozen=True)
class Picture:
    """`png` takes the language."""

    caption: Words
    png: Callable[[str], bytes]
    note: Words = ""


Block = Paragraph | Heading | Bullets | Equation | Headlines | Facts | Grid | Chart | Picture


@dataclass(frozen=True)
class Chapter:
    name: str
    title: Text
    blocks: Sequence[Block]
    annex: bool = False


@dataclass(frozen=True)
class Report:
    lang: str
    title: str
    kind: Text
    subtitle: Text
    made_by: Text
    chapters: Sequence[Chapter] = field(default_factory=list)
    #: What the reader must see before the first chapter.
    front: Sequence[Block] = ()

    def numbered(self) -> Iterator[tuple[str, Chapter]]:
        """Chapters count from 1, and annexes from A."""
        annexes = [chapter for chapter in self.chapters if chapter.annex]
        yield from ((str(at), one) for at, one in enumerate((one for one in self.chapters if not one.annex), 1))
        yield from ((chr(ord("A") + at), one) for at, one in enumerate(annexes))


@dataclass(frozen=True)
class Run:
    """A stretch of text in one style. A line break is a run of its own, with the style `break`."""

    text: str
    style: str = ""
    source: Cell | Parameter | None = None
    math: math_layout.Node | None = None


def runs(words: Words, lang: str, style: str = "") -> Iterator[Run]:
    """Words in the reader's language. Every renderer takes its text from here."""
    match words:
        case str():
            yield from [Run(printable(show(words, lang)), style)] if words else []
        case Figure():
            yield Run(words.text(lang), style, words.source)
        case Math(node):
            yield Run(math_layout.as_text(node), math=node)
        case Styled():
            yield from runs(words.words, lang, words.style)
        case Text() if any(isinstance(one, Figure | Styled | Math | Text) for one in words.fields.values()):
            for literal, name, spec in pieces(translate(words.message, lang)):
                yield from runs(_kept_together(literal), lang, style)
                if name:
                    value = words.fields[name]
                    own = isinstance(value, Figure | Styled | Math | Text)
                    yield from runs(value if own else Text(f"{{it:{spec}}}", it=value), lang, style)  # type: ignore[arg-type]
        case Text():
            yield from runs(words.render(lang), lang, style)
        case _:
            for at, line in enumerate(filter(None, (list(runs(line, lang, style)) for line in words))):
                yield from [Run("\n", "break"), *line] if at else line


def _kept_together(wording: str) -> str:
    return wording.replace("± ", "±\u00a0").replace(" t CO2e", "\u00a0t\u00a0CO2e")


def plain(words: Words, lang: str) -> str:
    return "".join(run.text for run in runs(words, lang))


def _is_figure(words: Words) -> bool:
    return isinstance(words.words if isinstance(words, Styled) else words, Figure)
