"""Finds a raster and the files beside it, in the project folder or in a zip, and tells its format by its first bytes.

GDAL would open many more formats, some of which point to other files or to the network. So it is given only GeoTIFF,
ERDAS IMAGINE and ASCII grids, and is never left to look for their side files.
"""

import mmap
import re
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

import numpy as np

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings, InputError, refusal, suggest
from sinkbook.core.language import _, some

#: A GeoTIFF has no limit, since only the blocks under the parcels are read.
MOST_BYTES = {"HFA": 4_000_000_000, "AAIGrid": 500_000_000}
MOST_ZIPPED_BYTES = 2_000_000_000
_TIFF = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_GRID_KEYS = rb"ncols|nrows|[xy]ll(?:corner|center)|cellsize|dx|dy|nodata_value"
_GRID_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?\s*((?:(?:%s)[ \t]+\S+\s+){5,})" % _GRID_KEYS, re.IGNORECASE)
_NUMBER = rb"[+-]?+(?:\d++[.,]?+\d*+|[.,]\d++)(?:[eE][+-]?\d++)?+"
_NUMBERS = re.compile(rb"(?:\s*+%s(?!\S))*+\s*+" % _NUMBER)
_RASTER_ENDINGS = (".tif", ".tiff", ".img", ".asc", ".txt")
_VECTOR_ENDINGS = (".shp", ".gpkg", ".kml", ".kmz", ".geojson", ".gdbtable")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError)


@dataclass
class RasterFile:
    """`file` is the name in project.toml, and `name` the raster's own, which differs inside a zip."""

    file: str
    name: PurePosixPath
    path: Path
    driver: str
    find: Callable[[str], Path | None]
    #: The side files that were read.
    side_files: list[str] = field(default_factory=list)

    def beside(self, *endings: str) -> tuple[str, Path] | None:
        """Return the first side file there is. An ending with + follows the whole name; others replace its suffix."""
        for ending in endings:
            for form in ending, ending.upper():
                name = f"{self.name}{form[1:]}" if form[0] == "+" else str(self.name.with_suffix(form))
                if path := self.find(name):
                    self.side_files += [name] * (name not in self.side_files)
                    return name, path
        return None


def damaged(file: str) -> InputError:
    message = _(
        "This is not a GeoTIFF, ERDAS .img or ASCII grid that can be read. "
        "Download it again, or export the map as a GeoTIFF."
    )
    return refusal("map-unreadable", message, file=file)


def _driver_of(head: bytes) -> str | None:
    if head.startswith(_TIFF):
        return "GTiff"
    if head.startswith(b"EHFA_HEADER_TAG"):
        return "HFA"
    return "AAIGrid" if re.match(rb"(\xef\xbb\xbf)?\s*(%s)\s" % _GRID_KEYS, head, re.IGNORECASE) else None


