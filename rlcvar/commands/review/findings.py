"""What to look into in a segment, each with the amount at stake, by which a review ranks them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from rlcvar.commands.reserve.diagnostics import failures
from rlcvar.commands.reserve.factors import curve_doubts
from rlcvar.commands.reserve.premium_methods import PLAUSIBLE
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.shared.result import money
from rlcvar.commands.shared.triangle_checks import origins_where, typing_errors
from rlcvar.reserving.averages import step_medians
from rlcvar.reserving.projection import Projection
from rlcvar.reserving.ranges import DEFAULT_BASIS, INTERVAL
from rlcvar.reserving.tail import next_origins_tail, with_old_open_claims

_LARGE = 0.25
_FORECAST_GAP = 0.15
_NOTABLE = 0.05
"""Shares of the segment's reserve."""
_ROUNDING = 1e-9


class Finding(NamedTuple):
    amount: float
    text: str
    kind: str = ""
    """Shared by the findings that say the same of other segments, in other figures."""


def findings(segment: Segment) -> list[Finding]:
    found = [*_in_the_data(segment), *_against_others(segment), *_in_the_methods(segment)]
    found += _in_the_tails(segment)
    if since := segment.since:
        change = float(np.nansum(since.change))
        if abs(change) > _NOTABLE * abs(since.previous.reserve):
            way = "rose" if change > 0 else "fell"
            found.append(
                Finding(
                    abs(change),
                    f"The earlier origins' ultimates {way} by {money(abs(change), segment.spread.mean)} "
                    "since the last review.",
                    f"ultimates {way}",
                )
            )
    return sorted(found, key=lambda finding: -finding.amount)


def _in_the_data(segment: Segment) -> Iterator[Finding]:
    size = abs(segment.spread.mean)
    for text in segment.assumptions:
        yield Finding(0, text)  # the first screen has these among its warnings
    for text in segment.triangle.warnings:
        yield Finding(size, text)
    for measure, projection in segment.selection.projections.items():
        for text in typing_errors(segment.triangle, projection):
            yield Finding(size, f"On {measure}: {text[0].lower()}{text[1:]}", "leap")
    ratios = segment.selection.loss_ratios.get("paid", np.ones(0))[:, None]
    if (ratios > 0).any() and not PLAUSIBLE[0] <= (middle := step_medians(ratios)[0]) <= PLAUSIBLE[1]:
        yield Finding(
            _NOTABLE * size,
            f"The expected loss ratio is {middle:.1%}. Are premium and claims in the same unit?",
            "loss ratio",
        )
    if size and not segment.mack[0] and segment.choices.range in (DEFAULT_BASIS, "bootstrap"):
        yield Finding(size, "The triangle shows no scatter to measure, so the range is too narrow.")


def _against_others(segment: Segment) -> Iterator[Finding]:
    reserve = segment.spread.mean
    low, high = map(segment.spread.quantile, INTERVAL)
    if (booked := segment.comparable_booked) is not None:
        apart = money(abs(booked - reserve), reserve)
        if booked < reserve - _NOTABLE * abs(reserve):
            yield Finding(
                reserve - booked,
                f"The booked reserve is {apart} below the selected "
                f"one{', and under its range' if booked < low else ''}.",
                "deficit",
            )
        elif booked > high:
            yield Finding(
                booked - reserve,
                f"The booked reserve is {apart} above the selected one, and over its range.",
                "surplus",
            )
    learned = (segment.selection.ultimates.get("forecast", np.nan) - segment.paid).sum()
    outside, gap = learned < low or learned > high, abs(learned - reserve)
    if outside or gap > _FORECAST_GAP * abs(reserve):
        way = "above" if learned > reserve else "below"
        yield Finding(
            gap,
            f"The learned forecast is {money(gap, reserve)} {way} the selected reserve"
            f"{', and outside its range' if outside else ''}.",
            f"forecast {way}",
        )
    when = (
        "Since the previous review"
        if segment.since and segment.since.actual_expected
        else "On the last diagonal"
    )
    for measure, last in segment.last_diagonal.items():
        if abs(last.excess) > 2 * last.sd and abs(last.excess) > 0.02 * abs(reserve):
            way = "more" if last.excess > 0 else "less"
            yield Finding(
                abs(last.excess),
                f"{when}, {measure} moved by {money(abs(last.excess), reserve)} {way} than expected.",
                f"moved {way}",
            )


