"""A farm that joins after a seal: what `verify` accepts, what it still finds, and when the farm is queried."""

from datetime import date

import pytest
from land_files import box, write_geojson
from projects import STRATUM, build, codes, monitoring, write_rows
from sealed_projects import differences, edit, said, seal
from xlsxwriter import Workbook

import sinkbook

FIRST = STRATUM | {"notes": "Steep"}
FARM = STRATUM | {"stratum": "B", "area_ha": 10, "planted": date(2012, 1, 1), "included": date(2017, 1, 1)}
VISITS = [monitoring(2015, {"A": [50, 50]}), monitoring(2020, {"A": [60, 60], "B": [90, 90]})]
CHANGED = ("sealed-file-changed", "strata.csv", None)
UNDECLARED = "stratum-added-undeclared"


def joined(folder, *strata, **sections):
    seal(build(folder, strata=[FIRST], monitorings=VISITS[:1], **sections))
    return build(folder, strata=strata, monitorings=VISITS, **sections)


def test_a_farm_with_debits_and_an_old_fire_moves_nothing_that_is_sealed(tmp_path):
    joined(tmp_path, FARM | {"tree_agb_t_ha": 20, "tree_growth_t_ha_yr": 1}, FIRST)
    fire = {"date": date(2012, 1, 1), "stratum": "B", "kind": "site_preparation", "area_ha": 10}
    edit(tmp_path, lambda document: document.update(fire=[fire]))
    assert differences(tmp_path) == set()
    assert UNDECLARED not in codes(sinkbook.run(tmp_path))
    seal(tmp_path)
    assert differences(tmp_path) == set()


@pytest.mark.parametrize("change", [{"notes": "Flat"}, {"notes": ""}, {"owner": "New"}, {"species": "default"}])
def test_any_other_edit_is_found_even_in_a_column_that_is_not_read(tmp_path, change):
    assert differences(joined(tmp_path, FIRST | change, FARM)) == {CHANGED}


@pytest.mark.parametrize("included", ["", date(2014, 1, 1)])
def test_a_farm_that_claims_the_sealed_period_is_queried_even_after_a_correction(tmp_path, included):
    joined(tmp_path, FIRST, FARM | {"planted": date(2016, 1, 1), "included": included})
    (query,) = [one["query"] for one in sinkbook.run(tmp_path)["queries"] if one["code"] == UNDECLARED]
    assert query["at_stake_tco2e"] == 720  # 10 ha × 90 t/ha, less the reserve of 20%.
    assert "`included`" in said(sinkbook.verify(tmp_path), CHANGED[0])
    seal(tmp_path, correction="A new farm")
    assert UNDECLARED in codes(sinkbook.run(tmp_path), "open")


@pytest.mark.parametrize(("note", "found"), [("Steep", set()), ("Flat", {"strata.xlsx"})])
def test_a_strata_workbook_may_gain_a_row_while_its_other_sheets_stay(tmp_path, note, found):
    def save(rows, note):
        with Workbook(tmp_path / "strata.xlsx") as book:
            sheet = book.add_worksheet("strata")
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
            book.add_worksheet("notes").write(0, 0, note)

    save([list(STRATUM), list(STRATUM.values())], "Steep")
    seal(build(tmp_path, monitorings=VISITS[:1], tables={"strata": "strata.xlsx"}))
    save([[*STRATUM, "included"], list(STRATUM.values()), ["B", 10, 0, 0, "2017-01-01"]], note)
    assert {file for _code, file, _key in differences(tmp_path)} == found


@pytest.mark.parametrize(
    ("holder", "new_stratum", "found"),
    [("First", "B", set()), ("Second", "B", {"parcels.geojson"}), ("First", "A", {"parcels.geojson"})],
)
@pytest.mark.parametrize("saved_as", ["parcels.geojson", "more.geojson"])
def test_the_parcels_may_gain_the_farms_outline_and_nothing_else(tmp_path, holder, new_stratum, found, saved_as):
    def old(holder):
        return box(0, 0, 1100, 1000), {"parcel": "P1", "stratum": "A", "holder": holder}

    write_geojson(tmp_path / "parcels.geojson", old("First"))
    seal(build(tmp_path, monitorings=VISITS[:1], land={"parcels": "parcels.geojson"}))
    write_rows(tmp_path / "strata.csv", [STRATUM, FARM])
    new = box(2000, 0, 2200, 1000), {"parcel": "P2", "stratum": new_stratum}
    write_geojson(tmp_path / saved_as, old(holder), new)
    edit(tmp_path, lambda document: document["land"].update(parcels=saved_as))
    named = {"land.parcels"} if found and saved_as not in found else found
    assert {key or file for _code, file, key in differences(tmp_path)} == named
