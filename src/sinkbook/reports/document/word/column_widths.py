"""Fits a table across the page so that no number or word breaks over two lines.

Widths are in twips, twentieths of a point. Letters are measured as in DejaVu Sans, which is wider than any font that
Word or LibreOffice is likely to use.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from sinkbook.book import math_layout
from sinkbook.reports.document.model import Grid, Words, runs
from sinkbook.reports.document.word.styles import QUIET_PT, SMALL_TABLE_PT, TABLE_PT

_EMS = {"ijlI.,:;'|! \u00a0": 0.32, "tfr()[]/-": 0.4, "mwMW%": 0.97, "−±×+=": 0.84, "ABCDGHNOQRUVXZ": 0.74}
_USUAL_EM, _BOLD = 0.635, 1.13
#: A cell's margins, and the gap between a column of numbers and one of words.
_MARGINS, GAP = 175, 140
#: The sizes of type to try, each with the width beyond which a name or a hash may break, and whether the headings
#: are bold. A number never breaks.
_TRIALS = (
    (TABLE_PT, 2300, True),
    (SMALL_TABLE_PT, 2300, True),
    (SMALL_TABLE_PT, 1100, True),
    (SMALL_TABLE_PT, 1100, False),
)
_LONGEST_LINE = 3400
#: A long heading over short cells asks for the room to fit in about this many lines.
_HEADER_LINES = 2
_PIECES = re.compile(r"[ \n]|[^ \n]+")


@dataclass(frozen=True)
class Fit:
    """The positions of the columns that one table shows, and their widths."""

    columns: Sequence[int]
    widths: Sequence[int]
    small: bool
    bold_head: bool


@cache
def _ems(text: str) -> float:
    return sum(next((em for letters, em in _EMS.items() if letter in letters), _USUAL_EM) for letter in text)


def _measure(words: Words, lang: str, size_pt: float, bold: bool) -> tuple[float, float]:
    """The widths of the longest word and of the longest line."""
    word = line = longest_word = longest_line = 0.0
    for run in runs(words, lang):
        aside = run.style in ("quiet", "code")
        twips = 20 * (QUIET_PT if aside else size_pt * (_BOLD if bold or run.style else 1))
        for piece in ["0" * round(1.2 * math_layout.width(run.math))] if run.math else _PIECES.findall(run.text):
            word = 0 if piece in (" ", "\n") else word + twips * _ems(piece)
            line = 0 if piece == "\n" else line + twips * _ems(piece)
            longest_word, longest_line = max(longest_word, word), max(longest_line, line)
    return longest_word, longest_line


def widest(column: Iterable[Words], lang: str) -> float:
    """The width of a column in which none of these cells wraps."""
    return _MARGINS + max(_measure(words, lang, TABLE_PT, False)[1] for words in column)


def _needs(
    grid: Grid, lang: str, size_pt: float, longest_name: int, bold_head: bool
) -> tuple[list[float], list[float]]:
    """Each column's least width, and the width at which none of its cells would wrap."""
    least, wanted, numeric = [], [], grid.numeric
    for at, header in enumerate(grid.headers):
        cells = [_measure(row[at], lang, size_pt, number in grid.strong) for number, row in enumerate(grid.rows)]
        word, line = (max((cell[side] for cell in cells), default=0) for side in (0, 1))
        header_word, header_line = _measure(header, lang, size_pt, bold_head)
        in_header, line = min(header_word, _TRIALS[0][1]), max(line, header_line / _HEADER_LINES)
        margins = _MARGINS + (GAP if at and numeric[at - 1] and not numeric[at] else 0)
        least.append(margins + max(in_header, word if numeric[at] else min(word, longest_name)))
        wanted.append(max(least[-1], margins + min(line, _LONGEST_LINE)))
    return least, wanted


def _shared_out(least: Sequence[float], wanted: Sequence[float], room: int) -> list[int]:
    """Fill the room in the proportions that are wanted, but give each column at least what it needs."""
    scaled = [room * one / sum(wanted) for one in wanted]
    spare = [max(0, one - floor) for one, floor in zip(scaled, least, strict=True)]
    share = (room - sum(least)) / (sum(spare) or 1)
    return [round(floor + more * share) for floor, more in zip(least, spare, strict=True)]


def fitted(grid: Grid, lang: str, room: int) -> list[Fit]:
    """One table, in smaller type if need be. One that is still too wide becomes several, each with the first column."""
    for size_pt, longest_name, bold_head in _TRIALS:
        least, wanted = _needs(grid, lang, size_pt, longest_name, bold_head)
        if sum(least) <= room:
            return [
                Fit(range(len(least)), _shared_out(least, grid.widths or wanted, room), size_pt != TABLE_PT, bold_head)
            ]
    others = range(1, len(least))
    groups = [list(range(len(least)))]
    # The fewest tables that fit, with about as many columns in each.
    for size in sorted({math.ceil(len(others) / count) for count in others}, reverse=True):
        groups = [[0, *others[start : start + size]] for start in range(0, len(others), size)]
        if all(sum(least[at] for at in own) <= room for own in groups):
            break
    shares = grid.widths or wanted
    return [
        Fit(own, _shared_out([least[at] for at in own], [shares[at] for at in own], room), True, bold_head)
        for own in groups
    ]
