from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.data import cas
from rlcvar.data.cells import known_at, parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.reserving.methods import METHODS, ReservingMethod
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.forecast.backtest.accuracy import averages, other_scores, resampled_insurers, track_record
from rlcvar.studies.forecast.backtest.default_rule import selection_record
from rlcvar.studies.forecast.backtest.forecasts import Outcomes, judge, scored_with
from rlcvar.studies.forecast.backtest.methods import LEVELS, Estimate
from rlcvar.studies.forecast.figures.forecast import forecast_outcomes
from rlcvar.studies.forecast.store import shipped_forecaster
from rlcvar.studies.forecast.tables.forecast import ForecastScores, ResampledScores, forecast, forecast_misses

CELLS = pd.concat(parse_cas(packaged_copy(lob, "1998-2007")[0]).assign(lob=lob) for lob in cas.LINES)


@pytest.fixture(scope="module")
def scores():
    methods = {"forecast": ["case"], "mack": ["paid"], "pooled_blend": ["case"], "booked": ["booked"]}
    return Outcomes(CELLS, 2007).score(
        shipped_forecaster(), methods | {"paid_chain_ladder": ["paid"], "paid_bf": ["case"]}
    )


def test_scores_worked_by_hand():
    margins = 10 * np.array([NormalDist().inv_cdf(level) for level in LEVELS])
    outcome = np.array([100.0, 220.0])
    rows = pd.DataFrame(judge(Estimate(np.array([100.0, 200.0]), np.array([margins] * 2)), outcome))
    rows = rows.assign(outcome=outcome, paid=[100, 180], chain_ladder=100)
    assert rows["percentile"].tolist() == pytest.approx([0.5, 0.977], abs=0.0011)
    assert rows["crps"].tolist() == pytest.approx([2.337, 14.528], rel=0.002)  # the normal's closed form
    found = {name: value[0] for name, value in averages(rows, np.ones((1, 2))).items()}
    assert (found["mape"], found["money_error"], found["bias"]) == pytest.approx((0.025, 1 / 16, -1 / 16))
    assert (found["coverage"], other_scores(rows)["width"]) == pytest.approx((0.5, 0.6645), abs=1e-4)


def test_the_best_estimate_is_what_is_scored_and_the_median_beside_it():
    rows = pd.DataFrame({"best_estimate": [130.0], "median": 90, "outcome": 100, "paid": 100})
    found = averages(rows.assign(percentile=np.nan, crps=np.nan), np.ones((1, 1)))
    names = ["mape", "mape_of_median", "bias", "bias_of_median"]
    assert [found[name][0] for name in names] == pytest.approx([0.15, 0.05, 0.3, -0.1])


def test_a_new_reserving_method_reaches_the_tables(monkeypatch):
    def half(inputs):
        return (inputs.projections["paid"].ultimate + inputs.projections["paid"].latest) / 2

    monkeypatch.setitem(METHODS, "half", ReservingMethod("Half the reserve", half))
    cells = CELLS[CELLS["lob"] == "prodliab"]
    assert "half" in scored_with() and "half" in set(selection_record(cells, 0)["method"])
    rows = Outcomes(cells, 2007).score(
        None, {"half": ["paid"], "review_paid_chain_ladder": ["paid"]}, ["ultimate"]
    )
    halves, wholes = rows["best_estimate"].to_numpy().reshape(2, -1)
    assert halves == pytest.approx(wholes / 2)


def test_an_insurers_lines_are_resampled_together():
    weights = resampled_insurers(pd.DataFrame({"company": list("abac")}), 50, 0)
    assert (weights[0] == 1).all()
    assert (weights[:, 0] == weights[:, 2]).all()
    assert (weights[:, 0] != weights[:, 1]).any()


def test_a_critic_that_has_seen_the_outcomes_is_not_scored():
    outcomes = Outcomes(CELLS[CELLS["lob"] == "medmal"], 2007)
    with pytest.raises(AssertionError, match="has seen the outcomes"):
        outcomes.score(replace(shipped_forecaster().critic, valuation=2008), {"critic": ["case"]})


