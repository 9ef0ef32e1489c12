"""One period's monitoring in brief, for publication (BCR0001 v5.0, §17.2).

Its figures are plain numbers, not cells, so that no explanation carries plots, positions or file names into it.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np

from sinkbook.book import Cell, Table
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.periods import of_whole_stratum
from sinkbook.carbon.steps import LEAKAGE, ROUNDING
from sinkbook.core.language import Text, _, some
from sinkbook.project.settings.review import DISTURBANCES, LEVELS
from sinkbook.reports.document.chapters import report_of
from sinkbook.reports.document.model import (
    PERCENT,
    TENTHS,
    WHOLE,
    Block,
    Chapter,
    Facts,
    Figure,
    Grid,
    Paragraph,
    Report,
    Words,
)
from sinkbook.review.registers import RISKS
from sinkbook.review.survival import survival_and_growth


class _Period:
    def __init__(self, calculation: Calculation, row: int) -> None:
        self.calculation, self.row = calculation, row
        self.settings, self.table = calculation.project.settings, calculation.book["periods"]
        self.start, self.end = (
            date.fromisoformat(calculation.figures["periods"][row][key]) for key in ("start", "end")
        )
        self.strata = survival_and_growth(calculation.account)[row]

    def figure(self, name: str, spec: str = WHOLE, sign: int = 1) -> Figure:
        return Figure(Cell(self.table[name], self.row).value, spec, sign)

    def holds(self, day: date) -> bool:
        return self.start <= day < self.end

    def public_name(self, stratum: str) -> str:
        """Land that leaves is called "stratum: parcel", and a parcel often bears its holder's name."""
        parcels = self.calculation.project.parcels.by_name
        marks = (mark for mark in re.finditer(": ", stratum) if stratum[mark.end() :] in parcels)
        return next((stratum[: mark.start()] for mark in marks), stratum)

    def area(self) -> Iterator[Block]:
        if failed := [each.id for each in self.calculation.review.requirements if each.status == "failed"]:
            yield Paragraph(_("The project does not meet these requirements: {ids}.", ids=some(failed)), "bad")
        if self.calculation.queries:
            about = _("A query is a point in the data that a verifier would ask about.")
            words = Text("{tally} {about}", tally=self.calculation.query_tally, about=about)
            yield Paragraph(words, "open" if self.calculation.open_queries else "note")
        yield Paragraph(_("These are the project holder's figures. They do not replace a verification."))
        whole = Figure(Cell(self.calculation.account.totals.area_ha).value, TENTHS)
        yield Facts(
            [(_("Project area, ha"), self.figure("present_ha", TENTHS) if "present_ha" in self.table else whole)]
        )
        parts: Table = self.calculation.book["stratum_periods"]
        own = np.flatnonzero(parts.interval.values == self.row + 1)
        rows: list[list[Words]] = []
        inventory = self.calculation.project.inventories[self.row]
        joined = self.calculation.account.strata.joined_before(inventory.monitoring.date)
        for at, part in zip(own, inventory.parts, strict=True):
            if part.follows is not None:
                continue
            state = (
                _("Left the project")
                if part.left
                else _("Measured")
                if part.measured
                else _("Carried forward")
                if part.planted
                else _("Not yet planted")
                if joined[part.stratum]
                else _("Joins the project later")
            )
            area_ha = Cell(of_whole_stratum(parts, "area_ha"), int(at)).value
            rows.append(
                [
                    self.public_name(part.name),
                    state,
                    Figure(area_ha, TENTHS),
                    Figure(Cell(parts.plots_now, int(at)).value),
                ]
            )
        yield Grid(_("Strata"), [_("Stratum"), _("State"), _("Area, ha"), _("Plots")], rows)

    def growth(self) -> Iterator[Block]:
        columns = {
            "survival": (_("Recorded trees alive"), PERCENT),
            "survival_since_last": (_("Survival since the last monitoring"), PERCENT),
            "stems_per_ha": (_("Stems per ha"), WHOLE),
            "dbh_growth_cm_yr": (_("Diameter growth, cm a year"), ",.2f"),
            "agb_growth_t_ha_yr": (_("Above-ground growth, t/ha a year"), TENTHS),
        }
        rows = [
            [each["stratum"], *(Figure(each[name], spec) for name, (_label, spec) in columns.items())]
            for each in self.strata
        ]
        headers = [_("Stratum"), *(label for label, _spec in columns.values())]
        yield Grid(_("Survival and growth"), headers, rows, _("A dash means that the field data cannot show it."))

    def carbon(self) -> Iterator[Block]:
        account = self.calculation.account
        steps = account.steps.worth_showing(self.table, "pool", "loss", "deduction", "withheld", "memo")
        rows: list[list[Words]] = [[step.label, self.figure(step.name, sign=step.sign)] for step in steps]
        strong = [at for at, step in enumerate(steps) if step.is_subtotal]
        yield Grid(
            _("Changes in the period"), [_("Term"), "t CO2e"], rows, [ROUNDING, account.credits.note or ""], strong
        )
        yield Facts(
            [
                (_("Carbon in trees at the end, t CO2e"), self.figure("tree_stock")),
                (self.table.uncertainty.label, self.figure("uncertainty", PERCENT)),
            ]
        )

    def leakage(self) -> Iterator[Block]:
        yield Facts([(_("Leakage in the period, t CO2e"), self.figure(LEAKAGE.name))])
        register = self.calculation.review.registers.get("leakage")
        rows: list[list[Words]] = []
        for kind, day, amount, basis in register.rows if register else ():
            assert isinstance(kind, Text) and isinstance(basis, Text | str)
            if not isinstance(amount, Cell):
                rows.append([kind, _("Insignificant"), basis])
            elif self.holds(day if isinstance(day, date) else self.settings.project.start):
                rows.append([kind, Figure(amount.value), basis])
        if rows:
            yield Grid(
                _("Sources of leakage"), [_("Source of leakage"), "t CO2e", _("Basis")], rows, widths=(2, 1.3, 5)
            )

    def permanence(self) -> Iterator[Block]:
        pairs: list[tuple[Words, Words]] = []
        for rate in self.calculation.account.reserve_rates:
            pairs.append((Text("{what}, {unit}", what=rate.label, unit=rate.unit), Figure(rate.value, ",.4g")))
        for step in self.calculation.account.credits.permanence:
            pairs.append((Text("{what}, t CO2e", what=step.label), self.figure(step.name)))
        yield Facts(pairs)
        risks: list[list[Words]] = [
            [
                each.name,
                RISKS[each.kind],
                (each.likelihood and LEVELS[each.likelihood]) or "",
                (each.impact and LEVELS[each.impact]) or "",
                each.measures,
                str(each.reviewed or ""),
            ]
            for each in self.settings.risk
        ]
        headers = [_("Risk"), _("Kind"), _("Likelihood"), _("Impact"), _("Measures"), _("Last reviewed")]
        yield (
            Grid(_("Risks of reversal"), headers, risks, widths=(3, 2, 2, 2, 5, 2))
            if risks
            else Paragraph(_("The project lists no risks."), "open")
        )
        events: list[list[Words]] = [
            [
                str(each.date),
                DISTURBANCES[each.kind],
                self.public_name(each.stratum),
                Figure(each.area_ha, TENTHS),
                each.measures,
            ]
            for each in self.settings.disturbance
            if self.holds(each.date)
        ]
        logged = {(each.date, each.stratum) for each in self.settings.disturbance if each.kind == "fire"}
        events += [
            [str(fire.date), DISTURBANCES["fire"], self.public_name(fire.stratum), Figure(fire.area_ha, TENTHS), ""]
            for fire in self.settings.fire
            if fire.kind == "wildfire" and self.holds(fire.date) and (fire.date, fire.stratum) not in logged
        ]
        headers = [_("Date"), _("Kind"), _("Stratum"), _("Area affected, ha"), _("Action taken")]
        yield (
            Grid(_("Disturbance log"), headers, events, widths=(2, 2, 2, 2, 5))
            if events
            else Paragraph(_("No disturbance is on record for this period."))
        )


def public_summary(calculation: Calculation, row: int) -> Report:
    period = _Period(calculation, row)
    chapters = [
        Chapter("area", _("Monitored area"), list(period.area())),
        Chapter("growth", _("Survival and growth"), list(period.growth())),
        Chapter("carbon", _("Changes in carbon stocks"), list(period.carbon())),
        Chapter("leakage", _("Leakage"), list(period.leakage())),
        Chapter("permanence", _("Permanence and risks"), list(period.permanence())),
    ]
    kind = _("Public summary of monitoring period {number}", number=row + 1)
    subtitle = _(
        "{methodology}. From {start} to {end}.",
        methodology=calculation.methodology.title,
        start=period.start,
        end=period.end,
    )
    return replace(report_of(calculation, kind, chapters), subtitle=subtitle)
