"""Fit the three classical estimators, each in its three ways."""

from pathlib import Path

from rlcvar.config.evaluation import Bootstrap
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.classical import fit_classical
from rlcvar.studies.paper.policies.store import write_methods


def run(bootstrap: Bootstrap, capped_actions: list[float], observed: Path, methods: Path) -> None:
    write_methods(methods, fit_classical(read_paths(observed), bootstrap, capped_actions))
