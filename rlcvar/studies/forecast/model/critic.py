"""A trained critic, and its forecast for many books at once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.studies.forecast.model.books import HORIZONS, LAGS, Books, Horizon, Inputs
from rlcvar.studies.forecast.model.features import describe
from rlcvar.studies.forecast.model.history import History, latest_history, pooled_blend
from rlcvar.studies.forecast.model.network import CriticNetwork
from rlcvar.studies.forecast.model.patterns import Patterns
from rlcvar.studies.forecast.model.tail import past_lag_10
from rlcvar.studies.forecast.model.totals import DRAWS, MEDIAN, SCORES, total_draws


@dataclass(frozen=True)
class Critic:
    networks: tuple[CriticNetwork, ...]
    """One for each seed. Their quantiles are averaged."""
    patterns: Patterns
    valuation: int
    """It has seen no cell after this year."""
    origin_correlation: float
    line_correlation: float
    credibility: float
    """The most weight that a large book's own classical estimates can get."""
    credible_reserve: float
    """The reserve, in thousands of US dollars, at which they get half of that."""
    widening: float
    """Multiplies each quantile's distance from the median."""
    own_record: bool = True
    about: dict[str, Any] = field(default_factory=dict)
    """What it was trained on, and its track record once it has been scored."""

    def quantiles(self, books: Books, inputs: Inputs, horizon: Horizon, own_record: bool = True) -> Floats:
        """What each origin has still to pay after its latest figure: books by origins by quantiles.

        Without `own_record`, an origin is judged by its own amounts and the line's patterns alone.
        """
        return self.by_horizon(books, inputs, own_record)[HORIZONS.index(horizon)]

    def by_horizon(self, books: Books, inputs: Inputs, own_record: bool = True) -> Floats:
        """`quantiles` for each of `HORIZONS`, at the cost of one."""
        books = books.seen_with(inputs)
        history = latest_history(books, self.patterns, own_record and self.own_record)
        live = history.exists & ~closed(history)
        states = describe(history, live)
        both = np.zeros((*books.premium.shape, len(HORIZONS), len(SCORES)))
        both[live[:, 0]] = np.mean([network.quantiles(states) for network in self.networks], axis=0)
        both += (self.widening - 1) * (both - both[..., MEDIAN, None])
        developing = live[:, 0] & (books.age < LAGS - 1)
        both[~developing, 0] = 0
        if history.own:
            both += (self._credibility_shift(books, both[..., 0, MEDIAN]) * developing)[..., None, None]
        # What is paid by lag 10 is part of the ultimate cost.
        ultimate = np.where(developing[..., None], both.max(axis=2), both[:, :, 1])
        return np.stack([both[:, :, 0], past_lag_10(history, ultimate) * live[:, 0, :, None]])

    def total(self, quantiles: Floats, draws: int = DRAWS) -> Floats:
        """Draws of each book's total: books by draws."""
        return total_draws(quantiles, self.origin_correlation, draws)

    def _credibility_shift(self, books: Books, medians: Floats) -> Floats:
        reserve = np.maximum(medians.sum(axis=1, keepdims=True), 0)
        weight = self.credibility * reserve / (reserve + self.credible_reserve)
        return weight * (pooled_blend(books, self.patterns, "lag10") - medians)


def closed(history: History) -> Bools:
    """The origins that hold nothing: no reserve stands, and payments have stopped."""
    books, paid = history.books, history.amount("paid")
    has_case, has_booked = (books.has(name)[:, None, None] for name in ("case", "booked"))
    reserved = has_case & ~np.isclose(history.amount("case"), paid, rtol=1e-9, atol=0)
    reserved |= has_booked & ~np.isclose(history.amount("booked"), paid, rtol=1e-9, atol=0)
    quiet = [paid == history.amount("paid", years_back) for years_back in (1, 2, 3)]
    stopped = np.where(
        has_case | has_booked,
        (history.age >= LAGS - 1) | (quiet[0] & (history.age >= np.where(has_booked, 2, 4))),
        np.all(quiet, axis=0) & (history.age >= 6),
    )
    return ~reserved & (stopped | ((history.premium == 0) & (paid == 0)))


def combine(critics: Sequence[Critic]) -> Critic:
    """One critic from several that differ only in their seeds."""
    return replace(
        critics[0],
        networks=tuple(network for critic in critics for network in critic.networks),
        origin_correlation=float(np.mean([critic.origin_correlation for critic in critics])),
        line_correlation=float(np.mean([critic.line_correlation for critic in critics])),
    )
