"""The tables that a project names, and the strata as rows that a form can edit."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from io import BytesIO
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from pydantic import ValidationError

from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding, InputError
from sinkbook.core.reuse import reusable
from sinkbook.land.plots.moved_plots import DRAWN
from sinkbook.methodologies.ar_am0010 import survey_tables
from sinkbook.project import tables
from sinkbook.project.density import DENSITIES
from sinkbook.project.felled import FELLED
from sinkbook.project.toml_editing import Document, changed_elsewhere, value_at, version_of
from sinkbook.review.additionality.cash_flows import CASH_FLOWS
from sinkbook.review.qa_comparison import RECORDS
from sinkbook.sheets import preview, write_csv
from sinkbook.sheets.editing import edited_csv
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import TableSpec
from sinkbook.web import uploaded_files
from sinkbook.web.forms.nodes import Node, top_nodes

ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods", ".parquet")
#: By the key that names the table, or by its whole pattern where that key names another table elsewhere.
SPECS: dict[str | int, TableSpec] = {
    **{spec.name: spec for spec in vars(tables).values() if isinstance(spec, TableSpec)},
    "drawn": DRAWN,
    "cash_flows": CASH_FLOWS,
    "table": DENSITIES,
    "records": RECORDS,
    "remeasured": tables.TREES,
    "felled_table": FELLED,
    **{f"baseline_survey.*.{name}": getattr(survey_tables, name.upper()) for name in ("plots", "trees", "shrubs")},
}


def spec_of(node: Node) -> TableSpec | None:
    return SPECS.get(node.pattern) or SPECS.get(node.path[-1]) if node.section is TableSource else None


def source_of(stored: Any) -> TableSource | None:
    """A table's settings without the faulty ones, so that its file can still be looked at."""
    for attempt in stored, value_at(stored, ("file",)):
        try:
            return TableSource.model_validate(attempt)
        except ValidationError:
            continue
    return None


def named_tables(document: Document, under: Node | None = None) -> Iterator[tuple[Node, TableSource]]:
    if under is None:
        nodes = list(top_nodes().values())
    else:
        nodes = under.entries(document.at(*under.path)) if under.is_collection else list(under.children())
    for node in nodes:
        if (stored := document.at(*node.path)) is None:
            continue
        if node.section is not TableSource:
            yield from named_tables(document, node)
        elif spec_of(node) and (source := source_of(stored)):
            yield node, source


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
