"""One monitoring's plots: from the plot table, or else learnt from the tree table."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from sinkbook.core.findings import Findings, suggest
from sinkbook.core.language import Text, _, some
from sinkbook.project import frames
from sinkbook.project.plot_homes import UNKNOWN, PlotHomes
from sinkbook.project.split_strata import Part, by_name
from sinkbook.project.strata import Strata
from sinkbook.sheets.layouts.plot_details import without_plot_word
from sinkbook.sheets.spec import Sheet

_FROM_TREES = ("stratum", "plot_area_m2", "slope_deg", "lat", "lon")


@dataclass
class Plots:
    """The plots of one monitoring.

    `part` is a plot's position among the monitoring's parts. Trees in `passed_over` plots do not count.
    Where strata are ever redrawn, the frames also have the columns that `PlotHomes.place` adds.
    """

    sheet: Sheet
    measured: pl.DataFrame
    unmeasured: pl.DataFrame
    passed_over: pl.DataFrame
    faulty: set[str]

    def positions(self, column: str) -> np.ndarray:
        """A column that `PlotHomes.place` adds to the measured plots, with -1 for what is not known."""
        return np.nan_to_num(frames.numbers(self.measured, column), nan=-1).astype(np.intp)

    @property
    def own_parts(self) -> np.ndarray:
        """The part on whose land each measured plot lies. In a merged stratum, it is the lead if that is not known."""
        member = self.positions("member")
        return np.where(member >= 0, member, self.positions("part"))


def in_project_names(sheet: Sheet, strata: Strata | None, plots: Sheet | None) -> Sheet:
    """Return a monitoring's table with pooled stands as their strata, and its plots as the plot table names them."""
    frame = sheet.frame
    if strata and strata.sheet.stands and "stratum" in frame.columns and "parent" not in frame.columns:
        pooled = {stand: stratum for stand, stratum in strata.sheet.stands.items() if stand not in strata.positions}
        frame = frame.with_columns(pl.col("stratum").replace(pooled))
    if plots and "plot" in frame.columns and sheet.at(1, "plot")["row"] is None:
        # The names are those of sheets, where "Parcela 3" is the plot table's plot 3.
        known = set(plots.frame["plot"])
        short = {name: without_plot_word(name) for name in set(frame["plot"]) - known - {None}}
        short = {name: bare for name, bare in short.items() if bare in known - set(frame["plot"])}
        if len(set(short.values())) == len(short):
            frame = frame.with_columns(pl.col("plot").replace(short))
    return replace(sheet, frame=frame)


def plots_of_trees(trees: Sheet, parts: list[Part], findings: Findings) -> Sheet | None:
    """A stand-in for the plot table: the first row of each plot."""
    frame = trees.frame if trees.treeless is None else pl.concat([trees.frame, trees.treeless], how="diagonal_relaxed")
    frame = frame.drop_nulls("plot")
    if "stratum" not in frame.columns and len(staying := {part.name for part in parts if not part.left}) == 1:
        frame = frame.with_columns(stratum=pl.lit(staying.pop()))
    if "stratum" not in frame.columns:
        message = _("With no plot table, the tree table needs a stratum column. Add it, or name a plot table.")
        findings.error("column-missing", message, **trees.at(None, "stratum"))
        return None
    columns = [column for column in _FROM_TREES if column in frame.columns]
    plots = frame.group_by("plot", maintain_order=True).agg(
        pl.col("row").first(), *(pl.col(column).drop_nulls().first() for column in columns)
    )
    stand_in = replace(trees, frame=plots.cast({pl.Categorical: pl.String}))
    check_agreement(trees, stand_in, findings)
    message = _(
        "There is no plot table, so a plot without trees cannot be seen and the stock may be overstated. "
        "List every plot in a plot table."
    )
    findings.warning("plot-table-missing", message, **trees.at())
    return stand_in


