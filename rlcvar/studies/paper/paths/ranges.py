"""The span of the paths that a policy learned from, so that a book outside it can be flagged."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.paper.paths.path import LAGS, Paths

COVERED = 0.99


def traits(paths: Paths) -> dict[str, Floats]:
    """Each has a row per path and a column per lag."""
    return {
        "premium": paths.premium[:, None].repeat(LAGS, axis=1),
        "incurred_ratio": paths.incurred,
        "unpaid_ratio": np.maximum(paths.incurred - paths.paid, 0),
    }


def ranges_of(paths: Paths) -> dict[str, list[list[float]]]:
    """For each trait and lag, the lowest and highest of the central 99%."""
    ends = [(1 - COVERED) / 2, (1 + COVERED) / 2]
    return {name: np.quantile(values, ends, axis=0).T.tolist() for name, values in traits(paths).items()}
