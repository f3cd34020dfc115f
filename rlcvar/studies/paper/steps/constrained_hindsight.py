"""Tune the rule on the test years themselves, which no method may do: the best that four numbers can do."""

from pathlib import Path

from rlcvar.studies.paper.constrained.observed import ObservedSteps
from rlcvar.studies.paper.constrained.opponents import BREACH_SHARES
from rlcvar.studies.paper.constrained.scores import Examination, LineScorer, at_every_setting, write_scored
from rlcvar.studies.paper.constrained.tuning import tune_rule
from rlcvar.studies.paper.paths.files import read_paths


def run(
    lobs: list[str], examination: Examination, breach: float, evaluations: int, test: list[Path], scores: Path
) -> None:
    scored = []
    for lob, file in zip(lobs, test, strict=True):
        paths, economy = read_paths(file), examination.economy
        steps = ObservedSteps.in_regimes(paths, economy, 1, examination.seed)
        scorer = LineScorer(paths, examination)
        for method, share in BREACH_SHARES.items():
            rule = tune_rule(paths, steps, economy, share * breach, evaluations)
            scored += at_every_setting(rule, lob, method, scorer)
    write_scored(scores, scored)
