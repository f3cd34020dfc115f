"""What the critic sees of an origin at a date. A stored critic depends on every line of this file."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.studies.forecast.model.books import ANY_LINE, LAGS
from rlcvar.studies.forecast.model.history import History
from rlcvar.studies.forecast.model.patterns import ratio

LARGEST_SCALE = 100_000.0
"""Few origins are larger, and their size would all but name the insurer."""
FEATURE_COUNT, ESTIMATE_COUNT = 64, 10
_ESTIMATE_RANGE = (-1.0, 6.0)
_NOISE = {"origin": 0.3, "book": 1.0, "size": 0.5, "exact": 0.0}
"""By kind of feature. What all of a book's origins share nearly identifies the book, so it gets the most."""
_DECAY = 0.75
"""A year's weight over the next one's, in Cape Cod and in the book's past surprises."""
_MOVEMENT_GAIN = 3
"""Reserves and movements are small beside the scale, so they are enlarged before they are squashed."""
_PREMIUM_SHARE, _PAID_SHARE = 0.4, 0.3
"""Of premium and of the paid ultimate, in a rough ultimate for the scale."""
_PATTERN_WEIGHTS = {"booked": 0.1, "case": 0.3, "paid": 1}
"""In the scale, of what that ultimate leaves unpaid. It matters less the more the reserves tell."""
_LAST_PAYMENT_SHARE, _INCURRED_SHARE, _YOUNG_PREMIUM_SHARE, _YOUNG_PREMIUM_DECAY = 0.25, 0.005, 0.01, 0.6
"""These keep the scale above 0 for an origin that shows no reserve."""
_LEAST_RESERVE = 0.1
"""Of a step's payments: added to the reserve that its surprises are measured against."""
_MOST_LOSS_RATIO, _MOST_YEARS, _MOST_YEARS_AT_STEP = 2, 5, 3


@dataclass(frozen=True)
class States:
    """A row for each origin at a date."""

    features: Floats
    estimates: Floats
    """Classical estimates of what is still to pay, over `scale`. The critic's centre is a mix of them."""
    scale: Floats
    """A rough size of what is still to pay. The critic works in this unit."""
    noise: Floats
    """For each feature, the noise that training adds against overfitting, in standard deviations."""


def describe(history: History, chosen: Bools) -> States:
    """The states that `chosen` picks out of books by dates by origins."""
    has = {name: history.books.has(name)[:, None, None] for name in ("case", "booked")}
    scale = _scale(history, has["case"], has["booked"])
    estimates = list(_estimates(history, has["case"], has["booked"]))
    current = history.exists & (history.age < LAGS - 1)

    def whole_book(amounts: Floats) -> Floats:
        return (amounts * current).sum(axis=2, keepdims=True) * history.own

    def rows(columns: list[np.ndarray]) -> Floats:
        picked = [np.broadcast_to(column, chosen.shape)[chosen].astype(np.float32) for column in columns]
        return np.stack(picked, axis=1)

    book_scale = whole_book(scale)
    of_origin = [np.arcsinh(amounts / scale) for amounts in _amounts(history, has["case"], has["booked"])]
    of_origin += [np.arcsinh(2 * estimate / scale) for estimate in estimates]
    of_book = [np.arcsinh(2 * ratio(whole_book(estimate), book_scale)) for estimate in estimates]
    of_book += [*_premium_growth(history), *_experience(history)]
    sizes = [np.log(np.minimum(scale, LARGEST_SCALE)), np.log1p(np.minimum(book_scale, 5 * LARGEST_SCALE))]
    exact: list[np.ndarray] = [
        history.step,
        *(history.step == step for step in (0, 1, LAGS - 2)),
        history.premium > 0,
    ]
    exact += [np.array(history.own), *has.values()]
    exact += [history.books.line[:, None, None] == line for line in range(ANY_LINE)]
    noise = np.repeat(list(_NOISE.values()), [len(of_origin), len(of_book), len(sizes), len(exact)])
    shares = np.clip(rows([estimate / scale for estimate in estimates]), *_ESTIMATE_RANGE)
    return States(rows([*of_origin, *of_book, *sizes, *exact]), shares, scale[chosen], noise)


