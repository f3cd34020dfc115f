"""Telling cumulative amounts from incremental ones by how they develop."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.triangle import latest_ages

_FEWEST_CHANGES = 3


@dataclass(frozen=True)
class _Development:
    changes: Floats
    """From each age to the next, as a share of the larger of the two amounts."""
    late: Floats
    """The changes in the later half of the ages."""
    persistence: float
    """The correlation of each change with the origin's next, after the first age."""
    kept: float
    """The share of their peaks that the older origins hold at their latest age."""


def _development(triangles: Sequence[Floats]) -> _Development:
    changes, late = [np.empty(0)], [np.empty(0)]
    latest = peak = product = square = 0.0
    by_shape = defaultdict(list)
    for given in triangles:
        by_shape[given.shape].append(given)
    for alike in map(np.stack, by_shape.values()):
        recoveries = (np.nansum(alike[:, :, 0], axis=1) < 0) & (np.nansum(alike, axis=(1, 2)) < 0)
        values = np.where(recoveries[:, None, None], -alike, alike).reshape(-1, alike.shape[2])
        larger = np.maximum(np.abs(values[:, :-1]), np.abs(values[:, 1:]))
        changes.append(np.diff(values, axis=1)[larger > 0] / larger[larger > 0])
        late.append(changes[-1][np.nonzero(larger > 0)[1] >= larger.shape[1] // 2])
        steps = (np.diff(values, axis=1) / np.where(larger > 0, larger, np.nan))[:, 1:]
        product += np.nansum(steps[:, 1:] * steps[:, :-1])
        square += np.nansum(steps**2)
        lengths = latest_ages(values) + 1
        longest = lengths.reshape(alike.shape[:2]).max(axis=1).repeat(alike.shape[1])
        older = np.flatnonzero(lengths > np.maximum(1, longest / 2))
        latest += np.abs(values[older, lengths[older] - 1]).sum()
        peak += np.abs(np.nan_to_num(values[older])).max(axis=1).sum()
    return _Development(
        np.concatenate(changes), np.concatenate(late), product / (square or 1), latest / peak if peak else 1
    )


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
        or (all(np.nanmin(values) > 0 for values in triangles) and _never_settles(role, found))
        or (role != "incurred" and all(_scatters(role, values) for values in triangles))
    ):
        return "incremental"
    falling = np.mean(changes < -0.05) >= (0.15 if role == "paid" else 0.3)
    if role != "incurred" and changes.size >= 10 and (falling or _zigzags(found)):
        return "doubtful"
    return "doubtful" if kept < 0.3 or (kept < 0.85 and typical > 0.2 and steep >= 0.15) else "cumulative"


def _never_settles(role: str, found: _Development) -> bool:
    """Whether amounts that do not fall away still go up and down, as a slow-paying line's increments do."""
    changes, late = found.changes, found.late
    if role == "incurred" or changes.size < 10 or not late.size or np.median(np.abs(late)) < 0.04:
        return False
    often = np.mean(changes < -0.02) >= 0.2 + 2 / changes.size
    if role == "paid":
        return bool(often or (late.size >= 6 and np.mean(late < -0.05) >= 0.6))
    # Unnamed amounts may be incurred, which also falls. But it settles, often stands still, and drifts,
    # whereas increments scatter about a level.
    sizes = np.abs(changes)
    restless = np.median(np.abs(late)) >= max(0.05, 0.5 * np.median(sizes)) and np.mean(sizes < 0.01) < 0.12
    scattered = np.mean(changes > 0.02) > 0.15 and found.persistence < 0.1 and sizes.max() < 0.5
    return bool(often and restless and scattered and changes.size >= 15)


def _scatters(role: str, values: Floats) -> bool:
    """Whether several origins fall far at late ages, as increments that rise to a hump do.

    Incurred can do that too. So unnamed amounts must also scatter about their pattern as much late as
    early, with each surprise undone at the next age, where a cumulative amount would keep it.
    """
    if min(values.shape) < 4 or not np.nanmin(values) > 0:
        return False
    steps = np.diff(np.log(values))
    half = steps.shape[1] // 2
    late = steps[:, half:][~np.isnan(steps[:, half:])]
    falling = (steps < -0.02).any(axis=1).sum()
    if falling < 3 or not late.size or np.mean(late < -0.02) < 0.3 or np.median(np.abs(late)) <= 0.07:
        return False
    if (np.abs(steps) < 0.005).sum() >= 0.1 * np.isfinite(steps).sum():  # increments seldom repeat
        return False
    if np.nanmean(np.abs(np.diff(np.log(values[:, 0])))) > 0.35:  # a small, erratic book can do anything
        return False
    if role == "paid":
        return True
    surprises = np.ma.masked_invalid(steps[:, :-1]).anom(axis=0)
    early = surprises[:, : max(1, steps.shape[1] // 3)]
    undone = (surprises[:, 1:] * surprises[:, :-1]).sum() < -0.2 * (surprises**2).sum()
    lasting = (surprises[:, half:] ** 2).mean() > 0.25 * (early**2).mean()
    return bool(falling > 3 and not (steps[:, 0] <= 0).any() and undone and lasting and early.std() < 0.3)


def _zigzags(found: _Development) -> bool:
    """Whether rises are followed by falls to the last ages. Some incurred does that too."""
    changes = found.changes
    if not found.late.size or min(np.mean(changes < -0.02), np.mean(changes > 0.02)) < 0.15:
        return False
    return bool(found.persistence < 0 and np.median(np.abs(found.late)) >= 0.04)


def holds_up(values: Floats) -> bool:
    """Whether supposed increments stay at their peak to the last age, as cumulative amounts do."""
    found = _development([values])
    return found.changes.size >= 2 * _FEWEST_CHANGES and found.kept > 0.9
