"""A few plain measures of a book, to tell whether it is like those that the critic learned from."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.model.books import ANY_LINE, LAGS, Books
from rlcvar.studies.forecast.model.history import History
from rlcvar.studies.forecast.model.patterns import Patterns, ratio

SIZES = {"small": 2_000.0, "medium": 20_000.0, "large": np.inf}
"""A book's size class: the first whose limit is above its yearly premium, in thousands of US dollars."""
_USUAL = (0.01, 0.99)
_ENOUGH_BOOKS = 50


def yearly_premium(books: Books) -> Floats:
    """The mean over the latest ten origins that have any."""
    premium = books.premium[:, -LAGS:]
    return ratio(premium.sum(axis=1), (premium > 0).sum(axis=1))


def size_class(books: Books) -> list[str]:
    places = np.searchsorted(list(SIZES.values()), yearly_premium(books), side="right")
    return [list(SIZES)[place] for place in places]


def profile(books: Books, patterns: Patterns) -> dict[str, Floats]:
    """Each measure by book, at its newest origin's first year-end; NaN where the book does not show it."""
    history = History(books, patterns, np.minimum(books.date, books.paid.shape[1] - 1)[:, None])
    paid, premium = history.amount("paid"), history.premium
    recent = history.age < LAGS
    measures = {
        "premium": yearly_premium(books),
        "loss_ratio": history.loss_ratio("paid", "blended")[:, 0, 0],
        "first_year_paid": 1 / history.ratios("paid", "blended")[:, 0].prod(axis=1),
    }
    for name in ("case", "booked"):
        reserve = ((history.amount(name) - paid) * recent).sum(axis=(1, 2))
        share = ratio(reserve, premium.max(axis=(1, 2)), np.nan)
        measures[f"{name}_reserve"] = np.where(books.has(name), share, np.nan)
    return measures


def usual_ranges(books: Books, patterns: Patterns) -> list[dict[str, list[float]]]:
    """For each line, and last for all: the range of each measure that holds 98% of the active books."""
    books = books[((books.premium > 0) & (books.latest(books.paid) > 0)).sum(axis=1) >= 3]
    if not len(books):
        return [{}] * (ANY_LINE + 1)
    measures, ranges = profile(books, patterns), []
    for line in range(ANY_LINE + 1):
        chosen = (books.line == line) | (line == ANY_LINE) | ((books.line == line).sum() < _ENOUGH_BOOKS)
        known = {name: values[chosen & np.isfinite(values)] for name, values in measures.items()}
        ranges.append({name: np.quantile(each, _USUAL).tolist() for name, each in known.items() if each.size})
    return ranges
