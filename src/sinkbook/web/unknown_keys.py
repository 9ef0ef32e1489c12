"""A key of project.toml that no section declares, such as a misspelt one, and the settings that it could stand for."""

from collections.abc import Sequence
from dataclasses import dataclass

from sinkbook.core.findings import nearest
from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import parameters
from sinkbook.project.declarations import declarations
from sinkbook.project.misplaced_keys import where_it_belongs
from sinkbook.project.validation import Path
from sinkbook.review.catalogue import catalogue
from sinkbook.web.cards import name_of
from sinkbook.web.forms.field import Words
from sinkbook.web.forms.nodes import Node, descend
from sinkbook.web.forms.sections import Forms


@dataclass(frozen=True)
class UnknownKey:
    """`trail` leads to its section. `choices` are the keys of that section that have no value yet."""

    path: Path
    trail: list[Words]
    choices: dict[str, Words]

    @classmethod
    def at(cls, forms: Forms, parts: Sequence[str]) -> "UnknownKey | None":
        """None if the project has no such key, or if it is a known one."""
        node, rest = descend(parts[:-1])
        holder = (*node.path, *rest) if node else tuple(parts[:-1])
        given = forms.document.at(*holder) if holder else forms.document.data
        known = _keys_of(node, rest, forms)
        if not isinstance(given, dict) or parts[-1] not in given or parts[-1] in known or not known:
            return None
        trail = [node.title, *([name_of(node, forms)] if node.kind == "entry" else [])] if node else []
        return cls((*holder, parts[-1]), trail, {key: label for key, label in known.items() if key not in given})

    @property
    def name(self) -> str:
        return str(self.path[-1])

    @property
    def message(self) -> Text:
        if belongs := where_it_belongs(self.name, self.choices):
            return _("“{typed}” is not a setting of this section. {hint}", typed=self.name, hint=belongs)
        return _("Sinkbook knows no setting called “{typed}” here. Say which one it is, or remove it.", typed=self.name)

    @property
    def likeliest(self) -> str | None:
        return None if where_it_belongs(self.name, self.choices) else nearest(self.name, self.choices)


def _keys_of(node: Node | None, rest: Sequence[str], forms: Forms) -> dict[str, Words]:
    pattern = ".".join([node.pattern, *rest]) if node else ""
    if pattern == "parameters":
        return {name: one.label for name, one in parameters().items()}
    if node and node.entry("").is_answer and node.is_collection:
        return {entry.id: entry.text for entry in catalogue(forms.rules.id).entries}
    if pattern == "site":
        return {field.name: field.label for field in forms.of_strata(shared=True)}
    own = (one for one in declarations().values() if one.field and one.pattern.rpartition(".")[0] == pattern)
    return {one.key: one.about.label for one in own}
