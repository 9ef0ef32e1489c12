"""Each page leads to its guide, and the manual can be read in the app with no network and no project."""

from importlib import import_module
from pkgutil import iter_modules

import pytest

from sinkbook.web import pages, steps
from sinkbook.web.pages import guides


@pytest.fixture
def empty_site(visit, tmp_path):
    return visit(tmp_path / "nothing-yet")


def guide_of(site, address):
    (link,) = (link for link in site.open(address).links if link.startswith("/guide?"))
    return site.open(link)


def test_every_page_has_a_guide(empty_site):
    routers = [
        getattr(import_module(f"{pages.__name__}.{one.name}"), "router", None) for one in iter_modules(pages.__path__)
    ]
    routes = [route for router in filter(None, routers) for route in router.routes if "GET" in route.methods]
    # The first stands for the steps, and the other two show no page.
    names = {route.path.split("/")[1] for route in routes} - {"{name}", "progress", "guide"} | steps.BY_NAME.keys()
    assert names - set().union(*guides.GUIDES.values()) == set()
    for name, (about, *_others) in guides.GUIDES.items():
        shown = empty_site.open(f"/guide?about={about}")
        assert (shown.status, shown.url.path) == (200, f"/manual/guides/en/{name}.md")


def test_a_form_leads_to_the_guide_of_its_step_in_the_language_of_the_page(site):
    assert guide_of(site, "/edit?at=fire").url.path == "/manual/guides/en/after-a-fire.md"
    shown = guide_of(site, "/verifier?lang=es")
    assert "Atender al verificador" in shown.words and "/monitorings" in shown.links
    assert "Face the verifier" in site.open(f"{shown.url.path}?lang=en").words


def test_every_link_and_picture_of_the_guides_works_in_an_empty_folder(empty_site):
    for lang in "en", "es":
        waiting = [guide_of(empty_site, f"/?lang={lang}").url]
        for url in waiting:
            answer = empty_site.client.get(url)
            assert answer.status_code == 200, url
            if f"/guides/{lang}/" in url.path:
                shown = empty_site.open(url)
                assert "<!--" not in shown.words
                assert not url.fragment or url.fragment in [given.get("id") for _tag, given in shown.tags], url
                named = shown.links + [given["src"] for tag, given in shown.tags if tag == "img"]
                waiting += {url.join(one) for one in named if one[0] not in "/#"} - set(waiting)
        assert {url.path.rpartition(".")[2] for url in waiting} >= {"md", "png", "kml", "csv"}


def test_a_reference_page_says_that_it_is_english_and_has_no_link_to_the_source(empty_site):
    shown = empty_site.open("/manual/methodologies/vcs-ar-acm0003.md?lang=es")
    assert "solo está en inglés" in shown.words and "soil.py" in shown.words
    assert [link for link in shown.links if link.endswith(".py")] == []


def test_html_in_a_page_stays_text(empty_site, tmp_path, monkeypatch):
    (tmp_path / "page.md").write_text("# Title\n\n<b>DBH</b>\n\n| a |\n|--:|\n| 1 |\n", encoding="utf-8")
    monkeypatch.setattr(guides, "_files", lambda: {"page.md": tmp_path / "page.md"})
    html = empty_site.open("/manual/page.md").html
    assert "&lt;b&gt;DBH" in html and '<td class="n">1' in html


@pytest.mark.parametrize("name", ["guides/en/none.md", "guides", "%2E%2E/pyproject.toml"])
def test_only_the_manuals_own_files_are_served(empty_site, name):
    assert empty_site.open(f"/manual/{name}").status == 404
