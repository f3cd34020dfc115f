"""The mix's estimates, its distribution and its training."""

from dataclasses import replace

import numpy as np
import pytest
import torch

from rlcvar.reserving.mack import standard_errors
from rlcvar.reserving.projection import project
from rlcvar.studies.forecast.backtest.textbook import mack_error, payments_by_lag
from rlcvar.studies.forecast.mix.estimates import ESTIMATES, estimate
from rlcvar.studies.forecast.mix.features import describe
from rlcvar.studies.forecast.mix.network import FEATURE_LIMIT, UNAVAILABLE
from rlcvar.studies.forecast.mix.payments import quantiles
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.cells import books_from_cells
from rlcvar.studies.forecast.model.totals import at_levels, marginal_draws
from rlcvar.studies.forecast.store import shipped_forecaster
from rlcvar.studies.forecast.training import mix as training
from rlcvar.studies.forecast.training.examples import examples
from rlcvar.studies.forecast.training.simulation import simulate
from tests.forecast.market import market
from tests.made_up import STUDY

SETTINGS = STUDY.forecast.mix.model_copy(update={"books": 300, "layers": [8], "steps": 20, "batch": 8})


def simulated(count=20, origins=8, seed=0):
    return simulate(count, origins, origins, np.random.default_rng(seed))[0].first(origins)


def test_every_estimate_is_right_for_a_book_that_follows_its_pattern():
    shares = 0.4 * 0.6 ** np.arange(11)
    paid = np.full((1, 8, 1), 1000.0) * shares[:8].cumsum()
    found = estimate(Triangles.of(paid, np.full(paid.shape, 1000.0), np.full((1, 8), 1500.0)).first(8))
    for place, name in enumerate(ESTIMATES):
        newest = found.levels[0, -1, place] * found.shares[0, 1:, place]
        assert newest[:7] == pytest.approx(1000 * shares[1:8], rel=0.04), name
        assert newest.sum() == pytest.approx(600, rel=0.02), name


def test_the_chain_ladder_estimate_is_the_textbook_one():
    books = simulated()
    found, future = estimate(books), books.years_ago[0] < 0
    for book, paid in enumerate(books.paid):
        ours = np.outer(found.levels[book, :, 0], found.shares[book, :8, 0])
        assert ours[future] == pytest.approx(np.diff(project(paid).completed, prepend=0)[future], abs=1e-9)


def test_neither_the_unit_of_claims_nor_that_of_premium_changes_anything_else():
    books, model = simulated(), shipped_forecaster()
    scaled = replace(books, paid=1e6 * books.paid, incurred=1e6 * books.incurred, premium=7 * books.premium)
    one, other = model.payments(books), model.payments(scaled)
    np.testing.assert_allclose(other.mean, 1e6 * one.mean, rtol=1e-5, atol=1e-3)
    np.testing.assert_allclose(other.errors, 1e6 * one.errors, rtol=1e-5, atol=1e-3)


def test_a_book_gets_the_same_figures_in_any_batch():
    model = shipped_forecaster()
    books = [simulated(1, origins, seed) for seed, origins in enumerate([5, 9, 5, 9, 5])]
    books[2] = Triangles.of(books[2].paid)
    for book, together in zip(books, model.each(books), strict=True):
        np.testing.assert_allclose(together.mean, model.payments(book).mean, rtol=1e-6)


def test_a_totals_spread_is_that_of_its_cells_errors_added_up():
    payments, random = shipped_forecaster().payments(simulated(1)), np.random.default_rng(0)
    weights, errors = random.random(payments.mean.shape), payments.errors[0]
    own, of_origin, of_book = (
        random.standard_normal((20_000, *shape)) for shape in (errors.shape[:2], (8, 1), (1, 1))
    )
    drawn = (weights * (own * errors[..., 0] + of_origin * errors[..., 1] + of_book * errors[..., 2])).sum(
        axis=2
    )
    by_origin, total = payments.spreads(weights)
    assert [*by_origin[0], *total] == pytest.approx([*drawn.std(axis=0), drawn.sum(axis=1).std()], rel=0.02)
    assert marginal_draws(payments.total(weights)).mean() == pytest.approx((payments.mean * weights).sum())


