"""Tune the rule on the test years themselves, which no method may do: the best that four numbers can do."""

from pathlib import Path

from rlcvar.studies.paper.constrained.observed import ObservedSteps
from rlcvar.studies.paper.constrained.opponents import RULE
from rlcvar.studies.paper.constrained.scores import Examination, LineScorer, Scored, write_scored
from rlcvar.studies.paper.constrained.tuning import tune_rule
from rlcvar.studies.paper.paths.files import read_paths


def run(
    lobs: list[str], examination: Examination, breach: float, evaluations: int, test: list[Path], scores: Path
) -> None:
    scored = []
    for lob, file in zip(lobs, test, strict=True):
        paths, economy = read_paths(file), examination.economy
        steps = ObservedSteps.in_regimes(paths, economy, 1, examination.seed)
        rule, scorer = tune_rule(paths, steps, economy, breach, evaluations), LineScorer(paths, examination)
        scored += [Scored(lob, RULE, scorer(rule.at(place))) for place in range(len(rule))]
    write_scored(scores, scored)
