"""Tune the rule, free and under the cap."""

from pathlib import Path

from rlcvar.config.economy import Weights
from rlcvar.data.path_files import read_paths
from rlcvar.evaluation.tuning import Ground, Tuner
from rlcvar.policies.store import write_methods


def run(ground: Ground, cost: Weights, capped_actions: list[float], completed: Path, methods: Path) -> None:
    tuner = Tuner(read_paths(completed), ground)
    write_methods(methods, {"rule_capped": tuner.rule(cost, capped_actions), "rule": tuner.rule(cost)})
