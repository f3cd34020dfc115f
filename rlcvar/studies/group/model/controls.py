"""What an agent sees of a position, and what its actions mean. Neither depends on the unit of money."""

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.group.model.replay import Position

LIMIT = 10.0
"""No observation is further from 0, and an action of 1 holds this many spreads over the median."""
OBSERVATIONS = (
    "share",  # the line's share of the group's spread; 0 in a place that pads the group
    "surplus",  # the line's carried fund less its median, in spreads; 0 at the opening
    "group_surplus",  # the same for the group
    "certainty",  # the median over the spread, in tens
    "opening",  # 1 at the first decision
    "time",  # years since the opening, in eights
    "inflation",  # last year's rate, in tenths
    "booked",  # the booked reserve less the median, in spreads; 0 without booked inputs
)
_LEAST_SPREAD = 0.02
"""As a share of the median. Without it, a line that looks certain could be given no margin."""


def _spread(position: Position) -> Floats:
    median, spread = position.views["median"], position.views["spread"]
    return np.maximum(spread, _LEAST_SPREAD * np.abs(median))


def observe(position: Position) -> Floats:
    """Groups by lines by `OBSERVATIONS`."""
    median, spread = position.views["median"], _spread(position)
    surplus = (position.carried - median) * (position.year > 0)
    every_line = np.ones((spread.shape[1], 1))
    group_spread = np.maximum(spread @ every_line, 1e-300)
    # A line that is forecast to cost exactly nothing still has a surplus to show.
    unit = np.maximum(spread, np.maximum(1e-9 * group_spread, 1e-30))
    seen = np.empty((len(OBSERVATIONS), *spread.shape), np.float32)
    rows: list[Floats | float] = [
        spread / group_spread,
        surplus / unit,
        surplus @ every_line / np.maximum(group_spread, 1e-30),
        median / unit / 10,
        position.year == 0,
        position.year / 8,
        position.inflation * 10,
        (position.views.get("booked", median) - median) / unit,
    ]
    for row, values in enumerate(rows):
        seen[row] = np.minimum(np.maximum(values, -LIMIT), LIMIT)
    seen *= position.present
    return seen.transpose(1, 2, 0)


def funds(position: Position, actions: Floats) -> Floats:
    return position.views["median"] + _spread(position) * LIMIT * np.clip(actions, -1, 1)
