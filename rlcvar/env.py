"""Registers the environment: `gymnasium.make("rlcvar.env:Reserving-v0")`."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import gymnasium
import pandas as pd

from rlcvar.config.economy import REGIME_NAMES
from rlcvar.data import cas
from rlcvar.data.cells import parse_cas
from rlcvar.data.download import packaged_copy
from rlcvar.data.paths.completion import complete
from rlcvar.data.paths.files import read_paths
from rlcvar.data.paths.split import split_by_year
from rlcvar.errors import RlcvarError
from rlcvar.policies.names import PAPER_AGENT
from rlcvar.single_line.curriculum import Stage
from rlcvar.single_line.environment import ReservingEnv
from rlcvar.single_line.episodes import Episodes
from rlcvar.study.load import load_study


def _make(
    lob: str = "wkcomp",
    agent: str = PAPER_AGENT,
    regime: int | str = 0,
    settings: Mapping[str, Any] | None = None,
    paths: str | os.PathLike[str] | None = None,
) -> ReservingEnv:
    """Train on `lob` from the packaged CAS data, or on `paths`, a run's completed.parquet."""
    study, definitions = load_study(settings or {})
    level = REGIME_NAMES.index(regime) if regime in REGIME_NAMES else regime
    for name, given, allowed in (
        ("lob", lob, cas.LINES),
        ("agent", agent, definitions.agents),
        ("regime", level, range(len(REGIME_NAMES))),
    ):
        if given not in allowed:
            raise RlcvarError(f"unknown {name} {given!r}; allowed: {', '.join(map(str, allowed))}")
    if paths is None:
        cells = pd.concat(parse_cas(packaged_copy(lob, edition)[0]) for edition in cas.EDITIONS)
        completed = complete(split_by_year(cells, lob, study.split, study.selection).train, study.completion)
    else:
        completed = read_paths(Path(paths))
    chosen = definitions.agents[agent]
    stage = Stage(int(level), study.regimes.by_level(), chosen.curriculum)
    return ReservingEnv(Episodes(completed, chosen, study.losses, stage))


gymnasium.register("Reserving-v0", entry_point="rlcvar.env:_make")
