"""Puts declared labels in place of the keys, columns and commands that Sinkbook's own messages name.

A message is written for someone who edits the project's files. A filed document and the web app are not.
"""

import dataclasses
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from string import Formatter
from typing import Any, Self

from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.declaration import Declaration
from sinkbook.core.findings import PROJECT_FILE
from sinkbook.core.language import Citation, Text, _, format_number, show, translate
from sinkbook.project.all_settings import AllSettings
from sinkbook.project.declarations import declarations
from sinkbook.project.felled import FELLED
from sinkbook.project.settings import Settings
from sinkbook.reports.document.model import Block, Chapter, Headline, Styled
from sinkbook.reports.filings.change_labels import label_of
from sinkbook.reports.filings.quoted_values import values_in_words
from sinkbook.reports.filings.typed_commands import without_typing
from sinkbook.reports.filings.value_origins import BY_DEFAULT, ORIGIN, STATED, is_default

_FILES = {
    PROJECT_FILE: _("the project's settings"),
    "results.json": _("the file of results"),
    "ledger.sqlite": _("the ledger"),
}
_TRUTHS = {"true": _("Yes"), "false": _("No")}
#: The rows of AR-TOOL12's table of dead wood and litter.
_ZONES = {
    "tropical_under_1000_mm": _("tropical, under 1,000 mm of rain"),
    "tropical_to_1600_mm": _("tropical, 1,000 to 1,600 mm of rain"),
    "tropical_over_1600_mm": _("tropical, over 1,600 mm of rain"),
    "tropical_over_2000_m": _("tropical, above 2,000 m"),
    "temperate_or_boreal": _("temperate or boreal"),
}
#: The fields of a message that always hold a key or a column, and those that hold a requirement's id.
_KEY_FIELDS, _ID_FIELDS = ("key", "keys", "column", "columns", "setting"), ("id", "ids", "requirement")
#: The fields that quote a query's values, each after its key.
_QUOTING_FIELDS = ("values", "before", "now", "query_values")
_FIELD = r"\{\{|\}\}|\{[^{}]*\}"
#: A key of one word is found only where it cannot be an ordinary word.
_NAME = r"\b[a-z][a-z0-9]*(?:(?:_|\.(?=[a-z]{2}))[a-z0-9]+)+\b|\b(?:bef|crs|gwp|lat|lon|tco2e)\b"
_INTERNAL = re.compile(
    rf"(?P<field>{_FIELD})"
    r"|`?(?P<command>\bsinkbook [a-z]+(?: --[a-z-]+)*)`?"
    r"|(?P<option>(?<![\w-])--[a-z][a-z-]*)"
    r'|(?P<key>\b[a-z][a-z0-9_.]*) = (?:"(?P<text>[^"]*)"|(?P<truth>true|false)|\{\{.*\}\})'
    r"|\[\[?(?P<section>[a-z_.]+)\]\]?"
    r"|`(?P<quoted>[a-z_.]+)`"
    rf"|(?P<name>{_NAME})"
)
#: A changed setting, as the ledger records it.
_CHANGED_KEY = re.compile(rf"{re.escape(PROJECT_FILE)} \((?P<key>.+)\)")
#: The felled trees' weight shares its name with a species' equation.
_FELLED_COLUMNS = {column.name: column for column in FELLED.columns}


def _is_looked_up(words: object) -> bool:
    """Whether these name a published table and the code of a row in it. A document cites the table alone."""
    return isinstance(words, Text) and words.message == "{source}: {key}" and isinstance(words.fields["key"], str)


