"""Queries raised by the test itself, on 100 ha that gain 50 t/ha with a reserve of 20%: 4,000 credits, by hand."""

import pytest
from projects import SPECIES, build, monitoring

import sinkbook
from sinkbook.book import tables
from sinkbook.calculation import pipeline
from sinkbook.core.language import Text
from sinkbook.core.queries import Cautious, quote_values

WORDS = Text("less")
HALF_THE_BIOMASS = Cautious(WORDS, settings={("species", "default", "agb_kg"): "50 * dbh"})
# 10 t/ha of old trees hold 10 × 44/12 × 0.47 × 1.25 × 100 = 2,154.2 t. That leaves 2,845 t, and 2,276 credits.
OLD_TREES = Cautious(WORDS, strata={"tree_agb_t_ha": {"A": 10.0}})
A_TENTH_LESS = Cautious(WORDS, columns={"trees.dbh_cm": lambda values: values * 0.9})
READ_AGAIN = Cautious(WORDS, settings={("site", "tree_agb_t_ha"): 10})
UNUSABLE = Cautious(WORDS, settings={("species", "default", "agb_kg"): None})


@pytest.fixture
def ask(monkeypatch, tmp_path):
    def run(cautious, value=1.5, stocks=(50,), **sections):
        def raise_queries(account):
            for name, one in cautious.items():
                facts = {"kind": "plausibility", "values": {"x": value}, "compared_with": WORDS}
                account.findings.query("doubt", Text("Odd."), subject=name, cautious=one, key="species", **facts)

        monkeypatch.setattr(pipeline, "raise_queries", raise_queries)
        visits = [monitoring(2015 + at, {"A": [stock, stock]}) for at, stock in enumerate(stocks)]
        return sinkbook.run(build(tmp_path, monitorings=visits, **sections))

    return run


def stakes(results):
    return [(one["query"]["id"], one["query"]["at_stake_tco2e"]) for one in results["queries"]]


@pytest.mark.parametrize("long_rows", [tables.LONG_ROWS, 0])
def test_queries_come_largest_first_and_change_no_figure(ask, monkeypatch, long_rows):
    """Long tables share their values with the books that the stakes are worked out in."""
    monkeypatch.setattr(tables, "LONG_ROWS", long_rows)
    results = ask({"a": A_TENTH_LESS, "b": None, "c": OLD_TREES, "d": HALF_THE_BIOMASS, "e": READ_AGAIN})
    assert stakes(results) == [
        ("doubt:d", 2000),
        ("doubt:c", 1724),
        ("doubt:e", 1724),
        ("doubt:a", 400),
        ("doubt:b", None),
    ]
    assert results["periods"][0]["credits"]["issuable"] == 4000
    first, *_others, last = (one["message"] for one in results["findings"] if one["code"] == "doubt")
    assert first == "Odd. Issuable credits would be 2,000 t CO2e lower with less."
    assert "no cautious value" in last


def test_cautious_inputs_that_cannot_be_used_leave_the_query_open(ask):
    assert stakes(ask({"a": UNUSABLE})) == [("doubt:a", None)]


def test_a_deeper_reversal_counts(ask):
    second_lower = Cautious(WORDS, columns={"trees.dbh_cm": lambda values: values - [0, 0, 10, 10]})
    assert stakes(ask({"a": second_lower}, stocks=(50, 40))) == [("doubt:a", 1000)]


def test_a_stake_that_exceeds_the_credits_says_how_much_of_it_is_a_reversal(ask):
    """7,500 t and then 800 give 6,640 credits. With no second stock, its 640 go, and all 7,500 t are owed."""
    second_gone = Cautious(WORDS, columns={"trees.dbh_cm": lambda values: values * [1, 1, 0, 0]})
    (found,) = ask({"a": second_gone}, stocks=(75, 83))["queries"]
    assert "would lose 8,140 t CO2e. That includes 7,500 t CO2e of reversals" in found["message"]


def test_with_no_monitoring_the_projection_is_at_stake(ask):
    slower = Cautious(WORDS, settings={("species", "default", "growth", "biomass_t_ha"): "age"})
    species = {"default": SPECIES | {"growth": {"biomass_t_ha": "2 * age"}}}
    (found,) = ask({"a": slower}, stocks=(), species=species)["queries"]
    assert (found["query"]["figure"], found["query"]["at_stake_tco2e"]) == (
        "Projected net removals",
        pytest.approx(3000),
    )


def test_sealed_credits_can_hang_on_a_query(ask, tmp_path):
    ask({})
    sinkbook.seal(tmp_path, by="Test", despite="A test")
    assert stakes(ask({"a": HALF_THE_BIOMASS, "b": A_TENTH_LESS})) == [("doubt:a", 2000), ("doubt:b", 400)]


@pytest.mark.parametrize(
    ("value", "text", "status", "lapsed"),
    [(1.5, "Weighed.", "explained", None), (1.6, "Weighed.", "open", "Weighed."), (1.5, " ", "open", None)],
)
def test_a_reason_holds_while_its_values_stay_the_same(ask, value, text, status, lapsed):
    results = ask({"a": None}, value, reason=[{"query": "doubt:a", "values": "x = 1.5", "text": text}])
    (found,) = results["queries"]
    assert (found["query"]["status"], found["query"]["lapsed_reason"]) == (status, lapsed)
    assert any(one["code"] == "doubt" for one in results["findings"]) == (status == "open")


def test_long_values_stay_short_and_still_tell_a_change_at_their_end():
    first, second = (quote_values({"plots": [*range(500), last]}) for last in (1, 2))
    assert first != second and len(first) <= 120
