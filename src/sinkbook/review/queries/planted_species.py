"""Whether the species that are planted and measured agree with what the project says of them."""

from collections import Counter

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sinkbook.carbon.pools.growth import species_of_strata
from sinkbook.carbon.strata import name_strata
from sinkbook.core.language import Text, _, some
from sinkbook.review.facts import Facts
from sinkbook.review.genera import NITROGEN_FIXERS, PLANTATION_GENERA, genus_of
from sinkbook.review.measured_stems import MeasuredStems
from sinkbook.review.outcome import sentences
from sinkbook.review.queries.former_land import is_exempt_as_restoration, without_land

#: A plot is of one species when that holds this share of its biomass.
_PURE = 0.8
#: A stratum is queried when this share of its plots are of another species.
_STRAY_PLOTS = 0.2
_FEW_FIXERS = 0.1


def _share_of_genera(facts: Facts, genera: frozenset[str]) -> float:
    """Their largest share of the project: by the strata's species and areas, or by any monitoring's biomass."""
    strata = facts.account.strata
    area_ha = strata.numbers("area_ha")
    shares = [area_ha[[genus_of(name) in genera for name in strata.values("species")]].sum() / area_ha.sum()]
    for measured in facts.stems:
        by_name = measured.shares("name_at", len(measured.stems.names))
        shares.append(by_name[[genus in genera for genus in measured.genera]].sum())
    return float(max(shares))


def _clear_felled(facts: Facts) -> NDArray[np.bool_]:
    """The strata whose species has a rotation, or that have a harvest on record."""
    rotates = np.array([*(bool(entry.rotation_years) for entry in facts.project.species.entries), False])
    felled = rotates[species_of_strata(facts.account)]
    felled[[facts.stratum_of(cut.stratum) for cut in facts.settings.harvest if cut.kind == "harvest"]] = True
    return felled


def restoration(facts: Facts) -> None:
    strata = facts.account.strata
    whole = facts.settings.project.activity == "restoration"
    claimed = np.ones(len(strata), dtype=bool) if whole else strata.numbers("restoration_fraction") > 0.5
    if not claimed.any() or not (whole or "native-share-contradicted" in facts.catalogue.codes):
        return
    felled = claimed & _clear_felled(facts)
    timber = claimed & np.array([genus_of(name) in PLANTATION_GENERA for name in strata.values("species")])
    signs: list[Text] = []
    if felled.any():
        signs.append(_("The trees of {names} are clear-felled.", names=name_strata(facts.account, felled)))
    if planted := timber.any() or (whole and _share_of_genera(facts, PLANTATION_GENERA) > 0.5):
        signs.append(_("It plants the species of commercial plantations, such as pine, eucalypt or teak."))
    if not signs:
        return
    let_in_ha = facts.mapped_ha({"forest", "plantation", "natural"}) if is_exempt_as_restoration(facts) else 0
    if let_in_ha:
        signs.append(_("That word makes {area:,.1f} ha of mapped forest and natural cover eligible.", area=let_in_ha))
    key = "activity" if whole else "restoration_fraction"
    head = _("{key} says that this is ecological restoration.", key=key)
    tail = _("Call it a plantation, or say how it restores the natural ecosystem.")
    facts.findings.query(
        "restoration-contradicted",
        sentences([head, *signs, tail]),
        kind="contradiction",
        subject="",
        values={"clear_felled": {strata.names[row] for row in np.flatnonzero(felled)}, "timber_species": planted},
        compared_with=_("the species, their rotations and the harvests"),
        cautious=without_land(facts, max(0, 1 - let_in_ha / strata.numbers("area_ha").sum())) if let_in_ha else None,
        **({"key": "project.activity"} if whole else strata.at(int((felled | timber).argmax()), key)),
    )


def native_share(facts: Facts) -> None:
    """None of the plantation genera is a native of Colombia's farmland, but for rubber in the Amazon."""
    strata = facts.account.strata
    for row in np.flatnonzero(strata.numbers("native_fraction") > 0.5).tolist():
        if genus_of(species := strata.values("species")[row]) in PLANTATION_GENERA - {"Hevea"}:
            share = float(strata.numbers("native_fraction")[row])
            message = _(
                "native_fraction is {share:.0%} in {name}, whose species, {species}, is an exotic. Mend one.",
                share=share,
                name=strata.names[row],
                species=species,
            )
            facts.findings.query(
                "native-share-contradicted",
                message,
                kind="contradiction",
                subject=strata.names[row],
                values={"native_fraction": share, "species": species},
                compared_with=_("the stratum's species"),
                cautious=None,
                **strata.at(row, "native_fraction"),
            )


