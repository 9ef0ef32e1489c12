"""One cell's text: tidied, folded for comparison, or recognised as blank or as a spreadsheet's error."""

import re
import unicodedata
from functools import lru_cache

from sinkbook.core.accents import without_accents
from sinkbook.core.language import Text, _

#: Stands for a formula whose result the file does not hold.
NO_VALUE = "#NO-VALUE!"
# These patterns serve both `re` and Polars.
BLANK = (
    r"[-–—−_.?]*|na|n/a|n\.a\.?|<na>|nan|nat|null|none|nil|\\n|nd|n/d|n\.d\.?|s/d|s\.d\.|s/i|"
    r"no data|sin datos?|sem dados?|no aplica|not measured|no medido|n[aã]o medido|"
    r"non mesur[eé]e?|non renseign[eé]|pas de donn[eé]es?|sans objet|tidak diukur|tidak terukur|tidak ada data"
)
ERROR = r"#¡?¿?(?:N/[AD]|DIV/0!|[A-ZÚ-]+[!?])|#{3,}|Err:\d{3}"
#: An apostrophe that keeps a spreadsheet from taking text for a formula.
GUARDED = r"'+\s*[-=+@]"
_BLANK, _ERROR, _GUARDED = re.compile(BLANK, re.IGNORECASE), re.compile(ERROR), re.compile(GUARDED)
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))
_PLAIN = re.compile(r"[a-z0-9 ]{0,200}")
_FORCED_TEXT = re.compile(r'="([^"]*)"')
_SIGNS = str.maketrans({"%": " pct ", "°": " deg ", "º": " deg ", "#": " no ", "ø": " diameter ", "Ø": " diameter "})
_FILLERS = {
    "de",
    "del",
    "da",
    "do",
    "dos",
    "das",
    "la",
    "el",
    "al",
    "a",
    "ao",
    "en",
    "em",
    "of",
    "the",
    "at",
    "du",
    "au",
}
_PER = {"per", "por", "par"}


def tidy(cell: str) -> str | None:
    """The cell without stray spaces, or None if it is blank."""
    text = " ".join(unicodedata.normalize("NFC", cell).translate(_INVISIBLE).split())
    if _BLANK.fullmatch(text):
        return None
    if forced := _FORCED_TEXT.fullmatch(text):
        return forced[1] or None
    return text[1:] if _GUARDED.match(text) else text


def fold(text: str) -> str:
    """Return the text in lower case, without accents or stray spaces, for comparing."""
    return " ".join(without_accents(text.translate(_INVISIBLE)).casefold().split())


@lru_cache(4096)
def tokens(text: str) -> tuple[str, ...]:
    """A name's words, however they are joined: `plotArea`, `plot.area` and `Plot area` give the same."""
    # A short cut for text that needs no cleaning, such as the thousands of phrases in the vocabulary.
    if _PLAIN.fullmatch(text):
        found = text.split()
    else:
        spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", re.sub(r"(?i)\bn\.?[°º]", "no ", text[:200]))
        found = re.findall(r"[^\W_]+", fold(spaced.translate(_SIGNS)))
    # Filler words are dropped, except at the end: `DAP a` may be another column than `DAP`.
    return (*(word for word in found[:-1] if word not in _FILLERS and word not in _PER), *found[-1:])


def key(text: str) -> str:
    return "".join(tokens(text))


def keys_of(phrases: str) -> set[str]:
    """Return the `key` of each phrase in a list that commas separate."""
    return {key(phrase) for phrase in phrases.split(",") if phrase.strip()}


def spreadsheet_error(cell: str) -> Text | None:
    if cell == NO_VALUE:
        return _("This formula has no saved result. Open the workbook in a spreadsheet, recalculate it and save it.")
    if _ERROR.fullmatch(cell):
        return _("This cell holds the spreadsheet error {value}. Correct it, or clear it.", value=cell)
    return None


def shown(cell: str) -> str:
    """Return a cell's text, cut short for a message."""
    text = " ".join(cell.split())
    return text if len(text) <= 60 else f"{text[:60]}…"
