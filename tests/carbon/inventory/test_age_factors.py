"""Factors that change with age, and the least diameter. Expected values are worked by hand.

A stem of d cm has a volume of 0.2 d m³ and a density of 0.5, so it gives its plot d t/ha before the factors.
"""

from datetime import date

import pytest
from projects import SPECIES, build, codes, errors, monitoring, run
from pytest import approx

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder

BY_VOLUME = {"volume_m3": "0.2 * dbh", "wood_density": 0.5, "carbon_fraction": 3 / 11, "source": "Invented"}
BY_AGE = BY_VOLUME | {"bef_by_age": [[4, 1.8], [8, 1.4], [12, 1.2]], "root_shoot_by_age": "0.2 + 0.5 / age"}
PLOTS = [monitoring(2015, {"A": [10, 10]}), monitoring(2025, {"A": [30, 30]})]


def stocks(results):
    return [period["tree_stock"] for period in results["periods"]]


def calculated(folder, *args, **sections):
    return calculate(Folder(build(folder, *args, **sections)), stakes=False).results()


@pytest.mark.parametrize("methodology", ["bcr0001-5.0", "ar-am0010-04"])
def test_the_plots_and_the_projection_take_the_factors_of_their_age(tmp_path, methodology):
    species = {"default": BY_AGE | {"growth": {"volume_m3_ha": "4 * age"}}}
    results = calculated(tmp_path, methodology, monitorings=PLOTS, species=species)
    assert stocks(results) == approx([1000 * 1.7 * 1.3, 3000 * 1.2 * (1.2 + 0.5 / 15)])
    assert results["periods"][0]["age_factors"] == [
        {"stratum": "A", "species": "default", "age_yr": 5, "bef": approx(1.7), "root_shoot": approx(0.3)}
    ]
    yearly = [year["trees"] for year in results["projection"]["years"]]
    assert [yearly[0], sum(yearly[:10])] == approx([200 * 1.8 * 1.7, 2000 * 1.3 * 1.25])
    assert "age-factor-too-high" not in codes(results)


def test_each_stratum_has_its_own_age_and_other_species_keep_their_one_value(tmp_path):
    strata = [{"species": "x"}, {"stratum": "B", "planted": "2012-01-01", "species": "x"}, {"stratum": "C"}]
    plots = monitoring(2020, {"A": [10, 10], "B": [10, 10], "C": [10, 10]})
    plots["plots"].append({"plot": "A3", "stratum": "A", "volume_m3_ha": 20})
    species = {"default": BY_VOLUME | {"bef": 1.1, "root_shoot": 0}, "x": BY_AGE}
    results = calculated(tmp_path, strata=strata, monitorings=[plots], species=species)
    means = [one["mean_tco2e_ha"] for one in results["periods"][0]["strata"]]
    assert means == approx([10 * 1.3 * 1.25, 10 * 1.4 * 1.2625, 11])


def test_a_harvest_starts_the_age_again_and_a_thinning_does_not(tmp_path):
    cuts = [{"date": date(2020, 1, 1), "stratum": "A"}, {"date": date(2023, 1, 1), "stratum": "A", "kind": "thinning"}]
    results = calculated(tmp_path, monitorings=PLOTS, species={"default": BY_AGE}, harvest=cuts)
    assert stocks(results) == approx([1000 * 1.7 * 1.3, 3000 * 1.7 * 1.3])


@pytest.mark.parametrize(
    ("given", "over"), [({"bef_by_age": [[5, 3]]}, 1000 * 1 * 1.3), ({"root_shoot_by_age": "1"}, 1000 * 1.7 * 0.46)]
)
def test_a_factor_above_the_published_range_is_queried_with_what_hangs_on_it(tmp_path, given, over):
    results = run(tmp_path, "ar-am0010-04", monitorings=PLOTS[:1], species={"default": BY_AGE | given})
    (query,) = [one["query"] for one in results["queries"] if one["code"] == "age-factor-too-high"]
    assert query["at_stake_tco2e"] == approx(over, abs=1)


@pytest.mark.parametrize(
    "given", [{"bef_by_age": [[1.4, 0.5]]}, {"bef_by_age": "2 - age / 10"}, {"bef_by_age": 1.3}, {"bef": 1.3}]
)
def test_an_impossible_or_doubled_factor_is_refused(tmp_path, given):
    error, *_others = errors(build(tmp_path, monitorings=PLOTS, species={"default": BY_AGE | given}))
    assert error["column"].startswith("species.default")


def test_a_factor_by_age_is_judged_together_with_the_others(tmp_path):
    species = {"default": BY_VOLUME | {"carbon_fraction": 0.5, "bef_by_age": "1.95", "root_shoot_by_age": "0.5"}}
    species["default"] |= {"volume_m3": "0.0002 * dbh^2"}
    results = run(tmp_path, "ar-am0010-04", monitorings=PLOTS[:1], species=species)
    (query,) = [one["query"] for one in results["queries"] if one["code"] == "factors-together"]
    assert query["at_stake_tco2e"] == approx(100 * 0.1 * 44 / 12 * (0.5 * 1.95 * 1.5 - 0.47 * 1.3 * 1.25), abs=1)


def test_stems_under_the_least_diameter_count_for_nothing_and_are_named(tmp_path):
    plots = monitoring(2015, {"A": [4.9, 5, 16]})
    results = calculated(tmp_path, monitorings=[plots], species={"default": SPECIES | {"least_dbh_cm": 5}})
    assert stocks(results) == approx([700])
    assert [one["row"] for one in results["findings"] if one["code"] == "under-least-diameter"] == [2]


@pytest.mark.parametrize(("unit", "tco2e"), [("volume_m3_ha", 1000 * 1.7 * 1.3), ("agb_t_ha", 2000 * 1.3)])
def test_a_published_mean_takes_the_factors_of_its_age(tmp_path, unit, tco2e):
    published = [{"stratum": "A", "unit": unit, "mean": 20, "sd": 1, "plots": 10}]
    earlier = {"date": date(2015, 1, 1), "published": published, "verified": {"issued": 10, "reserve": 1}}
    results = calculated(tmp_path, monitorings=[earlier, PLOTS[1]], species={"default": BY_AGE})
    assert stocks(results) == approx([tco2e, 3000 * 1.2 * (1.2 + 0.5 / 15)])
