"""The cards on a step's page. Each sums up one section of project.toml, or one entry of it."""

from dataclasses import dataclass, field

from sinkbook.core.language import Text, _
from sinkbook.defaults.factors import parameters
from sinkbook.review.catalogue import catalogue
from sinkbook.web.forms.field import Field, Words
from sinkbook.web.forms.nodes import Node
from sinkbook.web.forms.sections import Forms
from sinkbook.web.forms.values import summary
from sinkbook.web.steps import Step, nodes_of
from sinkbook.web.tables import named_tables

_NAMED_BY = ("name", "date", "last_day", "monitoring", "kind", "file")


@dataclass
class Card:
    """The summary of a section or an entry.

    A list or table of entries has `entries`. Any other card has `lines`, in which "" marks a value that is still
    needed.
    """

    node: Node
    title: Words
    help: Words | None = None
    lines: list[tuple[Field, str]] = field(default_factory=list)
    entries: list["Card"] = field(default_factory=list)
    below: list["Card"] = field(default_factory=list)
    #: For an entry: the sections inside it. Its own page has their cards.
    inner: list["Card"] = field(default_factory=list)
    table_urls: dict[str | int, str] = field(default_factory=dict)
    add: Text | None = None
    url: str = ""


def name_of(entry: Node, forms: Forms) -> Words:
    """What an entry is called: its own name, or else its date or its kind."""
    name = entry.path[-1]
    if isinstance(name, int):
        lines = {
            field.name: text for field, text in summary(forms.of(entry), forms.document.at(*entry.path), forms.lang)
        }
        return next((lines[key] for key in _NAMED_BY if key in lines), _("Entry {number}", number=name + 1))
    if entry.pattern == "parameters.*" and name in parameters():
        return parameters()[name].label
    if entry.is_answer:
        return next((one.text for one in catalogue(forms.rules.id).entries if one.id == name), name)
    return _("All other species") if entry.key == "species.default" else name


def card_of(node: Node, forms: Forms) -> Card:
    stored = forms.document.at(*node.path)
    card = Card(node, node.title, node.about.help, url=node.url())
    if node.is_collection:
        card.entries = [card_of(entry, forms) for entry in node.entries(stored)]
    if node.is_collection or (stored is None and node.is_removable):
        card.add = node.about.add or _("Add")
        if node.key == "reason":
            # A reason quotes its query's id and values, which the form beside each query fills in.
            card.url = "/queries"
        return card
    fields = forms.of(node)
    card.lines = summary(fields, stored, forms.lang)
    card.lines += [(field, "") for field in fields if f"{node.key}.{field.name}" in forms.lacking()]
    card.table_urls = {
        table.path[-1]: table.url("/table")
        for table, _source in named_tables(forms.document, node)
        if table.parent == node
    }
    if node.kind == "entry":
        card.title, card.help = name_of(node, forms), None
        card.lines = [(field, text) for field, text in card.lines if text != card.title]
        card.inner = cards_below(node, forms)
    else:
        card.below = cards_below(node, forms)
    return card


def cards_of(step: Step, forms: Forms) -> list[Card]:
    return [card_of(node, forms) for node in nodes_of(step, forms)]


def cards_below(node: Node, forms: Forms) -> list[Card]:
    return [card_of(child, forms) for child in node.children() if child.kind != "file" and child.path[-1] != "answers"]
