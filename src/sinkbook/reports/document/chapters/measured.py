"""What was measured at each monitoring, with its interval, for a chart over time."""

from collections.abc import Sequence

from sinkbook.book import Book
from sinkbook.core.language import Text, _
from sinkbook.reports.document.chapters.common import figure, joined
from sinkbook.reports.document.charts import Series
from sinkbook.reports.document.drawing import Point
from sinkbook.reports.document.model import Words


def with_interval(book: Book, label: Text, colour: str, points: Sequence[Point]) -> list[Series]:
    """A dot for each monitoring, and a dashed outline through the limits of its tree stock's interval."""
    half_widths = book["periods"].stock_half_width.values.tolist()
    upper, lower = (
        [(time, amount + sign * half) for (time, amount), half in zip(points, half_widths, strict=True)]
        for sign in (1, -1)
    )
    # A single monitoring gives one upright line, whose gaps the way back would fill.
    outline = [*upper, *reversed(lower), *(upper[:1] if len(points) > 1 else ())]
    interval = _("{level:.0%} interval of the tree stock", level=book.parameters["confidence"].value)
    return [Series(interval, "level", colour, outline), Series(label, "dots", colour, points)]


def stock_note(book: Book) -> Text:
    periods = book["periods"]
    return _(
        "The dashed limits at each dot are the {level:.0%} confidence interval of the tree stock, from the sampling "
        "of plots. On {day} it is ±{half_width} t CO2e.",
        level=book.parameters["confidence"].value,
        day=periods.names["end"].values[-1],
        half_width=figure(periods.stock_half_width, periods.size - 1),
    )


def removals_note(book: Book) -> Words:
    left_out = _(
        "The net removals have no exact interval: this one leaves out the error of the other pools, the baseline, "
        "the emissions and the biomass equations."
    )
    return joined([stock_note(book), left_out], " ")
