"""`rlcvar forecast --backtest`, against figures worked out from the file cut by hand."""

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.reserving.methods import METHODS, ReservingMethod
from tests.commands.test_forecast import LINES, forecast, made_up

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AUTO = pd.read_csv(LINES).query("line == 'Commercial auto'").drop(columns=["line", "ibnr"])
CALENDAR = AUTO["accident_year"] + AUTO["lag"] - 1


def table(result, name):
    return pd.DataFrame(result.attrs[name]).set_index("method" if name == "backtest" else "year_end")


def test_a_year_end_is_the_forecast_of_the_file_cut_there():
    result = forecast(AUTO, lob="comauto", backtest=True)
    year_ends, then = table(result, "backtest_year_ends"), forecast(AUTO[CALENDAR <= 2022], lob="comauto")
    assert year_ends.index.tolist() == ["2020", "2021", "2022", "2023", "2024"]
    payments = AUTO["paid"] - AUTO.groupby("accident_year")["paid"].shift()
    scored = (CALENDAR > 2022) & (AUTO["accident_year"] <= 2022) & (AUTO["lag"] <= 7)
    cells = set(zip(AUTO["accident_year"][scored].astype(str), CALENDAR[scored] - 2022, strict=True))
    expected = sum(
        row["best_estimate"] for row in then.attrs["payments"] if (row["origin"], row["year"]) in cells
    )
    assert year_ends.loc["2022", ["outcome", "best_estimate"]].tolist() == pytest.approx(
        [payments[scored].sum(), expected]
    )

    scores, outcome = table(result, "backtest"), year_ends["outcome"]
    missed = year_ends[["best_estimate", "paid_chain_ladder"]].sub(outcome, axis=0)
    errors = missed.abs().sum() / outcome.sum()
    assert scores["error"].iloc[:2].tolist() == pytest.approx(errors.tolist())
    assert scores["bias"].iloc[:2].tolist() == pytest.approx((missed.sum() / outcome.sum()).tolist())
    assert scores.loc["forecast", "held_95"] == (outcome <= year_ends["high"]).mean()
    assert f"by {errors.iloc[0]:.1%}, and chain ladder by {errors.iloc[1]:.1%}" in result.attrs["answer"][2]


def test_no_later_cell_reaches_a_forecast():
    changed = AUTO.assign(
        **{name: AUTO[name].mask(CALENDAR > 2022, 3 * AUTO[name]) for name in ("paid", "case_incurred")}
    )
    changed["premium"] = AUTO["premium"].mask(AUTO["accident_year"] > 2022, 1)
    first, second = (table(forecast(each, backtest=True), "backtest_year_ends") for each in (AUTO, changed))
    pd.testing.assert_frame_equal(first.drop(columns="outcome")[:3], second.drop(columns="outcome")[:3])
    assert (second["best_estimate"][3:] > 1.5 * first["best_estimate"][3:]).all()
    pd.testing.assert_frame_equal(forecast(AUTO, as_of="2022"), forecast(changed, as_of="2022"))


def test_it_says_so_when_chain_ladder_did_better():
    result = forecast(made_up().drop(columns=["incurred", "premium"]), backtest=True)
    assert table(result, "backtest").loc["paid_chain_ladder", "error"] == pytest.approx(0, abs=1e-9)
    assert "did better" in result.attrs["answer"][2] and "no textbook" not in result.attrs["answer"][2]


@pytest.mark.parametrize(("origins", "count"), [(4, "none"), (7, "2")])
def test_it_says_so_when_there_is_too_little_history(origins, count):
    own, american = forecast(made_up(origins), backtest=True).attrs["answer"][2:]
    assert own.startswith("This file has too little history to tell") and own.endswith(f"it has {count}.")
    assert "US books" in american


def test_a_new_reserving_method_is_tested_too(monkeypatch):
    def double(inputs):
        return 2 * inputs.projections["paid"].ultimate - inputs.projections["paid"].latest

    monkeypatch.setitem(METHODS, "double", ReservingMethod("Twice the reserve", double))
    assert table(forecast(made_up(), backtest=True), "backtest").loc["double", "bias"] == pytest.approx(1)


def test_each_segment_is_tested_as_it_is_alone():
    result = rlcvar.forecast(LINES, all_segments=True, backtest=True)
    together = table(result, "backtest").query("segment == 'Commercial auto'")
    alone = table(rlcvar.forecast(LINES, segment="Commercial auto", backtest=True), "backtest")
    np.testing.assert_allclose(together["error"], alone["error"], rtol=1e-6)
    assert "of the 3 segments that can be tested" in result.attrs["answer"][3]
