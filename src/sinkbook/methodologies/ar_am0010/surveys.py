"""The stock and the growth of the old vegetation, as measured (AR-AM0010, §II.5.1.3, §III.3.1, §III.5.2.1).

A *sample* is the plots of one stratum in one survey. A monitoring period takes nothing from a survey after its end, so
a later survey moves no earlier period.
"""

from bisect import bisect_left
from dataclasses import dataclass
from datetime import date

import numpy as np

from sinkbook.book import Column, Formula, Input, LinkTo, Names, Table, marked
from sinkbook.book.expression import BLANK, count, equal, maximum, sqrt, student_t, total, where
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.intervals import event_times
from sinkbook.carbon.inventory.plots import add_plot_sizes
from sinkbook.core.language import Text, _, some
from sinkbook.methodologies.ar_am0010 import survey_plots
from sinkbook.methodologies.ar_am0010.settings import KINDS, of_kind, own_settings

_SOURCE = AM0010("§III.3.1")


@dataclass(frozen=True)
class Sample:
    """`row` is its row of the table `survey_samples`, and `period` the monitoring period that holds it, or -1."""

    row: int
    survey: int
    stratum: int
    day: date
    control: bool
    period: int


def samples_of(account: Account, kind: str) -> list[Sample]:
    """The samples in which trees, or shrubs, were measured, oldest first. On one day, control plots come last."""
    table, surveys = account.book["survey_samples"], own_settings(account.settings).baseline_survey
    ends = [account.settings.project.start, *(monitoring.date for monitoring in account.settings.monitoring)]
    found = [
        Sample(row, at, stratum - 1, surveys[at].date, surveys[at].control, bisect_left(ends, surveys[at].date) - 1)
        for row, (at, stratum) in enumerate(
            zip((table.survey.values - 1).tolist(), table.stratum.values.tolist(), strict=True)
        )
        if getattr(surveys[at], f"{kind}s")
    ]
    return sorted(found, key=lambda sample: (sample.day, sample.control))


def add_surveys(account: Account) -> dict[str, Column]:
    """Return what the surveys show of each stratum at the start, by the column of the strata table that it replaces."""
    surveys, book = own_settings(account.settings).baseline_survey, account.book
    if not surveys:
        return {}
    plot_rows, trees, shrubs = survey_plots.read_surveys(account)
    listed = account.entries("baseline_survey", _("Baseline surveys"), surveys, index="v")
    event_times(account, listed, [survey.date for survey in surveys])
    survey_of = np.repeat(plot_rows.periods, np.diff(plot_rows.starts))
    keys, sample_of = np.unique(
        survey_of * len(account.strata) + plot_rows.positions("stratum_at"), return_inverse=True
    )
    survey, stratum = np.divmod(keys, len(account.strata))
    table = book.table("survey_samples", _("Strata by baseline survey"), len(keys), index="i,v")
    table.date = Names([surveys[at].date for at in survey], _("Date"))
    table.stratum = Names([account.strata.names[at] for at in stratum], _("Stratum"))
    table.where = Names(
        [_("Control plots") if surveys[at].control else _("In the project") for at in survey], _("Place")
    )
    table.survey = LinkTo(listed, survey, listed.title)
    table.stratum = LinkTo(book["strata"], stratum, _("Stratum"))
    plots = plot_rows.table(book, _("Plots of the baseline surveys"), "survey_plots", index="p")
    plots.date = Names([surveys[at].date for at in survey_of], _("Date"))
    plots.plot = Names(plot_rows.listed("plot"), _("Plot"))
    plots.sample = LinkTo(table, sample_of, table.title)
    add_plot_sizes(plots, plot_rows)
    table.plots = Formula(count(plots.sample), _("Plots"), "", _SOURCE, whole=True, symbol="n")
    at_start: dict[str, Column] = {}
    for kind, rows, add in ("tree", trees, survey_plots.add_trees), ("shrub", shrubs, survey_plots.add_shrubs):
        if rows.periods:
            add(account, rows, plot_rows)
            _add_means(account, table, kind)
            _add_growth(account, table, kind)
            at_start |= _at_start(account, table, kind)
    account.findings.cite_interpretation("am0010-surveys")
    return at_start