def nitrogen_fixers(facts: Facts) -> None:
    if (share := _share_of_genera(facts, NITROGEN_FIXERS)) < _FEW_FIXERS:
        return
    names = [*facts.account.strata.values("species"), *(name for each in facts.stems for name in each.stems.names)]
    found = sorted(NITROGEN_FIXERS.intersection(map(genus_of, set(names))))
    message = _(
        "Trees of genera that fix nitrogen ({genera}) make up {share:.0%} of the area or of the measured biomass. "
        "Check the species, or show that their share of the crowns is too small for nitrous oxide to matter.",
        genera=some(found),
        share=share,
    )
    facts.findings.query(
        "nitrogen-fixers-planted",
        message,
        kind="contradiction",
        subject="",
        values={"genera": found, "share": round(share, 1)},
        compared_with=_("a share of {share:.0%}", share=_FEW_FIXERS),
        cautious=None,
        key="species",
    )


def _pure_plots(facts: Facts, measured: MeasuredStems) -> dict[int, str]:
    """The plots that are nearly all of one kind of tree, by position, each with that kind."""
    kinds = [_kind(facts, name) for name in measured.stems.names]
    if len(set(kinds)) == 1 and kinds[0] is None:
        return {}
    # Neighbouring rows of one plot and name are added up first, which leaves few rows of a plantation to group.
    plot_at, name_at = measured.column("plot_at"), measured.column("name_at")
    firsts = np.flatnonzero(np.append(True, (plot_at[1:] != plot_at[:-1]) | (name_at[1:] != name_at[:-1])))
    runs = {"plot_at": plot_at[firsts], "name_at": name_at[firsts], "agb_t": np.add.reduceat(measured.agb_t, firsts)}
    sums = pl.DataFrame(runs).group_by("plot_at", "name_at").agg(pl.col("agb_t").sum())
    sums = sums.with_columns(kind=pl.Series(kinds, dtype=pl.String).gather(sums["name_at"]))
    sums = sums.group_by("plot_at", "kind").agg(pl.col("agb_t").sum())
    pure = sums.filter(pl.col("agb_t") > _PURE * pl.col("agb_t").sum().over("plot_at")).drop_nulls("kind")
    return dict(pure.sort("plot_at").select("plot_at", "kind").rows())


def _kind(facts: Facts, name: str | None) -> str | None:
    """A tree's genus, or else its own entry among the species."""
    own = facts.project.species.own_position(name) if name else None
    return genus_of(name) or (None if own is None else facts.project.species.names[own])


def strata_mixed(facts: Facts) -> None:
    of_strata = facts.account.strata.values("species")
    for measured in facts.stems:
        inventory, plots = measured.inventory, measured.inventory.plots.measured
        part_of = plots["part"].to_numpy()
        by_part: dict[int, dict[int, str]] = {}
        for plot, kind in _pure_plots(facts, measured).items():
            by_part.setdefault(int(part_of[plot]), {})[plot] = kind
        counts = np.bincount(part_of)
        for at, pure in by_part.items():
            part, stated = inventory.parts[at], of_strata[inventory.parts[at].stratum]
            commonest = Counter(pure.values()).most_common(1)[0][0]
            # A part may have been split off for its other species, and a stratum's trees may have a local name.
            is_whole = part.name in facts.account.strata.positions
            known = is_whole and genus_of(stated) in PLANTATION_GENERA
            expected = genus_of(stated) if known else commonest
            stray = [plot for plot, kind in pure.items() if kind != expected]
            mostly_pure = known or len(pure) > counts[at] / 2
            if not mostly_pure or len(stray) < max(1, _STRAY_PLOTS * counts[at]):
                continue
            names, others = plots["plot"].gather(stray).to_list(), sorted({pure[plot] for plot in stray})
            message = _(
                "On {day}, {count} of the {plots} plots of {name}, a stratum of {expected}, hold {others} instead: "
                "{names}. Check each plot's stratum and species, or split the stratum.",
                day=inventory.monitoring.date,
                count=len(stray),
                plots=int(counts[at]),
                name=part.name,
                expected=expected,
                others=some(others),
                names=some(names),
            )
            facts.findings.query(
                "stratum-species-mixed",
                message,
                kind="contradiction",
                subject=f"{part.name}:{inventory.monitoring.date}",
                values={"plots": set(names), "species": others},
                compared_with=_("the stratum's species"),
                cautious=None,
                **inventory.plots.sheet.at(plots["row"][stray[0]], "stratum"),
            )


CHECKS = {
    "restoration-contradicted": restoration,
    "native-share-contradicted": native_share,
    "nitrogen-fixers-planted": nitrogen_fixers,
    "stratum-species-mixed": strata_mixed,
}
