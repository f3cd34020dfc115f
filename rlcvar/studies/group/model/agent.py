"""The agent: one small network that every line shares, so that their order and number do not matter.

For each line the network gives a target margin, a band around it, and how far to count the other lines'
surplus as the line's own. Inside the band the money stays where it is, which costs no call. A network that
gave the margin directly would have to learn to copy its input to the last digit.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.group.model.controls import LIMIT, OBSERVATIONS, funds, observe
from rlcvar.studies.group.model.replay import Position

OUTPUTS = 6
_SHARE, _SURPLUS, _GROUP_SURPLUS, _CERTAINTY, _OPENING, _INFLATION = map(
    OBSERVATIONS.index, ("share", "surplus", "group_surplus", "certainty", "opening", "inflation")
)


def actions(seen: Any, weights: Sequence[Any], biases: Sequence[Any], arrays: Any = np) -> Any:
    """From groups by lines by observations to groups by lines. `arrays` is NumPy, or torch in training."""
    signal = arrays.tanh(seen.reshape(-1, len(OBSERVATIONS)).T / 2) * 2
    for weight, bias in zip(weights[:-1], biases[:-1], strict=True):
        signal = arrays.tanh(weight @ signal + bias[:, None])
    output = weights[-1] @ signal + biases[-1][:, None]
    margin, loading, trend, below, above, pooling = output.reshape(OUTPUTS, *seen.shape[:2])

    target = 0.5 + margin + (loading / 2 + trend * seen[..., _INFLATION]) * seen[..., _CERTAINTY]
    own = seen[..., _SURPLUS] - target
    pooled = seen[..., _GROUP_SURPLUS] - (seen[..., _SHARE] * target).sum(axis=1, keepdims=True)
    excess = own + (0.5 + pooling).clip(0, 1) * (pooled - own)
    kept = arrays.minimum(arrays.maximum(excess, -arrays.exp(below)), arrays.exp(above) / 2)
    return (target + (1 - seen[..., _OPENING]) * kept) * (seen[..., _SHARE] > 0) / LIMIT


@dataclass(frozen=True)
class GroupAgent:
    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]

    @classmethod
    def untrained(cls) -> "GroupAgent":
        """Whatever its hidden layers, an agent starts with outputs of 0."""
        return cls((np.zeros((OUTPUTS, len(OBSERVATIONS))),), (np.zeros(OUTPUTS),))

    def __call__(self, position: Position) -> Floats:
        return funds(position, actions(observe(position), self.weights, self.biases))
