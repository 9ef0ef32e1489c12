"""A project folder as checked and typed tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import polars as pl

from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings
from sinkbook.core.language import _
from sinkbook.core.reuse import reusable
from sinkbook.project import density, frames, tables
from sinkbook.project.baseline_strata import BaselineStrata, divide_strata, summarised
from sinkbook.project.land_history import LandHistory
from sinkbook.project.parcel_list import NO_PARCELS, ParcelList
from sinkbook.project.plot_homes import PlotHomes
from sinkbook.project.plots import (
    Plots,
    check_agreement,
    check_merged_species,
    check_plots,
    in_project_names,
    plot_positions,
    plots_of_trees,
)
from sinkbook.project.published_monitorings import check_published, without_missing_pairs
from sinkbook.project.reading import ProjectFile, read_project_file
from sinkbook.project.settings import Settings
from sinkbook.project.settings.monitoring import Monitoring
from sinkbook.project.settings.trees import Species
from sinkbook.project.species import SpeciesList
from sinkbook.project.split_strata import Part, first_parts, parts_at
from sinkbook.project.stems import Stems, Unused, live_stems, name_species
from sinkbook.project.strata import Strata, check_strata
from sinkbook.project.validation import Path
from sinkbook.sheets import read_table
from sinkbook.sheets.layouts.block import Context
from sinkbook.sheets.layouts.phone_exports import as_plot_table
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import Sheet, TableSpec


@dataclass
class Inventory:
    """One monitoring's field data. `trees.sheet` still holds every row, the dead ones too.

    `mapped_agb_t_ha` is a second estimate for some parts, by name, from a biomass map.
    """

    monitoring: Monitoring
    key: str
    parts: list[Part]
    plots: Plots
    trees: Stems | None = None
    dead_wood: Stems | None = None
    litter: Stems | None = None
    unused: list[Unused] = field(default_factory=list)
    mapped_agb_t_ha: dict[str, float] = field(default_factory=dict)


@dataclass
class Project:
    """A project's settings and tables. Faulty rows are left out so that checking can go on. `findings` has them."""

    folder: Folder
    file: ProjectFile
    findings: Findings
    species: SpeciesList
    strata: Strata | None = None
    inventories: list[Inventory] = field(default_factory=list)
    sheets: list[Sheet] = field(default_factory=list)
    densities: density.Densities | None = None
    parcels: ParcelList = NO_PARCELS
    baseline_strata: BaselineStrata | None = None

    @property
    def settings(self) -> Settings:
        return self.file.settings

    @property
    def is_redrawn(self) -> bool:
        """Whether any monitoring splits or merges strata, or takes land out."""
        return any(monitoring.parts or monitoring.left_parcels for monitoring in self.settings.monitoring)

    @cached_property
    def land_history(self) -> LandHistory:
        """Ask for this only after the inventories are loaded."""
        stages = [first_parts(self.strata) if self.strata else [], *(one.parts for one in self.inventories)]
        return LandHistory([one.monitoring.date for one in self.inventories], stages, self.settings.harvest)

    def read(self, source: TableSource | None, spec: TableSpec, context: Context | None = None) -> Sheet | None:
        """Read a table, and keep it so that the report can say how its columns were understood."""
        if source is None:
            return None
        sheet = read_table(self.folder, source, spec, self.findings, context)
        if sheet is not None:
            sheet = in_project_names(sheet, self.strata, context.plots) if context else sheet
            self.sheets.append(sheet)
        return sheet


def load_project(folder: Folder, findings: Findings, changes: Mapping[Path, Any] | None = None) -> Project:
    """project.toml and the strata. `load_inventories` adds the field data."""
    file = read_project_file(folder, findings, changes)
    progress.on_language.get()(file.settings.project.lang)
    project = Project(folder, file, findings, SpeciesList(file.settings.species, findings))
    project.strata = check_strata(project.read(file.settings.tables.strata, tables.STRATA), file, findings)
    return project


def load_baseline_strata(project: Project) -> None:
    """Call this once the strata have their areas, which may come from the parcels."""
    sheet = project.read(project.settings.tables.baseline_strata, tables.BASELINE_STRATA)
    if sheet and project.strata and (divided := divide_strata(sheet, project.strata, project.findings)):
        project.baseline_strata, project.strata = divided, summarised(divided)


