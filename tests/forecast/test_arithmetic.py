from dataclasses import replace
from statistics import NormalDist

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.model.books import HORIZONS, INPUTS
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.history import classical_estimates, latest_history, pooled_blend
from rlcvar.studies.forecast.model.patterns import fit_patterns
from rlcvar.studies.forecast.model.store import shipped_critic
from rlcvar.studies.forecast.model.totals import (
    MEDIAN,
    SCORES,
    allocate,
    join_lines,
    marginal_draws,
    total_draws,
)
from tests.forecast.market import market

BOOKS = books_from_cells(market(6)).known_at(1997)
PATTERNS = fit_patterns(BOOKS)


def test_own_estimates_are_the_textbook_ones():
    found, textbook = classical_estimates(BOOKS, PATTERNS, "lag10", "own"), project(BOOKS.paid[2])
    np.testing.assert_allclose(found["paid"][2], textbook.reserve, atol=1e-8)
    loss_ratio = textbook.latest.sum() / (BOOKS.premium[2] / textbook.cdf).sum()
    np.testing.assert_allclose(
        found["cape_cod"][2], loss_ratio * BOOKS.premium[2] * (1 - 1 / textbook.cdf), atol=1e-8
    )


def test_a_blended_link_ratio_trusts_n_origins_by_n_over_n_plus_one():
    count, own = np.arange(9, 0, -1), project(BOOKS.paid[2]).ratios
    expected = (count * own + PATTERNS.ratios["paid"][0]) / (count + 1)
    np.testing.assert_allclose(latest_history(BOOKS, PATTERNS).ratios("paid", "blended")[2, 0], expected)


def test_credibility_moves_the_median_toward_the_pooled_blend():
    critic = shipped_critic()
    alone = replace(critic, credibility=0).quantiles(BOOKS, "case", "lag10")[0, :, MEDIAN]
    half = replace(critic, credibility=0.5, credible_reserve=alone.sum())
    expected = 0.75 * alone + 0.25 * pooled_blend(BOOKS, critic.patterns, "lag10")[0]
    np.testing.assert_allclose(half.quantiles(BOOKS, "case", "lag10")[0, :, MEDIAN], expected)


@pytest.mark.parametrize("correlation", [0, 0.3, 1])
def test_a_total_of_normals_is_the_normal_of_the_textbook(correlation):
    means, deviations = np.array([10, 20, 30]), np.array([1, 2, 4])
    quantiles = means[:, None] + deviations[:, None] * SCORES
    exact = NormalDist(60, np.sqrt((1 - correlation) * 21 + correlation * 49))
    lines = join_lines(marginal_draws(quantiles), correlation)
    for total in total_draws(quantiles[None], correlation)[0], lines.sum(axis=0):
        assert total.mean() == pytest.approx(60)
        assert np.quantile(total, 0.95) == pytest.approx(exact.inv_cdf(0.95), abs=0.25)

    # For normals, the margin is shared by covariance with the total.
    covariances = deviations * ((1 - correlation) * deviations + correlation * 7)
    np.testing.assert_allclose(
        allocate(lines, 0.75, 70), means + 10 * covariances / covariances.sum(), atol=0.15
    )


@given(st.integers(0, 10_000), st.sampled_from(INPUTS), st.floats(-4, 4))
def test_untidy_books_get_finite_quantiles_in_order(seed, inputs, size):
    random, book = np.random.default_rng(seed), BOOKS[:1]

    def untidy(amounts):
        return amounts * 10**size * random.choice([0, -1, 1, 1, 1, 50], amounts.shape)

    amounts = {name: untidy(getattr(book, name)) for name in INPUTS}
    book = replace(book, **amounts, premium=np.abs(untidy(book.premium)))
    for horizon in HORIZONS:
        quantiles = shipped_critic().quantiles(book, inputs, horizon)
        assert np.isfinite(quantiles).all()
        assert (np.diff(quantiles) >= 0).all()


def test_a_kind_of_input_sees_no_more_than_it_names():
    critic = shipped_critic()
    for inputs, hidden, seen in ("paid", "case", "paid"), ("case", "booked", "case"):
        usual = critic.quantiles(BOOKS, inputs, "ultimate")
        blind, moved = (replace(BOOKS, **{name: 1.2 * getattr(BOOKS, name)}) for name in (hidden, seen))
        np.testing.assert_array_equal(critic.quantiles(blind, inputs, "ultimate"), usual)
        assert critic.quantiles(moved, inputs, "ultimate").sum() > usual.sum()
