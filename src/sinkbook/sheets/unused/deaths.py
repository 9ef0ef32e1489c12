"""Finds words and codes for a dead, fallen, missing or remnant tree in rows that count as alive."""

import re

import polars as pl

from sinkbook.core.language import _, some
from sinkbook.sheets.columns.cells import fold, shown
from sinkbook.sheets.columns.vocabulary import CHOICES
from sinkbook.sheets.unused import hints
from sinkbook.sheets.unused.evidence import Doubt, Table, Unread, is_of_another_day

#: These mean that the tree does not count, wherever they stand in a note.
_GONE = (
    r"dead|died|snag|stump|fallen|uprooted|felled|windthrown?|missing|not found|remnant|pre-? ?existing|"
    r"muert[oa]s?|murio|tocon|caid[oa]s?|talad[oa]|tumbad[oa]|desaparecid[oa]|no encontrad[oa]|remanente|"
    r"pre-? ?existente|mort[oae]?s?|morreu|tombad[oa]|nao encontrad[oa]|remanescente|souche|chablis|abattu|"
    r"manquante?|disparue?|non retrouvee?|remanent|pre-? ?existant|mati|tunggul|tunggak|tumbang|rebah|roboh|"
    r"ditebang|hilang|tidak ditemukan|pohon sisa"
)
#: These mean it only as a whole cell, or beside the word for a tree: `casca seca` is a species.
_GONE_ALONE = "|".join(
    [
        r"sec[oa]?s?|mt[oa]|mrt|crevee?|kering|toco|cepa|cut|cortad[oa]|coupe|harvested|logged|down|gone|tombe|couche|†|\+",
        r"falha|fall[ao]|falta|faltante|ausente|absent|perdid[oa]|marra|introuvable|preproject",
    ]
)
_TREE = r"tree|arbol|arvore|arbre|pohon"
_SAYS_GONE = re.compile(
    rf"(?<![a-z])(?:{_GONE})(?![a-z])|"
    rf"^(?:\d+ ?[-=:.] ?)?(?:(?:{_TREE}) )?(?:{_GONE_ALONE})(?: (?:{_TREE}|en pie|em pe|sur pied))?\.?$"
)
#: A note on a part of a live tree, on its neighbour, or one that denies the death.
_OF_SOMETHING_ELSE = re.compile(
    r"(?<![a-z])(?:branch(?:es)?|limbs?|top|tip|leaves|bark|tag|label|height|ramas?|punta|apice|copa|hojas|corteza|"
    r"placa|etiqueta|altura|galhos?|ponteiro|folhas|casca|plaqueta|branches?|cime|feuilles|ecorce|etiquette|hauteur|"
    r"cabang|ranting|pucuk|daun|kulit|near|next to|beside|junto|cerca de|perto|pres d[eu]|dekat|"
    rf"(?:not|no|nao|non|pas|tidak|belum|almost|casi|quase|presque|hampir) (?:esta )?(?:{_GONE}))(?![a-z])"
)
_CODES_FOR_GONE = {"d", "m", "f", "ds", "dc", "dd", "df", "mp", "mc", "mo", "mt"}
_CODES_FOR_ALIVE = {"a", "l", "v", "h", "n", "ok", "al", "as", "vi"}
#: Codes that together are a scale of something else: grades, crown classes, sizes and sexes.
_OTHER_SCALES = ("ab", "br", "dc", "di", "sml", "hml", "pmg")
_MOST_CODES = 10
_MOST_WORDS_IN_A_SETTING = 6


