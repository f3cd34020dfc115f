"""Calling the function that a `methods` entry of the settings names."""

import sys
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from rlcvar.arrays import Floats
from rlcvar.config.agent import Agent
from rlcvar.config.economy import Losses, Regime
from rlcvar.config.own_method import OwnMethod
from rlcvar.errors import RlcvarError
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.problem.environment import ReservingEnv
from rlcvar.studies.paper.research.line import environment


@dataclass(frozen=True)
class Training:
    """What the function may learn from. It holds nothing of the test years."""

    lob: str
    seed: int
    incurred: Floats
    paid: Floats
    """Both are shares of premium, with a row per path and a column per lag; NaN where not yet known."""
    premium: Floats
    _completed: Paths
    _agent: Agent
    _losses: Losses
    _regimes: list[Regime]

    def env(self, regime: int | str = 0) -> ReservingEnv:
        """`Reserving-v0` on this seed's completed paths."""
        return environment(self._completed, self._agent, self._losses, self._regimes, regime)


def fit_own_method(method: OwnMethod, training: Training) -> Any:
    """Errors in the user's code keep their traceback, which is what its author needs."""
    sys.path.insert(0, str(Path.cwd()))
    name = method.function.partition(":")[2]
    function = getattr(import_module(method.module), name, None)
    if not callable(function):
        raise RlcvarError(f"{method.module} has no function {name}")
    return function(training, **method.options)
