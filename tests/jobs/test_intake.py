"""Projects started from files as users have them. The files are invented, and the areas are those of their boxes."""

import json
import shutil
import tomllib
import zipfile
from datetime import date

import pytest
from land_files import box, write_geojson, write_raster, write_with_gdal
from projects import write_rows
from sheet_files import write_workbook
from typer.testing import CliRunner

import sinkbook
from sinkbook.cli import app
from sinkbook.core.files import Folder
from sinkbook.jobs import outlook
from sinkbook.jobs.intake import copying, start_from
from sinkbook.jobs.intake.drafting import Given

TEAK = Given("Tectona grandis", date(2015, 1, 1))
PROGRAMME = {"project.crediting_years": "30", "crediting.risk_percent": "10"}


def start(folder, files, given=TEAK, **answers):
    """Returns what was started, and project.toml. An answer that will not do is not given again."""

    def ask(question, fault):
        return "" if fault else answers.get(question.id, "")

    started = start_from(folder / "new", [folder / name for name in files], "bcr0001-5.0", "en", given, ask)
    return started, tomllib.loads((folder / "new/project.toml").read_text(encoding="utf-8"))


def lacking(started):
    return [question.id for question in started.lacking]


def strata_of(folder):
    project = outlook.work_out(Folder(folder / "new")).calculation.project
    return {
        row[0]: (round(row[1], 2), row[2].year, row[3])
        for row in project.strata.frame["stratum", "area_ha", "planted", "species"].rows()
    }


def trees(day, plots=("1", "2"), dbh_cm=10):
    return [[day, "A", plot, 400, dbh_cm + at, 9] for plot in plots for at in range(3)]


HEADER = ["Fecha", "Estrato", "Parcela", "Área de la parcela (m2)", "DAP (cm)", "Altura (m)"]


@pytest.mark.parametrize("species", ["Tectona grandis", "teca", "teak"])
def test_two_commands_lead_from_real_planting_blocks_to_the_brief(shared, tmp_path, species):
    blocks, farm = shared / "data/parcels-planting/planting_blocks.geojson", str(tmp_path / "farm")
    for words in ["init", farm, "--from", str(blocks), "--species", species, "--planted", "2027"], ["outlook", farm]:
        assert CliRunner().invoke(app, words, catch_exceptions=False).exit_code == 0
    cases = json.loads((tmp_path / "farm/out/outlook.json").read_bytes())["outlook"]["cases"]
    assert {case["level"] for case in cases if case["credits"] > 0} == {"low", "median", "high"}
    assert (tmp_path / "farm/out/outlook.html").stat().st_size > 5000


def test_outlines_in_several_files_and_a_zip_become_one_project_without_the_leakage_belt(tmp_path):
    write_with_gdal(tmp_path / "north.shp", ["North"], [box(0, 0, 200, 100)])
    write_geojson(tmp_path / "south.geojson", (box(0, 200, 300, 300), {"name": "South"}))
    write_geojson(tmp_path / "cinturón de fugas.geojson", (box(1000, 0, 3000, 2000), {}))
    with zipfile.ZipFile(tmp_path / "sent.zip", "w") as archive:
        archive.write(tmp_path / "south.geojson", "../../south.geojson")
        archive.write(tmp_path / "cinturón de fugas.geojson", "otros/cinturón de fugas.geojson")
        archive.writestr("__MACOSX/._south.geojson", "x")
        archive.writestr("escritura.pdf", "%PDF")
    started, _settings = start(tmp_path, ["north.dbf", "sent.zip"])
    assert strata_of(tmp_path) == {"1": (5.0, 2015, "Tectona grandis")}
    assert lacking(started) == ["parcels.files/sent/otros/cinturón de fugas.geojson"]
    said = {file.removeprefix("files/"): str(lines[0]) for file, lines in started.files.items()}
    assert list(said) == [
        "north.shp",
        "sent/escritura.pdf",
        "sent/otros/cinturón de fugas.geojson",
        "sent/south.geojson",
    ]
    assert "not taken as parcels" in said["sent/otros/cinturón de fugas.geojson"]


def test_the_outlines_own_years_and_species_make_the_strata(tmp_path):
    lots = [("Pinus patula", 2016), ("Pinus patula", 2016), ("Tectona grandis", 2018)]
    features = [
        (box(0, 200 * at, 100, 200 * at + 100), {"Especie": name, "Año de siembra": year})
        for at, (name, year) in enumerate(lots)
    ]
    write_geojson(tmp_path / "lots.geojson", *features)
    _started, settings = start(tmp_path, ["lots.geojson"], Given(), **{"species.accept": "yes"})
    assert settings["project"]["start"] == date(2016, 1, 1)
    assert list(strata_of(tmp_path).values()) == [(2.0, 2016, "Pinus patula"), (1.0, 2018, "Tectona grandis")]


def test_what_neither_the_files_nor_the_user_say_is_listed_and_not_made_up(tmp_path):
    write_rows(tmp_path / "campo.csv", [{"Parcela": plot, "DAP": 10 + plot, "Especie": "teca"} for plot in (1, 2)])
    started, settings = start(
        tmp_path, ["campo.csv"], Given(), **{"area_ha.1": "1.250", "monitoring.0.date": "3/4/2020"}
    )
    assert lacking(started) == [
        "planted",
        "species.teca",
        "area_ha.1",
        "monitoring.0.date",
        "monitoring.0.plot_area_m2",
        *PROGRAMME,
    ]
    assert settings["monitoring"] == [{"trees": "files/campo.csv"}]
    assert "species" not in settings and set(settings["project"]) == {"name", "methodology", "lang"}
    assert "Tectona grandis" in (tmp_path / "new/project.toml").read_text(encoding="utf-8")


