"""CSV files that a spreadsheet opens safely, and that `read_table` reads back unchanged."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import polars as pl

from sinkbook.core.files import write_whole

FORMULA_START = r"^('*\s*[-=+@])"


def write_csv(path: Path, table: pl.DataFrame | Mapping[str, Sequence[object]]) -> None:
    """Writes a frame, or columns by name, as UTF-8. Text that starts like a formula gets an apostrophe before it."""
    frame = pl.DataFrame(table).with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String))
    frame = frame.with_columns(pl.col(pl.String).str.replace(FORMULA_START, "'$1"))
    frame.columns = pl.Series(frame.columns, dtype=pl.String).str.replace(FORMULA_START, "'$1").to_list()
    # A spreadsheet that splits at semicolons would otherwise find a formula in `a;=1`.
    risky = any(cells.str.contains("[;\t]").any() for cells in frame.select(pl.col(pl.String)))
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    write_whole(path, frame.write_csv(quote_style="non_numeric" if risky else "necessary").encode("utf-8-sig"))
