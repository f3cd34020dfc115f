"""Tuning the opponents for the constrained problem itself: capital, breaches and cvar95."""

from functools import partial

import numpy as np
from scipy.optimize import minimize

from rlcvar.arrays import Floats
from rlcvar.studies.paper.constrained.observed import Economy, ObservedSteps, lag_weights, observed_estimate
from rlcvar.studies.paper.constrained.opponents import Opponent
from rlcvar.studies.paper.constrained.pricing import weighted_cvar
from rlcvar.studies.paper.paths.path import Paths
from rlcvar.studies.paper.policies.classical import FlatMargin, fit_chain_ladder
from rlcvar.studies.paper.policies.rules import RicherRule, Rule
from rlcvar.studies.paper.problem.state import in_breach, shortfall_of

_FIRST_STEPS = {
    "per_loss": 0.03,
    "per_unpaid": 0.1,
    "per_stress": 0.1,
    "floor_buffer": 0.02,
    "flat_margin": 0.04,
    "per_volatility": 0.1,
    "size_exponent": -0.1,
}
"""Of a search, for the rule's four numbers and then the richer rule's other three."""
# Weights on the square of cvar95. Each gives the cheapest rule for its own tail. A weight on cvar95 itself
# would skip most loose tails, where a unit of capital buys very nearly a unit of tail.
_TAIL_WEIGHTS = 2.0 ** np.arange(-2, 15)
_FIRST = 7  # the search starts at this middling weight, and each later one at its neighbour's result
_START = np.array([0.02, 0.3, 0.1, 0.05])
# Multiples of the most cautious rule's margin, for tails too small to tune for on the training years.
_EXTENSIONS = (1.3, 1.7, 2.3, 3.2, 4.5)
_MARGINS = np.concatenate([np.arange(-0.4, 0.2, 0.025), np.geomspace(0.2, 12, 20)])  # over chain ladder


def tune_rule(
    paths: Paths, steps: ObservedSteps, economy: Economy, breach: float, evaluations: int
) -> Opponent:
    """At each weight, the rule with the least capital + breach·rvr + weight·cvar95², by Nelder–Mead."""
    template = Rule(observed_estimate(paths), economy.mean_shocks, *_START.tolist())
    found = _search(template, steps, breach, evaluations, np.tile(_START, (len(_TAIL_WEIGHTS), 1)))
    return _with_extensions(template, found)


def tune_richer_rule(rule: Opponent, steps: ObservedSteps, breach: float, evaluations: int) -> Opponent:
    """Each search may start from the tuned `rule`, so on these steps it ends no worse."""
    template = RicherRule(**vars(rule.template))
    starts = np.zeros((len(_TAIL_WEIGHTS), len(_FIRST_STEPS)))
    starts[:, : len(rule.settings)] = np.transpose(list(rule.settings.values()))[: len(starts)]
    return _with_extensions(template, _search(template, steps, breach, evaluations, starts))


def _search(template: Rule, steps: ObservedSteps, breach: float, evaluations: int, starts: Floats) -> Floats:
    """A row of numbers for each tail weight, from the better of its row of `starts` and its neighbour's."""
    terms, paid = steps.each(template.terms), steps.each(lambda state: state.paid)
    weights, first_steps = lag_weights(steps.lag), np.diag(list(_FIRST_STEPS.values())[: starts.shape[1]])

    def objective(numbers: Floats, tail_weight: float) -> float:
        booked = type(template)(template.estimate, template.mean_shocks, *numbers).book(terms)
        reserve = np.maximum(booked, paid)
        tail = weighted_cvar(shortfall_of(reserve, steps.loss), weights)
        return float((reserve + breach * in_breach(reserve, steps.floor)) @ weights + tail_weight * tail**2)

    found = starts.copy()
    for place in [_FIRST, *range(_FIRST, len(found)), *reversed(range(_FIRST))]:
        cost = partial(objective, tail_weight=_TAIL_WEIGHTS[place])
        start = min(found[place + np.sign(_FIRST - place)], starts[place], key=cost)
        simplex = np.vstack([start, start + first_steps])
        options = {"maxfev": evaluations, "xatol": 2e-3, "fatol": 1e-5, "initial_simplex": simplex}
        found[place] = minimize(cost, start, method="Nelder-Mead", options=options).x
    return found


def _with_extensions(template: Rule, found: Floats) -> Opponent:
    margins = np.zeros(found.shape[1])
    margins[:3] = np.maximum(found[-1, :3], _START[:3])
    rows = np.vstack([found, found[-1] + np.outer(np.subtract(_EXTENSIONS, 1), margins)])
    return Opponent(template, dict(zip(_FIRST_STEPS, rows.T.tolist(), strict=False)), [])


def flat_margins(paths: Paths, rule: Opponent) -> Opponent:
    """Chain ladder stays as far above the floor as the rule usually does."""
    template = FlatMargin(fit_chain_ladder(paths), 0, float(np.median(rule.settings["floor_buffer"])))
    return Opponent(template, {"margin": _MARGINS.tolist()}, [])
