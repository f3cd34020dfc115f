"""Extending paths past the valuation date with the observed steps of similar paths."""

from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from rlcvar.arrays import Floats
from rlcvar.config.data import Completion
from rlcvar.errors import RlcvarError
from rlcvar.studies.paper.paths.path import DECISIONS, Paths


def complete(observed: Paths, settings: Completion, draw: int = 0) -> Paths:
    """Return `settings.copies` full-length versions of each path, with donors from `observed` alone.

    Each training seed takes a `draw` of its own, so that the spread over seeds includes the donors' luck.
    """
    rng = np.random.default_rng([settings.seed, draw])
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

        incurred[rows, t + 1], paid[rows, t + 1] = _step(incurred[rows, t], paid[rows, t], pool[donor], t)
    return replace(paths, incurred=incurred, paid=paid)


def _step(incurred: Floats, paid: Floats, donors: Paths, t: int) -> tuple[Floats, Floats]:
    """Add the donor's change in incurred, then pay the share of what is open that the donor paid."""
    # Not its link ratio: the largest come from small amounts, and on larger ones they compound absurdly.
    change = donors.incurred[:, t + 1] - donors.incurred[:, t]
    incurred = np.maximum(incurred + change, paid.clip(0, incurred))  # no more is released than is unpaid
    payment = donors.paid[:, t + 1] - donors.paid[:, t]
    payable = donors.incurred[:, t + 1] - donors.paid[:, t]
    share = np.divide(payment, payable, out=np.ones_like(payment), where=payable > 1e-6).clip(0, 1)
    return incurred, paid + share * np.maximum(incurred - paid, 0)


def _traits(incurred: Floats, paid: Floats, premium: Floats) -> Floats:
    # The root keeps a few large amounts from setting the scale.
    return np.column_stack([np.sqrt(np.maximum(incurred - paid, 0)), np.log(premium)])
