"""Scores written by hand, so that what a table makes of them can be worked out on paper."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.pipeline.intervals import Scores
from rlcvar.storage.parquet import write_parquet

USUAL = {"rar": 1, "cvar95": 1, "ces": 0.8, "rvr": 0.1, "cost": 1, "capital": 0.3, "reversal_rate": 0.1}


def scored(method, condition=-1, checkpoint=3, lob="wkcomp", **metrics):
    """A metric is one figure, alike in every resample, or the figure and its value in two resamples."""
    metrics = USUAL | {"rvr_common_floor": 0, "shortfall_rate": 0} | metrics
    labels = {"lob": lob, "method": method, "seed": 0, "checkpoint": checkpoint, "condition": condition}
    figures = {name: np.broadcast_to(np.array(value, float), 3) for name, value in metrics.items()}
    return pd.DataFrame(labels | {"resample": range(3)} | figures)


def scores(rows, by="regime"):
    """At a confidence of 1, an interval runs from one resample to the other."""
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "scores.parquet")] if rows else []
        for file in files:
            write_parquet(file, pd.concat(rows).rename(columns={"condition": by}))
        return Scores(files, confidence=1)


def with_scores(kind, stochastic, fixed_shock=(), **settings):
    """A table's inputs, with these rows in place of files."""
    usual = {"lobs": ["wkcomp"], "agents": [], "confidence": 0.95}
    inputs = kind(**usual | settings, stochastic_files=[], fixed_shock_files=[])
    vars(inputs).update(stochastic=scores(stochastic), fixed_shock=scores(fixed_shock, "shock"))
    return inputs
