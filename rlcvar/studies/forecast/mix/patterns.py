"""A book's own development patterns, smoothed and carried past its last lag.

A stored model depends on every line of this file.
"""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.studies.forecast.model.patterns import ratio

TAIL_LAGS = 3
"""The lags past a triangle's last that are forecast one by one. One more cell holds all the later ones."""
LINK_RATIO_RANGE = (0.5, 50.0)
_USUAL_DECAY = 0.7
"""Of payments from one lag to the next, where the triangle does not show its own."""
_USUAL_DECAY_WEIGHT = 1.5
_DECAY_RANGE = (0.25, 0.88)
_LEAST_SHARE = 1e-4
"""No lag's share of a smoothed pattern is quite nothing."""
_EARLIER_LAG_WEIGHT = 0.75
"""In fitting the decay, each lag counts this much of the next."""
_SMOOTHING = 4.0
"""A lag borrows from its neighbours within about the square root of this over its count of link ratios."""


def at_age(by_lag: Floats, age: Ints) -> Floats:
    """Books by lags, picked at books by origins."""
    return np.take_along_axis(by_lag, np.maximum(age, 0), axis=1)


def step_average(before: Floats, after: Floats, weight: Floats | float, otherwise: float) -> Floats:
    """The sum of `after` over the sum of `before`, over the origins that have both: books by lags."""
    weight = np.where(np.isfinite(before + after), weight, 0)
    below, above = ((weight * np.where(weight > 0, each, 0)).sum(axis=1) for each in (before, after))
    return ratio(above, below, otherwise)


def link_ratios(amounts: Floats, weight: Floats | float = 1.0) -> Floats:
    """Volume-weighted, and 1 where there is none: books by steps."""
    return np.clip(step_average(amounts[..., :-1], amounts[..., 1:], weight, 1.0), *LINK_RATIO_RANGE)


def developed(ratios: Floats) -> Floats:
    """The share of the last lag's amount that each lag has reached."""
    reached = np.cumprod(np.pad(ratios, ((0, 0), (1, 0)), constant_values=1), axis=1)
    return reached / reached[:, -1:]


@dataclass(frozen=True)
class Smoothed:
    """The paid chain ladder's pattern, with its late lags drawn toward a geometric decay."""

    shares: Floats
    """Books by lags, then `TAIL_LAGS` more, then all later ones. Each is positive, and they add up to 1."""
    decay: Floats
    """For each book, a late lag's payment over the one before."""
    counts: Floats
    """Shaped as `shares`: how many origins each lag was measured on."""

    def extend(self, own: Floats) -> Floats:
        """Another pattern's shares (books by lags), with this one's for the lags that were not measured."""
        measured = self.counts > 0
        own = np.pad(own, ((0, 0), (0, TAIL_LAGS + 1))) * measured
        size = ratio(own.sum(axis=1), (self.shares * measured).sum(axis=1))
        return np.where(measured, own, self.shares * size[:, None])


def smooth(paid: Floats, ratios: Floats) -> Smoothed:
    """`ratios` are the link ratios of `paid`."""
    own = np.diff(developed(ratios), prepend=0)
    counts = np.isfinite(np.diff(paid, prepend=0)).sum(axis=1).astype(float)
    counts[:, 0] = np.maximum(counts[:, 0], 1)
    lags, ahead = np.arange(own.shape[1]), np.arange(own.shape[1] + TAIL_LAGS + 1)
    last = ((counts > 0) * lags).max(axis=1, keepdims=True)
    peak = (own * np.sqrt(counts)).argmax(axis=1)[:, None]
    falling = counts * (lags >= peak)
    decay = _decay(own, np.sqrt(falling) * _EARLIER_LAG_WEIGHT ** np.maximum(last - lags, 0))

    # Each lag's neighbours are moved to it along the decay, and then averaged.
    apart = lags - lags[:, None]
    near = np.exp(-0.5 * apart**2 * np.maximum(counts, 1)[..., None] / _SMOOTHING)
    near *= (counts * (lags > peak))[:, None] * decay[:, None, None] ** (-apart / 2)
    level = ratio((near * own[:, None]).sum(axis=2), (near * decay[:, None, None] ** apart).sum(axis=2))
    level = np.maximum(np.where(lags > peak, level, own), _LEAST_SHARE * _USUAL_DECAY ** np.minimum(lags, 10))
    shares = np.take_along_axis(level, np.minimum(ahead, last), 1) * decay[:, None] ** np.maximum(
        ahead - last, 0
    )
    shares[:, -1] /= 1 - decay
    return Smoothed(
        shares / shares.sum(axis=1, keepdims=True), decay, np.pad(counts, ((0, 0), (0, TAIL_LAGS + 1)))
    )


def _decay(shares: Floats, weight: Floats) -> Floats:
    """A weighted line through the shares' logarithms, whose slope is drawn toward the usual one."""
    lags = np.arange(shares.shape[1])
    weight = weight * np.where(
        shares > _LEAST_SHARE, 1, 0.15
    )  # a lag that paid nothing says little of the slope
    apart = lags - ratio((weight * lags).sum(axis=1), weight.sum(axis=1))[:, None]
    rise = (weight * apart * np.log(np.maximum(shares, 10 * _LEAST_SHARE))).sum(axis=1)
    slope = (rise + _USUAL_DECAY_WEIGHT * np.log(_USUAL_DECAY)) / (
        (weight * apart**2).sum(axis=1) + _USUAL_DECAY_WEIGHT
    )
    return np.clip(np.exp(slope), *_DECAY_RANGE)
