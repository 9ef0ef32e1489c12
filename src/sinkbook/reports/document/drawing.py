"""A chart as plain marks, in pixels from the top left. It is written as SVG for a page and painted for Word.

A plotting library would take longer to import than the whole calculation takes to run.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from textwrap import wrap
from typing import Any, Literal

from numpy.typing import NDArray

from sinkbook.book import Cell, Parameter
from sinkbook.core.language import format_number

INK, MUTED, RULE, GREEN = "#1c2622", "#5a6761", "#dde3df", "#1b5e3b"
TEXT_PX = 12
#: A letter's mean width over the text's size, in the widest face that is likely to show it.
_LETTER = 0.58
Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]
Hatch = Literal["", "-", "|", "+", "/", "\\", "x", "."]


@dataclass(frozen=True)
class Line:
    points: Sequence[Point]
    colour: str
    width: float = 1
    dashed: bool = False


@dataclass(frozen=True)
class Area:
    points: Sequence[Point]
    colour: str


@dataclass(frozen=True)
class Ground:
    """Land, as closed rings of points. A hole runs the other way round. `edge` is the width of its outline."""

    rings: Sequence[NDArray[Any]]
    colour: str | None
    hatch: Hatch = ""
    edge: float = 0


@dataclass(frozen=True)
class Dots:
    points: Sequence[Point]
    colour: str
    radius: float
    opacity: float = 1


@dataclass(frozen=True)
class Label:
    """`y` is the baseline. A label with a `source` opens to its explanation."""

    x: float
    y: float
    text: str
    anchor: Anchor = "start"
    colour: str = INK
    bold: bool = False
    source: Cell | Parameter | None = None


Mark = Line | Area | Ground | Dots | Label
#: An entry of a legend: its words, and what draws its sample around a point.
Key = tuple[str, Callable[[float, float], Sequence[Mark]]]


@dataclass
class Drawing:
    width: int
    height: float = 0
    marks: list[Mark] = field(default_factory=list)

    def add(self, *marks: Mark) -> None:
        self.marks += marks


def box(left: float, top: float, right: float, bottom: float, colour: str) -> Area:
    return Area([(left, top), (right, top), (right, bottom), (left, bottom)], colour)


def swatch(colour: str, x: float, y: float) -> list[Area]:
    """A legend's square of colour, around a point."""
    return [box(x - 6, y - 6, x + 6, y + 6, colour)]


def text_width(text: str) -> float:
    return len(text) * TEXT_PX * _LETTER


def fitted(text: str, width: float) -> str:
    """One line, cut short if it would be wider."""
    text, most = " ".join(text.split()), round(width / (TEXT_PX * _LETTER))
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, width: float) -> list[str]:
    return wrap(text, round(width / (TEXT_PX * _LETTER)))


@dataclass(frozen=True)
class Scale:
    """Values from `low` to `high` laid on the pixels from `first` to `last`."""

    low: float
    high: float
    first: float
    last: float

    def __call__(self, value: float) -> float:
        return self.first + (value - self.low) / (self.high - self.low or 1) * (self.last - self.first)


def ticks(low: float, high: float, about: int) -> list[float]:
    """Round values that span the range."""
    rough = (high - low or 1) / about
    unit = 10 ** math.floor(math.log10(rough))
    step = next(size * unit for size in (1, 2, 5, 10) if size * unit >= rough)
    first = math.floor(low / step)
    return [at * step for at in range(first, max(math.ceil(high / step), first + 1) + 1)]


def scale_bar_m(longest_m: float) -> float:
    """The longest round length that fits."""
    unit = 10.0 ** math.floor(math.log10(longest_m))
    return next(step * unit for step in (5, 2, 1) if step * unit <= longest_m)


def tick_text(value: float, lang: str) -> str:
    return format_number(value, lang, "z,.12g").replace("-", "−")


def add_legend(drawing: Drawing, keys: Sequence[Key]) -> None:
    """Set the keys below the drawing, on as many lines as they need."""
    x, y = 1.0, drawing.height + 16
    for words, sample in keys:
        label = fitted(words, drawing.width - 24)
        if x > 1 and x + 22 + text_width(label) > drawing.width:
            x, y = 1, y + 20
        drawing.add(*sample(x + 8, y - 4), Label(x + 21, y, label))
        x += 36 + text_width(label)
        drawing.height = y + 8
