"""How methods did on held-out history as it was: a shock of 1, and no noise."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from rlcvar.config.economy import Floor, Losses
from rlcvar.config.evaluation import Scoring
from rlcvar.studies.paper.evaluation.metrics import score
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.policy import Policy
from rlcvar.studies.paper.policies.rollout import roll_out
from rlcvar.studies.paper.problem.scenarios import fixed_shock

_SHOWN = ("shortfall_rate", "cvar95", "rvr", "capital", "cost")


def track_record(
    methods: Mapping[str, Policy], test: Paths, about: Mapping[str, Any], scoring: Scoring
) -> dict[str, Any]:
    """All are judged in the world of the policy that `about` describes."""
    floor, mean_shocks = Floor(**about["agent"]["floor"]), [regime["mean"] for regime in about["regimes"]]
    history = fixed_shock(test, 1, mean_shocks, Losses(**about["losses"]))
    everything, one_insurer = np.full(len(test), True), np.zeros(len(test), dtype=int)
    rows = {}
    for name, policy in methods.items():
        reserve = roll_out(policy, history, floor)
        metrics = score(reserve, history, everything, one_insurer, np.ones((1, 1)), floor, floor, scoring)
        rows[name] = {metric: float(metrics[metric][0]) for metric in _SHOWN}
    years = [int(test.accident_year.min()), int(test.accident_year.max())]
    return {
        "paths": len(set(zip(test.company, test.accident_year, strict=True))),
        "accident_years": years,
        "methods": rows,
    }
