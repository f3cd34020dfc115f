"""The methods that do not learn: hold an estimate, or keep the fund within a band around one."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.group.model.replay import Position

_TYPICAL_RESERVE = 10_000


@dataclass(frozen=True)
class HoldEstimate:
    view: str

    def __call__(self, position: Position) -> Floats:
        return position.views[self.view]


@dataclass(frozen=True)
class BandRule:
    """Opens at m + opening·s, and then leaves the fund alone while it is from m + low·s to m + high·s."""

    blend: dict[str, float]
    """m is the sum of these views, each times its weight, and then times 1 + inflation·last year's rate."""
    low: float
    high: float
    opening: float
    inflation: float = 0.0
    size_power: float | None = None
    """If given, s is 0.1·|m|·(|m| / $10m)^−size_power. Otherwise it is the forecast's spread."""
    pooled: bool = False
    """Whether the band is on the group's total, with every line held at the same number of spreads."""

    def __call__(self, position: Position) -> Floats:
        blend = sum(weight * position.views[name] for name, weight in self.blend.items())
        centre = blend * (1 + self.inflation * position.inflation)
        if self.size_power is None:
            spread = position.views["spread"]
        else:
            spread = 0.1 * _TYPICAL_RESERVE * (np.abs(centre) / _TYPICAL_RESERVE) ** (1 - self.size_power)
        if position.year == 0:
            return centre + self.opening * spread
        surplus = position.carried - centre
        if self.pooled:
            share = spread / np.maximum(spread.sum(axis=1, keepdims=True), 1e-300)
            surplus = share * surplus.sum(axis=1, keepdims=True)
        return centre + np.minimum(np.maximum(surplus, self.low * spread), self.high * spread)
