import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.reserving.chain_ladder import (
    bornhuetter_ferguson,
    cape_cod_loss_ratio,
    latest_diagonal,
    link_ratios,
    to_ultimate,
)
from rlcvar.reserving.mack import mack_sigma, standard_errors
from rlcvar.reserving.projection import project

NAN = np.nan
SMALL = np.array([[100, 220, 242], [100, 180, NAN], [50, NAN, NAN]])


def test_chain_ladder_of_a_triangle_worked_by_hand():
    assert link_ratios(SMALL) == pytest.approx([2, 1.1])
    assert link_ratios(SMALL, last=1) == pytest.approx([1.8, 1.1])
    assert to_ultimate(np.array([2, 1.1]), tail=1.5) == pytest.approx([3.3, 1.65, 1.5])
    latest, age = latest_diagonal(SMALL)
    assert (latest.tolist(), age.tolist()) == ([242, 180, 50], [2, 1, 0])
    assert project(SMALL).completed == pytest.approx(
        np.array([[100, 220, 242], [100, 180, 198], [50, 100, 110]])
    )


def test_own_ratios_replace_only_the_steps_given():
    assert project(SMALL, own=np.array([3, NAN])).ultimate == pytest.approx([242, 198, 165])


def test_zeros_are_amounts_and_a_step_without_volume_does_not_develop():
    assert link_ratios(np.array([[0, 30], [10, 20]])) == pytest.approx([5])
    assert link_ratios(np.array([[0, 30], [0, NAN]])) == pytest.approx([1])


def test_bornhuetter_ferguson_with_the_cape_cod_ratio():
    latest, premium, cdf = np.array([80, 40]), np.array([100, 200]), np.array([1, 4])
    assert cape_cod_loss_ratio(latest, premium, cdf) == pytest.approx(120 / 150)
    assert bornhuetter_ferguson(latest, premium, cdf, 0.8) == pytest.approx([80, 160])


def test_mack_worked_by_hand():
    # sigma² = 20²/100 + 20²/100 = 8. Process: 8 × 50. Estimation: 50² × 8/200.
    errors, total = standard_errors(project(SMALL[:, :2]))
    assert errors == pytest.approx([0, 0, np.sqrt(500)])
    assert total == pytest.approx(np.sqrt(500))


def test_origins_of_the_same_age_share_their_estimation_error():
    # Process: 2 × 400. Estimation: (50 + 50)² × 8/200.
    _, total = standard_errors(project(np.vstack([SMALL[:, :2], [50, NAN]])))
    assert total == pytest.approx(np.sqrt(1200))


def test_a_start_from_zero_counts_in_the_average_but_not_in_sigma():
    # The average is 600/200 = 3, so sigma² = 80²/100 + 120²/100.
    cumulative = np.array([[100, 220], [100, 180], [0, 200]], dtype=float)
    assert mack_sigma(project(cumulative)).sigma ** 2 == pytest.approx([208])


def test_no_standard_error_is_made_up_where_no_step_was_seen_twice():
    errors, total = standard_errors(project(np.array([[10, 20], [10, NAN]])))
    assert errors[0] == 0
    assert np.isnan(errors[1]) and np.isnan(total)


@given(st.integers(0, 10**6), st.integers(3, 12), st.sampled_from([-1, 1e-4, 1e6]), st.floats(1, 2))
def test_figures_scale_with_the_unit_and_the_tail(seed, size, unit, tail):
    cumulative = np.random.default_rng(seed).uniform(1, 100, (size, size)).cumsum(axis=1)
    cumulative[np.add.outer(range(size), range(size)) >= size] = NAN
    plain, scaled = project(cumulative), project(cumulative * unit, tail=tail)
    assert scaled.ultimate == pytest.approx(plain.ultimate * unit * tail)
    assert standard_errors(scaled)[1] == pytest.approx(standard_errors(plain)[1] * abs(unit) * tail)
