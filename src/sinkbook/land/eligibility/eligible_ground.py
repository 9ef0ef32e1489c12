"""Finds the ground that passes the land cover test on every reference date, and the reason why the rest does not."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from datetime import date
from itertools import pairwise

import numpy as np

from sinkbook.core import progress
from sinkbook.core.dates import years_since
from sinkbook.core.findings import Findings, InputError
from sinkbook.core.language import _
from sinkbook.land.eligibility.categories import CATEGORIES, CODES, DOUBTED, ELIGIBLE, NAMES
from sinkbook.land.eligibility.cover_maps import Map, VectorCover, open_cover, open_exclusion
from sinkbook.land.eligibility.overlay import overlay
from sinkbook.land.eligibility.same_date import Shown, shown_by
from sinkbook.land.geometry import Array
from sinkbook.land.parcels import Parcels
from sinkbook.land.rules import LandRules
from sinkbook.project.load import Project
from sinkbook.project.settings import Settings
from sinkbook.project.settings.land import Land

#: A map further than this from a reference date does not show eligibility.
MOST_YEARS = 2


@dataclass(frozen=True)
class CoverTest:
    """A reference date, with the positions in [[land.cover]] of the maps of the date nearest to it."""

    day: date
    excluded: tuple[int, ...]
    covers: tuple[int, ...]


@dataclass
class Cohort:
    """The parcels that are tested on the same dates. `days` are those dates, whether or not there is a map."""

    parcels: Array
    start: date
    days: list[date]
    tests: list[CoverTest]

    @property
    def covers(self) -> list[int]:
        """The positions in [[land.cover]] of the maps that the tests read."""
        return sorted({position for test in self.tests for position in test.covers})


@dataclass
class Doubt:
    """The ground where a map has the value of its legend that can be read in two ways.

    `eligible_ha` is each parcel's eligible part of it. `masked_ha` is the part that was taken to have no data.
    """

    eligible_ha: Array
    area_ha: float = 0
    masked_ha: float = 0


@dataclass
class Eligibility:
    """The result of the overlay. `hectares` has a row for each parcel and a column for each of the outcomes.

    The keys of `changes_ha` are two reference dates and the category on each. `other_project_ha` is all of a parcel's
    ground that lies in another project, even if it was excluded for another reason. `doubts` is by the map's position
    in [[land.cover]], and `disputed_ha` is the ground that passes on one map of a date and fails on another.
    """

    parcels: Parcels
    cohorts: list[Cohort]
    hectares: Array
    other_project_ha: Array
    changes_ha: dict[tuple[date, date, str, str], float] = field(default_factory=lambda: defaultdict(float))
    doubts: dict[int, Doubt] = field(default_factory=dict)
    disputed_ha: dict[tuple[int, ...], float] = field(default_factory=lambda: defaultdict(float))

    @property
    def eligible_ha(self) -> Array:
        return self.hectares[:, ELIGIBLE]


@dataclass
class Maps:
    covers: dict[int, Map] = field(default_factory=dict)
    exclusions: list[VectorCover] = field(default_factory=list)


def cohorts_of(
    parcels: Parcels, settings: Settings, rules: LandRules, added: Mapping[str, date], findings: Findings
) -> list[Cohort]:
    """Group the parcels by their reference dates. `added` gives the planting date of each stratum that joined later."""
    land = settings.land
    assert land is not None
    own_start = added if rules.years_before else {}
    starts = np.array([own_start.get(stratum, settings.project.start) for stratum in parcels.strata])
    restoration, reforestation = settings.project.activity == "restoration", land.cdm_activity == "reforestation"
    cohorts = []
    for start in sorted(set(starts)):
        dates = rules.reference_dates(start, restoration, reforestation)
        tests = [
            CoverTest(
                each.day, tuple(sorted(CODES[name] for name in each.excluded)), _nearest(each.day, land, findings)
            )
            for each in (dates if land.cover else ())
        ]
        cohorts.append(Cohort(np.flatnonzero(starts == start), start, [each.day for each in dates], tests))
    if land.cover and not rules.excluded:
        findings.warning("land-cover-unused", _("This methodology has no test of land cover."), key="land.cover")
    elif land.cover:
        findings.cite_interpretation(*rules.readings)
    if rules.reforestation_day and not reforestation:
        message = _(
            "Afforestation is tested at the start alone. Show the auditor that there was no forest for 50 years."
        )
        findings.warning("afforestation-history", message, key="land.cdm_activity")
    return cohorts


def years_apart(one: date, other: date) -> float:
    return years_since(min(one, other), max(one, other))


def _nearest(day: date, land: Land, findings: Findings) -> tuple[int, ...]:
    nearest = min((cover.date for cover in land.cover), key=lambda shown: (abs(shown - day), shown))
    positions = tuple(position for position, cover in enumerate(land.cover) if cover.date == nearest)
    if (years := years_apart(day, nearest)) > 1:
        message = _(
            "The map nearest to the reference date {day} is of {shown}, {years:.1f} years away. Add a nearer one: "
            "more than a year is doubtful, and more than two does not show eligibility.",
            day=day,
            shown=nearest,
            years=years,
        )
        report, code = (findings.failed, "map-date-far") if years > MOST_YEARS else (findings.warning, "map-date-off")
        report(code, message, key=f"land.cover.{positions[0]}.date")
    return positions


@contextmanager
def open_maps(project: Project, parcels: Parcels, cohorts: list[Cohort], findings: Findings) -> Iterator[Maps]:
    """Open the maps that a test needs. The faults of all of them are reported together."""
    maps, land = Maps(), project.settings.land
    assert land is not None

    @contextmanager
    def reading(file: str) -> Iterator[None]:
        try:
            with progress.step(_("Reading {file}", file=file)):
                yield
        except InputError as error:
            findings.extend(error.findings)

    with ExitStack() as stack:
        errors = findings.errors
        for position in sorted({at for cohort in cohorts for at in cohort.covers}):
            with reading(land.cover[position].file):
                maps.covers[position] = open_listed(project, position, parcels, stack, findings)
        for exclusion in land.exclude:
            with reading(exclusion.file):
                maps.exclusions.append(open_exclusion(project.folder, exclusion, parcels.shapes, findings))
        if findings.errors > errors:
            raise InputError(findings)
        yield maps


def open_listed(project: Project, position: int, parcels: Parcels, stack: ExitStack, findings: Findings) -> Map:
    """Open the map at this position in [[land.cover]]."""
    land, general = project.settings.land, project.settings.project
    assert land is not None
    cover, key = land.cover[position], f"land.cover.{position}"
    return open_cover(project.folder, cover, key, (parcels.file, parcels.shapes), stack, findings, general)


def judge(cohort: Cohort, maps: Maps, codes: Array) -> tuple[Array, list[Shown]]:
    """Return each piece's outcome, and what the maps show of it on each reference date.

    `codes` has a column for each of `cohort.covers`, and then for each exclusion that was laid over them.
    """
    used, shown = cohort.covers, []
    for test in cohort.tests:
        columns = codes[:, [used.index(at) for at in test.covers]]
        shown.append(shown_by([maps.covers[at] for at in test.covers], columns, test.excluded))
    verdicts = [
        np.where(np.isin(seen.category, test.excluded), seen.category, ELIGIBLE)
        for test, seen in zip(cohort.tests, shown, strict=True)
    ]
    return _first(np.column_stack([*verdicts, codes[:, len(used) :]]), ELIGIBLE), shown


def assess(parcels: Parcels, cohorts: list[Cohort], maps: Maps) -> Eligibility:
    size = len(parcels.ids)
    result = Eligibility(parcels, cohorts, np.zeros((size, len(NAMES))), np.zeros(size))
    for cohort in cohorts:
        layers = [*(maps.covers[position] for position in cohort.covers), *maps.exclusions]
        pieces = overlay(parcels.shapes[cohort.parcels], parcels.area_ha[cohort.parcels], layers)
        parcel, left_out = cohort.parcels[pieces.parcel], pieces.codes[:, len(cohort.covers) :]
        outcome, shown = judge(cohort, maps, pieces.codes)
        np.add.at(result.hectares, (parcel, outcome), pieces.area_ha)
        np.add.at(result.other_project_ha, parcel, pieces.area_ha * (left_out == CODES["other_project"]).any(axis=1))
        for (earlier, before), (later, after) in pairwise(zip(cohort.tests, shown, strict=True)):
            table = np.zeros((len(CATEGORIES), len(CATEGORIES)))
            np.add.at(table, (before.category, after.category), pieces.area_ha)
            for old, new in np.argwhere(table):
                result.changes_ha[earlier.day, later.day, NAMES[old], NAMES[new]] += float(table[old, new])
        for covers, seen in {test.covers: seen for test, seen in zip(cohort.tests, shown, strict=True)}.items():
            result.disputed_ha[covers] += float(pieces.area_ha[seen.disputed].sum())
            for column, position in enumerate(covers):
                if maps.covers[position].legend.doubted is not None:
                    doubt = result.doubts.setdefault(position, Doubt(np.zeros(size)))
                    doubted, masked = pieces.codes[:, cohort.covers.index(position)] == DOUBTED, seen.masked[:, column]
                    doubt.area_ha += float(pieces.area_ha[doubted].sum())
                    doubt.masked_ha += float(pieces.area_ha[masked].sum())
                    np.add.at(doubt.eligible_ha, parcel, pieces.area_ha * (doubted & (outcome == ELIGIBLE)))
    return result


def _first(codes: Array, blank: int) -> Array:
    """Each row's first code that is not `blank`."""
    found = np.full(len(codes), blank, np.intp)
    for column in codes.T[::-1]:
        found = np.where(column == blank, found, column)
    return found
