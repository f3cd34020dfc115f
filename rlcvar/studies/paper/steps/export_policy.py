"""Put the hybrid's formula and track record in one file with it, for `rlcvar recommend`."""

from dataclasses import replace
from pathlib import Path

from rlcvar.config.evaluation import Scoring
from rlcvar.config.names import FORMULA, HYBRID
from rlcvar.studies.paper.evaluation.track_record import track_record
from rlcvar.studies.paper.paths.files import read_paths
from rlcvar.studies.paper.policies.network import load_network
from rlcvar.studies.paper.policies.store import describe, read_methods


def run(
    scoring: Scoring, completed: bool, policy: Path, fitted: list[Path], test: Path, exported: Path
) -> None:
    network = load_network(policy)
    known = {name: method for file in fitted for name, method in read_methods(file).items()}
    methods = {HYBRID: network, **{name: known[name] for name in (FORMULA, "rule", "chain_ladder")}}
    record = track_record(methods, read_paths(test), network.about, scoring) | {"completed": completed}
    about = network.about | {"formula": describe(known[FORMULA]), "track_record": record}
    replace(network, about=about).save(exported)
