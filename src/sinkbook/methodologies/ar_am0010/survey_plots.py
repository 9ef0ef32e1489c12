"""From the sheets of a baseline survey to the old trees and shrubs on each plot (AR-AM0010, §III.3.1, §III.5.2.1)."""

import numpy as np
import polars as pl

from sinkbook.book import Formula, Input, LinkTo, Table, marked
from sinkbook.book.expression import Choice, Expr, bind, first_given, is_given, maximum, total, variables, where
from sinkbook.book.parse import parse
from sinkbook.carbon.account import Account
from sinkbook.carbon.citations import AM0010
from sinkbook.carbon.inventory.age_factors import factor_at_age
from sinkbook.carbon.inventory.field_rows import Samples
from sinkbook.carbon.inventory.plots import stems_per_ha
from sinkbook.carbon.inventory.species import add_species
from sinkbook.carbon.inventory.trees import add_biomass
from sinkbook.carbon.row_names import copy_names
from sinkbook.carbon.strata import stated
from sinkbook.core.findings import suggest
from sinkbook.core.language import Text, _
from sinkbook.methodologies.ar_am0010 import survey_tables as specs
from sinkbook.methodologies.ar_am0010.settings import of_kind, own_settings
from sinkbook.methodologies.ar_am0010.survey_settings import SHRUB_VARIABLES
from sinkbook.project import frames
from sinkbook.project.stems import equation_reads, has_equation, name_species
from sinkbook.sheets.layouts.block import Context
from sinkbook.sheets.spec import Sheet

_TREES, _SHRUBS = AM0010("§III.5.2.1, step 2"), AM0010("§III.5.2.1, step 1")
_NOT_ALIVE = ("dead", "missing")


def read_surveys(account: Account) -> tuple[Samples, Samples, Samples]:
    """The plots, trees and shrubs of all surveys. Plots gain `stratum_at`, and the others `plot_at`."""
    project, errors = account.project, account.findings.errors
    found: dict[str, list[tuple[int, Sheet, pl.DataFrame]]] = {"plots": [], "trees": [], "shrubs": []}
    for at, survey in enumerate(own_settings(account.settings).baseline_survey):
        if (sheet := project.read(survey.plots, specs.PLOTS)) is None:
            continue
        sheet.key = "baseline_survey", at, "plots"
        plots = frames.without_repeats(sheet, "plot", account.findings)
        stratum_at = _positions(account, sheet, plots, "stratum", account.strata.names)
        found["plots"].append((at, sheet, plots.with_columns(stratum_at=stratum_at)))
        for spec in specs.TREES, specs.SHRUBS:
            if rows := project.read(getattr(survey, spec.name), spec, Context(survey.date, sheet)):
                rows.key = "baseline_survey", at, spec.name
                plot_at = _positions(account, rows, rows.frame, "plot", plots["plot"].to_list())
                frame = rows.frame.with_columns(plot_at=plot_at)
                if spec is specs.TREES:
                    stems = name_species(rows, plot_at, [None] * plots.height, project.species)
                    frame = stems.frame.with_columns(alive=_alive(stems.frame))
                    has_equation(stems, frame["alive"].to_numpy(), project.species, account.findings)
                found[spec.name].append((at, rows, frame))
    if account.findings.errors > errors:
        account.findings.stop_on_errors()
    return (
        Samples(specs.PLOTS, found["plots"]),
        Samples(specs.TREES, found["trees"]),
        Samples(specs.SHRUBS, found["shrubs"]),
    )


def _alive(frame: pl.DataFrame) -> np.ndarray:
    return np.array([status not in _NOT_ALIVE for status in frames.listed(frame, "status")], dtype=bool)


def _positions(account: Account, sheet: Sheet, frame: pl.DataFrame, column: str, names: list[str]) -> np.ndarray:
    known, given = {name: at for at, name in enumerate(names)}, frames.listed(frame, column)
    positions = np.array([known.get(name, -1) for name in given], dtype=np.intp)

    def message(row: int) -> Text:
        hint = suggest(given[row], names)
        if column == "stratum":
            return _("{name} is not a stratum of the project. {hint}", name=given[row], hint=hint)
        return _("{name} is not in this survey's plot table. {hint}", name=given[row], hint=hint)

    # A blank has had its error from the reader.
    unknown = [row for row in np.flatnonzero(positions < 0).tolist() if given[row] is not None]
    frames.row_errors(account.findings, f"{column}-unknown", unknown, message, frames.places(sheet, frame, column))
    return positions


