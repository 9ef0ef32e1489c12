"""The projected stock of a stand: growth curves, thinnings and rotations."""

import math

import numpy as np

from sinkbook.book import Formula, Input, LinkTo, Names, Parameter, Table
from sinkbook.book.expression import Choice, Expr, Match, bind, first_given, is_given, maximum, modulo, rounded, where
from sinkbook.book.parse import parse
from sinkbook.carbon.account import TCO2E_HA, Account, K
from sinkbook.carbon.citations import TOOL14
from sinkbook.carbon.inventory.age_factors import factor_at_age
from sinkbook.carbon.inventory.roots import stand_root_shoot
from sinkbook.carbon.inventory.species import require_density, source_of, species_input
from sinkbook.carbon.strata import name_strata
from sinkbook.core.findings import suggest
from sinkbook.core.language import _
from sinkbook.project.species_offers import common_name_hint

#: Keeps each species' ages apart in the one rising column that the curves are searched in.
_AGES_PER_SPECIES = 1000
_MODELLED = TOOL14("§8.2")


def species_of_strata(account: Account) -> np.ndarray:
    return np.array([account.project.species.position(name) for name in account.strata.values("species")])


def planted_species(account: Account) -> list[int]:
    """The positions of the species entries that some stratum is planted with."""
    return sorted(set(species_of_strata(account).tolist()) - {-1})


def can_project(account: Account) -> bool:
    """Whether every stratum has a growth curve, which a projection needs."""
    species = account.project.species
    grows = np.array([*(entry.growth.given is not None for entry in species.entries), False])
    lacking = ~grows[species_of_strata(account)]
    if grows.any() and lacking.any():
        first = int(lacking.argmax())
        name = account.strata.values("species")[first] or ""
        message = _(
            "There is no projection, as the species of {names} has no growth curve. "
            "Give it one, or name the stratum's species. {hint}",
            names=name_strata(account, lacking),
            hint=(common_name_hint(name) or suggest(name, species.names)) if species.own_position(name) is None else "",
        )
        severity = "warning" if account.settings.monitoring else "error"
        account.findings.add(severity, "growth-missing", message, **account.strata.at(first, "species"))  # type: ignore[arg-type]
    return not lacking.any()


def years_to_last_cut(account: Account, among: np.ndarray | slice = slice(None)) -> int | None:
    """The years until every stratum has had its first cut at or after the end of the crediting period.

    `among` gives the rows of the strata that count, if not all do.
    """
    entries, planted = account.project.species.entries, account.book["strata"].planted_yr.values[among]
    cuts = [
        start + rotation * max(1, math.ceil(round((account.years - start) / rotation, 9)))
        for start, position in zip(planted.tolist(), species_of_strata(account)[among].tolist(), strict=True)
        if (rotation := entries[position].rotation_years)
    ]
    return math.ceil(round(max(cuts), 9)) if cuts else None


def add_growth_inputs(account: Account) -> None:
    species, table = account.project.species, account.book["species"]
    positions = species_of_strata(account)
    account.book["strata"].species = LinkTo(table, positions, _("Species"))
    table.rotation_yr = species_input(account, "rotation_years")
    for position in set(positions.tolist()):
        if species.entries[position].growth.volume_m3_ha:
            require_density(account, position)
    curves = [(entry.growth.given or ("", ""))[1] for entry in species.entries]
    if any(isinstance(curve, list) for curve in curves):
        _add_curve_points(account, [curve if isinstance(curve, list) else [] for curve in curves])


def _add_curve_points(account: Account, curves: list[list[list[float]]]) -> None:
    names = account.project.species.names
    from_zero = [{0.0: 0.0} | {pair[0]: pair[1] for pair in curve} for curve in curves]
    points = [(at, age, value) for at, curve in enumerate(from_zero) for age, value in curve.items()]
    species, ages, values = zip(*points, strict=True)
    table = account.book.table(
        "curves",
        _("Growth curves"),
        len(points),
        lambda row: f"project.toml, species.{names[species[row]]}.growth",
        index="c",
    )
    table.species = Names([names[at] for at in species], _("Species"))
    table.species = LinkTo(account.book["species"], species, _("Species"))
    table.age_yr = Input(ages, _("Age"), "yr", symbol="AGE")
    table.stock = Input(values, _("Stock, in the curve's unit"), "t/ha, m³/ha", symbol="G_POINT")
    follows = [row + 1 if species[row + 1 : row + 2] == (at,) else -1 for row, at in enumerate(species)]
    table.next = LinkTo(table, follows, _("Next point"), symbol="c+1")
    slope = (table.next.stock - table.stock) / (table.next.age_yr - table.age_yr)
    table.slope = Formula(
        where(table.next > 0, slope, 0), _("Yearly growth until the next point"), "1/yr", _MODELLED, symbol="ΔG"
    )
    table.search_key = Formula(
        table.species * _AGES_PER_SPECIES + table.age_yr, _("Key to find the point by"), "", "", symbol="κ"
    )


def growing_ha(rows: Table) -> Expr:
    """For a table with a `stratum` link: the stratum's area, unless the methodology plants only a share of it."""
    return rows.stratum.growing_ha if "growing_ha" in rows.stratum.target else rows.stratum.area_ha


