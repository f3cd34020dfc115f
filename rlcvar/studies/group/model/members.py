"""Which insurers make a group."""

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.forecast.model.books import LAGS, Books

SMALLEST_RESERVE = 100
"""A line counts only if its opening booked reserve is at least this many thousands of US dollars."""


def group_lines(books: Books, valuation: int) -> Books:
    """The lines of every insurer that has two or more, among the back-test's triangles at `valuation`."""
    books = books[(books.first_year == valuation - LAGS + 1) & np.isfinite(books.paid).all(axis=(1, 2))]
    known = books.known_at(valuation)
    positive = ((known.paid > 0) | np.isnan(known.paid)).all(axis=(1, 2))
    books = books[positive & (unpaid(known, known.latest(known.booked)).sum(axis=1) >= SMALLEST_RESERVE)]
    companies, lines = np.unique(books.company, return_counts=True)
    return books[np.isin(books.company, companies[lines >= 2])]


def unpaid(known: Books, incurred: Floats) -> Floats:
    """`incurred` less paid so far: books by origins. An origin at lag 10 has been settled."""
    return (incurred - known.latest(known.paid)) * (known.age < LAGS - 1)


def deal_folds(count: int, folds: int, seed: int) -> Ints:
    return np.random.default_rng(seed).permutation(count) % folds
