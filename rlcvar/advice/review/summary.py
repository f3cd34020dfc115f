"""The review as a whole: the answer, what to look into, and the tables with a row for each segment."""

from collections import Counter
from datetime import date

import numpy as np

from rlcvar.advice.reserve.payments import flow_table
from rlcvar.advice.result import Bridge, Column, Result, Span, Spans, Table, column, money
from rlcvar.advice.review.choices import METHODS
from rlcvar.advice.review.learned import NO_UNIT
from rlcvar.advice.review.previous import STEPS
from rlcvar.advice.review.risk import CAPITAL_LEVEL
from rlcvar.advice.review.run import Review
from rlcvar.advice.review.segment_tables import summed
from rlcvar.advice.triangle_checks import listing
from rlcvar.advice.yield_curve import describe_curve
from rlcvar.reserving.ranges import INTERVAL

FEW = 6
"""The findings on the first screen."""
_MOST_PLOTTED = 12
_PERIODS_SHOWN = 12


def summary(review: Review) -> Result:
    when = date.fromisoformat(review.valuations[-1]) if review.valuations else None
    result = Result(
        "Reserve review" + (f" at {when.day} {when:%B %Y}" if when else ""),
        (_reserves(review), _methods(review)),
        warnings=tuple(_warnings(review)),
        plots=(_ranges(review),),
        answer=tuple(_answer(review)),
    )
    return result + _movement(review) + Result(tables=_values(review))


def look_into(review: Review) -> list[str]:
    """The findings with the most at stake. One that several segments share is given once."""
    amounts: Counter[str] = Counter()
    names: dict[str, list[str]] = {}
    for name, found in review.findings.items():
        for amount, text in found:
            amounts[text] += amount  # type: ignore[assignment]
            names.setdefault(text, []).append(name)
    alone = len(review.segments) + len(review.missing) == 1
    where = {text: each[0] if len(each) == 1 else f"{len(each)} segments" for text, each in names.items()}
    return [
        text if alone else f"{where[text]}: {text}" for text, amount in amounts.most_common(FEW) if amount
    ]


def _warnings(review: Review) -> list[str]:
    warnings = [
        f"Missing from the total: {name}: {cause.rstrip('.')}." for name, cause in review.missing.items()
    ]
    if len(review.valuations) > 1:
        warnings.append(f"The segments are valued at different dates: {listing(review.valuations)}.")
    if previous := review.previous:
        if previous.valuation and review.valuations and previous.valuation > review.valuations[-1]:
            warnings.append(f"The previous review is of {previous.valuation}, which is later than this one.")
        names = {each.name for each in review.segments}
        if gone := [name for name in previous.segments if name not in names]:
            warnings.append(f"In the previous review, and not in this one: {listing(gone)}.")
    return warnings


def _answer(review: Review) -> list[str]:
    segments, risk = review.segments, review.risk
    total = risk.spread.mean

    def shown(amount: float) -> str:
        return money(amount, total)

    first = f"The selected reserve is {shown(total)}"
    if not np.isnan(case := sum(each.case.sum() for each in segments)):
        first += f": {shown(case)} of case reserves and {shown(total - case)} of IBNR"
    if lacking := len(review.missing):
        first += f". This total is incomplete: it lacks {lacking} of {lacking + len(segments)} segments"
    low, high = map(risk.spread.quantile, INTERVAL)
    answer = [f"{first}.", f"Its 90% range is {shown(low)} to {shown(high)}."]
    books = [(each.booked.sum(), each.spread.mean) for each in segments if each.booked is not None]
    if books:
        booked, selected = np.sum(books, axis=0)
        gap = f"a {'surplus' if booked >= selected else 'deficit'} of {shown(abs(booked - selected))}"
        if len(books) == len(segments):
            chance = risk.spread.level(booked)
            odds = "over 99%" if chance > 0.99 else "under 1%" if chance < 0.01 else f"{chance:.0%}"
            answer[-1] += (
                f" The booked reserve is {shown(booked)}: {gap}, and enough with a chance of {odds}."
            )
        else:
            answer[-1] += f" The segments with a booked reserve ({len(books)} of {len(segments)}) have {gap}."
    value = (
        "Without discounting,"
        if review.choices.discount is None
        else f"Discounted it is {shown(risk.discounted.sum())};"
    )
    answer.append(
        f"{value} the IFRS 17 risk adjustment at {100 * review.choices.confidence:g}% is "
        f"{shown(risk.adjustment.sum())}, "
        f"and the cost-of-capital risk margin {shown(risk.margin.sum())}."
    )
    if previous := review.previous:
        change = sum(previous.steps(each)["change_in_ultimates"] for each in segments)
        before = sum(map(previous.reserve, previous.segments))
        answer.append(
            f"The previous review selected {shown(before)}. Its origins' ultimates have "
            f"{'risen' if change > 0 else 'fallen'} by {shown(abs(change))}."
        )
    return answer


