"""The records of planting and survival. Where they disagree with the project, a query holds the requirement open."""

from sinkbook.core.language import _, some
from sinkbook.review.facts import Facts
from sinkbook.review.outcome import Outcome, met, unknown
from sinkbook.review.queries.planting_records import last_credited
from sinkbook.review.queries.survival_records import strata_with_counts_due

__all__ = ["planting_records", "survival_counts"]


def planting_records(facts: Facts) -> Outcome:
    if not (plantings := facts.account.plantings):
        return unknown(_("Name a table of plantings under [[establishment]], or answer with records kept elsewhere."))
    if absent := sorted(last_credited(facts.account).keys() - {one.stratum for one in plantings}):
        names = some(facts.account.strata.names[row] for row in absent)
        return unknown(_("No planting is on record for {names}.", names=names))
    for one in plantings:
        if one.cells.get("prepared_ha") is None and not one.cells.get("replanting"):
            return unknown(_("The area prepared is not given in {place}. Fill in prepared_ha.", place=one.origin))
    return met(_("The plantings on record agree with the strata, or a reason explains why not."))


def survival_counts(facts: Facts) -> Outcome:
    if not facts.account.survival_counts:
        return unknown(
            _("Name a table of survival counts under [[establishment]], or answer with records kept elsewhere.")
        )
    if due := strata_with_counts_due(facts.account):
        return unknown(_("Later counts were due in {names}. Add them in a further [[establishment]].", names=some(due)))
    return met(_("Each count that was due is on record, or its lack is explained."))
