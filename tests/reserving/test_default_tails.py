"""Tails that must not be taken: a curve through noise, and one old year's open claim."""

import numpy as np
import pandas as pd
import pytest

import rlcvar
from rlcvar.errors import RlcvarError
from rlcvar.reserving.projection import project
from rlcvar.reserving.selection import curve_tail, default_selection
from rlcvar.reserving.tail import CURVES, curve_ratios

SIZE = 8
FUTURE = np.add.outer(range(SIZE), range(SIZE)) >= SIZE
PAID_SHARES = np.array([0.3, 0.6, 0.8, 0.9, 0.96, 0.99, 1, 1])


def as_frame(**amounts):
    rows, lags = np.nonzero(~FUTURE)
    return pd.DataFrame(
        {"origin": 2016 + rows, "lag": lags + 1} | {k: v[~FUTURE] for k, v in amounts.items()}
    )


def settled(seed, noise):
    steps = np.random.default_rng(seed).normal(1, noise, (SIZE, SIZE))
    return np.where(FUTURE, np.nan, 50_000 * steps.cumprod(axis=1))


@pytest.mark.parametrize("curve", CURVES)
def test_a_settled_triangle_gets_next_to_no_tail(curve):
    fitted = [curve_ratios(project(settled(seed, 0.004)).ratios, curve) for seed in range(200)]
    tails = [later.prod() for later in fitted if later is not None]
    assert sum(tail > 1.005 for tail in tails) < 10
    assert np.mean([curve_tail(project(settled(seed, 0.004))) for seed in range(200)]) < 1.0005


def test_a_slow_but_steady_rise_keeps_its_tail():
    ratios = 1 + 0.01 * 0.9 ** np.arange(9)
    assert curve_ratios(ratios, "loglinear").prod() == pytest.approx(
        np.prod(1 + 0.01 * 0.9 ** np.arange(9, 109))
    )


def by_ratios(*ratios):
    return as_frame(incurred=np.tile(1000 * np.cumprod([1, *ratios]), (SIZE, 1)))


def test_a_curve_through_noise_is_refused_or_doubted():
    quiet = by_ratios(1.004, 0.995, 1.003, 0.996, 1.003, 0.997, 1.003)
    with pytest.raises(RlcvarError, match=r"does not fit.*noise"):
        rlcvar.reserve(quiet, tail="loglinear")
    with pytest.warns(UserWarning, match="tail curve does not fit well"):
        rlcvar.reserve(by_ratios(1.04, 0.95, 1.03, 0.96, 1.03, 0.97, 1.025), tail="loglinear")


def with_open_claim(oldest, claim):
    """Every year costs 4,000, but for the oldest, whose one open claim is reserved from the start."""
    costs = np.r_[oldest, np.full(SIZE - 1, 4000.0)][:, None]
    paid, incurred = costs * PAID_SHARES, costs * np.ones(SIZE)
    incurred[0] += claim
    return np.where(FUTURE, np.nan, paid), np.where(FUTURE, np.nan, incurred)


@pytest.mark.parametrize("premium", [None, np.full(SIZE, 6000.0)])
@pytest.mark.parametrize(("oldest", "claim"), [(300, 300), (4000, 1500), (100, 900)])
def test_an_old_open_claim_stays_in_its_own_year(oldest, claim, premium):
    selection = default_selection(*with_open_claim(oldest, claim), premium)
    assert selection.projections["paid"].tail == pytest.approx(1)
    assert selection.ultimate[0] == pytest.approx(oldest + claim)
    assert selection.ultimate[1:] == pytest.approx(4000, rel=1e-9 if premium is None else 0.03)


def test_case_reserves_that_every_year_keeps_are_a_tail():
    paid, incurred = with_open_claim(4000, 0)
    assert default_selection(paid, 1.4 * incurred, None).projections["paid"].tail == pytest.approx(1.4)


@pytest.mark.parametrize(
    ("claim", "finding"), [(300, "2016 still has 300"), (60, "paid tail of 1.2000 rests on the oldest")]
)
def test_the_review_names_the_paid_tail(claim, finding):
    paid, incurred = with_open_claim(300, claim)
    review = rlcvar.review(as_frame(paid=paid, case_incurred=incurred))
    assert any(finding in text for text in review.attrs["look_into"])
