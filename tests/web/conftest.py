import shutil
import threading
from urllib.parse import urlsplit

import httpx
import projects
import pytest
from web_pages import Visitor

from sinkbook.web import workspace
from sinkbook.web.server import Server

QUIET = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
QUIET += ["--disable-component-update", "--disable-sync"]
# No page lives long enough to repay the optimising of its scripts, or the frequent collecting of their garbage.
THRIFTY = ["--js-flags=--max-lazy --no-opt --no-maglev --single-threaded-gc --min-semi-space-size=32"]


@pytest.fixture
def serve():
    """`serve(folder)` starts the app on a free loopback port, until the test ends."""
    running = []

    def start(folder):
        server = Server(folder)
        running.append((server, threading.Thread(target=server.run)))
        running[-1][1].start()
        return server

    yield start
    for server, thread in running:
        server.stop()
        thread.join()


@pytest.fixture
def patient(monkeypatch):
    """Pages wait for their figures, and so never show progress and load again."""
    monkeypatch.setattr(workspace, "PATIENCE_S", 120)
    monkeypatch.setattr(workspace, "GLANCE_S", 120)


@pytest.fixture
def no_broken_work(caplog):
    """A page whose work broke down is still served, with an apology, so only the log tells."""
    yield
    assert [record.message for record in caplog.get_records("call") if record.exc_info] == []


@pytest.fixture
def visit(serve, patient):
    """`visit(folder)` gives a client without scripts."""
    clients = []

    def start(folder):
        address = httpx.URL(serve(folder).address)
        clients.append(httpx.Client(base_url=address.copy_with(query=None), trust_env=False, timeout=120))
        clients[-1].get("/static/icon.svg", params=address.params)
        return Visitor(clients[-1], address.params["token"])

    yield start
    for client in clients:
        client.close()


@pytest.fixture
def folder(tmp_path):
    """A small project with one monitoring, and room beside it for what must stay out of reach."""
    return projects.build(tmp_path / "project", monitorings=[projects.monitoring(2015, {"A": [58, 60, 62, 60]})])


@pytest.fixture
def site(visit, folder):
    return visit(folder)


@pytest.fixture(scope="module")
def browser(need):
    from playwright.sync_api import sync_playwright

    path = need(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET + THRIFTY)
        yield browser
        browser.close()


@pytest.fixture
def tab(browser):
    """`tab(address)` opens a page. Any error in its console, or request to another host, fails the test."""
    contexts, troubles = [], []

    def open_tab(address, **options):
        contexts.append(browser.new_context(**options))
        page = contexts[-1].new_page()
        page.set_default_timeout(120_000)
        own = urlsplit(address).netloc
        page.on("request", lambda sent: urlsplit(sent.url).netloc in (own, "") or troubles.append(sent.url))
        page.on("pageerror", troubles.append)
        page.on("console", lambda said: "Content Security Policy" in said.text and troubles.append(said.text))
        page.goto(address)
        return page

    yield open_tab
    for context in contexts:
        context.close()
    assert troubles == []
