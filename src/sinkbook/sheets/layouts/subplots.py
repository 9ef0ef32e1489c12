"""Subplots whose sizes are in the tree sheet: nested ones for thin stems, and several alike in one plot."""

from dataclasses import replace

import polars as pl

from sinkbook.core.findings import Findings
from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import key
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader
from sinkbook.sheets.spec import ColumnSpec, Sheet

SUBPLOT = ColumnSpec("subplot", "id", _("Subplot"))
_AREA, _PLOT_AREA = pl.col("subplot_area_m2"), pl.col("plot_area_m2")


def find_subplots(block: Block, reader: Reader) -> Block:
    ignored = set(map(key, reader.source.ignore))
    found = [at for at, name in enumerate(block.header.names) if key(name) in words.SUBPLOT - ignored]
    if reader.reads_trees and len(found) == 1 and "subplot_area_m2" in block.columns(reader):
        return replace(block, claimed=block.claimed | {SUBPLOT: found[0]})
    return block


def nested_by_size(sheet: Sheet) -> Sheet:
    """Read a plot's area that rises with the diameter as the areas of nested subplots."""
    frame = sheet.frame
    if "subplot_area_m2" in frame.columns or not {"plot", "plot_area_m2", "dbh_cm"} <= set(frame.columns):
        return sheet
    if frame["plot_area_m2"].min() == frame["plot_area_m2"].max():
        return sheet
    sizes = frame.select("plot", "plot_area_m2").drop_nulls().unique()
    # One plot with two areas is as likely to be a slip of the hand.
    if sizes.filter(pl.col("plot").is_duplicated())["plot"].n_unique() < max(2, sizes["plot"].n_unique() / 2):
        return sheet
    classes = frame.drop_nulls(["plot_area_m2", "dbh_cm"]).group_by("plot_area_m2")
    limits = classes.agg(low=pl.col("dbh_cm").min(), high=pl.col("dbh_cm").max()).sort("plot_area_m2")
    if (limits["low"].shift(-1) < limits["high"]).any():
        return sheet
    layout = _(
        "Thicker stems have larger areas under {header}, so these were read as nested subplots.",
        header=sheet.header("plot_area_m2"),
    )
    return replace(
        sheet,
        frame=frame.with_columns(subplot_area_m2=_PLOT_AREA, plot_area_m2=_PLOT_AREA.max()),
        layouts=[*sheet.layouts, layout],
    )


def add_up_subplots(sheet: Sheet, plots: Sheet | None, findings: Findings) -> Sheet:
    """Give each stem the area of all its plot's subplots of that size, since its like were sought in each of them.

    A subplot with no stems leaves no row. So every plot is taken to have as many as the plot that shows most.
    """
    if SUBPLOT.name not in sheet.frame.columns:
        return sheet
    frame = sheet.frame.with_columns(seen=pl.col(SUBPLOT.name).drop_nulls().n_unique().over("plot", _AREA).clip(1))
    frame = frame.with_columns(most=pl.col("seen").max().over(_AREA))
    known = plots.frame if plots and "plot_area_m2" in plots.frame.columns else frame
    largest_m2 = known.select(_PLOT_AREA.max()).item() if "plot_area_m2" in known.columns else None
    # More than the plot holds shows that the sheet already gives the area of all the subplots together.
    summed = (pl.col("most") > 1) & (_AREA * pl.col("most") <= 1.001 * (largest_m2 or float("inf")))
    if not frame.select(summed.any()).item():
        return sheet
    if (fewer := frame.filter(summed & (pl.col("seen") < pl.col("most")))).height:
        message = _(
            "These plots show fewer than {most} subplots: {plots}. The others were taken to have no stems. If they "
            "were not measured, give each stem the area of all its plot's subplots together, and list this column "
            "under `ignore`.",
            most=fewer["most"][0],
            plots=some(fewer["plot"].unique(maintain_order=True)),
        )
        findings.warning("subplots-empty", message, **sheet.at(fewer["row"][0], SUBPLOT.name))
    frame = frame.with_columns(subplot_area_m2=pl.when(summed).then(_AREA * pl.col("most")).otherwise(_AREA))
    layout = _("A plot has several subplots of one size, and their areas were added up.")
    return replace(sheet, frame=frame.drop("seen", "most"), layouts=[*sheet.layouts, layout])
