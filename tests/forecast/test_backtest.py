from dataclasses import asdict

import numpy as np
import pandas as pd
import pytest

from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.steps import figure, table
from rlcvar.reserving.calibration import load_calibration
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.calibration import (
    PastErrors,
    calibrated_multiples,
    conformal_multiples,
    past_errors,
)
from rlcvar.studies.forecast.backtest.cases import cases
from rlcvar.studies.forecast.backtest.scores import calibration_to_ship, coverage_curves, score, summarise
from rlcvar.studies.forecast.steps import backtest_calibration


def as_cells(square, first_year, company="1"):
    years, lags = np.indices(np.shape(square))
    return pd.DataFrame(
        {
            "lob": "wkcomp",
            "company": company,
            "accident_year": first_year + years.ravel(),
            "lag": 1 + lags.ravel(),
            "paid": np.ravel(square).astype(float),
        }
    )


def calendar_year(cells):
    return cells["accident_year"] + cells["lag"] - 1


@pytest.fixture(scope="module")
def market():
    random = np.random.default_rng(0)
    return pd.concat(
        [
            as_cells(random.gamma(20, 50 * 0.7 ** np.arange(10), (10, 10)).cumsum(axis=1), year, str(company))
            for year in (1988, 1998)
            for company in range(30)
        ],
        ignore_index=True,
    )


def test_a_case_is_fitted_on_what_was_known_and_judged_on_what_followed():
    (case,) = cases(as_cells([[100, 220, 242], [100, 180, 200], [50, 90, -5]], 2000), 2000, 3)
    assert case.reserve == pytest.approx(18 + 60)
    assert case.outcome == 20 - 55


def test_incomplete_triangles_and_known_zeros_are_left_out():
    square = np.ones((3, 3))
    zero = as_cells(square - np.diag([0, 1, 0]), 2000, "zero")
    cells = pd.concat([as_cells(square, 2000, "kept"), as_cells(square, 2000, "short")[:-1], zero])
    assert [case.company for case in cases(cells, 2000, 3)] == ["kept"]


def test_conformal_ranks_worked_by_hand():
    errors = np.arange(19.0, 0, -1)
    assert conformal_multiples(errors, np.array([0.5, 0.51, 0.95, 0.99])).tolist() == [10, 11, 19, 19]


def test_the_level_is_raised_to_suit_the_worst_period():
    usual, full, level = np.arange(1.0, 20), np.arange(1.0, 100), np.array([0.5])
    # The bad period's median, 14, has rank 14 of 20 in the usual one: so the 70th of 100 is taken.
    assert calibrated_multiples(PastErrors(full, 1997, {1997: usual, 2002: usual + 4}), level) == [70]
    assert calibrated_multiples(PastErrors(full, 1997, {1997: usual, 2002: usual - 4}), level) == [50]


def test_scores_worked_by_hand():
    found = score(np.array([100.0, 100, 800]), np.array([[10.0], [30], [40]]), np.array([110.0, 131, 700]))
    assert [found[name][0] for name in ("coverage", "width", "total_width")] == pytest.approx(
        [2 / 3, 0.1, 0.08]
    )


def test_summary_of_a_known_curve():
    levels = np.arange(1, 1000) / 1000
    names = {"lob": "all", "method": "mack", "edition": "e", "triangles": 9, "width": 1.0, "total_width": 1.0}
    row = summarise(pd.DataFrame({**names, "level": levels, "coverage": levels**2}), [0.9]).iloc[0]
    assert [row["coverage"], row["interval_coverage"], row["ks"]] == pytest.approx([0.81, 0.8, 0.25])


def test_nothing_after_2007_reaches_the_calibration(market):
    assert list(past_errors(market, (1988, 1998), 2007).short) == [*range(1992, 1998), 2002, 2003]
    inflated = market.assign(paid=market["paid"] * np.where(calendar_year(market) > 2007, 2, 1))
    before, after = (coverage_curves(cells, 100, 0) for cells in (market, inflated))
    pd.testing.assert_series_equal(before["multiple"], after["multiple"])
    covered = [
        summarise(curves, [0.95]).query("method == 'calibrated'")["coverage"] for curves in (before, after)
    ]
    assert covered[0].min() > 0.8 and covered[1].max() == 0


@pytest.mark.parametrize("older_outcomes", [True, False])
def test_the_steps_say_when_the_older_outcomes_are_missing(market, tmp_path, capsys, older_outcomes):
    cells = market[older_outcomes | (market["accident_year"] >= 1998) | (calendar_year(market) <= 1997)]
    curves, shipped = tmp_path / "curves.parquet", tmp_path / "calibration.json"
    write_parquet(curves, coverage_curves(cells, 100, 0))
    csv, markdown, latex, png, pdf = (
        tmp_path / f"backtest.{suffix}" for suffix in ("csv", "md", "tex", "png", "pdf")
    )
    table.run(
        "backtest",
        "rlcvar.studies.forecast.tables.backtest",
        {"levels": [0.95]},
        3,
        csv,
        markdown,
        latex,
        curves=[curves],
    )
    figure.run("backtest", "rlcvar.studies.forecast.figures.backtest", {}, png, pdf, curves=[curves])

    for text in markdown.read_text(), capsys.readouterr().err:
        assert ("Only accident years 1998-2007" in text) != older_outcomes
    learned = {"conformal", "calibrated", "calibrated_older_only"} if older_outcomes else set()
    assert set(pd.read_csv(csv)["method"]) == {"mack", "bootstrap", *learned}
    if older_outcomes:
        backtest_calibration.run(curves, shipped)
        assert load_calibration(shipped).lobs == ["wkcomp"]
    else:
        with pytest.raises(RlcvarError, match="no calibration to ship"):
            backtest_calibration.run(curves, shipped)


def test_the_shipped_calibration_is_the_one_that_the_data_give(reference):
    cells = pd.concat(
        parse_cas(reference(f"cas/{cas.file_name(lob, edition)}").read_bytes()).assign(lob=lob)
        for lob in cas.LINES
        for edition in cas.EDITIONS
    )
    curves = coverage_curves(cells, 10_000, 0)
    assert asdict(calibration_to_ship(curves)) == asdict(load_calibration())

    newer = summarise(curves, [0.95]).query("lob == 'all' and edition == '1998-2007'").set_index("method")
    assert newer.loc["mack", "triangles"] == 356
    assert newer.loc[["mack", "conformal"], "coverage"].round(2).tolist() == [0.82, 0.87]
    assert round(newer.loc["calibrated_older_only", "coverage"], 2) == 0.88
    assert newer.loc["calibrated", "coverage"] > newer.loc["conformal", "coverage"]
