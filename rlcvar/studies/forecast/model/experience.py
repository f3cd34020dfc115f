"""What the critic learns from: every origin at every date, with what it went on to pay."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.forecast.model.books import HORIZONS, LAGS, Books, Inputs
from rlcvar.studies.forecast.model.features import States, describe
from rlcvar.studies.forecast.model.history import History
from rlcvar.studies.forecast.model.patterns import Patterns


@dataclass(frozen=True)
class Experience:
    """A row for each state that has at least one later year-end."""

    states: States
    book: Ints
    origin: Ints
    age: Ints
    cost: Floats
    """States by horizons: from the state to the origin's latest figure, or to the horizon if it got there."""


def experience(books: Books, patterns: Patterns, inputs: Inputs, own_record: bool) -> Experience:
    history = History(books.seen_with(inputs), patterns, np.arange(books.date.max())[None], own_record)
    paid = history.amount("paid")
    active = (history.premium > 0) | (paid != 0) | (history.amount(inputs) != 0)
    chosen = (
        history.exists & (history.elapsed < books.age[:, None]) & active & books.has(inputs)[:, None, None]
    )
    book, _, origin = np.nonzero(chosen)
    finals = np.stack([books.final(horizon) for horizon in HORIZONS], axis=2)
    reached = np.where(np.isnan(finals), books.latest(books.paid)[..., None], finals)
    cost = reached[book, origin] - paid[chosen][:, None]
    return Experience(describe(history, chosen), book, origin, history.age[chosen], cost)


def unfinished(books: Books, patterns: Patterns, own_record: bool) -> tuple[States, Ints]:
    """The latest state of each origin short of lag 10, with all that is known of it.

    Also each origin's row among those states, books by origins; −1 where it has none.
    """
    history = History(books, patterns, np.arange(books.date.max() + 1)[None], own_record)
    chosen = history.exists & (history.elapsed == books.age[:, None]) & (history.age < LAGS - 1)
    book, _, origin = np.nonzero(chosen)
    rows = np.full(books.premium.shape, -1)
    rows[book, origin] = np.arange(len(book))
    return describe(history, chosen), rows
