"""The fields of a section, made from the type and the declaration of each of its settings."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from sinkbook.book.text import unit_text
from sinkbook.core.declaration import RARE, Declaration, Place, Setting, setting_of
from sinkbook.core.files import Folder
from sinkbook.core.findings import InputError
from sinkbook.core.language import Text, _
from sinkbook.core.section import bare, section_in
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.keys_read import reads
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.project.declarations import declaration
from sinkbook.project.settings import own_columns
from sinkbook.project.tables import STRATA
from sinkbook.project.toml_editing import Document
from sinkbook.sheets.spec import ColumnSpec
from sinkbook.web import tables, uploaded_files
from sinkbook.web.forms import default_choices
from sinkbook.web.forms.field import Field, Words
from sinkbook.web.forms.nodes import Node, node_kind
from sinkbook.web.strata_table import StrataTable

_LIMITS = {"ge": "low", "gt": "above", "le": "high", "lt": "high"}
_SUBFOLDERS = {"table_file": "data", "map_file": "land", "evidence": "evidence"}


@dataclass
class Forms:
    """Makes the fields that suit one project: its methodology's keys, and its own strata, species and files."""

    folder: Folder
    document: Document
    lang: str

    @cached_property
    def rules(self) -> Methodology:
        return METHODOLOGIES.get(str(self.document.at("project", "methodology")), next(iter(METHODOLOGIES.values())))

    @cached_property
    def files(self) -> dict[str, Words]:
        return {name: name for name in uploaded_files.data_files(self.folder)}

    @cached_property
    def strata_table(self) -> StrataTable | None:
        """The project's strata table, or None when it cannot be read."""
        try:
            return StrataTable.read(self.folder, self.document)
        except InputError:
            return None

    @cached_property
    def strata(self) -> list[str]:
        return [row["stratum"] for row in self.strata_table.rows] if self.strata_table else []

    def lacking(self) -> list[str]:
        """The methodology's own keys that have no default and no value yet."""
        needed = (key for key in self.rules.keys if isinstance(about := declaration(key), Setting) and about.no_default)
        return [key for key in needed if self.document.at(*key.split(".")) is None]

    def is_read(self, key: str) -> bool:
        return reads(self.rules, key)

    def of(self, node: Node) -> list[Field]:
        if node.section is None:
            return self.of_strata(shared=True)
        return self._of_section(node.section, node.pattern, "")

    def _of_section(self, section: type[BaseModel], pattern: str, prefix: str) -> list[Field]:
        return [
            self._field(f"{prefix}{key}", f"{pattern}.{key}", info)
            for key, info in sorted(section.model_fields.items(), key=lambda item: setting_of(item[1]).place.order)
            if node_kind(info, top=False) in (None, "file") and self.is_read(f"{pattern}.{key}")
        ]

    def _field(self, name: str, pattern: str, info: FieldInfo) -> Field:
        about = setting_of(info)
        field = Field(
            name,
            "text",
            about.label,
            about.help,
            needed=info.is_required() or about.needed,
            or_else=about.or_else,
            default=None if info.is_required() or info.default_factory else info.default,
            published=default_choices.for_key(pattern, self.lang),
            fold=about.place.title,
        )
        if node_kind(info, top=False) == "file":
            field.kind = "file"
        elif section := section_in(info.annotation):
            field.kind, field.parts = "group", self._of_section(section, pattern, f"{name}.")
        else:
            _by_type(field, info.annotation, info.metadata, about)
        if field.kind == "number":
            field.unit = about.unit
        elif about.unit:
            # Only the control of a single number has room for a unit after it.
            field.label = Text("{items}", items=[about.label, unit_text(about.unit, self.lang)])
        self._by_meaning(field, about)
        return field

    def _by_meaning(self, field: Field, about: Declaration) -> None:
        """Set the control and its options where the type does not tell them: a text may name a file or a stratum."""
        match about.holds:
            case "table_file" | "map_file" | "evidence":
                field.kind, field.subfolder = "files" if field.kind == "rows" else "file", _SUBFOLDERS[about.holds]
            case "equation":
                field.kind = "equation"
            case "prose":
                field.kind = "long"
            case "shares_by_age":
                field.parts[1].high = 1
            case "methodology":
                field.kind, field.options = "choice", {name: rules.title for name, rules in METHODOLOGIES.items()}
            case "legend":
                own = {name: name for name in self.files if name.lower().endswith(tables.ENDINGS)}
                field.kind, field.options = "choice", {**about.words, **own}
            case "species" if isinstance(species := self.document.at("species"), dict):
                field.options = {name: name for name in species if name != "default"}
            case "stratum":
                # Suggestions only: a stratum that was split has parts of other names.
                (field.parts[0] if field.parts else field).options = {name: name for name in self.strata}
            case "land_use":
                field.kind = "choices" if field.parts else "choice"
                field.options = _named(self.document.at("additionality", "alternative"), "name")
            case "monitoring":
                listed = self.document.at("monitoring")
                days = [*_named(listed, "date"), *_named(listed, "last_day")]
                field.kind, field.options = "choice", {day: day for day in sorted(days)}
        if field.kind in ("file", "files"):
            field.options = self.files

    def of_strata(self, shared: bool = False) -> list[Field]:
        """The strata table's columns. With `shared`, as [site] takes them."""
        site, pools, places = self.document.at("site"), self.document.at("project", "pools"), self._strata_places()
        counted, fields = pools if isinstance(pools, list) else [], []
        for name, place in places.items():
            if shared and name == "stratum":
                continue
            field = of_column(STRATA[name])
            self._by_meaning(field, STRATA[name])
            if place.open_in != ("site" if shared else "stratum") and not any(one in counted for one in place.pools):
                field.fold = place.title
            elif place != places["stratum"]:  # The form's own title heads its first group.
                field.heading = place.title
            if shared:
                field.published = default_choices.for_key(f"site.{name}", self.lang)
            elif isinstance(site, dict) and name in site:
                field.help = _("If left blank, the value that all strata share applies.")
            fields.append(field)
        return fields

    def _strata_places(self) -> dict[str, Place]:
        """Each column's place, in the form's order. Other methodologies' own columns are among the less common."""
        own = {column.name: column.place for column in own_columns(self.rules.folder)}
        own |= {name: place for place in own.values() for name in place.joined_by}
        others = {column.name for rules in METHODOLOGIES.values() for column in own_columns(rules.folder)}
        rest = {one.name: RARE if one.name in others else one.place for one in STRATA.columns if one.name not in own}
        return dict(sorted([*rest.items(), *own.items()], key=lambda item: item[1].order))


