import json

import numpy as np
import polars as pl
import pytest
from scipy.optimize import curve_fit

import sinkbook
from sinkbook.carbon.inventory import heights

DBH_CM = np.linspace(5, 60, 40)


@pytest.mark.parametrize("model", heights.MODELS)
def test_fits_agree_with_biomass_on_nouragues(shared, model):
    """Expected values are the output of R's BIOMASS 2.2.7."""
    trees = pl.read_csv(shared / "data/nouragues/nouragues_hd.csv", infer_schema_length=None)
    reference = json.loads((shared / "data/nouragues/reference_biomass.json").read_text())["models_unweighted"][model]
    fitted = heights.fit(model, trees["D"].to_numpy(), trees["H"].to_numpy())
    expected = list(reference["coefficients"].values())
    assert [fitted.a, fitted.b, fitted.c][: len(expected)] == pytest.approx(expected, rel=1e-5)
    assert (fitted.pairs, fitted.rse_m) == (888, pytest.approx(reference["RSE_m"]))
    for point in reference["predicted"]:
        assert heights.predict(model, fitted, point["D_cm"]) == pytest.approx(point["H_m"], rel=1e-6)


def test_the_weibull_case_gives_the_plots_of_biomass(shared):
    plots = sinkbook.run(shared / "cases/nouragues-weibull")["periods"][0]["plots"]
    assert [plot["agb_t_ha"] for plot in plots] == pytest.approx([462.555500812559, 343.059845407445], rel=1e-8)


@pytest.mark.parametrize(
    ("model", "height_m", "expected"),
    [
        ("log1", np.exp(0.5) * DBH_CM**0.7, [0.5, 0.7]),
        ("log2", np.exp(0.2 + np.log(DBH_CM) - 0.08 * np.log(DBH_CM) ** 2), [0.2, 1, -0.08]),
        ("weibull", 30 * (1 - np.exp(-((DBH_CM / 20) ** 1.3))), [30, 20, 1.3]),
        ("michaelis", 40 * DBH_CM / (25 + DBH_CM), [40, 25]),
    ],
)
def test_an_exact_curve_is_found_again(model, height_m, expected):
    fitted = heights.fit(model, DBH_CM, height_m)
    assert [fitted.a, fitted.b, fitted.c][: len(expected)] == pytest.approx(expected, rel=1e-7)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize(
    ("model", "curve", "true"),
    [
        ("weibull", lambda dbh, a, b, c: a * (1 - np.exp(-((dbh / b) ** c))), [30, 15, 1.2]),
        ("michaelis", lambda dbh, a, b: a * dbh / (b + dbh), [40, 15]),
    ],
)
def test_few_and_scattered_heights_give_the_curve_of_scipy(model, curve, true, seed):
    """SciPy searches over all the coefficients, from the true ones. One height in each sample is doubled."""
    random = np.random.default_rng(seed)
    dbh_cm = random.uniform(3, 70, 25).round()
    height_m = curve(dbh_cm, *true) * random.lognormal(0, 0.15, 25)
    height_m[np.argsort(dbh_cm)[8]] *= 2
    expected = curve_fit(curve, dbh_cm, height_m, true, ftol=1e-15, xtol=1e-15, maxfev=5000)[0]
    fitted = heights.fit(model, dbh_cm, height_m)
    assert heights.predict(model, fitted, dbh_cm) == pytest.approx(curve(dbh_cm, *expected), rel=1e-5)


@pytest.mark.parametrize("power", [1.1, 1.6, 2.3, 3.5])
def test_heights_that_never_level_off_are_refused_wherever_the_search_stops(power):
    """These bend upwards more than any Weibull curve, which comes ever closer as `a` and `b` grow without end."""
    for thickest_cm in range(20, 60, 4):
        dbh_cm = np.linspace(10, thickest_cm, 20)
        with pytest.raises(heights.FitError, match="does not converge"):
            heights.fit("weibull", dbh_cm, 25 * (dbh_cm / thickest_cm) ** power + 1e-3 * dbh_cm**4 / thickest_cm**3)


@pytest.mark.parametrize("model", heights.MODELS)
def test_row_order_does_not_matter(model):
    random = np.random.default_rng(3)
    dbh_cm = random.uniform(5, 60, 300).round()
    height_m = 35 * dbh_cm / (20 + dbh_cm) * random.lognormal(0, 0.1, 300)
    order = random.permutation(300)
    one, other = heights.fit(model, dbh_cm, height_m), heights.fit(model, dbh_cm[order], height_m[order])
    assert heights.predict(model, one, dbh_cm) == pytest.approx(heights.predict(model, other, dbh_cm), rel=1e-13)


@pytest.mark.parametrize(
    ("model", "dbh_cm", "height_m", "reason"),
    [
        ("log1", DBH_CM[:14], DBH_CM[:14], "there are 14"),
        ("log1", np.full(20, 10.0), DBH_CM[:20], "too few different diameters"),
        ("log2", np.tile([10.0, 20.0], 10), DBH_CM[:20], "too few different diameters"),
        ("weibull", DBH_CM, DBH_CM * 0.8, "does not converge"),
        ("weibull", DBH_CM, np.full(40, 12.0), "does not converge"),
        ("michaelis", DBH_CM, DBH_CM**1.2, "does not converge"),
        ("michaelis", DBH_CM, 40 - DBH_CM / 2, "does not converge"),
    ],
)
def test_a_model_that_the_pairs_do_not_settle_is_refused(model, dbh_cm, height_m, reason):
    with pytest.raises(heights.FitError, match=reason):
        heights.fit(model, dbh_cm, height_m)