@cache
def _by_key() -> dict[str, Declaration]:
    """Where several sections have a key, the label that most of them give it, and else the shortest.

    If just one of them is a section that every project has, its label comes before any methodology's own.
    """
    of_a_methodology = AllSettings.model_fields.keys() - Settings.model_fields.keys()
    sharing, common = defaultdict(list), defaultdict(list)
    for path, one in declarations().items():
        sharing[one.key].append(one.about)
        if path.partition(".")[0] not in of_a_methodology:
            common[one.key].append(one.about)

    def likeliest(abouts: list[Declaration]) -> Declaration:
        counts = Counter(about.label.message for about in abouts)
        return min(abouts, key=lambda about: (-counts[about.label.message], len(about.label.message)))

    return {key: common[key][0] if len(common[key]) == 1 else likeliest(abouts) for key, abouts in sharing.items()}


@cache
def _choices() -> dict[str, Text | str]:
    """Where two settings share a value, the words of a `kind` serve."""
    listed = sorted(declarations().values(), key=lambda one: one.key == "kind")
    return _ZONES | {value: words for one in listed for value, words in one.about.words.items()}


def _declared(name: str, section: str) -> Declaration | None:
    """That of a key alone, or of a path that starts at a section. One in or around `section` comes first."""
    while section:
        if own := declarations().get(f"{section}.{name}"):
            return own.about
        section = section.rpartition(".")[0]
    steps = name.split(".")
    if len(steps) > 1 and steps[0] not in _by_key():
        return None
    return declarations()[name].about if len(steps) > 1 and name in declarations() else _by_key().get(steps[-1])