def test_a_common_name_gives_its_groups_growth_and_no_species_values(tmp_path):
    started, settings = start(tmp_path, [], Given("teca", date(2027, 1, 1), 40))
    assert settings["species"] == {"teca": {"growth": {"agb_t_ha": "teak"}}}
    assert [(one.id, one.needed) for one in started.lacking] == [("species.teca", False)]
    assert strata_of(tmp_path) == {"1": (40, 2027, "teca")}


@pytest.mark.parametrize(
    "layout", ["one sheet", "a sheet for each year", "a folder for each year", "a file for each plot"]
)
def test_two_monitorings_are_found_however_they_are_filed(tmp_path, layout):
    first, second = trees("2020-03-15"), trees("2024-05-19", "1", 20) + trees("2024-05-20", "2", 20)
    strata, sent = [["Estrato", "Área (ha)"], ["A", 50]], tmp_path / "sent"
    sent.mkdir()
    if layout == "one sheet":
        write_workbook(sent / "campo.xlsx", {"Árboles": [HEADER, *first, *second], "Estratos": strata})
    elif layout == "a sheet for each year":
        write_workbook(sent / "campo.xlsx", {"2024": [HEADER, *second], "2020": [HEADER, *first], "Estratos": strata})
    else:
        write_workbook(sent / "estratos.xlsx", {"Hoja1": strata})
        for row_set, year in (first, 2020), (second, 2024):
            for plots in ["12"] if layout == "a folder for each year" else "12":
                rows = [dict(zip(HEADER, row, strict=True)) for row in row_set if row[2] in plots]
                write_rows(sent / f"{year}/arboles {plots}.csv", rows)
    started, settings = start(tmp_path, ["sent"], **PROGRAMME, **{"monitoring.1.change": "remeasured"})
    assert (lacking(started), started.faults) == ([], [])
    assert [one["date"] for one in settings["monitoring"]] == [date(2020, 3, 15), date(2024, 5, 20)]
    stands = [period["stand"]["strata"][0] for period in sinkbook.run(tmp_path / "new")["periods"]]
    assert [(one["plots"], one["stems_per_ha"], round(one["mean_dbh_cm"])) for one in stands] == [
        (2, 75, 11),
        (2, 75, 21),
    ]


def test_a_real_inventory_gives_its_strata_areas_and_dates(shared, tmp_path):
    """The values are those of the file's own columns STRATA_AREA, PLANTING_DATE and MEASUREMENT_DATE."""
    shutil.copy(shared / "data/eucalyptus/trees.csv", tmp_path)
    started, settings = start(tmp_path, ["trees.csv"], Given("Eucalyptus grandis"), **PROGRAMME)
    assert (lacking(started), started.faults, settings["project"]["start"]) == ([], [], date(2007, 4, 1))
    assert [(one["stratum"], one["area_ha"]) for one in sinkbook.run(tmp_path / "new")["periods"][0]["strata"]] == [
        ("2", 45),
        ("4", 51),
    ]


def test_cover_maps_are_used_once_their_year_and_legend_are_known(tmp_path):
    write_geojson(tmp_path / "farm.geojson", (box(0, 0, 200, 100), {}))
    write_raster(tmp_path / "mapbiomas.tif", [[[3, 15]], [[15, 15]], [[15, 15]]], names=["y2010", "y2012", "y2015"])
    write_raster(tmp_path / "other.tif", [[1, 1]])
    write_raster(tmp_path / "biomass_2020.tif", [[50, 60]])
    started, settings = start(tmp_path, ["farm.geojson", "mapbiomas.tif", "other.tif", "biomass_2020.tif"])
    assert [(one["file"], one["date"].year) for one in settings["land"]["cover"]] == [
        ("files/mapbiomas.tif", year) for year in (2010, 2015)
    ]
    assert lacking(started) == ["legend.files/other.tif"] and strata_of(tmp_path)["1"][0] == 1.0


def test_nothing_is_overwritten_and_a_refusal_leaves_nothing(tmp_path, monkeypatch):
    write_geojson(tmp_path / "farm.geojson", (box(0, 0, 200, 100), {}))
    (tmp_path / "new").mkdir()
    (tmp_path / "new/strata.csv").write_text("Mine")
    (tmp_path / "broken.zip").write_bytes(b"PK\x03\x04 cut short")
    for files, words in [
        (["farm.geojson"], "already there"),
        (["absent.kml"], "no such file"),
        (["broken.zip"], "damaged"),
    ]:
        with pytest.raises(sinkbook.InputError, match=words):
            start(tmp_path, files)
    monkeypatch.setattr(copying, "MOST_BYTES", 100)
    with pytest.raises(sinkbook.InputError, match="more than"):
        start(tmp_path, ["farm.geojson"])
    assert [(path.name, path.read_text()) for path in (tmp_path / "new").iterdir()] == [("strata.csv", "Mine")]


@pytest.mark.parametrize(("pasture", "legends"), [(15, ["mapbiomas"]), (3, [])])
def test_the_list_of_classes_that_comes_with_a_map_names_its_legend(tmp_path, pasture, legends):
    """The codes are MapBiomas's, unless 3 is pasture."""
    write_geojson(tmp_path / "farm.geojson", (box(0, 0, 200, 100), {}))
    write_raster(tmp_path / "landcover_2013.tif", [[15, 15]])
    classes = {1: "Forest", 11: "Wetland", pasture: "Pasture", 20: "Sugar cane"}
    write_rows(tmp_path / "legend.csv", [{"code": code, "name": name} for code, name in classes.items()])
    _started, settings = start(tmp_path, ["farm.geojson", "landcover_2013.tif", "legend.csv"])
    assert [one["legend"] for one in settings["land"].get("cover", [])] == legends
