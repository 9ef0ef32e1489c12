"""A table's settings in project.toml: its file, and whatever cannot be told from the file itself."""

import re
from datetime import date
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, field_validator, model_validator

from sinkbook.core.declaration import setting
from sinkbook.core.effect import READING
from sinkbook.core.language import _
from sinkbook.core.section import BadSetting, CrsCode, PathAlone, Section

FORMATS = _("Excel, LibreOffice or CSV, with headers in Spanish, English, Portuguese, French or Indonesian.")


def _as_cell(value: Any) -> Any:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value) if isinstance(value, int | date) else value


#: Any single TOML value, as the text that a cell would hold.
Cell = Annotated[str, BeforeValidator(_as_cell)]
Cells = Annotated[list[Cell], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]


class Correction(Section):
    """One cell that is read with another value than the file has. It lapses when the cell no longer holds `was`."""

    cell: str = setting(_("Cell"), help=_("Its column's letter and its row's number, such as D12."))
    was: Cell = setting(_("Value in the file"), default="", help=_("Leave it blank for an empty cell."))
    now: Cell = setting(_("Corrected value"), default="", help=_("Write it in the unit of its column."))
    why: str = setting(_("Why it is corrected"), holds="prose", help=_("The verifier reads this."))
    sheet: Cell | None = setting(_("Sheet"), default=None, help=_("The sheet of a workbook."))
    file: str | None = setting(
        _("File"), default=None, holds="table_file", help=_("Only for a cell in one of the table's further files.")
    )

    @property
    def letters(self) -> str:
        return self.cell.rstrip("0123456789")

    @property
    def row(self) -> int:
        return int(self.cell.removeprefix(self.letters))

    @field_validator("cell")
    @classmethod
    def _letter_and_number(cls, text: str) -> str:
        if not re.fullmatch(r"[A-Za-z]{1,3}[1-9][0-9]{0,7}", text.strip()):
            raise BadSetting(_("Give the column's letter and the row's number, as in D12."))
        return text.strip().upper()

    @field_validator("why")
    @classmethod
    def _has_a_reason(cls, text: str) -> str:
        if not text.strip():
            raise BadSetting(_("Say why the cell is corrected."))
        return text


