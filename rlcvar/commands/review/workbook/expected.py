"""What a workbook's cells must show, if it is for this data and nothing but yellow cells was changed."""

from collections.abc import Iterator, Mapping

import numpy as np

from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.workbook import layout
from rlcvar.triangle import Triangle

Figure = tuple[str, str, str, float]
"""A block's title, a row's label, a column's heading, and what the review has there."""


def triangle_amounts(triangle: Triangle, measure: str) -> Iterator[Figure]:
    amounts = triangle.amounts.get(measure, triangle.amounts.get("amount"))
    for (row, age), amount in np.ndenumerate(np.empty((0, 0)) if amounts is None else amounts):
        yield layout.TRIANGLE[measure], triangle.origins[row], triangle.ages[age], float(amount)


def other_amounts(segment: Segment) -> Iterator[Figure]:
    """Which of a file's columns these are is known only once the segment is reviewed."""
    triangle = segment.triangle
    yield from triangle_amounts(triangle, "incurred")
    if segment.selection.loss_ratios and triangle.premium is not None:
        for origin, premium in zip(triangle.origins, triangle.premium, strict=True):
            yield layout.LOSS_RATIOS, origin, layout.PREMIUM, premium


def ratios(segment: Segment) -> Iterator[Figure]:
    """Each comes before those that follow from it, so that the first to differ is the one at fault."""
    selection, steps = segment.selection, layout.step_headings(segment.triangle.ages)
    for measure, projection in selection.projections.items():
        for step, ratio in zip(steps, projection.ratios, strict=True):
            yield layout.FACTORS[measure], layout.SELECTED, step, ratio
    for measure, projection in reversed(list(selection.projections.items())):
        yield layout.FACTORS[measure], layout.SELECTED, layout.TAIL, projection.tail
    for measure, in_use in selection.loss_ratios.items():
        for origin, ratio in zip(segment.triangle.origins, in_use, strict=True):
            yield layout.LOSS_RATIOS, origin, layout.LOSS_RATIO[measure], ratio


def results(segment: Segment, headings: Mapping[str, str]) -> Iterator[Figure]:
    selection = segment.selection
    for row, origin in enumerate(segment.triangle.origins):
        if np.isnan(segment.overrides[row]):
            for name in (name for name in headings if name in selection.weights):
                if weight := selection.weights[name][row]:
                    yield layout.BY_METHOD, origin, headings[name], selection.ultimates[name][row]
                yield layout.WEIGHTS, origin, headings[name], weight
        yield layout.SELECTION, origin, layout.ULTIMATE, segment.ultimate[row]
        yield layout.SELECTION, origin, layout.RESERVE, segment.reserve[row]
    yield layout.SELECTION, layout.TOTAL, layout.RESERVE, segment.reserve.sum()
