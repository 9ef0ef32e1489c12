"""Every kind of page that the example's links lead to, on a laptop and on a telephone."""

import os
import re
import shutil
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from internal_names import internal_names
from page_faults import LAPTOP_PX, TELEPHONE_PX, page_faults

#: Each language takes over a minute of CPU. Spanish has the longer words, so it is the one that always runs.
_LANGUAGES = os.environ.get("SWEEP_LANGUAGES", "es").split(",")
#: Axe-core runs at the last width, so the two languages together give it both.
_WIDTHS_PX = {"es": (LAPTOP_PX, TELEPHONE_PX), "en": (TELEPHONE_PX, LAPTOP_PX)}
_LINKS = """[...document.querySelectorAll('a[href]:not([download], [lang])')]
    .filter(link => link.origin === location.origin).map(link => link.pathname + link.search)"""
#: These pages quote the headers and cells of the user's tables, and the example's are in Sinkbook's own names.
_QUOTING_TABLES = {("/table",), ("/results", "field_data")}
#: These pages list or edit files, so they must give the files' names.
_NAMING_FILES = {("/files",), ("/text",), ("/downloads",), ("/results", "inputs")}
#: Each composes all three documents. A journey checks the first, and the second is a list of names for templates.
_TOO_SLOW = {("/documents/made",), ("/documents/placeholders",)}


def kind_of(link):
    """Each section's form and each chapter is a kind of its own. Another entry, table or set of downloads is not."""
    path, query = urlsplit(link)[2:4]
    # One guide stands for the whole manual.
    path = "/guide" if path.startswith("/manual/") else path
    key = {"/edit": "at", "/results": "chapter"}.get(path)
    chosen = [value for name, value in parse_qsl(query) if name == key and re.fullmatch("[a-z_]+", value)]
    return (re.sub("^/downloads/.*", "/downloads/*", path), *chosen)


def every_page(page, origin):
    """Opens the first link of each kind, and gives its kind while it is open."""
    links = {kind_of("/"): "/"}
    waiting = list(links)
    for kind in waiting:
        assert page.goto(origin + links[kind]).ok, links[kind]
        for link in page.evaluate(_LINKS):
            if kind_of(link) not in links.keys() | _TOO_SLOW:
                links[kind_of(link)] = link
                waiting.append(kind_of(link))
        yield kind


def test_no_page_of_the_example_has_a_fault(tab, serve, example, tmp_path_factory, patient, caplog):
    address = serve(shutil.copytree(example, tmp_path_factory.mktemp("pages") / "demo")).address
    in_tables = internal_names(" ".join(file.read_text(encoding="utf-8") for file in example.rglob("*.csv")))
    allowed = dict.fromkeys(_QUOTING_TABLES, in_tables) | dict.fromkeys(_NAMING_FILES, ("project.toml", "results.json"))
    # A guide teaches the command line too, so it must name commands and settings.
    guides = (Path(__file__).parents[2] / "docs/guides").glob("*/README.md")
    allowed["/guide",] = internal_names(" ".join(file.read_text(encoding="utf-8") for file in guides))
    faults = []
    for lang in _LANGUAGES:
        page, seen = tab(address, locale=lang), set()
        for kind in every_page(page, page.url.rstrip("/")):
            seen.add(kind)
            assert page.evaluate("document.documentElement.lang") == lang
            found = page_faults(page, _WIDTHS_PX[lang])
            faults += [f"{lang} {kind} {check}: {what}" for check, what in found if what not in allowed.get(kind, ())]
        assert {("/explain",), ("/documents/text",), ("/analyses/heights",), ("/edit", "land", "cover")} <= seen
        assert seen >= allowed.keys()
    assert not faults, "\n".join(faults)
    # A page whose work broke down is still served, with an apology.
    assert [record.message for record in caplog.records if record.exc_info] == []


@pytest.mark.parametrize(
    ("check", "markup"),
    [
        (None, "<p>Sound</p>"),
        ("overprinted", '<p style="height: 0; margin: 0">Credits</p><p style="margin: 0">Reserve</p>'),
        ("sideways scroll", '<p style="width: 500px">Wide</p>'),
        ("internal name", "<details><summary>More</summary>Set no_decrease</details>"),
        ("axe", "<input>"),
        ("axe", '<p style="color: #ccc">Pale</p>'),
        ("axe", '<pre style="overflow: auto">A line that is wider than a telephone, and that no key can scroll</pre>'),
    ],
)
def test_each_check_finds_its_own_fault(tab, check, markup):
    page = tab("about:blank")
    page.set_content(f'<!doctype html><html lang="en"><title>Test</title><main>{markup}</main>')
    assert {found for found, _detail in page_faults(page)} == {check} - {None}
