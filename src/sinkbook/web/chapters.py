"""Chapters of report blocks, set for a page of the app."""

from collections.abc import Collection, Iterable
from typing import Any

from markupsafe import Markup

from sinkbook.calculation.pipeline import Calculation
from sinkbook.core.language import Text
from sinkbook.reports.document.chapters.common import joined
from sinkbook.reports.document.html import Link, fragment_html
from sinkbook.reports.document.model import Chapter
from sinkbook.reports.filings.plain_words import PlainWords


class WithoutQueryIds(PlainWords):
    """Also leaves out the ids of queries, which are needed only to write a reason by hand."""

    ids: Collection[str] = ()

    def words(self, words: Any, field: str = "") -> Any:
        if field == "query_id":
            return words.partition(":")[2] or "–"  # What it is about, such as a stratum or a date.
        if isinstance(words, Text) and " · " in words.message:
            kept: list[Any] = [
                part for part in words.fields.values() if not (isinstance(part, str) and part in self.ids)
            ]
            words = words if len(kept) == len(words.fields) else joined(kept, " · ")
        return super().words(words, field)


def plain_html(calculation: Calculation, chapters: Iterable[Chapter], link: Link | None = None) -> Markup:
    """The chapters as HTML, with labels in place of the keys and commands that they name."""
    plain = WithoutQueryIds.of(calculation)
    plain.ids = {one.query.id for one in calculation.queries if one.query}
    return fragment_html(map(plain.chapter, chapters), calculation.lang, link)
