"""Each holder's statement, and where holders' names may and may not appear."""

import re
import shutil
import subprocess
from html import unescape
from html.parser import HTMLParser

import numpy as np
import openpyxl
import pytest
import shapely
from held_parcels import held, worked_out, write_holders, write_parcels
from land_files import box, in_degrees
from projects import build, monitoring
from sealed_projects import seal

from sinkbook.jobs.public_summary import write_summaries
from sinkbook.jobs.run import write_outputs
from sinkbook.reports.holder_statements import MOST_ROWS, write_statements
from sinkbook.reports.parcel_sketch import sketch
from sinkbook.reports.statement_files import ALL_FILE, file_name

HOSTILE = '=1+1</title><script>alert("{x}")</script>/../CON'


def words(path):
    page = path.read_text(encoding="utf-8").partition("<body>")[2]
    return " ".join(unescape(re.sub("<[^>]*>", " ", page)).split())


def test_each_holder_sees_their_own_credits_in_their_language(tmp_path):
    twins = [{"holder": "Finca Uno", "holder_id": "a", "language": "es"}, {"holder": "Finca Uno", "holder_id": "b"}]
    seal(held(tmp_path, [*twins, "Sold Farm"], periods=2))
    write_holders(tmp_path, *twins, twins[1])
    write_statements(worked_out(tmp_path), out := tmp_path / "statements")
    spanish, english, left = (
        words(out / file_name(*holder)) for holder in (("Finca Uno", "a"), ("Finca Uno", "b"), ("Sold Farm", ""))
    )
    assert "del 2015-01-01 al 2015-12-31: 20 *" in spanish and "No es una medición" in spanish
    assert "2010-01-01 – 2014-12-31 20 2015-01-01 – 2015-12-31 * 60 Total 80" in english
    assert "1 3 2.00 40 2 2 1.00 20 Total 3.00 60" in english and "no measurement" in english
    assert "to 2014-12-31: 40" in left and "no share in the later periods" in left and "Provisional" not in left
    assert "Sold Farm" not in spanish + english
    assert words(out / ALL_FILE) == f"{spanish} {english} {left}"


def test_names_stay_text_and_out_of_the_public_summary_and_old_statements_go(tmp_path, monkeypatch):
    # The report is slow to write, and has tests of its own.
    monkeypatch.setattr("sinkbook.jobs.run._write_report", lambda *_args: None)
    calculation, out = worked_out(held(tmp_path, [HOSTILE, HOSTILE.lower(), "Zanahoria Farm"])), tmp_path / "out"
    write_outputs(calculation, out)
    names = {path.name for path in (out / "statements").iterdir()}
    assert len({name.lower() for name in names}) == 4 and all(re.fullmatch(r"[\w-]+\.html", name) for name in names)
    tags, parser = set(), HTMLParser()
    parser.handle_starttag = lambda tag, _attributes: tags.add(tag)
    parser.feed((page := out / "statements" / file_name(HOSTILE, "")).read_text(encoding="utf-8"))
    assert HOSTILE in words(page) and "svg" in tags and "script" not in tags
    sheet = openpyxl.load_workbook(out / "workbook.xlsx", read_only=True)["Credits by holder"]
    assert [cell.data_type for row in sheet for cell in row if cell.value == HOSTILE] == ["s"]
    summary = (out / write_summaries(calculation, out)[0]).read_text(encoding="utf-8")
    assert "Zanahoria" not in summary and "alert" not in summary

    monkeypatch.setattr("sinkbook.reports.workbook.write_workbook", lambda *_args: None)
    (out / "statements" / "mine.html").write_text("The user's own")
    write_outputs(worked_out(held(tmp_path, ["Zanahoria Farm"] * 3)), out)
    kept = {path.name for path in (out / "statements").iterdir()}
    assert kept == {ALL_FILE, "mine.html", file_name("Zanahoria Farm", "")}
    (out / "statements" / "mine.html").unlink()
    write_outputs(worked_out(held(tmp_path)), out)
    assert not (out / "statements").exists()


def test_the_fullest_statement_prints_on_one_page(tmp_path, need):
    """The longest name, in Spanish, with more parcels and periods than are listed, for a holder whose land has left."""
    chromium = need(shutil.which("chromium"), "Chromium is absent")
    count = MOST_ROWS + 2
    holder = {"holder": "ASOCIACIÓN DE FINCAS " * 9, "holder_id": "1", "language": "es", "number": 1000}
    parts = [
        {"stratum": name, "parent": "A", "area_ha": ha, "left": left}
        for name, ha, left in (("A", 1, 0), ("Sold", count, 1))
    ]
    visits = [monitoring(2015 + at, {"A": [9 + at] * 2}) for at in range(count)] + [
        monitoring(2039, {"A": [40, 40]}, parts=parts)
    ]
    write_parcels(tmp_path, [{"stratum": "Sold"}] * count + [{}], [1] * (count + 1))
    write_holders(tmp_path, *[holder] * count, {"number": 1})
    sections = {"land": {"parcels": "parcels.geojson"}, "shares": {"holders": "holders.csv", "by": "number"}}
    build(tmp_path, strata=[{"area_ha": count + 1}], monitorings=visits, **sections)
    write_statements(worked_out(tmp_path), tmp_path / "statements")
    page, pdf = tmp_path / "statements" / ALL_FILE, tmp_path / "page.pdf"
    assert all(said in words(page) for said in ("Otros predios", "Períodos anteriores", "no tiene participación"))
    quiet = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
    ]
    command = [chromium, *quiet, f"--user-data-dir={tmp_path / 'profile'}", f"--print-to-pdf={pdf}", page.as_uri()]
    subprocess.run(command, check=True, capture_output=True, timeout=120)
    assert len(re.findall(rb"/Type /Page\b", pdf.read_bytes())) == 1


def test_the_sketch_is_to_scale_with_north_up_and_keeps_holes():
    """The northern parcel is 400 m by 100 m, with a hole."""
    north = box(0, 0, 400, 100).difference(box(20, 20, 60, 60))
    drawn = sketch(np.array([in_degrees(north), in_degrees(box(0, 200, 100, 300))]))
    outer, _hole = (
        np.array(re.findall(r"([\d.]+),([\d.]+)", ring), float) for ring in drawn.outlines[0].path.split("Z")[:-1]
    )
    assert np.ptp(outer, axis=0) * drawn.bar_m / drawn.bar_px == pytest.approx([400, 100], rel=0.01)
    assert drawn.outlines[0].y < drawn.outlines[1].y
    assert shapely.Polygon(outer).contains(shapely.Point(drawn.outlines[0].x, drawn.outlines[0].y))
