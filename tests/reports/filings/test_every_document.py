"""Every word of the three documents, taken from their model. The pattern of an internal name is the tests' own."""

import re
from dataclasses import fields
from datetime import date

import pytest
from internal_names import internal_names
from projects import SPECIES, build, monitoring

from sinkbook import example
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.language import Text, catalogue
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.reports.document.chapters.summary import summary
from sinkbook.reports.document.model import Equation, Figure, Headline, Styled, plain, runs
from sinkbook.reports.filings.composing import Composer
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.outline import KINDS
from sinkbook.reports.filings.reported_period import filing_for_period

OWN = {
    "iki-afolu": {"iki": {"lifetime_years": 30, "funding_share": 0.5}},
    "ar-am0010-04": {"baseline_forestry": {"region_area_ha": 1e5, "planted_ha_yr": 0}},
}
#: The programmes' texts that each methodology may name. The IKI guidance lists AR-ACM0003 among those to use.
MAY_NAME = {
    "bcr0001-5.0": {"BCR0001 v5.0"},
    "bcr0001-3.0": {"BCR0001 v3.0"},
    "proclima-2.2": {"ProClima"},
    "ar-acm0003-2.0": {"AR-ACM0003"},
    "vcs-ar-acm0003": {"AR-ACM0003"},
    "ar-am0010-04": {"AR-AM0010"},
    "iki-afolu": {"IKI AFOLU", "AR-ACM0003"},
}
NAMED = re.compile(r"BCR0001(?: v\d\.0)?|ProClima|AR-ACM0003|AR-AM0010|IKI AFOLU")


def texts(part, lang):
    """Symbols are left out, since their subscripts would pass for internal names."""
    if isinstance(part, str | Text | Figure | Styled):
        yield "".join(run.text for run in runs(part, lang) if run.math is None)
    elif isinstance(part, list | tuple):
        yield from (text for one in part for text in texts(one, lang))
    elif isinstance(part, Equation):
        yield from texts([part.label, part.citation, part.symbols, part.worked and part.worked[0]], lang)
    elif isinstance(part, Headline):
        yield from texts([part.label, part.detail], lang)


def documents(calculation):
    for kind in KINDS:
        last = len(calculation.project.settings.monitoring) - 1
        filing = filing_for_period(calculation, last) if kind == "monitoring_report" else Filing(calculation)
        report = Composer(kind, filing).document()
        blocks = [*report.front, *(block for chapter in report.chapters for block in chapter.blocks)]
        parts = [getattr(block, one.name) for block in blocks for one in fields(block) if one.name != "tone"]
        equations = [block for block in blocks if isinstance(block, Equation)]
        titles = [report.title, *(chapter.title for chapter in report.chapters)]
        yield kind, "\n".join(texts([titles, parts, equations], calculation.lang))


@pytest.mark.parametrize(("methodology", "lang"), [*((name, "en") for name in METHODOLOGIES), ("bcr0001-5.0", "es")])
def test_no_document_of_an_unfinished_project_shows_an_internal_name(tmp_path, methodology, lang):
    stratum = {"tree_cover": 0.4, "forest_agb_t_ha": 200, "forest_growth_t_ha_yr": 5, "shrub_cover": None}
    build(
        tmp_path,
        methodology,
        strata=[{} if methodology == "ar-am0010-04" else stratum],
        monitorings=[monitoring(2015, {"A": [20, 80]})],
        species={"default": SPECIES | {"growth": {"agb_t_ha": "10 * age"}}},
        disturbance=[{"date": date(2012, 5, 5), "stratum": "A", "area_ha": 7, "kind": "fire"}],
        **OWN.get(methodology, {}),
    )
    calculation = calculate(Folder(tmp_path), lang=lang, stakes=False)
    assert any(internal_names(one.message.render(lang)) for one in calculation.findings)
    for kind, text in documents(calculation):
        assert len(text) > 3000 and not internal_names(text), kind
        assert not re.search(r"\* age|\bdbh\b", text), kind
        assert set(NAMED.findall(text)) <= MAY_NAME[methodology], kind


def test_a_document_explains_a_small_burn_and_lists_no_default_of_another_climate(tmp_path):
    build(
        tmp_path,
        "ar-acm0003-2.0",
        strata=[{"area_ha": 100, "climate": "tropical_moist"}],
        monitorings=[monitoring(2015, {"A": [20, 80]}), monitoring(2020, {"A": [60, 120]})],
        species={"default": SPECIES | {"growth": {"agb_t_ha": "10 * age"}}},
        fire=[
            {"date": date(2010, 2, 1), "stratum": "A", "area_ha": 1, "kind": "site_preparation"},
            {"date": date(2017, 5, 5), "stratum": "A", "area_ha": 20, "kind": "wildfire"},
        ],
        parameters={"gwp_ch4": {"value": 30, "source": "A national rule"}},
    )
    calculation = calculate(Folder(tmp_path), stakes=False)
    written = dict(documents(calculation))
    assert "too little of the project burnt" in written["project_document"]
    for kind in "project_document", "monitoring_plan":
        assert "Methane from burning tropical forest" in written[kind]
        assert not re.search("boreal forest|temperate forest|burning other forest", written[kind])
    facts = dict(list(summary(calculation))[-1].pairs)
    assert "IPCC" not in plain(facts[Text("Global warming potentials")], "en")


def test_the_spanish_example_is_filed_wholly_in_spanish_with_its_second_crew(tmp_path):
    example.write(tmp_path, lang="es")
    calculation = calculate(Folder(tmp_path), stakes=False)
    assert {one.status for one in calculation.review.requirements} == {"met", "not_applicable"}
    assert not calculation.queries and len(calculation.controls) == 2
    assert all(list(one.verdicts().values()) == [True] * 4 for one in calculation.controls)
    english = {message for message, spanish in catalogue("es").items() if message != spanish}
    for kind, text in documents(calculation):
        assert not re.findall(r"\b(?:the|and|of|for|with|is)\b", text), kind
        assert not english & set(text.splitlines()) - set(catalogue("es").values()), kind
        assert not internal_names(text), kind
