"""Telling cumulative amounts from incremental ones by how they develop."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats


@dataclass(frozen=True)
class Development:
    falls: float
    """The share of changes from one age to the next that are falls."""
    kept: float
    """What share of their peaks the older origins hold at their latest age."""
    changes: int


def development(triangles: Sequence[Floats]) -> Development:
    falls = changes = 0
    latest = peak = 0.0
    for values in triangles:
        values = values * (-1 if np.nansum(values[:, 0]) < 0 and np.nansum(values) < 0 else 1)
        steps = np.nan_to_num(np.diff(values, axis=1))
        falls += int((steps < 0).sum())
        changes += int((steps != 0).sum())
        lengths = (~np.isnan(values)).sum(axis=1)
        for row, length in zip(values, lengths, strict=True):
            if length > max(1, lengths.max() / 2):
                latest += abs(row[length - 1])
                peak += np.abs(row[:length]).max()
    return Development(falls / changes if changes else 0, latest / peak if peak else 1, changes)


def verdict(role: str, triangles: Sequence[Floats]) -> str:
    """ "incremental", "doubtful" or "cumulative".

    Incurred amounts can fall year after year as reserves are released, but rarely to a sliver of their
    peak, which is where increments end. Cumulative paid amounts hardly fall at all.
    """
    found = development(triangles)
    if role == "paid" and found.changes >= 3 and found.falls >= 0.4 and found.kept < 0.7:
        return "incremental"
    if found.changes >= 3 and found.falls >= 0.35 and found.kept < 0.3:
        return "incremental"
    return "doubtful" if found.falls >= 0.25 and found.kept < 0.6 else "cumulative"


def only_rises(values: Floats) -> bool:
    """Whether supposed increments keep growing to the last age, as cumulative amounts do."""
    found = development([values])
    return found.changes >= 5 and found.kept > 0.9