def _in_the_tails(segment: Segment) -> Iterator[Finding]:
    """Tails that rest on little: on the oldest origin's open claims, or on a curve through noise."""
    reserve, projections = segment.spread.mean, segment.selection.projections
    for measure, each in projections.items():
        chosen, in_tail = segment.options[measure].tail, float(each.ultimate.sum() * (1 - 1 / each.tail))
        if measure == "incurred" or not segment.has_incurred or chosen is not None:
            for text in curve_doubts(each) if chosen is None or isinstance(chosen, str) else ():
                yield Finding(in_tail, f"On {measure}: {text[0].lower()}{text[1:]}", "poor curve")
        elif (apart := with_old_open_claims(each, projections["incurred"])).any():
            left = float(segment.case[apart].sum())
            yield Finding(
                left,
                f"{origins_where(segment.triangle, apart)} still has {money(left, reserve)} open, far more "
                f"than later origins will at that age. So they set the paid tail, at {each.tail:.4f}.",
                "old open claims",
            )
        elif (excess := _beyond_next_origins(each, projections["incurred"])) > _LARGE * abs(reserve) > 0:
            yield Finding(
                excess,
                f"The default paid tail of {each.tail:.4f} rests on the oldest origin alone, and adds "
                f"{money(excess, reserve)} more to the paid chain ladder than the next origins' would.",
                "matched tail",
            )


def _beyond_next_origins(paid: Projection, incurred: Projection) -> float:
    usual = min(paid.tail, next_origins_tail(paid, incurred))
    return float(paid.ultimate.sum() * (1 - usual / paid.tail))


def _in_the_methods(segment: Segment) -> Iterator[Finding]:
    reserve, projections = segment.spread.mean, segment.selection.projections
    size = abs(reserve)
    below_paid = segment.reserve < -_ROUNDING * np.abs(segment.paid)
    if recoveries := float(-segment.reserve[below_paid].sum()):
        yield Finding(
            recoveries,
            f"The ultimate is below paid ({origins_where(segment.triangle, below_paid)}), so the selection "
            f"counts on recoveries of {money(recoveries, reserve)}.",
            "recoveries",
        )
    if "incurred" in projections:
        gap = float((projections["paid"].ultimate - projections["incurred"].ultimate).sum())
        if abs(gap) > _LARGE * size:
            way = "above" if gap > 0 else "below"
            yield Finding(
                abs(gap),
                f"The paid chain ladder is {money(abs(gap), reserve)} {way} the incurred one.",
                f"paid {way}",
            )
        if (ibnr := reserve - segment.case.sum()) < -_NOTABLE * size:
            hope = "savings in case reserves" + (", and on recoveries" if recoveries else "")
            yield Finding(
                -ibnr,
                f"IBNR is negative, at {money(ibnr, reserve)}: the selection counts on {hope}.",
                "negative IBNR",
            )
    measure, main = list(projections.items())[-1]
    in_tail = float(main.ultimate.sum() * (1 - 1 / main.tail))
    if segment.options[measure].tail is None and in_tail > 2 * _NOTABLE * size:
        yield Finding(
            in_tail,
            f"The default {measure} tail of {main.tail:.4f} adds {money(in_tail, reserve)} to its chain "
            "ladder.",
            "default tail",
        )
    if main.tail == 1 and segment.options[measure].tail is None and (main.ratios[-1:] > 1.015).any():
        yield Finding(
            float(main.ultimate.sum() * (main.ratios[-1] - 1)),
            f"The last {measure} link ratio is {main.ratios[-1]:.4f}, and no tail curve fits. Choose a tail.",
            "no tail",
        )
    if (own := ~np.isnan(segment.overrides)).any():
        change = float((segment.ultimate - segment.selection.ultimate).sum())
        yield Finding(
            abs(change),
            f"Overrides ({origins_where(segment.triangle, own)}) change the reserve by "
            f"{money(change, reserve)}.",
            "overrides",
        )
    for measure, tests in segment.tests.items():
        for text in failures(tests):
            yield Finding(0, f"On {measure}, {text}")
