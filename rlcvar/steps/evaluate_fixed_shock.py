"""Score an entrant with the shock held at each of several levels."""

from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.config.economy import Floor, Losses
from rlcvar.config.evaluation import Scoring
from rlcvar.data.path_files import read_paths
from rlcvar.evaluation.judge import Entrant, Judge
from rlcvar.evaluation.scenarios import fixed_shock
from rlcvar.parquet import write_parquet


def run(
    lob: str,
    entrant: Entrant,
    shocks: list[float],
    mean_shocks: list[float],
    losses: Losses,
    floor: Floor,
    scoring: Scoring,
    test: Path,
    policies: list[Path],
    scores: Path,
) -> None:
    paths = read_paths(test)
    judge, everything = Judge(lob, entrant, policies, floor, scoring), np.full(len(paths), True)
    frames = [
        judge.scores(
            fixed_shock(paths, shock, mean_shocks, losses), paths.company, "shock", {shock: everything}
        )
        for shock in shocks
    ]
    write_parquet(scores, pd.concat(frames))