def _require(account: Account, samples: Samples, column: str, wanted: np.ndarray) -> None:
    message = _("{column} is blank, and the biomass of this row needs it. Fill it in.", column=column)
    blank = np.flatnonzero(wanted & np.isnan(samples.numbers(column)))
    frames.row_errors(account.findings, "value-missing", blank, lambda _row: message, samples.at(column))
    if len(blank):
        account.findings.stop_on_errors()


def _on_plots(account: Account, samples: Samples, plot_samples: Samples, name: str, title: Text) -> Table:
    plots, table = account.book["survey_plots"], samples.table(account.book, title, name, index="l")
    plot_at = samples.positions("plot_at", plot_samples.starts)
    copy_names(plots, plot_at, table)
    table.plot = LinkTo(plots, plot_at, _("Plot"))
    table.age_yr = samples.input("age_yr")
    return table


def _require_area(account: Account, plot_samples: Samples, table: Table, wanted: np.ndarray) -> None:
    used = np.isin(np.arange(len(plot_samples)) + 1, table.plot.values[wanted])
    _require(account, plot_samples, "plot_area_m2", used)


def _add_up(account: Account, kind: str, table: Table, counted: Expr, source: str) -> None:
    """Give each plot its biomass of one kind, and the mean increment that the ages give (§II.5.1.3)."""
    plots = account.book["survey_plots"]
    table.increment_t_ha_yr = Formula(
        where(is_given(table.age_yr), table.agb_t_ha / table.age_yr, 0),
        _("Biomass over age"),
        "t/ha/yr",
        AM0010("§II.5.1.3"),
        symbol="G_w",
    )
    table.counted = Formula(counted, _("Counts as one plant"), "", source, symbol="n_PLANT")
    table.unaged_t_ha = Formula(
        where(is_given(table.age_yr), 0, table.agb_t_ha), _("Biomass with no age"), "t/ha", source, symbol="B_UNAGED"
    )
    for name in "agb_t_ha", "increment_t_ha_yr", "unaged_t_ha", "counted":
        own = table[name]
        plots[f"{kind}_{name}"] = Formula(
            total(own, table.plot), of_kind(own.label, kind), own.unit, source, symbol=marked(own.symbol, kind.upper())
        )


def add_trees(account: Account, samples: Samples, plot_samples: Samples) -> None:
    species = add_species(account)
    trees = _on_plots(account, samples, plot_samples, "survey_trees", _("Old trees in the baseline surveys"))
    trees.species = LinkTo(species, samples.positions("species_at"), _("Species"))
    alive = samples.numbers("alive") == 1
    trees.alive = Input(alive, _("Alive"), symbol="I_ALIVE")
    for status in _NOT_ALIVE:
        account.unused_rows += samples.unused(np.array([own == status for own in samples.listed("status")]), status)
    sizes = {}
    for name, column in ("dbh", "dbh_cm"), ("h", "height_m"), ("rcd", "root_collar_cm"):
        trees[column] = samples.input(column)
        sizes[name] = trees[column]
        _require(
            account, samples, column, alive & equation_reads(account.project.species, name)[trees.species.values - 1]
        )
    _require_area(account, plot_samples, trees, np.ones(trees.size, dtype=bool))

    def bef() -> Expr:
        stated(account, "trees_open_grown")
        raised = 1 + trees.plot.sample.stratum.trees_open_grown * account.default("open_grown_raise")
        return factor_at_age(account, trees, "bef", first_given(trees.age_yr, 0)) * raised

    add_biomass(account, trees, samples, sizes, alive, bef)
    trees.agb_t_ha = Formula(
        trees.agb_kg * stems_per_ha(account, trees, samples) / 1000,
        _("Above-ground biomass per hectare"),
        "t/ha",
        _TREES,
        symbol="b_AB",
    )
    _add_up(account, "tree", trees, trees.alive, _TREES)


