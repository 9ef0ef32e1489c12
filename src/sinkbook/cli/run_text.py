"""A calculation at a glance. It only formats the book."""

from sinkbook.book import Cell, Table
from sinkbook.calculation.headlines import projections_of, results_of
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.credit_kinds import ISSUABLE
from sinkbook.carbon.steps import ROUNDING
from sinkbook.cli.queries_text import print_largest_queries
from sinkbook.cli.terminal import Terminal, Words
from sinkbook.core.language import _

_PERIODS_ACROSS = 4
_MOST_FINDINGS = 8


def print_summary(calculation: Calculation, terminal: Terminal) -> None:
    general, book, totals = calculation.project.settings.project, calculation.book, calculation.account.totals
    terminal.say(general.name or calculation.project.folder.root.resolve().name, "bold")
    about = [
        calculation.methodology.title,
        _("{years} years from {start}", years=calculation.account.years, start=general.start),
    ]
    if "area_ha" in totals:
        about.append(_("{area:,.1f} ha", area=float(totals.area_ha.values[0])))
    terminal.say(_("{items}", items=about))
    print_largest_queries(calculation, terminal)
    if "periods" in book:
        for first in range(0, book["periods"].size, _PERIODS_ACROSS):
            terminal.say()
            _print_periods(
                calculation, terminal, book["periods"], range(first, min(first + _PERIODS_ACROSS, book["periods"].size))
            )
        terminal.say(ROUNDING, "dim")
    terminal.say()
    results = results_of(calculation)
    for cell in (*results, *projections_of(calculation)):
        line = _("{label}: {value} t CO2e", label=cell.column.label, value=terminal.number(cell.value))
        terminal.say(line, "bold" if results and cell is results[0] else "")
    _print_findings(calculation, terminal)


def _print_periods(calculation: Calculation, terminal: Terminal, periods: Table, shown: range) -> None:
    figures = [calculation.figures["periods"][row] for row in shown]
    steps = calculation.account.steps.worth_showing(periods)

    def values(name: str, sign: int = 1, spec: str = ",.0f") -> list[str]:
        numbers = (Cell(periods[name], row).value for row in shown)
        return [terminal.number(number and sign * number, spec) for number in numbers]

    rows: list[list[Words]] = [[step.label, *values(step.name, step.sign)] for step in steps]
    rows.append([periods.uncertainty.label, *values("uncertainty", spec=".1%")])
    headers = ["t CO2e", *(f"{period['start']}\n{period['end']}" for period in figures)]
    terminal.table(headers, rows, bold=[at for at, step in enumerate(steps) if step.is_subtotal])
    for period in figures:
        amounts = ((one["year"], one[ISSUABLE.name].value) for one in period.get("vintages", ()))
        if vintages := [(year, credits) for year, credits in amounts if credits]:
            listed = " · ".join(f"{year}: {terminal.number(credits)}" for year, credits in vintages)
            terminal.say(_("Vintages to {end}: {listed}", end=period["end"], listed=listed))


def _print_findings(calculation: Calculation, terminal: Terminal) -> None:
    findings = [finding for finding in calculation.findings if not finding.query]
    # Open questions are many in a new project, and would bury the warnings about its data.
    pressing = [finding for finding in findings if finding.severity != "open"]
    if findings:
        terminal.say()
        terminal.findings(pressing[:_MOST_FINDINGS])
        terminal.say(
            _(
                "Requirements failed: {failed}. Open: {open}. Warnings: {warnings}. `sinkbook check` lists them all.",
                **calculation.tally,
            )
        )
