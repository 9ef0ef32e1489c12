"""What was done and what happened in a monitoring report's period: planting, survival, events and checks."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from sinkbook.book import Table
from sinkbook.core.language import _
from sinkbook.project.declarations import declaration
from sinkbook.reports.document.chapters.common import book_grid, listed, with_unit
from sinkbook.reports.document.chapters.field_data import quality_controls
from sinkbook.reports.document.chapters.review import register
from sinkbook.reports.document.model import (
    AS_GIVEN,
    PERCENT,
    TENTHS,
    WHOLE,
    Block,
    Figure,
    Grid,
    Paragraph,
    Words,
)
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parts.conditions import conditions_grid
from sinkbook.review.survival import survival_and_growth

_AGAINST_PLAN = dict.fromkeys(("area_ha", "period_ha", "period_replanted_ha", "so_far_ha"), TENTHS)
_PLANTINGS = {"prepared_ha": TENTHS, "planted_ha": TENTHS, "replanted_ha": TENTHS, "trees_per_ha": WHOLE}
_COUNTS = {"planted_per_ha": WHOLE, "alive_per_ha": WHOLE, "survival": PERCENT}
_EVENTS = {"area_ha": AS_GIVEN, "amount": AS_GIVEN, "tco2e": TENTHS}
_RATES = {
    "survival": (_("Live share of the recorded trees"), "", PERCENT),
    "survival_since_last": (_("Survival since the last monitoring"), "", PERCENT),
    "dbh_growth_cm_yr": (_("Growth in diameter"), "cm/yr", ",.2f"),
    "agb_growth_t_ha_yr": (_("Growth in above-ground biomass"), "t/ha/yr", TENTHS),
}


def rows_in_period(filing: Filing, table: Table | None) -> list[int]:
    """For a table of dated entries."""
    return [row for row, day in enumerate(table.names["date"].values) if filing.in_period(day)] if table else []


def planted(filing: Filing) -> Iterator[Block]:
    book, lang = filing.book, filing.lang
    if "plantings" not in book:
        yield from [Paragraph(_("The project has entered no records of planting."), "open")] if "strata" in book else []
        return
    specs = _AGAINST_PLAN | {"so_far_share": PERCENT}
    grid = book_grid(_("Planting against the plan"), book["planted_strata"], specs, lang)
    days = filing.calculation.account.strata.values("planted")
    rows = [
        [cells[0], str(day or filing.settings.project.start), *cells[1:]]
        for cells, day in zip(grid.rows, days, strict=False)
    ]
    note = [grid.note, _("The planned date and the area are those of the strata as first drawn.")]
    yield Grid(grid.caption, [grid.headers[0], _("Planned date"), *grid.headers[1:]], rows, note)
    if own := rows_in_period(filing, book["plantings"]):
        yield book_grid(_("Plantings in the period"), book["plantings"], _PLANTINGS, lang, own)


def survival(filing: Filing) -> Iterator[Block]:
    if "strata" not in filing.book:
        return
    # A count on the monitoring's own date describes the period that it closes.
    start, end = filing.period_start, filing.period_end or date.max
    table = filing.book.tables.get("survival")
    rows = [row for row, day in enumerate(table.names["date"].values) if start < day <= end] if table else []
    if table and rows:
        yield book_grid(_("Survival counts in the period"), table, _COUNTS, filing.lang, rows)
    else:
        yield Paragraph(_("No count of survival is recorded in this period."))


def growth_rates(filing: Filing) -> Iterator[Block]:
    if "stand_strata" not in filing.book:
        return
    strata = survival_and_growth(filing.calculation.account)[-1]
    shown = {name: about for name, about in _RATES.items() if any(one[name] is not None for one in strata)}
    headers = [_("Stratum"), *(with_unit(label, unit, filing.lang) for label, unit, _spec in shown.values())]
    rows: list[list[Words]] = [
        [one["stratum"], *(Figure(one[name], spec) for name, (_label, _unit, spec) in shown.items())] for one in strata
    ]
    note = _("Biomass growth is the yearly mean since the stratum was last measured, or else since it was planted.")
    yield from listed(_("Survival and growth in the plots"), headers, rows, note=note) if shown else ()


def events(filing: Filing) -> Iterator[Block]:
    blocks = [*_emissions(filing), *_cuts(filing), *_registers(filing)]
    yield from blocks or [Paragraph(_("No fire, cut, disturbance or leakage is recorded in this period."))]


def _emissions(filing: Filing) -> Iterator[Block]:
    for table in (filing.book[name] for name in ("fire", "emission") if name in filing.book):
        if rows := rows_in_period(filing, table):
            yield events_grid(filing, table.title, table, _EVENTS, rows)


def events_grid(filing: Filing, caption: Words, table: Table, specs: dict[str, str], rows: list[int]) -> Grid:
    """Some rows of the fires or of the other emissions. A note says why a small fire has no emissions."""
    grid = book_grid(caption, table, specs, filing.lang, rows)
    if "counts" in table and any(not table.counts.values[row] and not table.tco2e.values[row] for row in rows):
        slight = _("A fire has no emissions if too little of the project burnt in its year for it to count.")
        return replace(grid, note=[grid.note, slight])
    return grid


def _cuts(filing: Filing) -> list[Grid]:
    kinds = declaration("harvest.*.kind").words
    rows: list[list[Words]] = [
        [
            *(str(one.date), one.stratum, kinds[one.kind]),
            Figure(one.area_ha, AS_GIVEN) if one.area_ha else _("The whole stratum"),
            str(one.replanted) if one.replanted and filing.in_period(one.replanted) else "–",
        ]
        for one in filing.settings.harvest
        if filing.in_period(one.date)
    ]
    headers = [_("Date"), _("Stratum"), _("Kind of cut"), _("Area, ha"), _("Date of replanting")]
    return listed(_("Thinnings and harvests"), headers, rows)


def _registers(filing: Filing) -> Iterator[Block]:
    """An entry without a date, such as a source of leakage that is insignificant, holds in every period."""
    for name in "disturbances", "leakage":
        if kept := filing.calculation.review.registers.get(name):
            rows = [row for row in kept.rows if all(filing.in_period(one) for one in row if isinstance(one, date))]
            yield from register(replace(kept, rows=tuple(rows))) if rows else ()


def field_checks(filing: Filing) -> Iterator[Block]:
    own = [one for one in filing.calculation.controls if one.inventory.monitoring.date == filing.period_end]
    blocks = list(quality_controls(replace(filing.calculation, controls=own)))
    absent = _("No table of a second crew's measurements, or of records typed again, is entered for this period.")
    yield from blocks or ([Paragraph(absent)] if filing.settings.monitoring[-1].trees else [])


def conditions_held(filing: Filing) -> Iterator[Block]:
    """Those that must hold in every period, and any other requirement that is failed or open."""
    held = [one for one in filing.calculation.review.requirements if one.throughout or one.status in ("failed", "open")]
    yield from conditions_grid(_("Conditions of every period, and any requirement not met"), held)
