"""From quantiles to draws, and from the parts' draws to their total, by a Gaussian copula."""

from collections.abc import Sequence
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.risk import quantile_rank, value_at_risk

SCORES = np.linspace(-2.5, 2.5, 21)
"""The critic's quantiles lie at these normal scores. Between and beyond them it is linear in the score."""
LEVELS = np.array([NormalDist().cdf(score) for score in SCORES])
MEDIAN = len(SCORES) // 2
DRAWS = 10_000


def at_scores(quantiles: Floats, scores: Floats) -> Floats:
    """Read distributions (… by quantiles) at normal scores (… by scores)."""
    place = (scores - SCORES[0]) / (SCORES[1] - SCORES[0])
    below = np.clip(np.floor(place).astype(int), 0, len(SCORES) - 2)
    low, high = (np.take_along_axis(quantiles, index, axis=-1) for index in (below, below + 1))
    return low + (place - below) * (high - low)


@cache
def even_scores(count: int) -> Floats:
    """Normal scores, one from the middle of each of `count` equally likely slices."""
    return np.array([NormalDist().inv_cdf((rank + 0.5) / count) for rank in range(count)])


@lru_cache(maxsize=8)
def _ranks(parts: int, correlation: float, draws: int) -> np.ndarray:
    """Parts by draws: each row is an order of the draws. The seed is fixed, so a forecast repeats exactly."""
    noise = np.random.default_rng(0).standard_normal((parts + 1, draws // 2))
    noise = np.hstack([noise, -noise])  # mirrored pairs steady the median
    scores = np.sqrt(correlation) * noise[0] + np.sqrt(1 - correlation) * noise[1:]
    return scores.argsort(axis=1).argsort(axis=1)


def marginal_draws(quantiles: Floats, draws: int = DRAWS) -> Floats:
    """Each distribution on its own, as evenly spread draws in rising order: … by draws."""
    return quantiles @ _weights(draws)


@cache
def _weights(draws: int) -> Floats:
    return at_scores(np.eye(len(SCORES)), even_scores(draws)[None])


MEAN_WEIGHTS = _weights(DRAWS).mean(axis=1)
"""Quantiles times these give the mean of their draws."""


def at_levels(quantiles: Floats, levels: Sequence[float]) -> Floats:
    """What `value_at_risk` gives for the draws of distributions (… by quantiles), without drawing."""
    return quantiles @ _weights(DRAWS)[:, quantile_rank(np.asarray(levels), DRAWS)]


def total_draws(quantiles: Floats, correlation: float, draws: int = DRAWS) -> Floats:
    """Join origins: books by origins by quantiles gives books by draws. `draws` is even."""
    total = np.zeros((len(quantiles), draws))
    # From the youngest, so that adding old, closed origins to a book changes nothing.
    for origin, order in enumerate(_ranks(quantiles.shape[1], correlation, draws), start=1):
        total += quantiles[:, -origin] @ _weights(draws)[:, order]
    return total


def join_lines(draws: Floats, correlation: float) -> Floats:
    """Reorder each line's draws (lines by draws) so that a column is one outcome of the whole group."""
    return np.take_along_axis(np.sort(draws, axis=1), _ranks(len(draws), correlation, draws.shape[1]), axis=1)


def allocate(joined: Floats, level: float, amount: float) -> Floats:
    """Share `amount`, a figure for the total of `joined`, among the lines.

    Each line gets its mean, and a share of the margin equal to its share of the excess over the mean in
    the outcomes at or above `level`.
    """
    total, means = joined.sum(axis=0), joined.mean(axis=1)
    excess = np.maximum(joined[:, total >= value_at_risk(total, level)].mean(axis=1) - means, 0)
    shares = excess / excess.sum() if excess.sum() > 0 else np.zeros(len(joined))
    return means + shares * (amount - means.sum())
