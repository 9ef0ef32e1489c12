"""A finding names its field by its label, and links to the place where it is mended."""

import tomllib

import pytest
from internal_names import internal_names
from queried import doubted, reason
from sealed_projects import edit, seal

from sinkbook.core.files import Folder
from sinkbook.core.findings import Finding
from sinkbook.core.language import Text
from sinkbook.project.toml_editing import Document
from sinkbook.web.finding_links import Places
from sinkbook.web.forms.sections import Forms


def unknown(site):
    return site.open(next(link for link in site.open("/").links if link.startswith("/unknown")))


def test_a_misspelt_key_is_mended_by_its_label_and_a_strange_one_removed(site, folder):
    file = folder / "project.toml"
    sound = file.read_text(encoding="utf-8")
    file.write_text(sound.replace("risk_percent", "risk_procent"), encoding="utf-8")
    page = unknown(site)
    assert page.value("meant") == ["risk_percent"] and internal_names(page.words) == ["risk_procent"]
    site.send(page)
    assert tomllib.loads(file.read_text(encoding="utf-8")) == tomllib.loads(sound)
    for strange in "[answers.xyzzy]\nanswer = 'yes'", "[xyzzy]\na = 1", "[species.default.growth]\nxyzzy = 1":
        file.write_text(f"{sound}\n{strange}\n", encoding="utf-8")
        site.send(unknown(site), {"meant": ":remove"})
        assert "xyzzy" not in file.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("key", "message", "expected"),
    [
        ("displacement.0", "Give area_ha, or `polygon`.", "Give “Area vacated”, or “Map of the land vacated”."),
        ("", "Name it in leave_out.", "Name it in “Layers, folders or outlines that are not parcels”."),
        ("fire.0", "Give area_ha.", "Give “Area burnt”."),
    ],
)
def test_a_key_that_sections_share_takes_the_label_of_the_findings_own(folder, key, message, expected):
    places = Places(Forms(Folder(folder), Document.read(Folder(folder)), "en"))
    assert places.of(Finding("any", "error", Text(message), "project.toml", column=key)).message.render() == expected


def test_the_ledger_and_its_changes_show_no_internal_name(visit, tmp_path, monkeypatch):
    seal(doubted(tmp_path, monkeypatch, reason=[reason()]))
    edit(tmp_path, lambda document: document["species"]["default"].update(root_shoot=0.1))
    site = visit(tmp_path)
    changes = site.open("/changes").words
    seal(tmp_path, correction="A newer study")
    ledger = site.open("/ledger").words
    assert "despite open queries (1), requirements still open" in ledger
    assert "doubt:" not in ledger and "Tree species ›" in ledger and "Tree species ›" in changes
    assert internal_names(ledger + changes) == []


def test_a_loosened_rule_is_named_by_its_label_among_the_requirements(site, folder):
    edit(folder, lambda document: document.update(parameters={"confidence": {"value": 0.5, "source": "Ours"}}))
    words = site.open("/requirements").words
    assert "“Confidence level” is 0.5" in words and internal_names(words) == []


def test_a_value_that_another_may_stand_in_for_says_so(site):
    assert "needed, unless you give “Map of the land vacated”" in site.open("/edit?at=displacement").words
