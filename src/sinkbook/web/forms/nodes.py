"""The parts of project.toml that have a page or a card of their own, found from the settings' types."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, get_origin
from urllib.parse import urlencode

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from sinkbook.core.declaration import Setting, setting_of
from sinkbook.core.language import Text
from sinkbook.core.section import bare, section_in
from sinkbook.project.all_settings import AllSettings
from sinkbook.project.settings.land import ValueMap
from sinkbook.project.validation import Path
from sinkbook.sheets.source import TableSource

#: Sections that a form shows as one file.
FILE_SECTIONS = (TableSource, ValueMap)
NodeKind = Literal["single", "list", "named", "entry", "file"]


def node_kind(info: FieldInfo, top: bool) -> NodeKind | None:
    """What kind of page or card a setting has, or None if it is a field in its section's form.

    A small inner section that is always there, such as a species' growth, is shown as a group of fields.
    """
    if (section := section_in(info.annotation)) is None:
        return None
    origin = get_origin(bare(info.annotation)[0][0])
    if origin in (list, dict):
        return "list" if origin is list else "named"
    if section in FILE_SECTIONS:
        return "file"
    return "single" if top or info.default_factory is None else None


@dataclass(frozen=True)
class Node:
    """A section or an entry of project.toml that has a page or a card.

    `section` is None for [site], whose keys are the strata table's columns. `pattern` has * for each entry.
    """

    path: Path
    pattern: str
    kind: NodeKind
    section: type[BaseModel] | None
    info: FieldInfo
    parent: "Node | None" = None

    @property
    def about(self) -> Setting:
        return setting_of(self.info)

    @property
    def title(self) -> Text:
        return self.about.label

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))

    @property
    def is_collection(self) -> bool:
        return self.kind in ("list", "named")

    @property
    def is_answer(self) -> bool:
        """Whether it answers a requirement, for the whole project or for one period."""
        return self.pattern.endswith("answers.*")

    @property
    def is_removable(self) -> bool:
        return self.kind == "entry" or (self.kind == "single" and self.info.default is None)

    def entry(self, name: str | int) -> "Node":
        return Node((*self.path, name), f"{self.pattern}.*", "entry", self.section, self.info, self)

    def entries(self, stored: Any) -> list["Node"]:
        if self.kind == "list":
            return [self.entry(at) for at in range(len(stored))] if isinstance(stored, list) else []
        return [self.entry(name) for name in stored] if isinstance(stored, dict) else []

    def children(self) -> Iterator["Node"]:
        for name, info in self.section.model_fields.items() if self.section and not self.is_collection else ():
            if kind := node_kind(info, top=False):
                yield Node((*self.path, name), f"{self.pattern}.{name}", kind, section_in(info.annotation), info, self)

    def url(self, page: str = "/edit") -> str:
        return f"{page}?{urlencode([('at', part) for part in self.path])}"


@cache
def top_nodes() -> Mapping[str, Node]:
    return {
        name: Node((name,), name, kind, section_in(info.annotation), info)
        for name, info in AllSettings.model_fields.items()
        if (kind := "single" if name == "site" else node_kind(info, top=True))
    }


def descend(parts: Sequence[str]) -> tuple[Node | None, Sequence[str]]:
    """The deepest node along a path, and the parts that are left."""
    node = top_nodes().get(parts[0]) if parts else None
    for at, part in enumerate(parts[1:], 1):
        if node is None:
            break
        if node.kind == "named":
            node = node.entry(part)
        elif node.kind == "list" and part.isascii() and part.isdigit() and len(part) < 6:
            node = node.entry(int(part))
        elif child := next((child for child in node.children() if child.path[-1] == part), None):
            node = child
        else:
            return node, parts[at:]
    return node, ()