def _scale(history: History, has_case: Bools, has_booked: Bools) -> Floats:
    paid, cdf = history.amount("paid"), np.maximum(history.cdf("paid", "line"), 1)
    incurred = np.where(
        has_booked, history.amount("booked"), np.where(has_case, history.amount("case"), paid)
    )
    by_pattern = (_PREMIUM_SHARE * history.premium + _PAID_SHARE * np.abs(paid) * cdf) * (1 - 1 / cdf)
    with_booked, with_case, with_paid = _PATTERN_WEIGHTS.values()
    weight = np.where(has_booked, with_booked, np.where(has_case, with_case, with_paid))
    return (
        np.abs(incurred - paid)
        + weight * by_pattern
        + _LAST_PAYMENT_SHARE * np.abs(paid - history.amount("paid", 1))
        + _INCURRED_SHARE * np.abs(incurred)
        + _YOUNG_PREMIUM_SHARE * history.premium * _YOUNG_PREMIUM_DECAY**history.step
        + 1
    )


def _amounts(history: History, has_case: Bools, has_booked: Bools) -> Iterator[Floats]:
    yield history.premium
    yield (paid := history.amount("paid"))
    yield _MOVEMENT_GAIN * (history.amount("case") - paid) * has_case
    yield _MOVEMENT_GAIN * (history.amount("booked") - paid) * has_booked
    for name in ("paid", "case", "booked"):
        now, last, earlier = (history.amount(name, years_back) for years_back in range(3))
        yield _MOVEMENT_GAIN * (now - last)
        yield _MOVEMENT_GAIN * (last - earlier)


def _estimates(history: History, has_case: Bools, has_booked: Bools) -> Iterator[Floats]:
    """Where an estimate's amounts are not known, a simpler one stands in."""
    yield history.chain_ladder("paid", "blended")
    yield (paid := history.chain_ladder("paid", "recent"))
    yield (cape_cod := history.cape_cod("paid", "recent", _DECAY))
    yield (additive := history.additive("paid", "recent"))
    yield np.where(has_case, history.chain_ladder("case", "blended"), paid)
    yield (case := np.where(has_case, history.cape_cod("case", "recent", _DECAY), cape_cod))
    yield np.where(has_case, history.additive("case", "recent"), additive)
    yield (run_off := np.where(has_case, history.reserve_run_off("case", "recent"), paid))
    yield np.where(has_booked, history.reserve_run_off("booked", "recent"), run_off)
    yield np.where(has_booked, history.reserve_run_off("booked", "line"), case)


def _premium_growth(history: History) -> Iterator[Floats]:
    """Into this origin, and from it to the newest."""
    premium = history.premium
    before = np.concatenate([premium[..., :1], premium[..., :-1]], axis=2)
    newest = np.take_along_axis(premium, np.minimum(history.dates, history.origins[-1])[..., None], axis=2)
    yield ratio(premium - before, premium + before)
    yield ratio(newest - premium, newest + premium) * history.own


def _experience(history: History) -> Iterator[Floats]:
    """How the book's development has differed from what the line's ratios would have given."""
    line = {name: ratios[history.books.line][:, None] for name, ratios in history.patterns.ratios.items()}
    surprise = {name: after - before * line[name] for name, (before, after) in history.steps.items()}
    opening, closing = history.steps["paid"]
    payments = np.abs(closing - opening) + np.abs(opening * (line["paid"] - 1))

    def over(amounts: Floats, base: Floats, decay: float) -> Floats:
        above, below = (history.summed(each, decay).sum(axis=2, keepdims=True) for each in (amounts, base))
        return np.arcsinh(_MOVEMENT_GAIN * above / (below + 1))

    for decay in (0.0, _DECAY):
        yield over(surprise["paid"], payments, decay)
    yield over(np.abs(surprise["paid"]), payments, _DECAY)
    for name in ("case", "booked"):
        reserve = np.abs(history.steps[f"{name}_reserve_paid"][0]) + _LEAST_RESERVE * payments
        paid, kept = surprise[f"{name}_reserve_paid"], surprise[f"{name}_reserve_kept"]
        for decay in (0.0, _DECAY):
            yield over(paid + kept, reserve, decay)
            yield over(paid, reserve, decay)
        yield over(np.abs(paid + kept), reserve, _DECAY)
    yield np.clip(history.loss_ratio("paid", "blended"), 0, _MOST_LOSS_RATIO)
    years = history.summed((opening != 0).astype(float), 1.0)
    yield np.minimum(years[..., :1], _MOST_YEARS)
    yield np.minimum(history.from_step(years), _MOST_YEARS_AT_STEP)
