"""The pages that a project needs after its first seal."""

import projects
import pytest
from land_files import box, in_degrees, write_geojson
from sealed_projects import differences, measured, seal

import sinkbook
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder


def test_a_condition_is_confirmed_and_a_reversal_made_good(visit, tmp_path):
    (tmp_path / "proof.txt").write_text("Invented.", encoding="utf-8")
    answers = {"no-flooding": {"answer": "yes", "note": "Dry all year", "evidence": ["proof.txt"]}}
    seal(projects.build(tmp_path, monitorings=[measured(2015, 50), measured(2018, 35)], answers=answers))
    site = visit(tmp_path)
    listed = site.open("/requirements")
    assert "Conditions to confirm for the period to 2018-01-01: 1" in listed.words
    assert listed.value("monitoring.1.answers.no-flooding.note") == ["Dry all year"]
    unconfirmed = site.send(listed)
    assert "Conditions to confirm" in unconfirmed.words
    confirmed = site.send(unconfirmed, {"monitoring.1.answers.no-flooding.answer": "yes"})
    assert "Conditions to confirm" not in confirmed.words

    typed = {"by": "Forester", "what": "made_good", "period": "2", "on": "2019-01-01", "reason": "Credits were bought"}
    assert "At most 500" in site.send("/seal?kind=adjustment", typed | {"credits": "600"}).words
    assert "Entry 2" in site.send("/seal?kind=adjustment", typed | {"credits": "500"}).words
    assert "Credits were bought" in site.open("/ledger").words
    assert not {"reversal-beyond-reserve", "answers-unconfirmed"} & projects.codes(sinkbook.run(tmp_path))


def test_a_form_merges_strata_and_takes_land_out(visit, tmp_path):
    stocks = {"A": [58, 60, 62], "B": [58, 60, 62], "C": [58, 60, 62]}
    strata = [{"stratum": name, "area_ha": 100} for name in stocks]
    site = visit(projects.build(tmp_path, strata=strata, monitorings=[projects.monitoring(2015, stocks)]))
    address = next(link for link in site.open("/edit?at=monitoring&at=0").links if link.startswith("/parts"))
    rows = {"parent": ["A", "B", "C", "C"], "stratum": ["AB", "AB", "C", "Sold"], "left": ["", "", "", "yes"]}
    refused = site.send(address, rows | {"area_ha": ["", "", "", "x"]})
    assert "Row 4, “Area”" in refused.words
    site.send(refused, {"area_ha": ["", "", "", "24,5"]})
    (period,) = sinkbook.run(tmp_path)["periods"]
    assert {one["stratum"]: one["area_ha"] for one in period["strata"] if one["plots"]} == {"AB": 200, "C": 75.5}
    again = site.open(address)
    assert (again.value("area_ha")[3], again.value("left")[3]) == ("24.5", "yes")
    site.send(again, {name: [""] for name in (*rows, "area_ha")})
    assert "parts" not in (tmp_path / "project.toml").read_text(encoding="utf-8")
    assert site.send(again).status == 409


CHANGED_KEY = ("sealed-setting-changed", "project.toml")
CEIBA = {"stratum": "Ceiba", "area_ha": "10.5", "planted": "2012-01-01", "included": "2017-01-01"}
CEIBA |= {"tree_cover": "0", "shrub_cover": "0"}


@pytest.mark.parametrize(
    ("table", "edited"),
    [
        (
            "stratum,area_ha,tree_cover,shrub_cover,elevation_m\nA,100,0.00,0%,2300\n",
            "stratum,area_ha,tree_cover,shrub_cover,elevation_m,planted,included\nA,100,0.00,0%,2300,,\n"
            "Ceiba,10.5,0,0,,2012-01-01,2017-01-01\n",
        ),
        (
            "stratum;area_ha;tree_cover;shrub_cover;planted\nA;100,0;0;0;15/01/2010\n",
            "stratum;area_ha;tree_cover;shrub_cover;planted;included\nA;100,0;0;0;15/01/2010;\n"
            "Ceiba;10,5;0;0;2012-01-01;2017-01-01\n",
        ),
        ("Estrato,area_ha,tree_cover,shrub_cover,Notas\nA,100,0,0,Steep\n", None),
    ],
    ids=["plain", "decimal commas", "the user's own headers"],
)
def test_a_farm_joins_after_a_seal_and_the_ledger_still_verifies(visit, tmp_path, table, edited):
    """The farm's KML names it by its placemark, and the sealed GeoJSON by an attribute."""
    write_geojson(tmp_path / "parcels.geojson", (box(0, 0, 1100, 1000), {"parcel": "P1", "stratum": "A"}))
    projects.build(tmp_path, monitorings=[measured(2015, 50)], land={"parcels": "parcels.geojson"})
    (tmp_path / "strata.csv").write_text(table, encoding="utf-8")
    seal(tmp_path)
    site = visit(tmp_path)
    corners = " ".join(f"{lon},{lat}" for lon, lat in in_degrees(box(2000, 0, 2200, 1000)).exterior.coords)
    kml = (
        '<kml><Placemark><name>La Ceiba</name><ExtendedData><Data name="estrato"><value>Ceiba</value></Data>'
        f"</ExtendedData><Polygon><outerBoundaryIs><LinearRing><coordinates>{corners}</coordinates></LinearRing>"
        "</outerBoundaryIs></Polygon></Placemark></kml>"
    )
    site.send("/land", {}, [(":upload", ("parcels.kml", kml))], "/land")
    site.send("/stratum", CEIBA)
    assert (tmp_path / "strata.csv").read_text(encoding="utf-8-sig") == (edited or table)
    parcels = calculate(Folder(tmp_path), stakes=False).land.parcels
    assert (parcels.ids, parcels.strata) == (["P1", "La Ceiba"], ["A", "Ceiba"])
    assert differences(tmp_path) == set()

    site.send("/stratum?at=0", {"elevation_m": "900"})
    assert differences(tmp_path) & {("sealed-file-changed", "strata.csv", None), (*CHANGED_KEY, "tables.strata")}