def test_the_shipped_track_record_is_the_one_that_the_data_give(scores):
    shipped, found = shipped_forecaster().about, track_record(scores)["records"]
    assert not shipped_forecaster().critic.about["upper_triangles_only"]
    assert found["forecast case lag10 all all"]["triangles"] == 356
    for key, figures in found.items():
        for name, figure in figures.items():
            assert shipped["track_record"]["records"][key][name] == pytest.approx(figure, abs=1e-5)


def test_the_studys_headline_is_the_shipped_models(scores):
    rows = scores.query("horizon == 'lag10' and method == 'forecast'")
    found = {name: each[0] for name, each in averages(rows, np.ones((1, len(rows)))).items()}
    found |= other_scores(rows)
    shown = [
        "mape",
        "mape_of_median",
        "median_ape",
        "money_error",
        "bias",
        "crps",
        "coverage",
        "coverage_75",
        "width",
    ]
    page = (Path(__file__).parents[2] / "docs" / "forecast-study.md").read_text("utf-8")
    assert " | ".join(f"**{found[name]:.3f}**" for name in shown) in page


def test_the_table(scores, tmp_path):
    write_parquet(path := tmp_path / "scores.parquet", scores)
    table = forecast(ResampledScores(scores=[path], resamples=200, seed=0, confidence=0.95))
    assert "note" not in table.attrs
    assert "lag10" not in set(table.query("method == 'booked'")["horizon"])
    ours = table.query("horizon == 'lag10' and method == 'forecast'")
    assert (
        ours.query("lob != 'all'")["triangles"].sum() == ours.query("size != 'all'")["triangles"].sum() == 356
    )
    overall = table.query("horizon == 'lag10' and lob == 'all' and size == 'all'").set_index("method")
    assert overall.loc["mack", ["coverage", "width"]].round(2).tolist() == [0.82, 0.44]  # as in the back-test
    assert overall.loc["forecast", "mape_change_high"] < 0
    gap = overall.loc["forecast", "money_error"] - overall.loc["paid_bf", "money_error"]
    assert overall.loc["forecast", "money_error_gap"] == pytest.approx(gap)

    write_parquet(path, scores.assign(upper_triangles_only=True).query("lob == 'medmal'"))
    assert (
        "upper triangles only"
        in forecast(ResampledScores(scores=[path], resamples=5, seed=0, confidence=0.9)).attrs["note"]
    )


@pytest.mark.parametrize("offline", [False, True])
def test_the_picture_says_when_the_critic_saw_upper_triangles_only(scores, tmp_path, offline):
    write_parquet(path := tmp_path / "scores.parquet", scores.assign(upper_triangles_only=offline))
    assert (
        "upper triangles only" in forecast_outcomes(ForecastScores(scores=[path])).get_supxlabel()
    ) == offline


def test_a_planted_miss_heads_the_list_of_misses(scores, tmp_path):
    planted = scores.copy()
    planted.loc[(planted["lob"] == "wkcomp") & (planted["company"] == "1767"), "best_estimate"] = 1e8
    write_parquet(path := tmp_path / "scores.parquet", planted)
    worst = forecast_misses(ForecastScores(scores=[path])).groupby("worst_by").first()
    assert worst[["lob", "company"]].to_numpy().tolist() == [["wkcomp", "1767"]] * 2


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_public_function_gives_what_was_scored(scores):
    for row in scores.query("method == 'forecast' and horizon != 'next_year'").iloc[::60].itertuples():
        book = known_at(CELLS[(CELLS["lob"] == row.lob) & (CELLS["company"] == row.company)], 2007)
        frame = book[["accident_year", "lag", "paid", "premium"]].assign(
            incurred=book["incurred"] - book["bulk"]
        )
        total = rlcvar.forecast(
            frame, lob=row.lob, unit="thousands", incurred_is="case", to=row.horizon, confidence=0.95
        ).loc["Total"]
        assert total[["best_estimate", "median", "reserve_at_confidence"]].tolist() == pytest.approx(
            [row.best_estimate, row.median, row.bound_95]
        )
