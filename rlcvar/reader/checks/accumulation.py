"""Telling cumulative amounts from incremental ones by how they develop."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats

_FEWEST_CHANGES = 3


@dataclass(frozen=True)
class _Development:
    changes: Floats
    """From each age to the next, as a share of the larger of the two amounts."""
    kept: float
    """The share of their peaks that the older origins hold at their latest age."""


def _development(triangles: Sequence[Floats]) -> _Development:
    changes = [np.empty(0)]
    latest = peak = 0.0
    for given in triangles:
        values = -given if np.nansum(given[:, 0]) < 0 and np.nansum(given) < 0 else given  # recoveries
        larger = np.maximum(np.abs(values[:, :-1]), np.abs(values[:, 1:]))
        changes.append(np.diff(values, axis=1)[larger > 0] / larger[larger > 0])
        lengths = (~np.isnan(values)).sum(axis=1)
        older = np.flatnonzero(lengths > max(1, lengths.max() / 2))
        latest += np.abs(values[older, lengths[older] - 1]).sum()
        peak += np.abs(np.nan_to_num(values[older])).max(axis=1).sum()
    return _Development(np.concatenate(changes), latest / peak if peak else 1)


def verdict(role: str, triangles: Sequence[Floats]) -> str:
    """Whether the amounts look "cumulative", "doubtful" or "incremental".

    Incurred can fall year after year as reserves are released, but it settles, whereas increments keep
    jumping and end at a sliver of their peak. Cumulative paid hardly falls at all. The thresholds are
    fitted to the CAS Schedule P triangles and their increments.
    """
    found = _development(triangles)
    changes, kept = found.changes, found.kept
    if not changes.size:
        return "cumulative"
    typical, steep, falls = np.median(np.abs(changes)), np.mean(changes < -0.2), np.mean(changes < 0)
    if changes.size >= _FEWEST_CHANGES and (
        (kept < 0.55 and typical > 0.33 and steep >= 0.33)
        or (kept < 0.15 and typical > 0.2 and steep > 0.3)
        or (kept < 0.08 and falls > 0.5 and typical > 0)
        or (role == "paid" and kept < 0.7 and falls >= 0.4)
    ):
        return "incremental"
    return "doubtful" if kept < 0.3 or (kept < 0.85 and typical > 0.2 and steep >= 0.15) else "cumulative"


def holds_up(values: Floats) -> bool:
    """Whether supposed increments stay at their peak to the last age, as cumulative amounts do."""
    found = _development([values])
    return found.changes.size >= 2 * _FEWEST_CHANGES and found.kept > 0.9