class TableSource(PathAlone):
    """A path, or a table of these keys."""

    file: str = setting(_("File"), min_length=1, help=_("A path from the project folder."), holds="table_file")
    sheet: Cell | None = setting(_("Sheet"), default=None, help=_("The sheet of a workbook."))
    sheets: Cells = setting(
        _("Several sheets"), default=[], help=_("Sheets to read as one table. A * stands for any text, as in P*.")
    )
    more_files: Cells = setting(
        _("More files"), default=[], help=_("Further files that hold rows of this table, read with the same settings.")
    )
    sheet_is: Literal["plot", "stratum"] | None = setting(
        _("What a sheet's name gives"),
        default=None,
        help=_("For sheets that have no column for it. A CSV file gives its own name."),
        words={"plot": _("Plot"), "stratum": _("Stratum")},
    )
    range: str | None = setting(
        _("Range of columns"),
        default=None,
        help=_("The columns of this table, such as D:F, where tables stand side by side."),
    )
    stem_columns: Cells = setting(
        _("A column for each stem"), default=[], help=_("The headers of the columns that hold the stems of one tree.")
    )
    stems_joined_by: Literal["+", "/", ";"] | None = setting(
        _("Sign between stems"),
        default=None,
        help=_("The sign that joins a tree's stems in one cell, as in 46/38."),
        words={"+": _("Plus ( + )"), "/": _("Slash ( / )"), ";": _("Semicolon ( ; )")},
    )
    count_column: Cell | None = setting(
        _("Count of stems"),
        default=None,
        help=_("The header of a column that says how many stems each row stands for."),
    )
    census: int | None = setting(
        _("Year of the census"),
        default=None,
        ge=1900,
        le=2099,
        effect=READING,
        help=_("The year to read, where each census has its own columns or sheets."),
    )
    plots_within: Cells = setting(
        _("Plot numbers start again in"),
        default=[],
        help=_("The headers of the sites, blocks or strata in each of which the plots are numbered anew."),
    )
    pool: dict[str, Annotated[Cells, Field(min_length=1)]] = setting(
        _("Stands pooled into strata"),
        default={},
        help=_("In a strata table that lists stands: each stratum with its stands. A * stands for all the others."),
        headings=(_("Stratum"), _("Stands")),
    )
    columns: dict[str, Cell] = setting(
        _("Columns"), default={}, help=_("Sinkbook's column names, each with the file's header for it.")
    )
    ignore: Cells = setting(_("Ignored columns"), default=[], help=_("Headers that must not be read."))
    units: dict[str, str] = setting(
        _("Units"),
        default={},
        help=_("Sinkbook's column names, each with the file's unit, such as mm, girth cm, radius m or %."),
    )
    words: dict[str, dict[str, Cell]] = setting(
        _("Words"),
        default={},
        help=_("For your own codes, such as M for a dead tree. Pick each meaning from the list."),
        file_help=_("Sinkbook's column names, each with the file's own words or codes and what they mean."),
        headings=(_("Column"), _("Word in the file"), _("What it means")),
    )
    constants: dict[str, Cell] = setting(
        _("Constants"),
        default={},
        help=_("A value for a column that the file lacks, such as the area of every plot."),
        file_help=_("Values, in Sinkbook's units, for the columns that the file lacks and for their blank cells."),
        headings=(_("Column"), _("Value")),
    )
    where: dict[str, Annotated[Cells, Field(min_length=1)]] = setting(
        _("Row filter"),
        default={},
        help=_("Read only the rows that have these values, such as one year of a sheet that holds several."),
        file_help=_("Headers, each with the value or values of the rows to read."),
        headings=(_("Header in the file"), _("Value")),
    )
    fill_down: Cells = setting(
        _("Fill down"), default=[], help=_("Columns in which a blank cell repeats the value above it.")
    )
    crs: CrsCode | None = setting(
        _("Coordinate system"),
        default=None,
        help=_("For positions in UTM or a national grid: its code, such as EPSG:9377."),
    )
    header_row: int | None = setting(
        _("Header row"),
        default=None,
        ge=1,
        le=10_000,
        help=_("The number of the row that holds the headers."),
        effect=READING,
    )
    header_rows: int | None = setting(
        _("Rows in the header"),
        default=None,
        ge=1,
        le=2,
        help=_("2 if the header runs over two rows, or else 1."),
        effect=READING,
    )
    encoding: str | None = setting(
        _("Encoding"), default=None, help=_("A text file's encoding, such as utf-8, cp1252 or cp850.")
    )
    separator: Literal[",", ";", "\t", "|", ":", " "] | None = setting(
        _("Separator"),
        default=None,
        help=_("The character between the cells of a text file."),
        words={
            ",": _("Comma ( , )"),
            ";": _("Semicolon ( ; )"),
            "\t": _("Tab"),
            "|": _("Bar ( | )"),
            ":": _("Colon ( : )"),
            " ": _("Space"),
        },
    )
    decimal: Literal[".", ","] | None = setting(
        _("Decimal mark"),
        default=None,
        help=_("Settles numbers such as 1,234."),
        words={".": _("Point ( . )"), ",": _("Comma ( , )")},
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = setting(
        _("Order of day, month and year"),
        default=None,
        help=_("Settles dates such as 03/04/2020."),
        words={"dmy": _("Day, month, year"), "mdy": _("Month, day, year"), "ymd": _("Year, month, day")},
    )
    corrections: list[Correction] = setting(
        _("Corrected cells"),
        default=[],
        max_length=1000,
        help=_("Cells to read with another value. The file is not changed, and the verifier is told of each."),
    )

    @property
    def files(self) -> list[str]:
        return [self.file, *self.more_files]

    @model_validator(mode="after")
    def _place_corrections(self) -> "TableSource":
        """From here on each correction names its file."""
        seen = set()
        for one in self.corrections:
            one.file = one.file or self.file
            if one.file not in self.files:
                message = _(
                    "The correction of cell {cell} is for {file}, which this table does not read. Remove it.",
                    cell=one.cell,
                    file=one.file,
                )
                raise BadSetting(message)
            if (place := (one.file, one.sheet or self.sheet, one.cell)) in seen:
                raise BadSetting(_("Cell {cell} has two corrections. Keep one.", cell=one.cell))
            seen.add(place)
        return self

    @field_validator("range")
    @classmethod
    def _two_letters(cls, text: str | None) -> str | None:
        if text is not None and not re.fullmatch(r"[A-Za-z]{1,3}:[A-Za-z]{1,3}", text):
            raise BadSetting(_("Give the letters of the first and the last column, as in D:F."))
        return text

    @field_validator("encoding")
    @classmethod
    def _known_encoding(cls, name: str | None) -> str | None:
        try:
            "a".encode(name or "utf-8")
        except (LookupError, ValueError):
            message = _("“{name}” is not an encoding. Use one such as utf-8, cp1252 or cp850.", name=name)
            raise BadSetting(message) from None
        return name
