"""One book's risk figures barely depend on whether its triangle is by year, quarter or month.

The books are steady. On an erratic one the finer chain ladder is itself another, less certain, estimate.
"""

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.reserving.cash_flows import CashFlows, YieldCurve
from rlcvar.reserving.risk_margin import risk_margin

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
YEARS = 8


def monthly_payments(seed):
    """By month of origin and of payment, up to the valuation."""
    random, months = np.random.default_rng(seed), 12 * YEARS
    delay = np.arange(months) + 0.5
    pattern = (delay + 6) * np.exp(-delay / random.uniform(6, 11))
    sizes = random.uniform(0.9, 1.1, (months, 1))
    by_delay = 1e4 * sizes * pattern * random.gamma(100, 1 / 100, (months, months))
    origin, delay = np.nonzero(np.add.outer(np.arange(months), np.arange(months)) < months)
    return origin, origin + delay, by_delay[origin, delay]


def review_by(period, payments, **choices):
    origin, paid_in, amounts = payments
    size = 12 * YEARS // period
    moves = np.zeros((size, size))
    np.add.at(moves, (origin // period, paid_in // period - origin // period), amounts)
    labels = pd.period_range(end="2025-12", periods=size, freq={12: "Y", 3: "Q", 1: "M"}[period]).astype(str)
    rows = [
        (labels[row], period * (age + 1), amount)
        for row in range(size)
        for age, amount in enumerate(moves[row, : size - row].cumsum())
    ]
    choices |= {"defaults": {"method": "paid_chain_ladder", "paid": {"tail": 1}}, "discount": 0.04}
    return rlcvar.review(pd.DataFrame(rows, columns=["origin", "age_months", "paid"]), choices=choices).loc[
        "Total"
    ]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("period", [3, 1])
def test_a_finer_triangle_gives_nearly_the_same_risk_figures(seed, period):
    payments, own = monthly_payments(seed), {"capital": 1e6, "taper": 0.96}
    yearly, finer = (review_by(each, payments, risk_margin=own) for each in (12, period))
    assert finer["risk_margin"] == pytest.approx(yearly["risk_margin"], rel=0.03)
    for key, tolerance in ("discounted_reserve", 0.005), ("stressed_reserve", 0.005):
        assert finer[key] / finer["reserve"] == pytest.approx(yearly[key] / yearly["reserve"], rel=tolerance)
    yearly, finer = (review_by(each, payments) for each in (12, period))
    for key in "standard_error", "risk_adjustment":
        assert finer[key] == pytest.approx(yearly[key], rel=0.05), key
    # More of a finer chain ladder's error lies in its first steps, and so within the year.
    for key in "one_year_error", "capital", "risk_margin":
        assert finer[key] == pytest.approx(yearly[key], rel=0.15), key


def test_the_risk_margins_years_count_from_a_valuation_at_mid_year():
    flows = CashFlows(np.array([[40.0, 60.0]]), np.array([0.5, 1.5]))
    # After one year, half of the second period's 60 is left.
    assert risk_margin(1000, flows, YieldCurve((1,), (0,)), 0.06) == pytest.approx(0.06 * (1000 + 300))
