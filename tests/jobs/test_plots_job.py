import math
import zipfile

import pyogrio.raw
import pytest
import shapely
from land_files import FOREST, PASTURE, box, covers, to_metres, write_geojson, write_project
from land_jobs import plots
from projects import STRATUM, build, codes, monitoring
from scipy import stats

import sinkbook
from sinkbook.core.findings import InputError

SAMPLING = "[sampling]\nplot_area_m2 = 400\n"
EXPECTED = "stratum,area_ha,expected_mean,expected_sd\nA,{a},100,20\n01,{b},50,5\n"


def test_with_no_expected_values_the_design_is_a_pilot(tmp_path):
    write_project(tmp_path, SAMPLING, None, strata="stratum,area_ha\nA,56\nB,56.1\n")
    design = plots(tmp_path)
    # 56 ha × 10,000 × 0.5% / 400 m² is exactly 7.
    assert (design["basis"], [row["plots"] for row in design["strata"]]) == ("pilot", [7, 8])


def test_am0010_sizes_each_stratum_alone(tmp_path):
    write_project(tmp_path, SAMPLING, None, strata=EXPECTED.format(a=400, b=100), methodology="ar-am0010-04")
    design = plots(tmp_path)
    # A: 1.645² × 20² / 10² = 10.8, so t(10) = 1.812 and 13.1. The other: 2.7, so t(2) = 2.920 and 8.5.
    assert [row["plots"] for row in design["strata"]] == [14, 9]
    assert design["strata"][0]["uncertainty"] == pytest.approx(stats.t.ppf(0.95, 13) * 20 / math.sqrt(14) / 100)


def test_a_project_that_is_judged_at_95_percent_confidence_is_sized_for_it(tmp_path):
    rest = SAMPLING + "[older_wording]\nconfidence_95 = true\n"
    write_project(tmp_path, rest, None, strata=EXPECTED.format(a=400, b=100), methodology="ar-am0010-04")
    # 1.960² × 20² / 10² = 15.4, so t(15) = 2.131 and 18.2.
    assert plots(tmp_path)["strata"][0]["plots"] == 19


@pytest.mark.parametrize(
    ("rest", "strata", "code"),
    [
        ("", EXPECTED.format(a=1, b=1), "key-missing"),
        (SAMPLING, EXPECTED.format(a=1, b=1).replace("50,5", "50,"), "value-missing"),
        (SAMPLING + 'basis = "monitoring"', EXPECTED.format(a=1, b=1), "plots-no-basis"),
        (SAMPLING, "stratum,area_ha\nA,9000000\n", "plots-too-many"),
    ],
)
def test_what_a_design_lacks_is_named(tmp_path, rest, strata, code):
    write_project(tmp_path, rest, None, strata=strata)
    with pytest.raises(InputError) as refused:
        plots(tmp_path)
    assert [finding.code for finding in refused.value.findings if finding.severity == "error"] == [code]


def mapped(folder, more=""):
    """Two strata of 12 ha. The northern third of both was forest."""
    halves = {"A": box(0, 0, 400, 300), "01": box(400, 0, 800, 300)}
    write_geojson(
        folder / "parcels.geojson", *((shape, {"parcel": name, "stratum": name}) for name, shape in halves.items())
    )
    maps = covers(folder, [[FOREST] * 8, [PASTURE] * 8, [PASTURE] * 8], [[PASTURE] * 8] * 3)
    write_project(folder, maps + SAMPLING + more, strata=EXPECTED.format(a="", b=""))
    return {name: shape & box(0, 100, 800, 300) for name, shape in halves.items()}


def test_positions_lie_in_eligible_land_and_reach_the_gps_files(tmp_path):
    eligible = mapped(tmp_path)
    design = plots(tmp_path, out=tmp_path / "out")
    assert len(design["positions"]) == design["plots"]
    for plot in design["positions"]:
        assert eligible[plot["stratum"]].contains(shapely.Point(to_metres(plot["lon"], plot["lat"])).buffer(11.28))
    meta, _ids, points, columns = pyogrio.raw.read(tmp_path / "out/plots.gpx", layer="waypoints")
    assert columns[list(meta["fields"]).index("name")].tolist() == [plot["plot"] for plot in design["positions"]]
    expected = [[plot["lon"], plot["lat"]] for plot in design["positions"]]
    assert shapely.get_coordinates(shapely.from_wkb(points)).tolist() == expected
    layers = pyogrio.list_layers(tmp_path / "out/plots.kml")[:, 0]
    assert sum(pyogrio.read_info(tmp_path / "out/plots.kml", layer=name)["features"] for name in layers) == len(
        expected
    )


