"""The origins' own link ratios, their simple average, and the highest and lowest of each step."""

import numpy as np

from rlcvar.arrays import Bools, Floats


def origin_ratios(before: Floats, after: Floats) -> Floats:
    """Origins by steps. NaN where an amount is missing, or develops from zero."""
    return np.divide(after, before, out=np.full(before.shape, np.nan), where=before != 0)


def volume_average(before: Floats, after: Floats) -> Floats:
    """Zeros count as amounts; a step with no volume gets 1."""
    volume = np.nansum(before, axis=0)
    return np.divide(np.nansum(after, axis=0), volume, out=np.ones(volume.shape), where=volume != 0)


def simple_average(before: Floats, after: Floats) -> Floats:
    """A step with no ratio gets 1."""
    ratios = origin_ratios(before, after)
    count = np.count_nonzero(~np.isnan(ratios), axis=0)
    return np.divide(np.nansum(ratios, axis=0), count, out=np.ones(ratios.shape[1]), where=count > 0)


AVERAGES = {"volume": volume_average, "simple": simple_average}


def extremes(ratios: Floats, high: bool, low: bool) -> Bools:
    """Each step's highest ratio, its lowest or both, in the steps that have three or more."""
    chosen = np.zeros(ratios.shape, dtype=bool)
    for step, column in enumerate(ratios.T):
        rows = np.flatnonzero(~np.isnan(column))
        if len(rows) >= 3:
            ranked = rows[np.argsort(column[rows], kind="stable")]
            chosen[ranked[0], step], chosen[ranked[-1], step] = low, high
    return chosen
