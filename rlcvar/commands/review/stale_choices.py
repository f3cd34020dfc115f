"""Choices that the data has moved on from."""

from collections.abc import Iterator

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.review.ages import age_months, latest_months, unfinished_origin
from rlcvar.commands.review.choices import SegmentChoices
from rlcvar.commands.review.stored_basis import StoredBasis
from rlcvar.commands.shared.result import money
from rlcvar.reserving.selection import Selection
from rlcvar.triangle import Triangle


def carried_overrides(choices: SegmentChoices, basis: StoredBasis | None) -> set[str]:
    """The origins whose overridden ultimate is the same as at the previous review."""
    earlier = basis.choices.origins if basis else {}
    return {
        origin
        for origin, own in choices.origins.items()
        if own.ultimate is not None and origin in earlier and earlier[origin].ultimate == own.ultimate
    }


def stale_tails(triangle: Triangle, choices: SegmentChoices, basis: StoredBasis | None) -> Iterator[str]:
    if basis is None:
        return
    then, now = age_months(basis.triangle)[-1], age_months(triangle)[-1]
    for measure in triangle.amounts:
        tail = getattr(choices, measure).tail
        if now > then and isinstance(tail, float) and 1 != tail == getattr(basis.choices, measure).tail:
            yield (
                f"The {measure} tail of {tail:g} started at {then:g} months in the previous review, and now "
                f"starts at {now:g}. The development between is counted twice, unless you change it."
            )


def outgrown_override(
    triangle: Triangle, choices: SegmentChoices, basis: StoredBasis | None
) -> Iterator[str]:
    """In a part year, the newest origin's ultimate is for its claims so far."""
    if basis is None or not basis.triangle.part_year:
        return
    origin = unfinished_origin(basis.triangle)
    if origin not in carried_overrides(choices, basis):
        return
    then, now = latest_months(basis.triangle)[-1], latest_months(triangle)[triangle.origins.index(origin)]
    if now > then:
        yield (
            f"The override for {origin} was set for its first {then:g} months of claims, and now stands for "
            f"{min(now, triangle.origin_months):g}."
        )


def overtaken_overrides(
    triangle: Triangle, choices: SegmentChoices, selection: Selection, overrides: Floats
) -> Iterator[str]:
    incurred = selection.projections.get("incurred")
    for row in np.flatnonzero(~np.isnan(overrides)):
        origin = triangle.origins[row]
        own = choices.origins[origin]
        assert own.ultimate is not None
        start = f"Claims have overtaken the override of {money(own.ultimate)} for {origin}:"
        if overrides[row] > own.ultimate:
            yield f"{start} {money(overrides[row], own.ultimate)} is paid, and the ultimate is held at that."
        elif incurred and incurred.latest[row] > own.ultimate and not own.recoveries:
            yield f"{start} {money(incurred.latest[row], own.ultimate)} is incurred."
