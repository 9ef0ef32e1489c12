"""The monitoring plan's data that is fixed at validation, in the columns of AR-AM0010's Annex 1."""

from collections.abc import Iterable, Iterator
from datetime import date

from sinkbook.book.math_layout import as_text
from sinkbook.core.language import _, some
from sinkbook.methodologies.ar_am0010.settings import own_settings
from sinkbook.reports.document.model import Block, Grid, Math, Words
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parameter_lists import Described, fixed_parameters

_RECENT, _ANY = _("Current or recent"), _("Any date")
#: How new Annex 1 wants a value to be, by the start of its symbol. The first that fits counts.
_VINTAGES = {
    ("B[AB", "b[TREE", "b[SHRUB", "Δb[", "G[w", "BEF[", "I[V", "V[", "R[G"): _RECENT,
    ("CE", "CF[", "D[", "R[", "t[C,"): _ANY,
}


def fixed_data(filing: Filing) -> Iterator[Block]:
    found = list(fixed_parameters(filing))
    rows: list[list[Words]] = [
        [one.symbol, one.unit, one.label, one.value, _vintage(one), [one.source, one.coverage]] for one in found
    ]
    headers = [_("Data or parameter"), _("Unit"), _("Description"), _("Value"), _("Vintage of the data")]
    headers.append(_("Data sources and geographical scale"))
    note = _(
        "The vintage is how new the methodology's Annex 1 wants the value to be. A dash means that it does not list it."
    )
    if found:
        yield Grid(_("Data fixed at validation"), headers, rows, [note, found[0].check], widths=(13, 9, 28, 16, 11, 23))
    yield _records(filing)


def _vintage(parameter: Described) -> Words:
    symbol = as_text(parameter.symbol.node) if isinstance(parameter.symbol, Math) else ""
    return next((vintage for starts, vintage in _VINTAGES.items() if symbol.startswith(starts)), "–")


def _dated(days: Iterable[date]) -> Words:
    return some(distinct) if (distinct := sorted(set(days))) else "–"


def _records(filing: Filing) -> Grid:
    """What Annex 1 lists that is no single number, beside the dates of those that the project holds."""
    settings, own = filing.settings, own_settings(filing.settings)
    covers = [one.date for one in settings.land.cover] if settings.land else []
    forests = [one.date for one in own.baseline_forestry.planted_forest] if own.baseline_forestry else []
    rows: list[list[Words]] = [
        [
            _("Maps and images of the land cover at the start"),
            _("At most two years before the start"),
            _dated(sorted(day for day in covers if day <= settings.project.start)[-1:]),
        ],
        [
            _("Earlier maps and images of the land cover"),
            _("Dates that show the forest on 31 December 1989, and whether the land regenerates"),
            _dated(sorted({day for day in covers if day <= settings.project.start})[:-1]),
        ],
        [_("Planted forest in the region"), _("Dates that show the rate of planting"), _dated(forests)],
        [_("Surveys of the old vegetation"), _RECENT, _dated(one.date for one in own.baseline_survey)],
        [_("Climate data"), _RECENT, "–"],
        [_("Maps of soil, landform and elevation"), _("The most recent"), "–"],
        [_("National and sectoral policies, and the CDM's decisions"), _("All that apply"), "–"],
        [_("Costs and revenues"), _("Current, with the risks of the market"), "–"],
    ]
    headers = [_("Data or parameter"), _("Vintage of the data"), _("Dates in this project")]
    note = _("A dash means that the calculation holds no dated record of this kind. File it with the evidence.")
    return Grid(_("Maps and records behind the design"), headers, rows, note, widths=(38, 38, 24))
