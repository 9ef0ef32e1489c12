"""Prints the table of docs/reference/species.md that says how each equation of the catalogue does on felled trees.

    judge_equations.py FOLDER DENSITIES.csv

The data are not part of Sinkbook. FOLDER holds the felled trees of Chave et al. 2014 and three sets from the Biomass
And Allometry Database. DENSITIES.csv is version 2 of the Global Wood Density Database, for trees with no density.
"""

import re
import sys
from pathlib import Path

import polars as pl

from sinkbook.carbon.analysis.felled_trees import predict
from sinkbook.defaults import published

LEAST_TREES = 5
#: The felled trees' names, where the densities know them by another.
SYNONYMS = {"Albizia falcata": "Falcataria falcata", "Dipterocarp sp.": "Dipterocarpus sp."}


def felled_trees(folder: Path, densities: Path) -> dict[str, pl.DataFrame]:
    taxa = pl.read_csv(densities).filter(pl.col("level_tax") != "family")
    by_name = dict(taxa.select(pl.coalesce(pl.col("species").replace("", None), "genus"), "wsg").rows())

    def read(name: str) -> pl.DataFrame:
        trees = pl.read_csv(folder / name, null_values="NA", infer_schema_length=None)
        species = pl.col("species").replace(SYNONYMS).str.extract(r"^(\S+ \S+)")
        genus = species.str.extract(r"^(\S+)")
        rho = pl.coalesce(key.replace_strict(by_name, default=None) for key in (species, genus))
        trees = trees.with_columns(genus=genus, dbh="dbh_cm", h="height_m", rho=rho)
        return trees.rename({"d_basal_cm": "rcd"}, strict=False)

    chave = pl.read_csv(folder / "chave2014_harvest_trees.csv", infer_schema=False)
    sizes = {"dbh": "Trunk.diameter..cm.", "h": "Total.height..m.", "rho": "Wood.specific.gravity"}
    sizes["agb_kg"] = "Dry.total.AGB..kg."
    chave = chave.select(
        "Locality", "genus", **{ours: pl.col(theirs).cast(float, strict=False) for ours, theirs in sizes.items()}
    )
    chave = chave.drop_nulls(list(sizes)).filter(pl.col("dbh") >= 5)
    planted = read("baad_teak_gmelina_plantations.csv")
    return {
        "Pantropical": chave,
        "Colombia": chave.filter(pl.col("Locality").str.starts_with("Colombia")),
        "Panama, regrowth": read("agua_salud_vanBreugel2011.csv"),
        "Eucalyptus": read("eucalyptus_Epron2011.csv"),
        "Teak": planted.filter(genus="Tectona"),
        "Gmelina": planted.filter(genus="Gmelina"),
        "Mahogany": planted.filter(genus="Swietenia"),
        "Falcataria": planted.filter(genus="Falcataria"),
    }


def bias(equation: published.Equation, trees: pl.DataFrame) -> str:
    """The summed prediction over the summed weight, on the trees within the equation's range and of its genus."""
    needed = set(re.findall(r"\b(?:dbh|h|rho|rcd)\b", equation.agb_kg))
    if not needed <= set(trees.columns):
        return ""
    trees = trees.drop_nulls([*needed, "agb_kg"])
    for size, limits in ("dbh", equation.dbh_range_cm), ("rcd", equation.rcd_range_cm):
        trees = trees.filter(pl.col(size).is_between(*limits)) if limits else trees
    trees = trees.filter(genus=equation.genus) if equation.genus else trees
    if trees.height < LEAST_TREES:
        return ""
    predicted = predict(equation.agb_kg, {name: trees[name].to_numpy() for name in needed})
    return f"{predicted.sum() / trees['agb_kg'].sum() - 1:+.0%} ({trees.height:,})".replace("-0%", "+0%").replace(
        "-", "−"
    )


def main(folder: Path, densities: Path) -> None:
    sets = felled_trees(folder, densities)
    print(f"| Equation | {' | '.join(sets)} |\n|---|{'--:|' * len(sets)}")
    rows = {name: [bias(one, trees) for trees in sets.values()] for name, one in published.equations().items()}
    print("\n".join(f"| `{name}` | {' | '.join(cells)} |" for name, cells in rows.items() if any(cells)))
    print("\nNo trees to test:", ", ".join(f"`{name}`" for name, cells in rows.items() if not any(cells)))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
