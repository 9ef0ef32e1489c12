"""Whether a growth curve stays under the fastest plantations on record, and its species' published increments."""

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious
from sinkbook.defaults import growth_bounds, published
from sinkbook.project import botany
from sinkbook.project.cautious_plots import times
from sinkbook.review.queries.growth import on_record, projection_table


def check_growth_curves(account: Account) -> None:
    if "stratum_years" not in account.book:
        return
    rows, species = account.book["stratum_years"], account.project.species
    of_strata, planted_yr = account.book["strata"].species.values - 1, account.book["strata"].planted_yr.values
    for at in np.unique(of_strata).tolist():
        name, entry = species.names[at], species.entries[at]
        # The stratum that was planted first reaches every age.
        first = int(np.where(of_strata == at, planted_yr, np.inf).argmin())
        own = np.arange(first, rows.size, len(of_strata))
        own = own[rows.age_yr.values[own] >= 1]
        # A curve of whole biomass with no root ratio counts as above ground throughout.
        roots = 1.25 if entry.growth.biomass_t_ha and entry.root_shoot is None and not entry.root_shoot_by_age else 1
        ages, stocks = rows.age_yr.values[own], rows.projected_agb_t_ha.values[own] / roots
        kind = account.strata.values("species")[first] or name
        most = np.array([growth_bounds.most_agb_t_ha(kind, age) for age in ages])
        key = f"species.{name}.growth"
        if not (stocks > most).any() or any(query.column == key for query in account.findings.queries):
            continue
        worst = int((stocks / most).argmax())
        message = _(
            "The growth curve of {name} gives {stock:,.0f} t/ha above ground at {age:.0f} years, and the fastest "
            "plantations on record hold {most:,.0f}. Check its unit and its ages, or lower it.",
            name=name,
            stock=stocks[worst],
            age=ages[worst],
            most=most[worst],
        )
        lowered = times(rows.species.values == at + 1, most[worst] / stocks[worst])
        account.findings.query(
            "curve-above-published",
            message,
            kind="plausibility",
            subject=name,
            values={"growth": entry.growth.given, "wood_density": entry.wood_density, "bef": entry.bef},
            compared_with=on_record(),
            cautious=Cautious(_("the curve lowered to the published range"), columns={repr(rows.standing): lowered}),
            key=key,
        )


def check_mean_increments(account: Account) -> None:
    """The mean annual increment of each projected species against the highest that is published for it."""
    if (rows := projection_table(account)) is None:
        return
    species, increments = account.project.species, published.tables()["increment"]
    age_yr, stratum = rows.age_yr.values, rows.stratum.values - 1
    fastest = np.zeros(len(account.strata))
    np.maximum.at(fastest, stratum, np.where(age_yr >= 3, rows.standing.values / np.maximum(age_yr, 3), 0))
    entry_of = np.zeros(len(fastest), dtype=np.intp)
    entry_of[stratum] = rows.species.values - 1
    peaks: dict[tuple[str, int], float] = {}
    for name, at, peak in zip(account.strata.values("species"), entry_of.tolist(), fastest.tolist(), strict=True):
        key = (botany.binomial(name or ""), at)
        peaks[key] = max(peak, peaks.get(key, 0))
    for (name, at), peak in peaks.items():
        limits = [pair for known, pair in increments.values.items() if name in (known, botany.species_of(known))]
        if not limits or not peak:
            continue
        entry, highest = species.entries[at], max(pair[1] for pair in limits)
        if not entry.growth.volume_m3_ha:
            # Where the project states no factor, a generous one keeps a sound curve from being queried.
            density = entry.wood_density or published.tables()["wood_density"].values.get(botany.species_of(name), 0.8)
            roots = 1 + (0.45 if entry.root_shoot is None else entry.root_shoot) if entry.growth.biomass_t_ha else 1
            peak /= density * (entry.bef or 1.5) * roots
        if round(peak, 6) > highest:
            message = _(
                "The growth curve of {name} reaches a mean increment of about {peak:.1f} m³/ha a year, and the "
                "published range ends at {highest} ({source}). Support it with local data, or lower it.",
                name=name,
                peak=peak,
                highest=highest,
                source=increments.source,
            )
            slower = times(rows.species.values == at + 1, highest / peak)
            account.findings.query(
                "growth-above-range",
                message,
                kind="plausibility",
                subject=name,
                values={"m3/ha/yr": round(peak, 1)},
                compared_with=Text("{source}", source=increments.source),
                cautious=Cautious(_("the curve lowered to the published range"), columns={repr(rows.standing): slower}),
                key=f"species.{species.names[at]}.growth",
            )