def fill_in(source, target, positions):
    """As a crew would: each plot's GPS reading, and one tree in each of the first rows."""
    with zipfile.ZipFile(source) as blank, zipfile.ZipFile(target, "w") as filled:
        for name in blank.namelist():
            text = blank.read(name).decode()
            for row, plot in enumerate(positions, 2):
                cells = {
                    "xl/worksheets/sheet1.xml": {"E": plot["lat"], "F": plot["lon"]},
                    "xl/worksheets/sheet2.xml": {"A": plot["plot"], "E": 10 + row % 3},
                }
                for column, value in cells.get(name, {}).items():
                    start = text.index(f'<c r="{column}{row}"')
                    inside = f' t="inlineStr"><is><t>{value}</t></is>' if isinstance(value, str) else f"><v>{value}</v>"
                    text = f'{text[:start]}<c r="{column}{row}"{inside}</c>{text[text.index("/>", start) + 2 :]}'
            filled.writestr(name, text)


@pytest.mark.parametrize("lang", ["en", "es"])
def test_run_reads_the_field_sheet_back(tmp_path, lang):
    mapped(tmp_path)
    positions = plots(tmp_path, lang=lang, out=tmp_path / "out")["positions"]
    positions[0]["lat"] += 0.0003
    fill_in(tmp_path / "out/field_sheet.xlsx", tmp_path / "2025.xlsx", positions)
    monitoring = (
        '[crediting]\nrisk_percent = 5\n[species.default]\nagb_kg = "dbh^2"\n[[monitoring]]\ndate = 2025-01-01\n'
    )
    mapped(tmp_path, monitoring + 'plots = "2025.xlsx"\ntrees = "2025.xlsx"\ndrawn = "2025.xlsx"\n')
    results = sinkbook.run(tmp_path)
    # One tree of dbh² kg on 400 m².
    expected = [(plot["plot"], pytest.approx((10 + row % 3) ** 2 / 40)) for row, plot in enumerate(positions, 2)]
    assert [(plot["plot"], plot["agb_t_ha"]) for plot in results["periods"][0]["plots"]] == expected
    assert [row["area_ha"] for row in results["periods"][0]["strata"]] == pytest.approx([8, 8], abs=1e-3)
    about_sheet = {each["code"] for each in results["findings"] if each.get("file") == "2025.xlsx"}
    assert about_sheet - {"plot-outside"} == {"plot-moved"}

    again = plots(tmp_path, out=tmp_path / "out")
    assert [plot["lat"] for plot in again["positions"] if not plot["new"]] == [plot["lat"] for plot in positions]
    (tmp_path / "out/field_sheet.xlsx").write_bytes((tmp_path / "2025.xlsx").read_bytes())
    with pytest.raises(InputError) as refused:
        plots(tmp_path, out=tmp_path / "out")
    assert refused.value.findings[0].code == "file-exists"


@pytest.mark.parametrize("expected", [{}, {"expected_mean": 50}, {"expected_mean": 50, "expected_sd": 10}])
def test_a_new_stratum_is_warned_of_only_until_it_has_its_expected_values(tmp_path, expected):
    farm = STRATUM | {"stratum": "B", "planted": "2016-01-01", "included": "2017-01-01"} | expected
    visits = [monitoring(2015, {"A": [50, 60, 70]})]
    design = plots(build(tmp_path, strata=[STRATUM, farm], monitorings=visits, sampling={"plot_area_m2": 400}))
    has_plots = "B" in [row["stratum"] for row in design["strata"]]
    assert has_plots == (len(expected) == 2) != ("plots-strata-unmeasured" in codes(design))
