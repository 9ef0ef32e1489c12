"""Shares by a number or a map, their holders, and what a seal keeps. The shares are worked by hand."""

import pytest
from held_parcels import held, paid, worked_out, write_holders, write_parcels
from land_files import write_raster
from projects import codes, errors
from sealed_projects import differences, edit, seal


def results(folder, *args, **kwargs):
    return worked_out(held(folder, *args, **kwargs)).results()


def credits(found):
    return [amount for _holder, amount in paid(found)[0]]


def test_a_number_comes_from_a_spanish_table_or_from_an_attribute(tmp_path):
    held(tmp_path, ["any"], by="number")
    table = "Predio;Titular;Idioma;Árboles vivos\n1;Finca Uno;Español;1500\n2;Finca Dos;;0\n3;Finca Uno;;500\n"
    (tmp_path / "holders.csv").write_bytes(table.encode("cp1252"))
    found = worked_out(tmp_path)
    assert paid(found.results()) == [[("Finca Uno", 60), ("Finca Dos", 0), ("Finca Uno", 20)]]
    assert found.book["holders"].issuable.values.tolist() == [80, 0]
    trees = [{"trees": 100}, {"trees": 200.5}, {"trees": "99.5"}]
    assert credits(results(tmp_path, attributes=trees, by="number", number_attribute="trees")) == [20, 40, 20]


@pytest.mark.parametrize(
    ("second", "code"),
    [
        ({}, "share-number-missing"),
        ({"trees": "1.200"}, "share-number-invalid"),
        ({"trees": -3}, "share-number-invalid"),
        ({"trees": 7, "parcel": "1"}, "share-number-repeated"),
    ],
)
def test_a_number_that_is_absent_or_unclear_is_refused(tmp_path, second, code):
    held(tmp_path, attributes=[{"trees": 7}, second, {"trees": 7}], by="number", number_attribute="trees")
    assert [error["code"] for error in errors(tmp_path)] == [code]


def test_parcels_that_all_weigh_nothing_share_by_area(tmp_path):
    found = results(tmp_path, [{"number": 0}] * 3, by="number")
    assert credits(found) == [20, 20, 40] and "shares-by-area" in codes(found)


def test_a_biomass_map_shares_by_tonnes_and_must_cover_every_parcel(tmp_path):
    rows = [[10, 0], [0, 0], [50, 0], [0, 0], [40, 60]]
    write_raster(tmp_path / "agb.tif", rows, dtype="float32")
    # 10, 50 and 100 t. The map is for paying, so it does not lower the 80 credits.
    assert credits(results(tmp_path, by="biomass_map", biomass_map="agb.tif")) == [5, 25, 50]
    write_raster(tmp_path / "agb.tif", rows[:3], dtype="float32")
    assert [error["code"] for error in errors(tmp_path)] == ["share-map-gaps"]


def test_shares_by_a_biomass_map_that_nobody_names_are_refused(tmp_path):
    held(tmp_path, by="biomass_map")
    assert [(error["code"], error["column"]) for error in errors(tmp_path)] == [("key-missing", "shares.biomass_map")]


def test_the_table_comes_before_the_attributes_and_doubts_are_named(tmp_path):
    attributes = [{"titular": "Finca Uno", "idioma": "pt"}, {"titular": "Finca Uno"}, {}]
    found = results(tmp_path, [{}, "FINCA UNO", {}, "Holder 4"], attributes)
    assert paid(found) == [[("Finca Uno", 20), ("FINCA UNO", 20), ("", 40)]]
    assert {"holder-language", "holders-alike", "holder-missing", "holder-parcel-unknown"} <= codes(found)
    found = results(tmp_path, attributes=[{"holder": "Holder 1"}, {"holder": "Holder 2", "parcel": "1"}, {}])
    assert paid(found) == [[(None, 40), (None, 40)]] and "holders-disagree" in codes(found)
    held(tmp_path, ["Holder 1", {"parcel": 1, "holder": "Holder 2"}])
    assert [(error["code"], error["row"]) for error in errors(tmp_path)] == [("holder-twice", 3)]


def test_holders_under_temporary_credits_are_told_that_nothing_is_shared(tmp_path):
    assert "nothing-shared" in codes(results(tmp_path, ["Holder 1"], methodology="ar-acm0003-2.0"))


def test_a_later_holder_rule_or_outline_moves_no_sealed_share(tmp_path):
    entry = seal(held(tmp_path, ["Holder 1", "Holder 2", {}], periods=2))
    assert [(one["parcel"], one["issuable"]) for one in entry["period"]["parcels"]] == [("1", 20), ("2", 20), ("3", 40)]
    write_holders(tmp_path, *({"holder": f"Holder {n}", "number": trees} for n, trees in ((1, 6), (4, 1), (3, 1))))
    edit(tmp_path, lambda document: document["shares"].update(by="number"))
    # Parcel 3 was sealed with no holder, and takes the one that it has since been given.
    first = [("Holder 1", 20), ("Holder 2", 20), ("Holder 3", 40)]
    both = [first, [("Holder 1", 60), ("Holder 4", 10), ("Holder 3", 10)]]
    assert paid(worked_out(tmp_path).results()) == both
    seal(tmp_path)
    write_holders(tmp_path, "Holder 1", "Holder 5", "Holder 3")
    assert not differences(tmp_path)
    write_parcels(tmp_path, [{"parcel": "9"}, {}, {}], (2, 1, 1))
    assert paid(worked_out(tmp_path).results()) == both
    edit(tmp_path, lambda document: document.pop("land"))
    assert [[amount for _holder, amount in period] for period in paid(worked_out(tmp_path).results())][1] == [
        60,
        10,
        10,
    ]
