"""Simulated reserves, by the two bootstraps of England and Verrall (2002, 2006).

Both work a column at a time, so memory grows with draws times origins and never with the cells.
"""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.averages import volume_average
from rlcvar.reserving.chain_ladder import link_ratios, to_ultimate
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.projection import Projection

POISSON = "over-dispersed Poisson"
LINK_RATIO = "link-ratio"
DRAWS = 10_000
LEAST_VOLUME = 0.25
"""A resampled volume is held at this share of the real one: dividing by less makes absurd ratios."""
WILD_RATIO = 10
"""An origin's link ratio of more than this many times the average starts from next to nothing."""
_CELL_DRAWS = 100_000_000


@dataclass(frozen=True)
class Simulation:
    reserves: Floats
    """Draws by origins. Their mean is the best estimate."""
    method: str
    held: int = 0
    """The number of draws in which a volume was held at `LEAST_VOLUME`."""


@dataclass(frozen=True)
class PoissonFit:
    increments: Floats
    """Expected, for the observed cells; zero elsewhere."""
    residuals: Floats
    scale: float


def simulate(projection: Projection, seed: int = 0, draws: int = DRAWS) -> Simulation | None:
    """Bootstrap the reserve, with fewer draws for huge triangles. None if the data show no step twice."""
    cells = np.count_nonzero(~np.isnan(projection.cumulative))
    draws = min(draws, max(1000, _CELL_DRAWS // int(cells)))
    random = np.random.default_rng(seed)
    uncertain_tail = bool(projection.tail_se or projection.tail_sigma)
    body = projection.with_tail(1.0) if uncertain_tail else projection
    if fit := fit_poisson(body):
        reserves, held = _poisson(body, fit, random, draws)
        method = POISSON
    elif (resampled := _link_ratio(body, random, draws)) is not None:
        reserves, held, method = resampled, 0, LINK_RATIO
    else:
        return None
    if uncertain_tail:
        final = reserves + projection.latest
        growth = _gamma(
            random, np.full((draws, 1), projection.tail - 1), np.full((draws, 1), projection.tail_se**2)
        )
        reserves = reserves + _gamma(random, final * growth, projection.tail_sigma**2 * np.abs(final))
    # Resampling is slightly biased, and a margin should measure the spread alone.
    return Simulation(reserves - reserves.mean(axis=0) + projection.reserve, method, held)


def wild_cells(projection: Projection) -> Bools:
    """The amounts (origins by steps) so near zero that the link ratio from them means nothing."""
    before, after = projection.all_pairs
    sizes, least = np.abs(after), WILD_RATIO * np.abs(before)
    if not (large := (before != 0) & (sizes > least)).any():
        return large
    return large & (sizes > np.maximum(np.abs(volume_average(before, after)), 1) * least)


def fit_poisson(projection: Projection) -> PoissonFit | None:
    """None where the model cannot hold, as when amounts fall on average: it needs positive increments."""
    # It is fitted to every increment from the first age on, so none can be missing or left out.
    if np.isnan(projection.cumulative[:, 0]).any() or projection.excluded.any() or projection.part < 1:
        return None
    ratios = link_ratios(projection.cumulative)
    if (ratios < 1).any() or (projection.latest < 0).any():
        return None
    cdf = to_ultimate(ratios)
    actual = np.diff(projection.cumulative, axis=1, prepend=0)
    expected = np.outer(projection.latest * cdf[projection.age], np.diff(1 / cdf, prepend=0))
    expected[np.isnan(actual)] = 0
    live = expected > 0
    freedom = live.sum() - (live.any(axis=0).sum() + live.any(axis=1).sum() - 1)
    if not live.any() or freedom < 1 or (np.abs(actual[~live]) > 0).any():
        return None
    residuals = np.divide(actual - expected, np.sqrt(expected), out=np.zeros(live.shape), where=live)
    # A cell alone in its row or column is fitted exactly, and says nothing about the scatter.
    telling = live & (live.sum(axis=0) > 1) & (live.sum(axis=1, keepdims=True) > 1)
    return PoissonFit(expected, residuals[telling], float((residuals**2).sum() / freedom))


def _poisson(
    projection: Projection, fit: PoissonFit, random: np.random.Generator, draws: int
) -> tuple[Floats, int]:
    pool = _standardised(fit.residuals) * np.sqrt(fit.scale)
    averaged = ~np.isnan(projection.pairs[0])
    fitted = np.cumsum(fit.increments, axis=1)
    amounts = np.zeros((len(fitted), draws))
    ratios = np.tile(projection.ratios[:, None], draws)
    held = np.zeros(draws, dtype=bool)
    for age, expected in enumerate(fit.increments.T):
        rows = np.flatnonzero(expected)
        increments = np.zeros(amounts.shape)
        noise = random.choice(pool, (len(rows), draws))
        increments[rows] = expected[rows, None] + noise * np.sqrt(expected[rows, None])
        if age and (volume := fitted[used := averaged[:, age - 1], age - 1].sum()) > 0:
            resampled = amounts[used].sum(axis=0)
            held |= resampled < LEAST_VOLUME * volume
            growth = increments[used].sum(axis=0) / np.maximum(resampled, LEAST_VOLUME * volume)
            ratios[age - 1] += growth - expected[used].sum() / volume
        amounts += increments
    factors = np.vstack([np.maximum(ratios, 0), np.full(draws, projection.tail)])
    cdf = np.cumprod(factors[::-1], axis=0)[::-1]
    mean = amounts * (cdf[projection.age] - 1)
    return _gamma(random, mean, fit.scale * np.abs(mean)).T, int(held.sum())


def _link_ratio(projection: Projection, random: np.random.Generator, draws: int) -> Floats | None:
    """Mack's model. Only the numerator of a ratio is resampled, so no draw divides by almost nothing."""
    spread = mack_sigma(projection, wild_cells(projection))
    if not spread.measured.any():
        return None
    pool = _standardised(spread.residuals)
    before, _ = projection.pairs
    amounts = np.tile(projection.latest.astype(float), (draws, 1))
    for step, (ratio, sigma) in enumerate(zip(projection.ratios, spread.sigma, strict=True)):
        starts = before[~np.isnan(before[:, step]), step]
        ratios = np.full(draws, ratio)
        if volume := starts.sum():
            ratios += sigma * (random.choice(pool, (draws, len(starts))) @ np.sqrt(np.abs(starts))) / volume
        future = projection.ahead[:, step] > 0
        reached, power = amounts[:, future], projection.ahead[future, step]
        growth = np.where(power == 1, ratios[:, None], np.maximum(ratios, 0)[:, None] ** power)
        amounts[:, future] = _gamma(random, reached * growth, sigma**2 * np.abs(reached) * power)
    return amounts * projection.tail - projection.latest


def _standardised(residuals: Floats) -> Floats:
    if not residuals.size or not residuals.std() > 0:
        return np.zeros(1)
    return (residuals - residuals.mean()) / residuals.std()


def _gamma(random: np.random.Generator, mean: Floats, variance: Floats) -> Floats:
    """Gamma noise about `mean`, mirrored where that is negative."""
    size = np.abs(mean)
    # A shape below 1 puts nearly all the variance in a few enormous draws, so the gamma is shifted instead.
    shape = np.maximum(np.divide(size**2, variance, out=np.ones(size.shape), where=variance > 0), 1)
    shape = np.minimum(shape, 1e12)
    noise = (random.standard_gamma(shape) - shape) * np.sqrt(variance / shape)
    return mean + np.where(mean < 0, -noise, noise)
