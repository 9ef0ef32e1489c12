"""The two files: alike, repeatable, bounded, and safe with any name."""

import shutil
import subprocess
from io import BytesIO
from zipfile import ZipFile

import projects
import pytest
from projects import monitoring
from report_files import Page, tidy, word, word_tables, worked_out
from typer.testing import CliRunner

import sinkbook
from sinkbook.cli import app
from sinkbook.reports.document import explanations
from sinkbook.reports.document.chapters import compose
from sinkbook.reports.document.drawing import Drawing, Label
from sinkbook.reports.document.html import chapters_html, report_html
from sinkbook.reports.document.painting import as_png
from sinkbook.reports.document.word import report_docx
from sinkbook.reports.explain import address
from sinkbook.reports.figure_paths import find

GROWING = {"default": projects.SPECIES | {"growth": {"agb_t_ha": "5 * age"}}}
STOCKS = [monitoring(2015, {"A": [50, 60, 70]})]
HOSTILE = ["=1+1", "</script><script>alert(1)</script>", "A*", "$\\x$", "{0}{{7*7}}", "<w:t>&amp;", '"><img src=x>']


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    """A calculation, its page and its Word file."""
    calculation = worked_out(tmp_path_factory.mktemp("small"), monitorings=STOCKS, species=GROWING)
    return calculation, Page(report_html(calculation)), report_docx(compose(calculation))


def test_word_has_the_same_tables_and_paragraphs_as_the_page(small):
    _calculation, page, content = small
    document = word(content)
    assert word_tables(document) == page.tables
    said = [tidy(one.text) for one in document.paragraphs if one.style.name.startswith(("Body", "Not", "Heading"))]
    assert len(said) > 30 and all(text in page.text for text in said)
    assert len(document.inline_shapes) == page.tags.count("figure") == 5


