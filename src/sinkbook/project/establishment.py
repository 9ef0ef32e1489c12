"""The tables of plantings and of survival counts, from every [[establishment]], checked against each other."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from sinkbook.core.findings import suggest
from sinkbook.core.language import Text, _
from sinkbook.defaults.published import plain
from sinkbook.project.load import Project
from sinkbook.project.tables import PLANTINGS, SURVIVAL
from sinkbook.sheets.spec import Sheet, TableSpec

MOST_ROWS = 20_000


@dataclass(frozen=True)
class Record:
    """One row of either table. `stratum` is a position in the strata table, and `day` that of the planting or count."""

    sheet: Sheet
    cells: dict[str, Any]
    stratum: int
    day: date

    @property
    def species(self) -> str:
        """The name in a form that ignores case and accents. It is empty for a count of the whole stratum."""
        return plain(self.cells.get("species") or "")

    @property
    def origin(self) -> Text:
        return self.sheet.cite(self.cells["row"])

    def at(self, column: str) -> dict[str, Any]:
        return self.sheet.at(self.cells["row"], column)


def read_records(project: Project) -> tuple[list[Record], list[Record]]:
    """The plantings and the counts, each in the order of their dates within a stratum."""
    plantings, counts = _read(project, PLANTINGS, "planted"), _read(project, SURVIVAL, "counted")
    planted: dict[int, dict[str, Record]] = {}
    for one in plantings:
        planted.setdefault(one.stratum, {}).setdefault(one.species, one)
    seen: dict[tuple[int, str, date], Record] = {}
    for one in counts:
        own = planted.get(one.stratum, {})
        if one.cells.get("alive_per_ha") is None and one.cells.get("survival") is None:
            fault = "alive_per_ha", _("The count has no result. Give alive_per_ha or `survival`.")
        elif one.species and own and one.species not in own:
            hint = suggest(one.cells["species"], [first.cells["species"] for first in own.values()])
            fault = (
                "species",
                _("No planting of {name} is listed in this stratum. {hint}", name=one.cells["species"], hint=hint),
            )
        elif own and one.day < (first := own.get(one.species) or next(iter(own.values()))).day:
            fault = (
                "counted",
                _("{day} is before the planting, on {planted}. Mend one.", day=one.day, planted=first.day),
            )
        elif (twin := seen.setdefault((one.stratum, one.species, one.day), one)) is not one:
            fault = "counted", _("This count is also in {place}. Give one row, with the mean.", place=twin.origin)
        else:
            continue
        project.findings.error("value-invalid", fault[1], **one.at(fault[0]))
    return plantings, sorted(counts, key=lambda one: one.stratum)


def _read(project: Project, spec: TableSpec, dated_by: str) -> list[Record]:
    assert project.strata is not None
    records: list[Record] = []
    for entry in project.settings.establishment:
        if (sheet := project.read(getattr(entry, spec.name), spec)) is None:
            continue
        if len(records) + sheet.frame.height > MOST_ROWS:
            message = _("These records have over {most:,} rows. Join those of one stratum and month.", most=MOST_ROWS)
            project.findings.error("too-large", message, **sheet.at())
            return []
        project.strata.refuse_others(sheet, project.findings)
        positions = project.strata.positions
        rows = sheet.frame.drop_nulls([column.name for column in spec.columns if column.needed]).to_dicts()
        records += [
            Record(sheet, row, positions[row["stratum"]], row[dated_by]) for row in rows if row["stratum"] in positions
        ]
    return sorted(records, key=lambda one: one.day)
