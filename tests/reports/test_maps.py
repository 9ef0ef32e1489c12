import pytest
from land_files import FOREST, PASTURE, box, covers, survey, to_degrees, write_geojson

from sinkbook.reports.document.drawing import Ground, Label, Line
from sinkbook.reports.maps import draw_map

PLOT = dict(zip(("plot", "stratum", "lon", "lat"), ("1", "$A$", *to_degrees(1500, -500)), strict=True))


@pytest.fixture
def land(tmp_path):
    write_geojson(tmp_path / "parcels.geojson", (box(1, 1, 1999, 999), {"parcel": "Loma", "stratum": "$A$"}))
    return survey(tmp_path, covers(tmp_path, [[FOREST, PASTURE]], [[PASTURE, PASTURE]], pixel=1000))


@pytest.mark.parametrize(
    ("lang", "words"),
    [
        ("en", {"Stratum $A$", "Excluded: Forest", "Plots (1)"}),
        ("es", {"Estrato $A$", "Excluido: Bosque", "Parcelas (1)"}),
    ],
)
def test_the_map_has_its_legend_and_a_scale(land, lang, words):
    texts = {mark.text for mark in draw_map(land, 680, lang, [PLOT]).marks if isinstance(mark, Label)}
    assert words | {"Loma", "500 m", "N"} <= texts


def test_the_scale_bar_measures_the_parcel(land):
    """The parcel was drawn 1,998 m by 998 m."""
    marks = draw_map(land, 680, "en").marks
    (ring,) = next(mark for mark in marks if isinstance(mark, Ground) and mark.edge).rings
    bar = [mark for mark in marks if isinstance(mark, Line)][-1].points
    metres_per_px = 500 / (bar[-1][0] - bar[0][0])
    assert (ring.max(axis=0) - ring.min(axis=0)) * metres_per_px == pytest.approx([1998, 998], rel=0.01)
