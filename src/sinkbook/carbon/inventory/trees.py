"""From a stem's measurements to its biomass (AR-TOOL14, Appendix 1)."""

from collections.abc import Callable

import numpy as np

from sinkbook.book import Column, Formula, Input, Table
from sinkbook.book.expression import BLANK, Choice, Expr, bind, first_given, maximum, where
from sinkbook.book.parse import parse
from sinkbook.book.values import sums_by
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory.age_factors import measured_factor
from sinkbook.carbon.inventory.field_rows import Samples
from sinkbook.carbon.inventory.species import species_input
from sinkbook.core.language import Text, _, some
from sinkbook.project import frames
from sinkbook.project.density import origin as density_origin
from sinkbook.project.settings.trees import STEM_VARIABLES
from sinkbook.project.stems import equation_reads

#: The most that a stem may weigh: several times the largest tree known.
MOST_AGB_KG = 5e6


def add_biomass(
    account: Account,
    stems: Table,
    samples: Samples,
    columns: dict[str, Column],
    wanted: np.ndarray | None = None,
    bef: Callable[[], Expr] | None = None,
) -> None:
    """Give a table with a `species` link each stem's `agb_kg`. `columns` holds dbh, h and rcd.

    With `wanted`, only those rows are stems, and the rest get 0. Trees that the project did not plant bring
    their own `bef`, and have no least diameter.
    """
    species = account.project.species
    density: Expr = stems.species.wood_density
    if (table := account.project.densities) and samples.has("found_density"):
        stems.found_density = Input(
            samples.numbers("found_density"),
            _("Wood density, looked up"),
            "t/m³",
            _("{source}: by species, then genus, family and plot", source=table.source),
            lambda row: density_origin(table, samples.item(row, "density_level")),
            symbol="D_TABLE",
        )
        density = first_given(stems.found_density, density)
    if samples.has("wood_density"):
        stems.wood_density = samples.input("wood_density")
        density = first_given(stems.wood_density, density)
    stems.density = Formula(
        first_given(density, BLANK),
        _("Wood density used"),
        "t/m³",
        TOOL14("Appendix 1, eq. 5"),
        optional=True,
        symbol="D_USED",
    )

    # Species that share an equation share one option, which keeps a long species list quick.
    species_at = stems.species.values if wanted is None else stems.species.values * wanted
    names: dict[tuple[str | None, str | None], list[object]] = {}
    option_of = np.zeros(len(species.entries) + 1, dtype=np.min_scalar_type(len(species.entries)))
    for at in np.flatnonzero(sums_by(species_at, None, len(option_of))):
        key = (species.entries[at - 1].agb_kg, species.entries[at - 1].volume_m3) if at else (None, None)
        names.setdefault(key, []).append(species.label(int(at) - 1) if at else "–")
        option_of[at] = list(names).index(key)
    read = columns | {"rho": stems.density}

    def equation(agb_kg: str | None, volume_m3: str | None) -> Expr:
        result = bind(parse(agb_kg or volume_m3 or "0", STEM_VARIABLES), read)
        if not volume_m3:
            return result
        return result * stems.density * (bef() if bef else measured_factor(account, stems, "bef")) * 1000

    keys = list(names) or [(None, None)]
    choice = Choice(
        option_of[species_at], tuple(equation(*key) for key in keys), tuple(some(names.get(key, []), 3) for key in keys)
    )
    stems.equation_kg = Formula(
        choice, _("Result of the species' equation"), "kg", TOOL14("Appendix 1, eq. 4, 5"), symbol="B_EQ"
    )
    agb_kg = maximum(0, stems.equation_kg)
    if bef is None and any(entry.least_dbh_cm for entry in species.entries):
        agb_kg = where(_too_thin(account, stems, samples, columns["dbh"]), 0, agb_kg)
    stems.agb_kg = Formula(agb_kg, _("Above-ground biomass"), "kg", TOOL14("Appendix 1, eq. 4, 5"), symbol="B_AG")
    _check_results(account, stems, samples, columns)


def _too_thin(account: Account, stems: Table, samples: Samples, dbh_cm: Column) -> Column:
    if "least_dbh_cm" not in (species := account.book["species"]):
        species.least_dbh_cm = species_input(account, "least_dbh_cm")
    stems.too_thin = Formula(
        first_given(dbh_cm, 0) < first_given(stems.species.least_dbh_cm, 0),
        _("Under the least diameter"),
        "",
        account.cite_rule("least_diameter"),
        symbol="I_THIN",
    )
    if len(thin := np.flatnonzero(stems.too_thin.values)):
        account.unused_rows += samples.unused(stems.too_thin.values == 1, "too_thin")
        message = _(
            "Stems under their species' least_dbh_cm count for nothing: {count:,} (rows {rows}).",
            count=len(thin),
            rows=some(samples.at(None)(row)["row"] for row in thin[:8]),
        )
        account.findings.warning("under-least-diameter", message, **samples.at(dbh_cm.name)(thin[0]))
    return stems.too_thin


def _check_results(account: Account, stems: Table, samples: Samples, columns: dict[str, Column]) -> None:
    species, findings, values = account.project.species, account.findings, stems.equation_kg.values
    counted = stems.too_thin.values == 0 if "too_thin" in stems else True
    if len(negative := np.flatnonzero((values < 0) & counted)):
        message = _(
            "Stems for which the equation is negative count as 0: {count:,} (rows {rows}). "
            "Use an equation that is fitted on stems this small.",
            count=len(negative),
            rows=some(samples.at(None)(row)["row"] for row in negative[:8]),
        )
        findings.warning("equation-negative", message, **samples.at("dbh_cm")(negative[0]))
    faulty = np.flatnonzero(~(values <= MOST_AGB_KG))
    if not len(faulty):
        return
    at = stems.species.values[faulty] - 1
    by_volume = np.array([bool(entry.volume_m3) for entry in species.entries])
    no_density = (equation_reads(species, "rho")[at] | by_volume[at]) & np.isnan(stems.density.values[faulty])
    _entries, first = np.unique(at[no_density], return_index=True)

    def name_of(row: int) -> str:
        return species.names[stems.species.values[row] - 1]

    def lacks_density(row: int) -> Text:
        return _(
            "This stem has no wood density. Give one here, or as wood_density of the species {name}.", name=name_of(row)
        )

    frames.row_errors(findings, "value-missing", faulty[no_density][first], lacks_density, samples.at("wood_density"))
    # A height that could not be modelled has an error of its own.
    no_height = equation_reads(species, "h")[at] & np.isnan(columns["h"].values[faulty]) & bool(findings.errors)

    def not_finite(row: int) -> Text:
        return _(
            "The equation of {name} gives no finite, possible biomass for this stem of {dbh} cm: {equation}. Mend it.",
            name=name_of(row),
            dbh=float(columns["dbh"].values[row]),
            equation=species.entries[stems.species.values[row] - 1].equation,
        )

    frames.row_errors(
        findings, "equation-not-finite", faulty[~no_density & ~no_height], not_finite, samples.at("dbh_cm")
    )
