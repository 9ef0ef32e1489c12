"""From a finding to the field or the row where it can be mended."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import PurePath
from urllib.parse import quote, urlencode

from sinkbook.core.findings import PROJECT_FILE, Finding
from sinkbook.core.language import Text, _
from sinkbook.ledger import LEDGER_FILE
from sinkbook.project.tables import STRATA
from sinkbook.reports.filings.change_labels import label_of
from sinkbook.reports.filings.plain_words import PlainWords
from sinkbook.review.catalogue import catalogue
from sinkbook.review.period_answers import UNCONFIRMED
from sinkbook.web import steps, tables
from sinkbook.web.cards import name_of
from sinkbook.web.forms.field import Words, flattened
from sinkbook.web.forms.nodes import Node, descend, top_nodes
from sinkbook.web.forms.sections import Forms
from sinkbook.web.rewording import beside_controls
from sinkbook.web.unknown_keys import UnknownKey

_COLUMNS = {column.name: column.label for column in STRATA.columns}
_NO_STRATA = _("The project has no strata yet. Add at least one.")
_FIELD = "#field-"
AS_TEXT = _("The project's settings as text")
#: The findings that only count the requirements that are left.
REQUIREMENTS_LEFT = ("requirements-open", UNCONFIRMED)
#: The page or the button that does each command's work.
COMMANDS = {
    "sinkbook seal --correction": _("Record a correction"),
    "sinkbook check --write-questions": _("Queries"),
    "sinkbook diff": _("What has changed"),
    "sinkbook plots": _("Plot design"),
    "sinkbook qa": _("Quality control"),
    "sinkbook record": _("Record lost credits, or a reversal made good"),
    "sinkbook ledger": _("Seal and ledger"),
    "sinkbook issued": _("Record what the registry issued"),
    "sinkbook restore": _("Restore a sealed state"),
    "sinkbook equation": _("Equation trial"),
    "sinkbook land": _("Land and map"),
    "--correction": _("Record a correction"),
    "--design": _("Seal the design"),
    "sinkbook bundle": _("Bundle for the auditor"),
    "sinkbook documents --placeholders": _("What a template may name"),
}


@dataclass(frozen=True)
class Placed:
    """A finding with the place where it can be mended. `trail` names that place in plain words."""

    finding: Finding
    message: Text
    trail: list[Words]
    url: str | None = None
    step: steps.Step | None = None


def in_the_text(finding: Finding) -> Placed:
    """A fault that keeps the forms from reading the project's settings."""
    line = [_("line {number}", number=finding.row)] if finding.row else []
    return Placed(finding, finding.message, [AS_TEXT, *line], "/text")


def by_file_name(findings: Iterable[Finding]) -> list[Finding]:
    """For a job that is given a file's whole path, of which the user knows only the last part."""
    return [replace(one, file=one.file and PurePath(one.file).name) for one in findings]


def for_forms(finding: Finding, label: Words | None = None) -> Text:
    """A finding's message for the web app. A remedy that edits a file or runs a command is reworded for the forms."""
    fields = finding.message.fields
    if finding.code == "value-missing" and (column := _COLUMNS.get(str(fields.get("column")))) and "purpose" in fields:
        return _(
            "Stratum {name} has no value for “{column}”, which is needed for {purpose}.",
            **fields | {"column": column},
        )
    if finding.code == "key-missing" and finding.column == "tables.strata":
        return _NO_STRATA
    if finding.code == "key-missing" and label:
        return _("“{label}” is needed. Fill it in.", label=label)
    if finding.code == "requirements-open":
        return _("Some requirements still need your answer, or more data.")
    if finding.code == UNCONFIRMED:
        return _("Conditions to confirm for the period to {day}: {count}", day=fields["day"], count=fields["count"])
    if finding.code == "source-missing" and finding.column == "species.default.source":
        return _("No source is given. Say where the equation and values come from.")
    return beside_controls(finding.message)


