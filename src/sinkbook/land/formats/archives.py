"""The maps in a zip or KMZ, and in the archives inside it. Nothing is unpacked under a name that the archive gives."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import IO

from sinkbook.core.language import _
from sinkbook.land.formats.features import MOST_BYTES, MOST_TEXT_BYTES, Source, Unreadable, limit_size

MOST_MAPS, MOST_DEPTH = 2000, 3
_MAPS = (".shp", ".gpkg", ".kml", ".geojson", ".gpx")
_ARCHIVES = (".zip", ".kmz")
#: Parts of a Shapefile, styles, icons and documents. None of them holds an outline of its own.
_HARMLESS = {
    *(".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".qml", ".sld", ".lyr", ".lyrx", ".xml"),
    *(".xsl", ".lock", ".ini", ".db", ".ds_store", ".png", ".jpg", ".jpeg", ".gif", ".svg", ".bmp", ".html", ".css"),
}
_DOCUMENTS = {".pdf", ".doc", ".docx", ".odt", ".md", ".txt", ".mxd", ".qgs", ".qgz", ".aprx", ""}

#: The comment of a zip that Sinkbook packed itself, before the number of files that the user gave.
PACKED = b"Files of parcels packed by Sinkbook: "


def files_packed(path: Path) -> int:
    """How many of the user's files this one stands for. It is 1 unless Sinkbook packed several into it."""
    with suppress(OSError, zipfile.BadZipFile), zipfile.ZipFile(path) as archive:
        if packed := re.fullmatch(PACKED + rb"(\d{1,6})", archive.comment):
            return int(packed[1])
    return 1


@dataclass
class Unpacking:
    """What one archive holds beside its maps. `unread` may be maps, and `documents` are not."""

    unread: list[str] = field(default_factory=list)
    documents: list[str] = field(default_factory=list)
    _bytes: int = 0
    _maps: int = 0

    def maps_in(self, file: Path | IO[bytes], within: str = "", depth: int = 1) -> Iterator[Source]:
        """Each map can be opened only until the next is asked for."""
        with zipfile.ZipFile(file) as archive:
            members = {
                PurePosixPath(member.filename.replace("\\", "/")): member
                for member in archive.infolist()
                if not member.is_dir() and "__MACOSX" not in member.filename
            }
            if any(member.flag_bits & 1 for member in members.values()):
                raise no_map_inside()
            self._bytes += sum(member.file_size for member in members.values())
            limit_size(self._bytes, MOST_BYTES)
            for source in self._sources(archive, members, within, depth):
                self._maps += depth == 1
                if self._maps > MOST_MAPS:
                    raise Unreadable(_("The archive holds over {most:,} maps. Merge them in a GIS.", most=MOST_MAPS))
                yield source

    def _sources(
        self, archive: zipfile.ZipFile, members: dict[PurePosixPath, zipfile.ZipInfo], within: str, depth: int
    ) -> Iterator[Source]:
        by_name = {str(path).lower(): member for path, member in members.items()}

        def source(path: PurePosixPath, name: str, parts: tuple[str, ...] = ()) -> Source:
            def open_part(part: str) -> IO[bytes] | None:
                wanted = path / part if parts else path.with_suffix(part) if part else path
                member = by_name.get(str(wanted).lower())
                return archive.open(member) if member else None

            return Source(name, open_part, parts)

        databases: dict[PurePosixPath, list[str]] = {}
        for path, member in members.items():
            suffix = path.suffix.lower()
            if path.parent.suffix.lower() == ".gdb" or path.with_name("a00000001.gdbtable") in members:
                databases.setdefault(path.parent, []).append(path.name)
            elif suffix in _MAPS or (suffix == ".json" and _is_geojson(archive, member)):
                # Every KMZ calls its map doc.kml, so the KMZ's own name is the one that people know.
                yield source(path, PurePosixPath(within).stem if within and path.stem == "doc" else path.stem)
            elif suffix in _ARCHIVES and depth < MOST_DEPTH:
                limit_size(member.file_size, MOST_TEXT_BYTES)
                yield from self.maps_in(io.BytesIO(archive.read(member)), f"{within}/{path}".lstrip("/"), depth + 1)
            elif suffix not in _HARMLESS and not path.name.startswith("."):
                (self.documents if suffix in _DOCUMENTS else self.unread).append(f"{within}/{path}".lstrip("/"))
        for path, parts in databases.items():
            yield source(path, path.stem, tuple(parts))


def _is_geojson(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    with archive.open(member) as stream:
        start = stream.read(5000)
    return b'"Feature' in start or b'"coordinates"' in start


def no_map_inside() -> Unreadable:
    return Unreadable(_("This archive holds no map that can be read. Zip the map alone, with no password."))
