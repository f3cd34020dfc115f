"""Complete a line's training paths for one seed."""

from pathlib import Path

from rlcvar.config.data import Completion
from rlcvar.studies.paper.paths.completion import complete
from rlcvar.studies.paper.paths.files import read_paths, write_paths


def run(completion: Completion, seed: int, observed: Path, completed: Path) -> None:
    write_paths(completed, complete(read_paths(observed), completion, seed))
