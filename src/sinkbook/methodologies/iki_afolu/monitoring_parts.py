"""IKI's own parts of the monitoring report, in the steps of §5.3 of its AFOLU guidance."""

from collections.abc import Iterator

import numpy as np

from sinkbook.book import Table
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.carbon.steps import ROUNDING, has_any
from sinkbook.core.language import _
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, STAGES
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS
from sinkbook.methodologies.iki_afolu.period_mitigation import parts_in, period_mitigation
from sinkbook.methodologies.iki_afolu.report import SEASONS, SOIL_STOCKS, form_grid
from sinkbook.methodologies.iki_afolu.reporting import AMOUNTS
from sinkbook.reports.document.chapters.common import TCO2E, book_grid, figure, in_tonnes, joined
from sinkbook.reports.document.model import (
    AS_GIVEN,
    PERCENT,
    TENTHS,
    Block,
    Figure,
    Grid,
    Headline,
    Headlines,
    Paragraph,
    Words,
)
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parameter_lists import fixed_parameters
from sinkbook.reports.filings.parts.period_work import rows_in_period

_YEARLY = {"rice_years": "reported_area_ha", "measure_years": "reported_activity"}


def period_result(filing: Filing) -> Iterator[Block]:
    column = period_mitigation(filing.book).reported_attributed
    yield Headlines([Headline(column.label, figure(column, spec=TENTHS), joined([TCO2E, filing.period_dates]))])


def parameters_applied(filing: Filing) -> Iterator[Block]:
    rows: list[list[Words]] = [[one.label, one.value, one.unit, one.source] for one in fixed_parameters(filing)]
    yield Grid(_("Parameters"), [_("Parameter"), _("Value"), _("Unit"), _("Source")], rows, widths=(36, 22, 14, 28))


def activity_reported(filing: Filing) -> Iterator[Block]:
    tables, period = filing.book.tables, filing.book["this_period"]
    for name, specs in ("rice_season", SEASONS), ("soil_survey", SOIL_STOCKS):
        if rows := rows_in_period(filing, tables.get(name)):
            yield book_grid(tables[name].title, tables[name], specs, filing.lang, rows)
    for name, column in _YEARLY.items():
        if table := tables.get(name):
            # An amount for a whole year counts in the period in which that year ends.
            year = table.year.values
            ended = (year > period.start_yr.values[0]) & (year <= period.end_yr.values[0])
            if rows := np.flatnonzero(ended & (table[column].values > 0)).tolist():
                yield book_grid(table.title, table, {column: AS_GIVEN}, filing.lang, rows)


def period_statement(filing: Filing) -> Iterator[Block]:
    table, row = filing.book[reporting_periods.TABLE], filing.period or 0
    steps = reporting_periods.statement_steps(AMOUNTS).worth_showing(table)
    if any(has_any(table, name) for name in steps.names):
        rows: list[list[Words]] = [[step.label, figure(table[step.name], row, TENTHS)] for step in steps]
        note = [_("Planting has its own statement.") if "periods" in filing.book else "", ROUNDING]
        strong = [at for at, step in enumerate(steps) if step.is_subtotal]
        yield Grid(
            in_tonnes(table[reporting_periods.REPORTED.name].label), [_("Item"), _("This period")], rows, note, strong
        )


def years_reported(filing: Filing) -> Iterator[Block]:
    """A year that the period's end cuts through would hold amounts of the next period."""
    book = filing.book
    if not (years := range(int(book["this_period"].end_yr.values[0]))):
        return
    yield Paragraph(_("These tables hold the project years that were over by the end of the period."))
    for part in parts_in(book):
        tables: list[Table] = [book[name] for stage in STAGES if (name := "_".join((stage, *part))) in book]
        if any(table.net.values[: len(years)].any() for table in tables):
            yield from (form_grid(table, filing.lang, years) for table in tables)


def period_attribution(filing: Filing) -> Iterator[Block]:
    period = period_mitigation(filing.book)
    share = Figure(filing.book.parameters["funding_share"], PERCENT)
    yield Paragraph(
        _("IKI's share of the funding is {share}. It applies to direct mitigation; indirect counts whole.", share=share)
    )
    rows: list[list[Words]] = [
        [
            joined([KINDS[kind], ROUTES[route]]),
            *(
                figure(period[f"{name}_{route}_{kind}"], spec=TENTHS)
                for name in ("planned", "reported", "gap", "attributed")
            ),
        ]
        for route, kind in parts_in(filing.book)
    ]
    total: list[Words] = [_("Total"), "", "", "", figure(period.reported_attributed, spec=TENTHS)]
    headers = [_("Kind"), _("Planned"), _("Reported"), _("Difference"), _("Attributed to IKI")]
    note = _("A project year that lies partly in the period counts by its days.")
    yield Grid(in_tonnes(_("Mitigation in the period")), headers, [*rows, total], note, [len(rows)])
