"""Rows written straight into the XML, read back by openpyxl and by calamine, which know nothing of our code."""

import fastexcel
import numpy as np
import openpyxl
import pytest

from sinkbook.book.spreadsheet import ROW
from sinkbook.reports.workbook.bodies import Body, Cells
from sinkbook.reports.workbook.pages import Pages

TEXTS = ["=1+1", " a < b & c ", "</t></is></c>", "_x0041_", "Año\nÑ", None, 7]
NUMBERS = [0.1 + 0.2, -0.0, 1e-7, 1.5e21, 10.0, np.nan, 100.05]


@pytest.fixture
def page():
    return Pages("en").add("Trees", "table")


def test_every_cell_reads_back_as_it_was_given(page, tmp_path):
    style, numbers = page.format("cell", "0.0"), np.array(NUMBERS)
    page.text(0, 0, "Above")
    page.body(Body(1, [Cells(style, TEXTS), Cells(style, numbers), Cells(style, numbers, [f"IF(B{ROW}<1,1,2)"] * 7)]))
    page.text(8, 0, "Below")
    page.pages.save(path := tmp_path / "book.xlsx")
    texts = fastexcel.read_excel(path).load_sheet(0, header_row=None, dtypes="string").to_polars().to_series()
    assert texts.to_list() == ["Above", *TEXTS[:-1], "7", "Below"]
    values, formulas = (openpyxl.load_workbook(path, data_only=cached).active for cached in (True, False))
    for column in "BC":
        assert [cell.value for cell in values[column][1:8]] == [None if one != one else one for one in NUMBERS]
    assert (formulas["A2"].data_type, formulas["C8"].value, formulas["C5"].number_format) == (
        "s",
        "=IF(B8<1,1,2)",
        "0.0",
    )


def test_a_cell_among_the_rows_is_never_dropped_in_silence(page, tmp_path):
    page.body(Body(0, [Cells(page.format("cell"), np.arange(3))]))
    page.text(1, 4, "A note")
    with pytest.raises(AssertionError, match="Rows 1 to 3"):
        page.pages.save(tmp_path / "book.xlsx")
