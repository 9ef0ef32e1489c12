"""Sheets and columns that no table reads. Each is planted in an invented stand that raises no query without it.

In the test projects a stem of d cm gives its plot d t CO2e/ha, so the stakes can be worked out by hand.
"""

import numpy as np
import pytest
from projects import SPECIES, build, monitoring, run
from sheet_files import write_workbook

import sinkbook

PLOTS, TREES = 4, 12
SIZES = np.random.default_rng(3).uniform(10, 24, PLOTS * TREES).round(1).tolist()
NOISE = np.random.default_rng(4).uniform(0, 1, PLOTS * TREES).tolist()
PINE = {"default": SPECIES, "Pinus patula": SPECIES | {"agb_kg": "50 * dbh"}}
BY_HEIGHT = {"default": SPECIES | {"agb_kg": "dbh * h"}}


def stand(**columns):
    """Each further column is a function of the row's position, counted from 0."""
    return [
        {"plot": f"A{at // TREES + 1}", "dbh_cm": size} | {name: cell(at) for name, cell in columns.items()}
        for at, size in enumerate(SIZES)
    ]


def results(folder, trees, **sections):
    return run(folder, monitorings=[monitoring(2020, {"A": [0] * PLOTS}, trees=trees)], **sections)


def unused(found):
    return {one.get("column") or one["sheet"]: one for one in found["queries"] if one["query"]["kind"] == "unused"}


def pick(*options):
    return lambda at: options[int(NOISE[at] * len(options))]


def number(at):
    return at % TREES + 1


def height(at):
    return round(2 * SIZES[at] ** 0.7 + 2 * NOISE[at], 1)


