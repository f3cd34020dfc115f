"""Value at risk and conditional value at risk of a sample of shortfalls."""

import numpy as np

from rlcvar.arrays import Floats, Ints


def quantile_rank(alpha: Floats | float, count: int) -> Ints:
    """Place, from 0, of the smallest of `count` sorted values with a share `alpha` at or below it."""
    return np.ceil(np.multiply(alpha, count) - 1e-9).astype(np.intp) - 1


def value_at_risk(shortfall: Floats, alpha: float) -> float:
    rank = quantile_rank(alpha, shortfall.size)
    return float(np.partition(shortfall, rank, axis=None)[rank])


def cvar(shortfall: Floats, alpha: float) -> float:
    """The mean of the worst share 1 − α, in the form of Rockafellar and Uryasev."""
    var = value_at_risk(shortfall, alpha)
    return var + float(np.maximum(shortfall - var, 0).mean()) / (1 - alpha)


def paper_cvar(shortfall: Floats, alpha: float) -> float:
    """The mean of the shortfalls that reach VaR. Once VaR is 0, that is all of them."""
    return float(shortfall[shortfall >= value_at_risk(shortfall, alpha)].mean())
