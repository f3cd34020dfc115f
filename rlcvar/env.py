"""Registers the environments: `gymnasium.make("rlcvar.env:Reserving-v0")`, and two more."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import gymnasium

from rlcvar.config.names import PAPER_AGENT
from rlcvar.errors import one_of
from rlcvar.pipeline.load import load_study
from rlcvar.studies.paper.constrained import jobs
from rlcvar.studies.paper.constrained.episodes import ConstrainedEnv, ConstrainedEpisodes
from rlcvar.studies.paper.constrained.observed import Economy
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.problem.environment import ReservingEnv
from rlcvar.studies.paper.research.line import environment, packaged_paths, packaged_samples, regime_level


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


def _make_constrained(regime: int | str = 0, settings: Mapping[str, Any] | None = None) -> ConstrainedEnv:
    """Train on the observed steps of every training insurer of `constrained.lobs`, from the packaged data."""
    study, _ = load_study(settings or {})
    lines = [packaged_samples(lob, study).train for lob in jobs.required_lines(study)]
    own, economy = study.constrained, Economy(**jobs.economy(study))
    return ConstrainedEnv(ConstrainedEpisodes(lines, own.training, own.breach, economy, regime_level(regime)))


gymnasium.register("ConstrainedReserving-v0", entry_point="rlcvar.env:_make_constrained")
gymnasium.register("Reserving-v0", entry_point="rlcvar.env:_make")
gymnasium.register("GroupReserving-v0", entry_point="rlcvar.studies.group.own_policy:group_environment")
