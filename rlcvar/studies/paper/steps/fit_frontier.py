"""Fit the hybrid's opponents on the frontier: the rule at each risk aversion, chain ladder at each margin."""

from pathlib import Path

from rlcvar.config.economy import Weights
from rlcvar.studies.paper.evaluation.tuning import Tuner, TuningSettings
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.classical import FlatMargin, fit_chain_ladder
from rlcvar.studies.paper.policies.store import write_methods


def run(
    tuning: TuningSettings,
    cost: Weights,
    risk_aversions: list[float],
    margins: list[float],
    observed: Path,
    completed: Path,
    methods: Path,
) -> None:
    """Methods are named `family@setting`."""
    tuner, chain_ladder = Tuner(read_paths(completed), tuning), fit_chain_ladder(read_paths(observed))
    fitted = {}
    for aversion in risk_aversions:
        fitted[f"rule@{aversion}"] = tuner.rule(cost.scaled(aversion))
        print(f"tuned the rule for a risk aversion of {aversion:g}", flush=True)
    for margin in margins:
        fitted[f"chain_ladder_margin@{margin}"] = FlatMargin(chain_ladder, margin, None)
        fitted[f"chain_ladder_floored@{margin}"] = FlatMargin(chain_ladder, margin, 0)
    write_methods(methods, fitted)
