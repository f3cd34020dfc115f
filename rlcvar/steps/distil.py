"""Distil the hybrid into a formula."""

from pathlib import Path

from rlcvar.data.paths.files import read_paths
from rlcvar.evaluation.tuning import Tuner, TuningSettings
from rlcvar.policies.names import FORMULA
from rlcvar.policies.network import load_policy
from rlcvar.policies.store import write_methods


def run(tuning: TuningSettings, completed: Path, policy: Path, methods: Path) -> None:
    write_methods(methods, {FORMULA: Tuner(read_paths(completed), tuning).formula(load_policy(policy))})
