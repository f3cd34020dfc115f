"""The methods side by side, and the rule that selects an ultimate from them when the actuary does not.

The back-test's `selection` table scores the rule on the CAS's triangles of 1997 and of 2007.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.averages import nil_for_nan
from rlcvar.reserving.cash_flows import CashFlows, paid_by_pattern
from rlcvar.reserving.expected_loss import cape_cod_loss_ratios
from rlcvar.reserving.methods import METHODS, MethodInputs, method_ultimates
from rlcvar.reserving.projection import Projection, project
from rlcvar.reserving.tail import curve_ratios, matching_tail, tail_pattern, with_old_open_claims

DECAY = 0.75
LONGEST_CURVE = 1.5
"""A fitted tail above this is not taken by default."""


@dataclass(frozen=True)
class Selection:
    inputs: MethodInputs
    ultimates: dict[str, Floats]
    """By method, NaN for an origin that it cannot serve."""
    weights: dict[str, Floats]
    """By method, for each origin."""
    floor: Floats
    """The least ultimate that an origin can get."""

    @property
    def projections(self) -> Mapping[str, Projection]:
        return self.inputs.projections

    @property
    def loss_ratios(self) -> Mapping[str, Floats]:
        return self.inputs.loss_ratios

    @cached_property
    def weighted(self) -> Floats:
        total = sum(weight * nil_for_nan(self.ultimates[name]) for name, weight in self.weights.items())
        return np.divide(total, sum(self.weights.values()))

    @cached_property
    def ultimate(self) -> Floats:
        return np.maximum(self.weighted, self.floor)

    def with_fallback(self, name: str) -> Floats | None:
        """A method's ultimates, with its fallback's wherever it has no figure. None if neither has any."""
        own, fallback = self.ultimates.get(name), METHODS[name].fallback
        other = None if fallback is None else self.ultimates.get(fallback)
        if own is None or other is None:
            return other if own is None else own
        return np.where(np.isnan(own), other, own)

    def expected_payments(self, ultimates: Floats, years_a_step: float = 1.0) -> CashFlows:
        """What is left of any `ultimates`, spread over future periods by the paid pattern and its tail."""
        paid = self.projections["paid"]
        return paid_by_pattern(ultimates - paid.latest, paid, tail_pattern(paid.ratios), years_a_step)


def curve_tail(projection: Projection) -> float:
    """The log-linear tail, or 1 where the amounts have stopped rising or the curve does not fit."""
    later = curve_ratios(projection.ratios, "loglinear")
    if later is None or projection.ratios[-1] <= 1 or np.log(later).sum() > np.log(LONGEST_CURVE):
        return 1.0
    return float(later.prod())


def default_paid_tail(paid: Projection, incurred: Projection | None) -> float:
    return (incurred and matching_tail(paid, incurred)) or curve_tail(paid)


def select(
    projections: Mapping[str, Projection],
    premium: Floats | None,
    loss_ratios: Floats | None = None,
    trend: float = 0.0,
    decay: float = DECAY,
    forecast: Floats | None = None,
) -> Selection:
    """Every method's ultimates, with the default rule's weights.

    Args:
        projections: Of "paid", and of "incurred" if there is one.
        premium: For each origin.
        loss_ratios: The actuary's own. Cape Cod's are taken wherever they are NaN.
        trend: Cape Cod's, from one origin to the next.
        decay: Cape Cod's weight for a neighbouring origin.
        forecast: The learned forecast's ultimates, to stand beside the others.
    """
    own = np.full(len(projections["paid"].latest), np.nan) if loss_ratios is None else loss_ratios
    expected = {}
    if premium is not None and (premium > 0).any():
        for measure, each in projections.items():
            cape_cod = cape_cod_loss_ratios(each.latest, premium, each.cdf, trend, decay)
            expected[measure] = np.where(np.isnan(own), cape_cod, own)
    return by_default_rule(MethodInputs(dict(projections), premium, expected, forecast), ~np.isnan(own))


def by_default_rule(inputs: MethodInputs, own_loss_ratio: Bools, open_claims_apart: bool = True) -> Selection:
    """Average incurred chain ladder, incurred Bornhuetter-Ferguson and paid Bornhuetter-Ferguson.

    Those two give way to their chain ladder in an origin without premium. A measure that cannot be projected
    is left out, except that an origin with the actuary's `own_loss_ratio` needs no claims so far. No ultimate
    is below paid. With `open_claims_apart`, an origin with old open claims rests on incurred alone.
    """
    ultimates, weights = method_ultimates(inputs), {}
    for measure, each in inputs.projections.items():
        sound = (each.cdf > 0) & (each.latest.sum() > 0)
        with_premium = np.zeros(len(sound), dtype=bool)
        if measure in inputs.loss_ratios:
            with_premium = ~np.isnan(ultimates[f"{measure}_bf"]) & (sound | own_loss_ratio)
            weights[f"{measure}_bf"] = with_premium.astype(float)
        weights[f"{measure}_chain_ladder"] = sound * (float(measure == "incurred") + ~with_premium)
    if open_claims_apart and "incurred" in inputs.projections:
        # The paid tail leaves such claims out, so only incurred can speak for their origin.
        apart = with_old_open_claims(inputs.projections["paid"], inputs.projections["incurred"])
        for name in {"paid_bf", "paid_chain_ladder"} & set(weights):
            weights[name] = np.where(apart, 0, weights[name])
    last_resort = "incurred_chain_ladder" if "incurred" in inputs.projections else "paid_chain_ladder"
    weights[last_resort] = weights[last_resort] + (sum(weights.values()) == 0)
    return Selection(inputs, ultimates, weights, inputs.projections["paid"].latest)


def default_selection(paid: Floats, incurred: Floats | None, premium: Floats | None) -> Selection:
    """What `rlcvar review` selects for cumulative paid and case incurred, when it is given no choices."""
    on_paid, on_incurred = project(paid), None if incurred is None else project(incurred)
    on_incurred = on_incurred and on_incurred.with_tail(curve_tail(on_incurred))
    projections = {"paid": on_paid.with_tail(default_paid_tail(on_paid, on_incurred))}
    return select(projections | ({"incurred": on_incurred} if on_incurred else {}), premium)
