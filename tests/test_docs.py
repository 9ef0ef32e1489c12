"""The manual is true: its commands print what it shows, its links lead somewhere, its references are current."""

import re
import shlex
import shutil
from pathlib import Path

import methodology_pages
import pytest
import reference_pages
from typer.testing import CliRunner

from sinkbook.cli import app
from sinkbook.core.interpretations import register

ROOT = Path(__file__).resolve().parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
}


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


@pytest.fixture
def beside_the_example(example, tmp_path, monkeypatch):
    shutil.copytree(example, tmp_path / "demo")
    (tmp_path / "docs").mkdir()
    shutil.copy(ROOT / "docs/el-roble.kml", tmp_path / "docs")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", sorted(page for page in PAGES if blocks(page, "console")))
def test_the_commands_run_and_print_what_is_shown(page, beside_the_example):
    for shown in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, *lines = shown.splitlines()
        program, *words = shlex.split(command, comments=True)
        done = CliRunner().invoke(app, words, catch_exceptions=False)
        assert (program, done.exit_code) == ("sinkbook", 0), f"{command}\n{done.output}"
        for line in lines:
            assert " ".join(line.removesuffix("…").split()) in " ".join(done.stdout.split()), command


def test_the_python_example_runs(beside_the_example, capsys):
    (code,) = blocks("docs/reference/results.md", "python")
    exec(code, {})
    assert capsys.readouterr().out.split("\n")[0] == re.search(r"# (\S+)", code)[1]


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", PAGES[page])
    assert [target for target in targets if not (ROOT / page).parent.joinpath(target).exists()] == []


def test_the_readme_leads_to_every_page():
    """It leads to each methodology's page through their index."""
    links = PAGES["README.md"] + PAGES["docs/methodologies/README.md"].replace("](", "](docs/methodologies/")
    assert [page for page in PAGES if page != "README.md" and f"({page})" not in links] == []


def test_the_index_of_methodologies_is_current():
    assert PAGES["docs/methodologies/README.md"] == methodology_pages.index(), "run: make docs"


def test_the_reference_pages_are_current():
    stale = [path.name for path, text in reference_pages.pages().items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run: make docs"


def test_every_interpretation_that_the_code_relies_on_is_in_the_register():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("src/**/*.py"))
    named = {
        name
        for call in re.findall(r"\.cite_interpretation\(([^()]*)", source)
        for name in re.findall(r'"([a-z0-9-]+)"', call)
    }
    assert len(named) > 20
    assert named <= set(register())
