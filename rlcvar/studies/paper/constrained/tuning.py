"""Tuning the opponents for the constrained problem itself: capital, breaches and cvar95."""

import numpy as np
from scipy.optimize import minimize

from rlcvar.arrays import Floats
from rlcvar.studies.paper.constrained.observed import Economy, ObservedSteps, lag_weights, observed_estimate
from rlcvar.studies.paper.constrained.opponents import Opponent
from rlcvar.studies.paper.constrained.pricing import weighted_cvar
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.classical import FlatMargin, fit_chain_ladder
from rlcvar.studies.paper.policies.rules import Rule
from rlcvar.studies.paper.problem.state import in_breach, shortfall_of

_NUMBERS = ("per_loss", "per_unpaid", "per_stress", "floor_buffer")
# Weights on the square of cvar95. Each gives the cheapest rule for its own tail. A weight on cvar95 itself
# would skip most loose tails, where a unit of capital buys very nearly a unit of tail.
_TAIL_WEIGHTS = 2.0 ** np.arange(-2, 15)
_FIRST = 7  # the search starts at this middling weight, and each later one at its neighbour's result
_START, _FIRST_STEPS = np.array([0.02, 0.3, 0.1, 0.05]), np.diag([0.03, 0.1, 0.1, 0.02])
# Multiples of the most cautious rule's margin, for tails too small to tune for on the training years.
_EXTENSIONS = (1.3, 1.7, 2.3, 3.2, 4.5)
_MARGINS = np.concatenate([np.arange(-0.4, 0.2, 0.025), np.geomspace(0.2, 12, 20)])  # over chain ladder


def tune_rule(
    paths: Paths, steps: ObservedSteps, economy: Economy, breach: float, evaluations: int
) -> Opponent:
    """At each weight, the rule with the least capital + breach·rvr + weight·cvar95², by Nelder–Mead."""
    template = Rule(observed_estimate(paths), economy.mean_shocks, *_START.tolist())
    terms, paid, weights = (
        steps.each(template.terms),
        steps.each(lambda state: state.paid),
        lag_weights(steps.lag),
    )

    def objective(numbers: Floats, tail_weight: float) -> float:
        reserve = np.maximum(Rule(template.estimate, template.mean_shocks, *numbers).book(terms), paid)
        tail = weighted_cvar(shortfall_of(reserve, steps.loss), weights)
        return float((reserve + breach * in_breach(reserve, steps.floor)) @ weights + tail_weight * tail**2)

    found = np.tile(_START, (len(_TAIL_WEIGHTS), 1))
    for place in [_FIRST, *range(_FIRST, len(found)), *reversed(range(_FIRST))]:
        start = found[place + np.sign(_FIRST - place)]
        simplex = np.vstack([start, start + _FIRST_STEPS])
        options = {"maxfev": evaluations, "xatol": 2e-3, "fatol": 1e-5, "initial_simplex": simplex}
        found[place] = minimize(objective, start, (_TAIL_WEIGHTS[place],), "Nelder-Mead", options=options).x
    wider = found[-1] + np.outer(np.subtract(_EXTENSIONS, 1), np.maximum(found[-1], _START) * [1, 1, 1, 0])
    return Opponent(template, dict(zip(_NUMBERS, np.vstack([found, wider]).T.tolist(), strict=True)), [])


def flat_margins(paths: Paths, rule: Opponent) -> Opponent:
    """Chain ladder stays as far above the floor as the rule usually does."""
    template = FlatMargin(fit_chain_ladder(paths), 0, float(np.median(rule.settings["floor_buffer"])))
    return Opponent(template, {"margin": _MARGINS.tolist()}, [])
