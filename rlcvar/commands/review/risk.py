"""The segments joined into a total: its range, its value today, the risk adjustment and the risk margin."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.choices import Choices
from rlcvar.commands.review.segment import Segment
from rlcvar.reserving.cash_flows import CashFlows, YieldCurve
from rlcvar.reserving.ranges import Spread, diversified
from rlcvar.reserving.risk_margin import risk_margin

CAPITAL_LEVEL = 0.995
NO_DISCOUNT = YieldCurve((1.0,), (0.0,))


@dataclass(frozen=True)
class Risk:
    """Each array has a figure for each segment, and adds up to the total's unless it says otherwise."""

    spread: Spread
    """Of the undiscounted total."""
    one_year_error: float
    discounted: Floats
    stressed: Floats
    """Undiscounted, with more claims inflation."""
    adjustment_alone: Floats
    """The risk adjustment of each segment on its own, without diversification."""
    adjustment: Floats
    capital: Floats
    margin: Floats


def total_risk(segments: Sequence[Segment], choices: Choices, curve: YieldCurve) -> Risk:
    reserves, errors = np.array([(each.spread.mean, each.spread.sd) for each in segments]).T
    one_year = np.array([each.one_year_error for each in segments])
    discounted = np.array([each.flows.discounted(curve).sum() for each in segments])
    # An error is discounted like the payments, whichever their sign.
    sizes = [CashFlows(np.abs(each.flows.payments), each.flows.ends) for each in segments]
    factors = np.array(
        [each.discounted(curve).sum() / size if (size := each.payments.sum()) else 1 for each in sizes]
    )

    def margins(errors: Floats, level: float) -> Floats:
        error, shares = diversified(errors * factors, choices.correlation)
        return shares * _margin(discounted.sum(), error, level)

    capital, terms = margins(one_year, CAPITAL_LEVEL), choices.risk_margin
    if terms.capital is not None:
        capital = terms.capital * (
            capital / capital.sum() if capital.sum() else np.full(len(capital), 1 / len(capital))
        )
    return Risk(
        Spread(float(reserves.sum()), diversified(errors, choices.correlation)[0]),
        diversified(one_year, choices.correlation)[0],
        discounted,
        np.array([each.flows.inflated(choices.inflation).payments.sum() for each in segments]),
        np.array(
            [_margin(*each, choices.confidence) for each in zip(discounted, errors * factors, strict=True)]
        ),
        margins(errors, choices.confidence),
        capital,
        np.array(
            [
                risk_margin(*each, curve, terms.rate, terms.taper, terms.floor)
                for each in zip(capital, sizes, strict=True)
            ]
        ),
    )


def _margin(mean: float, error: float, level: float) -> float:
    return max(Spread(mean, error).quantile(level) - mean, 0.0)
