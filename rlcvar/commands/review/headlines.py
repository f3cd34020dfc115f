"""The sentences of a review's first screen: the answer, the warnings and what to look into."""

from collections.abc import Iterator
from datetime import date
from functools import partial

import numpy as np

from rlcvar.commands.review.findings import Finding
from rlcvar.commands.review.movement_tables import headline
from rlcvar.commands.review.run import Review
from rlcvar.commands.shared.result import money
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.commands.shared.units import unit_in_words, usd_per_unit
from rlcvar.reserving.ranges import INTERVAL

FEW = 5
"""The findings on the first screen."""


def title(review: Review) -> str:
    when = date.fromisoformat(review.valuations[-1]) if review.valuations else None
    return "Reserve review" + (f" at {when.day} {when:%B %Y}" if when else "")


def unit_note(review: Review) -> str:
    names = listing([each.name for each in review.inputs if each.role == "data"])
    scale = review.choices.unit
    unit = "the unit of the data" if scale is None else unit_in_words(usd_per_unit(scale, "a review"))
    return f"From {names}. Amounts are in {unit}."


def answer(review: Review) -> Iterator[str]:
    segments, risk, total = review.segments, review.risk, review.risk.spread.mean
    shown = partial(money, beside=total)
    first = f"The selected reserve is {shown(total)}"
    if split := [each for each in segments if each.has_incurred]:
        case, reserve = np.sum([(each.case.sum(), each.spread.mean) for each in split], axis=0)
        first += f": {shown(case)} of case reserves and {shown(reserve - case)} of IBNR"
        if unsplit := sum(each.spread.mean for each in segments if not each.has_incurred):
            first += f", with {shown(unsplit)} not split for lack of case reserves"
    if lacking := len(review.missing):
        first += f". This total is incomplete: it lacks {lacking} of {lacking + len(segments)} segments"
    yield f"{first}."

    low, high = map(risk.spread.quantile, INTERVAL)
    discounted = review.choices.discount is not None
    second = f"Its 90% range is {shown(low)} to {shown(high)}."
    if review.discount:
        second += f" Discounted at {review.discount.description}, it is {shown(risk.discounted.sum())}."
    yield second
    yield from _against_booked(review)
    yield (
        f"{'The' if discounted else 'Without discounting, the'} IFRS 17 risk adjustment at "
        f"{100 * review.choices.confidence:g}% is {shown(risk.adjustment.sum())}, and the cost-of-capital "
        f"risk margin is {shown(risk.margin.sum())}."
    )
    yield from _against_forecast(review)
    if review.previous and review.movement:
        yield headline(review.movement, review.previous, total)


def _against_forecast(review: Review) -> Iterator[str]:
    segments, shown = review.segments, partial(money, beside=review.risk.spread.mean)
    gaps = np.array(
        [(each.selection.ultimates.get("forecast", np.nan) - each.ultimate).sum() for each in segments]
    )
    if not (served := int(np.isfinite(gaps).sum())):
        return
    gap = float(np.nansum(gaps))
    apart = f"{shown(abs(gap))} {'more' if gap > 0 else 'less'}"
    if served == len(segments):
        yield f"As a check, the learned forecast is {shown(review.risk.spread.mean + gap)}, or {apart}."
    else:
        yield f"As a check, the learned forecast is {apart} in the {served} segments that it serves."


def _against_booked(review: Review) -> Iterator[str]:
    segments, shown = review.segments, partial(money, beside=review.risk.spread.mean)
    if not (books := [(each.booked.sum(), each.spread.mean) for each in segments if each.booked is not None]):
        return
    booked, selected = np.sum(books, axis=0)
    if any(each.booked is not None and each.comparable_booked is None for each in segments):
        yield (
            f"The booked reserve of {shown(booked)} cannot be set against it, as the selection includes "
            "claims that have yet to occur."
        )
        return
    gap = f"a {'surplus' if booked >= selected else 'deficit'} of {shown(abs(booked - selected))}"
    if len(books) < len(segments):
        yield f"The segments with a booked reserve ({len(books)} of {len(segments)}) have {gap}."
        return
    chance = review.risk.spread.level(booked)
    odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
    yield f"The booked reserve is {shown(booked)}, {gap}. The chance that it is enough is {odds}."


def warnings(review: Review) -> Iterator[str]:
    for name, cause in review.missing.items():
        yield f"Missing from the total: {name}: {cause.rstrip('.')}."
    yield from review.doubts
    if review.discount:
        yield from review.discount.result().warnings
    assumed: dict[str, list[str]] = {}
    for each in review.segments:
        for text in each.assumptions:
            assumed.setdefault(text, []).append(each.name)
    for text, where in assumed.items():
        yield text if len(where) == len(review.segments) else f"{listing(where)}: {text}"
    if len(review.valuations) > 1:
        yield f"The segments are valued at different dates: {listing(review.valuations)}."
    if previous := review.previous:
        if previous.valuation and review.valuations and str(previous.valuation) > review.valuations[-1]:
            yield f"The previous review is of {previous.valuation}, which is later than this one."
        if previous.missing:
            yield (
                f"Missing from the previous review: {listing(previous.missing)}. The movement counts such a "
                "segment as newly reviewed."
            )
        names = {each.name for each in review.segments}
        if gone := [name for name in previous.segments if name not in names]:
            yield f"In the previous review, and not in this one: {listing(gone)}."


def look_into(review: Review) -> list[str]:
    """The largest finding of each kind, so that one kind cannot crowd out the others."""
    kinds: dict[str, dict[str, Finding]] = {}
    ranked = [(name, each) for name, found in review.findings.items() for each in found if each.amount]
    for name, finding in sorted(ranked, key=lambda pair: -pair[1].amount):
        kinds.setdefault(finding.kind or finding.text, {}).setdefault(name, finding)
    alone = len(review.segments) + len(review.missing) == 1
    texts = []
    for found in list(kinds.values())[:FEW]:
        (name, largest), *others = found.items()
        likewise = (
            f" Likewise in {len(others)} more segment{'s' if len(others) > 1 else ''}." if others else ""
        )
        texts.append(largest.text if alone else f"{name}: {largest.text}{likewise}")
    return texts
