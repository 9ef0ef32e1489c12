"""Starts a project from the files that the user has: outlines, field workbooks and maps.

It copies them in, tells what each is, and writes what they show. It asks only for the rest, and makes up no value.
"""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Literal

import tomlkit

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.findings import PROJECT_FILE, Finding, InputError
from sinkbook.core.language import Text, _
from sinkbook.jobs.intake.contents import contents_of
from sinkbook.jobs.intake.copying import copy_in
from sinkbook.jobs.intake.drafting import Draft, Given
from sinkbook.jobs.intake.questions import Ask, Interview, Question
from sinkbook.jobs.start import known_methodology, refuse_existing, write_new
from sinkbook.methodologies.base import Methodology
from sinkbook.methodologies.keys_read import reads
from sinkbook.project.declarations import declarations
from sinkbook.project.settings import FORMAT
from sinkbook.project.toml_editing import setting_faults

_ORDER = ("format", "project", "crediting", "site", "tables", "species", "land", "monitoring")


@dataclass
class Started:
    """`files` says what each file is. `faults` are errors in the files themselves, which no question covers."""

    files: dict[str, list[Text]]
    remarks: list[Text]
    lacking: list[Question]
    faults: list[Finding]
    is_measured: bool


@dataclass
class Trial:
    """What a start would find and ask. `mistakes` says, by the question's id, why an answer will not do."""

    started: Started
    questions: list[Question]
    mistakes: dict[str, Text]


def start_from(
    folder: Path, paths: Sequence[Path], methodology: str, lang: str, given: Given, ask: Ask, name: str = ""
) -> Started:
    """Raises InputError, and writes nothing, if the folder has a project or a file of the same name already."""
    rules, interview = known_methodology(methodology), Interview(ask, as_typed(folder))
    refuse_existing(folder / PROJECT_FILE)
    general = {"name": name or folder.resolve().name, "methodology": rules.id, "lang": lang}
    with write_new(folder) as scratch:
        draft = _draft(scratch, paths, general, rules, given, interview)
        _write_settings(draft, lang)
        return _started(draft, _faults(scratch, interview.lacking) if "monitoring" in draft.settings else [])


def try_start(paths: Sequence[Path], methodology: str | None, given: Given, answers: Mapping[str, str]) -> Trial:
    """Go through a start with the answers so far, and keep nothing. One answer may lead to further questions.

    With no methodology, the questions of its programme are not asked.
    """
    asked: dict[str, Question] = {}
    mistakes: dict[str, Text] = {}

    def ask(question: Question, fault: Text | None) -> str:
        asked[question.id] = question
        mistakes.update({question.id: fault} if fault else {})
        return "" if fault else answers.get(question.id, "")

    rules = known_methodology(methodology) if methodology else None
    with TemporaryDirectory() as scratch:
        draft = _draft(Path(scratch), paths, {}, rules, given, Interview(ask, "", asks_ahead=True))
    for fault in setting_faults(draft.settings):
        if fault.column in asked and answers.get(fault.column):
            mistakes.setdefault(fault.column, fault.message)
    return Trial(_started(draft, []), list(asked.values()), mistakes)


def _draft(
    root: Path,
    paths: Sequence[Path],
    general: dict[str, str],
    rules: Methodology | None,
    given: Given,
    interview: Interview,
) -> Draft:
    names = copy_in(paths, root)
    draft = Draft(Folder(root), interview, {"format": FORMAT, "project": general})
    draft.fill(contents_of(draft.folder, names), given)
    if rules and "monitoring" in draft.settings:
        _ask_programme(draft, [key for key in declarations() if reads(rules, key)])
    return draft


def _started(draft: Draft, faults: list[Finding]) -> Started:
    files = dict(sorted(draft.files.items()))
    return Started(files, draft.remarks, draft.interview.lacking, faults, "monitoring" in draft.settings)


def as_typed(folder: Path) -> str:
    return f'"{folder}"' if " " in str(folder) else str(folder)


def _ask_programme(draft: Draft, keys: Sequence[str]) -> None:
    """Measured credits need what the programme sets, for which the outlook only shows examples."""
    for key in keys:
        (section, _dot, own), about = key.partition("."), declarations()[key].about
        if key == "project.crediting_years" or (section == "crediting" and getattr(about, "no_default", False)):
            later = _("Give {key} under [{section}].", key=own, section=section)
            kind: Literal["choice", "number"] = "choice" if about.words else "number"
            question = Question(key, about.label, kind, later, about.words, help=about.help, unit=about.unit)
            if (value := draft.interview.answer(question)) is not None:
                draft.settings.setdefault(section, {})[own] = value


def _write_settings(draft: Draft, lang: str) -> None:
    notes = [one.reminder for one in draft.interview.lacking]
    lines = [_("Still lacking. Delete each note when it is done.").render(lang)] if notes else []
    for note in notes:
        lines += textwrap.wrap(note.render(lang), 110, initial_indent="- ", subsequent_indent="  ")
    comment = "".join(f"# {''.join(filter(str.isprintable, line))}\n" for line in lines)
    settings = {
        section: _as_toml(draft.settings[section], section == "monitoring")
        for section in _ORDER
        if section in draft.settings
    }
    (draft.folder.root / PROJECT_FILE).write_text(comment + tomlkit.dumps(settings), encoding="utf-8")


def _as_toml(section: Any, has_entries: bool) -> Any:
    """A table's own settings stay on one line, beside the key that names it."""

    def inline(value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        table = tomlkit.inline_table()
        table.update({key: inline(inner) for key, inner in value.items()})
        return table

    return [{key: inline(value) for key, value in entry.items()} for entry in section] if has_entries else section


def _faults(folder: Path, lacking: Sequence[Question]) -> list[Finding]:
    """While something is lacking, most errors only say so again."""
    try:
        calculate(Folder(folder), stakes=False)
    except InputError as error:
        errors = [one for one in error.findings if one.severity == "error"]
        echoes = ("key-missing", "value-missing", "equation-missing") if any(one.needed for one in lacking) else ()
        return [one for one in errors if one.code not in echoes]
    return []
