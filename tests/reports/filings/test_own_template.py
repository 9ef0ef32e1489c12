"""Templates as Word saves them. The project has 100 ha, and 5,000 t CO2e in its one period, worked out by hand."""

import random
import zipfile

import docx
import pytest
from docx.enum.table import WD_ROW_HEIGHT_RULE
from docx.opc.constants import CONTENT_TYPE, RELATIONSHIP_TYPE
from docx.opc.packuri import PackURI
from docx.opc.part import Part
from docx.oxml.ns import nsdecls, qn
from docx.shared import Twips
from projects import build, monitoring

import sinkbook
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.jobs.documents import write_documents
from sinkbook.reports.document.word.template import MOST_BYTES, open_template


@pytest.fixture(scope="module")
def calculation(tmp_path_factory):
    folder = tmp_path_factory.mktemp("project")
    (folder / "narrative").mkdir()
    (folder / "narrative/description.txt").write_text("Our own words.")
    build(folder, monitorings=[monitoring(2015, {"A": [49, 51]})], project={"name": "<b> & {{area_ha}}"})
    return calculate(Folder(folder), stakes=False)


def template(folder, *paragraphs):
    """Each paragraph is cut into runs of three letters, as editing in Word leaves it."""
    document = docx.Document()
    document.styles["Heading 1"].element.styleId = "Ttulo1"
    document.sections[0].header.paragraphs[0].text = "Registry form: {{project.name}}"
    for text in paragraphs:
        paragraph = document.add_paragraph()
        for at in range(0, len(text), 3):
            paragraph.add_run(text[at : at + 3])
    document.save(folder / "form.docx")
    return folder / "form.docx"


def test_a_cover_keeps_its_header_and_styles_and_the_chapters_follow_it(calculation, tmp_path):
    form = template(tmp_path, "{{document.title}} for {{area_ha}} ha, with {{periods.0.net}} t.", "{{contents}}")
    written = write_documents(calculation, tmp_path, templates=[form])
    filled = docx.Document(tmp_path / "project-document.docx")
    assert filled.paragraphs[0].text == "Project document for 100.0 ha, with 5,000 t."
    assert filled.sections[0].header.paragraphs[0].text == "Registry form: <b> & {{area_ha}}"
    assert "Our own words." in [one.text for one in filled.paragraphs] and not written.warnings
    used = set(filled.element.xpath("//w:pStyle/@w:val | //w:rStyle/@w:val | //w:tblStyle/@w:val"))
    linked = filled.element.xpath("//w:hyperlink/@w:anchor")
    assert len(linked) > 5 and set(linked) <= set(filled.element.xpath("//w:bookmarkStart/@w:name"))
    assert "Ttulo1" in used and used <= {style.style_id for style in filled.styles}


def test_a_form_gets_only_what_it_names_also_in_a_cell_and_says_what_it_leaves_out(calculation, tmp_path):
    form = docx.Document(path := template(tmp_path, "A.1 Purpose"))
    form.add_table(1, 1).cell(0, 0).text = "{{ text:description }}"
    form.save(path)
    written = write_documents(calculation, tmp_path, templates=[path])
    filled = docx.Document(tmp_path / "project-document.docx")
    assert filled.tables[0].cell(0, 0).text.strip().endswith("Our own words.")
    assert [one.text for one in filled.paragraphs] == ["A.1 Purpose"]
    assert [one.code for one in written.warnings] == ["chapters-left-out", "template-unused", "template-unused"]


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        ("{{chapter:descripton}}", "Did you mean {{chapter:description}}?"),
        ("{{chapter}}", "Did you mean {{chapters}}?"),
        ("{{periods.0.nett}}", "Did you mean periods.0.net?"),
        ("See {{chapters}}", "a paragraph of its own"),
        ("{{area_ha} ha", "not closed"),
    ],
)
def test_a_wrong_placeholder_is_refused_with_the_nearest(calculation, tmp_path, text, remedy):
    with pytest.raises(sinkbook.InputError) as refused:
        write_documents(calculation, tmp_path / "out", templates=[template(tmp_path, text)])
    [fault] = refused.value.findings
    assert fault.file.endswith("form.docx") and remedy in str(fault.message) and not (tmp_path / "out").exists()


def test_a_broken_or_oversized_template_is_refused_by_name(tmp_path):
    whole, rng = template(tmp_path).read_bytes(), random.Random(19)
    with zipfile.ZipFile(tmp_path / "big.docx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as big:
        big.writestr("word/document.xml", bytes(MOST_BYTES + 1))
    broken = [b"", b"%PDF-1.7", whole[: len(whole) // 2], (tmp_path / "big.docx").read_bytes()]
    broken += [whole[:at] + bytes(400) + whole[at + 400 :] for at in rng.sample(range(len(whole) - 2000), 10)]
    for content in broken:
        (tmp_path / "bad.docx").write_bytes(content)
        with pytest.raises(sinkbook.InputError, match=r"bad\.docx"):
            open_template(tmp_path / "bad.docx")


def test_a_form_for_one_document_comes_before_a_cover_and_one_that_is_not_used_is_named(calculation, tmp_path):
    texts = {"cover": "{{document.title}}", "report": "Net: {{period.net}}", "spare": "Spare"}
    forms = [template(tmp_path, text).rename(tmp_path / f"{name}.docx") for name, text in texts.items()]
    written = write_documents(calculation, tmp_path, templates=forms)
    first_lines = [docx.Document(tmp_path / name).paragraphs[0].text for name in written.names]
    assert first_lines == ["Project document", "Monitoring plan", "Net: 5,000"]
    assert [(one.code, one.file) for one in written.warnings] == [("template-unused", str(forms[2]))]


def test_a_cell_of_a_fixed_height_grows_and_one_sized_in_percent_is_not_overrun(calculation, tmp_path):
    form = docx.Document(path := template(tmp_path))
    table = form.add_table(1, 2)
    table.columns[1].width, row = Twips(5000), table.rows[0]
    row.height, row.height_rule, row.cells[1].text = Twips(300), WD_ROW_HEIGHT_RULE.EXACTLY, "{{chapter:strata}}"
    row.cells[1]._tc.tcPr.tcW.set(qn("w:type"), "pct")
    form.save(path)
    write_documents(calculation, tmp_path, templates=[path])
    [row] = docx.Document(tmp_path / "project-document.docx").tables[0].rows
    widths = [sum(column.width.twips for column in inner.columns) for inner in row.cells[1].tables]
    assert row.height_rule == WD_ROW_HEIGHT_RULE.AT_LEAST and 4500 < min(widths) <= max(widths) < 5000
    assert row.cells[1]._tc[-1].tag == qn("w:p")


def test_a_placeholder_in_a_footnote_is_refused_and_not_left_unfilled(calculation, tmp_path):
    form = docx.Document(path := template(tmp_path))
    note = "<w:footnote><w:p><w:r><w:t>{{area</w:t></w:r><w:r><w:t>_ha}}</w:t></w:r></w:p></w:footnote>"
    notes = f"<w:footnotes {nsdecls('w')}>{note}</w:footnotes>".encode()
    part = Part(PackURI("/word/footnotes.xml"), CONTENT_TYPE.WML_FOOTNOTES, notes, form.part.package)
    form.part.relate_to(part, RELATIONSHIP_TYPE.FOOTNOTES)
    form.save(path)
    with pytest.raises(sinkbook.InputError, match="footnote"):
        write_documents(calculation, tmp_path / "out", templates=[path])
