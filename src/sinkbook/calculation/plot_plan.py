"""How many plots each stratum needs, and where."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from itertools import count, repeat
from typing import TYPE_CHECKING, Any

import numpy as np

from sinkbook.book import Book, Cell
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.account import Account
from sinkbook.carbon.analysis.more_plots import MOST_PLOTS, MorePlots, more_plots
from sinkbook.carbon.analysis.plot_design import Expectation, design_plots
from sinkbook.core.findings import Finding, Findings
from sinkbook.core.language import _, some
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.load import Project
from sinkbook.project.split_strata import by_name

if TYPE_CHECKING:
    from sinkbook.land.survey import Survey

BASES = {"expected": _("the strata's expected values"), "monitoring": _("the last monitoring"), "pilot": None}
#: Of a whole calculation's findings, those with these beginnings are about plots.
_ABOUT_PLOTS = ("plot", "more-plots", "precision", "stratum-precision", "parcel")


@dataclass
class Design:
    """`plots` lists those of the last monitoring, which are kept, and then the `new` ones."""

    project: Project
    survey: Survey | None
    basis: str
    book: Book
    more: MorePlots | None
    plots: list[dict[str, Any]] = field(default_factory=list)

    @property
    def findings(self) -> list[Finding]:
        found = self.project.file.with_rows(self.project.findings)
        if not self.project.inventories:
            return found
        return [one for one in found if one.code.startswith(_ABOUT_PLOTS) or (one.query and one.query.kind == "sample")]

    def results(self) -> dict[str, Any]:
        """What `--json` prints."""
        strata, design = self.book["strata"], self.book["design"]

        def figures(table: Any, row: int, *names: str) -> dict[str, Any]:
            return {name: Cell(table[name], row).value if name in table else None for name in names}

        listed = {name: [0, 0] for name in strata.names["stratum"].values}
        for plot in self.plots:
            listed.get(plot["stratum"], [0, 0])[plot["new"]] += 1
        return {
            **figures(design, 0, "plots", "pilot_plots", "uncertainty"),
            "basis": self.basis,
            "strata": [
                {"stratum": name}
                | figures(strata, row, "plots", "pilot_plots", "uncertainty", "area_ha", "mean", "sd")
                | {"kept_plots": kept, "new_plots": new}
                for row, (name, (kept, new)) in enumerate(listed.items())
            ],
            "more_plots": self.more and self.more.as_json(),
            "positions": [plot for plot in self.plots if "lat" in plot],
            "findings": [finding.as_json(self.project.settings.project.lang) for finding in self.findings],
        }


def design_of(project: Project, calculation: Calculation | None, survey: Survey | None) -> Design:
    """`calculation` is that of a project with a monitoring. Raises InputError when the plots cannot be planned."""
    settings = project.settings
    _check_needs(project)
    basis, expected = _expectations(project, calculation)
    rules = METHODOLOGIES[settings.project.methodology]
    # A project with no monitoring has no account yet. This one only looks up what its methodology lays down.
    account = Account(replace(project, findings=Findings()), rules.gwp, frozenset(), citations=rules.citations)
    account.defaults = rules.defaults(account)
    confidence, alone = account.default("confidence").value, rules.land.strata_sized_alone
    book = design_plots(expected, settings.sampling, confidence, alone, BASES[basis], account.cite_rule("pilot_plots"))
    design = Design(project, survey, basis, book, more_plots(calculation.account) if calculation else None)
    _review(design)
    project.findings.stop_on_errors()
    _list_plots(design)
    return design


def _check_needs(project: Project) -> None:
    findings = project.findings
    if project.settings.sampling.plot_area_m2 is None and not project.file.dropped:
        message = _("Give the area of a plot under [sampling], such as plot_area_m2 = 400.")
        findings.error("key-missing", message, key="sampling.plot_area_m2")
    if project.strata is not None:
        project.strata.require(findings, "area_ha", np.ones(len(project.strata), bool), _("the plot design"))
    elif not findings.errors:
        message = _('Name the strata table under [tables]: strata = "strata.csv".')
        findings.error("key-missing", message, key="tables.strata")
    findings.stop_on_errors()


def _expectations(project: Project, calculation: Calculation | None) -> tuple[str, list[Expectation]]:
    strata, findings = project.strata, project.findings
    assert strata is not None
    means, sds = strata.values("expected_mean"), strata.values("expected_sd")
    stated = any(value is not None for value in means + sds)
    complete = None not in means + sds
    basis = project.settings.sampling.basis or (
        "monitoring" if calculation and not complete else "expected" if stated else "pilot"
    )
    if project.inventories:
        last = project.inventories[-1].parts
        parts = [
            (name, sum(last[at].area_ha for at in own), last[own[0]].stratum)
            for name, own in by_name(last).items()
            if not last[own[0]].left
        ]
    else:
        parts = list(zip(strata.names, strata.values("area_ha"), count()))
    expected = [Expectation(name, area_ha, means[row], sds[row]) for name, area_ha, row in parts]
    if basis == "expected":
        for column in "expected_mean", "expected_sd":
            strata.require(findings, column, np.ones(len(strata), bool), _("the plot design"))
    elif basis == "monitoring":
        expected = _from_monitoring(project, calculation, expected)
    findings.stop_on_errors()
    return basis, expected


def _from_monitoring(
    project: Project, calculation: Calculation | None, expected: list[Expectation]
) -> list[Expectation]:
    """A stratum that has no plots yet goes by its expected values."""
    last = calculation.figures["periods"][-1]["strata"].plain() if calculation else []
    measured = {
        row["stratum"]: Expectation(row["stratum"], row["area_ha"], row["mean_tco2e_ha"], row["sd_tco2e_ha"])
        for row in last
        if row["plots"]
    }
    if not any(each.mean for each in measured.values()):
        message = _('No monitoring has found trees yet. Give expected values, with basis = "expected".')
        project.findings.error("plots-no-basis", message, key="sampling.basis")
    known = [measured.get(each.stratum, each) for each in expected]
    if unmeasured := [each.stratum for each in known if each.stratum not in measured and None in (each.mean, each.sd)]:
        message = _(
            "These strata have no plots yet: {names}. They get some only if they have expected_mean and expected_sd, "
            "in t CO2e/ha like the others.",
            names=some(unmeasured),
        )
        project.findings.warning("plots-strata-unmeasured", message, key="sampling.basis")
    return [each for each in known if each.mean is not None and each.sd is not None]


def _review(design: Design) -> None:
    sampling, findings = design.project.settings.sampling, design.project.findings
    strata, totals = design.book["strata"], design.book["design"]
    findings.cite_interpretation("pilot-plot-area")
    if design.basis != "pilot":
        findings.cite_interpretation("plot-allocation")
    if (needed := float(totals.plots.values[0])) > MOST_PLOTS:
        message = _(
            "The design needs {count:,.0f} plots, and at most {most:,} can be drawn. "
            "Check the expected values, or ask for less precision or a lighter pilot.",
            count=needed,
            most=MOST_PLOTS,
        )
        findings.error("plots-too-many", message, key="sampling")
    elif design.basis != "pilot":
        alone = "margin" in strata
        if (worst := float((strata if alone else totals).uncertainty.values.max())) > sampling.precision:
            message = _(
                "With these plots, expect an uncertainty of {found:.1%}, above the {sought:.1%} sought. "
                "Ask for a finer precision to get more.",
                found=worst,
                sought=sampling.precision,
            )
            findings.warning("plots-precision", message, key="sampling.precision")


def kept_plots(project: Project) -> list[dict[str, Any]]:
    """The plots of the last monitoring."""
    rows = project.inventories[-1].plots.measured.to_dicts() if project.inventories else []
    return [
        {key: row.get(key) for key in ("plot", "stratum")}
        | {"new": False, "plot_area_m2": row.get("plot_area_m2") or project.settings.sampling.plot_area_m2}
        | ({"lon": row["lon"], "lat": row["lat"]} if None not in (row.get("lon"), row.get("lat")) else {})
        for row in rows
    ]


def _list_plots(design: Design) -> None:
    """A stratum gets what the design lacks or, if that is more, what would remove the last period's deduction."""
    project, strata, survey = design.project, design.book["strata"], design.survey
    kept, more = kept_plots(project), (design.more and design.more.by_stratum) or {}
    kept_in = Counter(plot["stratum"] for plot in kept)
    wanted = {
        name: max(int(size) - kept_in[name], more.get(name, 0))
        for name, size in zip(strata.names["stratum"].values, strata.plots.values, strict=True)
    }
    places: dict[str, list[dict[str, Any]]] = {name: list(repeat({}, size)) for name, size in wanted.items()}
    if survey is not None and any(survey.parcels.strata):
        from sinkbook.land.plots.new_plots import draw_plots

        for name, found in draw_plots(survey, wanted, kept).items():
            places[name] = [{"parcel": survey.parcels.ids[at.parcel], "lon": at.lon, "lat": at.lat} for at in found]
    taken = {name for inventory in project.inventories for name in inventory.plots.sheet.frame["plot"]}
    design.plots = kept
    for stratum, own in places.items():
        names = (name for number in count(1) if (name := f"{stratum}-P{number:02}") not in taken)
        common = {"stratum": stratum, "new": True, "plot_area_m2": project.settings.sampling.plot_area_m2}
        design.plots += [{"plot": next(names), **common, **place} for place in own]
