"""Value at risk (VaR) and conditional value at risk (CVaR) of a sample, in which large values are bad."""

from typing import Any

import numpy as np

from rlcvar.arrays import Floats, Ints


def quantile_rank(level: Floats | float, count: int) -> Ints:
    """Place, from 0, of the smallest of `count` sorted values with a share `level` at or below it."""
    # The allowance keeps 0.07 × 100, which is a hair over 7 in binary, from counting as 8.
    return np.maximum(np.ceil(np.multiply(level, count) - 1e-9).astype(np.intp) - 1, 0)


def value_at_risk(sample: Floats, level: Floats | float, axis: int | None = None) -> Any:
    """Of the whole sample, or along `axis`. Several levels give a figure each."""
    rank = quantile_rank(level, sample.size if axis is None else sample.shape[axis])
    return np.partition(sample, rank, axis=axis).take(rank, axis=axis)


def cvar(sample: Floats, level: float, axis: int | None = None) -> Any:
    """The mean of the worst share 1 − `level`, in the form of Rockafellar and Uryasev."""
    var = value_at_risk(sample, level, axis)
    excess = sample - (var if axis is None else np.expand_dims(var, axis))
    return var + np.maximum(excess, 0).mean(axis=axis) / (1 - level)


def paper_cvar(sample: Floats, level: float) -> float:
    """The paper's form: the mean of the values that reach VaR. Once VaR is 0, that is all of them."""
    return float(sample[sample >= value_at_risk(sample, level)].mean())
