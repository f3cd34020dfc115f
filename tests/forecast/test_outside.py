"""The study of books from outside the CAS database."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from rlcvar.errors import RlcvarError
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.outside import outside_books, outside_rows
from rlcvar.studies.forecast.backtest.own_history import Tested as Row
from rlcvar.studies.forecast.store import shipped_forecaster
from rlcvar.studies.forecast.tables.calibration import leaving_out_each_source
from rlcvar.studies.forecast.tables.outside import ResampledOutside, forecast_outside


def summary(rows, folder):
    write_parquet(path := folder / "outside.parquet", rows)
    inputs = ResampledOutside(scores=[path], books="made up", resamples=100, seed=0, confidence=0.95)
    return forecast_outside(inputs).set_index(["scope", "method"])


def test_the_score_is_the_geometric_mean_over_books_of_summed_errors(tmp_path):
    misses = {"a": [(1, 10), (-3, 6)], "b": [(9, 4)]}  # the forecast's and chain ladder's, by year-end
    rows = [
        ("source", book, *Row(date, "later", method, 100, 100 + miss, 90, 100, 101, 101 + miss))
        for book, year_ends in misses.items()
        for date, both in enumerate(year_ends)
        for method, miss in zip(["forecast", "paid_chain_ladder"], both, strict=True)
    ]
    found = summary(pd.DataFrame(rows, columns=["source", "book", *Row._fields]), tmp_path).loc[
        "later", "forecast"
    ]
    assert found[["ratio", "worst", "coverage"]].tolist() == pytest.approx(
        [np.sqrt(4 / 16 * 9 / 4), 9 / 4, 0.75]
    )


def test_a_source_is_left_out_of_its_own_calibration():
    books = pd.DataFrame(
        {"source": source, "uplift": uplift, "widening": widening, "bias": 0, "coverage": 1, "coverage_75": 1}
        | {"ratio": 1 + abs(uplift - best), "interval_coverage": float(widening >= needed)}
        for source, best, needed in [("calm", 1.0, 1), ("wild", 1.1, 2)]
        for uplift in (1.0, 1.1)
        for widening in (1, 2)
    )
    found = leaving_out_each_source(books).set_index("source")
    assert found.loc[["calm", "wild"], ["uplift", "widening"]].to_numpy().tolist() == [[1.1, 2], [1.0, 1]]
    assert found.loc[["all", "left_out"], "interval_coverage"].tolist() == [1, 0.5]


def test_the_packaged_books_are_read_and_none_is_there_twice():
    books = {book.name: book.triangles for book in outside_books(None)}
    assert books["genins"].latest(books["genins"].paid).sum() == 34_358_090  # as in Mack (1993)
    assert books["xyz"].has_premium[0] and books["xyz"].has_incurred[0]
    assert len({np.nanmax(book.paid) for book in books.values()}) == len(books)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("book,origin,paid\na,2000,1", "needs the comma-separated columns lag"),
        ("book,origin,lag,paid\na,2000,1,5\na,2000,2,much", "row 3: paid is not a number"),
        ("book,origin,lag,paid\na,2000,0,5", "row 2: lag is not a whole number from 1"),
        ("book,origin,lag,paid\na,2000,1,5\na,2000,1,6", "row 3 repeats"),
        ("book,origin,lag,paid\na,2000,1,5\na,2000,2,6", "no book has five origins"),
    ],
)
def test_a_bad_file_is_refused_with_the_cause(tmp_path, text, cause):
    (tmp_path / "books.csv").write_text(text)
    with pytest.raises(RlcvarError, match=cause):
        outside_rows(shipped_forecaster(), outside_books(tmp_path / "books.csv"))


def test_the_manual_quotes_the_shipped_models_result(reference, tmp_path):
    rows = outside_rows(
        shipped_forecaster(), outside_books(reference("outside/books.csv")), ["to_lag10"], False
    )
    found = summary(rows, tmp_path).loc["to_lag10", "forecast"]
    page = (Path(__file__).parents[2] / "docs" / "forecast-study.md").read_text("utf-8")
    assert f"| **Forecast** | {found['books']:.0f} | **{found['ratio']:.2f}** " in page
    assert found["ratio"] < 0.75 and found["worst"] < 2
