"""Recognises the list of classes that comes with a published map. It has codes and names, but no categories."""

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings
from sinkbook.core.language import _
from sinkbook.land.eligibility.legends import categories_by_word, published_legends
from sinkbook.project.settings.land import CATEGORIES
from sinkbook.sheets import read_table
from sinkbook.sheets.source import TableSource
from sinkbook.sheets.spec import ColumnSpec, TableSpec

_CLASSES = TableSpec(
    "legend",
    (ColumnSpec("code", "id", _("Value on the map"), needed=True), ColumnSpec("name", "text", _("Name"), needed=True)),
)
_LEAST_AGREEING, _LEAST_SHARE_KNOWN = 3, 0.9


def published_legend_in(folder: Folder, file: str) -> str | None:
    """The one published legend that has nearly all the table's codes, and agrees wherever a name is a category."""
    sheet = read_table(folder, TableSource(file=file), _CLASSES, faults := Findings())
    if not sheet or faults.errors:
        return None
    names, known = dict(sheet.frame.select("code", "name").drop_nulls().rows()), categories_by_word()
    stated = {code: known[name.casefold()] for code, name in names.items() if name.casefold() in known}

    def fits(legend: dict[str, list[int]]) -> bool:
        listed = {str(code): category for category in CATEGORIES for code in legend.get(category, ())}
        agrees = all(listed.get(code) == category for code, category in stated.items())
        return agrees and len(names.keys() & listed.keys()) >= _LEAST_SHARE_KNOWN * len(names)

    fitting = [name for name, legend in published_legends().items() if fits(legend)]
    return fitting[0] if len(fitting) == 1 and len(stated) >= _LEAST_AGREEING else None
