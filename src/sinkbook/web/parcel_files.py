"""Parcels from any number of uploaded files. A file waits on a shelf until it is whole and can be read."""

import zipfile
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

import shapely

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, refusal
from sinkbook.core.language import Text, _, some
from sinkbook.jobs.intake.copying import SIDE_FILE
from sinkbook.jobs.intake.maps import as_one_file
from sinkbook.land.formats.corner_tables import is_table
from sinkbook.land.formats.features import Unreadable
from sinkbook.land.formats.vectors import Features, read_features
from sinkbook.land.parcels import parcel_names
from sinkbook.web import uploaded_files

SHELF, _HOME = f"{uploaded_files.OWN}/parcels", "land"
_SHAPEFILE = (".shp", ".shx", ".dbf", ".prj")


@dataclass
class Waiting:
    """One file on the shelf, or the parts of one Shapefile. `main` is None until the .shp has come."""

    name: str
    main: str | None = None
    parts: list[str] = field(default_factory=list)

    @property
    def lacks(self) -> list[str]:
        if self.main and not self.main.lower().endswith(".shp"):
            return []
        return [ending for ending in _SHAPEFILE if not any(part.lower().endswith(ending) for part in self.parts)]

    @property
    def may_be_readable(self) -> bool:
        """A Shapefile with no .prj can be read once its coordinate system is stated."""
        return self.lacks in ([], [".prj"])


def waiting(folder: Folder) -> list[Waiting]:
    found: dict[str, Waiting] = {}
    for file in uploaded_files.names_in(folder, SHELF):
        path, is_side = PurePosixPath(file), SIDE_FILE.search(file)
        name = SIDE_FILE.sub("", path.name) if is_side else path.stem if path.suffix.lower() == ".shp" else path.name
        one = found.setdefault(name.casefold(), Waiting(name))
        one.parts.append(file)
        one.main = one.main if is_side else file
    return list(found.values())


def discard(folder: Folder, files: Sequence[Waiting]) -> None:
    for part in (part for one in files for part in one.parts):
        folder.locate(part).unlink(missing_ok=True)


def check(folder: Folder, files: Sequence[Waiting], land: dict[str, Any], adding: bool) -> None:
    """Raises InputError for a file with no outlines, and for outlines that the project seems to have already."""

    def read(file: str) -> Features:
        return read_features(folder, file, None, land.get("crs"), Findings())

    def names(features: Features) -> set[str]:
        return set(parcel_names(features, land.get("parcel_attribute")))

    new = {one.main: read(one.main) for one in files if one.main}
    if not adding:
        return
    old = read(land["parcels"])
    for file, features in new.items():
        message: Text | None = None
        if set(shapely.to_wkb(features.shapes)) <= set(shapely.to_wkb(old.shapes)):
            message = _("The project already has all these outlines.")
        elif shared := sorted(names(features) & names(old) - {""}):
            message = _(
                "The project already has parcels called {names}, and outlines of one name are joined. "
                "If this file corrects the earlier ones, choose to replace them.",
                names=some(shared),
            )
        if message:
            raise refusal("parcels-twice", message, file=file)


def take(folder: Folder, files: Sequence[Waiting], earlier: str | None) -> str:
    """Copy the files into the project. Return the one file that holds their outlines, after the `earlier` ones."""
    taken = [earlier] if earlier else []
    for one in files:
        with ExitStack() as stack:
            streams = [(part, stack.enter_context(folder.locate(part).open("rb"))) for part in one.parts]
            taken.append(uploaded_files.add(folder, _HOME, streams)[one.parts.index(str(one.main))])
    return gathered(folder, taken)


def gathered(folder: Folder, names: Sequence[str]) -> str:
    """The one file that holds the outlines of all these. Side files go with their Shapefile."""
    files = list(dict.fromkeys(name for name in names if not SIDE_FILE.search(name)))
    if not files:
        raise refusal("file-missing", _("The file that ends in .shp is missing. Give it with the other parts."))
    if files[1:] and (table := next((file for file in files if is_table(folder, file)), None)):
        message = _("A table of corners cannot be joined with other files. Put all the corners in one table.")
        raise refusal("map-unreadable", message, file=table)
    try:
        return as_one_file(folder, files, _HOME)
    except Unreadable as fault:
        raise refusal("map-unreadable", fault.message) from None
    except (zipfile.BadZipFile, RuntimeError):
        message = _("This zip is damaged or has a password. Unpack it yourself, and give its files.")
        raise refusal("file-unreadable", message) from None
