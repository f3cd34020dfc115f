"""Score a group of methods with the shock held at each of several levels."""

from pathlib import Path

import numpy as np
import pandas as pd

from rlcvar.config.economy import Floor, Losses
from rlcvar.config.evaluation import Scoring
from rlcvar.data.paths.files import read_paths
from rlcvar.evaluation.scoring import MethodGroup, Scorer
from rlcvar.single_line.scenarios import fixed_shock
from rlcvar.storage.parquet import write_parquet


def run(
    lob: str,
    method_group: MethodGroup,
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
    scorer, everything = Scorer(lob, method_group, policies, floor, scoring), np.full(len(paths), True)
    frames = [
        scorer.scores(
            fixed_shock(paths, shock, mean_shocks, losses), paths.company, "shock", {shock: everything}
        )
        for shock in shocks
    ]
    write_parquet(scores, pd.concat(frames))