def check_agreement(trees: Sheet, plots: Sheet, findings: Findings) -> None:
    """Report tree rows that give their plot another stratum, area or slope than the plot table does."""
    for column in _FROM_TREES[:3]:
        if column not in trees.frame.columns or column not in plots.frame.columns:
            continue
        kind = pl.String if column == "stratum" else pl.Float64
        as_read = (pl.col("plot").cast(pl.String), pl.col(column).cast(kind))
        said = trees.frame.unique(["plot", column], keep="first", maintain_order=True).select("row", *as_read)
        both = said.join(plots.frame.select(*as_read).unique("plot", keep="first"), on="plot", suffix="_plot")
        clashes = both.filter(pl.col(column) != pl.col(f"{column}_plot")).sort("row")

        def message(position: int, clashes: pl.DataFrame = clashes) -> Text:
            _row, plot, here, there = clashes.row(position)
            return _(
                "Plot {plot} has {here} here and {there} elsewhere. Give a plot one value; "
                "if these are two plots, give them different names.",
                plot=plot,
                here=here,
                there=there,
            )

        frames.row_errors(
            findings, "plot-conflict", range(clashes.height), message, frames.places(trees, clashes, column)
        )


def check_plots(sheet: Sheet, parts: list[Part], homes: PlotHomes | None, findings: Findings) -> Plots:
    frame = frames.without_repeats(sheet, "plot", findings).with_columns(pl.col("plot", "stratum").cast(pl.String))
    known = {part.name: position for position, part in enumerate(parts)}
    if homes:
        frame = homes.place(sheet, frame, parts)
    else:
        frame = frame.with_columns(
            part=pl.Series(frames.mapped(frame, "stratum", lambda name: known.get(name, UNKNOWN)))
        )
    strays = frame["part"].to_numpy() == UNKNOWN

    def unknown(position: int) -> Text:
        name = frame["stratum"][position] or ""
        return _("Stratum '{name}' is not in the strata table. {hint}", name=name, hint=suggest(name, known))

    frames.row_errors(
        findings, "stratum-unknown", np.flatnonzero(strays), unknown, frames.places(sheet, frame, "stratum")
    )
    faulty, frame = set(frame.filter(strays)["plot"]), frame.filter(~strays)
    counts = np.isin(frame["part"].to_numpy(), [at for at, part in enumerate(parts) if part.measured])
    passed_over, frame = frame.filter(~counts), frame.filter(counts)
    if passed_over.height:
        message = _(
            "These plots are left out, as their stratum is not yet planted, has left, or is listed in no_decrease: "
            "{plots}. Check the stratum's dates.",
            plots=some(passed_over["plot"]),
        )
        findings.warning("plots-left-out", message, **sheet.at(passed_over["row"][0], "stratum"))
    measured = frames.numbers(frame, "measured") != 0
    return Plots(sheet, frame.filter(measured), frame.filter(~measured), passed_over, faulty)


def check_merged_species(plots: Plots, parts: list[Part], species: list[str | None], findings: Findings) -> None:
    """A stem that names no species takes its stratum's, so a plot of unlike merged strata must be placed in one."""
    if all(part.follows is None for part in parts):
        return
    mixed = [name for name, own in by_name(parts).items() if len({species[parts[at].stratum] for at in own}) > 1]
    unplaced = plots.measured.filter(pl.col("stratum").is_in(mixed), pl.col("member") < 0)

    def message(position: int) -> Text:
        return _(
            "{name} is merged from strata of different species, and nothing shows which of them plot {plot} lies in. "
            "Give the plot its position, its parcel, or the name of its earlier stratum.",
            name=unplaced["stratum"][position],
            plot=unplaced["plot"][position],
        )

    place = frames.places(plots.sheet, unplaced, "stratum")
    frames.row_errors(findings, "merged-plot-unplaced", range(unplaced.height), message, place)


def plot_positions(sheet: Sheet, plots: Plots, findings: Findings) -> np.ndarray:
    """For each row of a table with a `plot` column, that plot's place among the measured ones, or -1."""
    frame = sheet.frame
    known = {name: position for position, name in enumerate(plots.measured["plot"].to_list())}
    quiet = {*plots.passed_over["plot"], *plots.faulty, None}
    found = frames.mapped(frame, "plot", lambda name: known.get(name, -1 if name in quiet else -2))
    if len(strays := np.flatnonzero(found == -2)):
        unmeasured = set(plots.unmeasured["plot"])
        first_of_each = strays[frame["plot"].gather(strays).is_first_distinct().to_numpy()]

        def message(position: int) -> Text:
            name = frame["plot"][position]
            if name in unmeasured:
                return _("Plot {name} has rows here, but the plot table says it was not measured. Mend one.", name=name)
            return _(
                "Plot {name} is not in {file}. Add it there, or mend its name here.", name=name, file=plots.sheet.file
            )

        frames.row_errors(findings, "plot-unknown", first_of_each, message, frames.places(sheet, frame, "plot"))
        found[strays] = -1
    return found
