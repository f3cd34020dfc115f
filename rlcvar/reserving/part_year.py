"""A last diagonal that lies part-way through a year, projected by interpolated factors.

The logarithm of the factor to ultimate is taken to be straight in the logarithm of the claims' average age,
which at the year-ends is 0.5, 1.5, 2.5 and so on. So what is left of a step is a power of its link ratio.
"""

import numpy as np

from rlcvar.arrays import Floats, Ints


def rest_of_step(age: Ints, part: float) -> Floats:
    """The power of the link ratio that takes an origin to the year-end with index `age`.

    The newest origin has no step behind it, and takes a power of the first. Its claims so far are on average
    `part` / 2 old, so it is projected for those alone and not for the rest of its year.
    """
    end = age + 0.5
    now = np.where(age > 0, end - 1 + part, part / 2)
    start = np.maximum(end - 1, 0.5)
    return np.log(end / now) / np.log((start + 1) / start)
