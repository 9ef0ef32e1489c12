"""A tree table against a second crew's measurements, and against records typed again from the field forms."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import polars as pl

from sinkbook.core.language import Text, _
from sinkbook.project import frames, tables
from sinkbook.project.botany import binomial
from sinkbook.project.load import Inventory, Project
from sinkbook.project.plots import plot_positions
from sinkbook.project.stems import full_names
from sinkbook.review.tags import SIZES, column, status
from sinkbook.sheets.layouts.block import Context
from sinkbook.sheets.origins import row_number
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec, Sheet, TableSpec

MOST_DEVIATION = 0.05
TAGS = ("plot", "tree", "stem")
TYPED = ("species", *SIZES, "status")
RECORDS = TableSpec(
    "trees",
    (
        ColumnSpec("record", "number", _("Row of the tree table"), needed=True, low=1),
        *(tables.TREES[name] for name in (*TAGS, *TYPED)),
    ),
)


@dataclass(frozen=True)
class Difference:
    """`row` is in the tree table and `check_row` in the table that checks it. A missed stem lacks one of them."""

    plot: str
    tree: str | None
    row: int | None
    check_row: int | None
    column: str
    value: Any
    check_value: Any


@dataclass(frozen=True)
class Comparison:
    """A tree table checked against another. `covered` holds the plots, or the rows, that were checked.

    `pairs` has a row for each live stem of either crew, with the second crew's columns ending in `_2`.
    """

    sheet: Sheet
    covered: set[Any]
    compared: int
    errors: int
    differences: list[Difference]
    pairs: pl.DataFrame | None = field(default=None, compare=False)

    @property
    def error_share(self) -> float:
        return self.errors / self.compared if self.compared else 0.0


def compare_crews(
    project: Project, inventory: Inventory, records: pl.DataFrame, source: TableSource
) -> Comparison | None:
    if (
        sheet := project.read(source, tables.TREES, Context(inventory.monitoring.stated_day, inventory.plots.sheet))
    ) is None:
        return None
    assert inventory.trees is not None
    if (sheet.file, sheet.sheet) == (
        inventory.trees.sheet.file,
        inventory.trees.sheet.sheet,
    ) and source == inventory.monitoring.trees:
        message = _("This is the monitoring's own tree table. Name the second crew's.")
        project.findings.error("value-invalid", message, **sheet.at())
        return None
    again = sheet.frame.filter(plot_positions(sheet, inventory.plots, project.findings) >= 0)
    plots = set(again["plot"].cast(pl.String))
    first = records.filter(pl.col("plot").cast(pl.String).is_in(list(plots)))
    tags = [name for name in TAGS if all(name in one.columns and one[name].count() for one in (first, again))]
    tags = tags if "tree" in tags else ["plot"]
    pairs = _live(first, tags).join(
        _live(again, tags), on=[*tags, "rank"], how="full", suffix="_2", coalesce=True, nulls_equal=True
    )
    compared, differences = 0, []
    for pair in pairs.sort("plot", "row", "row_2", nulls_last=True).iter_rows(named=True):
        row, check_row = (pair[name] and row_number(pair[name]) for name in ("row", "row_2"))
        place = (pair["plot"], pair["tree"] or pair.get("tree_2"), row, check_row)
        measured = [name for name in SIZES if pair[name] and pair[f"{name}_2"]]
        if not measured:
            # One crew missed the stem, had it as dead, or took none of the other's measurements.
            name = next(name for name in SIZES if pair[name] or pair[f"{name}_2"])
            measured = wrong = [name]
        else:
            wrong = [name for name in measured if round(abs(pair[f"{name}_2"] / pair[name] - 1), 9) > MOST_DEVIATION]
        if "tree" in tags and _names_differ(pair["species"], pair["species_2"]):
            measured, wrong = [*measured, "species"], [*wrong, "species"]
        compared += len(measured)
        differences += [Difference(*place, name, pair[name], pair[f"{name}_2"]) for name in wrong]
    return Comparison(sheet, plots, compared, len(differences), differences, pairs)


def _live(frame: pl.DataFrame, tags: list[str]) -> pl.DataFrame:
    """The measured live stems. Those that no tag tells apart are paired in order of size."""
    frame = full_names(frame)
    texts = (column(frame, name) for name in (*TAGS, "species"))
    stems = frame.filter(status(frame) == "alive").select(
        "row", *texts, *(column(frame, one, pl.Float64) for one in SIZES)
    )
    stems = stems.filter(pl.any_horizontal(pl.col(SIZES) > 0)).sort(
        SIZES, descending=True, nulls_last=True, maintain_order=True
    )
    return stems.with_columns(rank=pl.int_range(pl.len()).over(tags))


def _names_differ(name: str | None, other: str | None) -> bool:
    return bool(name and other and binomial(name) != binomial(other))


def blank_records(sheet: Sheet, drawn: pl.DataFrame) -> pl.DataFrame:
    """The form for the drawn records, under the tree table's own headers. It shows no value, so none is copied."""
    present = [name for name in (*TAGS, *TYPED) if name in drawn.columns and sheet.header(name)]
    cells = ((pl.col(name) if name in TAGS else pl.lit(None, pl.String)).alias(sheet.header(name)) for name in present)
    return drawn.select(pl.col("row").alias("record"), *cells)


