"""The pages that a project needs after its first seal."""

import projects
from sealed_projects import measured, seal

import sinkbook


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
