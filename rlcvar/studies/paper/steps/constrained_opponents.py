"""Tune the constrained agent's opponents on each line, and find the limit that each setting meets."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from rlcvar.config.constrained import Pricing
from rlcvar.studies.paper.constrained.observed import Economy, ObservedSteps
from rlcvar.studies.paper.constrained.opponents import (
    BREACH_SHARES,
    FLAT_MARGIN,
    MORE_BREACHES,
    RICHER_RULE,
    RULE,
    Opponents,
    write_opponents,
)
from rlcvar.studies.paper.constrained.pricing import SCENARIO_SEED, PricedOutcomes, limits_met
from rlcvar.studies.paper.constrained.tuning import flat_margins, tune_richer_rule, tune_rule
from rlcvar.studies.paper.paths.files import read_paths


def run(
    lobs: list[str],
    economy: Economy,
    breach: float,
    pricing: Pricing,
    evaluations: int,
    seed: int,
    observed: list[Path],
    opponents: Path,
) -> None:
    """They have too few numbers to learn an insurer by heart, so no insurer is held out."""
    tuned: Opponents = {RULE: {}, MORE_BREACHES: {}, RICHER_RULE: {}, FLAT_MARGIN: {}}
    steps = {}
    for lob, file in zip(lobs, observed, strict=True):
        paths = read_paths(file)
        steps[lob] = ObservedSteps.in_regimes(paths, economy, pricing.draws, SCENARIO_SEED)
        # Each tuning has its own scenarios, so that one unlucky draw does not weaken them all.
        for offset, (method, share) in enumerate(BREACH_SHARES.items()):
            own = ObservedSteps.in_regimes(paths, economy, pricing.draws, seed + offset)
            tuned[method][lob] = tune_rule(paths, own, economy, share * breach, evaluations)
            if method == MORE_BREACHES:
                tuned[RICHER_RULE][lob] = tune_richer_rule(
                    tuned[method][lob], own, share * breach, evaluations
                )
        tuned[FLAT_MARGIN][lob] = flat_margins(paths, tuned[RULE][lob])
    for method, lines in tuned.items():
        outcomes = {}
        for lob, opponent in lines.items():
            reserves = [steps[lob].each(opponent.at(place).next_reserve) for place in range(len(opponent))]
            outcomes[lob] = PricedOutcomes.of(np.array(reserves), steps[lob])
        tails = limits_met(outcomes, pricing)
        tuned[method] = {lob: replace(opponent, tails=tails[lob]) for lob, opponent in lines.items()}
    write_opponents(opponents, tuned)
