"""The columns of a phone export as questions: without their groups' names, and without what the server added."""

import re
from collections.abc import Iterator
from dataclasses import replace

import polars as pl

from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import key, tokens
from sinkbook.sheets.formats.grid import text_of
from sinkbook.sheets.layouts import words
from sinkbook.sheets.layouts.block import Block, Reader, filled
from sinkbook.sheets.phone_text import SIGNS

#: What the phone and the server add, and the working fields of Sinkbook's own form.
_NO_QUESTION = re.compile(
    r"_(?:index|id|uuid|status|validation_status|notes|tags|submitted_by|parent_\w+|submission_.+|_?version_.*)"
    r"|meta[/-].+|formhub/uuid|instance(?:ID|Name)|start|end|today|deviceid|username|SubmissionDate|(?:PARENT_)?KEY"
    r"|SET-OF-.+|(?:.+[/-])?form_(?:directions|go_to|has_trees|stem_key|last|last_note|check)"
)
_POSITION = re.compile(r"(.+)(?:_(latitude|longitude|altitude|precision)|-(Latitude|Longitude|Altitude|Accuracy))")
_OTHER = {"other", "otra", "otro", "outra", "outro", "autre", "lain", "lainnya"}


def as_questions(block: Block, reader: Reader) -> Block:
    """Return a loaded sheet of an export with only its questions, under their own names."""
    headers = block.header.cells
    is_odk = "KEY" in headers
    # ODK Central puts its own columns last. One is Status, which is no tree's.
    last = headers.index("KEY") if "SubmitterID" in headers and is_odk else block.width
    points = [found for header in headers if (found := _POSITION.fullmatch(header))]
    centre = next((one[1] for one in points if re.search("(?i)cent", one[1])), points[0][1] if points else None)
    names = {}
    for at, header in enumerate(headers):
        point = _POSITION.fullmatch(header)
        part = point and (point[2] or point[3]).lower()
        if _is_named(header, reader):
            names[at] = header
        elif point and part in ("latitude", "longitude") and point[1] == centre:
            names[at] = part
        elif header and at < last and not point and not _NO_QUESTION.fullmatch(header):
            # A question of several answers has a further column for each, as in damage/dead.
            is_answer = header.rpartition("/")[0] in headers and "/" in header
            names[at] = header if is_answer else _own_name(header, "-" if is_odk else "/", reader)
    kept = [at for at, name in names.items() if reader.column_of(name) or _is_answered(block, at, reader)]
    left = [header for at, header in enumerate(headers) if at not in kept and header]
    note = _(
        "Columns of {name} that are empty, or that the phone or the server added: {headers}.",
        name=block.label,
        headers=some(left, 40),
    )
    block = block.renamed(names).only(kept)
    texts = pl.col(map(text_of, range(block.width)))
    block = block.with_cells(block.cells.with_columns(texts.str.replace_many(SIGNS)))
    return _with_other_species(replace(block, notes=[note]), reader)


def _is_named(header: str, reader: Reader) -> bool:
    """Whether project.toml asks for this very header."""
    source = reader.source
    return header in (*source.columns.values(), *source.where, *source.plots_within, source.count_column)


def _is_answered(block: Block, at: int, reader: Reader) -> bool:
    return _is_named(block.header.cells[at], reader) or bool(block.cells.select(filled(at).any()).item())


def _own_name(header: str, between: str, reader: Reader) -> str:
    """Drop the groups' names from the left, until what is left is a name that is recognised."""
    # A sign inside brackets belongs to a unit, as in m3/ha.
    parts = re.split(rf"{between}(?![^(\[]*[)\]])", header)[-8:]
    for start in range(len(parts)):
        name = between.join(parts[start:])
        if known := next((one for one in _spellings(name) if reader.column_of(one)), None):
            return known
        # These groups change what a question means: a subplot's radius is not the plot's.
        if not (words.CROWN | words.SUBPLOT).isdisjoint(tokens(parts[start])) and start == len(parts) - 2:
            return name
    return parts[-1]


def _spellings(name: str) -> Iterator[str]:
    """KoboToolbox makes a question's name from its label, with _ for an accented letter, as in Di_metro."""
    yield name
    for gap in list(re.finditer("_", name))[:4]:
        yield from (name[: gap.start()] + letter + name[gap.end() :] for letter in "aeiounc")


def _with_other_species(block: Block, reader: Reader) -> Block:
    """Where the species is "other", take the name that was typed in the next question."""
    if len(species := block.columns(reader).get("species", [])) != 1:
        return block
    for at, name in enumerate(block.header.names):
        rest = [word for word in tokens(name) if word not in _OTHER]
        follows = at == species[0] + 1 and key(name) == "specifyother"
        if follows or (len(rest) < len(tokens(name)) and reader.column_of(" ".join(rest)) == "species"):
            chosen = pl.col(text_of(species[0]))
            is_other = chosen.str.contains(rf"(?i)^\s*(?:{'|'.join(sorted(_OTHER))})(?:\b|_)").fill_null(True)
            typed = pl.when(is_other & filled(at)).then(pl.col(text_of(at))).otherwise(chosen)
            block = block.with_cells(block.cells.with_columns(typed.alias(text_of(species[0]))))
            note = _("Where the species is given as other, it is read from {header}.", header=block.true_header(at))
            return replace(block.only([one for one in range(block.width) if one != at]), notes=[*block.notes, note])
    return block
