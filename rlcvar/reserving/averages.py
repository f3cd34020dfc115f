"""The origins' own link ratios, their simple average, and the highest and lowest of each step."""

import numpy as np

from rlcvar.arrays import Bools, Floats


def nil_for_nan(values: Floats) -> Floats:
    """On a triangle's few cells, NumPy's own `nan_to_num` and `nansum` take several times as long."""
    return np.where(np.isnan(values), 0.0, values)


def step_medians(ratios: Floats) -> Floats:
    """Of each column's known ratios; NaN if it has none. Likewise, it is far quicker than `nanmedian`."""
    ordered, count, steps = (
        np.sort(ratios, axis=0),
        (~np.isnan(ratios)).sum(axis=0),
        np.arange(ratios.shape[1]),
    )
    return (ordered[(count - 1) // 2, steps] + ordered[count // 2, steps]) / 2


def origin_ratios(before: Floats, after: Floats) -> Floats:
    """Origins by steps. NaN where an amount is missing, or develops from zero."""
    return np.divide(after, before, out=np.full(before.shape, np.nan), where=before != 0)


def volume_average(before: Floats, after: Floats) -> Floats:
    """Zeros count as amounts; a step with no volume gets 1."""
    volume = nil_for_nan(before).sum(axis=0)
    return np.divide(nil_for_nan(after).sum(axis=0), volume, out=np.ones(volume.shape), where=volume != 0)


def simple_average(before: Floats, after: Floats) -> Floats:
    """A step with no ratio gets 1."""
    ratios = origin_ratios(before, after)
    count = (~np.isnan(ratios)).sum(axis=0)
    return np.divide(nil_for_nan(ratios).sum(axis=0), count, out=np.ones(ratios.shape[1]), where=count > 0)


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
