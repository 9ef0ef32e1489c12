"""Invented strata, plots and trees, the same on every machine."""

import csv
import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from sinkbook.core.language import _

_NATIVES = ("Cordia alliodora", "Cedrela odorata", "Tabebuia rosea", "Inga edulis", "Alnus acuminata")
#: AR-AM0010 allows few trees that fix nitrogen, so the reserve plants no Inga and no Alnus.
_RESERVE_NATIVES = (*_NATIVES[:3], "Quercus humboldtii", "Juglans neotropica")
_NATIVE_MIX = _("native mix")
_MONITORINGS = {"2020": 5.0, "2024": 9.54}
_PLOT_AREA_M2 = 400


@dataclass(frozen=True)
class Stand:
    """`dbh_cm_at_5` is the mean diameter at five years, and `site_spread` how much plots differ."""

    stratum: str
    plots: int
    trees: int
    planted_yr: float
    dbh_cm_at_5: float
    height_m_at_20_cm: float
    site_spread: float
    species: Sequence[str]


PLANTATION = (
    Stand("Pino", 14, 44, 0, 11.2, 17.5, 0.085, ["Pinus patula"]),
    Stand("Teca", 10, 36, 0.54, 11.6, 17.0, 0.10, ["Tectona grandis"]),
    Stand("Nativas", 8, 40, 1.04, 8.6, 14.0, 0.13, _NATIVES),
)
RESERVE = (
    Stand("Pajonal", 14, 40, 0, 8.4, 14.0, 0.04, _RESERVE_NATIVES),
    Stand("Matorral", 12, 40, 0.54, 8.9, 14.0, 0.04, _RESERVE_NATIVES),
)


def read_rows(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.reader(stream))


def write_table(path: Path, rows: Iterable[Iterable[object]]) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as stream:
        csv.writer(stream, lineterminator="\n").writerows(rows)


def _spread(draw: random.Random, deviation: float) -> float:
    """A factor near 1. Only `random()` is promised to repeat across Python versions."""
    return math.exp(deviation * 2 * (draw.random() + draw.random() + draw.random() - 1.5))


def write_inventories(folder: Path, stands: Sequence[Stand]) -> None:
    draw = random.Random(2015)
    plots: list[Sequence[object]] = [("plot", "stratum", "plot_area_m2", "slope_deg")]
    trees: dict[str, list[Sequence[object]]] = {
        name: [("plot", "tree", "species", "dbh_cm", "height_m", "status")] for name in _MONITORINGS
    }
    for stand in stands:
        for number in range(1, stand.plots + 1):
            plot, site = f"{stand.stratum[0]}{number:02}", _spread(draw, stand.site_spread)
            plots.append((plot, stand.stratum, _PLOT_AREA_M2, round(4 + 20 * draw.random())))
            for tag in range(1, stand.trees + 1):
                species = stand.species[int(draw.random() * len(stand.species))]
                vigour, slenderness, frailty = site * _spread(draw, 0.15), _spread(draw, 0.08), draw.random()
                for name, time_yr in _MONITORINGS.items():
                    age_yr = time_yr - stand.planted_yr
                    dbh_cm = stand.dbh_cm_at_5 * (age_yr / 5) ** 0.72 * vigour * _spread(draw, 0.03)
                    height_m = stand.height_m_at_20_cm * (dbh_cm / 20) ** 0.7 * slenderness
                    if frailty < 0.012 * age_yr:
                        trees[name].append((plot, tag, species, "", "", "dead"))
                    else:
                        trees[name].append(
                            (plot, tag, species, f"{dbh_cm:.1f}", f"{height_m:.1f}" if tag % 4 == 1 else "", "alive")
                        )
    for name, rows in trees.items():
        write_table(folder / name / "plots.csv", plots)
        write_table(folder / name / "trees.csv", rows)


