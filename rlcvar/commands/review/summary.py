"""The review as a whole: its tables with a row for each segment."""

from collections.abc import Iterator, Sequence

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.commands.reserve.payments import flow_table
from rlcvar.commands.review import headlines
from rlcvar.commands.review.movement_tables import movement_result
from rlcvar.commands.review.risk import CAPITAL_LEVEL
from rlcvar.commands.review.run import Review
from rlcvar.commands.review.segment import Segment
from rlcvar.commands.review.segment_tables import (
    expected_basis,
    movement_columns,
    range_basis,
    reasons,
    summed,
)
from rlcvar.commands.shared.result import (
    NAMED_TOTAL,
    TOTAL,
    WIDE_TABLES_WHOLE_FROM,
    Column,
    Result,
    Span,
    Spans,
    Table,
    column,
)
from rlcvar.commands.shared.triangle_checks import listing
from rlcvar.reserving.methods import METHODS
from rlcvar.reserving.ranges import DEFAULT_BASIS, INTERVAL
from rlcvar.reserving.selection import DECAY

_MOST_PLOTTED = 12
_PERIODS_SHOWN = 12
_BASIS_NOTE = (
    f"Unless the actuary chose otherwise, these have the review's tails and a Cape Cod decay of {DECAY:g}. "
    "By default the reserve command has no tail and a decay of 1, and the forecast command's chain ladder "
    "has no tail, so their figures for the same method differ. The forecast command's total also has its "
    "own correlation between segments."
)


def summary(review: Review) -> Result:
    opening = Result(
        headlines.title(review),
        (_reserves(review),),
        warnings=tuple(headlines.warnings(review)),
        plots=(_ranges(review),),
        answer=tuple(headlines.answer(review)),
        whole_from=WIDE_TABLES_WHOLE_FROM,
    )
    curve = review.discount.result().tables if review.discount else ()
    checks = _methods(review), *review.cross_checks, *_choices(review), _last_diagonal(review)
    return opening + _movement(review) + Result(tables=(*checks, *_values(review), *curve))


def _by_segment(review: Review, title: str, columns: list[Column], *notes: str) -> Table:
    names = column("segment", "Segment", "text", [each.name for each in review.segments])
    filled = [each for each in columns if any(value is not None for value in each.values)]
    return Table("segments", title, (names, *filled), notes)


