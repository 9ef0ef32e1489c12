"""A shared equation cites the project's own methodology, or says that the rule is Sinkbook's."""

from datetime import date

import pytest
from projects import build, write_rows

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.core.language import show

OWN = "Sinkbook's own rule"


@pytest.mark.parametrize(
    ("methodology", "leakage", "baseline_soil", "plantings"),
    [
        ("bcr0001-5.0", "BCR0001 v5.0, §14.4", "BCR0001 v5.0, §9.1", "BCR0001 v5.0, §17.4.2"),
        ("bcr0001-3.0", OWN, OWN, "BCR0001 v3.0, §16.2"),
        ("proclima-2.2", OWN, OWN, "ProClima v2.2, §15.2"),
        ("ar-acm0003-2.0", OWN, OWN, OWN),
        ("vcs-ar-acm0003", OWN, OWN, OWN),
        ("iki-afolu", OWN, OWN, OWN),
    ],
)
def test_no_equation_cites_another_methodology(tmp_path, methodology, leakage, baseline_soil, plantings):
    day = date(2010, 1, 1)
    planting = {"stratum": "A", "species": "default", "planted": day, "area_ha": 100, "trees_per_ha": 1000}
    write_rows(tmp_path / "plantings.csv", [planting])
    build(
        tmp_path,
        methodology,
        strata=[{"baseline_soil_change_tc_ha_yr": 0.1}],
        displacement=[{"date": day, "area_ha": 2, "tree_agb_t_ha": 30, "uncertainty": 0.2}],
        other_leakage=[{"kind": "transport", "tco2e": 10, "upper_tco2e": 14}],
        establishment=[{"plantings": "plantings.csv"}],
    )
    calculation = calculate(Folder(tmp_path), queried=False)
    book = calculation.book
    assert book["other_leakage"].tco2e.source == book["displacement"].tco2e.source == leakage
    assert book["strata"].baseline_soil_tco2e_ha_yr.source == baseline_soil
    assert book["plantings"].planted_ha.source == plantings
    assert ("leakage-upper-bound" in calculation.project.findings.readings) == (leakage != OWN)
    if leakage == OWN:
        assert show(book["other_leakage"].tco2e.source, "es") == "Regla propia de Sinkbook"
        assert not [column for column in book.formulas() if "BCR0001 v5.0" in str(column.source)]
