"""Whether each equation suits the stems that it is used on: their species, and the felled trees."""

import numpy as np
from numpy.typing import NDArray

from sinkbook.core.language import _, some
from sinkbook.core.queries import Cautious
from sinkbook.defaults import published
from sinkbook.project.cautious_plots import times
from sinkbook.project.species import DEFAULT
from sinkbook.review.facts import Facts
from sinkbook.review.genera import PLANTATION_GENERA, genera_named_in, genus_of
from sinkbook.review.measured_stems import MeasuredStems

#: An equation is queried when this share of the biomass that it gives comes from stems that it does not suit.
_UNSUITED = 0.2
#: The same, as a share of the whole monitoring's biomass, below which nothing is asked.
_SLIGHT = 0.01


def _unsuited(facts: Facts, measured: MeasuredStems, stems: NDArray[np.bool_]) -> dict[int, tuple[float, Cautious]]:
    """The species entries in which these stems weigh enough to ask about, each with their share of it."""
    entry_at, size = measured.column("species_at"), len(facts.project.species.entries)
    whole_t, faulty_t = np.bincount(entry_at, measured.agb_t, size), np.bincount(entry_at, measured.agb_t * stems, size)
    found = {}
    for at in np.flatnonzero((faulty_t >= _UNSUITED * whole_t) & (faulty_t >= _SLIGHT * whole_t.sum())).tolist():
        rows = measured.span.start + np.flatnonzero(stems & (entry_at == at))
        found[at] = (
            float(faulty_t[at] / whole_t[at]),
            Cautious(_("those stems left out"), columns={"trees.agb_kg": times(rows, 0)}),
        )
    return found


def _made_for(facts: Facts, position: int) -> set[str]:
    """The genera that an equation was made for, as far as the catalogue, its source or another entry tells."""
    species = facts.project.species
    entry = species.entries[position]
    if known := published.catalogued(entry.agb_kg or ""):
        return {known.genus} if known.genus else set()
    if "rho" in (entry.agb_kg or ""):
        return set()
    own = facts.settings.species[species.names[position]]
    source = entry.source if own.equation else facts.settings.species[DEFAULT].source
    if named := genera_named_in(source):
        return named
    sharing = (name for name, other in facts.settings.species.items() if other.equation == entry.equation)
    return set([genus for genus in map(genus_of, sharing) if genus in PLANTATION_GENERA][:1])


def other_species(facts: Facts) -> None:
    species = facts.project.species
    for measured in facts.stems:
        genera, strangers = measured.genera, {}
        for name_at, (name, genus) in enumerate(zip(measured.stems.names, genera, strict=True)):
            at = species.position(name) if genus else -1
            if at < 0 or not species.entries[at].equation or facts.passes_felled_test(at):
                continue
            if (made_for := _made_for(facts, at)) and genus not in made_for:
                strangers[name_at] = at
        if not strangers:
            continue
        for at, (share, cautious) in _unsuited(
            facts, measured, np.isin(measured.column("name_at"), [*strangers])
        ).items():
            found = sorted({str(measured.stems.names[name_at]) for name_at, own in strangers.items() if own == at})
            day, compared = measured.inventory.monitoring.date, some(sorted(_made_for(facts, at)))
            message = _(
                "The equation of {name} is one for {genera}, but on {day} {share:.0%} of the biomass that it gives is "
                "in {found}. Give them an equation of their own, or test it on felled trees.",
                name=species.names[at],
                genera=compared,
                day=day,
                share=share,
                found=some(found, 4),
            )
            facts.findings.query(
                "equation-other-species",
                message,
                kind="contradiction",
                subject=f"{species.names[at]}:{day}",
                values={"equation": species.entries[at].equation, "species": found},
                compared_with=_("the trees that the equation was made for: {genera}", genera=compared),
                cautious=cautious,
                key=f"species.{species.names[at]}",
            )


def felled_trees(facts: Facts) -> None:
    """Where the methodology demands the test, a miss fails it. Elsewhere only an overestimate is queried."""
    for at, (file, verdict) in facts.felled_tests.items():
        if verdict.passes:
            continue
        name = facts.project.species.names[at]
        message = _(
            "The equation of {name} fails its test on the {trees} felled trees of {file}: its total is {bias:+.1%} off "
            "their weight. It must be within 10%, and must not overestimate. Fit a local one with sinkbook equation.",
            name=name,
            trees=verdict.trees,
            file=file,
            bias=verdict.bias,
        )
        if "equations-tested" in facts.catalogue.ids:
            facts.findings.failed("equation-fails-test", message, key=f"species.{name}")
        elif verdict.bias > 0:
            cautious = None
            if "trees" in facts.book:
                rows = facts.book["trees"].species.values == at + 1
                words = _("that biomass lowered to the felled trees' weight")
                cautious = Cautious(words, columns={"trees.agb_kg": times(rows, 1 / (1 + verdict.bias))})
            facts.findings.query(
                "equation-fails-test",
                message,
                kind="contradiction",
                subject=name,
                values={"equation": facts.project.species.entries[at].equation, "bias": round(verdict.bias, 3)},
                compared_with=_("the felled trees of {file}", file=file),
                cautious=cautious,
                key=f"species.{name}",
            )


CHECKS = {
    "equation-other-species": other_species,
    "equation-fails-test": felled_trees,
}
