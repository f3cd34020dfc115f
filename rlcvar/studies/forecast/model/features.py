"""What the critic sees of an origin at a date. A stored critic depends on every line of this file."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.studies.forecast.model.books import ANY_LINE, LAGS
from rlcvar.studies.forecast.model.history import Record
from rlcvar.studies.forecast.model.patterns import ratio

LARGEST_SCALE = 100_000.0
"""Few origins are larger, and their size would all but name the insurer."""
_ESTIMATE_RANGE = (-1.0, 6.0)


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


def describe(record: Record, chosen: Bools) -> States:
    """The states that `chosen` picks out of books by dates by origins."""
    has = {name: record.books.has(name)[:, None, None] for name in ("case", "booked")}
    scale = _scale(record, has["case"], has["booked"])
    estimates = list(_estimates(record, has["case"], has["booked"]))
    current = record.exists & (record.age < LAGS - 1)

    def whole_book(amounts: Floats) -> Floats:
        return (amounts * current).sum(axis=2, keepdims=True) * record.own

    def rows(columns: list[np.ndarray]) -> Floats:
        picked = [np.broadcast_to(column, chosen.shape)[chosen].astype(np.float32) for column in columns]
        return np.stack(picked, axis=1)

    book_scale = whole_book(scale)
    of_origin = [np.arcsinh(amounts / scale) for amounts in _amounts(record, has["case"], has["booked"])]
    of_origin += [np.arcsinh(2 * estimate / scale) for estimate in estimates]
    of_book = [np.arcsinh(2 * ratio(whole_book(estimate), book_scale)) for estimate in estimates]
    of_book += [*_premium_growth(record), *_experience(record)]
    sizes = [np.log(np.minimum(scale, LARGEST_SCALE)), np.log1p(np.minimum(book_scale, 5 * LARGEST_SCALE))]
    exact: list[np.ndarray] = [
        record.step,
        *(record.step == step for step in (0, 1, LAGS - 2)),
        record.premium > 0,
    ]
    exact += [np.array(record.own), *has.values()]
    exact += [record.books.line[:, None, None] == line for line in range(ANY_LINE)]
    # What all of a book's origins share nearly identifies the book, so it gets the most noise.
    noise = np.repeat([0.3, 1.0, 0.5, 0.0], [len(of_origin), len(of_book), len(sizes), len(exact)])
    shares = np.clip(rows([estimate / scale for estimate in estimates]), *_ESTIMATE_RANGE)
    return States(rows([*of_origin, *of_book, *sizes, *exact]), shares, scale[chosen], noise)


def _scale(record: Record, has_case: Bools, has_booked: Bools) -> Floats:
    paid, cdf = record.amount("paid"), np.maximum(record.cdf("paid", "line"), 1)
    incurred = np.where(has_booked, record.amount("booked"), np.where(has_case, record.amount("case"), paid))
    by_pattern = (0.4 * record.premium + 0.3 * np.abs(paid) * cdf) * (1 - 1 / cdf)
    return (
        np.abs(incurred - paid)
        + np.where(has_booked, 0.1, np.where(has_case, 0.3, 1)) * by_pattern
        + 0.25 * np.abs(paid - record.amount("paid", 1))
        + 0.005 * np.abs(incurred)
        + 0.01 * record.premium * 0.6**record.step
        + 1
    )


def _amounts(record: Record, has_case: Bools, has_booked: Bools) -> Iterator[Floats]:
    yield record.premium
    yield (paid := record.amount("paid"))
    yield 3 * (record.amount("case") - paid) * has_case
    yield 3 * (record.amount("booked") - paid) * has_booked
    for name in ("paid", "case", "booked"):
        now, last, earlier = (record.amount(name, years_back) for years_back in range(3))
        yield 3 * (now - last)
        yield 3 * (last - earlier)


def _estimates(record: Record, has_case: Bools, has_booked: Bools) -> Iterator[Floats]:
    """Where an estimate's amounts are not known, a simpler one stands in."""
    yield record.chain_ladder("paid", "blended")
    yield (paid := record.chain_ladder("paid", "recent"))
    yield (cape_cod := record.cape_cod("paid", "recent", 0.75))
    yield (additive := record.additive("paid", "recent"))
    yield np.where(has_case, record.chain_ladder("case", "blended"), paid)
    yield (case := np.where(has_case, record.cape_cod("case", "recent", 0.75), cape_cod))
    yield np.where(has_case, record.additive("case", "recent"), additive)
    yield (run_off := np.where(has_case, record.reserve_run_off("case", "recent"), paid))
    yield np.where(has_booked, record.reserve_run_off("booked", "recent"), run_off)
    yield np.where(has_booked, record.reserve_run_off("booked", "line"), case)


def _premium_growth(record: Record) -> Iterator[Floats]:
    """Into this origin, and from it to the newest."""
    premium = record.premium
    before = np.concatenate([premium[..., :1], premium[..., :-1]], axis=2)
    newest = np.take_along_axis(premium, np.minimum(record.dates, record.origins[-1])[..., None], axis=2)
    yield ratio(premium - before, premium + before)
    yield ratio(newest - premium, newest + premium) * record.own


def _experience(record: Record) -> Iterator[Floats]:
    """How the book's development has differed from what the line's ratios would have given."""
    line = {name: ratios[record.books.line][:, None] for name, ratios in record.patterns.ratios.items()}
    surprise = {name: after - before * line[name] for name, (before, after) in record.steps.items()}
    opening, closing = record.steps["paid"]
    payments = np.abs(closing - opening) + np.abs(opening * (line["paid"] - 1))

    def over(amounts: Floats, base: Floats, decay: float) -> Floats:
        above, below = (record.history(each, decay).sum(axis=2, keepdims=True) for each in (amounts, base))
        return np.arcsinh(3 * above / (below + 1))

    for decay in (0.0, 0.75):
        yield over(surprise["paid"], payments, decay)
    yield over(np.abs(surprise["paid"]), payments, 0.75)
    for name in ("case", "booked"):
        reserve = np.abs(record.steps[f"{name}_reserve_paid"][0]) + 0.1 * payments
        paid, kept = surprise[f"{name}_reserve_paid"], surprise[f"{name}_reserve_kept"]
        for decay in (0.0, 0.75):
            yield over(paid + kept, reserve, decay)
            yield over(paid, reserve, decay)
        yield over(np.abs(paid + kept), reserve, 0.75)
    yield np.clip(record.loss_ratio("paid", "blended"), 0, 2)
    years = record.history((opening != 0).astype(float), 1.0)
    yield np.minimum(years[..., :1], 5)
    yield np.minimum(record.from_step(years), 3)
