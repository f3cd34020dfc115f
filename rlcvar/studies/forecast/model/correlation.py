"""How far forecasts go wrong together: between one book's origins, and between one insurer's lines."""

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.forecast.model.books import Books
from rlcvar.studies.forecast.model.experience import Experience
from rlcvar.studies.forecast.model.totals import MEDIAN, even_scores

_YEARS_SEEN = 3
"""An error counts once this much of the run-off has been seen."""
_MOST = 0.95


def correlations(books: Books, seen: Experience, quantiles: Floats, later: Floats) -> tuple[float, float]:
    """Between origins and between lines, from the errors of the forecasts to lag 10 in training.

    `quantiles` are the forecasts at the states of `seen`. `later` is the median of what each state's origin
    had still to pay at its latest figure.
    """
    date = seen.origin + seen.age
    spread = quantiles[:, MEDIAN + 4] - quantiles[:, MEDIAN - 4]
    used = (books.date[seen.book] - date >= _YEARS_SEEN) & (spread > 0)
    error = (seen.cost[:, 0] + later - quantiles[:, MEDIAN])[used]
    spread, book, date = spread[used], seen.book[used], date[used]
    dates = int(date.max(initial=0)) + 1
    valued, valuation = np.unique(book * dates + date, return_inverse=True)
    # An origin matters to its book's total in proportion to its spread.
    total_spread = np.bincount(valuation, spread)
    between_origins = _within_groups(error / spread, spread / total_spread[valuation], valuation)

    book, date = np.divmod(valued, dates)
    insurer = np.unique(books.company, return_inverse=True)[1][book]
    group = np.unique(np.stack([insurer, books.first_year[book], date]), axis=1, return_inverse=True)[1]
    total_error = np.bincount(valuation, error) / total_spread
    return between_origins, _within_groups(total_error, np.ones(len(book)), group.ravel())


def _within_groups(errors: Floats, weights: Floats, group: Ints) -> float:
    """The weighted correlation of the errors' normal scores, over all pairs that share a group."""
    if not len(errors):
        return 0.0
    grid = even_scores(1000)
    scores = grid[errors.argsort(kind="stable").argsort() * len(grid) // len(errors)]
    others = np.bincount(group, weights)[group] - weights
    others_scores = np.bincount(group, weights * scores)[group] - weights * scores
    variance = (weights * others * scores**2).sum()
    covariance = (weights * scores * others_scores).sum()
    return float(np.clip(covariance / variance, 0, _MOST)) if variance > 0 else 0.0
