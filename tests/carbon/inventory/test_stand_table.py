"""The expected values are worked out by hand from the few stems of each test, or by a plain loop."""

from datetime import date
from math import cos, pi, radians

import numpy as np
import pytest
from projects import SPECIES, build, run
from pytest import approx

from sinkbook.book.what_if import changed
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.reports.figure_paths import find


def measured(plots, trees, **keys):
    plots = [{"stratum": "A", "plot_area_m2": 200} | plot for plot in plots]
    return [{"date": date(2020, 1, 1), "plots": plots, "trees": trees} | keys]


def stand_of(folder, plots, trees, species=None, **keys):
    sections = {"species": {"default": species}} if species else {}
    return run(folder, monitorings=measured(plots, trees, **keys), **sections)["periods"][0]["stand"]


def stems(plot, *diameters, **cells):
    return [{"plot": plot, "dbh_cm": dbh_cm} | cells for dbh_cm in diameters]


def test_a_plot_and_an_empty_one(tmp_path):
    trees = [*stems("1", 10, status="alive"), *stems("1", 30, 20, height_m=15), *stems("1", "", status="dead")]
    stand = stand_of(tmp_path, [{"plot": "1"}, {"plot": "2"}], trees)
    # Each stem stands for 50, so the 100 thickest are those of 30 and 20 cm.
    sizes = {"mean_dbh_cm": 20, "dominant_dbh_cm": 25, "mean_height_m": 15, "dead_share": 0.25}
    amounts = {"stems_per_ha": 150, "basal_area_m2_ha": 50 * pi / 4 * (0.01 + 0.04 + 0.09), "agb_t_ha": 300}
    assert stand["plots"][0] == approx({"plot": "1", "stratum": "A"} | sizes | amounts)
    assert stand["plots"][1] == {"plot": "2", "stratum": "A"} | dict.fromkeys(sizes) | dict.fromkeys(amounts, 0)
    halves = {name: value / 2 for name, value in amounts.items()}
    assert stand["strata"] == [approx({"stratum": "A", "plots": 2} | sizes | halves)]
    filled = [(one["from_cm"], one["to_cm"], one["stems_per_ha"]) for one in stand["diameter_classes"]]
    assert [one for one in filled if one[2]] == [(10, 12, 25), (20, 22, 25), (30, 32, 25)]


def test_slopes_subplots_and_expansion_factors_weigh_live_and_dead_stems(tmp_path):
    plots = [{"plot": "1", "plot_area_m2": 1000, "slope_deg": 30}, {"plot": "2"}]
    trees = [*stems("1", 40, 5), *stems("1", 6, status="dead"), *stems("2", 12, expansion_per_ha=700)]
    first, second = stand_of(tmp_path, plots, trees, subplots=[{"below_dbh_cm": 10, "area_m2": 100}])["plots"]
    large, small = 10 / cos(radians(30)), 100 / cos(radians(30))
    assert first["stems_per_ha"] == approx(large + small)
    assert first["mean_dbh_cm"] == approx((400 + 500) / 110)
    assert first["dominant_dbh_cm"] == approx((large * 40 + (100 - large) * 5) / 100)
    assert first["dead_share"] == approx(100 / 210)
    assert (second["stems_per_ha"], second["dominant_dbh_cm"]) == (700, 12)


def test_an_angle_count_gives_its_factor_for_each_stem(tmp_path):
    plots = [{"plot": name, "plot_area_m2": "", "baf_m2_ha": 2} for name in "12"]
    trees = [*stems("1", 20, 40, 40), *stems("1", 20, status="dead"), *stems("2", 30), *stems("2", "", status="dead")]
    stand = stand_of(tmp_path, plots, trees)
    assert stand["plots"][0]["basal_area_m2_ha"] == approx(6)
    # A stem of 20 cm stands for four times as many as one of 40 cm. The dead stem with no diameter cannot be weighed.
    assert [one["dead_share"] for one in (*stand["plots"], *stand["strata"])] == [approx(4 / 10), None, None]


def test_a_plot_given_as_a_volume_is_blank_and_does_not_thin_the_stratum(tmp_path):
    plots, species = [{"plot": "1"}, {"plot": "2", "volume_m3_ha": 100}], SPECIES | {"wood_density": 0.5, "bef": 1.2}
    stand = stand_of(tmp_path, plots, stems("1", 10, 10), species)
    assert [name for name, value in stand["plots"][1].items() if value is not None] == ["plot", "stratum", "agb_t_ha"]
    assert (stand["strata"][0]["stems_per_ha"], stand["strata"][0]["agb_t_ha"]) == approx((100, (100 + 60) / 2))
    assert sum(one["stems_per_ha"] for one in stand["diameter_classes"]) == 100
    assert stand["plots"][0]["dead_share"] is None


def test_seedlings_with_no_diameter_count_as_stems_only(tmp_path):
    trees = [{"plot": "1", "root_collar_cm": 2}, {"plot": "2", "root_collar_cm": 3}]
    trees += stems("2", 4, root_collar_cm=6)
    stand = stand_of(tmp_path, [{"plot": "1"}, {"plot": "2"}], trees, SPECIES | {"agb_kg": "0.1 * rcd^2"})
    first, second = stand["plots"]
    assert (first["stems_per_ha"], first["mean_dbh_cm"], first["basal_area_m2_ha"]) == (50, None, None)
    assert (second["stems_per_ha"], second["mean_dbh_cm"], second["dominant_dbh_cm"]) == (100, 4, 4)
    assert sum(one["stems_per_ha"] for one in stand["diameter_classes"]) == 25


@pytest.mark.parametrize("in_order", [True, False])
def test_the_dominant_diameter_is_that_of_a_plain_count_from_the_thickest(tmp_path, monkeypatch, in_order):
    monkeypatch.setattr("sinkbook.carbon.inventory.diameters._AT_ONCE", 16)
    random = np.random.default_rng(3)
    plot = np.sort(random.integers(0, 12, 120)) if in_order else random.integers(0, 12, 120)
    rows = list(zip(plot.tolist(), random.uniform(5, 40, 120), random.uniform(1, 30, 120), strict=True))
    trees = [{"plot": at, "dbh_cm": dbh_cm, "expansion_per_ha": per_ha} for at, dbh_cm, per_ha in rows]
    for found in stand_of(tmp_path, [{"plot": at} for at in range(12)], trees)["plots"]:
        left, summed = 100, 0
        for _at, dbh_cm, per_ha in sorted((row for row in rows if str(row[0]) == found["plot"]), reverse=True):
            summed, left = summed + dbh_cm * min(left, per_ha), max(0, left - per_ha)
        assert found["dominant_dbh_cm"] == approx(summed / (100 - left))


def test_a_figure_is_a_cell_of_the_book_that_follows_a_change_and_comes_back(tmp_path):
    build(tmp_path, monitorings=measured([{"plot": "1"}, {"plot": "2"}], stems("1", 10, 20)))
    calculation = calculate(Folder(tmp_path))
    mean, trees = find(calculation, "periods.0.stand.strata.0.mean_dbh_cm"), calculation.book["trees"]
    with changed(calculation.book, trees.dbh_cm, np.array([10.0, 40.0])):
        assert mean.value == 25
    assert (mean.value, trees.dbh_sum.values.tolist()) == (15, [500, 1000])
