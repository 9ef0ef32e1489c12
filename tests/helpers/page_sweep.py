"""Opens every kind of page of the web app in one language, and gathers the faults of each."""

import re
import shutil
import threading
import time
from itertools import chain
from pathlib import Path
from unittest.mock import patch
from urllib.parse import parse_qsl, urlsplit

from browser_user import fill, follow, save, sheet
from grassland_projects import grassland
from iki_projects import without_trees
from internal_names import internal_names
from page_faults import page_faults
from projects import build, monitoring, write_rows
from sheet_files import write_workbook

from sinkbook.core.files import Folder
from sinkbook.project.settings import Settings
from sinkbook.project.toml_editing import Document
from sinkbook.web.forms.nodes import top_nodes
from sinkbook.web.forms.sections import Forms
from sinkbook.web.workspace import Workspace

_LINKS = """[...document.querySelectorAll('a[href]:not([download], [lang])')]
    .filter(link => link.origin === location.origin).map(link => link.pathname + link.search)"""
#: These pages quote the headers and cells of the user's tables, and the example's are in Sinkbook's own names.
_QUOTING_TABLES = {("/table",), ("/results", "field_data")}
#: These pages list or edit files, so they must give the files' names.
_NAMING_FILES = {("/files",), ("/text",), ("/results", "inputs")}
#: These take seconds to make for the example, so they are opened in the small sealed project.
_COSTLY = {("/compare",), ("/downloads",), ("/documents/made",)}
#: A sweep that misses one of these has lost its way.
_FAR_FROM_HOME = {("/explain",), ("/documents/placeholders",), ("/analyses/heights",), ("/edit", "land", "cover")}


def _kind_of(link):
    """Each section's form and each chapter is a kind of its own. Another entry, table or set of downloads is not."""
    path, query = urlsplit(link)[2:4]
    # One guide stands for the whole manual.
    path = "/guide" if path.startswith("/manual/") else path
    key = {"/edit": "at", "/results": "chapter"}.get(path)
    chosen = [value for name, value in parse_qsl(query) if name == key and re.fullmatch("[a-z_]+", value)]
    return (re.sub("^/downloads/.*", "/downloads/*", path), *chosen)


def _linked_pages(page):
    """Opens the first link of each kind, and gives its kind while it is open. The first page is open already."""
    origin, links = page.url.rstrip("/"), {_kind_of("/"): "/"}
    waiting = list(links)
    for kind in waiting:
        assert kind == ("/",) or page.goto(origin + links[kind]).ok, links[kind]
        for link in page.evaluate(_LINKS):
            if _kind_of(link) not in links.keys() | _COSTLY:
                links[_kind_of(link)] = link
                waiting.append(_kind_of(link))
        yield kind


def _faults(page, lang, name, allowed=()):
    page.wait_for_load_state()
    assert page.evaluate("document.documentElement.lang") == lang
    return [f"{name} {check}: {what}" for check, what in page_faults(page) if what not in allowed]


def faults_of_the_example(tab, serve, example, folder, lang):
    page = tab(serve(shutil.copytree(example, folder)).address, locale=lang)
    in_tables = internal_names(" ".join(file.read_text(encoding="utf-8") for file in example.rglob("*.csv")))
    allowed = dict.fromkeys(_QUOTING_TABLES, in_tables) | dict.fromkeys(_NAMING_FILES, ("project.toml", "results.json"))
    # A guide teaches the command line too, so it must name commands and settings.
    guides = (Path(__file__).parents[2] / "docs/guides").glob("*/README.md")
    allowed["/guide",] = internal_names(" ".join(file.read_text(encoding="utf-8") for file in guides))
    faults, seen = [], set()
    for kind in _linked_pages(page):
        seen.add(kind)
        faults += _faults(page, lang, kind, allowed.get(kind, ()))
    assert seen >= _FAR_FROM_HOME | allowed.keys()
    return faults


def _write_trees(folder, *diameters_cm):
    """Under a crew's own headers, since pages quote them."""
    write_rows(folder / "1/trees.csv", [{"Plot": f"A{at}", "DBH (cm)": one} for at, one in enumerate(diameters_cm, 1)])


def _results_of_analyses(page):
    """The felled trees are invented."""
    felled = "DBH (cm),AGB (kg)\n" + "".join(f"{dbh},{dbh**2 / 10 + dbh % 3}\n" for dbh in range(5, 35))
    for name, typed in {
        "what-if": {"key": "crediting.risk_percent", "value": "40"},
        "monte-carlo": {"draws": "200"},
        "equation": {"": sheet("felled.csv", felled), "own": "0.1 * dbh^2"},
    }.items():
        follow(page, "/analyses", f"/analyses/{name}")
        fill(page, typed)
        with page.expect_navigation():
            page.locator("main button.primary").click()
        assert page.locator(".analysis").count(), page.locator("main").inner_text()
        yield f"the result of {name}"


