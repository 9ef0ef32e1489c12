"""The report's three kinds of chart. Each lays itself out for the width that it is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Literal

import numpy as np

from sinkbook.core.language import _
from sinkbook.reports.document.drawing import (
    GREEN,
    INK,
    MUTED,
    RULE,
    Anchor,
    Area,
    Dots,
    Drawing,
    Label,
    Line,
    Point,
    Scale,
    add_legend,
    box,
    fitted,
    swatch,
    text_width,
    tick_text,
    ticks,
)
from sinkbook.reports.document.model import Figure, Words, plain

_NARROW = 480
_LOSS, _GAIN, _SUBTOTAL, _PLOT = "#c2552f", "#5f8db8", "#8c9a93", "#4f9a6c"
_MOST_DOTS = 150
Look = Literal["area", "bar", "line", "level", "dots"]


@dataclass(frozen=True)
class Bar:
    """A bar of a waterfall: a change, or a `level` that the changes so far have reached."""

    label: Words
    figure: Figure
    level: bool = False


@dataclass(frozen=True)
class Waterfall:
    bars: Sequence[Bar]

    def spans(self) -> list[tuple[float, float]]:
        """Where each bar starts and ends."""
        spans: list[tuple[float, float]] = []
        for bar in self.bars:
            start = spans[-1][1] if spans and not bar.level else 0
            spans.append((start, start + (bar.figure.value or 0)))
        return spans

    def __call__(self, width: int, lang: str) -> Drawing:
        narrow, spans = width < _NARROW, self.spans()
        labels, values = [plain(s.label, lang) for s in self.bars], [s.figure.text(lang) for s in self.bars]
        value_px = max(map(text_width, values)) * 1.1 + 12
        label_px = width - value_px if narrow else min(max(map(text_width, labels)) * 1.05 + 10, width * 0.42)
        ends = [0, *(end for span in spans for end in span)]
        x = Scale(min(ends), max(ends), *((2, width - 2) if narrow else (label_px + value_px + 12, width - 2)))
        pitch, above, thick = (38, 20, 12) if narrow else (29, 5, 19)
        drawing = Drawing(width, pitch * len(spans) + 2)
        for at, (bar, (start, end)) in enumerate(zip(self.bars, spans, strict=True)):
            top, last = at * pitch + above, at == len(spans) - 1
            colour = GREEN if last else _SUBTOTAL if bar.level else _GAIN if end >= start else _LOSS
            left, right = sorted((x(start), x(end)))
            if not last and not narrow:
                drawing.add(Line([(x(end), top), (x(end), top + pitch)], MUTED, 0.7))
            if start != end:
                drawing.add(box(left, top, max(right, left + 1.5), top + thick, colour))
            y, ink = top - 5 if narrow else top + 14, GREEN if last else INK
            drawing.add(
                Label(0, y, fitted(labels[at], label_px), "start", ink, bar.level),
                Label(label_px + value_px - 1, y, values[at], "end", ink, bar.level, bar.figure.source),
            )
        if not narrow:
            drawing.add(Line([(x(0), 0), (x(0), drawing.height)], MUTED))
        return drawing


@dataclass(frozen=True)
class Series:
    """Areas are stacked on each other, as are bars: gains upwards and losses downwards."""

    label: Words
    look: Look
    colour: str
    points: Sequence[Point]


@dataclass(frozen=True)
class Timeline:
    """Amounts over years. Each of `spans` is a stretch of time with a name, such as a monitoring period."""

    unit: Words
    across: Words
    series: Sequence[Series]
    spans: Sequence[tuple[float, float, str]] = ()
    limit: tuple[float, Words] | None = None

    def __call__(self, width: int, lang: str) -> Drawing:
        narrow, layers = width < _NARROW, self._layers()
        heights = [0.0, *(y for one in self.series for _x, y in one.points)]
        heights += [y for _one, _xs, _low, high in layers for y in high.tolist()]
        low, high = min(heights), max(heights)
        # An axis would waste a whole step on a small loss.
        up = [tick for tick in ticks(low, high, 6) if tick >= low or high <= 0]
        times = [x for one in self.series for x, _y in one.points]
        margin = 0.6 if any(one.look == "bar" for one in self.series) else 0
        left, top = max(text_width(tick_text(tick, lang)) for tick in up) + 8, 26
        bottom = top + (220 if narrow else 200 if margin else 290)
        right = width - text_width("2000") / 2 - 2  # Room for half of the last year's label.
        x = Scale(min(times) - margin, max(times) + margin, left, right)
        y = Scale(min(low * 1.1, up[0]), up[-1], bottom, top)
        drawing = Drawing(width)
        drawing.add(Label(0, 12, plain(self.unit, lang), colour=MUTED))
        for at, (start, end, name) in enumerate(self.spans):
            drawing.add(box(x(start), top, x(end), bottom, "#e3ebf3" if at % 2 else "#eff4f8"))
            if text_width(name) < x(end) - x(start):
                drawing.add(Label((x(start) + x(end)) / 2, top + 15, name, "middle", MUTED))
        for tick in up:
            drawing.add(
                Line([(left, y(tick)), (right, y(tick))], RULE),
                Label(left - 6, y(tick) + 4, tick_text(tick, lang), "end", MUTED),
            )
        for one, xs, under, over in layers:
            _draw_layer(drawing, one, xs, [y(v) for v in under.tolist()], [y(v) for v in over.tolist()], x)
        drawing.add(Line([(left, y(0)), (right, y(0))], MUTED))
        if self.limit:
            edge, words = x(self.limit[0]), plain(self.limit[1], lang)
            anchor: Anchor = "end" if edge > width / 2 else "start"
            drawing.add(Line([(edge, top - 8), (edge, bottom)], MUTED), Label(edge, 12, words, anchor, MUTED))
        for one in self.series:
            drawing.add(*_marks(one, [(x(a), y(b)) for a, b in one.points]))
        for tick in ticks(x.low, x.high, 7 if narrow else 16):
            if x.low <= tick <= x.high and tick == round(tick):
                drawing.add(Label(x(tick), bottom + 16, f"{tick:.0f}", "middle", MUTED))
        drawing.add(Label((left + width) / 2, bottom + 34, plain(self.across, lang), "middle", MUTED))
        drawing.height = bottom + 42
        _add_legend(drawing, self.series if len(self.series) > 1 else (), lang)
        return drawing

    def _layers(self) -> list[tuple[Series, list[float], np.ndarray, np.ndarray]]:
        stacked = [one for one in self.series if one.look in ("area", "bar")]
        layers = []
        for side in (np.maximum, np.minimum) if stacked else ():
            parts = [side(0, [value for _x, value in one.points]) for one in stacked]
            for one, part, edge in zip(stacked, parts, accumulate(parts), strict=True):
                layers += [(one, [x for x, _y in one.points], edge - part, edge)] if part.any() else []
        return layers


def _draw_layer(
    drawing: Drawing, one: Series, xs: list[float], under: list[float], over: list[float], x: Scale
) -> None:
    if one.look == "area":
        across = [x(time) for time in xs]
        outline = [*zip(across, over, strict=True), *zip(across[::-1], under[::-1], strict=True)]
        drawing.add(Area(outline, one.colour))
        return
    half = min((x(0.38) - x(0)), 36)
    bars = zip(xs, under, over, strict=True)
    drawing.add(*(box(x(time) - half, a, x(time) + half, b, one.colour) for time, a, b in bars if a != b))


def _marks(one: Series, points: list[Point]) -> list[Line | Dots | Area]:
    match one.look:
        case "line":
            return [Line(points, one.colour, 2)]
        case "level":
            return [Line(points, one.colour, 1.3, dashed=True)]
        case "dots":
            return [Dots(points, "#ffffff", 6.5), Dots(points, one.colour, 4.8)]
    return []


def _add_legend(drawing: Drawing, entries: Sequence[Series], lang: str) -> None:
    add_legend(drawing, [(plain(one.label, lang), partial(_sample, one)) for one in entries])


def _sample(one: Series, x: float, y: float) -> Sequence[Line | Dots | Area]:
    points = [(x, y)] if one.look == "dots" else [(x - 8, y), (x + 8, y)]
    return _marks(one, points) or swatch(one.colour, x, y)


@dataclass(frozen=True)
class Estimate:
    name: str
    mean: float
    half_width: float
    plots: Sequence[float]


@dataclass(frozen=True)
class Estimates:
    """A row for each stratum: its plots as dots, and their mean with its interval."""

    unit: Words
    rows: Sequence[Estimate]

    def __call__(self, width: int, lang: str) -> Drawing:
        names = [fitted(plain(row.name, lang), width * 0.26) for row in self.rows]
        ends = [
            0,
            *(v for row in self.rows for v in (*row.plots, row.mean - row.half_width, row.mean + row.half_width)),
        ]
        along = ticks(min(ends), max(ends), 4 if width < _NARROW else 8)
        left = max(map(text_width, names)) + 16
        x = Scale(along[0], along[-1], left, width - 20)
        pitch = 42 if len(names) < 8 else 32
        bottom = pitch * len(names) + 4
        drawing = Drawing(width, bottom + 42)
        for tick in along:
            drawing.add(
                Line([(x(tick), 0), (x(tick), bottom)], RULE),
                Label(x(tick), bottom + 16, tick_text(tick, lang), "middle", MUTED),
            )
        drawing.add(Label((left + width) / 2, bottom + 34, plain(self.unit, lang), "middle", MUTED))
        for at, (name, row) in enumerate(zip(names, self.rows, strict=True)):
            y, ordered = pitch * (at + 0.5), sorted(row.plots)
            if len(ordered) > _MOST_DOTS:
                ordered = [ordered[round(at)] for at in np.linspace(0, len(ordered) - 1, _MOST_DOTS).tolist()]
            dots = [(x(value), y + 5 + (rank % 3) * 3.5) for rank, value in enumerate(ordered)]
            drawing.add(
                Label(0, y + 4, name),
                Dots(dots, _PLOT, 3, 0.55),
                Line([(x(row.mean - row.half_width), y - 5), (x(row.mean + row.half_width), y - 5)], INK, 2),
                Dots([(x(row.mean), y - 5)], "#ffffff", 6.5),
                Dots([(x(row.mean), y - 5)], INK, 4.8),
            )
        keys = [Series(_("Mean"), "dots", INK, ()), Series(_("Confidence interval"), "line", INK, ())]
        _add_legend(drawing, [*keys, Series(_("Plots"), "dots", _PLOT, ())], lang)
        return drawing
