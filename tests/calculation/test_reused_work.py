"""Whatever was kept from before an edit, the results must be those of a calculation that keeps nothing."""

import hashlib

import land_files
import projects
import pytest
from land_files import FOREST, PASTURE
from sealed_projects import differences, edit, measured, said, seal, set_stock, sql

import sinkbook
from sinkbook.calculation.pipeline import calculate
from sinkbook.core import reuse
from sinkbook.core.files import Folder
from sinkbook.core.reuse import Store, keeping
from sinkbook.sheets import table


def outcome(folder, store):
    with keeping(store):
        calculation = calculate(Folder(folder))
    return calculation.results(), list(calculation.project.folder.used)


def in_settings(change):
    return lambda folder: edit(folder, change)


def in_trees(**keys):
    return in_settings(lambda document: document["monitoring"][0].update(trees={"file": "1/trees.csv"} | keys))


def in_species(**keys):
    return in_settings(lambda document: document["species"]["default"].update(keys))


def mapped_project(folder):
    """Two hectares, of which the map makes one eligible. One stem has a height and no diameter."""
    lon, lat = land_files.to_degrees(50, -50)
    plots = [{"plot": name, "stratum": "A", "plot_area_m2": 1000, "lon": lon, "lat": lat} for name in "123"]
    trees = [{"plot": at, "dbh_cm": 20 + at, "again": 30 + at, "height_m": 10 + at} for at in (1, 2, 3)]
    land_files.write_geojson(folder / "parcels.geojson", (land_files.box(0, 0, 200, 100), {"parcel": "P"}))
    land_files.write_raster(folder / "cover.tif", [[PASTURE, FOREST]])
    land = {
        "parcels": "parcels.geojson",
        "cover": [{"date": projects.START, "file": "cover.tif", "legend": "mapbiomas"}],
    }
    monitoring = projects.monitoring(2015, {}, plots=plots, trees=[*trees, {"plot": 1, "height_m": 5}])
    return projects.build(folder, strata=[{"area_ha": None}], monitorings=[monitoring], land=land)


CORRECTION = {"cell": "B2", "was": "21", "now": "12", "why": "A slip of the pen"}
EDITS = {
    "carbon fraction": in_species(carbon_fraction=0.47),
    "equation": in_species(agb_kg="100 * h"),
    "column mapping": in_trees(columns={"dbh_cm": "again"}),
    "correction": in_trees(corrections=[CORRECTION]),
    "language": in_settings(lambda document: document["project"].update(lang="es")),
    "methodology": in_settings(lambda document: document["project"].update(methodology="proclima-2.2")),
    "sheet": lambda folder: (folder / "1/trees.csv").write_text("plot,dbh_cm\n1,9\n2,8\n3,7\n"),
    "map": lambda folder: land_files.write_raster(folder / "cover.tif", [[FOREST, PASTURE]]),
}


@pytest.mark.parametrize("change", EDITS.values(), ids=EDITS)
def test_an_edit_gives_what_a_fresh_calculation_gives(tmp_path, change):
    store, folder = Store(), mapped_project(tmp_path)
    before = outcome(folder, store)
    change(folder)
    assert before != outcome(folder, store) == outcome(folder, None)


@pytest.fixture
def files_read(monkeypatch):
    names, gather = [], table.gather
    monkeypatch.setattr(table, "gather", lambda *args: names.append(args[1].source.file) or gather(*args))
    return names


def test_no_work_on_the_example_is_done_twice(example, monkeypatch):
    store = Store()
    first = outcome(example, store)
    # Every run of a reusable function starts by making one of these.
    monkeypatch.setattr(reuse, "_RecordingFolder", lambda _folder: pytest.fail("It was not reused."))
    assert outcome(example, store) == first


@pytest.fixture
def sealed(tmp_path):
    projects.build(tmp_path, monitorings=[measured(2015, 50), measured(2020, 80)])
    seal(tmp_path), seal(tmp_path)
    return tmp_path


def test_verify_reads_each_table_once_and_takes_nothing_from_earlier_work(sealed, files_read):
    with keeping(Store()):
        calculate(Folder(sealed))
        files_read.clear()
        assert differences(sealed) == set()
    assert sorted(files_read) == ["1/plots.csv", "1/trees.csv", "2/plots.csv", "2/trees.csv", "strata.csv"]


def test_a_forged_inventory_in_an_early_entry_is_caught(sealed):
    """The forger mends every hash, and leaves the later entry its true copy, which verify reads first."""

    def hashed(content):
        return hashlib.sha256(content).hexdigest()

    true = (sealed / "1/trees.csv").read_bytes()
    forged = true.replace(b",50", b",40")
    sql(sealed, "INSERT INTO files VALUES (?, ?)", hashed(forged), forged)
    old, new = hashed(true), hashed(forged)
    for number, record, stated in sql(sealed, "SELECT number, record, hash FROM entries ORDER BY number"):
        record = record.replace(old, new)
        old, new = stated, hashed(record.encode())
        sql(sealed, "UPDATE entries SET record = ?, hash = ? WHERE number = ?", record, new, number)
    sql(sealed, "UPDATE head SET hash = ?", new)
    assert "entry 1 do not give its figures" in said(sinkbook.verify(sealed), "recomputed-differs")


def test_an_entry_is_recomputed_from_its_own_copy_of_a_table_that_was_corrected_later(sealed):
    set_stock(sealed, 1, 40)
    seal(sealed, correction="The first inventory was typed again")
    assert differences(sealed) == set()