HARMLESS = {
    "Notes": lambda at: {3: "forked", 9: "dead branch", 20: "rama seca", 30: "not dead", 40: "pucuk mati"}.get(at),
    "Crew": lambda at: ["Ana", "Luis"][at // 24],
    "Brigada": lambda at: ["Ana", "Luis"][at % TREES // 6],
    "x": lambda at: int(20 * NOISE[at]),
    "k1": lambda at: round(20 * NOISE[at], 1),
    "k2": number,
    "k3": lambda at: round(np.pi * SIZES[at] ** 2 / 4, 1),
    "k4": lambda at: round(0.0002 * SIZES[at] ** 2.5, 4),
    "k5": lambda at: "2019-11-05",
    "k6": lambda at: round(np.pi * SIZES[at], 1),
    "k7": lambda at: SIZES[at] // 5 * 5,
    "k8": pick(1, 2, 2, 3, 3, 3, 3, 3, 4, 4),
    "k9": pick("A", "B", "C", "D"),
    "k10": lambda at: at // TREES + 5,
    "k11": lambda at: f"2019-11-0{5 + at // 18}",
    "Calidad": pick(1, 1, 2, 3),
    "Fila": lambda at: at % TREES // 4 + 1,
    "DBH 2015": lambda at: round(0.6 * SIZES[at], 1),
    "Diámetro de copa": lambda at: round(0.3 * SIZES[at], 1),
    "Familia botánica": lambda at: "Pinaceae",
    "Empty": lambda at: None,
}


def test_harmless_columns_are_listed_and_raise_no_query(tmp_path):
    found = results(tmp_path, stand(**HARMLESS), species=PINE)
    assert unused(found) == {}
    verdicts = {one["column"]: one["verdict"] for one in found["unused_data"]}
    assert verdicts.pop("Empty") == "empty"
    assert {verdicts.get(name, "harmless") for name in HARMLESS} == {"harmless"} and len(verdicts) > 18


@pytest.mark.parametrize(
    ("usual", "mark"),
    [
        *(("ok", word) for word in ("standing dead", "Árbol muerto en pie", "tocón", "MORTA", "chablis", "mati")),
        *((None, word) for word in ("fallen, rotten", "seco", "remanescente", "tunggul", "disparu", "†", "M")),
        ("A", "D"),
        ("V", "M"),
    ],
)
def test_a_dead_tree_in_the_last_row(tmp_path, usual, mark):
    found = results(tmp_path, stand(zz=lambda at: mark if at == len(SIZES) - 1 else usual))
    query = unused(found)["zz"]
    assert (query["row"], query["severity"]) == (len(SIZES) + 1, "open")
    assert 'columns = { status = "zz" }' in query["message"]
    assert query["query"]["at_stake_tco2e"] > 0


@pytest.mark.parametrize("counts", [(1, 1, 1, 1, 2, 2, 3, 4), (1, 1, 2)])
def test_counts_under_a_word_for_both_tree_and_trees_are_not_taken_for_tags(tmp_path, counts):
    found = results(tmp_path, stand(Pohon=pick(*counts)))
    assert 'count_column = "Pohon"' in unused(found)["Pohon"]["message"]


def test_dead_trees_that_count_for_nothing_raise_no_query(tmp_path):
    trees = stand(status=lambda at: "dead" if at == 5 else "alive", zz=lambda at: "fallen" if at == 5 else None)
    assert unused(results(tmp_path, trees)) == {}


@pytest.mark.parametrize(
    ("columns", "setting", "species"),
    [
        ({"zz": lambda at: round(0.7 * SIZES[at] + NOISE[at], 1)}, 'dbh_cm = "zz"', None),
        ({"zz": lambda at: round(1.2 * SIZES[at] + NOISE[at], 1)}, 'dbh_cm = "zz"', None),
        ({"Diam bis": lambda at: 8.5 if at % 7 == 0 else None}, 'stem_columns = ["dbh_cm", "Diam bis"]', None),
        ({"height_m": height, "zz": lambda at: round(0.8 * height(at), 1)}, 'height_m = "zz"', BY_HEIGHT),
        ({"zz": pick(1, 1, 1, 1, 2, 2, 3, 4)}, 'count_column = "zz"', None),
        ({"zz": pick(1, 2, 3)}, 'count_column = "zz"', None),
        ({"Sobrevivencia": pick(0, 1, 1, 1)}, "words.status", None),
        ({"zz": pick("Pinus patula", "Inga edulis")}, 'species = "zz"', PINE),
        ({"zz": pick("P. patula", "otra")}, 'species = "zz"', PINE),
        ({"zz": pick("Eucalyptus grandis", "Cedrela odorata")}, 'species = "zz"', PINE),
        ({"zz": lambda at: "NS"[at % TREES // 6]}, 'plots_within = ["zz"]', None),
        ({"tree": lambda at: at % 6 + 1, "zz": lambda at: at % TREES // 6 + 1}, 'plots_within = ["zz"]', None),
        ({"zz": lambda at: ["2015-03-20", "2019-11-20"][at % 2]}, 'where = { "zz"', None),
        ({"zz": lambda at: 500}, 'plot_area_m2 = "zz"', None),
        ({"zz": lambda at: "20 x 25"}, 'plot_area_m2 = "zz"', None),
    ],
)
def test_a_column_is_known_by_its_contents(tmp_path, columns, setting, species):
    found = unused(results(tmp_path, stand(**columns), species=species or {"default": SPECIES}))
    (query,) = found.values()
    assert setting in query["message"] and query["column"] == list(columns)[-1]


def test_species_and_heights_that_change_nothing_raise_no_query(tmp_path):
    trees = stand(zz=pick("Pinus patula", "Inga edulis"), height_m=height, H_bis=lambda at: round(0.8 * height(at), 1))
    assert unused(results(tmp_path, trees)) == {}


def test_stem_numbers_and_the_quarters_of_one_plot_raise_no_query(tmp_path):
    assert unused(results(tmp_path, stand(tree=lambda at: at % TREES // 2, zz=lambda at: at % 2 + 1))) == {}
    assert unused(results(tmp_path, stand(tree=number, zz=lambda at: at % TREES // 3 + 1))) == {}


def test_two_sites_put_half_the_stock_at_stake(tmp_path):
    plain = results(tmp_path, stand())["periods"][0]["credits"]["issuable"]
    twice = [row | {"zz": site} for site in ("Ridge", "Creek") for row in stand()]
    query = unused(results(tmp_path, twice))["zz"]
    assert (query["code"], query["query"]["at_stake_tco2e"]) == ("plot-name-shared", pytest.approx(plain, abs=2))


def test_ignore_closes_the_query_and_the_column_is_still_listed(tmp_path):
    results(tmp_path, stand(zz=pick("dead", "ok")))
    toml = tmp_path / "project.toml"
    toml.write_text(toml.read_text().replace('"1/trees.csv"', '{ file = "1/trees.csv", ignore = ["zz"] }'))
    found = sinkbook.run(tmp_path)
    assert (unused(found), [one["verdict"] for one in found["unused_data"]]) == ({}, ["ignored"])


def test_a_column_that_another_monitoring_reads_is_used(tmp_path):
    results(tmp_path, stand(later=lambda at: round(1.3 * SIZES[at], 1)))
    later = {"file": "1/trees.csv", "columns": {"dbh_cm": "later"}}
    both = [
        monitoring(2020, {"A": [0] * PLOTS}, trees="1/trees.csv"),
        monitoring(2023, {"A": [0] * PLOTS}, trees=later),
    ]
    assert unused(run(tmp_path, monitorings=both)) == {}


@pytest.mark.parametrize(
    ("strata", "plot", "header", "setting"),
    [
        ({"Net area (ha)": 80}, {}, "Net area (ha)", "area_ha"),
        ({"Tahun tanam": 2016}, {}, "Tahun tanam", "planted"),
        ({}, {"Inclinación del terreno": 35}, "Inclinación del terreno", "slope_deg"),
        ({}, {"Radio real": 20}, "Radio real", "plot_area_m2"),
    ],
)
def test_columns_of_the_plot_and_strata_tables(tmp_path, strata, plot, header, setting):
    entry = monitoring(2020, {"A": [10, 12, 14]})
    entry["plots"] = [row | plot | {"Crew": "Ana", "Altitude": 1500} for row in entry["plots"]]
    found = unused(run(tmp_path, strata=[strata | {"Gross area": 120, "Owner": "Ana"}], monitorings=[entry]))
    assert list(found) == [header] and f'{setting} = "{header}"' in found[header]["message"]


def workbook_project(folder, others, *sheets):
    rows = [["plot", "dbh_cm"], *([row["plot"], row["dbh_cm"]] for row in stand())]
    write_workbook(folder / "trees.xlsx", {"first": rows} | others)
    entries = [
        monitoring(2020 + at, {"A": [0] * PLOTS}, trees={"file": "trees.xlsx", "sheet": name})
        for at, name in enumerate(("first", *sheets))
    ]
    return sinkbook.run(build(folder, monitorings=entries))


@pytest.mark.parametrize("header", [[["plot", "dbh_cm"]], [["Placette", "Circonférence"]], [["a", "b"]], []])
def test_a_second_sheet_of_trees(tmp_path, header):
    more = [*header, *(["A1", size + 0.3] for size in SIZES[:9])]
    means = [["plot", "dbh_cm"], *([f"A{at + 1}", 17.2] for at in range(PLOTS))]
    found = workbook_project(tmp_path, {"second": more, "means": means, "notes": [["Measured by Ana"]]})
    assert list(unused(found)) == ["second"]
    assert 'sheets = ["first", "second"]' in unused(found)["second"]["message"]
    assert [one["sheet"] for one in found["unused_data"]] == ["second", "means", "notes"]


def test_a_sheet_that_another_monitoring_reads_is_used(tmp_path):
    later = [["plot", "dbh_cm"], *([row["plot"], row["dbh_cm"] + 1] for row in stand())]
    assert workbook_project(tmp_path, {"second": later}, "second")["unused_data"] == []


@pytest.mark.parametrize("name", ["Pinus patual", "P. patula", "patula", "Pinus oocarpa", "PINPAT", "Pino patula"])
def test_a_name_near_an_entry_is_queried(tmp_path, name):
    found = results(tmp_path, stand(species=lambda at: name if at < 10 else "Inga edulis"), species=PINE)
    assert found["default_species"] == [
        {"species": "Inga edulis", "stems": len(SIZES) - 10, "near": None},
        {"species": name, "stems": 10, "near": "Pinus patula"},
    ]
    (query,) = unused(found).values()
    assert query["code"] == "species-near-miss" and query["query"]["at_stake_tco2e"] > 0


def test_a_long_table_is_tried_on_its_first_plots(tmp_path, monkeypatch):
    for module in "evidence", "splits":
        monkeypatch.setattr(f"sinkbook.sheets.unused.{module}.SAMPLED_ROWS", 15)
    twice = [row | {"zz": site} for site in ("Ridge", "Creek") for row in stand(k=pick("a", "b"))]
    assert {name: one["query"]["values"] for name, one in unused(results(tmp_path, twice)).items()} == {
        "zz": "plots = 4, parts = 8"
    }
