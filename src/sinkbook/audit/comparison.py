"""What changed between two states of a project, and what that does to its credits."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from datetime import date
from itertools import zip_longest
from typing import Any

from sinkbook.audit.table_diff import TableChanges, compare_rows
from sinkbook.calculation.pipeline import Calculation
from sinkbook.carbon.credit_kinds import GROSS, REPAID
from sinkbook.carbon.crediting.reporting_periods import REPORTED
from sinkbook.carbon.steps import CREDITABLE, Step, Steps
from sinkbook.core.findings import PROJECT_FILE
from sinkbook.core.language import Text, _
from sinkbook.ledger import drift, settings_diff
from sinkbook.ledger.entries import Figures
from sinkbook.ledger.history import tolerance
from sinkbook.project.load import Inventory
from sinkbook.sheets.spec import Sheet

SUBJECTS = {
    "equations": _("Equations"),
    "parameters": _("Parameters and settings"),
    "areas": _("Areas, ha"),
    "events": _("Monitorings and events"),
    "reasons": _("Reasons for queries"),
    "files": _("Files"),
}
TABLES = {
    "strata": (_("Strata"), ("stratum",)),
    "plots": (_("Plots"), ("plot",)),
    "trees": (_("Trees"), ("plot", "tree", "stem")),
    "dead_wood": (_("Dead wood"), ("plot",)),
    "litter": (_("Litter"), ("plot",)),
}
_EQUATIONS = {"agb_kg", "volume_m3", "growth", "heights"}
_EVENTS = {*settings_diff.OF_A_MONITORING, "fire", "harvest", "displacement", "other_leakage", "emission"}
_EVENTS |= {"rice_season", "soil_survey"}


@dataclass(frozen=True)
class Side:
    """One side of a comparison: a ledger entry, or the project folder when `entry` is None.

    Its calculation ignores the ledger, to show what the inputs alone give.
    """

    entry: int | None
    calculation: Calculation
    version: str
    files: dict[str, str]
    equations: dict[str, str]
    parameters: dict[str, float]
    settings: settings_diff.Document
    recorded: Sequence[Figures] = ()
    tolerance_tco2e: float = 0


@dataclass(frozen=True)
class Change:
    subject: str
    name: str
    before: Any
    after: Any


@dataclass(frozen=True)
class TableChange:
    table: str
    monitoring: date | None
    file: str
    rows: TableChanges


@dataclass(frozen=True)
class Effect:
    """One figure before and after, in t CO2e. With no `period` it is the projection. A side that lacks it has None.

    `is_main` marks the subtotals and credits. The other effects are the steps that explain them.
    """

    period: int | None
    figure: str
    label: Text
    before: float | None
    after: float | None
    is_main: bool = True

    @property
    def change(self) -> float:
        return (self.after or 0) - (self.before or 0)


@dataclass(frozen=True)
class Comparison:
    """`after` is None for the folder."""

    before: int
    after: int | None
    changes: list[Change]
    tables: list[TableChange]
    effects: list[Effect]
    lang: str

    def as_json(self) -> dict[str, Any]:
        from pydantic_core import to_jsonable_python

        effects = [
            {"period": e.period, "figure": e.figure, "before": e.before, "after": e.after, "change": e.change}
            for e in self.effects
            if e.is_main
        ]
        tables = [{"table": t.table, "monitoring": t.monitoring, "file": t.file} | asdict(t.rows) for t in self.tables]
        listed = {"changes": [asdict(change) for change in self.changes], "tables": tables, "effects": effects}
        return {"before": self.before, "after": self.after, **to_jsonable_python(listed)}


def compare(before: Side, after: Side, lang: str) -> Comparison:
    assert before.entry is not None
    changes = [*_settings(before, after), *_areas(before, after), *_files(before, after)]
    changes.sort(key=lambda change: list(SUBJECTS).index(change.subject))
    tables, effects = list(_tables(before, after)), list(_effects(before, after))
    return Comparison(before.entry, after.entry, changes, tables, effects, lang)


def _differing(subject: str, before: dict[str, Any], after: dict[str, Any]) -> list[Change]:
    names = [name for name in before | after if before.get(name) != after.get(name)]
    return [Change(subject, name, before.get(name), after.get(name)) for name in names]


def _settings(before: Side, after: Side) -> Iterator[Change]:
    named: set[str] = set()
    for change in settings_diff.changes(before.settings, after.settings):
        parts = change.key.split(".")
        if parts[0] == "reason":
            yield Change("reasons", change.key, change.before, change.after)
            continue
        named.update(parts)
        subject = "events" if parts[0] in _EVENTS else "equations" if _EQUATIONS & set(parts) else "parameters"
        yield Change(subject, change.key, change.before, change.after)
    # What follows from the methodology or from Sinkbook itself, and so shows in no key.
    own = _differing("parameters", before.parameters, after.parameters)
    if before.version != after.version:
        yield Change("equations", "Sinkbook", before.version, after.version)
    if before.version != after.version or before.calculation.methodology is not after.calculation.methodology:
        own += _differing("equations", before.equations, after.equations)
    yield from (change for change in own if None not in (change.before, change.after) and change.name not in named)


def _areas(before: Side, after: Side) -> list[Change]:
    def areas_ha(side: Side) -> dict[str, float]:
        book = side.calculation.book
        if "strata" not in book:
            return {}
        found = dict(zip(book["strata"].names["stratum"].values, book["strata"].area_ha.values.tolist(), strict=True))
        for inventory in side.calculation.project.inventories:
            for part in inventory.parts:
                if part.split or part.left:
                    name = f"{part.name}, {inventory.monitoring.date}"
                    found[name] = found.get(name, 0.0) + (0.0 if part.left else part.area_ha)
        return {name: round(area_ha, 6) for name, area_ha in found.items()}

    return _differing("areas", areas_ha(before), areas_ha(after))


def _files(before: Side, after: Side) -> list[Change]:
    return [change for change in _differing("files", before.files, after.files) if change.name != PROJECT_FILE]


def _sheet(inventory: Inventory, table: str) -> Sheet | None:
    rows = getattr(inventory, table)
    return rows.sheet if rows else None


def _tables(before: Side, after: Side) -> Iterator[TableChange]:
    """Only monitorings that both sides have are compared: every tree of a new one is new."""
    old, new = before.calculation.project, after.calculation.project
    pairs: list[tuple[str, date | None, Sheet | None, Sheet | None]] = [
        ("strata", None, old.strata.sheet if old.strata else None, new.strata.sheet if new.strata else None)
    ]
    for first, second in zip(old.inventories, new.inventories, strict=False):
        day = second.monitoring.date
        pairs += [(table, day, _sheet(first, table), _sheet(second, table)) for table in TABLES if table != "strata"]
    for table, when, a, b in pairs:
        if (sheet := b or a) and (rows := compare_rows(a, b, TABLES[table][1])):
            yield TableChange(table, when, sheet.file, rows)


def _effects(before: Side, after: Side) -> Iterator[Effect]:
    sides = before, after
    old, new = (drift.projection_of(side.calculation.book) for side in sides)
    effects = [Effect(None, "projection", _("Projection"), old, new)]
    compared = _compared_steps(sides)
    for row, pair in enumerate(zip_longest(*map(_periods, sides), fillvalue={})):
        for step, is_main in compared.items():
            name = step.name
            if name in pair[0] or name in pair[1]:
                effects.append(Effect(row + 1, name, step.label, pair[0].get(name), pair[1].get(name), is_main))
    return (effect for effect in effects if abs(effect.change) > tolerance(effect.before or 0))


def _compared_steps(sides: Sequence[Side]) -> dict[Step, bool]:
    """Return the steps of both sides' methodologies, and for each whether it is a main effect."""
    accounts = [side.calculation.account for side in sides]
    removals = Steps(step for account in accounts for step in account.steps.up_to(CREDITABLE))
    credits = [step for account in accounts for step in account.credits.in_ledger if step != GROSS]
    reported = Steps(step for side in sides for step in side.calculation.methodology.reported).plus(REPORTED)
    return {step: step.is_subtotal for step in (*removals, *reported)} | {step: step != REPAID for step in credits}


def _periods(side: Side) -> list[Figures]:
    now = drift.figures_of_periods(side.calculation.book, len(side.calculation.project.settings.monitoring))
    # Where today's Sinkbook makes something else of the same inputs, that is part of what changed.
    moved = any(shift.in_removals for shift in drift.shifts(list(side.recorded), now, side.tolerance_tco2e))
    return list(side.recorded) if moved else now