def test_the_shipped_model_beats_chain_ladder_on_new_simulated_books_and_its_bound_holds():
    whole = simulate(400, 10, 10, np.random.default_rng(99))[0]
    known = whole.first(10)
    outcome = (whole.paid[..., -1] - known.latest(known.paid)).sum(axis=1)
    payments = shipped_forecaster().payments(known)
    weights = payments.share_by(10)
    ours, theirs = (
        payments.expected(weights).sum(axis=1),
        np.array([project(paid).reserve.sum() for paid in known.paid]),
    )
    assert np.median(np.abs(ours / outcome - 1)) < 0.9 * np.median(np.abs(theirs / outcome - 1))
    assert 0.93 < (outcome < at_levels(payments.total(weights), [0.95])[:, 0]).mean() < 1


def test_training_and_forecasting_do_the_same_arithmetic():
    network, books = shipped_forecaster().networks[0], simulated(4)
    cells = describe(replace(books, premium=books.premium * np.array([[0], [1], [0], [1]])))
    split = cells.features.shape[1]

    def tensor(array):
        return torch.tensor(np.asarray(array), dtype=torch.float32)

    def standard(features, part):
        return tensor((features - network.mean[part]) / network.deviation[part]).clamp(
            -FEATURE_LIMIT, FEATURE_LIMIT
        )

    centre, errors = training.forward(
        [tensor(each) for each in network.weights],
        [tensor(each) for each in network.biases],
        standard(cells.features, slice(split)).view(4, -1, split),
        standard(cells.book_features, slice(split, None)),
        tensor(cells.estimates).view(4, -1, len(ESTIMATES)),
        tensor(UNAVAILABLE * ~cells.available),
    )
    mixed = network.mix(cells)
    np.testing.assert_allclose(
        centre.ravel(), (mixed.weights * cells.estimates).sum(axis=1) + mixed.shift, atol=1e-4
    )
    np.testing.assert_allclose(errors.view(-1, 3), mixed.errors, atol=1e-4)
    given = np.array([5.0]), np.array([2.0]), np.array([4.0]), network.shape
    np.testing.assert_allclose(training.quantiles(*map(tensor, given)), quantiles(*given), atol=1e-4)


def test_training_sees_no_cell_after_its_valuation():
    books = books_from_cells(market(8))
    later = np.add.outer(np.arange(10), np.arange(10)) > 9
    changed = replace(
        books, **{name: np.where(later, 3, 1) * getattr(books, name) for name in ("paid", "case", "booked")}
    )
    same, again, seen = (
        training.train_mix(*each, SETTINGS, 0) for each in ((books, 1997), (changed, 1997), (changed, 1998))
    )
    np.testing.assert_array_equal(same.weights[0], again.weights[0])
    assert not np.array_equal(same.weights[0], seen.weights[0])


def test_an_examples_outcome_carries_on_from_what_is_known():
    for found in examples(books_from_cells(market(8)), 300, 0.5, np.random.default_rng(0)):
        known, lags = found.known, found.known.paid.shape[2]
        past = np.where(known.years_ago >= 0, found.payments[..., :lags], 0)
        np.testing.assert_allclose(past.sum(axis=2), known.latest(known.paid))
        whole = np.isfinite(found.payments).all(axis=2)
        np.testing.assert_allclose(
            (found.payments.sum(axis=2) - past.sum(axis=2))[whole], found.unpaid[whole], atol=1e-6
        )


def test_macks_error_of_some_payments():
    paid = project(simulated(1).paid[0])
    assert mack_error(paid, np.ones((8, 8))) == pytest.approx(standard_errors(paid)[1])
    up_to_lag_5 = np.ones((8, 1)) * (np.arange(8) < 5)
    assert mack_error(paid, up_to_lag_5) == pytest.approx(standard_errors(project(paid.cumulative[:, :5]))[1])


def test_a_methods_reserve_is_paid_by_the_paid_pattern():
    paid = project(np.array([[10, 20, 25], [30, 60, np.nan], [40, np.nan, np.nan]])).with_tail(1.2)
    # The newest origin is a third paid, and pays a third, a sixth and, in the tail, a sixth.
    assert payments_by_lag(np.array([30, 120, 200]), paid) == pytest.approx(
        np.array([[0, 0, 0], [0, 0, 30], [0, 80, 40]])
    )
