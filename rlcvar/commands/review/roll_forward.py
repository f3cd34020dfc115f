"""One segment from the previous review to today's: what moved each origin's ultimate, step by step."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.commands.reserve.payments import years_a_step
from rlcvar.commands.review.ages import cell_months, latest_months, unfinished_origin
from rlcvar.commands.review.as_chosen import factor_options, run_methods
from rlcvar.commands.review.previous import PreviousSegment
from rlcvar.commands.review.stored_basis import StoredBasis, by_origin, cells_at
from rlcvar.commands.shared.result import money
from rlcvar.errors import RlcvarError
from rlcvar.reserving.actual_expected import ActualExpected
from rlcvar.reserving.cash_flows import CashFlows, paid_by_pattern
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.reserving.mack import mack_sigma
from rlcvar.reserving.methods import MethodInputs, method_ultimates
from rlcvar.reserving.selection import Selection
from rlcvar.triangle import Triangle

CAUSES = {
    "restated_data": "Restated data",
    "experience": "Experience",
    "new_assumptions": "New assumptions",
    "new_methods": "New methods",
    "new_overrides": "New overrides",
    "not_split": "Not split",
}
"""Of a change in an ultimate, in the order in which they are applied. The last is for want of a basis."""
_ROUNDING = 1e-10
"""A share of an amount that is only the error of floating point."""


@dataclass(frozen=True)
class RollForward:
    """Each array goes by today's origins, and is NaN for one that is new or was unfinished."""

    previous: PreviousSegment
    change: Floats
    """In the ultimate."""
    causes: dict[str, Floats]
    """They add up to `change`."""
    restated_paid: float = 0.0
    """How much more today's data says had been paid by the previous review."""
    warnings: tuple[str, ...] = ()
    years: float = 0.0
    """Since the previous review."""
    flows: CashFlows | None = None
    """The payments that the previous review expected, by its own origins."""
    actual_expected: dict[str, ActualExpected] = field(default_factory=dict)
    """By measure, on last time's selected factors. Empty if there is no new diagonal."""
    last_ratios: dict[str, Floats] = field(default_factory=dict)
    """By measure, last time's selected link ratio for each of today's steps."""
    last_tails: dict[str, float] = field(default_factory=dict)
    """By measure, what last time's factors leave after today's last age."""


def roll_forward(
    previous: PreviousSegment,
    basis: StoredBasis | None,
    triangle: Triangle,
    by_rule: Selection,
    selection: Selection,
    overrides: Floats,
) -> RollForward:
    """From the `previous` figures and their `basis` to today's `triangle`, `selection` and `overrides`.

    `by_rule` is today's selection before the actuary's methods.
    """
    origins, paid = triangle.origins, selection.projections["paid"].latest
    unfinished = unfinished_origin(basis.triangle) if basis else previous.unfinished
    ended = np.where([origin == unfinished for origin in previous.origins], np.nan, previous.ultimate)
    before = by_origin(ended, previous.origins, origins)
    ultimate = np.where(np.isnan(overrides), selection.ultimate, overrides)

    def tidy(change: Floats) -> Floats:
        return np.where(np.isnan(before), np.nan, np.where(abs(change) <= _ROUNDING * abs(before), 0, change))

    change = tidy(ultimate - before)
    if basis is None:
        warning = (
            "The previous review's basis could not be rebuilt from its older format, so the change in "
            "ultimates is not split, and the unwinding is not shown apart."
        )
        return RollForward(previous, change, {"not_split": change}, warnings=(warning,))

    # An override that is now held at paid was overtaken by claims, which is experience.
    held = by_origin(np.where(overrides == paid, paid, np.nan), origins, previous.origins)
    basis = replace(basis, overrides=np.where(held > basis.overrides, held, basis.overrides))
    restated = _restated(basis.triangle, triangle, unfinished)
    then = by_origin(latest_months(basis.triangle), previous.origins, origins)
    aged = np.nan_to_num(latest_months(triangle) - then)
    months = float(max(aged.max(), 0))
    forecast = basis.by_method.get("forecast")
    differences = list(_differences(basis.triangle, restated))
    if differences and not aged.any() and selection.inputs.forecast is not None:
        forecast = by_origin(selection.inputs.forecast, origins, previous.origins)

    on_stored = basis.applied_to(basis.triangle, basis.by_method.get("forecast"))
    on_restated = basis.applied_to(restated, forecast) if differences else on_stored
    on_today = basis.applied_to(triangle, selection.inputs.forecast)
    restatement: Floats = np.zeros(len(previous.origins))
    if differences:
        restatement = _restatement(basis, restated, on_stored, on_restated)
    start = by_origin(_selected(basis, on_restated, restated), previous.origins, origins)
    old_overrides = by_origin(basis.overrides, previous.origins, origins)
    raised = np.nan_to_num(old_overrides - before)

    restated_data = by_origin(restatement, previous.origins, origins)
    experience = (_selected(basis, on_today, triangle) - start if aged.any() else 0) + raised
    with_assumptions = basis.reselected(by_rule, origins)
    with_methods = np.where(np.isnan(old_overrides), selection.ultimate, old_overrides)
    causes = {
        "restated_data": restated_data,
        "experience": experience,
        "new_assumptions": with_assumptions - before - restated_data - experience,
        "new_methods": with_methods - with_assumptions,
        "new_overrides": ultimate - with_methods,
    }
    step_years = years_a_step(basis.triangle, "a review")
    paid_then = on_restated.projections["paid"].latest - on_stored.projections["paid"].latest
    return RollForward(
        previous,
        change,
        {cause: tidy(amounts) for cause, amounts in causes.items()},
        float(paid_then.sum()),
        _restatement_warning(differences),
        months / 12,
        paid_by_pattern(
            previous.ultimate - previous.paid,
            on_stored.projections["paid"],
            basis.tail_shares("paid"),
            step_years,
        ),
        _actual_expected(basis, on_restated, triangle, np.isnan(before)) if months else {},
        {measure: each.ratios for measure, each in on_today.projections.items()},
        {measure: each.tail for measure, each in on_today.projections.items()},
    )