def test_word_has_real_headings_captions_and_page_numbers(small):
    document = word(small[2])
    assert [one.text for one in document.paragraphs if one.style.name == "Heading 1"][:2] == [
        "Summary",
        "Monitored results",
    ]
    fields = document.element.body.xpath(".//w:p[w:pPr/w:pStyle/@w:val='Caption']/w:fldSimple/@w:instr")
    assert fields.count(" SEQ Table \\* ARABIC ") == len(small[1].tables)
    assert " PAGE " in document.sections[0].footer._element.xml
    used = document.element.body.xpath(".//w:pStyle/@w:val | .//w:rStyle/@w:val | .//w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in document.styles}


def test_a_word_processor_opens_it(small, tmp_path, need):
    office = need(shutil.which("soffice"), "LibreOffice is absent")
    (tmp_path / "report.docx").write_bytes(small[2])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "txt:Text (encoded):UTF8", "report.docx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=180)
    text = tidy((tmp_path / "report.txt").read_text(encoding="utf-8"))
    assert "Table 2. Balance by period" in text and "A.1 Defaults that the project replaces" in text


def test_the_same_input_gives_the_same_bytes_in_another_folder(small, tmp_path):
    again = worked_out(tmp_path, monitorings=STOCKS, species=GROWING)
    assert report_html(again).decode() == small[1].source
    assert report_docx(compose(again)) == small[2]
    assert {part.date_time[0] for part in ZipFile(BytesIO(small[2])).infolist()} == {1980}


def test_it_loads_nothing_and_every_figure_opens_down_to_its_row(small):
    calculation, page, _content = small
    assert all(link.startswith(("#", "data:")) for link in page.links)
    words, steps = page.explanations["words"], page.explanations["steps"]
    figures = {link[1:] for link in page.links if link.startswith("#") and "." in link}
    assert len(figures) > 100 and all(steps[name][1] is not None for name in figures)
    assert all(address(find(calculation, name)) == name for name in figures)
    reached, waiting = set(), ["totals.issuable"]
    while waiting:
        reached.add(name := waiting.pop())
        waiting += set(steps[name][1] or ()) - reached
    assert "1/trees.csv, row 3" in {words[at] for name in reached for at in steps[name][0]}


def test_a_fragment_links_where_it_is_told_and_has_no_script(small):
    fragment = Page(chapters_html(small[0], ["balance"], lambda figure: f"/explain?a=1&b={address(figure)}"))
    assert "/explain?a=1&b=totals.issuable" in fragment.links
    assert fragment.tags.count("section") == 1 and "script" not in fragment.tags and "style=" not in fragment.source


def test_names_stay_text(tmp_path):
    calculation = worked_out(
        tmp_path,
        strata=[{"stratum": name} for name in HOSTILE],
        monitorings=[monitoring(2015, {name: [60, 60] for name in HOSTILE})],
        project={"name": "<script>\x01\u202e$x$" + "!" * 300},
        species={"default": projects.SPECIES | {"source": "<b>\x0b</b>"}},
    )
    page, document = Page(report_html(calculation)), word(report_docx(compose(calculation)))
    assert page.tags.count("script") == 2 and "img" not in page.tags
    assert word_tables(document) == page.tables
    assert all(page.row(name)[-1] == "6,000" and name in page.explanations["words"] for name in HOSTILE)
    assert {"=1+1", "A*", "$\\x$", "<w:t>&amp;"} <= set(page.drawn)
    assert "<script>\ufffd\ufffd$x$" in page.text and "<b>\ufffd</b>" in page.text


def test_a_dollar_is_painted_and_is_not_mathematics():
    def painted(text):
        return as_png(Drawing(80, 20, [Label(0, 14, text)]))

    # As mathematics, a space between the signs would be dropped.
    assert painted("$x$") != painted("$ x$")


def test_thousands_of_strata_are_summarised(tmp_path, monkeypatch):
    monkeypatch.setattr(explanations, "MOST_BELOW", 20)
    names = [f"S{at}-" for at in range(5000)]
    stocks = monitoring(2015, {name: [20, 90 if name == "S4321-" else 30] for name in names})
    page = Page(report_html(worked_out(tmp_path, strata=[{"stratum": name} for name in names], monitorings=[stocks])))
    assert len(page.source) < 850_000  # The stand table, cut to 40 strata like the rest, takes 120,000.
    assert "Of 5,000 strata, the 40 with the largest stock" in page.text and page.row("S4321-")[-1] == "5,500"
    assert "The 10,000 plots are listed in the workbook" in page.text
    assert any(below is None for _words, below in page.explanations["steps"].values())


def test_word_is_written_only_when_asked_for(tmp_path):
    folder, runner = projects.build(tmp_path, monitorings=STOCKS), CliRunner()
    sinkbook.run(folder, out=tmp_path / "plain")
    assert [path.name for path in (tmp_path / "plain").glob("report.*")] == ["report.html"]
    assert runner.invoke(app, ["run", str(folder), "--docx", "--lang", "es"]).exit_code == 0
    assert "Resumen" in [one.text for one in word((folder / "out/report.docx").read_bytes()).paragraphs]
    assert "from an earlier run" in tidy(runner.invoke(app, ["run", str(folder)]).output)
    assert runner.invoke(app, ["run", str(folder), "--docx", "--json"]).exit_code == 2
    with pytest.raises(ValueError, match="needs out"):
        sinkbook.run(folder, docx=True)


def test_in_a_browser_a_figure_opens_and_a_telephone_needs_no_sideways_scroll(small, tmp_path, need):
    from playwright.sync_api import expect, sync_playwright

    chromium = need(shutil.which("chromium"), "Chromium is absent")
    (path := tmp_path / "report.html").write_text(small[1].source, encoding="utf-8")
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_page(viewport={"width": 360, "height": 700})
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        page.locator("a.figure").first.click()
        page.locator("dialog summary").nth(1).click()
        expect(page.locator("dialog")).to_contain_text("=4,735−0−947=3,788")
        page.keyboard.press("Escape")
        expect(page.locator("dialog")).to_be_hidden()
