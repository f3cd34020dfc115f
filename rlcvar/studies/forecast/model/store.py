"""A critic as one versioned `.npz` file that holds no pickle."""

from collections.abc import Mapping, Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.resources import PACKAGE
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import check_format, reading
from rlcvar.studies.forecast.model.books import ANY_LINE, INPUTS, LAGS
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.features import ESTIMATE_COUNT, FEATURE_COUNT
from rlcvar.studies.forecast.model.network import OUTPUTS, CriticNetwork
from rlcvar.studies.forecast.model.patterns import RATIOS, Patterns

SHIPPED = PACKAGE / "shipped" / "forecast.npz"
KIND = "forecast model"
CRITIC_ALONE, WITH_MIX = 1, 2
"""The designs. Stored weights mean something only with the features and network that they were trained with.
A change to either needs a new number here, with the old arithmetic kept for the old one."""
_LARGEST_NUMBER = 1e9
"""No weight or ratio comes near it."""
_LIMITS = {
    "valuation": (0, 9999),
    "origin_correlation": (0, 1),
    "line_correlation": (0, 1),
    "credibility": (0, 1),
    "credible_reserve": (1e-300, 1e300),
    "widening": (0, 1e6),
}
_PLAIN = (*_LIMITS, "own_record", "about")


def write_critic(path: Path, critic: Critic) -> None:
    write_archive(path, KIND, *critic_parts(critic))


def read_critic(path: Path) -> Critic:
    """From a file of either design."""
    return critic_from(path, *read_archive(path, KIND))


def critic_parts(critic: Critic) -> tuple[dict[str, np.ndarray], dict[str, Any]]:
    """The arrays and the description that store it."""
    patterns = critic.patterns
    arrays = {"loss_ratio": patterns.loss_ratio}
    arrays |= {f"ratios.{name}": each for name, each in patterns.ratios.items()}
    arrays |= {f"tails.{name}": each for name, each in patterns.tails.items()}
    for number, network in enumerate(critic.networks):
        arrays |= {f"mean.{number}": network.mean, f"deviation.{number}": network.deviation}
        arrays |= {f"weights{number}.{layer}": each for layer, each in enumerate(network.weights)}
        arrays |= {f"biases{number}.{layer}": each for layer, each in enumerate(network.biases)}
    return arrays, {"design": CRITIC_ALONE} | {name: getattr(critic, name) for name in _PLAIN}


def critic_from(path: Path, arrays: dict[str, np.ndarray], description: dict[str, Any]) -> Critic:
    """Raises `RlcvarError`, with the cause, if what was read from `path` could not give a sound forecast."""
    with reading(path):
        check_format(path, description["design"], WITH_MIX)
        for name, each in arrays.items():
            if each.dtype.kind != "f" or not (np.abs(each) < _LARGEST_NUMBER).all():
                raise ValueError(f"{name} holds something other than ordinary numbers")
        check_numbers(description, _LIMITS)
        if not (networks := tuple(_network(arrays, number) for number in group_of(arrays, "mean"))):
            raise ValueError("it has no network")
        if not {"years", "ranges", "upper_triangles_only"} <= description["about"].keys():
            raise ValueError("it does not say what it was trained on")
        return Critic(networks, _patterns(arrays), **{name: description[name] for name in _PLAIN})


def group_of(arrays: dict[str, np.ndarray], group: str) -> dict[str, np.ndarray]:
    """The arrays named "group.name", by name."""
    return {key.partition(".")[2]: each for key, each in arrays.items() if key.startswith(f"{group}.")}


def check_numbers(description: dict[str, Any], limits: Mapping[str, tuple[float, float]]) -> None:
    for name, (low, high) in limits.items():
        if not isinstance(description[name], int | float) or not low <= description[name] <= high:
            raise ValueError(f"its {name} is {description[name]!r}")


def check_layers(
    mean: Floats,
    deviation: Floats,
    weights: Sequence[Floats],
    biases: Sequence[Floats],
    inputs: int,
    outputs: int,
) -> None:
    sizes = [inputs, *(each.size for each in biases)]
    expected = [(inputs,), (inputs,), *((out, into) for into, out in pairwise(sizes))]
    shapes = [each.shape for each in (mean, deviation, *weights)]
    if shapes != expected or sizes[-1] != outputs or any(each.ndim != 1 for each in biases):
        raise ValueError("its layers have the wrong shapes")
    if (deviation <= 0).any():
        raise ValueError("a feature has no positive deviation")


def _network(arrays: dict[str, np.ndarray], number: str) -> CriticNetwork:
    mean, deviation = arrays[f"mean.{number}"], arrays[f"deviation.{number}"]
    weights, biases = (tuple(group_of(arrays, f"{name}{number}").values()) for name in ("weights", "biases"))
    check_layers(mean, deviation, weights, biases, FEATURE_COUNT, OUTPUTS + ESTIMATE_COUNT)
    return CriticNetwork(mean, deviation, weights, biases)


def _patterns(arrays: dict[str, np.ndarray]) -> Patterns:
    ratios = {name: arrays[f"ratios.{name}"] for name in RATIOS}
    tails, loss_ratio = {str(name): arrays[f"tails.{name}"] for name in INPUTS}, arrays["loss_ratio"]
    by_line = {each.shape for each in (*tails.values(), loss_ratio)}
    if by_line != {(ANY_LINE + 1,)} or {each.shape for each in ratios.values()} != {(ANY_LINE + 1, LAGS - 1)}:
        raise ValueError("its patterns have the wrong shapes")
    return Patterns(ratios, tails, loss_ratio)


@cache
def shipped_critic() -> Critic:
    return read_critic(SHIPPED)
