"""Chain ladder and Bornhuetter-Ferguson on cumulative amounts: rows by ages, NaN where not observed."""

from functools import lru_cache
from itertools import pairwise
from statistics import median

import numpy as np

from rlcvar.arrays import Bools, Floats, Ints
from rlcvar.reserving.averages import volume_average
from rlcvar.triangle import latest_ages


def development_pairs(
    cumulative: Floats, last: int | None = None, excluded: Bools | None = None
) -> tuple[Floats, Floats]:
    """The amounts before and after each step, NaN unless the row is among the `last` that observed both."""
    before, after = cumulative[:, :-1], cumulative[:, 1:]
    known = ~np.isnan(cumulative)
    used = known[:, :-1] & known[:, 1:]
    if last is not None:
        used &= np.cumsum(used[::-1], axis=0)[::-1] <= last
    if excluded is not None:
        used &= ~excluded
    return np.where(used, before, np.nan), np.where(used, after, np.nan)


def link_ratios(cumulative: Floats, last: int | None = None) -> Floats:
    """Volume-weighted ratios, one per step. Zeros count as amounts; a step with no volume gets 1."""
    return volume_average(*development_pairs(cumulative, last))


def to_ultimate(ratios: Floats, tail: float = 1.0) -> Floats:
    """The cumulative development factor (CDF) from each age."""
    return np.concatenate([[tail], ratios[::-1]]).cumprod()[::-1]


def latest_diagonal(cumulative: Floats) -> tuple[Floats, Ints]:
    """Each row's latest amount, and the index of its age."""
    age = latest_ages(cumulative)
    return cumulative[np.arange(len(cumulative)), age], age


def calendar_periods(cumulative: Floats) -> Ints:
    """For each cell, the steps from the last diagonal: 0 on it, and negative before it."""
    return calendar_of_ages(tuple(latest_ages(cumulative).tolist()), cumulative.shape[1])


@lru_cache(maxsize=8)
def calendar_of_ages(latest: tuple[int, ...], ages: int) -> Ints:
    """`calendar_periods` from each origin's `latest` age. Read-only, as segments of one shape share it."""
    now = list(latest)
    # An origin that has run off the last age is placed by its distance from the younger ones.
    gaps = [older - younger for older, younger in pairwise(age for age in now if age < ages - 1)]
    stride = max(1, int(median(gaps))) if gaps else 1
    for row in reversed(range(len(now) - 1)):
        if now[row] == ages - 1 or now[row] <= now[row + 1]:
            now[row] = max(now[row], now[row + 1] + stride)
    periods = np.arange(ages) - np.array(now, dtype=int)[:, None]
    periods.flags.writeable = False
    return periods


def cape_cod_loss_ratio(latest: Floats, premium: Floats, cdf: Floats) -> float:
    """Losses to date over the premium used up to date."""
    return float(np.sum(latest) / np.sum(premium / cdf))


def bornhuetter_ferguson(latest: Floats, premium: Floats | float, cdf: Floats, loss_ratio: float) -> Floats:
    """Ultimates: losses to date, plus the expected losses' share that is still to come."""
    return latest + loss_ratio * premium * (1 - 1 / cdf)
