"""Text files. The expected table is written out in sheet_files.py."""

import pytest
from sheet_files import CLEAN, EXPECTED, read_file

from sinkbook.core.files import Folder
from sinkbook.core.findings import Findings
from sinkbook.project.tables import STRATA, TREES
from sinkbook.sheets import limits, read_table
from sinkbook.sheets.formats import background_reading, delimited
from sinkbook.sheets.source import TableSource

LATIN = CLEAN.replace(",", ";").replace(".", ",")
HEAD, *BODY = CLEAN.splitlines(keepends=True)
FORMS = {
    "clean": (CLEAN, [2, 3, 4]),
    **{
        encoding: (LATIN.encode(encoding), [2, 3, 4])
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
    },
    "two encodings": ("".join([HEAD, *BODY[:2]]).encode() + BODY[2].encode("cp1252"), [2, 3, 4]),
    "tabs": (LATIN.replace(";", "\t"), [2, 3, 4]),
    "bars": (CLEAN.replace(",", "|"), [2, 3, 4]),
    "sep line": ("sep=;\r\n" + LATIN, [3, 4, 5]),
    "crlf": (CLEAN.replace("\n", "\r\n"), [2, 3, 4]),
    "cr": (CLEAN.replace("\n", "\r"), [2, 3, 4]),
    "no last newline": (CLEAN.rstrip(), [2, 3, 4]),
    "titles": ("Inventario, 2020, La Esperanza\n\nParcela:;1;Estrato:;A\n" + LATIN, [5, 6, 7]),
    "empty rows": (CLEAN.replace("\n", "\n\n,,,,,\n"), [4, 7, 10]),
    "spaces": (CLEAN.replace(",", " ,\u00a0 "), [2, 3, 4]),
    "upper case": (CLEAN.replace(HEAD, HEAD.upper()).replace("alive", "ALIVE"), [2, 3, 4]),
    "quoted": ("".join('"' + line.replace(";", '","') + '"\n' for line in LATIN.splitlines()), [2, 3, 4]),
    "space before quote": (CLEAN.replace("Pinus patula", ' "Pinus patula"'), [2, 3, 4]),
    "quoted newline": (CLEAN.replace("Pinus patula", '"Pinus\npatula"'), [2, 4, 5]),
    "trailing separators": (HEAD + "".join(BODY).replace("\n", ",\n"), [2, 3, 4]),
    "repeated header": ("".join([HEAD, BODY[0], HEAD, *BODY[1:]]), [2, 4, 5]),
    "units row": ("plot,tree,species,dbh,height,status\n,,,(cm),m,\n" + "".join(BODY), [3, 4, 5]),
    "decomposed accents": (CLEAN.replace("ê", "e\u0302", 1), [2, 3, 4]),
    "ids as floats": (CLEAN.replace(",1,", ",1.0,").replace(",2,", ",2.0,"), [2, 3, 4]),
    **{
        f"blank {word}": (CLEAN.replace(",,", f",{word},"), [2, 3, 4]) for word in ("NA", "-", "n/a", "NaN", "s/d", " ")
    },
}


@pytest.mark.parametrize("block_bytes", [10, 10**6])
@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_table_with_the_editors_rows(read, monkeypatch, form, block_bytes):
    monkeypatch.setattr(delimited, "BLOCK_BYTES", block_bytes)
    content, rows = FORMS[form]
    got = read(content)
    assert (got.said, got.data, got["row"]) == ("", EXPECTED, rows)


def test_a_header_alone_is_an_empty_table(read):
    got = read(HEAD)
    assert (got.findings, got.sheet.frame.height) == ([], 0)
    assert got.sheet.frame.schema == read(CLEAN).sheet.frame.schema


@pytest.mark.parametrize(
    ("content", "code"),
    [
        (b"", "no-header"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "file-unreadable"),
        (b"<html><table>", "file-unreadable"),
        (b"PK\x03\x04 cut short", "file-unreadable"),
        (b"\xd0\xcf\x11\xe0 cut short", "file-unreadable"),
        (b"PAR1 cut short", "file-unreadable"),
        (b"plot\n\x81\n", "encoding"),
        (b'plot,dbh\n"' + b"1,2\n" * 50_000, "open-quote"),
    ],
    ids=range(8),
)
def test_what_is_not_a_table_is_refused(read, content, code):
    got = read(content)
    assert (got.sheet, [(found.code, found.file) for found in got.findings]) == (None, [(code, "table.csv")])


def test_a_missing_file_is_a_finding(tmp_path):
    assert read_file(tmp_path / "none.csv").places == [("error", "file-missing", None)]


def test_another_code_page_is_queried_and_can_be_named(read):
    content = "plot,species\n1,Cedro común\n".encode("cp850")
    assert 'encoding = "cp850"' in read(content).said
    assert read(content, encoding="cp850")["species"] == ["Cedro común"]


def test_spaces_separate_when_asked(read):
    assert read('plot  species dbh\n1 "Pinus patula" 12\n', separator=" ")["species"] == ["Pinus patula"]


@pytest.mark.parametrize("row", ["1,12,5,9", "1,12,5,"])
def test_a_decimal_comma_between_commas_is_not_read_as_two_cells(read, row):
    assert read(f"plot,dbh_cm,height_m\n1,10,8\n{row}\n").places == [("error", "row-too-long", 3)]


