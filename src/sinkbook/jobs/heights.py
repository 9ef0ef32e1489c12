"""The four height models side by side, on a project's own trees."""

from dataclasses import asdict, dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from sinkbook.calculation.inputs import open_project
from sinkbook.calculation.pipeline import all_faults
from sinkbook.carbon.inventory import heights
from sinkbook.carbon.inventory.height_groups import group_stems
from sinkbook.core.files import Folder, staged
from sinkbook.core.language import Text, _
from sinkbook.land.loading import read_land
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project import frames
from sinkbook.project.load import Inventory, Project, load_inventories

MOST_CHARTS = 24


@dataclass(frozen=True)
class Group:
    """The stems of one monitoring that share a height model. `failures` says why a model could not be fitted."""

    day: date
    name: str
    stems: int
    dbh_cm: heights.Array
    height_m: heights.Array
    fits: dict[str, heights.Fit]
    failures: dict[str, Text]

    @property
    def title(self) -> Text:
        return _(
            "{group}: {pairs:,} of {stems:,} stems have a height",
            group=[part for part in (self.day, self.name) if part],
            pairs=len(self.dbh_cm),
            stems=self.stems,
        )

    @property
    def best(self) -> str | None:
        return min(self.fits, key=lambda model: self.fits[model].rse_m, default=None)

    def bias_m(self, model: str) -> float:
        return float((heights.predict(model, self.fits[model], self.dbh_cm) - self.height_m).mean())

    def as_json(self, lang: str) -> dict[str, Any]:
        fitted = [
            {"model": model, **{name: value for name, value in asdict(fit).items() if value == value}}
            | {"bias_m": self.bias_m(model)}
            for model, fit in self.fits.items()
        ]
        failed = [{"model": model, "reason": reason.render(lang)} for model, reason in self.failures.items()]
        head = {"date": self.day.isoformat(), "group": self.name, "stems": self.stems, "pairs": len(self.dbh_cm)}
        return head | {"best": self.best, "fits": fitted, "failed": failed}


@dataclass(frozen=True)
class HeightComparison:
    model: str
    lang: str
    groups: list[Group]

    def results(self) -> dict[str, Any]:
        return {"model": self.model, "groups": [group.as_json(self.lang) for group in self.groups], "findings": []}


def compare_heights(folder: Folder, lang: str | None = None) -> HeightComparison:
    """Fit every model to each group. No credits are worked out, so this serves where the project's own model fails."""
    project = open_project(folder, lang=lang)
    with all_faults(project):
        if project.is_redrawn and (rules := METHODOLOGIES.get(project.settings.project.methodology)):
            read_land(project, rules.land)  # The parts may be made of parcels.
        load_inventories(project)
        groups = [group for inventory in project.inventories for group in _groups(project, inventory)]
        if not groups and not project.findings.errors:
            message = _("No monitoring has live stems to fit heights to. Name a tree table under [[monitoring]].")
            project.findings.error("key-missing", message, key="monitoring")
    return HeightComparison(project.settings.heights.model, project.settings.project.lang, groups)


def _groups(project: Project, inventory: Inventory) -> list[Group]:
    if inventory.trees is None:
        return []
    frame = inventory.trees.frame
    group, names = group_stems(inventory, project.settings.heights.by)
    dbh_cm, height_m = frames.numbers(frame, "dbh_cm"), frames.numbers(frame, "height_m")
    members = np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))[:-1])
    return [
        _fitted(inventory.monitoring.date, name, dbh_cm[rows], height_m[rows])
        for name, rows in zip(names, members, strict=False)
        if len(rows)
    ]


def _fitted(day: date, name: str, dbh_cm: heights.Array, height_m: heights.Array) -> Group:
    both = (dbh_cm > 0) & (height_m > 0)
    group = Group(day, name, len(dbh_cm), dbh_cm[both], height_m[both], {}, {})
    for model in heights.MODELS:
        try:
            group.fits[model] = heights.fit(model, group.dbh_cm, group.height_m)
        except heights.FitError as error:
            group.failures[model] = error.message
    return group


def write_height_charts(comparison: HeightComparison, out: Path) -> list[str]:
    """A picture for each of the largest groups that have a fit, numbered as the groups are listed."""
    from sinkbook.reports.science_charts import height_chart

    fitted = [(number, group) for number, group in enumerate(comparison.groups, 1) if group.fits]
    largest = sorted(fitted, key=lambda entry: -entry[1].stems)[:MOST_CHARTS]
    with staged(out) as scratch:
        for number, group in largest:
            picture = height_chart(group.title, group.dbh_cm, group.height_m, group.fits, comparison.lang)
            (scratch / f"heights-{number}.png").write_bytes(picture)
    return [f"heights-{number}.png" for number in sorted(number for number, _group in largest)]
