import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.reserving.bootstrap import LINK_RATIO, POISSON, simulate
from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.projection import project
from rlcvar.reserving.risk import cvar, value_at_risk


def upper(square):
    size = len(square)
    return np.where(np.add.outer(range(size), range(size)) < size, square, np.nan)


def paid(size=8, seed=0):
    return upper(
        np.random.default_rng(seed).gamma(50, 20 * 0.6 ** np.linspace(0, 7, size), (size, size)).cumsum(1)
    )


def incurred(size=8, seed=0):
    return upper(1000 * np.random.default_rng(seed).normal(0.98, 0.02, (size, size)).cumprod(axis=1))


def totals(projection):
    return simulate(projection).reserves.sum(axis=1)


def test_value_at_risk_and_cvar_worked_by_hand():
    draws = np.arange(1.0, 9)
    assert (value_at_risk(draws, 0.75), cvar(draws, 0.75)) == pytest.approx((6, 7.5))
    columns = np.column_stack([draws, -draws])
    assert value_at_risk(columns, 0.75, axis=0).tolist() == [6, -3]
    assert cvar(columns, 0.75, axis=0) == pytest.approx([7.5, -1.5])
    assert value_at_risk(np.arange(1.0, 101), np.array([0, 0.07, 1])).tolist() == [1, 7, 100]


@pytest.mark.parametrize(("cumulative", "method"), [(paid(), POISSON), (incurred(), LINK_RATIO)])
def test_the_seed_decides_the_draws(cumulative, method):
    first, again, other = (simulate(project(cumulative), seed, 200) for seed in (1, 1, 2))
    assert first.method == method
    assert np.array_equal(first.reserves, again.reserves)
    assert not np.array_equal(first.reserves, other.reserves)


@pytest.mark.parametrize("selection", [{}, {"last": 3}, {"tail": 1.5}, {"own": np.full(7, 1.2)}])
def test_link_ratio_bootstrap_spreads_as_macks_formula_says(selection):
    projection = project(incurred(), **selection)
    errors, total = standard_errors(projection)
    reserves = simulate(projection).reserves
    assert reserves.std(axis=0) == pytest.approx(errors, rel=0.04, abs=1e-9)
    assert reserves.sum(axis=1).std() == pytest.approx(total, rel=0.04)


def test_poisson_bootstrap_follows_the_selection():
    plain = totals(project(paid()))
    assert totals(project(paid(), last=1)).std() > 1.2 * plain.std()  # fewer origins estimate worse
    assert totals(project(paid(), tail=2)).std() > 1.8 * plain.std()
    projection = project(paid(), own=np.full(7, 2.0))
    assert totals(projection).mean() == pytest.approx(projection.latest @ (2.0 ** np.arange(8) - 1))
    assert totals(projection).std() > 5 * plain.std()


def test_a_triangle_without_scatter_has_no_margin():
    projection = project(upper(np.outer([10, 20, 30, 40], [1, 2, 3, 3])))
    assert totals(projection) == pytest.approx(30 + 80)


@pytest.mark.parametrize("make", [paid, incurred])
def test_one_cell_next_to_zero_does_not_blow_up_the_tail(make):
    cumulative = make()
    cumulative[2, 0] = 0.001
    projection = project(cumulative)
    worst = cvar(totals(projection), 0.995)
    assert worst - projection.reserve.sum() < 0.25 * projection.ultimate.sum()


def test_a_resampled_volume_near_zero_is_held_and_counted():
    increments = np.array([[5, 900, 10, 400], [8, 20, 700, 0], [3, 500, 0, 0], [6, 0, 0, 0]])
    projection = project(upper(increments.cumsum(axis=1)))
    simulation = simulate(projection)
    assert simulation.held > 1000
    assert np.abs(simulation.reserves).max() < 1000 * projection.ultimate.sum()


@given(st.integers(0, 10**6), st.integers(3, 7), st.sampled_from([0, -3]))
def test_draws_are_finite_whatever_the_zeros_and_signs(seed, size, lowest):
    random = np.random.default_rng(seed)
    increments = random.integers(lowest, 6, (size, size)) * 10.0 ** random.integers(0, 4, (size, size))
    increments[:2, 0] = 1, 2
    with np.errstate(all="raise"):
        assert np.isfinite(simulate(project(upper(increments.cumsum(axis=1))), draws=100).reserves).all()


@pytest.mark.parametrize("make", [paid, incurred])
def test_memory_grows_with_origins_and_not_with_cells(make):
    projection = project(make(120))
    tracemalloc.start()
    simulate(projection, draws=500)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 10e6  # every draw's triangle at once would take 58 MB
