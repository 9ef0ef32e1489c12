"""The data that the monitoring plan collects, in the columns of AR-AM0010's Annexes 2 and 3."""

from collections.abc import Iterator

import numpy as np

from sinkbook.book import Link
from sinkbook.book.notation import symbol
from sinkbook.book.text import unit_text
from sinkbook.core.language import Text, _
from sinkbook.methodologies.ar_am0010 import survey_tables
from sinkbook.methodologies.ar_am0010.settings import KINDS, own_settings
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.model import Block, Grid, Math, Paragraph, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parameter_lists import HOW, Described, monitored_parameters

_SURVEYED = {
    "survey_plots": survey_tables.PLOTS,
    "survey_trees": survey_tables.TREES,
    "survey_shrubs": survey_tables.SHRUBS,
}
_SURVEY_RULE = _(
    "Spread at least five plots over each stratum, each large enough for 10 to 15 trees. Where the old trees are very "
    "sparse, fewer plots will do. Measure shrubs in subplots placed at random within them."
)


def baseline_data(filing: Filing) -> Iterator[Block]:
    surveys = own_settings(filing.settings).baseline_survey
    if not surveys:
        yield Paragraph(
            _("The project estimates its baseline from the values fixed at validation. Measuring it is optional.")
        )
    elif any(one.control for one in surveys):
        yield Paragraph(_("The project measures its baseline, with control plots on like land that borders it."))
    else:
        yield Paragraph(_("The project measures its baseline on plots inside its boundary."))
    forestry = [one for one in monitored_parameters(filing) if one.group.startswith("baseline")]
    own = [*_reviewed(), *forestry, *_at_climax(filing), *_surveyed(filing)]
    yield from _collected(_("Data collected for the baseline"), "B", own)


def project_data(filing: Filing) -> list[Grid]:
    own = [one for one in monitored_parameters(filing) if not one.group.startswith("baseline")]
    return _collected(_("Data collected for the project's removals"), "P", own)


def _reviewed() -> Iterator[Described]:
    """Entries 1.01 to 1.03 of Annex 2, which are documents and not numbers."""
    each_period, region = _("At the start of each crediting period"), _("The whole region")
    check = _("File the documents with the evidence, and say whether the baseline scenario still holds.")
    for label, source in (
        (_("Policies that bear on the use of the land"), _("Official publications")),
        (_("Natural and human causes of change in the land's cover"), _("Official publications")),
        (_("Outline of the comparable region"), _("Official statistics, or maps of the region")),
    ):
        yield Described(label, "", "–", source, Text("–"), each_period, region, check)


def _at_climax(filing: Filing) -> Iterator[Described]:
    """Entries 1.05 to 1.07, for the kinds of vegetation that have a climax."""
    table = filing.book.tables.get("baseline_strata") or filing.book["strata"]
    source, once = _("Plots in like stands, or a forest inventory"), _("Once, at the start")
    check = _("Where the age cannot be measured, judge it from the height or the diameter.")
    for kind in KINDS:
        if (stock := table.columns.get(f"{kind}_climax_t_ha")) is None or np.isnan(stock.values).all():
            continue
        for column in stock, table[f"{kind}_years_to_climax"]:
            head = column.label, Math(symbol(column, filing.lang)), unit_text(column.unit, filing.lang), source
            yield Described(*head, HOW["estimated"], once, _("Each stratum that regenerates"), check)


def _surveyed(filing: Filing) -> Iterator[Described]:
    """Each measurement that the project's surveys hold."""
    for name, spec in _SURVEYED.items():
        if (table := filing.book.tables.get(name)) is None:
            continue
        for column in (table[one.name] for one in spec.columns if one.name in table.columns):
            if column.expr is None and not isinstance(column, Link) and not np.isnan(column.values).all():
                label, unit = _("{what}: {part}", what=table.title, part=column.label), column.unit
                head = label, Math(symbol(column, filing.lang)), unit_text(unit, filing.lang) or "–"
                when, where = _("At each survey"), _("Every plot, the empty ones too")
                yield Described(*head, _("The field sheets"), HOW["measured"], when, where, _SURVEY_RULE)


def _collected(caption: Text, letter: str, parameters: list[Described]) -> list[Grid]:
    """The procedures are too long for a column, so they stand below the table as numbered notes."""
    checks = list(dict.fromkeys(one.check for one in parameters))
    rows: list[list[Words]] = [
        [
            *(f"{letter}{number}", [one.label, "" if isinstance(one.symbol, str) else one.symbol], one.unit),
            *(one.source, str(one.how)[0], one.frequency, one.coverage),
            _("Note {number}", number=checks.index(one.check) + 1),
        ]
        for number, one in enumerate(parameters, 1)
    ]
    headers: list[Words] = [_("ID"), _("Data variable"), _("Unit"), _("Source"), "M/C/E"]
    headers += [_("Frequency"), _("Share that is monitored"), _("Comment")]
    notes: list[Words] = [_("M is measured, C calculated and E estimated. The ID numbers are this plan's own.")]
    notes += [joined([_("Note {number}", number=at), check], ": ") for at, check in enumerate(checks, 1)]
    return [Grid(caption, headers, rows, notes, widths=(5, 22, 6, 18, 6, 17, 17, 9))] if rows else []