def _write_felled(folder: Path, species: Sequence[str]) -> None:
    """Native trees that weigh a little more than the example's equation gives."""
    draw = random.Random(2019)
    rows: list[Sequence[object]] = [("species", "dbh_cm", "height_m", "agb_kg")]
    for number in range(20):
        dbh_cm = 5 + number
        height_m = round(14 * (dbh_cm / 20) ** 0.7 * _spread(draw, 0.08), 1)
        agb_kg = 0.069 * (0.48 * dbh_cm**2 * height_m) ** 0.976 * _spread(draw, 0.1)
        rows.append((species[number % len(species)], dbh_cm, height_m, f"{agb_kg:.1f}"))
    write_table(folder / "felled.csv", rows)


def _write_records(folder: Path, native_mix: str) -> None:
    """Each stratum was counted three months after its planting, and then each year."""
    plantings = (
        ("Pino", date(2015, 4, 1), "Pinus patula", 142.5, 142.5, 1111),
        ("Teca", date(2015, 10, 15), "Tectona grandis", 96.3, 96.3, 950),
        ("Nativas", date(2016, 4, 15), native_mix, 58.2, 58.2, 1050),
    )
    header = ("stratum", "planted", "species", "area_ha", "prepared_ha", "trees_per_ha")
    write_table(folder / "records" / "plantings.csv", [header, *plantings])
    counts: list[Sequence[object]] = [("stratum", "counted", "alive_per_ha")]
    for stratum, planted, *_rest, per_ha in plantings:
        first = planted + timedelta(days=91)
        for years in range(2025 - first.year):
            counts.append((stratum, first.replace(first.year + years), round(per_ha * (0.98 - 0.012 * years))))
    write_table(folder / "records" / "survival.csv", counts)


def _strata(folder: Path, *lines: str) -> None:
    write_table(folder / "strata.csv", (line.split(",") for line in lines))


def _plantation(folder: Path, lang: str) -> None:
    native_mix = _NATIVE_MIX.render(lang)
    _strata(
        folder,
        "stratum,area_ha,planted,species,climate,elevation_m,rainfall_mm,soil,management,soil_disturbed_fraction,"
        "tree_cover,trees_retained,shrub_cover",
        "Pino,142.5,2015-04-01,Pinus "
        "patula,tropical_montane,2300,2100,volcanic,moderately_degraded,0.06,0.02,false,0.08",
        "Teca,96.3,2015-10-15,Tectona grandis,tropical_moist,700,1450,lac,severely_degraded,0.08,0.01,false,0.06",
        f"Nativas,58.2,2016-04-15,{native_mix},tropical_moist,1300,1800,hac,severely_degraded,0.03,0.04,true,0.15",
    )
    write_inventories(folder, PLANTATION)
    _write_records(folder, native_mix)
    _write_felled(folder, _NATIVES)


def _reserve(folder: Path, _lang: str) -> None:
    _strata(
        folder,
        "stratum,area_ha,planted,vegetation,tree_agb_t_ha,shrub_agb_t_ha,trees_retained,cleared_fraction,"
        "shrub_growth_t_ha_yr,shrub_climax_t_ha,woody_cover,earlier_woody_cover,cover_record_years,planted_fraction,"
        "tree_climax_t_ha,burned_fraction",
        "Pajonal,118.4,2015-04-01,herbs_shrubs,0,0.8,false,0.6,0.02,,0.05,0.04,12,1,,0",
        "Matorral,64.7,2015-10-15,herbs_shrubs_trees,1.5,3.2,true,0.4,,7,0.18,0.07,12,1,3,0",
    )
    write_inventories(folder, RESERVE)
    _write_felled(folder, _RESERVE_NATIVES)


def _landscape(folder: Path, _lang: str) -> None:
    _strata(
        folder,
        "stratum,area_ha,planted,climate,elevation_m,rainfall_mm,soil,land_use,management,input,"
        "soil_disturbed_fraction,tree_cover,shrub_cover",
        "Riberas,85,2024-04-01,tropical_moist,320,1500,hac,grassland,severely_degraded,low,0.04,0,0",
    )


WRITERS = {"plantation": _plantation, "reserve": _reserve, "landscape": _landscape}
