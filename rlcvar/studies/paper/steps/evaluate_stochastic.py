"""Score a group of methods on random shocks, by regime and on their mix."""

from pathlib import Path

from rlcvar.config.economy import Floor, Losses, Regime
from rlcvar.config.evaluation import Scoring
from rlcvar.storage.parquet import write_parquet
from rlcvar.studies.paper.evaluation.scoring import MethodGroup, Scorer
from rlcvar.studies.paper.paths.files import read_paths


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
    methods = list(method_group.methods(policies, scoring.cost))
    scorer = Scorer(lob, read_paths(test), methods, losses, floor, scoring)
    write_parquet(scores, scorer.stochastic(regimes, draws))
