"""One line under one agent's settings: what the environment and the scoring of a policy both start from."""

from collections.abc import Iterable
from typing import Any

import pandas as pd

from rlcvar.config.agent import Agent
from rlcvar.config.economy import REGIME_NAMES, Losses, Regime
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.data.paths.completion import complete
from rlcvar.data.paths.path import Paths
from rlcvar.data.paths.split import split_by_year
from rlcvar.errors import RlcvarError
from rlcvar.single_line.curriculum import Stage
from rlcvar.single_line.environment import ReservingEnv
from rlcvar.single_line.episodes import Episodes
from rlcvar.study.settings import Study


def one_of(name: str, given: Any, allowed: Iterable[Any]) -> Any:
    if given not in (choices := list(allowed)):
        raise RlcvarError(f"unknown {name} {given!r}; allowed: {', '.join(map(str, choices))}")
    return given


def regime_level(regime: int | str) -> int:
    one_of("regime", regime, [*range(len(REGIME_NAMES)), *REGIME_NAMES])
    return REGIME_NAMES.index(regime) if isinstance(regime, str) else int(regime)


def packaged_paths(lob: str, study: Study) -> tuple[Paths, Paths]:
    """The completed training paths and the test paths, as a run builds them, from the packaged CAS data."""
    one_of("lob", lob, cas.LINES)
    cells = pd.concat(parse_cas(packaged_copy(lob, edition)[0]) for edition in cas.EDITIONS)
    samples = split_by_year(cells, lob, study.split, study.selection)
    return complete(samples.train, study.completion), samples.test


def environment(
    completed: Paths, agent: Agent, losses: Losses, regimes: list[Regime], regime: int | str
) -> ReservingEnv:
    return ReservingEnv(
        Episodes(completed, agent, losses, Stage(regime_level(regime), regimes, agent.curriculum))
    )