def add_projected_stock(account: Account, rows: Table, time: Expr) -> None:
    """Give a table with a `stratum` link the stand's `projected_agb_t_ha` and `projected_tco2e_ha` at a time."""
    entries = account.project.species.entries
    rows.species = LinkTo(account.book["species"], species_of_strata(account)[rows.stratum.values - 1], _("Species"))
    used, picks = np.unique(rows.species.values - 1, return_inverse=True)
    species, curves = rows.species, [entries[at].growth.given or ("", "") for at in used]

    def by_species(options: list[Expr]) -> Choice:
        return Choice(picks, tuple(options), tuple(map(account.project.species.label, used.tolist())))

    elapsed = maximum(0, time - rows.stratum.planted_yr)
    # In binary, 11 years are a hair short of five rotations of 2.2. Rounding keeps a cut in its year.
    in_rotation = modulo(rounded(modulo(elapsed, species.rotation_yr), 12), species.rotation_yr)
    age = where(is_given(species.rotation_yr), in_rotation, elapsed)
    rows.age_yr = Formula(age, _("Age of the stand"), "yr", _MODELLED, symbol="AGE")
    if "curves" in account.book:
        points = account.book["curves"]
        last_point = Match(species * _AGES_PER_SPECIES + rows.age_yr, points.search_key)
        rows.point = LinkTo(points, last_point, _("Last point of the curve that the stand has reached"))
    curve = by_species([_curve(account, at, rows) for at in used])
    rows.curve = Formula(
        where(rows.age_yr > 0, curve, 0), _("Value of the growth curve"), "t/ha, m³/ha", _MODELLED, symbol="G"
    )
    _check_curve(account, rows)
    standing = by_species([_thinned(account, at, rows) for at in used])
    rows.standing = Formula(
        standing, _("Value of the growth curve after thinnings"), "t/ha, m³/ha", _MODELLED, symbol="G_NET"
    )
    root_shoot = factor_at_age(account, rows, "root_shoot", rows.age_yr)
    above = {
        "agb_t_ha": lambda: rows.standing,
        "volume_m3_ha": lambda: rows.standing * species.wood_density * factor_at_age(account, rows, "bef", rows.age_yr),
        "biomass_t_ha": lambda: rows.standing / (1 + first_given(root_shoot, 0)),
    }
    rows.projected_agb_t_ha = Formula(
        by_species([above[kind]() for kind, _curve in curves]),
        _("Above-ground biomass"),
        "t/ha",
        TOOL14("Appendix 1, eq. 5"),
        symbol="b_AG,PLAN",
    )
    agb = rows.projected_agb_t_ha
    with_roots = agb * (1 + first_given(root_shoot, stand_root_shoot(account, agb)))
    biomass = by_species([rows.standing if kind == "biomass_t_ha" else with_roots for kind, _curve in curves])
    rows.projected_biomass_t_ha = Formula(
        biomass, _("Biomass with roots"), "t/ha", TOOL14("Appendix 1, eq. 4"), symbol="b_TREE"
    )
    rows.projected_tco2e_ha = Formula(
        K * species.carbon_fraction * rows.projected_biomass_t_ha,
        _("Projected stock"),
        TCO2E_HA,
        TOOL14("eq. 12"),
        symbol="c_TREE,PLAN",
    )


def _curve(account: Account, position: int, rows: Table) -> Expr:
    growth = account.project.species.entries[position].growth
    if published := growth.published:
        name, level = account.project.species.names[position], growth.level or "median"
        label = _(
            'Level {level} of the curve "{curve}" for {name}, over its median',
            level=level,
            curve=published.name,
            name=name,
        )
        factor = Parameter(
            f"species_{position + 1}_growth_level",
            published.factors[level],
            label,
            "",
            published.source,
            symbol=f"f_LEVEL,{position + 1}",
        )
        return account.book.parameter(factor) * bind(parse(published.median, ["age"]), {"age": rows.age_yr})
    if isinstance(curve := (growth.given or ("", ""))[1], str):
        return bind(parse(curve, ["age"]), {"age": rows.age_yr})
    return rows.point.stock + rows.point.slope * (rows.age_yr - rows.point.age_yr)


def _thinned(account: Account, position: int, rows: Table) -> Expr:
    name = account.project.species.names[position]
    standing = maximum(0, rows.curve)
    source = source_of(account, name, "thinnings") or f"project.toml, species.{name}.thinnings"
    for number, (age, share) in enumerate(account.project.species.entries[position].thinnings, 1):
        stem, fields = f"species_{position + 1}_thinning_{number}", {"number": number, "name": name}
        at_age = Parameter(
            f"{stem}_age",
            age,
            _("Age at thinning {number} of {name}", **fields),
            "yr",
            source,
            symbol=f"AGE_THIN,{position + 1}.{number}",
        )
        removed = Parameter(
            f"{stem}_share",
            share,
            _("Share removed by thinning {number} of {name}", **fields),
            "",
            source,
            symbol=f"f_THIN,{position + 1}.{number}",
        )
        reached = rows.age_yr >= account.book.parameter(at_age)
        standing = standing * where(reached, 1 - account.book.parameter(removed), 1)
    return standing


def _check_curve(account: Account, rows: Table) -> None:
    values, species = rows.curve.values, rows.species.values - 1
    # No forest on Earth holds as much, so such a curve has a wrong unit or coefficient.
    impossible = ~(values <= 10_000)
    for faulty in impossible, values < 0:
        for position in np.unique(species[faulty]):
            name = account.project.species.names[position]
            age = float(rows.age_yr.values[(faulty & (species == position)).argmax()])
            if faulty is impossible:
                message = _(
                    "The growth curve of {name} gives no finite, possible stock at age {age:.4g}. Mend it.",
                    name=name,
                    age=age,
                )
                account.findings.error("equation-not-finite", message, key=f"species.{name}.growth")
            else:
                message = _(
                    "The growth curve of {name} is negative at age {age:.4g}, and counts as 0 there. Check it.",
                    name=name,
                    age=age,
                )
                account.findings.warning("equation-negative", message, key=f"species.{name}.growth")
