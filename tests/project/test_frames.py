import polars as pl

from sinkbook.project import frames


def test_only_text_that_repeats_becomes_categories_and_every_cell_stays():
    frame = pl.DataFrame(
        {
            "in_runs": ["b", "b", "b", None, None, None, "a", "a"],
            "mixed": ["1", "2", None, "1", "2", "3", "1", "2"],
            "distinct": list("stuvwxyz"),
            "number": [1.5] * 8,
        }
    )
    compact = frames.compact(frame)
    assert compact.dtypes == [pl.Categorical, pl.Categorical, pl.String, pl.Float64]
    assert compact.to_dicts() == frame.to_dicts()
    assert frames.compact(frame.clear()).columns == frame.columns
    codes, distinct = frames.coded(compact, "in_runs")
    assert (codes.tolist(), distinct) == ([0, 0, 0, 2, 2, 2, 1, 1], ["b", "a", None])
