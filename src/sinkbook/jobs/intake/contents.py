"""What each of the user's files turns out to be."""

import re
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from sinkbook.core import progress
from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError
from sinkbook.core.language import Text, _
from sinkbook.jobs.intake import maps
from sinkbook.jobs.intake.class_lists import published_legend_in
from sinkbook.jobs.intake.copying import SIDE_FILE
from sinkbook.jobs.intake.tables import Table, tables_in
from sinkbook.land.eligibility.legends import LEGEND
from sinkbook.land.formats.corner_tables import is_table
from sinkbook.land.formats.raster_files import is_raster
from sinkbook.project.settings.land import CATEGORIES
from sinkbook.sheets import read_table
from sinkbook.sheets.source import TableSource

_DOCUMENTS = {".pdf", ".doc", ".docx", ".odt", ".md", ".jpg", ".jpeg", ".png", ".ppt", ".pptx", ".html"}
_DOCUMENT = _("A document or a picture. It is kept, and can be named as evidence.")
_QUANTITY = _(
    "A map of a quantity, by its name. It is not used until a monitoring names it as a biomass or auxiliary map."
)
_NO_TABLE = _(
    "No table of trees, plots or strata was recognised in it, so it is not used. "
    "You can add it to the project later, and say what each column holds."
)
_NO_CATEGORIES = _(
    "A legend, by its name, but it is not used. It needs the columns code and category, with one of these categories "
    "for each value of the map: {names}.",
    names=list(CATEGORIES),
)


@dataclass
class Contents:
    """`class_lists` has the published legend of each list of classes. `others` says why any other file is not used."""

    outlines: list[str] = field(default_factory=list)
    covers: list[maps.CoverMap] = field(default_factory=list)
    legends: list[str] = field(default_factory=list)
    class_lists: dict[str, str] = field(default_factory=dict)
    tables: list[Table] = field(default_factory=list)
    others: dict[str, Text] = field(default_factory=dict)


def contents_of(folder: Folder, names: list[str]) -> Contents:
    found = Contents()
    # A File Geodatabase is a folder of many files.
    files = dict.fromkeys(
        parent if (parent := str(PurePosixPath(name).parent)).lower().endswith(".gdb") else name for name in names
    )
    for file in files:
        if SIDE_FILE.search(file):
            owner = SIDE_FILE.sub("", file).casefold()
            if not any(other.casefold().startswith(owner) and not SIDE_FILE.search(other) for other in files):
                found.others[file] = _("It belongs beside a Shapefile or a raster that is not among the files.")
            continue
        with progress.step(_("Reading {file}", file=file)):
            try:
                _recognise(folder, file, found)
            except InputError as error:
                found.others[file] = _("It is not used. {reason}", reason=error.findings[0].message)
    return found


def _recognise(folder: Folder, file: str, found: Contents) -> None:
    ending = PurePosixPath(file).suffix.lower()
    if ending in _DOCUMENTS:
        found.others[file] = _DOCUMENT
    elif is_raster(folder, file, None, Findings()):
        if cover := maps.raster_cover(folder, file):
            found.covers.append(cover)
        else:
            found.others[file] = _QUANTITY
    elif ending in (".parquet", ".zip") or is_table(folder, file):
        _recognise_table(folder, file, found)
    elif cover := maps.polygon_cover(folder, file):
        found.covers.append(cover)
    else:
        found.outlines.append(file)


def _recognise_table(folder: Folder, file: str, found: Contents) -> None:
    if tables := tables_in(folder, file):
        found.tables += tables
    elif read_table(folder, TableSource(file=file), LEGEND, faults := Findings()) and not faults.errors:
        found.legends.append(file)
    elif legend := published_legend_in(folder, file):
        found.class_lists[file] = legend
    elif re.search("legend|leyenda", PurePosixPath(file).stem, re.IGNORECASE) and not file.lower().endswith(".zip"):
        found.others[file] = _NO_CATEGORIES
    else:
        try:
            maps.polygon_cover(folder, file)
            found.outlines.append(file)
        except InputError:
            found.others[file] = _NO_TABLE
