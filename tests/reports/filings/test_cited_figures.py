"""A period's own figures, as a narrative cites them. They are held against the results."""

import pytest
from iki_projects import RICE, closing, season, without_trees

import sinkbook
from sinkbook.calculation.pipeline import calculate
from sinkbook.core.files import Folder
from sinkbook.reports.filings.cited_figures import cited
from sinkbook.reports.filings.composing import Composer
from sinkbook.reports.filings.reported_period import filing_for_period


def test_a_rice_project_cites_the_figures_of_its_period(tmp_path):
    seasons = [season(2010), season(2011, area_ha=5)]
    without_trees(tmp_path, {"funding_share": 0.5}, rice=[RICE], rice_season=seasons, monitoring=closing(2011, 2012))
    calculation = calculate(Folder(tmp_path), stakes=False)
    first, second = (one["reported"] for one in calculation.results()["iki"]["periods"])
    filing = filing_for_period(calculation, 1)
    Composer("monitoring_report", filing).document()
    assert cited(filing, "period.reported").value == second != first
    assert cited(filing, "period.reported_attributed").value == pytest.approx(second / 2)
    assert (cited(filing, "period.start"), cited(filing, "period.end")) == ("2011-01-01", "2012-01-01")
    with pytest.raises(sinkbook.InputError, match=r"It has: .*period\.reported"):
        cited(filing, "period.net")
