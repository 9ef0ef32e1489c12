"""The documents with their narratives, the analyses, and cancelling."""

import io
import threading
import zipfile

import docx
import pytest

from sinkbook.core import progress
from sinkbook.core.language import Text
from sinkbook.jobs.bundle import bundle
from sinkbook.jobs.seal import seal
from sinkbook.web import workspace

EDITOR = "/documents/text?kind=project_document"


def download(site, page, ending):
    return io.BytesIO(site.client.get(next(link for link in page.links if link.endswith(ending))).content)


def test_a_section_is_written_beside_its_prompt_and_reaches_the_users_template(site, folder):
    stale = site.open(EDITOR)
    faulty = site.send(EDITOR, {"description": "Pasture <b>\r\n{{no_such}}"}, action="/documents")
    assert "Line 2:" in faulty.words and "no_such" in faulty.value("description")[0]
    site.send(faulty, {"description": "Worn pasture."}, action="/documents")
    refused = site.send(stale, {"description": "Older words."}, action="/documents")
    assert (refused.status, refused.value("description")) == (409, ["Older words."])

    form = docx.Document()
    form.add_paragraph("Our letterhead")
    form.save(template := io.BytesIO())
    site.send("/documents", files={":upload": ("form.docx", template.getvalue())}, action="/documents")
    made = docx.Document(download(site, site.open("/documents/made?period=1"), "project-document.docx"))
    assert {"Our letterhead", "Worn pasture."} <= {paragraph.text for paragraph in made.paragraphs}
    assert site.open("/documents?period=2").status == 404


def test_a_figure_is_cited_by_its_label_and_kept_by_its_path(site, folder):
    label = next(
        given["value"] for tag, given in site.open(EDITOR).tags if tag == "option" and "1 › Net" in given["value"]
    )
    text = f"We removed {{{{{label}:1}}}} t since {{{{Proyecto › Fecha de inicio}}}}."
    saved = site.send(EDITOR, {"description": text}, action="/documents")
    (file,) = folder.glob("*/description.*")
    assert file.read_text(encoding="utf-8") == "We removed {{periods.0.net:1}} t since {{project.start}}.\n"
    assert saved.value("description") == [text.replace("Proyecto › Fecha de inicio", "Project › Start date")]
    faulty = site.send(saved, {"description": "{{Net}}"}, action="/documents")
    assert "choose one under “Insert a figure”" in faulty.words and "periods.0" not in faulty.words
    assert f"{EDITOR}#text-description" in site.open("/documents/made").links


def test_a_monitoring_report_cites_its_own_period(site):
    text = "We removed {{This period › Net removals}} t."
    saved = site.send("/documents/text?kind=monitoring_report", {"events": text}, action="/documents")
    assert saved.value("events") == [text] and "Line 1" not in saved.words


def test_a_what_if_and_the_sensitivity_leave_the_project_alone(site, folder):
    before = (folder / "project.toml").read_bytes()
    assert "is not a number" in site.open("/analyses/what-if?key=crediting.risk_percent&value=x").words
    assert "Difference −" in site.open("/analyses/what-if?key=crediting.risk_percent&value=40").words
    assert "Difference −" in site.open("/analyses/what-if?key=parameters.fixed_reserve_percent&value=40").words
    assert "10% higher" in site.open("/analyses/sensitivity").words
    assert (folder / "project.toml").read_bytes() == before


def test_an_equation_is_tried_on_uploaded_trees(site):
    """Each invented tree weighs 0.1 times its diameter squared, so twice that is 100% too much."""
    trees = "dbh_cm,agb_kg\n" + "".join(f"{dbh},{dbh**2 / 10}\n" for dbh in range(5, 35))
    page = site.send("/analyses/equation", {"own": "0,2 * dbh^2"}, {":upload": ("felled.csv", trees)}, "/analyses")
    assert "+100.0%" in page.words and "It fails" in page.words


def test_the_trial_is_told_which_column_is_which(site):
    trees = "grosor,bascula\n" + "".join(f"{dbh},{dbh**2 / 10}\n" for dbh in range(5, 35))
    page = site.send("/analyses/equation", {"own": "0,2 * dbh^2"}, {":upload": ("felled.csv", trees)}, "/analyses")
    assert "Choose it above" in page.words and " agb_kg" not in page.words
    chosen = site.send(page, {"column:agb_kg": "bascula", "column:dbh_cm": "grosor"}, action="/analyses")
    assert "+100.0%" in chosen.words and chosen.value("column:agb_kg") == ["bascula"]


def test_a_bundle_is_restored_from_and_opened_in_an_empty_folder(site, folder, visit, tmp_path):
    seal(folder, by="Forester", despite="A test")
    given = {":upload": ("paquete.zip", bundle(folder)[0].read_bytes())}
    (folder / "ledger.sqlite").unlink()
    assert site.send("/analyses/restore", files=given, action="/analyses").value("entry") == ["1"]
    restored = zipfile.ZipFile(download(site, site.open("/analyses/restore?entry=1&bundle=paquete.zip"), ".zip"))
    assert restored.read("restored/strata.csv") == (folder / "strata.csv").read_bytes()
    empty = visit(tmp_path / "empty")
    refused = empty.send("/", files={":upload": ("fotos.zip", b"no zip")}, action="/bundle")
    assert "fotos.zip This file cannot be used as a bundle" in refused.words
    assert "Forester" in empty.send("/", files=given, action="/bundle").words


def test_a_sealed_state_is_restored_as_a_download(site, folder):
    sealed = (folder / "strata.csv").read_bytes()
    seal(folder, by="Forester", despite="A test")
    (folder / "strata.csv").write_bytes(sealed + b"\n")
    assert site.open("/analyses/restore").value("entry") == ["1"]
    restored = zipfile.ZipFile(download(site, site.open("/analyses/restore?entry=1"), ".zip"))
    assert restored.read("restored/strata.csv") == sealed


@pytest.mark.parametrize("can_stop", [True, False])
def test_cancelling_ends_any_work_but_an_entry_of_the_ledger(tmp_path, can_stop):
    space, begun, cancelled = workspace.Workspace(tmp_path), threading.Event(), threading.Event()

    def work(_folder):
        with progress.step(Text("Long"), 2) as step:
            begun.set()
            cancelled.wait(30)
            step.advance()
        return "finished"

    task = space.start("long", work, can_stop)
    begun.wait(30)
    assert space.cancel() == can_stop
    cancelled.set()
    task.join()
    assert (task.value, "long" in space.tasks) == ((None, False) if can_stop else ("finished", True))
