"""Calling a researcher's own model, in either study's problem."""

import inspect
from typing import Any

import numpy as np

from rlcvar.arrays import Floats


class Predictor:
    """Calls `predict` as Stable-Baselines3's `evaluate_policy` does, with the keywords that it takes."""

    def __init__(self, model: Any) -> None:
        self.model = model
        parameters = inspect.signature(model.predict).parameters
        self._takes_any = any(each.kind is each.VAR_KEYWORD for each in parameters.values())
        self._takes = set(parameters)
        # A model that learned from normalised observations does not normalise them itself.
        self._normaliser = getattr(model, "get_vec_normalize_env", lambda: None)()
        self._memory: Any = None

    def __call__(self, observations: Floats, first: bool) -> np.ndarray:
        keywords = {
            "state": None if first else self._memory,
            "episode_start": np.full(len(observations), first),
            "deterministic": True,
        }
        if self._normaliser is not None:
            observations = self._normaliser.normalize_obs(observations)
        taken = {name: value for name, value in keywords.items() if self._takes_any or name in self._takes}
        answer = self.model.predict(observations, **taken)
        actions, self._memory = answer if isinstance(answer, tuple) else (answer, None)
        return np.asarray(actions)
