"""Tells a sealed file that has only gained land that joined later from one that was edited."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePosixPath

from sinkbook.audit.stored_inputs import scratch, unpack
from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError
from sinkbook.ledger.history import History
from sinkbook.ledger.settings_diff import KeyChange
from sinkbook.ledger.store import reading
from sinkbook.project.tables import STRATA
from sinkbook.sheets.source import TableSource

#: The rows that are not blank, by their number, for each sheet of a file. A CSV file's one sheet has the name None.
Sheets = dict[str | None, dict[int, list[str]]]


@dataclass
class JoinedLand:
    """`sealed` was made from the last entry's inputs, and `now` from the folder's, up to the same monitoring."""

    folder: Folder
    history: History
    sealed: Calculation
    now: Calculation

    @cached_property
    def strata(self) -> set[str]:
        """The new strata whose `included` date keeps them out of every sealed period."""
        return {name for name, counts in self._new_strata().items() if not counts}

    def backdated(self, file: str) -> list[str]:
        """The new strata that count in a sealed period, if this file is the strata table."""
        new = [name for name, counts in self._new_strata().items() if counts]
        return new if new and self.now.account.strata.sheet.file.replace("\\", "/") == file else []

    def _new_strata(self) -> dict[str, bool]:
        """The strata that the last entry lacks, each with whether it counts in a sealed period."""
        before, after = self.sealed.project.strata, self.now.project.strata
        if before is None or after is None or not self.history.periods:
            return {}
        counted = zip(after.names, after.joined_before(self.history.sealed_to), strict=True)
        return {name: counts for name, counts in counted if name not in before.positions}

    def explains(self, name: str) -> bool:
        """Whether this file differs from the sealed one by the new strata's rows or parcels, and in nothing else."""
        if not self.strata:
            return False
        settings = self.now.project.settings
        source, land = settings.tables.strata, settings.land
        is_table = source is not None and name in [file.replace("\\", "/") for file in source.files]
        if source and is_table:
            return self._against_stored(lambda stored: self._gained_rows(stored, name, source))
        return bool(land and _is_part_of(name, land.parcels)) and self._against_stored(self._gained_parcels)

    def explains_key(self, change: KeyChange) -> bool:
        """Whether this is a new stratum's fire or harvest, or names a new file that adds only the new land to the old.

        The sealed file is still compared with its seal, although the project no longer reads it.
        """
        if not self.strata:
            return False
        if change.key == "land.parcels":
            return self._against_stored(self._gained_parcels)
        if f"{change.key}.".startswith("tables.strata."):
            before, after = self.sealed.account.strata, self.now.account.strata
            return before.sheet.file != after.sheet.file and self._sealed_strata_read_alike()
        is_new_entry = change.before is None and isinstance(change.after, dict)
        return is_new_entry and str(change.after.get("stratum")) in self.strata

    def _against_stored(self, agrees: Callable[[Folder], bool]) -> bool:
        try:
            with reading(self.folder.root) as ledger, scratch() as path:
                return agrees(unpack(ledger, self.history.snapshots[-1], self.folder, path))
        except InputError:
            return False  # The file is then reported as changed.

    def _sealed_strata_read_alike(self) -> bool:
        before, after = self.sealed.account.strata.frame, self.now.account.strata.frame
        return after.filter(~after["stratum"].is_in(self.strata)).drop("row").equals(before.drop("row"))

    def _gained_rows(self, stored: Folder, name: str, source: TableSource) -> bool:
        if not self._sealed_strata_read_alike():
            return False
        after = self.now.account.strata
        # The cells are compared too, so that an edit is found in a column or a sheet that no table reads.
        source = source.model_copy(update={"file": name})
        old, new = _cells(stored, source), _cells(self.folder, source)
        first_row: dict[str | None, int] = {}
        for position, stratum in enumerate(after.names):
            place = after.at(position)
            if place["file"].replace("\\", "/") == name and place["row"]:
                sheet = place.get("sheet")
                first_row[sheet] = min(place["row"], first_row.get(sheet, place["row"]))
                if stratum in self.strata:
                    new.get(sheet, {}).pop(place["row"], None)
        # The workbook may also have gained the sheets of a later monitoring, which no sealed figure reads.
        return all(_only_blank_columns_added(old[sheet], new.get(sheet, {}), first_row.get(sheet, 0)) for sheet in old)

    def _gained_parcels(self, stored: Folder) -> bool:
        before, after = self.sealed.land, self.now.land
        if before is None or after is None:
            return False
        joined = {name for name, line in after.lineages.items() if line[-1] in self.strata}
        old, new = _features(stored, self.sealed), _features(self.folder, self.now)
        if old - new or not all(joined & {value for _key, value in labels} for _shape, labels in new - old):
            return False
        # A new outline must not take ground from a sealed parcel, nor be read as one of a sealed stratum.
        areas = [
            {
                (name, stratum): round(float(area_ha), 6)
                for name, stratum, area_ha in zip(one.ids, one.strata, one.area_ha, strict=True)
                if stratum not in joined
            }
            for one in (before.parcels, after.parcels)
        ]
        return areas[0] == areas[1]


def _is_part_of(name: str, parcels: str) -> bool:
    """A Shapefile is several files with one stem."""
    own, main = PurePosixPath(name), PurePosixPath(parcels.replace("\\", "/"))
    beside = main.suffix.lower() == ".shp" and own.suffix.lower() in (".shx", ".dbf")
    return own == main or (beside and own.with_suffix("") == main.with_suffix(""))


def _cells(folder: Folder, source: TableSource) -> Sheets:
    from sinkbook.sheets.columns.headers import Matcher
    from sinkbook.sheets.formats.grid import Grid
    from sinkbook.sheets.opening import load_sheet, open_file

    opened = open_file(folder, source, Matcher(STRATA, source))
    grids = [opened] if isinstance(opened, Grid) else [load_sheet(opened, name) for name in opened.names]
    return {grid.sheet: {row: cells for row, cells in grid.records() if any(cells)} for grid in grids}


def _only_blank_columns_added(old: dict[int, list[str]], new: dict[int, list[str]], first_row: int) -> bool:
    """A new column may have a header, which lies above `first_row`, and nothing else."""
    before, after = _columns(old), _columns(new)
    numbers = list(new)
    return not before - after and all(numbers[at] < first_row for column in after - before for at, _cell in column)


def _columns(rows: dict[int, list[str]]) -> Counter[tuple[tuple[int, str], ...]]:
    """Each column that is not blank, as its cells with their positions among the rows."""
    columns: dict[int, list[tuple[int, str]]] = {}
    for at, cells in enumerate(rows.values()):
        for column, cell in enumerate(cells):
            if cell:
                columns.setdefault(column, []).append((at, cell))
    return Counter(map(tuple, columns.values()))


def _features(folder: Folder, calculation: Calculation) -> Counter[tuple[bytes, frozenset[tuple[str, str]]]]:
    """Each outline of the parcels' file, with those of its attributes that are not blank."""
    from sinkbook.land.formats.vectors import read_features

    land = calculation.project.settings.land
    assert land is not None
    read = read_features(folder, land.parcels, None, land.crs, Findings())
    return Counter(
        (shape.wkb, frozenset((key, values[at]) for key, values in read.attributes.items() if values[at]))
        for at, shape in enumerate(read.shapes)
    )
