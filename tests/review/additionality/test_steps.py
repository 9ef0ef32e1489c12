"""Each branch of the steps. The verdicts are read off ProClima v2.2 §11, BCR0001 v5.0 §12 and AR-TOOL02."""

import pytest
from land_uses import (
    ACM,
    AM10,
    BARRED,
    CATTLE,
    COSTS_ONLY,
    CROPS,
    LOSING,
    PROCLIMA,
    RANKED,
    SLOW,
    TREES,
    V3,
    V5,
    analysed,
    barrier,
    money,
    worth,
)
from reviewed import PROOF, requirement


def case(methodology, verdict, step, status, baseline=..., **keys):
    return pytest.param(methodology, verdict, step, status, baseline, keys, id=f"{methodology} {step} {status}")


CASES = [
    case(V3, "met", "alternatives", "met", "Cattle", **BARRED),
    case(V3, "open", "alternatives", "open", alternative=[TREES, CROPS], **BARRED),
    case(V3, "open", "alternatives", "open", alternative=[TREES, CATTLE | {"evidence": []}], **BARRED),
    case(V3, "open", "alternatives", "open", None, alternative=[]),
    case(
        V3,
        "open",
        "legality",
        "open",
        alternative=[TREES, {"name": "Cattle", "kind": "continuation", **PROOF}],
        **BARRED,
    ),
    case(
        V3,
        "met",
        "legality",
        "met",
        alternative=[TREES, CATTLE | {"lawful": False, "noncompliance_share": 0.3}],
        **BARRED,
    ),
    case(
        V3,
        "failed",
        "legality",
        "failed",
        alternative=[TREES, CATTLE | {"lawful": False, "noncompliance_share": 0.29}],
        **BARRED,
    ),
    case(V3, "failed", "legality", "failed", alternative=[TREES | {"lawful": False}, CATTLE, CROPS], **BARRED),
    case(V3, "open", "baseline", "open", None, alternative=RANKED, **BARRED),
    case(V3, "open", "investment", "open"),
    case(V3, "met", "investment", "met", investment=money("simple_cost"), flows={"Trees": COSTS_ONLY}),
    case(V3, "failed", "investment", "failed", investment=money("simple_cost"), flows={"Trees": worth(-900)}),
    case(
        V3,
        "open",
        "investment",
        "open",
        investment=money("simple_cost"),
        flows={"Trees": COSTS_ONLY, "Cattle": worth(5)},
    ),
    case(V3, "open", "investment", "open", investment=money("simple_cost"), flows={"Trees": [(2, 0, 0)]}),
    case(V3, "met", "investment", "met", **LOSING),
    case(V3, "failed", "investment", "failed", investment=money("benchmark"), flows={"Trees": worth(0)}),
    case(V3, "open", "investment", "open", investment=money("benchmark", evidence=[]), flows={"Trees": worth(-500)}),
    case(V3, "open", "investment", "open", investment=money("benchmark"), flows={"Trees": [(0, 1000, 0), (1, 0, 5)]}),
    case(V3, "open", "investment", "open", investment=money("benchmark"), flows={"Cattle": worth(5)}),
    case(
        V3,
        "met",
        "investment",
        "met",
        investment=money("comparison"),
        flows={"Trees": worth(100), "Cattle": worth(600)},
    ),
    case(
        V3,
        "failed",
        "investment",
        "failed",
        investment=money("comparison"),
        flows={"Trees": worth(-100), "Cattle": worth(-200)},
    ),
    case(V3, "open", "investment", "open", investment=money("comparison"), flows={"Trees": worth(-100)}),
    case(
        V3,
        "open",
        "investment",
        "open",
        investment=money("comparison"),
        flows={"Trees": worth(0), "Cattle": [(9, 0, 5000)]},
    ),
    # 10% less cost is worth 100, so it turns a loss of 100 and not one of 101.
    case(V3, "met", "sensitivity", "met", investment=money("benchmark"), flows={"Trees": worth(-101)}),
    case(V3, "failed", "sensitivity", "failed", investment=money("benchmark"), flows={"Trees": worth(-100)}),
    case(
        V3,
        "failed",
        "sensitivity",
        "failed",
        investment=money("benchmark", sensitivity=0.2),
        flows={"Trees": worth(-101)},
    ),
    case(V3, "met", "investment", "failed", investment=money("benchmark"), flows={"Trees": worth(50)}, **BARRED),
    case(V3, "met", "barriers", "met", **BARRED),
    case(V3, "failed", "barriers", "failed", alternative=RANKED, barrier=[barrier("Crops")]),
    case(V3, "failed", "barriers", "failed", barrier=[barrier("Trees", "Cattle")]),
    case(V3, "open", "barriers", "open", barrier=[barrier("Trees", evidence=["lost.pdf"])]),
    case(V3, "open", "registration", "open", barrier=[barrier("Trees", lifted_by="")]),
    # The gap of 500 closes at 500 / (80 / 1.1 + 80 / 1.21) = 3.60 a credit, with a reserve of 20%.
    case(V3, "met", "registration", "met", **LOSING | {"investment": money("benchmark", carbon_price=3.61)}),
    case(V3, "failed", "registration", "failed", **LOSING | {"investment": money("benchmark", carbon_price=3.59)}),
    case(
        V3,
        "met",
        "registration",
        "met",
        **LOSING | {"investment": money("benchmark", carbon_price=1)},
        registration={"effect": "It brings a partner", **PROOF},
    ),
    case(
        V3,
        "open",
        "registration",
        "open",
        **LOSING | {"investment": money("benchmark", carbon_price=1)},
        registration={"effect": "It brings a partner"},
    ),
    case(PROCLIMA, "met", "positive_list", "met", alternative=[], strata=[{"area_ha": 199.99}]),
    case(PROCLIMA, "open", "positive_list", "not_applicable", strata=[{"area_ha": 200}]),
    case(
        PROCLIMA,
        "met",
        "positive_list",
        "met",
        strata=[{"area_ha": 400, "restoration_fraction": 1}, {"stratum": "B", "area_ha": 600}],
    ),
    case(
        PROCLIMA,
        "open",
        "positive_list",
        "not_applicable",
        strata=[{"area_ha": 399, "restoration_fraction": 1}, {"stratum": "B", "area_ha": 601}],
    ),
    case(PROCLIMA, "met", "positive_list", "met", project={"activity": "restoration"}),
    case(PROCLIMA, "met", "positive_list", "met", strata=[{"area_ha": 333.3, "native_fraction": 0.6}]),
    case(PROCLIMA, "open", "positive_list", "not_applicable", strata=[{"area_ha": 333.3, "native_fraction": 0.59}]),
    case(PROCLIMA, "met", "positive_list", "met", community_evidence=["proof.txt"]),
    case(PROCLIMA, "open", "positive_list", "not_applicable", community_evidence=["lost.pdf"]),
    case(PROCLIMA, "met", "positive_list", "met", strata=[{"area_ha": 500, "low_aptitude_fraction": 0.6}]),
    case(PROCLIMA, "open", "positive_list", "not_applicable", strata=[{"area_ha": 500, "low_aptitude_fraction": 0.59}]),
    case(
        PROCLIMA,
        "met",
        "positive_list",
        "met",
        strata=[{"area_ha": 500, "low_aptitude_fraction": 0.3}],
        project={"activity": "oil_palm"},
    ),
    case(
        PROCLIMA,
        "open",
        "positive_list",
        "not_applicable",
        strata=[{"area_ha": 500, "low_aptitude_fraction": 0.29}],
        project={"activity": "oil_palm"},
    ),
    case(
        PROCLIMA,
        "failed",
        "legality",
        "failed",
        alternative=[TREES, CATTLE | {"lawful": False}],
        strata=[{"area_ha": 50}],
    ),
    case(V5, "met", "surplus", "met", **BARRED),
    case(V5, "failed", "surplus", "failed", required_by_law=True, **BARRED),
    case(V5, "open", "surplus", "open", required_by_law=None, **BARRED),
    case(V5, "failed", "barriers", "failed", barrier=[barrier("Trees", kind="ecological")]),
    case(V5, "open", "common_practice", "open", common_practice=None, **BARRED),
    case(V5, "open", "common_practice", "open", common_practice={}, **BARRED),
    case(V5, "failed", "common_practice", "failed", common_practice={"similar": [{"name": "Mill"}], **PROOF}, **BARRED),
    case(
        V5,
        "met",
        "common_practice",
        "met",
        common_practice={
            "similar": [{"name": "Mill", "registered": True}, {"name": "Farm", "distinction": "Subsidised"}],
            **PROOF,
        },
        **BARRED,
    ),
    case(V5, "met", "decisive", "met", **LOSING),
    case(
        V5, "failed", "decisive", "failed", **LOSING | {"investment": money("benchmark", carbon_price=3.59)}, **BARRED
    ),
    case(V5, "open", "decisive", "open", barrier=[barrier("Trees", lifted_by="")]),
    case(AM10, "open", "alternatives", "open", **BARRED),
    case(
        AM10, "met", "baseline", "met", "Cattle", alternative=[TREES, CATTLE, SLOW], barrier=[barrier("Trees", "Slow")]
    ),
    case(
        AM10,
        "failed",
        "baseline",
        "failed",
        None,
        alternative=[TREES, CATTLE, SLOW, CROPS],
        barrier=[barrier("Trees", "Slow", "Cattle")],
    ),
    # AR-TOOL02 ¶18.
    case(ACM, "failed", "barriers", "failed", barrier=[barrier("Cattle")]),
    case(ACM, "failed", "barriers", "failed", barrier=[barrier("Cattle", "Trees")]),
    case(ACM, "open", "investment", "open"),
    case(ACM, "met", "baseline", "met", "Cattle", **BARRED),
    case(ACM, "met", "baseline", "met", "Crops", alternative=RANKED, **BARRED),
    case(ACM, "open", "baseline", "open", None, alternative=[TREES, CATTLE, CROPS], **BARRED),
    # ¶22.
    case(
        ACM,
        "met",
        "baseline",
        "met",
        "Cattle",
        investment=money("simple_cost"),
        flows={"Trees": COSTS_ONLY, "Cattle": worth(5)},
    ),
    case(
        ACM,
        "failed",
        "baseline",
        "failed",
        alternative=[TREES | {"removals_tco2e": 200}, RANKED[1]],
        investment=money("simple_cost"),
        flows={"Trees": COSTS_ONLY, "Cattle": COSTS_ONLY},
    ),
    # ¶28 and ¶31.
    case(
        ACM,
        "met",
        "baseline",
        "met",
        "Crops",
        alternative=RANKED,
        investment=money("comparison"),
        flows={"Trees": worth(0), "Cattle": worth(50), "Crops": worth(600)},
    ),
    case(
        ACM,
        "open",
        "baseline",
        "open",
        alternative=RANKED,
        investment=money("comparison"),
        flows={"Trees": worth(0), "Cattle": worth(600)},
    ),
    case(
        ACM,
        "failed",
        "investment",
        "failed",
        investment=money("comparison"),
        flows={"Trees": worth(9), "Cattle": worth(5)},
    ),
    case(
        ACM,
        "failed",
        "sensitivity",
        "failed",
        investment=money("comparison"),
        flows={"Trees": worth(5), "Cattle": worth(9)},
    ),
    case(
        ACM,
        "met",
        "sensitivity",
        "met",
        "Cattle",
        alternative=RANKED,
        investment=money("comparison"),
        flows={"Cattle": worth(600), "Crops": worth(0)},
        **BARRED,
    ),
    case(
        ACM,
        "met",
        "sensitivity",
        "failed",
        "Crops",
        alternative=RANKED,
        investment=money("comparison"),
        flows={"Cattle": worth(9), "Crops": worth(0)},
        **BARRED,
    ),
    # ¶29.
    case(
        ACM,
        "met",
        "baseline",
        "met",
        "Crops",
        alternative=RANKED,
        investment=money("benchmark"),
        flows={"Trees": worth(-500), "Cattle": worth(-9), "Crops": worth(9)},
    ),
    case(
        ACM,
        "met",
        "baseline",
        "met",
        "Cattle",
        alternative=RANKED,
        investment=money("benchmark"),
        flows={"Trees": worth(-500), "Cattle": worth(-9), "Crops": worth(-5)},
    ),
    case(
        ACM,
        "failed",
        "investment",
        "failed",
        investment=money("benchmark"),
        flows={"Trees": worth(1), "Cattle": worth(600)},
    ),
    case(
        ACM,
        "met",
        "baseline",
        "met",
        "Cattle",
        alternative=RANKED,
        investment=money("benchmark"),
        flows={"Cattle": worth(-9), "Crops": worth(-5)},
        **BARRED,
    ),
    # ¶34.
    case(
        ACM, "failed", "common_practice", "failed", common_practice={"similar": [{"name": "Mill"}], **PROOF}, **BARRED
    ),
]


@pytest.mark.parametrize(("methodology", "verdict", "step", "status", "baseline", "keys"), CASES)
def test_branch(tmp_path, methodology, verdict, step, status, baseline, keys):
    calculation = analysed(tmp_path, methodology, **keys)
    analysis = calculation.review.additionality
    steps = {each.id: each for each in analysis.steps}
    assert (analysis.status, steps[step].status) == (verdict, status), [
        (each.id, str(each.reason)) for each in analysis.steps
    ]
    assert requirement(calculation, "additionality").status == verdict
    assert baseline is ... or analysis.baseline == baseline
    assert calculation.results()["additionality"]["status"] == verdict


def test_a_barriers_description_gets_no_second_full_stop(tmp_path):
    steps = analysed(tmp_path, V3, barrier=[barrier("Trees", description="No loans.")]).review.additionality.steps
    assert "prevented by: No loans. No barrier" in next(str(one.reason) for one in steps if one.id == "barriers")
