"""The table of reserving methods. The review's choices, page, workbook and JSON, and the back-test, read it.

To add a method, write a function from `MethodInputs` to ultimates, and give it an entry in `METHODS`.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.reserving.expected_loss import expected_loss_ultimates, usable_origins
from rlcvar.reserving.munich import munich
from rlcvar.reserving.projection import Projection


@dataclass(frozen=True)
class MethodInputs:
    """What a method may draw on. Each array has a figure for each origin."""

    projections: Mapping[str, Projection]
    """By measure: "paid", and "incurred" (paid and case reserves) if there is one."""
    premium: Floats | None
    loss_ratios: Mapping[str, Floats]
    """The expected ones, by measure. Empty without premium."""
    forecast: Floats | None = None
    """The learned forecast's mean ultimates, which are worked out elsewhere."""


@dataclass(frozen=True)
class ReservingMethod:
    heading: str
    ultimates: Callable[[MethodInputs], Floats | None]
    """NaN for an origin that the method cannot serve, and None if the book lacks what it needs."""
    formula: str | None = None
    """One origin's ultimate in a spreadsheet. Without it, the workbook shows values, until an edit.

    It names that origin's cells in braces: `premium`; `paid`, `paid_cdf` and `paid_loss_ratio`; the same
    three for `incurred`; `loss_ratio`, which is incurred's if there is one; and any other method.
    """
    fallback: str | None = None
    """The method that stands in for it in a back-test, where it has no figure."""


def _chain_ladder(measure: str, inputs: MethodInputs) -> Floats | None:
    return inputs.projections[measure].ultimate if measure in inputs.projections else None


def _on_premium(measure: str, inputs: MethodInputs, *, repeated: bool = False) -> Floats | None:
    """Bornhuetter-Ferguson, or Benktander if it is `repeated` on its own result."""
    if inputs.premium is None or measure not in inputs.loss_ratios:
        return None
    projection = inputs.projections[measure]
    once, twice = expected_loss_ultimates(
        projection.latest, inputs.premium, projection.cdf, inputs.loss_ratios[measure]
    )
    return twice if repeated else once


def _expected_loss(inputs: MethodInputs) -> Floats | None:
    """Premium times the actuary's loss ratio, or else Cape Cod's: on incurred, if there is any."""
    if inputs.premium is None or not inputs.loss_ratios:
        return None
    measure = "incurred" if "incurred" in inputs.loss_ratios else "paid"
    projection = inputs.projections[measure]
    usable = usable_origins(projection.latest, inputs.premium, projection.cdf)
    return np.where(usable, inputs.premium * inputs.loss_ratios[measure], np.nan)


def _munich(inputs: MethodInputs) -> Floats | None:
    """The mean of its ultimates on paid and on incurred."""
    if "incurred" not in inputs.projections:
        return None
    both = munich(inputs.projections["paid"], inputs.projections["incurred"])
    return (both.paid + both.incurred) / 2 if both else None


METHODS: dict[str, ReservingMethod] = {
    "paid_chain_ladder": ReservingMethod(
        "Paid chain ladder", partial(_chain_ladder, "paid"), "{paid}*{paid_cdf}"
    ),
    "incurred_chain_ladder": ReservingMethod(
        "Incurred chain ladder", partial(_chain_ladder, "incurred"), "{incurred}*{incurred_cdf}"
    ),
    "paid_bf": ReservingMethod(
        "Paid BF",
        partial(_on_premium, "paid"),
        "{paid}+{premium}*{paid_loss_ratio}*(1-1/{paid_cdf})",
        fallback="paid_chain_ladder",
    ),
    "incurred_bf": ReservingMethod(
        "Incurred BF",
        partial(_on_premium, "incurred"),
        "{incurred}+{premium}*{incurred_loss_ratio}*(1-1/{incurred_cdf})",
        fallback="incurred_chain_ladder",
    ),
    "paid_benktander": ReservingMethod(
        "Paid Benktander",
        partial(_on_premium, "paid", repeated=True),
        "{paid}+{paid_bf}*(1-1/{paid_cdf})",
        fallback="paid_chain_ladder",
    ),
    "incurred_benktander": ReservingMethod(
        "Incurred Benktander",
        partial(_on_premium, "incurred", repeated=True),
        "{incurred}+{incurred_bf}*(1-1/{incurred_cdf})",
        fallback="incurred_chain_ladder",
    ),
    "expected_loss": ReservingMethod(
        "Expected loss ratio", _expected_loss, "{premium}*{loss_ratio}", fallback="paid_chain_ladder"
    ),
    "munich": ReservingMethod(
        "Munich",
        _munich,
        "{paid}*{paid_munich_cdf}+{incurred}*{incurred_munich_cdf}",
        fallback="incurred_chain_ladder",
    ),
    "forecast": ReservingMethod("Learned forecast", lambda inputs: inputs.forecast),
}
"""By the name that a choices file and the output's columns give it."""


def method_ultimates(inputs: MethodInputs) -> dict[str, Floats]:
    """Of each method that the book allows, in the table's order."""
    found = {name: method.ultimates(inputs) for name, method in METHODS.items()}
    return {name: ultimates for name, ultimates in found.items() if ultimates is not None}
