"""The equations as the report and the documents set them. Expected symbols are those of the methodologies' texts."""

import pytest
import workbook_projects
from internal_names import internal_names
from projects import build, monitoring
from reference_cases import INVENTED
from report_files import Page, word, worked_out
from sealed_projects import sealed_once
from symbol_faults import symbol_faults

from sinkbook import example
from sinkbook.book import Book, Formula, Input
from sinkbook.book.math_layout import as_text
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.language import _
from sinkbook.defaults.factors import parameters
from sinkbook.methodologies.registry import METHODOLOGIES
from sinkbook.reports.document.chapters import compose
from sinkbook.reports.document.chapters.species_equations import species_equations
from sinkbook.reports.document.html import chapters_html
from sinkbook.reports.document.model import Equation, plain
from sinkbook.reports.document.word import report_docx
from sinkbook.reports.filings.filing import Filing
from sinkbook.reports.filings.parts.equations import monitoring_equations, projection_equations

EXAMPLES = "plantation", "reserve", "landscape"


@pytest.fixture(scope="module")
def calculations(tmp_path_factory):
    folders = dict(INVENTED)
    for name in EXAMPLES:
        example.write(folders.setdefault(name, tmp_path_factory.mktemp(name)), name)
    for make in (*workbook_projects.RARE, sealed_once):
        make(folders.setdefault(make.__name__, tmp_path_factory.mktemp(make.__name__)))
    runnable = {name: folder for name, folder in folders.items() if not name.startswith("plots-")}
    return {name: calculate(Folder(folder), stakes=False) for name, folder in runnable.items()}


def set_out(blocks):
    return {as_text(one.formula): one for one in blocks if isinstance(one, Equation)}


def test_every_term_has_a_symbol_and_no_two_of_one_equation_look_the_same(calculations):
    assert {one.methodology.id for one in calculations.values()} == set(METHODOLOGIES)
    assert sorted({fault for one in calculations.values() for fault in symbol_faults(one.book)}) == []
    assert all(one.symbol for one in parameters().values())


def test_that_check_finds_a_missing_symbol_and_a_shared_one():
    table = Book().table("strata", _("Strata"), 1, index="i")
    table.one, table.other = Input(1, _("Area"), symbol="A"), Input(2, _("Area"), symbol="A")
    table.both = Formula(table.one + table.other, _("Area"), "", "")
    assert list(symbol_faults(table.book)) == [
        "strata.both has no symbol",
        "In strata.both, A[i] stands for both strata.one and strata.other",
    ]


def test_the_main_equations_lead_from_a_stem_to_the_credits_of_the_period(calculations):
    calculation = calculations["plantation"]
    for period in 0, 1:
        main = set_out(monitoring_equations(Filing(calculation, period)))
        results = [formula.partition(" = ")[0] for formula in main]
        way = ["B[EQ,l]", "c[TREE,l]", "ΔC[TREE,i,t]", "ΔC[PROJ,t]", "ΔC[CRED,t]", "RES[t]", "CR[ISS,t]"]
        assert [one for one in results if one in way] == way and len(main) < 50
        issuable = calculation.results()["periods"][period]["credits"]["issuable"]
        assert as_text(main["CR[ISS,t] = CR[GROSS,t] − RP[t] − RES[t]"].worked[1]).endswith(f" = {issuable:,}")
    assert not any(one.worked for one in set_out(monitoring_equations(Filing(calculation))).values())


@pytest.mark.parametrize(
    ("name", "formula", "citation"),
    [
        ("plantation", "SOC[INITIAL,i] = SOC[REF,i] × f[LU,i] × f[MG,i] × f[IN,i]", "AR-TOOL16 v01.1.0, eq. 1"),
        ("reserve", "ΔC[AR-CDM,y] = ΔC[P,y] − PE[y] − ΔC[BSL,y] − LE[y]", "AR-AM0010 v04, eq. B24"),
        ("landscape", "ER[PLAN,m,y] = BE[PLAN,m,y] − PE[PLAN,m,y] − LE[PLAN,m,y]", "§4.1, eq. 1, 2"),
    ],
)
def test_a_methodologys_own_equations_are_among_the_main_ones(calculations, name, formula, citation):
    assert citation in set_out(projection_equations(Filing(calculations[name])))[formula].citation


