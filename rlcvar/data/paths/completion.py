"""Extending paths past the valuation date with the observed steps of similar paths."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from rlcvar.arrays import Floats
from rlcvar.config.data import Completion
from rlcvar.data.paths.path import DECISIONS, Paths
from rlcvar.errors import RlcvarError


def complete(observed: Paths, settings: Completion) -> Paths:
    """Return `settings.copies` full-length versions of each path, with donors from `observed` alone."""
    rng = np.random.default_rng(settings.seed)
    paths = observed[np.arange(len(observed)).repeat(settings.copies)]
    incurred, paid = paths.incurred.copy(), paths.paid.copy()
    for t in range(DECISIONS):
        rows = np.flatnonzero(np.isnan(incurred[:, t + 1]))
        if not rows.size:
            continue
        pool = observed[
            np.isfinite(observed.incurred[:, t + 1]) & (observed.incurred[:, t] > settings.min_incurred)
        ]
        if not len(pool):
            raise RlcvarError(
                f"no path is observed from lag {t + 1} to lag {t + 2}, so none can be completed. "
                "Some accident year must have ten lags by the valuation year, in every validation fold."
            )
        known = _traits(pool.incurred[:, t], pool.paid[:, t], pool.premium)
        wanted = _traits(incurred[rows, t], paid[rows, t], paths.premium[rows])
        spread = np.where(known.std(axis=0) > 1e-9, known.std(axis=0), 1)  # so that both traits count alike
        count = min(settings.donors, len(pool))
        _, nearest = KDTree(known / spread).query(wanted / spread, k=list(range(1, count + 1)))
        donor = nearest[np.arange(len(rows)), rng.integers(count, size=len(rows))]

        scale = incurred[rows, t] / pool.incurred[donor, t]
        incurred[rows, t + 1] = scale * pool.incurred[donor, t + 1]
        paid[rows, t + 1] = paid[rows, t] + scale * (pool.paid[donor, t + 1] - pool.paid[donor, t])
    return replace(paths, incurred=incurred, paid=paid)


def _traits(incurred: Floats, paid: Floats, premium: Floats) -> Floats:
    paid_share = np.divide(paid, incurred, out=np.ones_like(paid), where=incurred > 0)
    return np.column_stack([paid_share.clip(0, 1), np.log(premium)])