def compare_records(
    project: Project, inventory: Inventory, records: pl.DataFrame, source: TableSource
) -> Comparison | None:
    """Compare the tree table with the records typed again. A row with nothing typed in it counts as not checked."""
    assert inventory.monitoring.trees is not None
    # The form has the tree table's headers, so it is read as that table is.
    inherited = {
        key: {
            name: value for name, value in getattr(inventory.monitoring.trees, key).items() if name in (*TAGS, *TYPED)
        }
        for key in ("columns", "units", "words")
        if not getattr(source, key)
    }
    if (sheet := project.read(source.model_copy(update=inherited), RECORDS)) is None:
        return None
    forms = frames.without_repeats(sheet, "record", project.findings)
    typed = [name for name in TYPED if name in forms.columns]
    forms = forms.filter(pl.any_horizontal(pl.lit(False), *(pl.col(name).is_not_null() for name in typed)))
    wanted = records.filter(pl.col("row").cast(pl.Float64).is_in(forms["record"].to_list()))
    originals = {record["row"]: record for record in wanted.iter_rows(named=True)}
    # A size that the tree table has must be checked, whether or not the form kept its column.
    checked = [name for name in TYPED if name in typed or (name in SIZES and name in records.columns)]
    strays, differences = [], []
    for position, form in enumerate(forms.iter_rows(named=True)):
        record = originals.get(form["record"])
        if record is None or any(form.get(tag) not in (None, record.get(tag)) for tag in TAGS):
            strays.append(position)
            continue
        place = (record["plot"], record.get("tree"), row_number(record["row"]), form["row"])
        values = ((name, record.get(name), form.get(name)) for name in checked)
        differences += [Difference(*place, *found) for found in values if _mistyped(*found)]

    def stray(position: int) -> Text:
        return _(
            "Row {row:.0f} of the tree table is not this tree. If rows have moved since the draw, "
            "mend the record numbers.",
            row=forms["record"][position],
        )

    frames.row_errors(
        project.findings, "record-unknown", np.array(strays), stray, frames.places(sheet, forms, "record")
    )
    return Comparison(sheet, set(originals), len(originals), len({one.row for one in differences}), differences)


def _mistyped(name: str, value: Any, form: Any) -> bool:
    if name == "species":
        return _names_differ(value, form)
    if name == "status":
        return (value or "alive") != (form or "alive")
    return abs((value or 0) - (form or 0)) > 1e-6 * (value or 0)