def _reserves(review: Review) -> Table:
    segments, spread = review.segments, review.risk.spread
    reserves, case = np.array([(each.spread.mean, each.case.sum()) for each in segments]).T
    booked = np.array([np.nan if each.booked is None else each.booked.sum() for each in segments])
    parts = {("case_reserve", "Case reserves"): case, ("ibnr", "IBNR"): reserves - case}
    if any(each.has_incurred for each in segments):
        parts["not_split", "Not split"] = np.where(np.isnan(case), reserves, np.nan)
    columns = [
        summed("paid", "Paid to date", np.array([each.paid.sum() for each in segments])),
        *(column(*names, "money", amounts, np.nansum(amounts)) for names, amounts in parts.items()),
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
    if review.missing:
        note += f" Missing from the total: {listing(list(review.missing))}."
    return _by_segment(review, "Reserve by segment", columns, note)


def _reserves_by(method: str, segments: Sequence[Segment]) -> Floats:
    return np.array([(each.selection.ultimates.get(method, np.nan) - each.paid).sum() for each in segments])


def _methods(review: Review) -> Table:
    segments = review.segments
    columns = [summed(name, method.heading, _reserves_by(name, segments)) for name, method in METHODS.items()]
    columns.append(summed("reserve", "Selected", np.array([each.spread.mean for each in segments])))
    notes = [
        "BF is Bornhuetter-Ferguson. A figure is blank unless its method serves every origin in it.",
        _BASIS_NOTE,
    ]
    return _by_segment(review, "Reserve by each method", columns, *notes)


def _choices(review: Review) -> Iterator[Table]:
    if not review.by_default:
        return
    reserves = np.array([each.spread.mean for each in review.segments])
    defaults = np.array([review.by_default.get(each.name, each.spread.mean) for each in review.segments])
    columns = [
        summed("default_reserve", "With no choices", defaults),
        summed("effect_of_choices", "Effect of choices", reserves - defaults),
        summed("reserve", "Selected reserve", reserves),
    ]
    given = (f"{each.name}: {text}" for each in review.segments for text in reasons(each))
    yield _by_segment(review, "What the actuary's choices changed", columns, *given)


def _last_diagonal(review: Review) -> Table:
    columns = []
    for measure in ("paid", "incurred"):
        found = [each.last_diagonal.get(measure) for each in review.segments]
        sums = [each.totals if each else (np.nan, np.nan) for each in found]
        columns += movement_columns(measure, *np.transpose(sums))
    title, notes = expected_basis(review.segments)
    return _by_segment(review, title, columns, *notes)


def _ranges(review: Review) -> Spans:
    """As shares of the selected reserve, so that small segments show beside large ones."""
    largest = sorted(review.segments, key=lambda each: -each.spread.mean)[:_MOST_PLOTTED]
    books = {
        each.name: np.nan if each.booked is None else float(each.booked.sum()) for each in review.segments
    }
    spreads = [
        (NAMED_TOTAL if each.name == TOTAL else each.name, each.spread, books[each.name]) for each in largest
    ]
    if len(review.segments) > 1:
        spreads.append((TOTAL, review.risk.spread, sum(books.values())))
    rows = {
        name: Span(100, *(100 * amount / spread.mean for amount in (*map(spread.quantile, INTERVAL), booked)))
        for name, spread, booked in spreads
        if spread.mean > 0
    }
    which = f", for the {_MOST_PLOTTED} largest segments" if len(review.segments) > _MOST_PLOTTED else ""
    return Spans(
        f"90% range, with the selected reserve as 100{which}",
        rows,
        beside="Booked",
        labelled=False,
    )


def _movement(review: Review) -> Result:
    if not (review.previous and review.movement):
        return Result()
    return movement_result(review.movement, review.previous, review.discount is not None)


def _values(review: Review) -> tuple[Table, Table]:
    segments, risk, choices, terms = review.segments, review.risk, review.choices, review.choices.risk_margin
    discounting = choices.discount is not None
    columns = [
        *([summed("discounted_reserve", "Discounted reserve", risk.discounted)] if discounting else []),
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
    if chosen := [each for each in segments if each.choices.range != DEFAULT_BASIS]:
        bases = [each.choices.range if isinstance(each.choices.range, str) else "own" for each in segments]
        columns.append(column("range_basis", "Basis of the range", "text", bases))
    own = [f"{each.name}: {range_basis(each)}" for each in chosen if not isinstance(each.choices.range, str)]
    capital = (
        f"the {CAPITAL_LEVEL:.1%} point of the one-year error"
        if terms.capital is None
        else "as the actuary gave it"
    )
    taper = (
        f", weighted in year t by {terms.taper:g}^t but at least {terms.floor:g}" if terms.taper < 1 else ""
    )
    notes = (
        (
            f"Discounting is at {review.discount.description}."
            if review.discount
            else "Nothing is discounted, as no rate was given (--discount)."
        )
        + " Each reserve is paid by its segment's paid pattern, in mid-period. The inflation stress is "
        "undiscounted, and comes on top of the inflation that the link ratios carry.",
        *(
            ["The total's errors are less than the sum of the segments', as they diversify."]
            if len(segments) > 1
            else []
        ),
        f"The IFRS 17 risk adjustment is the {100 * choices.confidence:g}% point of the whole run-off "
        "less its mean, discounted like the payments. "
        "The diversified figure is shared out by each segment's part in the total's variance. It covers "
        "incurred claims only.",
        f"The risk margin is {100 * terms.rate:g}% of the capital at the start of each year{taper}. "
        f"Simplifications: the opening capital is {capital}, for reserve risk alone, "
        "with no premium, default or operational risk; it runs off in step with the discounted reserve; "
        "and there are no claims handling expenses.",
    )
    flows = flow_table(
        [each.flows for each in segments],
        review.curve if discounting else None,
        choices.inflation,
        _PERIODS_SHOWN,
    )
    return _by_segment(review, "Discounting and risk", columns, *notes, *own), flows
