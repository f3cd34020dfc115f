"""The bootstrap behind every interval: insurers, books or seeds, drawn anew with replacement."""

from collections.abc import Sequence

import numpy as np

from rlcvar.arrays import Floats, Ints


def resample(count: int, resamples: int, seed: int | Sequence[int], *, one_by_one: bool = False) -> Floats:
    """How often each of `count` things (columns) is in each resample (rows). Row 0 is the sample itself.

    The same arguments give the same rows, so two methods' resamples pair up.

    Args:
        one_by_one: Draw each member in turn, and not the counts at once. The distribution is the same,
            but the random numbers differ, and the group study's intervals rest on these.
    """
    rng = np.random.default_rng(seed)
    if one_by_one:
        drawn = [np.bincount(row, minlength=count) for row in rng.integers(count, size=(resamples, count))]
    else:
        drawn = list(rng.multinomial(count, np.full(count, 1 / count), resamples))
    return np.vstack([np.ones(count), *drawn])


def members(counts: Floats) -> Ints:
    """The rows of `resample` as indices, each as often as it was drawn."""
    resamples, count = counts.shape
    return np.tile(np.arange(count), resamples).repeat(counts.ravel().astype(int)).reshape(resamples, count)
