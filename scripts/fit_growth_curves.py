"""Fits the published growth curves, judges them on studies that were left out, and draws them.

    fit_growth_curves.py OBSERVATIONS.csv GROA_FOLDER

The data are not part of Sinkbook. OBSERVATIONS.csv is the planted-forest database of Bukoski et al. 2022
(doi:10.5281/zenodo.6555216), with each measurement joined to its site. GROA_FOLDER holds biomass_litter_CWD.csv and
sites.csv of Cook-Patton et al. 2020 (doi:10.5281/zenodo.3983644).

It writes defaults/growth_fitted.toml and the chart of docs/reference/species.md, and prints that page's table.
docs/reference/species.md explains the method.
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl
import tomlkit

from sinkbook.defaults import countries

ROOT = Path(__file__).resolve().parents[1]
CARBON_FRACTION = 0.47
#: A planting starts slowly, until its crowns close. Regrowth starts from thousands of stems and sprouts.
SHAPES = {"planted": 1.5, "natural": 1.0}
RATES_PER_YR = np.geomspace(0.02, 0.5, 120)
#: A group's own percentiles count for half when it has this many sites. The rest is the spread of all its kind.
SITES_FOR_HALF_WEIGHT = 25
#: Where high would be more than this many times low, a few failed stands set it. The shared spread is used.
WIDEST_RANGE = 5.9
#: A curve rises until the age that a tenth of its sites have reached, and at least this many.
LEAST_OLD_SITES = 3
OLDEST_YR = 60
HEAD = """\
# Made by scripts/fit_growth_curves.py. Do not edit.
# Median above-ground biomass in t/ha = ceiling_t_ha * (1 - exp(-rate_per_yr * min(age, last_age_yr)))^shape.
# `low` and `high` multiply it. `places` are longitude and latitude, to 2 degrees, where the curve has sites.
# Planted: Bukoski et al. 2022, doi:10.5281/zenodo.6555216, CC0.
# Natural: Cook-Patton et al. 2020, doi:10.5281/zenodo.3983644, CC BY 4.0.

"""

genus, zone, rain_mm = pl.col("genus"), pl.col("zone"), pl.col("rain_mm")
_WARM = zone.is_in(["Tropical", "Subtropical"])
_OTHER_BROADLEAF = pl.col("broadleaf") & ~genus.is_in(["Eucalyptus", "Tectona", "Acacia"])
_TROPICS = pl.col("lat").abs() < 23.5
_HIGHLAND = pl.col("elevation_m").fill_null(0) > 1000
GROUPS = {
    "planted": {
        "eucalyptus": _WARM & (genus == "Eucalyptus"),
        "pine": _WARM & (genus == "Pinus"),
        "teak": genus == "Tectona",
        "acacia": _WARM & (genus == "Acacia"),
        "broadleaf": (zone == "Tropical") & _OTHER_BROADLEAF,
        "subtropical-broadleaf": (zone == "Subtropical") & _OTHER_BROADLEAF,
        "conifer": _WARM & ~pl.col("broadleaf") & ~genus.is_in(["Pinus", "Cunninghamia"]),
        "chinese-fir": genus == "Cunninghamia",
        "temperate-pine": (zone == "Temperate") & (genus == "Pinus"),
        "douglas-fir": genus == "Pseudotsuga",
        "larch": ~_WARM & (genus == "Larix"),
        "spruce": (zone == "Temperate") & (genus == "Picea"),
        "poplar": ~_WARM & (genus == "Populus"),
        "oak": ~_WARM & (genus == "Quercus"),
    },
    "natural": {
        "regrowth-wet": _TROPICS & ~_HIGHLAND & (rain_mm > 2000),
        "regrowth-moist": _TROPICS & ~_HIGHLAND & (rain_mm >= 1000) & (rain_mm <= 2000),
        "regrowth-montane": _TROPICS & _HIGHLAND,
    },
}
#: The names of countries that the data spell their own way.
_COUNTRIES = {"Congo": "CG", "Democratic Republic of Congo": "CD", "Cote d'Ivoire": "CI", "Turkey": "TR"}
_COUNTRIES |= {"Myanmar": "MM", "Venezuela/Columbia": "VE"}


def _read(path: Path) -> pl.DataFrame:
    return pl.read_csv(path, infer_schema_length=None, null_values="NA", encoding="utf8-lossy")


def planted_stands(observations: Path) -> pl.DataFrame:
    return _read(observations).select(
        "age",
        "country",
        study="study_id",
        site="site_id",
        agb=pl.col("agc") / CARBON_FRACTION,
        lon="longitude",
        lat="latitude",
        genus=pl.col("binomial").str.extract(r"^(\w+)"),
        zone=pl.col("gez_class").str.extract(r"^(\w+)"),
        broadleaf=pl.col("type").str.contains("broadleaf"),
    )


def natural_stands(folder: Path) -> pl.DataFrame:
    """Regrowth on former cropland or pasture. After logging or fire, trees of the old forest are counted too."""
    measure = pl.col("variables.name")
    stands = _read(folder / "biomass_litter_CWD.csv").filter(
        measure.is_in(["aboveground_biomass", "aboveground_carbon"]),
        pl.col("refor.type") == "SNR",
        pl.col("prior").str.contains(r"\b(PA|SC|C)\b"),
    )
    sites = _read(folder / "sites.csv").unique("site.id", keep="first", maintain_order=True).drop("study.id")
    stands = stands.join(sites, on="site.id", maintain_order="left").select(
        age="stand.age",
        country="site.country",
        study="study.id",
        site="site.id",
        agb=pl.col("mean_ha") / pl.when(measure == "aboveground_carbon").then(CARBON_FRACTION).otherwise(1),
        lon="long_dec",
        lat="lat_dec",
        rain_mm="AMP",
        elevation_m=pl.col("elevation").cast(float, strict=False),
    )
    return stands.filter(pl.col("age") >= 1, pl.col("agb") > 0)


@dataclass(frozen=True)
class Median:
    ceiling_t_ha: float
    rate_per_yr: float
    shape: float
    last_age_yr: int

    def at(self, age: np.ndarray) -> np.ndarray:
        return self.ceiling_t_ha * (1 - np.exp(-self.rate_per_yr * np.minimum(age, self.last_age_yr))) ** self.shape

    def site_logs(self, stands: pl.DataFrame) -> np.ndarray:
        """For each site, the mean logarithm of its stock over the curve's."""
        site = np.unique(stands["site"], return_inverse=True)[1]
        logs = np.log(stands["agb"].to_numpy() / self.at(stands["age"].to_numpy()))
        return np.bincount(site, logs) / np.bincount(site)


