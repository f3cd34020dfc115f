"""Triangles whose shape misleads the methods: an origin that has not ended, and origins with no claims."""

import numpy as np

from rlcvar.commands.reserve.factors import STILL_DEVELOPING
from rlcvar.commands.reserve.options import ReserveOptions
from rlcvar.commands.reserve.payments import years_a_step
from rlcvar.commands.review.ages import latest_months, unfinished_origin
from rlcvar.reserving.selection import Selection
from rlcvar.triangle import Triangle


def projected_whole(triangle: Triangle) -> bool:
    """Whether the newest origin has not ended, and is yet projected for all its period."""
    return not triangle.part_year and unfinished_origin(triangle) is not None


def unearned(triangle: Triangle) -> tuple[str, ...]:
    if not projected_whole(triangle):
        return ()
    text = (
        "The newest origin has not ended and is projected whole, so the reserve includes claims that have "
        "yet to occur."
    )
    premium, elapsed = triangle.premium, latest_months(triangle)[-1] / triangle.origin_months
    if premium is not None and len(premium) > 1 and 0 < premium[-1] < (1 + elapsed) / 2 * premium[-2]:
        text = (
            "The newest origin has not ended. The chain ladder projects it whole, but its premium seems to "
            "be only that earned so far, so the selection mixes the two. Give the whole period's premium."
        )
    if triangle.origin_months == 12 and years_a_step(triangle, "a review") < 1:
        text += " To count only the claims so far, give --period year --part-year."
    return (text,)


def empty_last_ages(selection: Selection, options: dict[str, ReserveOptions]) -> tuple[str, ...]:
    """Rows of zeros for the years before a line began make it look fully developed at its real last age."""
    projections, paid = selection.projections, selection.projections["paid"]
    if any(each.latest[0] for each in projections.values()):
        return ()
    with_claims = np.flatnonzero(paid.latest)
    if not with_claims.size or any(each.tail is not None for each in options.values()):
        return ()
    oldest, age = with_claims[0], paid.age[with_claims[0]]
    unpaid = projections.get("incurred", paid).latest[oldest] / paid.latest[oldest]
    growth = paid.ratios[age - 1] if age else np.inf
    if age == len(paid.ratios) or (paid.ratios[age:] != 1).any() or max(unpaid, growth) < STILL_DEVELOPING:
        return ()
    return (
        "The oldest origins have no claims, so nothing develops at the ages that only they have reached, and "
        "the reserve may be far too low. Remove their rows so that a tail is fitted, or choose one.",
    )
