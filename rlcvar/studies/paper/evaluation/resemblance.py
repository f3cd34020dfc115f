"""How far completed paths resemble observed ones, in the large rises that drive every margin."""

import numpy as np

from rlcvar.reserving.risk import cvar
from rlcvar.studies.paper.evaluation.metrics import TAIL_LEVEL
from rlcvar.studies.paper.paths.path import Paths


def resemblance(observed: Paths, completed: Paths) -> dict[str, float]:
    changes = np.diff(observed.incurred)
    filled = np.isnan(changes).repeat(len(completed) // len(observed), axis=0)
    # Filled cells lie at later lags, which move less. So each lag's observed changes stand in for as many.
    alike = [
        np.quantile(seen[~np.isnan(seen)], (np.arange(count) + 0.5) / count, method="inverted_cdf")
        for seen, count in zip(changes.T, filled.sum(axis=0), strict=True)
        if count
    ]
    return {
        "peak_observed": float(np.nanmax(observed.incurred)),
        "peak_completed": float(completed.incurred.max()),
        "rise_observed": cvar(np.concatenate(alike), TAIL_LEVEL) if alike else np.nan,
        "rise_completed": cvar(np.diff(completed.incurred)[filled], TAIL_LEVEL) if alike else np.nan,
    }