def add_shrubs(account: Account, samples: Samples, plot_samples: Samples) -> None:
    """A row with a wet weight is a frame, and any other is one shrub. A plot's frames are taken together."""
    plots = account.book["survey_plots"]
    shrubs = _on_plots(account, samples, plot_samples, "survey_shrubs", _("Shrubs in the baseline surveys"))
    for column in "wet_kg", "root_wet_kg", "dry_ratio", "frame_area_m2":
        shrubs[column] = samples.input(column)
    weighed, is_frame = ~np.isnan(shrubs.wet_kg.values), is_given(shrubs.wet_kg)
    _require(account, samples, "frame_area_m2", weighed)
    _require(account, samples, "dry_ratio", shrubs.wet_kg.values > 0)
    _require_area(account, plot_samples, shrubs, ~weighed & np.isnan(shrubs.frame_area_m2.values))
    _require_frames(account, samples, plot_samples, shrubs)
    shrubs.cut_m2 = Formula(
        where(is_frame, shrubs.frame_area_m2, 0), _("Area that was cut"), "m²", _SHRUBS, symbol="A_CUT"
    )
    plots.cut_m2 = Formula(total(shrubs.cut_m2, shrubs.plot), _("Total area of the frames"), "m²", _SHRUBS)
    dry_kg = shrubs.wet_kg * first_given(shrubs.dry_ratio, 0)
    shrubs.agb_kg = Formula(
        where(is_frame, dry_kg, maximum(0, _by_equation(account, samples, shrubs, weighed))),
        _("Above-ground biomass"),
        "kg",
        _SHRUBS,
        symbol="B_AG",
    )
    level = shrubs.plot.level_share if "level_share" in plots else 1
    area_m2 = where(is_frame, shrubs.plot.cut_m2, first_given(shrubs.frame_area_m2, shrubs.plot.plot_area_m2)) * level
    shrubs.agb_t_ha = Formula(
        10 * shrubs.agb_kg / area_m2, _("Above-ground biomass per hectare"), "t/ha", _SHRUBS, symbol="b_AB"
    )
    _add_up(account, "shrub", shrubs, 1 - is_frame, _SHRUBS)
    dug = is_frame & is_given(shrubs.root_wet_kg)
    shrubs.root_kg = Formula(
        where(dug, shrubs.root_wet_kg * first_given(shrubs.dry_ratio, 0), 0),
        _("Dry weight of the roots"),
        "kg",
        _SHRUBS,
        symbol="B_ROOT",
    )
    shrubs.dug_kg = Formula(
        where(dug, shrubs.agb_kg, 0), _("Dry weight above those roots"), "kg", _SHRUBS, symbol="B_DUG"
    )
    for name in "root_kg", "dug_kg":
        plots[name] = Formula(total(shrubs[name], shrubs.plot), shrubs[name].label, "kg", _SHRUBS)


def _by_equation(account: Account, samples: Samples, shrubs: Table, weighed: np.ndarray) -> Expr:
    surveys = own_settings(account.settings).baseline_survey
    picks, options = np.repeat(np.arange(len(samples.periods)), np.diff(samples.starts)), []
    for piece, at in enumerate(samples.periods):
        own = (picks == piece) & ~weighed
        if (text := surveys[at].shrub_agb_kg) is None:
            _require(account, samples, "wet_kg", own)
        equation = parse(text or "0", SHRUB_VARIABLES)
        columns = {name: SHRUB_VARIABLES[name] for name in sorted(variables(equation))}
        for column in columns.values():
            _require(account, samples, column, own)
            if column not in shrubs:
                shrubs[column] = samples.input(column)
        options.append(bind(equation, {name: shrubs[column] for name, column in columns.items()}))
        if text and not surveys[at].source.strip():
            message = _(
                "No source is given for {names}. Say where the equation and values come from.", names="shrub_agb_kg"
            )
            account.findings.open("source-missing", message, key=f"baseline_survey.{at}.source")
    return Choice(picks, tuple(options), tuple(str(surveys[at].date) for at in samples.periods))


def _require_frames(account: Account, samples: Samples, plot_samples: Samples, shrubs: Table) -> None:
    """Where shrubs are only weighed, a plot with no frame was not measured, and must not count as bare."""
    surveys = own_settings(account.settings).baseline_survey
    weighed = [at in samples.periods and not survey.shrub_agb_kg for at, survey in enumerate(surveys)]
    bare = np.repeat(weighed, np.diff(plot_samples.starts)) & ~np.isin(
        np.arange(len(plot_samples)) + 1, shrubs.plot.values
    )
    message = _("This plot has no frame in the table of shrubs. Add its frames, with a weight of 0 if they were bare.")
    frames.row_errors(
        account.findings, "value-missing", np.flatnonzero(bare), lambda _row: message, plot_samples.at("plot")
    )
