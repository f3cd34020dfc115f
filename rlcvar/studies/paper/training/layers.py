"""The actor, the critic and Adam in NumPy, working in place on the memory of the torch policy.

The networks are so small that torch spends most of an update on bookkeeping and allocation. Here a
sample is a column, biases ride along as a last column of each weight matrix, and buffers are reused.
"""

from collections.abc import Sequence

import numpy as np
import torch

from rlcvar.arrays import Floats


def parameter_count(layers: Sequence[torch.nn.Linear]) -> int:
    return sum(layer.out_features * (layer.in_features + 1) for layer in layers)


def _aligned(rows: int, columns: int, value: float) -> Floats:
    """An array that starts on a cache line, which NumPy does not promise and vector loads are faster for."""
    memory = np.full(rows * columns + 16, value, np.float32)
    start = -memory.ctypes.data % 64 // memory.itemsize
    return memory[start : start + rows * columns].reshape(rows, columns)


def tanh_by_sigmoid(units: Floats) -> None:
    """tanh(x) = 2σ(2x) − 1, in place. Without AVX-512 this takes half the time of NumPy's tanh."""
    units += units
    torch.from_numpy(units).sigmoid_()
    units += units
    units -= 1


def _numpy_tanh(units: Floats) -> None:
    np.tanh(units, out=units)


_tanh = tanh_by_sigmoid if torch.backends.cpu.get_cpu_capability() == "AVX2" else _numpy_tanh


class Perceptron:
    """Moves the weights of `layers` into `parameters`, which torch then shares."""

    def __init__(
        self, layers: Sequence[torch.nn.Linear], relu: bool, parameters: Floats, gradient: Floats
    ) -> None:
        self.relu = relu
        self.weights: list[Floats] = []
        self.gradients: list[Floats] = []
        self._buffers: dict[int, tuple[list[Floats], list[Floats], Floats]] = {}
        start = 0
        for layer in layers:
            span = slice(start, start := start + parameter_count([layer]))
            weights = parameters[span].reshape(layer.out_features, -1)
            weights[:, :-1], weights[:, -1] = layer.weight.detach().numpy(), layer.bias.detach().numpy()
            shared = torch.from_numpy(weights)
            layer.weight.data, layer.bias.data = shared[:, :-1], shared[:, -1]
            self.weights.append(weights)
            self.gradients.append(gradient[span].reshape(weights.shape))

    def forward(self, inputs: Floats) -> Floats:
        """`inputs` has a row per observation, then a row of ones."""
        hidden, self._errors, zeros = self._buffers_for(inputs.shape[1])
        self._inputs = [inputs, *hidden]
        for weights, below, above in zip(self.weights, self._inputs, hidden, strict=False):
            units = np.matmul(weights, below, out=above[:-1])
            if self.relu:
                np.maximum(units, zeros[: len(units)], out=units)  # thrice as fast as with a scalar
            else:
                _tanh(units)
        return self.weights[-1] @ self._inputs[-1]

    def backward(self, error: Floats) -> None:
        """Add to the gradient, given the loss's slope in each output of the last `forward`."""
        for depth in reversed(range(len(self.weights))):
            self.gradients[depth] += error @ self._inputs[depth].T
            if depth == 0:
                break
            # Only dot hands the critic's outer product to BLAS; for the rest, matmul is quicker.
            product = np.dot if len(error) == 1 else np.matmul
            error = product(self.weights[depth][:, :-1].T, error, out=self._errors[depth - 1])
            slope = self._inputs[depth][:-1]  # the activations have served, so they are overwritten
            if self.relu:
                np.greater(slope, 0, out=slope)
            else:
                np.subtract(1, np.square(slope, out=slope), out=slope)
            error *= slope

    def _buffers_for(self, count: int) -> tuple[list[Floats], list[Floats], Floats]:
        if count not in self._buffers:
            widths = [len(weights) for weights in self.weights[:-1]]
            self._buffers[count] = (
                [_aligned(width + 1, count, 1) for width in widths],
                [_aligned(width, count, 0) for width in widths],
                _aligned(max(widths, default=0), count, 0),
            )
        return self._buffers[count]


class Adam:
    """torch's Adam, with the ε that Stable-Baselines3 gives it, on one flat vector."""

    def __init__(self, parameters: Floats) -> None:
        self.parameters = parameters
        self.mean = np.zeros_like(parameters)
        self.square = np.zeros_like(parameters)
        self.steps = 0

    def step(self, gradient: Floats, learning_rate: float) -> None:
        self.steps += 1
        self.mean += 0.1 * (gradient - self.mean)
        self.square += 0.001 * (gradient * gradient - self.square)
        spread = np.sqrt(self.square / (1 - 0.999**self.steps)) + 1e-5
        self.parameters -= learning_rate / (1 - 0.9**self.steps) * self.mean / spread
