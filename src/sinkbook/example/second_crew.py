"""The plantation example's invented quality control: plots that were measured again, and records typed again."""

import random
from datetime import date
from pathlib import Path

from sinkbook.example.field_data import read_rows, write_table
from sinkbook.review.qa import draw


def write_checks(folder: Path, day: date) -> None:
    """Both tables of the monitoring in `folder`, for the plots and the records that `sinkbook qa` draws."""
    header, *trees = read_rows(folder / "trees.csv")
    plots = sorted({tree[0] for tree in trees})
    drawn, tape = {plots[at] for at in draw(len(plots), 0, day, 0)}, random.Random(day.year)

    def read_again(size: str) -> str:
        return size and f"{float(size) + 0.1 * (int(3 * tape.random()) - 1):.1f}"

    again = [
        (plot, tag, species, read_again(dbh_cm), read_again(height_m), status)
        for plot, tag, species, dbh_cm, height_m, status in trees
        if plot in drawn
    ]
    write_table(folder / "second-crew.csv", [header, *again])
    # The first tree is on row 2 of its file.
    records = [(at + 2, *trees[at]) for at in draw(len(trees), 0, day, 1).tolist()]
    write_table(folder / "qa-records.csv", [("record", *header), *records])
