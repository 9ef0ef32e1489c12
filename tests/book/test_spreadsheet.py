"""Cell formulas, judged by LibreOffice: an independent reader of what they mean."""

import random

import pytest
from recalculate import ABSENT, SOFFICE, differences, formulas, recalculate

from sinkbook.book import Book, Formula, Input, LinkTo, Parameter
from sinkbook.book import expression as e
from sinkbook.core.language import _
from sinkbook.reports.workbook import tables
from sinkbook.reports.workbook.layout import Places
from sinkbook.reports.workbook.pages import Pages

LABEL = _("Value")


def random_expr(rng, leaves, depth):
    if depth == 0:
        return rng.choice(leaves)
    a, b, c = (random_expr(rng, leaves, rng.randrange(depth)) for _each in range(3))
    return rng.choice(
        [
            *(a + b, a - b, a * b, a / b, -a, -(a**2), (-a) ** 2, 2 ** (-a), a - (b - c), a / (b * c)),
            *(a < b, (a >= b) & c, (a > 1) | ~b, e.equal(a, b), e.minimum(a, b), e.maximum(a, b, c)),
            *(e.where(a > b, b, c), e.first_given(a, b), e.is_given(a), e.where(a, b, e.BLANK)),
            *(e.sqrt(a), e.ln(a), e.absolute(a), e.floor(a), e.round_up(a), e.cos(a * e.PI / 7)),
        ]
    )


def invented_book():
    """Every kind of node, over blanks, zeros, negative numbers, links to nowhere and empty tables."""
    book = Book()
    totals, groups = book.table("totals", _("Totals"), None), book.table("groups", _("Strata"), 4)
    rows, empty = book.table("rows", _("Plots"), 6), book.table("empty", _("Trees"), 0)

    def put(table, name, expr):
        table[name] = Formula(expr, LABEL, "", "", optional=True)

    groups.g = Input([2, None, -3, 5], LABEL)
    groups.key = Input([0, 1, 2.5, 4], LABEL)
    groups.previous = LinkTo(groups, [-1, 0, 1, 2], LABEL)
    rows.x, rows.y = Input([1, 0, -2, 3, 0.5, 3], LABEL), Input([None, 2, 0, None, -1.25, 4], LABEL)
    rows.group = LinkTo(groups, [0, 0, 2, 1, -1, 2], LABEL)
    rows.found = LinkTo(groups, e.Match(e.absolute(rows.x), groups.key), LABEL)
    rows.nowhere = LinkTo(empty, [-1] * 6, LABEL)
    empty.v, empty.group = Input([], LABEL), LinkTo(groups, [], LABEL)
    for name in "x", "y":
        put(groups, f"sum_{name}", e.total(rows[name], rows.group))
        put(groups, f"max_{name}", e.largest(rows[name], rows.group))
        put(totals, f"sum_{name}", e.total(rows[name]))
        for kind in "sum", "max", "min":
            put(rows, f"{kind}_{name}_so_far", e.Running(kind, rows[name]))
    put(groups, "counted", e.count(rows.group) + e.total(empty.v, empty.group) + e.largest(empty.v))
    put(rows, "ahead", e.CountLarger(rows.x, rows.group))
    put(rows, "quantiles", e.student_t(0.9, 1 + e.absolute(e.floor(rows.x))) + e.normal_z(0.95))
    put(rows, "rounding", e.rounded(rows.x / 7, 3) + e.modulo(rows.x, 2) + 1e-7)
    leaves = [rows.x, rows.y, rows.group.g, rows.group.g.otherwise(rows.y), rows.group.previous.g, rows.found.key]
    leaves += [rows.nowhere.v, totals.sum_x, e.Number(-2.0), Parameter("p", -1.5, LABEL, "", "")]
    leaves += [e.Choice(rows.group.values % 2, (rows.y + 1, rows.x > 0), ("a", "b"))]
    rng = random.Random(1)
    for at in range(400):
        put(rows, f"random_{at}", random_expr(rng, leaves, 1 + at % 3))
    return book


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path, book = tmp_path_factory.mktemp("book") / "book.xlsx", invented_book()
    pages, places = Pages("en"), Places(set(), 100)
    filled = [table for table in book.tables.values() if table.size]
    for table in filled:
        places.put(table, pages.add(table.title, "table"), tables.first_row(table))
    for table in filled:
        tables.write_sheet(table, places)
    pages.save(path)
    return path


def test_a_spreadsheet_finds_the_values_and_the_blanks_of_the_book(saved, need, tmp_path):
    need(SOFFICE, ABSENT)
    values = [value for _formula, value in formulas(saved).values()]
    assert min(values.count(None), len(values) - values.count(None)) > 500
    assert differences(saved, *recalculate([saved], tmp_path)) == []


def test_rows_are_matched_by_number_and_never_by_name(saved):
    assert formulas(saved)["Strata", "E7"][0] == "SUMIF(Plots!$D$7:$D$12,$A7,Plots!$B$7:$B$12)"
