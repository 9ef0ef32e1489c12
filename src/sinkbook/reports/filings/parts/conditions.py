"""The methodology's conditions, each with how the project meets it."""

from collections.abc import Iterator, Sequence

from sinkbook.core.language import Text, _
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.chapters.review import evidence_files, status
from sinkbook.reports.document.model import Block, Grid, Styled, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.stated_values import quoted
from sinkbook.review.catalogue import catalogue
from sinkbook.review.requirements import Requirement

_BY_HOLDER = {
    "met": _("Declared by the holder."),
    "not_applicable": _("The holder declares that it does not apply."),
    "failed": _("The holder declares that it is not met."),
}
#: The conditions of a requirement under which only a monitoring can settle it.
_ONCE_MEASURED = ("monitored", "strata_carried")


def conditions_grid(caption: Text, requirements: Sequence[Requirement]) -> list[Grid]:
    rows: list[list[Words]] = [
        [[one.text, Styled("quiet", one.section)], _how(one), status(one.status)] for one in requirements
    ]
    headers = [_("Condition"), _("How the project meets it"), _("Status")]
    return [Grid(caption, headers, rows, widths=(37, 50, 13))] if rows else []


def _how(one: Requirement) -> Words:
    said = _BY_HOLDER.get(one.status) if one.settled_by == "answer" else None
    return [joined(filter(None, (said or one.reason, quoted(one.note))), " "), evidence_files(one.evidence)]


def _of_design(filing: Filing, subject: str, on_added_areas: bool = False) -> list[Requirement]:
    """What only a monitoring settles is left to the monitoring report, unless it is open or failed."""
    entries = {one.id: one for one in catalogue(filing.calculation.methodology.id).entries}
    return [
        one
        for one in filing.calculation.review.requirements
        if (entry := entries[one.id]).subject == subject
        and (entry.when == "areas_added") == on_added_areas
        and (entry.when not in _ONCE_MEASURED or one.status in ("open", "failed"))
    ]


def applicability(filing: Filing) -> Iterator[Block]:
    yield from conditions_grid(_("Conditions of applicability"), _of_design(filing, "applicability"))


def added_area_conditions(filing: Filing) -> Iterator[Block]:
    own = _of_design(filing, "applicability", on_added_areas=True)
    if any(one.status != "not_applicable" for one in own):
        yield from conditions_grid(_("Conditions on the areas that were added"), own)


def programme_tools(filing: Filing) -> Iterator[Block]:
    yield from conditions_grid(_("The programme's tools"), _of_design(filing, "programme"))


def baseline_conditions(filing: Filing) -> Iterator[Block]:
    yield from conditions_grid(_("Conditions on the baseline"), _of_design(filing, "baseline"))


def calculation_conditions(filing: Filing) -> Iterator[Block]:
    yield from conditions_grid(_("Conditions on the calculation"), _of_design(filing, "quantification"))


def leakage_conditions(filing: Filing) -> Iterator[Block]:
    yield from conditions_grid(_("Conditions on leakage"), _of_design(filing, "leakage"))


def permanence_conditions(filing: Filing) -> Iterator[Block]:
    yield from conditions_grid(_("Conditions on permanence"), _of_design(filing, "permanence"))
