"""Tuning a band rule for the group's cost, on the training groups."""

import numpy as np
from scipy.optimize import minimize

from rlcvar.arrays import Floats
from rlcvar.config.group import GroupWeights, RuleSearch
from rlcvar.studies.group.methods import RULES
from rlcvar.studies.group.model.groups import Groups
from rlcvar.studies.group.model.replay import replay
from rlcvar.studies.group.model.rules import BandRule


def tune_rule(method: str, groups: Groups, weights: GroupWeights, search: RuleSearch) -> BandRule:
    """The blend's weights need not add up to 1, so every rule can also load its estimate in proportion."""
    views = [name for name in RULES[method] if name in groups.views]
    # Each number's starting value, and the size of the search's first step in it.
    numbers = dict.fromkeys(views, (1 / len(views), 0.1))
    numbers |= {"low": (-0.3, -0.5), "high": (1.0, 0.5), "opening": (0.6, 0.5)}
    if "median" not in views:
        numbers["size_power"] = (0.2, 0.15)
    if groups.inflation.any():
        numbers["inflation"] = (1.0, 0.7)

    def build(values: Floats) -> BandRule:
        named = dict(zip(numbers, values.tolist(), strict=True))
        blend = {name: named.pop(name) for name in views}
        if "size_power" in named:
            named["size_power"] = min(named["size_power"], 1.0)
        return BandRule(blend, **named, pooled=method == "pooled_rule")

    def objective(values: Floats) -> float:
        return float(replay(build(values), groups).cost(weights).mean())

    best, steps = np.array(list(numbers.values())).T
    options = {"maxfev": search.evaluations, "xatol": 1e-2, "fatol": 1e-4, "adaptive": True}
    # The cost has kinks on which a simplex can collapse, so it is opened out again, facing the other way.
    for attempt in range(search.restarts + 1):
        simplex = {"initial_simplex": np.vstack([best, best + np.diag(steps) * (-1) ** attempt])}
        best = minimize(objective, best, method="Nelder-Mead", options=options | simplex).x
    return build(best)
