"""The credits that hang on each query, found by working the book out again with its cautious inputs.

The ledger is left aside on both sides of the comparison, since it would hold the sealed credits where they are.
"""

import copy
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from typing import Any

import polars as pl

from sinkbook.book import Cell
from sinkbook.book.what_if import changed
from sinkbook.calculation.inputs import new_account, read_field_data
from sinkbook.carbon.account import Account
from sinkbook.carbon.credit_kinds import OWED
from sinkbook.carbon.crediting.totals import add_totals
from sinkbook.carbon.steps import CREDITABLE, over_all_periods
from sinkbook.core import progress
from sinkbook.core.findings import Findings, InputError
from sinkbook.core.language import Text, _
from sinkbook.core.queries import Cautious, Stake
from sinkbook.methodologies.base import Methodology
from sinkbook.project.load import Project, load_project
from sinkbook.project.reading import read_project_file
from sinkbook.project.species import SpeciesList
from sinkbook.project.validation import Path

#: Each stake costs a calculation. Any further queries stay open, and say that theirs was not worked out.
MOST_STAKES = 60
_AS_IT_STANDS = Cautious(Text(""))
#: Each figure by its label: its tonnes, and the tonnes that are owed against it.
_Earned = dict[Text, tuple[float, float]]


def add_stakes(account: Account, rules: Methodology) -> None:
    findings = account.findings
    # Open queries come first, so that they are the ones worked out when there are too many.
    wanted = [(one, one.query.cautious) for one in findings.queries if one.query and one.query.cautious]
    for finding, _cautious in wanted:
        findings.set_stake(finding, None)
    wanted = wanted[:MOST_STAKES]
    if not wanted:
        return
    unsealed = cache(lambda: account if account.sealed is None else working_copy(account, rules))
    with progress.step(_("Working out what hangs on each query"), len(wanted)) as step:
        for finding, cautious in wanted:
            reworked = _rework(account, rules, cautious) if cautious.settings or cautious.strata else unsealed()
            if (before := unsealed()) and reworked:
                findings.set_stake(finding, _stake(_earned(before, rules), _earned_with(reworked, rules, cautious)))
            step.advance()


def working_copy(account: Account, rules: Methodology, settings: Mapping[Path, Any] | None = None) -> Account | None:
    """The account worked out afresh without the ledger, and with any other `settings`, to try other values in."""
    return _rework(account, rules, replace(_AS_IT_STANDS, settings=settings or {}))


def _stake(before: _Earned, after: _Earned) -> Stake | None:
    both = [(label, *before[label], *after[label]) for label in before if label in after]
    # Credits that were issued stay issued, so a deeper loss shows only in what is owed.
    falls = [
        Stake((tonnes - owed) - (cautious - then_owed), label, rank, then_owed - owed)
        for rank, (label, tonnes, owed, cautious, then_owed) in enumerate(both)
    ]
    if not falls or any(fall.tco2e != fall.tco2e for fall in falls):
        return None
    return next((fall for fall in falls if fall.tco2e >= 0.5), Stake(0.0, falls[0].figure))


def _headlines(account: Account, rules: Methodology) -> tuple[list[Cell], Cell | None]:
    """Return the cells that show what the project earns, and the cell of what it owes, as far as it has them.

    The first are the credits so far, the methodology's own indicators and the projection.
    """
    book, own = account.book, rules.module("results")
    measured = account.credits.headline(book) or over_all_periods(book, CREDITABLE)
    cells = [measured, *(own.headlines(account) if own else [])]
    if "projection_net" in account.totals:
        cells.append(Cell(account.totals.projection_net))
    owed = Cell(book["periods"][OWED.name], -1) if measured and OWED.name in book["periods"] else None
    return [cell for cell in cells if cell], owed


def _earned(account: Account, rules: Methodology) -> _Earned:
    cells, owed = _headlines(account, rules)
    owed_tco2e = float(owed.column.values[owed.row]) if owed else 0
    return {
        cell.column.label: (float(cell.column.values[cell.row]), owed_tco2e if cell is cells[0] else 0)
        for cell in cells
    }


def _earned_with(account: Account, rules: Methodology, cautious: Cautious) -> _Earned:
    columns = [column for column in account.book.order if repr(column) in cautious.columns]
    if len(columns) < len(cautious.columns):
        return {}
    cells, owed = _headlines(account, rules)
    read = [cell.column for cell in (*cells, owed) if cell]
    with ExitStack() as stack:
        for column in columns:
            values = cautious.columns[repr(column)](column.values.copy())
            stack.enter_context(changed(account.book, column, values, only_for=[*read, *columns]))
        return _earned(account, rules)


def _rework(stated: Account, rules: Methodology, cautious: Cautious) -> Account | None:
    """Return None when the cautious inputs cannot be used."""
    findings = Findings()
    try:
        other = _with_settings(stated.project, rules, cautious.settings, findings)
        if cautious.strata and other.strata is not None:
            cells = (_with_cells(other, column, values) for column, values in cautious.strata.items())
            other.strata = replace(other.strata, frame=other.strata.frame.with_columns(cells))
            other.baseline_strata = other.baseline_strata and other.baseline_strata.with_cells(cautious.strata)
        findings.stop_on_errors()
        account = new_account(other, rules)
        account.book.like = stated.book
        rules.equations(account)
        add_totals(account)
    except InputError:
        return None
    except Exception:
        # As in any calculation, the equations may trip over the gap that an error of input leaves.
        if not findings.errors:
            raise
    return None if findings.errors or account.book.faults else account


def _with_settings(project: Project, rules: Methodology, settings: Mapping[Path, Any], findings: Findings) -> Project:
    # A file that only the cautious inputs read must not join those that are hashed and sealed.
    folder = copy.copy(project.folder)
    folder.used = dict(folder.used)
    changes = {**project.file.changes, **settings}
    if any(map(_bears_on_reading, settings)):
        other = load_project(folder, findings, changes)
        read_field_data(other, rules)
        return other
    file = read_project_file(folder, findings, changes) if settings else project.file
    species = SpeciesList(file.settings.species, findings)
    return replace(project, folder=folder, file=file, findings=findings, species=species, sheets=list(project.sheets))


def _bears_on_reading(path: Path) -> bool:
    """Whether a key decides how the tables and maps are read or checked, so that they must be read again."""
    if path[0] == "project":
        return path[-1] not in ("pools", "gwp")
    if path[0] == "species":
        return len(path) < 3 or path[2] in ("agb_kg", "volume_m3")
    return path[0] in ("tables", "site", "land", "monitoring", "wood_density")


def _with_cells(project: Project, column: str, values: Mapping[str, Any]) -> pl.Expr:
    assert project.strata is not None
    kind = project.strata.frame[column].dtype
    return pl.col("stratum").replace_strict(dict(values), default=pl.col(column), return_dtype=kind).alias(column)
