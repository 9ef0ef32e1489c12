"""Columns of ids, text, choices and flags. The work is done on their distinct cells, which are usually few."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from sinkbook.core.findings import suggest
from sinkbook.core.language import Text, _, some
from sinkbook.sheets.columns.cell_findings import LISTED, CellFindings
from sinkbook.sheets.columns.cells import BLANK, ERROR, fold, key, shown, spreadsheet_error, tidy
from sinkbook.sheets.columns.vocabulary import CHOICES, FLAGS, STATUS_FLAGS
from sinkbook.sheets.spec import ColumnSpec

_MAY_BE_UNTIDY = rf"^[ '=]| $|  |[^ -~]|^(?i:{BLANK})$"


@dataclass
class Words:
    """A column's cells, and the distinct ones among them."""

    cells: pl.Series
    distinct: pl.Series

    @classmethod
    def of(cls, columns: Sequence[pl.Series]) -> list["Words"]:
        distinct = pl.collect_all([cells.to_frame().lazy().unique() for cells in columns]) if columns else []
        return [cls(cells, found.to_series().drop_nulls()) for cells, found in zip(columns, distinct, strict=True)]

    def tidied(self) -> "Words":
        return self.changed({cell: tidy(cell) for cell in self.matching(_MAY_BE_UNTIDY)})

    def matching(self, pattern: str) -> list[str]:
        return self.distinct.filter(self.distinct.str.contains(pattern)).to_list()

    def changed(self, changes: Mapping[str, str | None]) -> "Words":
        changes = {old: new for old, new in changes.items() if old != new}
        if not changes:
            return self
        return Words(self.cells.replace(changes), self.distinct.replace(changes).unique().drop_nulls())


def without_errors(words: Words, faults: CellFindings) -> Words:
    errors = {cell: message for cell in words.matching(f"^(?:{ERROR})$") if (message := spreadsheet_error(cell))}
    faults.cells("spreadsheet-error", words.cells, errors)
    return words.changed(dict.fromkeys(errors))


def read_names(words: Words, column: ColumnSpec, own: Mapping[str, str], faults: CellFindings) -> pl.Series:
    """Read a column of ids or text. `own` holds the user's replacements for words."""
    # A program that took the ids for numbers writes them all as 1.0, 2.0 and so on, and the .0 is dropped. If another
    # id is 1.1, then 1.0 is the real id.
    if column.kind == "id" and len(words.distinct) and words.distinct.str.contains(r"^[0-9]+[.,]0$").all():
        words = words.changed({cell: cell[:-2] for cell in words.distinct})
    if own:
        folded = {fold(word): meaning for word, meaning in own.items()}
        words = words.changed({cell: own.get(cell, folded.get(fold(cell), cell)) for cell in words.distinct})
    if column.name == "species" and (dead := words.matching(r"^(?i:dead|muert[oa]s?|mort[oae]?s?|mati)$")):
        message = _(
            "This column names a dead tree as a species. Such a tree counts as alive unless its status is dead."
        )
        faults.once("dead-as-species", words.cells.is_in(dead), lambda _at: message, "warning")
    return words.cells


def read_choices(
    words: Words, column: ColumnSpec, own: Mapping[str, str], faults: CellFindings
) -> tuple[pl.Series, list[Text]]:
    """Read a column of choices, or of flags, which are a choice between true and false."""
    choices = ("true", "false") if column.kind == "flag" else column.choices
    known = {word: means for word, means in CHOICES.items() if means in choices}
    if column.kind == "flag":
        known = _flags(words, faults.header)
    known = known | {key(choice): choice for choice in choices}
    if column.name == "status":
        known |= _status_codes(words, faults)
    meant = {}
    for word, meaning in own.items():
        meant[fold(word)] = known.get(_spelling(meaning))
        if meant[fold(word)] is None:
            message = _(
                "`words` turns “{word}” into “{meaning}”, which is not a choice here. {hint}",
                word=word,
                meaning=meaning,
                hint=suggest(meaning, choices),
            )
            faults.findings.error("unknown-word", message, column=faults.header)
    meanings = {cell: meant.get(fold(cell), known.get(_spelling(cell))) for cell in sorted(words.distinct)}
    unknown = [cell for cell, meaning in meanings.items() if meaning is None and fold(cell) not in meant]
    if unknown:
        bad = words.cells.is_in(unknown)
        # An unknown code that fills the column is reported once, and not for each row.
        bad &= words.cells.is_first_distinct() if bad.sum() > LISTED else True
        faults.each("unknown-word", bad, lambda at: _unknown(words.cells[at], column, choices))
    cells = words.changed(meanings).cells
    if column.kind == "flag":
        return cells == "true", []
    said = [f"{shown(cell)} → {meaning}" for cell, meaning in meanings.items() if meaning and fold(cell) != meaning]
    return cells, [some(said, 12)] if said else []


def _spelling(cell: str) -> str:
    # `key` alone would take -1 for 1, and `dead?` for `dead`.
    return cell if re.search(r"^-|\?|\d[.,]*[1-9]", cell) else key(re.sub(r"^([01])[.,]0$", r"\1", cell))


def _flags(words: Words, header: str) -> dict[str, str]:
    """T is for true, but in Indonesian, beside Y for ya, it is for tidak: no."""
    is_indonesian = key(header) in ("mati", "hidup") or bool(words.matching("^(?i:y|ya)$"))
    return FLAGS | {"t": "false"} if is_indonesian and not words.matching("^(?i:f)$") else FLAGS


def _status_codes(words: Words, faults: CellFindings) -> dict[str, str]:
    if flag := STATUS_FLAGS.get(key(faults.header)):
        yes, no = flag
        if yes == "alive":
            message = _("A blank here may mean alive or dead. Write yes or no in each row.")
            faults.once("ambiguous-status", words.cells.is_null(), lambda _at: message)
        return {word: yes if meaning == "true" else no for word, meaning in _flags(words, faults.header).items()}
    # One letter is ambiguous: D may be dead or dominant, and A alive or ausente. So letters are read only when together
    # they form a known set.
    letters = {fold(cell) for cell in words.distinct if len(cell) == 1}
    if "v" in letters and letters <= {"v", "m", "f"}:
        return {"v": "alive", "m": "dead", "f": "missing"}
    if letters == {"h", "m"}:
        return {"h": "alive", "m": "dead"}
    if letters in ({"a", "d"}, {"l", "d"}, {"a", "d", "m"}, {"l", "d", "m"}):
        return {"a": "alive", "l": "alive", "d": "dead", "m": "missing"}
    return {}


def _unknown(cell: str, column: ColumnSpec, choices: tuple[str, ...]) -> Text:
    return _(
        "“{value}” is none of: {choices}. Correct it, or say what it means in this table's settings, as in "
        'words.{name} = {{ "{value}" = "…" }}. If this column is not {name}, list it under ignore.',
        value=shown(cell),
        choices=choices,
        name=column.name,
    )
