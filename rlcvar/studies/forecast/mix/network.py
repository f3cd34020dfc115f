"""The network that mixes the estimates, in NumPy. Its training has the same arithmetic in torch."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.mix.estimates import ESTIMATES
from rlcvar.studies.forecast.mix.features import Cells

FEATURE_LIMIT = 4.0
"""Standardised features are held within this, so that a strange book cannot send the network far astray."""
ERROR_PARTS = 3
"""A cell's error has a part of its own, one that it shares with its origin, and one with its whole book."""
OUTPUTS = len(ESTIMATES) + 1 + ERROR_PARTS
"""The estimates' weights, a shift, and the size of each part of the error."""
LARGEST_SHIFT = 0.6
"""Over a cell's scale."""
ERROR_OFFSET = -1.5
UNAVAILABLE = -50.0
"""Added to the output that weights an estimate which the book lacks."""


@dataclass(frozen=True)
class Mixed:
    """A row for each cell. Amounts are over the cell's scale."""

    weights: Floats
    shift: Floats
    errors: Floats


@dataclass(frozen=True)
class MixNetwork:
    mean: Floats
    deviation: Floats
    """With `mean`, of each feature in training: the cell's, and then the book's."""
    weights: tuple[Floats, ...]
    biases: tuple[Floats, ...]
    shape: Floats
    """The four numbers that `payments.quantiles` takes."""

    def mix(self, cells: Cells) -> Mixed:
        split, book = cells.features.shape[1], np.nonzero(cells.future)[0]
        own = self._first_layer(cells.features, slice(split))
        signal = own + (self._first_layer(cells.book_features, slice(split, None)) + self.biases[0])[book]
        for weights, bias in zip(self.weights[1:], self.biases[1:], strict=True):
            signal = np.maximum(signal, 0) @ weights.T + bias
        scores = signal[:, : len(ESTIMATES)] + UNAVAILABLE * ~cells.available[book]
        mix = np.exp(scores - scores.max(axis=1, keepdims=True)) * cells.available[book]
        return Mixed(
            mix / mix.sum(axis=1, keepdims=True),
            LARGEST_SHIFT * np.tanh(signal[:, len(ESTIMATES)]),
            np.logaddexp(0, signal[:, -ERROR_PARTS:] + ERROR_OFFSET),
        )

    def _first_layer(self, features: Floats, part: slice) -> Floats:
        standard = (features.astype(float) - self.mean[part]) / self.deviation[part]
        return np.clip(standard, -FEATURE_LIMIT, FEATURE_LIMIT) @ self.weights[0][:, part].T
