"""A forecaster as one versioned `.npz` file that holds no pickle."""

from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import reading
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.mix.features import BOOK_FEATURES, CELL_FEATURES
from rlcvar.studies.forecast.mix.network import OUTPUTS, MixNetwork
from rlcvar.studies.forecast.model.critic import Critic
from rlcvar.studies.forecast.model.store import (
    KIND,
    SHIPPED,
    WITH_MIX,
    check_layers,
    check_numbers,
    critic_from,
    critic_parts,
    group_of,
)

_NETWORK_KIND = "forecast network"
_SETTINGS = {
    "critic_weight": (0, 1),
    "chain_ladder_weight": (0, 1),
    "uplift": (0.5, 2),
    "widening": (0.01, 100),
}
"""Each with its limits."""


def write_network(path: Path, network: MixNetwork, valuation: int) -> None:
    write_archive(path, _NETWORK_KIND, _arrays(network, 0), {"valuation": valuation})


def read_network(path: Path) -> tuple[MixNetwork, int]:
    """Also the last year that it has seen."""
    arrays, description = read_archive(path, _NETWORK_KIND)
    with reading(path):
        return _network(arrays, "0"), description["valuation"]


def write_forecaster(path: Path, model: Forecaster) -> None:
    arrays, description = critic_parts(model.critic)
    for number, network in enumerate(model.networks):
        arrays |= _arrays(network, number)
    mix = {name: getattr(model, name) for name in (*_SETTINGS, "about")}
    write_archive(path, KIND, arrays, description | {"design": WITH_MIX, "mix": mix})


def read_model(path: Path) -> Forecaster | Critic:
    """A file of the first design holds a critic alone."""
    arrays, description = read_archive(path, KIND)
    critic = critic_from(path, arrays, description)
    if description["design"] < WITH_MIX:
        return critic
    with reading(path):
        mix: dict[str, Any] = description["mix"]
        check_numbers(mix, _SETTINGS)
        if not (networks := tuple(_network(arrays, number) for number in group_of(arrays, "mix_mean"))):
            raise ValueError("it has no network for the mix")
        return Forecaster(
            networks, critic, **{name: mix[name] for name in _SETTINGS}, about=dict(mix["about"])
        )


def read_forecaster(path: Path) -> Forecaster:
    model = read_model(path)
    with reading(path):
        if not isinstance(model, Forecaster):
            raise ValueError("it holds a critic alone")
    return model


@cache
def shipped_forecaster() -> Forecaster:
    return read_forecaster(SHIPPED)


def _arrays(network: MixNetwork, number: int) -> dict[str, np.ndarray]:
    arrays = {f"mix_{name}.{number}": getattr(network, name) for name in ("mean", "deviation", "shape")}
    for name in ("weights", "biases"):
        arrays |= {f"mix_{name}{number}.{layer}": each for layer, each in enumerate(getattr(network, name))}
    return arrays


def _network(arrays: dict[str, np.ndarray], number: str) -> MixNetwork:
    mean, deviation, shape = (arrays[f"mix_{name}.{number}"] for name in ("mean", "deviation", "shape"))
    weights, biases = (
        tuple(group_of(arrays, f"mix_{name}{number}").values()) for name in ("weights", "biases")
    )
    check_layers(mean, deviation, weights, biases, CELL_FEATURES + BOOK_FEATURES, OUTPUTS)
    if shape.shape != (4,):
        raise ValueError("its distribution has the wrong shape")
    return MixNetwork(mean, deviation, weights, biases, shape)
