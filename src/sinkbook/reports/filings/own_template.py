"""Fills the placeholders of the user's own template with a document's chapters, tables, figures and numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from sinkbook.core.findings import Finding, InputError, nearest, refusal
from sinkbook.core.language import Text, _, some
from sinkbook.reports.document.model import Block, Chart, Grid, Picture, Report, plain
from sinkbook.reports.document.word import saved
from sinkbook.reports.document.word.template import (
    TemplateParagraph,
    body_of,
    marked_headings,
    notes_of,
    open_template,
    paragraphs_of,
)
from sinkbook.reports.filings.cited_figures import PLACEHOLDER, cited
from sinkbook.reports.filings.composing import Composer

CHAPTERS, CONTENTS, TITLE = "chapters", "contents", "document.title"


@dataclass(frozen=True)
class Placeholder:
    """One that stands for whole paragraphs, and so must have a paragraph to itself."""

    means: Text
    blocks: Sequence[Block] = ()


def placeholders(composer: Composer) -> dict[str, Placeholder]:
    """What a template may name in this document, besides the path of any figure."""
    named = {CHAPTERS: Placeholder(_("Every chapter, with its title")), CONTENTS: Placeholder(_("Contents"))}
    for planned in composer.outline.chapters:
        named[f"chapter:{planned.name}"] = Placeholder(planned.title, composer.chapter(planned).blocks)
        for part in planned.parts:
            (module, _dot, name), blocks = part.partition("."), composer.part(part)
            if module == "narrative":
                named[f"text:{name}"] = Placeholder(composer.outline.narratives[name].title, blocks[1:])
                continue
            for word, kinds in {"table": (Grid,), "figure": (Chart, Picture)}.items():
                if own := [block for block in blocks if isinstance(block, kinds)]:
                    named[f"{word}:{name}"] = Placeholder(
                        Text("{caption}", caption=plain(own[0].caption, composer.filing.lang)), own
                    )
    return named


class FilledTemplate:
    """Reading the template raises InputError, with every placeholder that this document does not know."""

    def __init__(self, path: Path, composer: Composer, report: Report) -> None:
        self.file, self.composer, self.report = str(path), composer, report
        self.document, self.named = open_template(path), placeholders(composer)
        self.places: list[tuple[TemplateParagraph, str]] = []
        faults: list[Finding] = []
        for paragraph in paragraphs_of(self.document):
            text = paragraph.text
            own: list[Finding] = []
            for found in reversed(list(PLACEHOLDER.finditer(text))):
                try:
                    if words := self._words(paragraph, found[1], alone=found[0] == text.strip()):
                        paragraph.replace(found, words)
                except InputError as error:
                    own[:0] = [replace(one, file=self.file, column=found[0]) for one in error.findings]
            if "{{" in PLACEHOLDER.sub("", text):
                message = _("A placeholder is opened with two braces and not closed: {text}", text=text[:80])
                own.append(Finding("placeholder-unknown", "error", message, self.file))
            faults += [one for one in own if one not in faults]
        for found in PLACEHOLDER.finditer("\n".join(notes_of(self.document))):
            message = _("A placeholder cannot be filled in a footnote or an endnote. Move it into the text.")
            faults.append(Finding("placeholder-misplaced", "error", message, self.file, column=found[0]))
        if faults:
            raise InputError(faults, report.lang)

    def _words(self, paragraph: TemplateParagraph, placeholder: str, alone: bool) -> str | None:
        """The text that takes a placeholder's place. One that stands for paragraphs is noted, and filled later."""
        name, lang = "".join(placeholder.split()), self.report.lang
        if name == TITLE:
            return plain(self.report.kind, lang)
        if name in self.named:
            if not (alone and paragraph.in_body):
                raise refusal(
                    "placeholder-misplaced",
                    _("Give this placeholder a paragraph of its own, outside the header and footer."),
                )
            self.places.append((paragraph, name))
            return None
        try:
            return plain(cited(self.composer.filing, name), lang) or " "
        except InputError:
            is_block = name.partition(":")[0] in ("chapter", "text", "table", "figure")
            if not (guess := nearest(name, [*self.named, TITLE], 0 if is_block else 80)):
                raise
        message = _(
            "This is not a placeholder of this document. Did you mean {name}? "
            "sinkbook documents --placeholders lists them all.",
            name=f"{{{{{guess}}}}}",
        )
        raise refusal("placeholder-unknown", message)

    def left_out(self) -> list[Finding]:
        """A warning that names each chapter with a part of which the template places nothing."""
        names = {name for _paragraph, name in self.places} - {CONTENTS}
        placed = {id(block) for name in names for block in self.named[name].blocks}
        lacking = [
            chapter.title
            for chapter in self.composer.outline.chapters
            if any(blocks and placed.isdisjoint(map(id, blocks)) for blocks in map(self.composer.part, chapter.parts))
        ]
        if not names or CHAPTERS in names or not lacking:
            return []
        message = _("The template leaves these chapters out, wholly or in part: {names}.", names=some(lacking, 30))
        return [Finding("chapters-left-out", "warning", message, self.file)]

    def content(self) -> bytes:
        """A template that places nothing is a cover, and the chapters follow it."""
        body, report = body_of(self.document, self.report.lang), self.report
        places = list(self.places)
        is_cover = all(name == CONTENTS for _paragraph, name in places)
        if is_cover:
            end = TemplateParagraph(self.document.add_paragraph()._p, True)
            places += [(end, CHAPTERS)]
        for paragraph, _name in places:
            paragraph.let_grow()
        contents = [paragraph for paragraph, name in places if name == CONTENTS]
        for at, (paragraph, name) in enumerate(one for one in places if one[1] != CONTENTS):
            body.place, body.room = paragraph.element, paragraph.room
            if at == 0 and not contents:
                body.blocks(report.front)
            for chapter in report.chapters if name == CHAPTERS else ():
                body.chapter(chapter, new_page=is_cover and chapter is report.chapters[0])
            body.blocks(self.named[name].blocks)
            paragraph.remove()
        headings = marked_headings(body) if contents else []
        for paragraph in contents:
            body.place, body.room = paragraph.element, paragraph.room
            body.contents(headings)
            body.blocks(report.front)
            paragraph.remove()
        return saved(self.document, report)
