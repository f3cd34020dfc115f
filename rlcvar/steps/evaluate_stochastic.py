"""Score a group of methods on random shocks, by regime and on their mix."""

from pathlib import Path

import numpy as np

from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.config.evaluation import Scoring
from rlcvar.data.paths.files import read_paths
from rlcvar.evaluation.scoring import MIX, MethodGroup, Scorer
from rlcvar.single_line.scenarios import regime_mix
from rlcvar.storage.parquet import write_parquet


def run(
    lob: str,
    method_group: MethodGroup,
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
    scorer = Scorer(lob, method_group, policies, floor, scoring)
    write_parquet(scores, scorer.scores(scenarios, paths.company[row], "regime", parts))
