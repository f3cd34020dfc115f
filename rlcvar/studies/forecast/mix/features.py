"""What the network sees of each future cell. Everything is relative to the book's own amounts.

A stored model depends on every line of this file.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.studies.forecast.mix.estimates import ESTIMATES, Estimates, estimate
from rlcvar.studies.forecast.mix.patterns import at_age
from rlcvar.studies.forecast.mix.triangles import Triangles, join_triangles
from rlcvar.studies.forecast.model.patterns import ratio

CELL_FEATURES = len(ESTIMATES) + 18
BOOK_FEATURES = 3 * len(ESTIMATES) + 11
_DIAGONAL_WEIGHTS = (1.0, 0.75, 0.5)
"""Of the latest diagonals, in judging how each estimate did on them."""
_SETS_SCALE = ("benktander", "smoothed_chain_ladder", "additive", "incurred_bf", "reserve_run_off")
_ESTIMATE_RANGE = (-4.0, 8.0)
"""Over a cell's scale. One wild estimate cannot carry the mix away."""
_LEAST_ERROR = 0.02
"""Keeps the logarithm of an error finite, for a book that follows a method exactly."""
_MOST_YEARS = 15
"""Longer spans all look alike to the network, as few training books have them."""


@dataclass(frozen=True)
class Cells:
    """A row for each future cell, in the order of books, origins and lags."""

    future: Bools
    """Books by origins by the pattern's lags: where the rows lie."""
    features: Floats
    estimates: Floats
    """Over `scale`, and 0 where an estimate is not available."""
    scale: Floats
    """A rough size of the cell's payment. The network works in this unit."""
    book_features: Floats
    """This and the rest have a row for each book."""
    available: Bools
    decay: Floats


def describe(books: Triangles) -> Cells:
    found = estimate(books)
    shares, counts = found.pattern.shares, found.pattern.counts
    future = (np.arange(shares.shape[1]) > books.age[..., None]) & (books.age >= 0)[..., None]
    book, origin, lag = np.nonzero(future)
    available = found.available[book]
    amounts = found.levels[book, origin] * found.shares[book, lag] * available
    steady = np.isin(list(ESTIMATES), _SETS_SCALE)
    scale = np.abs(amounts[:, steady]).sum(axis=1) / available[:, steady].sum(axis=1)
    usual = _level(found, "benktander").mean(axis=1, where=books.age >= 0)
    scale += 0.01 * np.abs(usual)[book] * shares[book, lag]
    estimates = np.clip(ratio(amounts, scale[:, None]), *_ESTIMATE_RANGE)

    surprises, scatter = _surprises(books, found)
    age, reached = books.age[book, origin], at_age(shares.cumsum(axis=1), books.age)
    beyond = lag - ((counts > 0) * np.arange(counts.shape[1])).max(axis=1)[book]
    origin_scale: Any = np.bincount(book * future.shape[1] + origin, scale, future[..., 0].size).reshape(
        reached.shape
    )
    book_scale = origin_scale.sum(axis=1)
    of_origin = [
        np.log(np.maximum(reached, 1e-3)),
        np.log(np.maximum(1 - reached, 1e-3)),
        np.arcsinh(ratio(_level(found, "benktander"), usual[:, None])),
        np.log(ratio(origin_scale, book_scale[:, None]) + 1e-3),
        *surprises,
    ]
    columns = [
        *(np.log(np.minimum(years, _MOST_YEARS)) for years in (lag, lag - age, age + 1)),
        lag - age == 1,
        age == 0,
        np.clip(beyond, -2, 4),
        beyond > 0,
        lag == shares.shape[1] - 1,
        np.log(shares[book, lag] + 1e-4),
        np.log1p(np.minimum(counts[book, lag], _MOST_YEARS)),
        scatter[book, lag],
        *(each[book, origin] for each in of_origin),
    ]
    features = np.column_stack([np.arcsinh(2 * (estimates - 1)) * available, *columns]).astype(np.float32)

    totals: Any = np.stack([np.bincount(book, scale * each, len(books)) for each in estimates.T], axis=1)
    of_book = [
        np.arcsinh(3 * (ratio(totals, book_scale[:, None]) - 1)) * found.available,
        *_past_errors(books, found.available),
        *_character(books, found, scatter, book_scale),
    ]
    book_features = np.column_stack(of_book).astype(np.float32)
    return Cells(future, features, estimates, scale, book_features, found.available, found.pattern.decay)