@dataclass
class Places:
    forms: Forms

    @cached_property
    def _tables(self) -> dict[str, Node]:
        return {file: node for node, source in tables.named_tables(self.forms.document) for file in source.files}

    @cached_property
    def _maps(self) -> dict[str, Node]:
        """The form that names each file of the land."""
        at, land = self.forms.document.at, top_nodes()["land"]
        entries = [entry for child in land.children() for entry in child.entries(at(*child.path))]
        return {str(at(*entry.path, "file")): entry for entry in entries} | {str(at("land", "parcels")): land}

    @cached_property
    def plain(self) -> PlainWords:
        sections = {entry.id: entry.section for entry in catalogue(self.forms.rules.id).entries}
        species = self.forms.document.at("species")
        names = {*self.forms.strata, *(species if isinstance(species, dict) else ())}
        return PlainWords(self.forms.lang, sections, names, COMMANDS)

    def of(self, finding: Finding) -> Placed:
        placed = self._place(finding)
        if (placed.url or "").startswith(("/text", "/unknown")):
            return placed  # These quote what the user typed into the file.
        if (placed.url or "").startswith("/row"):
            return replace(placed, message=self.beside_its_file(finding))
        return replace(placed, message=self._plain_for(finding).words(placed.message))

    def _plain_for(self, finding: Finding) -> PlainWords:
        """With the labels of the finding's own section, where several sections have a key of one name."""
        if finding.file == PROJECT_FILE:
            node = descend(self._parts(finding.column or ""))[0]
        else:
            node = self._tables.get(finding.file or "") or self._maps.get(finding.file or "")
        return replace(self.plain, about_section=node.pattern if node else "")

    def beside_its_file(self, finding: Finding) -> Text:
        """The message of a finding in a table. The header that it is about stays as the file has it."""
        plain = replace(self._plain_for(finding), users_names={*self.plain.users_names, finding.column or ""})
        words: Text = plain.words(for_forms(finding))
        return words

    def _place(self, finding: Finding) -> Placed:
        trail: list[Words] = [place] if (place := finding.place(self.forms.lang)) else []
        if finding.code in REQUIREMENTS_LEFT:
            return Placed(finding, for_forms(finding), [], "/requirements", steps.BY_NAME["requirements"])
        if finding.code.startswith("sealed-"):
            return Placed(finding, finding.message, self._trail(finding), "/changes", steps.BY_NAME["ledger"])
        if finding.code == "strata-count" and not self.forms.strata:
            return Placed(finding, _NO_STRATA, [], "/strata", steps.BY_NAME["strata"])
        if finding.file == LEDGER_FILE:
            return Placed(finding, finding.message, [], "/ledger", steps.BY_NAME["ledger"])
        if finding.file == PROJECT_FILE and not (finding.column or finding.row):
            return Placed(finding, finding.message, [])
        if finding.file == PROJECT_FILE:
            return self._unknown(finding) or self._in_settings(finding) or in_the_text(finding)
        if (node := self._tables.get(finding.file or "")) is None:
            if form := self._maps.get(finding.file or ""):
                return Placed(finding, finding.message, trail, form.url(), steps.BY_NAME["land"])
            return Placed(finding, finding.message, trail)
        step = steps.step_of(node.path[0])
        if node.key == "tables.strata" and (placed := self._in_strata(finding, step)):
            return placed
        query = {key: value for key in ("file", "sheet", "row", "column") if (value := getattr(finding, key))}
        return Placed(finding, for_forms(finding), self._trail(finding), f"/row?{urlencode(query)}", step)

    def _trail(self, finding: Finding) -> list[Words]:
        """The file and row, and then the column. A header of the user's own stays as they wrote it."""
        if finding.file == PROJECT_FILE:
            return [Text("{label}", label=label_of(finding.column))] if finding.column else []
        spec = tables.spec_of(node) if (node := self._tables.get(finding.file or "")) else None
        labels: dict[str, Words] = {column.name: column.label for column in spec.columns} if spec else {}
        column = finding.column and labels.get(finding.column, finding.column)
        return [words for words in (replace(finding, column=None).place(self.forms.lang), column) if words]

    def _unknown(self, finding: Finding) -> Placed | None:
        """A key that someone typed into the file, and that no form has a field for."""
        parts = self._parts(finding.column or "")
        if finding.code != "key-unknown" or (key := UnknownKey.at(self.forms, parts)) is None:
            return None
        url = f"/unknown?{urlencode([('at', part) for part in parts])}"
        return Placed(finding, key.message, key.trail, url, steps.step_of(parts[0]))

    def _in_strata(self, finding: Finding, step: steps.Step) -> Placed | None:
        rows = self.forms.strata_table.rows if self.forms.strata_table else []
        at = next((at for at, row in enumerate(rows) if row["row"] == finding.row), None)
        if at is None or (column := finding.column or "") not in _COLUMNS:
            return None
        trail = [step.title, rows[at]["stratum"], _COLUMNS[column]]
        return Placed(finding, for_forms(finding), trail, f"/stratum?at={at}{_FIELD}{column}", step)

    def _in_settings(self, finding: Finding) -> Placed | None:
        node, rest = descend(self._parts(finding.column or ""))
        if node is None:
            return None
        if node.is_answer:
            step = steps.BY_NAME["requirements"]
            return Placed(finding, for_forms(finding), [step.title], f"{step.url}#answers.{node.path[-1]}", step)
        step = steps.step_of(node.path[0])
        if node.kind == "file" and node.parent:
            node, rest = node.parent, [str(node.path[-1])]
        stored = self.forms.document.at(*node.path)
        if stored is not None and not isinstance(stored, list if node.kind == "list" else dict):
            return None  # A section that is written as something else has no form.
        trail = [node.title, *([name_of(node, self.forms)] if node.kind == "entry" and stored else [])]
        if node.is_collection or node.key == "tables" or (node.kind == "entry" and stored is None):
            return Placed(finding, for_forms(finding), trail, step.url, step)
        names = [".".join(rest[:size]) for size in range(len(rest), 0, -1)]
        fields = {field.name: field for field in flattened(self.forms.of(node))}
        field = next((fields[name] for name in names if name in fields), None)
        if field is None:
            return Placed(finding, for_forms(finding), trail, node.url(), step)
        url = f"{node.url()}{_FIELD}{quote(field.name)}"
        return Placed(finding, for_forms(finding, field.label), [*trail, field.label], url, step)

    def _parts(self, key: str) -> list[str]:
        """The parts of a dotted key. A species' name may hold dots of its own, and stays one part."""
        section, _dot, rest = key.partition(".")
        named = self.forms.document.at(section)
        names = [name for name in named if f"{rest}.".startswith(f"{name}.")] if isinstance(named, dict) else []
        if not names:
            return key.split(".")
        name = max(names, key=len)
        return [section, name, *filter(None, rest.removeprefix(name).split("."))]
