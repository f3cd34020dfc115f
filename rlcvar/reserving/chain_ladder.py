"""Chain ladder and Bornhuetter-Ferguson on cumulative amounts: rows by ages, NaN where not observed."""

import numpy as np

from rlcvar.arrays import Floats, Ints


def development_pairs(cumulative: Floats, last: int | None = None) -> tuple[Floats, Floats]:
    """The amounts before and after each step, NaN unless the row is among the `last` that observed both."""
    before, after = cumulative[:, :-1], cumulative[:, 1:]
    used = ~np.isnan(before) & ~np.isnan(after)
    if last is not None:
        used &= np.cumsum(used[::-1], axis=0)[::-1] <= last
    return np.where(used, before, np.nan), np.where(used, after, np.nan)


def link_ratios(cumulative: Floats, last: int | None = None) -> Floats:
    """Volume-weighted ratios, one per step. Zeros count as amounts; a step with no volume gets 1."""
    before, after = (np.nansum(side, axis=0) for side in development_pairs(cumulative, last))
    return np.divide(after, before, out=np.ones(before.shape), where=before != 0)


def to_ultimate(ratios: Floats, tail: float = 1.0) -> Floats:
    """The cumulative development factor (CDF) from each age."""
    return np.cumprod(np.append(ratios, tail)[::-1])[::-1]


def latest_diagonal(cumulative: Floats) -> tuple[Floats, Ints]:
    """Each row's latest amount, and the index of its age."""
    age = cumulative.shape[1] - 1 - np.argmax(~np.isnan(cumulative[:, ::-1]), axis=1)
    return cumulative[np.arange(len(cumulative)), age], age


def cape_cod_loss_ratio(latest: Floats, premium: Floats, cdf: Floats) -> float:
    """Losses to date over the premium used up to date."""
    return float(np.sum(latest) / np.sum(premium / cdf))


def bornhuetter_ferguson(latest: Floats, premium: Floats | float, cdf: Floats, loss_ratio: float) -> Floats:
    """Ultimates: losses to date, plus the expected losses' share that is still to come."""
    return latest + loss_ratio * premium * (1 - 1 / cdf)
