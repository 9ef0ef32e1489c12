"""A project's land: its parcels, what is eligible, and which stratum each belongs to."""

from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property
from types import SimpleNamespace
from typing import Any, cast

import numpy as np
import polars as pl

from sinkbook.book import Book
from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, suggest
from sinkbook.core.language import _, some
from sinkbook.core.reuse import reusable
from sinkbook.land.eligibility.distant_maps import query_distant_maps
from sinkbook.land.eligibility.eligible_ground import Cohort, Eligibility, assess, cohorts_of, open_maps
from sinkbook.land.eligibility.expansion_area import check_expansion_area
from sinkbook.land.eligibility.free_maps import maps_to_get, note_missing_maps
from sinkbook.land.eligibility.land_at_stake import StrataLand
from sinkbook.land.eligibility.later_maps import LaterMap, compare_later_maps
from sinkbook.land.eligibility.map_review import review_maps
from sinkbook.land.eligibility.map_uses import list_uses
from sinkbook.land.eligibility.outlines import outline_all, trace
from sinkbook.land.geometry import SLIVER_HA, Array
from sinkbook.land.host_country import check_country
from sinkbook.land.parcels import Parcels, read_parcels
from sinkbook.land.rules import LandRules
from sinkbook.land.totals import add_sums_by_stratum, areas_by_row, land_book, later_rows
from sinkbook.project import tables
from sinkbook.project.load import Inventory, Project
from sinkbook.project.parcel_list import ParcelList
from sinkbook.project.reading import ProjectFile
from sinkbook.project.settings import Settings
from sinkbook.project.settings.land import Land
from sinkbook.project.species import SpeciesList
from sinkbook.project.split_strata import leads, parts_of_parcels
from sinkbook.project.strata import Strata
from sinkbook.sheets import read_table

#: An area written with two decimals may have been rounded up by this much.
ROUNDING_HA = 0.005


@dataclass
class Survey:
    """The parcels and their eligibility.

    `lineages` maps each stratum that the parcels name to a list: its own name, and then the strata that it was split
    from. `map_uses` says what each map was used for, and `wanted_maps` which ones the project still lacks.
    """

    project: Project
    land: Land
    eligibility: Eligibility
    lineages: dict[str, list[str]]
    later_maps: list[LaterMap] = field(default_factory=list)
    map_uses: list[dict[str, Any]] = field(default_factory=list)
    wanted_maps: dict[str, Any] | None = None
    _traced: dict[bytes, Array] = field(default_factory=dict, init=False, repr=False)

    @property
    def parcels(self) -> Parcels:
        return self.eligibility.parcels

    def among(self, strata: Sequence[str]) -> Array:
        """Return the position of each parcel's stratum among these strata, or -1 if it is not among them."""
        return _among(self.parcels, self.lineages, strata)

    def parts_of(self, inventory: Inventory) -> Array:
        """Return the position of each parcel's part among a monitoring's, or -1 if it is not known or has gone."""
        return np.array(parts_of_parcels(inventory.parts, self.project.parcels), dtype=np.intp)

    def samples_of(self, inventory: Inventory) -> Array:
        """The same for the part that holds the parcel's plots, which in a merged stratum is its lead."""
        return np.array([*leads(inventory.parts), -1])[self.parts_of(inventory)]

    def trace(self, wanted: Array) -> Array:
        """A multipolygon for each parcel and outcome, worked out for the `wanted` parcels alone."""
        # Most monitorings have their plots in the same parcels, which are then traced only once.
        if (key := wanted.tobytes()) not in self._traced:
            folder, settings = self.project.folder, _only(self.project.settings, "project", "land")
            self._traced[key] = _trace(folder, settings, self.eligibility, wanted, self.project.findings)
        return self._traced[key].copy()

    @cached_property
    def outlines(self) -> Array:
        """The same for all parcels, made the quick way. The polygons may have other vertices than `trace` gives."""
        if (whole := self._traced.get(np.ones(len(self.parcels.ids), bool).tobytes())) is not None:
            return whole
        with open_maps(self.project, self.parcels, self.eligibility.cohorts, Findings()) as maps:
            return outline_all(self.eligibility, maps, self.project.findings)

    @cached_property
    def book(self) -> Book:
        """The hectares by parcel and by stratum, and their totals."""
        return land_book(self.eligibility, self.later_maps)

    def summary(self) -> dict[str, Any]:
        """Return the totals, the reference dates, the strata, the table of changes, and what became of each map."""
        strata, covers = self.book["land_strata"], self.land.cover
        tests = {test.day: test for cohort in self.eligibility.cohorts for test in cohort.tests}
        return {
            **areas_by_row(self.book["land_totals"])[0],
            "dates": [
                {
                    "date": str(day),
                    "map_date": str(covers[test.covers[0]].date),
                    "files": [covers[position].file for position in test.covers],
                }
                for day, test in sorted(tests.items())
            ],
            "strata": [
                {"stratum": name, **areas}
                for name, areas in zip(strata.names["stratum"].values, areas_by_row(strata), strict=True)
                if name
            ],
            "changes": [
                {"from_date": str(earlier), "to_date": str(later), "from": old, "to": new, "area_ha": area_ha}
                for (earlier, later, old, new), area_ha in self.eligibility.changes_ha.items()
            ],
            "maps": self.map_uses,
            "later_maps": later_rows(self.book, self.later_maps),
            "maps_to_get": self.wanted_maps,
        }

    def as_json(self) -> dict[str, Any]:
        parcels, areas = self.parcels, areas_by_row(self.book["land_parcels"])
        rows = zip(parcels.ids, parcels.strata, areas, parcels.overlap_ha.tolist(), strict=True)
        return self.summary() | {
            "parcels": [
                {"parcel": name, "stratum": stratum or None, **own, "overlap_ha": overlap_ha}
                for name, stratum, own, overlap_ha in rows
            ],
        }


