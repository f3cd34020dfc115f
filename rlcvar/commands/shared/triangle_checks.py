"""Warnings about the cells and steps of a triangle that the chain ladder does not handle well."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.averages import nil_for_nan, step_medians
from rlcvar.reserving.bootstrap import WILD_RATIO, wild_cells
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.projection import Projection
from rlcvar.triangle import Triangle

_MOST_NAMED = 5
_LEAP = 4


def listing(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return "; ".join(names[:_MOST_NAMED]) + (f"; and {more:,} more" if more > 0 else "")


def origins_where(triangle: Triangle, chosen: Bools) -> str:
    return listing([triangle.origins[row] for row in np.flatnonzero(chosen)])


def step_names(triangle: Triangle, chosen: Bools) -> str:
    return listing([f"{triangle.ages[step]} to {triangle.ages[step + 1]}" for step in np.flatnonzero(chosen)])


def _leaps(before: Floats, after: Floats, latest: Floats) -> Bools:
    """Link ratios far above their step's, by an amount that matters to the whole book."""
    large = after - before > 0.1 * np.abs(latest).sum()
    if not large.any():
        return large
    ratios = after / np.where(before > 0, before, np.nan)
    return large & (ratios > _LEAP * step_medians(ratios))


def _cell_names(triangle: Triangle, chosen: Bools) -> str:
    return listing(
        [f"{triangle.origins[row]} at lag {triangle.ages[age]}" for row, age in np.argwhere(chosen)]
    )


def typing_errors(triangle: Triangle, projection: Projection) -> Iterator[str]:
    leaps = _leaps(*projection.pairs, projection.latest)
    if leaps.any() and (leaps := leaps & ~wild_cells(projection)).any():
        yield (
            f"Amounts leap ({_cell_names(triangle, np.pad(leaps, ((0, 0), (1, 0))))}), at over {_LEAP} times "
            "the step's median link ratio. Check for a typing error."
        )


def triangle_checks(triangle: Triangle, projection: Projection) -> Iterator[str]:
    cells, steps = partial(_cell_names, triangle), partial(step_names, triangle)
    before, after = projection.pairs
    if (from_zero := (before == 0) & (after != 0)).any():
        yield (
            f"Amounts develop from zero ({cells(from_zero)}). A zero counts as a real amount in the average "
            "link ratio, and is left out of Mack's sigma, as it has no ratio of its own."
        )
    if (wild := wild_cells(projection) & ~np.isnan(before)).any():
        yield (
            f"Amounts develop from next to nothing ({cells(wild)}), at over {WILD_RATIO} times the average "
            "link ratio. They are kept, and can inflate Mack's standard error."
        )
    yield from typing_errors(triangle, projection)
    if (negative := projection.cumulative < 0).any():
        yield f"Cumulative amounts are negative ({cells(negative)}). They are kept; variances use their size."
    if (empty := (projection.latest == 0) & (projection.cdf != 1)).any():
        yield (
            f"The latest amount is zero ({origins_where(triangle, empty)}), so the chain ladder reserves "
            "nothing there. If claims are still to come, use Bornhuetter-Ferguson, which needs premium."
        )
    averaged = (projection.ratios == projection.averages) & ~projection.unseen_steps
    if (no_volume := averaged & (nil_for_nan(before).sum(axis=0) == 0)).any():
        yield (
            f"There is nothing to develop from in some steps ({steps(no_volume)}), so their link ratio is 1. "
            "Give your own with --link-ratios."
        )
    if (senseless := projection.ratios <= 0).any():
        yield (
            f"Link ratios are zero or negative ({steps(senseless)}), which makes the projection meaningless. "
            "Give your own with --link-ratios."
        )

    measured = mack_sigma(projection).measured
    if not measured.size:
        yield "There is only one age, so no development can be estimated."
    elif not measured.any():
        yield "No step of development was seen in two origins, so there is no standard error."
    elif (borrowed := ~measured & (np.arange(len(measured)) < np.argmax(measured) + 2)).any():
        yield (
            f"Mack's rule for a sigma needs two earlier steps. Steps without them ({steps(borrowed)}) "
            "take the nearest measured sigma, so the error is rough."
        )
