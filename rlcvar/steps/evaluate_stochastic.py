"""Score an entrant on random shocks, by regime and on their mix."""

from pathlib import Path

import numpy as np

from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.config.evaluation import Scoring
from rlcvar.data.path_files import read_paths
from rlcvar.evaluation.judge import MIX, Entrant, Judge
from rlcvar.evaluation.scenarios import regime_mix
from rlcvar.parquet import write_parquet


def run(
    lob: str,
    entrant: Entrant,
    regimes: list[Regime],
    losses: Losses,
    floor: Floor,
    draws: int,
    scoring: Scoring,
    test: Path,
    policies: list[Path],
    scores: Path,
) -> None:
    paths = read_paths(test)
    scenarios, row = regime_mix(paths, regimes, losses, draws, scoring.seed)
    parts = {MIX: np.full(len(row), True)} | {
        level: scenarios.regime == level for level in range(len(regimes))
    }
    judge = Judge(lob, entrant, policies, floor, scoring)
    write_parquet(scores, judge.scores(scenarios, paths.company[row], "regime", parts))
