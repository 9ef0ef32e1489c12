"""The menu's ticks, and what the ledger's page says of a query."""

import projects
from simulate import remeasured_project

import sinkbook
from sinkbook.web import steps


def test_a_yes_without_its_data_leaves_the_requirements_to_do(visit, tmp_path, monkeypatch):
    project, _truth = remeasured_project(tmp_path, "all heights", 1)
    seen, states = [], steps.states
    monkeypatch.setattr(steps, "states", lambda *given: seen.append(states(*given)) or seen[-1])
    visit(project.answer_all().folder).open("/requirements")
    assert seen[-1]["requirements"] == "todo"


def test_the_ledger_says_what_a_query_was_about(visit, tmp_path):
    sheet = projects.monitoring(2015, {"A": [58, 60, 62, 60, 59, 61, 57, 63]})
    del sheet["plots"][5], sheet["trees"][5]
    reason = {"query": "plot-numbers-skip:2015-01-01", "values": "missing = [A6]", "text": "Never laid out"}
    sinkbook.seal(projects.build(tmp_path, monitorings=[sheet], reason=[reason]), by="A", despite="Invented")
    site = visit(tmp_path)
    site.open("/results")
    words = site.open("/ledger").words
    assert "The numbering of the plots has gaps" in words and "Not given: A6" in words
