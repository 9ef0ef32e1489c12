"""Invented projects of any size."""

import json
from pathlib import Path

import numpy as np
import polars as pl

SETTINGS = """\
format = 1

[project]
name = "Invented benchmark"
methodology = "bcr0001-5.0"
start = 2010-01-01
crediting_years = 40
pools = ["dead_wood", "litter", "soil"]

[crediting]
risk_percent = 10

[site]
climate = "tropical_moist"
elevation_m = 600
rainfall_mm = 1400
soil = "lac"
land_use = "grassland"
management = "severely_degraded"
input = "low"
soil_disturbed_fraction = 0.05
tree_cover = 0.02
shrub_cover = 0.1
forest_agb_t_ha = 196
forest_growth_t_ha_yr = 7

[tables]
strata = "strata.csv"

[species."Pinus patula"]
volume_m3 = "0.00005 * dbh^1.87 * h^1.04"
wood_density = 0.42
source = "Invented"
growth.volume_m3_ha = [[5, 40], [10, 150], [20, 380]]
thinnings = [[8, 0.25]]

[species.default]
agb_kg = "0.0673 * (rho * dbh^2 * h)^0.976"
wood_density = 0.55
source = "Chave et al. 2014, eq. 4"
growth.agb_t_ha = "190 * (1 - exp(-0.11 * age))^2.1"
"""
MONITORING = '\n[[monitoring]]\ndate = 2020-01-01\nplots = "plots.csv"\ntrees = "trees.csv"\n'
SPECIES = ["Pinus patula", "Tectona grandis", "Cordia alliodora"]
IN_SPANISH = {
    "plot": "Parcela",
    "tree": "Árbol",
    "species": "Especie",
    "dbh_cm": "DAP (cm)",
    "height_m": "Altura total (m)",
}
TREES_PER_PLOT = 100


def write_strata(folder: Path, strata: int) -> None:
    folder.mkdir(parents=True)
    number = np.arange(strata)
    table = {
        "stratum": [f"S{at}" for at in number],
        "area_ha": 50 + number % 90,
        "species": np.array(SPECIES)[number % 3],
    }
    pl.DataFrame(table).write_csv(folder / "strata.csv")
    (folder / "project.toml").write_text(SETTINGS, encoding="utf-8")


def write_trees(folder: Path, trees: int, spanish: bool = False) -> None:
    """Twenty strata and three species. A fifth of the trees have a height, and one in fifty is dead."""
    write_strata(folder, 20)
    (folder / "project.toml").write_text(SETTINGS + MONITORING, encoding="utf-8")
    random, plots = np.random.default_rng(1), np.arange(trees // TREES_PER_PLOT)
    names = pl.Series([f"P{at}" for at in plots])
    pl.DataFrame({"plot": names, "stratum": [f"S{at % 20}" for at in plots], "plot_area_m2": 1000}).write_csv(
        folder / "plots.csv"
    )
    plot, tag = np.divmod(np.arange(trees), TREES_PER_PLOT)
    dbh_cm = random.lognormal(2.7, 0.25, trees)
    height_m = np.where(tag % 5, np.nan, 1.9 * dbh_cm**0.72 * random.lognormal(0, 0.08, trees))
    table = pl.DataFrame(
        {
            "plot": names.gather(plot),
            "tree": tag + 1,
            "species": pl.Series(SPECIES).gather(plot % 20 % 3),
            "dbh_cm": dbh_cm.round(1),
            "height_m": pl.Series(height_m.round(1), nan_to_null=True),
            "Estado" if spanish else "status": pl.Series(["vivo", "muerto"] if spanish else ["alive", "dead"]).gather(
                (random.random(trees) < 0.02).astype(int)
            ),
        }
    )
    if spanish:
        text = table.rename(IN_SPANISH).write_csv(separator=";", decimal_comma=True, line_terminator="\r\n")
        (folder / "trees.csv").write_bytes(text.encode("cp1252"))
    else:
        table.write_csv(folder / "trees.csv")


def write_holders(folder: Path, parcels: int, periods: int = 20) -> None:
    """Round parcels of 2 to 5 ha in ten strata, each with its own holder, and a monitoring of 100 plots every year."""
    folder.mkdir(parents=True)
    random, number, bearings = np.random.default_rng(1), np.arange(parcels), np.linspace(0, 2 * np.pi, 25)
    pl.DataFrame({"stratum": [f"S{at}" for at in range(10)], "species": SPECIES[0]}).write_csv(folder / "strata.csv")
    features = []
    for at in number:
        radius = random.uniform(7e-4, 11e-4) * random.uniform(0.9, 1.1, len(bearings))
        ring = np.column_stack([np.cos(bearings), np.sin(bearings)]) * radius[:, None]
        ring = (ring + np.array([-75 + at % 100 * 0.003, 5 + at // 100 * 0.003])).round(7).tolist()
        outline = {"type": "Polygon", "coordinates": [[*ring[:-1], ring[0]]]}
        named = {"parcel": f"P{at}", "stratum": f"S{at % 10}"}
        features.append({"type": "Feature", "properties": named, "geometry": outline})
    (folder / "parcels.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    holders = {"parcel": [f"P{at}" for at in number], "holder": [f"Holder {at + 1}" for at in number]}
    pl.DataFrame(holders | {"language": np.where(number % 2, "es", "en")}).write_csv(folder / "holders.csv")
    settings = SETTINGS + '\n[land]\nparcels = "parcels.geojson"\n\n[shares]\nholders = "holders.csv"\n'
    plots = {"plot": [f"Q{at}" for at in range(100)], "stratum": [f"S{at % 10}" for at in range(100)]}
    vigour = random.lognormal(0, 0.1, 100)
    for age in range(3, 3 + periods):
        pl.DataFrame(plots | {"agb_t_ha": vigour * age * random.normal(7, 0.02, 100)}).write_csv(folder / f"{age}.csv")
        change = "remeasured" if age > 3 else "independent"
        settings += f'\n[[monitoring]]\ndate = {2000 + age}-01-01\nplots = "{age}.csv"\nchange = "{change}"\n'
    (folder / "project.toml").write_text(settings.replace("start = 2010", "start = 2000"), encoding="utf-8")


def write_monitored(folder: Path, trees: int, monitorings: int) -> None:
    """The tests' large project, whose plots are measured again at each monitoring."""
    from simulate import big_project

    big_project(folder, trees, monitorings=monitorings)


def write_sealed(folder: Path, trees: int, periods: int) -> None:
    import sinkbook
    from sinkbook.core.reuse import Store, keeping

    write_monitored(folder, trees, periods)
    with keeping(Store()):
        for _period in range(periods):
            sinkbook.seal(folder, by="Benchmark", despite="The project is invented, and answers no requirement.")
