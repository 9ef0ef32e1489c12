"""The chart of the investment analysis' sensitivity: a bar for each of the assumptions that matter most."""

from functools import partial

from sinkbook.carbon.analysis.indicators import IRR, NPV
from sinkbook.core.language import Text, _, format_number, show
from sinkbook.reports.document.drawing import (
    MUTED,
    RULE,
    Drawing,
    Key,
    Label,
    Line,
    Mark,
    Scale,
    add_legend,
    box,
    fitted,
    swatch,
    text_width,
    tick_text,
    ticks,
    wrapped,
)
from sinkbook.review.additionality.verdict import Analysis, Factor

MOST_BARS = 10
_COLOURS, _ATTRACTIVE = ("#0072B2", "#E69F00"), "#B2182B"
_PITCH, _TOP = 38, 20


def _ends(factor: Factor) -> tuple[float, float]:
    return factor.margin_low.value or 0, factor.margin_high.value or 0


def sensitivity_chart(analysis: Analysis, width: int, lang: str) -> Drawing:
    """A bar that reaches 0 makes the project attractive."""
    assert analysis.lead is not None and analysis.sensitivity
    margin = analysis.lead.value or 0
    factors = sorted(analysis.sensitivity, key=lambda factor: -abs(_ends(factor)[1] - _ends(factor)[0]))[:MOST_BARS]
    ends = [0, margin, *(end for factor in factors for end in _ends(factor))]
    along = ticks(min(ends), max(ends), max(2, width // 170))
    numbers = [tick_text(100 * one, lang) + "%" if analysis.indicator is IRR else tick_text(one, lang) for one in along]
    x = Scale(along[0], along[-1], text_width(numbers[0]) / 2 + 2, width - max(text_width(numbers[-1]) / 2, 66))
    bottom = _TOP + _PITCH * len(factors) + 2
    drawing = Drawing(width, marks=[Label(width, 12, _("Switching value").render(lang), "end", MUTED)])
    for tick, number in zip(along, numbers, strict=True):
        drawing.add(
            Line([(x(tick), _TOP), (x(tick), bottom)], RULE), Label(x(tick), bottom + 16, number, "middle", MUTED)
        )
    drawing.add(Line([(x(0), _TOP), (x(0), bottom)], _ATTRACTIVE, 1.3, dashed=True))
    for at, factor in enumerate(factors):
        top, switching = _TOP + _PITCH * at, factor.switching.value
        name = fitted(show(factor.name, lang), x.last - 8)
        # The longer bar goes behind, for an assumption that moves the result the same way at both ends.
        for end, colour in sorted(zip(_ends(factor), _COLOURS, strict=True), key=lambda bar: -abs(bar[0] - margin)):
            drawing.add(box(x(margin), top + 19, x(end), top + 32, colour))
        change = "–" if switching is None else format_number(switching, lang, "+,.1%").replace("-", "−")
        drawing.add(box(0, top + 2, text_width(name), top + 17, "#ffffffd0"), Label(0, top + 14, name))
        drawing.add(Label(width, top + 30, change, "end"))
    drawing.height = bottom + 24
    for line in wrapped(_measure(analysis).render(lang), width):
        drawing.add(Label(width / 2, drawing.height + 11, line, "middle", MUTED))
        drawing.height += 16
    sides = _("{span:.0%} lower", span=analysis.span), _("{span:.0%} higher", span=analysis.span)
    keys: list[Key] = [(side.render(lang), partial(swatch, one)) for side, one in zip(sides, _COLOURS, strict=True)]
    add_legend(drawing, [*keys, (_("The project becomes attractive").render(lang), _dash)])
    return drawing


def _measure(analysis: Analysis) -> Text:
    assert analysis.lead is not None
    if analysis.indicator is NPV:
        return _("Net present value of the project, less the value to match, {currency}", currency=analysis.currency)
    return analysis.lead.column.label


def _dash(x: float, y: float) -> list[Mark]:
    return [Line([(x - 8, y), (x + 8, y)], _ATTRACTIVE, 1.3, dashed=True)]