def _progress_and_errors(page, origin):
    """A verification is held up, and then cancelled."""
    released = threading.Event()
    held_up = patch("sinkbook.web.pages.ledger.examine", lambda _folder, lang: released.wait(120))
    # The answer to Cancel comes after the page has learnt that the work is over, and must still be shown.
    cancel = Workspace.cancel
    slow_answer = patch.object(Workspace, "cancel", lambda workspace: (cancel(workspace), time.sleep(1))[0])
    try:
        with held_up, slow_answer, patch("sinkbook.web.workspace.PATIENCE_S", 0):
            page.goto(f"{origin}/verify")
            yield "work in progress"
            with page.expect_navigation():
                page.locator(".progress button").click()
    finally:
        released.set()
    assert urlsplit(page.url).path == "/cancel"
    yield "cancelled work"
    assert page.goto(f"{origin}/no-such-page").status == 404
    yield "an error"


def faults_of_analyses_and_errors(tab, serve, folder, lang):
    page = tab(serve(folder).address, locale=lang)
    names = chain(_results_of_analyses(page), _progress_and_errors(page, page.url.rstrip("/")))
    return [fault for name in names for fault in _faults(page, lang, name)]


def _pages_of_a_ledger(page, folder):
    """Seals a period and changes its trees, and names each page that the example lacks while it is open."""
    yield "the work that is left"
    for address in "/queries", "/verifier", "/compare", "/downloads":
        follow(page, address)
        yield address
    follow(page, "/documents", "/documents/made?period=1")
    yield "the documents as made"
    follow(page, "/ledger", "/seal")
    save(page, {"by": "Forester", "despite": "An invented project"})
    yield "the new entry"
    _write_trees(folder, 55, 60, 62)
    follow(page, "/ledger")
    yield "the ledger"
    origin = page.url.removesuffix("/ledger")
    for link in dict.fromkeys(page.evaluate(_LINKS)):
        if link.startswith(("/verify", "/changes", "/seal?")):
            assert page.goto(origin + link).ok, link
            yield link
    follow(page, "/analyses", "/analyses/restore")
    yield "restore"
    _write_trees(folder, 58, "six", 62, 60)
    follow(page, "/findings")
    page.locator('a.button[href^="/row"]').click()
    yield "a bad cell"


def faults_of_a_sealed_project(tab, serve, folder, lang):
    """It has open queries too."""
    build(folder, monitorings=[monitoring(2015, {"A": [58, 60, 62, 60]})])
    _write_trees(folder, 58, 60, 62, 60)
    page = tab(serve(folder).address, locale=lang)
    allowed = {"the work that is left": internal_names(str(folder)), "/downloads": ["results.json"]}
    names = _pages_of_a_ledger(page, folder)
    return [fault for name in names for fault in _faults(page, lang, name, allowed.get(name, ()))]


def _forms_within(node):
    yield node
    for child in node.children():
        yield from _forms_within(child)


def faults_of_a_methodologys_own_forms(tab, serve, folder, lang):
    """The forms of the sections that IKI and AR-AM0010 add."""
    own, faults = [node for name, node in top_nodes().items() if name not in Settings.model_fields], []
    for project in without_trees(folder / "iki"), grassland(folder / "grassland"):
        page = tab(serve(project).address, locale=lang)
        origin, forms = page.url.rstrip("/"), Forms(Folder(project), Document.read(Folder(project)), lang)
        nodes = [one for node in own if forms.is_read(node.key) for one in _forms_within(node) if one.kind != "file"]
        assert nodes
        for node in nodes:
            assert page.goto(origin + node.url()).ok
            faults += _faults(page, lang, node.key)
    return faults


def _starting_pages(page, workbook):
    """Takes the ways into an empty folder, and names each page while it is open."""

    def send(button):
        with page.expect_navigation():
            page.locator(f"main button{button}:not(.unseen)").first.click()

    yield "the first page"
    follow(page, "/new")
    yield "the empty form"
    for way in "plant", "measure":
        follow(page, "/")
        send(f"[value={way}]")
        yield f"{way}, with no files"
    page.locator("[type=file]").first.set_input_files(workbook)
    send(":is(.replace *)")
    yield "what was understood"
    fill(page, {"planted": "2018", "species.accept": "yes", "area_ha.1": "40"})
    fill(page, {"monitoring.0.date": "2024-05-01", "monitoring.0.plot_area_m2": "250"})
    send("[value=now]")
    yield "the last questions"
    fill(page, {"project.crediting_years": "30", "crediting.risk_percent": "10"})
    send("[value=now]")
    assert urlsplit(page.url).path == "/stand"
    yield "the stand table"


def faults_of_an_empty_folder(tab, serve, folder, lang):
    """The trees are invented."""
    rows = [["Parcela", "Especie", "DAP (cm)", "Altura (m)"]]
    rows += [[plot, "Tectona grandis", 11 + plot * tree % 5, 9 + tree % 4] for plot in range(6) for tree in range(8)]
    workbook = write_workbook(folder / "campo.xlsx", {"Árboles": rows})
    page = tab(serve(folder / "finca").address, locale=lang)
    in_path = internal_names(str(folder))
    return [fault for name in _starting_pages(page, workbook) for fault in _faults(page, lang, name, in_path)]