def _head(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            return stream.read(200)
    except OSError:
        return b""


def _members(archive: zipfile.ZipFile) -> dict[str, zipfile.ZipInfo]:
    listed = (member for member in archive.infolist() if not member.is_dir() and "__MACOSX" not in member.filename)
    return {member.filename.replace("\\", "/"): member for member in listed}


def _rasters_in(archive: zipfile.ZipFile) -> dict[str, str]:
    """The driver of each raster, by its name in the zip."""
    found = {}
    for name, member in list(_members(archive).items())[:2000]:
        if name.lower().endswith(_RASTER_ENDINGS):
            with archive.open(member) as stream:
                found[name] = _driver_of(stream.read(200))
    return {name: driver for name, driver in found.items() if driver}


def _named(layer: str | None, names: list[str]) -> list[str]:
    return [name for name in names if layer in (None, name, PurePosixPath(name).name, PurePosixPath(name).stem)]


def is_raster(folder: Folder, file: str, layer: str | None, findings: Findings) -> bool:
    """A zip that holds polygons too is read as polygons, unless `layer` names one of its rasters."""
    if PurePosixPath(file.replace("\\", "/")).suffix.lower() == ".gdb" and not folder.has(file):
        return False
    head = _head(path := folder.use(file))
    if not head.startswith(b"PK\x03\x04"):
        return _driver_of(head) is not None or (path.suffix.lower() in (".img", ".asc") and head[:1] not in b"{<")
    try:
        with zipfile.ZipFile(path) as archive:
            rasters, names = list(_rasters_in(archive)), list(_members(archive))
    except (OSError, *_ZIP_FAULTS):
        return False
    if not any(name.lower().endswith(_VECTOR_ENDINGS) for name in names) or (layer and _named(layer, rasters)):
        return bool(rasters)
    if rasters and not layer:
        message = _(
            "The polygons of this zip were read, and not its rasters: {names}. To read one, name it in `layer`.",
            names=some(rasters),
        )
        findings.warning("zipped-rasters-unused", message, file=file)
    return False


@contextmanager
def located(folder: Folder, file: str, layer: str | None = None) -> Iterator[RasterFile]:
    """Give the raster, checked and ready for GDAL. Side files in the folder are opened through `Folder.use`."""
    path = folder.use(file)
    head, name = _head(path), PurePosixPath(file.replace("\\", "/"))

    def find(other: str) -> Path | None:
        return folder.use(other) if folder.has(other) else None

    if (driver := _driver_of(head)) == "GTiff":
        yield RasterFile(file, name, path, driver, find)
        return
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        try:
            if driver:
                source = RasterFile(file, name, path, driver, find)
            else:
                source = _unzipped(path, file, layer, Path(scratch))
            if source.driver in MOST_BYTES:
                _limit(source.path.stat().st_size, MOST_BYTES[source.driver], file)
            if source.driver == "HFA":
                _refuse_spill_file(source)
            elif source.driver == "AAIGrid":
                source.path = _checked_grid(source, Path(scratch, "grid.asc"))
        except _ZIP_FAULTS:
            raise damaged(file) from None
        except OSError as error:
            message = _("The map cannot be read ({reason}). Export it again from your GIS.", reason=error.strerror)
            raise refusal("map-unreadable", message, file=file) from None
        yield source


def _limit(size: int, most: int, file: str) -> None:
    if size > most:
        message = _("The map is over {most:,} MB. Clip it to the project's surroundings.", most=most // 1_000_000)
        raise refusal("too-large", message, file=file)


def _unzipped(path: Path, file: str, layer: str | None, scratch: Path) -> RasterFile:
    """Unpack one raster and the files that share its name, under names of our own."""
    with zipfile.ZipFile(path) as archive:
        members, rasters = _members(archive), _rasters_in(archive)
        if not rasters:
            raise damaged(file)
        if not (chosen := _named(layer, list(rasters))):
            message = _("There is no layer {name}. {hint}", name=layer, hint=suggest(str(layer), rasters))
            raise refusal("layer-missing", message, file=file)
        if len(chosen) > 1:
            message = _(
                "This zip holds several rasters: {names}. Unzip it and list each, or name one in `layer`.",
                names=some(chosen),
            )
            raise refusal("layer-missing", message, file=file)
        name = PurePosixPath(chosen[0])
        start = f"{name.with_suffix('')}.".lower()
        own = {other.lower(): one for other, one in members.items() if other == chosen[0] or _starts(other, start)}
        _limit(sum(member.file_size for member in own.values()), MOST_ZIPPED_BYTES, file)
        paths = {other: scratch / f"unzipped-{number}" for number, other in enumerate(own)}
        for other, member in own.items():
            with archive.open(member) as stream, paths[other].open("wb") as copy:
                shutil.copyfileobj(stream, copy)
    return RasterFile(file, name, paths[chosen[0].lower()], rasters[chosen[0]], lambda other: paths.get(other.lower()))


def _starts(name: str, start: str) -> bool:
    return str(PurePosixPath(name)).lower().startswith(start)


def _refuse_spill_file(source: RasterFile) -> None:
    """An .img can name any other file as the place of its pixels, and GDAL would open it."""
    with source.path.open("rb") as stream, mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ) as content:
        if content.find(b"ExternalRasterDMS") >= 0:
            message = _("This .img keeps its pixels in another file (.ige). Export the map as a GeoTIFF.")
            raise refusal("map-unreadable", message, file=source.file)


def _checked_grid(source: RasterFile, copy: Path) -> Path:
    """Copy an ASCII grid while counting its values. GDAL would read a word as 0, and shift the rows after a gap."""
    with source.path.open("rb") as stream, copy.open("wb") as out:
        if (header := _GRID_HEADER.match(stream.read(2000))) is None:
            raise damaged(source.file)
        words = header[1].lower().split()
        stated = dict(zip(words[::2], words[1::2], strict=True))
        size = [stated.get(key, b"") for key in (b"ncols", b"nrows")]
        position = (value for key, value in stated.items() if key != b"nodata_value")
        if not all(side.isdigit() for side in size) or not all(re.fullmatch(_NUMBER, value) for value in position):
            raise damaged(source.file)
        out.write(header[1])
        stream.seek(header.end())
        count, row = 0, header[0].count(b"\n") + 1
        # Old Windows programs end a file with Ctrl-Z.
        while block := (stream.read(8_000_000) + stream.readline()).removesuffix(b"\x1a"):
            numbers = block.replace(b"nan", b"000").replace(b"NaN", b"000")
            if (sound := _NUMBERS.match(numbers)) and sound.end() < len(numbers):
                message = _("This line of the grid holds something that is not a number. Export the map again.")
                row += block.count(b"\n", 0, sound.end())
                raise refusal("map-unreadable", message, file=source.file, row=row)
            inked = np.frombuffer(block, np.uint8) > ord(" ")
            count += int(inked[0]) + int(np.count_nonzero(inked[1:] > inked[:-1]))
            row += block.count(b"\n")
            out.write(block)
    if count != (cells := int(size[0]) * int(size[1])):
        message = _(
            "The grid's header promises {cells:,} values, but the file has {count:,}. Download or export it again.",
            cells=cells,
            count=count,
        )
        raise refusal("map-unreadable", message, file=source.file)
    if projection := source.beside(".prj"):
        # Only GDAL reads the old form of .prj that comes with these grids.
        shutil.copyfile(projection[1], copy.with_suffix(".prj"))
    return copy
