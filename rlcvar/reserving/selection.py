"""The methods side by side, and the rule that selects an ultimate from them when the actuary does not.

The back-test's `selection` table scores the rule on the CAS's triangles of 1997 and of 2007.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.expected_loss import cape_cod_loss_ratios, expected_loss_ultimates
from rlcvar.reserving.projection import Projection, project
from rlcvar.reserving.tail import curve_ratios

DECAY = 0.75
LONGEST_CURVE = 1.5
"""A fitted tail above this is not taken by default."""
LONGEST_MATCH = 5.0


@dataclass(frozen=True)
class Selection:
    projections: dict[str, Projection]
    """By measure: "paid", and "incurred" (paid and case reserves) if there is one."""
    loss_ratios: dict[str, Floats]
    """The expected ones, by measure. Empty without premium."""
    ultimates: dict[str, Floats]
    """By method, NaN for an origin that it cannot serve."""
    weights: dict[str, Floats]
    """By method, for each origin."""
    floor: Floats
    """The least ultimate that an origin can get."""

    @property
    def weighted(self) -> Floats:
        total = sum(weight * np.nan_to_num(self.ultimates[name]) for name, weight in self.weights.items())
        return np.divide(total, sum(self.weights.values()))

    @property
    def ultimate(self) -> Floats:
        return np.maximum(self.weighted, self.floor)


def curve_tail(projection: Projection) -> float:
    """The log-linear tail, or 1 where the amounts have stopped rising or the curve does not fit."""
    later = curve_ratios(projection.ratios, "loglinear")
    if later is None or projection.ratios[-1] <= 1 or np.log(later).sum() > np.log(LONGEST_CURVE):
        return 1.0
    return float(later.prod())


def matching_tail(paid: Projection, incurred: Projection) -> float | None:
    """The paid tail that brings the oldest origins to their incurred ultimate; None if little is paid."""
    oldest = paid.age == paid.age.max()
    reached, ultimate = paid.completed[oldest, -1].sum(), incurred.ultimate[oldest].sum()
    return max(1.0, float(ultimate / reached)) if reached > 0 and ultimate < LONGEST_MATCH * reached else None


def default_paid_tail(paid: Projection, incurred: Projection | None) -> float:
    return (incurred and matching_tail(paid, incurred)) or curve_tail(paid)


def select(
    projections: Mapping[str, Projection],
    premium: Floats | None,
    loss_ratios: Floats | None = None,
    trend: float = 0.0,
    decay: float = DECAY,
) -> Selection:
    """Average incurred chain ladder, incurred Bornhuetter-Ferguson and paid Bornhuetter-Ferguson.

    Those two take Cape Cod's loss ratios wherever `loss_ratios` is NaN, and give way to their chain ladder in
    an origin without premium. A measure that cannot be projected is left out. No ultimate is below paid.
    """
    count = len(projections["paid"].latest)
    own = np.full(count, np.nan) if loss_ratios is None else loss_ratios
    ultimates = {f"{measure}_chain_ladder": each.ultimate for measure, each in projections.items()}
    expected, weights = {}, {}
    for measure, each in projections.items():
        sound = (each.cdf > 0) & (each.latest.sum() > 0)
        with_premium = np.zeros(count, dtype=bool)
        if premium is not None and (premium > 0).any():
            known = each.latest, premium, each.cdf
            expected[measure] = np.where(np.isnan(own), cape_cod_loss_ratios(*known, trend, decay), own)
            first, second = expected_loss_ultimates(*known, expected[measure])
            ultimates[f"{measure}_bf"], ultimates[f"{measure}_benktander"] = first, second
            # A loss ratio of the actuary's own needs no claims so far.
            with_premium = ~np.isnan(first) & (sound | ~np.isnan(own))
            weights[f"{measure}_bf"] = with_premium.astype(float)
        weights[f"{measure}_chain_ladder"] = sound * (float(measure == "incurred") + ~with_premium)
    last_resort = "incurred_chain_ladder" if "incurred" in projections else "paid_chain_ladder"
    weights[last_resort] = weights[last_resort] + (sum(weights.values()) == 0)
    return Selection(dict(projections), expected, ultimates, weights, projections["paid"].latest)


def default_selection(paid: Floats, incurred: Floats | None, premium: Floats | None) -> Selection:
    """What `rlcvar review` selects for cumulative paid and case incurred, when it is given no choices."""
    on_paid, on_incurred = project(paid), None if incurred is None else project(incurred)
    on_incurred = on_incurred and on_incurred.with_tail(curve_tail(on_incurred))
    projections = {"paid": on_paid.with_tail(default_paid_tail(on_paid, on_incurred))}
    return select(projections | ({"incurred": on_incurred} if on_incurred else {}), premium)
