"""A sheet for each sheet of IKI's Standard Indicator Report, in the steps of §5.3 of its AFOLU guidance."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product

from sinkbook.book import Cell, Column, Link, Parameter, Table
from sinkbook.book.tables import Words
from sinkbook.book.text import unit_text
from sinkbook.book.trace import read_by
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import Text, _
from sinkbook.methodologies.iki_afolu.contributions import ROUTES, STAGES, part_of
from sinkbook.methodologies.iki_afolu.entry_settings import KINDS
from sinkbook.methodologies.iki_afolu.planting import routes_of_strata
from sinkbook.methodologies.iki_afolu.rice_seasons import seasons_with_plans
from sinkbook.methodologies.iki_afolu.settings import APPROACHES, Iki, iki_of
from sinkbook.reports.document.chapters.common import distinct_label
from sinkbook.reports.explain import origin
from sinkbook.reports.workbook import tables
from sinkbook.reports.workbook.layout import Places
from sinkbook.reports.workbook.pages import Page, Pages

#: As the official form abbreviates them.
_SHEETS = {"reduction": "ER", "enhancement": "CSE"}
_SECTIONS = {"planned": _("i) Planned target estimate"), "reported": _("ii) Reporting")}
_ENTRIES = {
    "reduction": ("rice", "measure", "rice_season", "emission"),
    "enhancement": ("strata", "species", "emission", "measure", "soil_survey"),
}
_WIDTHS = (11, 10, 11, *[16] * 10)
_VALUE, _LAST = 6, len(_WIDTHS) - 1
_MOST_INPUTS = 120
_UNSTATED = _("Not stated. Give it in project.toml, under [iki].")


@dataclass
class Form:
    """`stages` holds the planned and reported tables that the project has, and `row` is the next free row."""

    calculation: Calculation
    page: Page
    places: Places
    route: str
    kind: str
    stages: dict[str, Table]
    row: int = 2

    @property
    def settings(self) -> Iki:
        return iki_of(self.calculation.project.settings)

    def write(self) -> None:
        title = _("IKI Standard Indicator 1: {kind}, {route}", kind=KINDS[self.kind], route=ROUTES[self.route])
        about = _("The figures for the official report form, in the steps of the IKI AFOLU guidance, §5.3.")
        self.page.start(title, about, _WIDTHS)
        self.page.sheet.set_portrait()
        self.describe()
        self.list_parameters()
        self.calculate()
        self.attribute()
        self.step(_("Step 5. Overall accuracy and rebound effects"))
        self.statement(_("Uncertainties of the estimate"), self.settings.accuracy or _UNSTATED)
        self.statement(_("Rebound effects"), self.settings.rebound_effects or _UNSTATED)
        self.totals("rebound", "planned_less_rebound", "omitted", "significance_limit")

    def totals(self, *names: str) -> None:
        columns = self.calculation.account.totals.columns
        for column in (columns[name] for name in names if name in columns):
            self.figure(column.label, Cell(column), column.source)

    def step(self, title: Text) -> None:
        self.page.across(self.row + 1, 0, _LAST, title, "band heading")
        self.page.sheet.set_row(self.row + 1, 21)
        self.row += 2

    def statement(self, label: Text, words: Words) -> None:
        self.page.across(self.row, 0, 2, label, "cell wrap bold")
        self.page.across(self.row, 3, _LAST, words, "cell wrap notice" if words is _UNSTATED else "cell wrap")
        self.row += 1

    def figure(self, label: Words, figure: Cell | Parameter, source: Words, styles: str = "cell wrap") -> None:
        page, row = self.page, self.row
        page.across(row, 0, _VALUE - 1, label, styles)
        if isinstance(figure, Parameter):
            page.formula(row, _VALUE, f"={self.places.parameters[figure]}", figure.value, page.format(styles))
        else:
            self.places.show(page, row, _VALUE, figure, styles)
        unit = (figure if isinstance(figure, Parameter) else figure.column).unit
        page.text(row, _VALUE + 1, unit_text(unit, page.lang), f"{styles} indent")
        page.across(row, _VALUE + 2, _LAST, source, styles)
        self.row += 1

    def describe(self) -> None:
        general, iki = self.calculation.project.settings.project, self.settings
        self.step(_("Step 0. Project description, scope and boundary"))
        self.statement(_("Project"), general.name or _UNSTATED)
        self.statement(_("Description, scope and boundary"), iki.description or _UNSTATED)
        span = _("{years} years from {start}", years=self.calculation.account.years, start=general.start)
        self.statement(_("Accounting period"), span)
        if iki.justification:
            self.statement(_("Why it continues for over 5 years"), iki.justification)
        self.statement(_("Baseline approach"), APPROACHES.get(str(iki.baseline_approach), _UNSTATED))
        if iki.baseline_justification:
            self.statement(_("Why that baseline is the most likely"), iki.baseline_justification)
        if iki.policy_frameworks:
            self.statement(_("Policy frameworks"), "\n".join(iki.policy_frameworks))

    def list_parameters(self) -> None:
        page, book = self.page, self.calculation.book
        self.step(_("Step 1. Parameters and assumptions"))
        page.across(self.row, 0, _VALUE - 1, _("Parameter"), "label")
        page.text(self.row, _VALUE, _("Value"), "label right")
        page.text(self.row, _VALUE + 1, _("Unit"), "label indent")
        page.across(self.row, _VALUE + 2, _LAST, _("Source"), "label")
        self.row += 1
        used = read_by([table[name] for table in self.stages.values() for name in ("baseline", "project", "leakage")])
        for parameter in filter(used.__contains__, book.parameters.values()):
            self.figure(parameter.label, parameter, parameter.source)
        inputs = self.inputs(used)
        for cell in islice(inputs, _MOST_INPUTS):
            column = cell.column
            label = Text("{row}: {label}", row=column.table.row_name(cell.row), label=distinct_label(column))
            source = column.source if column.expr is not None else origin(cell, page.lang) or column.source
            self.figure(label, cell, source)
        if next(inputs, None):
            self.statement(_("More"), _("The list goes on in the sheets of the tables."))

    def inputs(self, used: set[Column | Parameter]) -> Iterator[Cell]:
        """What each entry states. For emissions, also the factors worked out from it, which the form asks for."""
        book, account = self.calculation.book, self.calculation.account
        for table in (book[name] for name in _ENTRIES[self.kind] if name in book and book[name] in self.places.blocks):
            columns = [one for one in table.columns.values() if one in used and not isinstance(one, Link)]
            is_entry, own = table.name in ("rice", "measure"), (self.route, self.kind)
            parts = [own] * table.size
            if is_entry:
                parts = [part_of(account, entry) for entry in getattr(account.settings, table.name)]
            elif table.name == "rice_season":
                parts = [part_of(account, plan) for _row, _season, plan in seasons_with_plans(account)]
            elif table.name == "strata":
                parts = [(route, self.kind) for route in routes_of_strata(account)]
            for row in (row for row, part in enumerate(parts) if part == own):
                cells = (Cell(one, row) for one in columns if is_entry or one.expr is None)
                yield from (cell for cell in cells if cell.value is not None)

    def calculate(self) -> None:
        self.page.sheet.set_h_pagebreaks([self.row + 1])
        self.step(_("Steps 2 and 3. Baseline, project and leakage, yearly and cumulative"))
        if any(term in table for table in self.stages.values() for term in ("deduction", "buffer")):
            note = _("Enter the columns baseline, project and leakage. Leakage includes any deduction and buffer.")
            self.page.paragraph(self.row, note, "note")
            self.row += 1
        for stage, title in _SECTIONS.items():
            self.page.text(self.row + 1, 0, title, "heading")
            self.row += 2
            if (table := self.stages.get(stage)) is None or not any(one.values.any() for one in _amounts(table)):
                self.page.text(self.row, 0, _("There are no figures for this section yet."), "note")
                self.row += 1
            if table is not None:
                self.places.put(table, self.page, self.row + tables.HEADER_ROWS)
                tables.write_block(table, self.places, _WIDTHS)
                self.row += tables.HEADER_ROWS + table.size

    def attribute(self) -> None:
        book = self.calculation.book
        self.step(_("Step 4. Contribution and role of the IKI project"))
        if self.route == "direct":
            share = book.parameters["funding_share"]
            self.figure(share.label, share, share.source)
        else:
            self.statement(_("IKI's share of the funding"), _("It does not apply to indirect mitigation."))
        for table in self.stages.values():
            whole, own = book["totals"][table.name], book["totals"][f"{table.name}_attributed"]
            self.figure(whole.label, Cell(whole), whole.source)
            self.figure(own.label, Cell(own), own.source, "cell wrap bold")


def _amounts(table: Table) -> list[Column]:
    return [column for column in table.columns.values() if not isinstance(column, Link)]


def plan_sheets(calculation: Calculation, pages: Pages, places: Places) -> list[Form]:
    """Add the sheets that the book has tables for. Each takes its tables, and places them when it is written."""
    book, forms = calculation.book, []
    for route, kind in product(ROUTES, KINDS):
        found = {stage: book[name] for stage in STAGES if (name := f"{stage}_{route}_{kind}") in book}
        if stages := {stage: table for stage, table in found.items() if table not in places.left_out}:
            page = pages.add(Text("SI1 {kind} {route}", kind=_SHEETS[kind], route=ROUTES[route]), "front")
            forms.append(Form(calculation, page, places, route, kind, stages))
            for table in stages.values():
                places.put(table, page, 0)
    return forms


def curves(calculation: Calculation) -> list[tuple[Text, Column, int, bool]]:
    """Return the lines of the first sheet's chart: a name, the values, how many of them, and whether it is measured."""
    found = []
    for name, column in calculation.book["mitigation"].columns.items():
        if name.endswith("_so_far") and column.values.any():
            yearly, measured = column.table[name.removesuffix("_so_far")], name.startswith("reported")
            rows = int(yearly.values.nonzero()[0][-1]) + 1 if measured else calculation.account.years
            found.append((yearly.label, column, rows, measured))
    return found