def _among(parcels: Parcels, lineages: dict[str, list[str]], strata: Sequence[str]) -> Array:
    known = {name: position for position, name in enumerate(strata)}
    found = {name: next((known[each] for each in line if each in known), -1) for name, line in lineages.items()}
    return np.array([found[name] for name in parcels.strata])


def survey_land(project: Project, rules: LandRules) -> Survey:
    """Overlay the maps, give each stratum with no area that of its eligible parcels, and check the declared ones."""
    land, strata, findings = project.settings.land, project.strata, project.findings
    assert land is not None
    with progress.step(_("Reading {file}", file=land.parcels)):
        parcels = read_parcels(project.folder, land, findings)
    check_country(parcels, project.settings.project, findings)
    if strata and len(strata) == 1 and not any(parcels.strata):
        parcels.strata = strata.names * len(parcels.ids)
    lineages = _lineages(project, set(parcels.strata))
    joined = {} if strata is None else dict(strata.frame.drop_nulls("included").select("stratum", "planted").rows())
    added = {name: joined[line[-1]] for name, line in lineages.items() if line[-1] in joined}
    cohorts = cohorts_of(parcels, project.settings, rules, added, findings)
    if (wanted := maps_to_get(parcels.shapes, cohorts, land, project.settings.project.country)) and not land.cover:
        note_missing_maps(wanted, rules, findings)
    settings = _only(project.settings, "project", "land", "harvest", "monitoring")
    eligibility, later_maps, uses = _overlay(
        project.folder, settings, strata, rules, parcels, cohorts, lineages, findings
    )
    survey = Survey(project, land, eligibility, lineages, later_maps, uses, wanted)
    if strata is not None:
        _settle_areas(survey)
        project.parcels = _parcel_list(survey)
        _check_added_land(survey, set(joined), rules)
        check_expansion_area(project, parcels, survey.among(sorted(joined)) >= 0, rules.additions)
    return survey


def _only(settings: Settings, *sections: str) -> Settings:
    """These sections alone, so that an edit to any other lets the work be reused. Asking for another is an error."""
    return cast(Settings, SimpleNamespace(**{name: getattr(settings, name) for name in sections}))


def _bare_project(folder: Folder, settings: Settings, strata: Strata | None, findings: Findings) -> Project:
    return Project(folder, ProjectFile("", settings), findings, SpeciesList({}, findings), strata)


@reusable
def _overlay(
    folder: Folder,
    settings: Settings,
    strata: Strata | None,
    rules: LandRules,
    parcels: Parcels,
    cohorts: list[Cohort],
    lineages: dict[str, list[str]],
    findings: Findings,
) -> tuple[Eligibility, list[LaterMap], list[dict[str, Any]]]:
    """Lay the maps over the parcels. Return what is eligible, what later maps show, and what each map was used for."""
    project, land = _bare_project(folder, settings, strata, findings), settings.land
    assert land is not None
    names = strata.names if strata is not None and any(parcels.strata) else list(dict.fromkeys(parcels.strata))
    with open_maps(project, parcels, cohorts, findings) as maps, ExitStack() as stack:
        eligibility = assess(parcels, cohorts, maps)
        by_stratum = StrataLand(names, _among(parcels, lineages, names), eligibility.eligible_ha)
        review_maps(eligibility, maps, land, rules, by_stratum, findings)
        later_maps, later = compare_later_maps(project, eligibility, maps, by_stratum, stack)
        query_distant_maps(later | maps.covers, maps.exclusions, land, parcels, by_stratum, findings)
        return eligibility, later_maps, list_uses(land, cohorts, maps, later, settings.project.start, findings)


@reusable
def _trace(folder: Folder, settings: Settings, eligibility: Eligibility, wanted: Array, findings: Findings) -> Array:
    project = _bare_project(folder, settings, None, findings)
    # The maps' own findings were reported when they were first opened.
    with open_maps(project, eligibility.parcels, eligibility.cohorts, Findings()) as maps:
        return trace(eligibility, wanted, maps, findings)


