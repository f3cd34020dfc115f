"""A researcher's own policy, wrapped so that it runs through the same rollout as every other."""

from collections.abc import Callable
from copy import deepcopy
from dataclasses import dataclass
from typing import Any

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.errors import RlcvarError
from rlcvar.pipeline.predictor import Predictor
from rlcvar.studies.paper.policies.network import Network
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.problem.controls import Controls
from rlcvar.studies.paper.problem.state import State


def as_policy(given: Any, controls: Controls) -> Policy:
    """`controls` are the observations and actions of a policy that has `predict`."""
    if isinstance(given, Network):
        return given
    if not isinstance(given, type):
        if hasattr(given, "next_reserve"):
            return _SetsReserves(given.next_reserve)
        if hasattr(given, "predict"):
            return _PicksActions(given, controls)
        if callable(given):
            return _SetsReserves(given)
    raise RlcvarError(
        f"{given!r:.60} is no policy. Give an object with predict(observations) or next_reserve(state), "
        "a function of the state, or the result of load_policy."
    )


@dataclass(frozen=True)
class _SetsReserves:
    decide: Callable[[State], Any]

    def next_reserve(self, state: State) -> Floats:
        # A copy, since the state's arrays are parts of the scenarios that every method is scored on.
        reserve, count = np.asarray(self.decide(deepcopy(state))), len(state.reserve)
        if reserve.shape not in ((), (count,)) or reserve.dtype.kind not in "iuf":
            raise RlcvarError(
                f"the policy must return a reserve for each of the {count:,} episodes, or one for all, "
                f"not {reserve.dtype} of shape {reserve.shape}"
            )
        if not np.isfinite(reserve).all():
            raise RlcvarError(f"the policy returned a reserve that is not finite, at t = {state.t}")
        return np.broadcast_to(reserve, count).astype(float)


class _PicksActions:
    def __init__(self, model: Any, controls: Controls) -> None:
        self.predict, self.controls = Predictor(model), controls
        ours = (len(controls.observations),), len(controls.actions)
        shape = getattr(getattr(model, "observation_space", None), "shape", ours[0])
        if (shape, getattr(getattr(model, "action_space", None), "n", ours[1])) != ours:
            raise RlcvarError(
                f"the model's spaces do not fit this agent, which has {ours[0][0]} observations and "
                f"{ours[1]} actions. Give the `agent` and `settings` of the environment that trained it."
            )

    def next_reserve(self, state: State) -> Floats:
        actions = self.predict(self.controls.observe(state), first=not state.t).ravel()
        count, choices = len(state.reserve), len(self.controls.actions)
        if len(actions) != count or not np.isin(actions, range(choices)).all():
            raise RlcvarError(
                f"predict must return an action from 0 to {choices - 1} for each of the {count:,} rows of "
                "observations that it is given"
            )
        return self.controls.next_reserve(state, actions.astype(int))
