"""Score the constrained agent, or its opponents, at each limit on the test years."""

from pathlib import Path

from rlcvar.studies.paper.constrained.opponents import FLAT_MARGIN, read_opponents
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.constrained.pricing import nearest_place
from rlcvar.studies.paper.constrained.scores import (
    Examination,
    LineScorer,
    Scored,
    at_every_setting,
    at_limits,
    write_scored,
)
from rlcvar.studies.paper.paths.files import read_paths


def run(
    lobs: list[str],
    examination: Examination,
    limits: list[float] | None,
    fitted: Path,
    test: list[Path],
    scores: Path,
) -> None:
    """`fitted` is a policy or the opponents' file. Without `limits`, each rule is scored at every setting."""
    scored: list[Scored] = []
    for lob, file in zip(lobs, test, strict=True):
        scorer = LineScorer(read_paths(file), examination)
        if limits is None:
            for method, lines in read_opponents(fitted).items():
                scored += at_every_setting(lines[lob], lob, method, scorer) if method != FLAT_MARGIN else []
        elif fitted.suffix == ".npz":
            scored += at_limits(ConstrainedPolicy.load(fitted), lob, limits, scorer)
        else:
            for method, lines in read_opponents(fitted).items():
                for limit in limits:
                    figures = scorer(lines[lob].at(nearest_place(limit, lines[lob].tails)))
                    scored.append(Scored(lob, method, figures, limit, lines[lob].tails[-1]))
    write_scored(scores, scored)
