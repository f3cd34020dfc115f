"""A book cut back to each earlier year-end: what each method would have said, and what was then paid.

The command and the workflow's study of outside books both run this. It needs NumPy alone.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, NamedTuple, get_args

import numpy as np

from rlcvar.arrays import Bools, Floats
from rlcvar.reserving.projection import project
from rlcvar.reserving.selection import default_selection
from rlcvar.studies.forecast.backtest.textbook import (
    CHAIN_LADDER,
    FORECAST,
    mack_error,
    payments_by_lag,
    textbook_ultimates,
)
from rlcvar.studies.forecast.forecaster import Forecaster
from rlcvar.studies.forecast.mix.payments import Payments
from rlcvar.studies.forecast.mix.triangles import Triangles
from rlcvar.studies.forecast.model.books import LAGS
from rlcvar.studies.forecast.model.totals import at_levels

Scope = Literal["later", "next_year", "to_lag10", "past_lag10"]
"""Which later payments are scored: all, the next year's, those up to lag 10, or those after it."""
SCOPES: tuple[Scope, ...] = get_args(Scope)
FEWEST_ORIGINS = 5
"""At a year-end that is tested."""
ENOUGH_YEAR_ENDS = 3
"""Fewer than this cannot tell one method from another."""
LEVELS = (0.05, 0.5, 0.75, 0.95)
_NORMAL_SCORES = np.array([NormalDist().inv_cdf(level) for level in LEVELS])


class Tested(NamedTuple):
    """One method's figure for one total of later payments."""

    date: int
    """The year-end, counted from the first origin's first."""
    scope: Scope
    method: str
    outcome: float
    estimate: float
    low: float = np.nan
    median: float = np.nan
    bound_75: float = np.nan
    bound_95: float = np.nan
    """With `low`, the 90% range. Only the forecast has bounds, and paid chain ladder has Mack's."""


@dataclass(frozen=True)
class MethodScore:
    """One method over all of a book's year-ends."""

    year_ends: int
    error: float
    """The sum of its absolute errors, over the sum of what was paid."""
    bias: float
    against_chain_ladder: float
    """Its error over paid chain ladder's."""
    held_75: float
    held_95: float
    """The shares of the year-ends at which its bounds held; NaN if it has none."""


def back_test(
    model: Forecaster, books: Sequence[Triangles], scopes: Sequence[Scope] = SCOPES, textbook: bool = True
) -> list[list[Tested]]:
    """For each book (a batch of one), a row for each year-end, scope and method.

    A payment is scored if the cut triangle has a link ratio of its own for that lag, so that no method is
    judged on a tail that it never claimed to have. Without `textbook`, the forecast meets chain ladder alone.
    """
    cuts = [(place, cut) for place, book in enumerate(books) for cut in _cuts(book)]
    found: list[list[Tested]] = [[] for _ in books]
    for (place, cut), payments in zip(cuts, model.each([cut for _, cut in cuts]), strict=True):
        found[place] += _tested(books[place], cut, payments, scopes, textbook)
    return found


def scores(rows: Sequence[Tested], scope: Scope) -> dict[str, MethodScore]:
    """By method. One that was missing at some year-end is left out, as it could not be compared."""
    by_method: dict[str, list[tuple[float, ...]]] = defaultdict(list)
    for row in rows:
        if row.scope == scope:
            by_method[row.method].append((row.outcome, row.estimate, row.bound_75, row.bound_95))
    figures = {
        name: np.array(each).T for name, each in by_method.items() if len(each) == len(by_method[FORECAST])
    }
    missed = {name: np.abs(each[1] - each[0]).sum() for name, each in figures.items()}
    found = {}
    for name, (outcome, estimate, *bounds) in figures.items():
        size = np.abs(outcome).sum()
        held = [np.nan if np.isnan(bound).all() else _holds(outcome, bound).mean() for bound in bounds]
        # A chain ladder that is right but for rounding has no error to compare with.
        base = missed.get(CHAIN_LADDER, 0.0)
        against = missed[name] / base if base > 1e-9 * size else np.nan
        error, bias = (
            total / size if size else np.nan for total in (missed[name], (estimate - outcome).sum())
        )
        found[name] = MethodScore(len(outcome), error, bias, against, *held)
    return found


def _holds(outcome: Floats, bound: Floats) -> Bools:
    known = np.isfinite(bound)
    return outcome[known] <= bound[known] + 1e-9 * np.abs(bound[known])


def _cuts(book: Triangles) -> Iterator[Triangles]:
    for years in range(FEWEST_ORIGINS, int(book.date[0]) + 1):
        cut = book.first(years)
        if (cut.age >= 0).sum() >= FEWEST_ORIGINS and cut.date[0] == years - 1 and _scored(book, cut).any():
            yield cut


def _later_payments(book: Triangles, cut: Triangles) -> Floats:
    _, origins, lags = cut.paid.shape
    return np.diff(book.paid[0, :origins, :lags], prepend=0)


def _scored(book: Triangles, cut: Triangles) -> Bools:
    """Origins by lags."""
    measured = np.pad(np.isfinite(np.diff(cut.paid[0])).any(axis=0), (1, 0))
    later = (cut.years_ago[0] < 0) & (cut.age[0] >= 0)[:, None]
    return later & measured & np.isfinite(_later_payments(book, cut))


def _tested(
    book: Triangles, cut: Triangles, payments: Payments, scopes: Sequence[Scope], textbook: bool
) -> Iterator[Tested]:
    date, rows, lags = int(cut.date[0]), cut.age[0] >= 0, np.arange(cut.paid.shape[2])
    paid, scored = _later_payments(book, cut), _scored(book, cut)
    within = {
        "later": True,
        "next_year": cut.years_ago[0] == -1,
        "to_lag10": lags < LAGS,
        "past_lag10": lags >= LAGS,
    }
    if not textbook:
        projection = project(cut.paid[0, rows])
        others = {CHAIN_LADDER: payments_by_lag(projection.ultimate, projection)}
    else:
        incurred = cut.incurred[0, rows]
        usable = np.isfinite(cut.latest(cut.incurred)[0]).all() and not cut.with_ibnr[0]
        selection = default_selection(cut.paid[0, rows], incurred if usable else None, cut.premium[0, rows])
        projection = selection.projections["paid"]
        others = {
            name: payments_by_lag(each, projection) for name, each in textbook_ultimates(selection, False)
        }
    for scope in scopes:
        if not (chosen := scored & within[scope]).any():
            continue
        outcome = float(paid[chosen].sum())
        weights = np.pad(chosen, ((0, 0), (0, payments.mean.shape[2] - len(lags))))
        bounds = at_levels(payments.total(weights)[0], LEVELS)
        yield Tested(date, scope, FORECAST, outcome, float(payments.expected(weights).sum()), *bounds)
        for name, by_lag in others.items():
            estimate, bounds = float(by_lag[chosen[rows]].sum()), np.full(len(LEVELS), np.nan)
            if name == CHAIN_LADDER:
                bounds = estimate + _NORMAL_SCORES * mack_error(projection, 1.0 * chosen[rows])
            yield Tested(date, scope, name, outcome, estimate, *bounds)