def _parcel_list(survey: Survey) -> ParcelList:
    strata, parcels = survey.project.strata, survey.parcels
    assert strata is not None
    stratum, eligible_ha = survey.among(strata.names), survey.eligibility.eligible_ha
    mapped_ha = np.bincount(stratum + 1, eligible_ha, len(strata) + 1)[1:]
    scale = np.append(np.nan_to_num(strata.numbers("area_ha")) / np.where(mapped_ha > 0, mapped_ha, np.inf), 0)
    lineages = [survey.lineages[name] for name in parcels.strata]
    return ParcelList(parcels.ids, stratum.tolist(), (eligible_ha * scale[stratum]).tolist(), lineages, parcels.locate)


def _lineages(project: Project, names: set[str]) -> dict[str, list[str]]:
    """Trace each stratum back through the strata that it was split from.

    Faults in the tables of parts are ignored here, and reported when the monitorings are read.
    """
    lineages = {name: [name] for name in names}
    for monitoring in reversed(project.settings.monitoring):
        if monitoring.parts and (sheet := read_table(project.folder, monitoring.parts, tables.PARTS, Findings())):
            # A merged stratum has several parents, so a parcel that names it cannot be traced further.
            links = sheet.frame.select("stratum", "parent").drop_nulls().unique()
            parents = dict(links.filter(pl.col("stratum").is_unique()).rows())
            for line in lineages.values():
                line += [parents[line[-1]]] if line[-1] in parents else []
    return lineages


def _settle_areas(survey: Survey) -> None:
    strata, findings, parcels = survey.project.strata, survey.project.findings, survey.parcels
    assert strata is not None
    stratum, eligible_ha = survey.among(strata.names), survey.eligibility.eligible_ha
    declared_ha = strata.numbers("area_ha")
    if not any(parcels.strata):
        message = _(
            "The parcels name no stratum, so only the total area can be checked and no plot can be placed. "
            "Give them an attribute stratum, or name it in stratum_attribute."
        )
        findings.warning("parcels-no-stratum", message, file=parcels.file)
        total_ha = float(survey.book["land_totals"].eligible_ha.values[0])
        if np.nansum(declared_ha) > total_ha + ROUNDING_HA * len(strata):
            message = _(
                "The strata add up to {declared:,.2f} ha, but only {mapped:,.2f} ha are mapped and eligible. "
                "Lower their areas.",
                declared=float(np.nansum(declared_ha)),
                mapped=total_ha,
            )
            findings.failed("area-above-mapped", message, **strata.sheet.at(None, "area_ha"))
        return
    if (strays := (stratum < 0) & (eligible_ha > SLIVER_HA)).any():
        name = parcels.strata[int(strays.argmax())]
        message = _(
            "These parcels are in no stratum of the table, and count for nothing: {names}. "
            "The first has the stratum '{name}'. {hint}",
            names=some(parcels.named(strays)),
            name=name,
            hint=suggest(name, strata.names),
        )
        findings.warning("parcel-stratum-unknown", message, file=parcels.file)
    sums = add_sums_by_stratum(
        survey.book, "land_declared_strata", strata.names, stratum, _("Land by declared stratum")
    )
    mapped_ha = sums.eligible_ha.values
    for position in np.flatnonzero(np.isnan(declared_ha) & (mapped_ha <= SLIVER_HA))[:20]:
        message = _(
            "Stratum {name} has no area, and no eligible land among the parcels. Mend its parcels, or remove it.",
            name=strata.names[position],
        )
        findings.error("stratum-unmapped", message, **strata.at(position, "area_ha"))
    if len(above := np.flatnonzero(declared_ha > mapped_ha + ROUNDING_HA)):
        areas = [
            _("{name} ({declared:,.2f} ha against {mapped:,.2f})", name=strata.names[at], declared=a, mapped=b)
            for at, a, b in zip(above, declared_ha[above], mapped_ha[above], strict=True)
        ]
        message = _(
            "More is declared than is mapped and eligible: {areas}. Lower area_ha, or leave it blank to use the map's.",
            areas=some(areas),
        )
        findings.failed("area-above-mapped", message, **strata.at(above[0], "area_ha"))
    origin = _("geodesic area of the eligible land of its parcels in {file}", file=parcels.file)
    strata.fill("area_ha", pl.Series(np.where(mapped_ha > SLIVER_HA, mapped_ha, np.nan), nan_to_null=True), origin)


def _check_added_land(survey: Survey, joined: set[str], rules: LandRules) -> None:
    parcels, findings = survey.parcels, survey.project.findings
    if not joined or rules.additions is None:
        return
    if not any(parcels.strata):
        message = _("Areas added later are tested on their own dates. Give each parcel its stratum.")
        findings.failed("added-unmapped", message, file=parcels.file)
    shared = (survey.among(sorted(joined)) >= 0) & (survey.eligibility.other_project_ha > SLIVER_HA)
    if rules.additions.apart_from_other_projects and shared.any():
        message = _(
            "An added area may not overlap another registered project ({source}). Redraw: {names}.",
            source=rules.additions.source,
            names=some(parcels.named(shared)),
        )
        findings.failed("added-overlaps-project", message, file=parcels.file)
