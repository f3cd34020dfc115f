"""Where the past ends: the latest diagonal, what pads the future, and what is missing before it."""

import numpy as np

from rlcvar.arrays import Bools, Floats


def latest_valuation(values: Floats, calendar: Floats, incremental: bool, valued: Bools) -> tuple[float, str]:
    """The latest diagonal's place in `calendar`, and what fills the cells after it, if anything does.

    `values` has a layer for each measure, with NaN in empty cells. Cells in `valued` are known to be past.
    """
    filled = np.asarray(~np.isnan(values).all(axis=0))
    moving = np.asarray((np.abs(values) > 0).any(axis=0))
    last = float(calendar[filled].max())
    if not moving.any():
        return last, ""
    newest = float(calendar[filled.any(axis=1), 0].max())
    last_amount = float(calendar[moving | (valued & filled)].max())
    if last_amount < last:
        # Zeros are padding where they break the staircase, or where most origins drop to them at once.
        past = calendar <= last_amount
        crossing = past[:, :-1] & ~past[:, 1:] & filled[:, 1:]
        drops = int((moving[:, :-1] & crossing).sum())
        if last_amount == newest:
            dropped = drops > 0 and 2 * drops >= (crossing.any(axis=1) & moving.any(axis=1)).sum()
        else:
            dropped = drops >= max(3, 0.75 * crossing.sum()) or drops == crossing.sum() > 0
        if incremental:
            if filled[-1, -1] and (dropped or last_amount <= newest):
                return (last_amount if drops >= 3 else max(last_amount, newest)), "zeros"
        elif dropped or not filled[calendar <= last].all():
            return last_amount, "zeros"
    elif filled.all() and not (incremental or valued.any()) and _carried_forward(values, calendar, newest):
        return newest, "repeats of the latest amounts"
    return last, ""


def _carried_forward(values: Floats, calendar: Floats, newest: float) -> bool:
    """Whether every origin stops dead on one diagonal, as running sums over empty cells do."""
    changes = (np.diff(values, axis=2) != 0).any(axis=0)
    future, diagonal = calendar[:, 1:] > newest, calendar[:, 1:] == newest
    return bool(
        future.any() and not changes[future].any() and changes[diagonal].sum() > max(1, diagonal.sum() / 2)
    )


def holes(values: Floats, calendar: Floats, latest: float) -> Bools:
    """The empty cells on or before the latest diagonal, up to the oldest age that has an amount."""
    past = calendar <= latest
    reached = np.flatnonzero((~np.isnan(values) & past).any(axis=(0, 1)))
    return np.isnan(values) & past & (np.arange(calendar.shape[1]) <= reached.max(initial=-1))


def strays(values: Floats, calendar: Floats, latest: float) -> Bools:
    """The few amounts beyond the diagonal on which most origins end, if they explain the holes better."""
    filled = ~np.isnan(values).all(axis=0) & (calendar <= latest)
    ends = np.where(filled, calendar, -np.inf).max(axis=1)
    candidates, counts = np.unique(ends, return_counts=True)
    usual = candidates[counts.argmax()]
    beyond = filled & (calendar > usual)
    explains = (
        counts.max() > len(ends) / 2 and np.isfinite(usual) and not holes(values, calendar, usual).any()
    )
    return beyond if explains else np.zeros_like(beyond)


def late_start(empty: Bools, values: Floats) -> Bools:
    """The empty first ages of the oldest origins, if no origin lacks more of them than an older one."""
    leading = np.logical_and.accumulate(empty, axis=-1)
    counts = leading.sum(axis=-1)
    orderly = (np.diff(counts) <= 0).all(axis=-1) & (counts[..., -1] == 0)
    orderly &= ((counts == 0) | ~np.isnan(values).all(axis=-1)).all(axis=-1)
    return leading & np.expand_dims(orderly, (-1, -2))


def starts_on_one_date(unknown: Bools) -> bool:
    """Whether each origin lacks one first age fewer than the one before, as when the records start late."""
    counts = unknown.sum(axis=1)
    return bool(counts[0] > 1 and (counts == np.maximum(counts[0] - np.arange(len(counts)), 0)).all())


def nil_for_unknown(values: Floats, dashes: Bools) -> Bools:
    """The oldest origins' first dashes or zeros, where the other origins show that they cannot be nil."""
    if (values < 0).any() or values[-1, 0] == 0:
        return np.zeros(values.shape, dtype=bool)
    nil = late_start(values == 0, np.where(values == 0, np.nan, values))
    late = nil[:, 0]
    others = values[~late & ~np.isnan(values[:, :2]).any(axis=1)]
    # Small books do have years that start at nil, so a zero takes more evidence than a dash.
    dashed = dashes[nil].all()
    if late.sum() < (1 if dashed else 2) or (values[~nil] <= 0).any():
        return np.zeros_like(nil)
    if late.sum() > (2 if dashed else 3) and starts_on_one_date(nil):
        return nil
    if len(others) < 2:
        return np.zeros_like(nil)
    shares = others[:, 0] / others[:, 1]
    starts = values[late, nil[late].sum(axis=1)]
    regular = shares.max() < (4 if dashed else 2) * shares.min() and starts.min() > 0.1 * others[:, 0].min()
    regular &= dashed or others[:, 0].max() < 10 * others[:, 0].min()
    return nil if regular else np.zeros_like(nil)
