"""From one segment's choices to its selection: the factors, the methods' weights and the overrides."""

from collections.abc import Container, Iterable
from dataclasses import replace

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.factors import project_as_chosen
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.reserve.premium_methods import check_premium_unit, require_premium, trend_per_origin
from rlcvar.commands.review.choices import EXTREMES, ChoiceError, Factors, SegmentChoices, naming_keys
from rlcvar.commands.shared.result import money
from rlcvar.commands.shared.triangle_checks import listing, origins_where
from rlcvar.errors import RlcvarError
from rlcvar.reserving.projection import Projection
from rlcvar.reserving.selection import Selection, curve_tail, default_paid_tail, select
from rlcvar.triangle import Triangle

_NO_OPTIONS = ReserveOptions()


def factor_options(triangle: Triangle, choices: SegmentChoices) -> dict[str, ReserveOptions]:
    """How each measure is to be projected. The choices must name ages as the triangle does."""
    return {measure: _options(triangle, measure, getattr(choices, measure)) for measure in triangle.amounts}


def _options(triangle: Triangle, measure: str, factors: Factors) -> ReserveOptions:
    if not factors.model_fields_set:
        return _NO_OPTIONS
    starts = triangle.ages[:-1]
    cells = (entry for entry in factors.exclude if entry not in EXTREMES)
    _check_origins(triangle, f"{measure}.exclude", [entry.rpartition(":")[0].strip() for entry in cells])
    own = [factors.link_ratios.get(age) for age in starts] if factors.link_ratios else None
    with naming_keys(measure, ChoiceError):
        return ReserveOptions(link_ratios=own, **factors.model_dump(exclude={"link_ratios"}))


def run_methods(
    triangle: Triangle, choices: SegmentChoices, options: dict[str, ReserveOptions], forecast: Floats | None
) -> Selection:
    """Every method on the chosen factors, tails and loss ratios, still with the default rule's weights."""
    projections = {}
    for measure, cumulative in triangle.amounts.items():
        with naming_keys(measure):
            projections[measure] = project_as_chosen(triangle, cumulative, options[measure])
    if (incurred := projections.get("incurred")) and options["incurred"].tail is None:
        projections["incurred"] = incurred = incurred.with_tail(curve_tail(incurred))
    if options["paid"].tail is None:
        projections["paid"] = projections["paid"].with_tail(default_paid_tail(projections["paid"], incurred))
    loss_ratios = _loss_ratios(triangle, projections["paid"], choices)
    trend = trend_per_origin(triangle, choices.trend)
    return select(projections, triangle.premium, loss_ratios, trend, choices.decay, forecast)


def _loss_ratios(triangle: Triangle, paid: Projection, choices: SegmentChoices) -> Floats | None:
    if not choices.loss_ratio:
        return None
    _check_origins(triangle, "loss_ratio", [origin for origin in choices.loss_ratio if origin != "all"])
    require_premium(triangle, "loss_ratio")
    others = choices.loss_ratio.get("all", np.nan)
    given = np.array([choices.loss_ratio.get(origin, others) for origin in triangle.origins])
    check_premium_unit(triangle, paid, given, "loss_ratio")
    return given


def _check_origins(triangle: Triangle, key: str, named: Iterable[str]) -> None:
    if unknown := [origin for origin in named if origin not in triangle.origins]:
        span = f"{triangle.origins[0]} to {triangle.origins[-1]}"
        raise ChoiceError(f"{key} names origin {listing(unknown)}, and the origins run from {span}")


def with_chosen_methods(
    triangle: Triangle, selection: Selection, choices: SegmentChoices, no_forecast: str = ""
) -> Selection:
    """With the actuary's methods in place of the default rule. `no_forecast` says why there is none.

    An overridden origin takes the segment's method too, as that is what the override is measured from.
    """
    _check_origins(triangle, "origins", choices.origins)
    count = len(triangle.origins)
    weights = {name: selection.weights.get(name, np.zeros(count)).copy() for name in selection.ultimates}
    floor = selection.floor.astype(float)
    for row, origin in enumerate(triangle.origins):
        own = choices.origins.get(origin)
        if not (chosen := (own and own.method) or choices.method):
            continue
        lacking = [name for name in chosen if name not in weights or np.isnan(selection.ultimates[name][row])]
        if lacking and own and own.ultimate is not None:
            continue
        if lacking:
            without = np.isnan(selection.ultimates.get(lacking[0], np.full(count, np.nan)))
            why = f"It has no figure for {origins_where(triangle, without)}."
            if lacking[0] == "forecast" and no_forecast:
                why = no_forecast
            raise RlcvarError(f"the method {lacking[0]} was chosen, and cannot be used. {why}")
        for name, column in weights.items():
            column[row] = chosen.get(name, 0)
        floor[row] = -np.inf
    return replace(selection, weights=weights, floor=floor)


def chosen_ultimates(
    triangle: Triangle, paid: Floats, choices: SegmentChoices, carried: Container[str]
) -> Floats:
    """The actuary's own ultimates, and NaN for the other origins.

    One below paid is refused, or is held at paid if it is `carried` over from the previous review.
    """
    overrides = np.full(len(paid), np.nan)
    for row, origin in enumerate(triangle.origins):
        own = choices.origins.get(origin)
        if own is None or own.ultimate is None:
            continue
        overrides[row] = own.ultimate
        if own.ultimate >= paid[row] or np.isclose(own.ultimate, paid[row], 1e-9) or own.recoveries:
            continue
        overrides[row] = paid[row]
        if origin not in carried:
            raise ChoiceError(
                f"origins.{origin}.ultimate is {money(own.ultimate, paid[row])}, and {money(paid[row])} is "
                "already paid. Correct it, or add 'recoveries: true' if you expect money back."
            )
    return overrides