def _by_segment(review: Review, key: str, title: str, columns: list[Column], *notes: str) -> Table:
    names = column("segment", "Segment", "text", [each.name for each in review.segments])
    filled = [each for each in columns if any(value is not None for value in each.values)]
    return Table(key, title, (names, *filled), notes)


def _reserves(review: Review) -> Table:
    segments, spread = review.segments, review.risk.spread
    reserves, case = np.array([(each.spread.mean, each.case.sum()) for each in segments]).T
    booked = np.array([np.nan if each.booked is None else each.booked.sum() for each in segments])
    columns = [
        summed("paid", "Paid to date", np.array([each.paid.sum() for each in segments])),
        summed("case_reserve", "Case reserves", case),
        summed("ibnr", "IBNR", reserves - case),
        summed("reserve", "Selected reserve", reserves),
        *(
            column(
                key,
                f"{level:.0%} point",
                "money",
                [each.spread.quantile(level) for each in segments],
                spread.quantile(level),
            )
            for key, level in zip(("low", "high"), INTERVAL, strict=True)
        ),
        summed("booked", "Booked reserve", booked),
        summed("surplus", "Surplus", booked - reserves),
    ]
    note = "Reserves are undiscounted."
    if len(segments) > 1:
        note += f" The total's range is diversified, with a correlation of {review.choices.correlation:g}."
    return _by_segment(review, "segments", "Reserve by segment", columns, note)


def _methods(review: Review) -> Table:
    segments = review.segments
    columns = [
        summed(
            name,
            heading,
            np.array([(each.selection.ultimates.get(name, np.nan) - each.paid).sum() for each in segments]),
        )
        for name, heading in METHODS.items()
    ]
    columns.append(summed("reserve", "Selected", np.array([each.spread.mean for each in segments])))
    notes = ["B-F is Bornhuetter-Ferguson. A method is blank where it cannot serve every origin."]
    notes += [NO_UNIT] * (review.choices.unit is None)
    return _by_segment(review, "segments", "Reserve by each method", columns, *notes)


def _ranges(review: Review) -> Spans:
    """As shares of the selected reserve, so that small segments show beside large ones."""
    largest = sorted(review.segments, key=lambda each: -each.spread.mean)[:_MOST_PLOTTED]
    books = {
        each.name: np.nan if each.booked is None else float(each.booked.sum()) for each in review.segments
    }
    spreads = [(each.name, each.spread, books[each.name]) for each in largest]
    spreads += [("Total", review.risk.spread, sum(books.values()))] * (len(review.segments) > 1)
    rows = {
        name: Span(100, *(100 * amount / spread.mean for amount in (*map(spread.quantile, INTERVAL), booked)))
        for name, spread, booked in spreads
        if spread.mean > 0
    }
    which = f", for the {_MOST_PLOTTED} largest segments" * (len(review.segments) > _MOST_PLOTTED)
    return Spans(
        f"90% range and booked reserve, in per cent of the selected{which}",
        rows,
        beside="Booked",
        labelled=False,
    )