@pytest.mark.parametrize("species", ["Inga", '"Inga, sp"'])
def test_a_short_row_is_queried(read, species):
    got = read(f"plot,species,dbh_cm,height_m\n1,{species},10,8\n1,Inga,12\n")
    assert (got.places, got["height_m"]) == ([("warning", "row-too-short", 3)], [8, None])


def test_ditto_marks_do_not_swallow_a_row(read):
    got = read('plot,species,dbh_cm\n1,Inga,10\n1,",11\n1,",12\n')
    assert got.places == [("error", "open-quote", 3)]


@pytest.mark.parametrize("cell", ['"12"5', '"1"2"5"', '"1"."5"', ' "12" 5', '"12"5""'])
def test_digits_after_a_closing_quote_are_not_joined_to_the_number(read, cell):
    got = read(f"plot,dbh_cm,notes\n1,10,\n1,{cell},\n1,11,\n")
    assert [(found.severity, found.row, found.column) for found in got.findings] == [("error", 3, "dbh_cm")]


def test_text_after_a_closing_quote_is_just_text(read):
    got = read('plot,species,dbh_cm\n1,"Inga, red" kind,"10" \n1,"a ""b"",""c"" d",11\n')
    assert (got.findings, got["dbh_cm"], got["species"]) == ([], [10, 11], ['"Inga, red" kind', 'a "b","c" d'])


def test_an_inch_mark_is_just_text(read):
    got = read('plot,dbh_cm,notes\n1,10,nail 2" long\n1,11,\n1,12,a 3" one\n')
    assert (got.findings, got["dbh_cm"]) == ([], [10, 11, 12])


def test_totals_and_footnotes_are_left_out_aloud(read):
    got = read(CLEAN + "Total,,,39.3,,\nMédia,,,13.1,,\n\nSource: an invented crew,,,,,\n")
    assert got.data == EXPECTED
    assert got.places == [("warning", "totals-row", 5), ("warning", "footnote", 8)]


def test_a_stratum_called_media_is_kept(read):
    got = read("stratum,area_ha\nAlta,1\nMedia,2\nTOTAL,3\n", STRATA)
    assert got["stratum"] == ["Alta", "Media"]


def test_blank_plots_are_filled_down_only_when_asked(read):
    content = "plot,dbh_cm\nA,10\n,11\n,\nB,12\n,13\n"
    refused = read(content)
    assert refused.places == [("error", "blank", 3), ("error", "blank", 6)]
    assert 'fill_down = ["plot"]' in refused.said
    assert read(content, fill_down=["plot"]).data == {"plot": ["A", "A", "B", "B"], "dbh_cm": [10, 11, 12, 13]}


def test_a_filter_picks_one_monitoring(read):
    content = "Año,plot,dbh_cm\n2019,A,10\n2020,A,11\n2021,A,oops\n"
    got = read(content, where={"año": 2020})
    assert (got.findings, got["dbh_cm"], got["row"]) == ([], [11], [3])
    assert "is not 2020: 2." in str(got.sheet.notes[-1])
    assert "2019, 2020, 2021" in read(content, where={"Año": 2002}).said
    assert read(content + ",A,12\n", where={"Año": 2020}).places == [("error", "blank", 5)]


@pytest.mark.parametrize(("limit", "value"), [("ROWS", 2), ("FILE_BYTES", 50), ("COLUMNS", 5), ("LINE_BYTES", 10)])
def test_limits(read, monkeypatch, limit, value):
    monkeypatch.setattr(limits, limit, value)
    assert [finding.code for finding in read(CLEAN).findings] == ["file-too-large"]


def test_rows_with_another_separator_are_refused(read):
    assert read("plot;dbh_cm\n1;10\n2,13\n").places == [("error", "mixed-separators", 3)]


def test_data_is_not_taken_for_units_or_notes(read):
    assert read("plot,dbh_cm\nM,\n1,2\n")["plot"] == ["M", "1"]
    assert len(read("plot,dbh_cm\nAlto de la Cruz 1,3\nAlto de la Cruz 2,\n")["plot"]) == 2


@pytest.mark.parametrize(
    ("top", "used"),
    [
        (b"plot,dbh_cm\n", True),
        (b"Inventory, 2020\nplot,dbh_cm\n", False),
        ("\ufeffplot,dbh_cm\n".encode(), True),
        ("plot,Diámetro (cm)\n".encode("cp1252"), True),
    ],
)
def test_a_table_split_ahead_is_used_only_where_the_guess_holds(tmp_path, monkeypatch, top, used):
    (tmp_path / "project.toml").write_text('[[monitoring]]\ntrees = "trees.csv"')
    (tmp_path / "trees.csv").write_bytes(top + b"A,12.5\n" * 50 + b"\n")

    def read():
        return read_table(Folder(tmp_path), TableSource(file="trees.csv"), TREES, Findings()).frame

    plain, split_again, split_regular = read(), [], delimited.split_regular
    monkeypatch.setattr(background_reading, "SIZES_BYTES", range(100, 1000))
    monkeypatch.setattr(delimited, "split_regular", lambda *args: split_again.append(args) or split_regular(*args))
    background_reading.start_reading_trees(tmp_path)
    assert (read().equals(plain), plain.height, not split_again) == (True, 50, used)
