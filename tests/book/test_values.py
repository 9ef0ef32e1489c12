"""Expected values are worked by hand, or by Python's own arithmetic."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from sinkbook.book import Book, Formula, Input, LinkTo, NotFinite, Parameter, quantiles, values
from sinkbook.book.expression import (
    Choice,
    CountLarger,
    Running,
    count,
    first_given,
    largest,
    ln,
    maximum,
    minimum,
    total,
    where,
)
from sinkbook.book.parse import BadEquation, parse
from sinkbook.book.values import apply
from sinkbook.book.what_if import changed
from sinkbook.core.language import Text

WORDS = Text("x")


def formula(expr, **options):
    return Formula(expr, WORDS, "", "", **options)


@pytest.fixture
def book():
    book = Book()
    plots, trees = book.table("plots", WORDS, 3), book.table("trees", WORDS, 4)
    plots.area = Input([10, 20, 40], WORDS)
    trees.plot = LinkTo(plots, [0, 0, 2, -1], WORDS)
    trees.mass = Input([1, 2, 4, 8], WORDS)
    trees.height = Input([5, None, 7, None], WORDS)
    return book


def test_sums_and_look_ups_follow_links_and_keep_empty_rows(book):
    plots, trees = book["plots"], book["trees"]
    plots.summary = formula(
        total(trees.mass, trees.plot) * 100 + count(trees.plot) * 10 + largest(trees.mass, trees.plot)
    )
    trees.area = formula(trees.plot.area.otherwise(-1))
    trees.so_far = formula(Running("sum", trees.mass) + CountLarger(trees.mass, trees.plot) / 10)
    assert plots.summary.values.tolist() == [322, 0, 414]
    assert trees.area.values.tolist() == [10, 10, 40, -1]
    assert trees.so_far.values.tolist() == [1.1, 3, 7, 15]


@pytest.mark.parametrize(
    "spoil",
    [
        lambda h: maximum(0, h),
        lambda h: minimum(h, 3),
        lambda h: where(h > 6, 1, 0),
        lambda h: h**0,
        lambda h: 1 / (1 / first_given(h, 0)),
        lambda h: maximum(0, ln(first_given(h, 0))),
    ],
)
def test_a_blank_or_impossible_number_never_turns_into_a_figure(book, spoil):
    with pytest.raises(NotFinite) as fault:
        book["trees"].bad = formula(spoil(book["trees"].height))
    assert fault.value.rows.tolist() == [1, 3]


def test_a_column_is_written_once(book):
    with pytest.raises(ValueError, match="twice"):
        book["trees"].mass = formula(1)


def test_a_change_reaches_all_that_depends_on_it_and_is_undone(book):
    plots, trees = book["plots"], book["trees"]
    factor = book.parameter(Parameter("factor", 2, WORDS, "", ""))
    trees.carbon = formula(trees.mass * factor)
    plots.carbon = formula(total(trees.carbon, trees.plot))
    with changed(book, factor, 10):
        assert plots.carbon.values.tolist() == [30, 0, 40]
    assert (factor.value, plots.carbon.values.tolist()) == (2, [6, 0, 8])


def test_a_change_reaches_deferred_columns_and_only_the_wanted_ones_if_asked(book):
    plots, trees = book["plots"], book["trees"]
    trees.double = formula(trees.mass * 2, deferred=True)
    plots.double = formula(total(trees.double, trees.plot))
    trees.aside = formula(trees.mass + 1)
    with changed(book, trees.mass, np.ones(4), only_for=[plots.double]):
        assert (plots.double.values.tolist(), trees.double.values.tolist()) == ([4, 0, 2], [2, 2, 2, 2])
        assert trees.aside.values.tolist() == [2, 3, 5, 9]
    assert (plots.double.values.tolist(), trees.double.values.tolist()) == ([6, 0, 8], [2, 4, 8, 16])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-x^2", -9),
        ("2^x^2", 512),
        ("x^-1", 1 / 3),
        ("8 / 4 / 2 - 1 - x", -3),
        ("0.5 × x² · π", 4.5 * math.pi),
        ("exp(ln(x)) + log10(100) + sqrt(x^2)", 8),
        ("min(x, 2, 5) + max(x,22)", 24),
        (" 1e-1 *\n x", 0.3),
    ],
)
def test_equations_read_as_in_print(text, expected):
    assert apply(parse(text, ["x"]), {"x": np.float64(3)}) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        *(
            "__import__('os')",
            "x.real",
            "x[0]",
            "(lambda: 1)()",
            "x if x else 1",
            "'a'",
            "True",
            "1j",
            "x // 2",
            "x < 1",
        ),
        *(
            "0,5 * x",
            "min(x, 22,5)",
            "log(x)",
            "exp(x, 2)",
            "exp(x=1)",
            "y",
            "",
            "2 x",
            "x # 2",
            "1e999",
            "x" + "+x" * 300,
        ),
        *("-" * 200 + "x", "(" * 240 + "x" + ")" * 240, "x\0"),
    ],
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(BadEquation):
        parse(text, ["x"])


@given(st.floats(0.45, 0.999), st.one_of(st.integers(1, 300), st.integers(1, 10**7)))
def test_quantiles_match_scipy(confidence, degrees):
    assert quantiles.student_t(confidence, degrees) == pytest.approx(
        stats.t.ppf((1 + confidence) / 2, degrees), rel=1e-11
    )
    assert quantiles.normal_z(confidence) == pytest.approx(stats.norm.ppf((1 + confidence) / 2), rel=1e-12)


def test_a_large_table_is_worked_out_in_blocks_to_the_same_values():
    """The expected values are NumPy's, in one piece."""
    size, book = 3 * values.BLOCK_ROWS + 17, Book()
    random = np.random.default_rng(0)
    plots, trees = book.table("plots", WORDS, 5), book.table("trees", WORDS, size)
    plot, picks, mass = random.integers(0, 5, size), random.integers(0, 2, size), random.random(size)
    plots.area = Input([1, 2, 3, 4, 5], WORDS)
    trees.plot, trees.mass = LinkTo(plots, plot, WORDS), Input(mass, WORDS)
    trees.result = formula(Choice(picks, (trees.mass / trees.plot.area, trees.mass + 1), ("a", "b")))
    assert np.array_equal(trees.result.values, np.where(picks, mass + 1, mass / (plot + 1)))
