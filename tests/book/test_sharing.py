"""Long tables share their values. Expected values are worked out by hand, or by a book that shares none."""

import numpy as np
import pytest

from sinkbook.book import Book, Formula, Input, LinkTo, Parameter, tables
from sinkbook.book.expression import Choice, Running, first_given, largest, maximum, total
from sinkbook.core.language import Text

WORDS = Text("x")


@pytest.fixture(autouse=True)
def four_rows_are_long(monkeypatch):
    monkeypatch.setattr(tables, "LONG_ROWS", 3)


def book_of(like=None, equation=None, factor=2, mass=(1, None, 4, 8), areas=(10, 20), plots=(0, 0, 1, 1)):
    book = Book()
    book.like = like
    of_plots, trees = book.table("plots", WORDS, 2), book.table("trees", WORDS, 4)
    of_plots.area = Input(areas, WORDS)
    trees.plot = LinkTo(of_plots, plots, WORDS)
    trees.mass = Input(mass, WORDS)
    trees.known = Formula(first_given(trees.mass, 0), WORDS, "", "")
    factor = book.parameter(Parameter("factor", factor, WORDS, "", ""))
    result = equation(trees) if equation else trees.known * factor / trees.plot.area
    trees.result = Formula(result, WORDS, "", "")
    return book


def test_a_column_that_repeats_another_or_is_one_number_takes_no_memory():
    trees = book_of(equation=lambda trees: maximum(0, trees.known))["trees"]
    assert trees.result.values is trees.known.values
    same_area = book_of(equation=lambda trees: trees.plot.area, areas=(10, 10))["trees"].result.values
    assert (same_area.tolist(), same_area.strides) == ([10] * 4, (0,))


def test_a_like_book_does_not_work_out_again_what_is_the_same(monkeypatch):
    first = book_of()
    monkeypatch.setattr(tables, "evaluate", None)
    assert book_of(first)["trees"].result.values is first["trees"].result.values


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        ({"factor": 4}, [0.4, 0, 0.8, 1.6]),
        ({"mass": (1, 2, 4, 8)}, [0.2, 0.4, 0.4, 0.8]),
        ({"areas": (10, 40)}, [0.2, 0, 0.2, 0.4]),
        ({"plots": (0, 0, 0, 1)}, [0.2, 0, 0.8, 0.8]),
    ],
)
def test_any_other_input_is_followed(other, expected):
    assert book_of(book_of(), **other)["trees"].result.values.tolist() == expected


def test_any_other_formula_is_followed():
    def either(picks):
        return lambda trees: Choice(np.array(picks), (trees.known, trees.known * 2), ("a", "b"))

    equations = [
        lambda trees: trees.known * 2,
        lambda trees: trees.known * 3,
        lambda trees: trees.known + 2,
        lambda trees: trees.plot * 2,
        lambda trees: maximum(trees.known, 2),
        lambda trees: maximum(trees.known, 2, 5),
        lambda trees: total(trees.known),
        lambda trees: largest(trees.known),
        lambda trees: Running("sum", trees.known),
        lambda trees: Running("max", trees.known),
        either([0, 0, 1, 1]),
        either([0, 0, 0, 1]),
    ]
    books = [book_of(equation=equation) for equation in equations]
    for equation, alone in zip(equations, books, strict=True):
        for like in books:
            assert book_of(like, equation)["trees"].result.values.tolist() == alone["trees"].result.values.tolist()
