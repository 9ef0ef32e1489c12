"""The manual is true: its commands print what it shows, its links lead somewhere, its references are current."""

import os
import re
import shlex
import shutil
import tomllib
from itertools import chain
from pathlib import Path
from posixpath import normpath

import methodology_pages
import pytest
import reference_pages
import tomlkit
from typer.testing import CliRunner

from sinkbook.cli import app
from sinkbook.core.interpretations import register
from sinkbook.core.language import catalogue

ROOT = Path(__file__).resolve().parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in [ROOT / "README.md", *ROOT.glob("docs/**/*.md")]
}
GUIDES = sorted(path.name for path in ROOT.glob("docs/guides/en/*"))
#: The guides of one story go on in the same folder.
_STORIES = [
    ["should-i-plant.md"],
    ["get-registered.md", "get-credits.md", "face-the-verifier.md"],
    ["measure.md", "after-a-fire.md"],
    ["add-a-farm.md"],
]
#: To save time, only one language's commands are run. Before a release, set GUIDE_LANGUAGES=es,en.
_RUN_IN = os.environ.get("GUIDE_LANGUAGES", "es").split(",")
_STEPS = re.compile(
    r"^```(?:console|toml (?P<file>\S+))\n(?P<block>.*?)^```|^<!-- copy (?P<source>\S+) (?P<folder>\S+) -->",
    re.DOTALL | re.MULTILINE,
)


def blocks(page, kind):
    return re.findall(rf"^```{kind}\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


def guide(lang, name):
    return f"docs/guides/{lang}/{name}"


def targets(page):
    """The files that a page links to."""
    return [normpath(f"{page}/../{file}") for file in re.findall(r"\]\((?!https?:|#)([^)#]+)", PAGES[page])]


@pytest.fixture
def beside_the_example(example, tmp_path, monkeypatch):
    shutil.copytree(example, tmp_path / "demo")
    shutil.copytree(ROOT / "docs/guides/examples", tmp_path / "docs/guides/examples")
    monkeypatch.chdir(tmp_path)


def run_commands(block):
    """Runs each command of a console block, checks the lines shown under it, and returns all that was printed."""
    printed = ""
    for shown in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, *lines = shown.splitlines()
        program, *words = shlex.split(command, comments=True)
        done = CliRunner().invoke(app, words, catch_exceptions=False)
        assert (program, done.exit_code) == ("sinkbook", 0), f"{command}\n{done.output}"
        for line in lines:
            assert " ".join(line.removesuffix("…").split()) in " ".join(done.stdout.split()), command
        printed += done.stdout
    return printed


def add_settings(file, block):
    """As the guides tell the reader: a line goes under its heading, and a [[heading]] is added anew."""
    settings = tomllib.loads(file.read_text(encoding="utf-8"))
    for heading, added in tomllib.loads(block).items():
        settings[heading] = (
            settings.get(heading, []) + added if isinstance(added, list) else settings.get(heading, {}) | added
        )
    file.write_text(tomlkit.dumps(settings), encoding="utf-8")


def follow(page):
    """Does what a page says, in its order, and returns what the commands printed.

    A toml block that names a file is added to that file. A comment `copy FROM TO` stands for a copy that the
    text asks for.
    """
    printed = ""
    for step in _STEPS.finditer(PAGES[page]):
        if step["source"]:
            source, folder = Path(step["source"]), step["folder"]
            shutil.copytree(source, folder, dirs_exist_ok=True) if source.is_dir() else shutil.copy(source, folder)
        elif step["file"]:
            add_settings(Path(step["file"]), step["block"])
        else:
            printed += run_commands(step["block"])
    return printed


@pytest.mark.parametrize("page", sorted(page for page in PAGES if blocks(page, "console") and "/guides/" not in page))
def test_the_commands_run_and_print_what_is_shown(page, beside_the_example):
    follow(page)


@pytest.mark.parametrize("lang", _RUN_IN)
@pytest.mark.parametrize("story", _STORIES, ids="+".join)
def test_a_reader_who_follows_the_guides_gets_their_figures(story, lang, beside_the_example):
    for name in story:
        printed = follow(guide(lang, name))
        in_thousands = re.findall(r"\b\d+[.,]\d{3}\b", PAGES[guide(lang, name)])
        assert [figure for figure in in_thousands if figure not in printed] == [], name


def test_each_guide_is_in_both_languages_and_its_commands_are_run():
    assert sorted(path.name for path in ROOT.glob("docs/guides/es/*")) == GUIDES
    assert [name for name in GUIDES if blocks(guide("en", name), "console")] == sorted(chain(*_STORIES))


@pytest.mark.parametrize("name", GUIDES)
def test_both_languages_give_the_same_commands_and_figures(name):
    def steps(lang):
        text = PAGES[guide(lang, name)].replace(" --lang es", "").replace("Su nombre", "Your name")
        return [re.findall(r"(?m)^\$ .*", step[0]) or step[0] for step in _STEPS.finditer(text)]

    def figures(lang):
        return sorted(re.sub("[.,]", "", one) for one in re.findall(r"\d[\d.,]*", PAGES[guide(lang, name)]))

    assert steps("es") == steps("en")
    assert figures("es") == figures("en")


@pytest.mark.parametrize("name", GUIDES)
def test_the_words_in_bold_are_the_labels_of_the_app(name):
    """The catalogue has every message of the app and no other, with the Spanish that the app shows for it."""
    english, spanish = (re.findall(r"\*\*([^*]+)\*\*", PAGES[guide(lang, name)]) for lang in ("en", "es"))
    assert [label for label in english if label not in catalogue("es")] == []
    assert spanish == [catalogue("es")[label] for label in english]


def test_the_python_example_runs(beside_the_example, capsys):
    (code,) = blocks("docs/reference/results.md", "python")
    exec(code, {})
    assert capsys.readouterr().out.split("\n")[0] == re.search(r"# (\S+)", code)[1]


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    assert [file for file in targets(page) if not (ROOT / file).exists()] == []


def test_the_readme_leads_to_every_page_itself_or_through_an_index():
    reached = ["README.md"]
    for page in reached:
        if page.endswith("README.md"):
            reached += {file for file in targets(page) if file in PAGES} - set(reached)
    assert sorted(PAGES.keys() - reached) == []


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
