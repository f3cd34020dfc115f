"""The learned forecast as a check on the review's selection."""

import numpy as np
import pytest

import rlcvar
from rlcvar.commands.review import cross_check
from tests.commands.books import LINES, at_mid_year, lines
from tests.commands.test_review_roll_forward import averages, square

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
AUTO = "Commercial auto"


def test_it_is_shown_unless_left_out_and_never_moves_the_reserve(review_json):
    found, without = review_json(LINES), review_json(LINES, "--no-forecast")
    own = rlcvar.forecast(LINES, segment=AUTO).loc["Total", "best_estimate"]
    assert found["segments"][1]["forecast"] == pytest.approx(own)
    assert f"the learned forecast is {found['total']['forecast']:,.0f}, or" in found["answer"][-1]
    assert not {"forecast_bridge", "backtest"} & set(without)
    assert found["total"] == without["total"] | {"forecast": found["total"]["forecast"]} != without["total"]


@pytest.mark.parametrize(("share", "flagged"), [(1 / 1.26, True), (1 / 1.05, False)])
def test_a_large_gap_is_flagged_though_the_range_holds_it(share, flagged):
    plain = rlcvar.review(LINES, segment=AUTO)
    shift = share * plain.loc[AUTO, "forecast"] - plain.loc[AUTO, "reserve"]
    own = {2025: {"ultimate": plain.attrs["details"][AUTO]["origins"][-1]["ultimate"] + shift, "reason": "x"}}
    found = rlcvar.review(LINES, segment=AUTO, choices={"defaults": {"origins": own}})
    assert found.loc[AUTO, "forecast"] < found.loc[AUTO, "high"]
    assert any(text.startswith("The learned forecast is") for text in found.attrs["look_into"]) == flagged


@pytest.mark.parametrize("part_year", [False, True])
def test_the_bridge_ends_at_the_forecast_and_sets_the_actuarys_factors_apart(part_year):
    rows = at_mid_year() if part_year else lines().query("line == @AUTO")
    plain, chosen = (
        rlcvar.review(
            rows, part_year=part_year, choices={"defaults": {"paid": {"tail": 1, "link_ratios": own}}}
        )
        for own in ({}, {1: 3})
    )
    (bridge,), total = chosen.attrs["forecast_bridge"], chosen.loc["Total"]
    _, start, *steps, end = bridge.values()
    assert (start, start + sum(steps), end) == pytest.approx((total["reserve"], *[total["forecast"]] * 2))
    assert bridge["other_methods"] == pytest.approx(total["paid_chain_ladder"] - start)
    assert bridge["chosen_factors"] == pytest.approx(
        plain.loc["Total", "paid_chain_ladder"] - total["paid_chain_ladder"]
    )
    assert "chosen_factors" not in plain.attrs["forecast_bridge"][0]


def test_the_back_test_of_the_chain_ladder_is_what_it_would_have_missed():
    whole, missed, paid = square(lines(), 2025, line=AUTO), 0, 0
    for size in range(5, 10):
        cut, estimate, outcome = square(lines(), 2015 + size, line=AUTO), 0, 0
        for row in range(size):
            now, last = size - 1 - row, min(size - 1, 9 - row)
            estimate += cut[row, now] * (np.prod(averages(cut)[now:last]) - 1)
            outcome += whole[row, last] - cut[row, now]
        missed, paid = missed + abs(estimate - outcome), paid + outcome
    found = rlcvar.review(LINES).attrs["backtest"][1]
    assert (found["year_ends"], found["paid_chain_ladder"]) == pytest.approx((5, missed / paid))


def test_only_the_largest_segments_are_back_tested(monkeypatch):
    monkeypatch.setattr(cross_check, "MOST_SEGMENTS", 2)
    found = rlcvar.review(LINES)
    assert [row["segment"] for row in found.attrs["backtest"]] == ["Workers compensation", AUTO]
    assert found["forecast"].notna().all()
