"""Train the constrained agent in another way, through all four regimes, and score it at one limit."""

from collections.abc import Sequence
from pathlib import Path

from rlcvar.arrays import Ints
from rlcvar.config.constrained import Check, ConstrainedTraining, Pricing
from rlcvar.studies.paper.constrained.controls import NO_THRESHOLD_PRICE
from rlcvar.studies.paper.constrained.observed import Pool, without_fold
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.constrained.pricing import priced
from rlcvar.studies.paper.constrained.scores import Examination, LineScorer, Scored, at_limits, write_scored
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.training.constrained_checks import train_whole


def run(
    check: Check,
    limit: float,
    pool: Pool,
    training: ConstrainedTraining,
    breach: float,
    pricing: Pricing,
    examination: Examination,
    seed: int,
    observed: list[Path],
    test: list[Path],
    scores: Path,
) -> None:
    economy = examination.economy

    def trained(lobs: list[str], lines: Sequence[Paths], folds: Sequence[Ints]) -> ConstrainedPolicy:
        networks = [
            train_whole(check, limit, without_fold(lines, folds, fold), training, breach, economy, seed, fold)
            for fold in range(pool.validation.folds)
        ]
        policy = ConstrainedPolicy(lobs, networks, {"name": check})
        return policy if check == "lagrangian" else priced(policy, lines, folds, economy, pricing)

    lines, folds = pool.read(observed)
    pooled = None if check == "one_line" else trained(pool.lobs, lines, folds)
    scored = []
    for line, lob in enumerate(pool.lobs):
        policy = pooled or trained([lob], [lines[line]], [folds[line]])
        scorer = LineScorer(read_paths(test[line]), examination)
        if check == "lagrangian":  # its own multiplier has held it to the limit
            scored.append(Scored(lob, check, scorer(policy.at_price(NO_THRESHOLD_PRICE, lob)), limit))
        else:
            scored += at_limits(policy, lob, [limit], scorer)
    write_scored(scores, scored)
