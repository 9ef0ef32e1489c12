"""The published growth curves that a project may pick by name: those fitted to measured stands, and the IPCC's."""

import re
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal

from sinkbook.core.language import Text, _
from sinkbook.defaults import growth_bounds, published
from sinkbook.defaults.data_files import read_toml

Level = Literal["low", "median", "high"]
LEVELS: dict[Level, Text] = {
    "low": _("Low: nine sites in ten do better"),
    "median": _("Median: the typical site"),
    "high": _("High: one site in ten does better"),
}
_NAME = re.compile(r"[A-Za-z _-]+")
_DATA = {
    "planted": "Bukoski et al. 2022, doi:10.5281/zenodo.6555216",
    "natural": "Cook-Patton et al. 2020, doi:10.5281/zenodo.3983644",
}
_FITTED = {
    "eucalyptus": _("Eucalypts in the tropics and subtropics"),
    "pine": _("Pines in the tropics and subtropics"),
    "teak": _("Teak"),
    "acacia": _("Acacias in the tropics and subtropics"),
    "broadleaf": _("Other broadleaves planted in the tropics"),
    "subtropical-broadleaf": _("Other broadleaves planted in the subtropics"),
    "conifer": _("Other conifers in the tropics and subtropics"),
    "chinese-fir": _("Chinese fir (Cunninghamia)"),
    "temperate-pine": _("Temperate pines"),
    "douglas-fir": _("Douglas fir (Pseudotsuga)"),
    "larch": _("Temperate and boreal larches"),
    "spruce": _("Temperate spruces"),
    "poplar": _("Temperate poplars"),
    "oak": _("Temperate oaks"),
    "regrowth-wet": _("Natural regrowth in the wet tropical lowlands"),
    "regrowth-moist": _("Natural regrowth in the moist tropical lowlands"),
    "regrowth-montane": _("Natural regrowth in the tropics above 1,000 m"),
}
CONTINENTS = {
    "americas": _("Americas"),
    "africa": _("Africa"),
    "asia": _("Asia"),
    "insular-asia": _("Insular Asia"),
}
_ZONES = {
    "wet": _("tropical rainforest zone"),
    "moist": _("tropical moist deciduous zone"),
    "dry": _("tropical dry zone"),
    "shrubland": _("tropical shrubland zone"),
    "montane": _("tropical mountains"),
    "subtropical-humid": _("subtropical humid zone"),
    "subtropical-dry": _("subtropical dry zone"),
    "subtropical-steppe": _("subtropical steppe"),
    "subtropical-montane": _("subtropical mountains"),
}
_STANDS = {
    "eucalyptus": _("Eucalypts"),
    "pine": _("Pines"),
    "teak": _("Teak"),
    "broadleaf": _("Other planted broadleaves"),
    "regrowth": _("Natural regrowth"),
    "fallow": _("Agroforestry in the tropics: tree fallow"),
    "alley-cropping": _("Agroforestry in the tropics: alley cropping"),
    "multistrata": _("Agroforestry in the tropics: several storeys"),
    "parkland": _("Agroforestry in the tropics: scattered trees in fields"),
    "shaded-perennial": _("Agroforestry in the tropics: coffee or cacao under shade"),
    "silvoarable": _("Agroforestry in the tropics: rows of trees among crops"),
    "silvopasture": _("Agroforestry in the tropics: trees in pasture"),
    "oil-palm": _("Oil palm"),
    "rubber": _("Rubber"),
}


@dataclass(frozen=True)
class GrowthCurve:
    """Above-ground biomass in t/ha. `median` is an equation in `age`, and `factors` turn it into each level.

    `countries` and `places` (longitude and latitude, to 2 degrees) are where its sites lie. The IPCC names none.
    """

    name: str
    label: Text
    source: Text
    median: str
    factors: dict[Level, float]
    #: The curve is flat from this age on.
    last_age_yr: float
    sites: int | None = None
    countries: list[str] = field(default_factory=list)
    places: list[list[int]] = field(default_factory=list)

    def equation(self, level: Level) -> str:
        return self.median if level == "median" else f"{self.factors[level]:g} * {self.median}"


def _fitted(name: str, fit: dict[str, Any]) -> GrowthCurve:
    source = _(
        "Fitted by Sinkbook to {sites} sites of {studies} studies in {data}",
        sites=fit["sites"],
        studies=fit["studies"],
        data=_DATA[fit["kind"]],
    )
    median = "{ceiling_t_ha} * (1 - exp(-{rate_per_yr} * min(age, {last_age_yr})))^{shape}".format(**fit)
    factors: dict[Level, float] = {"low": fit["low"], "median": 1, "high": fit["high"]}
    where = fit["sites"], fit["countries"], fit["places"]
    return GrowthCurve(name, _FITTED[name], source, median, factors, fit["last_age_yr"], *where)


def _of_ipcc(name: str, row: dict[str, Any], spreads: dict[str, list[float]]) -> GrowthCurve:
    """The IPCC gives no percentiles of sites, so the fitted sites lend theirs.

    High stays within the IPCC's own range, and under the fastest plantations on record.
    """
    label = _STANDS[row["stand"]]
    if "zone" in row:
        label = Text("{items}", items=[label, CONTINENTS[row["continent"]], _ZONES[row["zone"]]])
    rate, young_yr, most = row["rate_t_ha_yr"], row["young_yr"], row["most_t_ha"]
    grown, last_age_yr = f"{rate:g} * min(age, {young_yr})", min(most / rate, young_yr)
    on_record = int(100 * growth_bounds.most_agb_t_ha(row["stand"], last_age_yr) / (rate * last_age_yr)) / 100
    if later_rate := row.get("later_rate_t_ha_yr"):
        grown += f" + {later_rate:g} * max(age - {young_yr}, 0)"
        last_age_yr += max(most - rate * young_yr, 0) / later_rate
    low, high = spreads["natural" if row["stand"] == "regrowth" else "planted"]
    factors: dict[Level, float] = {"low": low, "median": 1, "high": min(high, row.get("upper", high), on_record)}
    source = _("{document}, table {table}", document="IPCC 2019, vol. 4", table=row["tables"])
    return GrowthCurve(name, label, source, f"min({grown}, {most:g})", factors, last_age_yr)


@cache
def curves() -> dict[str, GrowthCurve]:
    fitted, ipcc = read_toml("growth_fitted.toml"), read_toml("growth_ipcc.toml")
    found = [_fitted(name, fit) for name, fit in fitted["curves"].items()]
    found += [_of_ipcc(name, row, fitted["spread"]) for name, row in ipcc.items()]
    return {curve.name: curve for curve in found}


def named(value: object) -> GrowthCurve | None:
    """The curve that a setting names, whatever its case. None for pairs, an equation or any other name."""
    is_word = isinstance(value, str) and _NAME.fullmatch(value)
    return curves().get(published.plain(str(value)).replace(" ", "-")) if is_word else None
