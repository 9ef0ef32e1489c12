"""Which column of a table of felled trees is which, as it was understood or as the user chose."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding
from sinkbook.core.language import Text, _
from sinkbook.project.felled import FELLED
from sinkbook.project.settings.trees import STEM_VARIABLES
from sinkbook.sheets import preview
from sinkbook.sheets.source import TableSource
from sinkbook.web.rewording import beside_controls

#: The start of the name of each column's list.
COLUMN = "column:"
_COLUMNS = {name: FELLED[name] for name in ("agb_kg", *STEM_VARIABLES.values())}


@dataclass(frozen=True)
class FelledReading:
    """`chosen` has the headers that the user picked, and `understood` those that are read if they pick none."""

    file: str
    sheets: list[str]
    sheet: str | None
    headers: list[str]
    understood: dict[str, str]
    chosen: dict[str, str]
    columns = _COLUMNS

    @classmethod
    def of(cls, folder: Folder, file: str, asked: Mapping[str, str]) -> "FelledReading":
        seen = preview(folder, TableSource(file=file, sheet=asked.get("sheet") or None), FELLED, read=False)
        headers = [header for header in seen.headers if header]
        understood = {one.column: one.header for one in seen.readings if one.column}
        chosen = {name: asked[COLUMN + name] for name in _COLUMNS if asked.get(COLUMN + name) in headers}
        return cls(file, seen.sheets, seen.sheet, headers, understood, chosen)


def beside_the_lists(finding: Finding) -> Finding:
    """A fault of the trial, worded for the page that has a list for each column."""
    fields = finding.message.fields
    if finding.message.message.startswith("No column is"):
        message = _("No column was read as “{label}”. Choose it above.", label=fields["label"])
        return replace(finding, message=message, column=None)
    if isinstance(columns := fields.get("columns"), list):
        labels = [_COLUMNS[name].label if name in _COLUMNS else name for name in columns]
        finding = replace(finding, message=Text(finding.message.message, **fields | {"columns": labels}))
    return replace(finding, message=beside_controls(finding.message))
