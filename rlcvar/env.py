"""Registers the environments: `gymnasium.make("rlcvar.env:Reserving-v0")`, and `GroupReserving-v0`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import gymnasium

from rlcvar.config.names import PAPER_AGENT
from rlcvar.errors import one_of
from rlcvar.pipeline.load import load_study
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.problem.environment import ReservingEnv
from rlcvar.studies.paper.research.line import environment, packaged_paths


def _make(
    lob: str = "wkcomp",
    agent: str = PAPER_AGENT,
    regime: int | str = 0,
    settings: Mapping[str, Any] | None = None,
    paths: str | os.PathLike[str] | None = None,
) -> ReservingEnv:
    """Train on `lob` from the packaged CAS data, or on `paths`, a run's completed.parquet."""
    study, definitions = load_study(settings or {})
    chosen = definitions.agents[one_of("agent", agent, definitions.agents)]
    completed = packaged_paths(lob, study)[0] if paths is None else read_paths(Path(paths))
    return environment(completed, chosen, study.losses, study.regimes.by_level(), regime)


gymnasium.register("Reserving-v0", entry_point="rlcvar.env:_make")
gymnasium.register("GroupReserving-v0", entry_point="rlcvar.studies.group.own_policy:group_environment")