def _says_gone(cell: str) -> bool:
    clauses = re.split(r"[,;/]", fold(re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", cell)))
    return any(_SAYS_GONE.search(one.strip()) and not _OF_SOMETHING_ELSE.search(one) for one in clauses)


def _in_words(column: Unread) -> list[str]:
    # Polars sifts the cells first, since a column of notes may hold a million different ones.
    plain = column.texts.str.normalize("NFKD").str.replace_all(r"\p{M}", "").str.replace_all(r"[_\s]+", " ")
    return [cell for cell in column.texts.filter(plain.str.contains(f"(?i){_GONE}|{_GONE_ALONE}")) if _says_gone(cell)]


def _in_codes(table: Table, column: Unread) -> list[str]:
    if not 0 < len(column.texts) <= _MOST_CODES or column.says(hints.SPECIES):
        return []
    codes = {fold(cell) for cell in column.texts}
    if max(map(len, codes)) > 2 or any(set(scale) <= codes for scale in _OTHER_SCALES):
        return []
    marks_a_few = 2 * column.filled < len(column.cells)
    if not (codes & _CODES_FOR_ALIVE or marks_a_few or column.says(hints.STATUS)):
        return []
    found = [cell for cell in column.texts if fold(cell) in _CODES_FOR_GONE]
    return [cell for cell in found if fold(cell) != "d" or not _marks_dominants(table, column, cell, codes)]


def _marks_dominants(table: Table, column: Unread, cell: str, codes: set[str]) -> bool:
    """D is also for the dominant trees of a plot, which are among its thickest. Beside A or L it is for dead."""
    if (dbh_cm := table.column("dbh_cm")) is None or codes & {"a", "l"}:
        return False
    thick = pl.DataFrame({"plot": table.plots, "dbh": dbh_cm}).select(pl.col("dbh") >= pl.median("dbh").over("plot"))
    marked = thick.to_series().filter(column.cells == cell)
    return len(marked) > 2 and marked.sum() >= 0.75 * len(marked)


def _is_unnamed_yes_or_no(table: Table, column: Unread) -> bool:
    """Whether a table with no status sorts the trees of a plot into 0 and 1, under a header that does not say why."""
    if table.header("status") or not all(re.fullmatch(hints.NO_MEANING, word) for word in column.words):
        return False
    codes = {fold(cell).removesuffix(".0") for cell in column.distinct}
    return codes in ({"0", "1"}, {"true", "false"}) and not table.is_of_whole_plots(column.cells)


def _under_a_header_of_status(table: Table, column: Unread) -> Doubt | None:
    """Codes show nothing by themselves, so the header has to say that they are a status, or else say nothing at all."""
    if not 0 < len(column.distinct) <= _MOST_CODES:
        return None
    if not (column.says(hints.STATUS) or _is_unnamed_yes_or_no(table, column)):
        return None
    seen = column.folded.filter(table.counted).unique().cast(pl.String).str.strip_suffix(".0")
    are_codes = seen.drop_nulls().str.contains(r"^(?:\d\d?|[a-z]|yes|no|si|sim|nao|oui|non|ya|tidak|true|false)$").all()
    if len(seen) < 2 or not are_codes or all(CHOICES.get(word, word) in ("alive", None) for word in seen):
        return None
    codes = sorted(seen.drop_nulls())
    message = _(
        "The column “{header}” was not read, and its codes ({codes}) may tell dead trees from live ones. If they do, "
        'put columns = {{ status = "{header}" }} in this table\'s settings, and say under words.status what each code '
        "means. If not, list the column under ignore.",
        header=column.header,
        codes=some(codes),
    )
    return Doubt(message, {"codes": codes}, _("the rows that count as alive"))


def dead_trees(table: Table, column: Unread) -> Doubt | None:
    words = _in_words(column) or _in_codes(table, column)
    gone = column.cells.is_in(words).fill_null(False) & table.counted
    if not gone.any():
        return None if words or is_of_another_day(table, column, "status") else _under_a_header_of_status(table, column)
    if is_of_another_day(table, column, "status") and column.says(hints.STATUS):
        return None
    found = sorted(column.cells.filter(gone).unique())
    has_another_status = table.header("status") and not column.says(hints.STATUS)
    if has_another_status or len(column.distinct) > _MOST_WORDS_IN_A_SETTING:
        remedy = _("If those trees do not count, give them their status in a column named status.")
    else:
        remedy = _(
            'If this is their status, put columns = {{ status = "{header}" }} in this table\'s settings, and say '
            "under words.status what any word of your own means.",
            header=column.header,
        )
    message = _(
        "The column “{header}” was not read, and it marks trees as dead, fallen, missing or older than the project "
        "({words}). Rows so marked that count as alive: {count:,}. {remedy} If not, list the column under `ignore`.",
        header=column.header,
        words=some(map(shown, found), 5),
        count=int(gone.sum()),
        remedy=remedy,
    )
    return Doubt(
        message,
        {"words": found, "rows": int(gone.sum())},
        _("the rows that count as alive"),
        row=table.first_row(gone),
        weights=(~gone).cast(pl.Float64),
        weighted_as=_("those trees left out"),
    )
