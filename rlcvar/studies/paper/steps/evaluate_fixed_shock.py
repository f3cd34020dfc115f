"""Score a group of methods with the shock held at each of several levels."""

from pathlib import Path

from rlcvar.config.economy import Floor, Losses
from rlcvar.config.evaluation import Scoring
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.paper.evaluation.scoring import MethodGroup, Scorer
from rlcvar.studies.paper.paths.files import read_paths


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
    methods = list(method_group.methods(policies, scoring.cost))
    scorer = Scorer(lob, read_paths(test), methods, losses, floor, scoring)
    write_parquet(scores, scorer.fixed_shock(shocks, mean_shocks))