def load_inventories(project: Project) -> None:
    """All of the monitorings' tables are read, but only those before an unusable one become inventories."""
    if sheet := project.read(project.settings.wood_density.table, density.DENSITIES):
        project.densities = density.from_sheet(sheet, project.findings)
    elif project.settings.wood_density.look_up:
        project.densities = density.shipped(project.settings.wood_density.version)
    parts: list[Part] | None = None
    published_last: set[int] = set()
    homes = PlotHomes(project.parcels, project.findings) if project.is_redrawn else None
    last_day, usable = project.settings.project.start, True
    for position, monitoring in enumerate(project.settings.monitoring):
        key = f"monitoring.{position}"
        if monitoring.date <= last_day:
            message = _(
                "{day} is not after {earlier}. List the monitorings in order, all after the project's start.",
                day=monitoring.date,
                earlier=last_day,
            )
            project.findings.error("date-order", message, key=f"{key}.date")
            usable = False
        last_day = monitoring.date
        specs = (tables.PARTS, tables.PLOTS, tables.TREES, tables.DEAD_WOOD, tables.LITTER)
        wanted = {spec.name: source for spec in specs if (source := getattr(monitoring, spec.name))}
        if monitoring.plots is None and (of_export := _plots_of_export(project, monitoring)):
            wanted["plots"] = of_export
        sheets: dict[str, Sheet] = {}
        for spec in specs:
            if sheet := project.read(wanted.get(spec.name), spec, Context(monitoring.stated_day, sheets.get("plots"))):
                sheets[spec.name] = sheet
        if project.strata is None:
            continue
        parts = parts_at(monitoring, key, project.strata, parts, sheets.get("parts"), project.parcels, project.findings)
        parts = without_missing_pairs(monitoring, key, parts, published_last, project.findings)
        is_sound = check_published(monitoring, key, parts, project.findings) and len(sheets) == len(wanted)
        inventory = _inventory(project, monitoring, key, parts, sheets, homes) if is_sound else None
        usable = usable and inventory is not None
        if inventory and usable:
            project.inventories.append(inventory)


def _plots_of_export(project: Project, monitoring: Monitoring) -> TableSource | None:
    """A phone export that is named as the tree table serves as the plot table too."""
    source = monitoring.trees and as_plot_table(project.folder, monitoring.trees, tables.TREES, tables.PLOTS)
    if source and project.strata is not None and len(project.strata) == 1 and not monitoring.parts:
        return source.model_copy(update={"constants": {"stratum": project.strata.names[0]} | source.constants})
    return source


def _inventory(
    project: Project,
    monitoring: Monitoring,
    key: str,
    parts: list[Part],
    sheets: Mapping[str, Sheet],
    homes: PlotHomes | None,
) -> Inventory | None:
    assert project.strata is not None
    if "trees" in sheets:
        sheets["trees"].frame = frames.compact(sheets["trees"].frame)
    # A species' other values do not decide which stems count, so the result serves again after they are edited.
    equations = {
        name: Species.model_construct(agb_kg=entry.agb_kg, volume_m3=entry.volume_m3)
        for name, entry in project.settings.species.items()
    }
    # `homes` learns from each monitoring where the plots lie, so work that uses it cannot be skipped.
    inventory = (_sort_rows if homes else reusable(_sort_rows))(
        monitoring,
        key,
        parts,
        sheets.get("plots"),
        sheets.get("trees"),
        sheets.get("dead_wood"),
        sheets.get("litter"),
        project.strata.values("species"),
        equations,
        homes,
        project.findings,
    )
    if inventory is None:
        return None
    if inventory.trees and project.densities:
        inventory.trees = density.with_densities(inventory.trees, project.densities, project.settings, project.species)
    return replace(inventory, monitoring=monitoring, parts=parts)


def _sort_rows(
    monitoring: Monitoring,
    key: str,
    parts: list[Part],
    plot_sheet: Sheet | None,
    tree_sheet: Sheet | None,
    dead_wood: Sheet | None,
    litter: Sheet | None,
    of_strata: list[str | None],
    equations: dict[str, Species],
    homes: PlotHomes | None,
    findings: Findings,
) -> Inventory | None:
    """Place each plot in its stratum and each row in its plot, and set aside the rows that do not count."""
    species = SpeciesList(equations, Findings())
    if plot_sheet and tree_sheet:
        check_agreement(tree_sheet, plot_sheet, findings)
    elif tree_sheet:
        plot_sheet = plots_of_trees(tree_sheet, parts, findings)
    elif not plot_sheet:
        empty = pl.DataFrame(schema={"row": pl.Int64, "plot": pl.String, "stratum": pl.String})
        plot_sheet = Sheet("project.toml", None, empty)
    if plot_sheet is None:
        return None
    inventory = Inventory(monitoring, key, parts, check_plots(plot_sheet, parts, homes, findings))
    check_merged_species(inventory.plots, parts, of_strata, findings)
    plot_species = [of_strata[parts[at].stratum] for at in inventory.plots.own_parts.tolist()]

    def named(rows: Sheet) -> Stems:
        return name_species(rows, plot_positions(rows, inventory.plots, findings), plot_species, species)

    if tree_sheet:
        plot_names = inventory.plots.measured["plot"].to_list()
        inventory.trees, inventory.unused = live_stems(named(tree_sheet), plot_names, species, findings)
    for name, samples in ("dead_wood", dead_wood), ("litter", litter):
        if samples:
            rows = named(samples)
            if (left_out := rows.frame.filter(pl.col("plot_at") < 0)).height:
                inventory.unused.append(Unused(samples, "plot_left_out", left_out["row"].to_numpy()))
            setattr(inventory, name, Stems(samples, rows.frame.filter(pl.col("plot_at") >= 0), rows.names))
    return inventory
