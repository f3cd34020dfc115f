"""Each future cell's expected payment and its error, and the distribution of any total of them."""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.model.totals import MEAN_WEIGHTS, SCORES

LEAST_SKEW, MOST_SKEW = 0.01, 0.9
HEAVIEST_TAILS = 0.3
DOUBTFUL_RANGE = 1.5
"""A forecast is in doubt when its 90% range is wider than this many times its best estimate."""
_LAST_YEARS = 20
"""The last cell is spread over at most this many years."""
_LEFT_OVER = 0.02
"""Once no more than this share of the last cell is unpaid, it is paid at once."""


@dataclass(frozen=True)
class Payments:
    """Amounts are books by origins by cells, and 0 in the past.

    Time is counted in years from each origin's start. Cell j is paid between j and j + 1, but the last cell
    holds all later payments, which fall by `decay` each year. A total is given by a weight for each cell.
    """

    mean: Floats
    errors: Floats
    """With a last axis: the spread of the cell's own error, its origin's, and its book's."""
    scale: Floats
    starts: Floats
    """When each cell's payments start: at j, unless the valuation falls within the cell."""
    weights: Floats
    """With a last axis of `ESTIMATES`, as has `estimates`. They add up to 1."""
    estimates: Floats
    from_critic: Floats
    """The part of `mean` that is owed to the critic."""
    critic_weight: Floats
    """This and the rest have a row for each book."""
    decay: Floats
    shape: Floats
    """The four numbers that `quantiles` takes."""

    def __getitem__(self, chosen: Any) -> "Payments":
        return Payments(*(getattr(self, field.name)[chosen] for field in fields(self)))

    def times(self, factor: Floats) -> "Payments":
        """With each cell's amounts multiplied."""
        plain = {name: getattr(self, name) * factor for name in ("mean", "scale", "from_critic")}
        deep = {name: getattr(self, name) * factor[..., None] for name in ("errors", "estimates")}
        return replace(self, **plain, **deep)

    @property
    def end(self) -> Floats:
        """For each book, the time by which an origin has paid everything."""
        return (
            self.mean.shape[2] - 1 + np.minimum(np.ceil(np.log(_LEFT_OVER) / np.log(self.decay)), _LAST_YEARS)
        )

    def share_by(self, time: Floats | float) -> Floats:
        """The share of each cell that is paid by `time`, which may differ by origin or have leading axes."""
        time = np.asarray(time, dtype=float) + np.zeros(self.mean.shape[:2])
        cells = np.arange(self.mean.shape[2])
        share = np.clip((time[..., None] - self.starts) / (cells + 1 - self.starts), 0, 1)
        later = 1 - self.decay[:, None] ** np.maximum(time - cells[-1], 0)
        share[..., -1] = np.where(time >= self.end[:, None], 1, later)
        return share

    def expected(self, weights: Floats) -> Floats:
        """Books by origins."""
        return (self.mean * weights).sum(axis=-1)

    def spreads(self, weights: Floats) -> tuple[Floats, Floats]:
        """Of each origin's total, and of each book's."""
        own, of_origin, of_book = (self.errors[..., part] * weights for part in range(3))
        apart, shared = (own**2).sum(axis=-1) + of_origin.sum(axis=-1) ** 2, of_book.sum(axis=-1)
        return np.sqrt(apart + shared**2), np.sqrt(apart.sum(axis=-1) + shared.sum(axis=-1) ** 2)

    def by_origin(self, weights: Floats) -> Floats:
        """Books by origins by quantiles."""
        size = (self.scale * weights).sum(axis=-1)
        return quantiles(self.expected(weights), self.spreads(weights)[0], size, self.shape[:, None])

    def total(self, weights: Floats) -> Floats:
        """Books by quantiles."""
        size = (self.scale * weights).sum(axis=(-2, -1))
        return quantiles(self.expected(weights).sum(axis=-1), self.spreads(weights)[1], size, self.shape)


def quantiles(mean: Floats, spread: Floats, size: Floats, shape: Floats) -> Floats:
    """Tukey's g-and-h distribution about `mean`: … by quantiles.

    Its skew and the weight of its tails depend, by `shape`, on how large `spread` is beside `size`.
    """
    share = np.divide(spread, spread + size, out=np.zeros(np.shape(spread)), where=spread > 0)
    skew = LEAST_SKEW + MOST_SKEW / (1 + np.exp(-shape[..., 0] - shape[..., 1] * share)[..., None])
    tails = HEAVIEST_TAILS / (1 + np.exp(-shape[..., 2] - shape[..., 3] * share)[..., None])
    standard = np.expm1(skew * SCORES) / skew * np.exp(tails * SCORES**2 / 2)
    return mean[..., None] + spread[..., None] * (standard - (standard @ MEAN_WEIGHTS)[..., None])


def in_doubt(low: Any, mean: Any, high: Any) -> Any:
    """From the 5th percentile, the mean and the 95th."""
    return high - low > DOUBTFUL_RANGE * np.abs(mean)
