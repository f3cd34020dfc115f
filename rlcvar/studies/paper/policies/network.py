"""A trained agent, saved without pickle and run with NumPy alone."""

import os
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rlcvar.arrays import Floats, Ints
from rlcvar.errors import RlcvarError
from rlcvar.storage.archive import read_archive, write_archive
from rlcvar.storage.files import reading, user_path
from rlcvar.studies.paper.problem.best_estimate import BestEstimate
from rlcvar.studies.paper.problem.controls import Controls
from rlcvar.studies.paper.problem.state import State


@dataclass(frozen=True)
class Normaliser:
    mean: list[float]
    spread: list[float]
    clip: float


@dataclass(frozen=True)
class Network:
    controls: Controls
    layers: list[Floats]
    """A matrix per layer, with a row per unit and its bias in the last column."""
    activation: str
    normaliser: Normaliser | None
    about: dict[str, Any]
    """Its line, settings and library versions, and the hash of its training paths."""

    @property
    def observations(self) -> tuple[str, ...]:
        return self.controls.observations

    @property
    def actions(self) -> Floats:
        return self.controls.actions

    def predict(self, observations: ArrayLike) -> Ints:
        """Return the index of the likeliest action for a raw observation, or for each row of many."""
        units: Floats = np.asarray(observations, dtype=np.float32)
        if units.shape[-1:] != (len(self.observations),) or not np.isfinite(units).all():
            raise RlcvarError(
                f"an observation must hold one finite number for each of: {', '.join(self.observations)}"
            )
        if scale := self.normaliser:
            units = ((units - scale.mean) / scale.spread).clip(-scale.clip, scale.clip).astype(np.float32)
        *hidden, last = self.layers
        for layer in hidden:
            units = units @ layer[:, :-1].T + layer[:, -1]
            units = np.maximum(units, 0) if self.activation == "relu" else np.tanh(units)
        return (units @ last[:, :-1].T + last[:, -1]).argmax(axis=-1)

    def next_reserve(self, state: State) -> Floats:
        return self.controls.next_reserve(state, self.predict(self.controls.observe(state)))

    def save(self, path: Path) -> None:
        description = {
            "observations": self.observations,
            "anchor": self.controls.anchor,
            "actions": self.actions.tolist(),
            "estimate": asdict(self.controls.estimate),
            "activation": self.activation,
            "normaliser": self.normaliser and asdict(self.normaliser),
            "about": self.about,
        }
        write_archive(
            path, "policy", {f"layer{n}": layer for n, layer in enumerate(self.layers)}, description
        )


def read_policy(path: str | os.PathLike[str]) -> tuple[Path, dict[str, np.ndarray], dict[str, Any]]:
    """The file, arrays and description of a `policy.npz`, or of the one in a model's folder."""
    path = user_path(path)
    if path.is_dir():
        path /= "policy.npz"
    return path, *read_archive(path, "policy")


def network_from(arrays: dict[str, np.ndarray], saved: dict[str, Any]) -> Network:
    return Network(
        controls=Controls(
            saved["observations"], saved["anchor"], saved["actions"], BestEstimate(**saved["estimate"])
        ),
        layers=[arrays[f"layer{n}"] for n in range(len(arrays))],
        activation=saved["activation"],
        normaliser=saved["normaliser"] and Normaliser(**saved["normaliser"]),
        about=saved["about"],
    )


def load_network(path: str | os.PathLike[str]) -> Network:
    path, arrays, saved = read_policy(path)
    with reading(path):
        return network_from(arrays, saved)
