"""Tells outlines of parcels from land cover maps and other maps, and gathers the outlines into one file."""

import re
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count
from pathlib import PurePosixPath

from sinkbook.core.files import Folder, staged
from sinkbook.core.findings import Findings
from sinkbook.jobs.intake.copying import side_files
from sinkbook.land.eligibility.cover_maps import CLASS_ATTRIBUTES
from sinkbook.land.formats.archives import PACKED, files_packed
from sinkbook.land.formats.bands import Band, Wanted
from sinkbook.land.formats.features import MOST_BYTES, limit_size
from sinkbook.land.formats.rasters import open_raster
from sinkbook.land.formats.vectors import read_features
from sinkbook.land.parcel_choice import names_something_else
from sinkbook.sheets.columns.cells import tokens

_LEGENDS = {
    "mapbiomas": "mapbiomas",
    "worldcover": "worldcover",
    "dynamicworld": "dynamic-world",
    "ideam": "corine-colombia",
}
_OF_COVER = re.compile(r"cover|cobertura|couvert|tutupan|corine|clc|lulc|usodelsuelo|landuse|mangrove|manglar|gmw")
_OF_A_QUANTITY = re.compile(r"biomas(?!_)|agb|chm|height|altura|dosel|dem\b|elevation|ndvi")
_OF_PARCELS = re.compile(r"predio|parcel|lote|finca|farm|block|talh|rodal")


@dataclass(frozen=True)
class CoverMap:
    """`days` has one date for each year that the map's name or bands give."""

    file: str
    days: Sequence[date]
    legend: str | None


def _letters(file: str) -> str:
    return "".join(tokens(PurePosixPath(file).stem))


def _cover(file: str, bands: Sequence[Band] = ()) -> CoverMap:
    days = [band.day for band in bands if band.day] or list(filter(None, [Band(1, PurePosixPath(file).stem).day]))
    named = "".join(tokens(file))
    return CoverMap(file, sorted(set(days)), next((_LEGENDS[word] for word in _LEGENDS if word in named), None))


def raster_cover(folder: Folder, file: str) -> CoverMap | None:
    """None for a map of a quantity, such as biomass or height. Raises InputError when it cannot be read."""
    with open_raster(folder, file, Wanted(1), None, Findings()) as raster:
        cover = _cover(file, raster.bands)
    return None if not cover.legend and _OF_A_QUANTITY.search(_letters(file)) else cover


def polygon_cover(folder: Folder, file: str) -> CoverMap | None:
    """None for polygons that are not a cover map. Raises InputError when the file has no polygons."""
    features, cover = read_features(folder, file, None, None, Findings()), _cover(file)
    named = _OF_COVER.search(_letters(file)) and (cover.days or features.find(CLASS_ATTRIBUTES))
    return cover if (cover.legend or named) and not _OF_PARCELS.search(_letters(file)) else None


def sure_parcels(outlines: Sequence[str]) -> list[str]:
    """The files that are named as parcels, or else those not named for something else, such as a leakage belt."""
    likely = [one for one in outlines if len(outlines) == 1 or not names_something_else(PurePosixPath(one).stem)]
    return [one for one in likely if _OF_PARCELS.search(_letters(one))] or likely


def as_one_file(folder: Folder, files: Sequence[str], subfolder: str) -> str:
    """The file that holds all these outlines. Several are packed into a new zip, in which each is a layer."""
    if len(files) == 1:
        return files[0]
    packed = next(name for at in count() if not folder.has(name := f"{subfolder}/parcels{at or ''}.zip"))
    taken: set[str] = set()
    with staged(folder.locate(subfolder)) as new, zipfile.ZipFile(new / PurePosixPath(packed).name, "w") as archive:
        archive.comment = PACKED + b"%d" % sum(files_packed(folder.locate(file)) for file in files)
        for file in files:
            members = dict(_members(folder, file, subfolder))
            places = (f"{at}/" if at > 1 else "" for at in count(1))
            place = next(one for one in places if taken.isdisjoint(f"{one}{name}".casefold() for name in members))
            for name, content in members.items():
                taken.add(f"{place}{name}".casefold())
                archive.writestr(zipfile.ZipInfo(place + name), content, zipfile.ZIP_DEFLATED)
    return packed


def _members(folder: Folder, file: str, subfolder: str) -> Iterator[tuple[str, bytes]]:
    """A file with its side files, or all that a File Geodatabase or a zip holds, so that zips never nest."""
    path = folder.locate(file)
    if path.suffix.lower() == ".zip":
        with zipfile.ZipFile(path) as archive:
            limit_size(sum(one.file_size for one in archive.infolist()), MOST_BYTES)
            yield from ((one.filename, archive.read(one)) for one in archive.infolist() if not one.is_dir())
        return
    place = PurePosixPath(file.removeprefix(f"{subfolder}/")).parent
    beside = side_files(path) if path.suffix.lower() == ".shp" else []
    for part in sorted(path.iterdir()) if path.is_dir() else [path, *beside]:
        yield str(place / part.relative_to(path.parent).as_posix()), part.read_bytes()
