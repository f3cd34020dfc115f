import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.losses import draw_shocks, simulate
from tests.made_up import REGIMES, STUDY, agent, paths_of, random_paths

SEEDS = st.integers(0, 10_000)


def develop(paths, shock, rng=None, regime=0):
    return simulate(paths, np.zeros((10, len(paths))) + shock, np.full(len(paths), regime), STUDY.losses, rng)


@given(SEEDS)
def test_a_shock_of_one_without_noise_replays_history(seed):
    paths = random_paths(8, seed)
    scenarios = develop(paths, 1)
    np.testing.assert_allclose(scenarios.loss.T, paths.incurred, atol=1e-12)
    np.testing.assert_array_equal(scenarios.paid.T, paths.paid)


@given(SEEDS)
def test_a_larger_shock_never_lowers_a_loss(seed):
    rng = np.random.default_rng(seed)
    paths = paths_of(rng.uniform(0, 1, (8, 10)), rng.uniform(-0.1, 1, (8, 10)))  # payments fall, too
    shock = rng.uniform(0, 2, (10, 8))
    larger = shock + rng.uniform(0, 1, (10, 8))
    assert (develop(paths, larger).loss >= develop(paths, shock).loss).all()


def test_losses_and_volatility_worked_by_hand():
    paths = paths_of([0.6, 0.7, 0.65] + [0.65] * 7, [0.2, 0.4, 0.3] + [0.3] * 7)
    scenarios = develop(paths, 1.5)
    # Year 1: +0.1 of incurred and half of 0.2 paid. Year 2: −0.05, and a recovery is not inflated.
    assert scenarios.loss[:4, 0] == pytest.approx([0.6, 0.8, 0.75, 0.75])
    assert scenarios.paid[:3, 0] == pytest.approx([0.2, 0.5, 0.4])
    squares = [0.04, 0.0425 / 2, 0.0425 / 3, 0.0025 / 3, 0]
    assert scenarios.volatility[:6, 0] == pytest.approx([0.5, *(4 * np.sqrt(squares))])


def test_a_loss_stops_at_zero_and_volatility_at_one():
    scenarios = develop(paths_of([0.3] + [0.1] * 9, [0] + [0.5] * 9), 0)
    assert scenarios.loss[1, 0] == 0
    assert scenarios.volatility[1, 0] == 1


def test_noise_grows_with_regime_volatility_and_unpaid():
    paths = paths_of(np.full((40_000, 10), 0.8), np.full((40_000, 10), 0.3))
    first = develop(paths, 1, np.random.default_rng(0), regime=3).loss[1]
    assert first.std() == pytest.approx(0.01 * 4 * 1.5 * 0.5, rel=0.02)


def test_a_regime_gives_the_variance_not_the_standard_deviation():
    shocks = draw_shocks(np.full(5000, 1.8), np.full(5000, 0.16), np.random.default_rng(0))
    assert (shocks.mean(), shocks.std()) == pytest.approx((1.8, 0.4), rel=0.01)
    assert draw_shocks(np.zeros(50), np.ones(50), np.random.default_rng(0)).min() == 0


def test_best_estimate_worked_by_hand():
    estimate = BestEstimate.fit(
        paths_of([[0.5] + [0.7] * 9, [1.0] + [1.1] * 9], [[0.1] + [0.4] * 9, [0.4] + [0.3] * 9])
    )
    assert estimate.growth[:2] == pytest.approx([1.8 / 1.5, 1])
    assert estimate.payout[:2] == pytest.approx([0.3 / 1.0, 0])


def test_the_ramp_is_counted_across_the_batch():
    stage, rng = Stage(2, REGIMES, agent("rl_cvar").curriculum), np.random.default_rng(0)
    regime, mean, variance = (
        np.concatenate(parts) for parts in zip(stage.draw(20, rng), stage.draw(40, rng), strict=True)
    )
    assert set(regime) == {2}
    assert mean[[0, 24, 49, 59]] == pytest.approx([1.206, 1.35, 1.5, 1.5])
    assert variance[[24, 59]] == pytest.approx([0.065, 0.09])


@pytest.mark.parametrize(
    ("curriculum", "shares"), [({"replay": 0.6}, [0.3, 0.3, 0.4, 0]), ({"staged": False}, [0.25] * 4)]
)
def test_regimes_met_at_level_two(curriculum, shares):
    stage = Stage(2, REGIMES, agent("rl_cvar", curriculum=curriculum).curriculum)
    regime, mean, _ = stage.draw(20_000, np.random.default_rng(0))
    assert np.bincount(regime, minlength=4) / 20_000 == pytest.approx(shares, abs=0.015)
    assert set(mean[regime == 0]) == {1.0}
