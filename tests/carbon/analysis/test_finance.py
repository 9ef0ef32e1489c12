"""Expected values are worked out by hand in the comments, or by pyxirr's own NPV."""

import numpy as np
import pytest
import pyxirr
from hypothesis import given
from hypothesis import strategies as st

from sinkbook.book import Book, Cell
from sinkbook.carbon.analysis.cash_flows import CashFlows
from sinkbook.carbon.analysis.finance import Appraisal
from sinkbook.carbon.analysis.indicators import rates_of_return
from sinkbook.project.settings.additionality import Investment


def appraise(*uses, rate=0.1, price=None):
    """Each use is its net flows from year 0. A year's item is named after it."""
    rows = [(at, year, net) for at, flows in enumerate(uses) for year, net in enumerate(flows)]
    use, year, net = (np.array(column) for column in zip(*rows, strict=True))
    names, items = [f"use {at}" for at in range(len(uses))], [f"year {each}" for each in year]
    flows = CashFlows(names, use, year, items, np.maximum(0.0, -net), np.maximum(0.0, net), str)
    stated = Investment(analysis="comparison", cash_flows="x", currency="USD", discount_rate=rate, carbon_price=price)
    return Appraisal(Book(), flows, stated)


def values(table, column):
    return [Cell(table[column], row).value for row in range(table.size)]


@pytest.mark.parametrize(
    ("flows", "rates"),
    [
        ([-100, 110], [0.1]),
        ([0, -100, 0, 121, 0], [0.1]),
        ([-100, 50], [-0.5]),
        ([-100, 230, -132], [0.1, 0.2]),  # −100 (x − 1.1)(x − 1.2)
        ([-100, 220, -121], [0.1]),  # −100 (x − 1.1)²
        ([-100, 200, -150], []),  # No real root.
        ([-100, -5], []),
        ([0, 0], []),
        ([-1e9, *[0] * 99, 1e9 * 1.05**100], [0.05]),
    ],
)
def test_rates_of_return(flows, rates):
    assert rates_of_return(flows) == pytest.approx(rates, abs=1e-6)


def test_indicators():
    uses = appraise([-1000, 550, 0, 1331], [-100, 230, -132], [-10, 30, -30, 20], [5]).uses
    assert values(uses, "npv")[:2] == pytest.approx([500, 0], abs=1e-9)  # −1000 + 500 + 1000
    assert values(uses, "benefit_cost")[::3] == [pytest.approx(1.5), None]
    # The second never recovers its outlay, and the third falls back into debt in year 2.
    assert values(uses, "payback_year") == [3, None, 3, 0]
    assert values(uses, "irr")[1::2] == [None, None]


def test_sensitivity_against_a_benchmark():
    appraisal = appraise([-1000, 0, 968])  # Worth −1000 + 800.
    appraisal.compare(0, [])
    table = appraisal.sensitivity()
    assert list(map(str, appraisal.factors))[3:] == ["All revenue: use 0", "All costs: use 0", "Discount rate"]
    assert values(table, "margin_low") == pytest.approx([-100, -200, -280, -280, -100, 968 / 1.09**2 - 1000], abs=0.01)
    # Costs must fall by 200 / 1000, or revenue rise by 200 / 800. The rate would have to fall below 0.
    assert values(table, "switching") == [
        pytest.approx(-0.2),
        None,
        pytest.approx(0.25),
        pytest.approx(0.25),
        pytest.approx(-0.2),
        None,
    ]


def test_passing_the_best_rival_is_no_switch_while_another_is_ahead():
    for runner_up, switching, margin in (105, None, -5), (50, pytest.approx(-1 / 11), 1):
        appraisal = appraise([100], [runner_up], [110])
        appraisal.compare(0, [1, 2])
        table = appraisal.sensitivity()
        row = list(map(str, appraisal.factors)).index("All revenue: use 2")
        assert (values(table, "switching")[row], values(table, "margin_low")[row]) == (switching, margin)


FLOWS = st.lists(st.integers(-1000, 1000), min_size=2, max_size=12)


@given(FLOWS, FLOWS)
def test_at_each_switching_value_the_project_equals_its_rival(own, rival):
    appraisal = appraise(own, rival)
    appraisal.compare(0, [1])
    switching = values(appraisal.sensitivity(), "switching")
    assert values(appraisal.uses, "npv") == pytest.approx([pyxirr.npv(0.1, own), pyxirr.npv(0.1, rival)], abs=1e-6)
    for year, change in enumerate(switching[: len(own)]):
        if change is not None:
            changed = [net * (1 + change * (at == year)) for at, net in enumerate(own)]
            assert pyxirr.npv(0.1, changed) == pytest.approx(pyxirr.npv(0.1, rival), abs=0.01)
    if switching[-1] is not None:
        rate = 0.1 * (1 + switching[-1])
        assert pyxirr.npv(rate, own) == pytest.approx(pyxirr.npv(rate, rival), abs=0.01)
