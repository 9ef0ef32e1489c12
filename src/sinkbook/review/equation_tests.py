"""Repeats the test of each species' equation on the project's felled trees (AR-AM0010 §III.5.1.1)."""

from collections.abc import Iterator

import numpy as np

from sinkbook.carbon.account import Account
from sinkbook.carbon.analysis import felled_trees
from sinkbook.carbon.analysis.felled_trees import Verdict
from sinkbook.carbon.inventory.age_factors import measured_values
from sinkbook.core.findings import Findings
from sinkbook.core.language import _
from sinkbook.project import frames
from sinkbook.project.felled import FELLED
from sinkbook.project.settings.trees import STEM_VARIABLES
from sinkbook.project.stems import full_names
from sinkbook.review.period_answers import PeriodAnswers
from sinkbook.sheets import read_table
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import Sheet

#: Felled trees that are given as evidence for these requirements are tested too.
_ANSWERS = ("equations-tested", "equations-suit")
_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", ".parquet")


def judge_equations(account: Account) -> dict[int, tuple[str, Verdict]]:
    """The file and the verdict for each species entry that has felled trees, by the entry's position."""
    project, found = account.project, {}
    offered = list(_tables_in_evidence(account))
    for position, entry in enumerate(project.species.entries):
        if not entry.equation:
            continue
        if own := project.read(entry.felled_table, FELLED):
            if verdict := _judge(account, position, own):
                found[position] = own.file, verdict
            else:
                message = _(
                    "The test needs {least} felled trees of {name} with every size that its equation reads. "
                    "Add them, or check the names in the column species.",
                    least=felled_trees.LEAST_TO_TEST,
                    name=project.species.names[position],
                )
                account.findings.open("felled-trees-too-few", message, **own.at())
            continue
        for sheet in offered:
            # A table that names no species could be of any, so it serves only a project with one equation.
            named = "species" in sheet.frame.columns or len({each.equation for each in project.species.entries}) == 1
            if named and (verdict := _judge(account, position, sheet)):
                found[position] = sheet.file, verdict
                if not verdict.passes:
                    break  # A table that passes does not undo one that fails.
    return found


def _tables_in_evidence(account: Account) -> Iterator[Sheet]:
    for file in PeriodAnswers(account).evidence_for(*_ANSWERS):
        if file.lower().endswith(_TABLE_SUFFIXES):
            # Evidence may be any table, so one that holds no felled trees is no fault.
            faults = Findings()
            sheet = read_table(account.project.folder, TableSource(file=file), FELLED, faults)
            if sheet and not faults.errors:
                yield sheet


def _judge(account: Account, position: int, sheet: Sheet) -> Verdict | None:
    species, frame = account.project.species, full_names(sheet.frame)
    entry = species.entries[position]
    assert entry.equation is not None
    sizes = {name: frames.numbers(frame, column) for name, column in STEM_VARIABLES.items()}
    sizes["rho"] = np.where(np.isnan(sizes["rho"]), entry.wood_density or np.nan, sizes["rho"])
    sizes = {name: np.where(values > 0, values, np.nan) for name, values in sizes.items()}
    predicted_kg = np.broadcast_to(felled_trees.predict(entry.equation, sizes), frame.height)
    if entry.volume_m3:
        # Felled trees have no age, so a factor by age is tested at the highest value that earns.
        bef = max(measured_values(account, position, "bef"), default=entry.bef or account.default("bef").value)
        predicted_kg = predicted_kg * sizes["rho"] * bef * 1000
    weighed_kg = frames.numbers(frame, "agb_kg")
    own = [not name or species.position(name) == position for name in frames.listed(frame, "species")]
    rows = np.array(own, dtype=bool) & (np.abs(predicted_kg) < 1e12) & (weighed_kg > 0)
    if rows.sum() < felled_trees.LEAST_TO_TEST:
        return None
    return felled_trees.judge(np.maximum(predicted_kg[rows], 0), weighed_kg[rows])