def test_every_project_has_main_equations_whose_symbols_are_explained_with_no_internal_name(calculations):
    for name, calculation in calculations.items():
        filing = Filing(calculation)
        main = set_out([*projection_equations(filing), *monitoring_equations(filing)]).values()
        meanings = [plain([one.label, *(meaning for _symbol, meaning, _unit in one.symbols)], "en") for one in main]
        assert main and not internal_names(" ".join(meanings)), name


def test_the_annex_is_mathml_in_html_and_equations_in_word_and_a_species_name_stays_text(tmp_path):
    species = {name: {"agb_kg": kg, "source": "Invented"} for name, kg in (("<b>&", "2 * dbh"), ("default", "dbh^2"))}
    stocks = [monitoring(2015, {"A": [60, 70]})]
    worked_out(tmp_path, monitorings=stocks, species=species)
    trees = tmp_path / "1" / "trees.csv"
    header, first, *rest = trees.read_text(encoding="utf-8").splitlines()
    trees.write_text("\n".join([f"{header},species", f"{first},<b>&", *(f"{row}," for row in rest)]), encoding="utf-8")
    calculation = calculate(Folder(tmp_path), stakes=False)
    page = Page(chapters_html(calculation, ["equations"]))
    assert {"math", "msub", "mfrac", "munder", "mtable"} <= set(page.tags) and "b" not in page.tags
    assert "(<b>&)" in page.text and not internal_names(page.text)
    body = word(report_docx(compose(calculation, ["equations"]))).element.body
    assert body.xpath(".//m:f") and body.xpath(".//m:nary") and "(<b>&)" in body.xpath(".//m:t/text()")


def test_every_equation_says_what_it_rests_on_and_explains_its_own_symbols(calculations):
    [chapter] = compose(calculations["plantation"], ["equations"]).chapters
    equations = set_out(chapter.blocks)
    assert len(equations) > 200 and all(plain(one.citation, "en") and one.symbols for one in equations.values())
    assert plain(equations["t[START,y] = t[END,y] − 1"].citation, "en") == "Sinkbook's own arithmetic"
    [leakage] = [one for formula, one in equations.items() if formula.startswith("LK[y] = ")]
    meanings = [plain(meaning, "en") for _symbol, meaning, _unit in leakage.symbols]
    assert meanings[1:3] == ["Leakage (Displaced farming)", "Leakage (Other leakage)"]
    assert meanings[-1].startswith("y: Project year")


def test_a_worked_line_names_its_case_in_the_readers_language(calculations):
    main = set_out(projection_equations(Filing(calculations["landscape"]))).values()
    cases = " ".join(plain(one.worked[0], "es") for one in main)
    assert "Escenario: Línea base" in cases and "baseline" not in cases


def test_a_species_equation_is_set_with_its_symbols_and_a_borrowed_one_keeps_its_source(tmp_path):
    default = {"agb_kg": "0.05 * (rho * dbh^2 * h)^0.9", "wood_density": 0.5, "source": "The lender's"}
    species = {"Oak": {"growth": {"agb_t_ha": "90 * (1 - exp(-0.1 * age))"}, "source": "The oak's"}, "default": default}
    project = calculate(Folder(build(tmp_path, species=species, strata=[{"species": "Oak"}])), stakes=False).project
    equations = set_out(species_equations(project, "es"))
    assert {formula: one.citation for formula, one in equations.items()} == {
        "B[AG] = 0,05 × (D × DBH^(2) × H)^(0,9)": "The lender's",
        "G = 90 × (1 − exp(−0,1 × AGE))": "The oak's",
    }
    stem = next(iter(equations.values()))
    assert plain(stem.label, "en") == "Oak, All other species: Above-ground biomass of a stem"
    assert [unit for _symbol, _meaning, unit in stem.symbols] == ["kg", "t/m³", "cm", "m"]