def _movement(review: Review) -> Result:
    if not (previous := review.previous):
        return Result()
    steps = {each.name: previous.steps(each) for each in review.segments}
    for name in previous.segments:
        steps.setdefault(name, dict.fromkeys(STEPS, 0.0) | {"no_longer_reviewed": -previous.reserve(name)})
    before = np.array([previous.reserve(name) for name in steps])
    moves = {key: np.array([each[key] for each in steps.values()]) for key in STEPS}
    shown = [key for key in STEPS if key != "no_longer_reviewed" or moves[key].any()]
    table = Table(
        "movement",
        "Movement since the previous review" + f", at {previous.valuation}" * bool(previous.valuation),
        (
            column("segment", "Segment", "text", steps),
            summed("previous_reserve", "Previous reserve", before),
            *(summed(key, STEPS[key], moves[key]) for key in shown),
            summed("reserve", "Selected reserve", before + sum(moves.values())),
        ),
        (
            "New origins are at their ultimate. The change in earlier origins is in their ultimates, "
            "whether from experience, from new choices or from a part year's further exposure.",
        ),
    )
    changes = {STEPS[key]: float(moves[key].sum()) for key in shown}
    return Result(
        tables=(table,),
        plots=(
            Bridge("From the previous reserve to today's", ("Previous", before.sum()), changes, "Selected"),
        ),
    )


def _values(review: Review) -> tuple[Table, Table]:
    segments, risk, choices, terms = review.segments, review.risk, review.choices, review.choices.risk_margin
    discounting = choices.discount is not None
    columns = [
        *[summed("discounted_reserve", "Discounted reserve", risk.discounted)] * discounting,
        summed("stressed_reserve", f"Inflation {100 * choices.inflation:+g}% a year", risk.stressed),
        column(
            "standard_error", "Standard error", "money", [each.spread.sd for each in segments], risk.spread.sd
        ),
        column(
            "one_year_error",
            "Over one year",
            "money",
            [each.one_year_error for each in segments],
            risk.one_year_error,
        ),
        summed("risk_adjustment_alone", "Risk adjustment, alone", risk.adjustment_alone),
        summed("risk_adjustment", "Risk adjustment, diversified", risk.adjustment),
        summed("capital", "Opening capital", risk.capital),
        summed("risk_margin", "Risk margin", risk.margin),
    ]
    capital = (
        f"the {CAPITAL_LEVEL:.1%} point of the one-year error"
        if terms.capital is None
        else "as the actuary gave it"
    )
    taper = f", weighted in year t by {terms.taper:g}^t but at least {terms.floor:g}" * (terms.taper < 1)
    notes = (
        (
            f"Discounting is at {describe_curve(review.curve)}."
            if discounting
            else "Nothing is discounted, as no rate was given (--discount)."
        )
        + " Each reserve is paid by its segment's paid pattern, in mid-period. The inflation stress is "
        "undiscounted, and comes on top of the inflation that the link ratios carry.",
        f"The IFRS 17 risk adjustment is the {100 * choices.confidence:g}% point of the whole run-off "
        "less its mean, discounted like the payments. "
        "The diversified figure is shared out by each segment's part in the total's variance. It covers "
        "incurred claims only.",
        f"The risk margin is {100 * terms.rate:g}% a year of capital{taper}. Simplifications: the opening "
        f"capital is {capital}, for reserve risk alone, "
        "with no premium, default or operational risk; it runs off in step with the discounted reserve; "
        "and there are no claims handling expenses.",
    )
    flows = flow_table(
        [each.flows for each in segments],
        review.curve if discounting else None,
        choices.inflation,
        _PERIODS_SHOWN,
    )
    return _by_segment(review, "segments", "Discounting and risk", columns, *notes), flows


def unit_note(review: Review) -> str:
    names = listing([each.name for each in review.inputs if each.role == "data"])
    unit = {"dollars": "US dollars", None: "the unit of the data"}.get(review.choices.unit)  # type: ignore[arg-type]
    if unit is None:
        scale = str(review.choices.unit)
        unit = f"{scale} of US dollars" if scale.isalpha() else f"units of {scale} US dollars"
    return f"From {names}. Amounts are in {unit}."