def _add_means(account: Account, table: Table, kind: str) -> None:
    plots, rows = account.book["survey_plots"], [sample.row for sample in samples_of(account, kind)]
    table[f"{kind}s_measured"] = Input(
        np.isin(np.arange(table.size), rows), of_kind(_("Measured"), kind), symbol=f"I_{kind.upper()}"
    )
    table[f"{kind}_agb_t_ha"] = Formula(
        where(table[f"{kind}s_measured"], total(plots[f"{kind}_agb_t_ha"], plots.sample) / table.plots, BLANK),
        of_kind(_("Mean above-ground biomass"), kind),
        "t/ha",
        _SOURCE,
        optional=True,
        symbol=f"b_AB,{kind.upper()}",
    )
    mean, of_plot = table[f"{kind}_agb_t_ha"], getattr(plots.sample, f"{kind}_agb_t_ha")
    plots[f"{kind}_square"] = Formula(
        where(getattr(plots.sample, f"{kind}s_measured"), (plots[f"{kind}_agb_t_ha"] - of_plot) ** 2, 0),
        of_kind(_("Squared deviation from the mean"), kind),
        "(t/ha)²",
        _SOURCE,
        symbol=f"SQ_{kind.upper()}",
    )
    error = sqrt(total(plots[f"{kind}_square"], plots.sample) / (table.plots - 1) / table.plots)
    known = (table.plots > 1) & (total(plots[f"{kind}_agb_t_ha"], plots.sample) > 0)
    table[f"{kind}_uncertainty"] = Formula(
        where(known, student_t(account.default("confidence"), maximum(1, table.plots - 1)) * error / mean, BLANK),
        of_kind(_("Uncertainty"), kind),
        "",
        _SOURCE,
        optional=True,
        symbol=f"u_{kind.upper()}",
    )


def _add_growth(account: Account, table: Table, kind: str) -> None:
    """Growth since the last survey before this period, or else from the plants' ages. A loss counts as 0 (eq. B3)."""
    plots, earlier = account.book["survey_plots"], np.full(table.size, -1)
    series: dict[tuple[int, bool], list[Sample]] = {}
    for sample in samples_of(account, kind):
        before = series.setdefault((sample.stratum, sample.control), [])
        if before and before[-1].day == sample.day:
            message = _(
                "Two surveys of {day} measure the same vegetation of {name}. Put their plots in one.",
                day=sample.day,
                name=account.strata.names[sample.stratum],
            )
            account.findings.error("date-order", message, key=f"baseline_survey.{sample.survey}.date")
        elif before:
            earlier[sample.row] = next((one for one in reversed(before) if one.period < sample.period), before[0]).row
        before.append(sample)
    table[f"{kind}_earlier"] = LinkTo(table, earlier, of_kind(_("Earlier survey"), kind), symbol="i,v−1")
    link, mean = getattr(table, f"{kind}_earlier"), table[f"{kind}_agb_t_ha"]
    gain = (mean - getattr(link, f"{kind}_agb_t_ha")) / (table.survey.time_yr - link.survey.time_yr)
    increment, unaged = (total(plots[f"{kind}_{name}"], plots.sample) for name in ("increment_t_ha_yr", "unaged_t_ha"))
    by_age = where((increment > 0) & equal(unaged, 0), increment / table.plots, BLANK)
    table[f"{kind}_growth_t_ha_yr"] = Formula(
        where(link > 0, maximum(0, gain), by_age),
        of_kind(_("Measured growth"), kind),
        "t/ha/yr",
        AM0010("§III.3.1, eq. B3, footnote 23"),
        optional=True,
        symbol=f"G_w,{kind.upper()}",
    )


