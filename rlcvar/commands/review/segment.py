"""One segment's review: paid and incurred projected, the methods side by side, and an ultimate selected."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.diagnostics import run_tests
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.reserve.payments import pattern_of_tail, years_a_step
from rlcvar.commands.review.ages import Months, on_todays_ages, steps_by_label
from rlcvar.commands.review.as_chosen import (
    chosen_ultimates,
    factor_options,
    run_methods,
    with_chosen_methods,
)
from rlcvar.commands.review.choices import OwnRange, SegmentChoices
from rlcvar.commands.review.comparison import check_comparable, comparison_warnings
from rlcvar.commands.review.learned import Learned
from rlcvar.commands.review.previous import PreviousSegment
from rlcvar.commands.review.roll_forward import RollForward, roll_forward
from rlcvar.commands.review.shape_warnings import empty_last_ages, projected_whole, unearned
from rlcvar.commands.review.stale_choices import (
    carried_overrides,
    outgrown_override,
    overtaken_overrides,
    stale_tails,
)
from rlcvar.commands.shared.part_year import with_part_year
from rlcvar.errors import RlcvarError
from rlcvar.reserving.actual_expected import ActualExpected, actual_expected
from rlcvar.reserving.cash_flows import CashFlows, paid_by_pattern
from rlcvar.reserving.chain_ladder import latest_diagonal
from rlcvar.reserving.diagnostics import Test
from rlcvar.reserving.projection import Projection
from rlcvar.reserving.ranges import (
    DEFAULT_BASIS,
    Spread,
    basis_error,
    one_year_share,
    prediction_error,
    steadiest,
)
from rlcvar.reserving.selection import Selection
from rlcvar.triangle import Triangle


@dataclass(frozen=True)
class Segment:
    name: str
    triangle: Triangle
    """With paid, and with case incurred if there is any."""
    choices: SegmentChoices
    options: dict[str, ReserveOptions]
    """How each measure was projected."""
    selection: Selection
    overrides: Floats
    """The actuary's own ultimates; NaN elsewhere."""
    booked: Floats | None
    """The booked reserve of each origin."""
    learned: Learned | str
    """The forecast, or why there is none."""
    assumptions: tuple[str, ...]
    """What had to be assumed about the file, and the choices that look stale."""
    chosen_ages: dict[str, Months]
    """What each age in the choices meant, as the actuary wrote it."""
    since: RollForward | None
    """From the previous review, if that had this segment."""

    @cached_property
    def ultimate(self) -> Floats:
        return np.where(np.isnan(self.overrides), self.selection.ultimate, self.overrides)

    @property
    def paid(self) -> Floats:
        return self.selection.projections["paid"].latest

    @property
    def unfinished_origin(self) -> str | None:
        """The newest origin of a part year, whose ultimate is for its claims so far."""
        paid = self.selection.projections["paid"]
        return None if paid.observed[-1] else self.triangle.origins[-1]

    @property
    def comparable_booked(self) -> float | None:
        """The booked reserve in total, unless the selection also holds claims that have yet to occur."""
        if self.booked is None or projected_whole(self.triangle):
            return None
        return float(self.booked.sum())

    @property
    def has_incurred(self) -> bool:
        return "incurred" in self.selection.projections

    @cached_property
    def reserve(self) -> Floats:
        return self.ultimate - self.paid

    @cached_property
    def case(self) -> Floats:
        """The case reserves; NaN without incurred."""
        incurred = self.selection.projections.get("incurred")
        return incurred.latest - self.paid if incurred else np.full(len(self.paid), np.nan)

    @cached_property
    def mack(self) -> tuple[Projection | None, float]:
        return steadiest(self.selection.projections.values())

    @cached_property
    def spread(self) -> Spread:
        reserve = float(self.reserve.sum())
        chosen, learned = self.choices.range, self.learned
        if isinstance(chosen, OwnRange):
            return Spread(reserve, chosen.error(reserve))
        if chosen == DEFAULT_BASIS:  # from Mack's error as it is already worked out
            return Spread(reserve, prediction_error(reserve, self.mack[1]))
        width = learned.high - learned.low if isinstance(learned, Learned) else None
        if (error := basis_error(chosen, self.selection.projections, reserve, width)) is None:
            why = learned if chosen == "forecast" else "The triangle shows no scatter to measure."
            raise RlcvarError(f"the range {chosen} was chosen, and cannot be used. {why}")
        return Spread(reserve, error)

    @cached_property
    def one_year_error(self) -> float:
        return self.spread.sd * one_year_share(*self.mack, 1 / years_a_step(self.triangle, "a review"))

    @cached_property
    def flows(self) -> CashFlows:
        paid = self.selection.projections["paid"]
        tail = pattern_of_tail(paid, self.options["paid"])
        return paid_by_pattern(self.reserve, paid, tail, years_a_step(self.triangle, "a review"))

    @cached_property
    def tests(self) -> dict[str, dict[str, Test]]:
        return {name: run_tests(each) for name, each in self.selection.projections.items()}

    @cached_property
    def last_diagonal(self) -> dict[str, ActualExpected]:
        """Since the previous review on its selected factors, or else on the averages before that diagonal."""
        if self.since and self.since.actual_expected:
            return self.since.actual_expected
        projections = self.selection.projections
        return {name: actual_expected(each, self.options[name].average) for name, each in projections.items()}


