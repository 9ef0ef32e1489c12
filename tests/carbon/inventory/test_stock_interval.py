"""The interval of the whole tree stock, and its charts. Worked by hand, with Student's t from a printed table."""

from math import sqrt

import pytest
from projects import build, monitoring

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.language import Text
from sinkbook.reports.document.chapters.measured import stock_note, with_interval
from sinkbook.reports.document.model import plain

#: Two-sided 90%, by degrees of freedom.
T = {3: 2.353363, 4: 2.131847, 5: 2.015048}
FIRST = monitoring(2015, {"A": [48, 52, 48, 52], "B": [28, 32]})
#: A has 100 ha and a variance of 16/3 in 4 plots. B has 50 ha and 8 in 2.
FIRST_HALF_WIDTH = T[4] * sqrt(100**2 * 16 / 3 / 4 + 50**2 * 8 / 2)
MERGED = [{"stratum": "AB", "parent": "A"}, {"stratum": "AB", "parent": "B"}]
SOLD = [{"stratum": "A", "parent": "A", "area_ha": 100}, {"stratum": "B", "parent": "B", "area_ha": 50, "left": "yes"}]


def book_with(folder, second):
    build(folder, strata=[{}, {"stratum": "B", "area_ha": 50}], monitorings=[FIRST, second])
    return calculate(Folder(folder), stakes=False).book


@pytest.mark.parametrize(
    ("second", "half_width"),
    [
        # Each plot gains the same, so the change has no error. The stock keeps its own.
        (monitoring(2020, {"A": [58, 62, 58, 62], "B": [38, 42]}, change="remeasured"), FIRST_HALF_WIDTH),
        (monitoring(2020, {"AB": [68, 72] * 3}, parts=MERGED), T[5] * 150 * sqrt(4.8 / 6)),
        (monitoring(2020, {"B": [38, 42]}, no_decrease=["A"]), FIRST_HALF_WIDTH),
        (monitoring(2020, {"A": [58, 62, 58, 62]}, parts=SOLD), T[3] * 100 * sqrt(16 / 3 / 4)),
    ],
    ids=["measured again", "merged", "carried forward", "left"],
)
def test_each_sample_counts_once_for_all_the_land_that_it_stands_for(tmp_path, second, half_width):
    found = book_with(tmp_path, second)["periods"].stock_half_width.values
    assert found == pytest.approx([FIRST_HALF_WIDTH, half_width], rel=1e-6)


def test_a_chart_outlines_the_interval_around_each_dot_and_its_note_gives_the_last(tmp_path):
    book = book_with(tmp_path, monitoring(2020, {"AB": [68, 72] * 3}, parts=MERGED))
    outline, _dots = with_interval(book, Text("Stock"), "#000000", [(5, 6500), (10, 10_500)])
    assert {(time, round(amount)) for time, amount in outline.points} == {
        (5, 6174),
        (5, 6826),
        (10, 10230),
        (10, 10770),
    }
    assert "2020-01-01 it is ±270" in plain(stock_note(book), "en")