def fit_median(stands: pl.DataFrame, shape: float) -> Median:
    """The rate by least squares on logarithms, with each site weighed alike. The middle site sets the height."""
    oldest = np.sort(stands.group_by("site").agg(pl.col("age").max())["age"])
    last_age_yr = int(min(oldest[-max(LEAST_OLD_SITES, len(oldest) // 10)], OLDEST_YR))
    weights = stands.select(1 / pl.len().over("site")).to_series().to_numpy()
    bends = shape * np.log(1 - np.exp(-RATES_PER_YR[:, None] * np.minimum(stands["age"].to_numpy(), last_age_yr)))
    logs = np.log(stands["agb"].to_numpy()) - bends
    squares = np.square(logs - np.average(logs, axis=1, weights=weights)[:, None]) @ weights
    rate_per_yr = round(float(RATES_PER_YR[squares.argmin()]), 4)
    ceiling_t_ha = np.exp(np.median(Median(1, rate_per_yr, shape, last_age_yr).site_logs(stands)))
    return Median(round(float(ceiling_t_ha), 1), rate_per_yr, shape, last_age_yr)


@dataclass(frozen=True)
class Fit:
    median: Median
    low: float
    high: float
    has_shared_spread: bool


def fit_groups(stands: pl.DataFrame, kind: str) -> tuple[dict[str, Fit], np.ndarray]:
    """Each group's curve, and the 10th and 90th percentiles of the sites of all groups together."""
    groups = {name: stands.filter(chosen) for name, chosen in GROUPS[kind].items()}
    medians = {name: fit_median(own, SHAPES[kind]) for name, own in groups.items()}
    logs = {name: medians[name].site_logs(own) for name, own in groups.items()}
    pooled = np.percentile(np.concatenate(list(logs.values())), [10, 90])
    fits = {}
    for name, own in logs.items():
        weight = len(own) / (len(own) + SITES_FOR_HALF_WEIGHT)
        blended = weight * np.percentile(own, [10, 90]) + (1 - weight) * pooled
        too_wide = bool(np.ptp(blended) > np.log(WIDEST_RANGE))
        low, high = np.exp(pooled if too_wide else blended).round(3).tolist()
        fits[name] = Fit(medians[name], low, high, too_wide)
    return fits, np.exp(pooled)


def left_out(stands: pl.DataFrame, kind: str) -> pl.DataFrame:
    """Each study's sites against curves that were fitted without that study, and without those sites."""
    rows = []
    for (_study,), study in stands.filter(pl.any_horizontal(*GROUPS[kind].values())).group_by("study"):
        fits, _pooled = fit_groups(stands.join(study, on="site", how="anti"), kind)
        for name, chosen in GROUPS[kind].items():
            fit = fits[name]
            for (site,), own in study.filter(chosen).group_by("site"):
                ratio = float(np.exp(fit.median.site_logs(own)[0]))
                rows.append((name, site, ratio, float(fit.low <= ratio <= fit.high)))
    judged = pl.DataFrame(rows, ["name", "site", "ratio", "inside"], orient="row")
    # A site that several studies measured still counts once.
    return judged.group_by("name", "site").agg(pl.col("ratio").log().mean().exp(), pl.col("inside").mean())


def _entry(kind: str, fit: Fit, stands: pl.DataFrame) -> dict[str, object]:
    codes = {name: _COUNTRIES.get(name) or countries.code_of(name) for name in stands["country"]}
    assert all(codes.values()), codes
    places = {(2 * round(lon / 2), 2 * round(lat / 2)) for lon, lat in stands["lon", "lat"].rows()}
    return {
        "kind": kind,
        **vars(fit.median),
        "low": fit.low,
        "high": fit.high,
        "sites": stands["site"].n_unique(),
        "studies": stands["study"].n_unique(),
        "countries": sorted(set(codes.values())),
        "places": sorted(map(list, places)),
    }


def _table_row(name: str, fit: Fit, stands: pl.DataFrame, judged: pl.DataFrame) -> str:
    stocks = " / ".join(f"{level * fit.median.at(np.array(10)):.0f}" for level in (fit.low, 1, fit.high))
    cells = [f"`{name}`", stands["site"].n_unique(), stands["study"].n_unique(), fit.median.last_age_yr, stocks]
    cells += [f"{judged['inside'].mean():.1%}", f"{judged['ratio'].median():.2f}"]
    return f"| {' | '.join(map(str, cells))} | {fit.high / fit.low:.1f}{' †' * fit.has_shared_spread} |"


def draw(curves: dict[str, tuple[Fit, pl.DataFrame]]) -> None:
    """The tropical curves over their measurements."""
    from matplotlib.figure import Figure

    names = ["eucalyptus", "pine", "teak", "acacia", "broadleaf", "conifer", *GROUPS["natural"]]
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    ages = np.linspace(0, 40, 161)
    for name, axes in zip(names, figure.subplots(3, 3, sharex=True, sharey=True).flat, strict=True):
        fit, stands = curves[name]
        median = fit.median.at(ages)
        axes.fill_between(ages, fit.low * median, fit.high * median, color="#cfe5d3", lw=0, label="low to high")
        axes.scatter(stands["age"], stands["agb"], s=5, color="#555", alpha=0.5, lw=0, label="a measured stand")
        axes.plot(ages, median, color="#1d6b3a", lw=2, label="median")
        axes.set(xlim=(0, 40), ylim=(0, 500))
        axes.set_title(f"{name}, {stands['site'].n_unique()} sites", fontsize=10, loc="left")
        axes.spines[["top", "right"]].set_visible(False)
    figure.supxlabel("Age, years", fontsize=10)
    figure.supylabel("Above-ground biomass, t/ha", fontsize=10)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper right", ncols=3, frameon=False, markerscale=2)
    figure.savefig(ROOT / "docs/images/growth-curves.png", dpi=100)


def main(observations: Path, regrowth: Path) -> None:
    spread, entries, curves = {}, {}, {}
    for kind, stands in ("planted", planted_stands(observations)), ("natural", natural_stands(regrowth)):
        (fits, pooled), judged = fit_groups(stands, kind), left_out(stands, kind)
        spread[kind] = pooled.round(3).tolist()
        for name, fit in fits.items():
            own = stands.filter(GROUPS[kind][name])
            entries[name], curves[name] = _entry(kind, fit, own), (fit, own)
            print(_table_row(name, fit, own, judged.filter(name=name)))
    text = HEAD + tomlkit.dumps({"spread": spread, "curves": entries})
    (ROOT / "src/sinkbook/defaults/growth_fitted.toml").write_text(text, encoding="utf-8", newline="\n")
    draw(curves)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
