"""The basis of a review whose JSON has format 1, rebuilt with the help of today's triangle.

That format has the last diagonal, the factors, the loss ratios and the choices. It lacks the earlier cells,
the ages in months and the weights.
"""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from rlcvar.commands.review.ages import latest_months, named_ages, steps_by_label
from rlcvar.commands.review.as_chosen import with_chosen_methods
from rlcvar.commands.review.choices import SegmentChoices
from rlcvar.commands.review.stored_basis import StoredBasis, cells_at, read_basis
from rlcvar.reserving.selection import by_default_rule
from rlcvar.triangle import Triangle

_USUAL_STEPS = 12, 6, 3, 1
"""In months."""
_TOLERANCE = 1e-7


def rebuilt_basis(
    detail: Mapping[str, Any], choices: SegmentChoices, today: Triangle, months_since: float | None
) -> StoredBasis | None:
    """None unless it gives back the ultimates that the review stored.

    Args:
        detail: The segment's part of the JSON.
        choices: The segment's choices in that review.
        today: Today's triangle, which stands in for the earlier cells.
        months_since: Between the valuations. Without it, each new origin counts as one origin's length.
    """
    if (newest := str(detail["origins"][-1]["origin"])) not in today.origins:
        return None
    later = today.origin_months * (len(today.origins) - 1 - today.origins.index(newest))
    youngest = latest_months(today)[-1] + (0 if months_since is None else later - months_since)
    for step in filter(None, dict.fromkeys((today.step_months, *_USUAL_STEPS))):
        with suppress(ValueError, LookupError, TypeError):
            unweighted = read_basis(detail, _record(detail, today, youngest, step))
            if basis := _with_weights(replace(unweighted, choices=choices), detail):
                steps = steps_by_label(basis.triangle)
                named = {age: steps[age] for age, _ in named_ages(choices, basis.triangle)}
                return replace(basis, chosen_ages=named)
    return None


def _record(detail: Mapping[str, Any], today: Triangle, youngest: float, step: float) -> dict[str, Any]:
    """As format 2 has it, if the newest origin was `youngest` months old and the ages were `step` apart."""
    rows, count = detail["origins"], len(detail["paid"]["link_ratios"])
    part_year = detail["unfinished_origin"] is not None
    first = step if part_year else (youngest - 1) % step + 1
    reached = youngest + today.origin_months * np.arange(len(rows))[::-1]
    last = np.minimum(np.ceil((reached - first) / step), count - 1).astype(int).tolist()
    if youngest <= 0 or last[0] < count - 1:
        raise ValueError("the ages do not fit")
    latest = {"paid": [row["paid"] for row in rows]}
    if "incurred" in detail:
        latest["incurred"] = [row["paid"] + row["case_reserve"] for row in rows]
    origins = [str(row["origin"]) for row in rows]
    months = np.tile(first + step * np.arange(count, dtype=float), (len(rows), 1))
    cumulative = {}
    for measure, amounts in latest.items():
        cells = cells_at(today, measure, origins, months)
        cumulative[measure] = [[*cells[row, : last[row]], amount] for row, amount in enumerate(amounts)]
    return {
        "origin_months": today.origin_months,
        "first_age_months": first,
        "step_months": step,
        "part_year_months": youngest if part_year else None,
        "cumulative": cumulative,
        "premium": [row["premium"] for row in rows] if "premium" in rows[0] else None,
        "choices": {},
        "chosen_ages": {},
        "weights": {"paid_chain_ladder": np.ones(len(rows))},  # until `_with_weights` has found them
        "at_least_paid": np.zeros(len(rows)),
        "overrides": [row["ultimate"] if row["basis"] == "Override" else None for row in rows],
    }


def _with_weights(basis: StoredBasis, detail: Mapping[str, Any]) -> StoredBasis | None:
    triangle, choices = basis.triangle, basis.choices
    own = np.array([bool({"all", origin} & set(choices.loss_ratio)) for origin in triangle.origins])
    inputs = basis.applied_to(triangle, basis.by_method.get("forecast"))
    paid = inputs.projections["paid"]
    by_rule = by_default_rule(inputs, own, open_claims_apart=False)  # as that format's rule was
    selection = with_chosen_methods(triangle, by_rule, choices)
    weights = {name: weight for name, weight in selection.weights.items() if weight.any()}
    basis = replace(basis, weights=weights, at_least_paid=np.isfinite(selection.floor))
    found = basis.selected({}, paid.latest, triangle.origins), paid.ultimate
    stored = [row["ultimate"] for row in detail["origins"]], basis.by_method["paid_chain_ladder"]
    return basis if np.allclose(found, stored, _TOLERANCE, 0) else None