def _named(entries: Any, key: str) -> dict[str, Words]:
    listed = entries if isinstance(entries, list) else []
    return {str(entry[key]): str(entry[key]) for entry in listed if isinstance(entry, dict) and key in entry}


def of_column(column: ColumnSpec) -> Field:
    field = Field(column.name, "text", column.label, column.help, needed=column.needed, unit=column.unit)
    if column.kind in ("number", "date"):
        field.kind = column.kind
        for limit in "low", "above", "high":
            if getattr(column, limit) is not None:
                setattr(field, limit, getattr(column, limit))
    elif column.kind == "choice":
        _choose_among(field, column.choices, column)
    elif column.kind == "flag":
        _yes_or_no(field)
    return field


def _yes_or_no(field: Field) -> None:
    field.kind, field.options, field.values = "choice", {"yes": _("Yes"), "no": _("No")}, {"yes": True, "no": False}


def _choose_among(field: Field, values: Iterable[Any], about: Declaration) -> None:
    field.kind = "choice"
    for value in filter(None, values):
        # A tab or a space would not survive the trimming of what is typed.
        text = str(value) if str(value).strip() else f"U+{ord(value):04X}"
        field.options[text] = about.words.get(str(value), str(value))
        if text != value:
            field.values[text] = value


def _by_type(field: Field, annotation: Any, constraints: Iterable[Any], about: Setting) -> None:
    types, limits = bare(annotation)
    limits += constraints
    kind, origin = types[0], get_origin(types[0])
    if origin is Literal:
        _choose_among(field, get_args(kind), about)
    elif kind is bool and field.default is None:
        _yes_or_no(field)
    elif kind in (bool, date):
        field.kind = "flag" if kind is bool else "date"
    elif kind in (int, float):
        field.kind, field.whole = "number", kind is int
        for theirs, ours in _LIMITS.items():
            for limit in (each for each in limits if hasattr(each, theirs)):
                setattr(field, ours, getattr(limit, theirs))
    elif origin in (list, dict):
        _as_rows(field, kind, any(getattr(limit, "max_length", None) == 2 for limit in limits), about)
        if str in types:
            field.kind = "curve"


def _as_rows(field: Field, kind: Any, is_pair: bool, about: Setting) -> None:
    *keys, held = get_args(kind)
    inner = bare(held)[0][0]
    nested = get_origin(inner)
    if keys:
        field.shape = "tables" if nested is dict else "lists" if nested is list else "table"
        columns = [*keys, *(get_args(inner) if nested in (dict, list) else [held])]
    elif nested is Literal:
        _choose_among(field, get_args(inner), about)
        field.kind = "choices"
        return
    elif nested is list:
        field.shape, columns = "pairs", [*get_args(inner)] * 2
    else:
        field.shape, columns = ("pair", [held] * 2) if is_pair else ("list", [held])
    field.kind = "rows"
    labels = about.headings
    field.row_word = labels[0] if labels else None
    for at, annotation in enumerate(columns):
        part = Field(field.name, "text", labels[at] if at < len(labels) else field.label)
        _by_type(part, annotation, (), about)
        field.parts.append(replace(part, name=f"{field.name}:{at}"))
