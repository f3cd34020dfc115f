"""The review's discounting and risk figures, against sums by hand, SciPy's lognormal and a simulation."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import rlcvar
from rlcvar.resources import PACKAGE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
LINES = PACKAGE / "shipped" / "example_lines.csv"
CHAIN_LADDER = {"method": "paid_chain_ladder", "paid": {"tail": 1}}
PATTERN = np.array([20, 18, 15, 12, 9, 8, 6, 5, 4, 3])
"""What each origin of the regular book pays in each period."""
STILL_TO_PAY = np.array([80, 62, 47, 35, 26, 18, 12, 7, 3])
"""So this is what the whole book pays in each coming period."""


def as_rows(square, months):
    """The upper triangle of cumulative paid, with origins and ages `months` apart."""
    origins = pd.period_range(end="2025-12-31", periods=len(square), freq={12: "Y", 3: "Q", 1: "M"}[months])
    origins = origins.astype(str)
    rows = [
        (origin, months * (age + 1), square[row, age])
        for row, origin in enumerate(origins)
        for age in range(len(square) - row)
    ]
    return pd.DataFrame(rows, columns=["origin", "age_months", "paid"])


def regular(months):
    return as_rows(np.tile(PATTERN.cumsum(), (len(PATTERN), 1)), months)


def total_of(source, discount=None, **choices):
    return rlcvar.review(source, choices={"defaults": CHAIN_LADDER, **choices}, discount=discount).loc[
        "Total"
    ]


def value_at(year, months, rate):
    """Of the regular book's payments after that year-end, each made in the middle of its period."""
    wait = (np.arange(len(STILL_TO_PAY)) + 0.5) * months / 12 - year
    return (STILL_TO_PAY / (1 + rate) ** wait)[wait > 0].sum()


def lognormal(mean, sd):
    sigma = np.sqrt(np.log(1 + (sd / mean) ** 2))
    return stats.lognorm(sigma, scale=mean * np.exp(-(sigma**2) / 2))


@pytest.mark.parametrize("months", [12, 3, 1])
def test_payments_are_discounted_by_when_they_fall(months):
    total = total_of(regular(months), discount=0.08)
    assert total["reserve"] == pytest.approx(290)
    assert total["discounted_reserve"] == pytest.approx(value_at(0, months, 0.08))


@pytest.mark.parametrize("months", [12, 3, 1])
@pytest.mark.parametrize(("taper", "floor"), [(1, 0.5), (0.6, 0.5), (0.6, 0.1)])
def test_the_risk_margin_charges_each_whole_year_for_its_opening_capital(months, taper, floor):
    """As Article 37 of the Solvency II Delegated Regulation does, whatever the triangle's period."""
    terms = {"capital": 1000, "rate": 0.05, "taper": taper, "floor": floor}
    capital = [1000 * value_at(year, months, 0.08) / value_at(0, months, 0.08) for year in range(10)]
    costs = [0.05 * max(taper**year, floor) * held / 1.08 ** (year + 1) for year, held in enumerate(capital)]
    assert total_of(regular(months), 0.08, risk_margin=terms)["risk_margin"] == pytest.approx(sum(costs))


def test_errors_are_discounted_like_the_payments():
    frame = rlcvar.review(LINES, discount=0.08, confidence=0.9, choices={"correlation": 0.6})
    segments, total = frame.drop("Total"), frame.loc["Total"]
    factors = segments["discounted_reserve"] / segments["reserve"]
    assert factors.between(0.7, 0.92).all()
    correlations = np.full((3, 3), 0.6) + 0.4 * np.eye(3)

    for error, level, key in ("standard_error", 0.9, "risk_adjustment"), ("one_year_error", 0.995, "capital"):
        plain, discounted = segments[error].to_numpy(), (segments[error] * factors).to_numpy()
        assert total[error] == pytest.approx(np.sqrt(plain @ correlations @ plain))
        mean, covariances = total["discounted_reserve"], discounted * (correlations @ discounted)
        margin = lognormal(mean, np.sqrt(covariances.sum())).ppf(level) - mean
        assert frame[key].tolist() == pytest.approx([*(margin * covariances / covariances.sum()), margin])

    means = segments["discounted_reserve"]
    alone = lognormal(means, segments["standard_error"] * factors).ppf(0.9) - means
    assert segments["risk_adjustment_alone"].tolist() == pytest.approx(alone.tolist())


def test_the_actuarys_own_capital_is_shared_as_the_computed_one_is():
    computed = rlcvar.review(LINES)
    own = rlcvar.review(LINES, choices={"risk_margin": {"capital": 5000}})
    for key in ("capital", "risk_margin"):
        expected = computed[key] * 5000 / computed.loc["Total", "capital"]
        assert own[key].tolist() == pytest.approx(expected.tolist())


def noisy_square(noise):
    shocks = np.random.default_rng(0).lognormal(0, noise, (len(PATTERN), len(PATTERN)))
    return (100 * PATTERN * shocks).cumsum(axis=1)


def test_an_error_over_half_the_reserve_shifts_the_lognormal():
    total = total_of(as_rows(noisy_square(1.5), 12))
    reserve, error = total["reserve"], total["standard_error"]
    assert error > 0.6 * reserve
    expected = lognormal(2 * error, error).ppf([0.05, 0.95]) + reserve - 2 * error
    assert total[["low", "high"]].tolist() == pytest.approx(expected)


def simulated_ultimates(square, draws=40_000):
    """The chain ladder's total ultimate after each further diagonal, drawn from Mack's model.

    Each draw has its own true link ratios. Returns diagonals by draws.
    """
    size, random = len(square), np.random.default_rng(1)
    amounts = np.tile(square, (draws, 1, 1))
    variances = []
    for age in range(size - 1):
        known = size - 1 - age
        before, after = square[:known, age], square[:known, age + 1]
        ratio = after.sum() / before.sum()
        if known > 1:
            variances.append((before * (after / before - ratio) ** 2).sum() / (known - 1))
        else:
            variances.append(min(variances[-1] ** 2 / variances[-2], *variances[-2:]))
        true_ratio = random.normal(ratio, np.sqrt(variances[-1] / before.sum()), (draws, 1))
        start = amounts[:, known:, age]
        amounts[:, known:, age + 1] = random.normal(true_ratio * start, np.sqrt(variances[-1] * start))

    ultimates = []
    for diagonals in range(1, size):
        projected = amounts[:, :, 0].copy()
        for age in range(size - 1):
            known = size - 1 - age + diagonals
            ratio = amounts[:, :known, age + 1].sum(axis=1) / amounts[:, :known, age].sum(axis=1)
            projected *= ratio[:, None]
            projected[:, :known] = amounts[:, :known, age + 1]
        ultimates.append(projected.sum(axis=1))
    return np.array(ultimates)


def test_the_one_year_error_is_that_of_a_years_new_diagonals():
    square = noisy_square(0.2)
    deviations = simulated_ultimates(square).std(axis=1)
    shares = deviations / deviations[-1]
    assert shares[0] + 0.1 < shares[3] < 0.99
    for months, share in (12, shares[0]), (3, shares[3]), (1, 1):
        total = total_of(as_rows(square, months))
        assert total["one_year_error"] / total["standard_error"] == pytest.approx(share, abs=0.006), months
