"""Governance with the constrained agent: from a tolerance to a limit, its evidence and its stress results.

Every figure is from training insurers, each under the network that left it out.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from rlcvar.arrays import Floats, Ints
from rlcvar.config.constrained import Pricing
from rlcvar.config.economy import REGIME_NAMES
from rlcvar.config.report import Tolerance
from rlcvar.pipeline.intervals import Interval
from rlcvar.studies.paper.constrained.controls import PRICES
from rlcvar.studies.paper.constrained.observed import Economy, ObservedSteps, lag_weights, steps_by_fold
from rlcvar.studies.paper.constrained.policy import ConstrainedPolicy, place_of
from rlcvar.studies.paper.constrained.pricing import (
    SCENARIO_SEED,
    PricedOutcomes,
    held_out_in_regimes,
    held_out_outcomes,
    limits_met,
)
from rlcvar.studies.paper.paths.path import Paths

MEETS, FAILS_STRESS, OUT_OF_REACH = "meets both", "fails under stress", "the tolerance is out of reach"
_CALM = 0
_DECIMALS = 4  # of the limit that is signed


def govern(
    policy: ConstrainedPolicy,
    lob: str,
    lines: Sequence[Paths],
    folds: Sequence[Ints],
    tolerance: Tolerance,
    stress_tolerance: Tolerance,
    shocks: Sequence[float],
    confidence: float,
) -> dict[str, Any]:
    """The loosest limit that meets `tolerance` in the calm regime. As in the paper, stress has no say."""
    about, line = policy.about, policy.lobs.index(lob)
    economy = Economy(**{name: about[name] for name in Economy.model_fields})
    pricing = Pricing(**about["pricing"])

    def outcomes(steps: Callable[..., ObservedSteps], prices: Floats, **given: Any) -> PricedOutcomes:
        by_fold = steps_by_fold(lines[line], folds[line], partial(steps, economy=economy, **given))
        return held_out_outcomes(policy.networks, line, by_fold, prices)

    def figures(at_one_price: PricedOutcomes) -> dict[str, float]:
        draws = at_one_price.resampled(pricing.resamples)
        return {
            key: value
            for name, (row,) in draws.items()
            for key, value in Interval.of(row, confidence).columns(name).items()
        }

    mixes = held_out_in_regimes(policy, lines, folds, economy, pricing.draws)
    calm = {name: each[each.regime == _CALM] for name, each in mixes.items()}
    tails = limits_met(calm, pricing)[lob]
    last = _last_in_reach(policy.tails[lob])
    record: dict[str, Any] = {
        "insurers": len(np.unique(calm[lob].company)),
        "pricing": about["pricing"],
        "tightest": {"cvar95": tails[last], "rvr": float(_breach_rates(calm[lob])[last])},
    }
    if (limit := _loosest_limit(policy, lob, [(tails, calm[lob])], tolerance)) is None:
        return record | {"outcome": OUT_OF_REACH, "limit": None}

    price = np.array([policy.price(limit, lob)])
    mix = outcomes(ObservedSteps.in_regimes, price, draws=pricing.draws, seed=SCENARIO_SEED)
    parts: Mapping[str, PricedOutcomes] = {
        name: mix[mix.regime == level] for level, name in enumerate(REGIME_NAMES)
    }
    stress = [
        {
            "shock": float(shock),
            **row,
            "within": row["cvar95"] <= stress_tolerance.cvar95 and row["rvr"] <= stress_tolerance.rvr,
        }
        for shock in shocks
        for row in [figures(outcomes(ObservedSteps.under_shock, price, shock=shock))]
    ]
    shocked = [outcomes(ObservedSteps.under_shock, PRICES, shock=shock) for shock in shocks]
    return record | {
        "outcome": MEETS if all(row["within"] for row in stress) else FAILS_STRESS,
        "limit": limit,
        "price": float(price[0]),
        "evidence": [{"regime": name, **figures(part)} for name, part in {**parts, "all four": mix}.items()],
        "stress": stress,
        "limit_for_stress": _loosest_limit(
            policy, lob, [(each.tails(), each) for each in shocked], stress_tolerance
        ),
    }


def _breach_rates(outcomes: PricedOutcomes) -> Floats:
    return outcomes.breach @ lag_weights(outcomes.lag)


def _last_in_reach(met: Sequence[float]) -> int:
    """The highest price that a limit can ask for. Those above it meet no tighter limit."""
    return round(place_of(met[-1], met))


def _loosest_limit(
    policy: ConstrainedPolicy,
    lob: str,
    conditions: Sequence[tuple[Sequence[float] | Floats, PricedOutcomes]],
    tolerance: Tolerance,
) -> float | None:
    """Each condition has a tail and outcomes at every price. None if the tightest limit falls short."""
    met, place = policy.tails[lob], 0.0
    last = _last_in_reach(met)
    for tails, outcomes in conditions:
        within = _breach_rates(outcomes) <= tolerance.rvr
        if tails[last] > tolerance.cvar95 or not within[last]:
            return None
        place = max(place, place_of(tolerance.cvar95, tails), int(within.argmax()))
    limit = np.exp(np.interp(place, range(len(met)), np.log(np.maximum(met, 10.0**-_DECIMALS))))
    digits = np.floor(min(limit, 0.999) * 10**_DECIMALS)
    # Where several prices meet one limit, it gets the lowest of them, which may be too low.
    digits -= place_of(digits / 10**_DECIMALS, met) < place - 1e-9
    return max(float(digits / 10**_DECIMALS), met[-1])