def _selected(basis: StoredBasis, inputs: MethodInputs, triangle: Triangle) -> Floats:
    return basis.selected(method_ultimates(inputs), inputs.projections["paid"].latest, triangle.origins)


def _restated(then: Triangle, today: Triangle, unfinished: str | None) -> Triangle:
    """The previous triangle, with today's figure for each cell and premium that both have."""

    def renewed(old: Floats, new: Floats) -> Floats:
        return np.where(abs(new - old) > _ROUNDING * abs(old), new, old)

    months = cell_months(then)
    amounts = {
        measure: renewed(cells, cells_at(today, measure, then.origins, months))
        for measure, cells in then.amounts.items()
    }
    if then.premium is None or today.premium is None:
        return replace(then, amounts=amounts)
    premium = renewed(then.premium, by_origin(today.premium, today.origins, then.origins))
    still_earning = [origin == unfinished for origin in then.origins]
    return replace(then, amounts=amounts, premium=np.where(still_earning, then.premium, premium))


def _differences(then: Triangle, restated: Triangle) -> Iterator[tuple[str, float, float]]:
    """Each figure that differs: its place, what it was and what it is."""
    for measure, old in then.amounts.items():
        new = restated.amounts[measure]
        for row, age in np.argwhere(abs(new - old) > 0):
            yield f"{measure} of {then.origins[row]} at age {then.ages[age]}", old[row, age], new[row, age]
    if then.premium is not None and restated.premium is not None:
        for row in np.flatnonzero(abs(restated.premium - then.premium) > 0):
            yield f"premium of {then.origins[row]}", then.premium[row], restated.premium[row]


def _restatement_warning(differences: list[tuple[str, float, float]]) -> tuple[str, ...]:
    if not differences:
        return ()
    place, old, new = max(differences, key=lambda each: abs(each[2] - each[1]))
    count = f"{len(differences)} figures. The largest change is in " if len(differences) > 1 else ""
    return (
        f"The data is restated since the previous review, in {count}the {place}: {money(old)} then and "
        f"{money(new, old)} now.",
    )


def _restatement(basis: StoredBasis, restated: Triangle, before: MethodInputs, after: MethodInputs) -> Floats:
    """What the previous review's own choices would have made of the restated data, less what they did.

    So it includes the effect on the average link ratios, the tails and Cape Cod. Where those cannot be worked
    out again, the stored factors stand.
    """

    def redone(triangle: Triangle, forecast: Floats | None) -> Floats:
        by_rule = run_methods(triangle, basis.choices, factor_options(triangle, basis.choices), forecast)
        return basis.reselected(by_rule, triangle.origins)

    try:
        return redone(restated, after.forecast) - redone(basis.triangle, before.forecast)
    except RlcvarError:
        return _selected(basis, after, restated) - _selected(basis, before, basis.triangle)


def _actual_expected(
    basis: StoredBasis, then: MethodInputs, today: Triangle, new: Bools
) -> dict[str, ActualExpected]:
    """Each measure's movement since the previous review, for the origins that had ended by then."""
    earlier, origins = basis.triangle.origins, today.origins
    end = latest_months(today)
    start = np.where(new, end, by_origin(latest_months(basis.triangle), earlier, origins))
    found = {}
    for measure, projection in then.projections.items():
        if measure not in today.amounts:
            continue
        opening = np.where(new, np.nan, by_origin(projection.latest, earlier, origins))
        pattern, sigma = basis.pattern(measure), mack_sigma(projection).sigma
        variances = abs(opening) * (abs(pattern.steps_between(start, end))[:, : len(sigma)] @ sigma**2)
        found[measure] = ActualExpected(
            latest_diagonal(today.amounts[measure])[0] - opening,
            opening * (pattern.growth(start, end) - 1),
            float(np.sqrt(variances[~new].sum())) if sigma.size else np.nan,
        )
    return found
