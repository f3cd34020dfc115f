"""The critic's network, in NumPy. `training.critic` has the same arithmetic in torch."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.model.books import HORIZONS
from rlcvar.studies.forecast.model.features import States
from rlcvar.studies.forecast.model.totals import MEDIAN, SCORES

FEATURE_LIMIT = 4.0
"""Standardised features are held within this, so that a strange book cannot send the network far astray."""
OUTPUTS = len(HORIZONS) * len(SCORES)
"""For each horizon, a shift of the centre and the gaps between quantiles. The estimates' weights follow."""
SHIFT_UNIT = 0.2
GAP_OFFSET = -3.0
GAPS_TO_QUANTILES = (np.arange(len(SCORES) - 1)[:, None] < np.arange(len(SCORES))).astype(float) - (
    np.arange(len(SCORES) - 1) < MEDIAN
)[:, None]
"""Adds the gaps up outward from the median. They are positive, so quantiles cannot cross."""


@dataclass(frozen=True)
class CriticNetwork:
    mean: Floats
    deviation: Floats
    """With `mean`, of each feature in training."""
    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]

    def quantiles(self, states: States) -> Floats:
        """States by horizons by quantiles, in thousands of US dollars."""
        signal = np.clip(
            (states.features.astype(float) - self.mean) / self.deviation, -FEATURE_LIMIT, FEATURE_LIMIT
        )
        for weights, bias in zip(self.weights[:-1], self.biases[:-1], strict=True):
            signal = signal @ weights.T + bias
            signal = signal * (1 + np.tanh(signal / 2)) / 2  # SiLU, without overflow
        output = signal @ self.weights[-1].T + self.biases[-1]
        shape = output[:, :OUTPUTS].reshape(len(output), len(HORIZONS), len(SCORES))
        mix = np.exp(output[:, OUTPUTS:] - output[:, OUTPUTS:].max(axis=1, keepdims=True))
        blend = (mix * states.estimates).sum(axis=1) / mix.sum(axis=1)
        centre = blend[:, None] + SHIFT_UNIT * shape[..., 0].cumsum(axis=1)
        gaps = np.logaddexp(0, shape[..., 1:] + GAP_OFFSET)
        return (centre[..., None] + gaps @ GAPS_TO_QUANTILES) * states.scale[:, None, None]
