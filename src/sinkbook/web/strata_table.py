"""The strata as rows that a form can edit."""

import os
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError
from sinkbook.core.reuse import reusable
from sinkbook.project import tables
from sinkbook.project.toml_editing import Document, changed_elsewhere, version_of
from sinkbook.sheets import preview, write_csv
from sinkbook.sheets.editing import edited_csv
from sinkbook.sheets.source import TableSource
from sinkbook.web import uploaded_files
from sinkbook.web.tables import source_of


@reusable
def _read_strata(folder: Folder, source: TableSource) -> tuple[list[dict[str, Any]], list[str], bool]:
    """Return the rows, the columns, and whether the table is laid out as Sinkbook would write it."""
    seen = preview(folder, source, tables.STRATA)
    faults: list[Finding] = [finding for finding in seen.findings if finding.severity == "error"]
    if seen.table is None or faults:
        raise InputError(faults)
    frame = seen.table.frame
    rows = [{name: cell for name, cell in row.items() if cell is not None} for row in frame.to_dicts()]
    columns = [one.column for one in seen.readings if one.column and one.column in frame.columns]
    has_our_headers = all(reading.header == reading.column for reading in seen.readings)
    return rows, columns, seen.header_row == 1 and not seen.table.layouts and has_our_headers


@dataclass
class StrataTable:
    """`rows` hold the cells that are not blank. A table that `is_ours` is a plain CSV file, and is edited in place."""

    file: str | None
    rows: list[dict[str, Any]]
    columns: list[str]
    version: str
    is_ours: bool = False

    @classmethod
    def read(cls, folder: Folder, document: Document) -> "StrataTable":
        """Read the strata. A table with a faulty cell is refused, since saving would turn that cell into a blank."""
        stored = document.at("tables", "strata")
        if (source := source_of(stored)) is None:
            return cls(None, [], [], document.version)
        version = version_of(folder, source.file)
        rows, columns, is_plain = _read_strata(folder, source)
        is_ours = is_plain and isinstance(stored, str) and stored.lower().endswith(".csv")
        return cls(source.file, rows, columns, version, is_ours)

    def save(self, folder: Folder, document: Document, rows: list[dict[str, Any]], version: str) -> None:
        """A table of the user's own design is left as it is, and the project goes on with a plain copy."""
        if version != version_of(folder, *filter(None, [self.file])):
            raise InputError([changed_elsewhere()])
        given = {name for row in rows for name in row} | {"stratum", "area_ha"}
        names = dict.fromkeys([*self.columns, *(spec.name for spec in tables.STRATA.columns if spec.name in given)])
        columns = {name: [_cell(row.get(name)) for row in rows] for name in names}
        if self.file and self.is_ours and (edited := self._edited(folder.locate(self.file), rows, columns)):
            uploaded_files.replace(folder, self.file, BytesIO(edited))
            return
        free = (f"strata{f'-{number}' * (number > 1)}.csv" for number in count(1))
        name = next(name for name in free if not os.path.lexists(folder.root / name))
        changed = document.with_value(("tables", "strata"), name)
        write_csv(folder.locate(name), columns)
        changed.save(folder)

    def _edited(self, path: Path, rows: list[dict[str, Any]], columns: dict[str, list[Any]]) -> bytes | None:
        """The file with only the changed cells written anew. None if it would not read as the plain copy does."""
        source = TableSource(file=path.name)
        with TemporaryDirectory(prefix="sinkbook-") as scratch:
            trial = Path(scratch, path.name)

            def read() -> list[dict[str, Any]] | None:
                with suppress(InputError):
                    return [row | {"row": None} for row in _read_strata(Folder(trial.parent), source)[0]]
                return None

            write_csv(trial, columns)
            wanted = read()
            for edited in edited_csv(path, tables.STRATA, self.rows, rows):
                trial.write_bytes(edited)
                if read() == wanted:
                    return edited
        return None


def _cell(value: Any) -> Any:
    """A value in its column's type, since a column cannot mix types."""
    return float(value) if type(value) is int else value