def review_segment(
    name: str,
    read: Triangle,
    choices: SegmentChoices,
    learned: Learned | str,
    previous: PreviousSegment | None = None,
) -> Segment:
    whole = with_part_year(read)
    years_a_step(whole, "a review")
    amounts, assumptions = _measures(whole)
    triangle = replace(whole, amounts=amounts)
    basis = previous.basis(triangle) if previous else None
    if previous:
        check_comparable(previous, basis, triangle)
    earlier_ages = (basis.chosen_ages, steps_by_label(basis.triangle)) if basis else ({}, {})
    choices, chosen_ages, age_warnings = on_todays_ages(choices, triangle, *earlier_ages)
    options = factor_options(triangle, choices)
    if "incurred" not in amounts and choices.incurred.model_fields_set:
        assumptions += ("The choices for incurred are not used, as there is no case incurred.",)
    forecast, no_forecast = (None, learned) if isinstance(learned, str) else (learned.ultimates, "")
    by_rule = run_methods(triangle, choices, options, forecast)
    selection = with_chosen_methods(triangle, by_rule, choices, no_forecast)
    paid = selection.projections["paid"]
    overrides = chosen_ultimates(triangle, paid.latest, choices, carried_overrides(choices, basis))
    since = roll_forward(previous, basis, triangle, by_rule, selection, overrides) if previous else None
    assumptions += (
        *unearned(triangle),
        *empty_last_ages(selection, options),
        *(since.warnings if since else ()),
        *(comparison_warnings(previous, basis, triangle, choices) if previous else ()),
        *age_warnings,
        *stale_tails(triangle, choices, basis),
        *outgrown_override(triangle, choices, basis),
        *overtaken_overrides(triangle, choices, selection, overrides),
    )
    booked = _booked(whole)
    held = None if booked is None else booked - paid.latest
    return Segment(
        name, triangle, choices, options, selection, overrides, held, learned, assumptions, chosen_ages, since
    )


def _measures(triangle: Triangle) -> tuple[dict[str, Floats], tuple[str, ...]]:
    given = triangle.amounts
    if "amount" in given:
        return {"paid": given["amount"]}, (
            "The file does not say what its amounts are. They are taken as paid.",
        )
    if "paid" not in given:
        raise RlcvarError(
            "there are no paid amounts, so no reserve. `rlcvar reserve` gives the IBNR on incurred."
        )
    paid, incurred, assumed = given["paid"], triangle.case_incurred, ""
    if incurred is None and "incurred" in given:
        if triangle.incurred_is == "booked":
            assumed = (
                "The incurred includes IBNR, so it is taken as the booked figure and only paid is projected."
            )
        else:
            incurred = given["incurred"]
            assumed = "The incurred is taken to be paid plus case reserves. Confirm that with --incurred-is."
    if incurred is not None and (latest_diagonal(incurred)[1] != latest_diagonal(paid)[1]).any():
        raise RlcvarError("paid and incurred do not end on the same diagonal: choose one with --as-of")
    amounts = {"paid": paid} if incurred is None else {"paid": paid, "incurred": incurred}
    return amounts, (assumed,) if assumed else ()


def _booked(triangle: Triangle) -> Floats | None:
    """The booked ultimates, if every origin has one."""
    booked, ibnr = triangle.booked, triangle.latest_ibnr
    if booked is None and "incurred" in triangle.amounts:
        latest = latest_diagonal(triangle.amounts["incurred"])[0]
        if triangle.incurred_is == "booked":
            booked = latest
        elif triangle.incurred_is == "case" and ibnr is not None:
            booked = latest + ibnr
    return None if booked is None or np.isnan(booked).any() else booked
