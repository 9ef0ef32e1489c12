"""The figure that a narrative or a template cites as {{periods.0.net}}, or as {{periods.0.net:2}} with two decimals."""

import re
from typing import Any

from sinkbook.book import Cell, Parameter
from sinkbook.calculation.headlines import results_of
from sinkbook.carbon.crediting import reporting_periods
from sinkbook.core.findings import InputError, refusal
from sinkbook.core.language import _
from sinkbook.reports.document.model import AS_GIVEN, PERCENT, TENTHS, WHOLE, Figure, Words
from sinkbook.reports.figure_paths import find
from sinkbook.reports.filings.filing import Filing

PLACEHOLDER = re.compile(r"\{\{\s*([^{}]{1,200}?)\s*\}\}")
_DECIMALS = re.compile(r"(.*?)\s*:\s*(\d)")
_SPEC_BY_UNIT = {"t CO2e": WHOLE, "ha": TENTHS, "t/ha": TENTHS, "t CO2e/ha": TENTHS}


def cited(filing: Filing, placeholder: str) -> Words:
    """`period` stands for the period of a monitoring report. Raises InputError, naming the nearest figure."""
    path, decimals = given.groups() if (given := _DECIMALS.fullmatch(placeholder)) else (placeholder, None)
    found = _of_period(filing, path.removeprefix("period.")) if path.startswith("period.") else _at(filing, path)
    if isinstance(found, str):
        return found
    spec = _usual_spec(found, path)
    return Figure(found, spec if decimals is None else f",.{decimals}{'%' if spec == PERCENT else 'f'}")


def _at(filing: Filing, path: str) -> Cell | Parameter | str | float:
    try:
        return find(filing.calculation, path)
    except InputError:
        if (found := _beside_the_book(filing, path)) is None:
            raise
    return found


def _of_period(filing: Filing, name: str) -> Cell | Parameter | str | float:
    """What a methodology reports beside trees, such as rice, has periods of its own, with or without trees."""
    if filing.period is None:
        message = _("Only a monitoring report has a period of its own. Name one, as in periods.0.net.")
        raise refusal("figure-unknown", message)
    own: dict[str, Cell | str] = {"start": str(filing.period_start), "end": str(filing.period_end)}
    if table := filing.book.tables.get(reporting_periods.TABLE):
        steps = reporting_periods.statement_steps(filing.calculation.methodology.reported).present_in(table)
        own |= {step: Cell(table[step], filing.period) for step in steps.names}
    # The web app reads narratives before any document has added this table.
    if whole := filing.book.tables.get("this_period"):
        own |= {one: Cell(whole[one]) for cell in results_of(filing.calculation) if (one := cell.column.name) in whole}
    if "periods" in filing.book:
        try:
            return _at(filing, f"periods.{filing.period}.{name}")
        except InputError:
            if name not in own:
                raise
    if name not in own:
        message = _("This period has no such figure. It has: {names}.", names=[f"period.{one}" for one in own])
        raise refusal("figure-unknown", message)
    return own[name]


def _beside_the_book(filing: Filing, path: str) -> str | float | None:
    """A date, a name or an area of the land: what the results hold that no formula of the project's book gives."""
    calculation, general = filing.calculation, filing.settings.project
    about = {
        "name": general.name,
        "start": str(general.start),
        "methodology": calculation.methodology.title.render(filing.lang),
    }
    node: Any = calculation.results() | {"project": about}
    for step in path.split("."):
        if isinstance(node, list) and step.isascii() and step.isdigit() and int(step) < len(node):
            node = node[int(step)]
        elif isinstance(node, dict) and step in node:
            node = node[step]
        else:
            return None
    return node if isinstance(node, str | int | float) and not isinstance(node, bool) else None


def _usual_spec(found: Cell | Parameter | float, path: str) -> str:
    if not isinstance(found, Cell):
        return TENTHS if "_ha" in path and not isinstance(found, Parameter) else AS_GIVEN
    if found.column.name in ("uncertainty", "irr"):
        return PERCENT
    if found.column.name == "year":
        return ".0f"
    return (
        WHOLE if found.column.whole or abs(found.value or 0) >= 1000 else _SPEC_BY_UNIT.get(found.column.unit, ",.4g")
    )
