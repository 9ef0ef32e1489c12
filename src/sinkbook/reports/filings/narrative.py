"""Turns the user's text file into paragraphs, lists, headings and tables. Nothing else in it has a meaning."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from sinkbook.core.encodings import decode
from sinkbook.core.findings import Finding, InputError, refusal
from sinkbook.core.language import _
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.model import Block, Bullets, Grid, Heading, Paragraph, Words, plain
from sinkbook.reports.filings.cited_figures import PLACEHOLDER, cited
from sinkbook.reports.filings.filing import Filing

MOST_BYTES = 200_000
_MARKS = {"heading": re.compile(r"#+\s+"), "item": re.compile(r"[-*•]\s+"), "row": re.compile(r"\|")}
_RULE_UNDER_HEADER = re.compile(r"[-:|\s]*")
#: Word's, and the RTF that TextEdit and WordPad save.
_NOT_PLAIN = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"{\\rtf", b"%PDF")


def read_narrative(filing: Filing, file: str, title: Words) -> list[Block]:
    """Raises InputError with every figure that the text cites and the project does not have."""
    try:
        with filing.calculation.project.folder.use(file).open("rb") as stream:
            content = stream.read(MOST_BYTES + 1)
    except OSError as error:
        message = _("The file cannot be opened: {reason}. Check its permissions.", reason=error.strerror)
        raise refusal("file-unreadable", message, file=file) from error
    if content.startswith(_NOT_PLAIN):
        raise refusal("narrative-not-text", _("This is not a plain text file. Save it as plain text."), file=file)
    if len(content) > MOST_BYTES:
        message = _(
            "A narrative section may have at most {most:,} bytes. Move the rest to an annex of your own.",
            most=MOST_BYTES,
        )
        raise refusal("file-too-large", message, file=file)
    reader = _Reader(filing, file, title)
    blocks = list(reader.blocks(decode(content)))
    if reader.faults:
        raise InputError(reader.faults, filing.lang)
    return blocks


def _kind(line: str) -> str:
    return next((kind for kind, mark in _MARKS.items() if mark.match(line)), "prose" if line else "blank")


def _widths(rows: list[list[Words]], lang: str) -> list[float]:
    """By the root of each column's longest text, so that a column of sentences does not squeeze one of names."""
    return [max(len(plain(cell, lang)) + 1 for cell in column) ** 0.5 for column in zip(*rows, strict=True)]


class _Reader:
    def __init__(self, filing: Filing, file: str, title: Words) -> None:
        self.filing, self.file, self.title = filing, file, title
        self.faults: list[Finding] = []

    def words(self, text: str, row: int) -> Words:
        parts: list[Words] = []
        for at, piece in enumerate(PLACEHOLDER.split(text)):
            try:
                parts.append(cited(self.filing, piece) if at % 2 else piece)
            except InputError as error:
                self.faults += [replace(finding, file=self.file, row=row) for finding in error.findings]
            if not at % 2 and "{{" in piece:
                message = _("A figure is opened with two braces and not closed on the same line. Close it.")
                self.faults.append(Finding("figure-unknown", "error", message, self.file, row=row))
        return joined(parts, "")

    def entries(self, text: str) -> Iterator[tuple[str, list[Words]]]:
        """Each paragraph, heading and list item as its lines, and each table row as its cells."""
        last: tuple[str, list[Words]] = ("blank", [])
        for row, line in enumerate(map(str.strip, text.splitlines()), 1):
            kind = _kind(line)
            if kind == "prose" and last[0] in ("prose", "item"):
                last[1].append(self.words(line, row))
            elif kind != "row" or not _RULE_UNDER_HEADER.fullmatch(line):
                yield last
                rest = _MARKS[kind].sub("", line, 1) if kind in _MARKS else line
                pieces = rest.removesuffix("|").split("|") if kind == "row" else [rest]
                last = kind, [self.words(piece.strip(), row) for piece in pieces]
        yield last

    def blocks(self, text: str) -> Iterator[Block]:
        for kind, group in groupby(list(self.entries(text)), key=lambda entry: entry[0]):
            entries = [pieces for _kind, pieces in group]
            wholes = [joined(pieces, " ") for pieces in entries]
            if kind == "prose":
                yield from map(Paragraph, wholes)
            elif kind == "heading":
                yield from (Heading(words, minor=True) for words in wholes)
            elif kind == "item":
                yield Bullets(wholes)
            elif kind == "row":
                across = max(map(len, entries))
                headers, *rows = ([*cells, *[""] * (across - len(cells))] for cells in entries)
                yield Grid(self.title, headers, rows, widths=_widths([headers, *rows], self.filing.lang))
