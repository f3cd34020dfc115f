"""Fit the hybrid's opponents on the frontier: the rule at each appetite, chain ladder at each margin."""

from pathlib import Path

from rlcvar.config.economy import Weights
from rlcvar.data.path_files import read_paths
from rlcvar.evaluation.tuning import Ground, Tuner
from rlcvar.policies.classical import FlatMargin, fit_chain_ladder
from rlcvar.policies.store import write_methods


def run(
    ground: Ground,
    cost: Weights,
    appetites: list[float],
    margins: list[float],
    observed: Path,
    completed: Path,
    methods: Path,
) -> None:
    """Methods are named `family@setting`."""
    tuner, chain_ladder = Tuner(read_paths(completed), ground), fit_chain_ladder(read_paths(observed))
    fitted = {}
    for appetite in appetites:
        fitted[f"rule@{appetite}"] = tuner.rule(cost.scaled(appetite))
        print(f"tuned the rule for an appetite of {appetite:g}", flush=True)
    for margin in margins:
        fitted[f"chain_ladder_margin@{margin}"] = FlatMargin(chain_ladder, margin, None)
        fitted[f"chain_ladder_floored@{margin}"] = FlatMargin(chain_ladder, margin, 0)
    write_methods(methods, fitted)
