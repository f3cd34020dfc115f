"""Distil the hybrid into a formula."""

from pathlib import Path

from rlcvar.config.names import FORMULA
from rlcvar.studies.paper.evaluation.tuning import Tuner, TuningSettings
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.network import load_network
from rlcvar.studies.paper.policies.store import write_methods


def run(tuning: TuningSettings, completed: Path, policy: Path, methods: Path) -> None:
    write_methods(methods, {FORMULA: Tuner(read_paths(completed), tuning).formula(load_network(policy))})
