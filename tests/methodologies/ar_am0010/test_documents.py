"""The documents' own parts. The vintages are those of AR-AM0010 v04, Annex 1."""

import re

from grassland_projects import REGION, grassland, survey

from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.methodologies.ar_am0010.documents import baseline_data, fixed_data, grassland_baseline
from sinkbook.reports.document.model import Paragraph, plain
from sinkbook.reports.filings.filing import Filing


def filing(folder, *args, **sections):
    return Filing(calculate(Folder(grassland(folder, *args, baseline_forestry=REGION, **sections)), stakes=False))


def column(grid, key_at, value_at):
    return {plain(row[key_at], "en"): plain(row[value_at], "en") for row in grid.rows}


def test_each_fixed_value_has_the_vintage_of_annex_1_and_its_climax_is_collected(tmp_path):
    own = filing(tmp_path, {"shrub_agb_t_ha": 2, "shrub_climax_t_ha": 7})
    values, _records = fixed_data(own)
    vintages = column(values, 0, 4)
    assert vintages["B[AB,C,SHRUB,i]"] == "Current or recent" and vintages["CF[TREE]"] == "Any date"
    assert vintages["T[CP]"] == "–"
    opening, collected = baseline_data(own)
    assert "estimates its baseline" in plain(opening.words, "en")
    assert [label.split()[0] for label in column(collected, 1, 2) if "climax" in label] == ["Shrub", "Years"]


def test_a_survey_lists_its_date_and_only_the_measurements_that_it_holds(tmp_path):
    own = filing(tmp_path, baseline_survey=[survey(2010, tree_t_ha=5, shrub_t_ha=2)])
    _values, records = fixed_data(own)
    assert column(records, 0, 2)["Surveys of the old vegetation"] == "2010-01-01"
    opening, collected = baseline_data(own)
    labels = " ".join(column(collected, 1, 2))
    assert "inside its boundary" in plain(opening.words, "en")
    assert "Diameter at breast height" in labels and "Wet weight above ground" in labels and "crown" not in labels


def test_the_project_document_says_why_the_projection_loses_more_at_the_start(tmp_path):
    """By hand: 3 t/ha of retained trees on 100 ha, at 44/12 × 0.5 × 1.25, are 687.5 t CO2e."""
    own = filing(tmp_path, {"tree_agb_t_ha": 3, "trees_retained": "yes"})
    text = " ".join(plain(one.words, "en") for one in grassland_baseline(own) if isinstance(one, Paragraph))
    assert re.search(r"counts them, 0\st\sCO2e in all. The projection takes off 68[78]\s", text)
