"""The named baseline, answers, faulty input and the outputs. Verdicts are read off the same texts as the steps'."""

import pytest
from land_uses import ACM, BARRED, RANKED, TREES, V3, V5, analysed, barrier, money, use, worth
from projects import errors
from recalculate import ABSENT, SOFFICE, differences, formulas, recalculate
from reviewed import YES, requirement

from sinkbook import InputError
from sinkbook.reports.document.painting import as_png
from sinkbook.reports.document.tornado import sensitivity_chart
from sinkbook.reports.workbook import write_workbook


@pytest.mark.parametrize(
    ("methodology", "named", "status"),
    [
        (V3, "Crops", "met"),
        (V3, "Trees", "failed"),
        (V3, "Mine", "failed"),
        (V3, None, "open"),
        (ACM, "Crops", "met"),
        (ACM, "Cattle", "failed"),
    ],
)
def test_the_named_baseline_must_be_one_that_the_steps_allow(tmp_path, methodology, named, status):
    uses = [*RANKED, use("Mine", lawful=False)]
    calculation = analysed(tmp_path, methodology, alternative=uses, baseline=named, **BARRED)
    assert next(step.status for step in calculation.review.additionality.steps if step.id == "baseline") == status
    # Crops are said to remove carbon, and the strata count none, so a query keeps the requirement from being met.
    assert requirement(calculation, "baseline-scenario").status == status.replace("met", "open")


def test_an_answer_serves_only_where_no_analysis_is_begun(tmp_path):
    answers = {"additionality": YES}
    elsewhere = analysed(tmp_path, V3, alternative=[], answers=answers)
    assert requirement(elsewhere, "additionality").status == "met"
    doubtful = {
        "investment": money("benchmark"),
        "flows": {"Trees": worth(50)},
        "barrier": [barrier("Trees", evidence=[])],
    }
    assert requirement(analysed(tmp_path, V3, answers=answers, **doubtful), "additionality").status == "open"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"barrier": [barrier("Tres")]}, "Did you mean Trees?"),
        ({"alternative": [TREES, TREES]}, "Two land uses are called Trees"),
        ({"alternative": [TREES, use("More", "project")]}, "Only one land use"),
        ({"investment": money("benchmark", discount_rate=12)}, "check the unit"),
        ({"investment": money("benchmark"), "flows": {"Tres": worth(0)}}, "Did you mean Trees?"),
        ({"investment": money("benchmark"), "flows": {"Trees": [(0, 5)]}}, "no revenue column"),
        ({"investment": money("benchmark"), "flows": {"Trees": [(0.5, 5, 0)]}}, "not a whole year"),
        ({"investment": money("benchmark"), "flows": {"Trees": [(0, -5, 0)]}}, "-5"),
        ({"investment": money("benchmark"), "flows": {"Trees": [(2015, 5, 0)]}}, "2015"),
    ],
)
def test_faulty_input_is_refused(tmp_path, keys, words):
    with pytest.raises(InputError):
        analysed(tmp_path, V3, **keys)
    assert words in errors(tmp_path)[0]["message"]


def test_the_chart_is_a_picture_even_with_dollar_signs_in_names(tmp_path):
    flows = {"Trees": [(0, 1000, 0, r"$\seed$"), (2, 0, 605, "Timber")]}
    analysis = analysed(tmp_path, V3, investment=money("benchmark", currency="$ US$"), flows=flows).review.additionality
    assert as_png(sensitivity_chart(analysis, 680, "es")).startswith(b"\x89PNG")


def test_a_spreadsheet_gives_the_same_analysis(tmp_path, need):
    need(SOFFICE, ABSENT)
    trees = [(0, 1000, 0, "Seedlings"), (1, 0, 0, "Nothing"), (2, 0, 605, "Timber")]
    flows = {"Trees": trees, "Cattle": [(0, 100, 0), (1, 0, 230), (2, 132, 0)], "Crops": [(2, 0, 50)]}
    workbooks = []
    for analysis in "comparison", "benchmark":
        folder = tmp_path / analysis
        write_workbook(analysed(folder, V5, alternative=RANKED, investment=money(analysis), flows=flows), folder)
        workbooks.append(folder / "workbook.xlsx")
    for saved, fresh in zip(workbooks, recalculate(workbooks, tmp_path), strict=True):
        assert differences(saved, fresh) == []
        assert "Sensitivity analysis" in {sheet for sheet, _cell in formulas(saved)}


def test_a_land_use_is_found_however_its_accents_are_stored_and_blank_money_is_queried(tmp_path):
    flows = {"Trees": worth(-500), "Ganader\u00eda": [*worth(300), (1, None, None)]}
    uses = [TREES, use("Ganaderi\u0301a", "continuation")]
    done = analysed(tmp_path, "bcr0001-5.0", flows, alternative=uses, investment=money("comparison"))
    assert [finding.row for finding in done.findings if finding.code == "cash-flow-blank"] == [6]
