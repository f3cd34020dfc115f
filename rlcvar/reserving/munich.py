"""The Munich chain ladder (Quarg and Mack, 2004), which projects paid and incurred towards each other."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.projection import Projection

LEAST_PAIRS = 3
"""Of residuals, to fit λ to."""


@dataclass(frozen=True)
class Munich:
    paid: Floats
    incurred: Floats
    """The ultimates on each, with its own tail."""
    paid_slope: float
    incurred_slope: float
    """Their λ: how strongly a link ratio answers to the ratio of the other measure to its own."""


@dataclass(frozen=True)
class MunichSide:
    usual: Floats
    """At the start of each step, the average of the other measure over this one."""
    response: Floats
    """For each step, λ·σ/ρ."""
    slope: float
    rho: Floats
    """For each step, how that ratio scatters; 0 where it does not."""
    residuals: tuple[Floats, Floats]
    """Origins by steps: that ratio's and the link ratio's, which λ is fitted to. NaN unless both exist."""


def munich(paid: Projection, incurred: Projection, last_sigma: float | None = None) -> Munich | None:
    """None unless both have the same origins at the same ages, and enough positive amounts to fit λ."""
    if paid.ahead.shape != incurred.ahead.shape or (paid.age != incurred.age).any():
        return None
    on_paid, on_incurred = fit_side(paid, incurred, last_sigma), fit_side(incurred, paid, last_sigma)
    if on_paid is None or on_incurred is None:
        return None
    rows = np.arange(len(paid.age))
    p, i = paid.completed[rows, paid.age], incurred.completed[rows, paid.age]
    for step in range(len(paid.ratios)):
        future = paid.age <= step
        next_p = p * paid.ratios[step] + on_paid.response[step] * (i - on_paid.usual[step] * p)
        next_i = i * incurred.ratios[step] + on_incurred.response[step] * (p - on_incurred.usual[step] * i)
        p, i = np.where(future, next_p, p), np.where(future, next_i, i)
    return Munich(p * paid.tail, i * incurred.tail, on_paid.slope, on_incurred.slope)


def fit_side(own: Projection, other: Projection, last_sigma: float | None = None) -> MunichSide | None:
    spread = mack_sigma(own)
    sigma = spread.sigma.copy()
    if last_sigma is not None and sigma.size:
        sigma[-1] = last_sigma
    base, beside = own.cumulative[:, :-1], other.cumulative[:, :-1]
    both = (base > 0) & (beside > 0)
    base, beside = np.where(both, base, 0), np.where(both, beside, 0)
    volume = base.sum(axis=0)
    usual = np.divide(beside.sum(axis=0), volume, out=np.ones(sigma.shape), where=volume > 0)
    gaps = np.divide(beside - usual * base, np.sqrt(base), out=np.zeros(base.shape), where=both)
    rho = np.sqrt((gaps**2).sum(axis=0) / np.maximum(both.sum(axis=0) - 1, 1))
    varied = rho > 1e-9 * np.sqrt(volume)
    paired = both & varied & ~np.isnan(spread.cells)
    scaled = gaps / np.where(varied, rho, 1)
    x, y = scaled[paired], spread.cells[paired]
    if len(x) < LEAST_PAIRS or not x @ x > 0:
        return None
    slope = float(x @ y / (x @ x))
    response = np.divide(slope * sigma, rho, out=np.zeros(rho.shape), where=varied)
    residuals = np.where(paired, scaled, np.nan), np.where(paired, spread.cells, np.nan)
    return MunichSide(usual, response, slope, np.where(varied, rho, 0), residuals)
