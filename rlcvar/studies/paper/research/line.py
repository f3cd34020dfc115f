"""One line under one agent's settings: what the environment and the scoring of a policy both start from."""

import pandas as pd

from rlcvar.config.agent import Agent
from rlcvar.config.economy import REGIME_NAMES, Losses, Regime
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.errors import one_of
from rlcvar.pipeline.settings import Study
from rlcvar.studies.paper.paths.completion import complete
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.paths.split import Samples, split_by_year
from rlcvar.studies.paper.problem.curriculum import Stage
from rlcvar.studies.paper.problem.environment import ReservingEnv
from rlcvar.studies.paper.problem.episodes import Episodes


def regime_level(regime: int | str) -> int:
    one_of("regime", regime, [*range(len(REGIME_NAMES)), *REGIME_NAMES])
    return REGIME_NAMES.index(regime) if isinstance(regime, str) else int(regime)


def packaged_samples(lob: str, study: Study) -> Samples:
    """The observed training paths and the test paths, as a run builds them, from the packaged CAS data."""
    one_of("lob", lob, cas.LINES)
    cells = pd.concat(parse_cas(packaged_copy(lob, edition)[0]) for edition in cas.EDITIONS)
    return split_by_year(cells, lob, study.split, study.selection)


def packaged_paths(lob: str, study: Study) -> tuple[Paths, Paths]:
    """The completed training paths and the test paths."""
    samples = packaged_samples(lob, study)
    return complete(samples.train, study.completion), samples.test


def environment(
    completed: Paths, agent: Agent, losses: Losses, regimes: list[Regime], regime: int | str
) -> ReservingEnv:
    return ReservingEnv(
        Episodes(completed, agent, losses, Stage(regime_level(regime), regimes, agent.curriculum))
    )
