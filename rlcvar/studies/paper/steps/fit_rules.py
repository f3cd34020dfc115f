"""Tune the rule, free and under the cap."""

from pathlib import Path

from rlcvar.config.economy import Weights
from rlcvar.studies.paper.evaluation.tuning import Tuner, TuningSettings
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.store import write_methods


def run(
    tuning: TuningSettings, cost: Weights, capped_actions: list[float], completed: Path, methods: Path
) -> None:
    tuner = Tuner(read_paths(completed), tuning)
    tuned = {}
    for name, actions in ("rule_capped", capped_actions), ("rule", None):
        print(f"tuning {name} on {completed}", flush=True)
        tuned[name] = tuner.rule(cost, actions)
    write_methods(methods, tuned)
