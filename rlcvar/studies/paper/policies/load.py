"""`rlcvar.load_policy`"""

import os
from pathlib import Path

from rlcvar.resources import PACKAGE
from rlcvar.storage.files import reading
from rlcvar.studies.paper.constrained.controls import NAME
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy
from rlcvar.studies.paper.policies.network import Network, network_from, read_policy

SHIPPED_CONSTRAINED = PACKAGE / "shipped" / "constrained.npz"


def load_policy(path: str | os.PathLike[str]) -> Network | ConstrainedPolicy:
    """Load any agent's `policy.npz`, or the one in a model's folder.

    "constrained" names the constrained agent that the package ships.
    """
    if os.fspath(path) == NAME and not Path(path).exists():
        path = SHIPPED_CONSTRAINED
    path, arrays, saved = read_policy(path)
    with reading(path):
        if saved.get("agent") == NAME:
            return ConstrainedPolicy.from_archive(arrays, saved)
        return network_from(arrays, saved)
