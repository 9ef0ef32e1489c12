"""Decides which rows are data. Every other row is counted in a note, so that all rows are accounted for."""

import re
from collections.abc import Collection

import polars as pl

from sinkbook.core.findings import Findings
from sinkbook.core.language import N_, Text, _, some
from sinkbook.sheets.columns.cell_findings import CellFindings
from sinkbook.sheets.columns.cells import fold, shown, tidy
from sinkbook.sheets.columns.header_matching import Layout
from sinkbook.sheets.columns.vocabulary import TOTALS
from sinkbook.sheets.columns.words import Words
from sinkbook.sheets.formats.grid import Grid, stored_in, text_of
from sinkbook.sheets.layouts.block import Block, filled
from sinkbook.sheets.origins import list_rows
from sinkbook.sheets.unused.keeping import unread_positions

SENTENCE = re.compile(r"\w: |(?:\S+ ){3}")
# Values in these units belong to one row. A merged cell of them is not copied down, since it would count twice.
_COUNTED_UNITS = ("cm", "ha", "kg")


def report_totals(rows: Text, first: int, findings: Findings) -> None:
    message = _(
        "These rows look like totals or means, and were left out: {rows}. If they are data, rename them.", rows=rows
    )
    findings.warning("totals-row", message, row=first)


class Rows:
    """The rows of a table that are data. `words` holds the tidied columns that are not numbers."""

    body: pl.DataFrame
    words: dict[int, Words]

    def __init__(self, block: Block, layout: Layout, findings: Findings, also: Collection[int] = ()) -> None:
        """`also` has further columns of words to load."""
        grid, header = block.grid, block.header
        self.block, self.header, self.layout, self.findings = block, header, layout, findings
        #: The columns whose values have been put before each plot's number.
        self.numbering: list[int] = []
        self.notes: list[Text] = []
        matches = layout.matches.values()
        self.used = sorted({match.position for match in matches if not match.column.incidental})
        worded = {match.position for match in matches if match.column.kind != "number"} | set(layout.filters)
        # A table without ids, such as felled trees, may show a row of totals only by a word in an unread first column.
        self.margin = [0] if 0 not in self.used and all(match.column.kind != "id" for match in matches) else []
        #: The columns that nothing reads. Their cells are kept, to be examined.
        self.unread = unread_positions(header, layout)
        self.worded = sorted(worded := worded.union(self.margin, also))
        self.replace(
            grid.body(header.last_row, len(header.cells), sorted({*self.used, *worded, *self.unread}), findings)
        )
        self.words = {at: words.tidied() for at, words in self.words.items()}
        self.body = self.body.with_columns(words.cells for words in self.words.values())
        empty = self._empty()
        self._fill_merged(grid)
        if empty is not None:
            self._drop(pl.lit(empty), N_("Rows with nothing to read: {rows}."))
        self._drop_repeated_headers()
        self._drop_totals()
        for at in set(also) - set(self.used):
            if totals := self.words[at].matching(f"^(?i:{TOTALS})$"):
                self._drop_as_totals(pl.col(text_of(at)).is_in(totals))
        self._drop_footnotes()
        for at in sorted(layout.fill_down & {*self.used, *worded, *self.unread}):
            self._fill(at, self._blank(at))
        for at, wanted in layout.filters.items():
            self._keep_only(at, wanted)

    def _blank(self, at: int) -> pl.Expr:
        return pl.col(text_of(at)).is_null() if at in self.words else ~filled(at)

    def replace(self, body: pl.DataFrame) -> None:
        self.body = body
        self.words = dict(zip(self.worded, Words.of([body[text_of(at)] for at in self.worded]), strict=True))

    def _drop(self, unwanted: pl.Expr, note: str) -> list[int]:
        mask = self.body.select(unwanted.fill_null(False)).to_series()
        rows = self.body["row"].filter(mask).to_list()
        if rows:
            self.replace(self.body.filter(~mask))
            self.notes.append(Text(note, rows=list_rows(self.block.origins, rows)))
        return rows

    def _empty(self) -> pl.Series | None:
        if all(words.cells.has_nulls() for at, words in self.words.items() if at in self.used):
            return self.body.select(pl.all_horizontal(map(self._blank, self.used))).to_series()
        return None

    def _drop_repeated_headers(self) -> None:
        names = {at: tidy(self.header.cells[at]) or "" for at in self.used}
        if len(names) > 1 and all(names[at] in words.distinct for at, words in self.words.items() if at in names):
            same = (pl.col(text_of(at)).str.strip_chars() == name for at, name in names.items())
            self._drop(pl.all_horizontal(same), N_("Rows that repeat the header: {rows}."))

    def _drop_totals(self) -> None:
        """Drop rows of totals, which say "Total" or the like and leave a label blank.

        With no blank label, it is a real name.
        """
        matches = (match for match in self.layout.matches.values() if match.position in self.used)
        labels = {match.position: match.column for match in matches if match.column.kind in ("id", "text")}
        tests = [
            pl.col(text_of(at)).is_in(found)
            for at in self.margin
            if (found := self.words[at].matching(f"^(?i:{TOTALS})$")) and len(found) < len(self.words[at].distinct)
        ]
        for at, column in labels.items():
            # "Media" means the mean, but is also a common name for the stratum between Alta and Baja.
            pattern = TOTALS if column.name == "stratum" else f"{TOTALS}|m[eé]dia:?"
            found = self.words[at].matching(f"^(?i:{pattern})$")
            if (
                found
                and len(found) < len(self.words[at].distinct)
                and (column.kind == "id" or column.name == "species")
            ):
                tests.append(pl.col(text_of(at)).is_in(found))
        if not tests:
            return
        unlabelled = pl.any_horizontal(map(self._blank, labels)) if len(labels) > 1 else pl.lit(True)
        self._drop_as_totals(pl.any_horizontal(tests) & unlabelled)

    def _drop_as_totals(self, totals: pl.Expr) -> None:
        if rows := self._drop(totals, N_("Rows of totals or means: {rows}.")):
            report_totals(list_rows(self.block.origins, rows), rows[0], self.findings)

    def _drop_footnotes(self) -> None:
        """Drop the last rows if each holds only a sentence."""
        notes = []
        for row, *cells in self.body.tail(20).select("row", *map(text_of, self.used)).reverse().iter_rows():
            written = [(at, cell) for at, cell in zip(self.used, cells, strict=True) if cell and tidy(cell)]
            if len(cells) < 2 or len(written) != 1:
                break
            at, cell = written[0]
            # Some tables have long names throughout.
            if not SENTENCE.search(cell) or SENTENCE.search(self.body[text_of(at)][0] or ""):
                break
            notes.append(row)
        if notes:
            rows = self._drop(pl.col("row").is_in(notes), N_("Notes under the table: {rows}."))
            message = _(
                "These rows look like notes under the table, and were left out: {rows}.",
                rows=list_rows(self.block.origins, rows),
            )
            self.findings.warning("footnote", message, row=rows[0])

    def _fill_merged(self, grid: Grid) -> None:
        counted = {match.position for match in self.layout.matches.values() if match.column.unit in _COUNTED_UNITS}
        rows = self.body["row"]
        message = _("This cell is merged with the one above. Unmerge them, and give each row its own value.")
        for at in sorted({merge.column for merge in grid.merges} & {*self.used, *self.words, *self.unread}):
            spans = [merge for merge in grid.merges if merge.column == at and merge.first_row > self.header.last_row]
            covered = rows.is_in([row for span in spans for row in range(span.first_row + 1, span.last_row + 1)])
            if at in counted:
                CellFindings(self.findings, self.header.names[at], rows).once(
                    "merged-cell", covered, lambda _at: message
                )
            elif covered.any():
                self._fill(at, pl.lit(covered))

    def _fill(self, at: int, gaps: pl.Expr) -> None:
        """Fill each gap from the nearest filled cell above it."""
        above = pl.when(~gaps).then(pl.int_range(pl.len())).forward_fill()
        names = [name for name in (text_of(at), stored_in(at)) if name in self.body.columns]
        self.replace(self.body.with_columns(pl.col(names).gather(above)))
        self.notes.append(_("Merged or blank cells of {header} repeat the value above.", header=self.header.names[at]))

    def _keep_only(self, at: int, wanted: list[str]) -> None:
        name, words = self.header.names[at], self.words[at]
        message = _("This cell is blank, so the row filter cannot tell whether to read the row. Fill it in.")
        CellFindings(self.findings, name, self.body["row"]).each("blank", words.cells.is_null(), lambda _at: message)
        spellings = {cell: re.sub(r"^(\d+)\.0$", r"\1", fold(cell)) for cell in sorted(words.distinct)}
        for value in wanted:
            if fold(value) not in spellings.values():
                message = _(
                    "No row has “{value}” here. The column holds: {values}. Correct where in this table's settings.",
                    value=value,
                    values=some(map(shown, spellings)),
                )
                self.findings.error("filter-unmatched", message, column=name)
        kept = [cell for cell, spelling in spellings.items() if spelling in map(fold, wanted)]
        before = self.body.height
        self.replace(self.body.filter(words.cells.is_in(kept)))
        note = _(
            "Rows left out because {header} is not {values}: {count:,}.",
            header=name,
            values=wanted,
            count=before - self.body.height,
        )
        self.notes.append(note)