@dataclass
class PlainWords:
    """Rewrites messages and blocks. What the user wrote is left as it is."""

    lang: str
    #: The section of each requirement, by its id.
    sections: Mapping[str, str] = dataclasses.field(default_factory=dict)
    users_names: Collection[str] = ()
    #: The page or the field that stands for a command or an option. Any other command goes by Sinkbook's name.
    commands: Mapping[str, Text] = dataclasses.field(default_factory=dict)
    #: The pattern of the section that the messages are about, since several sections may share a key's name.
    about_section: str = ""
    settings: Settings | None = None

    @classmethod
    def of(cls, calculation: Calculation) -> Self:
        project, sections = calculation.project, {one.id: one.section for one in calculation.review.requirements}
        names = {*project.settings.species, *(project.strata.names if project.strata else ())}
        return cls(calculation.lang, sections, names, settings=project.settings)

    def chapter(self, chapter: Chapter) -> Chapter:
        return replace(chapter, blocks=[self.block(block) for block in chapter.blocks])

    def block(self, block: Block) -> Block:
        return replace(block, **{one.name: self.words(getattr(block, one.name)) for one in fields(block)})

    def words(self, words: Any, field: str = "") -> Any:
        """`field` is that of the nearest message that holds these words. Outside a message there is none."""
        match words:
            case Text():
                return self._message(words, field)
            case Styled("code", str(name)) if name in _by_key():
                return _FELLED_COLUMNS.get(name, _by_key()[name]).label
            case Styled() | Headline():
                return replace(words, **{one.name: self.words(getattr(words, one.name)) for one in fields(words)})
            case str() if not isinstance(words, Citation):
                return self._string(words, field)
        return [self.words(one, field) for one in words] if type(words) in (list, tuple) else words

    def _message(self, text: Text, field: str) -> Text:
        if origin := ORIGIN.fullmatch(text.message):
            key = (origin["key"] or "").format_map(text.fields)
            return self._origin(key, text.fields.get("source") if origin["source"] else None)
        if _is_looked_up(text):
            return Text("{source}", source=text.fields["source"])
        text = without_typing(text)
        wording = translate(text.message, self.lang)
        plain = _INTERNAL.sub(lambda found: self._in_place_of(found, text), wording)
        # A text with no words of its own only joins others, such as the items of a list.
        only_joins = not any(map(str.isalpha, re.sub(_FIELD, "", wording)))

        def held_by(name: str) -> str:
            return (
                field
                if (only_joins and name not in (*_KEY_FIELDS, "query_id", "query_values")) or name == "items"
                else name
            )

        own = {name: self.words(value, held_by(name)) for name, value in text.fields.items()}
        return Text(text.message if plain == wording else plain, **own | self._negatives(wording, text))

    def _negatives(self, wording: str, text: Text) -> dict[str, Text]:
        """Each negative number with a true minus, since a line may break after a hyphen."""
        return {
            name: Text("{number}", number=format_number(value, self.lang, spec or ",.10g").replace("-", "−"))
            for _words, name, spec, _conversion in Formatter().parse(wording)
            if name and isinstance(value := text.fields.get(name), float) and value < 0
        }

    def _string(self, text: str, field: str) -> Text | str:
        if changed := _CHANGED_KEY.fullmatch(text):
            return Text("{label}", label=label_of(changed["key"]))
        if origin := ORIGIN.fullmatch(text):
            return self._origin(origin["key"] or "", origin["source"])
        if field and text in self.commands:
            return f"“{self.commands[text].render(self.lang)}”"
        if field in _ID_FIELDS and text in self.sections:
            return self.sections[text]
        if field in _QUOTING_FIELDS and " = " in text:
            return values_in_words(text, self.lang, self._quoted_key, self._quoted_word)
        if field in ("kinds", "level") and text in _choices():
            return _choices()[text]
        source, _colon, row = text.rpartition(": ")
        if source and "_" in row and set(row.split(", ")) <= _choices().keys():
            # A published table, and the row of it that was read.
            return Text("{source}: {row}", source=source, row=[_choices()[value] for value in row.split(", ")])
        if field in _KEY_FIELDS:
            return ", ".join(self._labels(text))
        is_name = field and text not in self.users_names and ("_" in text or "." in text)
        return (is_name and self._label(text)) or text

    def _quoted_key(self, key: str) -> str:
        return (
            key
            if key in self.users_names
            else (self._label(key) or key.replace("_", " ")).replace("“", "").replace("”", "")
        )

    def _quoted_word(self, key: str, word: str) -> Text | str:
        if word in self.users_names:
            return word
        about = _declared(key, self.about_section)
        return (about and about.words.get(word)) or _choices().get(word) or ("_" in word and self._label(word)) or word

    def _labels(self, keys: str) -> Iterator[str]:
        for key in keys.split(", "):
            yield self._label(key.strip("[]")) or " ".join(self._label(part) or part for part in key.split("."))

    def _label(self, name: str) -> str | None:
        if about := _declared(name, self.about_section):
            species = name.partition(".")[2].rpartition(".")[0].removesuffix(".growth")
            return f"“{about.label.render(self.lang)}”" + (f" ({species})" if species in self.users_names else "")
        return f"“{show(_choices()[name], self.lang)}”" if name in _choices() else None

    def _in_place_of(self, found: re.Match[str], text: Text) -> str:
        if found["field"]:
            return found[0]
        if typed := found["command"] or found["option"]:
            page = next((words for start, words in self.commands.items() if f"{typed} ".startswith(f"{start} ")), None)
            return f"“{page.render(self.lang)}”" if page else "Sinkbook" if found["command"] else typed
        if found["name"] in _FILES:
            return _FILES[found["name"]].render(self.lang)
        if section := found["section"]:
            known = declarations().get(section) or declarations().get(section.partition(".")[0])
            return f"“{known.about.label.render(self.lang)}”" if known else found[0]
        if found["key"] and (about := _declared(found["key"], self.about_section)):
            given = found["truth"] or (found["text"] or "").format_map(text.fields)
            value = about.words.get(given) or _TRUTHS.get(given) or given
            said = ": ".join(filter(None, (about.label.render(self.lang), show(value, self.lang))))
            return f"“{said}”".replace("{", "{{").replace("}", "}}")
        name = found["name"] or found["quoted"]
        return (self._label(name) or name.replace("_", " ")) if name else found[0]

    def _origin(self, key: str, source: object) -> Text:
        if source:
            return Text("{stated}: {source}", stated=STATED, source=source)
        return BY_DEFAULT if is_default(self.settings, key) else STATED