def _level(found: Estimates, name: str) -> Floats:
    return found.levels[..., list(ESTIMATES).index(name)]


def _gap(actual: Floats, expected: Floats) -> Floats:
    """From −1 to 1, and 0 where either is not known."""
    return np.nan_to_num(ratio(actual - expected, np.abs(actual) + np.abs(expected)))


def _surprises(books: Triangles, found: Estimates) -> tuple[list[Floats], Floats]:
    """How each origin's latest movements differed from the pattern's; and each lag's scatter about it."""
    payments, shares = np.diff(books.paid, prepend=0), found.pattern.shares
    expected = _level(found, "benktander")[..., None] * shares[:, None, : payments.shape[2]]
    gaps, seen = _gap(payments, expected), np.isfinite(payments)
    # A lag seen once has no scatter of its own, so it takes on that of the lags before.
    lags = np.arange(shares.shape[1])
    before = np.where(
        lags >= lags[: payments.shape[2], None], 0.5 ** np.abs(lags - lags[: payments.shape[2], None]), 0
    )
    missed = np.where(seen, np.abs(payments - expected), 0).sum(axis=1)
    size = np.where(seen, np.abs(payments) + np.abs(expected), 0).sum(axis=1)
    spare = np.maximum(seen.sum(axis=1) - 1, 0)
    scatter = np.log(ratio((ratio(missed, size) * spare) @ before, spare @ before) + _LEAST_ERROR)
    moved = books.latest(books.incurred) - books.latest(books.incurred, 1)
    reserve = np.abs(books.latest(books.incurred - books.paid)) + np.abs(books.latest(payments))
    incurred = np.arcsinh(np.clip(np.nan_to_num(ratio(moved, reserve)), -5, 5))
    return [books.latest(gaps), books.latest(gaps, 1), incurred], scatter


def _past_errors(books: Triangles, available: Bools) -> Iterator[Floats]:
    """Each estimate's error and bias on the latest diagonals, each forecast from the year before."""
    payments = np.diff(books.paid, prepend=0)
    missed, over = np.zeros((2, *available.shape))
    size = np.zeros((len(books), 1))
    earlier = [books.earlier(years + 1) for years in range(len(_DIAGONAL_WEIGHTS))]
    together = estimate(join_triangles(earlier))  # one pass costs little more than a third of three
    for place, (then, weight) in enumerate(zip(earlier, _DIAGONAL_WEIGHTS, strict=True)):
        rows = slice(place * len(books), (place + 1) * len(books))
        levels, shares, counts = together.levels[rows], together.shares[rows], together.pattern.counts[rows]
        lag: Ints = np.minimum(then.age + 1, payments.shape[2] - 1)
        actual = np.take_along_axis(payments, lag[..., None], axis=2)
        scored = (then.age >= 0) & (lag > then.age) & (at_age(counts, lag) > 0)
        scored = scored[..., None] & np.isfinite(actual)
        expected = levels * np.take_along_axis(shares, lag[..., None], axis=1)
        error = np.where(scored, expected - actual, 0)
        missed += weight * (np.abs(error).sum(axis=1) + np.abs(error.sum(axis=1))) / 2
        over += weight * error.sum(axis=1)
        size += weight * np.where(scored, np.abs(actual), 0).sum(axis=1)
    errors = np.log(np.minimum(ratio(missed, size, 1.0), 5) + _LEAST_ERROR)
    typical = errors.mean(axis=1, where=available, keepdims=True)
    yield 2 * (errors - typical) * available
    yield np.arcsinh(4 * np.clip(ratio(over, size), -3, 3)) * available
    yield typical


def _character(books: Triangles, found: Estimates, scatter: Floats, unpaid: Floats) -> Iterator[np.ndarray]:
    shares, exists = found.pattern.shares, books.age >= 0
    yield from (books.has_premium, books.has_incurred, books.has_incurred & books.with_ibnr)
    yield np.log(np.minimum(exists.sum(axis=1), _MOST_YEARS))
    yield np.log(found.pattern.decay)
    yield 5 * found.trend
    yield np.log(shares[:, 0] + 0.01)
    yield scatter[:, 1]
    own, expected = _level(found, "smoothed_chain_ladder"), _level(found, "benktander")
    yield np.log(np.abs(_gap(own, _level(found, "level_cape_cod"))).mean(axis=1, where=exists) + _LEAST_ERROR)
    yield np.log(ratio(unpaid, np.abs(expected).mean(axis=1, where=exists)) + 0.05)