def _at_start(account: Account, table: Table, kind: str) -> dict[str, Column]:
    """From the survey in the project that is nearest to the start: at most two years before it, and before planting."""
    strata, planted = account.book["strata"], account.strata.values("planted")
    chosen = np.full(strata.size, -1)
    for sample in sorted(samples_of(account, kind), key=lambda sample: -abs(account.time(sample.day))):
        if not sample.control and account.day(-2) <= sample.day <= planted[sample.stratum]:
            chosen[sample.stratum] = sample.row
    strata[f"{kind}_survey"] = LinkTo(table, chosen, of_kind(_("Survey at the start"), kind))
    names = [f"{kind}_agb_t_ha", f"{kind}_growth_t_ha_yr"]
    if kind == "shrub":
        plots = account.book["survey_plots"]
        roots, above = total(plots.root_kg, plots.sample), total(plots.dug_kg, plots.sample)
        table.shrub_root_shoot = Formula(
            where(above > 0, roots / above, BLANK),
            _("Root to shoot ratio of shrubs"),
            "",
            AM0010("§II.5.1.3"),
            optional=True,
            symbol="R_DUG",
        )
        names.append("shrub_root_shoot")
    for name in names:
        value, label = (
            getattr(strata[f"{kind}_survey"], name).otherwise(BLANK),
            _("{label}, as surveyed", label=table[name].label),
        )
        strata[f"surveyed_{name}"] = Formula(
            value,
            label,
            table[name].unit,
            AM0010("§III.5.2.1"),
            optional=True,
            symbol=marked(table[name].symbol, "SURVEY"),
        )
    return {name: strata[f"surveyed_{name}"] for name in names}


def link_measured_growth(account: Account, rows: Table, kind: str) -> Column | None:
    """Give the strata of each slice of a period the link to the period's last sample that shows a growth."""
    table = account.book.tables.get("survey_samples")
    if table is None or f"{kind}_growth_t_ha_yr" not in table:
        return None
    growth = table[f"{kind}_growth_t_ha_yr"].values
    last = {(one.period, one.stratum): one.row for one in samples_of(account, kind) if not np.isnan(growth[one.row])}
    periods = rows.interval.target.period.values[rows.interval.values - 1] - 1
    found = [last.get(key, -1) for key in zip(periods.tolist(), (rows.stratum.values - 1).tolist(), strict=True)]
    rows[f"{kind}_survey"] = LinkTo(table, found, of_kind(_("Survey that gives the growth"), kind))
    return rows[f"{kind}_survey"]


def used_rows(account: Account, kind: str) -> set[int]:
    """The samples that a figure rests on."""
    book, name = account.book, f"{kind}_survey"
    links = [
        book[table][name].values for table in ("strata", "stratum_slices") if table in book and name in book[table]
    ]
    used = np.unique(np.concatenate([np.zeros(1, np.intp), *links]))[1:] - 1
    earlier = book["survey_samples"][f"{kind}_earlier"].values[used] - 1 if len(used) else used
    return {*used.tolist(), *earlier.tolist()} - {-1}


def warn_of_unused(account: Account) -> None:
    idle: dict[int, list[Text]] = {}
    for kind in KINDS if "survey_samples" in account.book else ():
        used = used_rows(account, kind)
        for sample in samples_of(account, kind):
            if sample.row not in used:
                idle.setdefault(sample.survey, []).append(of_kind(account.strata.names[sample.stratum], kind))
    for at, names in idle.items():
        message = _(
            "No figure rests on this survey of {names} yet. A stock counts from plots in the project, on or before the "
            "day of planting. A growth counts from the last survey in a monitoring period, and needs an earlier survey "
            "or the age of every plant.",
            names=some(names),
        )
        account.findings.warning("survey-unused", message, key=f"baseline_survey.{at}")
