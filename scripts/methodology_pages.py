"""Writes the manual's page for each methodology, from its provisions and its requirements."""

import inspect
from collections.abc import Iterable
from itertools import groupby
from pathlib import Path

from provisions import Provision, provisions

from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.review.additionality.case import TITLES
from sinkbook.review.additionality.procedures import PROCEDURES
from sinkbook.review.catalogue import SUBJECTS, Catalogue, Entry, catalogue, purposes
from sinkbook.review.rules import RULES

ROOT = Path(__file__).resolve().parents[1]
PACKAGE, PAGES = ROOT / "src" / "sinkbook", ROOT / "docs" / "methodologies"


def _link(path: Path, name: str = "") -> str:
    module = path.resolve().relative_to(PACKAGE).as_posix()
    return f"[`{name or module}`](../../src/sinkbook/{module})"


def _table(headers: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headers, ["---"] * len(headers), *rows])


def _requirement(listed: Catalogue, entry: Entry) -> list[str]:
    where = [_link(Path(inspect.getfile(listed.function(entry.rule, RULES))), entry.rule)] if entry.rule else []
    where += [f"finding `{code}`" for code in entry.findings]
    left = entry.left or ("Nothing" if entry.rule else "An answer")
    left += ", if it applies" * entry.conditional
    return [entry.section, f"`{entry.id}`", str(entry.text), ", ".join(where) or "Asked", left]


def _codes(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _provision(listed: Catalogue, provision: Provision) -> list[str]:
    entries = [listed.entries[listed.ids.index(name)] for name in provision.requirements]
    tested = [entry.id for entry in entries if entry.rule or entry.findings]
    asked = [entry.id for entry in entries if entry.left or not entry.rule]
    ways = {
        "Calculated": ", ".join(_link(PACKAGE / module, Path(module).name) for module in provision.calculated),
        "Checked from data": _codes([*tested, *provision.findings]),
        "Asked": _codes(asked),
        "Left to the user": provision.left,
    }
    says = provision.says or " ".join(str(entry.text) for entry in entries)
    how = "<br>".join(f"**{way}:** {what}" for way, what in ways.items() if what)
    return [provision.section, says, how, _codes(key.replace(".*.", ".") for key in provision.inputs)]


def page(name: str) -> str:
    listed = catalogue(name)
    parts = [
        f"# {METHODOLOGIES[name].title}",
        "<!-- Made by scripts/methodology_pages.py. -->",
        f'To use this methodology, write `methodology = "{name}"` under `[project]`. This page summarises its text and '
        "shows how Sinkbook meets each part. Only the published text is binding. "
        "[Requirements](../reference/requirements.md) explains how to answer the questions.",
        "## Every provision, by section",
        "Names such as `no-flooding` are requirements, and the tables further down describe them. If a requirement is "
        "both checked and asked, Sinkbook tests your data first, and asks you only what the data cannot show.",
    ]
    for tool, listed_in_it in groupby(provisions(name), lambda provision: provision.tool):
        rows = [_provision(listed, provision) for provision in listed_in_it]
        parts += [f"### {tool}, a tool that this methodology uses"] * bool(tool)
        parts.append(_table(["Section", "The text asks", "How it is met", "Inputs"], rows))
    for subject, title in SUBJECTS.items():
        if rows := [_requirement(listed, entry) for entry in listed.entries if entry.subject == subject]:
            parts += [f"## {title}", _table(["Section", "Id", "Requirement", "Tested by", "Left to the user"], rows)]
    if procedure := listed.additionality:
        where = _link(Path(inspect.getfile(listed.function(procedure.procedure, PROCEDURES))), procedure.procedure)
        parts += [
            "## Steps of additionality",
            f"[Additionality](../reference/additionality.md) says what to enter for each step. The code is in {where}.",
            _table(["Section", "Step"], [[section, str(TITLES[step])] for step, section in procedure.steps.items()]),
        ]
    return "\n\n".join(parts) + "\n"


def index() -> str:
    rows = [
        [f"[{rules.title}]({name}.md)", f"`{name}`", str(purposes()[name])] for name, rules in METHODOLOGIES.items()
    ]
    parts = [
        "# Methodologies",
        "<!-- Made by scripts/methodology_pages.py. -->",
        "Choose a methodology here. Its page goes through the published text by section, and shows how Sinkbook meets "
        "it.",
        _table(["Methodology", "Id", "What it is for"], rows),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGES.mkdir(parents=True, exist_ok=True)
    (PAGES / "README.md").write_text(index(), encoding="utf-8", newline="\n")
    for methodology in METHODOLOGIES:
        (PAGES / f"{methodology}.md").write_text(page(methodology), encoding="utf-8", newline="\n")
