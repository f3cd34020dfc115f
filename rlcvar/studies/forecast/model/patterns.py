"""How each line develops, over all insurers."""

from dataclasses import dataclass

import numpy as np

from rlcvar.arrays import Floats
from rlcvar.studies.forecast.model.books import ANY_LINE, INPUTS, LAGS, Books

Steps = dict[str, tuple[Floats, Floats]]
RATIOS = (
    *INPUTS,
    *(f"{name}_of_premium" for name in ("paid", "case")),
    *(f"{name}_reserve_{share}" for name in ("case", "booked") for share in ("paid", "kept")),
)
"""The names in `steps`."""


def ratio(above: Floats, below: Floats, otherwise: Floats | float = 0.0) -> Floats:
    """`otherwise` where there is nothing positive to divide by."""
    return np.where(below > 0, above / np.where(below > 0, below, 1), otherwise)


def steps(books: Books) -> Steps:
    """For each kind of development ratio, its denominators and numerators: books by origins by steps.

    Both are 0 where the step has not been seen.
    """
    paid, case, booked = (amounts[..., :LAGS] for amounts in (books.paid, books.case, books.booked))
    outstanding, unpaid = case - paid, booked - paid
    premium = np.where(books.premium > 0, books.premium, np.nan)[..., None]
    pairs = {
        "paid": (paid[..., :-1], paid[..., 1:]),
        "case": (case[..., :-1], case[..., 1:]),
        "booked": (booked[..., :-1], booked[..., 1:]),
        "paid_of_premium": (premium, np.diff(paid)),
        "case_of_premium": (premium, np.diff(case)),
        "case_reserve_paid": (outstanding[..., :-1], np.diff(paid)),
        "case_reserve_kept": (outstanding[..., :-1], outstanding[..., 1:]),
        "booked_reserve_paid": (unpaid[..., :-1], np.diff(paid)),
        "booked_reserve_kept": (unpaid[..., :-1], unpaid[..., 1:]),
    }
    seen = {name: np.isfinite(before + after) for name, (before, after) in pairs.items()}
    return {name: (np.where(seen[name], a, 0), np.where(seen[name], b, 0)) for name, (a, b) in pairs.items()}


@dataclass(frozen=True)
class Patterns:
    """Each array has a row for every line, and a last one for all lines together."""

    ratios: dict[str, Floats]
    """For each name in `steps`, a ratio for each step."""
    tails: dict[str, Floats]
    """For paid, case and booked: the booked incurred at lag 10, over that amount then."""
    loss_ratio: Floats
    """Paid by lag 10, over premium."""


def fit_patterns(books: Books) -> Patterns:
    # Weighted by volume alone, a line's pattern would be that of its largest insurer.
    weight = 1 / np.sqrt(
        np.maximum(books.premium.max(axis=1), np.abs(books.latest(books.paid)).max(axis=1)) + 100
    )
    member = np.vstack([books.line == np.arange(ANY_LINE)[:, None], np.ones(len(books))]) * weight

    def average(before: Floats, after: Floats, otherwise: float) -> Floats:
        below, above = member @ before.sum(axis=1), member @ after.sum(axis=1)
        return ratio(above, below, ratio(above[-1], below[-1], otherwise))

    ratios = {name: average(*pair, float(name in INPUTS)) for name, pair in steps(books).items()}
    final, tails = books.final("ultimate"), {}
    for name in INPUTS:
        reached = getattr(books, name)[..., LAGS - 1]
        seen = np.isfinite(reached + final)
        tails[str(name)] = average(np.where(seen, reached, 0), np.where(seen, final, 0), 1.0)
    first = average(books.premium, np.nan_to_num(books.paid[..., 0]) * (books.premium > 0), 0.0)
    return Patterns(ratios, tails, first + ratios["paid_of_premium"].sum(axis=1))
